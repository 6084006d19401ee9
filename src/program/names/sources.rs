//! The goals that pass terms to a place from which other goals can take them.

use rustc_hash::FxHashMap;

use super::path::is_common;
use super::search::QuestionId;
use super::terms::{positions, terms};
use crate::load::Project;
use crate::program::{
    Action, Content, Expr, NameUse, Origin, Point, ProcedureId, Program, RegionId, Unknown,
};
use crate::syntax::{Atom, Constant};
use crate::system::Builtin;

/// Some goals that pass terms on.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Source {
    Calls(ProcedureId),
    /// Those that call a dynamic predicate of this name, whose asserted rules may use the terms.
    DynamicCalls(RegionId, Atom),
    /// Those that assert a clause whose head has this name.
    Asserts(RegionId, Atom),
    /// Those that assert what only the run can tell, as far as it has a head of this name.
    UnknownAsserts(RegionId, Atom),
    /// Those that use a global variable, a record or the like: of one key, or of one that is not
    /// known.
    Keyed(RegionId, Option<Atom>),
    AnyKeyed(RegionId),
    Throws(RegionId),
    /// Those that put arguments into a term whose name they do not spell out.
    Builders(RegionId),
    /// The first goal of each clause that has a term of this name.
    Terms(RegionId, Atom),
    /// Those that call code which is not loaded.
    Outward(RegionId),
}

/// The goals of each source so far, and the questions that want to hear of more.
#[derive(Default)]
pub struct Sources {
    goals: FxHashMap<Source, Vec<Point>>,
    /// Calls are the most, so they are chained: the last of each procedure, and the one before each.
    last_calls: Vec<Option<Point>>,
    earlier_calls: Vec<Option<Point>>,
    listeners: FxHashMap<Source, Vec<QuestionId>>,
    /// How many clauses have been taken in.
    clauses: usize,
}

impl Source {
    /// The sources of one list of goals are one.
    pub fn canonical(self) -> Source {
        match self {
            Source::UnknownAsserts(region, _) => Source::UnknownAsserts(region, Atom::cons()),
            other => other,
        }
    }
}

impl Sources {
    /// Takes in the goals that are new. Gives each that a question has been waiting for.
    pub fn extend(&mut self, project: &Project, program: &Program) -> Vec<(QuestionId, Point)> {
        let (start, mut news) = (self.earlier_calls.len(), Vec::new());
        self.last_calls.resize(program.procedures.len(), None);
        self.earlier_calls.resize(program.goals.len(), None);
        for point in (start..program.goals.len()).map(Point::new) {
            for source in of_goal(project, program, point).into_iter().flatten() {
                news.extend(self.add(source, point).iter().map(|question| (*question, point)));
            }
        }
        let mut names = Vec::new();
        for id in
            program.clause_ids().skip(std::mem::replace(&mut self.clauses, program.clauses.len()))
        {
            let clause = &program.clauses[id];
            let goals = [None].into_iter().chain(clause.points().map(Some));
            goals.flat_map(|goal| terms(program, id, goal)).for_each(|it| functors(it, &mut names));
            names.sort_unstable_by_key(|name: &Atom| name.address());
            names.dedup();
            let (region, point) = (program.regions.id(clause.module), clause.first_point());
            for name in names.drain(..) {
                news.extend(
                    self.add(Source::Terms(region, name), point).iter().map(|it| (*it, point)),
                );
            }
        }
        news
    }

    /// Gives the questions that wait for it.
    pub fn add(&mut self, source: Source, point: Point) -> &[QuestionId] {
        match source {
            Source::Calls(procedure) => {
                self.earlier_calls[point.index()] =
                    self.last_calls[procedure.index()].replace(point)
            }
            _ => self.goals.entry(source.canonical()).or_default().push(point),
        }
        self.listeners.get(&source.canonical()).map_or(&[], Vec::as_slice)
    }

    /// The goals of a source so far.
    pub fn listen(&mut self, source: Source, question: QuestionId) -> Vec<Point> {
        self.listeners.entry(source.canonical()).or_default().push(question);
        let Source::Calls(procedure) = source else {
            return self.goals.get(&source.canonical()).cloned().unwrap_or_default();
        };
        let earlier = |point: &Point| self.earlier_calls[point.index()];
        std::iter::successors(self.last_calls[procedure.index()], earlier).collect()
    }

