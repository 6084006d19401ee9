//! Makes each row of the table hold for every call that it covers.
//!
//! A row that comes only from versions of a predicate speaks for goals of their shapes. Its call
//! pattern does not show the shape, so a call made elsewhere can fall under it too: `p(a)` and
//! `p(b)` are both `p(ground)`. Such a row gains the successes of those calls.

use super::table::{Row, folded};
use super::{NodeId, Options, Solved};
use crate::domain::{Held, PatternId, Semantics};
use crate::program::{Expr, Origin, ProcedureId, Program, Shape};
use crate::solution::Place;
use crate::top_down;

/// The calls of one variant that also fall under a row of which it is no part.
struct Overlap<'p> {
    predicate: usize,
    row: usize,
    /// Those calls, as a call to the variant's procedure.
    call: (ProcedureId, PatternId),
    shape: Option<&'p Shape>,
    /// Their successes, as far as the variant's own show them.
    successes: Held,
}

/// With more pairs of rows to hold against each other, a row is given its part of all the
/// predicate's successes at once.
const PAIRS: usize = 400;
/// With more overlaps, none is analysed on its own.
const SHARPENED: usize = 500;

pub fn cover(
    table: &mut [Vec<Row>],
    program: &Program,
    semantics: &mut dyn Semantics,
    solved: &Solved,
    options: &Options,
) {
    let version = |node: NodeId| shape(program, solved.graph.variant(node).0);
    let (mut overlaps, mut parts) = (Vec::new(), Vec::new());
    for (predicate, rows) in table.iter().enumerate().filter(|(_, rows)| rows.len() > 1) {
        let arity = |row: &Row| {
            row.nodes.iter().map(|node| Some(version(*node)?.arguments.len())).min().flatten()
        };
        let shaped: Vec<(usize, usize)> =
            rows.iter().enumerate().filter_map(|(at, row)| Some((at, arity(row)?))).collect();
        let is_crowded = shaped.len() * rows.len() > PAIRS;
        for (at, arity) in shaped {
            let row = &rows[at];
            let mut others: Vec<&Row> =
                rows.iter().filter(|other| other.call != row.call).collect();
            others.retain(|other| semantics.may_overlap(row.call, other.call, arity));
            if is_crowded && others.len() > 2 {
                let all = others
                    .iter()
                    .flat_map(|other| other.successes.iter().copied())
                    .reduce(|all, one| semantics.join(all, one));
                let part = all.and_then(|all| under(semantics, row, arity, all));
                parts.extend(part.map(|part| (predicate, at, part)));
                continue;
            }
            for node in others.into_iter().flat_map(|other| &other.nodes) {
                let found = Overlap::of(row, *node, program, semantics, solved);
                overlaps.extend(found.map(|overlap| Overlap { predicate, row: at, ..overlap }));
            }
        }
    }
    if !semantics.is_condensing()
        && !options.policy().keeps_sets
        && (1..=SHARPENED).contains(&overlaps.len())
    {
        sharpen(&mut overlaps, program, semantics, solved);
    }
    for Overlap { predicate, row, successes, .. } in overlaps {
        parts.extend(successes.into_iter().map(|success| (predicate, row, success)));
    }
    for (predicate, row, success) in parts {
        table[predicate][row].successes.push(success);
    }
}

impl<'p> Overlap<'p> {
    /// `None` if the variant adds nothing to the row.
    fn of(
        row: &Row,
        node: NodeId,
        program: &'p Program,
        semantics: &mut dyn Semantics,
        solved: &Solved,
    ) -> Option<Self> {
        let (procedure, variant) = solved.graph.variant(node);
        let (shape, count) = (shape(program, procedure), program.procedures[procedure].arity);
        let parameters = Expr::vars(count);
        let (terms, width) =
            shape.map_or((&parameters, count), |shape| (&shape.arguments, shape.variables));

        let call = semantics.restrict(variant, width, (terms, row.call), &parameters)?;
        let own = semantics.project(variant, width, terms)?;
        under(semantics, row, terms.len(), own)?;
        let successes =
            folded(semantics, shape, solved.solution.at(Place::Answer(procedure), variant));
        let mut successes: Held = successes
            .into_iter()
            .filter_map(|success| under(semantics, row, terms.len(), success))
            .collect();
        successes.retain(|success| !is_within(semantics, *success, &row.successes));
        (!successes.is_empty()).then_some(Overlap {
            predicate: 0,
            row: 0,
            call: (procedure, call),
            shape,
            successes,
        })
    }
}

/// What the arguments of a row's call are, if they come to be within a pattern.
fn under(
    semantics: &mut dyn Semantics,
    row: &Row,
    arity: usize,
    pattern: PatternId,
) -> Option<PatternId> {
    let args = Expr::vars(arity);
    semantics.restrict(row.call, arity, (&args, pattern), &args)
}

/// A success says less of some of a variant's calls than an analysis of just those would.
fn sharpen(
    overlaps: &mut [Overlap],
    program: &Program,
    semantics: &mut dyn Semantics,
    solved: &Solved,
) {
    let calls: Vec<_> = overlaps.iter().map(|overlap| overlap.call).collect();
    semantics.on_the_side(&mut |semantics| {
        let solution = top_down::further_calls(program, semantics, &solved.solution, &calls);
        for overlap in overlaps.iter_mut() {
            let (procedure, call) = overlap.call;
            let successes =
                folded(semantics, overlap.shape, solution.at(Place::Answer(procedure), call));
            if successes.iter().all(|success| is_within(semantics, *success, &overlap.successes)) {
                overlap.successes = successes;
            }
        }
    });
}

fn shape(program: &Program, procedure: ProcedureId) -> Option<&Shape> {
    match &program.procedures[procedure].origin {
        Origin::Predicate(_, shape) => shape.as_ref(),
        _ => None,
    }
}

fn is_within(semantics: &mut dyn Semantics, pattern: PatternId, others: &[PatternId]) -> bool {
    others.iter().any(|other| semantics.is_within(pattern, *other))
}
