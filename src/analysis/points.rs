//! The state before each goal of the source, joined over the call patterns of its clause.

use std::collections::BTreeMap;

use super::{PointState, Results};
use crate::domain::{Mode, PatternId};
use crate::load::PredicateId;
use crate::program::{Action, Mark};
use crate::syntax::Span;

/// For each predicate, the points that are reached, in order.
pub fn states(results: &Results) -> Vec<Vec<PointState>> {
    let (project, mut semantics) = (results.project, results.semantics());
    let mut joined: BTreeMap<(PredicateId, usize, Mark), (Span, PatternId)> = BTreeMap::new();
    for site in results.graph.called().flat_map(|node| results.sites(node)) {
        let goal = results.goal(site);
        let (Action::Mark(mark, _), Some((predicate, number))) =
            (&goal.action, results.clause(site).source)
        else {
            continue;
        };
        for state in results.states(site) {
            let Some(pattern) = semantics.observe(site.point, *state) else { continue };
            let (_, all) = joined.entry((predicate, number, *mark)).or_insert((goal.span, pattern));
            *all = semantics.join(*all, pattern);
        }
    }

    let mut states = vec![Vec::new(); project.predicates.len()];
    for ((predicate, clause, Mark(goal)), (span, pattern)) in joined {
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
        states[predicate.index()].push(PointState {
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
