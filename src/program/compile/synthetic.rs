//! Clauses that no text spells out: the entry calls, and what unfollowed goals may do.

use super::lower::{Draft, Item, Lowered, Place, lower};
use super::unit::{Request, Unit};
use crate::load::{ModuleId, Predicate, PredicateId};
use crate::program::normalize::{self, Setting};
use crate::program::{Action, Entry, EntryArgument, Expr, ProcedureId, Roots, Unknown, Usage, Var};
use crate::syntax::{Atom, Span};
use crate::system::{Kind, MetaArgument};

/// A clause for each entry, each directive and each probe.
pub(in crate::program) fn query(setting: &Setting, refused: &[Request]) -> Unit {
    let mut unit = Unit::default();
    for entry in setting.entries.iter().filter(|_| setting.options.roots == Roots::Entries) {
        add_entry(setting, entry, &mut unit);
    }
    for directive in &setting.project.directives {
        normalize::directive(setting, directive, refused, &mut unit);
    }
    setting.options.probes.iter().for_each(|probe| add_entry(setting, probe, &mut unit));
    unit
}

fn add_entry(setting: &Setting, entry: &Entry, unit: &mut Unit) {
    let actions = entry_call(setting, entry, unit);
    let module = setting.project.predicates[entry.predicate].module;
    add(actions, Place::in_module(module, entry.span), unit);
}

fn entry_call(setting: &Setting, entry: &Entry, unit: &mut Unit) -> Vec<Action> {
    let arity = entry.arguments.len();
    // The variables of argument `at` are those of `Var(at)`, or else those of its sharing groups.
    let mut actions = Vec::new();
    let mut unknown = Vec::new();
    let mut args = Expr::vars(arity);
    for (at, argument) in entry.arguments.iter().enumerate() {
        let EntryArgument::Is(kind) = argument else { continue };
        let variables = match &entry.sharing {
            _ if kind.is_ground() => Vec::new(),
            Some(groups) => {
                let groups = groups.iter().zip(arity..).filter(|(group, _)| group.contains(&at));
                groups.map(|(_, var)| Var::new(var)).collect()
            }
            None => {
                unknown.push(Expr::var(at));
                vec![Var::new(at)]
            }
        };
        if *kind != Kind::Any || entry.sharing.is_some() {
            args[at] = Expr::opaque(kind.clone(), variables);
        }
    }
    let groups = entry.sharing.as_ref().map_or(0, Vec::len);
    actions.extend((arity..arity + groups).map(|var| Action::blur([Expr::var(var)].into())));
    if !unknown.is_empty() {
        actions.push(Action::blur(unknown.into()));
    }

    // A meta-argument arrives as `Module:Argument`.
    let meta = setting.project.predicates[entry.predicate].meta.iter().flatten();
    for ((arg, meta), given) in args.iter_mut().zip(meta).zip(&entry.arguments) {
        if *meta != MetaArgument::Data
            && *given != EntryArgument::Is(Kind::Any)
            && setting.qualifies()
        {
            *arg = Expr::opaque(Kind::Compound, arg.variables());
        }
    }
    actions.push(Action::call(general(entry.predicate, unit), args, Usage::Effect));
    actions
}

/// Calls each predicate of a name with any arguments, and asserts anything into it.
pub(in crate::program) fn named(setting: &Setting, module: ModuleId, name: Atom) -> Unit {
    let (mut unit, place) = (Unit::default(), Place::in_module(module, Span::default()));
    for predicate in setting.predicates_named(module, name) {
        let args = Expr::vars(setting.project.predicates[predicate].arity);
        let call = Action::call(general(predicate, &mut unit), args.clone(), Usage::Effect);
        add(vec![Action::blur(args), call], place, &mut unit);
        store_anything(setting, predicate, place, &mut unit);
    }
    unit
}

pub(in crate::program) fn any_assert(setting: &Setting, module: ModuleId) -> Unit {
    let (mut unit, place) = (Unit::default(), Place::in_module(module, Span::default()));
    for &(name, id) in setting.names_in(setting.regions().id(module)) {
        if setting.project.predicates[id].name == name {
            store_anything(setting, id, place, &mut unit);
        }
    }
    unit
}

pub(in crate::program) fn overwritten(setting: &Setting, id: PredicateId) -> Unit {
    let (mut unit, module) = (Unit::default(), setting.project.predicates[id].module);
    store_anything(setting, id, Place::in_module(module, Span::default()), &mut unit);
    unit
}

fn store_anything(setting: &Setting, predicate: PredicateId, place: Place, unit: &mut Unit) {
    if setting.is_private_dynamic(predicate) {
        let args = Expr::vars(setting.project.predicates[predicate].arity);
        let store = Action::Store(unit.request(Request::Store(predicate)), args.clone());
        add(vec![Action::blur(args), store], place, unit);
    }
}

/// The last clause of a predicate that can have more clauses than its text shows.
pub(in crate::program) fn other_clauses(setting: &Setting, id: PredicateId, unit: &mut Unit) {
    let predicate = &setting.project.predicates[id];
    let args = Expr::vars(predicate.arity);
    let action = if setting.is_private_dynamic(id) {
        Action::call(unit.request(Request::Store(id)), args.clone(), Usage::Load)
    } else if let Some(builtin) = setting.project.foreign_description(id) {
        Action::Builtin(builtin, args.clone())
    } else {
        Action::Unknown(Unknown::OtherClauses, args.clone())
    };
    answer_by(action, predicate, unit);
}

/// The last clause of a predicate that is tabled with modes. The key leaves out the moded
/// arguments, so `p(X, X)` fills the table that `p(X, Y)` reads.
pub(in crate::program) fn tabled_answers(setting: &Setting, id: PredicateId, unit: &mut Unit) {
    let predicate = &setting.project.predicates[id];
    let store = unit.request(Request::Store(id));
    answer_by(Action::call(store, Expr::vars(predicate.arity), Usage::Load), predicate, unit);
}

/// Adds a clause whose one goal has the parameters for arguments.
fn answer_by(action: Action, predicate: &Predicate, unit: &mut Unit) {
    let args = Expr::vars(predicate.arity);
    let place = Place::in_module(predicate.module, predicate.span);
    let items = vec![Item::Plain(action, place.span)];
    let clause =
        lower(Draft { place, is_matching: false, head: args.clone(), items, exit: args }, unit);
    unit.clauses.push(clause);
}

/// A clause without arguments that calls procedures of one arity with any arguments.
pub(in crate::program) fn calls_with_anything(
    module: ModuleId,
    procedures: &[ProcedureId],
    arity: usize,
) -> Lowered {
    let calls = procedures.iter().map(|id| Action::call(*id, Expr::vars(arity), Usage::Effect));
    let actions = std::iter::once(Action::blur(Expr::vars(arity))).chain(calls);
    lower(draft(actions.collect(), Place::in_module(module, Span::default())), &mut Unit::default())
}

fn general(predicate: PredicateId, unit: &mut Unit) -> ProcedureId {
    unit.request(Request::general(predicate))
}

fn add(actions: Vec<Action>, place: Place, unit: &mut Unit) {
    let clause = lower(draft(actions, place), unit);
    unit.clauses.push(clause);
}

fn draft(actions: Vec<Action>, place: Place) -> Draft {
    let items = actions.into_iter().map(|action| Item::Plain(action, place.span)).collect();
    Draft { place, is_matching: false, head: Box::default(), items, exit: Box::default() }
}
