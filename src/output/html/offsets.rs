//! Spans count bytes, and JavaScript counts UTF-16 code units.

/// For each character of a text beyond ASCII: the byte after it, and by how much the bytes
/// outnumber the code units up to there.
pub struct Offsets(Vec<(usize, usize)>);

impl Offsets {
    pub fn new(text: &str) -> Offsets {
        let wide = text.char_indices().filter(|(_, character)| !character.is_ascii());
        let surpluses = wide.scan(0, |surplus, (at, character)| {
            *surplus += character.len_utf8() - character.len_utf16();
            Some((at + character.len_utf8(), *surplus))
        });
        Offsets(surpluses.collect())
    }

    /// The number of code units before a byte.
    pub fn units(&self, byte: u32) -> usize {
        let before = &self.0[..self.0.partition_point(|(end, _)| *end <= byte as usize)];
        byte as usize - before.last().map_or(0, |(_, surplus)| *surplus)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_boundary_agrees_with_the_encoder() {
        let text = "aé\u{2028}b😀😀c\r\nλ";
        let offsets = Offsets::new(text);
        for byte in (0..=text.len()).filter(|byte| text.is_char_boundary(*byte)) {
            assert_eq!(offsets.units(byte as u32), text[..byte].encode_utf16().count());
        }
    }
}
