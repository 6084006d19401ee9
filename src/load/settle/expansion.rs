//! The program's own `term_expansion` and `goal_expansion`.
//!
//! They cannot be run, but their heads tell which terms they may rewrite, and so where there may be
//! predicates and clauses that the text does not show.

use std::cell::OnceCell;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Settler;
use crate::load::link::Scoped;
use crate::load::project::Parent;
use crate::load::terms::{Key, conjuncts, directive_goal, unqualified};
use crate::load::{
    Clause, Expander, Gap, GapCause, Loaded, ModuleId, Predicate, PredicateId, Project, Target,
    WrittenImport,
};
use crate::syntax::{SourceId, Span, Term};
use crate::threads::InBatches;

/// What all the clauses of the expansions may do.
#[derive(Default)]
struct Rewrites {
    /// The predicates and directives that they take.
    taken: FxHashMap<Scoped, Span>,
    /// The terms that they build, any of which may be the head of a clause that they give.
    built: FxHashSet<Scoped>,
    /// Those of `taken` whose clauses make a term out of a name, which the term that is taken may give.
    naming: FxHashSet<Scoped>,
    /// The modules in which some term may be rewritten.
    affected: FxHashMap<ModuleId, Span>,
    /// The first clause of a global `term_expansion` of the user's that takes any term.
    for_all: Option<Span>,
    /// The goals that `goal_expansion` takes.
    called: FxHashSet<Key>,
    /// A term that an expansion writes may be a goal, of a predicate in the expansion's file.
    goals: FxHashSet<(SourceId, Key)>,
}

/// What a term of the text is, by its outermost names.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Shape {
    Directive(Key),
    Term(Key),
}

impl Shape {
    fn of(term: &Term) -> Option<Shape> {
        match directive_goal(term) {
            Some(goal) => Key::of_head(goal).map(Shape::Directive),
            None => Key::of_head(term).map(Shape::Term),
        }
    }
}

/// The shapes of the terms that the clauses of a file pass around, worked out when first asked for.
#[derive(Default)]
struct Shapes {
    known: FxHashMap<SourceId, FxHashSet<Shape>>,
    /// Each file with each predicate that has clauses in it, sorted.
    predicates: OnceCell<Vec<(SourceId, PredicateId)>>,
}

impl Shapes {
    fn in_file(&mut self, project: &Project, source: SourceId) -> &FxHashSet<Shape> {
        let all = self.predicates.get_or_init(|| {
            let files = |id: PredicateId| {
                project.predicates[id].clauses.iter().map(move |it| (it.span.source, id))
            };
            let mut all = Vec::from_iter(project.predicate_ids().flat_map(files));
            all.sort_unstable();
            all.dedup();
            all
        });
        self.known.entry(source).or_insert_with(|| {
            let own = all[all.partition_point(|it| it.0 < source)..].iter();
            let clauses = own
                .take_while(|it| it.0 == source)
                .flat_map(|it| &project.predicates[it.1].clauses);
            let own = clauses.filter(|it| it.span.source == source).flat_map(data);
            own.flat_map(Term::subterms).filter_map(Shape::of).collect()
        })
    }
}

impl Settler {
    pub(super) fn follow_expansions(&mut self) {
        let mut rewrites = Rewrites::default();
        for id in (0..self.draft.project.predicates.len()).map(PredicateId::new) {
            let predicate = &self.draft.project.predicates[id];
            let (name @ ("term_expansion" | "goal_expansion"), 2 | 4) =
                (predicate.name.as_str(), predicate.arity)
            else {
                continue;
            };
            let module = predicate.module;
            let is_global = self.draft.project.is_user(module)
                || self.draft.project.names.system == Some(module);
            let scopes = match is_global {
                true => vec![None],
                false => self.draft.project.holders(id).map(Some).collect(),
            };
            for clause in predicate.clauses.clone() {
                rewrites.goals.extend(built_terms(&clause).map(|key| (clause.span.source, key)));
                for &scope in &scopes {
                    match name {
                        "term_expansion" => self.note_term_expansion(&clause, scope, &mut rewrites),
                        _ => self.note_goal_expansion(&clause, scope, &mut rewrites),
                    }
                }
            }
        }
        for predicate in &mut self.draft.project.predicates {
            let key = Key { name: predicate.name, arity: predicate.arity };
            predicate.is_rewritten |= rewrites.called.contains(&key);
            predicate.is_hook |= rewrites.goals.contains(&(predicate.span.source, key));
        }
        if !rewrites.called.is_empty() {
            self.open_meta_callees(&rewrites.called);
        }
        rewrites.for_all.inspect(|span| self.open_own_syntax(*span));
        if !rewrites.taken.is_empty() || !rewrites.affected.is_empty() {
            self.open_rewritten(rewrites);
        }
        self.draft.complete_imports();
        self.open_unusual_terms();
    }

