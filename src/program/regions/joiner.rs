//! From ties to sets of modules and predicates.

use petgraph::unionfind::UnionFind;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::ByName;
use super::ties::{Computed, Tie};
use crate::load::{ModuleId, PredicateId, Project, Target};
use crate::syntax::{Atom, Term};
use crate::threads::InBatches;

/// For each module, and then for each predicate, a number that it shares with those of its region.
pub fn sets(project: &Project, ties: &[(ModuleId, Tie)], by_name: &ByName) -> Vec<u32> {
    let mut joiner = Joiner::new(project, by_name);
    joiner.follow(ties);
    joiner.follow_mentions(ties);
    joiner.sets.into_labeling()
}

struct Joiner<'a> {
    project: &'a Project,
    by_name: &'a ByName,
    /// Of the modules, and then of the predicates.
    sets: UnionFind<u32>,
    /// For each module, whether some file is its own. Others, such as the `user` of module files,
    /// only collect hooks, and join nothing: two modules may both add to `prolog:message//1`.
    has_text: Vec<bool>,
    is_used: Vec<bool>,
    /// For each key, a module that shares it; under `None`, one whose keys are computed.
    sharers: FxHashMap<Option<Atom>, ModuleId>,
    /// For each message, the modules that have a hook for it.
    receivers: FxHashMap<Atom, Vec<ModuleId>>,
}

