//! Whether a term is of a declared type. The analysis knows a type only by a kind that contains
//! it, so a witness that it gives may lie outside the type itself.

use crate::program::Expr;
use crate::syntax::{Atom, Constant, Node, Term};

/// `None` if the type is not one of `library(error)`'s, or does not say enough to tell.
pub fn is_of_type(term: &Expr, type_term: &Term) -> Option<bool> {
    let (constant, number) = match *term {
        Expr::Var(_) | Expr::Opaque(_) => return Some(true),
        Expr::Constant(constant) => (Some(constant), value(constant)),
        Expr::Compound(..) => (None, None),
    };
    let is_integer = matches!(constant, Some(Constant::Integer(_)));
    let bound = |term: &Term| if let Node::Constant(it) = term.node { value(it) } else { None };
    let is = |choice: &Term| matches!(choice.node, Node::Constant(it) if Some(it) == constant);
    Some(match type_term.parts()? {
        ("integer" | "int", []) => is_integer,
        ("nonneg" | "nnegint", []) => is_integer && number >= Some(0.0),
        ("positive_integer", []) => is_integer && number > Some(0.0),
        ("negative_integer", []) => is_integer && number < Some(0.0),
        ("between", [low, high]) => (bound(low)?..=bound(high)?).contains(&number?),
        ("number" | "num", []) => number.is_some(),
        ("float" | "flt", []) => matches!(constant, Some(Constant::Float(_))),
        ("atom" | "atm", []) => matches!(constant, Some(Constant::Atom(_))),
        ("string", []) => matches!(constant, Some(Constant::String(_))),
        ("boolean" | "bool", []) => {
            matches!(constant, Some(Constant::Atom(it)) if matches!(it.as_str(), "true" | "false"))
        }
        ("oneof", [choices]) => choices.elements().0.into_iter().any(is),
        ("list" | "proper_list", []) => is_list(term, |it| it.as_var().is_some().then_some(true))?,
        ("list" | "proper_list" | "list_of", [element]) => {
            is_list(term, |it| is_of_type(it, element))?
        }
        _ => return None,
    })
}

fn value(constant: Constant) -> Option<f64> {
    match constant {
        Constant::Integer(value) => Some(value as f64),
        Constant::Float(bits) => Some(f64::from_bits(bits)).filter(|value| value.is_finite()),
        _ => None,
    }
}

fn is_list(mut list: &Expr, is_element: impl Fn(&Expr) -> Option<bool>) -> Option<bool> {
    while let Expr::Compound(name, cell) = list
        && let (true, [head, tail]) = (*name == Atom::cons(), &cell[..])
    {
        if !is_element(head)? {
            return Some(false);
        }
        list = tail;
    }
    Some(matches!(list, Expr::Constant(Constant::Nil) | Expr::Opaque(_)))
}
