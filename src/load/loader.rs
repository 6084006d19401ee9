//! Loading files one term after another, as a Prolog system would.

use std::path::PathBuf;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::ambiguity::Doubt;
use super::autoload::Autoloader;
use super::condition::{Branches, Truth};
use super::declare::Property;
use super::dicts::expand_dict_access;
use super::imports::Imports;
use super::inputs::Exclusions;
use super::link::Linker;
use super::modules::Interface;
use super::notation::Operator;
use super::reread::Comparison;
use super::scan::{Scan, Sentence};
use super::search::Search;
use super::terms::{Key, directive_goal};
use super::{
    Assumption, Diagnostic, LoadError, LoadOptions, ModuleId, PredicateId, Problem, Project,
};
use crate::syntax::{Atom, SourceId, Span};

/// A project that is being loaded, and all that is needed only meanwhile.
pub struct Loader<'a> {
    pub options: &'a LoadOptions,
    pub project: Project,
    pub search: Search,
    /// What the options exclude, if they say where their patterns start.
    pub exclusions: Option<Exclusions>,
    /// One for each source.
    pub scans: Vec<Arc<Scan>>,
    pub sources_by_path: FxHashMap<PathBuf, SourceId>,
    /// The files that were guessed at, each of which is reported once.
    pub guesses: FxHashSet<PathBuf>,
    /// The module that each module file has declared.
    pub file_modules: FxHashMap<SourceId, ModuleId>,
    /// The sources that have been loaded or included anywhere.
    pub visited: FxHashSet<SourceId>,
    /// Each plain file, with every module that it has been loaded into.
    consulted: FxHashSet<(SourceId, ModuleId)>,
    /// The files that are being loaded, each with the module that asked for it.
    pub stack: Vec<(SourceId, ModuleId)>,
    /// One for each module.
    pub interfaces: Vec<Interface>,
    pub imports: Imports,
    pub definitions: FxHashMap<(ModuleId, Key), PredicateId>,
    /// For each predicate, whether it has a clause outside every undecided `:- if`.
    pub is_certain: Vec<bool>,
    /// The properties that wait for their predicates to be defined.
    pub properties: Vec<(ModuleId, Key, Property)>,
    /// The built-ins that `redefine_system_predicate/1` has released.
    pub released: FxHashSet<(ModuleId, Key)>,
    /// Whether the user's own files load foreign code.
    pub has_foreign_code: bool,
    pub doubts: Vec<Doubt>,
    /// The names that terms which could not be read start with, and whether a Prolog system might
    /// read such a term all the same.
    pub lost_names: FxHashMap<(ModuleId, Atom), bool>,
    /// The terms in undecided branches of `:- if`.
    pub undecided: Vec<Span>,
    /// The operators that may be in force in any file, each with the one file that shows for itself
    /// where the operator begins.
    pub stray_operators: Vec<(Option<SourceId>, Operator)>,
    pub linker: Linker,
    pub autoloader: Autoloader,
    /// The terms of each source as first loaded, if they were asked for.
    pub transcripts: Option<FxHashMap<SourceId, Vec<Sentence>>>,
    /// The first fault that makes the whole result void.
    pub failure: Option<LoadError>,
}

/// The state of loading one file, which the files that it includes share.
pub struct Place {
    pub file: SourceId,
    /// The module that clauses go to.
    pub module: ModuleId,
    /// The modules around the test units that are open.
    pub enclosing: Vec<ModuleId>,
    pub branches: Branches,
    /// Whether the file itself may not be loaded at all.
    pub is_optional: bool,
}

impl Place {
    pub fn new(file: SourceId, module: ModuleId, is_optional: bool) -> Place {
        Place { file, module, enclosing: Vec::new(), branches: Branches::default(), is_optional }
    }

    pub fn is_conditional(&self) -> bool {
        self.is_optional || self.branches.truth() != Truth::Yes
    }

    pub fn in_test_unit(&self) -> bool {
        !self.enclosing.is_empty()
    }
}

