//! How a long report opens: the few faults that account for most of it, each with its remedy.

use std::cmp::Reverse;
use std::io::{self, Write};

use rustc_hash::FxHashMap;

use super::listing::place;
use super::style::{self, ACCENT, FAINT, STRONG, paint};
use crate::base::phrase::{counted, printable, thousands};
use crate::base::rule::Severity;
use crate::corpus::tally::{MessageGroup, Occurrence, RuleGroup};

/// A report with fewer findings or distinct faults than these is short enough without a list of causes.
const FINDINGS: usize = 100;
const FAULTS: usize = 4;
/// As many as fit on one screen.
const CAUSES: usize = 5;
/// The list is left out if it accounts for less than one finding in this many.
const SHARE: usize = 4;

/// Writes nothing for a short report.
pub fn write(groups: &[RuleGroup<'_>], width: usize, out: &mut dyn Write) -> io::Result<()> {
    let total: usize = groups.iter().map(|group| group.count).sum();
    let causes = chief(groups);
    let covered: usize = causes.iter().map(|cause| cause.count()).sum();
    if total < FINDINGS || groups.iter().flat_map(|group| &group.messages).count() < FAULTS || covered * SHARE < total {
        return Ok(());
    }
    let heading = format!("The chief causes, behind {} of {}", thousands(covered), counted(total, "finding"));
    writeln!(out, "{}\n", paint(STRONG, heading))?;
    for (number, cause) in (1..).zip(causes) {
        let Occurrence { entry, finding, .. } = typical(cause);
        let rule = format!("{}[{}]", cause.severity.name(), printable(&finding.rule));
        let reach = format!("{} in {}, as at", thousands(cause.count()), counted(cause.documents, "document"));
        let (rule, place) = (paint(style::of_severity(cause.severity), rule), paint(ACCENT, place(entry, finding)));
        writeln!(out, "{number}. {rule} {} {place}", paint(FAINT, reach))?;
        style::hanging("   ", 3, &finding.message, width, out)?;
        finding.help.as_ref().map_or(Ok(()), |help| style::hanging(paint(STRONG, "   help: "), 9, help, width, out))?;
    }
    writeln!(out, "\n{}\n", paint(STRONG, "The findings"))
}

/// Those that touch most documents, the gravest first. An error counts for more, and so does what leaves documents
/// unchecked; a rule's faults after its second count for less, so that one rule does not fill the list.
fn chief<'g, 'a>(groups: &'g [RuleGroup<'a>]) -> Vec<&'g MessageGroup<'a>> {
    let mut weighed = Vec::new();
    for group in groups {
        let mut faults: Vec<_> = group.messages.iter().filter(|it| it.severity > Severity::Info).collect();
        faults.sort_by_key(|fault| (Reverse(fault.severity), Reverse(fault.documents)));
        weighed.extend((1..).zip(faults).map(|(rank, fault)| {
            let weight = match fault.severity {
                Severity::Error => 100,
                _ if fault.first.finding.unchecked => 20,
                _ => 10,
            };
            (fault.documents * weight / usize::max(rank - 1, 1), fault)
        }));
    }
    weighed.sort_by_key(|(weight, fault)| (Reverse(*weight), Reverse(fault.count()), fault.first.order));
    // Only errors fail a run, so the weightiest has a place however rare it is.
    if let Some(error) = weighed.iter().position(|(_, fault)| fault.severity == Severity::Error) {
        weighed[..=error].rotate_right(1);
    }
    let mut chief: Vec<_> = weighed.into_iter().take(CAUSES).map(|(_, fault)| fault).collect();
    chief.sort_by_key(|fault| Reverse(fault.severity));
    chief
}

/// The first finding with the commonest message.
fn typical<'a>(fault: &MessageGroup<'a>) -> Occurrence<'a> {
    let mut counts: FxHashMap<&str, usize> = FxHashMap::default();
    fault.occurrences().for_each(|it| *counts.entry(&it.finding.message).or_default() += 1);
    fault.occurrences().min_by_key(|it| Reverse(counts[&*it.finding.message])).unwrap_or(fault.first)
}

#[cfg(test)]
mod tests {
    use super::super::Format;
    use super::super::fixture::*;
    use super::*;
    use crate::audit::entry::{Entry, Finding};

    fn report(documents: usize) -> String {
        let warning = |rule, message: &str| finding(rule, Severity::Warning, 1, message);
        let document = |number: usize| {
            let message = format!("\"{}\" is missing", if number == 0 { "rare" } else { "usual" });
            let mut findings = vec![Finding { help: Some("Put it there.".into()), ..warning("r/file", &message) }];
            findings.extend(
                ["r/a", "r/b", "r/c", "r/d", "r/e"].map(|rule| warning(rule, "odd")).into_iter().skip(number % 2),
            );
            findings.extend((number == 1).then(|| error("r/bad", 2, "bad")));
            entry(&format!("d{number:02}.xml"), findings)
        };
        rendered(Format::TEXT, &(0..documents).map(document).collect::<Vec<Entry>>())
    }

    #[test]
    fn a_long_report_opens_with_its_error_and_its_widest_faults() {
        let text = report(30);
        let opening = text.split("The findings").next().unwrap();
        assert!(opening.starts_with("The chief causes, behind 121 of 166 findings\n\n1. error[r/bad]"), "{text}");
        assert!(
            opening.contains("30 in 30 documents, as at d01.xml:1:3\n   \"usual\" is missing\n   help: Put it"),
            "{text}"
        );
        assert!(!opening.contains("r/a"), "{text}");
    }

    #[test]
    fn a_short_one_does_not() {
        assert!(report(3).starts_with("error[r/bad]"));
    }
}
