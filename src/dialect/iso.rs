//! ISO/IEC 13211-1, with its corrigenda.

use super::{Operators, Profile, Reader, Tables, swi};

pub const ISO: Profile = Profile {
    name: "ISO Prolog",
    reader: Reader::Strict,
    flags: &[("double_quotes", "codes")],
    operators: &[OPERATORS],
    has_dicts: false,
    has_matching_rules: false,
    qualifies: false,
    lists_builtins: false,
    sections: &["iso"],
    // SWI-Prolog protects just the standard's built-ins.
    tables: Tables { predicates: swi::SWI.tables.predicates, is_minimal: true, ..Tables::NONE },
};

pub const OPERATORS: Operators = &[
    (1200, "xfx", ":- -->"),
    (1200, "fx", ":- ?-"),
    (1100, "xfy", ";"),
    (1050, "xfy", "->"),
    (1000, "xfy", ","),
    (900, "fy", r"\+"),
    (700, "xfx", r"= \= == \== @< @> @=< @>= =.. is =:= =\= < > =< >="),
    (500, "yfx", r"+ - /\ \/"),
    (400, "yfx", "* / // rem mod div << >>"),
    (200, "xfx", "**"),
    (200, "xfy", "^"),
    (200, "fy", r"- + \"),
];

/// What most systems add.
pub const COMMON_OPERATORS: Operators =
    &[(1105, "xfy", "|"), (1050, "xfy", "*->"), (600, "xfy", ":")];
