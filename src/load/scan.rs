//! The first reading of files, which needs nothing from other files and so runs in parallel.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rayon::prelude::*;

use super::decode::{decode, is_perl};
use super::dicts::has_access;
use super::loader::Loader;
use super::notation::{Changes, Notation, Operator};
use super::requests::LoadRequest;
use super::search::Found;
use super::search_facts::{Evaluator, SearchFact};
use super::terms::{conjuncts, directive_goal, members, unqualified};
use super::{LoadError, Source};
use crate::syntax::{Atom, Dialect, ReadTerm, Reader, SourceId, Span, Term};

/// A file as read with no operators but its own.
#[derive(Default)]
pub struct Scan {
    pub entries: Vec<Entry>,
    pub declares_module: bool,
    pub may_access_dicts: bool,
    /// The files that it names to be loaded.
    pub requests: Vec<Request>,
    pub search_facts: Vec<SearchFact>,
    /// The operators that its directives declare.
    pub operators: Vec<Operator>,
    /// The operators that its clauses declare if they are called.
    pub run_time_operators: Vec<Operator>,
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

/// Why a file is skipped.
pub enum Fault {
    Unreadable(String),
    NotProlog(&'static str),
}

/// A text that has its number and waits to be scanned.
pub struct Unscanned<'a> {
    pub source: SourceId,
    pub path: PathBuf,
    /// `None` if they are to be read from `path`.
    pub bytes: Option<&'a [u8]>,
}

impl Loader<'_> {
    /// The source for a file, scanned now if it is new.
    pub(super) fn source_at(&mut self, path: PathBuf) -> SourceId {
        let mut wave = Vec::new();
        let source = self.number_file(path, &mut wave);
        self.scan_all(wave);
        source
    }

    /// The source for a file, if it has one.
    pub(super) fn known_source(&self, path: &Path) -> Option<SourceId> {
        let known = |path: &Path| self.sources_by_path.get(path).copied();
        known(path).or_else(|| known(&path.canonicalize().ok()?))
    }

    /// The source for a file. A new one is added to `wave`, which must be scanned next.
    pub(super) fn number_file(&mut self, path: PathBuf, wave: &mut Vec<Unscanned>) -> SourceId {
        if let Some(source) = self.sources_by_path.get(&path) {
            return *source;
        }
        let next = SourceId::new(self.scans.len() + wave.len());
        let identity = path.canonicalize().unwrap_or_else(|_| path.clone());
        let source = *self.sources_by_path.entry(identity).or_insert(next);
        self.sources_by_path.insert(path.clone(), source);
        if source == next {
            wave.push(Unscanned { source, path, bytes: None });
        }
        source
    }

    /// Scans the files, then those that they are sure to load, and so on.
    pub(super) fn scan_all(&mut self, mut wave: Vec<Unscanned>) {
        let dialect = self.project.dialect;
        while !wave.is_empty() {
            let first = self.scans.len();
            let scanned: Vec<_> =
                wave.into_par_iter().with_max_len(1).map(|file| scan(file, dialect)).collect();
            for (source, scan) in scanned {
                self.search.learn(&scan.search_facts);
                self.project.sources.push(source);
                self.scans.push(Arc::new(scan));
            }
            wave = Vec::new();
            for source in (first..self.scans.len()).map(SourceId::new) {
                for path in self.requested_files(source, |request| request.is_certain) {
                    self.number_file(path, &mut wave);
                }
            }
        }
    }

    /// The files that a source's requests lead to.
    pub(super) fn requested_files(
        &mut self,
        source: SourceId,
        is_wanted: impl Fn(&Request) -> bool,
    ) -> Vec<PathBuf> {
        let from = &self.project.sources[source.index()].path;
        let requests =
            self.scans[source.index()].requests.iter().filter(|request| is_wanted(request));
        let files = requests.filter_map(|request| match self.search.find(&request.file, from)? {
            Found::File(path) | Found::Guess(path) => Some(path),
            Found::Library(_) => None,
        });
        files.collect()
    }
}

fn scan(file: Unscanned, dialect: Dialect) -> (Source, Scan) {
    let scanned = read_text(&file).and_then(|text| {
        let (scan, comments) = scan_text(&text, &file, dialect);
        if scan.may_be_perl() && is_perl(&text) {
            return Err(Fault::NotProlog("a Perl script"));
        }
        Ok((text, comments, scan))
    });
    let (text, comments, scan) = scanned.unwrap_or_else(|fault| {
        (String::new(), Vec::new(), Scan { fault: Some(fault), ..Scan::default() })
    });
    (Source::new(file.path, text, comments), scan)
}

fn read_text(file: &Unscanned) -> Result<String, Fault> {
    let bytes = match file.bytes {
        Some(bytes) => bytes.to_vec(),
        None => std::fs::read(&file.path).map_err(|error| Fault::Unreadable(error.to_string()))?,
    };
    let text = decode(bytes).ok_or(Fault::NotProlog("a binary file"))?;
    match u32::try_from(text.len()) {
        Ok(_) => Ok(text),
        Err(_) => Err(Fault::Unreadable("it is larger than 4 GB".to_owned())),
    }
}

fn scan_text(text: &str, file: &Unscanned, dialect: Dialect) -> (Scan, Vec<Span>) {
    let mut scanner =
        Scanner { scan: Scan::default(), notation: Notation::new(dialect), open_ifs: 0 };
    let mut evaluator = Evaluator::for_file(&file.path, text);
    let mut reader = Reader::new(text, file.source);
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
    (scanner.scan, reader.into_comments())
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
            }
        }
    }

    fn note_directive(&mut self, goal: &Term) {
        match goal.parts() {
            Some(("if", [_])) => self.open_ifs += 1,
            Some(("endif", [])) => self.open_ifs = self.open_ifs.saturating_sub(1),
            Some(("module", [_, exports, ..])) => {
                self.scan.declares_module = true;
                self.notation.extend(members(exports).into_iter().flat_map(Operator::declared_by));
            }
            Some(("op", _)) => {
                let operators = Operator::declared_by(goal);
                self.scan.operators.extend(&operators);
                self.notation.extend(operators);
            }
            Some(("set_prolog_flag", [flag, value])) => self.notation.set_flag(flag, value),
            Some(("initialization", [goal, ..])) => self.note_request(goal, false),
            _ => self.note_request(goal, self.open_ifs == 0),
        }
    }

    fn note_request(&mut self, goal: &Term, is_certain: bool) {
        let files = match goal.parts() {
            Some(("include", [file])) => vec![file],
            _ => LoadRequest::of(unqualified(goal).1)
                .map_or(Vec::new(), |request| members(request.files)),
        };
        let request = |file: &Term| Request { file: file.clone(), is_certain };
        self.scan.requests.extend(files.into_iter().map(request));
    }
}

impl Scan {
    /// A Prolog file may quote Perl, but then most of it can be read.
    fn may_be_perl(&self) -> bool {
        let unread = self.entries.iter().filter(|entry| entry.sentence.is_none()).count();
        unread > 0 && 2 * unread >= self.entries.len()
    }
}

impl Fault {
    pub fn to_error(&self, path: PathBuf) -> LoadError {
        match self {
            Fault::Unreadable(reason) => LoadError::Unreadable { path, reason: reason.clone() },
            Fault::NotProlog(content) => LoadError::NotProlog { path, content },
        }
    }
}

impl From<ReadTerm> for Sentence {
    fn from(read: ReadTerm) -> Sentence {
        Sentence { term: read.term, variables: read.variables.into() }
    }
}
