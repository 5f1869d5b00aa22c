//! The differences between two states of a corpus, for a reviewer and for scripts.

use std::collections::BTreeMap;
use std::io::{self, Write};

use anstyle::{AnsiColor, Style};
use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::json::{VERSION, write_array};
use super::style::{self, ACCENT, FAINT, GOOD, STRONG, paint};
use super::{Table, TableFormat};
use crate::audit::entry::Status;
use crate::base::phrase::{clipped, counted, printable, thousands};
use crate::corpus::diff::{Diff, Difference, DocumentDiff, Edit, Edits};
use crate::tei::UsageKey;

const GONE: Style = AnsiColor::Red.on_default();

/// How many paths of one list, groups of documents, edits of one group and rows of one table are shown unasked.
const PATHS: usize = 5;
const GROUPS: usize = 20;
const EDITS: usize = 3;
const ROWS: usize = 15;

/// The keys of the three tables of usage.
const TABLES: [&str; 3] = ["element", "attribute", "value"];

pub fn write_json(diff: &Diff, out: &mut dyn Write) -> io::Result<()> {
    let edits = |edits: &Edits| {
        let edit = |it: &Edit| json!({"before": it.before, "old": it.old, "new": it.new, "after": it.after});
        json!({"count": edits.count, "edits": edits.first.iter().map(edit).collect::<Vec<_>>()})
    };
    let document = |it: &DocumentDiff| {
        let (change, what) = match it.difference {
            Difference::Added => ("added", None),
            Difference::Removed => ("removed", None),
            Difference::Unreadable => ("changed", Some("unreadable")),
            Difference::Words => ("changed", Some("words")),
            Difference::Spacing => ("changed", Some("spacing")),
            Difference::Markup => ("changed", Some("markup")),
            Difference::Verdict => ("changed", Some("verdict")),
        };
        json!({
            "path": it.path, "change": change, "old_status": it.old_status, "new_status": it.new_status,
            "text_changed": it.difference.changes_text(), "difference": what,
            "in_text": edits(&it.in_text), "in_header": edits(&it.in_header),
        })
    };
    let [changed, added, removed, reworded] = totals(diff);
    let summary =
        json!({"changed": changed, "added": added, "removed": removed, "same": diff.same, "text_changed": reworded});
    write!(out, "{{\"version\":{VERSION},\"summary\":{summary},\"documents\":")?;
    write_array(diff.documents.iter().map(document), out)?;
    for table in TABLES {
        write!(out, ",\"{table}s\":")?;
        write_array(usage(diff, table).map(|(name, [old, new])| json!({"name": name, "old": old, "new": new})), out)?;
    }
    writeln!(out, "}}")
}

/// How many documents were changed, added and removed, and in how many of them all the text may differ.
fn totals(diff: &Diff) -> [usize; 4] {
    let count = |is_one: fn(Difference) -> bool| diff.documents.iter().filter(|it| is_one(it.difference)).count();
    let (added, removed) = (count(|it| it == Difference::Added), count(|it| it == Difference::Removed));
    [diff.documents.len() - added - removed, added, removed, count(Difference::changes_text)]
}

fn usage<'a>(diff: &'a Diff, table: &'a str) -> impl Iterator<Item = (String, [u64; 2])> {
    diff.usage.iter().filter_map(move |(key, counts)| {
        let name = match (key, table) {
            (UsageKey::Element(element), "element") => element.clone(),
            (UsageKey::Attribute { element, attribute }, "attribute") => format!("{element}/@{attribute}"),
            (UsageKey::Value { element, attribute, value }, "value") => format!("{element}/@{attribute}={value}"),
            _ => return None,
        };
        Some((name, *counts))
    })
}

