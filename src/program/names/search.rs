//! Questions about the names that can stand at some place, and the worklist that answers them.
//!
//! Unification runs both ways, so a variable may get its value at any of its occurrences. A question
//! that goes down into a callee comes out at the same call again, which keeps the callers of
//! `append/3` apart (Reps, Horwitz and Sagiv's tabulation).

use std::collections::hash_map::Entry;
use std::rc::Rc;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::goals::{may_bind, region};
use super::path::{Arity, Calling, Path, Paths, Position, Qualifier, Step, is_control};
use super::sources::{Source, Sources};
use super::{Flow, SiteId};
use crate::components::components;
use crate::id::id;
use crate::load::ModuleId;
use crate::program::regions::ByName;
use crate::program::{
    Action, ClauseId, Content, Expr, Origin, Point, ProcedureId, Program, RegionId, Var,
};
use crate::syntax::{Atom, Constant, dict_keys};
use crate::system;

id! {
    /// A [`Subject`] that has been asked about.
    QuestionId
}

/// The question of [`Subject::Pool`].
pub const POOL: QuestionId = QuestionId(0);

/// What a question is about.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Subject {
    /// What one unknown goal calls.
    Site(SiteId),
    /// The heads of the clauses that one goal reads, or their bodies.
    Text { site: SiteId, is_body: bool },
    /// What a procedure makes of one parameter. What is handed out is asked of all at once.
    Callee(ProcedureId, Option<usize>, Path),
    /// What one argument of a goal is when the goal is called.
    Passed(Point, usize, Path),
    /// What some goals pass on: in one argument, or in any.
    Sent(Source, Option<usize>, Path),
    /// What goes to the pools.
    Pool,
}

/// One answer to a question.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Name {
    /// With as many arguments as are written.
    Functor(Atom, usize, Calling),
    /// The same, in the text of a clause that is read.
    InText(Atom, usize, Calling),
    /// Any name that starts so.
    Prefix(Atom, Calling),
    Suffix(Atom, Calling),
    /// Whatever code that is not loaded passes. It qualifies a meta-argument with its own module.
    Outside {
        calling: Calling,
        is_meta: bool,
    },
    /// Any name in the pool of the region.
    Pooled(Calling),
    /// A meta-predicate of the system that may take a goal from the arguments that are added.
    TakesGoal,
    /// A control construct or a meta-call whose arguments are put in at run time.
    RebuiltControl,
}

/// A name in a pool, its arity, and the module in which it is written.
pub type Pooled = (Atom, usize, Calling, ModuleId);

#[derive(Default)]
pub struct Question {
    /// The answers that it has found itself, as indices into [`Search::names`].
    pub names: Vec<usize>,
    /// Those whose answers are its own too.
    pub parts: Vec<QuestionId>,
    /// For a callee: where it has the term from, among its parameters.
    exits: Vec<(usize, Path)>,
    waiters: Vec<Waiter>,
}

/// A question that has gone into a callee, and waits at the goal to come out again.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Waiter {
    pub question: QuestionId,
    pub point: Point,
}

/// One argument of a goal, or without a goal, of the head.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Occurrence {
    pub goal: Option<Point>,
    pub at: usize,
}

/// A question that has come to a variable of a clause.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Visit {
    question: QuestionId,
    clause: ClauseId,
    var: Var,
    path: Path,
}

/// Which occurrences of a variable a visit is to follow.
#[derive(Clone, Copy)]
enum Onward {
    AllBut(Occurrence),
    Only(Occurrence),
}

#[derive(Default)]
pub struct Search {
    pub paths: Paths,
    pub questions: IndexMap<Subject, Question, FxBuildHasher>,
    pub names: IndexSet<Name, FxBuildHasher>,
    pub sources: Sources,
    pub pools: FxHashMap<RegionId, IndexSet<Pooled, FxBuildHasher>>,
    /// The regions into whose pools code that is not loaded can put what it has been given.
    pub open_regions: IndexSet<RegionId, FxBuildHasher>,
    /// For each, the occurrence that it came by, unless that has been followed too.
    visits: FxHashMap<Visit, Option<Occurrence>>,
    pending: Vec<(Visit, Onward)>,
    /// Questions that have yet to be put to their goals.
    unstarted: Vec<QuestionId>,
    inclusions: FxHashSet<(QuestionId, QuestionId)>,
    waiting: FxHashSet<(QuestionId, Waiter)>,
    /// Sorted by variable.
    occurrences: FxHashMap<ClauseId, Rc<[(Var, Occurrence)]>>,
}