impl<'a> Joiner<'a> {
    fn new(project: &'a Project, by_name: &'a ByName) -> Joiner<'a> {
        let mut has_text: Vec<bool> = project.modules.iter().map(|it| it.is_declared).collect();
        for source in project.sources.iter().filter(|source| source.is_loaded) {
            has_text[source.module.index()] = true;
        }
        let sets = UnionFind::new(project.modules.len() + project.predicates.len());
        let is_used = vec![false; project.predicates.len()];
        let (sharers, receivers) = Default::default();
        Joiner { project, by_name, sets, has_text, is_used, sharers, receivers }
    }

    fn follow(&mut self, ties: &[(ModuleId, Tie)]) {
        let project = self.project;
        for module in self.modules() {
            project.loaded_by(module).for_each(|loaded| self.join_modules(module, loaded));
        }
        for id in project.predicate_ids() {
            let module = project.predicates[id].module;
            if self.has_text[module.index()] {
                self.sets.union(module.0, self.node(id));
            }
        }
        for &(module, tie) in ties {
            match tie {
                Tie::Uses(id) => self.uses(module, id),
                Tie::Qualifies(other) => self.join_modules(module, other),
                Tie::CallsAnywhere(name) => self.uses_all(module, name),
                Tie::Shares(key) => self.shares(module, Some(key)),
                Tie::Computes(Computed::Key) => self.shares(module, None),
                Tie::Receives(name) => self.receivers.entry(name).or_default().push(module),
                Tie::UsesFlag(_) | Tie::Computes(_) => {}
            }
        }
        for &(module, tie) in ties {
            if let Tie::UsesFlag(flag) = tie {
                self.join_sharers(module, flag);
            }
        }
    }

    /// What a set computes may be any name in its text. Joining adds to both, so this repeats.
    fn follow_mentions(&mut self, ties: &[(ModuleId, Tie)]) {
        let computing = ties.iter().filter_map(|&(module, tie)| match tie {
            Tie::Computes(computed) => Some((module, computed)),
            _ => None,
        });
        let computing: Vec<_> = computing.collect();
        let mut count = self.count();
        if computing.is_empty() || count <= 1 && self.has_text.iter().all(|it| *it) {
            return;
        }
        let mut modules: FxHashMap<Atom, Vec<ModuleId>> = FxHashMap::default();
        for (at, module) in self.project.modules.iter().enumerate().filter(|it| it.1.is_declared) {
            modules.entry(module.name).or_default().push(ModuleId::new(at));
        }
        let is_anywhere = computing.iter().any(|it| it.1 == Computed::GoalAnywhere);
        let predicates = self.project.predicates.iter();
        let in_reach = predicates.filter(|it| is_anywhere || self.project.is_user(it.module));
        let names = in_reach.map(|it| it.name).chain(modules.keys().copied());
        let names = names
            .chain(self.sharers.keys().flatten().chain(self.receivers.keys()).copied())
            .collect();
        let mentions = mentions(self.project, &names);
        loop {
            let set_of: Vec<u32> = self.modules().map(|it| self.sets.find(it.0)).collect();
            let by_set: FxHashSet<_> =
                computing.iter().map(|(module, it)| (set_of[module.index()], *it)).collect();
            for &(module, name) in &mentions {
                let computes = |computed| by_set.contains(&(set_of[module.index()], computed));
                if computes(Computed::Key) {
                    self.join_sharers(module, name);
                }
                if computes(Computed::Message) {
                    let receivers = self.receivers.get(&name).into_iter().flatten();
                    receivers.for_each(|other| _ = self.sets.union(module.0, other.0));
                }
                if computes(Computed::Module) {
                    let named = modules.get(&name).into_iter().flatten();
                    named.for_each(|other| self.join_modules(module, *other));
                }
                if computes(Computed::GoalAnywhere) {
                    self.uses_all(module, name);
                } else if computes(Computed::Goal) {
                    self.uses_inherited(module, name, computes(Computed::Module));
                }
            }
            if std::mem::replace(&mut count, self.count()) == count {
                return;
            }
        }
    }

    /// `G = helper, call(G)` reaches the `helper/0` of a script that is loaded by hand, unless the
    /// module has one of its own and names no other module.
    fn uses_inherited(&mut self, module: ModuleId, name: Atom, qualifies: bool) {
        for &id in self.named(name) {
            let predicate = &self.project.predicates[id];
            let is_hidden = || {
                let meant = self.project.resolve(module, name, predicate.arity);
                !qualifies && matches!(meant, Target::Defined(own) if own != id)
            };
            if self.project.is_user(predicate.module) && !is_hidden() {
                self.uses(module, id);
            }
        }
    }

    fn modules(&self) -> impl Iterator<Item = ModuleId> + use<> {
        (0..self.project.modules.len()).map(ModuleId::new)
    }

    /// How many sets have modules.
    fn count(&self) -> usize {
        self.modules().map(|it| self.sets.find(it.0)).collect::<FxHashSet<u32>>().len()
    }

    fn shares(&mut self, module: ModuleId, key: Option<Atom>) {
        self.sets.union(self.sharers.entry(key).or_insert(module).0, module.0);
    }

    fn join_sharers(&mut self, module: ModuleId, key: Atom) {
        if let Some(sharer) = self.sharers.get(&Some(key)) {
            self.sets.union(sharer.0, module.0);
        }
    }

    fn uses_all(&mut self, module: ModuleId, name: Atom) {
        self.named(name).iter().for_each(|id| self.uses(module, *id));
    }

    fn join_modules(&mut self, module: ModuleId, other: ModuleId) {
        if self.has_text[module.index()] && self.has_text[other.index()] {
            self.sets.union(module.0, other.0);
        }
    }

    fn uses(&mut self, module: ModuleId, id: PredicateId) {
        self.sets.union(module.0, self.node(id));
        if !std::mem::replace(&mut self.is_used[id.index()], true) {
            for clause in &self.project.predicates[id].clauses {
                self.sets.union(clause.module.0, self.node(id));
            }
        }
    }

    fn named(&self, name: Atom) -> &'a [PredicateId] {
        self.by_name.get(&name).map_or(&[], Vec::as_slice)
    }

    fn node(&self, id: PredicateId) -> u32 {
        (self.project.modules.len() + id.index()) as u32
    }
}

/// Which of some names occur in the text of each module.
fn mentions(project: &Project, names: &FxHashSet<Atom>) -> FxHashSet<(ModuleId, Atom)> {
    let note = |found: &mut FxHashSet<_>, module: ModuleId, term: &Term| {
        let all = term.subterms().filter_map(Term::callable).map(|(name, _)| name);
        found.extend(all.filter(|name| names.contains(name)).map(|name| (module, name)));
    };
    let predicates = project.predicates.par_iter().in_batches(256);
    let parts = predicates.fold(FxHashSet::default, |mut found, predicate| {
        for clause in &predicate.clauses {
            clause.texts().for_each(|term| note(&mut found, clause.module, term));
        }
        found
    });
    let mut found: FxHashSet<_> = parts.flatten_iter().collect();
    project.directives.iter().for_each(|it| note(&mut found, it.module, &it.term));
    found
}
