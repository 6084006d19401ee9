//! Scryer Prolog 0.10.
//!
//! Its libraries share names with SWI-Prolog's, but not their behaviour. So its tables put `scryer_`
//! before the module that defines a predicate, unless another system's description holds.

use super::{Profile, Reader, Tables, iso};

pub const SCRYER: Profile = Profile {
    name: "Scryer Prolog",
    reader: Reader::Standard,
    flags: &[("double_quotes", "chars")],
    operators: &[
        iso::OPERATORS,
        &[(700, "fx", "non_counted_backtracking"), (600, "xfy", ":"), (400, "yfx", "rdiv")],
    ],
    qualifies: true,
    sections: &["scryer", "iso"],
    tables: Tables {
        predicates: include_str!("predicates.tsv"),
        libraries: include_str!("libraries.tsv"),
        modules: include_str!("modules.tsv"),
        exports: include_str!("exports.tsv"),
        operators: include_str!("operators.tsv"),
        // The instructions of its machine, and what its loader or `library(atts)` expands away.
        optional: "$* non_counted_backtracking get_atts put_atts",
        delaying: "scryer_atts scryer_clpb scryer_clpz scryer_dif scryer_pio scryer_reif",
        ..Tables::NONE
    },
    ..iso::ISO
};
