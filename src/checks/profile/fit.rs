//! How a document measures against the three OpenEdition profiles.

use serde::{Deserialize, Serialize};

use super::Verdict;
use super::built_in::BUILT_IN;
use super::definition::{Demand, Profile, ProfileRule};
use super::run::{Column, Outcome, Tally};
use super::table::Row;
use super::wording::tag;
use crate::base::rule::Severity;
use crate::xml::Document;

/// Which constructs of OpenEdition's table a document uses. Every record has one, so it holds indexes into the built-in
/// profile and not their text.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Fit {
    /// `None` if it was not measured.
    uses: Option<Box<[Use]>>,
    /// The first few elements that OpenEdition does not have.
    unlisted_elements: Box<str>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
struct Use {
    /// An index into the rules followed by the rows.
    position: u8,
    verdicts: [Verdict; 3],
    count: u32,
    /// That of the first use, or 0 if that is in another file.
    line: u32,
}

/// A row of the table that a document uses, or a demand outside the table that it fails.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FitRow {
    /// Unique among the rows, such as `titleStmt/editor[@role='translator']`.
    pub label: String,
    pub uses: u32,
    /// Of the first use in the document's own file.
    pub line: Option<u32>,
    /// In the order of [`Fit::PROFILES`].
    pub verdicts: [Verdict; 3],
    /// One line on what stands in the way, where a verdict has a severity.
    pub obstacle: Option<String>,
}

impl Fit {
    pub const PROFILES: [&str; 3] = ["openedition-journals", "openedition-books", "openedition-output"];
    /// Short column headings, in the order of [`Fit::PROFILES`].
    pub const HEADINGS: [&str; 3] = ["Journals", "Books", "Output"];

    pub(super) fn new(base: &Profile, columns: &[Column<'_>], outcome: &Outcome, document: &Document) -> Self {
        let breaches = base.rules.iter().zip(&outcome.breaches).map(|(rule, tally)| {
            let refuses = |column| rule.columns.is_empty() || rule.columns.contains(&column);
            let verdicts =
                std::array::from_fn(|column| if refuses(column) { Verdict::Refused } else { Verdict::Allowed });
            (tally.count > 0 && rule.severity == Severity::Error).then_some((verdicts, *tally))
        });
        let rows = base.table.rows.iter().zip(&outcome.uses).map(|(row, tally)| {
            let verdict = |column: usize| row.cells[column].verdict(columns[column].context);
            (tally.count > 0).then(|| (std::array::from_fn(verdict), *tally))
        });
        let uses = breaches.chain(rows).zip(0..=u8::MAX).filter_map(|(used, position)| {
            let (verdicts, Tally { count, first }) = used?;
            Some(Use { position, verdicts, count, line: first.map_or(0, |first| document.node(first).line()) })
        });
        let unlisted_elements: Vec<String> =
            outcome.unlisted_elements.iter().map(|name| tag(crate::base::phrase::clipped(name.local(), 30))).collect();
        Self { uses: Some(uses.collect()), unlisted_elements: unlisted_elements.join(", ").into() }
    }

    /// Whether the document would get no error from that profile; `None` if it was not measured against it.
    pub fn fits(&self, profile: &str) -> Option<bool> {
        let column = Self::PROFILES.iter().position(|name| *name == profile)?;
        Some(self.uses.as_ref()?.iter().all(|used| used.verdicts[column] != Verdict::Refused))
    }

    /// Failed demands first, then the rows in the order of the table.
    pub fn rows(&self) -> Vec<FitRow> {
        let base = &BUILT_IN[0];
        let rows = self.uses.iter().flatten().filter_map(|&Use { position, verdicts, count, line }| {
            let (label, obstacle) = match usize::from(position).checked_sub(base.rules.len()) {
                Some(row) => base.table.rows.get(row).map(|row| (row.label.clone(), obstacle(row, verdicts)))?,
                None => self.failed(&base.rules[usize::from(position)]),
            };
            Some(FitRow { label, uses: count, line: Some(line).filter(|line| *line > 0), verdicts, obstacle })
        });
        rows.collect()
    }

    fn failed(&self, rule: &ProfileRule) -> (String, Option<String>) {
        match rule.demand {
            Demand::Elements(_) => {
                ("elements outside the schema".into(), Some(format!("such as {}", self.unlisted_elements)))
            }
            _ => (rule.construct.clone(), Some(rule.summary().into())),
        }
    }
}

fn obstacle(row: &Row, verdicts: [Verdict; 3]) -> Option<String> {
    let columns =
        Fit::HEADINGS.iter().zip(&row.cells).zip(verdicts).filter(|(_, verdict)| verdict.severity().is_some());
    let reasons = columns.map(|((heading, cell), verdict)| match (verdict, cell.models().next()) {
        (Verdict::NeedsModel, Some(model)) => format!("{heading} needs the {model} model"),
        _ if cell.depends_on_version() => format!("{heading} says \"{}\"", cell.text),
        (Verdict::Refused, _) => format!("{heading} does not take it"),
        (Verdict::Ignored, _) => format!("{heading} ignores it"),
        _ => format!("{heading} discourages it"),
    });
    Some(reasons.collect::<Vec<_>>().join("; ")).filter(|reasons| !reasons.is_empty())
}
