//! The calls that an export is likely to get.

use crate::load::{ArgumentMode, DeclaredMode, PredicateId, Project};
use crate::program::{Entry, EntryArgument, kind_of_type};
use crate::system::{Builtin, Kind, MetaArgument};

/// Which way an argument goes, and for an input, the kind that is documented.
#[derive(Clone, PartialEq)]
enum Direction {
    In(Kind),
    Out,
}

/// How much is known of the inputs of a call. Each knows more than the one before.
#[derive(Clone, Copy, PartialEq)]
enum Knowledge {
    Nothing,
    Bound,
    Ground,
    /// What is documented of each, and what every success has.
    Typed,
    GroundAndTyped,
}

/// Wider calls come before narrower ones. `summary` tells what any call succeeds with.
pub fn likely(
    project: &Project,
    modes: &[DeclaredMode],
    id: PredicateId,
    summary: &Builtin,
) -> Vec<Entry> {
    use Knowledge::{Bound, Ground, GroundAndTyped, Nothing, Typed};
    let predicate = &project.predicates[id];
    let written = predicate.arity.saturating_sub(if predicate.is_grammar_rule { 2 } else { 0 });
    let own = modes.iter().filter(|mode| mode.predicate == id);
    let mut usages: Vec<Vec<Direction>> = own.flat_map(|mode| directions(mode, written)).collect();
    let inputs = vec![Direction::In(Kind::Any); written];
    usages.extend([
        [&inputs[written.min(1)..], &[Direction::Out][..written.min(1)]].concat(),
        inputs,
    ]);
    usages.sort_by_key(|usage| usage.iter().filter(|it| **it == Direction::Out).count());
    if written < predicate.arity {
        let codes = Direction::In(Kind::List(Box::new(Kind::Integer)));
        let lists = [
            [codes.clone(), Direction::In(Kind::Any)],
            [codes, Direction::Out],
            [Direction::Out, Direction::Out],
        ];
        usages = usages
            .iter()
            .flat_map(|usage| lists.iter().map(|it| [usage, &it[..]].concat()))
            .collect();
    }

    let mut calls: Vec<Entry> = Vec::new();
    for (knowledge, usage) in [Nothing, Bound, Ground, Typed, GroundAndTyped]
        .into_iter()
        .flat_map(|it| usages.iter().map(move |usage| (it, usage)))
    {
        let arguments = usage.iter().enumerate().map(|(at, direction)| match direction {
            _ if predicate.meta.as_ref().is_some_and(|it| it[at] != MetaArgument::Data) => {
                EntryArgument::Is(Kind::Any)
            }
            Direction::Out => EntryArgument::Free,
            // What is left of the input of a grammar rule is seldom known.
            Direction::In(_) if at > written => EntryArgument::Is(Kind::Any),
            Direction::In(documented) => {
                EntryArgument::Is(knowledge.of(documented, &summary.arguments[at].kind))
            }
        });
        let call = Entry { arguments: arguments.collect(), ..Entry::any(project, id) };
        if !calls.contains(&call) {
            calls.push(call);
        }
    }
    calls
}

/// An argument that goes either way is taken both ways.
fn directions(mode: &DeclaredMode, written: usize) -> [Vec<Direction>; 2] {
    [false, true].map(|is_either_input| {
        let directions = mode.arguments.iter().take(written).map(|argument| match argument.mode {
            ArgumentMode::Output | ArgumentMode::Unbound => Direction::Out,
            ArgumentMode::Either if !is_either_input => Direction::Out,
            _ => Direction::In(argument.type_term.as_ref().map_or(Kind::Any, kind_of_type)),
        });
        directions.collect()
    })
}

impl Knowledge {
    fn of(self, documented: &Kind, at_success: &Kind) -> Kind {
        let typed = match (plain(documented), plain(at_success)) {
            (Kind::Any, Kind::Any) => Kind::Nonvar,
            (Kind::Any, found) | (found, _) => found,
        };
        match (self, typed) {
            (Knowledge::Nothing, _) => Kind::Any,
            (Knowledge::Bound, _) => Kind::Nonvar,
            (Knowledge::Typed, Kind::List(_)) => Kind::List(Box::new(Kind::Any)),
            (Knowledge::Typed, typed) => typed,
            (Knowledge::GroundAndTyped, typed) if typed.is_ground() => typed,
            (Knowledge::GroundAndTyped, Kind::List(_)) => Kind::List(Box::new(Kind::Ground)),
            _ => Kind::Ground,
        }
    }
}

/// A kind around one, that a caller's types can be seen to be within.
fn plain(kind: &Kind) -> Kind {
    match kind {
        Kind::List(element) if element.parts().is_empty() => Kind::List(Box::new(plain(element))),
        Kind::List(_) => Kind::List(Box::new(Kind::Any)),
        Kind::Natural => Kind::Integer,
        Kind::Exactly(_) | Kind::Term(..) | Kind::Either(_) | Kind::Evaluable | Kind::Nonvar => {
            Kind::Any
        }
        _ => kind.clone(),
    }
}
