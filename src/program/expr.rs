//! Terms of the normal form.

use crate::id::id;
use crate::syntax::{Atom, Constant, dict_keys};
use crate::system::Kind;

id! {
    /// A variable, numbered within a clause or within the frame of one goal.
    Var
}

/// A term of bounded size, so that code may recurse on it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Expr {
    Var(Var),
    Constant(Constant),
    Compound(Atom, Box<[Expr]>),
    /// A term that is too large to keep, or whose structure is unknown.
    Opaque(Box<Opaque>),
}

/// Some term of `kind` that is made of `variables` and constants. Each of them occurs in it, any
/// number of times.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Opaque {
    pub kind: Kind,
    pub variables: Vec<Var>,
    pub content: Content,
}

/// What an opaque term is made of, for those who follow names through it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Content {
    /// Its atoms and functors.
    Names(Box<[Atom]>),
    /// It has the names that this term has, in the same places. A dict is this very term, with a
    /// [`crate::syntax::dict_functor`].
    Term(Expr),
}

impl Opaque {
    /// The dict that it is, if its keys are known.
    pub fn dict(&self) -> Option<&Expr> {
        match &self.content {
            Content::Term(dict @ Expr::Compound(name, _)) if dict_keys(*name).is_some() => {
                Some(dict)
            }
            _ => None,
        }
    }
}

impl Expr {
    pub fn var(index: usize) -> Expr {
        Expr::Var(Var::new(index))
    }

    /// The first `count` variables.
    pub fn vars(count: usize) -> Box<[Expr]> {
        (0..count).map(Expr::var).collect()
    }

    pub fn opaque(kind: Kind, variables: Vec<Var>) -> Expr {
        Expr::holding(kind, variables, Content::Names(Box::default()))
    }

    pub fn holding(kind: Kind, variables: Vec<Var>, content: Content) -> Expr {
        Expr::Opaque(Box::new(Opaque { kind, variables, content }))
    }

    /// The elements of a list as far as it is spelled out, and what follows them.
    pub fn elements(&self) -> (Vec<&Expr>, &Expr) {
        let (mut elements, mut rest) = (Vec::new(), self);
        while let Expr::Compound(name, cell) = rest
            && let (true, [head, tail]) = (*name == Atom::cons(), &cell[..])
        {
            elements.push(head);
            rest = tail;
        }
        (elements, rest)
    }

    /// What follows the list cells that it starts with.
    pub fn end(&self) -> &Expr {
        let mut rest = self;
        while let Expr::Compound(name, cell) = rest
            && let (true, [_, tail]) = (*name == Atom::cons(), &cell[..])
        {
            rest = tail;
        }
        rest
    }

    pub fn as_atom(&self) -> Option<Atom> {
        match self {
            Expr::Constant(Constant::Atom(atom)) => Some(*atom),
            _ => None,
        }
    }

    pub fn as_var(&self) -> Option<Var> {
        match self {
            Expr::Var(var) => Some(*var),
            _ => None,
        }
    }

    /// Visits each occurrence of a variable.
    pub fn each_var(&self, visit: &mut impl FnMut(Var)) {
        match self {
            Expr::Var(var) => visit(*var),
            Expr::Constant(_) => {}
            Expr::Compound(_, args) => args.iter().for_each(|arg| arg.each_var(visit)),
            Expr::Opaque(opaque) => opaque.variables.iter().copied().for_each(visit),
        }
    }

    /// Each occurrence of a variable.
    pub fn variables(&self) -> Vec<Var> {
        let mut variables = Vec::new();
        self.each_var(&mut |var| variables.push(var));
        variables
    }

    pub fn rename(&mut self, new: &mut impl FnMut(Var) -> Var) {
        match self {
            Expr::Var(var) => *var = new(*var),
            Expr::Constant(_) => {}
            Expr::Compound(_, args) => args.iter_mut().for_each(|arg| arg.rename(new)),
            Expr::Opaque(opaque) => {
                opaque.variables.iter_mut().for_each(|var| *var = new(*var));
                if let Content::Term(term) = &mut opaque.content {
                    term.rename(new);
                }
            }
        }
    }

    pub fn substitute(&self, value: &impl Fn(Var) -> Expr) -> Expr {
        match self {
            Expr::Var(var) => value(*var),
            Expr::Constant(_) => self.clone(),
            Expr::Compound(name, args) => {
                Expr::Compound(*name, args.iter().map(|arg| arg.substitute(value)).collect())
            }
            Expr::Opaque(opaque) => {
                let variables = opaque.variables.iter().flat_map(|var| value(*var).variables());
                let content = match &opaque.content {
                    Content::Term(term) => Content::Term(term.substitute(value)),
                    names => names.clone(),
                };
                Expr::holding(opaque.kind.clone(), variables.collect(), content)
            }
        }
    }

    /// Debray's depth: 0 for a variable, 1 for a constant.
    pub fn depth(&self) -> usize {
        match self {
            Expr::Var(_) | Expr::Opaque(_) => 0,
            Expr::Constant(_) => 1,
            Expr::Compound(_, args) => 1 + args.iter().map(Expr::depth).max().unwrap_or(0),
        }
    }

    /// Splits `self = other` into equations that have a variable or an opaque term on one side,
    /// and gives each to `solve`. False if the two clash, or `solve` says so.
    pub fn equate(&self, other: &Expr, solve: &mut impl FnMut(&Expr, &Expr) -> bool) -> bool {
        match (self, other) {
            (Expr::Var(x), Expr::Var(y)) if x == y => true,
            (Expr::Var(_), _) => solve(self, other),
            (_, Expr::Var(_)) => solve(other, self),
            (Expr::Opaque(_), _) | (_, Expr::Opaque(_)) => solve(self, other),
            (Expr::Compound(f, xs), Expr::Compound(g, ys)) => {
                f == g && xs.len() == ys.len() && xs.iter().zip(ys).all(|(x, y)| x.equate(y, solve))
            }
            _ => self == other,
        }
    }
}
