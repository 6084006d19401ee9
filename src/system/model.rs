//! Library predicates described by clauses, in `data/models.pl`, whose first lines give the rules.

use std::sync::LazyLock;

const MODELS: &str = include_str!("data/models.pl");

/// The source text of the clauses that stand for the predicate that `module` defines.
///
/// A model wins over an entry in the table of built-ins. A goal in it is first looked for among
/// the models of the same `module`, and otherwise resolves as it would in a user's module.
pub fn model(module: &str, name: &str, arity: usize) -> Option<&'static str> {
    static ALL: LazyLock<Vec<Model>> = LazyLock::new(|| models().collect());

    let mut candidates = ALL.iter().filter(|model| model.arity == arity && model.name == name);
    let found = candidates.find(|model| model.modules().any(|owner| owner == module))?;
    Some(found.clauses)
}

/// The functor of the trees that a library builds, and the arguments that hold their subtrees.
pub fn recursive_arguments(module: &str) -> Option<((&'static str, usize), [usize; 2])> {
    (module == "assoc").then_some((("t", 5), [3, 4]))
}

/// One header, `%! Name/Arity: Module...`, and the text up to the next.
#[derive(Clone, Copy)]
pub(super) struct Model {
    pub name: &'static str,
    pub arity: usize,
    modules: &'static str,
    pub clauses: &'static str,
}

pub(super) fn models() -> impl Iterator<Item = Model> {
    MODELS.split("\n%! ").skip(1).filter_map(Model::read)
}

impl Model {
    fn read(text: &'static str) -> Option<Self> {
        let (header, clauses) = text.split_once('\n')?;
        let (indicator, modules) = header.split_once(": ")?;
        let (name, arity) = indicator.rsplit_once('/')?;
        Some(Model { name, arity: arity.parse().ok()?, modules, clauses })
    }

    pub fn modules(self) -> impl Iterator<Item = &'static str> {
        self.modules.split_whitespace()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_header_is_read_and_heads_its_own_clauses() {
        assert_eq!(models().count(), MODELS.lines().filter(|line| line.starts_with("%!")).count());
        for found in models() {
            let mut heads = found
                .clauses
                .lines()
                .filter(|line| line.starts_with(|it: char| it.is_lowercase() || it == '\''));
            assert!(
                heads.all(|head| head.replace('\'', "").starts_with(&format!("{}(", found.name))),
                "{}",
                found.name
            );
            for module in found.modules() {
                assert_eq!(model(module, found.name, found.arity), Some(found.clauses));
            }
        }
    }

    #[test]
    fn a_model_belongs_to_its_modules_alone() {
        assert!(model("lists", "append", 3).is_some_and(|text| text.starts_with("append([], ")));
        assert!(model("system", "append", 3).is_some());
        assert!(model("dcg_basics", "append", 3).is_none());
        assert!(model("lists", "append", 4).is_none());
    }
}
