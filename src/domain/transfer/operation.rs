//! Numbers for the operations that heads and goals perform on patterns.
//!
//! Each works on its own few variables, numbered from 0, so most of a program's goals do the same
//! as many others: all the more in a domain that does not look at functors. Goals that do the same
//! get one number, and so share their memoised results. The numbers outlast the program, so the
//! spelling of an operation must hold everything that its meaning looks at.

use std::hash::BuildHasher;

use rayon::prelude::*;
use rustc_hash::FxBuildHasher;

use super::results;
use crate::domain::bounds::Bounds;
use crate::domain::{Depth, Interpreter};
use crate::id::id;
use crate::program::{
    Action, Clause, ClauseId, Components, Expr, Filter, Frame, Goal, Guard, Point, Program, Region,
    Usage,
};
use crate::syntax::{Atom, Constant};
use crate::system::Kind;

id! {
    /// Stands for all operations that give the same results on the same patterns.
    OperationId
}

/// Something that is done to a state.
#[derive(Clone, Copy)]
pub enum Operation {
    /// A call meets a head.
    Enter(ClauseId),
    /// A goal takes effect, with an answer or without.
    Perform(Point),
    /// The terms that a goal passes on are described.
    Observe(Point),
}

/// The operations of one program.
pub struct Operations<'p> {
    pub program: &'p Program,
    /// The answers of a call are seen one at a time.
    pub(in crate::domain) keeps_sets: bool,
    /// False only in tests, which show that memoising changes nothing.
    pub are_memoised: bool,
    /// Two for each point, then one for each clause.
    ids: Vec<OperationId>,
    bounds: Option<Bounds>,
}

/// An exact, self-delimiting spelling of an operation.
struct Key<'a> {
    words: &'a mut Vec<u32>,
    region: &'a Region,
    has_functors: bool,
    keeps_sets: bool,
}

/// How many operations one thread numbers at a time.
const BATCH: usize = 16_384;

/// Words that no variable's number can be.
#[derive(Clone, Copy)]
enum Tag {
    Nonvar = 1,
    Opaque,
    End,
    Clash,
    Enter,
    Guard,
    Observe,
    Exit,
    Unify,
    Builtin,
    IsVar,
    Copy,
    Blur,
    Keep,
    Load,
    FindAll,
    Bag,
    Nothing,
}

impl Operation {
    pub fn clause(self, program: &Program) -> ClauseId {
        match self {
            Operation::Enter(clause) => clause,
            Operation::Perform(point) | Operation::Observe(point) => program.goals[point].clause,
        }
    }
}

