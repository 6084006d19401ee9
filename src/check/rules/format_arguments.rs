//! `format-arguments`

use super::{Code, ERROR, Rule};
use crate::check::Finding;
use crate::check::text::Context;
use crate::check::text::control::{has_variable, visit_conjunctions};
use crate::check::wording::{counted, quoted};
use crate::load::{is_nil, text_of, unqualified};
use crate::syntax::{Constant, Node, Span, Term};
use crate::system::format;

pub const RULE: Rule = Rule {
    name: "format-arguments",
    summary: "A format and its arguments do not fit.",
    explanation: "\
A format of SWI-Prolog's takes another number of arguments than it gets, has an unknown directive, or
gets no integer for `~d`. Or the text that it makes is one of its own arguments. In `debug/3` and in
the rules of messages, which run only sometimes, this is a warning.

Add the missing directive or argument. A list that is to be printed goes inside another: `[List]`.",
    example: "receipt(Item, Price) :- format(\"sold ~w~n\", [Item, Price]).\n",
    in_text: check,
    ..ERROR
};

fn check(context: &Context) -> Vec<Finding> {
    let calls = || context.system_calls().map(|(_, call)| call);
    if !context.project.dialect.is_lenient() {
        return Vec::new();
    }
    let has_own_directives = calls().any(|call| call.key.parts() == ("format_predicate", 2));
    let misfit = |format, arguments| misfit(format, arguments, has_own_directives);
    let finding = |span: Span, message| context.finding(Code::FormatArguments, span, message);
    let mut findings = Vec::new();
    for call in calls().filter(|call| !call.is_caught) {
        let span = call.term.span;
        findings.extend(
            match call.term.parts().filter(|(_, written)| written.len() == call.key.arity) {
                Some(("format", [format])) => misfit(format, None).map(|it| finding(span, it)),
                Some(("format", [sink, _, _]))
                    if text_of(sink).is_some_and(|it| it.contains('~')) =>
                {
                    Some(
                        finding(span, "the format stands where the stream belongs".to_owned())
                            .help("put its arguments in a list"),
                    )
                }
                Some(("format", [sink, _, arguments])) if is_reused(sink, arguments) => {
                    let message = format!(
                        "{} is both the text that is made and an argument",
                        quoted(context.project, sink.callable().map_or(span, |it| it.1[0].span))
                    );
                    Some(
                        finding(span, message)
                            .warning()
                            .help("give the text a variable of its own")
                            .alone(),
                    )
                }
                Some(("format", [.., format, arguments])) => {
                    misfit(format, Some(arguments)).map(|it| finding(span, it))
                }
                Some(("debug" | "ansi_format", [_, format, arguments])) => {
                    misfit(format, Some(arguments)).map(|it| finding(span, it).warning())
                }
                Some(("print_message", [_, message])) => match message.parts() {
                    Some(("format", [format, arguments])) => misfit(format, Some(arguments))
                        .map(|it| finding(message.span, it).warning()),
                    _ => None,
                },
                _ => None,
            },
        );
    }
    for (id, clause) in
        context.rules().filter(|(id, _)| context.project.predicates[*id].is_grammar_rule)
    {
        let name = context.project.predicates[id].name.as_str();
        if name == "message" || name.ends_with("_message") {
            visit_conjunctions(context.project, clause, &mut |goals| {
                findings.extend(goals.iter().flat_map(|goal| of_commas(context, goal)));
            });
        }
        let elements = clause.body.subterms().filter_map(|term| match term.parts()? {
            ("[|]", [element, _]) => Some(element),
            _ => None,
        });
        findings.extend(elements.filter_map(|element| match element.parts()? {
            ("-", [format, arguments]) | ("ansi", [_, format, arguments])
                if text_of(format)?.contains(['~', ' ']) && arguments.as_var().is_none() =>
            {
                let is_list = is_nil(arguments.elements().1);
                misfit(format, Some(arguments))
                    .filter(|_| is_list)
                    .map(|it| finding(element.span, it).warning())
            }
            _ => None,
        }));
    }
    findings
}

/// What is wrong, if the format and the number of arguments are written out.
fn misfit(format: &Term, arguments: Option<&Term>, has_own_directives: bool) -> Option<String> {
    let taken = match format::arguments(text_of(format)?) {
        Ok(taken) => taken,
        Err(directive) => {
            return (!has_own_directives)
                .then(|| format!("the format has no directive `{directive}`"));
        }
    };
    let given = match arguments.map(|it| unqualified(it).1).map(|it| (it, it.elements())) {
        None => Vec::new(),
        Some((_, (elements, tail))) if is_nil(tail) => elements,
        Some((_, (_, tail))) if tail.as_var().is_some() => return None,
        Some((single, _)) => vec![single],
    };
    if taken.len() != given.len() {
        return Some(format!(
            "the format takes {} and gets {}",
            counted(taken.len(), "argument"),
            given.len()
        ));
    }
    let is_text = |term: &Term| {
        match term.node {
            Node::Constant(Constant::Float(_)) => true,
            Node::Constant(Constant::Atom(name)) => !crate::system::is_function(name.as_str(), 0),
            // A string of one character is evaluated to its code.
            _ => text_of(term).is_some_and(|it| it.chars().count() > 1),
        }
    };
    let at = taken
        .iter()
        .zip(given)
        .position(|(letter, term)| matches!(letter, 'd' | 'D') && is_text(term))
        .filter(|_| !has_own_directives)?;
    Some(format!("`~{}` needs an integer as argument {}", taken[at], at + 1))
}

/// `['~d left', [Count]]`, if a goal is what a grammar rule makes of such terminals.
fn of_commas(context: &Context, goal: &Term) -> Vec<Finding> {
    let Some(("=", [_, list])) = goal.parts() else { return Vec::new() };
    let is_terminal = context.project.text(goal.span).starts_with('[');
    let finding = |pair: &[&Term]| {
        let fits = is_nil(pair[1].elements().1) && misfit(pair[0], Some(pair[1]), false).is_none();
        let message = misfit(pair[0], None, false).filter(|_| is_terminal && fits)?;
        let finding = context.finding(Code::FormatArguments, pair[0].span, message);
        Some(finding.warning().help("write `-` for the comma before its arguments"))
    };
    list.elements().0.windows(2).filter_map(finding).collect()
}

/// `format(atom(Day), '~d', [Day])`.
fn is_reused(sink: &Term, arguments: &Term) -> bool {
    match sink.parts() {
        Some(("atom" | "string" | "codes" | "chars", [text])) => {
            text.as_var().is_some_and(|var| has_variable(arguments, var))
        }
        _ => false,
    }
}
