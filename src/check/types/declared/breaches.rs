//! The calls that contradict every declared mode of their predicate.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::{NodeId, Site};
use crate::check::types::causes::Suspects;
use crate::check::types::checker::Checker;
use crate::check::types::trail::Trail;
use crate::domain::Values;
use crate::domain::types::{Ty, Typing};
use crate::infer::Verdicts;
use crate::load::{ArgumentMode, DeclaredArgument, DeclaredMode, ModeSource, PredicateId};
use crate::program::kind_of_type;
use crate::syntax::Span;
use crate::system::{Kind, MetaArgument};

/// A call that a run makes, and that fits no declared mode.
pub struct Breach {
    pub trail: Trail,
    pub callee: NodeId,
    /// The first of those modes, and an argument of it.
    pub mode: usize,
    pub argument: usize,
}

/// The variants that fit no declared mode of their predicate.
pub struct Suspected {
    /// The first of those modes, and an argument of it.
    arguments: FxHashMap<NodeId, (usize, usize)>,
    pub suspects: Suspects,
}

impl Suspected {
    pub fn find(checker: &mut Checker) -> Suspected {
        let nodes = checker.graph.nodes();
        let arguments: FxHashMap<_, _> =
            nodes.filter_map(|node| Some((node, breach(checker, node)?))).collect();
        // A predicate may call itself as it likes.
        let is_from_outside = |call: &Site| {
            let caller = checker.program.owner(checker.graph.variant(call.node).0);
            !checker.is_probe(*call)
                && caller != checker.callee(*call).and_then(|it| checker.predicate(it))
        };
        let calls = arguments
            .keys()
            .flat_map(|node| checker.waiting_callers(*node))
            .filter(is_from_outside)
            .collect();
        Suspected { suspects: Suspects::above(checker, calls, false), arguments }
    }

    /// The certain ones that end in no error.
    pub fn confirmed(
        self,
        checker: &mut Checker,
        verdicts: &Verdicts,
        explained: &mut FxHashSet<Span>,
    ) -> Vec<Breach> {
        let trails = self.suspects.trails(checker, verdicts).into_iter();
        let confirm = |trail: Trail| {
            let callee = checker.callee(trail.fault())?;
            let (mode, argument) = self.arguments[&callee];
            (trail.is_uncaught(checker) && explained.insert(trail.span)).then_some(Breach {
                trail,
                callee,
                mode,
                argument,
            })
        };
        trails.filter_map(confirm).collect()
    }
}

/// If a variant contradicts every mode of its predicate, the first mode and the argument.
fn breach(checker: &mut Checker, node: NodeId) -> Option<(usize, usize)> {
    let id = checker.predicate(node)?;
    let modes: Vec<usize> =
        checker.modes_of(id).filter(|at| checker.modes[*at].source != ModeSource::Det).collect();
    modes.first()?;
    let call = checker.arguments(node, checker.call_id(node))?;
    let breach = |mode: usize| {
        let mut positions = 0..call.types().len();
        Some((mode, positions.find(|at| contradicts_call(checker, mode, &call, *at))?))
    };
    modes.into_iter().map(breach).collect::<Option<Vec<_>>>()?.first().copied()
}

fn contradicts_call(checker: &mut Checker, mode: usize, call: &Typing, at: usize) -> bool {
    let DeclaredMode { predicate, ref arguments, .. } = checker.modes[mode];
    let kind = declared_kind(checker, predicate, &arguments[at], at);
    let is_typed = arguments[at].type_term.is_some();
    match arguments[at].mode {
        // A type that is not known may well have variables among its terms.
        ArgumentMode::Input if call.is_free(at) => !is_typed || kind != Kind::Any,
        ArgumentMode::Ground if call.is_free(at) => true,
        ArgumentMode::Unbound => call.types()[at] != Ty::ANY,
        ArgumentMode::Output | ArgumentMode::Inspected => false,
        _ => is_outside(checker, call.types()[at], &kind),
    }
}

/// The declared type of an argument. One that arrives with its module in front has none.
pub fn declared_kind(
    checker: &Checker,
    id: PredicateId,
    argument: &DeclaredArgument,
    at: usize,
) -> Kind {
    let meta = checker.project.predicates[id].meta.as_ref().and_then(|meta| meta.get(at));
    let is_data = meta.is_none_or(|meta| *meta == MetaArgument::Data);
    argument.type_term.as_ref().filter(|_| is_data).map_or(Kind::Any, kind_of_type)
}

fn is_outside(checker: &mut Checker, ty: Ty, kind: &Kind) -> bool {
    let lattice = checker.semantics.lattice();
    let allowed = lattice.of_kind(kind);
    lattice.meet(ty, allowed).is_none()
}

/// The modes that promise the type of an output, with their variants.
pub fn typed_outputs(checker: &Checker) -> Vec<(usize, NodeId)> {
    let is_promised =
        |argument: &DeclaredArgument| is_output(argument) && argument.type_term.is_some();
    let mut modes = checker.declared_calls();
    modes.retain(|(at, _)| {
        checker.modes[*at].arguments.iter().any(is_promised) && !is_overloaded(checker, *at)
    });
    modes
}

pub fn is_output(argument: &DeclaredArgument) -> bool {
    matches!(argument.mode, ArgumentMode::Output | ArgumentMode::Unbound)
}

/// Whether an argument has a type that comments often write for any term.
pub fn is_loosely_typed(argument: &DeclaredArgument) -> bool {
    let name = argument.type_term.as_ref().and_then(|it| it.parts());
    matches!(name, Some(("atom" | "string" | "compound", [])))
}

/// Whether another mode takes the same calls, and may promise other types.
fn is_overloaded(checker: &Checker, mode: usize) -> bool {
    let indicators = |at: usize| checker.modes[at].arguments.iter().map(|argument| argument.mode);
    let mut others = checker.modes_of(checker.modes[mode].predicate).filter(|other| *other != mode);
    others.any(|other| indicators(other).eq(indicators(mode)))
}