    /// After `:- use_module(library(tap))`, which was not found, `last([a], a).` is more likely a test
    /// that this library expands than a new `last/2`. So is a clause of what stands before.
    pub(super) fn open_for_missing_libraries(&mut self) {
        let project = &mut self.draft.project;
        let is_library = |it: &&WrittenImport| matches!(it.file.parts(), Some(("library", [_])));
        let missing = project.imports.iter().filter(|it| it.loaded == Loaded::Nothing);
        let mut found = Vec::new();
        for missing in missing.filter(is_library).filter(|it| it.list.is_none()) {
            let imports = project.imports.iter().filter(|it| it.into == missing.into);
            let taken = |it: &WrittenImport| {
                Vec::from_iter(project.exports(it.loaded).into_iter().filter(|key| it.takes(*key)))
            };
            let (imported, place) =
                (FxHashSet::from_iter(imports.flat_map(taken)), missing.file.span);
            let terms = project.sources.get(place.source.index()).map_or(&[][..], |it| &it.terms);
            let later = terms.iter().enumerate().filter(|(_, it)| it.term.span.start > place.start);
            found.extend(later.filter_map(|(at, written)| {
                let is_known = |id: &PredicateId| {
                    let (key, first) =
                        (project.predicates[*id].key(), project.predicates[*id].span);
                    imported.contains(&key)
                        || first.source == place.source && first.start < place.start
                };
                let id = written.predicate.filter(is_known)?;
                Some((place.source, at, id))
            }));
        }
        for (source, at, id) in found {
            project.sources[source.index()].terms[at].expander = Some(Expander::MissingLibrary);
            project.predicates[id].is_open = true;
        }
    }

    /// With `goal_expansion(old, new)`, the goal `run(old)` calls `run(new)`.
    fn open_meta_callees(&mut self, rewritten: &FxHashSet<Key>) {
        let project = &self.draft.project;
        let callees = |predicate: &Predicate| {
            let mut callees = Vec::new();
            for clause in &predicate.clauses {
                project.visit_calls(clause.module, &clause.body, &mut |call| {
                    let (Target::Defined(id), [_, ..]) =
                        (call.target, project.meta_arguments(call.target))
                    else {
                        return;
                    };
                    project.visit_calls(call.module, call.term, &mut |inner| {
                        let is_inner = inner.term.span != call.term.span;
                        callees.extend((is_inner && rewritten.contains(&inner.key)).then_some(id));
                    });
                });
            }
            callees
        };
        let all = project.predicates.par_iter().in_batches(256).flat_map_iter(callees);
        for id in all.collect::<Vec<_>>() {
            self.draft.project.predicates[id].is_hook = true;
        }
    }

    fn note_term_expansion(
        &mut self,
        clause: &Clause,
        scope: Option<ModuleId>,
        rewrites: &mut Rewrites,
    ) {
        self.draft.assume(
            "term-expansion",
            clause.span,
            "terms are analysed as written, not as expanded here",
        );
        let built = data(clause).flat_map(Term::subterms).filter_map(Key::of_head);
        rewrites.built.extend(built.map(|key| (scope, key)));
        match pattern(clause).and_then(subject) {
            Some(key) => {
                rewrites.taken.insert((scope, key), clause.head.span);
                rewrites
                    .naming
                    .extend(clause.body.subterms().any(makes_term).then_some((scope, key)));
            }
            None => {
                let (module, span) = (self.may_rewrite_anything(clause, scope), clause.head.span);
                rewrites.affected.insert(module, span);
                if scope.is_none() && self.draft.project.source(span.source).is_users {
                    rewrites.for_all = rewrites.for_all.into_iter().chain([span]).min();
                }
            }
        }
    }

