//! One state of a folder's texts, and what has been worked out from it.
//!
//! Each result is made once, by the first thread that asks. No thread of a pool may ask: it could
//! take on a job that waits for the very result that it is making.

use std::collections::BTreeMap;
use std::ops::Deref;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use rustc_hash::FxHashMap;

use super::{Fault, Kept, Open, Part};
use crate::check::{self, CheckOptions, Finding};
use crate::config::Config;
use crate::editor::Index;
use crate::load::{Input, LoadError, Workspace};
use crate::syntax::SourceId;
use crate::threads;

/// To keep the solved units of a project with more text than this would take too much memory.
const BYTES_WITH_MEMORY: usize = 2 << 20;

type Once<T> = OnceLock<Result<T, Fault>>;

/// A folder's settings and files, as they were when they were first asked for.
pub(super) struct Disk {
    pub root: PathBuf,
    setup: Once<Setup>,
}

#[derive(Clone)]
pub(super) struct Setup {
    pub workspace: Workspace,
    pub options: CheckOptions,
}

/// A folder at one moment.
pub struct Snapshot {
    disk: Arc<Disk>,
    open: BTreeMap<PathBuf, Open>,
    kept: Arc<Kept>,
    is_outdated: AtomicBool,
    setup: Once<Setup>,
    whole: Once<Arc<Whole>>,
    findings: Once<Vec<Finding>>,
    parts: Mutex<FxHashMap<PathBuf, Arc<Once<Arc<Part>>>>>,
}

/// All that `check` would load.
pub struct Whole {
    index: Index,
    sources: FxHashMap<PathBuf, SourceId>,
}

/// Whether somebody waits for a result.
#[derive(Clone, Copy)]
pub enum Urgency {
    Now,
    Background,
}

impl Disk {
    pub fn new(root: PathBuf) -> Disk {
        Disk { root, setup: OnceLock::new() }
    }

    fn read(&self, kept: &Kept) -> Result<Setup, Fault> {
        let config = Config::nearest(&self.root)?;
        let mut options = config.load_options(&[]);
        options.libraries.iter_mut().for_each(|it| *it = it.canonicalize().unwrap_or(it.clone()));
        // The root may be a text that is not saved, or a folder that has no Prolog in it yet.
        let inputs = Vec::from_iter(self.root.exists().then(|| Input::Path(self.root.clone())));
        let workspace = match Workspace::new(&inputs, &options) {
            Err(LoadError::NoFiles { .. }) => Workspace::new(&[], &options),
            listed => listed,
        };
        let workspace = workspace?.keeping_scans_in(kept.scans(options.dialect));
        Ok(Setup { workspace, options: config.check_options() })
    }
}

impl Snapshot {
    pub(super) fn new(
        disk: &Arc<Disk>,
        open: &BTreeMap<PathBuf, Open>,
        kept: &Arc<Kept>,
    ) -> Arc<Snapshot> {
        let (disk, open, kept) = (Arc::clone(disk), open.clone(), Arc::clone(kept));
        let (is_outdated, setup, whole, findings, parts) = Default::default();
        Arc::new(Snapshot { disk, open, kept, is_outdated, setup, whole, findings, parts })
    }

    pub(super) fn outdate(&self) {
        self.is_outdated.store(true, Ordering::Relaxed);
    }

    /// Whether its folder has gone on to another.
    pub fn is_outdated(&self) -> bool {
        self.is_outdated.load(Ordering::Relaxed)
    }

    /// Whether a file is known to be an input even when no editor has it open.
    pub(super) fn lists(&self, path: &Path) -> bool {
        self.disk.setup.get().is_some_and(|it| it.as_ref().is_ok_and(|it| it.workspace.lists(path)))
    }

    /// Whether the settings keep a file from being checked.
    pub fn excludes(&self, path: &Path) -> Result<bool, Fault> {
        Ok(self.setup()?.workspace.excludes(path))
    }

