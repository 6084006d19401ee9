//! What the rules have to go by: the results in `types`, and what `check` works out from them.

use std::ops::{Deref, Range};

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::expectations::Expectations;
use super::position::OwnGoals;
use crate::analysis::{NodeId, Site, Typings};
use crate::check::Remark;
use crate::check::text::{Caller, References};
use crate::domain::PatternId;
use crate::domain::types::Typing;
use crate::fixpoint::Semantics;
use crate::load::{DeclaredMode, PredicateId, Project};
use crate::program::{Action, Entry, Point, Program, Usage};
use crate::syntax::Span;

/// Why a clause of [`NodeId::QUERY`] makes its call.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Root {
    /// One of [`Program::entries`].
    Entry(usize),
    Directive,
    /// A call with any arguments, which shows the faults of a predicate's own text.
    General(PredicateId),
    /// One of [`Evidence::modes`].
    Declared(usize),
}

/// The calls that are analysed besides the entries.
pub struct Probes {
    modes: Vec<DeclaredMode>,
    roots: Vec<Root>,
}

/// The results, and what all rules need to know of them.
pub struct Evidence<'a> {
    typings: &'a Typings<'a>,
    pub references: &'a References,
    pub modes: Vec<DeclaredMode>,
    /// The goals whose states hold whoever calls their predicate, and those of [`NodeId::QUERY`].
    pub own: OwnGoals,
    pub expectations: Expectations,
    /// For each predicate, its variant for any call.
    general: Vec<Option<NodeId>>,
    /// For each clause of [`NodeId::QUERY`].
    roots: Vec<Root>,
}

/// The evidence, and the domain for one thread to weigh it in.
pub struct Checker<'a> {
    evidence: &'a Evidence<'a>,
    pub semantics: Semantics<'a>,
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

impl<'a> Deref for Evidence<'a> {
    type Target = Typings<'a>;

    fn deref(&self) -> &Typings<'a> {
        self.typings
    }
}

impl<'a> Deref for Checker<'a> {
    type Target = Evidence<'a>;

    fn deref(&self) -> &Evidence<'a> {
        self.evidence
    }
}

