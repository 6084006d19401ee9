//! What the place of a goal says of it: whether it is meant to succeed, or is only a test.

use rustc_hash::{FxHashMap, FxHashSet};

use super::facts::{Facts, QUERY, Step};
use super::references::Caller;
use crate::analysis::NodeId;
use crate::program::{Action, Clause, ClauseId, Construct, Expr, Origin, Point, Program, Usage};
use crate::syntax::Span;

/// How many of the later clauses are looked at for one that could take over.
const RIVALS: usize = 32;

/// A goal whose state holds for any call of the predicate that it is written in.
#[derive(Clone, Copy, Debug)]
pub struct Own {
    pub owner: Caller,
    pub standing: Standing,
    /// Its own place, or that of the library call through which it is reached.
    pub span: Span,
    /// The goal that calls the construct or library predicate that it stands in.
    pub within: Option<Step>,
    library_call: Option<Span>,
}

/// What follows if a goal fails.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Standing {
    /// Its predicate fails, which may or may not be meant.
    Last,
    /// Its predicate fails, after a cut or a condition has chosen this path.
    Committed,
    /// Something else is tried, or nothing waits for it.
    Tolerated,
}

/// The goals of [`QUERY`] and of each predicate's general variant, with those of the control
/// constructs and library predicates that they go through. A goal whose errors are caught is not
/// among them: whatever it does is provided for.
pub fn own_goals(facts: &Facts) -> FxHashMap<Step, Own> {
    let general =
        facts.project.predicate_ids().filter_map(|id| Some((facts.general(id)?, Some(id))));
    let mut pending: Vec<_> =
        general.chain([(QUERY, None)]).map(|(node, owner)| (node, owner, None)).collect();
    let (mut own, mut seen) = (FxHashMap::<Step, Own>::default(), FxHashSet::default());
    while let Some((node, owner, within)) = pending.pop() {
        let outer = within.map(|call| own[&call]);
        let is_model = matches!(facts.procedure(node).origin, Origin::Model(..))
            || outer.is_some_and(|it| it.library_call.is_some());
        let library_call = outer.filter(|_| is_model).map(|it| it.library_call.unwrap_or(it.span));
        let clauses = facts.procedure(node).clauses().filter(|it| !is_caught(facts.program, *it));
        for step in clauses.flat_map(|clause| facts.steps(node, clause)) {
            let (span, standing) = (facts.goal(step).span, standing(facts.program, step.point));
            // Calls of one shape share a version, which has the places of only one of them.
            let span = library_call.filter(|call| !call.contains(span)).unwrap_or(span);
            let standing = match outer.and_then(|outer| outer.within) {
                // The action of `forall/2` is as much meant to succeed as the whole.
                Some(whole) if is_model && is_double_negation(facts.program, step, within) => {
                    own[&whole].standing
                }
                _ => outer.map_or(standing, |outer| outer.standing.max(standing)),
            };
            own.insert(step, Own { owner, standing, span, within, library_call });
            let inner =
                facts.callee(step).filter(|it| is_transparent(facts, *it) && seen.insert(*it));
            pending.extend(inner.map(|inner| (inner, owner, Some(step))));
        }
    }
    own
}

fn is_double_negation(program: &Program, step: Step, within: Option<Step>) -> bool {
    negates(program, step.point) && within.is_some_and(|outer| negates(program, outer.point))
}

fn is_transparent(facts: &Facts, node: NodeId) -> bool {
    matches!(facts.procedure(node).origin, Origin::Helper { .. } | Origin::Model(_, Some(_)))
}

/// The standing of a goal within its own procedure.
pub fn standing(program: &Program, point: Point) -> Standing {
    let goal = &program.goals[point];
    let clause = &program.clauses[goal.clause];
    if !is_awaited(program, point) && clause.procedure != Program::QUERY || is_guard(program, point)
    {
        Standing::Tolerated
    } else if clause.points().take_while(|it| *it < point).any(|it| commits(program, it)) {
        Standing::Committed
    } else if is_opening_test(program, point) {
        Standing::Tolerated
    } else {
        standing_of_clause(program, goal.clause)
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

fn standing_of_clause(program: &Program, id: ClauseId) -> Standing {
    let procedure = &program.procedures[program.clauses[id].procedure];
    let is_conditional = |it: ClauseId| program.clauses[it].points().any(|it| commits(program, it));
    match procedure.origin {
        Origin::Query => Standing::Committed,
        _ if has_rival(program, id) => Standing::Tolerated,
        Origin::Helper { construct: Construct::Branches, .. } => {
            let is_else = procedure.clauses().all(|it| it == id || is_conditional(it));
            if is_else { Standing::Committed } else { Standing::Tolerated }
        }
        _ => Standing::Last,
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
