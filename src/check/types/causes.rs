//! From goals that go wrong in some variant to the calls that the program spells out.
//!
//! A variant may be one that no run makes, and a goal one that its calls never get to. So a fault
//! counts only if it holds for any call of its predicate, or if a goal for which that is so leads
//! to it with certainty.

use std::collections::VecDeque;

use crepe::crepe;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::checker::Checker;
use super::paths;
use super::position::{OnFailure, is_awaited, negates};
use super::trail::Trail;
use crate::analysis::{NodeId, Site};
use crate::infer::Verdicts;
use crate::program::Action;

crepe! {
    @input
    struct Faulty(Site);
    @input
    struct Calls(Site, NodeId);
    // The variant's calls get to this goal.
    @input
    struct Straight(Site);
    // The calls that may get to this goal have no answer, and do not mean to fail or throw.
    @input
    struct OnlyWay(Site);
    @input
    struct Written(Site, OnFailure);

    // The goal meets the fault.
    struct Meets(Site);
    // The goal meets the fault, or else fails.
    struct MeetsOrFails(Site);
    // It does one or the other to the callers of its variant.
    @output
    struct Passes(Site);
    @output
    struct Reported(Site);

    Meets(goal) <- Faulty(goal);
    Meets(call) <- Meets(goal), Straight(goal), let callee = goal.node, Calls(call, callee);
    MeetsOrFails(goal) <- Meets(goal);
    MeetsOrFails(call) <- Passes(goal), let callee = goal.node, Calls(call, callee);
    Passes(goal) <- Meets(goal), Straight(goal);
    Passes(goal) <- MeetsOrFails(goal), OnlyWay(goal);
    Reported(goal) <- Meets(goal), Written(goal, _);
    Reported(goal) <- MeetsOrFails(goal), Written(goal, on_failure), (on_failure != OnFailure::GoesOn);
}

/// Faulty goals, and the calls above them that may have to answer for them.
pub struct Suspects {
    faulty: Vec<Site>,
    /// Each with whether its clause is the first that can answer, and whether all else fails.
    goals: Vec<(Site, bool, bool)>,
}

impl Suspects {
    /// With `or_failure`, a call that can only meet the fault or fail answers for it too.
    pub fn above(checker: &mut Checker, mut faulty: Vec<Site>, or_failure: bool) -> Suspects {
        faulty.sort_by_cached_key(|goal| checker.rank(*goal));
        let (mut pending, mut goals, mut entered) =
            (faulty.clone(), Vec::new(), FxHashSet::default());
        while let Some(goal) = pending.pop() {
            let (is_first, is_last_resort) = (
                goal.node != NodeId::QUERY && paths::is_unrivalled(checker, goal),
                or_failure && is_last_resort(checker, goal),
            );
            goals.push((goal, is_first, is_last_resort));
            if (is_first || is_last_resort) && entered.insert(goal.node) {
                pending.extend(checker.waiting_callers(goal.node));
            }
        }
        Suspects { faulty, goals }
    }

    /// The variants that [`Suspects::trails`] needs verdicts on.
    pub fn variants(&self, checker: &Checker) -> impl Iterator<Item = NodeId> {
        let asked = self.goals.iter().filter(|(goal, is_first, is_last_resort)| {
            *is_first || *is_last_resort || checker.own.get(goal).is_some()
        });
        asked.flat_map(|(goal, ..)| checker.enclosing(*goal)).map(|goal| goal.node)
    }

    /// For each place with a certain fault, a shortest trail.
    pub fn trails(&self, checker: &mut Checker, verdicts: &Verdicts) -> Vec<Trail> {
        let (links, reported) = self.rules(checker, verdicts).run_with_hasher::<FxBuildHasher>();
        let next = self.descents(checker, |goal| links.contains(&Passes(goal)));
        let trail = |Reported(first)| {
            Trail::new(checker, std::iter::successors(Some(first), |it| next[it]).collect())
        };
        let mut trails: Vec<Trail> = reported.into_iter().filter_map(trail).collect();
        trails.retain(|trail| !trail.may_mix_cases(checker));
        trails.sort_by_cached_key(|Trail { steps, span, .. }| {
            (*span, checker.is_probe(steps[0]), steps.len(), checker.rank(steps[0]))
        });
        trails.dedup_by_key(|trail| trail.span);
        trails
    }

    fn rules(&self, checker: &mut Checker, verdicts: &Verdicts) -> Crepe {
        let mut rules = Crepe::new();
        rules.extend(self.faulty.iter().copied().map(Faulty));
        for &(goal, is_first, is_last_resort) in &self.goals {
            rules.extend(checker.callee(goal).map(|callee| Calls(goal, callee)));
            if paths::is_open(checker, verdicts, goal) {
                // What a library predicate does for some lists it need not do for the caller's.
                let own = checker
                    .own
                    .get(&goal)
                    .copied()
                    .filter(|_| checker.project.has_text(checker.goal(goal).span));
                let is_straight = is_first && paths::is_straight(checker, verdicts, goal);
                rules.extend(own.map(|own| Written(goal, own.on_failure)));
                rules.extend(is_straight.then_some(Straight(goal)));
                rules.extend(is_last_resort.then_some(OnlyWay(goal)));
            }
        }
        rules
    }

    /// For each goal above a fault, the next goal on a shortest way down to one. A way through clauses
    /// that no earlier one can cut away goes before the others.
    fn descents(
        &self,
        checker: &Checker,
        passes: impl Fn(Site) -> bool,
    ) -> FxHashMap<Site, Option<Site>> {
        let mut next: FxHashMap<_, _> = self.faulty.iter().map(|goal| (*goal, None)).collect();
        let (mut queue, mut rivalled) = (VecDeque::from(self.faulty.clone()), VecDeque::new());
        loop {
            let goal = match queue.pop_front() {
                Some(goal) if passes(goal) && !paths::is_unrivalled(checker, goal) => {
                    rivalled.push_back(goal);
                    continue;
                }
                first => first.or_else(|| rivalled.pop_front()),
            };
            let Some(goal) = goal else { return next };
            let mut calls: Vec<Site> =
                checker.waiting_callers(goal.node).filter(|_| passes(goal)).collect();
            calls.sort_by_cached_key(|call| checker.rank(*call));
            for call in calls {
                next.entry(call).or_insert_with(|| {
                    queue.push_back(call);
                    Some(goal)
                });
            }
        }
    }
}

/// Whether the calls of a variant, or those that choose the clause of a goal, have no answer. It
/// must not give up on purpose, nor guard the goal by a negation, of which the types know nothing.
fn is_last_resort(checker: &mut Checker, goal: Site) -> bool {
    let gives_up =
        |step| matches!(checker.goal(step).action, Action::Builtin(it, _) if it.never_succeeds);
    let mut clauses = checker.procedure(goal.node).clauses();
    let is_accident = goal.node != NodeId::QUERY
        && is_awaited(checker.program, goal.point)
        && !checker.before(goal).any(|point| negates(checker.program, point))
        && !clauses.any(|clause| checker.sites_in(goal.node, clause).any(gives_up));
    is_accident
        && (!checker.has_answer(goal.node) && checker.is_stop(goal)
            || paths::is_only_way(checker, goal))
}
