//! Terms as read, with their places.

use std::sync::Arc;

use smallvec::{SmallVec, smallvec};

use super::Atom;
use crate::id::id;

id! {
    /// Names the text that a span points into.
    SourceId
}

id! {
    /// A variable of one term as read, numbered from 0. Each `_` has its own number.
    VarId
}

impl SourceId {
    /// For a text that is no file.
    pub const NONE: SourceId = SourceId(u32::MAX);
}

/// A range of bytes in a text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    pub source: SourceId,
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// Of what no text has.
    pub const NOWHERE: Span = Span { source: SourceId::NONE, start: 0, end: 0 };

    /// Whether another span lies within this one.
    pub fn contains(self, inner: Span) -> bool {
        self.source == inner.source && self.start <= inner.start && inner.end <= self.end
    }
}

/// A term without arguments. Two constants unify exactly when they are equal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Constant {
    Atom(Atom),
    /// The empty list. In dialects where it is the atom `'[]'`, that is read as this too.
    Nil,
    Integer(i64),
    /// An integer beyond 64 bits, in decimal.
    BigInteger(Atom),
    /// A rational number that is no integer, in lowest terms, such as `1r3`.
    Rational(Atom),
    /// The bits of a float.
    Float(u64),
    String(Atom),
}

/// A term. Cloning is cheap.
///
/// The reader bounds the nesting of everything but list tails, so code may recurse on arguments
/// but must loop along lists.
#[derive(Clone, Debug)]
pub struct Term {
    pub node: Node,
    pub span: Span,
}

/// The principal part of a term.
#[derive(Clone, Debug)]
pub enum Node {
    Var(VarId),
    Constant(Constant),
    /// List cells have the name [`Atom::cons`] in every dialect. `foo()` has no arguments.
    Compound(Atom, Arc<[Term]>),
}

/// Takes a term apart in a loop, where the derived drop would recurse once a list element.
impl Drop for Node {
    #[inline]
    fn drop(&mut self) {
        if self.owns_compound_argument() {
            self.dismantle();
        }
    }
}

impl Node {
    #[inline]
    fn owns_compound_argument(&self) -> bool {
        let Node::Compound(_, args) = self else { return false };
        Arc::strong_count(args) == 1
            && args.iter().any(|arg| matches!(arg.node, Node::Compound(..)))
    }

    fn dismantle(&mut self) {
        let mut detached = SmallVec::new();
        self.detach_compounds(&mut detached);
        while let Some(mut node) = detached.pop() {
            node.detach_compounds(&mut detached);
        }
    }

    /// Moves the compound arguments out, unless another term shares them.
    fn detach_compounds(&mut self, detached: &mut SmallVec<[Node; 8]>) {
        let Node::Compound(_, args) = self else { return };
        for arg in Arc::get_mut(args).into_iter().flatten().rev() {
            if matches!(arg.node, Node::Compound(..)) {
                detached.push(std::mem::replace(&mut arg.node, Node::Constant(Constant::Nil)));
            }
        }
    }
}

impl Term {
    pub fn var(var: VarId, span: Span) -> Term {
        Term { node: Node::Var(var), span }
    }

    pub fn constant(constant: Constant, span: Span) -> Term {
        Term { node: Node::Constant(constant), span }
    }

    /// `name(args...)`, or the atom `name` when there are no arguments.
    pub fn apply(name: Atom, args: impl IntoIterator<Item = Term>, span: Span) -> Term {
        let args: Arc<[Term]> = args.into_iter().collect();
        if args.is_empty() {
            return Term::constant(Constant::Atom(name), span);
        }
        Term { node: Node::Compound(name, args), span }
    }

    pub fn as_var(&self) -> Option<VarId> {
        match self.node {
            Node::Var(var) => Some(var),
            _ => None,
        }
    }

    pub fn as_atom(&self) -> Option<Atom> {
        match self.node {
            Node::Constant(Constant::Atom(atom)) => Some(atom),
            _ => None,
        }
    }

    /// The name and arguments of an atom or a compound.
    pub fn callable(&self) -> Option<(Atom, &[Term])> {
        match &self.node {
            Node::Constant(Constant::Atom(atom)) => Some((*atom, &[])),
            Node::Compound(name, args) => Some((*name, args)),
            _ => None,
        }
    }

    /// [`Term::callable`] in a form to match on: `Some((":-", [head, body]))`.
    pub fn parts(&self) -> Option<(&'static str, &[Term])> {
        self.callable().map(|(name, args)| (name.as_str(), args))
    }

    /// The elements of the list cells that start here, and what follows the last.
    pub fn elements(&self) -> (Vec<&Term>, &Term) {
        let (mut elements, mut rest) = (Vec::new(), self);
        while let Some(("[|]", [head, tail])) = rest.parts() {
            elements.push(head);
            rest = tail;
        }
        (elements, rest)
    }

    /// This term and all within it, in the order of the text.
    pub fn subterms(&self) -> impl Iterator<Item = &Term> {
        let mut stack: SmallVec<[&Term; 16]> = smallvec![self];
        std::iter::from_fn(move || {
            let term = stack.pop()?;
            if let Node::Compound(_, args) = &term.node {
                stack.extend(args.iter().rev());
            }
            Some(term)
        })
    }
}
