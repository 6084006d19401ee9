//! Loading small projects.

mod files;
mod modules;
mod sentences;

use std::fs;

use tempfile::TempDir;

use super::*;
use crate::syntax::{Atom, pretty};

fn folder(files: &[(&str, &str)]) -> TempDir {
    let folder = TempDir::new().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    folder
}

/// Loads a folder of these files, which must give no diagnostics.
fn project(files: &[(&str, &str)]) -> Project {
    let project =
        load(&[Input::Path(folder(files).path().into())], &LoadOptions::default()).unwrap();
    assert_eq!(project.diagnostics, []);
    project
}

fn load_bytes(text: &[u8], dialect: Dialect) -> Result<Project, LoadError> {
    let input = Input::Text { name: "text.pl".into(), text: text.to_vec() };
    load(&[input], &LoadOptions { dialect, ..LoadOptions::default() })
}

fn program(text: &str) -> Project {
    load_bytes(text.as_bytes(), Dialect::Swi).unwrap()
}

/// Questions in the words of a test.
impl Project {
    fn module_of(&self, file: &str) -> ModuleId {
        self.sources.iter().find(|source| source.path.ends_with(file)).unwrap().module
    }

    /// What `name/arity` means in a file: `file.pl name/arity`, `module:name` or `undefined`.
    fn meaning(&self, file: &str, name: &str, arity: usize) -> String {
        self.describe(self.resolve(self.module_of(file), Atom::new(name), arity))
    }

    fn describe(&self, target: Target) -> String {
        match target {
            Target::Defined(id) => {
                let file = self.source(self.predicates[id].span.source).path.file_name().unwrap();
                format!("{} {}", file.display(), self.indicator(id))
            }
            Target::System { module, name, .. } => format!("{module}:{}", name.as_str()),
            Target::Undefined => "undefined".to_owned(),
        }
    }

    fn is_incomplete(&self, file: &str) -> bool {
        self.modules[self.module_of(file)].is_incomplete()
    }

    fn all(&self, indicator: &str) -> Vec<&Predicate> {
        let ids = (0..self.predicates.len()).map(PredicateId::new);
        ids.filter(|id| self.indicator(*id) == indicator).map(|id| &self.predicates[id]).collect()
    }

    fn one(&self, indicator: &str) -> &Predicate {
        let [predicate] = self.all(indicator)[..] else { panic!("not exactly one {indicator}") };
        predicate
    }

    fn clauses(&self, indicator: &str) -> Vec<String> {
        let show = |clause: &Clause| {
            let rule = terms::build(":-", [clause.head.clone(), clause.body.clone()], clause.span);
            compact(&rule, &clause.variables)
        };
        self.one(indicator).clauses.iter().map(show).collect()
    }

    fn goals(&self) -> Vec<String> {
        self.directives.iter().map(|it| compact(&it.term, &it.variables)).collect()
    }

    fn assumed(&self) -> Vec<&str> {
        self.assumptions.iter().map(|assumption| assumption.kind).collect()
    }
}

/// A term without spaces, in which the variables without names are `V0`, `V1` and so on.
fn compact(term: &crate::syntax::Term, variables: &[Option<Atom>]) -> String {
    let mut hidden = (0..).map(|number| Atom::new(&format!("V{number}")));
    let names: Vec<_> = variables.iter().map(|name| name.or_else(|| hidden.next())).collect();
    let braced = pretty(&terms::build("{}", [term.clone()], term.span), &names);
    braced[1..braced.len() - 1].replace(' ', "")
}
