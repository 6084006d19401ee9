//! The program's own predicates whose calls `library(apply_macros)` takes for the library's.
//!
//! Once that is loaded, `maplist(p, L)` calls `p/1`, whatever the module's `maplist/2` says.

use super::Settler;
use crate::load::terms::text_of;

impl Settler {
    pub(super) fn list_overridden_by_macros(&mut self) {
        let project = &self.draft.project;
        let mut files = project.imports.iter().filter_map(|it| it.file.subterms().last());
        if !files.any(|it| text_of(it) == Some("apply_macros")) {
            return;
        }
        let own = project.predicates.iter().filter(|it| {
            let is_expanded = matches!(
                it.key().parts(),
                ("maplist", 2..) | ("forall", 2) | ("once" | "ignore", 1) | ("phrase", 2 | 3)
            );
            is_expanded
                && !it.clauses.is_empty()
                && project.modules[it.module].name.as_str() != "apply"
        });
        for span in Vec::from_iter(own.map(|it| it.span)) {
            let message = "calls of this are taken to come here, but library(apply_macros) may \
                           compile them as calls of the library's";
            self.draft.assume("expanded-term", span, message);
        }
    }
}
