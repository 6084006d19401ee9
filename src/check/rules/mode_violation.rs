//! `mode-violation`

use std::collections::{BTreeMap, BTreeSet};

use super::{Code, Rule, WARNING};
use crate::analysis::Site;
use crate::check::Finding;
use crate::check::text::Context;
use crate::check::types::{
    Breach, Checker, Flow, declared_kind, is_loosely_typed, is_output, paths, typed_outputs,
};
use crate::check::wording::{argument, full_name};
use crate::domain::Values;
use crate::domain::types::{Ty, Typing};
use crate::infer::Verdicts;
use crate::load::{DeclaredArgument, DeclaredMode, ModeSource};
use crate::syntax::{self, Term};
use crate::system::Kind;

pub const RULE: Rule = Rule {
    name: "mode-violation",
    summary: "A call or a success contradicts a declared mode or type.",
    explanation: "\
A call contradicts every [declared mode](check.md#declarations) of its predicate, or a clause gives
an output outside its declared type. A bound value for a `-` argument is no violation. With
`--strict`, an output type that is not proved is reported too.

PlDoc is often written loosely. These are reported only with `--strict`, or if `[severity]` names
this code: an unbound value for `+`; any term for `compound`; anything but a number for `atom`
or `string`; and a type that more than three declarations of a file contradict.

Correct the call, or declare the mode that it uses.",
    example: "\
%! show(+N:integer)
show(N) :- print(N).
main :- show(one).
",
    in_types: check,
    ..WARNING
};

/// A file whose comments are wrong about one type more often means something else by it.
const MOST_SLIPS: usize = 3;

/// A finding, and the mode and the argument that it is about.
type Violation = ((usize, usize), Finding);

fn check(context: &Context, flow: &Flow) -> Vec<Finding> {
    let checker = &mut flow.checker();
    let wants_all = context.wants_all(Code::ModeViolation);
    let mut breaches: Vec<&Breach> = flow.breaches.iter().collect();
    breaches.retain(|&&Breach { callee, mode, argument, .. }| {
        let call = checker.arguments(callee, checker.call_id(callee));
        wants_all || !call.is_some_and(|call| is_loose(checker, (mode, argument), &call))
    });
    let mut found = of_calls(checker, &breaches);
    found.extend(of_successes(checker, &flow.verdicts, context));
    if !wants_all {
        drop_frequent(checker, &mut found);
    }
    found.into_iter().map(|(_, finding)| finding).collect()
}

/// `%! show(+Name:string)` with `show(anna)`, or with `show(_)`.
fn is_loose(checker: &mut Checker, (mode, at): (usize, usize), values: &Typing) -> bool {
    let lattice = checker.semantics.lattice();
    let (ty, numbers) = (values.types()[at], lattice.of_kind(&Kind::Number));
    let is_number = lattice.meet(ty, numbers) == Some(ty);
    let mode = &checker.modes[mode];
    let argument = &mode.arguments[at];
    mode.source == ModeSource::PlDoc
        && match argument.type_term.as_ref().and_then(Term::parts) {
            _ if values.is_free(at) => true,
            Some(("compound", [])) => true,
            _ => is_loosely_typed(argument) && !is_number,
        }
}

/// Leaves out what is about a type that a file's PlDoc uses in a sense of its own.
fn drop_frequent(checker: &Checker, found: &mut Vec<Violation>) {
    let usage = |&(mode, at): &(usize, usize)| {
        let mode = Some(&checker.modes[mode]).filter(|it| it.source == ModeSource::PlDoc)?;
        Some((mode.span.source, syntax::pretty(mode.arguments[at].type_term.as_ref()?, &[])))
    };
    let mut modes = BTreeMap::<_, BTreeSet<usize>>::new();
    for (argument, _) in &*found {
        modes.entry(usage(argument)).or_default().insert(argument.0);
    }
    found.retain(|(it, _)| usage(it).is_none() || modes[&usage(it)].len() <= MOST_SLIPS);
}

