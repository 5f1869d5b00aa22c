//! Searches a few bytes ahead, eight at a time. Names, values and indents are too short for the call to `memchr` to pay,
//! and too long to go through byte by byte.

const ONES: u64 = u64::from_ne_bytes([1; 8]);

/// Sets the top bit of the first byte that is less than `limit`, which is at most 128. Later bits may be wrong.
#[inline]
fn less(word: u64, limit: u8) -> u64 {
    word.wrapping_sub(ONES * u64::from(limit)) & !word & (ONES << 7)
}

/// The offset of the first byte that is less than `limit`, or is one of the `signs`.
#[inline]
pub fn find<const N: usize>(bytes: &[u8], limit: u8, signs: [u8; N]) -> Option<usize> {
    let (words, rest) = bytes.as_chunks::<8>();
    for (number, word) in words.iter().copied().map(u64::from_le_bytes).enumerate() {
        let equal = |sign: &u8| less(word ^ (ONES * u64::from(*sign)), 1);
        let found = signs.iter().map(equal).fold(less(word, limit), |found, more| found | more);
        if found != 0 {
            return Some(8 * number + found.trailing_zeros() as usize / 8);
        }
    }
    Some(8 * words.len() + rest.iter().position(|byte| *byte < limit || signs.contains(byte))?)
}

/// The offset of the first `<` or `&`.
#[inline]
pub fn end_of_text(bytes: &[u8]) -> Option<usize> {
    const NEAR: usize = 32;
    let (near, far) = bytes.split_at(bytes.len().min(NEAR));
    find(near, 0, [b'<', b'&']).or_else(|| Some(NEAR + memchr::memchr2(b'<', b'&', far)?))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_byte_is_told_from_each_other_at_each_place() {
        for (filler, byte) in (0..=255).flat_map(|filler| (0..=255).map(move |byte| (filler, byte))) {
            for place in [0, 7, 8, 18, 35] {
                let mut bytes = [filler; 37];
                bytes[place] = byte;
                assert_eq!(find(&bytes, b'!', [b'/']), bytes.iter().position(|it| *it < b'!' || *it == b'/'));
                assert_eq!(end_of_text(&bytes), bytes.iter().position(|it| b"<&".contains(it)));
            }
        }
    }
}
