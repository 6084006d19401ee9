//! What the rules know without types: the terms as written, and what calls what.

mod called;
pub mod control;
pub mod hints;
mod interpreted;
pub mod lambdas;
pub mod matching;
mod missing;
mod references;
pub mod samples;
pub mod spelling;
mod style;
pub mod systems;
pub mod unread;

use std::sync::OnceLock;

pub use called::{Called, CalledArguments};
use lambdas::Fragile;
pub use missing::{External, Likely, Missing};
pub use references::{
    ByName, Caller, References, SystemCall, Use, by_name, call_remark, shortened,
};
use rustc_hash::FxHashSet;
pub use style::Style;
use unread::Unread;

use super::{CheckOptions, Code, Finding};
use crate::load::{
    Clause, Expander, Gap, GapCause, Key, Loaded, ModuleId, Operator, Outline, PredicateId,
    Project, Source, Target, WrittenTerm, conjuncts, declared, directive_goal, indicated,
    unqualified,
};
use crate::program::Program;
use crate::syntax::{Atom, OperatorKind, Operators, SourceId, Span, Term};

/// So many libraries may be missing from a project that has all its packs.
const MOST_MISSING: usize = 4;

/// A project, and what several rules need to know of its text.
pub struct Context<'a> {
    pub project: &'a Project,
    pub outline: Outline<'a>,
    pub options: &'a CheckOptions,
    pub references: References,
    pub called: CalledArguments,
    /// By place.
    pub missing: Vec<Missing>,
    /// Each gap that keeps undefined calls from being reported, with one of them.
    pub unreported: Vec<(Gap, Key)>,
    /// By place.
    pub unread: Vec<Unread<'a>>,
    /// The predicates whose bodies may only ever be read by `clause/2`.
    interpreted: FxHashSet<PredicateId>,
    fragile: OnceLock<Fragile>,
    changed_operators: OnceLock<Vec<(Atom, Span)>>,
}

/// One predicate that a directive such as `dynamic` names.
pub struct Declaration<'a> {
    /// The directive's name.
    pub kind: &'static str,
    pub module: ModuleId,
    pub key: Key,
    /// The indicator, or the head with its specifiers.
    pub subject: &'a Term,
}

