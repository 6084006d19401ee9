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

pub fn cover(
    table: &mut [Vec<Row>],
    program: &Program,
    semantics: &mut dyn Semantics,
    solved: &Solved,
    options: &Options,
) {
    let mut overlaps = Vec::new();
    for (predicate, rows) in table.iter().enumerate().filter(|(_, rows)| rows.len() > 1) {
        let is_shaped = |row: &Row| {
            row.nodes.iter().all(|node| shape(program, solved.graph.variant(*node).0).is_some())
        };
        for (at, row) in rows.iter().enumerate().filter(|(_, row)| is_shaped(row)) {
            for other in rows.iter().filter(|other| other.call != row.call) {
                let found = other
                    .nodes
                    .iter()
                    .filter_map(|node| Overlap::of(row, *node, program, semantics, solved));
                overlaps.extend(found.map(|overlap| Overlap { predicate, row: at, ..overlap }));
            }
        }
    }
    if !semantics.is_condensing() && !options.policy().keeps_sets && !overlaps.is_empty() {
        sharpen(&mut overlaps, program, semantics, solved);
    }
    for overlap in overlaps {
        table[overlap.predicate][overlap.row].successes.extend(overlap.successes);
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
        let args = Expr::vars(terms.len());
        let mut successes =
            folded(semantics, shape, solved.solution.at(Place::Answer(procedure), variant));
        successes.retain(|success| !is_within(semantics, *success, &row.successes));
        successes.first()?;

        let call = semantics.restrict(variant, width, (terms, row.call), &parameters)?;
        let own = semantics.project(variant, width, terms)?;
        let mut under_row =
            |pattern| semantics.restrict(row.call, args.len(), (&args, pattern), &args);
        under_row(own)?;
        let mut successes: Held = successes.into_iter().filter_map(under_row).collect();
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
