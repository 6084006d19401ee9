//! `instantiation-error` and `type-error`: a built-in that certainly throws.

use rustc_hash::{FxHashMap, FxHashSet};

use super::blame::Suspects;
use super::demands::{self, Fault};
use super::facts::{Facts, Step};
use super::trail::Trail;
use super::wording::{clipped, one_of, quoted, variable};
use super::{Explained, Finding};
use crate::domain::{Domain, Values};
use crate::infer::Verdicts;

/// The goals that throw in some variant.
pub struct Errors {
    faults: FxHashMap<Step, Fault>,
    pub suspects: Suspects,
}

impl Errors {
    pub fn find(facts: &mut Facts) -> Errors {
        let faults = faults(facts);
        Errors { suspects: Suspects::above(facts, faults.keys().copied().collect(), true), faults }
    }

    /// Those that are certain. Notes in `explained` their goals, and the calls that lead to them.
    pub fn findings(
        &self,
        facts: &mut Facts,
        verdicts: &Verdicts,
        explained: &mut Explained,
    ) -> Vec<Finding> {
        let mut findings = Vec::new();
        for trail in self.suspects.trails(facts, verdicts) {
            explained.sites.extend(trail.sites(facts));
            if trail.is_exposed(facts) {
                let fault = &self.faults[&trail.fault()];
                let what = describe(facts, &trail, fault);
                findings.push(trail.finding(facts, fault.code(), &what));
            }
        }
        findings
    }
}

/// The first goal of each clause of each variant that throws.
fn faults(facts: &mut Facts) -> FxHashMap<Step, Fault> {
    let (mut faults, mut harmless) = (FxHashMap::default(), FxHashSet::default());
    for node in facts.solved.graph.nodes() {
        for clause in facts.procedure(node).clauses() {
            for point in facts.program.clauses[clause].points() {
                let step = Step { node, point };
                let Some(state) = facts.state(step) else { break };
                if !demands::has_demands(&facts.goal(step).action)
                    || harmless.contains(&(point, state))
                {
                    continue;
                }
                let Some(fault) = demands::fault(facts, step) else {
                    harmless.insert((point, state));
                    continue;
                };
                faults.insert(step, fault);
                break;
            }
        }
    }
    faults
}

fn describe(facts: &mut Facts, trail: &Trail, fault: &Fault) -> String {
    let (step, goal) = (trail.fault(), quoted(facts.project, trail.span));
    let is_written = facts.goal(step).span == trail.span;
    let name = |var| variable(facts, step, var).filter(|_| is_written);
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
            let found = facts.transfer.domain.values().text(*found).unwrap_or_default();
            format!("{goal} needs {} but {subject} {}", one_of(needed), clipped(&found))
        }
    }
}
