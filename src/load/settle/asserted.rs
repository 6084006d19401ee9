//! The dynamic predicates that come to exist by being asserted, without a declaration.

use super::Settler;
use crate::load::project::is_system_module;
use crate::load::terms::{Key, unqualified};
use crate::load::{ModuleId, Target};
use crate::syntax::Atom;
use crate::system::Library;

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
                    let id = self.draft.define(module, key, head.span);
                    self.draft.project.predicates[id].is_dynamic = true;
                }
                Some(_) => {}
                None => self.draft.project.modules[module].is_incomplete = true,
            }
        }
    }

    fn is_created_by_assert(&self, module: ModuleId, key: Key) -> bool {
        let takes_clauses = |target: &Target| match target {
            Target::Defined(id) => self.draft.project.predicates[*id].is_dynamic,
            Target::System { module, .. } => matches!(*module, "system" | "user"),
            Target::Undefined => false,
        };
        self.draft.project.bound(module, key).is_none()
            && !matches!(&self.draft.project.candidates(module, key)[..], [only] if takes_clauses(only))
    }
}
