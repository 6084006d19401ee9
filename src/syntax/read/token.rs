//! What the lexer hands to the grammar.

use super::error::Place;
use crate::syntax::settings::TextAs;
use crate::syntax::{Atom, Constant};

/// An atom as written.
#[derive(Clone, Copy, Debug)]
pub struct Name {
    pub atom: Atom,
    pub is_quoted: bool,
    pub place: Place,
}

/// A token. Where Prolog cares that two tokens touch, as in `f(` and `-1`, the kind says so.
#[derive(Clone, Copy, Debug)]
pub enum Token {
    Name(Name),
    /// A name and the `(` that touches it.
    Functor(Name),
    /// A name and the `{` that touches it.
    NameTag(Name),
    /// A variable; `_` has no name.
    Variable(Option<Atom>, Place),
    /// A variable and the `{` that touches it.
    VariableTag(Option<Atom>, Place),
    /// A `-` that makes the next number negative, unless it is an infix operator.
    Sign(Name),
    Number(Constant, Place),
    /// Text in double quotes or back quotes.
    Text(Atom, TextAs, Place),
    Comma(Place),
    Bar(Place),
    OpenRound(Place),
    CloseRound(Place),
    OpenSquare(Place),
    CloseSquare(Place),
    OpenCurly(Place),
    CloseCurly(Place),
    /// `{|`
    OpenQuotation(Place),
    /// `||text|}`
    QuotationText(Atom, Place),
    FullStop(Place),
}

/// What ended the tokens of a clause.
#[derive(Clone, Copy, Debug)]
pub enum Ending {
    FullStop(Place),
    EndOfText,
    /// The text ended before the clause began.
    Nothing,
}
