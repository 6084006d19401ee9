//! `mode-violation`: a call or a success that contradicts a declared mode or type.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::blame::Suspects;
use super::checker::Checker;
use super::wording::clipped;
use super::{Code, Explained, Finding, paths};
use crate::analysis::{NodeId, Site};
use crate::domain::Values;
use crate::domain::types::{Ty, Typing};
use crate::infer::Verdicts;
use crate::load::{ArgumentMode, DeclaredArgument, DeclaredMode, ModeSource, PredicateId};
use crate::program::kind_of_type;
use crate::syntax;
use crate::system::{Kind, MetaArgument};

/// The variants that fit no declared mode of their predicate.
pub struct Breaches {
    /// The first of those modes, and an argument of it.
    arguments: FxHashMap<NodeId, (usize, usize)>,
    pub suspects: Suspects,
}

impl Breaches {
    pub fn find(checker: &mut Checker) -> Breaches {
        let nodes = checker.graph.nodes();
        let arguments: FxHashMap<_, _> =
            nodes.filter_map(|node| Some((node, breach(checker, node)?))).collect();
        // A predicate may call itself as it likes.
        let is_from_outside = |call: &Site| {
            let caller = checker.program.owner(checker.graph.variant(call.node).0);
            !checker.is_probe(*call)
                && caller != checker.callee(*call).and_then(|it| checker.predicate(it))
        };
        let calls = arguments
            .keys()
            .flat_map(|node| checker.waiting_callers(*node))
            .filter(is_from_outside)
            .collect();
        Breaches { suspects: Suspects::above(checker, calls, false), arguments }
    }

    /// The certain ones that end in no error. Calls that contradict the same argument give one
    /// finding, since the declaration is then the likely cause.
    pub fn findings(
        &self,
        checker: &mut Checker,
        verdicts: &Verdicts,
        explained: &mut Explained,
    ) -> Vec<Finding> {
        let (project, mut findings) = (checker.project, BTreeMap::<_, Finding>::new());
        for trail in self.suspects.trails(checker, verdicts) {
            let Some(callee) = checker.callee(trail.fault()) else { continue };
            if !trail.is_exposed(checker) || !explained.sites.insert(trail.span) {
                continue;
            }
            let (mode, at) = self.arguments[&callee];
            let finding = match findings.remove(&(mode, at, trail.span.source)) {
                Some(first) => first.with(project, trail.span, "this call contradicts it too"),
                None => {
                    let what = describe_call(checker, callee, mode, at);
                    let finding = trail.finding(checker, Code::ModeViolation, &what);
                    finding.with(project, checker.modes[mode].span, "declared here")
                }
            };
            findings.insert((mode, at, trail.span.source), finding);
        }
        findings.into_values().collect()
    }
}

/// If a variant contradicts every mode of its predicate, the first mode and the argument.
fn breach(checker: &mut Checker, node: NodeId) -> Option<(usize, usize)> {
    let id = checker.predicate(node)?;
    let modes: Vec<usize> =
        checker.modes_of(id).filter(|at| checker.modes[*at].source != ModeSource::Det).collect();
    modes.first()?;
    let call = checker.arguments(node, checker.call_id(node))?;
    let breach = |mode: usize| {
        let mut positions = 0..call.types().len();
        Some((mode, positions.find(|at| contradicts_call(checker, mode, &call, *at))?))
    };
    modes.into_iter().map(breach).collect::<Option<Vec<_>>>()?.first().copied()
}

fn contradicts_call(checker: &mut Checker, mode: usize, call: &Typing, at: usize) -> bool {
    let DeclaredMode { predicate, ref arguments, .. } = checker.modes[mode];
    let kind = declared_kind(checker, predicate, &arguments[at], at);
    let is_typed = arguments[at].type_term.is_some();
    match arguments[at].mode {
        // A type that is not known may well have variables among its terms.
        ArgumentMode::Input if call.is_free(at) => !is_typed || kind != Kind::Any,
        ArgumentMode::Ground if call.is_free(at) => true,
        ArgumentMode::Unbound => call.types()[at] != Ty::ANY,
        ArgumentMode::Output | ArgumentMode::Inspected => false,
        _ => is_outside(checker, call.types()[at], &kind),
    }
}

/// The declared type of an argument. One that arrives with its module in front has none.
fn declared_kind(
    checker: &Checker,
    id: PredicateId,
    argument: &DeclaredArgument,
    at: usize,
) -> Kind {
    let meta = checker.project.predicates[id].meta.as_ref().and_then(|meta| meta.get(at));
    let is_data = meta.is_none_or(|meta| *meta == MetaArgument::Data);
    argument.type_term.as_ref().filter(|_| is_data).map_or(Kind::Any, kind_of_type)
}

