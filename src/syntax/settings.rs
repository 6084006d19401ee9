//! The state of a Prolog system that decides how text is read.

use super::{Dialect, Operators};

/// The dialect, operators and flags in force.
#[derive(Clone, Debug)]
pub struct Settings {
    /// Which Prolog's syntax is read.
    pub dialect: Dialect,
    /// The operators declared so far.
    pub operators: Operators,
    pub(super) double_quotes: TextAs,
    pub(super) back_quotes: BackQuotes,
    /// Whether `\` starts an escape between quotes.
    pub(super) character_escapes: bool,
    /// Whether only `_` starts a variable.
    pub(super) var_prefix: bool,
    /// Whether `1/3` is a number.
    pub(super) natural_rationals: bool,
    /// Whether `Name(x)` is `'Name'(x)`.
    pub(super) variable_functors: bool,
    /// Whether `table/2` is read as `(table)/2`, to go on after that error.
    pub(crate) bare_operators: bool,
}

/// The term that quoted text stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TextAs {
    Codes,
    Chars,
    Atom,
    String,
}

/// What a back quote means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BackQuotes {
    Text(TextAs),
    /// GNU Prolog's atom in which `\` is an ordinary character.
    RawAtom,
    SymbolChar,
    Forbidden,
}

impl Settings {
    /// The state in which a system of this dialect starts.
    pub fn new(dialect: Dialect) -> Settings {
        let mut settings = Settings {
            dialect,
            operators: Operators::new(dialect),
            double_quotes: TextAs::Codes,
            back_quotes: BackQuotes::Forbidden,
            character_escapes: true,
            var_prefix: false,
            natural_rationals: false,
            variable_functors: false,
            bare_operators: false,
        };
        dialect.profile().flags.iter().for_each(|(flag, value)| settings.set_flag(flag, value));
        settings
    }

    /// Follows `set_prolog_flag(flag, value)`. A flag that does not affect reading is ignored, and
    /// so is a value that the flag cannot take.
    pub fn set_flag(&mut self, flag: &str, value: &str) {
        match (flag, value, TextAs::parse(value), parse_switch(value)) {
            ("double_quotes", _, Some(text), _) => self.double_quotes = text,
            ("back_quotes", _, Some(text), _) => self.back_quotes = BackQuotes::Text(text),
            ("back_quotes", "symbol_char", ..) => self.back_quotes = BackQuotes::SymbolChar,
            ("back_quotes", "atom_no_escape", ..) => self.back_quotes = BackQuotes::RawAtom,
            ("rational_syntax", "natural", ..) => self.natural_rationals = true,
            ("rational_syntax", "compatibility", ..) => self.natural_rationals = false,
            ("character_escapes", .., Some(on)) => self.character_escapes = on,
            ("var_prefix", .., Some(on)) => self.var_prefix = on,
            ("allow_variable_name_as_functor", .., Some(on)) => self.variable_functors = on,
            _ => {}
        }
    }
}

impl TextAs {
    fn parse(value: &str) -> Option<TextAs> {
        match value {
            "codes" => Some(TextAs::Codes),
            "chars" => Some(TextAs::Chars),
            "atom" => Some(TextAs::Atom),
            "string" => Some(TextAs::String),
            _ => None,
        }
    }
}

fn parse_switch(value: &str) -> Option<bool> {
    match value {
        "true" | "on" => Some(true),
        "false" | "off" => Some(false),
        _ => None,
    }
}
