//! The analysis as the rules see it: variants, the states at their goals, and their calls.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::Remark;
use super::callers::Callers;
use super::references::{Caller, References};
use super::reliance::Reliance;
use super::standing::{self, Own};
use crate::analysis::{self, NodeId, Options, Solved};
use crate::domain::types::{Types, Typing};
use crate::domain::{Domain, PatternId, Semantics, Transfer, Values, Widening};
use crate::infer::Verdicts;
use crate::load::{DeclaredMode, PredicateId, Project};
use crate::program::{Action, ClauseId, Entry, Goal, Origin, Point, Procedure, Program};
use crate::solution::Place;
use crate::syntax::Span;

/// The variant whose clauses make the entry calls.
pub const QUERY: NodeId = NodeId(0);

/// A goal, in one variant of its procedure.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Step {
    pub node: NodeId,
    pub point: Point,
}

/// Why a clause of [`QUERY`] makes its call.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Root {
    /// One of [`Program::entries`].
    Entry(usize),
    Directive,
    /// A call with any arguments, which shows the faults of a predicate's own text.
    General(PredicateId),
    /// One of [`Facts::modes`].
    Declared(usize),
}

/// The calls that are analysed besides the entries.
pub struct Probes {
    modes: Vec<DeclaredMode>,
    roots: Vec<Root>,
}

/// A solved program.
pub struct Facts<'a> {
    pub project: &'a Project,
    pub program: &'a Program,
    pub references: &'a References,
    pub modes: Vec<DeclaredMode>,
    pub transfer: Transfer<'a, Types>,
    pub solved: Solved,
    pub callers: Callers,
    /// The goals whose states hold whoever calls their predicate, and those of [`QUERY`].
    pub own: FxHashMap<Step, Own>,
    pub reliance: Reliance,
    /// For each predicate, its variant for any call.
    general: Vec<Option<NodeId>>,
    /// For each clause of [`QUERY`].
    roots: Vec<Root>,
}

impl Probes {
    /// Any call of each of the user's predicates, and each declared mode.
    pub fn new(project: &Project) -> (Probes, Vec<Entry>) {
        let modes = project.declared_modes();
        let is_checked = |id| project.is_users(id) && !project.predicates[id].clauses.is_empty();
        let general = project.predicate_ids().filter(|id| is_checked(*id));
        let general = general.map(|id| (Root::General(id), Entry::any(project, id)));
        let declared = modes.iter().enumerate().filter(|(_, mode)| is_checked(mode.predicate));
        let declared =
            declared.map(|(at, it)| (Root::Declared(at), Entry::of_declared(project, it)));
        let (roots, entries) = general.chain(declared).unzip();
        (Probes { modes, roots }, entries)
    }
}

impl<'a> Facts<'a> {
    pub fn new(
        project: &'a Project,
        program: &'a Program,
        references: &'a References,
        probes: Probes,
    ) -> Facts<'a> {
        let options = Options::default();
        let mut transfer = Transfer::new(Types::new(program), program, options.policy());
        let solved = analysis::solve(program, &mut transfer, &options);

