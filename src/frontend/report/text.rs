//! The report for people: each fault once, with its excerpt, and its repeats folded.

use std::cmp::Reverse;
use std::io::{self, Write};

use rustc_hash::FxHashSet;

use super::diagnostic::Diagnostics;
use super::format::Format;
use super::{Report, causes, listing, summary};
use crate::base::phrase::{counted, thousands};
use crate::base::rule::{Layer, Severity};
use crate::base::shell;
use crate::corpus::tally::{self, MessageGroup, Occurrence, RuleGroup};
use crate::files::FileSystem;

/// Up to this many findings of a severity, nothing is folded.
const FEW: usize = 25;
/// Beyond this many different faults of the gravest severity, each rule shows only its commonest.
const FAULTS: usize = 30;

pub const FORMAT: Format = Format {
    is_for_terminal: true,
    has_excerpts: true,
    ..Format::new("text", "For people: excerpts, with repeats folded", write)
};

fn write(report: &Report<'_>, out: &mut dyn Write) -> io::Result<()> {
    let groups = tally::findings(report.entries);
    if report.all {
        let mut diagnostics = Diagnostics::new(report.files, report.width);
        for (entry, finding) in listing::every(report) {
            diagnostics.write(entry, finding, out)?;
            writeln!(out)?;
        }
    } else {
        causes::write(&groups, report.width, out)?;
        write_findings(report.files, &groups, report.width, "", out)?;
    }
    summary::close_report(report, &groups, out)
}

/// Writes the findings, folded, with a blank line after each. `command` is put before the options that notes suggest.
pub fn write_findings(
    files: &dyn FileSystem,
    groups: &[RuleGroup<'_>],
    width: usize,
    command: &str,
    out: &mut dyn Write,
) -> io::Result<()> {
    let mut diagnostics = Diagnostics::new(files, width);
    let mut advised = FxHashSet::default();
    for Shown { fault, repeats, others_of_rule } in chosen(groups) {
        let first = fault.first;
        diagnostics.write(first.entry, first.finding, out)?;
        for repeat in fault.repeats.iter().take(repeats) {
            diagnostics.repeat(repeat.entry, repeat.finding, first.finding, out)?;
        }
        let mut notes = Vec::new();
        if fault.repeats.len() > repeats {
            let (all, documents) = (thousands(fault.count()), counted(fault.documents, "document"));
            notes.push(format!(
                "{} more like this are folded ({all} in {documents}).",
                thousands(fault.repeats.len() - repeats)
            ));
        }
        if others_of_rule > 0 {
            notes.push(format!("Folded: {} of this rule.", counted(others_of_rule, "other finding")));
        }
        if !notes.is_empty() {
            if advised.insert(&first.finding.rule) {
                let rule = shell::word(&first.finding.rule);
                notes.push(format!(
                    "See them with `{command}--all --select {rule}`; silence them with `--ignore {rule}`."
                ));
            }
            diagnostics.note("note", &notes.join("\n"), out)?;
        }
        writeln!(out)?;
    }
    Ok(())
}

struct Shown<'g, 'a> {
    fault: &'g MessageGroup<'a>,
    /// How many of its repeats are listed.
    repeats: usize,
    /// How many findings of the same rule are left out altogether. It is set only on the rule's last fault that is
    /// shown.
    others_of_rule: usize,
}

/// Errors before warnings, and otherwise in the order of the files, as one would mend them. Milder findings get
/// less room, so that they do not push the gravest off the screen.
fn chosen<'g, 'a>(groups: &'g [RuleGroup<'a>]) -> Vec<Shown<'g, 'a>> {
    let mut chosen = Vec::new();
    for severity in Severity::ALL {
        let is_wanted = |fault: &&MessageGroup<'_>| fault.severity == severity && !has_own_note(fault);
        let rules = groups.iter().map(|group| group.messages.iter().filter(is_wanted).collect::<Vec<_>>());
        let rules: Vec<_> = rules.filter(|faults| !faults.is_empty()).collect();
        let (per_rule, repeats) = match rules.iter().flatten().map(|fault| fault.count()).sum() {
            ..=FEW => (FEW, FEW),
            _ if !chosen.is_empty() => (1, 2),
            _ if rules.iter().flatten().count() <= FAULTS => (FAULTS, 4),
            _ => ((FAULTS / rules.len()).max(2), 4),
        };
        for faults in rules {
            let (kept, left_out) = faults.split_at(per_rule.min(faults.len()));
            let last = kept.iter().map(|fault| fault.first.order).max();
            let left_out = left_out.iter().map(|fault| fault.count()).sum();
            chosen.extend(kept.iter().map(|&fault| Shown {
                fault,
                // The note that they are folded takes two lines itself.
                repeats: if fault.repeats.len() <= repeats + 2 { repeats + 2 } else { repeats },
                others_of_rule: if Some(fault.first.order) == last { left_out } else { 0 },
            }));
        }
    }
    chosen.sort_unstable_by_key(|shown| (Reverse(shown.fault.severity), shown.fault.first.order));
    chosen
}

