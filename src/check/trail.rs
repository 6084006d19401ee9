//! The calls that lead to a fault, as a finding.

use super::facts::{Facts, Root, Step};
use super::references::{call_remark, shortened};
use super::wording::quoted;
use super::{Code, Finding};
use crate::program::Origin;
use crate::syntax::Span;

/// Calls that lead to a fault.
pub struct Trail {
    /// The first is spelled out, and the last is the faulty goal.
    pub steps: Vec<Step>,
    /// The last of them that stands in the user's files.
    pub span: Span,
}

impl Trail {
    pub fn fault(&self) -> Step {
        self.steps[self.steps.len() - 1]
    }

    /// The places of all its goals.
    pub fn sites(&self, facts: &Facts) -> impl Iterator<Item = Span> {
        self.steps.iter().filter_map(|step| facts.site(*step))
    }

    /// Whether an error would reach the user: not if the program only ever catches it.
    pub fn is_exposed(&self, facts: &Facts) -> bool {
        let first = self.steps[0];
        let probed = facts.callee(first).filter(|_| facts.is_probe(first));
        let owner = facts.own[&first].owner.or_else(|| facts.predicate(probed?));
        owner.is_none_or(|id| facts.reliance.is_exposed(id))
    }

    /// A finding that says `what` is wrong, and for which calls.
    pub fn finding(&self, facts: &mut Facts, code: Code, what: &str) -> Finding {
        let (project, first) = (facts.project, self.steps[0]);
        let (cause, label) = self.cause(facts);
        let finding = Finding::new(project, code, self.span, format!("{what}, {cause}"));
        let mut calls = facts.chain(facts.own[&first].owner);
        let made = self.steps.iter().filter(|it| !facts.is_probe(**it));
        calls.extend(shortened(made.collect()).into_iter().filter_map(|step| {
            let (span, callee) = (facts.site(*step)?, facts.predicate(facts.callee(*step)?)?);
            let procedure = facts.solved.graph.variant(step.node).0;
            let caller = facts.program.owner(procedure).or(facts.own[&first].owner);
            (span != self.span).then(|| call_remark(project, caller, span, callee))
        }));
        let finding = match label {
            Some(label) => finding.with(project, facts.own[&first].span, &label),
            None => finding,
        };
        Finding { calls, ..finding }
    }

    /// The call or branch that meets the fault, in words, and what to say at its place.
    fn cause(&self, facts: &mut Facts) -> (String, Option<String>) {
        let (project, first) = (facts.project, self.steps[0]);
        let own = facts.own[&first];
        let pattern = facts.callee(first).and_then(|node| facts.call_text(node));
        let label = pattern.as_ref().map(|pattern| format!("this calls {pattern}"));
        match facts.root(first) {
            Some(Root::Declared(_)) => {
                let label = Some("the mode is declared here".to_owned());
                (format!("in the declared mode {}", quoted(project, own.span)), label)
            }
            Some(Root::Entry(_) | Root::General(_)) => {
                (format!("in the entry call {}", pattern.unwrap_or_default()), None)
            }
            _ if own.span != self.span => {
                (format!("in the call {}", quoted(project, own.span)), label)
            }
            _ => (self.branch(facts), None),
        }
    }

    fn branch(&self, facts: &Facts) -> String {
        let (project, first) = (facts.project, self.steps[0]);
        let Some(owner) = facts.own[&first].owner else { return "in a directive".to_owned() };
        let (name, clauses) = (project.indicator(owner), &project.predicates[owner].clauses);
        let is_branch = matches!(facts.procedure(first.node).origin, Origin::Helper { .. });
        let place = match clauses.iter().position(|clause| clause.span.contains(self.span)) {
            Some(at) if clauses.len() > 1 => format!("clause {} of {name}", at + 1),
            _ => name,
        };
        format!("whenever {}{place} gets there", if is_branch { "this branch of " } else { "" })
    }
}
