//! Finding every place that names a predicate.

use rayon::prelude::*;

use super::{name_in, words_in};
use crate::check::CalledArguments;
use crate::load::{
    Clause, Key, Loaded, ModeSource, ModuleId, PredicateId, Project, Source, Target, WrittenCall,
    conjuncts, declared, directive_goal, indicated, unqualified,
};
use crate::syntax::{Atom, Span, Term};
use crate::system::MetaArgument;
use crate::threads::InBatches;

/// The directives and built-ins whose first argument has heads or clauses.
const TAKE_HEADS: [&str; 14] = [
    "assert",
    "asserta",
    "assertz",
    "clause",
    "det",
    "dynamic",
    "meta_predicate",
    "mode",
    "predicate_property",
    "rdf_meta",
    "retract",
    "retractall",
    "rule",
    "table",
];

/// One place that names a predicate.
#[derive(Clone, Copy, Debug)]
pub struct Use {
    pub name: Span,
    /// The head, goal or closure; of an indicator, the name.
    pub term: Span,
    pub role: Role,
    /// As it is written, which for an alias is not the predicate's own.
    pub key: Key,
    pub target: Target,
    /// The predicate in whose clause it stands.
    pub within: Option<PredicateId>,
}

/// What a place has to do with a predicate. Of two for one place, the first counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    Head,
    /// As a goal, a closure or a non-terminal.
    Call,
    /// An export, an import, a declaration, or a clause that is asserted or looked up.
    Mention,
    Comment,
}

impl Use {
    pub fn predicate(&self) -> Option<PredicateId> {
        match self.target {
            Target::Defined(id) => Some(id),
            _ => None,
        }
    }
}

/// Those in the user's files, by place.
pub fn all(project: &Project) -> Vec<Use> {
    let called = &CalledArguments::in_text(project);
    let finder = |within| Finder { project, called, within, found: Vec::new() };
    let ids = (0..project.predicates.len()).into_par_iter().in_batches(128).map(PredicateId::new);
    let in_clauses = ids.filter(|id| !project.predicates[*id].is_generated).flat_map_iter(|id| {
        let mut finder = finder(Some(id));
        let clauses = project.predicates[id].clauses.iter();
        let clauses = clauses.filter(|it| project.source(it.span.source).is_users);
        clauses.for_each(|clause| finder.clause(id, clause));
        finder.found
    });
    let mut finder = Finder { found: in_clauses.collect(), ..finder(None) };
    project.directives.iter().for_each(|it| finder.body(it.module, &it.term));
    finder.imports();
    project.sources.iter().filter(|it| it.is_users).for_each(|source| finder.source(source));
    finder.headers();
    let mut found = finder.found;
    found.retain(|it| project.source(it.name.source).is_users);
    found.par_sort_by_key(|it| (it.name, it.target == Target::Undefined, it.role));
    found.dedup_by_key(|it| it.name);
    found.shrink_to_fit();
    found
}

struct Finder<'a> {
    project: &'a Project,
    called: &'a CalledArguments,
    within: Option<PredicateId>,
    found: Vec<Use>,
}