impl<'p> Operations<'p> {
    pub fn new(
        program: &'p Program,
        interpreter: &Interpreter,
        keeps_sets: bool,
    ) -> Operations<'p> {
        let bounds = (interpreter.depth == Depth::Auto)
            .then(|| Bounds::of(program, &Components::of(program)));
        let operations =
            Operations { program, keeps_sets, are_memoised: true, ids: Vec::new(), bounds };
        let mut ids = vec![OperationId::default(); 2 * program.goals.len() + program.clauses.len()];
        ids.par_chunks_mut(BATCH).enumerate().for_each(|(batch, ids)| {
            let (mut words, mut known) = (Vec::new(), interpreter.operations.clone());
            for (slot, id) in (batch * BATCH..).zip(ids) {
                operations.spell(slot, interpreter.traits.has_functors, &mut words);
                let hash = FxBuildHasher.hash_one(&words);
                let number = known.intern_as(
                    hash,
                    &words[..],
                    |new, old| **new == **old,
                    |new, _| new.into(),
                );
                *id = OperationId::new(number);
            }
        });
        Operations { ids, ..operations }
    }

    #[inline]
    pub fn id(&self, operation: Operation) -> OperationId {
        self.ids[match operation {
            Operation::Perform(point) => 2 * point.index(),
            Operation::Observe(point) => 2 * point.index() + 1,
            Operation::Enter(clause) => 2 * self.program.goals.len() + clause.index(),
        }]
    }

    /// The depth at which what a goal passes on is cut, under [`Depth::Auto`].
    pub(in crate::domain) fn depth_at(&self, point: Point) -> Option<usize> {
        self.bounds.as_ref()?.at(point)
    }

    fn spell(&self, slot: usize, has_functors: bool, words: &mut Vec<u32>) {
        let (program, point) = (self.program, Point::new(slot / 2));
        let operation = match slot.checked_sub(2 * program.goals.len()) {
            Some(clause) => Operation::Enter(ClauseId::new(clause)),
            None if slot.is_multiple_of(2) => Operation::Perform(point),
            None => Operation::Observe(point),
        };
        words.clear();
        let region = program.region(operation.clause(program));
        let mut key = Key { words, region, has_functors, keeps_sets: self.keeps_sets };
        match operation {
            Operation::Enter(clause) => {
                key.entry(&program.clauses[clause], program.guards_before(clause))
            }
            Operation::Perform(point) => {
                key.words.push(program.recalls(point).into());
                key.goal(&program.goals[point])
            }
            Operation::Observe(point) => {
                let action = &program.goals[point].action;
                let is_exit = has_functors && matches!(action, Action::Exit(_));
                key.terms(if is_exit { Tag::Exit } else { Tag::Observe }, action.passed());
                key.words.extend(self.depth_at(point).map(|depth| depth as u32));
            }
        }
    }
}

