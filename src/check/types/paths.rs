//! Whether a call really takes a path. The analysis ignores cuts and the values of numbers, so a
//! state at a goal does not show that any run gets there.

use super::checker::Checker;
use super::position::{clashes, commits, is_caught};
use crate::analysis::{NodeId, Site};
use crate::domain::Values;
use crate::domain::types::{Atomics, Compounds, Lattice, Ty, Typing};
use crate::infer::Verdicts;
use crate::program::{Action, ClauseId, Expr, Origin};
use crate::syntax::Constant;

/// Whether the call's own arguments choose the clause of a goal, given that it [`is_unrivalled`],
/// and nothing before the goal can turn the run aside.
pub fn is_straight(checker: &mut Checker, verdicts: &Verdicts, step: Site) -> bool {
    let (node, clause) = (step.node, checker.goal(step).clause);
    checker.before(step).all(|it| commits(checker.program, it) || verdicts.cannot_fail(node, it))
        && (verdicts.head_cannot_fail(node, clause) || is_chosen(checker, node, clause))
}

/// Whether the call's own arguments choose the clause of a goal, and no other clause could answer
/// in its place.
pub fn is_only_way(checker: &mut Checker, step: Site) -> bool {
    let (program, clause) = (checker.program, checker.goal(step).clause);
    let call = checker.call(step.node);
    let mut later = checker.procedure(step.node).clauses().filter(|it| *it > clause);
    let is_last = later.all(|it| {
        clashes(&program.clauses[clause], &program.clauses[it])
            .any(|at| call.types()[at] != Ty::ANY)
    });
    is_last && is_unrivalled(checker, step) && is_chosen(checker, step.node, clause)
}

/// Whether some call may get to a goal, and an error there is not caught on the spot.
pub fn is_open(checker: &Checker, verdicts: &Verdicts, step: Site) -> bool {
    checker.enclosing(step).all(|step| {
        let clause = checker.goal(step).clause;
        verdicts.may_enter(step.node, clause) && !is_caught(checker.program, clause)
    })
}

/// Whether every call enters the clause of a goal, if only on backtracking.
pub fn is_always_tried(checker: &Checker, verdicts: &Verdicts, step: Site) -> bool {
    let (node, id) = (step.node, checker.goal(step).clause);
    let mut earlier = checker.procedure(node).clauses().take_while(|it| *it < id);
    verdicts.head_cannot_fail(node, id)
        && !earlier
            .any(|it| checker.sites_in(node, it).any(|it| commits(checker.program, it.point)))
}

/// Whether no earlier clause can answer or commit on a call that the clause of a goal takes.
pub fn is_unrivalled(checker: &Checker, step: Site) -> bool {
    let (node, id) = (step.node, checker.goal(step).clause);
    let (program, call) = (checker.program, checker.call(node));
    let ends = |step: Site| {
        commits(program, step.point) || matches!(checker.goal(step).action, Action::Exit(_))
    };
    checker.procedure(node).clauses().take_while(|it| *it < id).all(|earlier| {
        let mut clashes = clashes(&program.clauses[earlier], &program.clauses[id]);
        clashes.any(|at| call.types()[at] != Ty::ANY) || !checker.sites_in(node, earlier).any(ends)
    })
}

/// `maplist(<(0), Unbound)`: whether a library predicate gets to a goal only on backtracking, since
/// it first answers with an empty list.
pub fn is_after_library_answer(checker: &Checker, step: Site) -> bool {
    let (procedure, id) = (checker.procedure(step.node), checker.goal(step).clause);
    let (clauses, call) = (&checker.program.clauses, checker.call(step.node));
    let answers_first = |earlier: ClauseId| {
        let mut clashes = clashes(&clauses[earlier], &clauses[id]).peekable();
        clashes.peek().is_some() && clashes.all(|at| call.is_free(at))
    };
    matches!(procedure.origin, Origin::Model(..))
        && procedure.clauses().take_while(|it| *it < id).any(answers_first)
}

/// `walk(leaf, X)` for a call with `leaf` or `node(_)`, and any list: whether one argument only may
/// choose the clause of a goal. The types do not say which values of another go with that case.
pub fn is_one_case_of_several(checker: &mut Checker, step: Site) -> bool {
    let head = &checker.program.clauses[checker.goal(step).clause].head;
    let call = checker.call(step.node).clone();
    let is_known = |at: &usize| !call.is_free(*at) && call.types()[*at] != Ty::ANY;
    let (passed, matched): (Vec<usize>, Vec<usize>) =
        (0..head.len()).filter(is_known).partition(|at| head[*at].as_var().is_some());
    let has_cases = |at: usize| {
        let node = checker.semantics.lattice().alternatives(call.types()[at]);
        let compounds = match &node.compounds {
            Compounds::Cases(cases) => cases.len(),
            _ => 0,
        };
        node.atoms.len() + compounds > 1
    };
    !passed.is_empty() && matched.into_iter().any(has_cases)
}

/// Whether a head takes every call, or a case that the call's types spell out.
fn is_chosen(checker: &mut Checker, node: NodeId, clause: ClauseId) -> bool {
    let head = &checker.program.clauses[clause].head;
    let call = checker.call(node).clone();
    let bound = head.iter().enumerate().filter(|(at, _)| !call.is_free(*at));
    let mut variables: Vec<_> = bound.flat_map(|(_, term)| term.variables()).collect();
    variables.sort_unstable();
    let compares = variables.windows(2).any(|pair| pair[0] == pair[1]);
    // A rule with `=>` binds nothing of the call.
    let binds = |(at, term): (usize, &Expr)| call.is_free(at) && term.as_var().is_none();
    let is_refused =
        checker.program.clauses[clause].is_matching && head.iter().enumerate().any(binds);
    !compares
        && !is_refused
        && !checker.is_coarsened(node)
        && spells_out(checker.semantics.lattice(), &call, head, Numbers::Unknown)
}

/// Whether a type of numbers is taken to spell out each of them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Numbers {
    Unknown,
    Each,
}

/// Whether the types of a call name every functor of some terms, and do not merely allow it.
pub fn spells_out(lattice: &mut Lattice, call: &Typing, terms: &[Expr], numbers: Numbers) -> bool {
    let mut terms = terms.iter().enumerate().filter(|(at, _)| !call.is_free(*at));
    terms.all(|(at, term)| names(lattice, call.types()[at], term, numbers))
}

fn names(lattice: &mut Lattice, ty: Ty, term: &Expr, numbers: Numbers) -> bool {
    let node = lattice.alternatives(ty);
    let is_vague = node.atomics.has(Atomics::ATOM);
    match term {
        Expr::Var(_) => true,
        Expr::Opaque(_) => false,
        Expr::Constant(Constant::Atom(atom)) => node.atoms.contains(atom),
        Expr::Constant(Constant::Nil) => !is_vague && node.atomics.has(Atomics::NIL),
        Expr::Constant(_) => !is_vague && numbers == Numbers::Each,
        Expr::Compound(name, args) => {
            matches!(node.compounds, Compounds::Cases(_))
                && args.iter().enumerate().all(|(at, arg)| {
                    let part = lattice.argument(ty, *name, args.len(), at);
                    part.is_some_and(|part| names(lattice, part, arg, numbers))
                })
        }
    }
}