/// Calls that contradict the same argument give one finding, since the declaration is then the
/// likely cause.
fn of_calls(checker: &mut Checker, breaches: &[&Breach]) -> Vec<Violation> {
    let (project, mut findings) = (checker.project, BTreeMap::<_, Finding>::new());
    for breach @ Breach { trail, mode, argument, .. } in breaches {
        let key = (*mode, *argument, trail.span.source);
        let finding = match findings.remove(&key) {
            Some(first) => first.with(project, trail.span, "this call contradicts it too"),
            None => {
                let what = describe_call(checker, breach);
                let finding = trail.finding(checker, Code::ModeViolation, &what);
                finding.with(project, checker.modes[*mode].span, "declared here")
            }
        };
        findings.insert(key, finding);
    }
    findings.into_iter().map(|((mode, argument, _), it)| ((mode, argument), it)).collect()
}

fn describe_call(
    checker: &mut Checker,
    &Breach { callee, mode, argument: at, .. }: &Breach,
) -> String {
    let call = checker.arguments(callee, checker.call_id(callee));
    let found = call.map_or(String::new(), |call| checker.type_words(&call, at));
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
fn of_successes(checker: &mut Checker, verdicts: &Verdicts, context: &Context) -> Vec<Violation> {
    let mut findings = Vec::new();
    for (mode, node) in typed_outputs(checker) {
        let exits =
            checker.procedure(node).clauses().filter_map(|it| checker.sites_in(node, it).last());
        let exits: Vec<Site> = exits
            .filter(|it| !checker.is_stop(*it) && paths::is_open(checker, verdicts, *it))
            .collect();
        let mut found: Vec<_> =
            exits.iter().filter_map(|it| of_exit(context, checker, mode, *it, false)).collect();
        if context.options.strict && found.is_empty() {
            found.extend(exits.iter().find_map(|it| of_exit(context, checker, mode, *it, true)));
        }
        findings.extend(found);
    }
    findings
}

fn of_exit(
    context: &Context,
    checker: &mut Checker,
    mode: usize,
    exit: Site,
    needs_proof: bool,
) -> Option<Violation> {
    let (project, declared) = (checker.project, checker.modes[mode].clone());
    let (id, clause) = checker.program.clauses[checker.goal(exit).clause].source?;
    let success = checker.semantics.observe(exit.point, checker.state_id(exit)?)?;
    let success = checker.arguments(exit.node, success)?;
    let (at, argument) = declared.arguments.iter().enumerate().find(|(at, argument)| {
        let (kind, ty) = (declared_kind(checker, id, argument, *at), success.types()[*at]);
        let lattice = checker.semantics.lattice();
        let allowed = lattice.of_kind(&kind);
        let common = lattice.meet(ty, allowed);
        is_output(argument)
            && if needs_proof { common != Some(ty) } else { common.is_none() }
            && (context.wants_all(Code::ModeViolation) || !is_loose(checker, (mode, *at), &success))
    })?;
    let promised = syntax::pretty(argument.type_term.as_ref()?, &[]);
    let (subject, found) =
        (argument_text(checker, &declared, at), checker.type_words(&success, at));
    let (lattice, ty) = (checker.semantics.lattice(), success.types()[at]);
    let lists = lattice.list_of(Ty::ANY);
    let has_loose_end = ![Ty::ANY, Ty::GROUND].contains(&ty)
        && lattice.element(ty).is_some()
        && lattice.meet(ty, lists) != Some(ty);
    let message = match needs_proof {
        true if has_loose_end => format!(
            "{subject} is not proved to be {promised}: after this clause it is not known to end in `[]`"
        ),
        true => format!(
            "{subject} is not proved to be {promised}: after this clause it is only known to be {found}"
        ),
        false => format!("{subject} is declared {promised}, but this clause makes it {found}"),
    };
    let head = project.predicates[id].clauses[clause].head.span;
    let finding = Finding::new(project, Code::ModeViolation, head, message);
    Some(((mode, at), finding.with(project, declared.span, "declared here")))
}

fn argument_text(checker: &Checker, mode: &DeclaredMode, at: usize) -> String {
    let (project, id) = (checker.project, mode.predicate);
    format!("{} of {}", argument(project, id, at), full_name(project, id))
}
