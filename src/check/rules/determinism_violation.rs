//! `determinism-violation`

use super::{Code, Rule, WARNING};
use crate::check::Finding;
use crate::check::text::Context;
use crate::check::text::control::arguments;
use crate::check::types::{Checker, Flow, Promise};
use crate::check::wording::{full_name, quoted};
use crate::load::{ArgumentMode, ModeSource, Target, conjuncts};
use crate::syntax::Term;
use crate::system::{self, Determinism};

pub const RULE: Rule = Rule {
    name: "determinism-violation",
    summary: "A declared determinism is refuted.",
    explanation: "\
A call within a [declared mode](check.md#declarations) is proved to fail or to answer twice, and the
message has that call. Or a `det` predicate has a single clause, which tests its inputs before a cut.
Many a wrong declaration has no such proof; `--strict` reports each that is not proved right. It
alone reports a PlDoc line on a predicate that has only facts, or one that only fails for some atom or
for some pair of lists.

Cover the call, make the clauses exclusive, or narrow the declaration.",
    example: "\
%! sign(+N:integer, -Sign:atom) is det.
sign(N, plus) :- N > 0, !.
sign(N, minus) :- N < 0.
",
    in_types: check,
    ..WARNING
};

fn check(context: &Context, flow: &Flow) -> Vec<Finding> {
    let (project, checker) = (context.project, &mut flow.checker());
    let finding = |promise: &Promise| {
        if is_table(checker, promise) && !context.options.strict {
            return None;
        }
        let reason = (promise.witness(checker, &flow.verdicts, context.options.strict))
            .or_else(|| lone_guard(context, checker, promise))
            .or_else(|| unproved(flow, promise).filter(|_| context.options.strict))?;
        let declared = &checker.modes[promise.mode];
        let (id, word) = (declared.predicate, promise.determinism.as_str());
        let message = format!("{} is declared {word}, but {reason}", full_name(project, id));
        let head = project.predicates[id].clauses[0].head.span;
        Some(context.finding(Code::DeterminismViolation, head, message).with(
            project,
            declared.span,
            "declared here",
        ))
    };
    flow.promises.iter().filter_map(finding).collect()
}

/// A comment on a table of facts seldom means that every key is there, and just once.
fn is_table(checker: &Checker, promise: &Promise) -> bool {
    let id = checker.modes[promise.mode].predicate;
    checker.modes[checker.modes_of(id)].iter().all(|it| it.source == ModeSource::PlDoc)
        && checker.project.predicates[id].clauses.iter().all(|it| it.span == it.head.span)
}

/// `tidy(Dir) :- exists_directory(Dir), !, ...` expects another clause for when the test fails.
fn lone_guard(context: &Context, checker: &Checker, promise: &Promise) -> Option<String> {
    let (project, declared) = (context.project, &checker.modes[promise.mode]);
    let predicate = &project.predicates[declared.predicate];
    let [clause] = &predicate.clauses[..] else { return None };
    let [test, cut, _, ..] = conjuncts(&clause.body)[..] else { return None };
    let is_input = |term: &Term| {
        let mut parameters = arguments(&clause.head).iter().zip(&declared.arguments);
        parameters
            .any(|(it, mode)| it.as_var() == term.as_var() && mode.mode == ArgumentMode::Input)
    };
    let variables = || test.subterms().filter(|it| it.as_var().is_some());
    let may_fail = match context.target(clause.module, test) {
        Target::Defined(id) => checker.modes[checker.modes_of(id)]
            .iter()
            .any(|it| matches!(it.determinism, Some(Determinism::Semidet | Determinism::Nondet))),
        Target::System { module, name, .. } => {
            let described =
                system::builtin(module, name.as_str(), arguments(test).len(), project.dialect)?;
            !described.is_pure
                && described.modes.iter().all(|it| it.determinism == Determinism::Semidet)
                && !described.modes.is_empty()
        }
        Target::Undefined => false,
    };
    (promise.determinism == Determinism::Det
        && predicate.is_as_written()
        && matches!(cut.parts(), Some(("!", [])))
        && may_fail
        && variables().any(is_input)
        && variables().all(|it| is_input(it) || project.text(it.span).starts_with('_')))
    .then(|| format!("it fails when {} does, since no clause follows", quoted(project, test.span)))
}

/// What the analysis shows, if that is less than the promise.
fn unproved(flow: &Flow, promise: &Promise) -> Option<String> {
    let mut shown = promise.variants.iter().map(|node| flow.verdicts.of(*node).determinism);
    shown
        .find(|it| !it.implies(promise.determinism))
        .map(|it| format!("only {} is proved", it.as_str()))
}
