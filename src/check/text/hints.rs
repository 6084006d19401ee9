//! The mends for the slips that Prolog invites, told from the look of a goal that goes wrong.

use super::control::{arguments, has_variable};
use super::subterm_at;
use crate::check::Finding;
use crate::check::fix::{Edit, Fix};
use crate::check::wording::quoted;
use crate::load::Project;
use crate::syntax::{Constant, Node, Term};
use crate::system;

/// A finding at a goal, with the mend if that is plain.
pub fn with_hint(project: &Project, finding: Finding) -> Finding {
    let Some(goal) = subterm_at(project, finding.at.span).filter(|_| finding.help.is_none()) else {
        return finding;
    };
    let is_evaluating =
        matches!(goal.parts(), Some(("is" | "<" | ">" | "=<" | ">=" | "=:=" | "=\\=", _)));
    let found = |is_wanted: fn(&Term) -> bool| {
        arguments(goal).iter().find(|it| !is_evaluating && is_wanted(it))
    };
    if let Some(term) = found(is_spaced_minus) {
        let number = format!("-{}", project.text(arguments(term)[0].span));
        let help = format!("{} is a term: the number is `{number}`", quoted(project, term.span));
        let has_no_comment = project.text(term.span).replace(char::is_whitespace, "") == number;
        return finding
            .help(help)
            .fix(Fix::certain_if(has_no_comment, [Edit::new(project, term.span, number)]));
    }
    let help = match goal.parts() {
        Some(("is", [left, right]))
            if left.as_var().is_some_and(|var| has_variable(right, var)) =>
        {
            new_variable(project, left)
        }
        Some(("is", [_, right])) if is_data(right) => {
            "`is` is for arithmetic: to give a variable any other value, write `=`".to_owned()
        }
        Some(("=:=" | "=\\=", sides)) if sides.iter().any(is_data) => {
            "this compares numbers: for other terms, write `==` or `\\==`".to_owned()
        }
        Some(("=" | "==", sides)) if sides.iter().any(is_arithmetic) => {
            "this does not evaluate: write `is` or `=:=`".to_owned()
        }
        _ => match (string_for_list(goal), found(is_arithmetic)) {
            (Some(term), _) => format!(
                "{} is a string, and no list: back quotes give its codes",
                quoted(project, term.span)
            ),
            (_, Some(term)) => not_evaluated(project, term),
            _ => return finding,
        },
    };
    finding.help(help)
}

pub fn new_variable(project: &Project, variable: &Term) -> String {
    let name = project.text(variable.span);
    format!("a variable keeps its value: give the new one another name, such as `{name}1`")
}

pub fn not_evaluated(project: &Project, term: &Term) -> String {
    format!("{} is not evaluated: compute it first, with `is`", quoted(project, term.span))
}

pub fn is_number(term: &Term) -> bool {
    matches!(term.node, Node::Constant(Constant::Integer(_) | Constant::Float(_)))
}

/// `N-1` and the like: a sum or a product of a variable and a number.
pub fn is_arithmetic(term: &Term) -> bool {
    match term.parts() {
        Some(("-", [left, right])) => left.as_var().is_some() && is_number(right),
        Some(("+" | "*", sides @ [_, _])) => {
            sides.iter().any(is_number) && sides.iter().any(|it| it.as_var().is_some())
        }
        _ => false,
    }
}

/// `append("in", Codes, All)`, which worked before SWI-Prolog 7.
fn string_for_list(goal: &Term) -> Option<&Term> {
    let lists = match goal.parts()? {
        ("append" | "reverse" | "permutation", all) => all,
        ("member" | "memberchk" | "select" | "nth0" | "nth1" | "maplist", [_, list, ..])
        | ("last" | "sum_list" | "msort", [list, _]) => std::slice::from_ref(list),
        _ => return None,
    };
    lists.iter().find(|it| matches!(it.node, Node::Constant(Constant::String(_))))
}

fn is_spaced_minus(term: &Term) -> bool {
    matches!(term.parts(), Some(("-", [number])) if is_number(number) && number.span.end == term.span.end)
}

/// An atom or a list, which no one means as an expression.
fn is_data(term: &Term) -> bool {
    match term.parts() {
        Some((name, [])) => !name.chars().all(char::is_lowercase) || !is_like_a_constant(name),
        Some((name, _)) => name == "[|]",
        None => matches!(term.node, Node::Constant(Constant::Nil | Constant::String(_))),
    }
}

fn is_like_a_constant(name: &str) -> bool {
    let without_last = name.char_indices().next_back().map_or(name, |(at, _)| &name[..at]);
    system::is_function(name, 0) || without_last.len() > 1 && system::is_function(without_last, 0)
}
