//! What the place of a goal says of it: whether it is meant to succeed, or is only a test.

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::checker::Evidence;
use crate::analysis::{NodeId, Site};
use crate::check::text::Caller;
use crate::program::{
    Action, Clause, ClauseId, Construct, Expr, Origin, Point, Program, Shape, Usage,
};
use crate::syntax::Span;
use crate::threads::InBatches;

/// How many of the later clauses are looked at for one that could take over.
const RIVALS: usize = 32;

/// A goal whose state holds for any call of the predicate that it is written in.
#[derive(Clone, Copy, Debug)]
pub struct Own {
    pub owner: Caller,
    pub on_failure: OnFailure,
    /// Its own place, or that of the library call through which it is reached.
    pub span: Span,
    /// The goal that calls the construct or library predicate that it stands in.
    pub within: Option<Site>,
    library_call: Option<Span>,
}

/// What follows if a goal fails.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum OnFailure {
    /// Its predicate fails, which may or may not be meant.
    Fails,
    /// Its predicate fails, after a cut or a condition has chosen this path.
    FailsAfterCommit,
    /// Something else is tried, or nothing waits for it.
    GoesOn,
}

/// The goals of [`NodeId::QUERY`] and of each predicate's general variant, with those of the control
/// constructs and library predicates that they go through. A goal whose errors are caught is not
/// among them: whatever it does is provided for.
#[derive(Default)]
pub struct OwnGoals {
    /// Those of each owner, sorted.
    lists: Vec<Vec<(Site, Own)>>,
    /// For each node, the list that has its goals, if any does.
    list_of: Vec<u32>,
}

impl OwnGoals {
    pub fn new(evidence: &Evidence) -> OwnGoals {
        let general = evidence.project.predicate_ids();
        let general = general.filter_map(|id| Some((evidence.general(id)?, Some(id))));
        let owners: Vec<_> = general.chain([(NodeId::QUERY, None)]).collect();
        let lists = owners.into_par_iter().in_batches(128).map(|(node, owner)| {
            let mut list = Vec::from_iter(of_owner(evidence, node, owner));
            list.sort_unstable_by_key(|(site, _)| *site);
            list
        });
        let (lists, mut list_of): (Vec<_>, _) = (lists.collect(), vec![0; evidence.graph.len()]);
        for (list, at) in lists.iter().zip(0..) {
            list.iter().for_each(|(site, _)| list_of[site.node.index()] = at);
        }
        OwnGoals { lists, list_of }
    }

    pub fn get(&self, site: &Site) -> Option<&Own> {
        let list = &self.lists[self.list_of[site.node.index()] as usize];
        list.binary_search_by_key(site, |(site, _)| *site).ok().map(|at| &list[at].1)
    }

    pub fn par_iter(&self) -> impl ParallelIterator<Item = &(Site, Own)> {
        self.lists.par_iter().in_batches(512).flat_map_iter(|list| list)
    }
}

impl std::ops::Index<&Site> for OwnGoals {
    type Output = Own;

    fn index(&self, site: &Site) -> &Own {
        self.get(site).expect("a finding stands at a goal of its owner")
    }
}

/// A construct, or a library predicate with a closure, is called from one text alone.
fn of_owner(evidence: &Evidence, node: NodeId, owner: Caller) -> FxHashMap<Site, Own> {
    let mut pending = vec![(node, None)];
    let (mut own, mut seen) = (FxHashMap::<Site, Own>::default(), FxHashSet::default());
    while let Some((node, within)) = pending.pop() {
        let outer = within.map(|call| own[&call]);
        let is_model = matches!(evidence.procedure(node).origin, Origin::Model(..))
            || outer.is_some_and(|it| it.library_call.is_some());
        let library_call = outer.filter(|_| is_model).map(|it| it.library_call.unwrap_or(it.span));
        let clauses =
            evidence.procedure(node).clauses().filter(|it| !is_caught(evidence.program, *it));
        for step in clauses.flat_map(|clause| evidence.sites_in(node, clause)) {
            let (span, on_failure) =
                (evidence.goal(step).span, on_failure(evidence.program, step.point));
            // The goals of a library predicate have no text, but for those of its closure.
            let span = library_call.filter(|call| !call.contains(span)).unwrap_or(span);
            let on_failure = match outer.and_then(|outer| outer.within) {
                // The action of `forall/2` is as much meant to succeed as the whole.
                Some(whole)
                    if span != evidence.goal(step).span
                        && is_double_negation(evidence.program, step, within) =>
                {
                    own[&whole].on_failure
                }
                _ => outer.map_or(on_failure, |outer| outer.on_failure.max(on_failure)),
            };
            own.insert(step, Own { owner, on_failure, span, within, library_call });
            let inner = evidence
                .callee(step)
                .filter(|it| is_transparent(evidence, *it) && seen.insert(*it));
            pending.extend(inner.map(|inner| (inner, Some(step))));
        }
    }
    own
}

