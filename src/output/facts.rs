//! Patterns and the calls between them, as facts. `docs/formats.md` has the schemas.

use super::{FORMAT_VERSION, line};
use crate::analysis::{Analysis, Options, Predicate, Verdict};
use crate::domain::Description;
use crate::error::word;
use crate::syntax::{self, Atom};

/// A relation, with its rows.
struct Relation<'a> {
    name: &'static str,
    /// Soufflé's declaration of each column; a predicate takes three.
    columns: &'static [&'static str],
    rows: Vec<Vec<Field<'a>>>,
}

#[derive(Clone)]
enum Field<'a> {
    Predicate(&'a Predicate),
    Number(usize),
    /// A word of the schema's own.
    Word(String),
    /// Anything that comes from the user.
    Text(&'a str),
    List(Vec<Field<'a>>),
}

const PREDICATE: &str = "module: symbol, name: symbol, arity: number";
const CALLEE: &str = "callee_module: symbol, callee_name: symbol, callee_arity: number";
/// The first relation, which has the version.
const FORMAT: &str = "hornscope_format";
const PATTERN: &str = "pattern: number";
const ARGUMENT: &str = "argument: number";

/// Whether a text was written by [`prolog`] or [`asp`].
pub fn is_export(text: &str) -> bool {
    text.lines().next().is_some_and(|first| first.contains(FORMAT))
}

pub fn prolog(analysis: &Analysis, options: &Options) -> String {
    let mut out = String::new();
    for Relation { name, columns, rows } in relations(analysis, options) {
        line!(
            out,
            ":- dynamic({name}/{}).",
            columns.iter().filter(|column| **column != ARGUMENT).count()
        );
        rows.iter().for_each(|row| line!(out, "{name}({}).", joined(row, prolog_field, ", ")));
        line!(out);
    }
    out
}

pub fn asp(analysis: &Analysis, options: &Options) -> String {
    let mut out = String::new();
    for Relation { name, columns, rows } in relations(analysis, options) {
        line!(out, "#defined {name}/{}.", columns.join(",").split(',').count());
        flattened(rows).for_each(|row| line!(out, "{name}({}).", joined(&row, asp_field, ",")));
        line!(out);
    }
    out
}

/// The files of a Soufflé program: its declarations first, then the facts of each relation.
pub fn souffle(analysis: &Analysis, options: &Options) -> Vec<(String, String)> {
    let mut declarations =
        "// In symbols, backslash, tab, CR and LF are written \\\\, \\t, \\r and \\n.\n".to_owned();
    let mut files = Vec::new();
    for Relation { name, columns, rows } in relations(analysis, options) {
        line!(declarations, ".decl {name}({})\n.input {name}", columns.join(", "));
        let facts = flattened(rows).map(|row| joined(&row, souffle_field, "\t") + "\n");
        files.push((format!("{name}.facts"), facts.collect()));
    }
    files.insert(0, ("hornscope.dl".to_owned(), declarations));
    files
}

/// The same as one program, with the facts in its text.
pub fn souffle_program(analysis: &Analysis, options: &Options) -> String {
    let field = |field: &Field| match field {
        Field::Number(_) => souffle_field(field),
        _ => format!("\"{}\"", souffle_field(field).replace('"', "\\\"")),
    };
    let mut out = String::new();
    for Relation { name, columns, rows } in relations(analysis, options) {
        line!(out, ".decl {name}({})", columns.join(", "));
        flattened(rows).for_each(|row| line!(out, "{name}({}).", joined(&row, field, ", ")));
        line!(out);
    }
    out
}

fn relations<'a>(analysis: &'a Analysis, options: &Options) -> Vec<Relation<'a>> {
    let patterns = || {
        analysis.predicates.iter().flat_map(|predicate| {
            let key = |at| vec![Field::Predicate(predicate), Field::Number(at + 1)];
            predicate.patterns.iter().enumerate().map(move |(at, pattern)| (key(at), pattern))
        })
    };
    let described = |is_call: bool, field: fn(&'a Description) -> Option<Field<'a>>| {
        let rows = patterns().filter_map(|(key, pattern)| {
            let description = if is_call { &pattern.call } else { pattern.success.as_ref()? };
            Some([key, vec![field(description)?]].concat())
        });
        rows.collect()
    };
    let modes = |it: &'a Description| {
        Some(Field::List(
            it.args.iter().map(|mode| Field::Word(mode.as_str().to_owned())).collect(),
        ))
    };
    let types = |it: &'a Description| {
        Some(Field::List(it.types.as_ref()?.iter().map(|ty| Field::Text(ty)).collect()))
    };
    let text = |it: &'a Description| Some(Field::Text(&it.text));
    let judged = |fields: fn(Verdict) -> Option<Vec<Field<'a>>>| {
        let rows = patterns().filter_map(|(key, it)| Some([key, fields(it.verdict?)?].concat()));
        rows.collect()
    };
    let end = |(predicate, pattern): (usize, usize)| {
        vec![Field::Predicate(&analysis.predicates[predicate]), Field::Number(pattern + 1)]
    };
    let calls = |has_caller: bool, has_callee: bool| {
        let calls = analysis.calls.iter().filter(|call| {
            (call.caller.is_some(), call.callee.is_some()) == (has_caller, has_callee)
        });
        calls
            .map(|call| call.caller.into_iter().chain(call.callee).flat_map(end).collect())
            .collect()
    };
    let place = |it: &'a Predicate| {
        vec![Field::Predicate(it), Field::Text(&it.file), Field::Number(it.line)]
    };
    let header = vec![Field::Number(FORMAT_VERSION as usize), Field::Word(word(options.domain))];

    let relation = |name, columns, rows| Relation { name, columns, rows };
    vec![
        relation(FORMAT, &["version: number", "domain: symbol"], vec![header]),
        relation(
            "predicate",
            &[PREDICATE, "file: symbol", "line: number"],
            analysis.predicates.iter().map(place).collect(),
        ),
        relation(
            "call_pattern",
            &[PREDICATE, PATTERN, ARGUMENT, "mode: symbol"],
            described(true, modes),
        ),
        relation(
            "success_pattern",
            &[PREDICATE, PATTERN, ARGUMENT, "mode: symbol"],
            described(false, modes),
        ),
        relation(
            "call_types",
            &[PREDICATE, PATTERN, ARGUMENT, "type: symbol"],
            described(true, types),
        ),
        relation(
            "success_types",
            &[PREDICATE, PATTERN, ARGUMENT, "type: symbol"],
            described(false, types),
        ),
        relation("call_text", &[PREDICATE, PATTERN, "text: symbol"], described(true, text)),
        relation("success_text", &[PREDICATE, PATTERN, "text: symbol"], described(false, text)),
        relation("covered", &[PREDICATE, PATTERN], judged(|it| it.covered.then(Vec::new))),
        relation(
            "determinism",
            &[PREDICATE, PATTERN, "determinism: symbol"],
            judged(|it| Some(vec![Field::Word(it.determinism.as_str().to_owned())])),
        ),
        relation(
            "calls",
            &[PREDICATE, PATTERN, CALLEE, "callee_pattern: number"],
            calls(true, true),
        ),
        relation("calls_unknown_goal", &[PREDICATE, PATTERN], calls(true, false)),
        relation("unknown_goal_calls", &[PREDICATE, PATTERN], calls(false, true)),
    ]
}