    pub fn whole(&self, urgency: Urgency) -> Result<&Arc<Whole>, Fault> {
        once(&self.whole, || {
            let workspace = &self.setup()?.workspace;
            let load = || workspace.load().map(Index::complete);
            let index = match urgency {
                Urgency::Now => threads::run(load),
                Urgency::Background => threads::run_in_background(load),
            }?;
            let sources = index.project.sources.iter().enumerate();
            let sources = sources.map(|(at, it)| (workspace.identity(&it.path), SourceId::new(at)));
            let whole = Arc::new(Whole { sources: sources.collect(), index });
            self.kept.set_latest(&whole);
            Ok(whole)
        })
    }

    pub(super) fn whole_if_loaded(&self) -> Option<&Whole> {
        self.whole.get()?.as_deref().ok()
    }

    /// The whole project, perhaps of an earlier text. Only the first call has to wait.
    pub fn recent_whole(&self) -> Result<Arc<Whole>, Fault> {
        self.kept.latest().map_or_else(|| self.whole(Urgency::Now).cloned(), Ok)
    }

    /// What `check` finds.
    pub fn findings(&self) -> Result<&[Finding], Fault> {
        let findings = once(&self.findings, || {
            let (whole, options) = (self.whole(Urgency::Background)?, &self.setup()?.options);
            let bytes: usize = whole.project.sources.iter().map(|it| it.text.len()).sum();
            let memory = (bytes <= BYTES_WITH_MEMORY).then(|| self.kept.memory_of_whole());
            let check = || check::check(&whole.project, options, &memory.unwrap_or_default());
            let checked = threads::run_in_background(check);
            if bytes > BYTES_WITH_MEMORY {
                threads::give_back_memory();
            }
            Ok(checked?.findings)
        });
        findings.map(Vec::as_slice)
    }

    /// The same with its project, if it is known already.
    pub fn findings_if_checked(&self) -> Option<(&Whole, &[Finding])> {
        Some((self.whole_if_loaded()?, self.findings.get()?.as_ref().ok()?))
    }

    /// Holds each file that was checked apart against the whole, for the sake of its next text.
    pub fn learn_from_check(&self) {
        let Some((whole, findings)) = self.findings_if_checked() else { return };
        let parts: Vec<_> = self.parts().values().filter_map(|it| it.get()?.clone().ok()).collect();
        for part in parts {
            if let Some(lesson) = part.lesson_from(whole, findings) {
                self.kept.learn(&part.path, lesson);
            }
        }
    }

    pub fn part(&self, path: &Path) -> Result<Arc<Part>, Fault> {
        let cell = Arc::clone(self.parts().entry(path.to_owned()).or_default());
        let load = || {
            let memory = self.open.contains_key(path).then(|| self.kept.memory_of(path));
            let (whole, lesson) = (self.recent_whole()?, self.kept.lesson(path));
            Part::load(self.setup()?, path, &whole, lesson, memory.unwrap_or_default())
        };
        once(&cell, || load().map(Arc::new)).cloned()
    }

    fn setup(&self) -> Result<&Setup, Fault> {
        once(&self.setup, || {
            let mut setup = once(&self.disk.setup, || self.disk.read(&self.kept))?.clone();
            for (path, Open { text, is_own }) in &self.open {
                setup.workspace.show(path, Arc::clone(text));
                if *is_own {
                    setup.workspace.include(path);
                }
            }
            Ok(setup)
        })
    }

    fn parts(&self) -> MutexGuard<'_, FxHashMap<PathBuf, Arc<Once<Arc<Part>>>>> {
        self.parts.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

pub(super) fn once<T>(
    cell: &Once<T>,
    make: impl FnOnce() -> Result<T, Fault>,
) -> Result<&T, Fault> {
    cell.get_or_init(make).as_ref().map_err(Fault::clone)
}

impl Whole {
    pub fn source_at(&self, path: &Path) -> Option<SourceId> {
        self.sources.get(path).copied()
    }
}

impl Deref for Whole {
    type Target = Index;

    fn deref(&self) -> &Index {
        &self.index
    }
}