fn is_double_negation(program: &Program, step: Site, within: Option<Site>) -> bool {
    negates(program, step.point) && within.is_some_and(|outer| negates(program, outer.point))
}

fn is_transparent(evidence: &Evidence, node: NodeId) -> bool {
    matches!(
        evidence.procedure(node).origin,
        Origin::Helper { .. } | Origin::Model(_, Some(Shape { has_closure: true, .. }))
    )
}

/// What follows within its own procedure if a goal fails.
pub fn on_failure(program: &Program, point: Point) -> OnFailure {
    let goal = &program.goals[point];
    let clause = &program.clauses[goal.clause];
    if !is_awaited(program, point) && clause.procedure != Program::QUERY || is_guard(program, point)
    {
        OnFailure::GoesOn
    } else if clause.points().take_while(|it| *it < point).any(|it| commits(program, it)) {
        OnFailure::FailsAfterCommit
    } else if is_opening_test(program, point) {
        OnFailure::GoesOn
    } else {
        on_failure_of_clause(program, goal.clause)
    }
}

/// Whether the clause fails if the goal has no answer.
pub fn is_awaited(program: &Program, point: Point) -> bool {
    !matches!(&program.goals[point].action, Action::Call { usage, .. } if usage.bypasses())
}

/// Whether a goal decides which clause or branch is taken.
pub fn is_guard(program: &Program, point: Point) -> bool {
    let id = program.goals[point].clause;
    let first = program.clauses[id].points().find(|it| commits(program, *it));
    first.is_some_and(|it| {
        it > point && (!matches!(program.goals[it].action, Action::Cut) || has_rival(program, id))
    })
}

/// Whether a goal opens a clause that is one of several for the same calls, and others follow it.
fn is_opening_test(program: &Program, point: Point) -> bool {
    let id = program.goals[point].clause;
    let (clause, procedure) =
        (&program.clauses[id], &program.procedures[program.clauses[id].procedure]);
    let mut earlier = (procedure.clause_range().start..id.0).rev().take(RIVALS).map(ClauseId);
    point == clause.first_point()
        && clause.points().nth(2).is_some()
        && matches!(procedure.origin, Origin::Predicate(..))
        && earlier.any(|rival| clashes(clause, &program.clauses[rival]).next().is_none())
}

pub fn negates(program: &Program, point: Point) -> bool {
    matches!(program.goals[point].action, Action::Call { usage: Usage::Negation, .. })
}

pub fn commits(program: &Program, point: Point) -> bool {
    matches!(program.goals[point].action, Action::Cut | Action::Commit | Action::SoftCommit)
}

fn on_failure_of_clause(program: &Program, id: ClauseId) -> OnFailure {
    let procedure = &program.procedures[program.clauses[id].procedure];
    let is_conditional = |it: ClauseId| program.clauses[it].points().any(|it| commits(program, it));
    match procedure.origin {
        Origin::Query => OnFailure::FailsAfterCommit,
        _ if has_rival(program, id) => OnFailure::GoesOn,
        Origin::Helper { construct: Construct::Branches, .. } => {
            let is_else = procedure.clauses().all(|it| it == id || is_conditional(it));
            if is_else { OnFailure::FailsAfterCommit } else { OnFailure::GoesOn }
        }
        _ => OnFailure::Fails,
    }
}

/// Whether a later clause may take a call that this one takes.
fn has_rival(program: &Program, id: ClauseId) -> bool {
    let clause = &program.clauses[id];
    let later = (id.0 + 1..program.procedures[clause.procedure].clause_range().end).map(ClauseId);
    let mut rivals = later.clone().take(RIVALS).chain(later.rev().take(1));
    clause.procedure != Program::QUERY
        && rivals.any(|rival| clashes(clause, &program.clauses[rival]).next().is_none())
}

/// The arguments in which two heads do not unify.
pub fn clashes(left: &Clause, right: &Clause) -> impl Iterator<Item = usize> {
    (0..left.head.len()).filter(|at| !left.head[*at].equate(&right.head[*at], &mut |_, _| true))
}

/// Whether a clause is the goal of a `catch/3` that takes errors.
pub fn is_caught(program: &Program, id: ClauseId) -> bool {
    let procedure = &program.procedures[program.clauses[id].procedure];
    let (Origin::Helper { construct: Construct::Catch, .. }, Some(recovery)) =
        (&procedure.origin, procedure.clauses().next_back().filter(|it| *it != id))
    else {
        return false;
    };
    match &program.goals[program.clauses[recovery].first_point()].action {
        Action::Unknown(_, ball) => match &ball[..] {
            [Expr::Compound(name, args)] => (name.as_str(), args.len()) == ("error", 2),
            [Expr::Constant(_)] => false,
            _ => true,
        },
        _ => true,
    }
}
