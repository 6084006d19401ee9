//! The verdict on each variant, with the evidence that findings need.

use rustc_hash::{FxHashMap, FxHashSet};

use super::facts::Facts;
use super::fixpoint::{self, ROOM, Summary};
use super::logic::{self, Doubts, Formula, Outcome, search};
use super::reading::{Reader, Reading};
use crate::analysis::{NodeId, Solved, Verdict};
use crate::domain::Transfer;
use crate::domain::types::Types;
use crate::load::Project;
use crate::program::{ClauseId, Expr, Origin, Point, Program, Var};
use crate::syntax::{self, Atom, Node, Span, Term, VarId};

/// Past so many clauses, one is known not to be tried only if that is plain without a search.
const SEARCHED_CLAUSES: usize = 64;

/// Non-failure and determinacy for each node of the graph of call patterns.
pub struct Verdicts {
    summaries: Vec<Summary>,
    witnesses: FxHashMap<NodeId, Witness>,
    overlaps: FxHashMap<NodeId, Witness>,
    shut_out: FxHashSet<(NodeId, ClauseId)>,
    safe_heads: FxHashSet<(NodeId, ClauseId)>,
    safe_goals: FxHashSet<(NodeId, Point)>,
}

/// A call within a variant's pattern that shows something about it.
#[derive(Clone, Debug)]
pub struct Witness {
    /// Of the predicate itself, also when the variant is one of a version of it.
    pub arguments: Vec<Expr>,
    /// The call does what it is to show, by tests that were all understood and before any goal
    /// that could throw or loop.
    pub is_certain: bool,
}

impl Verdicts {
    #[cfg(test)]
    pub fn new(
        project: &Project,
        program: &Program,
        transfer: &mut Transfer<Types>,
        solved: &Solved,
    ) -> Verdicts {
        let all: Vec<NodeId> = solved.graph.nodes().collect();
        Verdicts::near(project, program, transfer, solved, &all, 0)
    }

    /// The verdicts on some nodes, from them and from the nearest `more` of the nodes below them.
    /// Of any other node nothing is claimed.
    pub fn near(
        project: &Project,
        program: &Program,
        transfer: &mut Transfer<Types>,
        solved: &Solved,
        wanted: &[NodeId],
        more: usize,
    ) -> Verdicts {
        let (facts, lattice) = Facts::new(project, program, transfer, solved);
        let mut reader = Reader::new(&facts, lattice);
        fixpoint::solve_within(&facts, &mut reader, &scope(&facts, wanted, more));
        let mut verdicts = Verdicts {
            summaries: solved.graph.nodes().map(|node| reader.summary(node)).collect(),
            witnesses: FxHashMap::default(),
            overlaps: FxHashMap::default(),
            shut_out: FxHashSet::default(),
            safe_heads: FxHashSet::default(),
            safe_goals: FxHashSet::default(),
        };
        for node in wanted.iter().copied().filter(|node| fixpoint::has_text(&facts, *node)) {
            let reading = reader.read(reader.delays.widest(node), ROOM);
            verdicts.note_control(node, &reader, &reading);
            if let Origin::Predicate(..) = facts.procedure(node).origin {
                verdicts.note_witnesses(node, &facts, &mut reader, &reading);
            }
        }
        verdicts
    }

    /// Holds of the calls that the node stands for: for a version, those of its shape.
    pub fn of(&self, node: NodeId) -> Verdict {
        self.summaries[node.index()].into()
    }

    /// For a variant of a predicate that may fail, an input that no clause accepts.
    pub fn witness(&self, node: NodeId) -> Option<Witness> {
        self.witnesses.get(&node).cloned()
    }

    /// For a variant of a predicate, a call that certainly answers twice.
    pub fn overlap(&self, node: NodeId) -> Option<Witness> {
        self.overlaps.get(&node).cloned()
    }

    /// False if, for every call, an earlier clause or branch commits or does not return.
    pub fn may_enter(&self, node: NodeId, clause: ClauseId) -> bool {
        !self.shut_out.contains(&(node, clause))
    }

    /// Whether the goal at a point succeeds or does not return, whenever it is reached.
    pub fn cannot_fail(&self, node: NodeId, point: Point) -> bool {
        self.safe_goals.contains(&(node, point))
    }

    /// Whether the head of a clause unifies with every call.
    pub fn head_cannot_fail(&self, node: NodeId, clause: ClauseId) -> bool {
        self.safe_heads.contains(&(node, clause))
    }

