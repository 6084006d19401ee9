//! Numbers for the operations that heads and goals perform on patterns.
//!
//! Each works on its own few variables, numbered from 0, so most of a program's goals do the same
//! as many others: all the more in a domain that does not look at functors. Goals that do the same
//! get one number, and so share their memoised results.

use indexmap::IndexSet;
use rayon::prelude::*;
use rustc_hash::FxBuildHasher;

use super::effect;
use crate::id::id;
use crate::program::{Action, Clause, ClauseId, Expr, Frame, Goal, Point, Program, Usage};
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

/// The number of each operation: two for each point, then one for each clause.
pub struct Operations {
    ids: Vec<OperationId>,
    points: usize,
}

/// An exact, self-delimiting spelling of an operation.
struct Key {
    words: Vec<u32>,
    has_functors: bool,
}

/// How many operations one thread numbers at a time.
const BATCH: usize = 32_768;

/// Words that no variable's number can be.
#[derive(Clone, Copy)]
enum Tag {
    Nonvar = 1,
    Opaque,
    End,
    Clash,
    Enter,
    Observe,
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

impl Operations {
    /// Each batch numbers its own distinct operations, and those numbers are then made one series.
    pub fn new(program: &Program, has_functors: bool) -> Operations {
        let points = program.goals.len();
        let mut ids = vec![OperationId::default(); 2 * points + program.clauses.len()];
        let batches = ids.par_chunks_mut(BATCH).enumerate().map(|(batch, ids)| {
            let mut key = Key { words: Vec::new(), has_functors };
            let mut known: IndexSet<Box<[u32]>, FxBuildHasher> = IndexSet::default();
            for (slot, id) in (batch * BATCH..).zip(ids) {
                key.words.clear();
                match program.goals.get(slot / 2) {
                    Some(goal) if slot % 2 == 0 => key.goal(goal),
                    Some(goal) => key.terms(Tag::Observe, goal.action.passed()),
                    None => key.entry(&program.clauses[slot - 2 * points]),
                }
                let number = known.get_index_of(&key.words[..]);
                *id = OperationId::new(
                    number.unwrap_or_else(|| known.insert_full(key.words[..].into()).0),
                );
            }
            known
        });
        let mut batches = batches.collect::<Vec<_>>().into_iter();
        let mut all = batches.next().unwrap_or_default();
        for (known, ids) in batches.zip(ids.chunks_mut(BATCH).skip(1)) {
            let numbers: Vec<usize> = known.into_iter().map(|key| all.insert_full(key).0).collect();
            ids.iter_mut().for_each(|id| *id = OperationId::new(numbers[id.index()]));
        }
        Operations { ids, points }
    }

    #[inline]
    pub fn id(&self, operation: Operation) -> OperationId {
        self.ids[match operation {
            Operation::Perform(point) => 2 * point.index(),
            Operation::Observe(point) => 2 * point.index() + 1,
            Operation::Enter(clause) => 2 * self.points + clause.index(),
        }]
    }
}

impl Key {
    fn entry(&mut self, clause: &Clause) {
        self.terms(Tag::Enter, &clause.head);
        self.frame(&clause.frame);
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
                effect::checked(builtin, args).inspect(|(_, kind)| self.kind(kind));
            }
            Action::IsVar(term) => self.terms(Tag::IsVar, std::slice::from_ref(term)),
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
                self.functor(Constant::Atom(*name), Some(args))
            }
            Expr::Opaque(opaque) => {
                self.tag(Tag::Opaque);
                self.kind(&opaque.kind);
                self.words.extend(opaque.variables.iter().map(|var| var.0));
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
        let text = format!("{kind:?}");
        self.words.extend(std::iter::once(text.len() as u32).chain(text.bytes().map(u32::from)));
    }

    fn wide(&mut self, bits: u64) {
        self.words.extend([bits as u32, (bits >> 32) as u32]);
    }

    fn tag(&mut self, tag: Tag) {
        self.words.push(u32::MAX - tag as u32);
    }
}
