//! One row of the source, in colour, with its findings and matches.

use std::ops::Range;

use ratatui::style::{Modifier, Style};

use crate::audit::entry::Finding;
use crate::frontend::tui::panes::Opened;
use crate::frontend::tui::panes::rows::{Row, painted, width_of};
use crate::frontend::tui::panes::syntax::Token;
use crate::frontend::tui::widgets::text::Spans;
use crate::frontend::tui::widgets::theme::{ATTRIBUTE, DOUBTFUL, ELEMENT, FAINT, PLAIN, VALUE, of_severity};
use crate::xml::Position;

/// More than this cannot be told apart on one row.
const FINDINGS: usize = 100;

/// The findings that start on a row.
pub fn findings_on<'a>(opened: &'a Opened, row: &Row) -> &'a [Finding] {
    let (findings, source) = (&opened.entry.findings, &opened.source);
    let is_last = row.bytes.end == source.offset(Position { line: row.line, column: 1 }) + source.line(row.line).len();
    let start = source.position(row.bytes.start as u32);
    let end =
        if is_last { Position { line: row.line, column: u32::MAX } } else { source.position(row.bytes.end as u32) };
    let on = &findings[findings.partition_point(|it| it.start < start)..findings.partition_point(|it| it.start < end)];
    &on[..on.len().min(FINDINGS)]
}

/// The bytes to underline for a finding, and how.
pub fn mark(opened: &Opened, finding: &Finding) -> (Range<usize>, Style) {
    let style = of_severity(finding.severity).add_modifier(Modifier::UNDERLINED | Modifier::BOLD);
    (opened.source.offset(finding.start)..opened.source.offset(finding.end), style.remove_modifier(Modifier::DIM))
}

/// As many of `bytes` as fill `width` and a little more, so that the canvas shows where a line is cut.
pub fn fitting(text: &str, bytes: Range<usize>, width: usize) -> Range<usize> {
    let mut used = 0;
    let characters = text[bytes.clone()].char_indices().take(8 * width + 8);
    let fitting = characters.take_while(|(_, character)| {
        used += width_of(*character);
        used <= width + 2
    });
    bytes.start..bytes.start + fitting.last().map_or(0, |(at, character)| at + character.len_utf8())
}

/// These bytes of the source, highlighted, with the styles of `marks` laid over them.
pub fn paint(opened: &Opened, bytes: Range<usize>, marks: &[(Range<usize>, Style)]) -> Spans {
    let text = opened.source.text();
    let tokens: Vec<Token> = opened.syntax.tokens(text, bytes.start).take(bytes.len()).collect();
    painted(text, bytes, |at| style_of(tokens[at]), marks)
}

fn style_of(token: Token) -> Style {
    match token {
        Token::Text => PLAIN,
        Token::Punctuation | Token::Comment => FAINT,
        Token::Element => ELEMENT,
        Token::Attribute => ATTRIBUTE,
        Token::Value => VALUE,
        Token::Entity => DOUBTFUL,
    }
}
