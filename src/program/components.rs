//! The sets of procedures that are recursive together: the units in which a program is solved.

use std::ops::Range;

use petgraph::graph::{DiGraph, NodeIndex};

use super::{Action, ClauseId, Goal, Origin, Point, ProcedureId, Program, Usage};
use crate::id::id;

id! {
    /// A strongly connected component of the graph of calls. Callees have the lower numbers.
    ComponentId
}

/// The components of a program.
///
/// [`Program::QUERY`] is cut into several, so that its parts can be solved side by side: one for
/// each run of clauses that stand in one module. They come last.
pub struct Components {
    /// The members of all components, end to end, and where those of each start.
    members: Vec<Member>,
    starts: Vec<u32>,
    /// The same for the other components whose results each one needs.
    callees: Vec<ComponentId>,
    callee_starts: Vec<u32>,
    /// For each procedure, its component and its position there.
    of_procedure: Vec<(ComponentId, u32)>,
    first_of_query: usize,
}

/// Some clauses of a procedure: all of them, unless it is the query.
#[derive(Clone)]
pub struct Member {
    pub procedure: ProcedureId,
    pub clauses: Range<u32>,
}

impl Components {
    pub fn of(program: &Program) -> Components {
        let mut graph = DiGraph::<(), ()>::with_capacity(program.procedures.len(), 0);
        program.procedures.iter().for_each(|_| _ = graph.add_node(()));
        for goal in &program.goals {
            let caller = program.clauses[goal.clause].procedure;
            if let Some(callee) = program.awaited(goal).filter(|_| caller != Program::QUERY) {
                graph.add_edge(NodeIndex::from(caller.0), NodeIndex::from(callee.0), ());
            }
        }
        let mut components = Components {
            members: Vec::new(),
            starts: vec![0],
            callees: Vec::new(),
            callee_starts: vec![0],
            of_procedure: vec![Default::default(); program.procedures.len()],
            first_of_query: 0,
        };
        // Kosaraju's algorithm needs no native recursion, and gives callees first.
        for mut nodes in petgraph::algo::kosaraju_scc(&graph) {
            // The order of the members decides that of the work, and so must not be the text's.
            nodes.sort_unstable_by_key(|it| (program.procedures[it.index()].fingerprint, *it));
            let procedures = nodes.iter().map(|node| ProcedureId::new(node.index()));
            if nodes[0].index() != Program::QUERY.index() {
                let member = |procedure| Member {
                    procedure,
                    clauses: program.procedures[procedure].clause_range(),
                };
                components.add(procedures.map(member));
                components.add_callees(
                    nodes
                        .iter()
                        .flat_map(|node| graph.neighbors(*node))
                        .map(|it| ProcedureId::new(it.index())),
                );
            }
        }
        components.first_of_query = components.len();
        components.add_query(program);
        components
    }

    fn add(&mut self, members: impl Iterator<Item = Member>) {
        let id = ComponentId::new(self.len());
        for (member, position) in members.zip(0..) {
            self.of_procedure[member.procedure.index()] = (id, position);
            self.members.push(member);
        }
        self.starts.push(self.members.len() as u32);
    }

    /// Of the component that was added last.
    fn add_callees(&mut self, procedures: impl Iterator<Item = ProcedureId>) {
        let own = ComponentId::new(self.len() - 1);
        let callees = procedures.map(|procedure| self.of_procedure[procedure.index()].0);
        self.callees.extend(callees.filter(|callee| *callee != own));
        self.callee_starts.push(self.callees.len() as u32);
    }

    fn add_query(&mut self, program: &Program) {
        let goals =
            |clause: &ClauseId| program.clauses[*clause].points().map(|it| &program.goals[it]);
        let callees = |clause: &ClauseId| goals(clause).filter_map(|goal| program.awaited(goal));
        let kind = |it: &ClauseId| (program.clauses[*it].module, callees(it).next().is_some());
        let clauses: Vec<ClauseId> = program.procedures[Program::QUERY].clauses().collect();
        for run in clauses.chunk_by(|a, b| kind(a) == kind(b)) {
            let clauses = run[0].0..run[0].0 + run.len() as u32;
            self.add([Member { procedure: Program::QUERY, clauses }].into_iter());
            self.add_callees(run.iter().flat_map(callees));
        }
    }

    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn ids(&self) -> impl Iterator<Item = ComponentId> + use<> {
        (0..self.len()).map(ComponentId::new)
    }

    /// Those that [`Program::QUERY`] is cut into, in the order of its clauses.
    pub fn of_query(&self) -> impl Iterator<Item = ComponentId> + use<> {
        self.ids().skip(self.first_of_query)
    }

    pub fn members(&self, id: ComponentId) -> &[Member] {
        &self.members[self.starts[id.index()] as usize..self.starts[id.index() + 1] as usize]
    }

    /// The other components whose results one needs, some of them several times.
    pub fn callees(&self, id: ComponentId) -> &[ComponentId] {
        let [start, end] = [id.index(), id.index() + 1].map(|at| self.callee_starts[at] as usize);
        &self.callees[start..end]
    }

    /// The component of a procedure other than the query, and its position among the members.
    pub fn of_procedure(&self, procedure: ProcedureId) -> (ComponentId, u32) {
        self.of_procedure[procedure.index()]
    }

    pub fn of_clause(&self, program: &Program, clause: ClauseId) -> ComponentId {
        let procedure = program.clauses[clause].procedure;
        if procedure != Program::QUERY {
            return self.of_procedure(procedure).0;
        }
        let parts = &self.members[self.starts[self.first_of_query] as usize..];
        let before = parts.partition_point(|part| part.clauses.end <= clause.0);
        ComponentId::new(self.first_of_query + before)
    }

    /// For each component, the length of the longest chain of components below it.
    pub fn heights(&self) -> Vec<u32> {
        let mut heights = Vec::with_capacity(self.len());
        for id in self.ids() {
            let below = self.callees(id).iter().map(|callee| heights[callee.index()] + 1);
            heights.push(below.max().unwrap_or(0));
        }
        heights
    }
}

impl Member {
    pub fn clauses(&self) -> impl Iterator<Item = ClauseId> + use<> {
        self.clauses.clone().map(ClauseId)
    }

    pub fn points(&self, program: &Program) -> impl Iterator<Item = Point> + use<> {
        program.points(&self.clauses).map(Point)
    }
}

impl Program {
    /// The procedure that a goal calls, unless that call starts a run of its own: one that the
    /// entries or an unknown goal make. Were those counted, all that an unknown goal may call would
    /// be recursive together.
    pub fn awaited(&self, goal: &Goal) -> Option<ProcedureId> {
        let Action::Call { procedure, usage, .. } = &goal.action else { return None };
        let is_root = |id: ProcedureId| {
            matches!(
                self.procedures[id].origin,
                Origin::Query | Origin::UnknownGoal | Origin::Unfollowed
            )
        };
        let is_detached = matches!(usage, Usage::Effect)
            && (is_root(*procedure) || is_root(self.clauses[goal.clause].procedure));
        (!is_detached).then_some(*procedure)
    }
}
