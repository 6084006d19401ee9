//! Goals of the normal form.

use super::{ClauseId, Expr, ProcedureId, Var};
use crate::load::ModuleId;
use crate::syntax::{Atom, Span};
use crate::system::{Builtin, Determinism};

/// One step of a clause.
#[derive(Clone, Debug)]
pub struct Goal {
    pub clause: ClauseId,
    /// Over the variables of `frame`.
    pub action: Action,
    pub frame: Frame,
    pub span: Span,
}

/// The variables that one step works on: those that are live before it, then those that first
/// occur in it.
#[derive(Clone, Debug, Default)]
pub struct Frame {
    /// For each variable of the step, its number in the clause.
    pub scope: Box<[Var]>,
    /// Those that are live afterwards, in order. They are the next step's first variables.
    pub keep: Box<[Var]>,
}

/// What a goal does.
#[derive(Clone, Debug)]
pub enum Action {
    Call {
        procedure: ProcedureId,
        args: Box<[Expr]>,
        usage: Usage,
        /// The call serves to find a success pattern; no run makes it as it stands.
        is_quiet: bool,
    },
    Unify(Expr, Expr),
    Builtin(&'static Builtin, Box<[Expr]>),
    /// `var/1`.
    IsVar(Expr),
    /// May bind and alias these terms in any way.
    Unknown(Unknown, Box<[Expr]>),
    /// Unifies the second half of the terms with copies of the first half.
    Copy(Box<[Expr]>),
    /// Adds a copy of the terms to the answers of an [`super::Origin::Store`].
    Store(ProcedureId, Box<[Expr]>),
    Cut,
    /// The end of the condition of `->`: a cut that is local to its helper procedure.
    Commit,
    /// The end of the condition of `*->`: discards the later branches, and nothing else.
    SoftCommit,
    /// Stands before a goal of the source, with the clause's named variables.
    Mark(Mark, Box<[Expr]>),
    /// Does nothing, but tells those who follow names what becomes of some terms.
    Names(NameUse, Box<[Expr]>),
    /// The clause succeeds, with these arguments.
    Exit(Box<[Expr]>),
}

/// What a caller makes of the answers to a call.
#[derive(Clone, Debug)]
pub enum Usage {
    /// An ordinary call.
    Keep,
    /// `\+`.
    Negation,
    /// It may be made, now or later, and does not decide whether the caller goes on.
    Effect,
    /// `findall/3`, with its list. The last argument of the call stands for the template.
    FindAll(Expr),
    /// `bagof/3` and `setof/3`. The first arguments of the call are the free variables.
    Bag {
        list: Expr,
        free: usize,
        /// The free variables cannot share with the template, so they end up as in an answer.
        is_exact: bool,
    },
    /// Unifies the arguments with copies of an answer of an [`super::Origin::Store`].
    Load,
}

/// Why nothing is known of a goal's bindings.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unknown {
    /// Part of the description of a construct, with this many solutions.
    Effect(Determinism),
    /// A system or library predicate that has no description.
    System { module: &'static str, name: Atom, arity: usize },
    /// A predicate that is not defined; the module is `None` if it is not loaded either.
    Undefined { module: Option<ModuleId>, name: Atom, arity: usize },
    /// A goal that is not known before the run. Its variable is the first term.
    Closure,
    /// Clauses that the text does not show.
    OtherClauses,
}

/// What becomes of the names in the terms of an [`Action::Names`]. Those that call something are
/// followed by a call to an [`super::Origin::UnknownGoal`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NameUse {
    /// The first term is called, with the others as further arguments.
    Called,
    /// Any part of the term may be called or asserted, with any arguments.
    CalledWithin,
    /// A library is given the term with its module, to call or assert it, its elements, or what
    /// those have as options.
    Qualified,
    /// The term is HTML, in which a grammar rule may stand after a backslash.
    Rendered,
    /// The term is asserted, and its head is not known before the run.
    AssertedUnknown,
    /// The terms are the arguments of an asserted head, and then its body if it has one.
    Asserted { name: Atom, is_rule: bool },
    /// The clauses of the first term are read into the terms.
    Read,
    /// A library makes the first `count` terms of the others, or of what it has kept.
    Supplied { count: usize },
    /// The first of two terms may be a copy of the second.
    Same,
    /// The term is an atom that starts so.
    Prefixed(Atom),
}

/// The number of a goal within its source clause, from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Mark(pub u32);

impl Frame {
    pub fn width(&self) -> usize {
        self.scope.len()
    }
}

impl Usage {
    /// Whether the caller goes on from an answer.
    pub fn resumes(&self) -> bool {
        !matches!(self, Usage::Negation | Usage::Effect)
    }

    /// The list that collects the answers.
    pub fn list(&self) -> Option<&Expr> {
        match self {
            Usage::FindAll(list) | Usage::Bag { list, .. } => Some(list),
            _ => None,
        }
    }

    /// Whether the caller goes on without an answer.
    pub fn bypasses(&self) -> bool {
        matches!(self, Usage::Negation | Usage::Effect | Usage::FindAll(_))
    }
}

impl Action {
    /// The terms that it calls, stores, marks or exits with.
    pub fn passed(&self) -> &[Expr] {
        match self {
            Action::Call { args: terms, .. }
            | Action::Store(_, terms)
            | Action::Mark(_, terms)
            | Action::Exit(terms) => terms,
            _ => &[],
        }
    }

    pub(super) fn call(procedure: ProcedureId, args: Box<[Expr]>, usage: Usage) -> Action {
        Action::Call { procedure, args, usage, is_quiet: false }
    }

    /// Binds and aliases the terms, exactly once.
    pub(super) fn blur(terms: Box<[Expr]>) -> Action {
        Action::Unknown(Unknown::Effect(Determinism::Det), terms)
    }

    pub(super) fn each_term(&mut self, visit: &mut impl FnMut(&mut Expr)) {
        match self {
            Action::Call { args, usage, .. } => {
                args.iter_mut().for_each(&mut *visit);
                if let Usage::FindAll(list) | Usage::Bag { list, .. } = usage {
                    visit(list);
                }
            }
            Action::Unify(left, right) => [left, right].into_iter().for_each(visit),
            Action::IsVar(term) => visit(term),
            Action::Builtin(_, terms)
            | Action::Unknown(_, terms)
            | Action::Copy(terms)
            | Action::Store(_, terms)
            | Action::Mark(_, terms)
            | Action::Names(_, terms)
            | Action::Exit(terms) => terms.iter_mut().for_each(visit),
            Action::Cut | Action::Commit | Action::SoftCommit => {}
        }
    }
}
