//! The goals that are run only on some Prologs, versions or platforms.

use super::control::branches;
use super::term_at;
use crate::load::{Project, text_of};
use crate::syntax::{Span, Term};

/// The flags that tell them apart.
const FLAGS: [&str; 6] = ["dialect", "version", "version_data", "windows", "unix", "apple"];

/// As a program's own switch has them.
const SYSTEMS: [&str; 8] =
    ["ciao", "eclipse", "gprolog", "quintus", "sicstus", "swi", "xsb", "yap"];

/// Whether the system decides that a goal is run, or that its file is loaded.
pub fn is_for_other_systems(project: &Project, span: Span) -> bool {
    let loaded = project.as_loaded(span.source);
    let mut imports = project.imports.iter().filter(|it| it.loaded == loaded).peekable();
    is_chosen_by_system(project, span)
        || imports.peek().is_some() && imports.all(|it| is_chosen_by_system(project, it.file.span))
}

/// `( current_predicate(succ/2) -> true ; Goal )`, or `prolog_flag(dialect, D), ( D == yap -> Goal )`.
pub fn is_chosen_by_system(project: &Project, span: Span) -> bool {
    let asks_for_predicate = |goal: &Term| match goal.parts() {
        Some(("current_predicate", [it])) => it.subterms().all(|it| it.as_var().is_none()),
        Some(("predicate_property", [head, _])) => head.as_var().is_none(),
        _ => false,
    };
    let asks_for_name = |goal: &Term| match goal.parts() {
        Some(("current_prolog_flag" | "prolog_flag", [flag, _])) => {
            text_of(flag).is_some_and(|it| FLAGS.contains(&it))
        }
        _ => false,
    };
    let around = || term_at(project, span).into_iter().flat_map(|it| it.term.subterms());
    let knows_name = around().any(|goal| goal.span.end <= span.start && asks_for_name(goal));
    around().filter(|choice| choice.span.contains(span)).any(|choice| {
        let conditions = branches(choice).into_iter().filter_map(|it| it.condition);
        let mut earlier = conditions.filter(|it| it.span.end <= span.start);
        earlier.any(|it| {
            knows_name || it.subterms().any(|it| asks_for_predicate(it) || names_system(it))
        })
    })
}

/// `runs_on(swi)`.
fn names_system(goal: &Term) -> bool {
    matches!(goal.parts(), Some((_, [name])) if text_of(name).is_some_and(|it| SYSTEMS.contains(&it)))
}
