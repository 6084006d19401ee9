//! From a file specification, such as `library(lists)` or `'../util'`, to a file.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use super::search_facts::SearchFact;
use crate::load::terms::{text_of, unqualified};
use crate::load::texts::{Texts, is_tests, normalised};
use crate::syntax::{Dialect, Term};
use crate::system::Library;

/// How many aliases may be defined by each other in a row. This also ends cycles among them.
const MOST_ALIASES: usize = 8;

/// What projects call the folders that they put on the path of `library(...)`.
pub const LIBRARY_FOLDERS: [&str; 3] = ["lib", "library", "prolog"];

/// A path, perhaps under an alias: `alias(path)`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Spec {
    pub alias: Option<&'static str>,
    pub path: PathBuf,
}

/// What a specification leads to.
#[derive(Clone)]
pub enum Found {
    File(PathBuf),
    /// Not on any known search path, but the only input whose path ends so.
    Guess(PathBuf),
    /// A library that the index describes.
    Library(Library),
}

/// Where files are looked for.
pub struct Search<'a> {
    texts: &'a Texts,
    dialect: Dialect,
    /// The folders of the `--library` options.
    pub libraries: &'a [PathBuf],
    aliases: FxHashMap<&'static str, Vec<SearchFact>>,
    /// The input files, by their names without an extension.
    inputs: FxHashMap<OsString, Vec<PathBuf>>,
    /// Earlier answers for specifications with an alias, which do not depend on who asks.
    cache: FxHashMap<Spec, Option<Found>>,
}

impl Spec {
    /// `None` unless the term is a specification, with the text of each segment given by `text`.
    pub fn read(term: &Term, text: &impl Fn(&Term) -> Option<String>) -> Option<Spec> {
        match unqualified(term).1.parts() {
            Some((alias, [path])) => Some(Spec { alias: Some(alias), path: segments(path, text)? }),
            _ => Some(Spec { alias: None, path: segments(unqualified(term).1, text)? }),
        }
    }
}

fn segments(term: &Term, text: &impl Fn(&Term) -> Option<String>) -> Option<PathBuf> {
    match term.parts() {
        Some(("/", [folder, name])) => Some(segments(folder, text)?.join(segments(name, text)?)),
        _ => text(term).map(PathBuf::from),
    }
}

