//! The solved model, asked about one variable at a time.
//!
//! Variables here are those of a clause, whose numbers stay the same from goal to goal.

use std::ops::Deref;

use rustc_hash::FxHashMap;

use crate::analysis::{NodeId, Results, Site};
use crate::domain::{Description, Mode, PatternId};
use crate::fixpoint::Semantics;
use crate::program::{Action, Clause, Expr, Point, ProcedureId, Usage, Var};

/// The results, and the domain to ask about them.
pub struct Variables<'a> {
    results: &'a Results<'a>,
    semantics: Semantics<'a>,
    /// For each store, the goals that assert into it.
    asserts: FxHashMap<ProcedureId, Vec<Site>>,
}

impl<'a> Deref for Variables<'a> {
    type Target = Results<'a>;

    fn deref(&self) -> &Results<'a> {
        self.results
    }
}

impl<'a> Variables<'a> {
    pub fn new(results: &'a Results<'a>) -> Self {
        let mut asserts: FxHashMap<ProcedureId, Vec<Site>> = FxHashMap::default();
        for site in results.graph.called().flat_map(|node| results.sites(node)) {
            if let Action::Store(store, _) = results.goal(site).action {
                asserts.entry(store).or_default().push(site);
            }
        }
        Variables { results, semantics: results.semantics(), asserts }
    }

    /// The goals by which a run can call a node.
    pub fn real_callers(&self, node: NodeId) -> Vec<Site> {
        self.callers(node).filter(|site| self.graph.is_called(site.node)).collect()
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
        self.is_open(self.results.answers(node), self.procedure(node).arity, parameter)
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
        let results = self.results;
        let calls = results.over_arguments(&mut self.semantics, node, results.call_patterns(node));
        let arity = self.shape(node).map_or(self.procedure(node).arity, |it| it.arguments.len());
        self.describe(&calls, arity).unwrap_or_default()
    }

    /// The join of some patterns, if there are any.
    pub fn describe(&mut self, patterns: &[PatternId], arity: usize) -> Option<Description> {
        let all = self.semantics.join_all(patterns)?;
        let names: Vec<String> = (1..=arity).map(|at| format!("A{at}")).collect();
        Some(self.semantics.describe(all, &names))
    }

    /// Whether the success of a goal is enough to ground one of its variables.
    fn grounds(&mut self, site: Site, var: Var) -> bool {
        match &self.goal(site).action {
            Action::Call { args, usage: Usage::Keep, .. } => {
                let callees: Vec<NodeId> = self.callees(site).collect();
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
        let states = self.results.states(site);
        let local = scope.iter().position(|known| *known == var);
        local.is_some_and(|local| self.is_open(states, scope.len(), local))
    }

    fn is_open(&mut self, patterns: &[PatternId], width: usize, index: usize) -> bool {
        patterns.iter().any(|pattern| {
            let alone = self.semantics.project(*pattern, width, &[Expr::var(index)]);
            self.describe(alone.as_slice(), 1).is_some_and(|it| it.args[0] != Mode::Ground)
        })
    }
}
