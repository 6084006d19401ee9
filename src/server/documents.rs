//! The texts that the editor has open, and the folder that each belongs to.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use gen_lsp_types::{TextDocumentContentChangeEvent as Change, TextDocumentItem, Uri};

use super::places::offset;
use super::uris::{Uris, path_of};
use crate::editor::Folder;

#[derive(Default)]
pub struct Documents {
    /// Those that the editor names.
    roots: Vec<Uri>,
    /// One for each root, and one for each open file that lies in none.
    pub folders: Vec<Folder>,
    open: BTreeMap<PathBuf, Document>,
    pub uris: Arc<Uris>,
}

struct Document {
    version: i32,
    /// As the editor has it.
    text: String,
}

impl Documents {
    pub fn roots(&self) -> &[Uri] {
        &self.roots
    }

    pub fn set_folders(&mut self, roots: Vec<Uri>) {
        let named: BTreeMap<PathBuf, Uri> =
            roots.iter().map(|it| (path_of(it), it.clone())).collect();
        self.folders = named.keys().cloned().map(Folder::new).collect();
        Arc::make_mut(&mut self.uris).known.extend(named);
        self.roots = roots;
        self.take_in_all();
    }

    /// The innermost folder that a file lies in.
    pub fn folder_of(&self, path: &Path) -> Option<&Folder> {
        let around = self.folders.iter().filter(|folder| path.starts_with(folder.root()));
        around.max_by_key(|folder| folder.root().as_os_str().len())
    }

    /// Those of the open files.
    pub fn paths(&self) -> impl Iterator<Item = &PathBuf> {
        self.open.keys()
    }

    /// `None` unless it is open.
    pub fn version(&self, path: &Path) -> Option<i32> {
        self.open.get(path).map(|document| document.version)
    }

    pub fn open(
        &mut self,
        TextDocumentItem { uri, version, text, .. }: TextDocumentItem,
    ) -> PathBuf {
        let path = path_of(&uri);
        Arc::make_mut(&mut self.uris).known.insert(path.clone(), uri);
        self.open.insert(path.clone(), Document { version, text });
        match self.folder_of(&path) {
            Some(_) => self.pass_on(&path),
            None => self.take_in_all(),
        }
        path
    }

    /// Gives the path, if the file is open.
    pub fn change(&mut self, uri: &Uri, version: i32, changes: Vec<Change>) -> Option<PathBuf> {
        let path = self.path(uri);
        let document = self.open.get_mut(&path)?;
        document.version = version;
        for change in changes {
            match change {
                Change::TextDocumentContentChangeWholeDocument(it) => document.text = it.text,
                Change::TextDocumentContentChangePartial(it) => {
                    let [a, b] =
                        [it.range.start, it.range.end].map(|at| offset(&document.text, at));
                    document.text.replace_range(a.min(b)..a.max(b), &it.text);
                }
            }
        }
        self.pass_on(&path);
        Some(path)
    }

    pub fn close(&mut self, uri: &Uri) {
        let path = self.path(uri);
        if self.open.remove(&path).is_some() {
            self.folders.retain(|folder| folder.root() != path);
            self.folders.iter_mut().for_each(|folder| folder.close(&path));
            Arc::make_mut(&mut self.uris).known.remove(&path);
        }
    }

    pub fn forget_disk(&mut self) {
        self.folders.iter_mut().for_each(Folder::forget_disk);
    }

    /// An open file keeps the path that it was opened with, whatever becomes of links on the way.
    pub fn path(&self, uri: &Uri) -> PathBuf {
        let known = self.uris.known.iter().find(|(_, own)| *own == uri);
        known.map_or_else(|| path_of(uri), |(path, _)| path.clone())
    }

    /// Gives each open file a folder, and each folder the texts.
    fn take_in_all(&mut self) {
        let paths: Vec<PathBuf> = self.open.keys().cloned().collect();
        for path in &paths {
            if self.folder_of(path).is_none() {
                self.folders.push(Folder::new(path.clone()));
            }
        }
        paths.iter().for_each(|path| self.pass_on(path));
    }

    /// Any folder may load a file, so all get its text.
    fn pass_on(&mut self, path: &Path) {
        let text = &self.open[path].text;
        let has_returns = text.contains("\r\n");
        if has_returns != self.uris.with_returns.iter().any(|it| it == path) {
            let with_returns = &mut Arc::make_mut(&mut self.uris).with_returns;
            with_returns.retain(|it| it != path);
            with_returns.extend(has_returns.then(|| path.to_owned()));
        }
        let (text, owner) = (plain(text), self.folder_of(path).map(|it| it.root().to_owned()));
        for folder in &mut self.folders {
            let is_own = owner.as_deref() == Some(folder.root());
            folder.set_text(path, &text, is_own);
        }
    }
}

/// The text with plain line ends and no byte-order mark, in which every position is the same.
fn plain(text: &str) -> Arc<str> {
    let unmarked = text.strip_prefix('\u{feff}').map(|rest| format!(" {rest}"));
    match unmarked.as_deref().unwrap_or(text) {
        text if text.contains('\r') => text.replace("\r\n", "\n").replace('\r', "\n").into(),
        text => text.into(),
    }
}
