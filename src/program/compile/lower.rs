//! From a body with nested control constructs to flat clauses over live variables.

use smallvec::SmallVec;

use super::unit::{Callee, Unit};
use crate::load::{ModuleId, PredicateId};
use crate::program::{Action, Clause, ClauseId, Construct, Expr, Frame, Goal, Usage, Var};
use crate::syntax::Span;

/// Goals in sequence.
#[derive(Default)]
pub(in crate::program) struct Block {
    pub items: Vec<Item>,
    /// What its unifications have made of some variables by its end.
    pub bindings: Vec<(Var, Expr)>,
}

/// A goal, or a construct that becomes a call to a helper procedure.
pub(in crate::program) enum Item {
    Plain(Action, Span),
    Nested(Box<Nested>),
}

/// A control construct, with a block for each clause of its helper.
pub(in crate::program) struct Nested {
    pub construct: Construct,
    pub blocks: Vec<Block>,
    pub usage: Usage,
    /// Variables that are passed first, whether or not they occur elsewhere.
    pub leading: Vec<Var>,
    /// A variable that is passed last, whether or not it occurs elsewhere.
    pub template: Option<Var>,
    pub is_quiet: bool,
    pub span: Span,
}

/// A clause that is ready to be lowered.
pub(in crate::program) struct Draft {
    pub place: Place,
    pub is_matching: bool,
    pub head: Box<[Expr]>,
    pub items: Vec<Item>,
    /// The head again, with what the body's unifications have made of its variables.
    pub exit: Box<[Expr]>,
}

/// Where a clause comes from.
#[derive(Clone, Copy)]
pub(in crate::program) struct Place {
    pub module: ModuleId,
    pub source: Option<(PredicateId, usize)>,
    pub span: Span,
    /// See [`crate::program::Program::nesting`].
    pub nesting: u32,
}

/// A clause with its goals, before it has a place in the program.
pub(in crate::program) type Lowered = (Clause, Vec<Goal>);

/// The first and last position at which each variable occurs: 0 is the head.
#[derive(Default)]
struct Extents(SmallVec<[(u32, u32); 32]>);

/// The variables of a frame so far.
type Live = SmallVec<[Var; 32]>;

/// Lowers a clause, and adds the helpers that it needs to `unit`.
pub(in crate::program) fn lower(draft: Draft, unit: &mut Unit) -> Lowered {
    let Draft { place, is_matching, mut head, mut items, exit } = draft;
    items.push(Item::Plain(Action::Exit(exit), place.span));
    if items.iter().any(|item| matches!(item, Item::Nested(_))) {
        let extents = Extents::of(&head, &mut items);
        let numbered = items.into_iter().zip(1..);
        items = numbered.map(|(item, at)| flatten(item, at, &extents, place, unit)).collect();
    }
    let extents = Extents::of(&head, &mut items);

    let mut live = Live::new();
    head.iter_mut().for_each(|term| localise(term, &mut live));
    let frame = extents.frame(&mut live, 0);
    let mut goals = Vec::with_capacity(items.len());
    goals.extend(items.into_iter().zip(1..).filter_map(|(item, at)| {
        let Item::Plain(mut action, span) = item else { return None };
        action.each_term(&mut |term| localise(term, &mut live));
        Some(Goal { clause: ClauseId(0), action, frame: extents.frame(&mut live, at), span })
    }));
    let Place { module, source, span, .. } = place;
    let procedure = Default::default();
    (Clause { procedure, module, source, span, is_matching, head, frame, points: 0..0 }, goals)
}

/// Replaces a construct by a call to a new helper, which is passed the variables that the
/// construct has in common with the rest of the clause.
fn flatten(item: Item, at: u32, extents: &Extents, place: Place, unit: &mut Unit) -> Item {
    let Item::Nested(mut nested) = item else { return item };
    let keeps = matches!(nested.usage, Usage::Keep);
    let mut shared = Vec::new();
    for block in &mut nested.blocks {
        block.items.iter_mut().for_each(|item| item.each_var(&mut |var| shared.push(var)));
    }
    shared.sort_unstable();
    shared.dedup();
    shared.retain(|var| {
        let (first, last) = extents.0[var.index()];
        (first < at || keeps && last > at) && !nested.leading.contains(var)
    });
    let Nested { construct, blocks, usage, leading, template, is_quiet, span } = *nested;
    let args: Box<[Expr]> =
        leading.into_iter().chain(shared).chain(template).map(Expr::Var).collect();

    let nesting = place.nesting + 1;
    let clauses = blocks.into_iter().map(|Block { items, bindings }| {
        let bound = |arg: &Expr| {
            let binding = bindings.iter().find(|(var, _)| arg.as_var() == Some(*var));
            binding.map_or(arg, |(_, value)| value).clone()
        };
        let exit = args.iter().map(bound).collect();
        let place = Place { span, nesting, ..place };
        lower(Draft { place, is_matching: false, head: args.clone(), items, exit }, unit)
    });
    let helper =
        Callee::Helper { construct, arity: args.len(), nesting, clauses: clauses.collect() };
    Item::Plain(Action::Call { procedure: unit.refer(helper), args, usage, is_quiet }, span)
}

/// Renumbers a term by the positions of its variables in `live`, which gains those it lacks.
fn localise(term: &mut Expr, live: &mut Live) {
    term.rename(&mut |var| {
        Var::new(live.iter().position(|known| *known == var).unwrap_or_else(|| {
            live.push(var);
            live.len() - 1
        }))
    });
}

impl Place {
    /// Of a clause that is none of a predicate's.
    pub fn in_module(module: ModuleId, span: Span) -> Place {
        Place { module, source: None, span, nesting: 0 }
    }
}

impl Extents {
    fn of(head: &[Expr], items: &mut [Item]) -> Extents {
        let mut extents = Extents::default();
        let mut note = |var: Var, at: u32| {
            if extents.0.len() <= var.index() {
                extents.0.resize(var.index() + 1, (u32::MAX, 0));
            }
            let (first, last) = &mut extents.0[var.index()];
            (*first, *last) = (at.min(*first), at);
        };
        head.iter().for_each(|term| term.each_var(&mut |var| note(var, 0)));
        for (item, at) in items.iter_mut().zip(1..) {
            item.each_var(&mut |var| note(var, at));
        }
        extents
    }

    /// The frame of the step at position `at`. Drops from `live` what dies there.
    fn frame(&self, live: &mut Live, at: u32) -> Frame {
        let scope: Box<[Var]> = live.as_slice().into();
        let keep = (0..scope.len()).filter(|&local| self.0[scope[local].index()].1 > at);
        let keep: Box<[Var]> = keep.map(Var::new).collect::<Live>().as_slice().into();
        live.clear();
        live.extend(keep.iter().map(|local| scope[local.index()]));
        Frame { scope, keep }
    }
}

impl Item {
    fn each_var(&mut self, mut visit: &mut dyn FnMut(Var)) {
        match self {
            Item::Plain(action, _) => action.each_term(&mut |term| term.each_var(&mut visit)),
            Item::Nested(nested) => {
                if let Usage::FindAll(list) | Usage::Bag { list, .. } = &nested.usage {
                    list.each_var(&mut visit);
                }
                nested.leading.iter().for_each(|var| visit(*var));
                let items = nested.blocks.iter_mut().flat_map(|block| &mut block.items);
                items.for_each(|item| item.each_var(visit));
            }
        }
    }
}
