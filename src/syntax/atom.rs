//! Interned names.

use std::sync::{LazyLock, Mutex};

/// An interned name. Equality is one comparison; order and hash depend on the text alone, so no
/// result depends on which thread met a name first.
#[derive(Clone, Copy)]
pub struct Atom(&'static Entry);

struct Entry {
    text: &'static str,
    hash: u64,
}

static TABLE: LazyLock<Mutex<rustc_hash::FxHashMap<&'static str, Atom>>> =
    LazyLock::new(Mutex::default);

impl Atom {
    /// The functor of a list cell, in every dialect.
    pub fn cons() -> Atom {
        Atom::new("[|]")
    }

    pub fn new(text: &str) -> Atom {
        use std::hash::BuildHasher;
        let mut table = TABLE.lock().unwrap_or_else(|poison| poison.into_inner());
        if let Some(atom) = table.get(text) {
            return *atom;
        }
        let text: &'static str = Box::leak(text.into());
        let hash = rustc_hash::FxBuildHasher.hash_one(text);
        *table.entry(text).or_insert(Atom(Box::leak(Box::new(Entry { text, hash }))))
    }

    pub fn as_str(self) -> &'static str {
        self.0.text
    }
}

impl PartialEq for Atom {
    fn eq(&self, other: &Atom) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl Eq for Atom {}

impl std::hash::Hash for Atom {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.hash);
    }
}

impl Ord for Atom {
    fn cmp(&self, other: &Atom) -> std::cmp::Ordering {
        if self == other { std::cmp::Ordering::Equal } else { self.as_str().cmp(other.as_str()) }
    }
}

impl PartialOrd for Atom {
    fn partial_cmp(&self, other: &Atom) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

impl std::fmt::Debug for Atom {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.as_str().fmt(f)
    }
}
