//! The texts that a project is made of: those given in memory, and the disk behind them.
//!
//! The stages of loading ask for files here and nowhere else. What the disk has answered is kept,
//! so that loading again sees the same files but for those that were replaced.

mod decode;
mod host;
mod inputs;
mod rewrite;

use std::path::{Component, Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

pub use decode::other_language;
pub use host::HostSources;
pub use inputs::{EXTENSIONS, Exclusions, Input, is_folder, is_tests, library_folders, list_files};
pub use rewrite::rewrite;
use rustc_hash::FxHashMap;

use super::LoadError;

/// What a file holds.
pub type Text = Result<Arc<str>, Fault>;

/// Why a file is skipped.
#[derive(Clone, Debug)]
pub enum Fault {
    Unreadable(String),
    NotProlog(&'static str),
}

/// A set of texts by their paths. Clones share what the disk has said.
#[derive(Clone, Debug, Default)]
pub struct Texts {
    /// By [`Texts::identity`]. They hide the files of their names.
    given: FxHashMap<PathBuf, Text>,
    read: Remembered<Text>,
    /// For a path that leads to a file, the one name that the file has.
    files: Remembered<Option<PathBuf>>,
}

/// What the disk has said of some paths.
#[derive(Clone, Debug)]
struct Remembered<T>(Arc<Mutex<FxHashMap<PathBuf, T>>>);

impl Texts {
    /// Puts `bytes`, in any encoding that a file may have, in the place of the file at `path`.
    pub fn give(&mut self, path: &Path, bytes: Vec<u8>) {
        self.given.insert(self.identity(path), decoded(bytes));
    }

    /// The same, for a text that is decoded already and has plain line ends.
    pub fn give_decoded(&mut self, path: &Path, text: Arc<str>) {
        self.given.insert(self.identity(path), within_limit(text));
    }

    pub fn is_given(&self, path: &Path) -> bool {
        !self.given.is_empty() && self.given.contains_key(&self.identity(path))
    }

    pub fn has(&self, path: &Path) -> bool {
        self.on_disk(path).is_some() || self.is_given(path)
    }

    /// The same for all paths that lead to one text.
    pub fn identity(&self, path: &Path) -> PathBuf {
        let absolute = || std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
        self.on_disk(path).unwrap_or_else(|| normalised(&absolute()))
    }

    pub fn text(&self, path: &Path) -> Text {
        let identity = self.identity(path);
        let unreadable = |error: std::io::Error| Fault::Unreadable(error.to_string());
        let read = || decoded(std::fs::read(path).map_err(unreadable)?);
        self.given.get(&identity).cloned().unwrap_or_else(|| self.read.get(&identity, read))
    }

    fn on_disk(&self, path: &Path) -> Option<PathBuf> {
        self.files.get(path, || path.is_file().then(|| path.canonicalize().ok())?)
    }
}

impl<T> Default for Remembered<T> {
    fn default() -> Self {
        Remembered(Arc::default())
    }
}

impl<T: Clone> Remembered<T> {
    fn get(&self, path: &Path, ask: impl FnOnce() -> T) -> T {
        let all = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let known = all().get(path).cloned();
        known.unwrap_or_else(|| {
            let answer = ask();
            all().entry(path.to_owned()).or_insert(answer).clone()
        })
    }
}

fn decoded(bytes: Vec<u8>) -> Text {
    within_limit(decode::decode(bytes).ok_or(Fault::NotProlog("a binary file"))?.into())
}

fn within_limit(text: Arc<str>) -> Text {
    match u32::try_from(text.len()) {
        Ok(_) => Ok(text),
        Err(_) => Err(Fault::Unreadable("it is larger than 4 GB".to_owned())),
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

/// The path without `.`, and without `..` after a name.
pub fn normalised(path: &Path) -> PathBuf {
    let mut result = PathBuf::new();
    for component in path.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir if result.file_name().is_some() => drop(result.pop()),
            _ => result.push(component),
        }
    }
    result
}
