//! The dynamic predicates that come to exist by being asserted, without a declaration.

use super::Settler;
use crate::load::project::is_system_module;
use crate::load::terms::{Key, unqualified};
use crate::load::{Gap, GapCause, ModuleId, Target};
use crate::syntax::Atom;
use crate::system::{Library, builtin as builtin_description, is_protected, system_predicate};

impl Settler {
    /// Makes the dynamic predicates that no declaration names.
    pub(super) fn define_asserted(&mut self) {
        for (from, head) in std::mem::take(&mut self.links.asserted) {
            let (qualifier, head) = unqualified(&head);
            let dialect = self.draft.project.dialect;
            let is_systems = |name: Atom| {
                is_system_module(name.as_str())
                    || Library::of_module(dialect, name.as_str()).is_some()
            };
            if qualifier.is_some_and(|name| {
                is_systems(name) && self.draft.project.module_named(from, name).is_none()
            }) {
                continue;
            }
            let module = self.draft.module_for(qualifier, from);
            match Key::of_head(head).filter(|key| key.parts() != (":", 2)) {
                Some(key) if self.is_created_by_assert(module, key) => {
                    // Until it is asserted, its calls go to the built-in.
                    let is_builtin = self.replaces_builtin(key);
                    let id = self.draft.define(module, key, head.span);
                    let predicate = &mut self.draft.project.predicates[id];
                    (predicate.is_dynamic, predicate.is_open) =
                        (true, predicate.is_open || is_builtin);
                }
                Some(key) => {
                    if let Some(Target::Defined(id)) = self.draft.project.bound(module, key) {
                        self.draft.project.predicates[id].is_asserted = true;
                    }
                }
                None => self.draft.leave_gap(module, GapCause::UnknownClause, head.span),
            }
        }
    }

    /// `make(M:Head) :- assertz(M:Head)` may give any predicate to a module that loads it, and
    /// `user:import(Any)` to all that are loaded with it.
    pub(super) fn open_loaders(&mut self) {
        for module in (0..self.draft.project.modules.len()).map(ModuleId::new) {
            let loaded = self.draft.project.scope(module).loads.iter();
            let gaps = loaded.filter_map(|it| self.links.for_loaders.get(it));
            if let Some(&(cause, span)) = gaps.max() {
                self.draft.leave_gap(module, cause, span);
            }
        }
        for &span in &self.links.imports_into_user {
            let (project, cause) = (&self.draft.project, GapCause::RunTimeLoad);
            let own = &project.scope(project.source(span.source).module).users;
            // A module that nothing is seen to load may be loaded there too.
            let is_for_modules = |user: &ModuleId| {
                project.is_user(*user)
                    && !project.sources.iter().any(|it| it.module == *user && !it.is_module)
            };
            let all = (0..project.modules.len()).map(ModuleId::new);
            for user in Vec::from_iter(all.filter(|it| own.contains(it) || is_for_modules(it))) {
                self.draft.leave_gap(user, cause, span);
                self.draft.interface_mut(user).hides_exports.get_or_insert(Gap { span, cause });
            }
        }
    }

    /// `assertz(succ(mon, tue))` makes a predicate of the program's own.
    fn replaces_builtin(&self, key: Key) -> bool {
        let (dialect, name) = (self.draft.project.dialect, key.name.as_str());
        let builtin = system_predicate(dialect, name, key.arity);
        builtin.is_some_and(|it| it.module == "system" && it.meta.is_empty())
            && builtin_description("system", name, key.arity, dialect).is_some()
            && !is_protected(dialect, name, key.arity)
    }

    fn is_created_by_assert(&self, module: ModuleId, key: Key) -> bool {
        let takes_clauses = |target: &Target| match target {
            Target::Defined(id) => self.draft.project.predicates[*id].is_dynamic,
            Target::System { module, .. } => {
                matches!(*module, "system" | "user") && !self.replaces_builtin(key)
            }
            Target::Undefined => false,
        };
        self.draft.project.bound(module, key).is_none()
            && !matches!(&self.draft.project.candidates(module, key)[..], [only] if takes_clauses(only))
    }
}
