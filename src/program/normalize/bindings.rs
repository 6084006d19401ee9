//! What is known of a clause's variables from its text alone, and the way from terms to [`Expr`]s.
//!
//! After `X = f(Y)` the two are one term, so `f(Y)` stands for `X` in the goals that follow and in
//! the exit. That is how a closure reaches `call/N`, and how what is learnt of `Y` later reaches
//! `X` in a domain that relates no variables.

use rustc_hash::FxHashSet;

use super::Version;
use super::shape::{PASSED, placed};
use crate::program::{Content, Expr, Var};
use crate::syntax::{Atom, Constant, Node, Span, Term, VarId, dict_functor, is_plain_key};
use crate::system::Kind;

/// How much of a term is kept as it is. The rest becomes opaque.
#[derive(Clone, Copy)]
struct Room {
    nodes: usize,
    list_length: usize,
}

const USUAL_ROOM: Room = Room { nodes: 400, list_length: 64 };
const LITERAL_ROOM: Room = Room { nodes: 20_000, list_length: 5_000 };
/// A variable is not replaced by a larger term.
const BINDING_SIZE: usize = 200;

type Equations = Vec<(Term, Term)>;

pub(super) struct Bindings {
    values: Vec<Option<Term>>,
    /// Whether each variable has occurred in the head or a goal so far.
    seen: Vec<bool>,
    trail: Vec<VarId>,
    room: Room,
}

impl Bindings {
    pub fn new(variables: usize, is_literal: bool) -> Bindings {
        let room = if is_literal { LITERAL_ROOM } else { USUAL_ROOM };
        Bindings {
            values: vec![None; variables],
            seen: vec![false; variables],
            trail: Vec::new(),
            room,
        }
    }

    pub fn fresh_id(&mut self) -> VarId {
        self.values.push(None);
        self.seen.push(false);
        VarId::new(self.values.len() - 1)
    }

    pub fn fresh(&mut self, span: Span) -> Term {
        Term::var(self.fresh_id(), span)
    }

    /// A variable that has not been seen is unbound and unshared.
    pub fn is_seen(&self, var: VarId) -> bool {
        self.seen[var.index()]
    }

    pub fn is_seen_term(&self, term: &Term) -> bool {
        term.as_var().is_none_or(|var| self.is_seen(var))
    }

    /// The term itself, or the value of the variable that it is.
    pub fn walk<'t>(&'t self, mut term: &'t Term) -> &'t Term {
        while let Some(value) = term.as_var().and_then(|var| self.values[var.index()].as_ref()) {
            term = value;
        }
        term
    }

    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    /// Forgets the bindings made since `mark`, and returns those of variables that were seen.
    pub fn undo(&mut self, mark: usize) -> Vec<(Var, Expr)> {
        let undone = self.trail.split_off(mark);
        let seen = undone.iter().filter(|var| self.is_seen(**var));
        let values = seen.map(|var| (Var(var.0), self.peek(&Term::var(*var, Span::default()))));
        let values = values.collect();
        undone.iter().for_each(|var| self.values[var.index()] = None);
        values
    }

    /// Unifies a head with the shape of a version. Returns the version's parameters and the
    /// equations that are left for the run, or `None` on a clash.
    pub fn enter(&mut self, version: &Version, head: &[Term]) -> Option<(Vec<Term>, Equations)> {
        let variables: Vec<Term> =
            (0..version.shape.variables).map(|_| self.fresh(Span::default())).collect();
        let mut left = Vec::new();
        for (shape, arg) in version.terms.iter().zip(head) {
            let shape = placed(shape, &|span| if span == PASSED { arg.span } else { span });
            let shape =
                renamed(&shape, &mut |var, span| Term { span, ..variables[var.index()].clone() });
            if !self.unify(&shape, arg, usize::MAX, &mut left) {
                return None;
            }
        }
        Some((variables[..version.parameters].to_vec(), left))
    }

    /// Takes note that two terms have been unified.
    pub fn identify(&mut self, left: &Term, right: &Term) {
        self.unify(left, right, BINDING_SIZE, &mut Vec::new());
    }

