//! What the goal of a directive does to the text after it: itself, under a guard, or by its calls.
//!
//! ```prolog
//! :- catch(use_module(library(clpfd)), _, true).
//! :- ( current_op(_, _, likes) -> true ; op(700, xfx, likes) ).
//! ```

use super::Loader;
use super::condition::{Truth, decide};
use crate::load::scan::{LoadRequest, Operator};
use crate::load::terms::{Key, is_ground, members};
use crate::load::{ModuleId, Target};
use crate::syntax::Term;

/// How many calls deep a directive is searched.
const CALL_DEPTH: usize = 3;
/// How many of its goals are looked at.
const GOALS: usize = 2000;

impl Loader<'_> {
    /// Follows `op/3`, or a goal that sets a flag.
    pub(super) fn follow_syntax(&mut self, goal: &Term, module: ModuleId) {
        let notation = &mut self.draft.interface_mut(module).notation;
        match goal.parts() {
            Some(("op", [_, _, _])) => {
                self.define_operators(&Operator::declared_by(goal), module, goal.span)
            }
            Some(("push_prolog_flag", [flag])) => notation.push_flag(flag),
            Some(("pop_prolog_flag", [flag])) => notation.pop_flag(flag),
            Some((name @ ("set_prolog_flag" | "push_prolog_flag"), [flag, value])) => {
                if name == "push_prolog_flag" {
                    notation.push_flag(flag);
                }
                notation.set_flag(flag, value);
                self.draft.project.features.note_flag(flag, value);
            }
            _ => {}
        }
    }

    /// Follows a goal that is run at load time. A branch that may be taken counts as taken.
    pub(super) fn follow_effects(&mut self, goal: &Term, module: ModuleId) {
        let mut pending = vec![(goal.clone(), CALL_DEPTH)];
        for _ in 0..GOALS {
            let Some((goal, depth)) = pending.pop() else { return };
            match Key::of_head(&goal).and_then(|key| self.draft.project.bound(module, key)) {
                Some(Target::Defined(id)) => {
                    if let (1.., [only]) = (depth, &self.draft.project.predicates[id].clauses[..]) {
                        pending.push((only.body.clone(), depth - 1));
                    }
                }
                _ => {
                    self.follow_effect(&goal, module);
                    pending.extend(self.parts_run(&goal).into_iter().rev().map(|it| (it, depth)));
                }
            }
        }
    }

    /// The goals that a control construct or a meta-call may run at once, in order.
    fn parts_run(&self, goal: &Term) -> Vec<Term> {
        match goal.parts() {
            Some((";", [choice, otherwise])) => {
                let truth = match choice.parts() {
                    Some(("->" | "*->", [test, _])) => decide(test, self.draft.project.dialect),
                    _ => Truth::Maybe,
                };
                let taken = [(choice, Truth::No), (otherwise, Truth::Yes)].into_iter();
                taken.filter(|(_, unless)| truth != *unless).map(|it| it.0.clone()).collect()
            }
            Some(("->" | "*->", [test, _]))
                if decide(test, self.draft.project.dialect) == Truth::No =>
            {
                Vec::new()
            }
            Some(("," | "->" | "*->" | "forall", both @ [_, _])) => both.to_vec(),
            Some(("catch", [goal, _, _]) | ("ignore" | "once" | "call", [goal])) => {
                vec![goal.clone()]
            }
            Some(("maplist", [closure, list])) => {
                let with = |last: &Term| {
                    let (name, first) = closure.callable()?;
                    Some(Term::apply(name, first.iter().chain([last]).cloned(), last.span))
                };
                members(list).into_iter().filter_map(with).collect()
            }
            _ => Vec::new(),
        }
    }

    fn follow_effect(&mut self, goal: &Term, module: ModuleId) {
        let is_own = |this: &Self| this.draft.project.source(goal.span.source).module == module;
        match goal.parts() {
            Some(("op", [_, _, _])) if is_ground(goal) => self.follow_syntax(goal, module),
            Some(("op", [_, _, _]) | ("push_operators" | "push_op", _)) => {
                self.draft.interface_mut(module).lacks_operators = true
            }
            // It makes a predicate dynamic that does not exist yet.
            Some(("retractall", [head])) if is_own(self) => {
                let key = Key::of_head(head).filter(|key| {
                    key.parts() != (":", 2) && !self.draft.project.has_name(module, *key)
                });
                if let Some(key) = key {
                    self.draft.unsettled.emptied.insert((module, key));
                }
            }
            _ if !is_ground(goal) => {}
            _ => match LoadRequest::of(goal) {
                Some(request) if is_own(self) && are_libraries(request.files) => {
                    if self.draft.unsettled.loaded_early.insert((module, goal.span)) {
                        self.load_requested(&request, module, true);
                    }
                }
                _ => self.follow_syntax(goal, module),
            },
        }
    }
}

fn are_libraries(files: &Term) -> bool {
    members(files).into_iter().all(|it| matches!(it.parts(), Some(("library", [_]))))
}