/// Rows of single values: three for a predicate, and a row for each element of a final list.
fn flattened(rows: Vec<Vec<Field>>) -> impl Iterator<Item = Vec<Field>> {
    rows.into_iter().flat_map(|row| {
        let mut flat = Vec::new();
        for field in row {
            match field {
                Field::Predicate(it) => flat.extend([
                    Field::Text(&it.module),
                    Field::Text(&it.name),
                    Field::Number(it.arity),
                ]),
                Field::List(elements) => {
                    let rows = elements
                        .into_iter()
                        .zip(1..)
                        .map(|(element, at)| [&flat[..], &[Field::Number(at), element]].concat());
                    return rows.collect();
                }
                single => flat.push(single),
            }
        }
        vec![flat]
    })
}

fn joined(fields: &[Field], write: impl Fn(&Field) -> String, separator: &str) -> String {
    fields.iter().map(write).collect::<Vec<_>>().join(separator)
}

fn prolog_field(field: &Field) -> String {
    match field {
        Field::Predicate(it) => {
            let [module, name] =
                [&it.module, &it.name].map(|text| syntax::operand(Atom::new(text)));
            format!("{module}:{name}/{}", it.arity)
        }
        Field::Text(text) => syntax::operand(Atom::new(text)),
        Field::List(elements) => format!("[{}]", joined(elements, prolog_field, ",")),
        Field::Number(number) => number.to_string(),
        Field::Word(word) => word.clone(),
    }
}

/// Clingo's strings have these three escapes, and take any other character but NUL as it is.
fn asp_field(field: &Field) -> String {
    match field {
        Field::Text(text) => {
            format!(
                "\"{}\"",
                text.replace('\0', "\\0")
                    .replace('\\', "\\\\")
                    .replace('"', "\\\"")
                    .replace('\n', "\\n")
            )
        }
        _ => prolog_field(field),
    }
}

fn souffle_field(field: &Field) -> String {
    match field {
        Field::Text(text) => text
            .replace('\\', "\\\\")
            .replace('\t', "\\t")
            .replace('\r', "\\r")
            .replace('\n', "\\n"),
        _ => prolog_field(field),
    }
}
