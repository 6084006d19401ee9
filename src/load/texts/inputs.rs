//! From what the user names to a list of files.

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use ignore::WalkBuilder;
use ignore::gitignore::{Gitignore, GitignoreBuilder};

use super::host::is_host_source;
use super::normalised;
use crate::load::{LoadError, LoadOptions};

/// The endings of the files that a folder stands for.
pub const EXTENSIONS: [&str; 4] = ["pl", "prolog", "pro", "plt"];

/// How alike, from 0 to 1, a file's name must be to a missing one to be suggested.
const LEAST_SIMILARITY: f64 = 0.6;

/// Whether a file has the ending of those that `load_test_files/1` loads.
pub fn is_tests(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "plt")
}

/// Something to load.
#[derive(Clone, Debug)]
pub enum Input {
    /// A file or a folder.
    Path(PathBuf),
    /// Text that is in no file, such as standard input.
    Text {
        /// What to call it. The files that it loads are looked for beside this path.
        name: PathBuf,
        /// Its bytes, in any encoding that a file may have.
        text: Vec<u8>,
    },
}

/// The files that a path stands for, in the order of their names.
#[derive(Default)]
pub struct Listing {
    pub prolog: Vec<PathBuf>,
    /// In a language that may embed Prolog, or extend it.
    pub host: Vec<PathBuf>,
}

/// A file itself, or those of a folder that are not hidden, ignored by git or excluded by the options.
pub fn list_files(path: &Path, options: &LoadOptions) -> Result<Listing, LoadError> {
    if !is_folder(path)? {
        return Ok(Listing { prolog: vec![path.to_owned()], host: Vec::new() });
    }
    let excluded = Exclusions::new(options.root.as_deref().unwrap_or(path), &options.exclude)?;
    let walk = WalkBuilder::new(path)
        .require_git(false)
        .git_global(false)
        .parents(path.canonicalize().is_ok_and(|path| is_in_repository(&path)))
        .sort_by_file_name(Ord::cmp)
        .filter_entry(move |entry| {
            let is_folder = entry.file_type().is_some_and(|kind| kind.is_dir());
            !excluded.has(entry.path(), is_folder)
        })
        .build();
    let mut files = Listing::default();
    for entry in walk {
        match entry {
            Ok(entry) if is_prolog_file(entry.path()) => {
                files.prolog.push(without_dot(entry.path()))
            }
            Ok(entry) if is_host_source(entry.path()) && entry.path().is_file() => {
                files.host.push(entry.into_path())
            }
            Err(error) if error.is_io() => return Err(unreadable(path, &error)),
            _ => {}
        }
    }
    if files.prolog.is_empty() {
        return Err(LoadError::NoFiles { path: path.to_owned() });
    }
    Ok(files)
}

/// Whether a path is a folder; an error if it is nothing at all.
pub fn is_folder(path: &Path) -> Result<bool, LoadError> {
    match fs::metadata(path) {
        Ok(metadata) => Ok(metadata.is_dir()),
        Err(error) if error.kind() == ErrorKind::NotFound => {
            Err(LoadError::Missing { path: path.to_owned(), nearest: nearest_sibling(path) })
        }
        Err(error) => Err(unreadable(path, &error)),
    }
}

fn unreadable(path: &Path, reason: &impl ToString) -> LoadError {
    LoadError::Unreadable { path: path.to_owned(), reason: reason.to_string() }
}

/// Outside a repository, a `.gitignore` further up has nothing to say about the folder.
fn is_in_repository(path: &Path) -> bool {
    let repository = path.ancestors().find(|folder| folder.join(".git").exists());
    repository.is_some_and(|root| root != path)
}

/// Patterns as in `.gitignore`, and the folder that they start from.
#[derive(Clone)]
pub struct Exclusions {
    root: PathBuf,
    patterns: Gitignore,
}

impl Exclusions {
    pub fn new(root: &Path, patterns: &[String]) -> Result<Exclusions, LoadError> {
        let bad = |error: ignore::Error| LoadError::BadPattern { reason: error.to_string() };
        let mut builder = GitignoreBuilder::new(".");
        for pattern in patterns {
            builder.add_line(None, pattern).map_err(bad)?;
        }
        let root = root.canonicalize().map_err(|error| unreadable(root, &error))?;
        Ok(Exclusions { root, patterns: builder.build().map_err(bad)? })
    }

    pub fn has(&self, path: &Path, is_folder: bool) -> bool {
        let matches = |path: PathBuf| {
            let within = path.strip_prefix(&self.root);
            within.is_ok_and(|it| {
                self.patterns.matched_path_or_any_parents(it, is_folder).is_ignore()
            })
        };
        !self.patterns.is_empty() && path.canonicalize().is_ok_and(matches)
    }
}

fn is_prolog_file(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default();
    EXTENSIONS.iter().any(|known| extension.eq_ignore_ascii_case(known))
        && path.file_stem().is_some_and(|stem| stem != "Makefile")
        && path.is_file()
}

fn without_dot(path: &Path) -> PathBuf {
    path.strip_prefix(".").unwrap_or(path).to_owned()
}

fn nearest_sibling(path: &Path) -> Option<PathBuf> {
    let (folder, wanted) = (path.parent()?, path.file_name()?.to_string_lossy());
    let similarity = |name: &Path| {
        let against = |name: &std::ffi::OsStr| {
            strsim::normalized_damerau_levenshtein(&wanted, &name.to_string_lossy())
        };
        against(name.as_os_str()).max(name.file_stem().map_or(0.0, against))
    };
    let names = fs::read_dir(Path::new(".").join(folder)).ok()?.flatten();
    let (_, nearest) = names
        .map(|entry| PathBuf::from(entry.file_name()))
        .map(|name| (similarity(&name), name))
        .filter(|(similarity, name)| {
            *similarity >= LEAST_SIMILARITY && name.as_os_str() != &*wanted
        })
        .max_by(|a, b| a.0.total_cmp(&b.0).then_with(|| b.1.cmp(&a.1)))?;
    Some(folder.join(nearest))
}

/// The folders that `--library root` puts on the search path: SWI-Prolog's own layout, a pack, or
/// a folder of packs.
pub fn library_folders(root: &Path) -> Vec<PathBuf> {
    let children = |folder: PathBuf| {
        let entries = std::fs::read_dir(folder).into_iter().flatten().flatten();
        let mut children: Vec<_> = entries.map(|entry| entry.path()).collect();
        children.sort();
        children
    };
    let packs = children(root.to_owned()).into_iter().map(|pack| pack.join("prolog"));
    [root.to_owned(), root.join("clp"), root.join("prolog")]
        .into_iter()
        .chain(children(root.join("ext")))
        .chain(packs)
        .filter(|folder| folder.is_dir())
        .map(|folder| normalised(&folder))
        .collect()
}
