//! Tells a trail in terms of the source: clues within helpers and models are left out, and the
//! parameters of a version become the arguments of its predicate.

use super::chain::Chains;
use super::places::{Places, Text};
use super::trail::Clue;
use super::variables::Variables;
use super::{Reason, Step};
use crate::analysis::Site;
use crate::program::{Action, Construct, Origin, ProcedureId, Program, Unknown, Usage, Var};
use crate::syntax::Span;

/// The steps for some clues. Of two at one place, the later says more.
pub fn tell(model: &Variables, places: &Places, chains: &Chains, clues: &[Clue]) -> Vec<Step> {
    let teller = Teller { model, places };
    let mut steps: Vec<Step> = Vec::new();
    for step in clues.iter().filter_map(|clue| teller.step(*clue)) {
        steps.pop_if(|last| last.span == step.span && last.reason != Reason::Asserted);
        steps.push(step);
    }
    let is_told = steps.last().is_some_and(|last| is_cause(last.reason));
    let untold = clues.last().filter(|_| !is_told);
    steps.extend(untold.and_then(|clue| teller.hidden_cause(*clue, chains)));
    steps
}

/// Whether a story can end with a step.
fn is_cause(reason: Reason) -> bool {
    use Reason::{Asserted, Passed, Received, Returned, Tied};
    !matches!(reason, Passed | Received | Returned | Asserted | Tied)
}

struct Teller<'t, 'a> {
    model: &'t Variables<'a>,
    places: &'t Places<'t>,
}

impl Teller<'_, '_> {
    fn step(&self, clue: Clue) -> Option<Step> {
        let clause = self.model.clause(clue.site);
        let is_of_head =
            matches!(clue.reason, Reason::Received | Reason::Returned | Reason::Untouched);
        match (self.places.text(clause), clue.reason) {
            (Some(text), _) if is_of_head => self.at_head(clue, &text),
            (Some(text), _) => self.at_goal(clue, &text),
            (None, Reason::Entry | Reason::FreeEntry | Reason::Dynamic) => {
                let procedure = self.callee(clue.site).unwrap_or(clause.procedure);
                Some(Step {
                    span: self.places.heading(clause, procedure),
                    reason: clue.reason,
                    variable: None,
                    predicate: self.places.name(procedure),
                    argument: clue.parameter.map(|parameter| parameter + 1),
                    list: self.list(Some(procedure), clue.parameter),
                })
            }
            (None, _) => None,
        }
    }

    fn at_head(&self, clue: Clue, text: &Text) -> Option<Step> {
        let clause = self.model.clause(clue.site);
        let argument = argument_of(self.model.program, clause.procedure, clue.parameter);
        let (span, reason, argument) = match (self.model.origin(clue.site.node), clue.reason) {
            (
                Origin::Helper { construct: Construct::Branches | Construct::Catch, .. },
                Reason::Untouched,
            ) => (text.locate(clause.span), Reason::Branch, None),
            (Origin::Helper { .. }, _) => return None,
            (_, reason) => {
                let is_fact = reason == Reason::Untouched && text.is_fact();
                let span = narrowed(text, clue.var, text.argument(argument));
                (span, if is_fact { Reason::Fact } else { reason }, argument)
            }
        };
        Some(Step {
            span,
            reason,
            variable: self.places.variable(text, clue.var),
            predicate: self.places.name(clause.procedure),
            argument: argument.map(|argument| argument + 1),
            list: self.list(Some(clause.procedure), argument),
        })
    }

    fn at_goal(&self, clue: Clue, text: &Text) -> Option<Step> {
        let (goal, callee) = (self.model.goal(clue.site), self.callee(clue.site));
        let is_helper = callee.is_some_and(|callee| {
            matches!(self.model.program.procedures[callee].origin, Origin::Helper { .. })
        });
        let variable = self.places.variable(text, clue.var);
        let reason = match (&goal.action, clue.reason) {
            (
                Action::Call { usage: Usage::FindAll(_) | Usage::Bag { .. }, .. },
                Reason::LeftOpen,
            ) => Reason::Collected,
            (_, Reason::LeftOpen | Reason::Passed) if is_helper => return None,
            (_, Reason::Tied) if variable.is_none() => return None,
            (_, reason) => reason,
        };
        let argument = callee.and_then(|it| argument_of(self.model.program, it, clue.parameter));
        Some(Step {
            span: narrowed(text, clue.var, text.locate(goal.span)),
            reason,
            variable,
            predicate: self.called_name(clue.site),
            list: self.list(callee, argument),
            argument: argument.map(|argument| argument + 1),
        })
    }

    /// A cause that lies in a model or behind an unknown goal is shown at the goal that leads there.
    fn hidden_cause(&self, clue: Clue, chains: &Chains) -> Option<Step> {
        let reason = match clue.reason {
            Reason::UnknownCaller | Reason::Imprecise => clue.reason,
            _ => Reason::Library,
        };
        chains.ancestors(clue.site.node).find_map(|site| {
            let span =
                self.places.text(self.model.clause(site))?.locate(self.model.goal(site).span);
            let predicate = self.called_name(site);
            Some(Step { span, reason, variable: None, predicate, argument: None, list: None })
        })
    }

    fn list(
        &self,
        procedure: Option<ProcedureId>,
        argument: Option<usize>,
    ) -> Option<&'static str> {
        self.model.project.predicates[self.model.program.owner(procedure?)?].name_of_list(argument?)
    }

    fn callee(&self, site: Site) -> Option<ProcedureId> {
        match self.model.goal(site).action {
            Action::Call { procedure, .. } | Action::Store(procedure, _) => Some(procedure),
            _ => None,
        }
    }

    /// The predicate that a goal calls, or else the one that it stands in.
    fn called_name(&self, site: Site) -> String {
        match &self.model.goal(site).action {
            Action::Unify(..) => "=/2".to_owned(),
            Action::Builtin(builtin, args) => format!("{}/{}", builtin.plain_name(), args.len()),
            Action::Unknown(
                Unknown::System { name, arity, .. } | Unknown::Undefined { name, arity, .. },
                _,
            ) => format!("{name}/{arity}"),
            _ => self.places.name(self.callee(site).unwrap_or(self.model.clause(site).procedure)),
        }
    }
}

/// The variable within a part of the text if it is written there, or else the whole part.
fn narrowed(text: &Text, var: Var, part: Span) -> Span {
    text.occurrence(var, part).unwrap_or(part)
}

/// The argument of a predicate that holds a parameter of one of its versions.
fn argument_of(
    program: &Program,
    procedure: ProcedureId,
    parameter: Option<usize>,
) -> Option<usize> {
    match &program.procedures[procedure].origin {
        Origin::Predicate(_, Some(shape)) | Origin::Model(_, Some(shape)) => {
            let var = Var::new(parameter?);
            shape.arguments.iter().position(|argument| argument.variables().contains(&var))
        }
        _ => parameter,
    }
}