impl Search {
    pub fn new() -> Search {
        let mut search = Search::default();
        search.question(Subject::Pool);
        search
    }

    pub fn question(&mut self, subject: Subject) -> QuestionId {
        let entry = self.questions.entry(subject);
        let id = QuestionId::new(entry.index());
        if let indexmap::map::Entry::Vacant(entry) = entry {
            entry.insert(Question::default());
            self.unstarted.push(id);
        }
        id
    }

    /// All that answers `subject` answers `asker` too.
    pub fn include(&mut self, asker: QuestionId, subject: Subject) -> QuestionId {
        let id = self.question(subject);
        let is_pooling =
            matches!(subject, Subject::Sent(.., path) if self.paths.calling(path).is_pooled);
        if id != asker && !is_pooling && self.inclusions.insert((asker, id)) {
            self.questions[asker.index()].parts.push(id);
        }
        id
    }

    pub fn answer(&mut self, question: QuestionId, name: Name) {
        let (name, own) =
            (self.names.insert_full(name).0, &mut self.questions[question.index()].names);
        if let Err(at) = own.binary_search(&name) {
            own.insert(at, name);
        }
    }

    /// All the answers to each question, in order.
    pub fn answers(&self) -> Vec<Rc<[usize]>> {
        let ids = || (0..self.questions.len()).map(QuestionId::new);
        let parts = |id: QuestionId| self.questions[id.index()].parts.iter().copied();
        let edges = ids().flat_map(|id| parts(id).map(move |part| (id, part)));
        let mut answers = vec![Rc::<[usize]>::from([]); self.questions.len()];
        let mut has = vec![usize::MAX; self.names.len()];
        for (number, cycle) in components(ids(), edges).into_iter().enumerate() {
            let inherited =
                || cycle.members.iter().flat_map(|id| parts(*id)).map(|it| &answers[it.index()]);
            let largest =
                inherited().max_by_key(|it| it.len()).unwrap_or(&answers[cycle.members[0].index()]);
            let others = inherited().filter(|it| !Rc::ptr_eq(it, largest)).flat_map(|it| it.iter());
            let own = cycle.members.iter().flat_map(|id| &self.questions[id.index()].names);
            let is_new = |name: &usize| {
                std::mem::replace(&mut has[*name], number) != number
                    && largest.binary_search(name).is_err()
            };
            let mut all: Vec<usize> = others.chain(own).copied().filter(is_new).collect();
            let all = match all.is_empty() {
                true => Rc::clone(largest),
                false => {
                    all.extend_from_slice(largest);
                    all.sort();
                    all.into()
                }
            };
            cycle.members.iter().for_each(|id| answers[id.index()] = Rc::clone(&all));
        }
        answers
    }

    /// Leaves all that some goals pass on to the pool.
    pub fn ask_pool(&mut self, question: QuestionId, source: Source, path: Path) {
        let pooling = self.paths.pooling();
        self.take_from_pool(question, path);
        self.question(Subject::Sent(source.canonical(), None, pooling));
    }

    /// Any name in the pool may be at the end of a path.
    pub fn take_from_pool(&mut self, question: QuestionId, path: Path) {
        let calling = self.paths.calling(path);
        if !calling.is_pooled {
            self.answer(question, Name::Pooled(calling));
        }
    }

    /// The question and the path to go on with, if any. A path that has been given up is taken over
    /// by a field or by the pool.
    pub fn onward(
        &mut self,
        question: QuestionId,
        region: RegionId,
        path: Path,
    ) -> Option<(QuestionId, Path)> {
        let calling = self.paths.calling(path);
        if let Some((name, at)) = self.paths.field(path) {
            let pooling = self.paths.pooling();
            self.question(Subject::Sent(Source::Terms(region, name), Some(at), pooling));
            self.take_from_pool(question, path);
            return None;
        }
        if calling.is_pooled {
            // All who fill the pool are one, but for those who will come out of a callee again.
            let is_within = matches!(self.questions.keys()[question.index()], Subject::Callee(..));
            return Some((if is_within { question } else { POOL }, path));
        } else if !self.paths.starts_anywhere(path) {
            return Some((question, path));
        }
        self.answer(question, Name::Pooled(calling));
        Some((POOL, self.paths.pooling()))
    }