    pub fn listeners(&self, source: Source) -> Vec<QuestionId> {
        self.listeners.get(&source).cloned().unwrap_or_default()
    }
}

fn of_goal(project: &Project, program: &Program, point: Point) -> [Option<Source>; 3] {
    let goal = &program.goals[point];
    let region = || program.regions.id(program.clauses[goal.clause].module);
    let only = match &goal.action {
        Action::Call { procedure, args, .. } if !args.is_empty() => {
            let dynamic = match program.procedures[*procedure].origin {
                Origin::Predicate(id, None) if project.predicates[id].is_dynamic => {
                    Some(Source::DynamicCalls(region(), project.predicates[id].name))
                }
                _ => None,
            };
            return [Some(Source::Calls(*procedure)), dynamic, None];
        }
        Action::Builtin(builtin, args) if is_keyed(builtin) => {
            let keyed = Source::Keyed(region(), key(builtin, args));
            // The system passes an attribute to the hooks of its module.
            let is_outward = builtin.hands_out || builtin.name.starts_with("put_attr");
            let outward = is_outward.then(|| Source::Outward(region()));
            return [Some(keyed), Some(Source::AnyKeyed(region())), outward];
        }
        Action::Builtin(builtin, _) if builtin.name == "throw" => Some(Source::Throws(region())),
        Action::Builtin(builtin, args) if is_builder(builtin, args, program.live(point)) => {
            Some(Source::Builders(region()))
        }
        Action::Builtin(builtin, _) if builtin.hands_out => Some(Source::Outward(region())),
        Action::Store(store, _) => {
            program.owner(*store).map(|id| Source::Asserts(region(), project.predicates[id].name))
        }
        Action::Names(NameUse::Asserted { name, .. }, _) => Some(Source::Asserts(region(), *name)),
        Action::Names(NameUse::AssertedUnknown, _) => {
            Some(Source::UnknownAsserts(region(), Atom::cons()))
        }
        Action::Unknown(
            Unknown::System { .. } | Unknown::Undefined { .. } | Unknown::OtherClauses,
            _,
        ) => Some(Source::Outward(region())),
        _ => None,
    };
    [only, None, None]
}

/// The variables from `live` on are new.
fn is_builder(builtin: &Builtin, args: &[Expr], live: usize) -> bool {
    let is_given = |term: &Expr| term.as_var().is_none_or(|var| var.index() < live);
    match (builtin.name, args) {
        ("=..", [_, list]) => {
            list.elements().0.first().copied().or(Some(list)).is_some_and(is_given)
        }
        ("compound_name_arguments" | "dict_pairs" | "dict_create", [.., list]) => is_given(list),
        ("arg", [_, _, part]) => is_given(part),
        (name, _) => {
            name.ends_with("setarg")
                || name.ends_with("set_dict")
                || name == "put_dict"
                || name == ".put"
        }
    }
}

fn functors(term: &Expr, found: &mut Vec<Atom>) {
    match term {
        Expr::Compound(name, args) => {
            for (position, arg) in positions(*name, args) {
                found.extend(position.name.filter(|name| !is_common(*name)));
                functors(arg, found);
            }
        }
        Expr::Opaque(opaque) => match &opaque.content {
            Content::Term(term) => functors(term, found),
            Content::Names(names) => found.extend_from_slice(names),
        },
        Expr::Var(_) | Expr::Constant(_) => {}
    }
}

pub fn is_keyed(builtin: &Builtin) -> bool {
    builtin.is_keyed || is_about_attributes(builtin)
}

/// Where a keyed built-in keeps its terms, if that is written.
pub fn key(builtin: &Builtin, args: &[Expr]) -> Option<Atom> {
    match args.first() {
        _ if is_about_attributes(builtin) => args.get(1).filter(|_| args.len() == 3)?.as_atom(),
        // A thread reads its own queue without naming it.
        _ if builtin.name.starts_with("thread_") => Some(Atom::new("$queues")),
        Some(Expr::Constant(Constant::Atom(key)) | Expr::Compound(key, _)) => Some(*key),
        _ => None,
    }
}

fn is_about_attributes(builtin: &Builtin) -> bool {
    matches!(builtin.name, "put_attr" | "get_attr" | "put_attrs" | "get_attrs")
}