impl<'a> Search<'a> {
    pub fn new(texts: &'a Texts, libraries: &'a [PathBuf], dialect: Dialect) -> Search<'a> {
        Search {
            texts,
            dialect,
            libraries,
            aliases: FxHashMap::default(),
            inputs: FxHashMap::default(),
            cache: FxHashMap::default(),
        }
    }

    /// Notes an input file, and the pack that it belongs to.
    pub fn add_input(&mut self, path: &Path) {
        let stem = path.file_stem().unwrap_or_default().to_owned();
        self.inputs.entry(stem).or_default().push(path.to_owned());
        let is_pack = |folder: &&Path| {
            folder.ends_with("prolog") && self.texts.has(&folder.with_file_name("pack.pl"))
        };
        if let Some(folder) = path.ancestors().skip(1).find(is_pack) {
            let target = Spec { alias: None, path: folder.to_owned() };
            self.learn(&[SearchFact { alias: "library", target, comes_first: false }]);
        }
    }

    pub fn learn(&mut self, facts: &[SearchFact]) {
        for fact in facts {
            let known = self.aliases.entry(fact.alias).or_default();
            if !known.contains(fact) {
                known.insert(if fact.comes_first { 0 } else { known.len() }, fact.clone());
                self.cache.clear();
            }
        }
    }

    /// What the specification means in the file at `from`.
    pub fn find(&mut self, file: &Term, from: &Path) -> Option<Found> {
        let spec = Spec::read(file, &|term| text_of(term).map(str::to_owned))?;
        let found = match spec.alias {
            None => self.file_in(folder_of(from), &spec.path).map(Found::File),
            Some(alias) => self.find_under(alias, &spec),
        };
        found.or_else(|| self.guess(&spec, from).map(Found::Guess))
    }

    /// Whether a file lies in a `--library` folder.
    pub fn is_in_library(&self, file: &Path) -> bool {
        self.libraries.iter().any(|folder| file.starts_with(folder))
    }

    /// The source of `library(path)` in a `--library` folder.
    pub fn library_source(&self, path: &Path) -> Option<PathBuf> {
        self.libraries.iter().find_map(|folder| self.file_in(folder, path))
    }

    fn find_under(&mut self, alias: &str, spec: &Spec) -> Option<Found> {
        if let Some(found) = self.cache.get(spec) {
            return found.clone();
        }
        let found = self.search(alias, &spec.path, MOST_ALIASES);
        self.cache.insert(spec.clone(), found.clone());
        found
    }

    fn search(&self, alias: &str, path: &Path, depth: usize) -> Option<Found> {
        let depth = depth.checked_sub(1)?;
        let facts = self.aliases.get(alias).map_or(&[][..], Vec::as_slice);
        let (first, last) = facts.split_at(facts.partition_point(|fact| fact.comes_first));
        let follow = |SearchFact { target, .. }: &SearchFact| match target.alias {
            // An alias under itself adds one level of folders, not any number.
            Some(inner) if inner == alias => {
                self.search(inner, &target.path.join(path), depth.min(1))
            }
            Some(inner) => self.search(inner, &target.path.join(path), depth),
            None => self.file_in(&target.path, path).map(Found::File),
        };
        (first.iter().find_map(follow))
            .or_else(|| self.search_system(alias, &normalised(path)))
            .or_else(|| last.iter().find_map(follow))
    }

    fn search_system(&self, alias: &str, path: &Path) -> Option<Found> {
        let path = match alias {
            "library" => path,
            "swi" => path.strip_prefix("library").ok()?,
            "chr" | "pldoc" => &Path::new(alias).join(path),
            _ => return None,
        };
        self.library_source(path).map(Found::File).or_else(|| {
            let name = path.to_str()?.replace('\\', "/");
            Library::at(self.dialect, name.strip_suffix(".pl").unwrap_or(&name)).map(Found::Library)
        })
    }

    fn file_in(&self, folder: &Path, path: &Path) -> Option<PathBuf> {
        let base = normalised(&folder.join(path)).into_os_string();
        let with_ending = |ending| {
            let mut path = base.clone();
            path.push(ending);
            PathBuf::from(path)
        };
        [".pl", ".prolog", "", ".pro"]
            .into_iter()
            .map(with_ending)
            .find(|path| self.texts.has(path))
    }

    /// Search paths are often computed at run time, or relative to where Prolog is started.
    fn guess(&self, spec: &Spec, from: &Path) -> Option<PathBuf> {
        let tail = normalised(&spec.path).with_extension("");
        let namesakes = self.inputs.get(tail.file_name()?)?;
        let only_one_ending = |tail: &Path| {
            let mut fitting = namesakes.iter().filter(|path| {
                *path != from
                    && path.with_extension("").ends_with(tail)
                    && is_tests(path) == is_tests(&spec.path)
            });
            fitting.next().filter(|_| fitting.next().is_none()).cloned()
        };
        let under_alias =
            spec.alias.and_then(|alias| only_one_ending(&Path::new(alias).join(&tail)));
        let in_library = || {
            let folders = LIBRARY_FOLDERS.iter().filter(|_| spec.alias == Some("library"));
            folders.into_iter().find_map(|folder| only_one_ending(&Path::new(folder).join(&tail)))
        };
        under_alias.or_else(|| only_one_ending(&tail)).or_else(in_library)
    }
}

pub fn folder_of(file: &Path) -> &Path {
    file.parent().unwrap_or(Path::new(""))
}
