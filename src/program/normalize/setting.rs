//! What the normalising of all procedures has in common.

use std::sync::{Arc, OnceLock, PoisonError, RwLock};

use rustc_hash::{FxHashMap, FxHashSet};

use super::shape::Skeleton;
use crate::load::{Clause, Key, ModuleId, PredicateId, Project, Target};
use crate::program::survey::Survey;
use crate::program::{CompileOptions, Entry, RegionId, Regions, kind_of_type};
use crate::syntax::{Atom, Dialect, Reader, Settings, SourceId, Term};
use crate::system::{self, Kind};

/// A set of clauses as text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::program) enum Definition {
    Predicate(PredicateId),
    /// Clauses that describe a library predicate.
    Model {
        module: &'static str,
        name: Atom,
        arity: usize,
        /// Each module has its own copy, so that the calls of one do not bear on another's.
        caller: ModuleId,
    },
}

/// The project, and what has been worked out about it. Shared among threads.
pub(in crate::program) struct Setting<'a> {
    pub project: &'a Project,
    pub options: &'a CompileOptions,
    pub entries: Vec<Entry>,
    pub survey: Survey,
    pub(super) notes_lookups: bool,
    entered: FxHashSet<PredicateId>,
    /// For each region, the names of its predicates, in order.
    names: OnceLock<Vec<Vec<(Atom, PredicateId)>>>,
    skeletons: Vec<OnceLock<Vec<Skeleton>>>,
    models: RwLock<FxHashMap<ModelName, Arc<Model>>>,
}

/// The module, name and arity of a model.
type ModelName = (&'static str, Atom, usize);

/// The clauses of a definition, and the structure of their heads.
pub(super) enum Text<'a> {
    Predicate(&'a [Clause], &'a OnceLock<Vec<Skeleton>>),
    Model(Arc<Model>),
}

pub(super) struct Model {
    clauses: Vec<Clause>,
    skeletons: OnceLock<Vec<Skeleton>>,
}

impl Definition {
    pub fn arity(self, project: &Project) -> usize {
        match self {
            Definition::Predicate(id) => project.predicates[id].arity,
            Definition::Model { arity, .. } => arity,
        }
    }
}

impl<'a> Setting<'a> {
    pub fn new(
        project: &'a Project,
        options: &'a CompileOptions,
        entries: Vec<Entry>,
        notes_lookups: bool,
    ) -> Self {
        Setting {
            notes_lookups,
            project,
            options,
            entered: entries.iter().map(|entry| entry.predicate).collect(),
            entries,
            survey: Survey::of(project),
            names: OnceLock::new(),
            skeletons: project.predicates.iter().map(|_| OnceLock::new()).collect(),
            models: RwLock::default(),
        }
    }

    pub fn regions(&self) -> &Regions {
        &self.survey.regions
    }

    pub fn compiles_lambdas(&self, module: ModuleId) -> bool {
        self.regions()[self.regions().id(module)].compiles_lambdas
    }

    /// Whether the terms `t/5` of a module may be trees.
    pub fn has_assocs(&self, module: ModuleId) -> bool {
        self.regions()[self.regions().id(module)].recursive_positions.of(Atom::new("t"), 5) != 0
    }

    /// Whether meta-arguments are given the caller's module.
    pub fn qualifies(&self) -> bool {
        self.project.dialect.profile().qualifies
    }

    /// Whether code that is not loaded may call a predicate.
    pub fn is_entered(&self, id: PredicateId) -> bool {
        self.entered.contains(&id)
    }

    /// Whether only the loaded text can assert into a predicate.
    pub fn is_private_dynamic(&self, id: PredicateId) -> bool {
        let predicate = &self.project.predicates[id];
        predicate.is_dynamic && !predicate.is_open && !predicate.is_exported && !self.is_entered(id)
    }

    /// What `:- setting` says of the values of a setting.
    pub fn kind_of_setting(&self, module: ModuleId, name: Atom) -> Option<Kind> {
        let declared =
            self.project.settings.iter().filter(|it| (it.module, it.name) == (module, name));
        declared
            .map(|it| kind_of_type(&it.type_term))
            .reduce(|all, one| if all == one { all } else { Kind::Any })
    }

    /// What a name means in a module, or behind the qualifier of one that is not loaded.
    pub fn resolve(&self, from: ModuleId, qualifier: Option<Atom>, key: Key) -> Target {
        match qualifier {
            None => self.project.resolve(from, key.name, key.arity),
            Some(module) => self.project.resolve_in(from, module, key.name, key.arity),
        }
    }

    /// The predicates of a region, under each name that they have.
    pub fn names_in(&self, region: RegionId) -> &[(Atom, PredicateId)] {
        let gather = || {
            let mut names = vec![Vec::new(); self.regions().len()];
            for (name, ids) in &self.survey.by_name {
                ids.iter().for_each(|id| {
                    names[self.regions().of_predicate(*id).index()].push((*name, *id))
                });
            }
            names.iter_mut().for_each(|names| names.sort_unstable());
            names
        };
        &self.names.get_or_init(gather)[region.index()]
    }

    /// The predicates of a name that the goals of a module have to do with.
    pub fn predicates_named(&self, module: ModuleId, name: Atom) -> Vec<PredicateId> {
        let named = self.survey.by_name.get(&name).into_iter().flatten().copied();
        named.filter(|id| self.regions().of_predicate(*id) == self.regions().id(module)).collect()
    }

    pub(super) fn text(&self, definition: Definition) -> Text<'_> {
        let (module, name, arity) = match definition {
            Definition::Predicate(id) => {
                return Text::Predicate(
                    &self.project.predicates[id].clauses,
                    &self.skeletons[id.index()],
                );
            }
            Definition::Model { module, name, arity, .. } => (module, name, arity),
        };
        if let Some(model) =
            self.models.read().unwrap_or_else(PoisonError::into_inner).get(&(module, name, arity))
        {
            return Text::Model(model.clone());
        }
        let clauses = read_model(system::model(module, name.as_str(), arity).unwrap_or_default());
        let model = Arc::new(Model { clauses, skeletons: OnceLock::new() });
        self.models
            .write()
            .unwrap_or_else(PoisonError::into_inner)
            .insert((module, name, arity), model.clone());
        Text::Model(model)
    }
}

impl Text<'_> {
    pub fn clauses(&self) -> &[Clause] {
        match self {
            Text::Predicate(clauses, _) => clauses,
            Text::Model(model) => &model.clauses,
        }
    }

    /// For each argument, the structure that some head has there.
    pub fn skeletons(&self) -> &[Skeleton] {
        let skeletons = match self {
            Text::Predicate(_, skeletons) => skeletons,
            Text::Model(model) => &model.skeletons,
        };
        skeletons.get_or_init(|| Skeleton::of_heads(self.clauses()))
    }
}

fn read_model(text: &str) -> Vec<Clause> {
    let settings = Settings::new(Dialect::Swi);
    let mut reader = Reader::new(text, SourceId::NONE);
    let terms = std::iter::from_fn(|| reader.next_term(&settings)).flatten();
    let clauses = terms.map(|read| {
        let span = read.term.span;
        let (head, body) = match read.term.parts() {
            Some((":-", [head, body])) => (head.clone(), body.clone()),
            _ => (read.term, Term::apply(Atom::new("true"), [], span)),
        };
        Clause {
            head,
            guard: None,
            body,
            module: ModuleId(0),
            variables: read.variables.into(),
            span,
        }
    });
    clauses.collect()
}