fn is_outside(checker: &mut Checker, ty: Ty, kind: &Kind) -> bool {
    let lattice = checker.semantics.lattice();
    let allowed = lattice.of_kind(kind);
    lattice.meet(ty, allowed).is_none()
}

fn describe_call(checker: &mut Checker, callee: NodeId, mode: usize, at: usize) -> String {
    let call = checker.arguments(callee, checker.call_id(callee));
    let found = call.map_or(String::new(), |call| found_text(checker, &call, at));
    let mode = &checker.modes[mode];
    let DeclaredArgument { mode: indicator, name, type_term } = &mode.arguments[at];
    let parts = [
        name.map(|it| it.as_str().to_owned()),
        type_term.as_ref().map(|it| syntax::pretty(it, &[])),
    ];
    let parts: Vec<String> = parts.into_iter().flatten().collect();
    let declared = format!("{}{}", indicator.as_str(), parts.join(":"));
    format!("{} is declared `{declared}` but is {found}", argument_text(checker, mode, at))
}

/// The clauses that, called in a declared mode, give an output outside its type. With `strict`,
/// also the modes whose outputs are not known to be within it.
pub fn of_successes(checker: &mut Checker, verdicts: &Verdicts, strict: bool) -> Vec<Finding> {
    let mut findings = Vec::new();
    for (mode, node) in typed_outputs(checker) {
        let exits =
            checker.procedure(node).clauses().filter_map(|it| checker.sites_in(node, it).last());
        let exits: Vec<Site> = exits
            .filter(|it| !checker.is_stop(*it) && paths::is_open(checker, verdicts, *it))
            .collect();
        let mut found: Vec<_> =
            exits.iter().filter_map(|it| of_exit(checker, mode, *it, false)).collect();
        if strict && found.is_empty() {
            found.extend(exits.iter().find_map(|exit| of_exit(checker, mode, *exit, true)));
        }
        findings.extend(found);
    }
    findings
}

/// The modes that promise the type of an output, with their variants.
pub fn typed_outputs(checker: &Checker) -> Vec<(usize, NodeId)> {
    let is_promised =
        |argument: &DeclaredArgument| is_output(argument) && argument.type_term.is_some();
    let mut modes = checker.declared_calls();
    modes.retain(|(at, _)| {
        checker.modes[*at].arguments.iter().any(is_promised) && !is_overloaded(checker, *at)
    });
    modes
}

fn is_output(argument: &DeclaredArgument) -> bool {
    matches!(argument.mode, ArgumentMode::Output | ArgumentMode::Unbound)
}

/// Whether another mode takes the same calls, and may promise other types.
fn is_overloaded(checker: &Checker, mode: usize) -> bool {
    let indicators = |at: usize| checker.modes[at].arguments.iter().map(|argument| argument.mode);
    let mut others = checker.modes_of(checker.modes[mode].predicate).filter(|other| *other != mode);
    others.any(|other| indicators(other).eq(indicators(mode)))
}

fn of_exit(checker: &mut Checker, mode: usize, exit: Site, needs_proof: bool) -> Option<Finding> {
    let (project, declared) = (checker.project, checker.modes[mode].clone());
    let (id, clause) = checker.program.clauses[checker.goal(exit).clause].source?;
    let success = checker.semantics.observe(exit.point, checker.state_id(exit)?)?;
    let success = checker.arguments(exit.node, success)?;
    let (at, argument) = declared.arguments.iter().enumerate().find(|(at, argument)| {
        let (kind, ty) = (declared_kind(checker, id, argument, *at), success.types()[*at]);
        let lattice = checker.semantics.lattice();
        let allowed = lattice.of_kind(&kind);
        let common = lattice.meet(ty, allowed);
        is_output(argument) && if needs_proof { common != Some(ty) } else { common.is_none() }
    })?;
    let promised = syntax::pretty(argument.type_term.as_ref()?, &[]);
    let (subject, found) =
        (argument_text(checker, &declared, at), found_text(checker, &success, at));
    let message = match needs_proof {
        true => format!("{subject} is not proved to be {promised}: this clause leaves it {found}"),
        false => format!("{subject} is declared {promised}, but this clause makes it {found}"),
    };
    let head = project.predicates[id].clauses[clause].head.span;
    let finding = Finding::new(project, Code::ModeViolation, head, message);
    Some(finding.with(project, declared.span, "declared here"))
}

fn argument_text(checker: &Checker, mode: &DeclaredMode, at: usize) -> String {
    format!("argument {} of {}", at + 1, checker.project.indicator(mode.predicate))
}

fn found_text(checker: &mut Checker, typing: &Typing, at: usize) -> String {
    if typing.is_free(at) { "unbound".to_owned() } else { clipped(&checker.type_text(typing, at)) }
}
