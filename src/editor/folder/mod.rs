//! A project that is being edited.

mod kept;
mod part;
mod snapshot;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use kept::Kept;
pub use part::Part;
use snapshot::Disk;
pub use snapshot::{Snapshot, Urgency, Whole};

/// A folder, or a file that is in none, with the editor's texts in front of the disk.
pub struct Folder {
    disk: Arc<Disk>,
    open: BTreeMap<PathBuf, Open>,
    kept: Arc<Kept>,
    snapshot: Arc<Snapshot>,
}

/// The text that an editor has of a file.
#[derive(Clone)]
struct Open {
    text: Arc<str>,
    /// It is part of this project even if nothing loads it.
    is_own: bool,
}

/// Why a project cannot be loaded or checked, for its user.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault(pub String);

impl<E: std::error::Error> From<E> for Fault {
    fn from(error: E) -> Fault {
        Fault(error.to_string())
    }
}

impl Folder {
    /// Reads nothing yet. All paths here are canonical.
    pub fn new(root: PathBuf) -> Folder {
        let (disk, kept) = (Arc::new(Disk::new(root)), Arc::default());
        let snapshot = Snapshot::new(&disk, &BTreeMap::new(), &kept);
        Folder { disk, open: BTreeMap::new(), kept, snapshot }
    }

    pub fn root(&self) -> &Path {
        &self.disk.root
    }

    pub fn snapshot(&self) -> &Arc<Snapshot> {
        &self.snapshot
    }

    /// Takes a text with plain line ends. The snapshot stays if that is known to change nothing.
    pub fn set_text(&mut self, path: &Path, text: &Arc<str>, is_own: bool) {
        self.open.insert(path.to_owned(), Open { text: Arc::clone(text), is_own });
        let is_known = |whole: &Whole| match whole.source_at(path) {
            Some(source) => whole.project.source(source).text == *text,
            None => !is_own,
        };
        if !self.snapshot.whole_if_loaded().is_some_and(is_known) {
            self.renew();
        }
    }

    /// Goes back to the disk for a file.
    pub fn close(&mut self, path: &Path) {
        let Some(Open { text, .. }) = self.open.remove(path) else { return };
        self.kept.forget(path);
        let is_saved = std::fs::read(path).is_ok_and(|saved| saved == text.as_bytes());
        self.disk = Arc::new(Disk::new(self.root().to_owned()));
        if !is_saved || !self.snapshot.lists(path) {
            self.renew();
        }
    }

    /// Takes note that files, folders or the settings may have changed.
    pub fn forget_disk(&mut self) {
        self.disk = Arc::new(Disk::new(self.root().to_owned()));
        self.renew();
    }

    fn renew(&mut self) {
        self.snapshot.outdate();
        self.snapshot = Snapshot::new(&self.disk, &self.open, &self.kept);
    }
}

impl Drop for Folder {
    fn drop(&mut self) {
        self.snapshot.outdate();
    }
}
