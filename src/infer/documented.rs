//! How much of what a project's PlDoc lines say of determinism can be proved.

use super::delays::Context;
use super::facts::Facts;
use super::fixpoint;
use super::reading::Reader;
use crate::analysis::{self, NodeId, Options};
use crate::domain::DomainKind;
use crate::error::Error;
use crate::load::{PredicateId, Project};
use crate::program::{self, CompileOptions, Entry, Program};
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
    let program = program::compile(project, &CompileOptions { probes, ..entries })?;
    let mut transfer = super::transfer(project, &program, options)?;
    let solved = analysis::solve(&program, &mut transfer, options);
    let (facts, lattice) = Facts::new(project, &program, &mut transfer, &solved);
    let mut reader = Reader::new(&facts, lattice);
    fixpoint::solve(&facts, &mut reader);

    // The probes are the last clauses of the root.
    let probes = program.procedures[Program::QUERY].clauses().rev();
    let judged = modes.iter().rev().zip(probes).filter_map(|(mode, probe)| {
        let mut points = program.clauses[probe].points();
        let node = points.find_map(|point| facts.callees(NodeId(0), point).next());
        let inferred =
            node.map(|node| reader.summaries[Context::plain(node).index()].counts.determinism());
        Some(Documented {
            predicate: mode.predicate,
            span: mode.span,
            declared: mode.determinism?,
            inferred: inferred.unwrap_or(Determinism::Nondet),
        })
    });
    let mut judged: Vec<Documented> = judged.collect();
    judged.sort_by_key(|mode| mode.span);
    Ok(judged)
}