    fn note_control(&mut self, node: NodeId, reader: &Reader, reading: &Reading) {
        let formulas = &reader.formulas;
        let never = |formula| search(formulas, formula, Doubts::Granted).is_impossible();
        let is_small = reading.clauses.len() <= SEARCHED_CLAUSES;
        let never_if_small = |formula| formula == Formula::FALSE || is_small && never(formula);
        let clauses = reading.clauses.iter().filter(|(_, reached)| never_if_small(*reached));
        self.shut_out.extend(clauses.map(|(clause, _)| (node, *clause)));
        let heads = reading.heads.iter().filter(|(_, fails)| never_if_small(*fails));
        self.safe_heads.extend(heads.map(|(clause, _)| (node, *clause)));
        let goals = reading.goals.iter().filter(|(_, fails)| never_if_small(*fails));
        self.safe_goals.extend(goals.map(|(point, _)| (node, *point)));
    }

    fn note_witnesses(
        &mut self,
        node: NodeId,
        facts: &Facts,
        reader: &mut Reader,
        reading: &Reading,
    ) {
        let Summary { counts, is_covered } = self.summaries[node.index()];
        let mut find = |formula, doubts| {
            let Outcome::Possible(model) = search(&reader.formulas, formula, doubts) else {
                return None;
            };
            let (arguments, holds) = logic::example(&mut reader.formulas, &model, &reading.inputs);
            let is_certain = holds && doubts == Doubts::Refused;
            Some(Witness { arguments: unfolded(facts, node, arguments), is_certain })
        };
        let fails = reading.behaviour.fails;
        let certain = counts.fails.then(|| find(fails, Doubts::Refused)).flatten();
        let witness = certain.or_else(|| (!is_covered).then(|| find(fails, Doubts::Own))?);
        self.witnesses.extend(witness.map(|witness| (node, witness)));
        let overlap =
            counts.twice.then(|| find(reading.behaviour.twice, Doubts::Refused)).flatten();
        self.overlaps.extend(overlap.filter(|it| it.is_certain).map(|it| (node, it)));
    }
}

/// For each node, whether it is wanted or is among the first that a search from those finds.
fn scope(facts: &Facts, wanted: &[NodeId], mut more: usize) -> Vec<bool> {
    let mut scope = vec![false; facts.graph.len()];
    wanted.iter().for_each(|node| scope[node.index()] = true);
    let mut queue: std::collections::VecDeque<NodeId> = wanted.iter().copied().collect();
    while let Some(node) = queue.pop_front() {
        for edge in facts.graph.edges(node).iter().filter(|_| fixpoint::has_text(facts, node)) {
            if more > 0 && !std::mem::replace(&mut scope[edge.callee.index()], true) {
                more -= 1;
                queue.push_back(edge.callee);
            }
        }
    }
    scope
}

/// The arguments of a predicate, given the parameters of a version of it.
fn unfolded(facts: &Facts, node: NodeId, parameters: Vec<Expr>) -> Vec<Expr> {
    let Origin::Predicate(_, Some(shape)) = &facts.procedure(node).origin else {
        return parameters;
    };
    let local = |var: Var| Expr::Var(Var(u32::MAX - var.0));
    let value = |var: Var| parameters.get(var.index()).cloned().unwrap_or_else(|| local(var));
    shape.arguments.iter().map(|argument| argument.substitute(&value)).collect()
}

impl Witness {
    /// The call as it would be typed, such as `sign(0,_)`.
    pub fn text(&self, name: Atom) -> String {
        let mut variables = Vec::new();
        let arguments = self.arguments.iter().map(|argument| term(argument, &mut variables));
        let goal = Term::apply(name, arguments, Span::default());
        syntax::pretty(&goal, &vec![None; variables.len()])
    }
}

fn term(expr: &Expr, variables: &mut Vec<Option<Var>>) -> Term {
    let node = match expr {
        Expr::Constant(constant) => Node::Constant(*constant),
        Expr::Compound(name, args) => {
            Node::Compound(*name, args.iter().map(|arg| term(arg, variables)).collect())
        }
        Expr::Var(_) | Expr::Opaque(_) => {
            let known = variables.iter().position(|var| var.is_some() && *var == expr.as_var());
            Node::Var(VarId::new(known.unwrap_or_else(|| {
                variables.push(expr.as_var());
                variables.len() - 1
            })))
        }
    };
    Term { node, span: Span::default() }
}
