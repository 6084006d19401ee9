//! The shape of a goal: as much of its arguments as the callee's heads or calls can make use of.
//!
//! A pattern over argument positions cannot see that `X` is ground after `p(f(X,Y))` against
//! `p(f(a,_))`. So the goal calls a version of `p/1` for `f(_,_)`, with `X` and `Y` as arguments.
//! A closure is kept whole in the same way, and so is known where the callee calls it.

use std::hash::{Hash, Hasher};

use rustc_hash::FxHashMap;

use super::bindings::{Bindings, is_opaque, renamed};
use super::scope::is_seen_from;
use super::{Normalizer, Scope};
use crate::load::Clause;
use crate::program::{Expr, Shape, Var};
use crate::syntax::{Atom, Node, SourceId, Span, Term, VarId};

/// How deep into an argument a shape follows the heads.
const SKELETON_DEPTH: usize = 6;
/// How many arguments of compounds a shape of data may take in.
const DATA_SIZE: usize = 48;
/// A larger closure is not followed.
const CLOSURE_SIZE: usize = 2_000;
/// A longer list within a closure is passed as data.
const CLOSURE_LIST_LENGTH: usize = 32;
/// How often a closure may grow as it is passed on, as in `p(G) :- p(wrap(G))`.
const CLOSURE_GROWTH: u8 = 4;

/// A predicate with a longer text has no versions for data, since each is matched against all of it.
const SHAPE_TEXT: u32 = 400_000;

/// The place of the data in a shape. Many goals share such a version, so it has none of theirs.
pub(super) const PASSED: Span = Span { source: SourceId::NONE, start: u32::MAX, end: 0 };

/// The functors that the heads of a predicate have at one place.
#[derive(Default, PartialEq)]
pub(in crate::program) struct Skeleton {
    is_inspected: bool,
    compounds: FxHashMap<(Atom, usize), Vec<Skeleton>>,
}

/// A definition specialised to goals of one shape.
#[derive(Clone)]
pub(in crate::program) struct Version {
    pub shape: Shape,
    pub parameters: usize,
    /// The shape as text. A closure keeps its places, so each that is written has its own version.
    pub terms: Vec<Term>,
    pub closures: Option<Closures>,
}

/// How the closures of a version came about.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::program) struct Closures {
    size: usize,
    /// How often they have grown as they were passed on.
    growth: u8,
}

impl Skeleton {
    pub fn of_heads(clauses: &[Clause]) -> Vec<Skeleton> {
        let (mut skeletons, mut length) = (Vec::new(), 0);
        for clause in clauses {
            length += clause.span.end.saturating_sub(clause.span.start).min(SHAPE_TEXT + 1);
            if length > SHAPE_TEXT {
                return Vec::new();
            }
            let args = clause.head.callable().map_or(&[][..], |(_, args)| args);
            Skeleton::add(&mut skeletons, args, SKELETON_DEPTH);
            Skeleton::add_tests(&mut skeletons, args, &clause.body);
        }
        skeletons
    }

    /// A unification of an argument that opens the body, or a branch of it, is as good as a head.
    fn add_tests(skeletons: &mut [Skeleton], head: &[Term], body: &Term) {
        match body.parts() {
            Some((";", branches @ [_, _])) => {
                branches.iter().for_each(|branch| Skeleton::add_tests(skeletons, head, branch))
            }
            Some(("," | "->", [first, _])) => Skeleton::add_tests(skeletons, head, first),
            Some(("=", [left, right])) if left.as_var().is_some() => {
                if let Some(at) = head.iter().position(|arg| arg.as_var() == left.as_var()) {
                    skeletons[at].add_term(right, SKELETON_DEPTH);
                }
            }
            _ => {}
        }
    }

    fn add(skeletons: &mut Vec<Skeleton>, args: &[Term], depth: usize) {
        skeletons.resize_with(args.len(), Skeleton::default);
        skeletons.iter_mut().zip(args).for_each(|(skeleton, arg)| skeleton.add_term(arg, depth));
    }

    fn add_term(&mut self, term: &Term, depth: usize) {
        self.is_inspected |= term.as_var().is_none();
        if let Node::Compound(name, args) = &term.node
            && depth > 1
        {
            Skeleton::add(self.compounds.entry((*name, args.len())).or_default(), args, depth - 1);
        }
    }
}

