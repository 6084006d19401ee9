//! Which procedures are recursive together, and which must settle before which.

use petgraph::graph::{DiGraph, NodeIndex};

use super::{Action, ProcedureId, Program};

/// The strongly connected components of the graph of calls.
pub struct Recursion {
    component: Vec<u32>,
    /// For each component, the longest chain of components below it.
    height: Vec<u32>,
}

impl Recursion {
    /// Counts every call.
    pub fn of_calls(program: &Program) -> Recursion {
        Recursion::new(program, |action| match action {
            Action::Call { procedure, .. } => Some(*procedure),
            _ => None,
        })
    }

    /// Counts the calls whose answers the caller uses.
    pub fn of_answers(program: &Program) -> Recursion {
        Recursion::new(program, |action| match action {
            Action::Call { procedure, usage, .. } if usage.resumes() => Some(*procedure),
            _ => None,
        })
    }

    fn new(program: &Program, callee: impl Fn(&Action) -> Option<ProcedureId>) -> Recursion {
        let mut graph = DiGraph::<(), ()>::with_capacity(program.procedures.len(), 0);
        program.procedures.iter().for_each(|_| _ = graph.add_node(()));
        for goal in &program.goals {
            if let Some(callee) = callee(&goal.action) {
                let caller = program.clauses[goal.clause].procedure;
                graph.add_edge(NodeIndex::from(caller.0), NodeIndex::from(callee.0), ());
            }
        }
        let mut recursion = Recursion { component: vec![0; graph.node_count()], height: vec![] };
        // Kosaraju's algorithm needs no native recursion, and gives callees first.
        for (members, id) in petgraph::algo::kosaraju_scc(&graph).iter().zip(0..) {
            members.iter().for_each(|member| recursion.component[member.index()] = id);
            let callees = members.iter().flat_map(|member| graph.neighbors(*member));
            let below = callees.map(|callee| recursion.component[callee.index()]);
            let heights = below.filter(|c| *c != id).map(|c| recursion.height[c as usize] + 1);
            recursion.height.push(heights.max().unwrap_or(0));
        }
        recursion
    }

    /// A number that mutually recursive procedures have in common.
    pub fn component(&self, procedure: ProcedureId) -> usize {
        self.component[procedure.index()] as usize
    }

    /// Greater than the height of every callee outside the procedure's own component.
    pub fn height(&self, procedure: ProcedureId) -> u32 {
        self.height[self.component(procedure)]
    }
}
