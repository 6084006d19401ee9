//! A set of texts that can be loaded, changed, and loaded again.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::consult::{Loader, QUERIES, Transcripts, script};
use super::draft::Draft;
use super::link::Linker;
use super::scan::{Files, KeptScans, Search};
use super::settle::settle;
use super::texts::{Exclusions, HostSources, Texts, is_folder, library_folders, list_files};
use super::{DefaultEntries, Input, LoadError, LoadOptions, Project};
use crate::syntax::{ReadTerm, SourceId};

/// All that a [`Project`] is made from.
#[derive(Clone)]
pub struct Workspace {
    options: LoadOptions,
    inputs: Vec<InputFile>,
    /// The folders that the `--library` options put on the search path.
    libraries: Vec<PathBuf>,
    exclusions: Option<Exclusions>,
    texts: Texts,
    host: Arc<HostSources>,
    /// Those of the last load, if they are to be kept.
    scans: Option<KeptScans>,
}

/// One file, and what it takes to load it.
pub struct Focus<'a> {
    pub file: &'a Path,
    /// The file to start from, which may be the same.
    pub root: &'a Path,
    /// The other files that are loaded count as libraries.
    pub is_alone: bool,
}

/// A file of the user's program.
#[derive(Clone)]
pub(super) struct InputFile {
    pub path: PathBuf,
    /// Asked for by name, and not only found in a folder.
    pub is_named: bool,
}

/// What running the stages gives.
struct Loaded {
    project: Project,
    /// All the inputs, or the file in focus.
    inputs: Vec<SourceId>,
    transcripts: Option<Transcripts>,
}

impl Workspace {
    /// Lists the files that the inputs stand for, and reads none yet.
    pub fn new(inputs: &[Input], options: &LoadOptions) -> Result<Workspace, LoadError> {
        for folder in &options.libraries {
            is_folder(folder)?;
        }
        let exclusions = |root| Exclusions::new(root, &options.exclude);
        let mut workspace = Workspace {
            options: options.clone(),
            inputs: Vec::new(),
            libraries: options.libraries.iter().flat_map(|root| library_folders(root)).collect(),
            exclusions: options.root.as_deref().map(exclusions).transpose()?,
            texts: Texts::default(),
            host: Arc::default(),
            scans: options.incremental.then(KeptScans::default),
        };
        let mut host = Vec::new();
        for input in inputs {
            match input {
                Input::Text { name, .. } if workspace.texts.is_given(name) => {}
                Input::Text { name, text } => {
                    workspace.texts.give(name, text.clone());
                    workspace.inputs.push(InputFile { path: name.clone(), is_named: true });
                }
                Input::Path(named) => {
                    let input = |path| InputFile { is_named: path == *named, path };
                    let listing = list_files(named, options)?;
                    workspace.inputs.extend(listing.prolog.into_iter().map(input));
                    host.extend(listing.host);
                }
            }
        }
        workspace.host = Arc::new(HostSources::new(host));
        if !options.queries.is_empty() {
            workspace.texts.give(Path::new(QUERIES), script(&options.queries).into());
        }
        Ok(workspace)
    }

    /// Puts a text in the place of the file at `path`. If there is none, it is one more input.
    pub fn set_text(&mut self, path: &Path, text: Vec<u8>) {
        if !self.texts.has(path) {
            self.inputs.push(InputFile { path: path.to_owned(), is_named: false });
        }
        self.texts.give(path, text);
    }

    /// Shares its scans with other workspaces of the same dialect.
    pub fn keeping_scans_in(self, scans: KeptScans) -> Workspace {
        Workspace { scans: Some(scans), ..self }
    }

    /// Puts an editor's text, which has plain line ends, in the place of the file at `path`.
    pub fn show(&mut self, path: &Path, text: Arc<str>) {
        self.texts.give_decoded(path, text);
    }

    /// Makes a file an input, unless the options exclude it.
    pub fn include(&mut self, path: &Path) {
        if !self.excludes(path) {
            self.inputs.push(InputFile { path: path.to_owned(), is_named: false });
        }
    }

    pub fn lists(&self, path: &Path) -> bool {
        self.inputs.iter().any(|input| input.path == path)
    }

    pub fn excludes(&self, path: &Path) -> bool {
        self.exclusions.as_ref().is_some_and(|it| it.has(path, false))
            || self.libraries.iter().any(|folder| path.starts_with(folder))
    }

    /// The same for all paths that lead to one text.
    pub fn identity(&self, path: &Path) -> PathBuf {
        self.texts.identity(path)
    }

    /// Loads the inputs and everything that they load, and runs none of it.
    pub fn load(&self) -> Result<Project, LoadError> {
        Ok(self.run_stages(None, None)?.project)
    }

    /// Loads only what one file needs. The other inputs give their operators and search paths.
    pub fn load_around(&self, focus: &Focus) -> Result<(Project, SourceId), LoadError> {
        let Loaded { project, inputs, .. } = self.run_stages(Some(focus), None)?;
        Ok((project, inputs[0]))
    }

    /// Like [`Workspace::load`], and also gives every term of the inputs as it was read, in order.
    pub fn read_terms(&self) -> Result<(Project, Vec<ReadTerm>), LoadError> {
        let Loaded { project, inputs, transcripts, .. } =
            self.run_stages(None, Some(Transcripts::default()))?;
        let mut transcripts = transcripts.unwrap_or_default();
        let sentences = inputs.iter().filter_map(|source| transcripts.remove(source)).flatten();
        let terms =
            sentences.map(|it| ReadTerm { term: it.term, variables: it.variables.to_vec() });
        Ok((project, terms.collect()))
    }

    fn run_stages(
        &self,
        focus: Option<&Focus>,
        transcripts: Option<Transcripts>,
    ) -> Result<Loaded, LoadError> {
        let LoadOptions { dialect, ref entries, trust_modes, .. } = self.options;
        let default_entries = DefaultEntries { trusts_modes: trust_modes, ..entries.clone() };
        let search = Search::new(&self.texts, &self.libraries, dialect);
        let earlier = self.scans.as_ref().map(KeptScans::get).unwrap_or_default();
        let files = Files::new(&self.texts, search, &earlier);
        let host = Arc::clone(&self.host);
        let empty = Project { dialect, default_entries, host, ..Project::default() };
        let mut loader = Loader::new(files, Draft::new(empty), self.exclusions.as_ref());
        loader.transcripts = transcripts;
        loader.take_host_operators(&self.options.operators)?;
        let mut inputs = loader.scan_inputs(&self.inputs)?;
        let rounds = match focus {
            None => loader.roots(&inputs),
            Some(focus) => {
                let [root, file] = loader.narrow_to(focus, inputs.len());
                inputs = vec![file];
                [vec![root], vec![file]]
            }
        };
        let mut linker = Linker::new(loader);
        for roots in rounds {
            roots.into_iter().for_each(|source| linker.loader.load_root(source));
            linker.link();
        }
        if !self.options.queries.is_empty() {
            linker.loader.load_queries(&inputs);
            linker.link();
        }
        let Loader { files: Files { scans, .. }, draft, transcripts, failure, .. } = linker.loader;
        if let Some(failure) = failure {
            return Err(failure);
        }
        let project = settle(draft, linker.links, &scans);
        if let Some(kept) = &self.scans {
            kept.set(scans);
        }
        Ok(Loaded { project, inputs, transcripts })
    }
}

impl fmt::Debug for Workspace {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let inputs: Vec<_> = self.inputs.iter().map(|input| &input.path).collect();
        formatter.debug_struct("Workspace").field("inputs", &inputs).finish_non_exhaustive()
    }
}
