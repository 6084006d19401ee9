//! What a term adds to `file_search_path/2`, worked out without running it.
//!
//! Besides plain facts, this follows the usual way of building a folder's name from
//! `prolog_load_context/2`.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use super::search::{Spec, folder_of};
use crate::load::terms::{conjuncts, members, text_of, unqualified};
use crate::load::texts::normalised;
use crate::syntax::{Atom, Term, VarId};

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

/// Stands before the name of an alias, inside computed texts, for that alias's folder.
const ALIAS: char = '\u{1}';

/// Collects the facts that the terms of one file state or assert.
pub struct Evaluator<'a> {
    path: &'a Path,
    /// The texts that the variables of the current term are bound to.
    values: FxHashMap<VarId, String>,
    /// The texts that the file's own predicates of one argument give.
    helpers: FxHashMap<&'static str, String>,
    pub facts: Vec<SearchFact>,
}

impl<'a> Evaluator<'a> {
    /// `None` if the text cannot have any such facts.
    pub fn for_file(path: &'a Path, text: &str) -> Option<Evaluator<'a>> {
        let (values, helpers) = Default::default();
        (text.contains("file_search_path") || text.contains("library_directory"))
            .then(|| Evaluator { path, values, helpers, facts: Vec::new() })
    }

    pub fn note(&mut self, term: &Term) {
        self.values.clear();
        match unqualified(term).1.parts() {
            Some((":-" | "?-", [body])) => self.run(body),
            Some((":-", [head, body])) => {
                self.run(body);
                self.state(head, false);
                if let Some((name, [result])) = head.parts() {
                    self.helpers.extend(self.text(result).map(|text| (name, text)));
                }
            }
            _ => self.state(term, false),
        }
    }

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
            ("relative_file_name", [result, file, relative]) => {
                (result, format!("{}/../{}", self.text(file)?, self.text(relative)?))
            }
            ("file_search_path", [alias, result]) => {
                (result, format!("{ALIAS}{}", text_of(alias)?))
            }
            (_, [result]) => (result, self.helpers.get(name)?.clone()),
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
        if let (Some(alias), Some(target)) = (alias, Spec::read(target, &|term| self.text(term))) {
            let target = if target.alias.is_some() { target } else { self.meaning(&target.path) };
            self.facts.push(SearchFact { alias, target, comes_first });
        }
    }

    fn meaning(&self, computed: &Path) -> Spec {
        match computed.to_str().and_then(|text| text.strip_prefix(ALIAS)) {
            Some(text) => {
                let (alias, path) = text.split_once('/').unwrap_or((text, ""));
                Spec { alias: Some(Atom::new(alias).as_str()), path: path.into() }
            }
            None => Spec { alias: None, path: self.placed(computed) },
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
