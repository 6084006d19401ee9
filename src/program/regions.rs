//! The parts of a project that can have an effect on each other.
//!
//! A few facts hold of much code at once: which names an unknown goal may call, whether variables
//! may carry delayed goals, along which arguments types recurse. Each is gathered over one region,
//! so that code which has nothing to do with a module cannot change its results.
//!
//! Two modules are in one region if one loads the other, calls or names its predicates, or uses the
//! same global variable, record or queue.

use std::ops::{Index, IndexMut};

use petgraph::unionfind::UnionFind;
use rustc_hash::{FxHashMap, FxHashSet};

use super::survey::RecursivePositions;
use crate::id::id;
use crate::load::{ModuleId, PredicateId, Project, Target, WrittenCall};
use crate::syntax::{Atom, Span, Term};
use crate::system;

id! {
    /// A set of modules that have to do with each other.
    RegionId
}

/// What holds of all the code of a region.
#[derive(Clone, Debug, Default)]
pub struct Region {
    /// The first place where goals may run in any order, if there is one.
    pub parallel: Option<Span>,
    /// Whether a variable can carry a delayed goal, so that `var(X)` does not make `X` free.
    pub delays: bool,
    /// Whether `library(yall)` may be loaded before a lambda is read, and so compile it.
    pub(super) compiles_lambdas: bool,
    pub recursive_positions: RecursivePositions,
    /// Stands for the region where a module is wanted.
    pub(super) first_module: ModuleId,
}

/// The regions of a project.
#[derive(Clone, Debug, Default)]
pub struct Regions {
    regions: Vec<Region>,
    /// For each module, and then for each predicate.
    ids: Vec<RegionId>,
    modules: usize,
}

/// What ties the text of a module to other code.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Tie {
    /// It calls a predicate, or names one with its module.
    Uses(PredicateId),
    /// It names a module in front of a term.
    Qualifies(ModuleId),
    /// It has `M:hook(X)`, with a module that only the run can tell.
    CallsAnywhere(Atom),
    /// It uses the global variable, record or queue of this key; `None` if that is computed.
    Shares(Option<Atom>),
    /// It has a goal that is a variable.
    CallsVariable,
    /// It has the name of a predicate of `user`, which every module can call.
    Mentions(Atom),
}

/// The predicates of each name.
pub(super) type ByName = FxHashMap<Atom, Vec<PredicateId>>;

impl Tie {
    pub fn of_call(project: &Project, call: &WrittenCall) -> Option<Tie> {
        match call.target {
            Target::Defined(id) => Some(Tie::Uses(id)),
            Target::System { module, name, .. } => {
                let builtin =
                    system::builtin(module, name.as_str(), call.key.arity, project.dialect);
                let key = call.arguments().first().and_then(Term::as_atom);
                builtin?.is_keyed.then_some(Tie::Shares(key))
            }
            Target::Undefined => None,
        }
    }

    /// Of any term in the text of a module. `in_user` has the names of the predicates of `user`.
    pub fn of_term(
        project: &Project,
        module: ModuleId,
        term: &Term,
        in_user: &FxHashSet<Atom>,
    ) -> Option<Tie> {
        let (name, args) = term.callable()?;
        let (":", [qualifier, inner]) = (name.as_str(), args) else {
            return in_user.contains(&name).then_some(Tie::Mentions(name));
        };
        let Some(qualifier) = qualifier.as_atom() else {
            return qualifier.as_var().and(inner.callable()).map(|it| Tie::CallsAnywhere(it.0));
        };
        let named = inner.callable();
        match named.map(|(name, args)| project.resolve_in(module, qualifier, name, args.len())) {
            Some(Target::Defined(id)) => Some(Tie::Uses(id)),
            _ => project.module_named(module, qualifier).map(Tie::Qualifies),
        }
    }
}

impl Regions {
    pub(super) fn new(project: &Project, ties: &[(ModuleId, Tie)], by_name: &ByName) -> Regions {
        let mut joiner = Joiner::new(project, by_name);
        joiner.follow(ties);
        let modules = project.modules.len();
        let (mut regions, mut numbers) = (Vec::new(), FxHashMap::default());
        let ids = joiner.sets.into_labeling().into_iter().enumerate().map(|(node, set)| {
            *numbers.entry(set).or_insert_with(|| {
                let first_module = ModuleId::new(node.min(modules - 1));
                regions.push(Region { first_module, ..Region::default() });
                RegionId::new(regions.len() - 1)
            })
        });
        let ids: Vec<RegionId> = ids.collect();
        for module in project.yall_loaders() {
            regions[ids[module.index()].index()].compiles_lambdas = true;
        }
        Regions { ids, regions, modules }
    }