/// The gravest differences come last, just before the summary, so that they stay on screen when the rest has scrolled
/// away.
pub fn write_text(diff: &Diff, all: bool, width: usize, out: &mut dyn Write) -> io::Result<()> {
    let mut page = Page { all, width, out };
    let those = |is_one: &dyn Fn(&DocumentDiff) -> bool| diff.documents.iter().filter(|it| is_one(it)).collect();
    let with = |difference: Difference| -> Vec<&DocumentDiff> { those(&|it| it.difference == difference) };
    page.list("Only the markup changed", &with(Difference::Markup))?;
    TABLES.into_iter().try_for_each(|table| page.usage(diff, table))?;
    page.list("Added", &with(Difference::Added))?;
    page.list("Removed", &with(Difference::Removed))?;
    page.verdicts(diff)?;
    page.edits("Words were joined or parted", &with(Difference::Spacing))?;
    let (in_text, in_header): (Vec<_>, Vec<_>) =
        with(Difference::Words).into_iter().partition(|it| it.in_text.count > 0);
    page.edits("Words changed in the header only", &in_header)?;
    page.edits("Words changed in the text", &in_text)?;
    page.list(
        "The words cannot be compared, since one side is malformed or unreadable",
        &with(Difference::Unreadable),
    )?;

    let [changed, added, removed, reworded] = totals(diff);
    let parts = [(changed, "changed"), (added, "added"), (removed, "removed"), (diff.same, "the same")];
    let parts =
        parts.iter().filter(|(count, _)| *count > 0).map(|(count, what)| format!("{} {what}", thousands(*count)));
    writeln!(
        out,
        "{}: {}",
        counted(diff.documents.len() + diff.same, "document"),
        parts.collect::<Vec<_>>().join(", ")
    )?;
    let unknown = with(Difference::Unreadable).len();
    let conclusion = match reworded - added - removed - unknown {
        0 if diff.documents.is_empty() => paint(GOOD, "Nothing differs.".into()),
        0 if reworded == 0 => paint(GOOD, "No text changed.".into()),
        0 if unknown == 0 => paint(STRONG, "Apart from whole documents that came or went, no text changed.".into()),
        0 => paint(GONE, format!("Text may have changed in {}.", counted(unknown, "document"))),
        some if unknown == 0 => paint(GONE, format!("Text changed in {}.", counted(some, "document"))),
        some => paint(GONE, format!("Text changed in {}, and may have in {unknown} more.", counted(some, "document"))),
    };
    writeln!(out, "{conclusion}")
}

struct Page<'a> {
    all: bool,
    width: usize,
    out: &'a mut dyn Write,
}

