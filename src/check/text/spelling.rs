//! Whether one name is likely to be a slip for another.

use crate::load::Predicate;

/// How many slips lie between two different names, if that is few for their length. Capitals and
/// underscores count as none, and names that differ in a number are meant to differ.
pub fn slips(written: &str, known: &str) -> Option<usize> {
    let plain = |name: &str| name.to_lowercase().replace('_', "");
    let letters = |name: &str| name.replace(|it: char| it.is_ascii_digit(), "");
    if written.len().abs_diff(known.len()) > 4
        || written == known
        || letters(written) == letters(known)
    {
        return None;
    }
    if plain(written) == plain(known) {
        return Some(0);
    }
    let limit = match written.len().max(known.len()) {
        0..4 => 0,
        4..12 => 1,
        _ => 2,
    };
    Some(strsim::damerau_levenshtein(written, known)).filter(|count| *count <= limit)
}

/// The one of some names that another is most likely a slip for. `None` if it is among them.
pub fn nearest<'k>(written: &str, known: impl IntoIterator<Item = &'k str>) -> Option<&'k str> {
    let mut best = None;
    for name in known {
        if name == written {
            return None;
        }
        best = best.into_iter().chain(slips(written, name).map(|count| (count, name))).min();
    }
    best.map(|(_, name)| name)
}

/// A library's names share a prefix, so `dcg_progress` is no slip for `pce_progress`.
pub fn has_other_prefix(written: &str, known: &str) -> bool {
    let prefixes = written.split_once('_').zip(known.split_once('_'));
    prefixes.is_some_and(|((own, _), (other, _))| own != other && own.len() <= 4)
}

/// Whether a predicate has one clause, and a name so near another's that its head may be a slip.
pub fn may_be_clause_of(own: &Predicate, other: &Predicate) -> bool {
    let (name, others) = (own.name.as_str(), other.name.as_str());
    own.clauses.len() == 1
        && (name == others
            || slips(name, others).is_some()
            || others.ends_with(name) && others.len() < name.len() + 3)
}
