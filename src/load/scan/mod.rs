//! The first reading of files, which needs nothing from other files and so runs in parallel.

mod files;
mod notation;
mod request;
mod search;
mod search_facts;

use std::path::Path;
use std::sync::Arc;

pub use files::{Files, KeptScans, Scans};
pub use notation::{Changes, Difference, Notation, Operator, changes_syntax, is_global_flag};
pub use request::LoadRequest;
pub use search::{Found, LIBRARY_FOLDERS, Search};
use search_facts::{Evaluator, SearchFact};

use super::terms::{build, conjuncts, directive_goal, has_access, is_ground, members, unqualified};
use super::texts::{Fault, Text, other_language};
use crate::syntax::{Atom, Dialect, ReadTerm, Reader, SourceId, Span, Term};

/// A file as read with no operators but its own.
#[derive(Default)]
pub struct Scan {
    pub text: Arc<str>,
    pub comments: Arc<[Span]>,
    pub entries: Vec<Entry>,
    pub declares_module: bool,
    pub may_access_dicts: bool,
    /// The files that it names to be loaded.
    pub requests: Vec<Request>,
    pub search_facts: Vec<SearchFact>,
    /// The operators in its header.
    pub exported_operators: Vec<Operator>,
    /// The operators that its directives declare.
    pub operators: Vec<Operator>,
    /// The operators that its clauses declare if they are called.
    pub run_time_operators: Vec<Operator>,
    /// The flags that it sets for all text that is read later, each with its value.
    pub global_flags: Vec<[Term; 2]>,
    /// Those that its clauses may turn on if they are called.
    pub run_time_flags: Vec<[Term; 2]>,
    /// One of its goals loads a file whose name is computed.
    pub loads_computed_files: bool,
    /// Why it has no entries, if it is not Prolog text.
    pub fault: Option<Fault>,
}

/// The text from one full stop to the next.
pub struct Entry {
    pub offset: usize,
    /// The notation that it was read with.
    pub assumed: Arc<Changes>,
    /// `None` if it could not be read so.
    pub sentence: Option<Sentence>,
}

/// A term of a file, with the names of its variables.
#[derive(Clone)]
pub struct Sentence {
    pub term: Term,
    pub variables: Arc<[Option<Atom>]>,
}

/// A file that another names.
pub struct Request {
    pub file: Term,
    /// Named by a directive outside any `:- if`, so that reading it ahead is not wasted.
    pub is_certain: bool,
}

/// Depends on nothing but its arguments.
fn scan(text: Text, path: &Path, source: SourceId, dialect: Dialect) -> Scan {
    let scanned = text.and_then(|text| {
        let scan = scan_text(&text, path, source, dialect);
        if scan.is_mostly_unread()
            && let Some(language) = other_language(&text)
        {
            return Err(Fault::NotProlog(language));
        }
        Ok(Scan { text, ..scan })
    });
    scanned.unwrap_or_else(|fault| Scan { fault: Some(fault), ..Scan::default() })
}

fn scan_text(text: &str, path: &Path, source: SourceId, dialect: Dialect) -> Scan {
    let mut scanner =
        Scanner { scan: Scan::default(), notation: Notation::new(dialect), open_ifs: 0 };
    let mut evaluator = Evaluator::for_file(path, text);
    let mut reader = Reader::new(text, source);
    loop {
        let offset = reader.offset();
        let Some(read) = reader.next_term(&scanner.notation.settings) else { break };
        let sentence = read.ok().map(Sentence::from);
        let assumed = Arc::clone(&scanner.notation.changes);
        if let Some(Sentence { term, .. }) = &sentence {
            if term.parts().is_some_and(|parts| matches!(parts, ("end_of_file", []))) {
                break;
            }
            scanner.note(term);
            evaluator.iter_mut().for_each(|evaluator| evaluator.note(term));
        }
        scanner.scan.may_access_dicts |= sentence.as_ref().is_none_or(|it| has_access(&it.term));
        scanner.scan.entries.push(Entry { offset, assumed, sentence });
    }
    scanner.scan.search_facts = evaluator.map_or(Vec::new(), |evaluator| evaluator.facts);
    Scan { comments: reader.into_comments().into(), ..scanner.scan }
}