impl<'a> Context<'a> {
    pub fn new(
        project: &'a Project,
        program: &Program,
        options: &'a CheckOptions,
        external: &External,
    ) -> Context<'a> {
        let references = References::of(project, program);
        let called = CalledArguments::of(project, &references.texts);
        let interpreted = interpreted::predicates(project, &references);
        let (missing, unreported) =
            Missing::all(project, &references, &called, external, &interpreted);
        let (outline, unread) = (Outline::new(project), unread::all(project));
        Context {
            project,
            outline,
            options,
            references,
            called,
            missing,
            unreported,
            unread,
            interpreted,
            fragile: OnceLock::new(),
            changed_operators: OnceLock::new(),
        }
    }

    pub fn fragile_lambdas(&self) -> &Fragile {
        self.fragile.get_or_init(|| Fragile::of(self.project))
    }

    /// The standard operators that directives define otherwise in a `user`, each with its place.
    pub fn changed_operators(&self) -> &[(Atom, Span)] {
        self.changed_operators.get_or_init(|| {
            let standard = Operators::new(self.project.dialect);
            let goals = self.directives().filter(|(module, _)| self.project.is_user(*module));
            let declared = goals.flat_map(|(_, goal)| {
                let all = if matches!(goal.parts(), Some(("op", _))) {
                    Operator::declared_by(goal)
                } else {
                    Vec::new()
                };
                all.into_iter().map(|it| (it, goal.span))
            });
            let changed = declared.filter(|(it, _)| {
                OperatorKind::parse(it.kind)
                    .is_some_and(|kind| standard.is_changed_by(it.priority, kind, it.name))
            });
            changed.map(|(it, span)| (it.name, span)).collect()
        })
    }

    /// Whether a rule is to report also what working code mostly has on purpose.
    pub fn wants_all(&self, code: Code) -> bool {
        self.options.strict || self.options.asks_for(code)
    }

    pub fn finding(&self, code: Code, span: Span, message: impl Into<String>) -> Finding {
        Finding::new(self.project, code, span, message.into())
    }

    /// The user's files.
    pub fn sources(&self) -> impl Iterator<Item = &'a Source> + use<'a> {
        self.project.sources.iter().filter(|source| source.is_users)
    }

    /// The predicates with clauses that the user has written.
    pub fn predicates(&self) -> impl Iterator<Item = PredicateId> + use<'a> {
        let project = self.project;
        project.predicate_ids().filter(move |id| {
            let predicate = &project.predicates[*id];
            !predicate.is_generated && !predicate.clauses.is_empty() && project.is_users(*id)
        })
    }

    /// Their clauses that have a body, outside test units, where odd goals are often the point.
    pub fn rules(&self) -> impl Iterator<Item = (PredicateId, &'a Clause)> {
        let project = self.project;
        let all = self.predicates().filter(|id| !self.is_test_unit(project.predicates[*id].module));
        let all = all.flat_map(|id| project.predicates[id].clauses.iter().map(move |it| (id, it)));
        all.filter(|(_, it)| it.guard.is_some() || !matches!(it.body.parts(), Some(("true", []))))
    }

    pub fn is_test_unit(&self, module: ModuleId) -> bool {
        self.project.outside_tests(module) != module
    }

    /// The goals of built-ins and libraries in the user's files.
    pub fn system_calls(&self) -> impl Iterator<Item = (Caller, &SystemCall)> {
        let all = self.references.all();
        let calls = all.flat_map(|(caller, it)| it.system.iter().map(move |call| (caller, call)));
        calls.filter(|(_, call)| self.is_users(call.term.span))
    }

    /// The goals in the user's files that call the program's own predicates.
    pub fn uses(&self) -> impl Iterator<Item = (Caller, &Use)> {
        let all = self.references.all();
        let calls = all.flat_map(|(caller, it)| it.calls.iter().map(move |call| (caller, call)));
        calls.filter(|(_, call)| self.is_users(call.term.span))
    }

    fn is_users(&self, span: Span) -> bool {
        self.project.has_text(span) && self.project.source(span.source).is_users
    }

    /// The goals of the user's directives that are certainly loaded, each with its module.
    pub fn directives(&self) -> impl Iterator<Item = (ModuleId, &'a Term)> + use<'a> {
        let terms = self.sources().flat_map(|source| &source.terms).filter(|it| !it.is_conditional);
        let goals = terms.filter_map(|it| Some((it.module, directive_goal(&it.term)?)));
        goals.flat_map(|(module, goal)| conjuncts(goal).into_iter().map(move |it| (module, it)))
    }

    /// What the directives of some names say of the predicates of their own module.
    pub fn declarations(&self, kinds: &[&str]) -> Vec<Declaration<'a>> {
        let mut found = Vec::new();
        for (module, goal) in self.directives() {
            let Some((kind, [subjects])) = goal.parts().filter(|it| kinds.contains(&it.0)) else {
                continue;
            };
            let own = declared(subjects).into_iter().filter(|(qualifier, _)| qualifier.is_none());
            found.extend(own.filter_map(|(_, subject)| {
                Some(Declaration { kind, module, key: indicated(subject)?, subject })
            }));
        }
        found
    }

    /// What a goal calls, if it is no variable.
    pub fn target(&self, module: ModuleId, goal: &Term) -> Target {
        let (qualifier, plain) = unqualified(goal);
        match (Key::of_head(plain), qualifier) {
            (None, _) => Target::Undefined,
            (Some(key), None) => self.project.resolve(module, key.name, key.arity),
            (Some(key), Some(name)) => self.project.resolve_in(module, name, key.name, key.arity),
        }
    }

    /// Whether something other than the loaded clauses and directives may call a predicate.
    pub fn may_be_used_unseen(&self, id: PredicateId) -> bool {
        let (project, predicate) = (self.project, &self.project.predicates[id]);
        // The program may have a piece of its name, as in `atom_concat(handle_, Kind, Name)`.
        let mut pieces = pieces(predicate.name.as_str());
        predicate.clauses.is_empty()
            || predicate.is_open
            || !project.is_users(id)
            || project.modules[predicate.module].is_incomplete()
            || pieces.any(|piece| self.references.is_data(id, Atom::new(piece)))
            || self.outline.is_named_outside_terms(predicate.span.source, predicate.name)
            || self.is_named_in_text(id)
            || self.outline.is_shown_in_query(predicate.name)
            || project.is_named_by_host(predicate.name)
    }

    /// `"word = <lexer:is_letter>"` names `is_letter` to whatever reads that string.
    fn is_named_in_text(&self, id: PredicateId) -> bool {
        let (project, predicate) = (self.project, &self.project.predicates[id]);
        let source = project.source(predicate.span.source);
        let name = format!("{}:{}", project.modules[predicate.module].name, predicate.name);
        source.text.match_indices(&name).any(|(at, _)| {
            let (start, end) = (at as u32, (at + name.len()) as u32);
            let span = Span { source: predicate.span.source, start, end };
            let is_text = |it: &Term| {
                it.span.contains(span) && project.text(it.span).starts_with(['"', '`', '{'])
            };
            term_at(project, span).is_some_and(|written| written.term.subterms().any(is_text))
        })
    }

    /// Whether a file may be terms that another reads, rather than clauses.
    pub fn may_only_be_read(&self, id: SourceId) -> bool {
        is_only_terms(self.project.source(id))
            && self.sources().nth(1).is_some()
            && !self.project.imports.iter().any(|it| it.loaded == Loaded::PlainFile(id))
    }

    /// Whether a place is in a clause that an expansion takes, or only a meta-interpreter reads.
    pub fn may_be_data(&self, span: Span) -> bool {
        term_at(self.project, span).is_some_and(|written| {
            written.may_be_expanded()
                || written.predicate.is_some_and(|id| self.interpreted.contains(&id))
                || (self.project.is_user(written.module)
                    || self.project.source(span.source).is_tests())
                    && self.is_expanded_from_outside(written)
        })
    }

    /// Whether a place is in a term that may not be Prolog at all, once a library has expanded it.
    pub fn is_for_missing_library(&self, span: Span) -> bool {
        term_at(self.project, span).is_some_and(|it| it.expander == Some(Expander::MissingLibrary))
    }

    /// A script or a test that loads a language's expansion is a program in that language.
    fn is_expanded_from_outside(&self, written: &WrittenTerm) -> bool {
        let gap = self.project.modules[written.module].gap;
        gap.is_some_and(|it| {
            it.cause == GapCause::Expansion && it.span.source != written.term.span.source
        })
    }
}

