//! A dict as a compound. Two dicts unify only if they have the same keys, so the keys can be part of
//! the functor, whose arguments are then the tag and the values.

use super::Atom;

/// Stands before each key. No key that is written has it.
const SEPARATOR: char = '\0';

/// The functor of the dicts with these keys, which are sorted.
pub fn dict_functor(keys: impl IntoIterator<Item = Atom>) -> Atom {
    let mut name = format!("{SEPARATOR}{}", Atom::dict().as_str());
    keys.into_iter().for_each(|key| name.extend([&SEPARATOR.to_string(), key.as_str()]));
    Atom::new(&name)
}

/// Whether a key can be part of a [`dict_functor`].
pub fn is_plain_key(key: Atom) -> bool {
    !key.as_str().contains(SEPARATOR)
}

/// The keys of a [`dict_functor`].
pub fn dict_keys(functor: Atom) -> Option<impl Iterator<Item = Atom>> {
    let keys = functor.as_str().strip_prefix(SEPARATOR)?.strip_prefix(Atom::dict().as_str())?;
    Some(keys.split(SEPARATOR).skip(1).map(Atom::new))
}
