//! What the goal of a directive does to the text after it: itself, under a guard, or by its calls.
//!
//! ```prolog
//! :- catch(use_module(library(clpfd)), _, true).
//! :- ( current_op(_, _, likes) -> true ; op(700, xfx, likes) ).
//! ```

use std::sync::Arc;

use super::Loader;
use super::condition::{Truth, decide};
use crate::load::scan::{LoadRequest, Operator, changes_syntax, is_global_flag};
use crate::load::terms::{Key, conjuncts, is_ground, members, unqualified};
use crate::load::{ModuleId, Target};
use crate::syntax::{Dialect, Term, pretty};
use crate::system::Library;

/// How many calls deep a directive is searched.
const CALL_DEPTH: usize = 3;
/// How many of its goals are looked at.
const GOALS: usize = 2000;

impl Loader<'_> {
    /// Follows `op/3`, or a goal that sets a flag.
    pub(super) fn follow_syntax(&mut self, goal: &Term, module: ModuleId) {
        // `op(200, xfy, other:(^^))` and `set_prolog_flag(other:double_quotes, codes)`.
        let qualifier = match goal.parts() {
            Some(("op", [_, _, names])) => {
                unqualified(names).0.filter(|it| !matches!(it.as_str(), "user" | "system"))
            }
            Some(("set_prolog_flag", [flag, _]))
                if changes_syntax(goal) && !is_global_flag(flag) =>
            {
                unqualified(flag).0
            }
            _ => None,
        };
        let (own, module) = (module, self.draft.module_for(qualifier, module));
        let notation = &mut self.draft.interface_mut(module).notation;
        match goal.parts() {
            Some(("op", [_, _, _])) => {
                let operators = Operator::declared_by(goal);
                self.define_operators(&operators, module, goal.span);
                if module != own {
                    self.add_stray_operators(operators);
                }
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

    /// Follows a goal that is run at load time.
    pub(super) fn follow_effects(&mut self, goal: &Term, module: ModuleId) {
        let mut pending = vec![(goal.clone(), Truth::Yes, CALL_DEPTH)];
        for _ in 0..GOALS {
            let Some((goal, is_run, depth)) = pending.pop() else { return };
            match Key::of_head(&goal).and_then(|key| self.draft.project.bound(module, key)) {
                _ if is_run == Truth::No => {}
                Some(Target::Defined(id)) => {
                    if let (1.., [only]) = (depth, &self.draft.project.predicates[id].clauses[..]) {
                        let goals = conjuncts(&only.body).into_iter().rev();
                        pending.extend(goals.map(|it| (it.clone(), is_run, depth - 1)));
                    }
                }
                _ => {
                    if let Some(request) = LoadRequest::of(&goal) {
                        let changes = Arc::clone(&self.draft.interface(module).notation.changes);
                        self.guarded_loads.insert(request.files.span, changes);
                    }
                    self.follow_effect(&goal, module, is_run == Truth::Yes);
                    let parts = parts(&goal, self.draft.project.dialect).into_iter().rev();
                    pending.extend(parts.map(|(part, own)| (part, is_run.min(own), depth)));
                }
            }
        }
    }

    /// What is not certain counts only for a term that cannot be read without it.
    fn follow_effect(&mut self, goal: &Term, module: ModuleId, is_certain: bool) {
        let Some((name, args)) = goal.parts() else { return };
        match (name, args) {
            ("op", [_, _, _]) if is_ground(goal) && !is_certain => {
                self.add_stray_operators(Operator::declared_by(goal))
            }
            ("op", [_, _, _]) | ("push_operators" | "push_op", _)
                if name != "op" || !is_ground(goal) =>
            {
                self.draft.interface_mut(module).lacks_operators = true
            }
            // It makes a predicate dynamic that does not exist yet.
            ("retractall", [head]) => {
                let key = Key::of_head(head).filter(|it| !self.draft.project.has_name(module, *it));
                self.draft.unsettled.emptied.extend(key.map(|key| (module, key)));
            }
            // A flag that is asked for and then set to a variable is put back.
            ("current_prolog_flag", [flag, value]) if is_certain && !is_ground(value) => {
                self.draft.interface_mut(module).notation.push_flag(flag)
            }
            ("set_prolog_flag", [flag, value]) if is_certain && !is_ground(value) => {
                self.draft.interface_mut(module).notation.pop_flag(flag)
            }
            _ => match LoadRequest::of(goal) {
                Some(request) if !request.is_autoload => {
                    let dialect = self.draft.project.dialect;
                    let libraries = members(request.files).into_iter().filter_map(|file| {
                        let ("library", [path]) = file.parts()? else { return None };
                        Library::at(dialect, &pretty(path, &[]))
                    });
                    let operators = libraries.flat_map(|it| it.operators().map(Operator::new));
                    self.add_stray_operators(operators.collect());
                    let is_pack = |file: &&Term| {
                        matches!(file.parts(), Some(("library", [_]))) && is_ground(file)
                    };
                    if members(request.files)
                        .into_iter()
                        .filter(is_pack)
                        .any(|it| self.find(it).is_none())
                    {
                        self.draft.interface_mut(module).lacks_operators |=
                            request.imports.is_none();
                    }
                }
                _ if is_certain && is_ground(goal) => self.follow_syntax(goal, module),
                _ => {}
            },
        }
    }

    fn add_stray_operators(&mut self, operators: Vec<Operator>) {
        self.draft.stray_operators.extend(operators.into_iter().map(|it| (None, it)));
    }
}

/// The goals of a control construct or a meta-call, in order, and whether each is run.
fn parts(goal: &Term, dialect: Dialect) -> Vec<(Term, Truth)> {
    let run = |goal: &Term| (goal.clone(), Truth::Yes);
    match goal.parts() {
        Some((";", [first, second])) => {
            let holds = match first.parts() {
                Some(("->" | "*->", [test, _])) => decide(test, dialect),
                _ => Truth::Maybe,
            };
            vec![run(first), (second.clone(), !holds)]
        }
        Some(("->" | "*->" | "forall", [test, action])) => {
            vec![run(test), (action.clone(), decide(test, dialect))]
        }
        Some((",", [first, second])) => {
            // What stands after a test is run only if that holds.
            let holds = match first.parts() {
                Some(("op" | "set_prolog_flag", _)) => Truth::Yes,
                Some(("current_prolog_flag", [_, value])) if !is_ground(value) => Truth::Yes,
                _ => decide(first, dialect),
            };
            vec![run(first), (second.clone(), holds)]
        }
        Some(("catch", [goal, _, _]) | ("ignore" | "once" | "call", [goal])) => vec![run(goal)],
        Some(("maplist", [closure, list])) => {
            let with = |last: &Term| {
                let (name, first) = closure.callable()?;
                Some(run(&Term::apply(name, first.iter().chain([last]).cloned(), last.span)))
            };
            members(list).into_iter().filter_map(with).collect()
        }
        _ => Vec::new(),
    }
}
