//! The verdict on each variant, with the evidence that findings need.

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::fixpoint::{self, ROOM, Summaries, Summary};
use super::logic::{self, Doubts, Formula, Outcome, search};
use super::reading::{Reader, Reading};
use crate::analysis::{NodeId, Typings, Verdict};
use crate::program::{ClauseId, Expr, Point, Var};
use crate::syntax::{self, Atom, Node, Span, Term, VarId};

/// Past so many clauses, one is known not to be tried only if that is plain without a search.
const SEARCHED_CLAUSES: usize = 64;

/// How many variants one thread reads at a time.
const BATCH: usize = 64;

/// Non-failure and determinacy for some nodes of the graph of call patterns.
#[derive(Default)]
pub struct Verdicts {
    summaries: FxHashMap<NodeId, Summary>,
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
    /// The verdicts on some nodes. Of any other node nothing is claimed.
    pub fn new(summaries: &Summaries, mut wanted: Vec<NodeId>) -> Verdicts {
        let typings = summaries.typings;
        wanted.sort_unstable();
        wanted.dedup();
        wanted.retain(|node| fixpoint::has_text(typings, *node));
        summaries.work_out(wanted.clone());
        let judge = |nodes: &[NodeId]| {
            let mut verdicts = Verdicts::default();
            summaries.read(|reader| {
                for &node in nodes {
                    let reading = reader.read(summaries.delays.widest(node), ROOM);
                    verdicts.summaries.insert(node, summaries.of_node(node));
                    verdicts.note_control(node, reader, &reading);
                    if typings.predicate(node).is_some() {
                        verdicts.note_witnesses(node, reader, &reading);
                    }
                }
            });
            verdicts
        };
        let parts: Vec<Verdicts> = wanted.par_chunks(BATCH).with_max_len(1).map(judge).collect();
        parts.into_iter().fold(Verdicts::default(), Verdicts::with)
    }

    fn with(mut self, other: Verdicts) -> Verdicts {
        self.summaries.extend(other.summaries);
        self.witnesses.extend(other.witnesses);
        self.overlaps.extend(other.overlaps);
        self.shut_out.extend(other.shut_out);
        self.safe_heads.extend(other.safe_heads);
        self.safe_goals.extend(other.safe_goals);
        self
    }

    /// Holds of the calls that the node stands for: for a version, those of its shape.
    pub fn of(&self, node: NodeId) -> Verdict {
        self.summaries.get(&node).copied().unwrap_or(Summary::ANY).into()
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

    fn note_witnesses(&mut self, node: NodeId, reader: &mut Reader, reading: &Reading) {
        let (Summary { counts, is_covered }, typings) = (self.summaries[&node], reader.typings);
        let mut find = |formula, doubts| {
            let Outcome::Possible(model) = search(&reader.formulas, formula, doubts) else {
                return None;
            };
            let (arguments, holds) = logic::example(&mut reader.formulas, &model, &reading.inputs);
            let is_certain = holds && doubts == Doubts::Refused;
            Some(Witness { arguments: unfolded(typings, node, arguments), is_certain })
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

/// The arguments of a predicate, given the parameters of a version of it.
fn unfolded(typings: &Typings, node: NodeId, parameters: Vec<Expr>) -> Vec<Expr> {
    let Some(shape) = typings.shape(node) else { return parameters };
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