        let entries = (0..program.entries.len()).map(Root::Entry);
        let directives = project.directives.iter().map(|_| Root::Directive);
        let roots = entries.chain(directives).chain(probes.roots).collect();
        let (modes, (callers, own, reliance, general)) = (probes.modes, Default::default());
        let mut facts = Facts {
            project,
            program,
            references,
            modes,
            transfer,
            solved,
            callers,
            own,
            reliance,
            general,
            roots,
        };
        let mut general = vec![None; project.predicates.len()];
        for (root, _, node) in facts.root_calls() {
            if let Root::General(id) = root {
                general[id.index()] = Some(node);
            }
        }
        facts.general = general;
        facts.callers = Callers::of(&facts);
        facts.own = standing::own_goals(&facts);
        facts.reliance = Reliance::of(&facts);
        facts
    }

    /// Non-failure and determinacy of some variants. That takes longer than the types did, so only
    /// the variants that a finding may rest on are asked about, with `more` of those below them.
    pub fn verdicts(&mut self, mut wanted: Vec<NodeId>, more: usize) -> Verdicts {
        wanted.sort_unstable();
        wanted.dedup();
        Verdicts::near(self.project, self.program, &mut self.transfer, &self.solved, &wanted, more)
    }

    /// A goal of the text, and the constructs that it stands in.
    pub fn enclosing(&self, step: Step) -> impl Iterator<Item = Step> {
        std::iter::successors(Some(step), |step| self.own.get(step)?.within)
    }

    /// The variant of one of the user's predicates for any call.
    pub fn general(&self, id: PredicateId) -> Option<NodeId> {
        self.general[id.index()]
    }

    /// The positions in [`Facts::modes`] of a predicate's modes.
    pub fn modes_of(&self, id: PredicateId) -> Range<usize> {
        let first = self.modes.partition_point(|mode| mode.predicate < id);
        first..self.modes.partition_point(|mode| mode.predicate <= id)
    }

    /// Each declared mode of the user's predicates, with its variant.
    pub fn declared_calls(&self) -> Vec<(usize, NodeId)> {
        let declared = |(root, _, node)| match root {
            Root::Declared(mode) => Some((mode, node)),
            _ => None,
        };
        self.root_calls().filter_map(declared).collect()
    }

    pub fn procedure(&self, node: NodeId) -> &'a Procedure {
        &self.program.procedures[self.solved.graph.variant(node).0]
    }

    /// The predicate that a node is a variant of, or of a version of.
    pub fn predicate(&self, node: NodeId) -> Option<PredicateId> {
        match self.procedure(node).origin {
            Origin::Predicate(id, _) => Some(id),
            _ => None,
        }
    }

    pub fn goal(&self, step: Step) -> &'a Goal {
        &self.program.goals[step.point]
    }

    pub fn state(&self, step: Step) -> Option<PatternId> {
        self.held(Place::State(step.point), step.node)
    }

    /// The state before a goal, over all its variables: those that first occur in it are free.
    pub fn typing(&mut self, step: Step) -> Option<Typing> {
        let (pattern, width) =
            (self.transfer.pattern(self.state(step)?), self.goal(step).frame.width());
        let pattern = pattern.clone();
        Some(self.transfer.domain.open(&pattern, 0, width))
    }

    pub fn has_answer(&self, node: NodeId) -> bool {
        self.held(Place::Answer(self.solved.graph.variant(node).0), node).is_some()
    }

    /// Whether a node may stand for several call patterns at once, because a budget ran out. What
    /// holds of all its calls still holds of each, but no one of them need have all its cases.
    pub fn may_be_merged(&self, node: NodeId) -> bool {
        self.transfer.widened().contains(&(self.solved.graph.variant(node).0, Widening::Variants))
    }

    /// What a node is called with, over the parameters of its procedure.
    pub fn parameters(&self, node: NodeId) -> PatternId {
        self.solved.graph.variant(node).1
    }

    /// A pattern over a node's parameters, as one over the arguments of its predicate.
    pub fn arguments(&mut self, node: NodeId, pattern: PatternId) -> Option<Typing> {
        let pattern = match &self.procedure(node).origin {
            Origin::Predicate(_, Some(shape)) => {
                self.transfer.project(pattern, shape.variables, &shape.arguments)?
            }
            _ => pattern,
        };
        Some(self.transfer.pattern(pattern).clone())
    }

    /// The goals of a clause that have a state.
    pub fn steps(&self, node: NodeId, clause: ClauseId) -> impl Iterator<Item = Step> {
        let steps = self.program.clauses[clause].points().map(move |point| Step { node, point });
        steps.take_while(|step| self.state(*step).is_some())
    }

    /// The goals of a clause before one of them.
    pub fn before(&self, step: Step) -> impl Iterator<Item = Point> + use<> {
        self.program.clauses[self.goal(step).clause].points().take_while(move |it| *it < step.point)
    }

    /// Whether nothing gets past a goal that has a state.
    pub fn is_stop(&self, step: Step) -> bool {
        !matches!(self.goal(step).action, Action::Exit(_))
            && self.state(Step { point: step.point.next(), ..step }).is_none()
    }

    pub fn callee(&self, step: Step) -> Option<NodeId> {
        let edges = self.solved.graph.edges(step.node);
        let at = edges.binary_search_by_key(&step.point, |edge| edge.point).ok()?;
        Some(edges[at].callee)
    }

    /// What a goal of [`QUERY`] stands for.
    pub fn root(&self, step: Step) -> Option<Root> {
        let first = self.program.procedures[Program::QUERY].clause_range().start;
        (step.node == QUERY).then(|| self.roots[(self.goal(step).clause.0 - first) as usize])
    }

    /// Whether a goal is an entry call or a probe, which no text spells out.
    pub fn is_probe(&self, step: Step) -> bool {
        self.root(step).is_some_and(|root| root != Root::Directive)
    }

    /// The calls of [`QUERY`], each with its reason.
    pub fn root_calls(&self) -> impl Iterator<Item = (Root, Step, NodeId)> {
        self.solved.graph.edges(QUERY).iter().filter_map(|edge| {
            let step = Step { node: QUERY, point: edge.point };
            Some((self.root(step)?, step, edge.callee))
        })
    }

    /// The place of a goal, if that is in one of the user's files.
    pub fn site(&self, step: Step) -> Option<Span> {
        let span = self.own.get(&step).map_or(self.goal(step).span, |own| own.span);
        (self.project.has_text(span) && self.project.source(span.source).is_users).then_some(span)
    }

    pub fn chain(&self, caller: Caller) -> Vec<Remark> {
        self.references.chain(self.project, caller)
    }

    /// The types of a node's arguments, as a goal: `len(list(atom), var)`.
    pub fn call_text(&mut self, node: NodeId) -> Option<String> {
        let name = self.project.predicates[self.predicate(node)?].name;
        let typing = self.arguments(node, self.parameters(node))?;
        let types: Vec<_> =
            (0..typing.types().len()).map(|at| self.type_text(&typing, at)).collect();
        Some(if types.is_empty() {
            name.to_string()
        } else {
            format!("{name}({})", types.join(", "))
        })
    }

    pub fn type_text(&mut self, typing: &Typing, var: usize) -> String {
        match typing.is_free(var) {
            true => "var".to_owned(),
            false => self.transfer.domain.values().text(typing.types()[var]).unwrap_or_default(),
        }
    }

    fn held(&self, place: Place, node: NodeId) -> Option<PatternId> {
        self.solved.solution.at(place, self.parameters(node)).first().copied()
    }
}
