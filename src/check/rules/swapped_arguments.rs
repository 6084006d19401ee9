//! `swapped-arguments`

use super::{Code, Rule, WARNING};
use crate::check::Finding;
use crate::check::fix::{Edit, Fix};
use crate::check::text::control::arguments;
use crate::check::text::{Caller, Context, Use};
use crate::check::wording::name_of;
use crate::syntax::Term;

/// Shorter names, and those of a longer predicate, say little of what an argument is.
const NAME_LENGTH: usize = 4;
const CLAUSES: usize = 16;

pub const RULE: Rule = Rule {
    name: "swapped-arguments",
    summary: "A call passes two variables in the other order than the head has their names.",
    explanation: "\
Each has just the name that all heads give the other's place. Names that are short or differ only in
an ending are not reported, nor is a predicate that calls itself so, or calls in both orders.

Swap them, or rename them if the order is meant.",
    example: "\
frame(Width, Height) :- format(\"~w wide, ~w high~n\", [Width, Height]).
draw(Width, Height) :- frame(Height, Width).
",
    in_text: check,
    ..WARNING
};

fn check(context: &Context) -> Vec<Finding> {
    context.uses().filter_map(|(caller, call)| finding(context, caller, call)).collect()
}

fn finding(context: &Context, caller: Caller, call: &Use) -> Option<Finding> {
    let (project, callee) = (context.project, &context.project.predicates[call.callee]);
    let name = |term: &Term| {
        term.as_var().map(|_| project.text(term.span).trim_start_matches('_')).filter(|it| {
            it.len() >= NAME_LENGTH && it.chars().all(|it| it.is_alphanumeric() || it == '_')
        })
    };
    let given = arguments(&call.term);
    if given.iter().filter_map(name).count() < 2
        || callee.clauses.len() > CLAUSES
        || caller == Some(call.callee)
    {
        return None;
    }
    let parameter = |at: usize| {
        let mut names = callee.clauses.iter().filter_map(|it| name(&arguments(&it.head)[at]));
        names.next().filter(|first| names.all(|it| it == *first))
    };
    let pairs = (0..given.len()).flat_map(|second| (0..second).map(move |first| (first, second)));
    let (first, second, [one, other]) = pairs.into_iter().find_map(|(first, second)| {
        let (one, other) = (name(&given[first])?, name(&given[second])?);
        let shared = one.chars().zip(other.chars()).take_while(|(a, b)| a == b).count();
        let is_unlike = shared + 2 < one.len().min(other.len());
        (is_unlike && parameter(first)? == other && parameter(second)? == one).then_some((
            first,
            second,
            [one, other],
        ))
    })?;
    let mut siblings =
        context.references.of_caller(caller).calls.iter().filter(|it| it.callee == call.callee);
    if siblings.any(|it| arguments(&it.term).get(first).and_then(name) == Some(other)) {
        return None;
    }
    let message = format!(
        "this passes `{one}, {other}`, and {} has `{other}, {one}`",
        name_of(project, call.callee)
    );
    let swap = [(first, second), (second, first)]
        .map(|(at, from)| Edit::new(project, given[at].span, project.text(given[from].span)));
    let finding = context.finding(Code::SwappedArguments, call.term.span, message);
    Some(finding.with(project, callee.clauses[0].head.span, "its head").fix(Fix::likely(swap)))
}
