//! The variants that the final answers reach, and the calls between them.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::domain::{PatternId, Semantics};
use crate::id::id;
use crate::program::{Action, Point, ProcedureId, Program};
use crate::solution::{Place, Solution};

id! {
    /// A variant of a procedure that is reached.
    NodeId
}

/// The abstract call graph. Nodes are numbered breadth-first from the roots.
pub struct Graph {
    nodes: IndexSet<(ProcedureId, PatternId), FxBuildHasher>,
    /// Where the edges of each node start.
    starts: Vec<u32>,
    edges: Vec<Edge>,
    /// Whether a run can make the call, or it only serves to find a success pattern.
    is_called: Vec<bool>,
}

/// A call that a goal makes.
#[derive(Clone, Copy, Debug)]
pub struct Edge {
    pub point: Point,
    pub callee: NodeId,
    is_quiet: bool,
}

impl Graph {
    pub fn new(
        program: &Program,
        semantics: &mut dyn Semantics,
        solution: &Solution,
        roots: &[ProcedureId],
    ) -> Graph {
        let nodes = roots.iter().map(|root| (*root, PatternId::EMPTY)).collect();
        let mut graph = Graph { nodes, starts: vec![0], edges: Vec::new(), is_called: Vec::new() };
        while let Some(&(procedure, variant)) = graph.nodes.get_index(graph.starts.len() - 1) {
            let points = program.procedures[procedure]
                .clauses()
                .flat_map(|clause| program.clauses[clause].points());
            for point in points {
                let Action::Call { procedure, is_quiet, .. } = program.goals[point].action else {
                    continue;
                };
                for call in solution
                    .at(Place::State(point), variant)
                    .iter()
                    .filter_map(|state| semantics.call(point, *state))
                {
                    let callee = NodeId::new(graph.nodes.insert_full((procedure, call.variant)).0);
                    graph.edges.push(Edge { point, callee, is_quiet });
                }
            }
            graph.starts.push(graph.edges.len() as u32);
        }
        let mut is_called = vec![false; graph.nodes.len()];
        let mut pending: Vec<NodeId> = (0..roots.len()).map(NodeId::new).collect();
        while let Some(node) = pending.pop() {
            if !std::mem::replace(&mut is_called[node.index()], true) {
                pending.extend(graph.calls(node));
            }
        }
        Graph { is_called, ..graph }
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub fn nodes(&self) -> impl Iterator<Item = NodeId> + use<> {
        (0..self.nodes.len()).map(NodeId::new)
    }

    /// The nodes that a run can call.
    pub fn called(&self) -> impl Iterator<Item = NodeId> {
        self.nodes().filter(|node| self.is_called[node.index()])
    }

    /// The procedure of a node, and which of its variants it is.
    pub fn variant(&self, node: NodeId) -> (ProcedureId, PatternId) {
        self.nodes[node.index()]
    }

    /// In order of their points.
    pub fn edges(&self, node: NodeId) -> &[Edge] {
        &self.edges[self.starts[node.index()] as usize..self.starts[node.index() + 1] as usize]
    }

    /// The callees of a node that a run can call.
    pub fn calls(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        self.edges(node).iter().filter(|edge| !edge.is_quiet).map(|edge| edge.callee)
    }
}
