//! Where the filter's hits and the document's findings fall in a reading.

use std::ops::Range;

use super::LaidOut;
use crate::frontend::tui::scope::Scope;

/// The most hits, and the most findings, that are marked in one document.
const MOST: usize = 100_000;

/// Ranges of bytes in the reading, each list in order.
#[derive(Default)]
pub struct Marks {
    pub hits: Vec<Range<usize>>,
    /// With the number of each finding.
    pub findings: Vec<(Range<usize>, usize)>,
}

impl Marks {
    pub fn of(LaidOut { opened, layout, .. }: &LaidOut, scope: &Scope) -> Self {
        let Some(document) = &opened.document else { return Self::default() };
        let (text, source) = (layout.lines.text(), &opened.source);
        let hits = opened.number.map(|number| scope.hits(number, document, MOST).0).unwrap_or_default();
        let hits = hits.iter().filter(|hit| opened.is_in_text(hit.start) || layout.is_of_header).filter_map(|hit| {
            let written = source.offset(hit.start);
            let is_element = source.text()[written..].starts_with('<');
            let start = if is_element {
                layout.offset_near(document, written)
            } else {
                layout.offset_showing(document, written)?
            };
            Some(if hit.matched.starts_with('<') { word(text, start) } else { letters(text, start, &hit.matched) })
        });
        let findings = opened.entry.findings.iter().enumerate().filter(|(_, it)| opened.is_in_text(it.start));
        let findings = findings
            .take(MOST)
            .map(|(number, finding)| (word(text, layout.offset_near(document, source.offset(finding.start))), number));
        let mut marks = Self { hits: hits.collect(), findings: findings.collect() };
        marks.hits.sort_by_key(|hit| hit.start);
        marks.findings.sort_by_key(|(bytes, _)| bytes.start);
        marks
    }

    /// The hits that start in these bytes, and the one before, which may reach into them.
    pub fn hits_in(&self, bytes: &Range<usize>) -> &[Range<usize>] {
        let before = |offset| self.hits.partition_point(|hit| hit.start < offset);
        &self.hits[before(bytes.start).saturating_sub(1)..before(bytes.end)]
    }

    pub fn findings_in(&self, bytes: &Range<usize>) -> &[(Range<usize>, usize)] {
        let before = |offset| self.findings.partition_point(|(finding, _)| finding.start < offset);
        let within = &self.findings[before(bytes.start)..before(bytes.end)];
        &within[..within.len().min(100)]
    }
}

/// As many letters as `matched` has, whatever brackets and hyphens the reading puts among them.
fn letters(text: &str, start: usize, matched: &str) -> Range<usize> {
    let count = matched.chars().filter(|letter| letter.is_alphanumeric()).count();
    let letters = text[start..].char_indices().take(4 * matched.len() + 16).filter(|(_, it)| it.is_alphanumeric());
    start..start + letters.take(count).last().map_or(0, |(at, letter)| at + letter.len_utf8())
}

fn word(text: &str, start: usize) -> Range<usize> {
    let word = text[start..].char_indices().take(30).take_while(|(_, character)| !character.is_whitespace());
    start..start + word.last().map_or(0, |(at, last)| at + last.len_utf8())
}
