//! `type-error`

use super::{Code, ERROR, Rule};
use crate::check::Finding;
use crate::check::text::Context;
use crate::check::types::{Fault, Flow, Thrown, words};
use crate::check::wording::quoted;

pub const RULE: Rule = Rule {
    name: "type-error",
    summary: "A goal's argument certainly has a type that it rejects.",
    explanation: "\
It is reported where [it is certain](check.md#what-counts-as-certain), and not under a `catch/3`
for errors or in a test that expects one.

Correct the term, or the order of the arguments. `--fix` turns the term `- 7` into the number.",
    example: "grade(Grade) :- Grade is excellent.\n",
    in_types: check,
    ..ERROR
};

fn check(_: &Context, flow: &Flow) -> Vec<Finding> {
    let checker = &mut flow.checker();
    let finding = |Thrown { trail, fault }: &Thrown| {
        let Fault::Mistyped { needed, found, var } = fault else { return None };
        let name = var.and_then(|var| trail.variable(checker, var));
        let what = format!(
            "{} needs {} but {} {}",
            quoted(checker.project, trail.span),
            words::of_kind(needed),
            name.map_or("gets".to_owned(), |name| format!("{name} is")),
            words::of_type(checker.semantics.lattice(), *found)
        );
        Some(trail.finding(checker, Code::TypeError, &what))
    };
    flow.errors.iter().filter_map(finding).collect()
}
