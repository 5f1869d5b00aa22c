//! Styled text, cut, padded and wrapped by display width.

use ratatui::style::Style;
use ratatui::text::Span;
use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

use super::theme::{FAINT, PLAIN};
use crate::base::phrase::{clipped, printable};

/// One line of the screen.
pub type Spans = Vec<Span<'static>>;

/// More of one text than this is never on screen, so no more is copied or measured.
const LONGEST: usize = 6000;

/// A user's text, made safe for a terminal.
pub fn span(text: impl AsRef<str>, style: Style) -> Span<'static> {
    let text = text.as_ref();
    Span::styled(printable(&text[..text.floor_char_boundary(LONGEST)]).into_owned(), style)
}

pub fn plain(text: impl AsRef<str>) -> Span<'static> {
    span(text, PLAIN)
}

pub fn faint(text: impl AsRef<str>) -> Span<'static> {
    span(text, FAINT)
}

pub fn gap(width: usize) -> Span<'static> {
    Span::raw(" ".repeat(width))
}

pub fn width_of(spans: &[Span<'_>]) -> usize {
    spans.iter().map(Span::width).sum()
}

/// The spans cut to at most `width`, ending in `…` where something was cut.
pub fn cut(spans: Spans, width: usize) -> Spans {
    if width_of(&spans) <= width {
        return spans;
    }
    let (mut kept, mut room) = (Vec::new(), width);
    for span in spans {
        if span.width() >= room {
            kept.push(Span::styled(clipped(&format!("{} ", span.content), room).into_owned(), span.style));
            break;
        }
        room -= span.width();
        kept.push(span);
    }
    kept
}

/// The spans cut or padded to exactly `width`.
pub fn fitted(spans: Spans, width: usize) -> Spans {
    let mut spans = cut(spans, width);
    spans.push(gap(width.saturating_sub(width_of(&spans))));
    spans
}

/// `left` and `right` at the two ends of `width`. If they do not fit, `left` is cut.
pub fn apart(left: Spans, right: Spans, width: usize) -> Spans {
    [fitted(left, width.saturating_sub(width_of(&right))), right].concat()
}

/// The end of a text that is too wide, after `…`.
pub fn ending(text: &str, width: usize) -> String {
    if text.width() <= width {
        return text.into();
    }
    let mut used = 1;
    let kept = text.grapheme_indices(true).rev().take_while(|(_, grapheme)| {
        used += grapheme.width();
        used <= width
    });
    let start = kept.last().map_or(text.len(), |(start, _)| start);
    if width == 0 { String::new() } else { format!("…{}", &text[start..]) }
}

/// Breaks between words, or within one that is wider than a line. Each line starts with `indent` spaces.
pub fn wrapped(spans: &[Span<'_>], indent: usize, width: usize) -> Vec<Spans> {
    let room = width.saturating_sub(indent).max(8);
    let (mut lines, mut line, mut used) = (Vec::new(), vec![gap(indent)], 0);
    for span in spans {
        for word in span.content.split_inclusive(' ') {
            let pieces = if word.width() > room { word.graphemes(true).collect() } else { vec![word] };
            for piece in pieces {
                if used + piece.trim_end().width() > room && used > 0 {
                    if piece.trim().is_empty() {
                        continue;
                    }
                    lines.push(std::mem::replace(&mut line, vec![gap(indent)]));
                    used = 0;
                }
                let piece = if used + piece.width() > room { piece.trim_end() } else { piece };
                // A space that was cut still ends the word.
                used += piece.width() + usize::from(used + piece.width() == room);
                line.push(Span::styled(piece.to_owned(), span.style));
            }
        }
    }
    lines.push(line);
    lines
}

/// Wraps each line of a text by itself.
pub fn prose(text: &str, style: Style, indent: usize, width: usize) -> Vec<Spans> {
    text.lines().take(200).flat_map(|line| wrapped(&[span(line, style)], indent, width)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn joined(spans: &Spans) -> String {
        spans.iter().map(|span| &*span.content).collect()
    }

    #[test]
    fn widths_are_display_widths() {
        assert_eq!(joined(&fitted(vec![plain("源氏"), plain("物語")], 6)), "源氏… ");
        assert_eq!(joined(&cut(vec![plain("ab"), plain("c")], 2)), "a…");
        assert_eq!(ending("plays/源氏物語.xml", 9), "…物語.xml");
    }

    #[test]
    fn wraps_between_words_and_within_unspaced_text() {
        let lines = |text| wrapped(&[plain(text)], 1, 10).iter().map(joined).collect::<Vec<_>>();
        assert_eq!(lines("ewige liebe und treue"), [" ewige ", " liebe und", " treue"]);
        assert_eq!(lines("いづれの御時にか"), [" いづれの", " 御時にか"]);
    }
}
