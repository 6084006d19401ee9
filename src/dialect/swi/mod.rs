//! SWI-Prolog 9 and 10. A program may be for either, so it has what either has.

use super::{Operators, Profile, Reader, Tables, iso};

pub const SWI: Profile = Profile {
    name: "SWI-Prolog",
    reader: Reader::Lenient,
    flags: &[("dialect", "swi"), ("double_quotes", "string"), ("back_quotes", "codes")],
    operators: &[iso::OPERATORS, iso::COMMON_OPERATORS, OPERATORS, DICTS],
    has_dicts: true,
    has_matching_rules: true,
    qualifies: true,
    lists_builtins: true,
    sections: &["swi"],
    tables: Tables {
        predicates: include_str!("predicates.tsv"),
        is_minimal: false,
        libraries: include_str!("libraries.tsv"),
        modules: include_str!("modules.tsv"),
        exports: include_str!("exports.tsv"),
        operators: include_str!("operators.tsv"),
        hooks: include_str!("hooks.tsv"),
        options: include_str!("options.tsv"),
        flags: include_str!("flags.tsv"),
        summaries: include_str!("summaries.tsv"),
        optional: "win_* window_* dde_* $dde_* open_dde_conversation close_dde_conversation \
            registry_* shell_register_* pce_* rl_* $rl_* el_* in_pce_thread in_pce_thread_sync \
            push_prolog_flag pop_prolog_flag $profile $prof_statistics set_thread is_message_queue $debug_thread_class debug_reset_from_class",
        delaying: "bounds chr_runtime clpb clpfd clpq clpr nf_q nf_r bv_q bv_r bb_q bb_r dif \
            inclpr* lazy_lists pure_input when $attvar",
    },
};

pub const TRADITIONAL: Profile = Profile {
    flags: &[("dialect", "swi"), ("double_quotes", "codes"), ("back_quotes", "symbol_char")],
    operators: &[iso::OPERATORS, iso::COMMON_OPERATORS, OPERATORS],
    has_dicts: false,
    ..SWI
};

const OPERATORS: Operators = &[
    (1200, "xfx", "=> ==>"),
    (
        1150,
        "fx",
        "discontiguous dynamic initialization meta_predicate module_transparent multifile",
    ),
    (1150, "fx", "public table thread_initialization thread_local volatile"),
    (700, "xfx", r"=@= \=@= >:< :< as"),
    (400, "yfx", "rdiv xor"),
    (1, "fx", "$"),
];

const DICTS: Operators = &[(800, "xfx", ":="), (100, "yfx", ".")];
