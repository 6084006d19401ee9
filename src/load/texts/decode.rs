//! From a file's bytes, however an editor saved them, to its text.

/// How many bytes are looked at to tell what kind of file it is.
const SAMPLE: usize = 4096;

/// How a file spells its characters.
#[derive(Clone, Copy)]
pub enum Encoding {
    Utf8,
    Utf16Little,
    Utf16Big,
    Latin1,
}

/// The text, with plain line ends; `None` for a binary file.
pub fn decode(bytes: Vec<u8>) -> Option<String> {
    let text = match Encoding::of(&bytes) {
        (Encoding::Utf8, 0) => String::from_utf8(bytes).ok()?,
        (encoding, mark) => encoding.decode(&bytes[mark..]),
    };
    (!is_binary(&text)).then(|| with_plain_line_ends(text))
}

impl Encoding {
    /// That of a file, and the length of its byte-order mark.
    pub fn of(bytes: &[u8]) -> (Encoding, usize) {
        match bytes {
            [0xEF, 0xBB, 0xBF, ..] => (Encoding::Utf8, 3),
            [0xFF, 0xFE, ..] => (Encoding::Utf16Little, 2),
            [0xFE, 0xFF, ..] => (Encoding::Utf16Big, 2),
            all if is_mostly_zero(all, 1) => (Encoding::Utf16Little, 0),
            all if is_mostly_zero(all, 0) => (Encoding::Utf16Big, 0),
            all if all.is_ascii() => (Encoding::Utf8, 0),
            all if declares_latin1(all) || str::from_utf8(all).is_err() => (Encoding::Latin1, 0),
            _ => (Encoding::Utf8, 0),
        }
    }

    pub fn decode(self, bytes: &[u8]) -> String {
        match self {
            Encoding::Utf8 => String::from_utf8_lossy(bytes).into_owned(),
            Encoding::Utf16Little => utf16(bytes, u16::from_le_bytes),
            Encoding::Utf16Big => utf16(bytes, u16::from_be_bytes),
            Encoding::Latin1 => bytes.iter().copied().map(char::from).collect(),
        }
    }

    /// `None` if it lacks one of the characters.
    pub fn encode(self, text: &str) -> Option<Vec<u8>> {
        match self {
            Encoding::Utf8 => Some(text.into()),
            Encoding::Utf16Little => Some(text.encode_utf16().flat_map(u16::to_le_bytes).collect()),
            Encoding::Utf16Big => Some(text.encode_utf16().flat_map(u16::to_be_bytes).collect()),
            Encoding::Latin1 => text.chars().map(|it| u8::try_from(it).ok()).collect(),
        }
    }
}

/// What a text that does not read as Prolog is, among those that have the same endings.
pub fn other_language(text: &str) -> Option<&'static str> {
    is_perl(text).then_some("a Perl script").or(is_qmake(text).then_some("a qmake project"))
}

fn is_qmake(text: &str) -> bool {
    text.lines().filter_map(|line| line.split_once('=')).any(|(variable, _)| {
        let variable = variable.trim_end_matches(['+', '-', ' ', '\t']);
        matches!(variable, "TEMPLATE" | "QT" | "SOURCES" | "SUBDIRS")
    })
}

fn is_perl(text: &str) -> bool {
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
