//! The one view of a fixpoint, which the table, `infer`, `check` and `explain` all read.

use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use super::graph::{Edge, Graph, NodeId, Site};
use super::{Engine, Options};
use crate::bottom_up::{Cache, Solver, whole};
use crate::domain::{Held, PatternId};
use crate::fixpoint::{Plan, Policy, Problem, Recursion, Row, Semantics, Work};
use crate::load::{PredicateId, Project};
use crate::program::{
    Action, Clause, ClauseId, Expr, Goal, Origin, Procedure, ProcedureId, Program, Region,
    RegionId, Shape,
};
use crate::{threads, top_down};

/// The variants that the entries reach, with their patterns.
pub struct Results<'a> {
    pub project: &'a Project,
    pub program: &'a Program,
    pub problem: &'a Problem<'a>,
    pub graph: Graph,
    pub work: Work,
    /// What the solver took.
    pub time: Duration,
    planner: Arc<Planner<'a>>,
    /// For each node, where its callers start; and the callers.
    callers: OnceLock<(Vec<u32>, Vec<Site>)>,
}

/// The magic engine finds the plan, by trying. The other engines are handed it.
enum Planner<'a> {
    ByComponents(Box<Solver<'a>>),
    Whole(Plan),
}

impl<'a> Results<'a> {
    /// Solves a problem with the engine that the options name.
    pub fn new(
        project: &'a Project,
        problem: &'a Problem<'a>,
        options: &Options,
        earlier: &'a Cache,
    ) -> Results<'a> {
        let (start, program, policy) = (Instant::now(), problem.program, options.policy());
        let roots = roots(program, policy);
        let (planner, graph, work, time) = if policy.tells_calls_apart() {
            let solver = Solver::solve(problem, policy, earlier);
            let (time, work) = (start.elapsed(), solver.work.clone());
            let graph =
                Graph::new(&mut Semantics::new(problem, &solver.plan), &roots, &solver.rows());
            (Planner::ByComponents(Box::new(solver)), graph, work, time)
        } else {
            let (plan, whole) = whole::planned(problem, policy);
            let (time, mut semantics) = (start.elapsed(), Semantics::new(problem, &plan));
            let graph = Graph::new(&mut semantics, &roots, &|semantics, procedure, variant| {
                Arc::new(whole.row(semantics, procedure, variant))
            });
            drop(semantics);
            (Planner::Whole(plan), graph, whole.work, time)
        };
        let (planner, callers) = (Arc::new(planner), OnceLock::new());
        let results = Results { project, program, problem, graph, work, time, planner, callers };
        results.by(options.engine).unwrap_or(results)
    }

    /// The same fixpoint as another engine finds it, with nothing memoised. `None` for the one that
    /// has found the plan.
    pub fn by(&self, engine: Engine) -> Option<Results<'a>> {
        if engine == Engine::Magic {
            return None;
        }
        self.problem.interpreter.forget();
        let (start, program, mut semantics) = (Instant::now(), self.program, self.semantics());
        let roots = roots(program, self.plan().policy);
        let (graph, work, time);
        if engine == Engine::Reference {
            let whole = whole::reference(&mut semantics);
            (work, time) = (whole.work.clone(), start.elapsed());
            graph = Graph::new(&mut semantics, &roots, &|semantics, procedure, variant| {
                Arc::new(whole.row(semantics, procedure, variant))
            });
        } else {
            let solve = if engine == Engine::Chaotic { top_down::chaotic } else { top_down::memo };
            let solution = solve(&mut semantics, &roots);
            (work, time) = (solution.work.clone(), start.elapsed());
            graph = Graph::new(&mut semantics, &roots, &|semantics, procedure, variant| {
                Arc::new(Row::among(&solution.facts, semantics, procedure, variant))
            });
        }
        let (planner, callers) = (Arc::clone(&self.planner), OnceLock::new());
        Some(Results { graph, work, time, planner, callers, ..*self })
    }

    pub fn plan(&self) -> &Plan {
        match &*self.planner {
            Planner::ByComponents(solver) => &solver.plan,
            Planner::Whole(plan) => plan,
        }
    }

    /// The domain, for one thread.
    pub fn semantics(&self) -> Semantics<'_> {
        Semantics::new(self.problem, self.plan())
    }

    /// The solver that has worked by components, if calls are told apart.
    pub(super) fn solver(&self) -> Option<&Solver<'a>> {
        match &*self.planner {
            Planner::ByComponents(solver) => Some(solver),
            Planner::Whole(_) => None,
        }
    }

    pub fn procedure_id(&self, node: NodeId) -> ProcedureId {
        self.graph.variant(node).0
    }

    pub fn procedure(&self, node: NodeId) -> &'a Procedure {
        &self.program.procedures[self.procedure_id(node)]
    }

    pub fn origin(&self, node: NodeId) -> &'a Origin {
        &self.procedure(node).origin
    }

    /// The predicate that a node is a variant of, or of a version of.
    pub fn predicate(&self, node: NodeId) -> Option<PredicateId> {
        match self.origin(node) {
            Origin::Predicate(id, _) => Some(*id),
            _ => None,
        }
    }

    /// The shape of the goals that call a node, if it is a variant of a version of a predicate.
    pub fn shape(&self, node: NodeId) -> Option<&'a Shape> {
        match self.origin(node) {
            Origin::Predicate(_, shape) => shape.as_ref(),
            _ => None,
        }
    }

    pub fn goal(&self, site: Site) -> &'a Goal {
        &self.program.goals[site.point]
    }

    pub fn clause(&self, site: Site) -> &'a Clause {
        &self.program.clauses[self.goal(site).clause]
    }

    /// What a node is called with, over the parameters of its procedure.
    pub fn call_patterns(&self, node: NodeId) -> &[PatternId] {
        self.graph.row(node).0.at(Row::CALL)
    }

    pub fn answers(&self, node: NodeId) -> &[PatternId] {
        self.graph.row(node).0.at(Row::ANSWER)
    }

    /// The states before a goal. None if no run gets there.
    #[inline]
    pub fn states(&self, site: Site) -> &[PatternId] {
        let (row, first) = self.graph.row(site.node);
        row.at(Row::STATES + site.point.0 - first.0)
    }

    /// The goals of a clause that are reached, in order.
    pub fn sites_in(&self, node: NodeId, clause: ClauseId) -> impl Iterator<Item = Site> {
        let sites = self.program.clauses[clause].points().map(move |point| node.at(point));
        sites.take_while(|site| !self.states(*site).is_empty())
    }

    /// The goals of a node that are reached, in order.
    pub fn sites(&self, node: NodeId) -> impl Iterator<Item = Site> {
        self.procedure(node).clauses().flat_map(move |clause| self.sites_in(node, clause))
    }

    /// The variants that a goal calls: at most one, unless patterns are kept as sets.
    pub fn callees(&self, site: Site) -> impl Iterator<Item = NodeId> {
        let edges = self.graph.edges(site.node);
        let edges = &edges[edges.partition_point(|edge| edge.point < site.point)..];
        edges.iter().take_while(move |edge| edge.point == site.point).map(|edge| edge.callee)
    }

    pub fn callee(&self, site: Site) -> Option<NodeId> {
        self.callees(site).next()
    }

    /// The goals that call a node as they stand: [`Results::users`] without the quiet ones.
    pub fn callers(&self, node: NodeId) -> impl Iterator<Item = Site> {
        let is_quiet =
            |site: &Site| matches!(self.goal(*site).action, Action::Call { is_quiet: true, .. });
        self.users(node).iter().copied().filter(move |site| !is_quiet(site))
    }

    /// The goals that have an edge to a node, sorted.
    pub fn users(&self, node: NodeId) -> &[Site] {
        let (starts, sites) = self.callers.get_or_init(|| self.reverse_edges());
        &sites[starts[node.index()] as usize..starts[node.index() + 1] as usize]
    }

    /// Whether a node may stand for calls that the plan has made coarser. What holds of all its
    /// calls still holds of each, but no one of them need have all its cases.
    pub fn is_coarsened(&self, node: NodeId) -> bool {
        let component = self.problem.components.of_procedure(self.procedure_id(node)).0;
        let level = self.plan().level(component);
        level.recursion != Recursion::Exact || level.outlines_answers
    }

    /// Patterns over the parameters of a node, as patterns over the arguments of its predicate.
    pub fn over_arguments(
        &self,
        semantics: &mut Semantics,
        node: NodeId,
        patterns: &[PatternId],
    ) -> Held {
        let Some(shape) = self.shape(node) else { return patterns.into() };
        semantics.enter_region(self.region(node));
        let project =
            |pattern: &PatternId| semantics.project(*pattern, shape.variables, &shape.arguments);
        patterns.iter().filter_map(project).collect()
    }

    /// The arguments of the predicate of a node over its parameters, and how many variables they have.
    pub(super) fn arguments(&self, node: NodeId) -> (Box<[Expr]>, usize) {
        let arity = self.procedure(node).arity;
        self.shape(node)
            .map_or((Expr::vars(arity), arity), |it| (it.arguments.clone(), it.variables))
    }

    /// The region in which the terms of a node are built.
    pub fn region(&self, node: NodeId) -> &'a Region {
        let (regions, procedure) = (&self.program.regions, self.procedure(node));
        match (&procedure.origin, procedure.clauses().next()) {
            (Origin::Predicate(id, _) | Origin::Store(id), _) => {
                &regions[regions.of_predicate(*id)]
            }
            (_, Some(clause)) => self.program.region(clause),
            (_, None) => &regions[RegionId::default()],
        }
    }

    fn reverse_edges(&self) -> (Vec<u32>, Vec<Site>) {
        let made = |node| self.graph.edges(node);
        let mut starts = vec![0; self.graph.len() + 1];
        self.graph.nodes().flat_map(made).for_each(|edge| starts[edge.callee.index() + 1] += 1);
        (1..starts.len()).for_each(|at| starts[at] += starts[at - 1]);
        let mut next = starts.clone();
        let mut sites =
            vec![NodeId::QUERY.at(Default::default()); starts[self.graph.len()] as usize];
        for node in self.graph.nodes() {
            for Edge { point, callee, .. } in made(node) {
                sites[next[callee.index()] as usize] = node.at(*point);
                next[callee.index()] += 1;
            }
        }
        (starts, sites)
    }
}

impl Drop for Results<'_> {
    fn drop(&mut self) {
        threads::discard(self.program.is_large(), std::mem::take(&mut self.graph));
    }
}

fn roots(program: &Program, policy: Policy) -> Vec<ProcedureId> {
    match policy.is_goal_independent {
        true => program.procedure_ids().filter(|id| !program.procedures[*id].is_store()).collect(),
        false => vec![Program::QUERY],
    }
}
