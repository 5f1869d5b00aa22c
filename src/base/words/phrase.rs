//! Words to find, whole or in part.

use std::ops::Range;

use super::{Word, Words};

/// What one word must be like. The text is folded.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Pattern {
    Whole(String),
    Start(String),
    End(String),
    Part(String),
    /// The same but for one letter that is added, dropped, changed or swapped with its neighbour.
    Near(String),
}

impl Pattern {
    /// Whether a folded word is like this.
    pub fn matches(&self, word: &str) -> bool {
        match self {
            Self::Whole(whole) => word == whole,
            Self::Start(start) => word.starts_with(start),
            Self::End(end) => word.ends_with(end),
            Self::Part(part) => word.contains(part),
            // No letter has more than four bytes.
            Self::Near(near) => word.len().abs_diff(near.len()) <= 4 && strsim::osa_distance(word, near) <= 1,
        }
    }
}

/// Words to find side by side.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Phrase {
    /// Each pattern with its distance in words from the first. There is at least one.
    pub words: Vec<(usize, Pattern)>,
}

impl Phrase {
    /// Reads words, of which the first may follow a `*`, and the last may have a `*` or a `~` after it.
    /// `None` if the text holds no word.
    pub fn parse(text: &str) -> Option<Self> {
        let (mut source, mut folded, mut words) = (Words::new(text), String::new(), Vec::new());
        while let Some(word) = source.next_into(&mut folded) {
            words.push((word.position - 1, folded.clone()));
        }
        let last = words.len().checked_sub(1)?;
        let pattern = |index, word| match (index == 0 && text.starts_with('*'), index == last && text.ends_with('*')) {
            (true, true) => Pattern::Part(word),
            (true, false) => Pattern::End(word),
            (false, true) => Pattern::Start(word),
            (false, false) if index == last && text.ends_with('~') => Pattern::Near(word),
            (false, false) => Pattern::Whole(word),
        };
        let words = words.into_iter().enumerate().map(|(index, (distance, word))| (distance, pattern(index, word)));
        Some(Self { words: words.collect() })
    }

    /// The byte ranges of its occurrences in a text.
    pub fn find_in(&self, text: &str) -> Vec<Range<usize>> {
        let (mut source, mut folded, mut found) = (Words::new(text), String::new(), Vec::new());
        // The matches under way: the first word of each, and how many words it has so far.
        let mut begun: Vec<(Word, usize)> = Vec::new();
        while let Some(word) = source.next_into(&mut folded) {
            begun.push((word.clone(), 0));
            begun.retain_mut(|(first, matched)| {
                let Some((distance, wanted)) = self.words.get(*matched) else { return false };
                *matched += 1;
                let is_last = *matched == self.words.len();
                let goes_on = word.position == first.position + distance && wanted.matches(&folded);
                found.extend((goes_on && is_last).then_some(first.range.start..word.range.end));
                goes_on && !is_last
            });
        }
        found
    }
}
