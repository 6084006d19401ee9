//! The dynamic predicates that come to exist by being asserted, without a declaration.

use super::loader::Loader;
use super::resolve::is_system_module;
use super::terms::{Key, build, unqualified};
use super::{ModuleId, Target};
use crate::syntax::{Atom, Term};
use crate::system::Library;

impl Loader<'_> {
    /// Remembers the head of an asserted clause, and looks at its body.
    pub(super) fn note_assert(&mut self, clause: &Term, from: ModuleId) {
        let (qualifier, plain) = unqualified(clause);
        let head = match plain.parts() {
            Some((":-", [head, body])) => {
                let module = qualifier.and_then(|name| self.project.module_named(from, name));
                self.examine_later(module.unwrap_or(from), body);
                head
            }
            _ => plain,
        };
        let qualify =
            |name| build(":", [Term::apply(name, [], head.span), head.clone()], head.span);
        self.linker.asserted.push((from, qualifier.map_or_else(|| head.clone(), qualify)));
    }

    /// Makes the dynamic predicates that no declaration names.
    pub(super) fn define_asserted(&mut self) {
        for (from, head) in std::mem::take(&mut self.linker.asserted) {
            let (qualifier, head) = unqualified(&head);
            let dialect = self.project.dialect;
            let is_systems = |name: Atom| {
                is_system_module(name.as_str())
                    || Library::of_module(dialect, name.as_str()).is_some()
            };
            if qualifier.is_some_and(|name| {
                is_systems(name) && self.project.module_named(from, name).is_none()
            }) {
                continue;
            }
            let module = self.module_for(qualifier, from);
            match Key::of_head(head).filter(|key| key.parts() != (":", 2)) {
                Some(key) if self.is_created_by_assert(module, key) => {
                    let id = self.define(module, key, head.span);
                    self.project.predicates[id].is_dynamic = true;
                }
                Some(_) => {}
                None => self.project.modules[module].is_incomplete = true,
            }
        }
    }

    fn is_created_by_assert(&self, module: ModuleId, key: Key) -> bool {
        let takes_clauses = |target: &Target| match target {
            Target::Defined(id) => self.project.predicates[*id].is_dynamic,
            Target::System { module, .. } => matches!(*module, "system" | "user"),
            Target::Undefined => false,
        };
        self.project.bound(module, key).is_none()
            && !matches!(&self.project.candidates(module, key)[..], [only] if takes_clauses(only))
    }
}
