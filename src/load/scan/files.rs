//! The files that have been met so far, each with its number and its scan.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::{Found, Request, Scan, Search, scan};
use crate::load::texts::Texts;
use crate::load::{Project, Source};
use crate::syntax::{Dialect, SourceId};

/// The scans of a project's sources, by their numbers, each with the path that it was made for.
#[derive(Clone, Default)]
pub struct Scans(Vec<(PathBuf, Arc<Scan>)>);

/// The scans of the last load, for the next. Clones share them.
#[derive(Clone, Default)]
pub struct KeptScans(Arc<Mutex<Scans>>);

impl KeptScans {
    pub(in crate::load) fn get(&self) -> Scans {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    pub(in crate::load) fn set(&self, scans: Scans) {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner) = scans;
    }
}

/// Numbers files and scans them.
pub struct Files<'a> {
    pub texts: &'a Texts,
    pub search: Search<'a>,
    pub scans: Scans,
    /// Those of the last time that the texts were loaded.
    earlier: &'a Scans,
    by_identity: FxHashMap<PathBuf, SourceId>,
    /// The files that have their numbers and wait to be scanned.
    waiting: Vec<PathBuf>,
}

impl std::ops::Index<SourceId> for Scans {
    type Output = Arc<Scan>;

    fn index(&self, source: SourceId) -> &Arc<Scan> {
        &self.0[source.index()].1
    }
}

impl<'a> Files<'a> {
    pub fn new(texts: &'a Texts, search: Search<'a>, earlier: &'a Scans) -> Files<'a> {
        let (scans, by_identity, waiting) = Default::default();
        Files { texts, search, scans, earlier, by_identity, waiting }
    }

    /// The source for a file, scanned now if it is new.
    pub fn source_at(&mut self, path: PathBuf, project: &mut Project) -> SourceId {
        let source = self.number(path);
        self.scan_waiting(project);
        source
    }

    /// The source for a file, if it has one.
    pub fn known_source(&self, path: &Path) -> Option<SourceId> {
        self.by_identity.get(&self.texts.identity(path)).copied()
    }

    /// The source for a file. A new one waits for [`Files::scan_waiting`].
    pub fn number(&mut self, path: PathBuf) -> SourceId {
        let next = SourceId::new(self.scans.0.len() + self.waiting.len());
        let source = *self.by_identity.entry(self.texts.identity(&path)).or_insert(next);
        if source == next {
            self.waiting.push(path);
        }
        source
    }

    /// Scans the files that wait, then those that they are sure to load, and so on.
    pub fn scan_waiting(&mut self, project: &mut Project) {
        while !self.waiting.is_empty() {
            let (first, wave) = (self.scans.0.len(), std::mem::take(&mut self.waiting));
            let scanned: Vec<_> = (wave.par_iter().with_max_len(1).enumerate())
                .map(|(at, path)| self.scan_of(path, SourceId::new(first + at), project.dialect))
                .collect();
            for (path, scan) in wave.into_iter().zip(scanned) {
                self.search.learn(&scan.search_facts);
                let (text, comments) = (Arc::clone(&scan.text), Arc::clone(&scan.comments));
                project.sources.push(Source::new(path.clone(), text, comments));
                self.scans.0.push((path, scan));
            }
            for source in (first..self.scans.0.len()).map(SourceId::new) {
                for path in self.requested_files(source, |request| request.is_certain) {
                    self.number(path);
                }
            }
        }
    }

    fn scan_of(&self, path: &Path, source: SourceId, dialect: Dialect) -> Arc<Scan> {
        let text = self.texts.text(path);
        let is_same = |a: &Arc<str>, b: &Arc<str>| Arc::ptr_eq(a, b) || !a.is_empty() && a == b;
        match (self.earlier.0.get(source.index()), &text) {
            (Some((own, scan)), Ok(text)) if own == path && is_same(&scan.text, text) => {
                Arc::clone(scan)
            }
            _ => Arc::new(scan(text, path, source, dialect)),
        }
    }

    /// The files that a source's requests lead to.
    pub fn requested_files(
        &mut self,
        source: SourceId,
        is_wanted: impl Fn(&Request) -> bool,
    ) -> Vec<PathBuf> {
        let (from, scan) = &self.scans.0[source.index()];
        let requests = scan.requests.iter().filter(|request| is_wanted(request));
        let files = requests.filter_map(|request| match self.search.find(&request.file, from)? {
            Found::File(path) | Found::Guess(path) => Some(path),
            Found::Library(_) => None,
        });
        files.collect()
    }
}
