//! The directives of SWI-Prolog's `format/2`.

/// For each argument that a format takes, the letter of its directive; `*` for a width. An error
/// is a directive that there is none of.
pub fn arguments(format: &str) -> Result<Vec<char>, String> {
    let (mut taken, mut rest) = (Vec::new(), format.chars().peekable());
    while rest.any(|it| it == '~') {
        if rest.next_if_eq(&'`').is_some() {
            rest.next();
        }
        taken.extend(rest.next_if_eq(&'*'));
        while rest.next_if(|it| it.is_ascii_digit() || *it == ':').is_some() {}
        match rest.next() {
            Some('~' | 'n' | 'N' | 't' | '|' | '+') => {}
            Some('W') => taken.extend(['W', 'W']),
            Some(letter) if "acdDeEfFgGhHiIkpqrRsw@".contains(letter) => taken.push(letter),
            other => return Err(String::from_iter(['~'].into_iter().chain(other))),
        }
    }
    Ok(taken)
}
