//! A summary in Markdown, for a CI job's page or a pull request.

use std::fmt::Write as _;
use std::io::{self, Write};

use super::excerpt::head;
use super::format::Format;
use super::{Report, summary};
use crate::base::phrase::{counted, thousands, visible};
use crate::corpus::tally::{self, RuleGroup, Summary};

/// GitHub drops a job summary of more than 1 MiB, whole.
const BYTES: usize = 900_000;
const RULES: usize = 50;
const CHECKS: usize = 10;
const PLACES: usize = 20;

pub const FORMAT: Format = Format { extension: Some("md"), ..Format::new("markdown", "A job summary", write) };

fn write(report: &Report<'_>, out: &mut dyn Write) -> io::Result<()> {
    let groups = tally::findings(report.entries);
    let shown = &groups[..report.shown(groups.len(), RULES)];
    let mut page = opening(report);
    if !groups.is_empty() {
        page += "\n| Rule | Severity | Findings | Documents |\n|---|---|--:|--:|\n";
    }
    for group in shown {
        let (count, documents) = (thousands(group.count), thousands(group.documents));
        page += &format!("| {} | {} | {count} | {documents} |\n", escaped(group.rule), group.severity.name());
    }
    out.write_all(page.as_bytes())?;

    let (mut written, mut detailed) = (page.len(), 0);
    for section in shown.iter().map(|group| section(report, group)) {
        written += section.len();
        if written > BYTES && !report.all {
            break;
        }
        out.write_all(section.as_bytes())?;
        detailed += 1;
    }
    match groups.len() - detailed {
        0 => Ok(()),
        more => writeln!(out, "\n… and {}; `--all` lists them.", counted(more, "more rule")),
    }
}

fn opening(report: &Report<'_>) -> String {
    let summary = Summary::of(report.entries);
    let verdicts = summary::verdicts(&summary).map(|(_, words)| words).collect::<Vec<_>>().join(" · ");
    let mut page = format!("## teiscope: {}\n\n{verdicts}\n\n", counted(summary.documents, "document"));
    page += &format!("{}.\n", summary::totals(report, &summary));
    page.extend(summary::suspect(report).map(|sentence| format!("{}\n", escaped(&sentence))));

    page.extend(summary::no_grammar(report, &summary).map(|sentence| format!("\n{sentence}\n")));

    let gaps = tally::gaps(report.entries).into_iter().map(|gap| {
        let (shortfall, documents) = (gap.shortfall(), counted(gap.documents, "document"));
        format!("**◐ {shortfall}** for {documents}: {}. {}", escaped(gap.check), escaped(&gap.reason))
    });
    let applied = tally::schemas(report.entries).into_iter().filter(|schema| schema.shortfall().is_none());
    let applied =
        applied.map(|it| format!("Applied to {}: {}", counted(it.documents, "document"), escaped(&it.name())));
    let checks: Vec<String> = gaps.chain(applied).collect();
    let shown = report.shown(checks.len(), CHECKS);
    page += if checks.is_empty() { "" } else { "\n" };
    page.extend(checks[..shown].iter().map(|check| format!("- {check}\n")));
    if checks.len() > shown {
        page += &format!("- … and {}\n", counted(checks.len() - shown, "more check"));
    }
    page
}

fn section(report: &Report<'_>, group: &RuleGroup<'_>) -> String {
    let mut section = format!("\n### {}\n\n", escaped(group.rule));
    if let Some(explanation) = report.explanation(group.rule) {
        section += &format!("Rule: {}\n\n", escaped(&explanation.summary));
    }
    let each = report.share(PLACES, group.messages.len());
    let places = group.messages.iter().flat_map(|fault| fault.occurrences().take(each));
    let mut listed = 0;
    for place in places.take(report.shown(group.count, PLACES)) {
        let (path, start) = (escaped(&place.entry.path), place.finding.start);
        let _ = writeln!(section, "- **{path}:{}:{}**: {}", start.line, start.column, escaped(&place.finding.message));
        listed += 1;
    }
    if group.count > listed {
        section += &format!("- … and {} more\n", thousands(group.count - listed));
    }
    section
}

/// Text that makes no markup, link, mention or formula, on one line and of a bounded length.
fn escaped(text: &str) -> String {
    let kept = head(text, 600);
    let mut escaped = String::new();
    let mut characters = kept.chars().map(visible).peekable();
    let mut previous = ' ';
    while let Some(character) = characters.next() {
        let next = characters.peek().copied().unwrap_or(' ');
        match character {
            '<' => escaped += "&lt;",
            '>' => escaped += "&gt;",
            '&' => escaped += "&amp;",
            '_' if previous.is_alphanumeric() && next.is_alphanumeric() => escaped.push('_'),
            ':' if next == '/' => escaped += "\\:",
            '.' if escaped.ends_with("www") => escaped += "\\.",
            ' ' if escaped.is_empty() => escaped += "&#32;",
            // In a code span, GitHub does not take `@ref` for a user to notify.
            '@' if next.is_ascii_alphanumeric() && !escaped.ends_with('`') => {
                let name = std::iter::from_fn(|| characters.next_if(|it| it.is_ascii_alphanumeric() || *it == '-'));
                escaped.extend("`@".chars().chain(name).chain(['`']));
            }
            '\\' | '`' | '*' | '_' | '[' | ']' | '|' | '~' | '#' | '$' | '@' => escaped.extend(['\\', character]),
            _ => escaped.push(character),
        }
        previous = character;
    }
    if kept.len() < text.len() { escaped + "…" } else { escaped }
}

#[cfg(test)]
mod tests {
    use super::super::fixture::*;
    use super::*;

    #[test]
    fn hostile_text_makes_no_markup() {
        let folder = tempfile::tempdir().unwrap();
        insta::assert_snapshot!(rendered(FORMAT, &hostile(folder.path())));
    }

    #[test]
    fn escapes_only_what_could_act() {
        assert_eq!(escaped("a_b.xml: _x_ | @ref@n http://www.e"), r"a_b.xml: \_x\_ \| `@ref`\@n http\://www\.e");
    }

    #[test]
    fn stays_below_the_size_that_github_takes() {
        let long = "<".repeat(2000);
        let findings = (0..2000).map(|line| error(&format!("r/{}{long}", line % 80), line, &long));
        let text = rendered(FORMAT, &[entry(&long, findings)]);
        assert!(text.len() < 1024 * 1024 && text.ends_with("more rules; `--all` lists them.\n"));
    }
}
