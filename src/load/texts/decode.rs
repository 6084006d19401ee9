//! From a file's bytes, however an editor saved them, to its text.

/// How many bytes are looked at to tell what kind of file it is.
const SAMPLE: usize = 4096;

/// The text, with plain line ends; `None` for a binary file.
pub fn decode(bytes: Vec<u8>) -> Option<String> {
    let text = match bytes.as_slice() {
        [0xEF, 0xBB, 0xBF, rest @ ..] => String::from_utf8_lossy(rest).into_owned(),
        [0xFF, 0xFE, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => utf16(rest, u16::from_be_bytes),
        all if is_mostly_zero(all, 1) => utf16(all, u16::from_le_bytes),
        all if is_mostly_zero(all, 0) => utf16(all, u16::from_be_bytes),
        all if !all.is_ascii() && declares_latin1(all) => latin1(all),
        _ => String::from_utf8(bytes).unwrap_or_else(|error| latin1(error.as_bytes())),
    };
    (!is_binary(&text)).then(|| with_plain_line_ends(text))
}

/// Whether a text that does not read as Prolog is Perl, which also has the ending `.pl`.
pub fn is_perl(text: &str) -> bool {
    const OPENINGS: [&str; 8] =
        ["use strict", "use warnings", "my $", "my @", "my %", "my (", "package ", "print \""];
    let is_statement = |line: &str| {
        line.ends_with(';') && OPENINGS.iter().any(|opening| line.starts_with(opening))
            || line.starts_with("sub ") && line.ends_with('{')
    };
    let first = text.lines().next().unwrap_or_default();
    first.starts_with("#!") && first.contains("perl")
        || text.lines().map(str::trim_end).any(is_statement)
}

/// UTF-16 without a byte-order mark shows as a zero in every other byte.
fn is_mostly_zero(bytes: &[u8], side: usize) -> bool {
    let pairs = bytes[..bytes.len().min(SAMPLE)].chunks_exact(2);
    pairs.len() < 2 * pairs.filter(|pair| pair[side] == 0 && pair[1 - side] != 0).count()
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> String {
    let units = bytes.chunks_exact(2).map(|pair| unit([pair[0], pair[1]]));
    char::decode_utf16(units).map(|char| char.unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}

fn declares_latin1(bytes: &[u8]) -> bool {
    bytes.split(|byte| *byte == b'\n').filter(|line| line.starts_with(b":-")).any(|line| {
        let line: Vec<u8> = line.iter().copied().filter(|byte| !b" \t'".contains(byte)).collect();
        line.starts_with(b":-encoding(iso_latin_1)") || line.starts_with(b":-encoding(octet)")
    })
}

fn latin1(bytes: &[u8]) -> String {
    bytes.iter().copied().map(char::from).collect()
}

/// A stray control character in a quoted atom is allowed; one byte in thirty is not text.
fn is_binary(text: &str) -> bool {
    let sample = &text.as_bytes()[..text.len().min(SAMPLE)];
    let controls = sample.iter().filter(|byte| matches!(byte, 0..=6 | 14..=25 | 28..=31)).count();
    controls > 1 && controls * 30 > sample.len()
}

fn with_plain_line_ends(mut text: String) -> String {
    // DOS editors mark the end of a file.
    if let Some(marked) = text.trim_end().strip_suffix('\u{1a}') {
        text.truncate(marked.trim_end_matches('\u{1a}').len());
    }
    match (text.contains('\r'), text.contains('\n')) {
        (true, true) => text.replace("\r\n", "\n"),
        (true, false) => text.replace('\r', "\n"),
        (false, _) => text,
    }
}
