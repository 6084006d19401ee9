//! A type as a Prolog term.

use super::lattice::{DEPTH, Lattice};
use super::node::{Alternatives, Atomics, Case, Compounds, Ty};
use crate::syntax::{Atom, dict_keys};

/// A type that would take more characters is cut to a lesser depth.
const LENGTH_LIMIT: usize = 400;

/// From the widest to the narrowest, so that each class is named by the widest word that fits.
const WORDS: [(Atomics, &str); 10] = [
    (Atomics::ATOMIC, "atomic"),
    (Atomics::NUMBER, "number"),
    (Atomics::INTEGER.with(Atomics::RATIONAL), "rational"),
    (Atomics::INTEGER, "integer"),
    (Atomics::RATIONAL, "rational"),
    (Atomics::FLOAT, "float"),
    (Atomics::ATOM.with(Atomics::NIL), "atom"),
    (Atomics::ATOM, "atom"),
    (Atomics::STRING, "string"),
    (Atomics::BLOB, "blob"),
];

/// A type as the user reads it.
#[derive(Clone)]
pub struct Shown {
    pub text: String,
    /// All that the text stands for, which may be more than the type.
    pub ty: Ty,
}

pub fn shown(lattice: &mut Lattice, ty: Ty) -> Shown {
    if let Some(known) = lattice.shown.get(&ty) {
        return known.clone();
    }
    let whole = lattice.without_ranges(ty);
    let mut depth = DEPTH;
    let shown = loop {
        let cut = lattice.cut(whole, depth);
        let mut writer = Writer { lattice, text: String::new() };
        writer.plain(cut);
        if writer.text.len() <= LENGTH_LIMIT || depth == 0 {
            break Shown { text: writer.text, ty: cut };
        }
        depth -= 1;
    };
    lattice.shown.insert(ty, shown.clone());
    shown
}

struct Writer<'l> {
    lattice: &'l mut Lattice,
    text: String,
}

impl Writer<'_> {
    /// A type that is a spine is written as one.
    fn plain(&mut self, ty: Ty) {
        let spine = self.lattice.fold(ty);
        let is_spine = self.lattice.unfold(spine) == ty;
        self.node(if is_spine { spine } else { ty });
    }

    fn node(&mut self, ty: Ty) {
        if self.text.len() > LENGTH_LIMIT {
            return;
        }
        let node = match ty {
            Ty::SELF => return self.text.push_str("self"),
            Ty::ANY => return self.text.push_str("any"),
            Ty::GROUND => return self.text.push_str("ground"),
            _ => self.lattice.alternatives(ty).clone(),
        };
        let is_recursive = node.cases().iter().any(|case| case.args.contains(&Ty::SELF));
        match node.cases() {
            _ if node == Alternatives::of(Atomics::ATOMIC, Compounds::Any) => {
                self.text.push_str("nonvar")
            }
            [cell]
                if is_recursive
                    && is_cell(cell)
                    && node.atomics == Atomics::NIL
                    && node.atoms.is_empty() =>
            {
                self.within("list(", ")", |this| this.plain(cell.args[0]));
            }
            _ if is_recursive => self.within("rec(", ")", |this| this.union(&node)),
            _ => self.union(&node),
        }
    }

    fn union(&mut self, node: &Alternatives) {
        let mut words = Vec::new();
        let mut left = node.atomics;
        for (class, word) in WORDS {
            if left.has(class) {
                left = left.without(class);
                words.push(word.to_owned());
            }
        }
        words.extend(left.has(Atomics::NIL).then(|| "[]".to_owned()));
        if !node.atoms.is_empty() {
            let atoms: Vec<String> = node.atoms.iter().map(Atom::to_string).collect();
            words.push(format!("oneof([{}])", atoms.join(",")));
        }
        match node.compounds {
            Compounds::Dicts { is_ground: true } => words.push("ground_dict".to_owned()),
            Compounds::Dicts { is_ground: false } => words.push("dict".to_owned()),
            Compounds::Ground => words.push("ground_compound".to_owned()),
            Compounds::Any => words.push("compound".to_owned()),
            Compounds::Cases(_) => {}
        }
        self.text.push_str(&words.join(";"));
        for (at, case) in node.cases().iter().enumerate() {
            if at > 0 || !words.is_empty() {
                self.text.push(';');
            }
            match is_cell(case) {
                false if case.is_dict() => self.dict(case),
                true => self.within("[", "]", |this| this.arguments(case, '|')),
                false => self.within(&format!("term({}(", case.name), "))", |this| {
                    this.arguments(case, ',')
                }),
            }
        }
    }

    /// `dict(Tag,[key-Type,...])`.
    fn dict(&mut self, case: &Case) {
        self.within("dict(", ",[", |this| this.argument(case, 0));
        for (key, at) in dict_keys(case.name).into_iter().flatten().zip(1..) {
            self.text.extend((at > 1).then_some(','));
            let is_word = key.as_str().starts_with(char::is_alphabetic);
            self.text.push_str(&if is_word { format!("{key}-") } else { format!("({key})-") });
            self.argument(case, at);
        }
        self.text.push_str("])");
    }

    fn arguments(&mut self, case: &Case, separator: char) {
        for at in 0..case.arity() {
            self.text.extend((at > 0).then_some(separator));
            self.argument(case, at);
        }
    }

    fn argument(&mut self, case: &Case, at: usize) {
        let arg = &case.args[at];
        let start = self.text.len();
        if case.is_recursive(at) {
            self.node(*arg)
        } else {
            self.plain(*arg)
        }
        if self.is_union(*arg)
            && !["list(", "rec("].iter().any(|word| self.text[start..].starts_with(word))
        {
            self.text.insert(start, '(');
            self.text.push(')');
        }
    }

    /// Whether a type is written with `;` at the top, unless it is recursive.
    fn is_union(&self, ty: Ty) -> bool {
        if [Ty::SELF, Ty::ANY, Ty::GROUND].contains(&ty) {
            return false;
        }
        let node = self.lattice.alternatives(ty);
        let has_compounds = !matches!(node.compounds, Compounds::Cases(_));
        let classes = match node.atomics {
            Atomics::ATOMIC if node.compounds == Compounds::Any => return false,
            Atomics::NONE => 0,
            class if class == Atomics::NIL || WORDS.iter().any(|(named, _)| *named == class) => 1,
            _ => 2,
        };
        classes
            + usize::from(!node.atoms.is_empty())
            + usize::from(has_compounds)
            + node.cases().len()
            > 1
    }

    fn within(&mut self, open: &str, close: &str, write: impl FnOnce(&mut Self)) {
        self.text.push_str(open);
        write(self);
        self.text.push_str(close);
    }
}

fn is_cell(case: &Case) -> bool {
    case.functor() == (Atom::cons(), 2)
}

/// What is known of a term that is an integer, if that is anything: `N >= 0`, or `N in [1,2]`.
pub fn integers(node: &Alternatives, name: &str) -> Option<String> {
    let is_integer = Atomics::INTEGER.has(node.atomics)
        && node.atoms.is_empty()
        && node.compounds == Compounds::default();
    let range = node.range().filter(|_| is_integer)?;
    Some(match node.listed_integers().as_deref() {
        Some([only]) => format!("{name} = {only}"),
        Some(all) => format!("{name} in {all:?}").replace(", ", ","),
        None if range.low > i64::MIN => format!("{name} >= {}", range.low),
        None if range.high < i64::MAX => format!("{name} =< {}", range.high),
        None => return None,
    })
}
