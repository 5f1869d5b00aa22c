//! A text for reading, as `teiscope read` prints it.

use std::io::{self, Write};
use std::ops::Range;

use anstyle::Style;
use unicode_width::UnicodeWidthStr;

use super::style::{ACCENT, FAINT, PLAIN, STRONG, paint};
use crate::base::phrase::printable;
use crate::tei::reading::{Layout, TextStyle};

/// Lines are wrapped only if there is a `width`, so that a pipe gets each paragraph whole.
pub fn write(layout: &Layout, width: Option<usize>, out: &mut dyn Write) -> io::Result<()> {
    let (text, mut start) = (layout.lines.text(), 0);
    for (line, margin) in text.split('\n').zip(&layout.margins) {
        let room = width.map_or(usize::MAX, |width| width.saturating_sub(margin.rest.into()).max(20));
        let mut indent = usize::from(margin.first);
        for row in rows(line, room) {
            write!(out, "{:indent$}", "")?;
            for (piece, kind) in layout.styles(start + row.start..start + row.end) {
                write!(out, "{}", paint(style_of(kind), printable(&text[piece])))?;
            }
            writeln!(out)?;
            indent = margin.rest.into();
        }
        start += line.len() + 1;
    }
    Ok(())
}

/// Breaks between words. An empty line is one row.
fn rows(line: &str, room: usize) -> Vec<Range<usize>> {
    let (mut rows, mut start, mut end, mut used) = (Vec::new(), 0, 0, 0);
    for word in line.split_inclusive(' ').filter(|_| line.len() > room) {
        if used > 0 && used + word.trim_end().width() > room {
            rows.push(start..end - 1);
            (start, used) = (end, 0);
        }
        (end, used) = (end + word.len(), used + word.width());
    }
    rows.push(start..line.len());
    rows
}

fn style_of(kind: TextStyle) -> Style {
    match kind {
        TextStyle::Text => PLAIN,
        TextStyle::Heading | TextStyle::Speaker => STRONG,
        TextStyle::Emphasis => PLAIN.italic(),
        TextStyle::Aside | TextStyle::Unclear => FAINT,
        TextStyle::Sign => ACCENT,
    }
}

#[cfg(test)]
mod tests {
    use super::super::fixture::captured;
    use super::*;
    use crate::tei::reading::Reading;
    use crate::xml::Document;

    #[test]
    fn only_a_screen_gets_lines_wrapped_and_they_keep_their_indent() {
        let text = "<TEI><list><item>the tide comes in at a <hi>quarter past</hi> nine&#x9b;</item></list></TEI>";
        let layout = Layout::of(&Document::parse("a.xml", text.to_owned()).unwrap(), Reading::Edited);
        assert_eq!(captured(|out| write(&layout, None, out)), "• the tide comes in at a quarter past nine\u{fffd}\n");
        assert_eq!(
            captured(|out| write(&layout, Some(24), out)),
            "• the tide comes in at\n  a quarter past nine\u{fffd}\n"
        );
    }
}
