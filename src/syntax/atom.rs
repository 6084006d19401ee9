//! Interned names.

use std::cell::Cell;
use std::collections::HashMap;
use std::sync::{Mutex, PoisonError};

use rustc_hash::{FxBuildHasher, FxHashMap};

/// An interned name. Equality is one comparison; order and hash depend on the text alone, so no
/// result depends on which thread met a name first.
#[derive(Clone, Copy)]
pub struct Atom(&'static Entry);

struct Entry {
    text: &'static str,
    hash: u64,
}

/// Declares the names that need no look-up.
macro_rules! well_known {
    ($($(#[$doc:meta])* $name:ident = $text:literal;)*) => {
        impl Atom {
            $(
                $(#[$doc])*
                pub fn $name() -> Atom {
                    static ENTRY: Entry = Entry { text: $text, hash: hash($text) };
                    Atom(&ENTRY)
                }
            )*

            fn well_known(text: &str) -> Option<Atom> {
                match text {
                    $($text => Some(Atom::$name()),)*
                    _ => None,
                }
            }
        }
    };
}

well_known! {
    /// The functor of a list cell, in every dialect.
    cons = "[|]";
    /// `[]` where a name is needed: as a functor, or as a block operator.
    nil = "[]";
    /// The functor of `{Term}`.
    curly = "{}";
    /// The functor of a conjunction.
    comma = ",";
    /// The functor of `(A | B)`.
    bar = "|";
    /// The functor of `Dict.key`.
    dot = ".";
    /// The functor of a dict literal, whose arguments are the tag, then each key and its value.
    dict = "C'dict'";
    /// The functor of `{|Syntax||text|}`, whose arguments are `Syntax` and the string `text`.
    quasi_quotation = "C'quasi_quotation'";
}

impl Atom {
    /// The atom with this text. It lives as long as the process.
    pub fn new(text: &str) -> Atom {
        let hash = hash(text);
        RECENT.with(|recent| {
            let slot = &recent[hash as usize % RECENT_SLOTS];
            match slot.get() {
                Some(atom) if atom.0.hash == hash && atom.0.text == text => atom,
                _ => {
                    let atom = Atom::well_known(text).unwrap_or_else(|| intern(text, hash));
                    slot.set(Some(atom));
                    atom
                }
            }
        })
    }

    /// A number that no other atom has in this run.
    pub fn address(self) -> usize {
        std::ptr::from_ref(self.0).addr()
    }

    /// The text, without quotes or escapes.
    pub fn as_str(self) -> &'static str {
        self.0.text
    }
}

const RECENT_SLOTS: usize = 4096;
const SHARD_COUNT: usize = 32;

thread_local! {
    /// Most names were met a few lines ago, and are found here without a lock.
    static RECENT: [Cell<Option<Atom>>; RECENT_SLOTS] =
        const { [const { Cell::new(None) }; RECENT_SLOTS] };
}

/// A part of the table, on a cache line of its own so that threads seldom meet.
#[repr(align(64))]
struct Shard(Mutex<FxHashMap<&'static str, Atom>>);

static SHARDS: [Shard; SHARD_COUNT] =
    [const { Shard(Mutex::new(HashMap::with_hasher(FxBuildHasher))) }; SHARD_COUNT];

fn intern(text: &str, hash: u64) -> Atom {
    let Shard(shard) = &SHARDS[hash as usize % SHARD_COUNT];
    let mut table = shard.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(&atom) = table.get(text) {
        return atom;
    }
    let text: &'static str = Box::leak(text.into());
    let atom = Atom(Box::leak(Box::new(Entry { text, hash })));
    table.insert(text, atom);
    atom
}

/// A multiplicative hash, a word at a time. It is `const` for the sake of the well-known names.
const fn hash(text: &str) -> u64 {
    const fn mix(state: u64, word: u64) -> u64 {
        let product = (state ^ word) as u128 * 0x9e37_79b9_7f4a_7c15;
        product as u64 ^ (product >> 64) as u64
    }
    let (mut state, mut rest) = (text.len() as u64, text.as_bytes());
    while let Some((word, tail)) = rest.split_first_chunk() {
        (state, rest) = (mix(state, u64::from_le_bytes(*word)), tail);
    }
    let mut last = 0;
    while let [byte, tail @ ..] = rest {
        (last, rest) = ((last | *byte as u64) << 8, tail);
    }
    mix(state, last)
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
