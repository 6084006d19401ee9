//! `never-succeeds`: a goal that is meant to succeed cannot, and not because it says so.
//!
//! A failure spreads to every caller, so the rules follow it down to the goals that fail whoever
//! calls them, and only the lowest of those are reported.

use crepe::crepe;
use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::checker::{Checker, Evidence, Root};
use super::standing::{Standing, is_guard};
use super::wording::{clipped, quoted, variable};
use super::{Code, Explained, Finding, loops, paths};
use crate::analysis::{NodeId, Site};
use crate::components::{Component, components};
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
    struct Stop(NodeId, Site, Option<Span>);
    // That is because the callee has no answer.
    @input
    struct Awaits(Site, NodeId);
    // The goal fails, throws or loops on purpose, or has a finding already.
    @input
    struct Intended(Site);
    // It stops for any call of its predicate, and is no test that chooses a clause.
    @input
    struct Written(Site, Span);
    @input
    struct Meant(Site);

    struct Deliberate(Site);
    struct Inherent(Span, Site);
    struct Tainted(NodeId);
    struct Needed(NodeId);
    @output
    struct Blamed(Span, Site);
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
    checker: &mut Checker,
    verdicts: &Verdicts,
    stops: &[Site],
    explained: &Explained,
) -> Vec<Finding> {
    let (blamed, because) =
        rules(checker, verdicts, stops, explained).run_with_hasher::<FxBuildHasher>();
    let mut blamed: Vec<_> = blamed.into_iter().map(|Blamed(site, goal)| (site, goal)).collect();
    blamed.sort_unstable_by(|left, right| right.cmp(left));
    let goals: FxHashMap<Span, Site> = blamed.into_iter().collect();
    let edges = because.into_iter().map(|Because(effect, cause)| (effect, cause));
    let causes = components(goals.keys().copied().map(Cause::Site), edges);
    let lowest = causes.into_iter().filter(|component| component.is_sink);
    let report = |Component { members, is_cycle, .. }| match members[0] {
        Cause::Site(site) => Some(finding(checker, site, goals[&site], is_cycle)),
        Cause::Variant(_) => None,
    };
    lowest.filter_map(report).collect()
}

fn rules(checker: &Checker, verdicts: &Verdicts, stops: &[Site], explained: &Explained) -> Crepe {
    let mut rules = Crepe::new();
    let callee =
        |goal: &Site| Some((*goal, checker.callee(*goal).filter(|it| !checker.has_answer(*it))?));
    let awaits: Vec<(Site, NodeId)> = stops.iter().filter_map(callee).collect();
    rules.extend(awaits.iter().map(|(call, callee)| Awaits(*call, *callee)));
    rules.extend(loops::deliberate(checker, &awaits).into_iter().map(Intended));
    for &goal in stops {
        let site = checker.span(goal);
        let is_explained = site.is_some_and(|site| explained.sites.contains(&site));
        rules.extend([Stop(goal.node, goal, site)]);
        rules.extend((is_explained || is_intended(checker, goal)).then_some(Intended(goal)));
        if let Some(site) =
            site.filter(|_| is_written(checker, goal) && paths::is_open(checker, verdicts, goal))
        {
            rules.extend([Written(goal, site)]);
            rules.extend(is_meant(checker, goal).then_some(Meant(goal)));
        }
    }
    rules
}

/// The goals that nothing gets past: in the variants without answers, and in the text as such.
pub fn stops(checker: &Checker) -> Vec<Site> {
    let hopeless = checker.graph.nodes().filter(|node| !checker.has_answer(*node));
    let last = hopeless.flat_map(|node| {
        checker
            .procedure(node)
            .clauses()
            .filter_map(move |clause| checker.sites_in(node, clause).last())
    });
    let probes = checker
        .root_calls()
        .filter(|(_, call, node)| checker.is_probe(*call) && !checker.has_answer(*node));
    let evidence: &Evidence = checker;
    let own = evidence.own.par_iter().map(|(site, _)| *site);
    let mut stops: Vec<Site> = own.filter(|it| evidence.is_stop(*it)).collect();
    stops.extend(last.filter(|it| checker.is_stop(*it)));
    stops.extend(probes.map(|(_, call, _)| call));
    stops.sort_unstable();
    stops.dedup();
    stops
}

/// Whether a goal says that it does not succeed, or depends on clauses that may yet come.
fn is_intended(checker: &Checker, goal: Site) -> bool {
    let callee = checker.callee(goal).and_then(|node| checker.predicate(node));
    match checker.goal(goal).action {
        Action::Builtin(builtin, _) => builtin.never_succeeds,
        Action::Call { usage: Usage::Load, .. } => true,
        _ => callee.map(|id| &checker.project.predicates[id]).is_some_and(|callee| {
            callee.is_rewritten
                || callee.is_dynamic
                || callee.clauses.is_empty()
                || callee.has_lost_clause
        }),
    }
}

