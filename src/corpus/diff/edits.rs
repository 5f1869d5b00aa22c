//! Which words gave way to which?

use std::ops::Range;
use std::time::{Duration, Instant};

use similar::{Algorithm, DiffTag};

use crate::base::words::is_unspaced;

/// The words and spaces that are shown on either side of an edit.
const CONTEXT: usize = 8;

/// After this long the rest is told as one large edit. Whether two texts differ never depends on it.
const PATIENCE: Duration = Duration::from_millis(500);

/// Some words that took the place of others, with the words around them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    pub before: String,
    pub old: String,
    pub new: String,
    pub after: String,
}

impl Edit {
    /// The places at which two texts differ, in order. Edits with only a space between them are one.
    pub fn between(old: &str, new: &str) -> Vec<Self> {
        if old == new {
            return Vec::new();
        }
        let (old, new) = (pieces(old), pieces(new));
        let steps =
            similar::capture_diff_slices_deadline(Algorithm::Myers, &old, &new, Some(Instant::now() + PATIENCE));
        let mut places: Vec<(Range<usize>, Range<usize>)> = Vec::new();
        for (_, removed, added) in steps.iter().map(|step| step.as_tag_tuple()).filter(|it| it.0 != DiffTag::Equal) {
            match places.last_mut() {
                Some(last) if old.get(last.0.end..removed.start).is_some_and(|between| between == [" "]) => {
                    (last.0.end, last.1.end) = (removed.end, added.end);
                }
                _ => places.push((removed, added)),
            }
        }
        let joined = |pieces: &[&str], range: Range<usize>| pieces.get(range).unwrap_or_default().concat();
        let edit = |(removed, added): (Range<usize>, Range<usize>)| Self {
            before: joined(&old, removed.start.saturating_sub(CONTEXT)..removed.start),
            after: joined(&old, removed.end..old.len().min(removed.end + CONTEXT)),
            old: joined(&old, removed),
            new: joined(&new, added),
        };
        places.into_iter().map(edit).collect()
    }
}

/// The words of a text, and each space between them. In a script without spaces each character is a word.
fn pieces(text: &str) -> Vec<&str> {
    let stands_alone = |character: char| character.is_ascii_whitespace() || is_unspaced(character);
    let parts = text.split_inclusive(stands_alone).flat_map(|piece| {
        let word = piece.strip_suffix(stands_alone).unwrap_or(piece);
        [word, &piece[word.len()..]]
    });
    parts.filter(|part| !part.is_empty()).collect()
}
