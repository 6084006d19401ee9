//! The worklist that normalises whatever the entries reach, a wave at a time.
//!
//! Each procedure of a wave is normalised on its own, in parallel, into a [`Unit`] that names its
//! callees by request. Units are then merged in order, which numbers the procedures and applies
//! the budgets, so that the result does not depend on the number of threads.

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::entry::{self, Entry, EntryError};
use super::lower::Lowered;
use super::normalize::{self, Definition, Setting, Version};
use super::{
    Action, ClauseId, Construct, Expr, Origin, Procedure, ProcedureId, Program, synthetic,
};
use crate::load::{Assumption, PredicateId, Project};
use crate::syntax::{Atom, Span};

/// How many versions of one predicate are made for shapes of data.
const SHAPE_VERSIONS: usize = 64;
/// How many bytes of clauses, over all those versions, may be matched against a shape.
const SHAPE_TEXT: usize = 400_000;
/// How many versions of one predicate are made for closures that other such versions pass on,
/// beyond one for each closure that the text spells out.
const PASSED_CLOSURES: usize = 256;

/// What to normalise, and how.
#[derive(Clone, Debug, Default)]
pub struct CompileOptions {
    /// The entries that the user gave, as text.
    pub entries: Vec<String>,
    /// Entries that take the place of the default one of an exported predicate.
    pub documented: Vec<Entry>,
    /// Further calls to analyse, which no run is said to make.
    pub probes: Vec<Entry>,
    pub roots: Roots,
    /// Keep every named variable, and put an [`Action::Mark`] before each goal.
    pub marks: bool,
    /// The goals of a conjunction may run in any order.
    pub any_order: bool,
    /// Leave goals as they are written, but for closures.
    pub is_literal: bool,
}

/// Which predicates are normalised.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Roots {
    /// Those that the entries can reach.
    #[default]
    Entries,
    /// All, reached or not. The directives are kept, for what they assert; the entries are not.
    All,
}

/// A procedure that some goal needs.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Request {
    Query,
    Clauses(Definition, Option<Box<Version>>),
    Store(PredicateId),
    /// Calls each predicate of this name with any arguments.
    Named(Atom),
    /// Calls each predicate whose name occurs as data.
    AnyCall,
    /// Asserts anything into each private dynamic predicate.
    AnyAssert,
}

/// What a [`ProcedureId`] stands for within a unit.
pub(super) enum Callee {
    Helper { construct: Construct, arity: usize, clauses: Vec<Lowered> },
    Requested(Request),
}

/// One normalised procedure, with its helpers.
#[derive(Default)]
pub(super) struct Unit {
    pub clauses: Vec<Lowered>,
    callees: Vec<Callee>,
    /// The names that occur as data, and so may reach a goal that cannot be followed.
    pub data: Vec<Atom>,
    /// It reads clauses that could be any predicate's, so that every name is data.
    pub reads_any_clause: bool,
    pub assumptions: Vec<Assumption>,
    pub parallel: Option<Span>,
    pub delays: bool,
}

impl Unit {
    pub fn refer(&mut self, callee: Callee) -> ProcedureId {
        self.callees.push(callee);
        ProcedureId::new(self.callees.len() - 1)
    }

    pub fn request(&mut self, request: Request) -> ProcedureId {
        self.refer(Callee::Requested(request))
    }
}

/// Brings a project into normal form.
pub fn compile(project: &Project, options: &CompileOptions) -> Result<Program, EntryError> {
    let (entries, entry_rules) = entry::choose(project, options)?;
    let setting = Setting::new(project, options, entries.clone());
    let mut compiler = Compiler {
        setting: &setting,
        program: Program { entries, entry_rules, ..Program::default() },
        known: FxHashMap::default(),
        wave: Vec::new(),
        data: FxHashSet::default(),
        reads_any_clause: false,
        versions: FxHashMap::default(),
        written_closures: 0,
    };
    compiler.procedure(Request::Query);
    if options.roots == Roots::All {
        for predicate in project.predicate_ids() {
            compiler.procedure(Request::Clauses(Definition::Predicate(predicate), None));
        }
    }
    compiler.run();
    let mut program = compiler.program;
    program.assumptions.extend(project.assumptions.iter().cloned());
    program.assumptions.retain(|assumption| project.has_text(assumption.span));
    program.assumptions.sort_unstable();
    program.assumptions.dedup();
    program.recursive_positions = setting.into_recursive_positions();
    Ok(program)
}

