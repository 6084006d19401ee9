//! Numbers for the operations that heads and goals perform on patterns.
//!
//! Each works on its own few variables, numbered from 0, so most of a program's goals do the same
//! as many others: all the more in a domain that does not look at functors. Goals that do the same
//! get one number, and so share their memoised results.

use rustc_hash::FxHashMap;

use crate::id::id;
use crate::program::{Action, Clause, ClauseId, Expr, Frame, Goal, Point, Program, Usage};
use crate::syntax::Constant;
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

pub struct Operations {
    /// The numbers so far: two for each point, then one for each clause.
    ids: Vec<Option<OperationId>>,
    known: FxHashMap<Box<[u32]>, OperationId>,
    key: Key,
}

/// An exact, self-delimiting spelling of an operation.
struct Key {
    words: Vec<u32>,
    has_functors: bool,
    constants: FxHashMap<Constant, u32>,
    kinds: FxHashMap<Kind, u32>,
}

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
    pub fn new(program: &Program, has_functors: bool) -> Operations {
        let key = Key {
            words: Vec::new(),
            has_functors,
            constants: FxHashMap::default(),
            kinds: FxHashMap::default(),
        };
        Operations {
            ids: vec![None; 2 * program.goals.len() + program.clauses.len()],
            known: FxHashMap::default(),
            key,
        }
    }

    #[inline]
    pub fn id(&mut self, program: &Program, operation: Operation) -> OperationId {
        let slot = match operation {
            Operation::Perform(point) => 2 * point.index(),
            Operation::Observe(point) => 2 * point.index() + 1,
            Operation::Enter(clause) => 2 * program.goals.len() + clause.index(),
        };
        self.ids[slot].unwrap_or_else(|| {
            let id = self.intern(program, operation);
            self.ids[slot] = Some(id);
            id
        })
    }

    fn intern(&mut self, program: &Program, operation: Operation) -> OperationId {
        self.key.words.clear();
        match operation {
            Operation::Enter(clause) => self.key.entry(&program.clauses[clause]),
            Operation::Perform(point) => self.key.goal(&program.goals[point]),
            Operation::Observe(point) => {
                self.key.terms(Tag::Observe, program.goals[point].action.passed())
            }
        }
        self.known.get(&self.key.words[..]).copied().unwrap_or_else(|| {
            let id = OperationId::new(self.known.len());
            self.known.insert(self.key.words[..].into(), id);
            id
        })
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
                let address = std::ptr::from_ref(*builtin).addr() as u64;
                self.words.extend([address as u32, (address >> 32) as u32]);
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
                let count = self.kinds.len() as u32;
                self.words.push(*self.kinds.entry(opaque.kind.clone()).or_insert(count));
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
        let count = self.constants.len() as u32;
        self.words.push(*self.constants.entry(name).or_insert(count));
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

    fn tag(&mut self, tag: Tag) {
        self.words.push(u32::MAX - tag as u32);
    }
}
