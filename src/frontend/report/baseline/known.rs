//! How often a fault is known to occur in a file, and clues to where.

use xxhash_rust::xxh3::xxh3_64;

use crate::frontend::report::{excerpt, pairing};
use crate::xml::{Position, Source};

/// Short hashes of a finding's own line and of the text that follows that line.
pub type Clues = [u16; 2];

/// One fault of a baseline.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Known {
    /// That of the first occurrence.
    pub message: String,
    pub count: usize,
    pub clues: Vec<Clues>,
}

/// Those of the `present` findings, given by their indexes, that the rows of one fault account for.
///
/// The recorded count alone decides how many are covered. If more are present, the clues decide which.
pub fn covered(rows: &[&Known], mut present: Vec<usize>, clues_of: &dyn Fn(usize) -> Clues) -> Vec<usize> {
    if present.len() > rows.iter().map(|row| row.count).fold(0, usize::saturating_add) {
        let recorded =
            rows.iter().flat_map(|row| row.clues.iter().copied().chain(std::iter::repeat([0, 0])).take(row.count));
        let seen: Vec<_> = present.iter().map(|number| clues_of(*number)).collect();
        let mut left = pairing::left_over(&recorded.collect::<Vec<_>>(), &seen).into_iter();
        present.retain(|_| left.next() == Some(false));
    }
    present
}

/// The clues for a finding that starts here. They ignore white space, so neither indentation nor line ends matter.
pub fn clues(source: Option<&Source>, start: Position) -> Clues {
    const REACH: usize = 400;
    fn solid(text: &str) -> impl DoubleEndedIterator<Item = char> {
        text.chars().filter(|character| !character.is_whitespace())
    }
    let clues = source.and_then(|source| {
        let (before, after) = source.text().split_at_checked(source.offset(start))?;
        let before = excerpt::tail(before, REACH).rsplit(['\n', '\r']).next()?;
        let after = excerpt::head(after, REACH);
        let (after, below) = after.split_once(['\n', '\r']).unwrap_or((after, ""));
        let line: String = solid(before).rev().take(30).chain(solid(after).take(60)).collect();
        Some([line, solid(below).take(30).collect()].map(|text| xxh3_64(text.as_bytes()) as u16))
    });
    clues.unwrap_or_default()
}
