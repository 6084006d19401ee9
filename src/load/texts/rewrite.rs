//! Changing parts of a file, and leaving its encoding, its line ends and all else as they are.

use std::ops::Range;

use super::decode::{Encoding, decode};

/// The bytes of a file after some ranges of its [`decode`]d text are replaced. The ranges are in
/// order, and apart. `None` if the file does not hold `text`, or cannot hold the result.
pub fn rewrite(bytes: &[u8], text: &str, edits: &[(Range<usize>, &str)]) -> Option<Vec<u8>> {
    let (encoding, mark) = Encoding::of(bytes);
    let (mark, rest) = bytes.split_at(mark);
    let raw = encoding.decode(rest);
    if encoding.encode(&raw)? != rest || decode(bytes.to_vec())? != text {
        return None;
    }
    // The text has `\n` where the file has `\r\n`.
    let pairs = raw.match_indices("\r\n").enumerate();
    let shortened: Vec<usize> = pairs.map(|(earlier, (at, _))| at - earlier).collect();
    let in_raw = |at: usize| at + shortened.partition_point(|newline| *newline < at);
    let line_end = match raw.find(['\r', '\n']).map(|at| &raw[at..]) {
        Some(rest) if rest.starts_with("\r\n") => "\r\n",
        Some(_) if !raw.contains('\n') => "\r",
        _ => "\n",
    };
    let (mut result, mut start) = (String::new(), 0);
    for (range, replacement) in edits {
        result += raw.get(start..in_raw(range.start))?;
        result += &replacement.replace('\n', line_end);
        start = in_raw(range.end);
    }
    result += raw.get(start..)?;
    Some([mark, &encoding.encode(&result)?].concat())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn with_x(bytes: &[u8], replacement: &str) -> Option<Vec<u8>> {
        let text = decode(bytes.to_vec())?;
        let at = text.find('x')?;
        rewrite(bytes, &text, &[(at..at + 1, replacement)])
    }

    #[test]
    fn all_else_stays() {
        for (before, after) in [
            (&b"a.\r\nb.\nx.\r\n\x1a"[..], &b"a.\r\nb.\ny.\r\nz.\r\n\x1a"[..]),
            (b"a.\rx.\r", b"a.\ry.\rz.\r"),
            (b"\xef\xbb\xbf\xc3\xa9.\nx.", b"\xef\xbb\xbf\xc3\xa9.\ny.\nz."),
            (b"\xe9.\nx.", b"\xe9.\ny.\nz."),
            (b"\xff\xfe\xe9\0\n\0x\0", b"\xff\xfe\xe9\0\n\0y\0.\0\n\0z\0"),
        ] {
            assert_eq!(with_x(before, "y.\nz").as_deref(), Some(after));
        }
    }

    #[test]
    fn what_would_be_lost_is_refused() {
        assert_eq!(with_x(b"\xe9.\nx.", "λ"), None);
        assert_eq!(with_x(b"\xef\xbb\xbf\xe9.\nx.", "y"), None);
        assert_eq!(rewrite(b"changed.", "x.", &[(0..1, "y")]), None);
    }
}
