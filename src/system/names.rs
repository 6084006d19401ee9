//! What a name may do as the goal of a system, whatever its arity, module and dialect.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::{MetaArgument, index, may_delay};
use crate::syntax::Atom;

#[derive(Clone, Copy, Default)]
struct Uses {
    goal_arguments: u32,
    acts_unseen: bool,
}

/// The arguments that some predicate of this name calls, as bits.
pub fn goal_arguments(name: Atom) -> u32 {
    uses(name).goal_arguments
}

/// Whether a predicate of this name asserts, or puts a goal on a variable.
pub fn acts_unseen(name: Atom) -> bool {
    uses(name).acts_unseen
}

fn uses(name: Atom) -> Uses {
    ALL.get(&name).copied().unwrap_or_default()
}

static ALL: LazyLock<FxHashMap<Atom, Uses>> = LazyLock::new(|| {
    // `{Goal}` is a goal in a grammar body.
    let mut all =
        FxHashMap::from_iter([(Atom::curly(), Uses { goal_arguments: 1, acts_unseen: false })]);
    for [module, name, letters] in index::all_predicates() {
        let asserts = matches!(name, "assert" | "asserta" | "assertz");
        let is_goal = |letter: char| match MetaArgument::from_letter(letter) {
            MetaArgument::Qualified => asserts || module == "yall",
            other => other != MetaArgument::Data,
        };
        let goals = letters.chars().take(32).enumerate().filter(|(_, letter)| is_goal(*letter));
        let goal_arguments = goals.fold(0, |bits, (at, _)| bits | 1 << at);
        let is_constraint = (name.starts_with('#') || module == name) && may_delay(module);
        let acts_unseen = asserts || is_constraint || matches!(name, "freeze" | "put_attr");
        if goal_arguments != 0 || acts_unseen {
            let uses = all.entry(Atom::new(name)).or_default();
            uses.goal_arguments |= goal_arguments;
            uses.acts_unseen |= acts_unseen;
        }
    }
    all
});
