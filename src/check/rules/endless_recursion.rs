//! `endless-recursion`

use super::{Code, Rule, WARNING};
use crate::analysis::Site;
use crate::check::Finding;
use crate::check::text::Context;
use crate::check::text::control::{FirstOccurrences, arguments, may_cut};
use crate::check::text::hints::{is_arithmetic, with_hint};
use crate::check::text::matching::{is_same, may_unify, subsumes};
use crate::check::types::{Checker, Flow};
use crate::check::wording::{name_of, quoted};
use crate::components::components;
use crate::load::{Clause, PredicateId, Target, conjuncts};
use crate::program::{Action, Origin};
use crate::syntax::Term;

pub const RULE: Rule = Rule {
    name: "endless-recursion",
    summary: "A call leads to itself with nothing consumed.",
    explanation: "\
A clause starts with a call that it takes again itself, and no clause before it cuts: left recursion,
rules in a circle, or an argument that only grows. If earlier clauses can answer, the search does not
end after their answers. A generator such as `nat(N) :- nat(M), N is M+1` is not reported. Under
`--query`, neither does a search end that starts with `append/3` on unbound lists.

Consume something before the call, put the base case first, or declare the predicate with `table`.",
    example: "\
inside(mug, cupboard).
inside(cupboard, kitchen).
inside(Thing, Room) :- inside(Thing, Box), inside(Box, Room).
",
    in_text: check,
    in_types: of_queries,
    ..WARNING
};

/// The call that a clause makes before it has done anything that could stop it.
struct Opening<'a> {
    caller: PredicateId,
    clause: &'a Clause,
    callee: PredicateId,
    goal: &'a Term,
    /// Not even a computation stands before it.
    is_first: bool,
}

fn check(context: &Context) -> Vec<Finding> {
    let project = context.project;
    let openings: Vec<Opening> =
        context.rules().filter_map(|(id, clause)| Opening::of(context, id, clause)).collect();
    let own = openings.iter().filter(|it| it.callee == it.caller);
    let mut findings: Vec<Finding> = own.filter_map(|it| it.of_itself(context)).collect();
    let is_link = |it: &&Opening| {
        let head = arguments(&it.clause.head);
        let is_general = (0..head.len()).all(|at| {
            head[at].as_var().is_some() && !head[..at].iter().any(|it| is_same(it, &head[at]))
        });
        it.callee != it.caller
            && it.is_first
            && is_general
            && !it.counts()
            && !it.earlier(context).any(may_cut)
    };
    let links: Vec<&Opening> = openings.iter().filter(is_link).collect();
    for circle in components([], links.iter().map(|it| (it.caller, it.callee)))
        .iter()
        .filter(|it| it.is_cycle)
    {
        let is_within =
            |it: &&&Opening| [it.caller, it.callee].iter().all(|id| circle.members.contains(id));
        let mut within: Vec<_> = links.iter().filter(is_within).collect();
        within.sort_by_key(|it| it.goal.span);
        let message = format!(
            "{} leads back to {} with nothing consumed",
            quoted(project, within[0].goal.span),
            name_of(project, within[0].caller)
        );
        let first =
            context.finding(Code::EndlessRecursion, within[0].goal.span, message).help(MEND);
        findings.push(
            within[1..]
                .iter()
                .fold(first, |all, it| all.with(project, it.goal.span, "through this call")),
        );
    }
    findings
}

const MEND: &str =
    "start with a goal that consumes something, or declare the predicate with `table`";

