//! Loading the inputs: which of them stand alone, and in what order.

use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use super::inputs::{Exclusions, is_folder};
use super::loader::Loader;
use super::notation::Notation;
use super::scan::Unscanned;
use super::{Input, LoadError, ModuleId, prolog_files};
use crate::syntax::{ReadTerm, SourceId};

impl Loader<'_> {
    /// Loads the inputs, and gives their sources.
    pub(super) fn load_inputs(&mut self, inputs: &[Input]) -> Result<Vec<SourceId>, LoadError> {
        for folder in &self.options.libraries {
            is_folder(folder)?;
        }
        let exclusions = |root| Exclusions::new(root, &self.options.exclude);
        self.exclusions = self.options.root.as_deref().map(exclusions).transpose()?;
        let sources = self.scan_inputs(inputs)?;
        let requested = self.requested_sources();
        let (mut first, last): (Vec<_>, Vec<_>) = (sources.iter().copied())
            .partition(|source| self.is_module_file(*source) || !requested.contains(source));
        // Scripts go first, because the modules that they load inherit their operators.
        first.sort_by_key(|source| {
            (self.is_test_file(*source), requested.contains(source), self.is_module_file(*source))
        });
        let mut common_user = None;
        for roots in [first, last] {
            for source in roots {
                self.load_root(source, &mut common_user);
            }
            self.link();
        }
        self.failure.take().map_or(Ok(sources), Err)
    }

    /// Loads the inputs, and gives their terms.
    pub(super) fn transcribe_inputs(
        &mut self,
        inputs: &[Input],
    ) -> Result<Vec<ReadTerm>, LoadError> {
        self.transcripts = Some(Default::default());
        let sources = self.load_inputs(inputs)?;
        let mut transcripts = self.transcripts.take().unwrap_or_default();
        let sentences = sources.iter().filter_map(|source| transcripts.remove(source)).flatten();
        Ok(sentences
            .map(|it| ReadTerm { term: it.term, variables: it.variables.to_vec() })
            .collect())
    }

    fn scan_inputs(&mut self, inputs: &[Input]) -> Result<Vec<SourceId>, LoadError> {
        let (mut wave, mut sources, mut named) = (Vec::new(), IndexSet::new(), Vec::new());
        for input in inputs {
            match input {
                Input::Text { name, text } => {
                    let source = SourceId::new(wave.len());
                    wave.push(Unscanned { source, path: name.clone(), bytes: Some(text) });
                    sources.insert(source);
                    named.push(source);
                }
                Input::Path(path) => {
                    for file in prolog_files(path, self.options)? {
                        let is_named = file == *path;
                        let source = self.number_file(file, &mut wave);
                        sources.insert(source);
                        named.extend(is_named.then_some(source));
                    }
                }
            }
        }
        wave.iter().for_each(|file| self.search.add_input(&file.path));
        self.scan_all(wave);
        for source in named {
            if let Some(fault) = &self.scans[source.index()].fault {
                return Err(fault.to_error(self.project.source(source).path.clone()));
            }
        }
        sources.iter().for_each(|source| self.note_input(*source));
        Ok(sources.into_iter().collect())
    }

    fn note_input(&mut self, source: SourceId) {
        self.project.sources[source.index()].is_users = true;
        let scan = &self.scans[source.index()];
        let for_user = scan.operators.iter().filter(|it| it.is_global || !scan.declares_module);
        self.stray_operators.extend(for_user.map(|operator| (Some(source), *operator)));
        self.stray_operators
            .extend(scan.run_time_operators.iter().map(|operator| (None, *operator)));
    }

    /// The sources that some other source names.
    fn requested_sources(&mut self) -> FxHashSet<SourceId> {
        let mut requested = FxHashSet::default();
        for source in (0..self.scans.len()).map(SourceId::new) {
            let files = self.requested_files(source, |_| true);
            requested.extend(
                files.iter().filter_map(|file| self.known_source(file)).filter(|it| *it != source),
            );
        }
        requested
    }

    /// Loads an input that nothing has loaded. All such module files share one `user`.
    fn load_root(&mut self, source: SourceId, common_user: &mut Option<ModuleId>) {
        if self.visited.contains(&source) {
            return;
        }
        let into = if self.is_module_file(source) {
            let user = *common_user.get_or_insert_with(|| self.new_user());
            self.interface_mut(user).notation = Notation::new(self.project.dialect);
            user
        } else {
            self.module_under_test(source).unwrap_or_else(|| self.new_user())
        };
        self.load_file(source, into, false);
    }

    /// `load_test_files/1` loads `name.plt` into the module of `name.pl`.
    fn module_under_test(&self, source: SourceId) -> Option<ModuleId> {
        let path = self.is_test_file(source).then(|| &self.project.source(source).path)?;
        let tested = self.known_source(&path.with_extension("pl"))?;
        self.visited.contains(&tested).then(|| self.project.source(tested).module)
    }

    fn is_module_file(&self, source: SourceId) -> bool {
        self.scans[source.index()].declares_module
    }

    fn is_test_file(&self, source: SourceId) -> bool {
        self.project.source(source).path.extension().is_some_and(|extension| extension == "plt")
    }
}