impl<'a> Evidence<'a> {
    pub fn new(
        typings: &'a Typings<'a>,
        references: &'a References,
        probes: Probes,
    ) -> Evidence<'a> {
        let entries = (0..typings.program.entries.len()).map(Root::Entry);
        let directives = typings.project.directives.iter().map(|_| Root::Directive);
        let roots = entries.chain(directives).chain(probes.roots).collect();
        let (modes, (own, expectations, general)) = (probes.modes, Default::default());
        let mut evidence =
            Evidence { typings, references, modes, own, expectations, general, roots };
        let mut general = vec![None; typings.project.predicates.len()];
        for (root, _, node) in evidence.root_calls() {
            if let Root::General(id) = root {
                general[id.index()] = Some(node);
            }
        }
        evidence.general = general;
        evidence.own = OwnGoals::new(&evidence);
        evidence.expectations = Expectations::of(&evidence);
        evidence
    }

    pub fn checker(&self) -> Checker<'_> {
        Checker { evidence: self, semantics: self.semantics() }
    }

    /// The calls of a node that are made as they stand, and wait for it.
    pub fn waiting_callers(&self, node: NodeId) -> impl Iterator<Item = Site> {
        let is_as_written =
            self.predicate(node).is_none_or(|id| !self.project.predicates[id].is_rewritten);
        self.callers(node).filter(move |site| {
            let is_effect =
                matches!(self.goal(*site).action, Action::Call { usage: Usage::Effect, .. });
            is_as_written && (!is_effect || self.is_probe(*site))
        })
    }

    /// A goal of the text, and the constructs that it stands in.
    pub fn enclosing(&self, step: Site) -> impl Iterator<Item = Site> {
        std::iter::successors(Some(step), |step| self.own.get(step)?.within)
    }

    /// The variant of one of the user's predicates for any call.
    pub fn general(&self, id: PredicateId) -> Option<NodeId> {
        self.general[id.index()]
    }

    /// The positions in [`Evidence::modes`] of a predicate's modes.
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

    pub fn has_answer(&self, node: NodeId) -> bool {
        !self.answers(node).is_empty()
    }

    /// The goals of a clause before one of them.
    pub fn before(&self, step: Site) -> impl Iterator<Item = Point> + use<> {
        self.program.clauses[self.goal(step).clause].points().take_while(move |it| *it < step.point)
    }

    /// Whether nothing gets past a goal that has a state.
    pub fn is_stop(&self, step: Site) -> bool {
        !matches!(self.goal(step).action, Action::Exit(_))
            && self.states(step.node.at(step.point.next())).is_empty()
    }

    /// What a goal of [`NodeId::QUERY`] stands for.
    pub fn root(&self, step: Site) -> Option<Root> {
        let first = self.program.procedures[Program::QUERY].clause_range().start;
        (step.node == NodeId::QUERY)
            .then(|| self.roots[(self.goal(step).clause.0 - first) as usize])
    }

    /// Whether a goal is an entry call or a probe, which no text spells out.
    pub fn is_probe(&self, step: Site) -> bool {
        self.root(step).is_some_and(|root| root != Root::Directive)
    }

    /// The calls of [`NodeId::QUERY`], each with its reason.
    pub fn root_calls(&self) -> impl Iterator<Item = (Root, Site, NodeId)> {
        self.graph.edges(NodeId::QUERY).iter().filter_map(|edge| {
            let step = Site { node: NodeId::QUERY, point: edge.point };
            Some((self.root(step)?, step, edge.callee))
        })
    }

    /// The calls of the entries and directives, without the probes.
    pub fn starts(&self) -> impl Iterator<Item = Site> {
        let starts =
            self.root_calls().filter(|(root, ..)| matches!(root, Root::Entry(_) | Root::Directive));
        starts.map(|(_, site, _)| site)
    }

    /// The calls of `--query`.
    pub fn queries(&self) -> impl Iterator<Item = Site> {
        self.starts().filter(|site| self.project.is_query(self.goal(*site).span))
    }

    /// The variants that some calls lead to, nearest first, each with the call that first gets there.
    pub fn ways_from(
        &self,
        calls: impl Iterator<Item = Site>,
    ) -> IndexMap<NodeId, Site, FxBuildHasher> {
        let (mut ways, mut next) = (IndexMap::default(), 0);
        for (call, node) in calls.filter_map(|call| Some((call, self.callee(call)?))) {
            ways.entry(node).or_insert(call);
        }
        while let Some((&node, _)) = ways.get_index(next) {
            for edge in self.graph.edges(node) {
                ways.entry(edge.callee).or_insert(node.at(edge.point));
            }
            next += 1;
        }
        ways
    }

    /// The place of a goal, if that is in one of the user's files.
    pub fn span(&self, step: Site) -> Option<Span> {
        let span = self.own.get(&step).map_or(self.goal(step).span, |own| own.span);
        (self.project.has_text(span) && self.project.source(span.source).is_users).then_some(span)
    }

    pub fn chain(&self, caller: Caller) -> Vec<Remark> {
        self.references.chain(self.project, caller)
    }
}

impl Checker<'_> {
    /// The state before a goal, over all its variables: those that first occur in it are free.
    pub fn opened_state(&mut self, step: Site) -> Option<Typing> {
        let (state, width) = (self.evidence.state(step)?, self.goal(step).frame.width());
        self.semantics.enter_region(self.evidence.program.region(self.evidence.goal(step).clause));
        Some(state.widened(width))
    }

    /// An order of goals that is not the text's, for choosing among several that would do.
    pub fn rank(&self, site: Site) -> impl Ord + use<> {
        let (procedure, call) = (self.procedure_id(site.node), self.call_id(site.node));
        let place = match self.callee(site).filter(|_| site.node == NodeId::QUERY) {
            Some(callee) => (self.procedure(callee).fingerprint, 0, self.call_id(callee)),
            None => (
                self.procedure(site.node).fingerprint,
                site.point.0 - self.program.first_point(procedure).0,
                call,
            ),
        };
        (place.0, place.1, self.semantics.fingerprint(place.2), site)
    }

    /// A pattern over a node's parameters, as one over the arguments of its predicate.
    pub fn arguments(&mut self, node: NodeId, pattern: PatternId) -> Option<Typing> {
        let patterns = self.evidence.over_arguments(&mut self.semantics, node, &[pattern]);
        Some(self.typing(*patterns.first()?).clone())
    }
}