impl<'a> Loader<'a> {
    pub fn new(options: &'a LoadOptions) -> Loader<'a> {
        Loader {
            options,
            exclusions: None,
            project: Project {
                dialect: options.dialect,
                default_entries: options.entries.clone(),
                ..Project::default()
            },
            search: Search::new(options),
            scans: Vec::new(),
            sources_by_path: FxHashMap::default(),
            guesses: FxHashSet::default(),
            file_modules: FxHashMap::default(),
            visited: FxHashSet::default(),
            consulted: FxHashSet::default(),
            stack: Vec::new(),
            interfaces: Vec::new(),
            imports: Imports::default(),
            definitions: FxHashMap::default(),
            is_certain: Vec::new(),
            properties: Vec::new(),
            released: FxHashSet::default(),
            has_foreign_code: false,
            doubts: Vec::new(),
            lost_names: FxHashMap::default(),
            undecided: Vec::new(),
            stray_operators: Vec::new(),
            autoloader: Autoloader::default(),
            linker: Linker::default(),
            transcripts: None,
            failure: None,
        }
    }

    /// Loads a file on behalf of `into`, unless that has been done. Gives its module, if it is a
    /// module file.
    pub fn load_file(
        &mut self,
        file: SourceId,
        into: ModuleId,
        is_optional: bool,
    ) -> Option<ModuleId> {
        if !self.file_modules.contains_key(&file) && self.consulted.insert((file, into)) {
            let mut place = Place::new(file, into, is_optional);
            self.load_text(file, &mut place);
            if place.branches.is_open() {
                let end = self.project.source(file).text.trim_end().len() as u32;
                let span = Span { source: file, start: end, end };
                self.report(Problem::Warning, span, "`:- if` without `:- endif`");
            }
        }
        let module = *self.file_modules.get(&file)?;
        self.project.scope_mut(into).loads.insert(module);
        Some(module)
    }

    /// Goes through the terms of a file that is loaded or included.
    pub fn load_text(&mut self, source: SourceId, place: &mut Place) {
        let scan = Arc::clone(&self.scans[source.index()]);
        let is_first_visit = self.visited.insert(source);
        if is_first_visit {
            self.admit(source, &scan, place.module);
        }
        self.stack.push((source, place.module));
        let mut comparison = Comparison::default();
        for entry in &scan.entries {
            let Some(sentence) = self.sentence_of(entry, source, place, &mut comparison) else {
                continue;
            };
            if let Some(transcripts) = self.transcripts.as_mut().filter(|_| is_first_visit) {
                transcripts.entry(source).or_default().push(Sentence::clone(&sentence));
            }
            if place.branches.truth() == Truth::Maybe {
                self.undecided.push(sentence.term.span);
            }
            match directive_goal(&sentence.term) {
                Some(goal) => self.follow_directive(goal, &sentence.variables, place),
                None if place.branches.truth() == Truth::No => {}
                None => self.add_sentence(&sentence, place),
            }
        }
        self.stack.pop();
    }

    fn admit(&mut self, source: SourceId, scan: &Scan, module: ModuleId) {
        let file = &mut self.project.sources[source.index()];
        (file.module, file.is_loaded) = (module, true);
        let is_excluded = || self.exclusions.as_ref().is_some_and(|it| it.has(&file.path, false));
        file.is_users = file.is_users || !self.search.is_in_library(&file.path) && !is_excluded();
        if let Some(fault) = &scan.fault {
            let message = format!("skipped: {}", fault.to_error(file.path.clone()));
            self.report(Problem::Warning, Span { source, start: 0, end: 0 }, message);
        }
    }

    pub fn finish(mut self) -> Project {
        self.follow_expansions();
        self.settle_names();
        self.mark_exports();
        self.mark_hooks();
        let mut project = self.project;
        expand_dict_access(&mut project, |source| self.scans[source.index()].may_access_dicts);
        // A file that several modules include is gone through once for each.
        project.diagnostics.sort_by(|a, b| (a.span, &a.message).cmp(&(b.span, &b.message)));
        project.diagnostics.dedup();
        project.assumptions.sort();
        project.assumptions.dedup();
        project
    }

    pub fn report(&mut self, problem: Problem, span: Span, message: impl Into<String>) {
        self.project.diagnostics.push(Diagnostic { problem, span, message: message.into() });
    }

    pub fn assume(&mut self, kind: &'static str, span: Span, message: impl Into<String>) {
        self.project.assumptions.push(Assumption { span, kind, message: message.into() });
    }
}
