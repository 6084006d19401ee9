//! `syntax-error`

use super::{Code, ERROR, Rule};
use crate::check::Finding;
use crate::check::fix::{Edit, Fix};
use crate::check::text::unread::{Cause, Unread};
use crate::check::text::{Context, term_at};
use crate::check::wording::{name_of, quoted};
use crate::load::{Clause, Diagnostic, Problem, WrittenTerm, unqualified};

pub const RULE: Rule = Rule {
    name: "syntax-error",
    summary: "A term cannot be read, or cannot be a clause.",
    explanation: "\
The rest of the file is still checked. Where a library is missing, a term that only lacks an
operator is not reported, and one that other operators might mend is a warning. Neither is a term in
a branch of `:- if` that may be for another system.

Mend the term, or name the right `--dialect`. `--fix` turns `<=` into `=<`.",
    example: "small(X) :- X <= 9.\n",
    judges_data: true,
    in_text: check,
    ..ERROR
};

fn check(context: &Context) -> Vec<Finding> {
    let project = context.project;
    let is_misplaced = |it: &&Diagnostic| {
        it.problem == Problem::Misplaced
            && !context.may_only_be_read(it.span.source)
            && term_at(project, it.span)
                .is_none_or(|term| !term.is_conditional && !term.may_be_expanded())
    };
    let misplaced = project.diagnostics.iter().filter(is_misplaced).filter_map(|it| {
        let gap = project.modules[project.source(it.span.source).module].gap;
        let finding = context.finding(Code::SyntaxError, it.span, &it.message);
        gap.is_none_or(|gap| !gap.may_rewrite()).then_some(finding)
    });
    let pairs = context.sources().flat_map(|source| source.terms.windows(2));
    let mixed = pairs.filter_map(|pair| of_mixed(context, &pair[0], &pair[1]));
    context.unread.iter().map(|it| finding(context, it)).chain(misplaced).chain(mixed).collect()
}

/// `size(N) => N = 2.` after `size(1).`, or the reverse.
fn of_mixed(context: &Context, earlier: &WrittenTerm, later: &WrittenTerm) -> Option<Finding> {
    let is_matching =
        |it: &WrittenTerm| matches!(unqualified(&it.term).1.parts(), Some(("=>" | "==>", _)));
    let is_plain = |it: &WrittenTerm| {
        !it.is_conditional && !it.may_be_expanded() && !context.is_test_unit(it.module)
    };
    let id = later.predicate.filter(|_| {
        earlier.predicate == later.predicate && is_matching(earlier) != is_matching(later)
    })?;
    let predicate = &context.project.predicates[id];
    let is_first = |it: &Clause| it.guard.is_some() == is_matching(earlier);
    let is_refused = predicate.clauses.first().is_some_and(is_first)
        && predicate.clauses.iter().any(|it| !is_first(it));
    (is_refused
        && is_plain(earlier)
        && is_plain(later)
        && !predicate.is_open
        && !predicate.is_dynamic)
        .then(|| {
            let message = format!(
                "{} cannot have both `=>` rules and other clauses",
                name_of(context.project, id)
            );
            context.finding(Code::SyntaxError, later.term.span, message)
        })
}

fn finding(context: &Context, &Unread { diagnostic, before, cause }: &Unread) -> Finding {
    let project = context.project;
    let at = |span, message: &str| context.finding(Code::SyntaxError, span, message);
    let finding = match cause {
        Cause::Capital => {
            let name = project.text(before);
            let (first, rest) = name.split_at(name.chars().next().map_or(0, char::len_utf8));
            let mended = first.to_lowercase() + rest;
            at(before, &format!("a name cannot start with a capital: `{name}` is a variable"))
                .help(format!("write `{mended}`"))
                .fix(Fix::likely([Edit::new(project, before, mended)]))
        }
        Cause::Spelling(span, own) => {
            let language = if own.starts_with('#') { "CLP(FD)" } else { "Prolog" };
            at(span, &format!("{language} has no {}", quoted(project, span)))
                .help(format!("write `{own}`"))
                .fix(Fix::certain_if(
                    own == "=<" && !project.text(before).starts_with(char::is_lowercase),
                    [Edit::new(project, span, own)],
                ))
        }
        Cause::PrefixOperator(name) => {
            let mended = format!("({})", project.text(name));
            at(
                name,
                &format!("{} is a prefix operator, and takes what follows", quoted(project, name)),
            )
            .help(format!("write `{mended}`"))
            .fix(Fix::likely([Edit::new(project, name, mended)]))
        }
        Cause::Parentheses(name) => {
            at(name, &format!("{} takes its argument in parentheses", quoted(project, name)))
                .help(format!("write `{}(...)`", project.text(name)))
        }
        Cause::Conflict(mark) => at(mark, "this marks a conflict that a merge has left")
            .help("keep one version of the text, and remove the marks"),
        Cause::Comma => at(before, "nothing follows this comma")
            .help("remove it, or add what is missing")
            .fix(Fix::likely([Edit::new(project, before, "")])),
        Cause::LineEnd => at(before, "a comma, a full stop or an operator is missing after this")
            .with(project, diagnostic.span, "the term cannot go on with this"),
        Cause::Operator(_) | Cause::Blank | Cause::Unknown => {
            at(diagnostic.span, &diagnostic.message)
        }
    };
    match (diagnostic.problem, cause) {
        (Problem::Syntax, _) | (_, Cause::Capital | Cause::Comma | Cause::Conflict(_)) => finding,
        (_, Cause::LineEnd) => {
            finding.unless("a missing file or a computed goal declares an operator")
        }
        _ => Finding { is_assumed: true, ..finding.warning() },
    }
}