/// Whether a goal stands in the text as more than a test.
pub fn is_written(checker: &Checker, goal: Site) -> bool {
    let is_mode_test = match checker.goal(goal).action {
        Action::Builtin(builtin, _) => builtin.name == "nonvar",
        Action::IsVar(_) => true,
        _ => false,
    };
    let is_library_text =
        checker.own.get(&goal).is_none_or(|own| own.span != checker.goal(goal).span);
    !is_mode_test && !is_library_text && !is_guard(checker.program, goal.point)
}

fn is_meant(checker: &Checker, goal: Site) -> bool {
    let own = checker.own[&goal];
    let callee = checker.callee(goal).and_then(|node| checker.predicate(node));
    match (checker.root(goal), own.owner) {
        (Some(Root::Entry(_) | Root::General(_)), _) => {
            callee.is_some_and(|id| checker.references.is_start(id))
        }
        (Some(Root::Declared(at)), _) => {
            checker.modes[at].determinism != Some(Determinism::Failure)
        }
        (_, None) => own.standing != Standing::Tolerated,
        // A recursion without a way out is of no use even as a test.
        (_, Some(owner)) if callee == Some(owner) && is_hopeless(checker, owner) => {
            checker.reliance.is_exposed(owner)
        }
        (_, Some(owner)) => match own.standing {
            Standing::Last => checker.reliance.is_relied_on(owner),
            Standing::Committed => checker.reliance.is_exposed(owner),
            Standing::Tolerated => false,
        },
    }
}

fn is_hopeless(checker: &Checker, id: PredicateId) -> bool {
    checker.general(id).is_some_and(|node| !checker.has_answer(node))
}

fn finding(checker: &mut Checker, site: Span, goal: Site, is_cycle: bool) -> Finding {
    let owner = checker.own[&goal].owner;
    let finding = match owner.filter(|id| is_cycle && is_hopeless(checker, *id)) {
        Some(id) => of_recursion(checker.project, id, site),
        None => of_goal(checker, site, goal, is_cycle),
    };
    Finding { calls: checker.chain(owner), ..finding }
}

fn of_recursion(project: &Project, id: PredicateId, call: Span) -> Finding {
    let message = format!("{} never succeeds: its recursion has no way out", project.indicator(id));
    let finding = Finding::new(project, Code::NeverSucceeds, first_head(project, id), message);
    let help = Some("add a clause that ends the recursion".to_owned());
    Finding { help, ..finding.with(project, call, "it recurses here") }
}

fn of_goal(checker: &mut Checker, site: Span, goal: Site, is_cycle: bool) -> Finding {
    let (project, callee) = (checker.project, checker.callee(goal));
    let head = callee.and_then(|node| checker.predicate(node)).map(|id| first_head(project, id));
    let pattern = callee.and_then(|node| checker.call_text(node)).unwrap_or_default();
    let text = quoted(project, site);
    let (span, message) = match (checker.root(goal), head) {
        (Some(Root::Declared(_)), _) => (site, format!("no call in the mode {text} can succeed")),
        (Some(Root::Entry(_) | Root::General(_)), Some(head)) => {
            (head, format!("no clause can answer the entry call {pattern}"))
        }
        _ if is_cycle => (site, format!("{text} never succeeds: it only leads to itself again")),
        (_, Some(_)) => (site, format!("{text} never succeeds: no clause can answer {pattern}")),
        _ => (site, format!("{text} never succeeds{}", known_of_variables(checker, goal))),
    };
    let finding = Finding::new(project, Code::NeverSucceeds, span, message);
    finding.with(project, head.unwrap_or(span), "the first of its clauses")
}

fn first_head(project: &Project, id: PredicateId) -> Span {
    let predicate = &project.predicates[id];
    predicate.clauses.first().map_or(predicate.span, |clause| clause.head.span)
}

/// `: X is integer and Y is var`, for the variables of a goal of which something is known.
fn known_of_variables(checker: &mut Checker, goal: Site) -> String {
    let mut variables = match &checker.goal(goal).action {
        Action::Unify(left, right) => [left.variables(), right.variables()].concat(),
        Action::Builtin(_, args) | Action::Call { args, .. } => {
            args.iter().flat_map(|arg| arg.variables()).collect()
        }
        _ => Vec::new(),
    };
    variables.sort_unstable();
    variables.dedup();
    let Some(typing) = checker.opened_state(goal) else { return String::new() };
    let known = variables.into_iter().filter_map(|var| {
        let (name, ty) = (variable(checker, goal, var)?, checker.type_text(&typing, var.index()));
        (ty != "any").then(|| format!("{name} is {}", clipped(&ty)))
    });
    let known = known.collect::<Vec<_>>().join(" and ");
    if known.is_empty() { known } else { format!(": {known}") }
}
