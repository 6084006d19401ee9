//! `missing-meta-predicate`

use super::{Code, Rule, WARNING};
use crate::check::Finding;
use crate::check::fix::{Edit, Fix};
use crate::check::text::control::arguments;
use crate::check::text::{Called, Context, term_at};
use crate::check::wording::{argument, full_name};
use crate::load::{Gap, Predicate, PredicateId, Problem, Target, Visit, quoted};
use crate::syntax::Term;

pub const RULE: Rule = Rule {
    name: "missing-meta-predicate",
    summary: "An exported predicate calls an argument, and has no `meta_predicate` declaration.",
    explanation: "\
The goal is then looked up in the predicate's own module, where the caller's predicates are unknown.
An argument that the clauses or their helpers test, take apart or qualify is not reported. Nor is a
predicate whose declaration an expansion may make, of a directive that names it or cannot be read.
If other modules call it, and only with goals that mean the same in both, it is reported only with
`--strict` or if `[severity]` names this code.

Add the declaration. `--fix` does, unless the goal is also printed or thrown, or another module passes a goal
that may be meant for this one, or a [lambda](analysis.md#lambdas) that must not be compiled.",
    example: "\
:- module(repeats, [twice/1]).
twice(Goal) :- call(Goal), call(Goal).
",
    in_text: check,
    ..WARNING
};

fn check(context: &Context) -> Vec<Finding> {
    context.predicates().filter_map(|id| finding(context, id)).collect()
}

fn finding(context: &Context, id: PredicateId) -> Option<Finding> {
    let (project, predicate) = (context.project, &context.project.predicates[id]);
    let is_plain = predicate.meta.is_none() && !predicate.is_transparent && !predicate.is_open;
    if !predicate.is_exported || !is_plain || project.is_user(predicate.module) {
        return None;
    }
    let called: Vec<Option<Called>> = (0..predicate.arity)
        .map(|at| context.called.get(id, at).filter(|it| it.is_only_called))
        .collect();
    let (at, first) = called.iter().enumerate().find_map(|(at, it)| Some((at, (*it)?)))?;
    let is_harmless = || suits_its_callers(context, id, &called);
    if may_be_declared_unseen(context, predicate)
        || !context.wants_all(Code::MissingMetaPredicate) && is_harmless()
    {
        return None;
    }
    let specifier = |it: &Option<Called>| match it.map(|it| (it.is_grammar, it.extra)) {
        None => "?".to_owned(),
        Some((true, _)) => "//".to_owned(),
        Some((_, Some(extra @ 0..=9))) => extra.to_string(),
        Some(_) => ":".to_owned(),
    };
    let specifiers = Vec::from_iter(called.iter().map(specifier)).join(", ");
    let goal = format!("meta_predicate({}({specifiers}))", quoted(predicate.name));
    let clause = &predicate.clauses[0];
    let edit = term_at(project, clause.span)
        .and_then(|it| Edit::directive_before(project, it.term.span, &goal));
    let message = format!(
        "{} calls {}, and is not declared a meta-predicate",
        full_name(project, id),
        argument(project, id, at)
    );
    let finding = context.finding(Code::MissingMetaPredicate, clause.head.span, message).with(
        project,
        first.span,
        "it is called from here",
    );
    let mut calls = context.uses().filter(|(_, call)| call.callee == id);
    let is_certain = !may_rely_on_our_module(context, id, &called)
        && !called.iter().flatten().any(|it| it.is_shown)
        && !calls.any(|(_, call)| context.fragile_lambdas().is_within(call.term.span));
    let fix = Fix::certain_if(is_certain, edit);
    Some(finding.help(format!("add `:- {goal}.`")).fix(fix))
}

/// `:- takes_goal twice/1.` may be expanded, also where it cannot be read without a missing pack.
fn may_be_declared_unseen(context: &Context, predicate: &Predicate) -> bool {
    let project = context.project;
    let mut unread = project.diagnostics.iter().filter(|it| it.problem == Problem::UnknownOperator);
    project.modules[predicate.module].gap.is_some_and(Gap::may_rewrite)
        && (context.references.is_in_directive(predicate.name)
            || unread.any(|it| it.span.source == predicate.span.source))
}

/// `twice(nl)` or `twice(client:beep)`, and nothing else, from other modules.
fn suits_its_callers(context: &Context, id: PredicateId, called: &[Option<Called>]) -> bool {
    let home = context.project.predicates[id].module;
    context.uses().any(|(_, call)| call.callee == id && call.module != home)
        && all_passed(context, id, called, |there, here| there == here)
}

/// `run(helper)` or `run(Command)`, from another module, may work only while there is no declaration.
fn may_rely_on_our_module(context: &Context, id: PredicateId, called: &[Option<Called>]) -> bool {
    !all_passed(context, id, called, |there, here| {
        there == here || !matches!(here, Target::Defined(_))
    })
}

/// Whether other modules pass only goals that they spell out and have, and whose meanings there and
/// in the predicate's module pass a test.
fn all_passed(
    context: &Context,
    id: PredicateId,
    called: &[Option<Called>],
    test: fn(Target, Target) -> bool,
) -> bool {
    let (project, home) = (context.project, context.project.predicates[id].module);
    let passes = |caller, closure: &Term, how: Called| {
        let [there, here] = [caller, home].map(|module| {
            let mut targets = Vec::new();
            project.visit_closure(module, closure, how.extra.unwrap_or(0), &mut |inner| {
                targets.push(inner.target)
            });
            targets
        });
        let mut is_spelled_out = true;
        project
            .visit_goals(caller, closure, &mut |it| is_spelled_out &= matches!(it, Visit::Call(_)));
        is_spelled_out
            && there
                .into_iter()
                .zip(here)
                .all(|(there, here)| there != Target::Undefined && test(there, here))
    };
    let calls = context.uses().map(|(_, call)| call);
    calls.filter(|call| call.callee == id && call.module != home).all(|call| {
        let mut closures = arguments(&call.term).iter().zip(called);
        closures.all(|(it, how)| how.is_none_or(|how| passes(call.module, it, how)))
    })
}