    /// A file with clauses such as `open when staffed` is loaded after the expansion that reads
    /// them, also where no directive shows it. Their operator is not one of that file's own.
    fn open_own_syntax(&mut self, expansion: Span) {
        let project = &mut self.draft.project;
        let (mut found, strays) = (Vec::new(), &self.draft.stray_operators);
        for (source, file) in (0..).map(SourceId::new).zip(&project.sources) {
            let is_foreign = |(name, _): &(_, &[Term])| {
                strays.iter().any(|(origin, it)| it.name == *name && *origin != Some(source))
            };
            found.extend(file.terms.iter().enumerate().filter_map(|(at, written)| {
                let (_, arguments) = written.term.callable().filter(is_foreign)?;
                let is_infix = arguments.first()?.span.start == written.term.span.start;
                Some((source, at, written.predicate.filter(|_| is_infix)?))
            }));
        }
        for (source, at, id) in found {
            let written = &mut project.sources[source.index()].terms[at];
            written.expander = Some(Expander::Program);
            let gap = Gap { span: expansion, cause: GapCause::Expansion };
            project.modules[written.module].leave_gap(gap);
            (project.predicates[id].is_open, project.predicates[id].is_hook) = (true, true);
        }
    }

    fn note_goal_expansion(
        &mut self,
        clause: &Clause,
        scope: Option<ModuleId>,
        rewrites: &mut Rewrites,
    ) {
        self.draft.assume(
            "goal-expansion",
            clause.span,
            "goals are analysed as written, not as expanded here",
        );
        match pattern(clause).and_then(|goal| Key::of_head(unqualified(goal).1)) {
            Some(key) => {
                self.links.expected.insert((scope, key));
                rewrites.called.insert(key);
            }
            None => drop(self.may_rewrite_anything(clause, scope)),
        }
    }

    /// An expansion that looks at every term is taken to be meant for its own module, and, if it is
    /// global, for those that import that one.
    fn may_rewrite_anything(&mut self, clause: &Clause, scope: Option<ModuleId>) -> ModuleId {
        let module = scope.unwrap_or(self.draft.project.source(clause.span.source).module);
        let gap = Gap { span: clause.head.span, cause: GapCause::Expansion };
        self.draft.project.modules[module].leave_gap(gap);
        // What the standard library generates is known, whether or not its source is loaded.
        let is_standard = self.draft.project.scope(module).parent == Parent::System;
        if scope.is_none() && !is_standard {
            self.draft.interface_mut(module).hides_exports = Some(gap);
        }
        module
    }

    fn open_rewritten(&mut self, Rewrites { taken, built, naming, mut affected, .. }: Rewrites) {
        let taker = |module, key| [None, Some(module)].iter().find_map(|it| taken.get(&(*it, key)));
        let is_built =
            |module, key| [None, Some(module)].iter().any(|it| built.contains(&(*it, key)));
        let project = &mut self.draft.project;
        for directive in &project.directives {
            let span = Key::of_head(&directive.term).and_then(|key| taker(directive.module, key));
            affected.extend(span.map(|span| (directive.module, *span)));
        }
        for predicate in &mut project.predicates {
            if let Some(span) = taker(predicate.module, predicate.key()) {
                affected.insert(predicate.module, *span);
                (predicate.is_open, predicate.is_hook) = (true, true);
            }
        }
        // `term_expansion(wrap(Name), Head) :- Head =.. [Name, 1].` and `wrap(size).` add to `size/1`.
        let mut named = FxHashSet::default();
        for written in project.sources.iter_mut().flat_map(|source| &mut source.terms) {
            let module = written.module;
            if let Some((key, span)) =
                subject(&written.term).and_then(|key| Some((key, *taker(module, key)?)))
            {
                // What `other:word(a)` becomes is loaded here, not into `other`.
                if unqualified(&written.term).0.is_some() {
                    affected.entry(module).or_insert(span);
                }
                written.expander = Some(Expander::Program);
                if [None, Some(module)].iter().any(|scope| naming.contains(&(*scope, key))) {
                    let names = written.term.subterms().filter_map(Term::as_atom);
                    named.extend(names.map(|name| (module, name)));
                }
            }
        }
        for predicate in
            project.predicates.iter_mut().filter(|it| affected.contains_key(&it.module))
        {
            predicate.is_open |= predicate.clauses.is_empty()
                || is_built(predicate.module, predicate.key())
                || named.contains(&(predicate.module, predicate.name));
        }
        let mut shapes = Shapes::default();
        for (module, span) in affected {
            self.draft.leave_gap(module, GapCause::Expansion, span);
            let export = Shape::Directive(Key::new("export", 1));
            if shapes.in_file(&self.draft.project, span.source).contains(&export) {
                let gap = Gap { span, cause: GapCause::Expansion };
                self.draft.interface_mut(module).hides_exports.get_or_insert(gap);
            }
        }
    }

