//! The variants that the final answers reach, and the calls between them.

use std::sync::Arc;

use indexmap::IndexSet;
use rayon::prelude::*;
use rustc_hash::FxBuildHasher;

use crate::fixpoint::{Problem, Row, Rows, Semantics, Variant};
use crate::id::id;
use crate::program::{Action, Origin, Point, ProcedureId};

id! {
    /// A variant of a procedure that is reached.
    NodeId
}

/// A goal, within one variant of its procedure.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Site {
    pub node: NodeId,
    pub point: Point,
}

/// The abstract call graph. Nodes are numbered breadth-first from the roots.
#[derive(Default)]
pub struct Graph {
    nodes: IndexSet<(ProcedureId, Variant), FxBuildHasher>,
    /// The patterns of each node, and the first point of its procedure.
    rows: Vec<(Arc<Row>, Point)>,
    /// Where the edges of each node start.
    starts: Vec<u32>,
    edges: Vec<Edge>,
    /// Whether a run can make the call, or it only serves to find a success pattern.
    is_called: Vec<bool>,
    /// Whether it can do so without an unknown goal.
    is_spelled_out: Vec<bool>,
}

/// A call that a goal makes.
#[derive(Clone, Copy, Debug)]
pub struct Edge {
    pub point: Point,
    pub callee: NodeId,
    /// It serves to find a success pattern; no run makes it as it stands.
    pub is_quiet: bool,
}

/// The rows of some nodes, and their edges before the callees have numbers.
#[derive(Default)]
struct Batch {
    rows: Vec<(Arc<Row>, Point)>,
    /// For each node, how many edges there are up to its last.
    counts: Vec<u32>,
    calls: Vec<(Point, (ProcedureId, Variant), bool)>,
}

/// How many nodes one thread takes at a time.
const BATCH: usize = 1024;

impl Batch {
    fn of(semantics: &mut Semantics, nodes: &[(ProcedureId, Variant)], rows: &Rows) -> Batch {
        let (Problem { program, components, .. }, mut batch) =
            (semantics.problem, Batch::default());
        for &(procedure, variant) in nodes {
            let (row, first) =
                (rows(semantics, procedure, variant), program.first_point(procedure));
            let own = components.of_procedure(procedure).0;
            for (point, mut variant) in row.calls(first) {
                if let Action::Call { procedure, is_quiet, .. } = program.goals[point].action {
                    let component = components.of_procedure(procedure).0;
                    if component != own && semantics.plan.policy.tells_calls_apart() {
                        variant.pattern = semantics.received(component, variant.pattern);
                    }
                    batch.calls.push((point, (procedure, variant), is_quiet));
                }
            }
            batch.counts.push(batch.calls.len() as u32);
            batch.rows.push((row, first));
        }
        batch
    }
}

impl NodeId {
    /// The variant whose clauses make the entry calls.
    pub const QUERY: NodeId = NodeId(0);

    pub fn at(self, point: Point) -> Site {
        Site { node: self, point }
    }
}

impl Graph {
    pub fn new(semantics: &mut Semantics, roots: &[ProcedureId], rows: &Rows) -> Graph {
        let (problem, plan) = (semantics.problem, semantics.plan);
        let nodes = roots.iter().map(|root| (*root, Variant::default())).collect();
        let mut graph = Graph { nodes, starts: vec![0], ..Graph::default() };
        while graph.rows.len() < graph.nodes.len() {
            let level: Vec<_> = graph.nodes[graph.rows.len()..].iter().copied().collect();
            if level.len() <= BATCH {
                graph.add(Batch::of(semantics, &level, rows));
                continue;
            }
            let batch = |nodes| Batch::of(&mut Semantics::new(problem, plan), nodes, rows);
            let batches: Vec<Batch> = level.par_chunks(BATCH).map(batch).collect();
            batches.into_iter().for_each(|batch| graph.add(batch));
        }
        let is_known = |node: &NodeId| {
            !matches!(
                problem.program.procedures[graph.variant(*node).0].origin,
                Origin::UnknownGoal
            )
        };
        let is_called = graph.reached(roots.len(), |_| true);
        let is_spelled_out = graph.reached(roots.len(), is_known);
        Graph { is_called, is_spelled_out, ..graph }
    }

    /// For each node, whether calls lead to it from the first few, through nodes that `may_pass`.
    fn reached(&self, roots: usize, may_pass: impl Fn(&NodeId) -> bool) -> Vec<bool> {
        let mut is_reached = vec![false; self.nodes.len()];
        let mut pending: Vec<NodeId> = (0..roots).map(NodeId::new).collect();
        while let Some(node) = pending.pop() {
            if !std::mem::replace(&mut is_reached[node.index()], true) && may_pass(&node) {
                pending.extend(self.calls(node));
            }
        }
        is_reached
    }

    fn add(&mut self, Batch { rows, counts, calls }: Batch) {
        let before = self.edges.len() as u32;
        self.starts.extend(counts.into_iter().map(|count| before + count));
        self.rows.extend(rows);
        for (point, callee, is_quiet) in calls {
            let callee = NodeId::new(self.nodes.insert_full(callee).0);
            self.edges.push(Edge { point, callee, is_quiet });
        }
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub fn nodes(&self) -> impl Iterator<Item = NodeId> + use<> {
        (0..self.nodes.len()).map(NodeId::new)
    }

    /// The nodes that a run can call.
    pub fn called(&self) -> impl Iterator<Item = NodeId> {
        self.nodes().filter(|node| self.is_called(*node))
    }

    pub fn is_called(&self, node: NodeId) -> bool {
        self.is_called[node.index()]
    }

    pub fn is_spelled_out(&self, node: NodeId) -> bool {
        self.is_spelled_out[node.index()]
    }

    /// The procedure of a node, and which of its variants it is.
    pub fn variant(&self, node: NodeId) -> (ProcedureId, Variant) {
        self.nodes[node.index()]
    }

    /// The patterns of a node, and the first point of its procedure.
    pub(super) fn row(&self, node: NodeId) -> (&Row, Point) {
        let (row, first) = &self.rows[node.index()];
        (row, *first)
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
