//! What the `types` analysis has found, by variant.

use rustc_hash::FxHashMap;

use crate::analysis::{Graph, NodeId, Solved};
use crate::domain::types::{Lattice, Types, Typing};
use crate::domain::{Domain, PatternId, Patterns, Semantics, Transfer};
use crate::load::{Predicate, Project};
use crate::program::{Origin, Point, Procedure, Program};
use crate::solution::{Place, Solution};

/// One pattern for each place of each variant.
pub struct Facts<'a> {
    pub project: &'a Project,
    pub program: &'a Program,
    pub graph: &'a Graph,
    solution: &'a Solution,
    patterns: &'a Patterns<Typing>,
    calls: Vec<PatternId>,
    /// For the places that hold a set of patterns.
    joins: FxHashMap<(usize, PatternId), PatternId>,
}

impl<'a> Facts<'a> {
    pub fn new(
        project: &'a Project,
        program: &'a Program,
        transfer: &'a mut Transfer<Types>,
        solved: &'a Solved,
    ) -> (Facts<'a>, &'a mut Lattice) {
        let Solved { solution, graph, .. } = solved;
        let mut joins = FxHashMap::default();
        for (place, variant, held) in solution.patterns.iter().filter(|(.., held)| held.len() > 1) {
            let joined = held.iter().copied().reduce(|all, one| transfer.join(all, one));
            joins.extend(joined.map(|joined| ((place, variant), joined)));
        }
        let calls = graph.nodes().map(|node| {
            let (procedure, variant) = graph.variant(node);
            let calls = solution.at(Place::Call(procedure), variant).iter().copied();
            let call = calls.reduce(|all, one| transfer.join(all, one));
            call.unwrap_or_else(|| transfer.top(program.procedures[procedure].arity))
        });
        let calls = calls.collect();
        let (types, patterns) = transfer.parts();
        (Facts { project, program, graph, solution, patterns, calls, joins }, types.values())
    }

    pub fn procedure(&self, node: NodeId) -> &'a Procedure {
        &self.program.procedures[self.graph.variant(node).0]
    }

    /// The user's predicate that a node is a variant of.
    pub fn predicate(&self, node: NodeId) -> Option<&'a Predicate> {
        match self.procedure(node).origin {
            Origin::Predicate(id, _) => Some(&self.project.predicates[id]),
            _ => None,
        }
    }

    pub fn call(&self, node: NodeId) -> &'a Typing {
        &self.patterns[self.call_id(node).index()]
    }

    pub fn call_id(&self, node: NodeId) -> PatternId {
        self.calls[node.index()]
    }

    pub fn answer(&self, node: NodeId) -> Option<&'a Typing> {
        self.at(Place::Answer(self.graph.variant(node).0), node)
    }

    /// `None` if no run gets there.
    pub fn state(&self, node: NodeId, point: Point) -> Option<&'a Typing> {
        self.at(Place::State(point), node)
    }

    /// The variants that a goal calls: at most one, unless patterns are kept as sets.
    pub fn callees(&self, node: NodeId, point: Point) -> impl Iterator<Item = NodeId> + use<'a> {
        let edges = self.graph.edges(node);
        let edges = &edges[edges.partition_point(|edge| edge.point < point)..];
        edges.iter().take_while(move |edge| edge.point == point).map(|edge| edge.callee)
    }

    fn at(&self, place: Place, node: NodeId) -> Option<&'a Typing> {
        let variant = self.graph.variant(node).1;
        let pattern = match self.solution.at(place, variant) {
            [] => return None,
            [only] => *only,
            _ => self.joins[&(self.solution.places.number(place), variant)],
        };
        Some(&self.patterns[pattern.index()])
    }
}
