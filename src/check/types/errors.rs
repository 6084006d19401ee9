//! The goals that throw, and the calls that lead to them.

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::causes::Suspects;
use super::checker::{Checker, Evidence};
use super::demands::{self, Fault};
use super::paths;
use super::trail::Trail;
use crate::analysis::{NodeId, Site};
use crate::infer::Verdicts;
use crate::syntax::Span;
use crate::threads::InBatches;

/// The goals that throw in some variant.
pub struct Errors {
    faults: FxHashMap<Site, Fault>,
    suspects: Suspects,
    /// The ways from a query to such a goal, certain or not.
    of_queries: Vec<Trail>,
}

/// A goal that throws.
pub struct Thrown {
    pub trail: Trail,
    pub fault: Fault,
}

impl Errors {
    pub fn find(checker: &mut Checker) -> Errors {
        let faults = faults(checker);
        let ways = checker.ways_from(checker.queries());
        let mut asked: Vec<Site> =
            faults.keys().copied().filter(|it| ways.contains_key(&it.node)).collect();
        asked.sort_by_key(|site| (ways.get_index_of(&site.node), site.point));
        let trail = |site: Site| {
            let mut steps =
                Vec::from_iter(std::iter::successors(Some(site), |it| ways.get(&it.node).copied()));
            steps.reverse();
            Trail::new(checker, steps).map(|trail| Trail { is_certain: false, ..trail })
        };
        let of_queries = asked.into_iter().filter_map(trail).collect();
        let suspects = Suspects::above(checker, faults.keys().copied().collect(), true);
        Errors { faults, suspects, of_queries }
    }

    /// The variants that [`Errors::confirmed`] needs verdicts on.
    pub fn variants(&self, checker: &Checker) -> impl Iterator<Item = NodeId> {
        let asked = self.of_queries.iter().flat_map(|trail| &trail.steps).map(|step| step.node);
        self.suspects.variants(checker).chain(asked)
    }

    /// Those that reach the user. Notes in `explained` their goals, and the calls that lead to them.
    pub fn confirmed(
        self,
        checker: &mut Checker,
        verdicts: &Verdicts,
        explained: &mut FxHashSet<Span>,
    ) -> Vec<Thrown> {
        let mut trails = self.suspects.trails(checker, verdicts);
        explained.extend(trails.iter().flat_map(|trail| trail.sites(checker)));
        for trail in self.of_queries {
            let is_open = trail.steps.iter().all(|step| paths::is_open(checker, verdicts, *step));
            // A query that may have an answer may also get round the goal.
            let is_telling = checker
                .callee(trail.steps[0])
                .is_none_or(|it| !checker.has_answer(it))
                || trail.steps[1..].iter().all(|it| paths::is_always_tried(checker, verdicts, *it));
            let is_hidden =
                trails.iter().any(|it| it.is_certain && hides(checker, verdicts, it, &trail));
            if is_open && is_telling && !is_hidden && !explained.contains(&trail.span) {
                explained.extend(trail.sites(checker));
                trails.push(trail);
            }
        }
        trails.retain(|trail| trail.is_uncaught(checker));
        trails
            .into_iter()
            .map(|trail| Thrown { fault: self.faults[&trail.fault()].clone(), trail })
            .collect()
    }
}

/// Whether every call that would go the `other` way throws first, in an earlier clause.
fn hides(checker: &mut Checker, verdicts: &Verdicts, trail: &Trail, other: &Trail) -> bool {
    let shared = trail.steps.iter().zip(&other.steps).take_while(|(a, b)| a == b).count();
    let (Some(own), Some(later)) = (trail.steps.get(shared), other.steps.get(shared)) else {
        return false;
    };
    shared > 0
        && checker.goal(*own).clause < checker.goal(*later).clause
        && trail.steps[shared..].iter().all(|step| {
            paths::is_always_tried(checker, verdicts, *step)
                && paths::is_straight(checker, verdicts, *step)
        })
}

/// The first goal of each clause of each variant that throws.
fn faults(evidence: &Evidence) -> FxHashMap<Site, Fault> {
    let nodes = (0..evidence.graph.len()).into_par_iter().in_batches(2048).map(NodeId::new);
    let of_node = |checker: &mut Checker, node: NodeId| {
        let first = |clause| {
            let sites = evidence.sites_in(node, clause);
            let mut sites = sites.filter(|site| demands::has_demands(&evidence.goal(*site).action));
            sites.find_map(|site| Some((site, demands::fault(checker, site)?)))
        };
        evidence.procedure(node).clauses().filter_map(first).collect::<Vec<_>>()
    };
    nodes.map_init(|| evidence.checker(), of_node).flatten_iter().collect()
}