    fn occurrences(&mut self, program: &Program, id: ClauseId) -> Rc<[(Var, Occurrence)]> {
        let gather = || {
            let (clause, mut found) = (&program.clauses[id], Vec::new());
            for goal in [None].into_iter().chain(clause.points().map(Some)) {
                let scope = &goal.map_or(&clause.frame, |point| &program.goals[point].frame).scope;
                for (at, term) in terms(program, id, goal).enumerate() {
                    term.each_var(&mut |it| {
                        found.push((scope[it.index()], Occurrence { goal, at }))
                    });
                }
            }
            found.sort_by_key(|(var, _)| *var);
            found.into()
        };
        Rc::clone(self.occurrences.entry(id).or_insert_with(gather))
    }
}

impl Flow<'_> {
    /// Follows all that has been asked.
    pub(super) fn run(&mut self, program: &Program) {
        loop {
            if let Some((visit, onward)) = self.search.pending.pop() {
                self.follow(program, visit, onward);
            } else if let Some(id) = self.search.unstarted.pop() {
                self.start(program, id);
            } else {
                return;
            }
        }
    }

    fn start(&mut self, program: &Program, id: QuestionId) {
        match self.search.questions.keys()[id.index()] {
            Subject::Callee(procedure, Some(at), path) => {
                self.ask_heads(program, id, procedure, at, path)
            }
            Subject::Passed(point, at, path) => self.ask(program, id, (point, at), path),
            Subject::Sent(source, at, path) => {
                for point in self.search.sources.listen(source, id) {
                    self.ask_sender(program, id, (source, at, path), point);
                }
                self.ask_beyond(program, id, (source, at, path));
            }
            _ => {}
        }
    }

    fn ask_heads(
        &mut self,
        program: &Program,
        question: QuestionId,
        procedure: ProcedureId,
        at: usize,
        path: Path,
    ) {
        for clause in program.procedures[procedure].clauses() {
            let mut asker = self.asker(program, question, clause, Occurrence { goal: None, at });
            asker.ask(&program.clauses[clause].head[at], path);
        }
    }

    /// Asks which names a procedure may put into a parameter that is handed out.
    pub(super) fn hand_out(
        &mut self,
        program: &Program,
        procedure: ProcedureId,
        at: usize,
        path: Path,
    ) -> QuestionId {
        let id = self.search.question(Subject::Callee(procedure, None, path));
        if self.parameters_handed_out.insert((id, at)) {
            self.ask_heads(program, id, procedure, at, path);
        }
        id
    }

    /// Puts a question to a parameter of a callee, and waits for it to come out.
    pub(super) fn ask_callee(
        &mut self,
        program: &Program,
        Waiter { question, point }: Waiter,
        (procedure, at): (ProcedureId, usize),
        path: Path,
    ) {
        let Some((asker, path)) = self.search.onward(question, region(program, point), path) else {
            return;
        };
        let waiter = Waiter { question: asker, point };
        let callee = if self.search.paths.calling(path).is_pooled {
            self.hand_out(program, procedure, at, path)
        } else {
            self.search.include(asker, Subject::Callee(procedure, Some(at), path))
        };
        if self.search.waiting.insert((callee, waiter)) {
            self.search.questions[callee.index()].waiters.push(waiter);
            for at in 0..self.search.questions[callee.index()].exits.len() {
                self.come_out(program, waiter, self.search.questions[callee.index()].exits[at]);
            }
        }
    }

    /// Puts a question to one argument of a goal.
    pub(super) fn ask(
        &mut self,
        program: &Program,
        question: QuestionId,
        (point, at): (Point, usize),
        path: Path,
    ) {
        let clause = program.goals[point].clause;
        if let Some(term) = terms(program, clause, Some(point)).nth(at)
            && !matches!(term, Expr::Constant(constant) if !matches!(constant, Constant::Atom(_)))
            && let Some((question, path)) =
                self.search.onward(question, region(program, point), path)
        {
            let origin = Occurrence { goal: Some(point), at };
            self.asker(program, question, clause, origin).ask(term, path);
        }
    }

    /// Puts a question to one argument of the terms of a name in a clause.
    pub(super) fn ask_fields(
        &mut self,
        program: &Program,
        question: QuestionId,
        clause: ClauseId,
        field: (Atom, usize),
        path: Path,
    ) {
        for goal in [None].into_iter().chain(program.clauses[clause].points().map(Some)) {
            for (at, term) in terms(program, clause, goal).enumerate() {
                let mut asker = self.asker(program, question, clause, Occurrence { goal, at });
                asker.ask_field(term, field, path);
            }
        }
    }

    /// Puts a question to the first element of a list that a goal has.
    pub(super) fn ask_first_element(
        &mut self,
        program: &Program,
        question: QuestionId,
        (point, at): (Point, usize),
        path: Path,
    ) {
        let (clause, origin) = (program.goals[point].clause, Occurrence { goal: Some(point), at });
        let list = terms(program, clause, Some(point)).nth(at);
        match list.and_then(|list| list.elements().0.first().copied()) {
            Some(first) => self.asker(program, question, clause, origin).ask(first, path),
            None => {
                let path = self.search.paths.before(Step::Element, path);
                self.ask(program, question, (point, at), path);
            }
        }
    }

    fn follow(&mut self, program: &Program, visit: Visit, onward: Onward) {
        let all = self.search.occurrences(program, visit.clause);
        let own = &all[all.partition_point(|(var, _)| *var < visit.var)..];
        let own = &own[..own.partition_point(|(var, _)| *var == visit.var)];
        let last = match self.search.questions.keys()[visit.question.index()] {
            Subject::Site(site) => Some(self.sites[site.index()].point),
            Subject::Passed(point, ..) => Some(point),
            _ => None,
        };
        let own = &own[..own.partition_point(|(_, it)| last.is_none() || it.goal < last)];
        // A declared closure has its name when it is passed in.
        let is_given = last.is_some()
            && !self.search.paths.enters_arguments(visit.path)
            && own
                .iter()
                .any(|(_, it)| it.goal.is_none() && self.is_closure(program, visit.clause, it.at));
        for alike in own.chunk_by(|a, b| a.1 == b.1) {
            let occurrence = alike[0].1;
            if is_given && occurrence.goal.is_some() {
                continue;
            }
            let is_followed = match onward {
                Onward::AllBut(origin) => occurrence != origin || alike.len() > 1,
                Onward::Only(only) => occurrence == only,
            };
            let mut paths = SmallVec::<[Path; 2]>::new();
            if is_followed
                && let Some(term) = terms(program, visit.clause, occurrence.goal).nth(occurrence.at)
            {
                let scope = scope(program, visit.clause, occurrence.goal);
                let is_visited = |var: Var| scope[var.index()] == visit.var;
                outward(&mut self.search.paths, term, &is_visited, visit.path, &mut paths);
            }
            for path in paths {
                let region = program.regions.id(program.clauses[visit.clause].module);
                let may_bind =
                    occurrence.goal.is_none_or(|point| may_bind(program, point, occurrence.at));
                let onward = may_bind.then(|| self.search.onward(visit.question, region, path));
                let Some((question, path)) = onward.flatten() else { continue };
                match occurrence.goal {
                    Some(point) => self.arrive(program, question, (point, occurrence.at), path),
                    None => self.leave(program, question, visit.clause, occurrence.at, path),
                }
            }
        }
    }

    fn is_closure(&self, program: &Program, clause: ClauseId, at: usize) -> bool {
        let Origin::Predicate(id, None) =
            program.procedures[program.clauses[clause].procedure].origin
        else {
            return false;
        };
        self.setting.project.predicates[id]
            .meta
            .as_ref()
            .is_some_and(|meta| meta[at].extra().is_some())
    }

    /// A question has come to a parameter of its clause.
    fn leave(
        &mut self,
        program: &Program,
        id: QuestionId,
        clause: ClauseId,
        at: usize,
        path: Path,
    ) {
        let (subject, question) =
            self.search.questions.get_index_mut(id.index()).expect("it has been given that id");
        if !matches!(subject, Subject::Callee(..)) {
            let callers = Source::Calls(program.clauses[clause].procedure);
            self.search.include(id, Subject::Sent(callers, Some(at), path));
        } else if !question.exits.contains(&(at, path)) {
            question.exits.push((at, path));
            for waiter in question.waiters.clone() {
                self.come_out(program, waiter, (at, path));
            }
        }
    }

    fn come_out(&mut self, program: &Program, waiter: Waiter, (at, path): (usize, Path)) {
        self.ask(program, waiter.question, (waiter.point, at), path);
    }

    fn asker<'s>(
        &'s mut self,
        program: &'s Program,
        question: QuestionId,
        clause: ClauseId,
        origin: Occurrence,
    ) -> Asker<'s> {
        let (module, scope) = (program.clauses[clause].module, scope(program, clause, origin.goal));
        let (search, by_name) = (&mut self.search, &self.setting.survey.by_name);
        let region = program.regions.id(module);
        Asker { search, by_name, question, clause, origin, scope, module, region }
    }

    /// A name that no term spells out is an answer.
    pub(super) fn answer(&mut self, question: QuestionId, name: Name) {
        let is_pooled = match name {
            Name::Functor(.., calling) | Name::Prefix(_, calling) | Name::Suffix(_, calling) => {
                calling.is_pooled
            }
            _ => false,
        };
        if !is_pooled {
            self.search.answer(question, name);
        }
    }
}

