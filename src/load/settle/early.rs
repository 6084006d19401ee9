//! The directives that are run before all that they call is loaded.
//!
//! ```prolog
//! colour(red).
//! :- ( colour(blue) -> true ; fallback ).
//! colour(blue).
//! ```
//!
//! Such a predicate may lack clauses, and a name that changes its meaning later may have either.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;

use super::Settler;
use crate::load::draft::{Doubt, Moment};
use crate::load::{ModuleId, PredicateId, Target};
use crate::syntax::Term;

impl Settler {
    pub(super) fn doubt_early_calls(&mut self) {
        let (project, timeline) = (&self.draft.project, &self.draft.timeline);
        if !timeline.has_changes() {
            return;
        }
        let (mut partial, mut renamed) = (Vec::new(), FxHashSet::default());
        // A predicate is gone through once, at the first moment at which it may run.
        let mut reach = |now: Moment, module: ModuleId, goal: &Term, pending: &mut Pending| {
            project.visit_calls(module, goal, &mut |call| {
                let own = project.outside_tests(call.module);
                let holder = match project.scope(own).bindings.contains_key(&call.key) {
                    true => own,
                    false => project.scope(own).home,
                };
                if timeline.renamings.get(&(holder, call.key)).is_some_and(|it| now < it.moment) {
                    renamed.insert((holder, call.key));
                }
                if let Target::Defined(id) = call.target {
                    let moment = now.max(timeline.clauses[id.index()].0);
                    pending.extend((moment < timeline.now()).then_some(Reverse((moment, id))));
                }
            });
        };
        let (mut pending, mut seen) = (Pending::new(), FxHashSet::default());
        for (moment, directive) in timeline.runs() {
            let directive = &project.directives[directive];
            reach(moment, directive.module, &directive.term, &mut pending);
        }
        while let Some(Reverse((moment, id))) = pending.pop() {
            if seen.insert(id) {
                partial.extend((moment < timeline.clauses[id.index()].1).then_some(id));
                for clause in &project.predicates[id].clauses {
                    let goals = clause.guard.iter().chain([&clause.body]);
                    goals.for_each(|goal| reach(moment, clause.module, goal, &mut pending));
                }
            }
        }
        let mut renamed = Vec::from_iter(renamed);
        renamed.sort_unstable();
        for (module, key) in renamed {
            let (span, rival) = {
                let renaming = &self.draft.timeline.renamings[&(module, key)];
                (renaming.span, renaming.earlier)
            };
            self.draft.unsettled.doubts.push(Doubt::Rival {
                module,
                key,
                span,
                rival,
                is_firm: true,
            });
        }
        for id in partial {
            let predicate = &mut self.draft.project.predicates[id];
            predicate.is_conditional |= !predicate.is_dynamic;
        }
    }
}

type Pending = BinaryHeap<Reverse<(Moment, PredicateId)>>;
