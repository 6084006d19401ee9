//! Goals, and among them calls: by their summaries, or read in place.

use smallvec::SmallVec;

use super::Reader;
use super::frame::{Frame, Operand};
use crate::domain::Values;
use crate::infer::behaviour::{Behaviour, Test};
use crate::infer::delays::Context;
use crate::infer::fixpoint::Summary;
use crate::infer::logic::{Formula, Sorts};
use crate::program::{Action, Expr, Origin, Point, Unknown, Usage};
use crate::syntax::{Atom, Constant};
use crate::system::{Determinism, Kind};

/// A callee with more clauses is not read in place.
const CLAUSE_LIMIT: usize = 24;
/// How many callees may be open within each other.
const NESTING_LIMIT: usize = 8;

impl Reader<'_> {
    pub(super) fn goal(&mut self, frame: &mut Frame, point: Point) -> Behaviour {
        match &self.typings.program.goals[point].action {
            Action::Call { args, usage, .. } => self.call(frame, point, args, usage),
            Action::Unify(left, right) => self.unification(frame, left, right),
            Action::Builtin(builtin, args) => self.builtin(frame, builtin, args),
            Action::IsVar(term) => {
                self.has_sort(frame, term, Sorts::VAR).behaviour(&mut self.formulas)
            }
            Action::Unknown(Unknown::Effect(count), terms) => self.binding(frame, *count, terms),
            Action::Unknown(Unknown::Closure, terms) if self.is_truth_value(frame, terms) => {
                let truth = Expr::Constant(Constant::Atom(Atom::new("true")));
                self.unification(frame, &terms[0], &truth)
            }
            Action::Unknown(_, terms) => self.binding(frame, Determinism::Nondet, terms),
            Action::Copy(terms) => {
                let copies = terms.len() / 2..terms.len();
                let is_safe = copies.clone().all(|at| frame.is_output(terms, at));
                self.binding(frame, function(is_safe), &terms[copies])
            }
            Action::Store(..) => Behaviour::counted(Determinism::Det),
            Action::Cut => {
                frame.is_matching = false;
                Behaviour::CUT
            }
            Action::Commit
            | Action::SoftCommit
            | Action::Mark(..)
            | Action::Names(..)
            | Action::Exit(_) => Behaviour::TRUE,
        }
    }

    /// Whether an unknown goal is a flag, as in `( Verbose -> ... )`.
    fn is_truth_value(&mut self, frame: &Frame, terms: &[Expr]) -> bool {
        let ([goal], lattice) = (terms, &mut *self.formulas.terms.lattice) else { return false };
        let flags =
            ["true", "false", "fail"].map(|it| Kind::Exactly(Constant::Atom(Atom::new(it))));
        let (own, flags) =
            (frame.type_of(goal, lattice), lattice.of_kind(&Kind::Either(flags.into())));
        lattice.join(own, flags) == flags
    }

    /// A goal with so many solutions, that may bind some terms in any way.
    fn binding(&mut self, frame: &mut Frame, count: Determinism, terms: &[Expr]) -> Behaviour {
        let count = if self.wakes(frame, terms.iter()) { Determinism::Nondet } else { count };
        terms.iter().for_each(|term| frame.bind(term, &self.formulas.terms));
        Behaviour::counted(count)
    }

    fn call(&mut self, frame: &mut Frame, point: Point, args: &[Expr], usage: &Usage) -> Behaviour {
        match usage {
            Usage::Keep => {
                let callee = self.callee(frame, point, args);
                args.iter().for_each(|arg| frame.bind(arg, &self.formulas.terms));
                callee
            }
            Usage::Negation => {
                let Behaviour { answers, fails, .. } = self.callee(frame, point, args);
                Test { holds: fails, fails: answers }.behaviour(&mut self.formulas)
            }
            Usage::Effect => Behaviour::counted(Determinism::Det),
            Usage::Load => self.binding(frame, Determinism::Nondet, args),
            Usage::FindAll(list) => {
                let list = std::slice::from_ref(list);
                self.binding(frame, function(frame.is_output(list, 0)), list)
            }
            Usage::Bag { list, free, .. } => {
                let Behaviour { answers, fails, twice, .. } = self.callee(frame, point, args);
                let lattice = &mut *self.formulas.terms.lattice;
                let has_groups = args[..*free].iter().any(|arg| {
                    let ty = frame.type_of(arg, lattice);
                    !ty.is_ground()
                });
                let twice = self.formulas.and(twice, Formula::known(has_groups));
                let goal =
                    Behaviour { answers, fails, twice, passes: Formula::TRUE, ..Behaviour::NEVER };
                let goal = goal.map(|condition| self.formulas.doubt(condition));
                let bound = [&args[..*free], std::slice::from_ref(list)].concat();
                let result = self.binding(frame, function(frame.is_output(&bound, *free)), &bound);
                goal.then(result, &mut self.formulas)
            }
        }
    }

    fn callee(&mut self, frame: &mut Frame, point: Point, args: &[Expr]) -> Behaviour {
        let callees = self.typings.callees(frame.node.at(point));
        let callees: SmallVec<[Context; 1]> =
            callees.map(|node| self.delays.context(node, frame.may_wake)).collect();
        self.reading.callees.extend(&callees);
        let [callee] = callees[..] else {
            let all = callees.iter().map(|callee| self.summaries.of_callee(*callee).counts);
            return all.fold(Behaviour::default(), Behaviour::join).map(Formula::maybe);
        };
        let summary = self.summaries.of_callee(callee);
        let is_worth_reading = args.iter().any(|arg| frame.is_telling(arg, &self.formulas.terms))
            && self.is_worth_reading(callee, summary);
        let behaviour = if is_worth_reading && self.room > 0 {
            self.in_place(frame, callee, args, summary.counts)
        } else {
            self.reading.is_cramped |= is_worth_reading;
            self.summarised(frame, callee, args, summary)
        };
        self.repeatable(frame, callee, args, behaviour)
    }

    /// Ties the outcome of a pure predicate to that of its other calls with the same arguments.
    fn repeatable(
        &mut self,
        frame: &mut Frame,
        callee: Context,
        args: &[Expr],
        call: Behaviour,
    ) -> Behaviour {
        let procedure = self.typings.graph.variant(callee.node).0;
        let is_helper = matches!(self.typings.procedure(callee.node).origin, Origin::Helper { .. });
        let is_test = call.fails != Formula::FALSE && call.answers != Formula::FALSE;
        if !is_test || is_helper || !self.summaries.is_pure[procedure.index()] || callee.may_wake {
            return call;
        }
        let name = Expr::Constant(Constant::Integer(procedure.0.into()));
        let goal = Expr::Compound(Atom::cons(), args.iter().cloned().chain([name]).collect());
        let goal = frame.build(&goal, &mut self.formulas.terms);
        if goal.is_stale {
            return call;
        }
        let [holds, fails] = self.formulas.outcomes(goal.term);
        let (answers, fails) =
            (self.formulas.and(call.answers, holds), self.formulas.and(call.fails, fails));
        Behaviour { answers, fails, ..call }
    }

    /// Whether the clauses of a callee may say for which inputs it does what it may do.
    fn is_worth_reading(&self, callee: Context, Summary { counts, is_covered }: Summary) -> bool {
        (!is_covered || counts.cut_answers || counts.cut_fails)
            && self.summaries.reaches(callee.node)
            && self.typings.procedure(callee.node).clause_range().len() <= CLAUSE_LIMIT
            && self.open.len() < NESTING_LIMIT
            && !self.open.contains(&callee.node)
            && self.unseen(callee).is_none()
    }

    fn summarised(
        &mut self,
        frame: &Frame,
        callee: Context,
        args: &[Expr],
        summary: Summary,
    ) -> Behaviour {
        let mut behaviour = summary.counts.map(Formula::maybe);
        // The tests of a control construct are the clause's own.
        let is_helper = matches!(self.typings.procedure(callee.node).origin, Origin::Helper { .. });
        for fails in [&mut behaviour.fails, &mut behaviour.cut_fails] {
            if *fails == Formula::MAYBE && (summary.is_covered || !is_helper) {
                *fails = Formula::ELSEWHERE;
            }
        }
        let types = self.typings.answer(callee.node).map_or(&[][..], |answer| answer.types());
        for (arg, ty) in args.iter().zip(types) {
            behaviour.answers = self.narrowed(frame, behaviour.answers, arg, *ty);
        }
        behaviour
    }

    fn in_place(
        &mut self,
        frame: &mut Frame,
        callee: Context,
        args: &[Expr],
        counts: Behaviour<bool>,
    ) -> Behaviour {
        let args: SmallVec<[Operand; 8]> =
            args.iter().map(|arg| frame.build(arg, &mut self.formulas.terms)).collect();
        let procedure = self.typings.procedure(callee.node);
        self.room = self.room.saturating_sub(procedure.clause_range().len());
        let read = self.procedure(callee, &args);
        let formulas = &mut self.formulas;
        let mut read =
            read.zip(counts, |condition, ever| formulas.and(condition, Formula::known(ever)));
        // Whatever fails after an answer comes back here, perhaps to a clause that throws.
        if counts.twice || counts.throws_late {
            read.answers = formulas.doubt(read.answers);
            read.cut_answers = formulas.doubt(read.cut_answers);
        }
        // A model may differ from the real predicate in what it throws.
        match procedure.origin {
            Origin::Model(..) => read.map(|condition| formulas.doubt(condition)),
            _ => read,
        }
    }
}

/// A goal that unifies a result with a term, which is safe if that is unbound.
fn function(is_safe: bool) -> Determinism {
    if is_safe { Determinism::Det } else { Determinism::Semidet }
}
