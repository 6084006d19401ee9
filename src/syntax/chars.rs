//! The classes of characters, which reading and writing must agree on.

/// Whether `c` starts a variable.
pub fn starts_variable(c: char) -> bool {
    c == '_' || (c.is_uppercase() && unicode_ident::is_xid_start(c))
}

/// Whether `c` starts an unquoted word. Letters without case, as in Chinese, do.
pub fn starts_word(c: char) -> bool {
    unicode_ident::is_xid_start(c) && !c.is_uppercase()
}

/// Whether `c` continues a word or a variable.
pub fn continues_word(c: char) -> bool {
    // Unicode lets the middle dot into identifiers; SWI-Prolog has it as a symbol.
    unicode_ident::is_xid_continue(c) && c != '·'
}

/// Whether `c` joins its like to make a name such as `=..`.
pub fn is_symbol(c: char) -> bool {
    if c.is_ascii() {
        matches!(c, '#' | '$' | '&' | '*' | '+' | '-'..='/' | ':' | '<'..='@' | '\\' | '^' | '~')
    } else {
        !(continues_word(c) || is_layout(c) || c.is_control())
    }
}

/// Whether `c` only separates tokens.
pub fn is_layout(c: char) -> bool {
    c.is_whitespace() || c == '\u{feff}'
}

/// The length in bytes of the run of `class` that starts `text`.
pub fn run(text: &str, class: impl Fn(char) -> bool) -> usize {
    text.find(|c| !class(c)).unwrap_or(text.len())
}