impl Version {
    /// A quick test that rules out most heads that cannot match.
    pub(super) fn may_match(&self, head: &Term) -> bool {
        let args = head.callable().map_or(&[][..], |(_, args)| args);
        self.terms.iter().zip(args).all(|(shape, arg)| match (&shape.node, &arg.node) {
            (Node::Constant(a), Node::Constant(b)) => a == b,
            (Node::Compound(f, _), Node::Compound(g, _)) => f == g || is_opaque(arg),
            (Node::Constant(_), Node::Compound(..)) => is_opaque(arg),
            (Node::Compound(..), Node::Constant(_)) => false,
            _ => true,
        })
    }

    fn places(&self) -> impl Iterator<Item = Span> {
        self.terms.iter().flat_map(Term::subterms).map(|term| term.span)
    }
}

impl PartialEq for Version {
    fn eq(&self, other: &Version) -> bool {
        (&self.shape, self.parameters, self.closures)
            == (&other.shape, other.parameters, other.closures)
            && self.places().eq(other.places())
    }
}

impl Eq for Version {}

impl Hash for Version {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.shape.hash(state);
        self.terms.iter().for_each(|term| term.span.hash(state));
    }
}

impl Normalizer<'_> {
    /// The version that a goal calls and the arguments that it passes to it, unless it has no
    /// shape to speak of. `is_closure` tells which arguments the callee calls.
    pub(super) fn specialise(
        &self,
        args: &[Term],
        skeletons: &[Skeleton],
        is_closure: impl Fn(usize) -> bool,
    ) -> Option<(Version, Vec<Term>)> {
        let is_known = |at: usize| is_closure(at) && self.is_known_closure(&args[at]);
        let is_inspected = |at: usize| {
            skeletons.get(at).is_some_and(|skeleton| skeleton.is_inspected)
                && self.bindings.walk(&args[at]).as_var().is_none()
        };
        if !(0..args.len()).any(|at| is_known(at) || is_inspected(at)) {
            return None;
        }
        let mut cutter =
            Cutter { bindings: &self.bindings, holes: Vec::new(), data: DATA_SIZE, closure: 0 };
        let cut = args.iter().enumerate().map(|(at, arg)| match is_known(at) {
            true => cutter.closure(arg, false),
            false => placeless(cutter.data(arg, skeletons.get(at))),
        });
        let terms: Vec<Term> = cut.collect();
        cutter.pass_what_data_holds();
        let closures = match (cutter.closure, self.version.and_then(|version| version.closures)) {
            (0, _) => None,
            (size, None) => Some(Closures { size, growth: 0 }),
            (size, Some(outer)) => {
                let growth = outer.growth + u8::from(size > outer.size);
                Some(Closures { size, growth })
            }
        };
        if closures.is_some_and(|closures| closures.growth > CLOSURE_GROWTH) {
            return None;
        }
        Some(self.version_for(terms, cutter.holes, closures))
    }

    pub(super) fn is_known_closure(&self, term: &Term) -> bool {
        let (_, closure) = self.unqualify(term, Scope::Unknown);
        closure.callable().is_some() && self.bindings.subterms(term).nth(CLOSURE_SIZE).is_none()
    }

    /// Renumbers the holes so that the parameters come first.
    fn version_for(
        &self,
        terms: Vec<Term>,
        holes: Vec<Hole>,
        closures: Option<Closures>,
    ) -> (Version, Vec<Term>) {
        let mut order: Vec<usize> = (0..holes.len()).collect();
        order.sort_by_key(|hole| holes[*hole].is_local);
        let mut number = vec![VarId(0); holes.len()];
        order.iter().enumerate().for_each(|(new, old)| number[*old] = VarId::new(new));
        let renumber = |term| renamed(term, &mut |var, span| Term::var(number[var.index()], span));
        let terms: Vec<Term> = terms.iter().map(renumber).collect();

        let shape = Shape {
            arguments: terms.iter().map(exact).collect(),
            variables: holes.len(),
            has_closure: closures.is_some(),
        };
        let args: Vec<Term> =
            holes.into_iter().filter(|hole| !hole.is_local).map(|hole| hole.term).collect();
        (Version { shape, parameters: args.len(), terms, closures }, args)
    }
}

