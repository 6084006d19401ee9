//! `instantiation-error`

use super::{Code, ERROR, Rule};
use crate::check::Finding;
use crate::check::text::Context;
use crate::check::types::{Fault, Flow, Thrown};
use crate::check::wording::{listed, quoted};

pub const RULE: Rule = Rule {
    name: "instantiation-error",
    summary: "A goal needs an argument that is certainly unbound.",
    explanation: "\
It is reported where [it is certain](check.md#what-counts-as-certain), and not under a `catch/3`
for errors or in a test that expects one.

Put the goal after the one that binds the variable, or correct the variable's name. Arithmetic
that must run in both directions needs `library(clpfd)`.",
    example: "\
size([], 0).
size([_|T], N) :- N is M+1, size(T, M).
",
    in_types: check,
    ..ERROR
};

fn check(_: &Context, flow: &Flow) -> Vec<Finding> {
    let checker = &mut flow.checker();
    let finding = |Thrown { trail, fault }: &Thrown| {
        let Fault::Unbound(variables) = fault else { return None };
        let goal = quoted(checker.project, trail.span);
        let names: Option<Vec<String>> =
            variables.iter().map(|var| trail.variable(checker, *var)).collect();
        let what = match names.as_deref() {
            Some([only]) => format!("{only} is unbound in {goal}"),
            Some(several) => format!("{} are unbound in {goal}", listed(several, "and")),
            None => format!("an argument that {goal} needs is unbound"),
        };
        Some(trail.finding(checker, Code::InstantiationError, &what))
    };
    flow.errors.iter().filter_map(finding).collect()
}