/// Takes a question into the terms of one goal.
struct Asker<'s> {
    search: &'s mut Search,
    by_name: &'s ByName,
    question: QuestionId,
    clause: ClauseId,
    origin: Occurrence,
    scope: &'s [Var],
    module: ModuleId,
    region: RegionId,
}

impl Asker<'_> {
    fn ask(&mut self, term: &Expr, path: Path) {
        match term {
            Expr::Var(var) => self.visit(*var, path),
            Expr::Constant(Constant::Atom(name)) => self.meet(*name, 0, path),
            Expr::Constant(_) => {}
            Expr::Compound(name, args) => {
                self.meet(*name, args.len(), path);
                for (position, arg) in positions(*name, args) {
                    for below in self.search.paths.below(path, position) {
                        self.ask(arg, below);
                    }
                }
            }
            Expr::Opaque(opaque) => match &opaque.content {
                Content::Term(term) => self.ask(term, path),
                Content::Names(names) => self.ask_blindly(names, &opaque.variables, path),
            },
        }
    }

    /// Takes a question into a term of which only the names and the variables are known.
    fn ask_blindly(&mut self, names: &[Atom], variables: &[Var], path: Path) {
        let has = |name: &Atom| names.binary_search(name).is_ok();
        let lacks = |(step, _)| matches!(step, Step::Argument(name, _) if !has(&name));
        let is_among_names = !self.search.paths.steps(path).any(lacks);
        let mut calling = Calling { arity: Arity::Any, ..self.search.paths.calling(path) };
        if has(&Atom::new(":")) {
            calling.qualifier = Qualifier::Any;
        }
        let top = self.search.paths.new_path(&[], calling);
        names.iter().filter(|_| is_among_names).for_each(|name| self.meet(*name, 0, top));
        let scattered = self.search.paths.scattered(path);
        variables.iter().for_each(|var| self.visit(*var, scattered));
    }

    /// Takes a question to one argument of each part of a term that has a name.
    fn ask_field(&mut self, term: &Expr, field: (Atom, usize), path: Path) {
        match term {
            Expr::Compound(name, args) => {
                for (position, arg) in positions(*name, args) {
                    if position.name.zip(position.at) == Some(field) {
                        self.ask(arg, path);
                    }
                    self.ask_field(arg, field, path);
                }
            }
            Expr::Opaque(opaque) => match &opaque.content {
                Content::Term(term) => self.ask_field(term, field, path),
                Content::Names(names) if names.binary_search(&field.0).is_ok() => {
                    self.ask_blindly(names, &opaque.variables, path)
                }
                Content::Names(_) => {}
            },
            Expr::Var(_) | Expr::Constant(_) => {}
        }
    }

    fn visit(&mut self, var: Var, path: Path) {
        let Asker { question, clause, origin, region, .. } = *self;
        let Some((question, path)) = self.search.onward(question, region, path) else { return };
        let visit = Visit { question, clause, var: self.scope[var.index()], path };
        let onward = match self.search.visits.entry(visit) {
            Entry::Vacant(entry) => entry.insert(Some(origin)).map(Onward::AllBut),
            Entry::Occupied(entry) => {
                entry.into_mut().take_if(|it| *it != origin).map(Onward::Only)
            }
        };
        self.search.pending.extend(onward.map(|onward| (visit, onward)));
    }

    fn meet(&mut self, name: Atom, arity: usize, path: Path) {
        let Some(calling) = self.search.paths.at_top(path) else { return };
        let is_own = self.by_name.contains_key(&name);
        if calling.is_pooled {
            if is_own {
                let names = self.search.pools.entry(self.region).or_default();
                names.insert((name, arity, calling, self.module));
            }
            return;
        }
        let goals = system::goal_arguments(name);
        let notable = [
            (is_own || system::acts_unseen(name)).then_some(Name::Functor(name, arity, calling)),
            (goals.checked_shr(arity as u32).unwrap_or(0) != 0).then_some(Name::TakesGoal),
            (calling.arity == Arity::Rebuilt && (goals != 0 || is_control(name)))
                .then_some(Name::RebuiltControl),
        ];
        notable.into_iter().flatten().for_each(|name| self.search.answer(self.question, name));
    }
}