    /// An expansion that looks at every term has its real patterns in other clauses of its file.
    /// A term such as `a ; b :- c`, `a => 1` or `:- spec(a)`, whose shape is among those, is taken to
    /// be for it.
    fn open_unusual_terms(&mut self) {
        let project = &mut self.draft.project;
        let mut shapes = Shapes::default();
        let mut opened = FxHashSet::default();
        for source in 0..project.sources.len() {
            for at in 0..project.sources[source].terms.len() {
                let written = &project.sources[source].terms[at];
                let gap = project.modules[written.module].gap;
                let Some(Gap { span, cause: GapCause::Expansion }) = gap else { continue };
                let head = match written.term.parts() {
                    Some((":-" | "-->", [head, _])) => head,
                    _ => &written.term,
                };
                let is_unusual = |shape: &Shape| match shape {
                    Shape::Directive(_) => true,
                    Shape::Term(key) => {
                        !key.name.as_str().starts_with(char::is_alphabetic)
                            && written.predicate.is_some()
                            && key.parts() != (":", 2)
                    }
                };
                let Some(shape) = Shape::of(head).filter(is_unusual) else { continue };
                if shapes.in_file(project, span.source).contains(&shape) {
                    let named = head.subterms().filter_map(Key::of_head);
                    let named = named.filter(|_| matches!(shape, Shape::Term(_)));
                    opened.extend(named.map(|key| (written.module, key)));
                    project.sources[source].terms[at].expander = Some(Expander::Program);
                }
            }
        }
        for id in opened.iter().filter_map(|name| self.draft.definitions.get(name)) {
            let predicate = &mut project.predicates[*id];
            (predicate.is_open, predicate.is_hook) = (true, true);
        }
    }
}

/// The arguments of the head and the goals of a clause.
fn data(clause: &Clause) -> impl Iterator<Item = &Term> {
    let goals = conjuncts(&clause.body).into_iter().chain([&clause.head]);
    goals.filter_map(Term::callable).flat_map(|(_, arguments)| arguments)
}

/// The functors of a clause of an expansion, outside the term that it takes.
fn built_terms(clause: &Clause) -> impl Iterator<Item = Key> {
    let taken = pattern(clause).map(|term| term.span);
    let built = data(clause).filter(move |term| Some(term.span) != taken);
    built.flat_map(Term::subterms).filter_map(Key::of_head)
}

fn makes_term(goal: &Term) -> bool {
    let makers = ["=..", "functor", "compound_name_arguments", "compound_name_arity"];
    goal.parts().is_some_and(|(name, _)| makers.contains(&name))
}

/// The term that a clause of an expansion takes.
fn pattern(clause: &Clause) -> Option<&Term> {
    clause.head.callable()?.1.first()
}

/// The predicate or directive that all instances of a pattern belong to, if there is one.
fn subject(pattern: &Term) -> Option<Key> {
    let pattern = unqualified(pattern).1;
    match pattern.parts()? {
        (":-" | "=>", [head, _]) | (",", [head, _]) => subject(head),
        ("-->", [head, _]) => Some(subject(head)?.extended(2)),
        (":", [_, _]) | ("begin_of_file" | "end_of_file", []) => None,
        _ => Key::of_head(directive_goal(pattern).unwrap_or(pattern)),
    }
}
