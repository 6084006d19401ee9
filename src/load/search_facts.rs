//! What a term adds to `file_search_path/2`, worked out without running it.
//!
//! Besides plain facts, this follows the usual way of building a folder's name from
//! `prolog_load_context/2`.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use super::search::{Spec, folder_of, normalised};
use super::terms::{conjuncts, members, text_of, unqualified};
use crate::syntax::{Term, VarId};

/// No system has longer paths, and doubling a text at each goal would soon fill the memory.
const LONGEST_PATH: usize = 4096;

/// Stands for the folder of the file being read, inside computed texts. It is absolute, so that
/// they can be told from relative paths, and deep, so that parents can be taken.
const HERE: &str = "/\0/\0/\0/\0/\0/\0/\0/\0";

/// A clause of `file_search_path/2`.
#[derive(Clone, Debug, PartialEq)]
pub struct SearchFact {
    pub alias: &'static str,
    pub target: Spec,
    /// Added with `asserta/1`, and so ahead of the system's own.
    pub comes_first: bool,
}

/// The facts that a clause or directive of the file at `path` states or asserts.
pub fn search_facts(term: &Term, path: &Path) -> Vec<SearchFact> {
    let mut evaluator = Evaluator { path, values: FxHashMap::default(), facts: Vec::new() };
    match unqualified(term).1.parts() {
        Some((":-" | "?-", [body])) => evaluator.run(body),
        Some((":-", [head, body])) => {
            evaluator.run(body);
            evaluator.state(head, false);
        }
        _ => evaluator.state(term, false),
    }
    evaluator.facts
}

struct Evaluator<'a> {
    path: &'a Path,
    values: FxHashMap<VarId, String>,
    facts: Vec<SearchFact>,
}

impl Evaluator<'_> {
    fn run(&mut self, body: &Term) {
        for goal in conjuncts(body) {
            match unqualified(goal).1.parts() {
                Some(("asserta", [fact])) => self.state(fact, true),
                Some(("assert" | "assertz", [fact])) => self.state(fact, false),
                Some((";" | "->", [left, right])) => {
                    self.run(left);
                    self.run(right);
                }
                Some((name, arguments)) => {
                    if let Some((result, value)) = self.evaluate(name, arguments)
                        && let Some(variable) = result.as_var()
                        && value.len() <= LONGEST_PATH
                    {
                        self.values.entry(variable).or_insert(value);
                    }
                }
                None => {}
            }
        }
    }

    /// The argument that a goal binds, and its value.
    fn evaluate<'t>(&self, name: &str, arguments: &'t [Term]) -> Option<(&'t Term, String)> {
        let join = |parts: Vec<&Term>, glue: &str| {
            let texts: Option<Vec<_>> = parts.into_iter().map(|part| self.text(part)).collect();
            Some(texts?.join(glue))
        };
        Some(match (name, arguments) {
            ("prolog_load_context", [key, result]) => match text_of(key)? {
                "directory" => (result, HERE.to_owned()),
                "file" | "source" => (result, self.own_file()?),
                _ => return None,
            },
            ("source_location", [result, _]) => (result, self.own_file()?),
            ("file_directory_name", [file, result]) => {
                (result, self.text(file)?.rsplit_once('/')?.0.to_owned())
            }
            ("directory_file_path", [folder, name, result]) => {
                (result, join(vec![folder, name], "/")?)
            }
            ("atom_concat" | "string_concat", [left, right, result]) => {
                (result, join(vec![left, right], "")?)
            }
            ("atomic_list_concat", [parts, result]) => (result, join(members(parts), "")?),
            ("atomic_list_concat", [parts, glue, result]) => {
                (result, join(members(parts), text_of(glue)?)?)
            }
            ("absolute_file_name", [file, result, ..]) | ("=", [result, file]) => {
                (result, self.text(file)?)
            }
            _ => return None,
        })
    }

    fn own_file(&self) -> Option<String> {
        Some(format!("{HERE}/{}", self.path.file_name()?.to_str()?))
    }

    fn text(&self, term: &Term) -> Option<String> {
        match term.as_var() {
            Some(variable) => self.values.get(&variable).cloned(),
            None => text_of(term).map(str::to_owned),
        }
    }

    fn state(&mut self, head: &Term, comes_first: bool) {
        let (alias, target) = match unqualified(head).1.parts() {
            Some(("file_search_path", [alias, target])) => (text_of(alias), target),
            Some(("library_directory", [target])) => (Some("library"), target),
            _ => return,
        };
        if let (Some(alias), Some(mut target)) =
            (alias, Spec::read(target, &|term| self.text(term)))
        {
            if target.alias.is_none() {
                target.path = self.placed(&target.path);
            }
            self.facts.push(SearchFact { alias, target, comes_first });
        }
    }

    /// The folder that a computed path means. A relative one is taken to start beside the file.
    fn placed(&self, computed: &Path) -> PathBuf {
        let here = folder_of(self.path);
        let mut folders = Path::new(HERE).ancestors().enumerate();
        let relative = folders.find_map(|(up, folder)| {
            let rest = computed.strip_prefix(folder).ok().filter(|_| folder.parent().is_some())?;
            Some(Path::new(&"../".repeat(up)).join(rest))
        });
        normalised(&here.join(relative.as_deref().unwrap_or(computed)))
    }
}
