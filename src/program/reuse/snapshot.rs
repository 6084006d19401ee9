//! All of a project that normalising reads without a lookup.

use std::path::PathBuf;
use std::sync::Arc;

use rayon::prelude::*;

use crate::load::{Clause, Features, Key, ModuleId, PredicateId, TableMode, Target};
use crate::program::normalize::Setting;
use crate::program::survey::Changeable;
use crate::syntax::{Atom, Span};
use crate::system::MetaArgument;
use crate::threads::InBatches;

/// Its lists are indexed by the project's ids.
#[derive(Default)]
pub(super) struct Snapshot {
    pub manner: Manner,
    pub sources: Vec<Source>,
    pub modules: Vec<Module>,
    pub predicates: Vec<Predicate>,
}

/// What bears on every clause.
#[derive(Default, PartialEq)]
pub(super) struct Manner {
    marks: crate::program::Marks,
    any_order: bool,
    is_literal: bool,
    finds_guards: bool,
    features: Features,
}

pub(super) struct Source {
    pub path: PathBuf,
    pub text: Arc<str>,
    pub module: ModuleId,
}

#[derive(PartialEq)]
pub(super) struct Module {
    pub name: Atom,
    is_incomplete: bool,
    compiles_lambdas: bool,
    changeable: Option<Changeable>,
    has_assocs: bool,
}

pub(super) struct Predicate {
    pub module: ModuleId,
    pub key: Key,
    pub face: Face,
    pub span: Span,
    pub clauses: Vec<Clause>,
    /// Which of its variables are changed in place is found without lookups.
    pub is_mutator: bool,
}

/// What a goal that names a predicate makes of it, its clauses aside.
#[derive(PartialEq)]
pub(super) struct Face {
    is_dynamic: bool,
    is_private_dynamic: bool,
    is_open: bool,
    is_transparent: bool,
    is_delayed: bool,
    is_rewritten: bool,
    meta: Option<Box<[MetaArgument]>>,
    tabling: Option<Box<[TableMode]>>,
    called: Vec<usize>,
    mutated: Vec<usize>,
}

impl Snapshot {
    pub fn of(setting: &Setting) -> Snapshot {
        let Setting { project, options, .. } = *setting;
        let sources = project.sources.iter().map(|source| Source {
            path: source.path.clone(),
            text: Arc::clone(&source.text),
            module: source.module,
        });
        let modules = project.modules.iter().enumerate().map(|(at, module)| Module {
            name: module.name,
            is_incomplete: module.is_incomplete(),
            compiles_lambdas: setting.compiles_lambdas(ModuleId::new(at)),
            changeable: setting.survey.changeable(ModuleId::new(at)).cloned(),
            has_assocs: setting.has_assocs(ModuleId::new(at)),
        });
        let predicates = (0..project.predicates.len()).into_par_iter().in_batches(256);
        Snapshot {
            manner: Manner {
                marks: options.marks,
                any_order: options.any_order,
                is_literal: options.is_literal,
                finds_guards: options.finds_guards,
                features: project.features.clone(),
            },
            sources: sources.collect(),
            modules: modules.collect(),
            predicates: predicates.map(|at| Predicate::of(setting, PredicateId::new(at))).collect(),
        }
    }
}

impl Predicate {
    fn of(setting: &Setting, id: PredicateId) -> Predicate {
        let (predicate, survey) = (&setting.project.predicates[id], &setting.survey);
        let arguments = || 0..predicate.arity;
        let face = Face {
            is_dynamic: predicate.is_dynamic,
            is_private_dynamic: setting.is_private_dynamic(id),
            is_open: predicate.is_open,
            is_transparent: predicate.is_transparent,
            is_delayed: predicate.is_delayed,
            is_rewritten: predicate.is_rewritten,
            meta: predicate.meta.clone(),
            tabling: predicate.tabling.clone(),
            called: arguments().filter(|at| survey.is_called(id, *at)).collect(),
            mutated: arguments()
                .filter(|at| survey.is_mutated(Target::Defined(id), predicate.arity, *at))
                .collect(),
        };
        Predicate {
            module: predicate.module,
            key: Key { name: predicate.name, arity: predicate.arity },
            face,
            span: predicate.span,
            clauses: predicate.clauses.clone(),
            is_mutator: survey.is_mutator(id),
        }
    }
}