impl<'a> Opening<'a> {
    fn of(context: &Context, caller: PredicateId, clause: &'a Clause) -> Option<Opening<'a>> {
        let (project, goals) = (context.project, conjuncts(&clause.body));
        let is_plain = |id: PredicateId| {
            let predicate = &project.predicates[id];
            predicate.is_as_written()
                && predicate.tabling.is_none()
                && !predicate.is_rewritten
                && predicate.meta.is_none()
                && project.modules[predicate.module].gap.is_none_or(|gap| !gap.may_rewrite())
        };
        let at =
            goals.iter().position(|goal| !matches!(goal.parts(), Some(("is" | "=", [_, _]))))?;
        let Target::Defined(callee) = context.target(clause.module, goals[at]) else { return None };
        let first = (at > 0).then(|| FirstOccurrences::of(clause));
        let is_safe = goals[..at]
            .iter()
            .all(|goal| first.as_ref().is_some_and(|it| it.is_new(&arguments(goal)[0])));
        (is_safe && clause.guard.is_none() && is_plain(caller) && is_plain(callee))
            .then_some(Opening { caller, clause, callee, goal: goals[at], is_first: at == 0 })
    }

    fn earlier<'c>(&self, context: &Context<'c>) -> impl Iterator<Item = &'c Clause> {
        context.project.predicates[self.caller]
            .clauses
            .iter()
            .take_while(|it| it.span != self.clause.span)
    }

    /// Whether it computes the next number from an answer, as a generator does.
    fn counts(&self) -> bool {
        conjuncts(&self.clause.body)
            .iter()
            .any(|goal| matches!(goal.parts(), Some(("is" | "succ" | "plus", _))))
    }

    fn of_itself(&self, context: &Context) -> Option<Finding> {
        let (project, head) = (context.project, &self.clause.head);
        let rivals: Vec<&Clause> = match subsumes(head, self.goal) {
            true => self.earlier(context).filter(|it| may_unify(&it.head, self.goal)).collect(),
            false => return None,
        };
        let passes_on = arguments(self.goal)
            .iter()
            .any(|it| it.as_var().is_some() && arguments(head).iter().any(|own| is_same(own, it)));
        let grows = arguments(self.goal).iter().any(is_arithmetic);
        let when = match rivals[..] {
            [] => "",
            _ if !self.is_first || rivals.iter().any(|it| may_cut(it)) => return None,
            _ if grows || passes_on && !self.counts() => {
                " once the earlier clauses have no more answers"
            }
            _ => return None,
        };
        let message = format!(
            "{} comes back to this clause without end{when}",
            quoted(project, self.goal.span)
        );
        let finding =
            with_hint(project, context.finding(Code::EndlessRecursion, self.goal.span, message))
                .alone();
        Some(if finding.help.is_some() { finding } else { finding.help(MEND) })
    }
}

fn of_queries(context: &Context, flow: &Flow) -> Vec<Finding> {
    let checker = &mut flow.checker();
    let sites = flow.ways_from(flow.queries()).into_keys().flat_map(|node| flow.sites(node));
    sites.filter_map(|site| of_append(context, checker, site)).collect()
}

/// `append(A, B, AB), append(AB, C, All)` makes ever longer lists for the second goal to refuse.
fn of_append(context: &Context, checker: &mut Checker, site: Site) -> Option<Finding> {
    let (callee, goal) = (checker.callee(site)?, checker.goal(site));
    let (Origin::Model(name, None), [first, _, whole]) =
        (checker.origin(callee), goal.action.passed())
    else {
        return None;
    };
    let (state, span) = (checker.opened_state(site)?, checker.span(site)?);
    let later = checker.program.clauses[goal.clause].points().filter(|it| *it > site.point);
    let actions: Vec<&Action> = later.map(|point| &checker.program.goals[point].action).collect();
    let is_searched =
        actions.len() > 1 && !actions.iter().any(|it| matches!(it, Action::Cut | Action::Commit));
    let is_open = state.is_free(first.as_var()?.index()) && state.is_free(whole.as_var()?.index());
    let message = format!(
        "{} has answers without end, since its lists are unbound",
        quoted(context.project, span)
    );
    (name.as_str() == "append" && is_open && is_searched).then(|| {
        context
            .finding(Code::EndlessRecursion, span, message)
            .help("put it after a goal that binds its first or its last list")
    })
}