    /// False on a clash. Equations that would give a cyclic or too large a value go to `rest`.
    fn unify(&mut self, left: &Term, right: &Term, size: usize, rest: &mut Equations) -> bool {
        let mut pending = vec![(left.clone(), right.clone())];
        let mut steps = 0;
        while let Some((left, right)) = pending.pop() {
            let (left, right) = (self.walk(&left).clone(), self.walk(&right).clone());
            steps += 1;
            match (&left.node, &right.node) {
                (Node::Var(x), Node::Var(y)) if x == y => {}
                (Node::Var(x), Node::Var(y)) if x > y => self.bind(*x, right),
                (_, Node::Var(y)) if self.may_bind(*y, &left, size) => self.bind(*y, left),
                (Node::Var(x), _) if self.may_bind(*x, &right, size) => self.bind(*x, right),
                (Node::Var(_), _) | (_, Node::Var(_)) => rest.push((left, right)),
                _ if is_opaque(&left) || is_opaque(&right) || steps > LITERAL_ROOM.nodes => {
                    rest.push((left, right))
                }
                (Node::Compound(f, xs), Node::Compound(g, ys))
                    if f == g && xs.len() == ys.len() =>
                {
                    pending.extend(xs.iter().cloned().zip(ys.iter().cloned()).rev());
                }
                (Node::Constant(a), Node::Constant(b)) if a == b => {}
                _ => return false,
            }
        }
        true
    }

    fn may_bind(&self, var: VarId, value: &Term, size: usize) -> bool {
        self.subterms(value).enumerate().all(|(at, term)| at < size && term.as_var() != Some(var))
    }

    fn bind(&mut self, var: VarId, value: Term) {
        self.values[var.index()] = Some(value);
        self.trail.push(var);
    }

    /// The subterms of a term through its bindings. The value of a variable is entered only once.
    pub fn subterms<'t>(&'t self, term: &'t Term) -> impl Iterator<Item = &'t Term> {
        let mut pending: smallvec::SmallVec<[&Term; 16]> = smallvec::smallvec![term];
        let mut entered = FxHashSet::default();
        std::iter::from_fn(move || {
            let written = pending.pop()?;
            let term = self.walk(written);
            if let Node::Compound(_, args) = &term.node
                && written.as_var().is_none_or(|var| entered.insert(var))
            {
                pending.extend(args.iter().rev());
            }
            Some(term)
        })
    }

    /// A term with its variables replaced by their values, if that has at most `room` nodes.
    pub fn resolved(&self, term: &Term, room: &mut usize) -> Option<Term> {
        let term = self.walk(term);
        *room = room.checked_sub(1)?;
        let Node::Compound(name, args) = &term.node else { return Some(term.clone()) };
        let args = args.iter().map(|arg| self.resolved(arg, room)).collect::<Option<_>>()?;
        Some(Term { node: Node::Compound(*name, args), span: term.span })
    }

