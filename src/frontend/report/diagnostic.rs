//! One finding in full: its message, its place, its line of source and its help.

use std::io::{self, Write};

use super::excerpt::{Sources, columns};
use super::listing::{place, related_place};
use super::style::{self, ACCENT, FAINT, STRONG, paint};
use crate::audit::entry::{Entry, Finding};
use crate::base::phrase::printable;
use crate::files::FileSystem;

/// Line numbers up to 99,999 keep the margin straight.
const GUTTER: usize = 5;

/// Writes findings in the style of a compiler's messages.
pub struct Diagnostics<'a> {
    sources: Sources<'a>,
    width: usize,
}

impl<'a> Diagnostics<'a> {
    pub fn new(files: &'a dyn FileSystem, width: usize) -> Self {
        Self { sources: Sources::new(files), width }
    }

    pub fn write(&mut self, entry: &Entry, finding: &Finding, out: &mut dyn Write) -> io::Result<()> {
        let colour = style::of_severity(finding.severity);
        let heading = format!("{}[{}]", finding.severity.name(), printable(&finding.rule));
        writeln!(out, "{}: {}", paint(colour, heading), paint(STRONG, printable(&finding.message)))?;
        writeln!(out, "{:GUTTER$} {} {}", "", paint(FAINT, "╭"), paint(ACCENT, place(entry, finding)))?;

        let number = format!("{:>GUTTER$} │", finding.start.line);
        let margin = columns(&number) + 1;
        if let Some(excerpt) = self.sources.excerpt(entry, finding, self.width.saturating_sub(margin)) {
            let marked = paint(colour, &excerpt.marked);
            writeln!(out, "{} {}{marked}{}", paint(FAINT, number), excerpt.before, excerpt.after)?;
            let (bar, carets) = (format!("{:>1$}", "│", margin - 1), "^".repeat(columns(&excerpt.marked).max(1)));
            writeln!(out, "{} {}{}", paint(FAINT, bar), " ".repeat(columns(&excerpt.before)), paint(colour, carets))?;
        }
        for related in finding.related() {
            let label = paint(STRONG, format!("{:>GUTTER$}:  ", "see"));
            writeln!(out, "{label}{}", printable(&related_place(entry, related)))?;
        }
        if finding.superseded {
            self.note("echo", "Another finding says this better, or is its cause.", out)?;
        }
        finding.help.as_ref().map_or(Ok(()), |help| self.note("help", help, out))
    }

    /// A remark beneath a finding, wrapped to the width.
    pub fn note(&self, label: &str, text: &str, out: &mut dyn Write) -> io::Result<()> {
        let lead = format!("{label:>GUTTER$}:  ");
        style::hanging(paint(STRONG, &lead), lead.len(), text, self.width, out)
    }

    /// A repeat of the finding above, on one line.
    pub fn repeat(&self, entry: &Entry, finding: &Finding, above: &Finding, out: &mut dyn Write) -> io::Result<()> {
        write!(out, "{}{}", paint(STRONG, format!("{:>GUTTER$}:  ", "also")), paint(ACCENT, place(entry, finding)))?;
        if finding.message != above.message {
            write!(out, ": {}", printable(&finding.message))?;
        }
        writeln!(out)
    }
}
