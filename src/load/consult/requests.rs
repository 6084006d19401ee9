//! Finding and loading the files that a goal asks for.

use super::{Loader, Place};
use crate::load::draft::{Import, Provider, Selection};
use crate::load::scan::{Found, LoadRequest};
use crate::load::terms::{Key, build, members, unqualified};
use crate::load::{ModuleId, Problem};
use crate::syntax::{SourceId, Term, pretty};

impl Loader<'_> {
    pub fn load_requested(&mut self, request: &LoadRequest, from: ModuleId, is_conditional: bool) {
        let (qualifier, files) = unqualified(request.files);
        for file in members(files) {
            let import = Import {
                into: self.draft.module_for(unqualified(file).0.or(qualifier), from),
                selection: request.imports.map_or_else(Selection::everything, Selection::read),
                is_reexport: request.is_reexport,
                is_autoload: request.is_autoload,
                is_conditional,
                span: file.span,
            };
            self.load_one(file, import);
        }
    }

    fn load_one(&mut self, file: &Term, import: Import) {
        let provider = match self.locate(file) {
            Some(Located::Library(provider)) => Some(provider),
            Some(Located::Source(source)) => {
                self.load_file(source, import.into, import.is_conditional).map(Provider::Module)
            }
            None => return self.import_missing(file, &import),
        };
        if let Some(provider) = provider {
            self.draft.import(provider, import);
        }
    }

    pub(super) fn include(&mut self, file: &Term, place: &mut Place) {
        match self.locate(file) {
            Some(Located::Source(source)) if self.is_being_included(source, place) => {
                self.draft.report(Problem::Warning, file.span, "this file includes itself");
            }
            Some(Located::Source(source)) => self.load_text(source, place),
            _ => self.import_missing(file, &Import::whole(place.module, file.span)),
        }
    }

    fn is_being_included(&self, source: SourceId, place: &Place) -> bool {
        let included = self.stack.iter().rev().take_while(|(open, _)| *open != place.file);
        source == place.file || included.into_iter().any(|(open, _)| *open == source)
    }

    /// Follows `expects_dialect/1`, which imports a library and puts a folder before the others.
    pub(super) fn emulate(&mut self, dialect: &Term, module: ModuleId) {
        if matches!(dialect.parts(), Some(("swi", []))) {
            return;
        }
        let path = build("/", [build("dialect", [], dialect.span), dialect.clone()], dialect.span);
        self.load_one(&build("library", [path], dialect.span), Import::whole(module, dialect.span));
        self.draft.project.modules[module].is_incomplete = true;
        let message = "the emulation of another Prolog is taken to leave built-ins as they are";
        self.draft.assume("dialect", dialect.span, message);
    }

    fn locate(&mut self, file: &Term) -> Option<Located> {
        let path = match self
            .files
            .search
            .find(file, &self.draft.project.source(file.span.source).path)?
        {
            Found::Library(library) => return Some(Located::Library(Provider::Library(library))),
            Found::File(path) => path,
            Found::Guess(path) if !self.guesses.insert(path.clone()) => path,
            Found::Guess(path) => {
                let message =
                    format!("`{}` is taken to be `{}`", pretty(file, &[]), path.display());
                self.draft.assume("guessed-file", file.span, message);
                path
            }
        };
        Some(Located::Source(self.source_at(path)))
    }

    /// An import list tells what a missing file defines; without one it may define anything.
    fn import_missing(&mut self, file: &Term, import: &Import) {
        let message =
            format!("`{}` was not found; what it defines may do anything", pretty(file, &[]));
        self.draft.assume("missing-file", file.span, message);
        let listed: Option<Vec<Key>> = import.selection.listed_names();
        // No module can count on inheriting from a file that `user` loads only sometimes.
        let is_inherited = self.draft.project.is_user(import.into) && !import.is_conditional;
        match listed {
            Some(keys) => keys.into_iter().for_each(|key| self.draft.import_unknown(key, import)),
            None => {
                self.draft.project.modules[import.into].is_incomplete = true;
                let interface = self.draft.interface_mut(import.into);
                interface.lacks_operators = true;
                interface.hides_exports |= import.is_reexport || is_inherited;
            }
        }
    }
}

enum Located {
    Source(SourceId),
    Library(Provider),
}
