//! The state before each goal of the source, joined over the call patterns of its clause.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::{NodeId, PointState, Results};
use crate::domain::{Description, Mode, PatternId};
use crate::fixpoint::Semantics;
use crate::load::Project;
use crate::program::{Action, Mark};
use crate::syntax::Span;
use crate::threads::InBatches;

/// The state before one goal.
pub struct StateAt<'a> {
    pub clause: usize,
    pub mark: Mark,
    pub span: Span,
    /// Of the clause's variables, which the description is about.
    pub names: &'a [String],
    pub description: &'a Description,
}

/// For each predicate, the points that are reached, in order.
pub fn states(results: &Results) -> Vec<Vec<PointState>> {
    states_as(results, || (), |(), state| point_state(results.project, state))
}

/// The same, as `keep` makes them. Each thread has what `start` gives.
pub fn states_as<S, T: Send>(
    results: &Results,
    start: impl Fn() -> S + Sync + Send,
    keep: impl Fn(&mut S, &StateAt) -> T + Sync + Send,
) -> Vec<Vec<T>> {
    let mut nodes = vec![Vec::new(); results.project.predicates.len()];
    for node in results.graph.called() {
        results
            .program
            .owner(results.procedure_id(node))
            .inspect(|id| nodes[id.index()].push(node));
    }
    let predicates = nodes.par_iter().zip(results.project.predicates.par_iter()).in_batches(16);
    let start = || (results.semantics(), start());
    let kept = predicates.map_init(start, |(semantics, own), (nodes, predicate)| {
        let joined = joined(results, semantics, nodes).into_iter();
        let kept = joined.map(|((clause, mark), (span, pattern))| {
            let variables = predicate.clauses[clause].variables.iter().flatten();
            let names = &Vec::from_iter(variables.map(|name| name.as_str().to_owned()));
            let description = &semantics.describe(pattern, names);
            keep(own, &StateAt { clause, mark, span, names, description })
        });
        kept.collect()
    });
    kept.collect()
}

/// By clause and goal, the place and the pattern.
type Joined = BTreeMap<(usize, Mark), (Span, PatternId)>;

fn joined(results: &Results, semantics: &mut Semantics, nodes: &[NodeId]) -> Joined {
    let mut joined = Joined::new();
    for site in nodes.iter().flat_map(|node| results.sites(*node)) {
        let goal = results.goal(site);
        let (Action::Mark(mark, _), Some((_, clause))) =
            (&goal.action, results.clause(site).source)
        else {
            continue;
        };
        for state in results.states(site) {
            let Some(pattern) = semantics.observe(site.point, *state) else { continue };
            // What is not shown would be the dearest to join.
            let pattern = semantics.as_listed(pattern);
            let (_, all) = joined.entry((clause, *mark)).or_insert((goal.span, pattern));
            let both = semantics.join(*all, pattern);
            *all = semantics.as_listed(both);
        }
    }
    joined
}

fn point_state(project: &Project, state: &StateAt) -> PointState {
    let StateAt { clause, mark: Mark(goal), span, names, description } = *state;
    let having = |mode| {
        let own = names.iter().zip(&description.args).filter(|(_, own)| **own == mode);
        sorted(own.map(|(name, _)| name.clone()))
    };
    let named = |sets: &[Vec<usize>]| {
        sorted(sets.iter().map(|set| sorted(set.iter().map(|at| names[at - 1].clone()))))
    };
    let (line, column) = project.position(span);
    PointState {
        clause: clause + 1,
        goal: goal as usize + 1,
        line,
        column,
        source: project.text(span).to_owned(),
        text: description.text_with_names(names),
        ground: having(Mode::Ground),
        free: having(Mode::Free),
        sharing: description.sharing.as_deref().map(named),
        cliques: named(&description.cliques),
        types: description
            .types
            .as_ref()
            .map(|types| names.iter().cloned().zip(types.iter().cloned()).collect()),
        span,
    }
}

fn sorted<T: Ord>(items: impl Iterator<Item = T>) -> Vec<T> {
    let mut items: Vec<T> = items.collect();
    items.sort_unstable();
    items
}
