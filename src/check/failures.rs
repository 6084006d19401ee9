//! `never-succeeds`: a goal that is meant to succeed cannot, and not because it says so.
//!
//! A failure spreads to every caller, so the rules follow it down to the goals that fail whoever
//! calls them, and only the lowest of those are reported.

use crepe::crepe;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::components::{Component, components};
use super::facts::{Facts, Root, Step};
use super::standing::{Standing, is_guard};
use super::wording::{clipped, quoted, variable};
use super::{Code, Explained, Finding, loops, paths};
use crate::analysis::NodeId;
use crate::infer::Verdicts;
use crate::load::{PredicateId, Project};
use crate::program::{Action, Usage};
use crate::syntax::Span;
use crate::system::Determinism;

/// A place in the text, or a variant without answers.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Cause {
    Site(Span),
    Variant(NodeId),
}

crepe! {
    // Nothing gets past this goal of this variant. Not every goal has a place.
    @input
    struct Stop(NodeId, Step, Option<Span>);
    // That is because the callee has no answer.
    @input
    struct Awaits(Step, NodeId);
    // The goal fails, throws or loops on purpose, or has a finding already.
    @input
    struct Intended(Step);
    // It stops for any call of its predicate, and is no test that chooses a clause.
    @input
    struct Written(Step, Span);
    @input
    struct Meant(Step);

    struct Deliberate(Step);
    struct Inherent(Span, Step);
    struct Tainted(NodeId);
    struct Needed(NodeId);
    @output
    struct Blamed(Span, Step);
    @output
    struct Because(Cause, Cause);

    Deliberate(goal) <- Intended(goal);
    Deliberate(call) <- Deliberate(goal), Stop(callee, goal, _), Awaits(call, callee);
    Inherent(site, goal) <- Written(goal, site), !Deliberate(goal);

    // The variant's failure goes back to a goal that fails whoever calls it.
    Tainted(variant) <- Inherent(site, _), let place = Some(site), Stop(variant, _, place);
    Tainted(variant) <- Tainted(callee), Awaits(call, callee), Stop(variant, call, _);

    Blamed(site, goal) <- Inherent(site, goal), Meant(goal);
    Needed(callee) <- Blamed(_, call), Awaits(call, callee), Tainted(callee);
    Needed(callee) <-
        Needed(variant), Stop(variant, call, _), Awaits(call, callee), Tainted(callee);
    Blamed(site, goal) <-
        Needed(variant), Stop(variant, _, place), let Some(site) = place, Inherent(site, goal);

    Because(Cause::Site(site), Cause::Variant(callee)) <-
        Blamed(site, call), Awaits(call, callee), Tainted(callee);
    Because(Cause::Variant(variant), Cause::Site(site)) <-
        Blamed(site, _), let place = Some(site), Stop(variant, _, place), Needed(variant);
    Because(Cause::Variant(variant), Cause::Variant(callee)) <-
        Needed(variant), Stop(variant, call, _), Awaits(call, callee), Tainted(callee);
}

/// One finding for each lowest cause among the [`stops`].
pub fn findings(
    facts: &mut Facts,
    verdicts: &Verdicts,
    stops: &[Step],
    explained: &Explained,
) -> Vec<Finding> {
    let (blamed, because) =
        rules(facts, verdicts, stops, explained).run_with_hasher::<FxBuildHasher>();
    let mut blamed: Vec<_> = blamed.into_iter().map(|Blamed(site, goal)| (site, goal)).collect();
    blamed.sort_unstable_by(|left, right| right.cmp(left));
    let goals: FxHashMap<Span, Step> = blamed.into_iter().collect();
    let edges = because.into_iter().map(|Because(effect, cause)| (effect, cause));
    let causes = components(goals.keys().copied().map(Cause::Site), edges);
    let lowest = causes.into_iter().filter(|component| component.is_sink);
    let report = |Component { members, is_cycle, .. }| match members[0] {
        Cause::Site(site) => Some(finding(facts, site, goals[&site], is_cycle)),
        Cause::Variant(_) => None,
    };
    lowest.filter_map(report).collect()
}

fn rules(facts: &Facts, verdicts: &Verdicts, stops: &[Step], explained: &Explained) -> Crepe {
    let mut rules = Crepe::new();
    let callee =
        |goal: &Step| Some((*goal, facts.callee(*goal).filter(|it| !facts.has_answer(*it))?));
    let awaits: Vec<(Step, NodeId)> = stops.iter().filter_map(callee).collect();
    rules.extend(awaits.iter().map(|(call, callee)| Awaits(*call, *callee)));
    rules.extend(loops::deliberate(facts, &awaits).into_iter().map(Intended));
    for &goal in stops {
        let site = facts.site(goal);
        let is_explained = site.is_some_and(|site| explained.sites.contains(&site));
        rules.extend([Stop(goal.node, goal, site)]);
        rules.extend((is_explained || is_intended(facts, goal)).then_some(Intended(goal)));
        if let Some(site) =
            site.filter(|_| is_written(facts, goal) && paths::is_open(facts, verdicts, goal))
        {
            rules.extend([Written(goal, site)]);
            rules.extend(is_meant(facts, goal).then_some(Meant(goal)));
        }
    }
    rules
}

/// The goals that nothing gets past: in the variants without answers, and in the text as such.
pub fn stops(facts: &Facts) -> Vec<Step> {
    let hopeless = facts.solved.graph.nodes().filter(|node| !facts.has_answer(*node));
    let last = hopeless.flat_map(|node| {
        facts.procedure(node).clauses().filter_map(move |clause| facts.steps(node, clause).last())
    });
    let probes = facts
        .root_calls()
        .filter(|(_, call, node)| facts.is_probe(*call) && !facts.has_answer(*node));
    let mut stops: Vec<Step> =
        last.chain(facts.own.keys().copied()).filter(|it| facts.is_stop(*it)).collect();
    stops.extend(probes.map(|(_, call, _)| call));
    stops.sort_unstable();
    stops.dedup();
    stops
}

