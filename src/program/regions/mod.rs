//! The parts of a project that can have an effect on each other.
//!
//! A few facts hold of much code at once: which names an unknown goal may call, whether variables
//! may carry delayed goals, along which arguments types recurse. Each is gathered over one region,
//! so that code which has nothing to do with a module cannot change its results.
//!
//! Two modules are in one region if one loads the other, or has some [`Tie`] to it.

mod joiner;
mod ties;

use std::ops::{Index, IndexMut};

use rustc_hash::FxHashMap;
pub(super) use ties::Tie;

use super::survey::RecursivePositions;
use crate::id::id;
use crate::load::{ModuleId, PredicateId, Project};
use crate::syntax::{Atom, Span};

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

/// The predicates of each name.
pub(super) type ByName = FxHashMap<Atom, Vec<PredicateId>>;

impl Regions {
    pub(super) fn new(project: &Project, ties: &[(ModuleId, Tie)], by_name: &ByName) -> Regions {
        let sets = joiner::sets(project, ties, by_name);
        let modules = project.modules.len();
        let (mut regions, mut numbers) = (Vec::new(), FxHashMap::default());
        let ids = sets.into_iter().enumerate().map(|(node, set)| {
            *numbers.entry(set).or_insert_with(|| {
                let first_module = ModuleId::new(node.min(modules - 1));
                regions.push(Region { first_module, ..Region::default() });
                RegionId::new(regions.len() - 1)
            })
        });
        let ids: Vec<RegionId> = ids.collect();
        regions.iter_mut().for_each(|region| region.compiles_lambdas = project.loads_yall());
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
