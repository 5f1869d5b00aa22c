//! What a profile holds, and how much of it a corpus meets.

use std::io::{self, Write};

use rustc_hash::{FxHashMap, FxHashSet};
use serde::Serialize;
use unicode_width::UnicodeWidthStr;

use super::json;
use super::style::{self, FAINT, STRONG, paint};
use crate::audit::entry::{Entry, Status};
use crate::base::phrase::{counted, listed, padded, printable, thousands};
use crate::base::rule::{Explanation, Severity, covers};
use crate::checks::profile::{self, Fit, Profile, Profiles};

/// What `teiscope profile` shows of one profile.
#[derive(Serialize)]
pub struct Description {
    version: u32,
    name: String,
    description: String,
    extends: Vec<String>,
    /// How many documents were counted in.
    #[serde(skip_serializing_if = "Option::is_none")]
    documents: Option<usize>,
    /// How many of those were checked against it and get no error from it.
    #[serde(skip_serializing_if = "Option::is_none")]
    passing: Option<usize>,
    tables: Vec<Matrix>,
    rules: Vec<RuleLine>,
}

#[derive(Serialize)]
struct Matrix {
    columns: Vec<String>,
    rows: Vec<MatrixRow>,
}

#[derive(Serialize)]
struct MatrixRow {
    section: String,
    construct: String,
    cells: Vec<String>,
    /// Those that use it.
    #[serde(skip_serializing_if = "Option::is_none")]
    documents: Option<usize>,
}

#[derive(Serialize)]
struct RuleLine {
    id: String,
    severity: Severity,
    summary: String,
    /// Those that break it.
    #[serde(skip_serializing_if = "Option::is_none")]
    documents: Option<usize>,
}

impl Description {
    /// Describes the last of `profiles`, with all that it extends; `tei` if there is no other.
    pub fn of(profiles: &Profiles, corpus: Option<&[&Entry]>) -> Self {
        let corpus: Option<Vec<&Entry>> =
            corpus.map(|entries| entries.iter().copied().filter(|entry| entry.status != Status::Skipped).collect());
        let corpus = corpus.as_deref();
        let (name, description, extends, rules): (_, _, _, Vec<Explanation>) = match profiles.definitions().next_back()
        {
            Some(last) => (
                last.name.clone(),
                last.description.clone(),
                last.extends.iter().filter(|_| last.file.is_some()).map(|(name, _)| name.clone()).collect(),
                profiles.definitions().flat_map(Profile::explanations).collect(),
            ),
            None => {
                let (name, description) = Profiles::built_in()[0];
                let releases = listed(profile::tei_releases(), "and");
                let rules =
                    crate::tei::RULES.iter().map(|rule| Explanation::from(*rule)).chain(profiles.explanations());
                let description = format!("{description}. Its vocabulary is the union of TEI {releases}.");
                (name.into(), description, Vec::new(), rules.filter(|rule| covers(name, &rule.id)).collect())
            }
        };
        let ids: FxHashSet<&str> = rules.iter().map(|rule| rule.id.as_str()).collect();
        let passes = |entry: &Entry| {
            let breaks = || entry.findings.iter().any(|it| it.severity == Severity::Error && ids.contains(&*it.rule));
            entry.facts.fit().fits(&name).unwrap_or_else(|| entry.facts.profiles().contains(&name) && !breaks())
        };
        let passing = corpus.map(|entries| entries.iter().filter(|entry| passes(entry)).count());
        let breaking = corpus.map(|entries| {
            documents_by(entries, |entry| entry.findings.iter().map(|it| it.rule.to_string()).collect())
        });
        let rules = rules.into_iter().map(|Explanation { id, severity, summary, .. }| {
            let documents = breaking.as_ref().map(|counts| counts.get(&id).copied().unwrap_or(0));
            RuleLine { id, severity, summary, documents }
        });
        let tables = profiles.definitions().filter(|it| !it.table.rows.is_empty()).map(|it| Matrix::of(it, corpus));
        let (documents, tables, rules) = (corpus.map(<[_]>::len), tables.collect(), rules.collect());
        Self { version: json::VERSION, name, description, extends, documents, passing, tables, rules }
    }

