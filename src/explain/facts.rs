//! The solved model, asked about one variable at a time.
//!
//! Variables here are those of a clause, whose numbers stay the same from goal to goal.

use rustc_hash::FxHashMap;

use crate::analysis::{Graph, NodeId, Solved};
use crate::domain::{Description, Mode, PatternId, Semantics};
use crate::program::{Action, Clause, Expr, Goal, Origin, Point, ProcedureId, Program, Usage, Var};
use crate::solution::Place;

/// A goal, within one variant of its procedure.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Site {
    pub node: NodeId,
    pub point: Point,
}

/// The facts of a solution, with its calls indexed by callee.
pub struct Facts<'a> {
    pub program: &'a Program,
    pub graph: &'a Graph,
    solved: &'a Solved,
    semantics: &'a mut dyn Semantics,
    /// For each node, the goals by which a run can call it.
    callers: Vec<Vec<Site>>,
    /// For each store, the goals that assert into it.
    asserts: FxHashMap<ProcedureId, Vec<Site>>,
}

impl<'a> Facts<'a> {
    pub fn new(program: &'a Program, solved: &'a Solved, semantics: &'a mut dyn Semantics) -> Self {
        let graph = &solved.graph;
        let (callers, asserts) = (vec![Vec::new(); graph.len()], FxHashMap::default());
        let mut facts = Facts { program, graph, solved, semantics, callers, asserts };
        for node in graph.called() {
            for (site, callee) in facts.calls(node) {
                facts.callers[callee.index()].push(site);
            }
            for site in facts.sites(node) {
                if let Action::Store(store, _) = program.goals[site.point].action {
                    facts.asserts.entry(store).or_default().push(site);
                }
            }
        }
        facts
    }

