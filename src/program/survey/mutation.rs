//! Which arguments of which functors `setarg/3` and its kin may change in place.
//!
//! The term that such a goal is given is followed back through the text to the terms that are
//! written, and each functor that is found counts as changeable throughout the region. Where the
//! way leads into the system, or spreads too far, the goal gets an assumption.

use std::collections::BTreeMap;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::retried;
use crate::load::{Key, ModuleId, PredicateId, Project};
use crate::program::regions::{ByName, RegionId, Regions};
use crate::syntax::{Atom, Constant, Node, Span, Term, VarId};
use crate::system::{self, Role};
use crate::threads::InBatches;

/// The way from one goal is given up before it passes more occurrences.
const OCCURRENCES: usize = 400;
/// How many texts one thread indexes at a time.
const BATCH: usize = 4096;

/// For a functor of any arity, the arguments that may change, as bits. For a dict, the keys.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Changeable {
    functors: BTreeMap<Atom, u64>,
    keys: Vec<Atom>,
    has_all_keys: bool,
    /// Some change stays after backtracking.
    pub is_lasting: bool,
}

/// What the goals of a project change in place.
#[derive(Default)]
pub(in crate::program) struct Mutations {
    pub changeable: FxHashMap<RegionId, Changeable>,
    /// The goals whose terms have all been found.
    pub followed: FxHashSet<Span>,
}

/// A clause or a directive.
#[derive(Clone, Copy)]
struct Text<'a> {
    module: ModuleId,
    head: Option<&'a Term>,
    goals: [Option<&'a Term>; 2],
}

/// Where a compound stands.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Placement {
    Head,
    Goal,
    /// Within an argument, as data or as a closure.
    Inner,
}

/// A place that the changed term may come from.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Lead {
    Variable {
        text: usize,
        var: VarId,
    },
    /// One argument of the heads of a name, or of all its other terms.
    Argument {
        name: Atom,
        arity: usize,
        at: usize,
        in_heads: bool,
    },
    Global(Atom),
}

/// The text of a project, and where in it each name stands.
struct Index<'a> {
    project: &'a Project,
    by_name: &'a ByName,
    texts: Vec<Text<'a>>,
    naming: Naming<'a>,
    /// The goals that change a term, each with the number of its text.
    changes: Vec<(usize, &'a Term)>,
}

/// The atoms and compounds of a name in a region: the heads, or all the others.
type Naming<'a> = FxHashMap<(RegionId, Atom, bool), Vec<Occurrence<'a>>>;

/// The number of a text, and the arguments of a term in it.
type Occurrence<'a> = (u32, Placement, &'a [Term]);

/// The way back from one goal.
struct Walk<'a> {
    index: &'a Index<'a>,
    region: RegionId,
    seen: FxHashSet<Lead>,
    next: Vec<Lead>,
    functors: Vec<Atom>,
    occurrences: usize,
    is_complete: bool,
}

impl Changeable {
    pub fn is_empty(&self) -> bool {
        *self == Changeable::default()
    }

    /// Whether an argument of a written compound may change.
    pub fn has(&self, name: Atom, args: &[Term], at: usize) -> bool {
        if name != Atom::dict() {
            return self.functors.get(&name).is_some_and(|bits| bits >> at.min(63) & 1 == 1);
        }
        // The tag, and then a key before each value.
        let is_changed = |key: &Term| key.as_atom().is_some_and(|key| self.keys.contains(&key));
        at > 0 && at.is_multiple_of(2) && (self.has_all_keys || is_changed(&args[at - 1]))
    }

    /// `selector` says which argument is changed, if the goal has one.
    fn add(&mut self, name: Atom, selector: Option<&Term>) {
        match selector.map(|it| &it.node) {
            Some(Node::Constant(Constant::Atom(key))) if name == Atom::dict() => {
                self.keys.extend((!self.keys.contains(key)).then_some(*key));
                self.keys.sort_unstable();
            }
            _ if name == Atom::dict() => self.has_all_keys = true,
            Some(Node::Constant(Constant::Integer(number @ 1..))) => {
                *self.functors.entry(name).or_default() |= 1 << (number - 1).min(63)
            }
            _ => _ = self.functors.insert(name, u64::MAX),
        }
    }
}

/// The argument that a built-in changes in place.
pub(in crate::program) fn changed_argument(name: Atom, arity: usize) -> Option<usize> {
    match (name.as_str(), arity) {
        ("setarg" | "nb_setarg" | "nb_linkarg", 3 | 4) => Some(1),
        ("b_set_dict" | "nb_set_dict" | "nb_link_dict", 3) => Some(1),
        ("sort" | "msort" | "keysort", 1) => Some(0),
        _ => None,
    }
}