/// The starts and the ends of a name, each with its `_`.
pub fn pieces(name: &str) -> impl Iterator<Item = &str> {
    let all = name.match_indices('_').flat_map(|(at, _)| [&name[..=at], &name[at..]]);
    all.filter(|piece| piece.len() > 1)
}

/// Whether a file has no rule and no directive, and so may be terms that a program reads.
pub fn is_only_terms(source: &Source) -> bool {
    !source.terms.iter().any(|it| matches!(it.term.parts(), Some((":-" | "?-" | "-->" | "=>", _))))
}

/// Whether the project needs packs, whose libraries and predicates may have any names: a `pack.pl`
/// names one, or more libraries are missing than slips would explain.
pub fn requires_packs(project: &Project) -> bool {
    let missing = project.imports.iter().filter(|it| it.is_missing_library() && !it.is_conditional);
    FxHashSet::from_iter(missing.map(|it| project.text(it.file.span))).len() > MOST_MISSING
        || has_requirement(project)
}

fn has_requirement(project: &Project) -> bool {
    let manifests = project.sources.iter().filter(|it| it.path.ends_with("pack.pl"));
    manifests.flat_map(|it| &it.terms).any(|it| match it.term.parts() {
        Some(("requires", [needed])) => {
            !needed.subterms().any(|it| matches!(it.parts(), Some(("prolog", []))))
        }
        _ => false,
    })
}

/// Whether a file is too short to have leftovers, so that what it does not use is more likely a slip.
pub fn is_short(source: &Source) -> bool {
    source.text.lines().nth(40).is_none()
}

/// The clause or directive that a place is in.
pub fn term_at(project: &Project, span: Span) -> Option<&WrittenTerm> {
    let terms = &project.sources.get(span.source.index())?.terms;
    let before = terms.partition_point(|it| it.term.span.start <= span.start);
    terms[..before].last().filter(|it| span.start <= it.term.span.end)
}

/// The term that is written at a place.
pub fn subterm_at(project: &Project, span: Span) -> Option<&Term> {
    term_at(project, span)?.term.subterms().find(|term| term.span == span)
}
