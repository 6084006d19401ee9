//! The actions of the grammar: what each kind of bracket means, and the commas and bars in it.

use super::error::{Fault, NESTING_LIMIT, Place};
use super::number;
use super::precedence::{self, Resolver, Row};
use super::token::Name;
use super::variables::Variables;
use crate::syntax::operators::{ARGUMENT_PRIORITY, CLAUSE_PRIORITY};
use crate::syntax::settings::TextAs;
use crate::syntax::{Atom, Constant, Dialect, Node, ReadTerm, Settings, SourceId};

/// Builds one clause from its items, which arrive from left to right.
pub struct Builder<'s> {
    resolver: Resolver<'s>,
    open: &'s mut Vec<Bracket>,
    variables: Variables,
    dialect: Dialect,
}

/// The builder's stacks, which are kept from one clause to the next for the sake of their memory.
#[derive(Default)]
pub struct Stacks {
    open: Vec<Bracket>,
    rows: precedence::Stacks,
}

/// A bracket that is open.
#[derive(Clone, Copy)]
struct Bracket {
    kind: Kind,
    /// From the start of the term to the opening bracket.
    place: Place,
    /// The row in which the bracket is an item.
    outer: Row,
    /// How many terms on the stack lie outside the bracket.
    floor: usize,
    /// How many brackets are open, apart from those in the tail of a list.
    depth: usize,
    /// Whether it follows an operand, as a postfix block operator.
    is_block: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Round,
    Arguments(Atom),
    List,
    /// A list, after its bar.
    ListTail,
    Curly,
    /// A dict, before a key's colon.
    DictKey,
    /// A dict, after a key's colon.
    DictValue,
    Quotation,
}