    pub fn len(&self) -> usize {
        self.regions.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = &Region> {
        self.regions.iter()
    }

    /// The region of the goals that stand in a module.
    pub fn id(&self, module: ModuleId) -> RegionId {
        self.ids[module.index()]
    }

    /// The region of the goals that can call a predicate.
    pub fn of_predicate(&self, id: PredicateId) -> RegionId {
        self.ids[self.modules + id.index()]
    }
}

impl Index<RegionId> for Regions {
    type Output = Region;

    fn index(&self, id: RegionId) -> &Region {
        &self.regions[id.index()]
    }
}

impl IndexMut<RegionId> for Regions {
    fn index_mut(&mut self, id: RegionId) -> &mut Region {
        &mut self.regions[id.index()]
    }
}

/// Joins modules and predicates into sets.
struct Joiner<'a> {
    project: &'a Project,
    by_name: &'a ByName,
    /// Of the modules, and then of the predicates.
    sets: UnionFind<u32>,
    /// For each module, whether some file is its own. Others, such as the `user` of module files,
    /// only collect hooks, and join nothing: two modules may both add to `prolog:message//1`.
    has_text: Vec<bool>,
    is_used: Vec<bool>,
}

impl<'a> Joiner<'a> {
    fn new(project: &'a Project, by_name: &'a ByName) -> Joiner<'a> {
        let mut has_text: Vec<bool> = project.modules.iter().map(|it| it.is_declared).collect();
        for source in project.sources.iter().filter(|source| source.is_loaded) {
            has_text[source.module.index()] = true;
        }
        let sets = UnionFind::new(project.modules.len() + project.predicates.len());
        Joiner { project, by_name, sets, has_text, is_used: vec![false; project.predicates.len()] }
    }

    fn follow(&mut self, ties: &[(ModuleId, Tie)]) {
        let project = self.project;
        for module in (0..project.modules.len()).map(ModuleId::new) {
            project.loaded_by(module).for_each(|loaded| self.join_modules(module, loaded));
        }
        for id in project.predicate_ids() {
            let module = project.predicates[id].module;
            if self.has_text[module.index()] {
                self.sets.union(module.0, self.node(id));
            }
        }
        let has_any_key = ties.iter().any(|(_, tie)| *tie == Tie::Shares(None));
        let mut sharers = FxHashMap::default();
        for &(module, tie) in ties {
            match tie {
                Tie::Uses(id) => self.uses(module, id),
                Tie::Qualifies(other) => self.join_modules(module, other),
                Tie::CallsAnywhere(name) => {
                    self.named(name).iter().for_each(|id| self.uses(module, *id))
                }
                Tie::Shares(key) => {
                    let first = *sharers.entry(key.filter(|_| !has_any_key)).or_insert(module);
                    self.sets.union(first.0, module.0);
                }
                Tie::CallsVariable | Tie::Mentions(_) => {}
            }
        }
        self.follow_mentions(ties);
    }

    /// `G = helper, call(G)` reaches the `helper/0` of a script that is loaded by hand.
    fn follow_mentions(&mut self, ties: &[(ModuleId, Tie)]) {
        let callers = ties.iter().filter(|(_, tie)| *tie == Tie::CallsVariable);
        let calling: FxHashSet<u32> = callers.map(|(module, _)| self.sets.find(module.0)).collect();
        let mut used = Vec::new();
        for &(module, tie) in ties.iter().filter(|it| calling.contains(&self.sets.find(it.0.0))) {
            let Tie::Mentions(name) = tie else { continue };
            let home = |id: &PredicateId| self.project.predicates[*id].module;
            if self.named(name).iter().all(|id| home(id) != module) {
                let inherited = self.named(name).iter().filter(|id| self.project.is_user(home(id)));
                used.extend(inherited.map(|id| (module, *id)));
            }
        }
        used.into_iter().for_each(|(module, id)| self.uses(module, id));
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
