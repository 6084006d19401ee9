//! Whether a call really takes a path. The analysis ignores cuts and the values of numbers, so a
//! state at a goal does not show that any run gets there.

use super::facts::{Facts, Step};
use super::standing::{clashes, commits, is_caught};
use crate::analysis::NodeId;
use crate::domain::types::{Atomics, Compounds, Lattice, Ty, Typing};
use crate::domain::{Domain, Values};
use crate::infer::Verdicts;
use crate::program::{Action, ClauseId, Expr};
use crate::syntax::Constant;

/// Whether the call's own arguments choose the clause of a goal, given that it [`is_unrivalled`],
/// and nothing before the goal can turn the run aside.
pub fn is_straight(facts: &mut Facts, verdicts: &Verdicts, step: Step) -> bool {
    let (node, clause) = (step.node, facts.goal(step).clause);
    facts.before(step).all(|it| commits(facts.program, it) || verdicts.cannot_fail(node, it))
        && (verdicts.head_cannot_fail(node, clause) || is_chosen(facts, node, clause))
}

/// Whether the call's own arguments choose the clause of a goal, and no other clause could answer
/// in its place.
pub fn is_only_way(facts: &mut Facts, step: Step) -> bool {
    let (program, clause) = (facts.program, facts.goal(step).clause);
    let call = facts.transfer.pattern(facts.parameters(step.node));
    let mut later = facts.procedure(step.node).clauses().filter(|it| *it > clause);
    let is_last = later.all(|it| {
        clashes(&program.clauses[clause], &program.clauses[it])
            .any(|at| call.types()[at] != Ty::ANY)
    });
    is_last && is_unrivalled(facts, step) && is_chosen(facts, step.node, clause)
}

/// Whether some call may get to a goal, and an error there is not caught on the spot.
pub fn is_open(facts: &Facts, verdicts: &Verdicts, step: Step) -> bool {
    facts.enclosing(step).all(|step| {
        let clause = facts.goal(step).clause;
        verdicts.may_enter(step.node, clause) && !is_caught(facts.program, clause)
    })
}

/// Whether no earlier clause can answer or commit on a call that the clause of a goal takes.
pub fn is_unrivalled(facts: &Facts, step: Step) -> bool {
    let (node, id) = (step.node, facts.goal(step).clause);
    let (program, call) = (facts.program, facts.transfer.pattern(facts.parameters(node)));
    let ends = |step: Step| {
        commits(program, step.point) || matches!(facts.goal(step).action, Action::Exit(_))
    };
    facts.procedure(node).clauses().take_while(|it| *it < id).all(|earlier| {
        let mut clashes = clashes(&program.clauses[earlier], &program.clauses[id]);
        clashes.any(|at| call.types()[at] != Ty::ANY) || !facts.steps(node, earlier).any(ends)
    })
}

/// Whether a head takes every call, or a case that the call's types spell out.
fn is_chosen(facts: &mut Facts, node: NodeId, clause: ClauseId) -> bool {
    let head = &facts.program.clauses[clause].head;
    let call = facts.transfer.pattern(facts.parameters(node)).clone();
    let bound = head.iter().enumerate().filter(|(at, _)| !call.is_free(*at));
    let mut variables: Vec<_> = bound.flat_map(|(_, term)| term.variables()).collect();
    variables.sort_unstable();
    let compares = variables.windows(2).any(|pair| pair[0] == pair[1]);
    // A rule with `=>` binds nothing of the call.
    let binds = |(at, term): (usize, &Expr)| call.is_free(at) && term.as_var().is_none();
    let is_refused =
        facts.program.clauses[clause].is_matching && head.iter().enumerate().any(binds);
    !compares
        && !is_refused
        && !facts.may_be_merged(node)
        && spells_out(facts.transfer.domain.values(), &call, head, Numbers::Unknown)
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
