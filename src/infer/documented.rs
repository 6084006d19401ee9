//! How much of what a project's PlDoc lines say of determinism can be proved.

use super::delays::Context;
use super::fixpoint::Summaries;
use super::signature::Type;
use crate::analysis::{Memory, NodeId, Options, Prepared, Results, Typings};
use crate::domain::DomainKind;
use crate::error::Error;
use crate::load::{ArgumentMode, PredicateId, Project};
use crate::program::{CompileOptions, Entry, EntryArgument, Program};
use crate::syntax::Span;
use crate::system::{Determinism, Kind};

/// A documented mode with a determinism.
pub struct Documented {
    pub predicate: PredicateId,
    pub span: Span,
    pub declared: Determinism,
    /// Of all calls that the mode allows.
    pub inferred: Determinism,
    /// If it is not proved: types for inputs that have none, by position, with which it would be.
    pub lacking_types: Vec<(usize, Type)>,
}

impl Documented {
    pub fn is_proved(&self) -> bool {
        self.inferred.implies(self.declared)
    }
}

/// Analyses each documented mode of the user's predicates as a call of its own, exported or not.
/// One that is not proved is tried again, with the types that its inputs have when it succeeds.
pub fn documented(project: &Project, options: &Options) -> Result<Vec<Documented>, Error> {
    let mut modes = project.documented_modes().to_vec();
    modes.retain(|mode| project.is_users(mode.predicate));
    modes.sort_by_key(|mode| mode.span);
    let judged = modes.iter().filter_map(|mode| {
        let (predicate, span, declared) = (mode.predicate, mode.span, mode.determinism?);
        let (inferred, lacking_types) = (Determinism::Nondet, Vec::new());
        let judged = Documented { predicate, span, declared, inferred, lacking_types };
        let mut call = Entry::of_declared(project, mode);
        // Any grammar rule can fail if it is told what to leave.
        if let ([.., rest], [.., written]) = (&mut call.arguments[..], &mode.arguments[..])
            && project.predicates[predicate].is_grammar_rule
            && (written.name, written.mode) == (None, ArgumentMode::Either)
        {
            *rest = EntryArgument::Free;
        }
        Some((judged, call))
    });
    let (mut judged, calls): (Vec<Documented>, Vec<Entry>) = judged.unzip();
    let (mut retried, mut typed_calls) = (Vec::new(), Vec::new());
    for (at, outcome) in outcomes(project, options, &calls)?.into_iter().enumerate() {
        judged[at].inferred = outcome.determinism;
        if !judged[at].is_proved() && !outcome.input_types.is_empty() {
            let mut call = calls[at].clone();
            for (input, ty) in &outcome.input_types {
                call.arguments[*input] = EntryArgument::Is(ty.kind());
            }
            typed_calls.push(call);
            retried.push((at, outcome.input_types));
        }
    }
    for ((at, types), outcome) in retried.into_iter().zip(outcomes(project, options, &typed_calls)?)
    {
        if outcome.determinism.implies(judged[at].declared) {
            judged[at].lacking_types = types;
        }
    }
    Ok(judged)
}

/// What is found of one call.
struct Outcome {
    determinism: Determinism,
    /// Of the inputs that are only said to be bound, where a success says more.
    input_types: Vec<(usize, Type)>,
}

fn outcomes(project: &Project, options: &Options, calls: &[Entry]) -> Result<Vec<Outcome>, Error> {
    let options =
        &Options { domain: DomainKind::Types, goal_independent: false, ..options.clone() };
    let compile = CompileOptions { probes: calls.to_vec(), ..super::compile_options(options) };
    let memory = Memory::default();
    let prepared = Prepared::new(project, options, &compile, &memory)?;
    prepared.check_order()?;
    Ok(prepared.solve(|results| {
        let (nodes, typings) = (probed(results, calls.len()), Typings::new(results));
        let summaries = Summaries::of(&typings, nodes.iter().flatten().copied().collect());
        let mut semantics = results.semantics();
        let outcome = |(call, node): (&Entry, Option<NodeId>)| {
            let Some(node) = node else {
                return Outcome { determinism: Determinism::Nondet, input_types: Vec::new() };
            };
            let lattice = semantics.lattice();
            lattice.enter_region(typings.region(node));
            let types = typings.answer(node).map_or(&[][..], |answer| answer.types());
            let untyped = types
                .iter()
                .enumerate()
                .filter(|(at, _)| call.arguments[*at] == EntryArgument::Is(Kind::Nonvar));
            let input_types = untyped.map(|(at, ty)| (at, Type::of(lattice, *ty).worded()));
            Outcome {
                determinism: summaries.get(Context::plain(node)).counts.determinism(),
                input_types: input_types.filter(|(_, ty)| ty.kind() != Kind::Nonvar).collect(),
            }
        };
        calls.iter().zip(nodes).map(outcome).collect()
    }))
}

/// The variant that each of so many probes calls.
pub(super) fn probed(results: &Results, count: usize) -> Vec<Option<NodeId>> {
    // They are the last clauses of the root.
    let clauses = results.program.procedures[Program::QUERY].clauses().collect::<Vec<_>>();
    let called =
        |probe: &_| results.sites_in(NodeId::QUERY, *probe).find_map(|site| results.callee(site));
    clauses[clauses.len() - count..].iter().map(called).collect()
}
