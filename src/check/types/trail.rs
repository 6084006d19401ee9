//! The calls that lead to a fault, as a finding.

use super::checker::{Checker, Root};
use super::paths::{is_after_library_answer, is_one_case_of_several};
use crate::analysis::Site;
use crate::check::text::hints::with_hint;
use crate::check::text::{call_remark, shortened};
use crate::check::wording::{full_name, quoted};
use crate::check::{Code, Finding, Severity};
use crate::program::{Origin, Var};
use crate::syntax::Span;

/// Calls that lead to a fault.
pub struct Trail {
    /// The first is spelled out, and the last is the faulty goal.
    pub steps: Vec<Site>,
    /// The last of them that stands in the user's files.
    pub span: Span,
    /// If not, the goals on the way may turn every run aside.
    pub is_certain: bool,
}

impl Trail {
    pub fn new(checker: &Checker, steps: Vec<Site>) -> Option<Trail> {
        let span = steps.iter().rev().find_map(|step| checker.span(*step))?;
        Some(Trail { steps, span, is_certain: true })
    }

    /// What the source calls a variable of the faulty goal, if that goal is the one pointed at.
    pub fn variable(&self, checker: &Checker, var: Var) -> Option<String> {
        // In a lambda the variable is that of the clause which calls it.
        let is_written = |name: &String| {
            !name.starts_with('`')
                || checker.project.text(self.span).contains(name.trim_matches('`'))
        };
        checker
            .variable_words(self.fault(), var)
            .filter(|name| checker.goal(self.fault()).span == self.span && is_written(name))
    }

    pub fn fault(&self) -> Site {
        self.steps[self.steps.len() - 1]
    }

    /// The places of all its goals.
    pub fn sites(&self, checker: &Checker) -> impl Iterator<Item = Span> {
        self.steps.iter().filter_map(|step| checker.span(*step))
    }

    /// Whether an error would reach the user: not if the program only ever catches it.
    pub fn is_uncaught(&self, checker: &Checker) -> bool {
        let first = self.steps[0];
        let probed = checker.callee(first).filter(|_| checker.is_probe(first));
        let owner = checker.own[&first].owner.or_else(|| checker.predicate(probed?));
        owner.is_none_or(|id| checker.expectations.lets_errors_out(id))
    }

    /// Whether the first call may answer, and the fault lies in a case that it only may choose.
    pub fn may_mix_cases(&self, checker: &mut Checker) -> bool {
        checker.callee(self.steps[0]).is_some_and(|it| checker.has_answer(it))
            && self.steps[1..].iter().any(|it| is_one_case_of_several(checker, *it))
    }

    /// A finding that says `what` is wrong, and for which calls.
    pub fn finding(&self, checker: &mut Checker, code: Code, what: &str) -> Finding {
        let (project, first) = (checker.project, self.steps[0]);
        let (cause, label) = self.cause(checker);
        let finding = Finding::new(project, code, self.span, format!("{what}, {cause}"));
        let mut calls = checker.chain(checker.own[&first].owner);
        let made = self.steps.iter().filter(|it| !checker.is_probe(**it));
        calls.extend(shortened(made.collect(), |step: &Site| {
            let (span, callee) = (checker.span(*step)?, checker.predicate(checker.callee(*step)?)?);
            let procedure = checker.procedure_id(step.node);
            let caller = checker.program.owner(procedure).or(checker.own[&first].owner);
            (span != self.span).then(|| call_remark(project, caller, span, callee))
        }));
        let finding = match label {
            Some(label) => finding.with(project, checker.own[&first].span, &label),
            None => finding,
        };
        let finding = with_hint(project, Finding { calls, ..finding }).alone();
        match checker.root(first) {
            Some(Root::Declared(_)) if finding.severity == Severity::Error => {
                finding.unless("that mode is declared wrongly")
            }
            _ if checker.enclosing(first).any(|it| is_after_library_answer(checker, it)) => {
                finding.unless("the first answer, in which the unbound list is `[]`, is kept")
            }
            _ if self.is_certain => finding,
            _ => finding.unless("no run takes this way"),
        }
    }

    /// The call or branch that meets the fault, in words, and what to say at its place.
    fn cause(&self, checker: &mut Checker) -> (String, Option<String>) {
        let (project, first) = (checker.project, self.steps[0]);
        let own = checker.own[&first];
        let pattern = checker.callee(first).and_then(|node| checker.call_words(node));
        let label = pattern.as_ref().map(|pattern| format!("this calls {pattern}"));
        match checker.root(first) {
            Some(Root::Declared(_)) => {
                let label = Some("the mode is declared here".to_owned());
                (format!("in the declared mode {}", quoted(project, own.span)), label)
            }
            Some(Root::Entry(_) | Root::General(_)) => {
                (format!("for the entry {}", pattern.unwrap_or_default()), None)
            }
            _ if own.span != self.span => {
                (format!("in the call {}", quoted(project, own.span)), label)
            }
            _ => (self.branch(checker), None),
        }
    }

    fn branch(&self, checker: &Checker) -> String {
        let (project, first) = (checker.project, self.steps[0]);
        let Some(owner) = checker.own[&first].owner else { return "in a directive".to_owned() };
        let (name, clauses) = (full_name(project, owner), &project.predicates[owner].clauses);
        let is_branch = matches!(checker.procedure(first.node).origin, Origin::Helper { .. });
        let place = match clauses.iter().position(|clause| clause.span.contains(self.span)) {
            Some(at) if clauses.len() > 1 => format!("clause {} of {name}", at + 1),
            _ => name,
        };
        format!("whenever {}{place} gets there", if is_branch { "this branch of " } else { "" })
    }
}
