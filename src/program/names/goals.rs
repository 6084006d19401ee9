//! Where a question goes from an argument of a goal.

use super::Flow;
use super::path::{Path, Position, Step};
use super::search::{Name, QuestionId, Subject, Waiter};
use super::sources::Source;
use super::terms::terms;
use crate::program::{
    Action, NameUse, Origin, Point, ProcedureId, Program, RegionId, Unknown, Usage,
};
use crate::syntax::Atom;
use crate::system::{MetaArgument, Role};

/// The subject of a question about a source.
pub type Sent = (Source, Option<usize>, Path);

impl Flow<'_> {
    /// Asks where a goal may get one of its arguments from.
    pub(super) fn arrive(
        &mut self,
        program: &Program,
        question: QuestionId,
        (point, at): (Point, usize),
        path: Path,
    ) {
        let goal = &program.goals[point];
        let procedure = program.clauses[goal.clause].procedure;
        match &goal.action {
            Action::Unify(..) | Action::Names(NameUse::Same, _) => {
                self.ask(program, question, (point, 1 - at), path)
            }
            Action::Copy(terms) => self.ask(program, question, (point, at - terms.len() / 2), path),
            Action::Call { procedure, usage: Usage::Load, .. } => {
                self.ask_database(program, question, (*procedure, at), path)
            }
            Action::Call { procedure, args, .. } => {
                let (parameter, paths) = match at == args.len() {
                    true => (at - 1, self.search.paths.below(path, Position::of(Atom::cons(), 0))),
                    false => (at, smallvec::smallvec![path]),
                };
                for path in paths {
                    self.ask_callee(
                        program,
                        Waiter { question, point },
                        (*procedure, parameter),
                        path,
                    );
                }
            }
            Action::Builtin(builtin, args) => {
                self.ask_builtin(program, question, (builtin, args), (point, at), path)
            }
            Action::Unknown(Unknown::Effect(_), _) => {
                let throws = Source::Throws(region(program, point));
                self.search.include(question, Subject::Sent(throws, Some(0), path));
            }
            Action::Unknown(Unknown::OtherClauses, _) => {
                self.ask_database(program, question, (procedure, at), path);
                self.answer_from_outside(region(program, point), question, path, false);
            }
            Action::Unknown(Unknown::System { .. } | Unknown::Undefined { .. }, _) => {
                self.ask_others(program, question, (point, at), path);
                self.answer_from_outside(region(program, point), question, path, false);
            }
            Action::Names(name_use, _) => {
                self.arrive_at_use(program, question, *name_use, (point, at), path)
            }
            _ => {}
        }
    }

    fn arrive_at_use(
        &mut self,
        program: &Program,
        question: QuestionId,
        name_use: NameUse,
        (point, at): (Point, usize),
        path: Path,
    ) {
        let region = region(program, point);
        match name_use {
            NameUse::Called | NameUse::Read => {
                self.arrive_at_site(program, question, (point, at), path)
            }
            // `assertz((run(G) :- call(G)))`: those who call `run/1` give `G` its value.
            NameUse::Asserted { name, .. } => {
                let callers = Source::DynamicCalls(region, name);
                self.search.include(question, Subject::Sent(callers, Some(at), path));
            }
            NameUse::Supplied { .. } => {
                self.ask_others(program, question, (point, at), path);
                self.answer_from_outside(region, question, path, false);
            }
            NameUse::Prefixed(prefix) => {
                if let Some(calling) = self.search.paths.at_top(path) {
                    self.answer(question, Name::Prefix(prefix, calling));
                }
            }
            _ => {}
        }
    }

    /// The goal may make one argument of any parts of the others.
    pub(super) fn ask_others(
        &mut self,
        program: &Program,
        question: QuestionId,
        (point, at): (Point, usize),
        path: Path,
    ) {
        let name = match program.goals[point].action {
            Action::Unknown(Unknown::System { name, .. }, _) => name.as_str(),
            _ => "",
        };
        let paths = self.search.paths.through(name, path);
        let count = terms(program, program.goals[point].clause, Some(point)).count();
        for other in (0..count).filter(|other| *other != at) {
            paths.iter().for_each(|path| self.ask(program, question, (point, other), *path));
        }
    }

    pub(super) fn answer_from_outside(
        &mut self,
        region: RegionId,
        question: QuestionId,
        path: Path,
        is_meta: bool,
    ) {
        match self.search.paths.calling(path) {
            calling if calling.is_pooled => _ = self.search.open_regions.insert(region),
            calling => self.answer(question, Name::Outside { calling, is_meta }),
        }
    }

    /// Asks what is asserted into the predicate that a procedure belongs to.
    fn ask_database(
        &mut self,
        program: &Program,
        question: QuestionId,
        (procedure, at): (ProcedureId, usize),
        path: Path,
    ) {
        if let Some(id) = program.owner(procedure) {
            let name = self.setting.project.predicates[id].name;
            self.ask_asserts(question, (program.regions.of_predicate(id), name), Some(at), path);
        }
    }

    pub(super) fn ask_asserts(
        &mut self,
        question: QuestionId,
        (region, name): (RegionId, Atom),
        at: Option<usize>,
        path: Path,
    ) {
        self.search.include(question, Subject::Sent(Source::Asserts(region, name), at, path));
        let unknown = Source::UnknownAsserts(region, name);
        match self.search.paths.calling(path).is_pooled {
            true => self.search.ask_pool(question, unknown, path),
            false => _ = self.search.include(question, Subject::Sent(unknown, at, path)),
        }
    }

    /// Puts a question to one of the goals of its source.
    pub(super) fn ask_sender(
        &mut self,
        program: &Program,
        question: QuestionId,
        (source, at, mut path): Sent,
        point: Point,
    ) {
        if let (Source::Terms(_, name), Some(at)) = (source, at) {
            return self.ask_fields(
                program,
                question,
                program.goals[point].clause,
                (name, at),
                path,
            );
        }
        let count = terms(program, program.goals[point].clause, Some(point)).count();
        let mut arguments = at.map_or(0..count, |at| at..at + 1);
        if let Source::UnknownAsserts(region, name) = source {
            match at.filter(|_| !self.search.paths.calling(path).is_pooled) {
                Some(at) => {
                    let path = self.search.paths.before(Step::Field(name, at), path);
                    self.search.onward(question, region, path);
                    return;
                }
                None => (path, arguments) = (self.search.paths.scattered(path), 0..count),
            }
        }
        let caller = program.clauses[program.goals[point].clause].procedure;
        if matches!(program.procedures[caller].origin, Origin::Unfollowed) {
            return self.answer_from_outside(region(program, point), question, path, false);
        }
        // These keep the term itself, to which any later goal may give a name.
        if program.is_delayed(point) || matches!(source, Source::Keyed(..) | Source::AnyKeyed(_)) {
            path = self.search.paths.scattered(path);
        }
        arguments.for_each(|at| self.ask_before(program, question, (point, at), path));
    }

    /// Asks what an argument of a goal is by the time that the goal is called.
    pub(super) fn ask_before(
        &mut self,
        program: &Program,
        question: QuestionId,
        (point, at): (Point, usize),
        path: Path,
    ) {
        let calling = self.search.paths.calling(path);
        let is_open = || {
            let term = terms(program, program.goals[point].clause, Some(point)).nth(at);
            term.is_some_and(|it| !it.variables().is_empty())
        };
        if calling.is_pooled || self.search.paths.starts_anywhere(path) || !is_open() {
            return self.ask_later(question, (point, at), path);
        }
        self.search.include(question, Subject::Passed(point, at, path));
    }

    /// Leaves to the pool whatever a procedure may put into a parameter, if it has that one.
    pub(super) fn pool_parameter(&mut self, program: &Program, procedure: ProcedureId, at: usize) {
        if at < program.procedures[procedure].arity {
            let path = self.search.paths.pooling();
            self.hand_out(procedure, at, path);
        }
    }

    /// Puts a question about the calls of a predicate to those that no goal spells out.
    pub(super) fn ask_beyond(&mut self, program: &Program, question: QuestionId, sent: Sent) {
        if let (Source::Terms(region, name), Some(at), path) = sent {
            // The term may be a goal, or the head of an asserted rule, or be built without its name.
            let callees = self.setting.survey.by_name.get(&name).into_iter().flatten();
            let callees = callees.filter_map(|id| self.unknown_callers.get(id)?.first());
            let callees = callees.map(|(_, procedure)| *procedure);
            for procedure in callees.collect::<Vec<_>>() {
                self.pool_parameter(program, procedure, at);
            }
            self.search.question(Subject::Sent(Source::DynamicCalls(region, name), Some(at), path));
            self.search.open_regions.insert(region);
            return self.search.ask_pool(question, Source::Builders(region), path);
        }
        let (Source::Calls(procedure), Some(at), path) = sent else { return };
        let Origin::Predicate(id, None) = program.procedures[procedure].origin else { return };
        if self.setting.is_entered(id) || self.called_from_outside.contains(&id) {
            let meta = self.setting.project.predicates[id].meta.as_ref();
            let is_meta = meta.is_some_and(|meta| meta[at] != MetaArgument::Data);
            self.answer_from_outside(program.regions.of_predicate(id), question, path, is_meta);
        }
        if let Some(sites) = self.unknown_callers.get(&id).cloned() {
            self.search.take_from_pool(question, path);
            sites.into_iter().for_each(|(site, _)| self.pool_site(program, site));
        }
    }
}

/// Whether a goal can give a name to one of its arguments.
pub fn may_bind(program: &Program, point: Point, at: usize) -> bool {
    match &program.goals[point].action {
        Action::Builtin(builtin, _) => {
            let argument = &builtin.arguments[at];
            let is_changed =
                argument.role == Role::Output || builtin.flows.iter().any(|flow| flow.binds(at));
            is_changed && argument.kind.may_hold_names() && !builtin.never_succeeds
        }
        Action::Call { args, usage: Usage::Negation | Usage::FindAll(_), .. } => at == args.len(),
        Action::Unknown(Unknown::Effect(_), _) => program.is_catching(point),
        Action::Unknown(Unknown::Closure, _) | Action::Store(..) => false,
        Action::Copy(terms) => at >= terms.len() / 2,
        Action::Names(name_use, _) => match *name_use {
            NameUse::Asserted { is_rule, .. } => is_rule,
            NameUse::Supplied { count } => at < count,
            NameUse::Same => at == 0,
            NameUse::Called | NameUse::Read | NameUse::Prefixed(_) => true,
            _ => false,
        },
        _ => true,
    }
}

pub fn region(program: &Program, point: Point) -> RegionId {
    program.regions.id(program.clauses[program.goals[point].clause].module)
}
