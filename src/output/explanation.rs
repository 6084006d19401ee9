//! Explanations, as compiler notes and as JSON.

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use serde_json::{Value, json};

use super::diagnostics::excerpt;
use super::{BOLD, DIM, FORMAT_VERSION, counted, line};
use crate::analysis::{Note, Options};
use crate::error::word;
use crate::explain::{
    Answer, Caller, Case, Explanation, Groundness, Link, Reason, Step, Subject, Through,
};
use crate::load::{PredicateId, Project};
use crate::syntax::Span;

/// Of a longer chain, text shows this many places at each end.
const SHOWN_AT_EACH_END: usize = 12;

/// A place, and what is said of it.
type Label = (Span, String);

pub fn text(project: &Project, explanation: &Explanation, options: &Options) -> String {
    let mut out = String::new();
    let entries = super::text::entries(&explanation.entry_rules, options);
    line!(out, "{DIM}% domain {}; entries: {entries}{DIM:#}", word(options.domain));
    super::text::legend(options.domain, &mut out);
    for Subject { predicate, cases } in &explanation.subjects {
        let (name, names) = (project.indicator(*predicate), project.argument_names(*predicate));
        if cases.is_empty() {
            let place = (project.predicates[*predicate].span, "no entry leads here".to_owned());
            line!(out, "\n{}", note(project, &format!("`{name}` is never called"), &[place], None));
        }
        for case in cases {
            let (listed, call) = (super::text::listed(&names), case.call.text_for(&names));
            let exit = super::text::exit(case.success.as_ref(), &names);
            line!(out, "\n{BOLD}{name}{BOLD:#}{listed}  {DIM}call{DIM:#} {call}  {exit}");
            let notes = notes(project, *predicate, &case.answer);
            notes.iter().for_each(|note| line!(out, "{note}"));
        }
    }
    out
}

pub fn json(project: &Project, explanation: &Explanation, options: &Options) -> String {
    let subjects = explanation.subjects.iter().map(|Subject { predicate, cases }| {
        let predicate = &project.predicates[*predicate];
        json!({
            "module": project.modules[predicate.module].name.as_str(),
            "name": predicate.name.as_str(),
            "arity": predicate.arity,
            "file": file(project, predicate.span),
            "line": project.position(predicate.span).0,
            "patterns": cases.iter().map(|case| case_object(project, case)).collect::<Value>(),
        })
    });
    super::json::text(&json!({
        "version": FORMAT_VERSION,
        "domain": word(options.domain),
        "predicates": subjects.collect::<Value>(),
        "diagnostics": Note::of_diagnostics(project),
    }))
}

fn notes(project: &Project, predicate: PredicateId, answer: &Answer) -> Vec<String> {
    match answer {
        Answer::Chain(links) => {
            let label = |link: &Link| {
                let names = link.predicate.map(|id| project.argument_names(id)).unwrap_or_default();
                (link.span, link_message(link, &names))
            };
            let labels: Vec<Label> = links.iter().map(label).collect();
            let title = format!("reached in {}", counted(links.len(), "call"));
            vec![note(project, &title, &labels, None)]
        }
        Answer::Argument { argument, call, exit } => {
            let list = project.predicates[predicate].name_of_list(argument - 1);
            let name = list.map_or(format!("argument {argument}"), str::to_owned);
            vec![
                argument_note(project, &name, "call", call),
                argument_note(project, &name, "exit", exit),
            ]
        }
    }
}

fn argument_note(project: &Project, argument: &str, moment: &str, it: &Groundness) -> String {
    let (verb, steps) = match it {
        Groundness::Unreached => {
            return note(project, "there is no exit, since this call never succeeds", &[], None);
        }
        Groundness::Ground => ("is", &[][..]),
        Groundness::Open(steps) => ("may not be", &steps[..]),
    };
    let labels: Vec<Label> = steps.iter().map(|step| (step.span, step_message(step))).collect();
    let advice = match steps.last() {
        None if matches!(it, Groundness::Open(_)) => advice(Reason::Imprecise),
        last => last.and_then(|step| advice(step.reason)),
    };
    note(project, &format!("{argument} {verb} ground at the {moment}"), &labels, advice)
}

/// A title, and the source line of each label in turn.
fn note(project: &Project, title: &str, labels: &[Label], advice: Option<&str>) -> String {
    let hidden = labels.len().saturating_sub(2 * SHOWN_AT_EACH_END);
    let (first, last) = match hidden {
        0 | 1 => (labels, &[][..]),
        _ => (&labels[..SHOWN_AT_EACH_END], &labels[SHOWN_AT_EACH_END + hidden..]),
    };
    let mut groups = vec![group(project, title, first)];
    let gap = format!("after {hidden} more steps, which `--format json` lists");
    groups.extend((!last.is_empty()).then(|| group(project, &gap, last)));
    let end = groups.pop().map(|end| end.elements(advice.map(|text| Level::HELP.message(text))));
    groups.extend(end);
    Renderer::styled().render(&groups)
}

fn group<'a>(project: &'a Project, title: &'a str, labels: &'a [Label]) -> Group<'a> {
    Level::NOTE.primary_title(title).elements(labels.iter().map(|(span, message)| {
        let (line, text, range) = excerpt(project, *span);
        let label = AnnotationKind::Primary.span(range).label(message);
        Snippet::source(text).line_start(line).path(file(project, *span)).annotation(label)
    }))
}