impl<'s> Builder<'s> {
    pub fn new(settings: &'s Settings, source: SourceId, stacks: &'s mut Stacks) -> Builder<'s> {
        stacks.open.clear();
        Builder {
            resolver: Resolver::new(settings, source, &mut stacks.rows),
            open: &mut stacks.open,
            variables: Variables::default(),
            dialect: settings.dialect,
        }
    }

    /// The clause, whose full stop is at `end`.
    pub fn finish(mut self, end: Place) -> Result<ReadTerm, Fault> {
        self.resolver.finish_row(CLAUSE_PRIORITY, end)?;
        let term = self.resolver.operands().pop().expect("a finished row leaves its term").term;
        Ok(ReadTerm { term, variables: self.variables.into_names() })
    }

    pub fn name(&mut self, name: Name) -> Result<(), Fault> {
        if name.atom.as_str() == ":" && self.is_after_key() {
            return self.finish_key(name.place);
        }
        self.resolver.name(name)
    }

    pub fn variable(&mut self, name: Option<Atom>, place: Place) -> Result<(), Fault> {
        self.resolver.leaf(Node::Var(self.variables.get(name)), place)
    }

    pub fn constant(&mut self, constant: Constant, place: Place) -> Result<(), Fault> {
        self.resolver.leaf(Node::Constant(constant), place)
    }

    /// `-1`, which after an operand is a subtraction.
    pub fn signed(&mut self, sign: Name, number: Constant, place: Place) -> Result<(), Fault> {
        if self.resolver.has_operand() {
            self.name(sign)?;
            return self.constant(number, place);
        }
        self.constant(number::negated(number), sign.place.to(place))
    }

    pub fn text(&mut self, text: Atom, meaning: TextAs, place: Place) -> Result<(), Fault> {
        let element: fn(char) -> Constant = match meaning {
            TextAs::String => return self.constant(Constant::String(text), place),
            TextAs::Atom => return self.constant(self.resolver.atom(text), place),
            TextAs::Codes => |c| Constant::Integer(c as i64),
            TextAs::Chars => |c| Constant::Atom(Atom::new(c.encode_utf8(&mut [0; 4]))),
        };
        self.resolver.expect_operand(place)?;
        let floor = self.resolver.operands().len();
        for c in text.as_str().chars() {
            self.resolver.push(Node::Constant(element(c)), place);
        }
        self.constant(Constant::Nil, place)?;
        self.link_cells(floor, place)
    }

    pub fn comma(&mut self, place: Place) -> Result<(), Fault> {
        match self.kind() {
            Some(Kind::Arguments(_) | Kind::List) => self.finish_argument(place),
            Some(Kind::DictValue) => {
                self.set_kind(Kind::DictKey);
                self.finish_argument(place)
            }
            Some(Kind::DictKey) => Err(entry_expected(place)),
            Some(Kind::ListTail) => Err(one_tail(place)),
            Some(Kind::Round | Kind::Curly | Kind::Quotation) | None => {
                self.resolver.punctuation(Atom::comma(), place)
            }
        }
    }

    pub fn bar(&mut self, place: Place) -> Result<(), Fault> {
        match self.kind() {
            Some(Kind::List) => {
                self.set_kind(Kind::ListTail);
                self.finish_argument(place)
            }
            Some(Kind::ListTail) => Err(one_tail(place)),
            _ => self.resolver.punctuation(Atom::bar(), place),
        }
    }

    /// A `(` that touches no name. It still starts arguments in `[](a)` and `{}(a)`.
    pub fn open_round(&mut self, place: Place) -> Result<(), Fault> {
        let Some((name, start)) = self.take_empty_brackets(place) else {
            return self.open(Kind::Round, place);
        };
        self.enter(Kind::Arguments(name), start.to(place), false)
    }

    /// `name(`, which after an operand is an infix operator, quoted or not, and a bracketed term.
    pub fn open_arguments(&mut self, name: Name) -> Result<(), Fault> {
        let bracket = name.place.next_byte();
        if self.expects_operator() {
            self.name(Name { is_quoted: false, ..name })?;
            return self.open(Kind::Round, bracket);
        }
        self.open(Kind::Arguments(name.atom), name.place.to(bracket))
    }

    pub fn open_list(&mut self, place: Place) -> Result<(), Fault> {
        self.open_block(Kind::List, Atom::nil(), place)
    }

    pub fn open_curly(&mut self, place: Place) -> Result<(), Fault> {
        self.open_block(Kind::Curly, Atom::curly(), place)
    }

    /// `name{`, which after an operand is an infix operator, quoted or not, and a term in braces.
    pub fn open_named_dict(&mut self, tag: Name) -> Result<(), Fault> {
        if self.expects_operator() {
            self.name(Name { is_quoted: false, ..tag })?;
            return self.open_curly(tag.place.next_byte());
        }
        self.open_dict(Node::Constant(Constant::Atom(tag.atom)), tag.place)
    }

    pub fn open_variable_dict(&mut self, tag: Option<Atom>, place: Place) -> Result<(), Fault> {
        let tag = self.variables.get(tag);
        self.open_dict(Node::Var(tag), place)
    }

    pub fn open_quotation(&mut self, place: Place) -> Result<(), Fault> {
        self.open(Kind::Quotation, place)
    }

    pub fn close_quotation(&mut self, text: Atom, place: Place) -> Result<(), Fault> {
        self.resolver.finish_row(CLAUSE_PRIORITY, place)?;
        self.resolver.push(Node::Constant(Constant::String(text)), place);
        self.close(place)
    }

    /// Closes the innermost bracket, which the grammar has matched with the one at `end`.
    pub fn close(&mut self, end: Place) -> Result<(), Fault> {
        let bracket = self.open.pop().expect("the grammar closes only what it opened");
        let place = bracket.place.to(end);
        self.assemble(bracket, place, end)?;
        if bracket.is_block {
            let name = if bracket.kind == Kind::Curly { Atom::curly() } else { Atom::nil() };
            return self.resolver.resume_with_block(bracket.outer, name, place);
        }
        self.resolver.resume(bracket.outer);
        Ok(())
    }

    /// Replaces the contents of a bracket with the term that they make.
    fn assemble(&mut self, bracket: Bracket, place: Place, end: Place) -> Result<(), Fault> {
        let finished = self.resolver.operands().len() - bracket.floor;
        let is_empty = finished == 0 && self.resolver.is_row_empty();
        match bracket.kind {
            Kind::Round => self.finish_round(place, end),
            Kind::List if is_empty => self.push_constant(Constant::Nil, place),
            Kind::Curly if is_empty => self.push_constant(Constant::Atom(Atom::curly()), place),
            Kind::Arguments(name) if is_empty && self.dialect.is_lenient() => {
                self.resolver.compound(name, 0, place)
            }
            Kind::Arguments(name) => self.finish_compound(name, bracket.floor, place, end),
            Kind::List | Kind::ListTail => {
                self.finish_argument(end)?;
                if bracket.kind == Kind::List {
                    self.resolver.push(Node::Constant(Constant::Nil), end);
                }
                self.link_cells(bracket.floor, place)
            }
            Kind::Curly => {
                self.resolver.finish_row(CLAUSE_PRIORITY, end)?;
                self.resolver.compound(Atom::curly(), 1, place)
            }
            Kind::DictKey if finished == 1 && self.resolver.is_row_empty() => {
                self.resolver.compound(Atom::dict(), 1, place)
            }
            Kind::DictKey => Err(entry_expected(end)),
            Kind::DictValue => self.finish_compound(Atom::dict(), bracket.floor, place, end),
            Kind::Quotation => self.resolver.compound(Atom::quasi_quotation(), 2, place),
        }
    }

    fn push_constant(&mut self, constant: Constant, place: Place) -> Result<(), Fault> {
        self.resolver.push(Node::Constant(constant), place);
        Ok(())
    }

    fn finish_round(&mut self, place: Place, end: Place) -> Result<(), Fault> {
        self.resolver.finish_row(CLAUSE_PRIORITY, end)?;
        if let Some(operand) = self.resolver.operands().last_mut() {
            operand.place = place;
        }
        Ok(())
    }

    fn finish_compound(
        &mut self,
        name: Atom,
        floor: usize,
        place: Place,
        end: Place,
    ) -> Result<(), Fault> {
        self.finish_argument(end)?;
        let arity = self.resolver.operands().len() - floor;
        self.resolver.compound(name, arity, place)
    }

    /// SWI-Prolog allows an argument any priority, as in `f(a :- b)`.
    fn finish_argument(&mut self, end: Place) -> Result<(), Fault> {
        let limit = if self.dialect.is_lenient() { CLAUSE_PRIORITY } else { ARGUMENT_PRIORITY };
        self.resolver.finish_row(limit, end)
    }

    fn finish_key(&mut self, colon: Place) -> Result<(), Fault> {
        self.set_kind(Kind::DictValue);
        self.finish_argument(colon)?;
        match self.resolver.operands().last().map(|key| (&key.term.node, key.place)) {
            Some((Node::Constant(Constant::Atom(_) | Constant::Nil | Constant::Integer(_)), _))
            | None => Ok(()),
            Some((_, key)) => Err(Fault::new(key, "a dict's key is an atom or a small integer")),
        }
    }

    /// Makes a list of the elements above `floor` and the tail on top of them.
    fn link_cells(&mut self, floor: usize, list: Place) -> Result<(), Fault> {
        for index in (floor..self.resolver.operands().len() - 1).rev() {
            let start = if index == floor { list } else { self.resolver.operands()[index].place };
            self.resolver.compound(Atom::cons(), 2, start.to(list))?;
        }
        Ok(())
    }

    /// Removes the `[]` or `{}` that touches the bracket at `next`, if there is one.
    fn take_empty_brackets(&mut self, next: Place) -> Option<(Atom, Place)> {
        let has_operand = self.resolver.has_operand();
        let operands = self.resolver.operands();
        let last =
            operands.last().filter(|last| has_operand && last.term.span.end == next.start)?;
        let name = match last.term.node {
            Node::Constant(Constant::Nil) => Atom::nil(),
            Node::Constant(Constant::Atom(name)) if name == Atom::curly() => name,
            _ => return None,
        };
        Some((name, operands.pop()?.place))
    }

    fn open_dict(&mut self, tag: Node, place: Place) -> Result<(), Fault> {
        self.open(Kind::DictKey, place.to(place.next_byte()))?;
        self.resolver.push(tag, place);
        Ok(())
    }

    fn open_block(&mut self, kind: Kind, name: Atom, place: Place) -> Result<(), Fault> {
        match self.resolver.block_operator(name) {
            Some(_) => self.enter(kind, place, true),
            None => self.open(kind, place),
        }
    }

    fn open(&mut self, kind: Kind, place: Place) -> Result<(), Fault> {
        self.resolver.expect_operand(place)?;
        self.enter(kind, place, false)
    }

    fn enter(&mut self, kind: Kind, place: Place, is_block: bool) -> Result<(), Fault> {
        let depth = self.open.last().map_or(1, |outer| {
            outer.depth + usize::from((outer.kind, kind) != (Kind::ListTail, Kind::List))
        });
        if depth > NESTING_LIMIT {
            return Err(Fault::too_deep(place));
        }
        let floor = self.resolver.operands().len();
        let outer = self.resolver.suspend();
        self.open.push(Bracket { kind, place, outer, floor, depth, is_block });
        Ok(())
    }

    fn expects_operator(&self) -> bool {
        self.resolver.has_operand() || self.is_after_key()
    }

    fn is_after_key(&self) -> bool {
        self.kind() == Some(Kind::DictKey) && !self.resolver.is_row_empty()
    }

    fn kind(&self) -> Option<Kind> {
        self.open.last().map(|bracket| bracket.kind)
    }

    fn set_kind(&mut self, kind: Kind) {
        if let Some(bracket) = self.open.last_mut() {
            bracket.kind = kind;
        }
    }
}

fn entry_expected(place: Place) -> Fault {
    Fault::new(
        place,
        "a dict holds `key: value` pairs; for a term in braces, put a space before `{`",
    )
}

fn one_tail(place: Place) -> Fault {
    Fault::new(place, "only one term, the tail, can follow the `|` of a list")
}