    pub fn goal(&self, site: Site) -> &'a Goal {
        &self.program.goals[site.point]
    }

    pub fn clause(&self, site: Site) -> &'a Clause {
        &self.program.clauses[self.goal(site).clause]
    }

    pub fn origin(&self, node: NodeId) -> &'a Origin {
        &self.program.procedures[self.graph.variant(node).0].origin
    }

    /// The goals of a variant that are reached, in order.
    pub fn sites(&self, node: NodeId) -> Vec<Site> {
        let clauses = self.program.procedures[self.graph.variant(node).0].clauses();
        let points = clauses.flat_map(|clause| self.program.clauses[clause].points());
        let sites = points.map(|point| Site { node, point });
        sites.filter(|site| !self.held(Place::State(site.point), node).is_empty()).collect()
    }

    /// The calls that a run of a variant can make.
    pub fn calls(&self, node: NodeId) -> impl Iterator<Item = (Site, NodeId)> + use<'a> {
        let goals = &self.program.goals;
        let edges = self.graph.edges(node).iter();
        edges
            .filter(|edge| !matches!(goals[edge.point].action, Action::Call { is_quiet: true, .. }))
            .map(move |edge| (Site { node, point: edge.point }, edge.callee))
    }

    pub fn callers(&self, node: NodeId) -> Vec<Site> {
        self.callers[node.index()].clone()
    }

    /// The variants whose answers a goal uses: several if its states are kept as a set.
    pub fn callees(&self, site: Site) -> Vec<NodeId> {
        let edges = self.graph.edges(site.node).iter();
        edges.filter(|edge| edge.point == site.point).map(|edge| edge.callee).collect()
    }

    pub fn asserts(&self, store: ProcedureId) -> Vec<Site> {
        self.asserts.get(&store).cloned().unwrap_or_default()
    }

    /// The variables of one of a goal's terms.
    pub fn variables(&self, site: Site, term: &Expr) -> Vec<Var> {
        let scope = &self.goal(site).frame.scope;
        term.variables().into_iter().map(|local| scope[local.index()]).collect()
    }

    /// Those of them that may not be ground before the goal.
    pub fn open_variables(&mut self, site: Site, term: &Expr) -> Vec<Var> {
        let mut variables = self.variables(site, term);
        variables.retain(|var| self.is_open_before(site, *var));
        variables
    }

    /// The positions of those of a goal's terms that hold a variable.
    pub fn positions(&self, site: Site, terms: &[Expr], var: Var) -> Vec<usize> {
        (0..terms.len()).filter(|at| self.variables(site, &terms[*at]).contains(&var)).collect()
    }

    /// The parameters of a goal's clause that hold a variable.
    pub fn parameters(&self, site: Site, var: Var) -> Vec<usize> {
        let Clause { head, frame, .. } = self.clause(site);
        let holds = |term: &Expr| term.variables().iter().any(|it| frame.scope[it.index()] == var);
        (0..head.len()).filter(|at| holds(&head[*at])).collect()
    }

    /// Whether a variable of a goal occurs neither in the head nor in an earlier goal.
    pub fn is_new(&self, site: Site, var: Var) -> bool {
        !self.goal(site).frame.scope[..self.program.live(site.point)].contains(&var)
    }

    /// Whether some success of a variant leaves a parameter not ground.
    pub fn is_open_at_exit(&mut self, node: NodeId, parameter: usize) -> bool {
        let procedure = self.graph.variant(node).0;
        let answers = self.held(Place::Answer(procedure), node);
        self.is_open(answers, self.program.procedures[procedure].arity, parameter)
    }

    /// Whether a variable of the goal at `site` may still not be ground at a later point of the
    /// clause. If it has died by then, the last goal that it occurs in decides.
    pub fn stays_open(&mut self, site: Site, var: Var, until: Point) -> bool {
        let later = (site.point.0..=until.0).map(|point| Site { point: Point(point), ..site });
        let last = later.take_while(|site| self.goal(*site).frame.scope.contains(&var)).last();
        last.is_some_and(|last| {
            self.is_open_before(last, var) && (last.point == until || !self.grounds(last, var))
        })
    }

    /// The call pattern of a variant, over the arguments of its predicate.
    pub fn call_of(&mut self, node: NodeId) -> Description {
        let procedure = self.graph.variant(node).0;
        let calls = self.held(Place::Call(procedure), node);
        let description = match self.origin(node) {
            Origin::Predicate(_, Some(shape)) => {
                let folded = calls.iter().filter_map(|call| {
                    self.semantics.project(*call, shape.variables, &shape.arguments)
                });
                let folded: Vec<PatternId> = folded.collect();
                self.describe(&folded, shape.arguments.len())
            }
            _ => self.describe(calls, self.program.procedures[procedure].arity),
        };
        description.unwrap_or_default()
    }

    /// The join of some patterns, if there are any.
    pub fn describe(&mut self, patterns: &[PatternId], arity: usize) -> Option<Description> {
        let all = patterns.iter().copied().reduce(|all, one| self.semantics.join(all, one))?;
        let names: Vec<String> = (1..=arity).map(|at| format!("A{at}")).collect();
        Some(self.semantics.describe(all, &names))
    }

    /// Whether the success of a goal is enough to ground one of its variables.
    fn grounds(&mut self, site: Site, var: Var) -> bool {
        match &self.goal(site).action {
            Action::Call { args, usage: Usage::Keep, .. } => {
                let callees = self.callees(site);
                let mut positions = self.positions(site, args, var).into_iter();
                positions.any(|at| callees.iter().all(|callee| !self.is_open_at_exit(*callee, at)))
            }
            Action::Builtin(builtin, args) => {
                let mut positions = self.positions(site, args, var).into_iter();
                positions.any(|at| builtin.arguments[at].kind.is_ground())
            }
            Action::Unify(left, right) => {
                [left, right].into_iter().any(|side| self.open_variables(site, side).is_empty())
            }
            _ => false,
        }
    }

    fn is_open_before(&mut self, site: Site, var: Var) -> bool {
        let scope = &self.goal(site).frame.scope;
        let states = self.held(Place::State(site.point), site.node);
        let local = scope.iter().position(|known| *known == var);
        local.is_some_and(|local| self.is_open(states, scope.len(), local))
    }

    fn is_open(&mut self, patterns: &[PatternId], width: usize, index: usize) -> bool {
        patterns.iter().any(|pattern| {
            let alone = self.semantics.project(*pattern, width, &[Expr::var(index)]);
            self.describe(alone.as_slice(), 1).is_some_and(|it| it.args[0] != Mode::Ground)
        })
    }

    fn held(&self, place: Place, node: NodeId) -> &'a [PatternId] {
        self.solved.solution.at(place, self.graph.variant(node).1)
    }
}