fn link_message(Link { caller, through, callee, call, .. }: &Link, names: &[String]) -> String {
    let caller = match caller {
        Caller::Entry => "an entry".to_owned(),
        Caller::Directive => "this directive".to_owned(),
        Caller::Predicate(name) => format!("`{name}`"),
    };
    let pattern = match call.text_for(names).as_str() {
        _ if call.args.is_empty() => String::new(),
        "true" => " with any arguments".to_owned(),
        text => format!(" with {text}"),
    };
    match through {
        None => format!("{caller} calls `{callee}`{pattern}"),
        Some(Through::Library(library)) => {
            format!("through `{library}`, {caller} calls `{callee}`{pattern}")
        }
        Some(Through::Closure) => format!("through a closure, {caller} calls `{callee}`{pattern}"),
        Some(Through::UnknownGoal) => {
            format!("this goal is not known before the run, and may call `{callee}`{pattern}")
        }
    }
}

fn step_message(Step { reason, variable, predicate, argument, list, .. }: &Step) -> String {
    let it = variable
        .as_ref()
        .map_or(list.map_or("a hidden variable", |_| "the list").to_owned(), |name| {
            format!("`{name}`")
        });
    let numbered = argument.map_or("an argument".to_owned(), |at| format!("argument {at}"));
    let its = list.map_or(format!("its {numbered}"), str::to_owned);
    let argument = list.map_or(numbered, str::to_owned);
    match reason {
        Reason::Passed => format!("{it} is passed in {argument} of `{predicate}`"),
        Reason::Received => format!("{it} comes from the caller, in {argument}"),
        Reason::Returned => format!("this clause succeeds with {it} in {argument}"),
        Reason::LeftOpen => format!("`{predicate}` can succeed without grounding {it}"),
        Reason::Collected => format!("{it} collects answers that may not be ground"),
        Reason::Asserted => format!("{it} is asserted in {argument} of `{predicate}`"),
        Reason::Tied => format!("through `{predicate}`, it depends on {it}"),
        Reason::Unbound => format!("{it} first occurs here, and nothing has bound it"),
        Reason::Fact => format!("this fact has a variable in {argument}"),
        Reason::Untouched => format!("no goal of this clause binds {it}"),
        Reason::Branch => format!("one branch of this goal does not bind {it}"),
        Reason::Builtin => format!("`{predicate}` does not promise to ground {it}"),
        Reason::Undescribed => format!("nothing is known of what `{predicate}` does to {it}"),
        Reason::Undefined => format!("`{predicate}` is not defined, so {it} may be anything"),
        Reason::UnknownGoal => {
            format!("this goal is not known before the run, so {it} may be anything")
        }
        Reason::Dynamic => {
            format!("`{predicate}` can have clauses that the text does not show, with any terms")
        }
        Reason::Anything => format!("{it} may be bound to anything here"),
        Reason::Entry => {
            format!("`{predicate}` is an entry, and {its} need not be ground")
        }
        Reason::FreeEntry => format!("`{predicate}` is an entry, with {its} unbound"),
        Reason::UnknownCaller => {
            "what this goal calls or asserts is not known before the run".to_owned()
        }
        Reason::Library => format!("`{predicate}` passes its closure a term that is not ground"),
        Reason::Imprecise => format!("{it} is tied here to a term that becomes ground only later"),
    }
}

fn advice(cause: Reason) -> Option<&'static str> {
    match cause {
        Reason::Entry => {
            Some("`--entry` can say what a run passes, as in `--entry 'p(ground,var)'`")
        }
        Reason::Imprecise => {
            Some("no goal is to blame; a finer analysis, such as `--domain pos`, may show more")
        }
        _ => None,
    }
}

fn case_object(project: &Project, Case { call, success, answer }: &Case) -> Value {
    let mut object = json!({"call": call, "success": success});
    match answer {
        Answer::Chain(links) => {
            object["chain"] = links.iter().map(|link| link_object(project, link)).collect();
        }
        Answer::Argument { argument, call, exit } => {
            object["argument"] = json!(argument);
            object["at_call"] = groundness_object(project, call);
            object["at_exit"] = groundness_object(project, exit);
        }
    }
    object
}

fn link_object(project: &Project, link: &Link) -> Value {
    let mut object = place_object(project, link.span, link_message(link, &[]));
    object["caller"] = json!(match &link.caller {
        Caller::Entry => "entry",
        Caller::Directive => "directive",
        Caller::Predicate(name) => name,
    });
    object["through"] = json!(link.through.as_ref().map(|through| match through {
        Through::Library(name) => name,
        Through::Closure => "closure",
        Through::UnknownGoal => "unknown-goal",
    }));
    object["callee"] = json!(link.callee);
    object["call"] = json!(link.call);
    object
}

fn groundness_object(project: &Project, groundness: &Groundness) -> Value {
    let step_object = |step: &Step| {
        let mut object = place_object(project, step.span, step_message(step));
        object["reason"] = json!(step.reason);
        object["variable"] = json!(step.variable);
        object
    };
    match groundness {
        Groundness::Unreached => Value::Null,
        Groundness::Ground => json!({"ground": true, "steps": []}),
        Groundness::Open(steps) => {
            json!({"ground": false, "steps": steps.iter().map(step_object).collect::<Value>()})
        }
    }
}

fn place_object(project: &Project, span: Span, message: String) -> Value {
    let (line, column) = project.position(span);
    json!({"file": file(project, span), "line": line, "column": column, "message": message})
}

fn file(project: &Project, span: Span) -> String {
    project.source(span.source).path.display().to_string()
}
