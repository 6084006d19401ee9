//! From goals that go wrong in some variant to the calls that the program spells out.
//!
//! A variant may be one that no run makes, and a goal one that its calls never get to. So a fault
//! counts only if it holds for any call of its predicate, or if a goal for which that is so leads
//! to it with certainty.

use std::collections::VecDeque;

use crepe::crepe;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::facts::{Facts, QUERY, Step};
use super::paths;
use super::standing::{Standing, is_awaited, negates};
use super::trail::Trail;
use crate::analysis::NodeId;
use crate::infer::Verdicts;
use crate::program::Action;

crepe! {
    @input
    struct Faulty(Step);
    @input
    struct Calls(Step, NodeId);
    // The variant's calls get to this goal.
    @input
    struct Straight(Step);
    // The calls that may get to this goal have no answer, and do not mean to fail or throw.
    @input
    struct Hopeless(Step);
    @input
    struct Written(Step, Standing);

    // The goal meets the fault.
    struct Meets(Step);
    // The goal meets the fault, or else fails.
    struct Doomed(Step);
    // It does one or the other to the callers of its variant.
    @output
    struct Passes(Step);
    @output
    struct Blamed(Step);

    Meets(goal) <- Faulty(goal);
    Meets(call) <- Meets(goal), Straight(goal), let callee = goal.node, Calls(call, callee);
    Doomed(goal) <- Meets(goal);
    Doomed(call) <- Passes(goal), let callee = goal.node, Calls(call, callee);
    Passes(goal) <- Meets(goal), Straight(goal);
    Passes(goal) <- Doomed(goal), Hopeless(goal);
    Blamed(goal) <- Meets(goal), Written(goal, _);
    Blamed(goal) <- Doomed(goal), Written(goal, standing), (standing != Standing::Tolerated);
}

/// Faulty goals, and the calls above them that may have to answer for them.
pub struct Suspects {
    faulty: Vec<Step>,
    /// Each with whether its clause is the first that can answer, and whether all else fails.
    goals: Vec<(Step, bool, bool)>,
}

impl Suspects {
    /// With `or_failure`, a call that can only meet the fault or fail answers for it too.
    pub fn above(facts: &mut Facts, mut faulty: Vec<Step>, or_failure: bool) -> Suspects {
        faulty.sort_unstable();
        let (mut pending, mut goals, mut entered) =
            (faulty.clone(), Vec::new(), FxHashSet::default());
        while let Some(goal) = pending.pop() {
            let (is_first, is_hopeless) = (
                goal.node != QUERY && paths::is_unrivalled(facts, goal),
                or_failure && is_hopeless(facts, goal),
            );
            goals.push((goal, is_first, is_hopeless));
            if (is_first || is_hopeless) && entered.insert(goal.node) {
                pending.extend(facts.callers.to(goal.node));
            }
        }
        Suspects { faulty, goals }
    }

    /// The variants that [`Suspects::trails`] needs verdicts on.
    pub fn variants(&self, facts: &Facts) -> impl Iterator<Item = NodeId> {
        let asked = self.goals.iter().filter(|(goal, is_first, is_hopeless)| {
            *is_first || *is_hopeless || facts.own.contains_key(goal)
        });
        asked.flat_map(|(goal, ..)| facts.enclosing(*goal)).map(|goal| goal.node)
    }

    /// For each place with a certain fault, a shortest trail.
    pub fn trails(&self, facts: &mut Facts, verdicts: &Verdicts) -> Vec<Trail> {
        let (links, blamed) = self.rules(facts, verdicts).run_with_hasher::<FxBuildHasher>();
        let next = self.descents(facts, |goal| links.contains(&Passes(goal)));
        let trail = |Blamed(first)| {
            let steps: Vec<Step> = std::iter::successors(Some(first), |it| next[it]).collect();
            let span = steps.iter().rev().find_map(|step| facts.site(*step))?;
            Some(Trail { steps, span })
        };
        let mut trails: Vec<Trail> = blamed.into_iter().filter_map(trail).collect();
        trails
            .sort_by_key(|it| (it.span, facts.is_probe(it.steps[0]), it.steps.len(), it.steps[0]));
        trails.dedup_by_key(|trail| trail.span);
        trails
    }

    fn rules(&self, facts: &mut Facts, verdicts: &Verdicts) -> Crepe {
        let mut rules = Crepe::new();
        rules.extend(self.faulty.iter().copied().map(Faulty));
        for &(goal, is_first, is_hopeless) in &self.goals {
            rules.extend(facts.callee(goal).map(|callee| Calls(goal, callee)));
            if paths::is_open(facts, verdicts, goal) {
                // What a library predicate does for some lists it need not do for the caller's.
                let own = facts
                    .own
                    .get(&goal)
                    .copied()
                    .filter(|_| facts.project.has_text(facts.goal(goal).span));
                let is_straight = is_first && paths::is_straight(facts, verdicts, goal);
                rules.extend(own.map(|own| Written(goal, own.standing)));
                rules.extend(is_straight.then_some(Straight(goal)));
                rules.extend(is_hopeless.then_some(Hopeless(goal)));
            }
        }
        rules
    }

    /// For each goal above a fault, the next goal on a shortest way down to one.
    fn descents(
        &self,
        facts: &Facts,
        passes: impl Fn(Step) -> bool,
    ) -> FxHashMap<Step, Option<Step>> {
        let mut next: FxHashMap<_, _> = self.faulty.iter().map(|goal| (*goal, None)).collect();
        let mut queue: VecDeque<Step> = self.faulty.iter().copied().collect();
        while let Some(goal) = queue.pop_front() {
            for call in facts.callers.to(goal.node).filter(|_| passes(goal)) {
                next.entry(call).or_insert_with(|| {
                    queue.push_back(call);
                    Some(goal)
                });
            }
        }
        next
    }
}

/// Whether the calls of a variant, or those that choose the clause of a goal, have no answer. It
/// must not give up on purpose, nor guard the goal by a negation, of which the types know nothing.
fn is_hopeless(facts: &mut Facts, goal: Step) -> bool {
    let gives_up =
        |step| matches!(facts.goal(step).action, Action::Builtin(it, _) if it.never_succeeds);
    let mut clauses = facts.procedure(goal.node).clauses();
    let is_accident = goal.node != QUERY
        && is_awaited(facts.program, goal.point)
        && !facts.before(goal).any(|point| negates(facts.program, point))
        && !clauses.any(|clause| facts.steps(goal.node, clause).any(gives_up));
    is_accident
        && (!facts.has_answer(goal.node) && facts.is_stop(goal) || paths::is_only_way(facts, goal))
}