/// Whether a goal says that it does not succeed, or depends on clauses that may yet come.
fn is_intended(facts: &Facts, goal: Step) -> bool {
    let callee = facts.callee(goal).and_then(|node| facts.predicate(node));
    match facts.goal(goal).action {
        Action::Builtin(builtin, _) => builtin.never_succeeds,
        Action::Call { usage: Usage::Load, .. } => true,
        _ => callee.map(|id| &facts.project.predicates[id]).is_some_and(|callee| {
            callee.is_rewritten
                || callee.is_dynamic
                || callee.clauses.is_empty()
                || callee.has_lost_clause
        }),
    }
}

/// Whether a goal stands in the text as more than a test.
pub fn is_written(facts: &Facts, goal: Step) -> bool {
    let is_mode_test = match facts.goal(goal).action {
        Action::Builtin(builtin, _) => builtin.name == "nonvar",
        Action::IsVar(_) => true,
        _ => false,
    };
    let is_library_text = facts.own.get(&goal).is_none_or(|own| own.span != facts.goal(goal).span);
    !is_mode_test && !is_library_text && !is_guard(facts.program, goal.point)
}

fn is_meant(facts: &Facts, goal: Step) -> bool {
    let own = facts.own[&goal];
    let callee = facts.callee(goal).and_then(|node| facts.predicate(node));
    match (facts.root(goal), own.owner) {
        (Some(Root::Entry(_) | Root::General(_)), _) => {
            callee.is_some_and(|id| facts.references.is_start(id))
        }
        (Some(Root::Declared(at)), _) => facts.modes[at].determinism != Some(Determinism::Failure),
        (_, None) => own.standing != Standing::Tolerated,
        // A recursion without a way out is of no use even as a test.
        (_, Some(owner)) if callee == Some(owner) && is_hopeless(facts, owner) => {
            facts.reliance.is_exposed(owner)
        }
        (_, Some(owner)) => match own.standing {
            Standing::Last => facts.reliance.is_relied_on(owner),
            Standing::Committed => facts.reliance.is_exposed(owner),
            Standing::Tolerated => false,
        },
    }
}

fn is_hopeless(facts: &Facts, id: PredicateId) -> bool {
    facts.general(id).is_some_and(|node| !facts.has_answer(node))
}

fn finding(facts: &mut Facts, site: Span, goal: Step, is_cycle: bool) -> Finding {
    let owner = facts.own[&goal].owner;
    let finding = match owner.filter(|id| is_cycle && is_hopeless(facts, *id)) {
        Some(id) => of_recursion(facts.project, id, site),
        None => of_goal(facts, site, goal, is_cycle),
    };
    Finding { calls: facts.chain(owner), ..finding }
}

fn of_recursion(project: &Project, id: PredicateId, call: Span) -> Finding {
    let message = format!("{} never succeeds: its recursion has no way out", project.indicator(id));
    let finding = Finding::new(project, Code::NeverSucceeds, first_head(project, id), message);
    let help = Some("add a clause that ends the recursion".to_owned());
    Finding { help, ..finding.with(project, call, "it recurses here") }
}

fn of_goal(facts: &mut Facts, site: Span, goal: Step, is_cycle: bool) -> Finding {
    let (project, callee) = (facts.project, facts.callee(goal));
    let head = callee.and_then(|node| facts.predicate(node)).map(|id| first_head(project, id));
    let pattern = callee.and_then(|node| facts.call_text(node)).unwrap_or_default();
    let text = quoted(project, site);
    let (span, message) = match (facts.root(goal), head) {
        (Some(Root::Declared(_)), _) => (site, format!("no call in the mode {text} can succeed")),
        (Some(Root::Entry(_) | Root::General(_)), Some(head)) => {
            (head, format!("no clause can answer the entry call {pattern}"))
        }
        _ if is_cycle => (site, format!("{text} never succeeds: it only leads to itself again")),
        (_, Some(_)) => (site, format!("{text} never succeeds: no clause can answer {pattern}")),
        _ => (site, format!("{text} never succeeds{}", known_of_variables(facts, goal))),
    };
    let finding = Finding::new(project, Code::NeverSucceeds, span, message);
    finding.with(project, head.unwrap_or(span), "the first of its clauses")
}

fn first_head(project: &Project, id: PredicateId) -> Span {
    let predicate = &project.predicates[id];
    predicate.clauses.first().map_or(predicate.span, |clause| clause.head.span)
}

/// `: X is integer and Y is var`, for the variables of a goal of which something is known.
fn known_of_variables(facts: &mut Facts, goal: Step) -> String {
    let mut variables = match &facts.goal(goal).action {
        Action::Unify(left, right) => [left.variables(), right.variables()].concat(),
        Action::Builtin(_, args) | Action::Call { args, .. } => {
            args.iter().flat_map(|arg| arg.variables()).collect()
        }
        _ => Vec::new(),
    };
    variables.sort_unstable();
    variables.dedup();
    let Some(typing) = facts.typing(goal) else { return String::new() };
    let known = variables.into_iter().filter_map(|var| {
        let (name, ty) = (variable(facts, goal, var)?, facts.type_text(&typing, var.index()));
        (ty != "any").then(|| format!("{name} is {}", clipped(&ty)))
    });
    let known = known.collect::<Vec<_>>().join(" and ");
    if known.is_empty() { known } else { format!(": {known}") }
}
