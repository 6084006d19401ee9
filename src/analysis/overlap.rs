//! Makes each row of the table hold for every call that it covers.
//!
//! A row that comes only from versions of a predicate speaks for goals of their shapes. Its call
//! pattern does not show the shape, so a call made elsewhere can fall under it too: `p(a)` and
//! `p(b)` are both `p(ground)`. Nor does it show all that `types` knows of integers. Such a row
//! gains the successes of those calls.
//!
//! So does any row under which a call may fall whose terms change, in it or between its answers.

use rustc_hash::FxHashSet;

use super::table::Row;
use super::{NodeId, Results};
use crate::domain::{Held, PatternId};
use crate::fixpoint::Semantics;
use crate::program::Expr;

/// The calls of one variant that also fall under a row of which it is no part.
struct Overlap {
    row: usize,
    node: NodeId,
    /// Those calls, as a call to the variant's procedure.
    call: PatternId,
    /// Their successes, as far as the variant's own show them.
    successes: Held,
}

/// With more pairs of rows to hold against each other, a row is given its part of all the
/// predicate's successes at once.
const PAIRS: usize = 400;

/// The variants that run below [`crate::program::Program::retried`], or change an argument in place.
pub fn on_changing_terms(results: &Results) -> FxHashSet<NodeId> {
    let program = results.program;
    let owners: FxHashSet<_> = program.retried.iter().map(|(owner, _)| *owner).collect();
    let mut pending = Vec::new();
    for node in results.graph.nodes().filter(|_| !owners.is_empty()) {
        let owner = program.owner(results.procedure_id(node));
        if owners.contains(&owner) {
            let sites = results.sites(node);
            let sites =
                sites.filter(|it| program.retried.contains(&(owner, results.goal(*it).span)));
            pending.extend(sites.flat_map(|site| results.callees(site)));
        }
    }
    let mut found = FxHashSet::default();
    while let Some(node) = pending.pop() {
        if found.insert(node) {
            pending.extend(results.graph.calls(node));
        }
    }
    let changing: FxHashSet<_> = program.changing.iter().collect();
    let is_changing =
        |node: &NodeId| results.predicate(*node).is_some_and(|id| changing.contains(&id));
    found.extend(results.graph.nodes().filter(|_| !changing.is_empty()).filter(is_changing));
    found
}

/// Gives each row the successes of the `changing` variants whose calls may fall under it. Those
/// successes need not be instances of the call, so they are taken whole.
pub fn cover_changing(
    rows: &mut [Row],
    changing: &FxHashSet<NodeId>,
    results: &Results,
    semantics: &mut Semantics,
) {
    let nodes = rows.iter().flat_map(|row| row.nodes.iter().map(|node| (row.call, *node)));
    for (call, node) in Vec::from_iter(nodes.filter(|(_, node)| changing.contains(node))) {
        let arity = results.arguments(node).0.len();
        let successes = results.over_arguments(semantics, node, results.answers(node));
        for row in rows.iter_mut().filter(|row| row.call != call) {
            if semantics.may_overlap(row.call, call, arity) {
                row.successes.extend(successes.iter().copied());
            }
        }
    }
}

/// Covers the rows of one predicate.
pub fn cover(rows: &mut [Row], results: &Results, semantics: &mut Semantics) {
    // A variant of the predicate itself with just the row's pattern speaks for all its calls.
    let mut is_partial = |row: &Row| {
        !row.nodes.iter().any(|node| {
            let call = semantics.join_all(results.call_patterns(*node));
            results.shape(*node).is_none() && call.is_none_or(|call| call == row.call)
        })
    };
    let arity = |row: &Row| results.arguments(row.nodes[0]).0.len();
    let partial = rows.iter().enumerate().filter(|(_, row)| rows.len() > 1 && is_partial(row));
    let shaped: Vec<(usize, usize)> = partial.map(|(at, row)| (at, arity(row))).collect();
    let is_crowded = shaped.len() * rows.len() > PAIRS;
    let (mut overlaps, mut parts) = (Vec::new(), Vec::new());
    for (at, arity) in shaped {
        let row = &rows[at];
        let mut others: Vec<&Row> = rows.iter().filter(|other| other.call != row.call).collect();
        others.retain(|other| semantics.may_overlap(row.call, other.call, arity));
        if is_crowded && others.len() > 2 {
            let all: Vec<PatternId> = others.iter().flat_map(|it| &it.successes).copied().collect();
            let part = semantics.join_all(&all).and_then(|all| under(semantics, row, arity, all));
            parts.extend(part.map(|part| (at, part)));
            continue;
        }
        for node in others.into_iter().flat_map(|other| &other.nodes) {
            overlaps.extend(Overlap::of((at, row), *node, results, semantics));
        }
    }
    let traits = results.problem.interpreter.traits;
    for mut overlap in overlaps {
        if !traits.is_condensing && !results.plan().policy.keeps_sets {
            overlap.sharpen(results, semantics);
        }
        parts.extend(overlap.successes.iter().map(|success| (overlap.row, *success)));
    }
    parts.into_iter().for_each(|(row, success)| rows[row].successes.push(success));
}

impl Overlap {
    /// `None` if the variant adds nothing to the row.
    fn of(
        (at, row): (usize, &Row),
        node: NodeId,
        results: &Results,
        semantics: &mut Semantics,
    ) -> Option<Overlap> {
        let (terms, width) = results.arguments(node);
        let (parameters, own) = (
            Expr::vars(results.procedure(node).arity),
            semantics.join_all(results.call_patterns(node))?,
        );
        semantics.enter_region(results.region(node));
        let call = semantics.restrict(own, width, (&terms, row.call), &parameters)?;
        let own = semantics.project(own, width, &terms)?;
        under(semantics, row, terms.len(), own)?;
        let successes = results.over_arguments(semantics, node, results.answers(node));
        let mut successes: Held = successes
            .into_iter()
            .filter_map(|success| under(semantics, row, terms.len(), success))
            .collect();
        successes.retain(|success| !is_within(semantics, *success, &row.successes));
        (!successes.is_empty()).then_some(Overlap { row: at, node, call, successes })
    }

    /// A success says less of some of a variant's calls than an analysis of just those would.
    fn sharpen(&mut self, results: &Results, semantics: &mut Semantics) {
        let procedure = results.procedure_id(self.node);
        let Some(answers) = results.solver().and_then(|it| it.further_call(procedure, self.call))
        else {
            return;
        };
        let successes = results.over_arguments(semantics, self.node, &answers);
        if successes.iter().all(|success| is_within(semantics, *success, &self.successes)) {
            self.successes = successes;
        }
    }
}

/// What the arguments of a row's call are, if they come to be within a pattern.
fn under(
    semantics: &mut Semantics,
    row: &Row,
    arity: usize,
    pattern: PatternId,
) -> Option<PatternId> {
    let args = Expr::vars(arity);
    semantics.restrict(row.call, arity, (&args, pattern), &args)
}

fn is_within(semantics: &mut Semantics, pattern: PatternId, others: &[PatternId]) -> bool {
    others.iter().any(|other| semantics.is_within(pattern, *other))
}
