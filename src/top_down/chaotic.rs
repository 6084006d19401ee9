//! Jørgensen's chaotic iteration: a workset of clauses to scan, first in, first out.
//!
//! Top-down (section 5), a scan depends on the call patterns that it made the last time, and the
//! iterand is kept monotone. It departs from the paper in starting from the entries instead of from
//! every pattern. Bottom-up (section 4), each procedure has one pattern, every clause starts in the
//! workset, and the dependencies are those of the text.
//!
//! It ends because a clause returns to the workset only when a pattern has grown.

use std::collections::VecDeque;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::{Outcome, Scanner, Solution};
use crate::fixpoint::{Place, Policy, Semantics, Variant};
use crate::keyed::RowId;
use crate::program::{Action, ClauseId, ProcedureId};

/// A clause, and the variant of its procedure for which it is scanned.
type Pair = (ClauseId, RowId);

struct Solver<'s, 'a> {
    scanner: Scanner<'s, 'a>,
    policy: Policy,
    workset: VecDeque<Pair>,
    waiting: FxHashSet<Pair>,
    depend: FxHashMap<RowId, IndexSet<Pair, FxBuildHasher>>,
    /// The inverse of `depend`.
    last_calls: FxHashMap<Pair, Vec<RowId>>,
    /// The variants of each procedure so far.
    variants: Vec<Vec<RowId>>,
}

/// Iterates from `roots`, each as called with anything.
pub fn chaotic(semantics: &mut Semantics, roots: &[ProcedureId]) -> Solution {
    let (workset, waiting, depend, last_calls) = Default::default();
    let (policy, variants) =
        (semantics.plan.policy, vec![Vec::new(); semantics.program().procedures.len()]);
    let scanner = Scanner::new(semantics);
    let mut solver = Solver { scanner, policy, workset, waiting, depend, last_calls, variants };
    for root in roots {
        let root = solver.scanner.call_with_anything(*root);
        solver.demand(root);
    }
    if policy.is_goal_independent {
        solver.depend_on_the_text();
    }
    while let Some(pair) = solver.workset.pop_front() {
        solver.waiting.remove(&pair);
        solver.scan(pair);
    }
    solver.scanner.finish(None)
}

impl Solver<'_, '_> {
    fn depend_on_the_text(&mut self) {
        let program = self.scanner.program;
        for goal in &program.goals {
            if let Action::Call { procedure, usage, .. } = &goal.action
                && usage.resumes()
            {
                let [callee, caller] = [*procedure, program.clauses[goal.clause].procedure]
                    .map(|procedure| self.scanner.row(procedure, Variant::default()));
                self.depend.entry(callee).or_default().insert((goal.clause, caller));
            }
        }
    }

    fn scan(&mut self, pair @ (clause, own): Pair) {
        let program = self.scanner.program;
        let is_dynamic = !self.policy.is_goal_independent;
        for callee in self.last_calls.remove(&pair).unwrap_or_default() {
            self.depend.entry(callee).or_default().swap_remove(&pair);
        }
        self.scanner.enter(clause, own);
        for point in program.clauses[clause].points() {
            let resumes = matches!(&program.goals[point].action, Action::Call { usage, .. } if usage.resumes());
            for state in self.scanner.held(own, Place::State(point)).clone() {
                let call = self.scanner.call(point, own, state);
                if let Some((callee, has_new_call)) = call {
                    if has_new_call {
                        self.demand(callee);
                    }
                    if resumes && is_dynamic && self.depend.entry(callee).or_default().insert(pair)
                    {
                        self.last_calls.entry(pair).or_default().push(callee);
                    }
                }
                if let Outcome::Grown(grown) =
                    self.scanner.advance(point, own, state, call.map(|(callee, _)| callee))
                {
                    self.update(grown);
                }
            }
        }
    }

    /// A variant has a new call pattern. It starts from the successes of those below it.
    fn demand(&mut self, variant: RowId) {
        let procedure = self.scanner.procedure(variant);
        for clause in self.scanner.program.procedures[procedure].clauses() {
            self.enqueue((clause, variant));
        }
        if !self.variants[procedure.index()].contains(&variant) {
            for other in self.variants[procedure.index()].clone() {
                self.lift(other, variant);
            }
            self.variants[procedure.index()].push(variant);
        }
    }

    /// The success of a variant has grown, and with it those of the variants above it.
    fn update(&mut self, variant: RowId) {
        self.wake(variant);
        for other in self.variants[self.scanner.procedure(variant).index()].clone() {
            if other != variant && self.lift(variant, other) {
                self.wake(other);
            }
        }
    }

    /// Keeps the iterand monotone between two variants. Sets of successes are left alone, since
    /// they would gain members that no scan gives; so are variants that have no one call pattern.
    fn lift(&mut self, lower: RowId, upper: RowId) -> bool {
        let answer = self.scanner.answers(lower).first().copied();
        let [(procedure, low), (_, high)] = [lower, upper].map(|it| self.scanner.facts.key(it));
        answer.is_some()
            && !self.policy.keeps_sets
            && !low.is_joined()
            && !high.is_joined()
            && self.scanner.semantics.is_within(low.pattern, high.pattern)
            && self.scanner.add(upper, Place::Answer(procedure), answer)
    }

    fn wake(&mut self, variant: RowId) {
        let dependents = self.depend.get(&variant).into_iter().flatten();
        self.workset.extend(dependents.filter(|pair| self.waiting.insert(**pair)));
    }

    fn enqueue(&mut self, pair: Pair) {
        if self.waiting.insert(pair) {
            self.workset.push_back(pair);
        }
    }
}
