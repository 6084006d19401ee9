//! `unused-predicate`

use crepe::crepe;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::{Code, Rule, WARNING};
use crate::check::Finding;
use crate::check::text::spelling::{may_be_clause_of, slips};
use crate::check::text::{ByName, Caller, Context, Likely, References, by_name, is_short};
use crate::check::types::Flow;
use crate::check::wording::{full_name, name_of};
use crate::components::components;
use crate::load::{Predicate, PredicateId, Project, Target};
use crate::program::RegionId;
use crate::syntax::Atom;

pub const RULE: Rule = Rule {
    name: "unused-predicate",
    summary: "No entry reaches a predicate.",
    explanation: "\
A name counts as used if it occurs as data, in a declaration, in a test, in a skipped branch of `:- if`,
in a comment's `?- query`, or as a quoted goal in a host program. So does one that may be built from a
piece such as `on_`. What only an unused predicate calls is not reported again, and nothing is under
`--query`, or in a module that is [incomplete](projects.md#what-cannot-be-followed).

Working code keeps many such predicates on purpose. So unless `--strict` is given or `[severity]`
names this code, one is reported only if it looks like a slip: its module exports nearly its name,
or it is one clause beside those of a predicate with nearly its name, or its file has at most 40 lines.
A rule without arguments is left alone in a script, or if it calls its own name: it may be for the prompt.

Delete it or export it. If foreign code or the prompt calls it, declare it `public`.",
    example: "\
:- module(greeting, [greet/0]).
greet.
spare(_).
",
    in_text: check,
    in_types: stray_clauses,
    ..WARNING
};

/// A name, within one region.
type Name = (RegionId, Atom);

crepe! {
    @input
    struct Entry(Caller);
    @input
    struct Calls(Caller, PredicateId);
    // A name occurs as data.
    @input
    struct Mentions(Caller, Name);
    @input
    struct Named(Name, PredicateId);

    struct Live(Name);
    @output
    struct Reached(Caller);

    Reached(caller) <- Entry(caller);
    Reached(Some(callee)) <- Reached(caller), Calls(caller, callee);
    Live(name) <- Reached(caller), Mentions(caller, name);
    Reached(Some(callee)) <- Live(name), Named(name, callee);
}

/// The unused predicates that no other unused one accounts for.
fn check(context: &Context) -> Vec<Finding> {
    let Context { project, references, .. } = context;
    if project.default_entries.queries.is_some() {
        return Vec::new();
    }
    let meant = context.missing.iter().filter_map(|it| match it.likely? {
        Likely::Near(_, Target::Defined(id)) | Likely::Elsewhere(id) => Some(id),
        _ => None,
    });
    let meant: FxHashSet<PredicateId> = meant.collect();
    let by_name = by_name(project, &references.regions);
    let reached = reached(references, &by_name);
    let dead = || project.predicate_ids().filter(|id| !reached.contains(&Reached(Some(*id))));
    let users = dead().flat_map(|user| {
        let text = references.of_caller(Some(user));
        let named = text
            .names
            .iter()
            .filter_map(|(module, name)| by_name.get(&(references.regions.id(*module), *name)));
        let named = named.flatten().copied();
        text.calls.iter().map(|call| call.callee).chain(named).map(move |used| (used, user))
    });
    let users = users.filter(|(used, _)| !reached.contains(&Reached(Some(*used))));
    // A plain file has its predicates once for each script that loads it.
    let used: FxHashSet<_> =
        reached.iter().filter_map(|it| Some(project.predicates[it.0?].span)).collect();
    let is_excused = |id: &PredicateId| {
        meant.contains(id)
            || used.contains(&project.predicates[*id].span)
            || context.may_be_used_unseen(*id)
    };
    let roots = components(dead(), users).into_iter().filter(|component| component.is_sink);
    let roots = roots.filter(|root| !root.members.iter().any(is_excused));
    let wants_all = context.wants_all(Code::UnusedPredicate);
    let roots = roots.filter(|root| wants_all || looks_like_slip(context, root.members[0]));
    roots.map(|root| finding(project, &root.members)).collect()
}

fn looks_like_slip(context: &Context, id: PredicateId) -> bool {
    let (project, predicate) = (context.project, &context.project.predicates[id]);
    let (name, source) = (predicate.name.as_str(), project.source(predicate.span.source));
    let is_near = |other: &str| slips(name, other).is_some();
    let mut exports = project.modules[predicate.module].exports.iter();
    let at = source.terms.partition_point(|it| it.term.span.start < predicate.span.start);
    let around = source.terms.iter().skip(at.saturating_sub(1)).take(3);
    let mut around = around.filter_map(|it| Some(&project.predicates[it.predicate?]));
    let is_stray =
        |other: &Predicate| other.clauses.len() > 1 && may_be_clause_of(predicate, other);
    exports.any(|it| is_near(it.name.as_str()))
        || !may_be_typed(context, id) && (is_short(source) || around.any(is_stray))
}

/// `demo :- demo(3)`, or a script's rule without arguments, is for the prompt or for `swipl -g`.
fn may_be_typed(context: &Context, id: PredicateId) -> bool {
    let (project, predicate) = (context.project, &context.project.predicates[id]);
    let mut calls = context.references.of_caller(Some(id)).calls.iter();
    let is_namesake = |it: PredicateId| it != id && project.predicates[it].name == predicate.name;
    predicate.arity == 0
        && (calls.any(|it| is_namesake(it.callee))
            || project.is_user(predicate.module)
                && predicate.clauses.iter().all(|it| it.span != it.head.span))
}

fn reached(
    references: &References,
    by_name: &ByName,
) -> std::collections::HashSet<Reached, FxBuildHasher> {
    let mut rules = Crepe::new();
    rules.extend(references.entries.iter().map(|id| Entry(Some(*id))).chain([Entry(None)]));
    for (caller, text) in references.all() {
        rules.extend(text.calls.iter().map(|call| Calls(caller, call.callee)));
        let names = text.names.iter().map(|(module, name)| (references.regions.id(*module), *name));
        rules.extend(
            names.filter(|name| by_name.contains_key(name)).map(|name| Mentions(caller, name)),
        );
    }
    for (name, predicates) in
        by_name.iter().filter(|(name, ids)| references.is_data(ids[0], name.1))
    {
        rules.extend(predicates.iter().map(|id| Named(*name, *id)));
    }
    rules.run_with_hasher::<FxBuildHasher>().0
}

/// `on(down, Speed, lowered)` after `on(up, raised)`: its name is passed around, but never gets to it.
fn stray_clauses(context: &Context, flow: &Flow) -> Vec<Finding> {
    let project = context.project;
    let called: FxHashSet<_> =
        flow.reached.iter().filter_map(|node| flow.predicate(*node)).collect();
    let mut used: FxHashSet<_> = context.uses().map(|(_, call)| call.callee).collect();
    used.extend(&called);
    let stray = |id: PredicateId, other: PredicateId| {
        let [own, others] = [id, other].map(|id| &project.predicates[id]);
        let is_stray = own.name == others.name
            && own.module == others.module
            && own.clauses.len() == 1
            && !own.is_exported
            && !own.is_hook
            && !own.is_dynamic
            && !used.contains(&id)
            && called.contains(&other)
            && !context.uses().any(|(_, call)| call.callee == other)
            && context.references.is_data(id, own.name)
            && !context.may_be_used_unseen(id);
        is_stray.then(|| {
            finding(project, &[id])
                .help(format!("is it meant to be a clause of {}?", name_of(project, other)))
        })
    };
    let pairs = context.sources().flat_map(|source| source.terms.windows(2));
    pairs.filter_map(|pair| stray(pair[1].predicate?, pair[0].predicate?)).collect()
}

/// `members` call each other, and nothing else calls them.
fn finding(project: &Project, members: &[PredicateId]) -> Finding {
    let head = |id: &PredicateId| project.predicates[*id].clauses[0].head.span;
    let message = format!("{} is never used", full_name(project, members[0]));
    let first = Finding::new(project, Code::UnusedPredicate, head(&members[0]), message);
    members[1..].iter().fold(first, |finding, other| {
        finding.with(project, head(other), "nor is this one, which it calls and is called by")
    })
}
