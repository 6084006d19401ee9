//! The table that `op/3` changes.

use std::sync::{Arc, LazyLock, OnceLock};

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Atom, Dialect};
use crate::dialect;
use OperatorKind::{Fx, Fy, Xf, Xfx, Xfy, Yf, Yfx};

/// The priority of a clause, and the highest that an operator can have.
pub const CLAUSE_PRIORITY: u16 = 1200;

/// The highest priority of an argument or a list element: just below the comma's.
pub const ARGUMENT_PRIORITY: u16 = 999;

/// The operators in force. Cloning is cheap: clones share the table until one changes it.
#[derive(Clone, Debug)]
pub struct Operators {
    dialect: Dialect,
    table: Arc<FxHashMap<Atom, Roles>>,
}

/// Where an operator `f` stands. A `y` operand may have the operator's own priority; an `x` may not.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum OperatorKind {
    /// Infix, not associative.
    Xfx,
    /// Infix, grouping to the right.
    Xfy,
    /// Infix, grouping to the left.
    Yfx,
    /// Prefix, repeatable.
    Fy,
    /// Prefix.
    Fx,
    /// Postfix.
    Xf,
    /// Postfix, repeatable.
    Yf,
}

/// One declaration of a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Operator {
    pub priority: u16,
    kind: OperatorKind,
}

/// All the declarations of a name.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Roles {
    pub prefix: Option<Operator>,
    pub infix: Option<Operator>,
    pub postfix: Option<Operator>,
}

impl Operators {
    /// The operators that a system of this dialect starts with.
    pub fn new(dialect: Dialect) -> Operators {
        static ALL: [OnceLock<Operators>; 8] = [const { OnceLock::new() }; 8];
        let new = || Operators::of(dialect, dialect.profile().operators);
        ALL.get(dialect as usize).map_or_else(new, |known| known.get_or_init(new).clone())
    }

    /// The operators on which the systems agree, and so the only ones that are written.
    pub(super) fn standard() -> &'static Operators {
        static STANDARD: LazyLock<Operators> =
            LazyLock::new(|| Operators::of(Dialect::Iso, &dialect::STANDARD_OPERATORS));
        &STANDARD
    }

    /// Follows `op(priority, kind, name)`; priority 0 removes the operator.
    ///
    /// # Errors
    /// Says why, when the dialect's `op/3` would refuse. The table is then unchanged.
    pub fn define(&mut self, priority: u16, kind: OperatorKind, name: Atom) -> Result<(), String> {
        if let Some(reason) = self.objection(priority, kind, name) {
            return Err(format!("cannot declare the operator {name}: {reason}"));
        }
        let roles = Arc::make_mut(&mut self.table).entry(name).or_default();
        *roles.slot(kind) = (priority > 0).then_some(Operator { priority, kind });
        Ok(())
    }

    /// The names that are operators, in no order.
    pub fn names(&self) -> impl Iterator<Item = Atom> {
        self.table.iter().filter(|(_, roles)| roles.any()).map(|(name, _)| *name)
    }

    /// Whether a name is an operator of any kind.
    pub fn has(&self, name: Atom) -> bool {
        self.roles(name).any()
    }

    /// Whether a name is an operator, and [`Operators::define`] would change how it is read.
    pub(crate) fn is_changed_by(&self, priority: u16, kind: OperatorKind, name: Atom) -> bool {
        let mut changed = self.clone();
        self.has(name)
            && changed.define(priority, kind, name).is_ok()
            && changed.roles(name) != self.roles(name)
    }

    /// Whether a name may stand before an operand.
    pub fn is_prefix(&self, name: Atom) -> bool {
        self.roles(name).prefix.is_some()
    }

    pub(super) fn roles(&self, name: Atom) -> Roles {
        self.table.get(&name).copied().unwrap_or_default()
    }

    fn objection(&self, priority: u16, kind: OperatorKind, name: Atom) -> Option<&'static str> {
        let is_infix = matches!(kind, Xfx | Xfy | Yfx);
        let rival = match kind {
            Xfx | Xfy | Yfx => self.roles(name).postfix,
            Xf | Yf => self.roles(name).infix,
            Fx | Fy => None,
        };
        match name.as_str() {
            _ if priority > CLAUSE_PRIORITY => Some("a priority is at most 1200"),
            "," => Some("the comma cannot be changed"),
            "|" if !is_infix || (1..=1000).contains(&priority) => {
                Some("the bar can only be infix, with a priority above 1000")
            }
            _ if self.dialect.is_lenient() => None,
            "[]" | "{}" => Some("only SWI-Prolog has block operators"),
            _ if priority > 0 && rival.is_some() => Some("it cannot be both infix and postfix"),
            _ => None,
        }
    }

    fn of(dialect: Dialect, groups: &[dialect::Operators]) -> Operators {
        let mut table = FxHashMap::<Atom, Roles>::with_capacity_and_hasher(100, FxBuildHasher);
        for &(priority, kind, names) in groups.iter().copied().flatten() {
            let kind = OperatorKind::parse(kind).expect("a test reads every dialect");
            for name in names.split_ascii_whitespace() {
                let roles = table.entry(Atom::new(name)).or_default();
                *roles.slot(kind) = Some(Operator { priority, kind });
            }
        }
        Operators { dialect, table: Arc::new(table) }
    }
}

impl OperatorKind {
    /// The kind that `op/3` knows by this name.
    pub fn parse(name: &str) -> Option<OperatorKind> {
        match name {
            "xfx" => Some(Xfx),
            "xfy" => Some(Xfy),
            "yfx" => Some(Yfx),
            "fy" => Some(Fy),
            "fx" => Some(Fx),
            "xf" => Some(Xf),
            "yf" => Some(Yf),
            _ => None,
        }
    }
}

impl Operator {
    /// The highest priority of the operand on the left.
    pub fn left(self) -> u16 {
        self.priority - u16::from(!matches!(self.kind, Yfx | Yf))
    }

    /// The highest priority of the operand on the right.
    pub fn right(self) -> u16 {
        self.priority - u16::from(!matches!(self.kind, Xfy | Fy))
    }
}

impl Roles {
    pub fn any(self) -> bool {
        self.prefix.is_some() || self.infix.is_some() || self.postfix.is_some()
    }

    fn slot(&mut self, kind: OperatorKind) -> &mut Option<Operator> {
        match kind {
            Fx | Fy => &mut self.prefix,
            Xfx | Xfy | Yfx => &mut self.infix,
            Xf | Yf => &mut self.postfix,
        }
    }
}
