//! The goals that load files: `use_module`, `consult`, `include` and their kin.

use super::imports::{Import, Provider, Selection};
use super::loader::{Loader, Place};
use super::search::Found;
use super::terms::{Key, build, members, unqualified};
use super::{ModuleId, Problem};
use crate::syntax::{SourceId, Term, pretty};

/// A goal that loads files.
pub struct LoadRequest<'t> {
    /// One specification, or a list.
    pub files: &'t Term,
    imports: Option<&'t Term>,
    is_reexport: bool,
    is_autoload: bool,
}

impl<'t> LoadRequest<'t> {
    pub fn of(goal: &'t Term) -> Option<LoadRequest<'t>> {
        let (name, arguments) = goal.parts()?;
        let (files, imports) = match (name, arguments) {
            ("[|]", [_, _]) => (goal, None),
            ("use_module" | "reexport" | "autoload", [files, imports]) => (files, Some(imports)),
            ("use_module" | "reexport" | "autoload" | "ensure_loaded", [files])
            | ("consult" | "reconsult" | "compile" | "qcompile" | "load_files", [files]) => {
                (files, None)
            }
            ("load_files", [files, options]) => (files, option(options, "imports")),
            _ => return None,
        };
        let reexports = arguments.get(1).and_then(|options| option(options, "reexport"));
        let is_reexport = name == "reexport"
            || reexports.is_some_and(|value| matches!(value.parts(), Some(("true", []))));
        Some(LoadRequest { files, imports, is_reexport, is_autoload: name == "autoload" })
    }
}

fn option<'t>(options: &'t Term, name: &str) -> Option<&'t Term> {
    members(options).into_iter().find_map(|option| match option.parts()? {
        (given, [value]) if given == name => Some(value),
        _ => None,
    })
}

impl Loader<'_> {
    pub(super) fn load_requested(
        &mut self,
        request: &LoadRequest,
        from: ModuleId,
        is_conditional: bool,
    ) {
        let (qualifier, files) = unqualified(request.files);
        for file in members(files) {
            let import = Import {
                into: self.module_for(unqualified(file).0.or(qualifier), from),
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
            self.import(provider, import);
        }
    }

    pub(super) fn include(&mut self, file: &Term, place: &mut Place) {
        match self.locate(file) {
            Some(Located::Source(source)) if self.is_being_included(source, place) => {
                self.report(Problem::Warning, file.span, "this file includes itself");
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
        self.project.modules[module].is_incomplete = true;
        let message = "the emulation of another Prolog is taken to leave built-ins as they are";
        self.assume("dialect", dialect.span, message);
    }

    fn locate(&mut self, file: &Term) -> Option<Located> {
        let path = match self.search.find(file, &self.project.source(file.span.source).path)? {
            Found::Library(library) => return Some(Located::Library(Provider::Library(library))),
            Found::File(path) => path,
            Found::Guess(path) if !self.guesses.insert(path.clone()) => path,
            Found::Guess(path) => {
                let message =
                    format!("`{}` is taken to be `{}`", pretty(file, &[]), path.display());
                self.assume("guessed-file", file.span, message);
                path
            }
        };
        Some(Located::Source(self.source_at(path)))
    }

    /// An import list tells what a missing file defines; without one it may define anything.
    fn import_missing(&mut self, file: &Term, import: &Import) {
        let message =
            format!("`{}` was not found; what it defines may do anything", pretty(file, &[]));
        self.assume("missing-file", file.span, message);
        let listed: Option<Vec<Key>> = import.selection.listed_names();
        // No module can count on inheriting from a file that `user` loads only sometimes.
        let is_inherited = self.project.is_user(import.into) && !import.is_conditional;
        match listed {
            Some(keys) => keys.into_iter().for_each(|key| self.import_unknown(key, import)),
            None => {
                self.project.modules[import.into].is_incomplete = true;
                let interface = self.interface_mut(import.into);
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
