//! The piece of a source line that shows a finding.

use std::path::PathBuf;

use unicode_width::UnicodeWidthChar;

use crate::audit::entry::{Entry, Finding};
use crate::base::phrase::visible;
use crate::files::FileSystem;
use crate::xml::Source;

/// A line of source in three parts, of which `marked` is what the finding covers. It is printable, has no indentation,
/// and has `…` where it is cut.
#[derive(Debug, PartialEq, Eq)]
pub struct Excerpt {
    pub before: String,
    pub marked: String,
    pub after: String,
}

impl Excerpt {
    /// At most `width` columns around the finding, whatever the length of its line. `None` for a blank line.
    pub fn of(source: &Source, finding: &Finding, width: usize) -> Option<Self> {
        let (before, marked, after) = split_line(source, finding)?;
        let width = width.max(30);
        // No character takes more bytes than this for each column, but for runs of combining marks.
        let reach = width.saturating_mul(8);
        let (before, after) = (tail(before, reach), head(after, reach));
        let (before, after) = (before.trim_start_matches([' ', '\t']), after.trim_end_matches([' ', '\t']));
        // A caret beneath nothing would not help.
        let marked = match marked.parse::<char>() {
            Ok(unseen) if column_width(unseen) == 0 => &format!("[U+{:04X}]", u32::from(unseen)),
            _ => head(marked, reach),
        };

        let context = columns(before).min(width / 4) + columns(after).min(width / 8);
        let marked: String = fitted(marked.chars(), width - context).into_iter().collect();
        let room = width.saturating_sub(columns(&marked));
        let before = fitted(before.chars().rev(), room - columns(after).min(room / 3));
        let before: String = before.into_iter().rev().collect();
        let after: String = fitted(after.chars(), room.saturating_sub(columns(&before))).into_iter().collect();
        let blank = [&before, &marked, &after].iter().all(|part| part.trim().is_empty());
        (!blank).then_some(Self { before, marked, after })
    }
}

/// The finding's first line: what precedes it, what it covers, and what follows.
pub fn split_line<'s>(source: &'s Source, finding: &Finding) -> Option<(&'s str, &'s str, &'s str)> {
    let line = source.line(finding.start.line);
    let line_start = source.offset(crate::xml::Position { column: 1, ..finding.start });
    let within = |position| source.offset(position).saturating_sub(line_start).min(line.len());
    let start = within(finding.start);
    let end = within(finding.end).max(start);
    Some((line.get(..start)?, line.get(start..end)?, line.get(end..)?))
}

/// At most so many bytes from the start of a text, in whole characters.
pub fn head(text: &str, bytes: usize) -> &str {
    &text[..text.floor_char_boundary(bytes)]
}

/// The same from its end.
pub fn tail(text: &str, bytes: usize) -> &str {
    &text[text.ceil_char_boundary(text.len().saturating_sub(bytes))..]
}

fn column_width(character: char) -> usize {
    visible(character).width().unwrap_or(1)
}

/// The width of a text in a terminal, once it is made printable.
pub fn columns(text: &str) -> usize {
    text.chars().map(column_width).sum()
}

/// As many characters as fit, made visible, the last being `…` if some did not.
fn fitted(characters: impl Iterator<Item = char>, width: usize) -> Vec<char> {
    let (mut kept, mut used) = (Vec::new(), 0);
    for character in characters {
        if used + column_width(character) > width {
            while used >= width
                && let Some(dropped) = kept.pop()
            {
                used -= column_width(dropped);
            }
            kept.push('…');
            break;
        }
        used += column_width(character);
        kept.push(visible(character));
    }
    kept
}

/// Reads files for their excerpts, keeping the last one.
pub struct Sources<'a> {
    files: &'a dyn FileSystem,
    last: Option<(PathBuf, Option<Source>)>,
}

impl<'a> Sources<'a> {
    pub fn new(files: &'a dyn FileSystem) -> Self {
        Self { files, last: None }
    }

    pub fn excerpt(&mut self, entry: &Entry, finding: &Finding, width: usize) -> Option<Excerpt> {
        self.last.take_if(|(file, _)| *file != entry.file);
        let (_, source) = self.last.get_or_insert_with(|| (entry.file.to_path_buf(), read(self.files, entry)));
        Excerpt::of(source.as_ref()?, finding, width)
    }
}

/// The text of an entry's file. It is `None` for a pipe or the like, which would block or give other bytes when read
/// again.
pub fn read(files: &dyn FileSystem, entry: &Entry) -> Option<Source> {
    Source::read_lossy(files, &entry.file).ok()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::corpus::tally::fixture::error;
    use crate::xml::Position;

    fn shown(text: &str, start: (u32, u32), end: (u32, u32), width: usize) -> Option<String> {
        let [start, end] = [start, end].map(|(line, column)| Position { line, column });
        let finding = Finding { start, end, ..error("r/a", 1, "m") };
        let Excerpt { before, marked, after } = Excerpt::of(&Source::new("a", text.into()), &finding, width)?;
        Some(format!("{before}[{marked}]{after}"))
    }

    #[test]
    fn drops_indentation_and_shows_control_characters() {
        assert_eq!(shown("x\r\n\t  <é\x1b a='1'> \r\n", (2, 8), (2, 13), 80).as_deref(), Some("<é␛ [a='1']>"));
    }

    #[test]
    fn an_invisible_character_is_named() {
        assert_eq!(shown("a\u{ad}b", (1, 2), (1, 3), 80).as_deref(), Some("a[[U+00AD]]b"));
    }

    #[test]
    fn a_finding_of_several_lines_is_marked_to_the_end_of_the_first() {
        assert_eq!(shown("<a><b\n c='1'>", (1, 4), (2, 8), 80).as_deref(), Some("<a>[<b]"));
    }

    #[test]
    fn a_long_line_is_cut_around_the_finding() {
        let line = format!("{}<x/>{}", "語".repeat(100_000), "b".repeat(100_000));
        let excerpt = shown(&line, (1, 100_001), (1, 100_005), 30);
        assert_eq!(excerpt.as_deref(), Some("…語語語語語語語語[<x/>]bbbbbbbb…"));
        assert!(shown(&line, (1, 1), (1, 200_000), 30).is_some_and(|excerpt| columns(&excerpt) <= 32));
    }

    #[test]
    fn a_file_that_has_since_shrunk_gives_no_excerpt() {
        assert_eq!(shown("<a/>", (9, 3), (9, 6), 80), None);
        assert_eq!(shown("<a/>", (1, 30), (1, 2), 80).as_deref(), Some("<a/>[]"));
    }
}
