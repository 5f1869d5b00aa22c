//! Styles. Only the terminal's own palette is used, so that light themes work.

use ratatui::style::{Color, Modifier, Style};
use ratatui::text::Span;

use crate::audit::entry::{Entry, Status};
use crate::base::rule::Severity;
use crate::corpus::tally;
use crate::tei::reading::TextStyle;

pub const PLAIN: Style = Style::new();
pub const STRONG: Style = PLAIN.add_modifier(Modifier::BOLD);
pub const FAINT: Style = PLAIN.add_modifier(Modifier::DIM);
pub const ACCENT: Style = PLAIN.fg(Color::Cyan);
pub const HEADING: Style = ACCENT.add_modifier(Modifier::BOLD);
pub const GOOD: Style = PLAIN.fg(Color::Green);
pub const BAD: Style = PLAIN.fg(Color::Red);
pub const DOUBTFUL: Style = PLAIN.fg(Color::Yellow);
pub const SELECTED: Style = PLAIN.fg(Color::Reset).add_modifier(Modifier::REVERSED).remove_modifier(Modifier::DIM);
/// A selected bar. It is not reversed like other selections, since that would make a full block vanish.
pub const PICKED_BAR: Style = STRONG.fg(Color::Reset);
pub const CURRENT_TAB: Style = HEADING.add_modifier(Modifier::REVERSED);
/// What lies behind a popup.
pub const BEHIND: Style = FAINT.fg(Color::Reset).remove_modifier(Modifier::REVERSED.union(Modifier::BOLD));
pub const MATCH: Style = STRONG.fg(Color::Magenta).add_modifier(Modifier::UNDERLINED);

pub const ELEMENT: Style = ACCENT;
pub const ATTRIBUTE: Style = PLAIN.fg(Color::Magenta);
pub const VALUE: Style = GOOD;

pub fn of_status(status: Status) -> Style {
    match status {
        Status::Conformant => GOOD,
        Status::Nonconformant => BAD,
        Status::Malformed => PLAIN.fg(Color::Magenta),
        Status::Partial => DOUBTFUL,
        Status::Skipped => FAINT,
    }
}

pub fn of_severity(severity: Severity) -> Style {
    match severity {
        Severity::Error => BAD,
        Severity::Warning => DOUBTFUL,
        Severity::Info => ACCENT,
    }
}

/// The style of a kind of text in the reading, such as a heading or a speaker.
pub fn of_text(kind: TextStyle) -> Style {
    match kind {
        TextStyle::Text => PLAIN,
        TextStyle::Heading | TextStyle::Speaker => STRONG,
        TextStyle::Emphasis => PLAIN.add_modifier(Modifier::ITALIC),
        TextStyle::Aside | TextStyle::Unclear => FAINT,
        TextStyle::Sign => ACCENT,
    }
}

/// The sign of a status, and a space.
pub fn status_sign(status: Status) -> Span<'static> {
    Span::styled(format!("{} ", status.sign()), of_status(status))
}

/// The sign of a document's verdict, and a space.
pub fn verdict_sign(entry: &Entry) -> Span<'static> {
    Span::styled(format!("{} ", tally::sign(entry)), of_status(entry.status))
}

/// The sign of a severity, and a space.
pub fn severity_sign(severity: Severity) -> Span<'static> {
    let sign = match severity {
        Severity::Error => "✗ ",
        Severity::Warning => "! ",
        Severity::Info => "i ",
    };
    Span::styled(sign, of_severity(severity).add_modifier(Modifier::BOLD))
}
