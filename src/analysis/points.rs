//! The state before each goal of the source, joined over the call patterns of its clause.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::{NodeId, PointState, Results};
use crate::domain::{Mode, PatternId};
use crate::fixpoint::Semantics;
use crate::load::PredicateId;
use crate::program::{Action, Mark};
use crate::syntax::Span;
use crate::threads::InBatches;

/// For each predicate, the points that are reached, in order.
pub fn states(results: &Results) -> Vec<Vec<PointState>> {
    let mut nodes = vec![Vec::new(); results.project.predicates.len()];
    for node in results.graph.called() {
        results
            .program
            .owner(results.procedure_id(node))
            .inspect(|id| nodes[id.index()].push(node));
    }
    let of_predicate = |semantics: &mut Semantics, (id, nodes): (usize, &Vec<NodeId>)| {
        let joined = joined(results, semantics, nodes);
        described(results, semantics, PredicateId::new(id), joined)
    };
    let predicates = nodes.par_iter().enumerate().in_batches(16);
    predicates.map_init(|| results.semantics(), of_predicate).collect()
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

fn described(
    results: &Results,
    semantics: &mut Semantics,
    predicate: PredicateId,
    joined: Joined,
) -> Vec<PointState> {
    let (project, mut states) = (results.project, Vec::new());
    for ((clause, Mark(goal)), (span, pattern)) in joined {
        let variables = project.predicates[predicate].clauses[clause].variables.iter().flatten();
        let names: Vec<String> = variables.map(|name| name.as_str().to_owned()).collect();
        let description = semantics.describe(pattern, &names);
        let having = |mode| {
            sorted(
                names
                    .iter()
                    .zip(&description.args)
                    .filter(|(_, own)| **own == mode)
                    .map(|(name, _)| name.clone()),
            )
        };
        let named = |sets: &[Vec<usize>]| {
            sorted(sets.iter().map(|set| sorted(set.iter().map(|at| names[at - 1].clone()))))
        };
        let (line, column) = project.position(span);
        states.push(PointState {
            clause: clause + 1,
            goal: goal as usize + 1,
            line,
            column,
            source: project.text(span).to_owned(),
            text: description.text_with_names(&names),
            ground: having(Mode::Ground),
            free: having(Mode::Free),
            sharing: description.sharing.as_deref().map(named),
            cliques: named(&description.cliques),
            types: description
                .types
                .as_ref()
                .map(|types| names.iter().cloned().zip(types.iter().cloned()).collect()),
            span,
        });
    }
    states
}

fn sorted<T: Ord>(items: impl Iterator<Item = T>) -> Vec<T> {
    let mut items: Vec<T> = items.collect();
    items.sort_unstable();
    items
}
