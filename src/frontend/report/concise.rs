//! One line for each finding, in the form that editors jump from.

use std::io::{self, Write};

use super::format::Format;
use super::style::{self, paint};
use super::{Report, listing};
use crate::audit::entry::{Entry, Finding};
use crate::base::phrase::printable;

pub const FORMAT: Format =
    Format { is_for_terminal: true, ..Format::new("concise", "For editors: path:line:column: and the finding", write) };

fn write(report: &Report<'_>, out: &mut dyn Write) -> io::Result<()> {
    listing::every(report).try_for_each(|(entry, finding)| write_line(entry, finding, out))
}

pub fn write_line(entry: &Entry, finding: &Finding, out: &mut dyn Write) -> io::Result<()> {
    let severity = paint(style::of_severity(finding.severity), finding.severity.name());
    let (message, rule) = (printable(&finding.message), printable(&finding.rule));
    writeln!(out, "{}: {severity}: {message} [{rule}]", listing::place(entry, finding))
}

#[cfg(test)]
mod tests {
    use super::super::fixture::*;
    use super::*;

    #[test]
    fn each_finding_is_one_line() {
        let folder = tempfile::tempdir().unwrap();
        let text = rendered(FORMAT, &hostile(folder.path()));
        let pattern = regex::Regex::new(r"^(.+):(\d+):(\d+): (error|warning|info): (.*) \[(\S+)\]$").unwrap();
        let lines: Vec<_> = text.lines().map(|line| pattern.captures(line).unwrap().extract::<6>().1).collect();
        assert_eq!(lines.len(), 3);
        assert_eq!(lines[0], [&printable(HOSTILE_PATH), "1", "3", "error", &printable(HOSTILE), "tei/bad"]);
    }
}
