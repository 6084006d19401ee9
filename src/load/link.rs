//! What the goals of clauses add to a project: the files that they load or autoload, and the
//! predicates that they create.

use std::path::{Path, PathBuf};

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::expansion::Scoped;
use super::goals::Call;
use super::loader::Loader;
use super::requests::LoadRequest;
use super::resolve::is_system_module;
use super::terms::{Key, build, conjunction, is_ground, text_of, unqualified};
use super::{ModuleId, Project, Target};
use crate::syntax::{Atom, Constant, Node, Reader, Settings, SourceId, Term, VarId};
use crate::system::Library;

/// What linking remembers between its rounds.
#[derive(Default)]
pub struct Linker {
    /// The goals that have not been looked at yet, each with its module.
    pending: Vec<(ModuleId, Term)>,
    /// The calls of names that their own module does not bind.
    pub free_calls: Vec<Sighting>,
    /// The heads that are asserted, each with its module.
    asserted: Vec<(ModuleId, Term)>,
    /// The goals that `goal_expansion` may replace.
    pub expanded_goals: FxHashSet<Scoped>,
    /// What the `INDEX.pl` files of the `--library` folders list, once they have been read.
    indexes: Option<FxHashMap<Key, PathBuf>>,
    /// The libraries that have been looked for, by module name or by predicate.
    tried: FxHashSet<(Option<Atom>, Key)>,
}

/// A [`Call`] that is kept for later.
pub struct Sighting {
    pub module: ModuleId,
    pub elsewhere: Option<Atom>,
    pub term: Term,
    pub key: Key,
    target: Target,
}

impl Loader<'_> {
    pub(super) fn examine_later(&mut self, module: ModuleId, goal: &Term) {
        if !matches!(goal.parts(), Some(("true", []))) {
            self.linker.pending.push((module, goal.clone()));
        }
    }

    /// Looks at all new goals, then at those of the files that they load, and so on.
    pub(super) fn link(&mut self) {
        let mut undefined: Vec<Sighting> = Vec::new();
        loop {
            self.complete_imports();
            self.apply_properties();
            self.find_users();
            self.revisit_meta_calls(&mut undefined);
            let pending = std::mem::take(&mut self.linker.pending);
            if pending.is_empty() {
                break;
            }
            for sighting in sightings(&self.project, &pending) {
                self.follow_call(&sighting);
                match sighting.target {
                    Target::Undefined => undefined.push(sighting),
                    _ => self.linker.free_calls.push(sighting),
                }
            }
        }
        self.linker.free_calls.append(&mut undefined);
    }

    /// A goal that was undefined may have become a meta-predicate, whose arguments are goals too.
    fn revisit_meta_calls(&mut self, undefined: &mut Vec<Sighting>) {
        undefined.retain(|Sighting { module, term, key, elsewhere, .. }| {
            let target = self.project.resolve(*module, key.name, key.arity);
            let is_goal = elsewhere.is_none() && Key::of_head(term) == Some(*key);
            let is_meta = is_goal && !self.project.meta_arguments(target).is_empty();
            self.linker.pending.extend(is_meta.then(|| (*module, term.clone())));
            !is_meta
        });
    }

    /// Works out under which `user`s each module is loaded.
    fn find_users(&mut self) {
        let scopes = &mut self.project.names.scopes;
        scopes.iter_mut().for_each(|scope| scope.users.clear());
        for user in (0..scopes.len()).map(ModuleId::new) {
            let mut pending = Vec::from_iter((scopes[user.index()].home == user).then_some(user));
            while let Some(module) = pending.pop() {
                let scope = &mut scopes[module.index()];
                if scope.users.last() != Some(&user) && (module == user || scope.home != module) {
                    scope.users.push(user);
                    pending.extend(&scope.loads);
                }
            }
        }
        for scope in scopes.iter_mut().filter(|scope| scope.users.is_empty()) {
            scope.users.push(scope.home);
        }
    }

    fn follow_call(&mut self, call: &Sighting) {
        if !self.search.libraries.is_empty() {
            self.autoload(call);
        }
        if is_library_main(&self.project, call.key, call.target) {
            self.run_main(call);
        }
        if !matches!(call.target, Target::System { .. }) || !has_effect(call.key) {
            return;
        }
        let module = call.module;
        match call.term.parts().filter(|(_, arguments)| arguments.len() == call.key.arity) {
            Some(("assert" | "asserta" | "assertz", [clause, ..])) => {
                self.note_assert(clause, module)
            }
            Some(("retractall", [head])) => self.linker.asserted.push((module, head.clone())),
            Some((name, _)) if name.contains("foreign") => {
                self.load_foreign_code(module, call.term.span)
            }
            Some(("dynamic" | "thread_local" | "multifile", [subjects, ..]))
                if is_ground(subjects) =>
            {
                self.declare(&call.term, module);
            }
            _ => self.load_at_run_time(call),
        }
    }

    fn note_assert(&mut self, clause: &Term, from: ModuleId) {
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

    /// A library's loads at run time are for its optional parts, and are not followed.
    fn load_at_run_time(&mut self, call: &Sighting) {
        let is_users = self.project.source(call.term.span.source).is_users;
        let request = LoadRequest::of(&call.term).filter(|_| is_users && is_ground(&call.term));
        if let Some(request) = request {
            return self.load_requested(&request, call.module, true);
        }
        self.project.modules[call.module].is_incomplete = true;
        if is_users {
            let message = "what is loaded or declared here is known only at run time";
            self.assume("run-time-load", call.term.span, message);
        }
    }

    /// `main/0` of `library(main)` calls its caller's `main/1` with the command line.
    fn run_main(&mut self, call: &Sighting) {
        let span = call.term.span;
        let arguments = Term::var(VarId::default(), span);
        let read = build("current_prolog_flag", [build("argv", [], span), arguments.clone()], span);
        let goal = conjunction(vec![read], build("main", [arguments], span));
        self.run_at_load(&goal, &[None].into(), call.module);
    }

    /// Loads the source of the library that a call needs, if a `--library` folder has it.
    fn autoload(&mut self, call: &Sighting) {
        let is_bound =
            call.elsewhere.is_none() && self.project.bound(call.module, call.key).is_some();
        if is_bound || !self.linker.tried.insert((call.elsewhere, call.key)) {
            return;
        }
        let library_of = |module: &str| Library::of_module(self.project.dialect, module);
        let named = call.elsewhere.and_then(|name| library_of(name.as_str()));
        let library = named.or_else(|| match self.project.provided(call.key)? {
            Target::System { module, .. } => library_of(module),
            _ => None,
        });
        let path = match library {
            Some(library) => self.search.library_source(Path::new(library.path)),
            None if call.target == Target::Undefined => self.indexed_source(call.key),
            None => None,
        };
        let Some(source) = path.map(|path| self.source_at(path)) else { return };
        if self.scans[source.index()].declares_module
            && let Some(module) = self.load_file(source, call.module, false)
            && named.is_none()
        {
            self.project.names.autoloaded.insert(call.key, module);
        }
    }

    fn indexed_source(&mut self, key: Key) -> Option<PathBuf> {
        let folders = self.search.libraries.iter().rev();
        let read = || folders.flat_map(|folder| read_index(folder)).collect();
        let file = self.linker.indexes.get_or_insert_with(read).get(&key)?;
        self.search.library_source(file)
    }
}

