//! `:- module`, and the exports and operators that a file declares.

use super::{Loader, Place};
use crate::load::project::Parent;
use crate::load::scan::Operator;
use crate::load::terms::{Key, members, unqualified};
use crate::load::{ModuleId, Problem};
use crate::syntax::{Atom, Span, Term};
use crate::system::Library;

impl Loader<'_> {
    /// Follows `:- module(Name, Exports)`.
    pub(super) fn declare_module(&mut self, name: &Term, exports: &Term, place: &mut Place) {
        let module = match self.draft.file_modules.get(&place.file) {
            Some(module) => *module,
            None => self.start_module(name, place),
        };
        place.module = module;
        place.is_optional_module |= std::mem::take(&mut place.is_optional);
        self.draft.project.sources[place.file.index()].module = module;
        self.draft.project.sources[name.span.source.index()].module = module;
        self.draft.interface_mut(module).exports_everything = exports.as_var().is_some();
        self.export(exports, module);
    }

    fn start_module(&mut self, name: &Term, place: &Place) -> ModuleId {
        let path = self.draft.project.source(place.file).path.with_extension("");
        let stem = || Atom::new(&path.file_name().unwrap_or_default().to_string_lossy());
        let name = name.as_atom().unwrap_or_else(stem);
        let home = self.draft.project.scope(place.module).home;
        let module = match name.as_str() {
            "user" => home,
            _ => self
                .draft
                .undeclared_module(name)
                .unwrap_or_else(|| self.draft.new_module(name, home)),
        };
        self.draft.file_modules.insert(place.file, module);
        if module == home {
            return module;
        }
        self.draft.project.modules[module].is_declared = true;
        // The standard library does not see what a program puts into `user`.
        let library = Library::of_module(self.draft.project.dialect, name.as_str());
        if library.is_some_and(|library| path.ends_with(format!("library/{}", library.path))) {
            self.draft.project.scope_mut(module).parent = Parent::System;
        } else {
            self.draft.interface_mut(module).notation =
                self.draft.interface(home).notation.inherited();
        }
        module
    }

    /// Adds predicates and operators to a module's exports.
    pub(super) fn export(&mut self, exports: &Term, module: ModuleId) {
        for export in members(exports) {
            let operators = Operator::declared_by(export);
            self.define_operators(&operators, module, export.span);
            let interface = self.draft.interface_mut(module);
            interface.exported_operators.extend(operators);
            interface.exports.extend(Key::of_indicator(unqualified(export).1));
        }
    }

    /// Declares operators for a module, or, if they are global, for all that are being loaded.
    pub(super) fn define_operators(
        &mut self,
        operators: &[Operator],
        module: ModuleId,
        span: Span,
    ) {
        for operator in operators {
            if let Err(message) = self.draft.interface_mut(module).notation.define(*operator) {
                self.draft.report(Problem::BadOperator, span, message);
            } else if operator.is_global {
                let loading = self.stack.iter().map(|(_, module)| *module);
                for module in loading.chain([self.draft.project.scope(module).home]) {
                    self.draft.interface_mut(module).notation.extend([*operator]);
                }
            }
        }
    }
}
