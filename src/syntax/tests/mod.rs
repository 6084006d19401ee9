//! Tests of the layer as a whole: text in, text out.

mod conformity;
mod errors;
mod limits;
mod reading;
mod writing;

use super::*;

/// What each clause of `text` reads as, in canonical form, or else its error.
fn read_all(text: &str, settings: &Settings) -> Vec<Result<String, SyntaxError>> {
    let mut reader = Reader::new(text, SourceId::default());
    std::iter::from_fn(|| reader.next_term(settings))
        .map(|read| read.map(|read| canonical(&read.term, &read.variables, settings.dialect)))
        .collect()
}

/// Asserts that each text, with a full stop after it, reads as the term beside it.
#[track_caller]
fn assert_reads(settings: &Settings, cases: &[(&str, &str)]) {
    for (text, expected) in cases {
        let read = read_all(&format!("{text} ."), settings);
        assert_eq!(read, [Ok((*expected).to_owned())], "reading {text}");
    }
}

/// Asserts that no text, with a full stop after it, can be read.
#[track_caller]
fn assert_rejects(settings: &Settings, texts: &[&str]) {
    for text in texts {
        let read = read_all(&format!("{text} ."), settings);
        assert!(read[0].is_err(), "{text} was read as {read:?}");
    }
}

fn swi() -> Settings {
    Settings::new(Dialect::Swi)
}

fn with_operators(mut settings: Settings, operators: &[(u16, &str, &str)]) -> Settings {
    for &(priority, kind, name) in operators {
        let kind = OperatorKind::parse(kind).unwrap();
        settings.operators.define(priority, kind, Atom::new(name)).unwrap();
    }
    settings
}

fn slice(text: &str, span: Span) -> &str {
    &text[span.start as usize..span.end as usize]
}