/// The calls that may add to the project, or whose meaning is not settled in their own module.
fn sightings(project: &Project, goals: &[(ModuleId, Term)]) -> Vec<Sighting> {
    let in_goal = |(module, goal): &(ModuleId, Term)| {
        let mut found = Vec::new();
        project.visit_calls(*module, goal, &mut |call| {
            if is_notable(project, &call) {
                let Call { module, elsewhere, term, key, target } = call;
                found.push(Sighting { module, elsewhere, term: term.clone(), key, target });
            }
        });
        found
    };
    goals.par_iter().with_min_len(512).flat_map_iter(in_goal).collect()
}

fn is_notable(project: &Project, call: &Call) -> bool {
    match call.target {
        Target::Undefined => true,
        Target::System { .. } if has_effect(call.key) => true,
        Target::System { module: "system", .. } => project.names.in_users.contains_key(&call.key),
        _ => {
            call.elsewhere.is_some()
                || !project.scope(call.module).bindings.contains_key(&call.key)
                || is_library_main(project, call.key, call.target)
        }
    }
}

/// Whether a built-in may add predicates.
fn has_effect(key: Key) -> bool {
    matches!(
        key.parts(),
        ("assert" | "asserta" | "assertz" | "dynamic" | "use_module" | "load_files", 1 | 2)
            | ("retractall" | "thread_local" | "multifile" | "import", 1)
            | ("consult" | "reconsult" | "ensure_loaded" | "reexport", 1)
            | ("use_foreign_library" | "load_foreign_library", 1 | 2)
            | ("[|]", 2)
            | ("add_import_module", 3)
    )
}

fn is_library_main(project: &Project, key: Key, target: Target) -> bool {
    let module = match target {
        _ if key.parts() != ("main", 0) => return false,
        Target::Defined(id) => project.modules[project.predicates[id].module].name.as_str(),
        Target::System { module, .. } => module,
        Target::Undefined => return false,
    };
    module == "prolog_main"
}

/// The predicates and files that a folder's `INDEX.pl` offers to the autoloader.
fn read_index(folder: &Path) -> Vec<(Key, PathBuf)> {
    let text = std::fs::read_to_string(folder.join("INDEX.pl")).unwrap_or_default();
    let (mut reader, settings) =
        (Reader::new(&text, SourceId::default()), Settings::new(Default::default()));
    let entry = |term: &Term| {
        let ("index", [name, arity, _, file]) = term.parts()? else { return None };
        let Node::Constant(Constant::Integer(arity)) = arity.node else { return None };
        Some((Key { name: name.as_atom()?, arity: arity.try_into().ok()? }, text_of(file)?.into()))
    };
    std::iter::from_fn(|| reader.next_term(&settings))
        .filter_map(|read| entry(&read.ok()?.term))
        .collect()
}
