//! `unused-predicate`: no entry reaches it, in any way that the text allows.

use crepe::crepe;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::references::{ByName, Caller, References, by_name};
use super::{Code, Finding};
use crate::components::components;
use crate::load::{Outline, PredicateId, Project};
use crate::program::{Program, RegionId};
use crate::syntax::Atom;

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

/// The unused predicates that no other unused one accounts for. `meant` are those that a
/// misspelt call was meant for.
pub fn findings(
    project: &Project,
    program: &Program,
    references: &References,
    outline: &Outline,
    meant: &FxHashSet<PredicateId>,
) -> Vec<Finding> {
    let by_name = by_name(project, &program.regions);
    let reached = reached(program, references, &by_name);
    let dead = || project.predicate_ids().filter(|id| !reached.contains(&Reached(Some(*id))));
    let users = dead().flat_map(|user| {
        let text = references.text(Some(user));
        let named = text
            .names
            .iter()
            .filter_map(|(module, name)| by_name.get(&(program.regions.id(*module), *name)));
        let named = named.flatten().copied();
        text.calls.iter().map(|call| call.callee).chain(named).map(move |used| (used, user))
    });
    let users = users.filter(|(used, _)| !reached.contains(&Reached(Some(*used))));
    let is_excused = |id: &PredicateId| {
        meant.contains(id) || may_be_used_unseen(project, references, outline, *id)
    };
    let roots = components(dead(), users).into_iter().filter(|component| component.is_sink);
    let roots = roots.filter(|root| !root.members.iter().any(is_excused));
    roots.map(|root| finding(project, &root.members)).collect()
}

fn reached(
    program: &Program,
    references: &References,
    by_name: &ByName,
) -> std::collections::HashSet<Reached, FxBuildHasher> {
    let mut rules = Crepe::new();
    rules.extend(program.entries.iter().map(|it| Entry(Some(it.predicate))).chain([Entry(None)]));
    for (caller, text) in references.texts() {
        rules.extend(text.calls.iter().map(|call| Calls(caller, call.callee)));
        let names = text.names.iter().map(|(module, name)| (program.regions.id(*module), *name));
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

/// Whether something other than the loaded clauses and directives may call a predicate.
pub fn may_be_used_unseen(
    project: &Project,
    references: &References,
    outline: &Outline,
    id: PredicateId,
) -> bool {
    let predicate = &project.predicates[id];
    predicate.clauses.is_empty()
        || predicate.is_open
        || !project.is_users(id)
        || project.modules[predicate.module].is_incomplete
        || may_be_built(references, id, predicate.name.as_str())
        || outline.is_named_outside_terms(predicate.span.source, predicate.name)
}

/// Whether the program has a piece of a name, as in `atom_concat(handle_, Kind, Name)`.
fn may_be_built(references: &References, id: PredicateId, name: &str) -> bool {
    let mut pieces = name.match_indices('_').flat_map(|(at, _)| [&name[..=at], &name[at..]]);
    pieces.any(|piece| piece.len() > 1 && references.is_data(id, Atom::new(piece)))
}

/// `members` call each other, and nothing else calls them.
fn finding(project: &Project, members: &[PredicateId]) -> Finding {
    let head = |id: &PredicateId| project.predicates[*id].clauses[0].head.span;
    let message = format!("{} is never used", project.indicator(members[0]));
    let first = Finding::new(project, Code::UnusedPredicate, head(&members[0]), message);
    members[1..].iter().fold(first, |finding, other| {
        finding.with(project, head(other), "nor is this one, which it calls and is called by")
    })
}
