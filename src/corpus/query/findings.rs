//! Which of a document's findings a query is about.

use super::Query;
use super::term::{Term, Text};
use crate::audit::entry::Finding;
use crate::base::rule::{Severity, covers};
use crate::base::words::folded;
use crate::corpus::tally::likeness;

impl Query {
    /// Whether it asks for a rule, a severity or a message, other than to exclude it.
    pub fn asks_for_findings(&self) -> bool {
        self.wanted().into_iter().any(|term| matches!(term, Term::Rule(_) | Term::Severity(_) | Term::Message(_)))
    }

    /// Those that have one of the rules, one of the severities and one of the messages that it asks for, if it asks
    /// for any. Each comes with its index.
    pub fn findings<'a>(&'a self, findings: &'a [Finding]) -> impl Iterator<Item = (usize, &'a Finding)> {
        let terms = if findings.is_empty() { Vec::new() } else { self.wanted() };
        findings.iter().enumerate().filter(move |(_, finding)| {
            let mut holds = [None; 3];
            for term in &terms {
                let (kind, is_so) = match term {
                    Term::Rule(selector) => (0, covers(selector, &finding.rule)),
                    Term::Severity(severity) => (1, finding.severity == *severity),
                    Term::Message(Text::Within(text)) => (2, folded(&finding.message).contains(text)),
                    Term::Message(Text::Exact(text)) => {
                        (2, *finding.message == **text || likeness(&finding.message) == **text)
                    }
                    _ => continue,
                };
                holds[kind] = holds[kind].max(Some(is_so));
            }
            !holds.contains(&Some(false))
        })
    }

    /// The index of the one to start with: the first error that it is about, or else the first finding.
    pub fn first_finding(&self, findings: &[Finding]) -> Option<usize> {
        let error = self.findings(findings).find(|(_, finding)| finding.severity == Severity::Error);
        error.or_else(|| self.findings(findings).next()).map(|(index, _)| index)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::corpus::tally::fixture::{error, finding};

    #[test]
    fn a_query_picks_out_findings() {
        let all = [finding("tei/a", Severity::Info, 1, "odd"), error("tei/b", 2, "no \"x\""), error("xml/c", 3, "bad")];
        let picked = |text| Query::parse(text).unwrap().findings(&all).map(|(index, _)| index).collect::<Vec<_>>();
        assert_eq!(picked("word -rule:xml"), [0, 1, 2]);
        assert_eq!(picked("rule:tei/a OR rule:xml"), [0, 2]);
        assert_eq!(picked("rule:tei severity:error"), [1]);
        assert_eq!(picked("message:=\"no \\\"…\\\"\""), [1]);
        assert_eq!(Query::default().first_finding(&all), Some(1));
    }
}