impl Page<'_> {
    fn heading(&mut self, title: impl std::fmt::Display, documents: usize) -> io::Result<()> {
        writeln!(self.out, "{}: {}", paint(STRONG, title), counted(documents, "document"))
    }

    /// Ends a section, and says how much of it was left out.
    fn end(&mut self, left_out: usize) -> io::Result<()> {
        if left_out > 0 {
            writeln!(self.out, "  {}", paint(FAINT, format!("and {} more; --all lists them", thousands(left_out))))?;
        }
        writeln!(self.out)
    }

    fn list(&mut self, title: impl std::fmt::Display, documents: &[&DocumentDiff]) -> io::Result<()> {
        if documents.is_empty() {
            return Ok(());
        }
        self.heading(title, documents.len())?;
        let shown = super::shown(self.all, documents.len(), PATHS);
        for document in &documents[..shown] {
            write!(self.out, "  {}", paint(ACCENT, printable(&document.path)))?;
            match (document.old_status, document.new_status) {
                (None, Some(status)) => writeln!(self.out, "  {}", paint(style::of_status(status), status.name()))?,
                _ => writeln!(self.out)?,
            }
        }
        self.end(documents.len() - shown)
    }

    /// The largest changes first.
    fn usage(&mut self, diff: &Diff, table: &'static str) -> io::Result<()> {
        let mut rows: Vec<_> = usage(diff, table).collect();
        if rows.is_empty() {
            return Ok(());
        }
        rows.sort_by_key(|(_, [old, new])| std::cmp::Reverse(old.abs_diff(*new)));
        let shown = super::shown(self.all, rows.len(), ROWS);
        let row = |(name, [old, new]): &(String, [u64; 2])| -> [Value; 4] {
            let change = format!("{}{}", if new > old { '+' } else { '-' }, thousands(old.abs_diff(*new)));
            [clipped(name, 60).into(), (*old).into(), (*new).into(), change.into()]
        };
        let table = Table::new("rows", &[table, "old", "new", "change"], rows[..shown].iter().map(row));
        table.counting(&["old", "new"]).write(TableFormat::Text, self.width, false, self.out)?;
        self.end(rows.len() - shown)
    }

    fn verdicts(&mut self, diff: &Diff) -> io::Result<()> {
        let mut moves: BTreeMap<(Status, Status), Vec<&DocumentDiff>> = BTreeMap::new();
        for document in &diff.documents {
            if let Some(statuses) = document.new_status.zip(document.old_status).filter(|(new, old)| new != old) {
                moves.entry(statuses).or_default().push(document);
            }
        }
        moves.into_iter().rev().try_for_each(|((new, old), documents)| {
            self.list(format!("Was {}, is now {}", old.name(), paint(style::of_status(new), new.name())), &documents)
        })
    }

    /// Groups the documents that have the same edits. The smallest groups come first, since a mistake hides easily
    /// among changes in bulk.
    fn edits(&mut self, title: &str, documents: &[&DocumentDiff]) -> io::Result<()> {
        if documents.is_empty() {
            return Ok(());
        }
        self.heading(title, documents.len())?;
        let mut groups: FxHashMap<_, Vec<&DocumentDiff>> = FxHashMap::default();
        for &document in documents {
            let mut edits: Vec<_> = edits_of(document).map(|(_, edit)| (&edit.old, &edit.new)).collect();
            let is_whole = edits.len() == document.in_text.count + document.in_header.count;
            edits.sort_unstable();
            edits.dedup();
            groups.entry((edits, (!is_whole).then_some(&document.path))).or_default().push(document);
        }
        let mut groups: Vec<Vec<&DocumentDiff>> = groups.into_values().collect();
        groups.sort_by_key(|group| (group.len(), group.first().map(|it| &it.path)));
        let shown = super::shown(self.all, groups.len(), GROUPS);
        groups[..shown].iter().try_for_each(|group| self.group(group))?;
        self.end(groups[shown..].iter().map(Vec::len).sum())
    }

    fn group(&mut self, group: &[&DocumentDiff]) -> io::Result<()> {
        let Some((first, others)) = group.split_first() else { return Ok(()) };
        write!(self.out, "  {}", paint(ACCENT, printable(&first.path)))?;
        if !others.is_empty() {
            write!(self.out, ", and {} with the same edits", counted(others.len(), "other"))?;
        }
        writeln!(self.out)?;
        let edits: Vec<_> = edits_of(first).take(super::shown(self.all, usize::MAX, EDITS)).collect();
        for (is_in_header, Edit { before, old, new, after }) in &edits {
            let cut =
                |text: &str| printable(&clipped(text, super::shown(self.all, usize::MAX, self.width / 3))).into_owned();
            // The brackets tell the two apart where there is no colour, and show a space.
            let marked = |style, [open, close]: [&str; 2], text: &str| {
                if text.is_empty() {
                    String::new()
                } else {
                    paint(style, format!("{open}{}{close}", cut(text))).to_string()
                }
            };
            let (old, new) = (marked(GONE, ["[-", "-]"], old), marked(GOOD, ["{+", "+}"], new));
            let place = paint(FAINT, if *is_in_header { "header: " } else { "" });
            let line = format!("{place}{}{old}{new}{}", printable(before), cut(after));
            writeln!(self.out, "    {line}")?;
        }
        match first.in_text.count + first.in_header.count - edits.len() {
            0 => {}
            more => writeln!(self.out, "    {}", paint(FAINT, format!("and {}", counted(more, "other edit"))))?,
        }
        let listed = if self.all { others } else { &[] };
        listed.iter().try_for_each(|it| writeln!(self.out, "    also {}", paint(ACCENT, printable(&it.path))))
    }
}

/// Those in the text first, each with whether it is in the header.
fn edits_of(document: &DocumentDiff) -> impl Iterator<Item = (bool, &Edit)> {
    let in_text = document.in_text.first.iter().map(|edit| (false, edit));
    in_text.chain(document.in_header.first.iter().map(|edit| (true, edit)))
}
