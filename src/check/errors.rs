//! `instantiation-error` and `type-error`: a built-in that certainly throws.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::blame::Suspects;
use super::checker::{Checker, Evidence};
use super::demands::{self, Fault};
use super::trail::Trail;
use super::wording::{clipped, one_of, quoted, variable};
use super::{Explained, Finding};
use crate::analysis::{NodeId, Site};
use crate::domain::Values;
use crate::infer::Verdicts;
use crate::threads::InBatches;

/// The goals that throw in some variant.
pub struct Errors {
    faults: FxHashMap<Site, Fault>,
    pub suspects: Suspects,
}

impl Errors {
    pub fn find(checker: &mut Checker) -> Errors {
        let faults = faults(checker);
        Errors {
            suspects: Suspects::above(checker, faults.keys().copied().collect(), true),
            faults,
        }
    }

    /// Those that are certain. Notes in `explained` their goals, and the calls that lead to them.
    pub fn findings(
        &self,
        checker: &mut Checker,
        verdicts: &Verdicts,
        explained: &mut Explained,
    ) -> Vec<Finding> {
        let mut findings = Vec::new();
        for trail in self.suspects.trails(checker, verdicts) {
            explained.sites.extend(trail.sites(checker));
            if trail.is_exposed(checker) {
                let fault = &self.faults[&trail.fault()];
                let what = describe(checker, &trail, fault);
                findings.push(trail.finding(checker, fault.code(), &what));
            }
        }
        findings
    }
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

fn describe(checker: &mut Checker, trail: &Trail, fault: &Fault) -> String {
    let (step, goal) = (trail.fault(), quoted(checker.project, trail.span));
    let is_written = checker.goal(step).span == trail.span;
    let name = |var| variable(checker, step, var).filter(|_| is_written);
    match fault {
        Fault::Unbound(variables) => {
            match variables.iter().map(|var| name(*var)).collect::<Option<Vec<_>>>().as_deref() {
                Some([only]) => format!("{only} is unbound in {goal}"),
                Some(several) => format!("{} are unbound in {goal}", several.join(" and ")),
                None => format!("an argument that {goal} needs is unbound"),
            }
        }
        Fault::Mistyped { needed, found, var } => {
            let subject = var.and_then(name).map_or("gets".to_owned(), |it| format!("{it} is"));
            let found = checker.semantics.lattice().text(*found).unwrap_or_default();
            format!("{goal} needs {} but {subject} {}", one_of(needed), clipped(&found))
        }
    }
}
