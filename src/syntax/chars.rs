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
    unicode_ident::is_xid_continue(c) && c != '·' || is_raised_or_lowered(c)
}

/// Whether `c` is a superscript or a subscript digit.
pub fn is_raised_or_lowered(c: char) -> bool {
    matches!(c, '²' | '³' | '¹' | '⁰' | '⁴'..='⁹' | '₀'..='₉')
}

/// Whether `c` joins its like to make a name such as `=..`.
pub fn is_symbol(c: char) -> bool {
    if c.is_ascii() {
        matches!(c, '#' | '$' | '&' | '*' | '+' | '-'..='/' | ':' | '<'..='@' | '\\' | '^' | '~')
    } else {
        !(continues_word(c) || is_layout(c) || c.is_control() || is_paired(c))
    }
}

/// The brackets beyond ASCII, each opening one before its closing one.
const BRACKETS: &str = "⁅⁆⁽⁾₍₎⌈⌉⌊⌋\u{2329}\u{232a}❨❩❪❫❬❭❮❯❰❱❲❳❴❵⟅⟆⟦⟧⟨⟩⟪⟫⟬⟭⟮⟯⦃⦄⦅⦆⦇⦈⦉⦊⦋⦌⦍⦐⦏⦎⦑⦒⦓⦔⦕⦖⦗⦘⧘⧙⧚⧛⧼⧽⸢⸣⸤⸥⸦⸧⸨⸩\
    \u{3008}\u{3009}《》「」『』【】〔〕〖〗〘〙〚〛﹙﹚﹛﹜﹝﹞（）［］｛｝｟｠｢｣";
/// Likewise.
const QUOTES: &str = "«»‹›‘’“”⸂⸃⸄⸅⸉⸊⸌⸍⸜⸝⸠⸡";

/// What closes a bracket beyond ASCII.
pub fn closing_bracket(c: char) -> Option<char> {
    closing(BRACKETS, c)
}

pub fn closing_quote(c: char) -> Option<char> {
    closing(QUOTES, c)
}

pub fn is_paired(c: char) -> bool {
    BRACKETS.contains(c) || QUOTES.contains(c)
}

fn closing(pairs: &str, c: char) -> Option<char> {
    let closers = pairs.chars().skip(1).step_by(2);
    pairs.chars().step_by(2).zip(closers).find(|(open, _)| *open == c).map(|(_, close)| close)
}

/// Whether `c` only separates tokens.
pub fn is_layout(c: char) -> bool {
    c.is_whitespace() || c == '\u{feff}'
}

/// The length in bytes of the run of `class` that starts `text`.
pub fn run(text: &str, class: impl Fn(char) -> bool) -> usize {
    text.find(|c| !class(c)).unwrap_or(text.len())
}

/// Whether a name is no single token without quotes.
pub fn needs_quotes(name: &str) -> bool {
    let is_word = name.starts_with(starts_word) && name.chars().all(continues_word);
    let is_symbolic = !matches!(name, "" | ".") && name.chars().all(is_symbol);
    !is_word && !is_symbolic && !matches!(name, "!" | ";" | "{}")
}
