//! Autoloading from `--library` folders, whose sources stand in for the index's entries.

use std::path::{Path, PathBuf};

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Linker, Sighting};
use crate::load::Target;
use crate::load::terms::{Key, text_of};
use crate::load::texts::Texts;
use crate::syntax::{Atom, Constant, Node, Reader, Settings, SourceId, Term};
use crate::system::Library;

/// What autoloading remembers.
#[derive(Default)]
pub struct Autoloader {
    /// What the `INDEX.pl` files of the `--library` folders list, once they have been read.
    indexes: Option<FxHashMap<Key, PathBuf>>,
    /// The libraries that have been looked for, by module name or by predicate.
    tried: FxHashSet<(Option<Atom>, Key)>,
}

impl Linker<'_> {
    /// Loads the source of the library that a call needs, if a `--library` folder has it.
    pub(super) fn autoload(&mut self, call: &Sighting) {
        let is_bound = call.elsewhere.is_none()
            && self.loader.draft.project.bound(call.module, call.key).is_some();
        if is_bound || !self.autoloader.tried.insert((call.elsewhere, call.key)) {
            return;
        }
        let library_of =
            |module: &str| Library::of_module(self.loader.draft.project.dialect, module);
        let named = call.elsewhere.and_then(|name| library_of(name.as_str()));
        let library = named.or_else(|| match self.loader.draft.project.provided(call.key)? {
            Target::System { module, .. } => library_of(module),
            _ => None,
        });
        let path = match library {
            Some(library) => self.loader.files.search.library_source(Path::new(library.path)),
            None if call.target == Target::Undefined => self.indexed_source(call.key),
            None => None,
        };
        let Some(source) = path.map(|path| self.loader.source_at(path)) else { return };
        if self.loader.files.scans[source].declares_module
            && let Some(module) = self.loader.load_file(source, call.module, false)
            && named.is_none()
        {
            self.loader.draft.project.names.autoloaded.insert(call.key, module);
        }
    }

    fn indexed_source(&mut self, key: Key) -> Option<PathBuf> {
        let folders = self.loader.files.search.libraries.iter().rev();
        let read =
            || folders.flat_map(|folder| read_index(self.loader.files.texts, folder)).collect();
        let file = self.autoloader.indexes.get_or_insert_with(read).get(&key)?;
        self.loader.files.search.library_source(file)
    }
}

/// The predicates and files that a folder's `INDEX.pl` offers to the autoloader.
fn read_index(texts: &Texts, folder: &Path) -> Vec<(Key, PathBuf)> {
    let text = texts.text(&folder.join("INDEX.pl")).unwrap_or_default();
    let (mut reader, settings) =
        (Reader::new(&text, SourceId::default()), Settings::new(Default::default()));
    let entry = |term: &Term| {
        let ("index", [name, arity, _, file]) = term.parts()? else { return None };
        let Node::Constant(Constant::Integer(arity)) = arity.node else { return None };
        Some((Key { name: name.as_atom()?, arity: arity.try_into().ok()? }, text_of(file)?.into()))
    };
    std::iter::from_fn(|| reader.next_term(&settings))
        .filter_map(|read| entry(&read.ok()?.term))
        .collect()
}
