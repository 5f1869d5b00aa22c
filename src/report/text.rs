//! The report for people: each fault once, with its excerpt, and its repeats folded.

use std::cmp::Reverse;
use std::io::{self, Write};

use super::diagnostic::Diagnostics;
use super::{Report, listing, overview};
use crate::phrase::{counted, thousands};
use crate::rule::Severity;
use crate::tally::{self, MessageGroup, Occurrence, RuleGroup};

/// Beyond this many different faults, each rule shows only its commonest.
const FAULTS: usize = 30;
const FAULTS_OF_A_RULE: usize = 3;
/// Up to this many findings, every place is listed.
const PLACES: usize = 25;
const REPEATS: usize = 4;

pub fn write(report: &Report<'_>, out: &mut dyn Write) -> io::Result<()> {
    let groups = tally::findings(report.entries);
    if report.all {
        let mut diagnostics = Diagnostics::new(report.width);
        for (entry, finding) in listing::every(report) {
            diagnostics.write(entry, finding, out)?;
            writeln!(out)?;
        }
    } else {
        write_findings(&groups, report.width, "", out)?;
    }
    overview::close_report(report, &groups, out)
}

/// Each is followed by a blank line. `command` precedes the options that notes suggest.
pub fn write_findings(groups: &[RuleGroup<'_>], width: usize, command: &str, out: &mut dyn Write) -> io::Result<()> {
    let mut diagnostics = Diagnostics::new(width);
    let groups: Vec<Vec<_>> =
        groups.iter().map(|group| group.messages.iter().filter(|it| !has_own_note(it)).collect()).collect();
    let few_faults = groups.iter().map(Vec::len).sum::<usize>() <= FAULTS;
    let per_rule = if few_faults { FAULTS } else { (FAULTS / groups.len()).max(FAULTS_OF_A_RULE) };
    let repeats =
        if groups.iter().flatten().map(|fault| fault.count()).sum::<usize>() <= PLACES { PLACES } else { REPEATS };

    let mut shown: Vec<(&MessageGroup<'_>, usize)> = Vec::new();
    for faults in &groups {
        let (kept, left_out) = faults.split_at(per_rule.min(faults.len()));
        let left_out: usize = left_out.iter().map(|fault| fault.count()).sum();
        let last = kept.iter().copied().map(place_in_report).max();
        shown
            .extend(kept.iter().map(|&fault| (fault, if Some(place_in_report(fault)) == last { left_out } else { 0 })));
    }
    shown.sort_unstable_by_key(|(fault, _)| place_in_report(fault));

    for (fault, others_of_rule) in shown {
        let first = fault.first;
        diagnostics.write(first.entry, first.finding, out)?;
        // A note that one was folded would take more room than that one.
        let listed = if fault.repeats.len() == repeats + 1 { repeats + 1 } else { repeats };
        for repeat in fault.repeats.iter().take(listed) {
            diagnostics.repeat(repeat.entry, repeat.finding, first.finding, out)?;
        }
        if let Some(note) = folded_note(fault, fault.repeats.len().saturating_sub(listed), others_of_rule, command) {
            diagnostics.note("note", &note, out)?;
        }
        writeln!(out)?;
    }
    Ok(())
}

/// A schema that was not applied is told once, with the verdicts, and not as a finding too.
fn has_own_note(fault: &MessageGroup<'_>) -> bool {
    fault.occurrences().all(|Occurrence { entry, finding, .. }| {
        let mut reasons = entry.facts.schemas.iter().filter(|it| !it.applied).filter_map(|it| it.reason.as_ref());
        finding.unchecked && finding.severity < Severity::Error && reasons.any(|it| it.starts_with(&*finding.message))
    })
}

/// Errors before warnings, and otherwise in the order of the files, as one would mend them.
fn place_in_report(fault: &MessageGroup<'_>) -> impl Ord + use<> {
    (Reverse(fault.severity), fault.first.order)
}

fn folded_note(fault: &MessageGroup<'_>, repeats: usize, others_of_rule: usize, command: &str) -> Option<String> {
    let mut note = String::new();
    if repeats > 0 {
        let (all, documents) = (thousands(fault.count()), counted(fault.documents, "document"));
        note += &format!("{} more like this are folded ({all} in {documents}).\n", thousands(repeats));
    }
    if others_of_rule > 0 {
        note += &format!("Folded too: {} of this rule.\n", counted(others_of_rule, "other finding"));
    }
    let rule = super::shell_word(&fault.first.finding.rule);
    (!note.is_empty()).then(|| {
        format!("{note}See them with `{command}--all --select {rule}`, or silence them with `--ignore {rule}`.")
    })
}

#[cfg(test)]
mod tests {
    use super::super::Format;
    use super::super::fixture::*;

    #[test]
    fn shows_a_finding_with_its_line_and_help() {
        let folder = tempfile::tempdir().unwrap();
        let mut fault = error("tei/unknown", 2, "<q> is unknown");
        fault.help = Some("Did you mean <p>?".into());
        let entries = [written(folder.path(), "a.xml", "<TEI>\n語 <q>text</q>\n</TEI>", [fault]), entry("b.xml", [])];
        insta::assert_snapshot!(rendered(Format::Text, &entries));
    }

    #[test]
    fn a_flood_is_one_group_with_its_count_and_a_way_to_silence_it() {
        let flood = (1..=10_000).map(|line| error("corpus/dead", line, &format!("\"#n{line}\" leads nowhere")));
        let text = rendered(Format::Text, &[entry("a.xml", flood), entry("b.xml", [error("tei/rare", 7, "rare")])]);
        assert!(text.lines().count() < 30, "{text}");
        for part in ["9,995 more like this", "10,000 in 1 document", "--ignore corpus/dead", "--all", "b.xml:7:3"] {
            assert!(text.contains(part), "{part} in {text}");
        }
    }

    #[test]
    fn a_flood_of_different_messages_is_folded_too() {
        let entries =
            [entry("a.xml", (1..=500).map(|line| error("tei/unknown", line, &format!("<e{line}> is unknown"))))];
        let text = rendered(Format::Text, &entries);
        assert_eq!(text.matches("error[").count(), 30);
        assert_eq!(text.matches("470 other findings").count(), 1, "{text}");
        assert_eq!(rendered_in_full(Format::Text, &entries).matches("error[").count(), 500);
    }

    #[test]
    fn a_few_findings_all_have_their_place() {
        let text = rendered(Format::Text, &[entry("a.xml", (1..=12).map(|line| error("r/a", line, "same")))]);
        assert!((1..=12).all(|line| text.contains(&format!("a.xml:{line}:3"))), "{text}");
    }
}