/// Whether the fault is a schema that was not applied. The summary reports that, so it is not also shown as a finding.
fn has_own_note(fault: &MessageGroup<'_>) -> bool {
    fault.occurrences().all(|Occurrence { entry, finding, .. }| {
        // The ledger keeps one reason for each check, so a second one must be told as a finding.
        let causes = || entry.findings.iter().filter(|other| other.unchecked && other.check == finding.check).count();
        finding.unchecked && finding.severity < Severity::Error && finding.layer == Layer::Grammar && causes() == 1
    })
}

#[cfg(test)]
mod tests {
    use super::super::fixture::*;
    use super::*;

    #[test]
    fn shows_a_finding_with_its_line_and_help() {
        let folder = tempfile::tempdir().unwrap();
        let mut fault = error("tei/unknown", 2, "<q> is unknown");
        fault.help = Some("Did you mean <p>?".into());
        let entries = [written(folder.path(), "a.xml", "<TEI>\n語 <q>text</q>\n</TEI>", [fault]), entry("b.xml", [])];
        insta::assert_snapshot!(rendered(FORMAT, &entries));
    }

    #[test]
    fn a_flood_is_one_group_with_its_count_and_a_way_to_silence_it() {
        let flood = (1..=10_000).map(|line| error("corpus/dead", line, &format!("\"#n{line}\" leads nowhere")));
        let text = rendered(FORMAT, &[entry("a.xml", flood), entry("b.xml", [error("tei/rare", 7, "rare")])]);
        assert!(text.lines().count() < 30, "{text}");
        for part in ["9,995 more like this", "10,000 in 1 document", "--ignore corpus/dead", "--all", "b.xml:7:3"] {
            assert!(text.contains(part), "{part} in {text}");
        }
    }

    #[test]
    fn a_flood_of_different_messages_is_folded_too() {
        let entries =
            [entry("a.xml", (1..=500).map(|line| error("tei/unknown", line, &format!("<e{line}> is unknown"))))];
        let text = rendered(FORMAT, &entries);
        assert_eq!(text.matches("error[").count(), 30);
        assert_eq!(text.matches("470 other findings").count(), 1, "{text}");
        assert_eq!(rendered_in_full(FORMAT, &entries).matches("error[").count(), 500);
    }

    #[test]
    fn many_warnings_do_not_bury_an_error() {
        let noise =
            (1..=200).map(|line| finding("r/noise", Severity::Warning, line, &format!("<e{}> is odd", line % 20)));
        let text = rendered(FORMAT, &[entry("a.xml", noise), entry("b.xml", [error("r/bad", 1, "bad")])]);
        assert!(text.starts_with("error[r/bad]") && text.contains("190 other findings"), "{text}");
        assert_eq!(text.matches("warning[").count(), 1);
    }

    #[test]
    fn a_few_findings_all_have_their_place() {
        let text = rendered(FORMAT, &[entry("a.xml", (1..=12).map(|line| error("r/a", line, "same")))]);
        assert!((1..=12).all(|line| text.contains(&format!("a.xml:{line}:3"))), "{text}");
    }
}
