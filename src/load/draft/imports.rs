//! Bringing one module's exports into another.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Doubt, Draft};
use crate::load::ModuleId;
use crate::load::project::{Binding, Parent};
use crate::load::scan::Operator;
use crate::load::terms::{Key, is_ground, members, unqualified};
use crate::syntax::{Atom, Span, Term};
use crate::system::Library;

/// One import, apart from where it comes from.
pub struct Import {
    pub into: ModuleId,
    pub selection: Selection,
    pub is_reexport: bool,
    pub is_autoload: bool,
    pub is_conditional: bool,
    pub span: Span,
}

/// Where an import comes from.
#[derive(Clone, Copy)]
pub enum Provider {
    Module(ModuleId),
    Library(Library),
}

/// An import list.
pub struct Selection {
    /// Whether everything is imported but what is listed.
    is_except: bool,
    /// The listed predicates, each with the name that `as` gives it.
    predicates: Vec<(Key, Option<Atom>)>,
    /// The names of the listed operators; `None` for a variable, which matches all.
    operators: Vec<Option<Atom>>,
    /// The listed operators that are given in full.
    declared: Vec<Operator>,
}

/// What is remembered of the imports so far.
#[derive(Default)]
pub struct Imports {
    /// The imports of whole modules, each with the number of exports taken so far. In a cycle of
    /// files, a module may export more after it has been imported.
    open: Vec<(ModuleId, Import, usize)>,
    /// How a name was imported, where that is not [`Claim::PLAIN`].
    claims: FxHashMap<(ModuleId, Key), Claim>,
    libraries: FxHashMap<Library, Rc<[(Key, Binding)]>>,
}

/// How firmly an import holds a name.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Claim {
    strength: Strength,
    is_conditional: bool,
    /// `as` makes a clause that calls the predicate, beside any others of that name.
    is_renamed: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Strength {
    /// Came with a whole module that is autoloaded. Even what `user` has comes first.
    AutoloadedWhole,
    Autoloaded,
    /// Came with the whole module.
    Implied,
    Listed,
}

impl Claim {
    const PLAIN: Claim =
        Claim { strength: Strength::Implied, is_conditional: false, is_renamed: false };
}

impl Import {
    /// What `use_module/1` does.
    pub fn whole(into: ModuleId, span: Span) -> Import {
        let selection = Selection::everything();
        Import {
            into,
            selection,
            is_reexport: false,
            is_autoload: false,
            is_conditional: false,
            span,
        }
    }

    fn claim(&self, key: Key) -> Claim {
        let strength = match (self.is_autoload, self.selection.is_except) {
            (true, true) => Strength::AutoloadedWhole,
            (true, false) => Strength::Autoloaded,
            (false, true) => Strength::Implied,
            (false, false) => Strength::Listed,
        };
        let is_renamed =
            self.selection.predicates.iter().any(|it| it.1.is_some() && renamed(it.0, it.1) == key);
        Claim { strength, is_conditional: self.is_conditional, is_renamed }
    }
}

impl Selection {
    pub fn everything() -> Selection {
        Selection {
            is_except: true,
            predicates: Vec::new(),
            operators: Vec::new(),
            declared: Vec::new(),
        }
    }

    pub fn read(term: &Term) -> Selection {
        let (is_except, list) = match term.parts() {
            Some(("except", [list])) => (true, list),
            Some(("all", [])) => return Selection::everything(),
            _ => (term.as_var().is_some(), term),
        };
        let mut selection = Selection { is_except, ..Selection::everything() };
        for item in members(list) {
            let (indicator, alias) = match item.parts() {
                Some(("as", [indicator, alias])) => (indicator, alias.as_atom()),
                Some(("op", [_, _, name])) => {
                    selection.operators.push(name.as_atom());
                    if !is_except && is_ground(item) {
                        selection.declared.extend(Operator::declared_by(item));
                    }
                    continue;
                }
                _ => (item, None),
            };
            selection.predicates.extend(Key::of_indicator(indicator).map(|key| (key, alias)));
        }
        selection
    }

    /// The names that are imported, if the list alone tells.
    pub fn listed_names(&self) -> Option<Vec<Key>> {
        (!self.is_except)
            .then(|| self.predicates.iter().map(|(key, alias)| renamed(*key, *alias)).collect())
    }

    /// The name under which an export of a whole module is imported, if it is.
    fn name_for(&self, export: Key) -> Option<Key> {
        match self.predicates.iter().find(|(key, _)| *key == export) {
            Some((_, alias)) => alias.map(|alias| renamed(export, Some(alias))),
            None => Some(export),
        }
    }

