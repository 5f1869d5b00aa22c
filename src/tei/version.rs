//! The order of application versions.

use std::cmp::Ordering;

/// Compares part by part, numbers as numbers, so that `0.10` is later than `0.9`. A total order.
pub fn compare_versions(first: &str, second: &str) -> Ordering {
    // Versions that differ only in how they are written, as `1.0` and `1.00`, are ordered by their text.
    pieces(first).cmp(pieces(second)).then_with(|| first.cmp(second))
}

/// In ascending order: `1.0-beta`, `1.0`, `1.0.1`.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Piece<'a> {
    Letters(&'a str),
    End,
    /// Without leading zeros, and after its length, so that numbers of any size compare.
    Number(usize, &'a str),
}

fn pieces(version: &str) -> impl Iterator<Item = Piece<'_>> {
    let mut rest = version.strip_prefix(['v', 'V']).filter(|it| it.starts_with(char::is_numeric)).unwrap_or(version);
    let pieces = std::iter::from_fn(move || {
        rest = rest.trim_start_matches(|character: char| !character.is_alphanumeric());
        let numeric = rest.chars().next()?.is_ascii_digit();
        let length = rest.find(|it: char| !it.is_alphanumeric() || it.is_ascii_digit() != numeric);
        let (piece, after) = rest.split_at(length.unwrap_or(rest.len()));
        rest = after;
        let digits = piece.trim_start_matches('0');
        Some(if numeric { Piece::Number(digits.len(), digits) } else { Piece::Letters(piece) })
    });
    pieces.chain([Piece::End])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn versions_ascend() {
        let ascending = [
            "dev",
            "",
            "0.6.1",
            "0.8.1-SNAPSHOT",
            "0.8.1",
            "0.9",
            "0.10",
            "1.0a2",
            "1.0b1",
            "1.0",
            "v1.1",
            "99999999999999999999999",
        ];
        for (index, earlier) in ascending.iter().enumerate() {
            assert_eq!(compare_versions(earlier, earlier), Ordering::Equal);
            for later in &ascending[index + 1..] {
                assert_eq!(compare_versions(earlier, later), Ordering::Less, "{earlier} {later}");
            }
        }
    }
}