struct Scanner {
    scan: Scan,
    notation: Notation,
    open_ifs: usize,
}

impl Scanner {
    fn note(&mut self, term: &Term) {
        if let Some(goal) = directive_goal(term) {
            conjuncts(goal).into_iter().for_each(|goal| self.note_directive(goal));
        } else if let Some((":-", [_, body])) = term.parts() {
            for goal in conjuncts(body) {
                self.note_request(goal, false);
                self.scan.run_time_operators.extend(Operator::declared_by(goal));
                if let Some(("set_prolog_flag", [flag, value])) = goal.parts()
                    && is_global_flag(flag)
                    && !matches!(value.parts(), Some(("false", [])))
                {
                    self.scan.run_time_flags.push([flag.clone(), build("true", [], flag.span)]);
                }
            }
        }
    }

    fn note_directive(&mut self, goal: &Term) {
        match goal.parts() {
            Some(("if", [_])) => self.open_ifs += 1,
            Some(("endif", [])) => self.open_ifs = self.open_ifs.saturating_sub(1),
            Some(("module", [_, exports, ..])) => {
                self.scan.declares_module = true;
                let operators =
                    Vec::from_iter(members(exports).into_iter().flat_map(Operator::declared_by));
                self.scan.exported_operators.extend(&operators);
                self.notation.extend(operators);
            }
            Some(("op", _)) => {
                let operators = Operator::declared_by(goal);
                self.scan.operators.extend(&operators);
                self.notation.extend(operators);
            }
            Some(("set_prolog_flag", [flag, value])) => {
                self.notation.set_flag(flag, value);
                self.scan
                    .global_flags
                    .extend(is_global_flag(flag).then(|| [flag.clone(), value.clone()]));
            }
            Some(("initialization", [goal, ..])) => self.note_request(goal, false),
            Some((":", [module, inner]))
                if module.as_atom().is_some_and(|it| it.as_str() == "user")
                    && changes_syntax(inner) =>
            {
                let operators = Operator::declared_by(inner).into_iter();
                self.scan.operators.extend(operators.map(|it| Operator { is_global: true, ..it }));
            }
            _ => self.note_request(goal, self.open_ifs == 0),
        }
    }

    /// Looks into branches and guards too, whose requests are never certain.
    fn note_request(&mut self, goal: &Term, is_certain: bool) {
        let (mut next, mut later) = (Some((goal, is_certain)), Vec::new());
        while let Some((goal, is_certain)) = next.take().or_else(|| later.pop()) {
            let files = match goal.parts() {
                Some(("include", [file])) => file,
                Some(
                    ("," | ";" | "->" | "*->", parts @ [_, _]) | ("ignore" | "once", parts @ [_]),
                ) => {
                    later.extend(parts.iter().rev().map(|it| (it, false)));
                    continue;
                }
                Some(("catch", [guarded, _, _])) => {
                    next = Some((guarded, false));
                    continue;
                }
                _ => match LoadRequest::of(unqualified(goal).1) {
                    Some(request) => request.files,
                    None => continue,
                },
            };
            self.scan.loads_computed_files |= !is_ground(files);
            let request = |file: &Term| Request { file: file.clone(), is_certain };
            self.scan.requests.extend(members(files).into_iter().map(request));
        }
    }
}

impl Scan {
    /// A Prolog file may quote Perl, but then most of it can be read.
    fn is_mostly_unread(&self) -> bool {
        let unread = self.entries.iter().filter(|entry| entry.sentence.is_none()).count();
        unread > 0 && 2 * unread >= self.entries.len()
    }
}

impl From<ReadTerm> for Sentence {
    fn from(read: ReadTerm) -> Sentence {
        Sentence { term: read.term, variables: read.variables.into() }
    }
}