impl Mutations {
    pub fn of(project: &Project, by_name: &ByName, regions: &Regions) -> Mutations {
        let (index, mut found) = (Index::new(project, by_name, regions), Mutations::default());
        let walk = |&(text, goal): &(usize, &Term)| {
            let (name, args) = goal.callable()?;
            let at = changed_argument(name, args.len())?;
            let region = regions.id(index.texts[text].module);
            let is_change = index.is_systems(name, args.len());
            is_change.then(|| (region, at, Walk::new(&index, region).run(text, &args[at])))
        };
        let walks: Vec<_> = index.changes.par_iter().in_batches(16).map(walk).collect();
        for ((_, goal), walked) in index.changes.iter().zip(walks) {
            let (Some((name, args)), Some((region, at, (functors, mut is_complete)))) =
                (goal.callable(), walked)
            else {
                continue;
            };
            let changeable = found.changeable.entry(region).or_default();
            changeable.is_lasting |= retried::is_lasting(name.as_str());
            for functor in functors {
                // By number, it may be a dict's tag or one of its keys.
                is_complete &= functor != Atom::dict() || name.as_str().ends_with("_dict");
                // To give up all lists or pairs of a region would cost too much, unless it sorts so.
                match is_everywhere(functor) && at > 0 {
                    true => is_complete = false,
                    false => changeable.add(functor, args[..at].first()),
                }
            }
            found.followed.extend(is_complete.then_some(goal.span));
        }
        found
    }
}

fn is_everywhere(functor: Atom) -> bool {
    matches!(functor.as_str(), "[|]" | "-" | "=" | "," | ";" | ":" | "/")
}

impl<'a> Text<'a> {
    /// Each of its atoms and compounds, but for control constructs.
    fn compounds(self) -> impl Iterator<Item = (&'a Term, Placement)> {
        let goals = self.goals.into_iter().flatten().map(|goal| (goal, Placement::Goal));
        let mut pending: Vec<_> = goals.chain(self.head.map(|it| (it, Placement::Head))).collect();
        std::iter::from_fn(move || {
            loop {
                let (term, placement) = pending.pop()?;
                let Some((name, args)) = term.parts() else { continue };
                let is_control = matches!(name, "," | ";" | "->" | "*->" | "\\+" | ":");
                if is_control && placement == Placement::Goal {
                    pending.extend(args.iter().map(|arg| (arg, placement)));
                } else {
                    pending.extend(args.iter().map(|arg| (arg, Placement::Inner)));
                    return Some((term, placement));
                }
            }
        })
    }
}

impl<'a> Index<'a> {
    fn new(project: &'a Project, by_name: &'a ByName, regions: &Regions) -> Index<'a> {
        let clauses = project.predicates.iter().flat_map(|it| &it.clauses).map(|clause| Text {
            module: clause.module,
            head: Some(&clause.head),
            goals: [clause.guard.as_ref(), Some(&clause.body)],
        });
        let directives = project.directives.iter().map(|directive| Text {
            module: directive.module,
            head: None,
            goals: [None, Some(&directive.term)],
        });
        let texts: Vec<Text> = clauses.chain(directives).collect();
        let of_batch = |(batch, texts): (usize, &[Text<'a>])| {
            let (mut naming, mut changes) = (Naming::default(), Vec::new());
            for (number, text) in (batch * BATCH..).zip(texts) {
                for (term, placement) in text.compounds() {
                    // No way leads through the cells of a list, which are most of all terms.
                    let Some((name, args)) = term.callable().filter(|it| it.0 != Atom::cons())
                    else {
                        continue;
                    };
                    let is_head = placement == Placement::Head;
                    let named = naming.entry((regions.id(text.module), name, is_head));
                    named.or_default().push((number as u32, placement, args));
                    if !is_head && changed_argument(name, args.len()).is_some() {
                        changes.push((number, term));
                    }
                }
            }
            (naming, changes)
        };
        let batches: Vec<_> = texts.par_chunks(BATCH).enumerate().map(of_batch).collect();
        let (mut naming, mut changes) = (Naming::default(), Vec::new());
        for (named, changing) in batches {
            changes.extend(changing);
            named.into_iter().for_each(|(key, more)| naming.entry(key).or_default().extend(more));
        }
        Index { project, by_name, texts, naming, changes }
    }

    /// Whether a goal is a built-in, or is one of the library's, loaded or not.
    fn is_systems(&self, name: Atom, arity: usize) -> bool {
        let is_own = |id: &PredicateId| {
            let predicate = &self.project.predicates[*id];
            let module = self.project.modules[predicate.module].name.as_str();
            predicate.arity == arity
                && system::Library::of_module(self.project.dialect, module).is_none()
        };
        self.project.is_indexed(Key { name, arity })
            && !self.by_name.get(&name).is_some_and(|ids| ids.iter().any(is_own))
    }
}

