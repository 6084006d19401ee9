//! A missing library that loads other files, as `library(lib)` does for `:- lib(real)`.
//!
//! Nothing shows which files it loads, or what it has loaded before them. So a plain file that
//! cannot be read may only lack the operators of those.

use super::Settler;
use crate::load::terms::text_of;
use crate::load::{Loaded, Problem, Project, Target};

impl Settler {
    pub(super) fn excuse_for_missing_loader(&mut self) {
        let (project, unread) = (&mut self.draft.project, &self.draft.unsettled.lacking_operators);
        if unread.is_empty() || !has_missing_loader(project) {
            return;
        }
        for diagnostic in &mut project.diagnostics {
            if diagnostic.problem == Problem::Syntax
                && unread.contains(&diagnostic.span)
                && !project.sources[diagnostic.span.source.index()].is_module
            {
                diagnostic.problem = Problem::UnknownOperator;
                diagnostic.message += " (a loader that was not found may bring in operators)";
            }
        }
    }
}

/// Whether a directive is not defined, and has the name of a library that was not found.
fn has_missing_loader(project: &Project) -> bool {
    let missing = project.imports.iter().filter(|it| it.loaded == Loaded::Nothing);
    let missing = Vec::from_iter(missing.filter_map(|it| match it.file.parts()? {
        ("library", [name]) => text_of(name),
        _ => None,
    }));
    project.directives.iter().any(|directive| {
        directive.term.callable().is_some_and(|(name, args)| {
            !args.is_empty()
                && missing.contains(&name.as_str())
                && project.resolve(directive.module, name, args.len()) == Target::Undefined
        })
    })
}
