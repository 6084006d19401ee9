//! Reads a text clause by clause, and finds the next clause after an error.

mod builder;
pub mod error;
mod lexer;
mod number;
mod precedence;
mod quoted;
mod token;
mod unbalanced;
mod variables;

lalrpop_util::lalrpop_mod!(brackets);

use lalrpop_util::ParseError;

use super::{Atom, Dialect, Settings, SourceId, Span, SyntaxError, Term, chars};
use brackets::ClauseParser;
use builder::{Builder, Stacks};
use error::{Fault, Place};
use lexer::Lexer;
use token::Ending;

/// A term as read.
#[derive(Clone, Debug)]
pub struct ReadTerm {
    /// The term. Its span leaves out the full stop.
    pub term: Term,
    /// The name of each of its variables, by [`VarId`](super::VarId); `_` has none.
    pub variables: Vec<Option<Atom>>,
}

/// Reads `text` as one term. The final full stop is optional.
///
/// # Errors
/// The text is empty, malformed, or holds more than one term.
pub fn parse_term(text: &str, dialect: Dialect) -> Result<ReadTerm, SyntaxError> {
    let (settings, source) = (Settings::new(dialect), SourceId::default());
    let mut reader = Reader { needs_full_stop: false, ..Reader::new(text, source) };
    let Some(term) = reader.next_term(&settings).transpose()? else {
        return Err(Fault::new(Place::new(0, text.len()), "a term is missing").in_source(source));
    };
    let rest = Place::new(reader.offset(), text.len());
    match reader.next_term(&settings) {
        None => Ok(term),
        Some(_) => Err(Fault::new(rest, "text follows the end of the term").in_source(source)),
    }
}

/// A position in a text, from which terms are read one at a time.
pub struct Reader<'t> {
    text: &'t str,
    source: SourceId,
    offset: usize,
    needs_full_stop: bool,
    comments: Vec<Place>,
    /// The last quoted token that was found to lack its closing quote.
    runaway: Place,
    stacks: Stacks,
}

impl<'t> Reader<'t> {
    /// Starts at the beginning of `text`, after any `#!` line.
    pub fn new(text: &'t str, source: SourceId) -> Reader<'t> {
        Reader {
            text,
            source,
            offset: if text.starts_with("#!") { chars::run(text, |c| c != '\n') } else { 0 },
            needs_full_stop: true,
            comments: Vec::new(),
            runaway: Place::default(),
            stacks: Stacks::default(),
        }
    }

    /// The next term, or `None` at the end of the text. After an error the reader stands at the
    /// next clause.
    pub fn next_term(&mut self, settings: &Settings) -> Option<Result<ReadTerm, SyntaxError>> {
        if self.offset == self.text.len() {
            return None;
        }
        if u32::try_from(self.text.len()).is_err() {
            self.offset = self.text.len();
            let fault = Fault::new(Place::default(), "a text of 4 GB or more cannot be read");
            return Some(Err(fault.in_source(self.source)));
        }
        self.clause(settings).map_err(|fault| fault.in_source(self.source)).transpose()
    }

    /// The byte at which the next term's reading starts.
    pub fn offset(&self) -> usize {
        self.offset
    }

    /// Goes back to an earlier [`Reader::offset`], to read a clause again under other settings.
    pub fn rewind(&mut self, offset: usize) {
        self.offset = offset;
        let behind = self.comments.partition_point(|comment| (comment.start as usize) < offset);
        self.comments.truncate(behind);
    }

    /// The comments passed so far, in order, each with its `%` or its `/*` and `*/`.
    pub fn into_comments(self) -> Vec<Span> {
        self.comments.iter().map(|comment| comment.in_source(self.source)).collect()
    }

    fn clause(&mut self, settings: &Settings) -> Result<Option<ReadTerm>, Fault> {
        let mut lexer = Lexer::new(self.text, self.offset, settings, &mut self.comments);
        let mut builder = Builder::new(settings, self.source, &mut self.stacks);
        let outcome = match ClauseParser::new().parse(&mut builder, &mut lexer) {
            Ok(Ending::Nothing) => Ok(None),
            Ok(Ending::FullStop(stop)) => builder.finish(stop).map(Some),
            Ok(Ending::EndOfText) => finish_unstopped(builder, self.text, self.needs_full_stop),
            Err(ParseError::User { error }) => Err(error),
            Err(_) => Err(unbalanced::explain(Lexer::new(
                self.text,
                self.offset,
                settings,
                &mut Vec::new(),
            ))),
        };
        if let Err(fault) = &outcome
            && let Some(token) = lexer.suspect().filter(|token| may_reread(self.runaway, *token))
            && let Some(next_line) = after_runaway(self.text, token, fault)
        {
            self.runaway = token;
            self.rewind(next_line);
            return Err(quoted::unclosed(token.start as usize));
        }
        lexer.by_ref().for_each(drop);
        self.offset = lexer.offset();
        outcome
    }
}

/// Finishes a clause that runs to the end of `text` without a full stop.
fn finish_unstopped(
    builder: Builder<'_>,
    text: &str,
    needs_full_stop: bool,
) -> Result<Option<ReadTerm>, Fault> {
    let read = builder.finish(Place::new(text.len(), text.len()))?;
    if needs_full_stop {
        let end = read.term.span.end;
        return Err(Fault::new(Place { start: end, end }, "the last clause has no full stop"));
    }
    Ok(Some(read))
}

/// Whether the text in `token` may be read again as code. Once is enough: more would be quadratic.
fn may_reread(last_runaway: Place, token: Place) -> bool {
    token == last_runaway || token.end > last_runaway.end
}

/// Where the next clause starts, if `fault` comes of a forgotten closing quote: it lies in the
/// suspect `token`, or on the line where that ends.
fn after_runaway(text: &str, token: Place, fault: &Fault) -> Option<usize> {
    let (start, end) = (token.start as usize, token.end as usize);
    let is_near = fault.start() >= start
        && text.get(end..fault.start()).is_none_or(|gap| !gap.contains('\n'));
    is_near.then(|| start + chars::run(&text[start..end], |c| c != '\n'))
}
