//! `unknown-option`

use rustc_hash::FxHashSet;

use super::{Code, Rule, WARNING};
use crate::check::Finding;
use crate::check::fix::{Edit, Fix};
use crate::check::text::control::arguments;
use crate::check::text::spelling::nearest;
use crate::check::text::{Context, SystemCall};
use crate::load::text_of;
use crate::syntax::{Span, Term};
use crate::system;

pub const RULE: Rule = Rule {
    name: "unknown-option",
    summary: "An option, a flag, a flag's value or a dict's function is a near miss of a real one.",
    explanation: "\
SWI-Prolog ignores an option that it does not know, and a test of a misspelt flag just fails. A name
that is like none of the system's is not reported, since it may be newer or the program's own.
Nor are functions of dicts, if more than three calls have such a name.

Correct the name.",
    example: "show(Term) :- write_term(Term, [qouted(true)]).\n",
    in_text: check,
    ..WARNING
};

/// A program that calls more unknown functions on dicts gives them a meaning in some way.
const MOST_FUNCTIONS: usize = 3;

fn check(context: &Context) -> Vec<Finding> {
    let calls = || context.system_calls().map(|(_, call)| call);
    let created = calls().filter(|call| call.key.parts() == ("create_prolog_flag", 3));
    let created: FxHashSet<&str> =
        created.filter_map(|call| text_of(arguments(&call.term).first()?)).collect();
    let (mut findings, mut of_functions) = (Vec::new(), Vec::new());
    for call in calls() {
        match call.term.parts() {
            Some(("current_prolog_flag" | "set_prolog_flag", [flag, value])) => {
                findings.extend(of_flag(context, flag, value, &created));
            }
            Some((".", [_, function, _])) => of_functions.extend(of_function(context, function)),
            _ if call.key.arity > 0
                && arguments(&call.term)
                    .iter()
                    .any(|it| matches!(it.parts(), Some(("[|]", _)))) =>
            {
                findings.extend(of_options(context, call))
            }
            _ => {}
        }
    }
    if of_functions.len() <= MOST_FUNCTIONS {
        findings.extend(of_functions);
    }
    // These directives are not kept as goals.
    for (_, goal) in context.directives() {
        if let Some(("set_prolog_flag", [flag, value])) = goal.parts() {
            findings.extend(of_flag(context, flag, value, &created));
        }
    }
    findings
}

fn finding(context: &Context, term: &Term, name: &str, message: String, near: &str) -> Finding {
    let span = Span { end: term.span.start + name.len() as u32, ..term.span };
    let edit = (context.project.text(span) == name).then(|| Edit::new(context.project, span, near));
    context
        .finding(Code::UnknownOption, term.span, message)
        .help(format!("did you mean `{near}`?"))
        .fix(Fix::likely(edit))
}

fn of_options(context: &Context, call: &SystemCall) -> Vec<Finding> {
    let (name, arity) = call.key.parts();
    let Some((at, known)) = system::options(context.project.dialect, name, arity) else {
        return Vec::new();
    };
    let options = arguments(&call.term).get(at).map(|list| list.elements().0).unwrap_or_default();
    let each = |option: &Term| {
        let (name, [_]) = option.parts()? else { return None };
        let near = nearest(name, known.split(' '))?;
        Some(finding(context, option, name, format!("{} has no option `{name}`", call.key), near))
    };
    options.into_iter().filter_map(each).collect()
}

fn of_flag(
    context: &Context,
    flag: &Term,
    value: &Term,
    created: &FxHashSet<&str>,
) -> Option<Finding> {
    let (name, flags) = (flag.as_atom()?.as_str(), || system::flags(context.project.dialect));
    if let Some(near) =
        nearest(name, flags().map(|it| it.0)).filter(|_| name.len() > 5 && !created.contains(name))
    {
        return Some(finding(context, flag, name, format!("there is no flag `{name}`"), near));
    }
    let values = flags().find(|it| it.0 == name).map_or("false true", |it| it.1);
    let given = value.as_atom()?.as_str();
    let near = nearest(given, values.split(' '))?;
    Some(finding(context, value, given, format!("the flag `{name}` is never `{given}`"), near))
}

/// `Dict.set(key, Value)` needs a module with `set/4`.
fn of_function(context: &Context, function: &Term) -> Option<Finding> {
    let (name, written @ [_, ..]) = function.parts()? else { return None };
    let is_defined = || {
        context
            .project
            .predicates
            .iter()
            .any(|it| it.name.as_str() == name && it.arity == written.len() + 2)
    };
    let near = match (name, written.len()) {
        ("get" | "put", 1 | 2) => return None,
        ("set", _) => "put",
        _ => ["get", "put"].into_iter().find(|it| strsim::damerau_levenshtein(name, it) <= 1)?,
    };
    (!is_defined()).then(|| {
        finding(
            context,
            function,
            name,
            format!("dicts have no function {name}/{}", written.len()),
            near,
        )
        .unless("the module that the tag names defines it")
    })
}