    fn admits(&self, operator: &Operator) -> bool {
        self.is_except
            != self.operators.iter().any(|name| name.is_none_or(|name| name == operator.name))
    }
}

fn renamed(key: Key, alias: Option<Atom>) -> Key {
    Key { name: alias.unwrap_or(key.name), arity: key.arity }
}

impl Draft {
    pub fn import(&mut self, provider: Provider, import: Import) {
        self.import_operators(provider, &import);
        let name = match provider {
            Provider::Module(module) => self.project.modules[module].name.as_str(),
            Provider::Library(library) => library.module,
        };
        self.project.names.loads_yall |= name == "yall";
        self.project.features.has_macros |= name == "macros";
        if matches!(provider, Provider::Library(library) if library.may_load_yall()) {
            let writer = self.project.source(import.span.source).module;
            self.project.names.yall_loaders.extend([writer, import.into]);
        }
        self.interface_mut(import.into).uses_chr |= name == "chr";
        match provider {
            _ if !import.selection.is_except => self.import_listed(provider, &import),
            Provider::Library(library) => {
                for (key, binding) in self.library_exports(library).iter() {
                    self.import_export(*key, *binding, &import);
                }
            }
            Provider::Module(module) => {
                let taken = self.import_later_exports(module, &import, 0);
                self.imports.open.push((module, import, taken));
            }
        }
    }

    /// Follows `import(Module:Name/Arity)`.
    pub fn import_one(&mut self, indicator: &Term, into: ModuleId) {
        let (qualifier, plain) = unqualified(indicator);
        let Some(key) = Key::of_indicator(plain).or_else(|| Key::of_head(plain)) else { return };
        let binding = Binding::Import(self.module_for(qualifier, into), key);
        self.bind_import(key, binding, &Import::whole(into, indicator.span));
    }

    /// Takes a name from a file that is not there.
    pub fn import_unknown(&mut self, key: Key, import: &Import) {
        self.unsettled.doubts.push(Doubt::Missing { module: import.into, key, span: import.span });
        if import.is_reexport {
            self.interface_mut(import.into).exports.insert(key);
        }
    }