/// Splits the arguments of a goal into a shape and the terms for its holes.
struct Cutter<'b> {
    bindings: &'b Bindings,
    holes: Vec<Hole>,
    /// The room that is left for data.
    data: usize,
    /// The size of the closures so far.
    closure: usize,
}

struct Hole {
    term: Term,
    /// A new variable that occurs only where a lambda copies it, so that it need not be passed.
    is_local: bool,
}

impl Cutter<'_> {
    fn data(&mut self, term: &Term, skeleton: Option<&Skeleton>) -> Term {
        let term = self.bindings.walk(term);
        match (&term.node, skeleton.filter(|skeleton| skeleton.is_inspected)) {
            (Node::Constant(_), Some(_)) => term.clone(),
            (Node::Compound(name, args), Some(skeleton))
                if args.len() <= self.data && !is_opaque(term) =>
            {
                self.data -= args.len();
                let below = skeleton.compounds.get(&(*name, args.len()));
                let args = args
                    .iter()
                    .enumerate()
                    .map(|(at, arg)| self.data(arg, below.map(|below| &below[at])));
                Term { node: Node::Compound(*name, args.collect()), span: term.span }
            }
            _ => self.hole(term, false),
        }
    }

    fn closure(&mut self, term: &Term, is_copied: bool) -> Term {
        let term = self.bindings.walk(term);
        self.closure += 1;
        let (name, args) = match &term.node {
            Node::Var(var) => return self.hole(term, is_copied && !self.bindings.is_seen(*var)),
            Node::Constant(_) => return term.clone(),
            Node::Compound(name, args) => (name, args),
        };
        let is_long = self.bindings.elements(term).nth(CLOSURE_LIST_LENGTH).is_some();
        if is_long || is_opaque(term) || self.closure > CLOSURE_SIZE {
            return self.hole(term, false);
        }
        let is_lambda = name.as_str() == ">>" && args.len() == 2;
        let parameters =
            Some(&args[..]).filter(|_| is_lambda).map(|args| self.bindings.walk(&args[0]));
        if let Some(("/", [free, _])) = parameters.and_then(Term::parts) {
            // The variables before the slash are shared with the caller, wherever they occur.
            for var in self.bindings.variables([free]) {
                self.hole(&Term::var(var, free.span), is_copied && !self.bindings.is_seen(var));
            }
        }
        let args = args.iter().map(|arg| self.closure(arg, is_copied || is_lambda));
        Term { node: Node::Compound(*name, args.collect()), span: term.span }
    }

    /// A variable is not local to a lambda if the callee can reach it through another argument.
    fn pass_what_data_holds(&mut self) {
        if self.holes.iter().any(|hole| hole.is_local) {
            let passed = self
                .bindings
                .variables(self.holes.iter().filter(|hole| !hole.is_local).map(|hole| &hole.term));
            for hole in &mut self.holes {
                hole.is_local &=
                    hole.term.as_var().is_some_and(|var| passed.binary_search(&var).is_err());
            }
        }
    }

    /// All occurrences of a variable have one hole.
    fn hole(&mut self, term: &Term, is_local: bool) -> Term {
        let same = |hole: &Hole| term.as_var().is_some() && hole.term.as_var() == term.as_var();
        let at = self.holes.iter().position(same).unwrap_or_else(|| {
            self.holes.push(Hole { term: term.clone(), is_local });
            self.holes.len() - 1
        });
        self.holes[at].is_local &= is_local;
        Term::var(VarId::new(at), term.span)
    }
}

/// Data without its places. What stands for the place of a qualifier that no text has is kept.
fn placeless(term: Term) -> Term {
    placed(&term, &|span| if is_seen_from(span) { span } else { PASSED })
}

/// A term of a shape with other places.
pub(in crate::program) fn placed(term: &Term, place: &impl Fn(Span) -> Span) -> Term {
    let node = match &term.node {
        Node::Compound(name, args) => {
            Node::Compound(*name, args.iter().map(|arg| placed(arg, place)).collect())
        }
        other => other.clone(),
    };
    Term { node, span: place(term.span) }
}

/// A term of a shape, which is small enough to be kept whole.
fn exact(term: &Term) -> Expr {
    match &term.node {
        Node::Var(var) => Expr::Var(Var(var.0)),
        Node::Constant(constant) => Expr::Constant(*constant),
        Node::Compound(name, args) => Expr::Compound(*name, args.iter().map(exact).collect()),
    }
}
