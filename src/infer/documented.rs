//! How much of what a project's PlDoc lines say of determinism can be proved.

use super::delays::Context;
use super::fixpoint::{Reach, Summaries};
use crate::analysis::{Memory, NodeId, Options, Prepared, Results, Typings};
use crate::domain::DomainKind;
use crate::error::Error;
use crate::load::{DeclaredMode, PredicateId, Project};
use crate::program::{CompileOptions, Entry, Program};
use crate::syntax::Span;
use crate::system::Determinism;

/// A documented mode with a determinism.
pub struct Documented {
    pub predicate: PredicateId,
    pub span: Span,
    pub declared: Determinism,
    /// Of all calls that the mode allows.
    pub inferred: Determinism,
}

impl Documented {
    pub fn is_proved(&self) -> bool {
        self.inferred.implies(self.declared)
    }
}

/// Analyses each documented mode of the user's predicates as a call of its own, exported or not.
pub fn documented(project: &Project, options: &Options) -> Result<Vec<Documented>, Error> {
    let options =
        &Options { domain: DomainKind::Types, goal_independent: false, ..options.clone() };
    let mut modes = super::documented_modes(project);
    let entries = super::compile_options(project, &modes, options);
    modes.retain(|mode| mode.determinism.is_some() && project.is_users(mode.predicate));
    let probes = modes.iter().map(|mode| Entry::of_declared(project, mode)).collect();
    let memory = Memory::default();
    let prepared = Prepared::new(project, options, &CompileOptions { probes, ..entries }, &memory)?;
    prepared.check_order()?;
    Ok(prepared.solve(|results| judge(results, &modes)))
}

fn judge(results: &Results, modes: &[DeclaredMode]) -> Vec<Documented> {
    // The probes are the last clauses of the root.
    let probes = results.program.procedures[Program::QUERY].clauses().rev();
    let called =
        |probe| results.sites_in(NodeId::QUERY, probe).find_map(|site| results.callee(site));
    let nodes: Vec<(&DeclaredMode, Option<NodeId>)> =
        modes.iter().rev().zip(probes.map(called)).collect();
    let typings = Typings::new(results);
    let summaries =
        Summaries::of(&typings, nodes.iter().filter_map(|(_, node)| *node).collect(), Reach::All);
    let judged = nodes.into_iter().filter_map(|(mode, node)| {
        let inferred = node.map(|node| summaries.get(Context::plain(node)).counts.determinism());
        Some(Documented {
            predicate: mode.predicate,
            span: mode.span,
            declared: mode.determinism?,
            inferred: inferred.unwrap_or(Determinism::Nondet),
        })
    });
    let mut judged: Vec<Documented> = judged.collect();
    judged.sort_by_key(|mode| mode.span);
    judged
}