    /// The distinct unbound variables of some terms, in order of number.
    pub fn variables<'t>(&self, terms: impl IntoIterator<Item = &'t Term>) -> Vec<VarId> {
        let mut variables = Vec::new();
        for term in terms {
            variables.extend(self.subterms(term).filter_map(Term::as_var));
        }
        variables.sort_unstable();
        variables.dedup();
        variables
    }

    /// The variables of some terms, without their structure.
    pub fn variable_exprs<'t>(&mut self, terms: impl IntoIterator<Item = &'t Term>) -> Vec<Expr> {
        let variables = self.variables(terms);
        variables.iter().for_each(|var| self.seen[var.index()] = true);
        variables.into_iter().map(|var| Expr::Var(Var(var.0))).collect()
    }

    /// A term as data, whose variables have now been seen.
    pub fn expr(&mut self, term: &Term) -> Expr {
        let expr = self.peek(term);
        expr.each_var(&mut |var| self.seen[var.index()] = true);
        expr
    }

    /// A term as it stands, without taking note of it.
    pub fn peek(&self, term: &Term) -> Expr {
        self.convert(term, &mut self.room.nodes.clone(), 0)
    }

    /// `cells` counts the list cells just above the term.
    fn convert(&self, term: &Term, nodes: &mut usize, cells: usize) -> Expr {
        let term = self.walk(term);
        match &term.node {
            Node::Var(var) => Expr::Var(Var(var.0)),
            Node::Constant(constant) => Expr::Constant(*constant),
            Node::Compound(name, args) => {
                let is_cell = *name == Atom::cons() && args.len() == 2;
                let is_long = is_cell
                    && cells == 1
                    && self.elements(term).nth(self.room.list_length).is_some();
                if *name == Atom::dict()
                    && let Some(dict) = self.dict(args, nodes)
                {
                    return Expr::holding(Kind::Dict, dict.variables(), Content::Term(dict));
                }
                if is_opaque(term) || is_long || args.len() > *nodes {
                    return self.summary(term);
                }
                *nodes -= args.len();
                let args = args.iter().enumerate();
                let cells = |at| if is_cell && at == 1 { cells + 1 } else { 0 };
                Expr::Compound(
                    *name,
                    args.map(|(at, arg)| self.convert(arg, nodes, cells(at))).collect(),
                )
            }
        }
    }

    /// A dict as a compound, given its tag, keys and values, unless it is large or has a number for a key.
    fn dict(&self, parts: &[Term], nodes: &mut usize) -> Option<Expr> {
        let (tag, entries) = parts.split_first()?;
        let key = |key: &Term| key.as_atom().filter(|key| is_plain_key(*key));
        let entries = entries.chunks_exact(2).map(|entry| Some((key(&entry[0])?, &entry[1])));
        let mut entries: Vec<(Atom, &Term)> = entries.collect::<Option<_>>()?;
        *nodes = nodes.checked_sub(parts.len())?;
        entries.sort_by_key(|(key, _)| *key);
        let args = [tag].into_iter().chain(entries.iter().map(|(_, value)| *value));
        let args = args.map(|arg| self.convert(arg, nodes, 0)).collect();
        Some(Expr::Compound(dict_functor(entries.iter().map(|(key, _)| *key)), args))
    }

    /// The elements of a list, each with what follows it.
    pub fn elements<'t>(
        &'t self,
        mut list: &'t Term,
    ) -> impl Iterator<Item = (&'t Term, &'t Term)> {
        std::iter::from_fn(move || {
            let Some(("[|]", [head, tail])) = self.walk(list).parts() else { return None };
            list = tail;
            Some((self.walk(head), self.walk(tail)))
        })
    }

    /// An opaque term for a compound.
    fn summary(&self, term: &Term) -> Expr {
        let variables = self.variables([term]).into_iter().map(|var| Var(var.0)).collect();
        let mut element: Option<Kind> = None;
        let mut is_list = false;
        for (head, tail) in self.elements(term) {
            let kind = constant_kind(head);
            element = Some(element.map_or(kind.clone(), |known| known.or(&kind)));
            is_list = matches!(tail.node, Node::Constant(Constant::Nil));
        }
        let kind = match (element, &term.node) {
            (Some(element), _) if is_list => Kind::List(Box::new(element)),
            (_, Node::Compound(name, _)) if *name == Atom::dict() => Kind::Dict,
            _ => Kind::Compound,
        };
        Expr::holding(kind, variables, names_in(self.subterms(term)))
    }
}

/// The content of an opaque term that has these subterms.
pub(super) fn names_in<'t>(subterms: impl Iterator<Item = &'t Term>) -> Content {
    let names = subterms.filter_map(Term::callable).map(|(name, _)| name);
    let mut names: Vec<Atom> = names.collect::<FxHashSet<Atom>>().into_iter().collect();
    names.sort_unstable();
    Content::Names(names.into())
}

/// Whether the structure as read says nothing of how the term unifies.
pub(super) fn is_opaque(term: &Term) -> bool {
    matches!(&term.node, Node::Compound(name, _) if *name == Atom::dict() || *name == Atom::quasi_quotation())
}

fn constant_kind(term: &Term) -> Kind {
    match term.node {
        Node::Constant(constant) => Kind::of(constant),
        _ => Kind::Any,
    }
}

/// A copy of a term of bounded depth with other terms for its variables.
pub(super) fn renamed(term: &Term, new: &mut impl FnMut(VarId, Span) -> Term) -> Term {
    match &term.node {
        Node::Var(var) => new(*var, term.span),
        Node::Constant(_) => term.clone(),
        Node::Compound(name, args) => {
            let args = args.iter().map(|arg| renamed(arg, new)).collect();
            Term { node: Node::Compound(*name, args), span: term.span }
        }
    }
}
