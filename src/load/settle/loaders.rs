//! A missing library that loads other files, as `library(lib)` does for `:- lib(real)`.
//!
//! Nothing shows which files it loads, or what it has loaded before them. So a plain file that
//! cannot be read may only lack the operators of those.

use super::Settler;
use crate::load::Problem;

impl Settler {
    pub(super) fn excuse_for_missing_loader(&mut self) {
        let (project, unread) = (&mut self.draft.project, &self.draft.unsettled.lacking_operators);
        if unread.is_empty() || !project.imports.iter().any(|it| project.is_missing_loader(it)) {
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