struct Compiler<'a> {
    setting: &'a Setting<'a>,
    program: Program,
    known: FxHashMap<Request, ProcedureId>,
    wave: Vec<(ProcedureId, Request)>,
    data: FxHashSet<Atom>,
    reads_any_clause: bool,
    /// The versions of a definition that count against a budget: with closures, and without.
    versions: FxHashMap<(Definition, bool), usize>,
    written_closures: usize,
}

impl Compiler<'_> {
    fn run(&mut self) {
        // The names that are data grow as code is reached, so `AnyCall` is built last.
        let mut callable = FxHashSet::default();
        while !self.wave.is_empty() {
            while !self.wave.is_empty() {
                let wave = std::mem::take(&mut self.wave);
                let setting = self.setting;
                let requests = wave.par_iter().with_min_len(32);
                let units: Vec<Unit> =
                    requests.map(|(_, request)| unit(setting, request)).collect();
                wave.iter().zip(units).for_each(|((id, _), unit)| self.merge(*id, unit));
            }
            if self.known.contains_key(&Request::AnyCall) {
                for request in self.unknown_callees() {
                    callable.insert(self.procedure(request));
                }
            }
        }
        if let Some(&any_call) = self.known.get(&Request::AnyCall) {
            let delaying = ["freeze", "when", "dif", "put_attr"].map(Atom::new);
            self.program.delays |= delaying.iter().any(|name| self.data.contains(name));
            let arity = |id: &ProcedureId| self.program.procedures[*id].arity;
            let mut callable: Vec<ProcedureId> = callable.into_iter().collect();
            callable.sort_unstable_by_key(|id| (arity(id), *id));
            let groups = callable.chunk_by(|a, b| arity(a) == arity(b));
            let clauses = groups
                .map(|group| synthetic::calls_with_anything(group, arity(&group[0])))
                .collect();
            self.install(any_call, clauses, |callee| (callee, None));
        }
    }

    /// What a goal that cannot be followed may do, going by the names that are data so far.
    fn unknown_callees(&self) -> Vec<Request> {
        let names =
            self.setting.names().filter(|name| self.reads_any_clause || self.data.contains(name));
        let mut names: Vec<Atom> = names.collect();
        names.sort_unstable();
        let asserts = ["assert", "asserta", "assertz"].map(Atom::new);
        let asserts = self.reads_any_clause || asserts.iter().any(|name| self.data.contains(name));
        let predicates = names.iter().flat_map(|name| self.setting.predicates_named(*name));
        let general = |id: &PredicateId| Request::Clauses(Definition::Predicate(*id), None);
        predicates.map(general).chain(asserts.then_some(Request::AnyAssert)).collect()
    }

    /// The procedure for a request, which joins the next wave if it is new.
    fn procedure(&mut self, request: Request) -> ProcedureId {
        if let Some(id) = self.known.get(&request) {
            return *id;
        }
        let project = self.setting.project;
        let (origin, arity) = match &request {
            Request::Query => (Origin::Query, 0),
            Request::Clauses(definition, version) => {
                let shape = version.as_ref().map(|version| version.shape.clone());
                let arity = version.as_ref().map_or(definition.arity(project), |v| v.parameters);
                match definition {
                    Definition::Predicate(id) => (Origin::Predicate(*id, shape), arity),
                    Definition::Model { name, .. } => (Origin::Model(*name, shape), arity),
                }
            }
            Request::Store(id) => (Origin::Store(*id), project.predicates[*id].arity),
            Request::AnyCall => (Origin::UnknownGoal, 0),
            Request::Named(_) | Request::AnyAssert => (Origin::Unfollowed, 0),
        };
        let id = self.add_procedure(origin, arity);
        self.known.insert(request.clone(), id);
        self.wave.push((id, request));
        id
    }

    fn add_procedure(&mut self, origin: Origin, arity: usize) -> ProcedureId {
        self.program.procedures.push(Procedure { origin, arity, clauses: 0..0 });
        ProcedureId::new(self.program.procedures.len() - 1)
    }

    fn merge(&mut self, owner: ProcedureId, unit: Unit) {
        self.data.extend(unit.data);
        self.reads_any_clause |= unit.reads_any_clause;
        self.program.assumptions.extend(unit.assumptions);
        self.program.parallel = self.program.parallel.or(unit.parallel);
        self.program.delays |= unit.delays;

        // A helper comes after everything that it calls.
        let mut links: Vec<(ProcedureId, Option<Box<Version>>)> = Vec::new();
        for callee in unit.callees {
            let link = match callee {
                Callee::Requested(request) => self.link(request),
                Callee::Helper { construct, arity, clauses } => {
                    let id = self.add_procedure(Origin::Helper { construct, owner }, arity);
                    self.install(id, clauses, |local| borrowed(&links[local.index()]));
                    (id, None)
                }
            };
            links.push(link);
        }
        self.install(owner, unit.clauses, |local| borrowed(&links[local.index()]));
    }

    /// The procedure for a request; or past a budget the general one, with the refused version.
    fn link(&mut self, request: Request) -> (ProcedureId, Option<Box<Version>>) {
        if let Some(id) = self.known.get(&request) {
            return (*id, None);
        }
        match request {
            Request::Clauses(definition, Some(version)) if !self.admit(definition, &version) => {
                self.data.extend(version.names());
                (self.procedure(Request::Clauses(definition, None)), Some(version))
            }
            _ => (self.procedure(request), None),
        }
    }

    fn admit(&mut self, definition: Definition, version: &Version) -> bool {
        let budget = match version.closures {
            Some(closures) if !closures.is_passed_on || version.has_locals() => {
                self.written_closures += 1;
                return true;
            }
            Some(_) => PASSED_CLOSURES + self.written_closures,
            None => {
                SHAPE_VERSIONS.min(SHAPE_TEXT / self.setting.size(definition, SHAPE_TEXT).max(1))
            }
        };
        let count = self.versions.entry((definition, version.closures.is_some())).or_default();
        *count += 1;
        *count <= budget
    }

    /// Gives a procedure its clauses, and their goals their callees.
    fn install<'v>(
        &mut self,
        id: ProcedureId,
        clauses: Vec<Lowered>,
        link: impl Fn(ProcedureId) -> (ProcedureId, Option<&'v Version>),
    ) {
        let Program { procedures, clauses: all_clauses, goals: all_goals, .. } = &mut self.program;
        let first = all_clauses.len() as u32;
        for (mut clause, goals) in clauses {
            let start = all_goals.len() as u32;
            all_goals.extend(goals.into_iter().map(|mut goal| {
                goal.clause = ClauseId::new(all_clauses.len());
                match &mut goal.action {
                    Action::Store(procedure, _) => *procedure = link(*procedure).0,
                    Action::Call { procedure, args, .. } => {
                        let refused;
                        (*procedure, refused) = link(*procedure);
                        if let Some(version) = refused {
                            *args = general_arguments(version, args);
                        }
                    }
                    _ => {}
                }
                goal
            }));
            clause.procedure = id;
            clause.points = start..all_goals.len() as u32;
            all_clauses.push(clause);
        }
        procedures[id].clauses = first..all_clauses.len() as u32;
    }
}

fn borrowed(link: &(ProcedureId, Option<Box<Version>>)) -> (ProcedureId, Option<&Version>) {
    (link.0, link.1.as_deref())
}

fn unit(setting: &Setting, request: &Request) -> Unit {
    match request {
        Request::Query => synthetic::query(setting),
        Request::Clauses(definition, version) => {
            normalize::clauses(setting, *definition, version.as_deref())
        }
        Request::Named(name) => synthetic::named(setting, *name),
        Request::AnyAssert => synthetic::any_assert(setting),
        Request::Store(_) | Request::AnyCall => Unit::default(),
    }
}

/// The arguments of the general procedure, given those of a version of it. A version with
/// variables local to a lambda is never refused.
fn general_arguments(version: &Version, args: &[Expr]) -> Box<[Expr]> {
    version
        .shape
        .arguments
        .iter()
        .map(|term| term.substitute(&|var| args[var.index()].clone()))
        .collect()
}