impl Key<'_> {
    fn entry(&mut self, clause: &Clause, guards: &[Guard]) {
        self.terms(Tag::Enter, &clause.head);
        for guard in guards {
            self.tag(Tag::Guard);
            for test in &guard.tests {
                self.words.extend([test.at as u32, test.takes_free.into(), test.is_var.into()]);
                self.filter(&test.filter);
            }
            self.tag(Tag::End);
        }
        self.frame(&clause.frame);
    }

    fn filter(&mut self, filter: &Filter) {
        match filter {
            Filter::Nothing => self.tag(Tag::Nothing),
            Filter::Anything => self.tag(Tag::Blur),
            Filter::Class(class) => self.words.push(*class as u32),
            Filter::Constant(constant) => self.functor(*constant, None),
            Filter::Compound(name, args) => {
                self.tag(Tag::Unify);
                self.functor(Constant::Atom(*name), None);
                args.iter().for_each(|arg| self.filter(arg));
                self.tag(Tag::End);
            }
        }
    }

    fn goal(&mut self, goal: &Goal) {
        match &goal.action {
            Action::Unify(left, right) => {
                self.tag(Tag::Unify);
                let unifies = left.equate(right, &mut |left, right| {
                    [left, right].into_iter().for_each(|term| self.term(term));
                    true
                });
                self.tag(if unifies { Tag::End } else { Tag::Clash });
            }
            Action::Builtin(builtin, args) => {
                self.terms(Tag::Builtin, args);
                self.wide(std::ptr::from_ref(*builtin).addr() as u64);
                // `must_be(integer, X)` grounds `X`, and `must_be(callable, X)` does not.
                results::checked(builtin, args).inspect(|(_, kind)| self.kind(kind));
                builtin.kinds().for_each(|kind| self.positions_in(kind));
            }
            Action::IsVar(term) => {
                self.terms(Tag::IsVar, std::slice::from_ref(term));
                self.words.push(u32::from(self.region.delays));
            }
            Action::Copy(terms) => self.terms(Tag::Copy, terms),
            Action::Unknown(_, terms) => self.terms(Tag::Blur, terms),
            Action::Call { args, usage: Usage::Keep, .. } => self.terms(Tag::Keep, args),
            Action::Call { args, usage: Usage::Load, .. } => self.terms(Tag::Load, args),
            Action::Call { args, usage: Usage::FindAll(list), .. } => {
                self.terms(Tag::FindAll, args);
                self.term(list);
                // Without an answer the list is unified with `[]`, which any other term clashes with.
                self.words.push(u32::from(*list == Expr::Constant(Constant::Nil)));
            }
            Action::Call { args, usage: Usage::Bag { list, free, is_exact }, .. } => {
                self.terms(Tag::Bag, args);
                self.term(list);
                self.words.extend([*free as u32, u32::from(*is_exact)]);
            }
            _ => self.tag(Tag::Nothing),
        }
        self.words
            .push(u32::from(self.keeps_sets) << 1 | u32::from(self.region.parallel.is_some()));
        self.frame(&goal.frame);
    }

    fn frame(&mut self, frame: &Frame) {
        self.words.extend(frame.keep.iter().map(|var| var.0));
    }

    fn terms(&mut self, tag: Tag, terms: &[Expr]) {
        self.tag(tag);
        terms.iter().for_each(|term| self.term(term));
        self.tag(Tag::End);
    }

    fn term(&mut self, term: &Expr) {
        match term {
            Expr::Var(var) => self.words.push(var.0),
            Expr::Constant(constant) if self.has_functors => self.functor(*constant, None),
            Expr::Compound(name, args) if self.has_functors => {
                self.functor(Constant::Atom(*name), Some(args));
                self.wide(self.region.recursive_positions.of(*name, args.len()));
            }
            Expr::Opaque(opaque) => {
                self.tag(Tag::Opaque);
                self.kind(&opaque.kind);
                self.words.extend(opaque.variables.iter().map(|var| var.0));
                opaque.dict().filter(|_| self.has_functors).inspect(|dict| self.term(dict));
                self.tag(Tag::End);
            }
            _ => {
                self.tag(Tag::Nonvar);
                self.leaves(term);
                self.tag(Tag::End);
            }
        }
    }

    fn functor(&mut self, name: Constant, args: Option<&[Expr]>) {
        self.tag(Tag::Nonvar);
        let address = |atom: Atom| atom.address() as u64;
        let (class, bits) = match name {
            Constant::Atom(atom) => (0, address(atom)),
            Constant::String(text) => (1, address(text)),
            Constant::BigInteger(text) => (2, address(text)),
            Constant::Rational(text) => (3, address(text)),
            Constant::Integer(value) => (4, value as u64),
            Constant::Float(bits) => (5, bits),
            Constant::Nil => (6, 0),
        };
        self.words.push(class);
        self.wide(bits);
        args.inspect(|args| self.terms(Tag::Nonvar, args));
        self.tag(Tag::End);
    }

    /// The variables and opaque terms within a term.
    fn leaves(&mut self, term: &Expr) {
        match term {
            Expr::Constant(_) => {}
            Expr::Compound(_, args) => args.iter().for_each(|arg| self.leaves(arg)),
            _ => self.term(term),
        }
    }

    fn kind(&mut self, kind: &Kind) {
        self.wide(FxBuildHasher.hash_one(std::mem::discriminant(kind)));
        match kind {
            Kind::Exactly(constant) => self.functor(*constant, None),
            Kind::Term(name, _) => self.functor(Constant::Atom(*name), None),
            _ => {}
        }
        kind.parts().iter().for_each(|part| self.kind(part));
        self.positions_in(kind);
        self.tag(Tag::End);
    }

    fn positions_in(&mut self, kind: &Kind) {
        if let Kind::Term(name, args) = kind {
            self.wide(self.region.recursive_positions.of(*name, args.len()));
        }
        kind.parts().iter().for_each(|part| self.positions_in(part));
    }

    fn wide(&mut self, bits: u64) {
        self.words.extend([bits as u32, (bits >> 32) as u32]);
    }

    fn tag(&mut self, tag: Tag) {
        self.words.push(u32::MAX - tag as u32);
    }
}