    pub fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        json::write_value(self, out)?;
        writeln!(out)
    }

    pub fn write_text(&self, width: usize, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "{}", paint(STRONG, printable(&self.name)))?;
        let extends = (!self.extends.is_empty()).then(|| format!("It extends {}.", listed(&self.extends, "and")));
        let passing = self.documents.zip(self.passing).map(|(documents, passing)| {
            format!("With no error from it: {} of {}.", thousands(passing), counted(documents, "document"))
        });
        for sentence in
            [Some(self.description.clone()), extends, passing].into_iter().flatten().filter(|it| !it.is_empty())
        {
            style::hanging("", 0, &sentence, width, out)?;
        }
        self.tables.iter().try_for_each(|table| table.write(out))?;

        let id_width = self.rules.iter().map(|rule| rule.id.width()).max().unwrap_or(0).min(50) + 2;
        let heading = format!("{}{}severity  summary", count_heading(self.documents), padded("rule", id_width));
        writeln!(out, "\n{}", paint(FAINT, heading))?;
        for RuleLine { id, severity, summary, documents } in &self.rules {
            let (count, id) = (count_cell(*documents), padded(&format!("{id}  "), id_width));
            let severity = paint(style::of_severity(*severity), padded(severity.name(), 10));
            style::hanging(format!("{count}{id}{severity}"), count.width() + id.width() + 10, summary, width, out)?;
        }
        Ok(())
    }
}

impl Matrix {
    fn of(profile: &Profile, corpus: Option<&[&Entry]>) -> Self {
        // Only the rows of the built-in table are recorded for each document.
        let using = corpus.filter(|_| profile.file.is_none());
        let using = using.map(|entries| {
            documents_by(entries, |entry| entry.facts.fit().rows().into_iter().map(|row| row.label).collect())
        });
        let rows = profile.table.rows.iter().map(|row| MatrixRow {
            section: row.section.clone(),
            construct: row.label.clone(),
            cells: row.cells.iter().map(|cell| cell.text.clone()).collect(),
            documents: using.as_ref().map(|counts| counts.get(&row.label).copied().unwrap_or(0)),
        });
        Self { columns: profile.table.columns.clone(), rows: rows.collect() }
    }

    /// Each section has its own widths, so that one long cell does not spread the whole table.
    fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let short =
            |column: &String| Fit::PROFILES.iter().position(|name| name == column).map(|it| Fit::HEADINGS[it].into());
        let headings: Vec<String> = self.columns.iter().map(|column| short(column).unwrap_or(column.clone())).collect();
        for section in self.rows.chunk_by(|first, next| first.section == next.section) {
            let widest = |column: usize| {
                section.iter().map(|row| row.cells[column].width()).fold(headings[column].width(), usize::max)
            };
            let widths: Vec<usize> = (0..headings.len()).map(|column| widest(column) + 2).collect();
            let aligned = |cells: &[String]| -> Vec<String> {
                cells.iter().zip(&widths).map(|(cell, width)| padded(&printable(cell), *width)).collect()
            };
            let heading = count_heading(section[0].documents) + &aligned(&headings).concat();
            writeln!(out, "\n{}{}", paint(FAINT, heading), paint(STRONG, printable(&section[0].section)))?;
            for row in section {
                let cells = aligned(&row.cells).into_iter().map(|cell| match cell.trim_end() {
                    "yes" => cell,
                    "no" => paint(style::of_severity(Severity::Error), cell).to_string(),
                    "unlisted" | "ignored" => paint(FAINT, cell).to_string(),
                    _ => paint(style::of_severity(Severity::Warning), cell).to_string(),
                });
                writeln!(
                    out,
                    "{}{}{}",
                    count_cell(row.documents),
                    cells.collect::<String>(),
                    printable(&row.construct)
                )?;
            }
        }
        Ok(())
    }
}

/// For each key, the number of entries that have it.
fn documents_by(entries: &[&Entry], keys: impl Fn(&Entry) -> FxHashSet<String>) -> FxHashMap<String, usize> {
    let mut counts = FxHashMap::default();
    entries.iter().flat_map(|entry| keys(entry)).for_each(|key| *counts.entry(key).or_default() += 1);
    counts
}

fn count_heading(documents: Option<usize>) -> String {
    documents.map(|_| "documents  ".into()).unwrap_or_default()
}

fn count_cell(documents: Option<usize>) -> String {
    documents.map(|count| format!("{:>9}  ", thousands(count))).unwrap_or_default()
}
