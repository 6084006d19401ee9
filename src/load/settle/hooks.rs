//! The predicates that are used from outside their module: exports and hooks.

use super::Settler;
use crate::load::terms::Key;
use crate::load::{ModuleId, Predicate, Target};
use crate::syntax::Span;
use crate::system::is_user_hook;

/// Files of facts that the system reads for itself.
const METADATA_FILES: [&str; 3] = ["pack.pl", "INDEX.pl", "MKINDEX.pl"];

impl Settler {
    pub(super) fn mark_exports(&mut self) {
        let mut files: Vec<_> =
            self.draft.file_modules.iter().map(|(file, module)| (*file, *module)).collect();
        files.sort();
        for (source, module) in files {
            let exports = Vec::from_iter(self.draft.interface(module).exports.iter().copied());
            self.draft.project.modules[module].exports.clone_from(&exports);
            for key in exports {
                self.mark_export(module, key, Span { source, start: 0, end: 0 });
            }
        }
        self.draft.apply_properties();
    }

    /// An incomplete module may well define an export that is not seen, and its importers, which
    /// may be complete, must find something.
    fn mark_export(&mut self, module: ModuleId, key: Key, span: Span) {
        match self.draft.project.bound(module, key) {
            Some(Target::Defined(id)) => self.draft.project.predicates[id].is_exported = true,
            None | Some(Target::Undefined)
                if self.draft.project.modules[module].is_incomplete()
                    && !matches!(
                        self.draft.project.provided(key),
                        Some(Target::System { module: "system", .. })
                    ) =>
            {
                self.draft.define_open(module, key, span).is_exported = true;
            }
            _ => {}
        }
    }

    pub(super) fn mark_hooks(&mut self) {
        let project = &mut self.draft.project;
        let is_metadata =
            |path: &std::path::Path| METADATA_FILES.iter().any(|name| path.ends_with(name));
        let metadata: Vec<_> =
            project.sources.iter().map(|source| is_metadata(&source.path)).collect();
        // Common names, which a library calls in the module that uses it.
        let is_for_library = |predicate: &Predicate| {
            let text = &project.sources[predicate.span.source.index()].text;
            match predicate.key().parts() {
                ("opt_help" | "opt_meta", 2) => text.contains("opt_type") || text.contains("argv_"),
                ("head" | "body", 3 | 4) => text.contains("html"),
                _ => false,
            }
        };
        for predicate in &mut project.predicates {
            let (name, arity) = (predicate.name.as_str(), predicate.arity);
            let in_user = project.names.scopes[predicate.module.index()].home == predicate.module;
            let is_shared = match in_user {
                true => predicate.is_open || is_user_hook(name, arity),
                false => !project.modules[predicate.module].is_declared,
            };
            predicate.is_open |= is_shared;
            predicate.is_hook |= is_shared
                || is_hook_in_any_module(name, arity)
                || is_for_library(predicate)
                || metadata[predicate.span.source.index()];
        }
    }
}

/// The hooks that are looked up in whichever module is concerned, which reflection cannot list.
fn is_hook_in_any_module(name: &str, arity: usize) -> bool {
    matches!(
        (name, arity),
        ("term_expansion" | "goal_expansion", 2 | 4)
            | ("attr_unify_hook" | "attr_portray_hook" | "project_attributes", 2)
            | ("attribute_goals" | "verify_attributes", 3)
            | ("opt_type", 3)
            | ("stream_read" | "stream_write", 2)
            | ("stream_close", 1)
            | ("prolog_trace_interception", 4)
            | ("resource", 2 | 3)
            | ("$pldoc", 4)
            | ("$mode", 2)
    )
}
