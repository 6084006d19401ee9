//! What one snapshot of a folder leaves for the next.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rustc_hash::{FxHashMap, FxHashSet};

use super::Whole;
use crate::analysis::Memory;
use crate::check::Code;
use crate::load::KeptScans;
use crate::syntax::Dialect;

/// A memory keeps every pattern that it has met, so it is dropped after this many texts.
const TEXTS_PER_MEMORY: usize = 64;

/// So many files have a memory of their own: those that were edited last.
const FILES_WITH_MEMORY: usize = 2;

/// Nothing here changes a check of the whole, which is what is finally published.
#[derive(Default)]
pub struct Kept(Mutex<Contents>);

#[derive(Default)]
struct Contents {
    scans: (Dialect, KeptScans),
    latest: Option<Arc<Whole>>,
    whole: Lease,
    /// The most recent first.
    parts: Vec<(PathBuf, Lease)>,
    lessons: FxHashMap<PathBuf, Arc<Lesson>>,
}

/// What the last check of the whole has shown about checking one file apart.
#[derive(Default)]
pub struct Lesson {
    /// The code and message of each finding that the rest of the project takes away.
    pub spurious: FxHashSet<(Code, String)>,
    /// It relies on the operators or imports of the script that loads it.
    pub needs_script: bool,
}

#[derive(Default)]
struct Lease {
    memory: Option<Arc<Memory>>,
    texts: usize,
}

impl Lease {
    fn take(&mut self) -> Arc<Memory> {
        if self.texts == TEXTS_PER_MEMORY {
            *self = Lease::default();
        }
        self.texts += 1;
        Arc::clone(self.memory.get_or_insert_with(|| Arc::new(Memory::keeping())))
    }
}

impl Kept {
    pub fn scans(&self, dialect: Dialect) -> KeptScans {
        let scans = &mut self.contents().scans;
        if scans.0 != dialect {
            *scans = (dialect, KeptScans::default());
        }
        scans.1.clone()
    }

    /// The whole project as it was last loaded.
    pub fn latest(&self) -> Option<Arc<Whole>> {
        self.contents().latest.clone()
    }

    pub fn set_latest(&self, whole: &Arc<Whole>) {
        // It takes a while to free, which others need not wait for.
        let earlier = self.contents().latest.replace(Arc::clone(whole));
        drop(earlier);
    }

    pub fn memory_of_whole(&self) -> Arc<Memory> {
        self.contents().whole.take()
    }

    pub fn memory_of(&self, path: &Path) -> Arc<Memory> {
        let parts = &mut self.contents().parts;
        let known = parts.iter().position(|(own, _)| own == path);
        let part = known.map_or_else(|| (path.to_owned(), Lease::default()), |at| parts.remove(at));
        parts.truncate(FILES_WITH_MEMORY - 1);
        parts.insert(0, part);
        parts[0].1.take()
    }

    pub fn lesson(&self, path: &Path) -> Option<Arc<Lesson>> {
        self.contents().lessons.get(path).cloned()
    }

    pub fn learn(&self, path: &Path, lesson: Lesson) {
        self.contents().lessons.insert(path.to_owned(), Arc::new(lesson));
    }

    pub fn forget(&self, path: &Path) {
        let mut contents = self.contents();
        contents.lessons.remove(path);
        contents.parts.retain(|(own, _)| own != path);
    }

    fn contents(&self) -> MutexGuard<'_, Contents> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
