//! The other readings of a text, as passages in which each makes whole words.

use std::ops::Range;

use super::Text;

/// Bounds the context of a passage where a script has no spaces.
const BYTES_PER_WORD: usize = 64;

/// Another reading of a stretch of the running text.
#[derive(Clone, Debug)]
pub(super) struct Variant {
    pub replaces: Range<usize>,
    pub text: Text,
    pub set: VariantSet,
}

/// The variants of one set never overlap, and are read together: a deletion with the absence of the addition beside it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum VariantSet {
    /// Words that are divided at the end of a line.
    Division,
    /// `depth` counts the variants around it, and `rank` the other readings of the same place.
    Reading { depth: usize, rank: usize },
}

/// The stretches of `text` that have variants, as they read with them and with `context` words on either side.
pub(super) fn passages(text: &Text, mut variants: Vec<Variant>, context: usize) -> Vec<Text> {
    variants.sort_by_key(|variant| (variant.set, variant.replaces.start));
    let (content, mut passages) = (text.content.as_str(), Vec::new());
    let mut variants = variants.into_iter().peekable();
    while let Some(first) = variants.next() {
        let (set, mut passage, mut next) = (first.set, Text::default(), Some(first));
        let mut copied = next.as_ref().map_or(0, |first| context_start(content, first.replaces.start, context));
        while let Some(variant) = next {
            let start = content.floor_char_boundary(variant.replaces.start).max(copied);
            passage.append(text, copied..start);
            passage.append(&variant.text, 0..variant.text.content.len());
            copied = content.floor_char_boundary(variant.replaces.end).max(start);
            let end = context_end(content, copied, context);
            next = variants.next_if(|next| next.set == set && next.replaces.start <= end);
            if next.is_none() {
                passage.append(text, copied..end);
            }
        }
        passages.push(passage);
    }
    passages
}

/// The start of the word at `offset`, and then of as many more as its line has.
fn context_start(content: &str, offset: usize, words: usize) -> usize {
    let offset = content.floor_char_boundary(offset);
    let near = &content[content.floor_char_boundary(offset.saturating_sub(BYTES_PER_WORD * (words + 1)))..offset];
    let line = near.rsplit('\n').next().unwrap_or(near);
    let mut spaces = line.rmatch_indices(' ').filter(|(at, _)| !line[..*at].ends_with(' '));
    offset - line.len() + spaces.nth(words).map_or(0, |(at, _)| at + 1)
}

fn context_end(content: &str, offset: usize, words: usize) -> usize {
    let near = &content[offset..content.floor_char_boundary(offset + BYTES_PER_WORD * (words + 1))];
    let line = near.split('\n').next().unwrap_or(near);
    let mut spaces = line.match_indices(' ').filter(|(at, _)| !line[..*at].ends_with(' '));
    offset + spaces.nth(words).map_or(line.len(), |(at, _)| at)
}
