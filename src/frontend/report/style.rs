//! Colours and line breaks for the terminal. Only the terminal's own palette is used, so light themes work.

use std::fmt::{self, Display};
use std::io::{self, Write};

use anstyle::{AnsiColor, Style};
use unicode_width::UnicodeWidthStr;

use crate::audit::entry::Status;
use crate::base::phrase::printable;
use crate::base::rule::Severity;

pub const PLAIN: Style = Style::new();
pub const STRONG: Style = Style::new().bold();
pub const FAINT: Style = Style::new().dimmed();
pub const ACCENT: Style = AnsiColor::Cyan.on_default();
pub const GOOD: Style = AnsiColor::Green.on_default();

pub fn of_severity(severity: Severity) -> Style {
    match severity {
        Severity::Error => AnsiColor::Red.on_default().bold(),
        Severity::Warning => AnsiColor::Yellow.on_default().bold(),
        Severity::Info => ACCENT.bold(),
    }
}

pub fn of_status(status: Status) -> Style {
    match status {
        Status::Conformant => GOOD,
        Status::Nonconformant => AnsiColor::Red.on_default(),
        Status::Malformed => AnsiColor::Magenta.on_default(),
        Status::Partial => AnsiColor::Yellow.on_default(),
        Status::Skipped => FAINT,
    }
}

/// The content between the ANSI codes that switch a style on and off.
pub fn paint(style: Style, content: impl Display) -> impl Display {
    fmt::from_fn(move |formatter| write!(formatter, "{style}{content}{style:#}"))
}

/// Writes `lead`, which is `indent` columns wide, and then text whose further lines start in the same column.
pub fn hanging(lead: impl Display, indent: usize, text: &str, width: usize, out: &mut dyn Write) -> io::Result<()> {
    write!(out, "{lead}")?;
    let lines = wrapped(text, width.saturating_sub(indent));
    writeln!(out, "{}", lines.join(&format!("\n{:indent$}", "")))
}

/// Breaks text between words, and makes it printable. A command in backticks stays whole, to be copied.
pub fn wrapped(text: &str, width: usize) -> Vec<String> {
    const NARROWEST: usize = 20;
    let mut lines = Vec::new();
    for paragraph in text.lines() {
        let paragraph = printable(paragraph);
        let mut in_command = false;
        let words = paragraph.split(|character| {
            in_command ^= character == '`';
            character == ' ' && !in_command
        });
        let (mut line, mut used) = (String::new(), 0);
        for word in words {
            if used > 0 && used + 1 + word.width() > width.max(NARROWEST) {
                lines.push(std::mem::take(&mut line));
                used = 0;
            } else if used > 0 {
                line.push(' ');
                used += 1;
            }
            line.push_str(word);
            used += word.width();
        }
        lines.push(line);
    }
    lines
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wraps_between_words_but_not_within_a_command() {
        let lines = wrapped("To mend this, run `teiscope schema fetch my corpus` once.\nThen\x1b go on.", 20);
        assert_eq!(lines, ["To mend this, run", "`teiscope schema fetch my corpus`", "once.", "Then␛ go on."]);
    }
}