impl<'a> Walk<'a> {
    fn new(index: &'a Index, region: RegionId) -> Walk<'a> {
        let (seen, next, functors) = Default::default();
        Walk { index, region, seen, next, functors, occurrences: 0, is_complete: true }
    }

    /// The functors that a term may have, and whether those are all. It goes by whole steps, so that
    /// where it gives up does not depend on the order of the text.
    fn run(mut self, text: usize, term: &Term) -> (Vec<Atom>, bool) {
        self.meet(text, term);
        while !self.next.is_empty() {
            let known = self.functors.len();
            for lead in std::mem::take(&mut self.next) {
                self.follow(lead);
                if self.occurrences > OCCURRENCES {
                    self.functors.truncate(known);
                    return (self.functors, false);
                }
            }
        }
        (self.functors, self.is_complete)
    }

    /// The changed term may be this one.
    fn meet(&mut self, text: usize, term: &Term) {
        self.occurrences += 1;
        match &term.node {
            Node::Var(var) => self.add(Lead::Variable { text, var: *var }),
            Node::Compound(name, _) => self.functors.push(*name),
            Node::Constant(_) => {}
        }
    }

    fn add(&mut self, lead: Lead) {
        self.next.extend(self.seen.insert(lead).then_some(lead));
    }

    fn follow(&mut self, lead: Lead) {
        match lead {
            Lead::Variable { text, var } => {
                for (term, placement) in self.index.texts[text].compounds() {
                    let Some((name, args)) = term.callable() else { continue };
                    for at in (0..args.len()).filter(|at| args[*at].as_var() == Some(var)) {
                        self.occurrence(text, (name, args), at, placement);
                    }
                }
            }
            Lead::Argument { name, arity, at, in_heads } => {
                for (text, args, placement) in self.terms_named(name, in_heads) {
                    match args.get(at) {
                        _ if self.occurrences > OCCURRENCES => break,
                        // A closure has fewer arguments than its head.
                        _ if args.len() < arity && placement != Placement::Inner => {}
                        _ if args.len() > arity && !in_heads => {}
                        Some(arg) => self.meet(text, arg),
                        // A closure, which is given that argument elsewhere.
                        None => self.is_complete &= placement != Placement::Inner,
                    }
                }
            }
            Lead::Global(key) => {
                for name in ["b_setval", "nb_setval", "nb_linkval"] {
                    for (text, args, _) in self.terms_named(Atom::new(name), false) {
                        if let [own, value] = args
                            && own.as_atom().is_none_or(|own| own == key)
                        {
                            self.meet(text, value);
                        }
                    }
                }
            }
        }
    }

    fn terms_named(
        &self,
        name: Atom,
        in_heads: bool,
    ) -> impl Iterator<Item = (usize, &'a [Term], Placement)> + use<'a> {
        let named = self.index.naming.get(&(self.region, name, in_heads)).into_iter().flatten();
        named.map(|&(text, placement, args)| (text as usize, args, placement))
    }

    /// The changed term is one argument of a compound.
    fn occurrence(
        &mut self,
        text: usize,
        (name, args): (Atom, &[Term]),
        at: usize,
        placement: Placement,
    ) {
        if placement != Placement::Head && self.index.is_systems(name, args.len()) {
            return self.in_builtin(text, name, args, at);
        }
        if is_everywhere(name) || name == Atom::dict() {
            return self.is_complete = false;
        }
        let predicates = self.index.by_name.get(&name).into_iter().flatten();
        let mut predicates = predicates.map(|id| &self.index.project.predicates[*id]).peekable();
        let is_static =
            predicates.peek().is_some() && predicates.all(|it| !it.is_dynamic && !it.is_open);
        self.is_complete &= placement != Placement::Goal || self.index.by_name.contains_key(&name);
        if placement != Placement::Head {
            self.add(Lead::Argument { name, arity: args.len(), at, in_heads: true });
        }
        if placement != Placement::Goal || !is_static {
            self.add(Lead::Argument { name, arity: args.len(), at, in_heads: false });
        }
    }

    fn in_builtin(&mut self, text: usize, name: Atom, args: &[Term], at: usize) {
        match (name.as_str(), args, at) {
            _ if changed_argument(name, args.len()) == Some(at) => {}
            ("=" | "copy_term" | "duplicate_term", [_, _], _) => self.meet(text, &args[1 - at]),
            ("arg" | "get_dict", [_, _, _], 1) | ("." | "is_dict" | "var", _, 0) => {}
            ("functor", [_, name, _], 0) if name.as_atom().is_some() => {
                self.functors.extend(name.as_atom())
            }
            ("b_getval" | "nb_getval" | "nb_current", [key, _], 1) if key.as_atom().is_some() => {
                key.as_atom().into_iter().for_each(|key| self.add(Lead::Global(key)))
            }
            ("b_setval" | "nb_setval" | "nb_linkval", [_, _], 1) => {}
            // It looks at the term, and nothing is concluded of its arguments.
            (name, ..) => {
                let builtin =
                    system::builtin("system", name, args.len(), self.index.project.dialect);
                self.is_complete &= builtin.is_some_and(|builtin| {
                    let argument = &builtin.arguments[at];
                    argument.role != Role::Output
                        && builtin.flows.is_empty()
                        && argument.kind.parts().is_empty()
                        && !argument.kind.is_ground()
                });
            }
        }
    }
}