    /// Passes on the exports that modules have gained since they were imported.
    pub fn complete_imports(&mut self) {
        let mut open = std::mem::take(&mut self.imports.open);
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for (module, import, taken) in &mut open {
                let before =
                    std::mem::replace(taken, self.import_later_exports(*module, import, *taken));
                has_changed |= before != *taken;
                if let Some(gap) = self.interface(*module).hides_exports {
                    self.project.modules[import.into].leave_gap(gap);
                    let passes_on = import.is_reexport || self.project.is_user(import.into);
                    let hides = &mut self.interface_mut(import.into).hides_exports;
                    if passes_on && hides.is_none() {
                        (*hides, has_changed) = (Some(gap), true);
                    }
                }
            }
        }
        self.imports.open = open;
    }

    /// Notes that a definition is about to take a name from an import.
    pub(super) fn note_overriding(&mut self, module: ModuleId, key: Key, span: Span) {
        let held = self.project.scope(module).bindings.get(&key).copied();
        self.note_rebinding(module, key, span);
        if let Some(rival) = held {
            // SWI-Prolog refuses the clauses of a predicate that an import list names.
            let claim = self.claim_on(module, key);
            let is_firm = claim.strength == Strength::Listed || claim.is_renamed;
            self.unsettled.doubts.push(Doubt::Rival {
                module,
                key,
                span,
                rival: Some(rival),
                is_firm,
            });
        }
    }

    /// Notes what a name has meant so far, as it is about to be bound.
    fn note_rebinding(&mut self, module: ModuleId, key: Key, span: Span) {
        let bound = |module| self.project.scope(module).bindings.get(&key).copied();
        let scope = self.project.scope(module);
        let earlier =
            bound(module).or_else(|| bound(scope.home).filter(|_| scope.parent == Parent::User));
        if earlier.is_some() || self.project.is_indexed(key) {
            self.timeline.rebind(module, key, span, earlier);
        }
    }

    fn import_operators(&mut self, provider: Provider, import: &Import) {
        let mut operators = match provider {
            Provider::Module(module) => self.interface(module).exported_operators.clone(),
            Provider::Library(library) => library.operators().map(Operator::new).collect(),
        };
        if import.is_autoload {
            self.interface_mut(import.into).likely_operators.extend(&operators);
        }
        operators.retain(|operator| import.selection.admits(operator));
        // It brings them only where autoloading is off.
        if import.is_autoload && import.selection.is_except {
            return self.stray_operators.extend(operators.into_iter().map(|it| (None, it)));
        }
        operators.extend(&import.selection.declared);
        if self.project.is_user(import.into) {
            let origin = Some(import.span.source);
            self.stray_operators.extend(operators.iter().map(|operator| (origin, *operator)));
        }
        let has_unknown = import.selection.is_except
            && matches!(provider, Provider::Module(it) if self.interface(it).exports_unknown_operators);
        let interface = self.interface_mut(import.into);
        interface.notation.extend(operators.iter().copied());
        interface.lacks_operators |= has_unknown;
        if import.is_reexport {
            interface.exports_unknown_operators |= has_unknown;
            interface.exported_operators.extend(operators);
        }
    }

    /// A list may name predicates that are not exported; SWI-Prolog warns, and imports them.
    fn import_listed(&mut self, provider: Provider, import: &Import) {
        for (key, alias) in &import.selection.predicates {
            let binding = match provider {
                Provider::Module(module) => Binding::Import(module, *key),
                Provider::Library(library) => {
                    Binding::Fixed(self.project.in_library(library, *key))
                }
            };
            self.bind_import(renamed(*key, *alias), binding, import);
        }
    }

    /// Imports the exports after the first `taken`, and gives how many there were.
    fn import_later_exports(&mut self, module: ModuleId, import: &Import, taken: usize) -> usize {
        let count = self.interface(module).exports.len();
        for at in taken..count {
            let key = self.interface(module).exports[at];
            self.import_export(key, Binding::Import(module, key), import);
        }
        count
    }

    fn import_export(&mut self, export: Key, binding: Binding, import: &Import) {
        if let Some(key) = import.selection.name_for(export) {
            self.bind_import(key, binding, import);
        }
    }

    fn bind_import(&mut self, key: Key, binding: Binding, import: &Import) {
        let (module, span, claim) = (import.into, import.span, import.claim(key));
        if binding == Binding::Import(module, key) {
            return;
        }
        if import.is_reexport {
            self.interface_mut(module).exports.insert(key);
        }
        let held = self.project.scope(module).bindings.get(&key).copied();
        let earlier = held.map_or(Claim::PLAIN, |_| self.claim_on(module, key));
        let mut doubt = |rival, is_firm| {
            self.unsettled.doubts.push(Doubt::Rival { module, key, span, rival, is_firm })
        };
        match held {
            Some(Binding::Local(_)) => return doubt(Some(binding), claim.is_renamed),
            // Each is one more clause, even for the same predicate.
            Some(_) if (claim.is_renamed || earlier.is_renamed) && !claim.is_conditional => {
                doubt(Some(binding), true);
                self.define_open(module, key, span).is_hook = true;
                return;
            }
            Some(held) => {
                let wins = claim.strength > earlier.strength;
                let (winner, loser) = if wins { (claim, held) } else { (earlier, binding) };
                // SWI-Prolog refuses an import that conflicts with an earlier one.
                if winner.is_conditional || wins && earlier.strength == Strength::Implied {
                    doubt(Some(loser), true);
                }
                if !wins {
                    return;
                }
            }
            None if claim.is_conditional => doubt(None, true),
            None => {}
        }
        if claim != Claim::PLAIN || held.is_some() {
            self.imports.claims.insert((module, key), claim);
        }
        if held.map_or(matches!(binding, Binding::Import(..)), |held| held != binding) {
            self.note_rebinding(module, key, span);
        }
        if claim.strength == Strength::AutoloadedWhole {
            self.unsettled.doubts.push(Doubt::Inherited { module, key, span });
        }
        self.project.bind(module, key, binding);
    }

    /// Whether a module has a name only by `autoload/1`.
    pub fn autoloads_weakly(&self, module: ModuleId, key: Key) -> bool {
        self.claim_on(module, key).strength == Strength::AutoloadedWhole
            && !self.definitions.contains_key(&(module, key))
    }

    fn claim_on(&self, module: ModuleId, key: Key) -> Claim {
        self.imports.claims.get(&(module, key)).copied().unwrap_or(Claim::PLAIN)
    }

    fn library_exports(&mut self, library: Library) -> Rc<[(Key, Binding)]> {
        let read = || {
            let exports = library.exports();
            exports.map(|it| (Key::new(it.name, it.arity), Binding::Fixed(it.into()))).collect()
        };
        Rc::clone(self.imports.libraries.entry(library).or_insert_with(read))
    }
}
