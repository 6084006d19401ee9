//! The Prolog systems that are known. All that tells one from another is in its [`Profile`].

mod gnu;
mod iso;
mod scryer;
mod swi;

/// Which Prolog a program is written in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, clap::ValueEnum)]
#[non_exhaustive]
pub enum Dialect {
    /// SWI-Prolog 7 and later.
    #[default]
    Swi,
    /// Strict ISO Prolog.
    Iso,
    /// GNU Prolog.
    Gnu,
    /// SWI-Prolog started with `--traditional`.
    Traditional,
    /// Scryer Prolog.
    Scryer,
}

/// How one system reads and runs a program, and what it provides.
pub struct Profile {
    /// What people call it.
    pub name: &'static str,
    pub reader: Reader,
    /// The flags that it starts with: those about reading, and `dialect` if it has that.
    pub flags: &'static [(&'static str, &'static str)],
    pub operators: &'static [Operators],
    /// `[]` is no atom, a list cell is no `'.'/2`, and there are dicts.
    pub has_dicts: bool,
    /// `Head => Body` and `Head ==> Body` are rules.
    pub has_matching_rules: bool,
    /// A meta-argument is given the module of its caller.
    pub qualifies: bool,
    /// `current_predicate/1` sees the built-ins.
    pub lists_builtins: bool,
    /// The sections of `builtins.txt` that are for it, the first to count first.
    pub sections: &'static [&'static str],
    pub tables: Tables,
}

/// How far a reader goes beyond the standard.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reader {
    Strict,
    /// It has a few more escapes, and is taken to have the operators of older systems.
    Standard,
    /// SWI-Prolog's.
    Lenient,
}

/// Priority, kind, and names with spaces between them.
pub type Operators = &'static [(u16, &'static str, &'static str)];

/// Sorted lines of tab-separated fields, which `scripts/index.sh` writes.
#[derive(Clone, Copy)]
pub struct Tables {
    /// What needs no import: name, arity, module, meta-arguments, and `protected` if a program
    /// cannot define it.
    pub predicates: &'static str,
    /// It has only the protected ones.
    pub is_minimal: bool,
    /// Library, module.
    pub libraries: &'static str,
    /// Module, library.
    pub modules: &'static str,
    /// Library, name, arity, module, meta-arguments.
    pub exports: &'static str,
    /// Library, name, priority, kind.
    pub operators: &'static str,
    /// The name and arity of each predicate of `user` that the system calls.
    pub hooks: &'static str,
    /// Name, arity, an argument counted from 1, and the options that it takes, with spaces between them.
    pub options: &'static str,
    /// A flag, and the values that it can have if they are few.
    pub flags: &'static str,
    /// `Module:Name`, arity, and a description. `scripts/summaries.sh` writes it.
    pub summaries: &'static str,
    /// The names that only some installations have, with spaces between them. One that ends in `*`
    /// stands for all that start so.
    pub optional: &'static str,
    /// The modules that put goals on variables, likewise.
    pub delaying: &'static str,
}

impl Tables {
    const NONE: Tables = Tables {
        predicates: "",
        is_minimal: false,
        libraries: "",
        modules: "",
        exports: "",
        operators: "",
        hooks: "",
        options: "",
        flags: "",
        summaries: "",
        optional: "",
        delaying: "",
    };
}

impl Dialect {
    pub(crate) fn profile(self) -> &'static Profile {
        match self {
            Dialect::Swi => &swi::SWI,
            Dialect::Traditional => &swi::TRADITIONAL,
            Dialect::Iso => &iso::ISO,
            Dialect::Gnu => &gnu::GNU,
            Dialect::Scryer => &scryer::SCRYER,
        }
    }

    pub(crate) fn all() -> impl Iterator<Item = Dialect> {
        <Dialect as clap::ValueEnum>::value_variants().iter().copied()
    }

    pub(crate) fn is_lenient(self) -> bool {
        self.profile().reader == Reader::Lenient
    }

    pub(crate) fn is_strict(self) -> bool {
        self.profile().reader == Reader::Strict
    }

    /// The value that a flag starts with, if that is the same in every installation.
    pub(crate) fn flag(self, name: &str) -> Option<&'static str> {
        self.profile().flags.iter().find(|(flag, _)| *flag == name).map(|(_, value)| *value)
    }
}

/// The operators on which the systems agree.
pub const STANDARD_OPERATORS: [Operators; 2] = [iso::OPERATORS, iso::COMMON_OPERATORS];
