//! GNU Prolog 1.4.

use super::{Operators, Profile, Reader, Tables, iso};

pub const GNU: Profile = Profile {
    name: "GNU Prolog",
    reader: Reader::Standard,
    flags: &[("dialect", "gprolog"), ("double_quotes", "codes"), ("back_quotes", "atom_no_escape")],
    operators: &[iso::OPERATORS, iso::COMMON_OPERATORS, FINITE_DOMAINS],
    sections: &["gnu", "iso"],
    tables: Tables { predicates: include_str!("predicates.tsv"), ..Tables::NONE },
    ..iso::ISO
};

const FINITE_DOMAINS: Operators = &[
    (750, "xfy", r"#<=> #\<=>"),
    (740, "xfy", r"#==> #\==>"),
    (730, "xfy", "##"),
    (730, "yfx", r"#\/ #\\/"),
    (720, "yfx", r"#/\ #\/\"),
    (710, "fy", r"#\"),
    (700, "xfx", r"#= #\= #< #=< #> #>= #=# #\=# #<# #=<# #># #>=#"),
];