impl Finder<'_> {
    fn clause(&mut self, id: PredicateId, clause: &Clause) {
        self.add(&clause.head, Role::Head, self.project.predicates[id].key(), Target::Defined(id));
        for body in clause.guard.iter().chain([&clause.body]) {
            self.body(clause.module, body);
            self.indicators(clause.module, body);
        }
    }

    fn body(&mut self, module: ModuleId, body: &Term) {
        self.project.visit_calls(module, body, &mut |call| self.call(&call));
    }

    fn call(&mut self, call: &WrittenCall) {
        self.add(call.term, Role::Call, call.key, call.target);
        match (call.target, call.arguments()) {
            (Target::System { name, .. }, [first, ..]) if TAKE_HEADS.contains(&name.as_str()) => {
                self.heads(call.module, first)
            }
            (Target::Defined(id), arguments) => {
                let arguments = arguments.iter().enumerate();
                arguments.for_each(|(at, it)| self.undeclared_closure(call.module, id, at, it));
            }
            _ => {}
        }
    }

    /// `twice(inc, 1, X)`, where `twice/3` calls its first argument and has no `meta_predicate`.
    fn undeclared_closure(&mut self, from: ModuleId, id: PredicateId, at: usize, closure: &Term) {
        let callee = &self.project.predicates[id];
        let Some(extra) = self.called.get(id, at).and_then(|it| it.extra) else { return };
        let module = match callee.meta.as_ref().and_then(|meta| meta.get(at)) {
            Some(MetaArgument::Qualified) => from,
            None | Some(MetaArgument::Data) => callee.module,
            Some(_) => return,
        };
        self.project.visit_closure(module, closure, extra, &mut |call| {
            if call.target != Target::Undefined {
                self.call(&call);
            }
        });
    }

    /// Heads and clauses, alone or in a sequence.
    fn heads(&mut self, module: ModuleId, subjects: &Term) {
        for (outer, subject) in declared(subjects) {
            let head = match subject.parts() {
                Some((":-", [head, body])) => {
                    self.body(module, body);
                    head
                }
                Some(("is", [head, _])) => head,
                _ => subject,
            };
            let (inner, head) = unqualified(head);
            if let Some(key) = indicated(head).filter(|_| Key::of_indicator(head).is_none()) {
                self.mention(head, key, self.resolve(module, inner.or(outer), key));
            }
        }
    }

    /// Each `name/2` within a term that names a predicate.
    fn indicators(&mut self, module: ModuleId, term: &Term) {
        for indicator in term.subterms() {
            if let (Some(key), Some((_, [name, _]))) =
                (Key::of_indicator(indicator), indicator.parts())
            {
                let (qualifier, name) = unqualified(name);
                self.mention(name, key, self.resolve(module, qualifier, key));
            }
        }
    }

    /// An import list speaks of the other module's names, whatever they mean here.
    fn imports(&mut self) {
        for import in &self.project.imports {
            if let (Loaded::Module(module), Some(list)) = (import.loaded, &import.list) {
                self.indicators(module, list);
            }
        }
    }

    fn source(&mut self, source: &Source) {
        for written in &source.terms {
            for goal in directive_goal(&written.term).map(conjuncts).unwrap_or_default() {
                match goal.parts() {
                    Some(("module", [_, exports, ..])) => {
                        let module = source.terms.last().map_or(written.module, |it| it.module);
                        self.indicators(self.project.outside_tests(module), exports)
                    }
                    Some((name, [first, ..])) if TAKE_HEADS.contains(&name) => {
                        self.heads(written.module, first)
                    }
                    _ => {}
                }
                self.indicators(written.module, goal);
            }
        }
        source.comments.iter().for_each(|comment| self.comment(source, *comment));
    }

    /// `% See append/3.`
    fn comment(&mut self, source: &Source, comment: Span) {
        for (word, name) in words_in(self.project, comment) {
            let Some(rest) = source.text[name.end as usize..].strip_prefix('/') else { continue };
            let (lists, rest) = rest.strip_prefix('/').map_or((0, rest), |rest| (2, rest));
            let digits = rest.split(|it: char| !it.is_alphanumeric()).next().unwrap_or_default();
            let Ok(arity) = digits.parse::<u8>() else { continue };
            let key = Key::new(word, usize::from(arity) + lists);
            let target = self.resolve(source.module, None, key);
            if target != Target::Undefined {
                self.add_comment(name, key, target);
            }
        }
    }

    /// `%! append(?List1, ?List2, ?List3)`
    fn headers(&mut self) {
        let project = self.project;
        for mode in project.declared_modes().iter().filter(|it| it.source == ModeSource::PlDoc) {
            let key = project.predicates[mode.predicate].key();
            let mut words = words_in(project, mode.span);
            if let Some((_, name)) = words.find(|(word, _)| *word == key.name.as_str()) {
                self.add_comment(name, key, Target::Defined(mode.predicate));
            }
        }
    }

    fn resolve(&self, module: ModuleId, qualifier: Option<Atom>, key: Key) -> Target {
        match qualifier {
            None => self.project.resolve(module, key.name, key.arity),
            Some(name) => self.project.resolve_in(module, name, key.name, key.arity),
        }
    }

    fn mention(&mut self, term: &Term, key: Key, target: Target) {
        if target != Target::Undefined {
            self.add(term, Role::Mention, key, target);
        }
    }

    fn add(&mut self, term: &Term, role: Role, key: Key, target: Target) {
        if let Some(name) = name_in(self.project, term) {
            self.found.push(Use { name, term: term.span, role, key, target, within: self.within });
        }
    }

    fn add_comment(&mut self, name: Span, key: Key, target: Target) {
        self.found.push(Use { name, term: name, role: Role::Comment, key, target, within: None });
    }
}
