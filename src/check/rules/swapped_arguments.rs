//! `swapped-arguments`

use super::{Code, Rule, WARNING};
use crate::check::Finding;
use crate::check::fix::{Edit, Fix};
use crate::check::text::control::arguments;
use crate::check::text::{Caller, Context, Use};
use crate::check::wording::{name_of, quoted};
use crate::syntax::{Term, VarId};

/// Shorter names, and those of a longer predicate, say little of what an argument is.
const NAME_LENGTH: usize = 4;
const CLAUSES: usize = 16;

pub const RULE: Rule = Rule {
    name: "swapped-arguments",
    summary: "A call passes variables in another order than the head has them.",
    explanation: "\
Two variables each have just the name that all heads give the other's place. Names that are short or differ only in
an ending are not reported, nor is a predicate that calls itself so, or calls in both orders. But
a recursive call is, if it moves the rest of a list past two arguments that the clause works with.

Swap them, or rename them if the order is meant.",
    example: "\
frame(Width, Height) :- format(\"~w wide, ~w high~n\", [Width, Height]).
draw(Width, Height) :- frame(Height, Width).
",
    in_text: check,
    ..WARNING
};

fn check(context: &Context) -> Vec<Finding> {
    let finding = |(caller, call): (Caller, &Use)| match caller == Some(call.callee) {
        true => of_recursion(context, call),
        false => of_names(context, caller, call),
    };
    context.uses().filter_map(finding).collect()
}

/// `find([_|Rest], X, Y) :- find(X, Y, Rest).`
fn of_recursion(context: &Context, call: &Use) -> Option<Finding> {
    let (project, span) = (context.project, call.term.span);
    let clauses = &project.predicates[call.callee].clauses;
    let clause = clauses.iter().take(CLAUSES).find(|it| it.span.contains(span))?;
    let (head, given) = (arguments(&clause.head), arguments(&call.term));
    let (from, to) = (0..head.len()).filter(|_| head.len() == given.len()).find_map(|from| {
        let (elements, rest) = head[from].elements();
        let rest = rest.as_var().filter(|_| !elements.is_empty())?;
        Some((from, given.iter().position(|it| it.as_var() == Some(rest))?))
    })?;
    let others = |terms: &[Term], left_out: usize| {
        let between = (from.min(to)..=from.max(to)).filter(|at| *at != left_out);
        between.map(|at| terms[at].as_var()).collect::<Option<Vec<VarId>>>()
    };
    let moved =
        others(head, from).filter(|it| it.len() >= 2 && Some(it) == others(given, to).as_ref())?;
    // Lists that take turns are only passed on.
    let count = |var: &VarId| clause.body.subterms().filter(|it| it.as_var() == Some(*var)).count();
    moved.iter().all(|var| count(var) > 1).then(|| {
        let message = format!(
            "this passes {} as argument {}, and the head has its list as argument {}",
            quoted(project, given[to].span),
            to + 1,
            from + 1
        );
        context.finding(Code::SwappedArguments, span, message).with(
            project,
            clause.head.span,
            "its head",
        )
    })
}

fn of_names(context: &Context, caller: Caller, call: &Use) -> Option<Finding> {
    let (project, callee) = (context.project, &context.project.predicates[call.callee]);
    let name = |term: &Term| {
        term.as_var().map(|_| project.text(term.span).trim_start_matches('_')).filter(|it| {
            it.len() >= NAME_LENGTH && it.chars().all(|it| it.is_alphanumeric() || it == '_')
        })
    };
    let given = arguments(&call.term);
    if given.iter().filter_map(name).count() < 2 || callee.clauses.len() > CLAUSES {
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