/// The paths into a term, given one into the variables that `is_visited` picks.
fn outward(
    paths: &mut Paths,
    term: &Expr,
    is_visited: &impl Fn(Var) -> bool,
    path: Path,
    found: &mut SmallVec<[Path; 2]>,
) {
    match term {
        Expr::Var(var) => found.extend(is_visited(*var).then_some(path)),
        Expr::Constant(_) => {}
        Expr::Compound(name, args) => {
            for (position, arg) in positions(*name, args) {
                let start = found.len();
                outward(paths, arg, is_visited, path, found);
                found[start..].iter_mut().for_each(|it| *it = paths.above(*it, position));
            }
        }
        Expr::Opaque(opaque) => match &opaque.content {
            Content::Term(term) => outward(paths, term, is_visited, path, found),
            Content::Names(_) if opaque.variables.iter().copied().any(is_visited) => {
                found.push(paths.scattered(path));
            }
            Content::Names(_) => {}
        },
    }
}

pub fn positions(name: Atom, args: &[Expr]) -> impl Iterator<Item = (Position, &Expr)> {
    let (mut keys, qualifier) =
        (dict_keys(name), args.first().map_or(Qualifier::Any, Qualifier::of));
    args.iter().enumerate().map(move |(at, arg)| {
        let key = keys.as_mut().filter(|_| at > 0).and_then(Iterator::next);
        let own = Position { qualifier, ..Position::of(name, at) };
        (key.map_or(own, |key| Position::of(key, 0)), arg)
    })
}

/// The arguments of a goal, or of the head. An exit has nothing that the others have not.
pub fn terms(
    program: &Program,
    clause: ClauseId,
    goal: Option<Point>,
) -> impl Iterator<Item = &Expr> {
    let (first, rest): (&[Expr], Option<&Expr>) = match goal.map(|it| &program.goals[it].action) {
        None => (&program.clauses[clause].head, None),
        Some(Action::Call { args, usage, .. }) => (args, usage.list()),
        Some(Action::Unify(left, right)) => (std::slice::from_ref(left), Some(right)),
        Some(
            Action::Builtin(_, terms)
            | Action::Unknown(_, terms)
            | Action::Copy(terms)
            | Action::Store(_, terms)
            | Action::Names(_, terms),
        ) => (terms, None),
        Some(_) => (&[], None),
    };
    first.iter().chain(rest)
}

fn scope(program: &Program, clause: ClauseId, goal: Option<Point>) -> &[Var] {
    &goal.map_or(&program.clauses[clause].frame, |point| &program.goals[point].frame).scope
}
