//! The variables of a clause while it is read.

use smallvec::SmallVec;

use crate::analysis::NodeId;
use crate::domain::Values;
use crate::domain::types::{Lattice, Ty, Typing};
use crate::infer::delays::Context;
use crate::infer::logic::{TermId, Terms};
use crate::program::{Expr, Var};

/// What a variable stands for.
#[derive(Clone, Copy)]
pub struct Operand {
    pub term: TermId,
    /// Variables in the term may have been bound since it was named.
    pub is_stale: bool,
}

/// The variables of one step of a clause.
pub struct Frame<'a> {
    pub node: NodeId,
    /// Its variables may carry goals by now.
    pub may_wake: bool,
    /// Of the variables that are live before the step; in the head, of the call's arguments.
    pub typing: &'a Typing,
    /// The step belongs to the head or guard of a `=>` rule.
    pub is_matching: bool,
    /// `None` for a variable that is new, or that stands for nothing known.
    pub operands: SmallVec<[Option<Operand>; 12]>,
}

impl Operand {
    pub fn fresh(term: TermId) -> Operand {
        Operand { term, is_stale: false }
    }
}

impl<'a> Frame<'a> {
    pub fn new(Context { node, may_wake }: Context, typing: &'a Typing, is_matching: bool) -> Self {
        Frame { node, may_wake, typing, is_matching, operands: SmallVec::new() }
    }

    pub fn enter(&mut self, typing: &'a Typing, width: usize) {
        self.typing = typing;
        self.operands.resize(width, None);
    }

    pub fn leave(&mut self, keep: &[Var]) {
        for (at, var) in keep.iter().enumerate() {
            self.operands[at] = self.operands[var.index()];
        }
        self.operands.truncate(keep.len());
    }

    /// Whether a variable first occurs in this step.
    pub fn is_new(&self, var: Var) -> bool {
        var.index() >= self.typing.types().len()
    }

    pub fn is_free(&self, var: Var) -> bool {
        self.is_new(var) || self.typing.is_free(var.index())
    }

    pub fn ty(&self, var: Var) -> Ty {
        self.typing.types().get(var.index()).copied().unwrap_or(Ty::ANY)
    }

    pub fn type_of(&self, term: &Expr, lattice: &mut Lattice) -> Ty {
        if let Expr::Var(var) = term {
            return self.ty(*var);
        }
        let types: SmallVec<[Ty; 12]> =
            (0..self.operands.len()).map(|var| self.ty(Var::new(var))).collect();
        lattice.evaluate(&types, term)
    }

    /// Whether two variables may have a run-time variable in common.
    pub fn may_share(&self, left: Var, right: Var) -> bool {
        match self.is_new(left) || self.is_new(right) {
            true => left == right,
            false => self.typing.may_share(left.index(), right.index()),
        }
    }

    /// Whether one of some terms is unbound, and occurs in none of the others.
    pub fn is_output(&self, terms: &[Expr], at: usize) -> bool {
        let Some(own) = terms[at].as_var().filter(|var| self.is_free(*var)) else { return false };
        let mut is_shared = false;
        for (_, term) in terms.iter().enumerate().filter(|(other, _)| *other != at) {
            term.each_var(&mut |var| is_shared |= self.may_share(own, var));
        }
        !is_shared
    }

    /// Whether a term may hold a variable that carries a goal.
    pub fn may_be_constrained(&self, term: &Expr) -> bool {
        let mut found = false;
        term.each_var(&mut |var| found |= !self.is_free(var) && !self.ty(var).is_ground());
        found
    }

    /// Whether a test on a term can say more than the types that a callee has for it.
    pub fn is_telling(&self, term: &Expr, terms: &Terms) -> bool {
        let Some(var) = term.as_var() else { return true };
        self.operands[var.index()].is_some_and(|it| {
            !terms.is_free(it.term) && (!it.is_stale || terms.ty(it.term) != Ty::ANY)
        })
    }

    /// What a variable stands for. Where the types know more of it by now than its old name says,
    /// it gets a new name.
    pub fn operand(&mut self, var: Var, terms: &mut Terms) -> Operand {
        let ty = Some(self.ty(var)).filter(|_| !self.is_free(var));
        let is_current = |old: &Operand| match ty {
            None => !old.is_stale && terms.is_free(old.term),
            Some(_) if !old.is_stale => true,
            Some(ty) => ty == terms.ty(old.term) && !terms.is_free(old.term),
        };
        let old = self.operands[var.index()].filter(is_current);
        *self.operands[var.index()].insert(old.unwrap_or_else(|| Operand::fresh(terms.local(ty))))
    }

    /// What a term stands for.
    pub fn build(&mut self, term: &Expr, terms: &mut Terms) -> Operand {
        match term {
            Expr::Var(var) => self.operand(*var, terms),
            Expr::Constant(constant) => Operand::fresh(terms.constant(*constant)),
            Expr::Compound(name, args) => {
                let args: SmallVec<[Operand; 4]> =
                    args.iter().map(|arg| self.build(arg, terms)).collect();
                let term = terms.compound(*name, args.iter().map(|arg| arg.term).collect());
                Operand { term, is_stale: args.iter().any(|arg| arg.is_stale) }
            }
            Expr::Opaque(_) => {
                let ty = self.type_of(term, terms.lattice);
                Operand { term: terms.local(Some(ty)), is_stale: !ty.is_ground() }
            }
        }
    }

    /// The variables of a term may have been bound.
    pub fn bind(&mut self, term: &Expr, terms: &Terms) {
        term.each_var(&mut |bound| {
            for at in 0..self.operands.len() {
                if self.operands[at].is_some_and(|it| !it.is_stale && !terms.is_ground(it.term))
                    && self.may_share(bound, Var::new(at))
                    && let Some(operand) = &mut self.operands[at]
                {
                    operand.is_stale = true;
                }
            }
        });
    }
}
