//! The documents that a search found, and its hits in context.

use std::io::{self, Write};

use serde_json::{Value, json};
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::Table;
use super::style::{ACCENT, FAINT, of_status, paint};
use crate::audit::entry::{Column, Entry};
use crate::base::phrase::{clipped, padded, printable};
use crate::corpus::XPathItem;
use crate::corpus::query::Hit;
use crate::corpus::tally;
use crate::xml::chars;

/// A longer path shifts the rest of its own row, instead of widening the column for all.
const WIDEST_PATH: usize = 60;

/// Columns of context on each side, where there is no screen to fill.
const CONTEXT: usize = 50;

fn path_width<'a>(paths: impl Iterator<Item = &'a str>) -> usize {
    paths.map(UnicodeWidthStr::width).max().unwrap_or_default().min(WIDEST_PATH)
}

/// Writes the verdict, path and title of each document. With a `screen` width, titles are cut to fit.
pub fn write_list(entries: &[&Entry], screen: Option<usize>, out: &mut dyn Write) -> io::Result<()> {
    let width = path_width(entries.iter().map(|entry| entry.path.as_str()));
    for entry in entries {
        let (sign, path) = (paint(of_status(entry.status), tally::sign(entry)), padded(&printable(&entry.path), width));
        let room = screen.map_or(usize::MAX, |screen| screen.saturating_sub(path.width() + 4));
        match entry.title() {
            Some(title) => writeln!(out, "{sign} {path}  {}", clipped(&printable(&title), room))?,
            None => writeln!(out, "{sign} {}", path.trim_end())?,
        }
    }
    Ok(())
}

fn document(entry: &Entry) -> Vec<Value> {
    vec![json!(entry.path), json!(entry.status.name()), json!(entry.title())]
}

pub fn documents(entries: &[&Entry]) -> Table {
    Table::new("documents", &["path", "status", "title"], entries.iter().map(|entry| document(entry)))
}

/// One cell for each column.
pub fn columns(entries: &[&Entry], columns: &[Column]) -> Table {
    let cell = |column: &Column, entry| json!(Some(column.text(entry)).filter(|text| !text.is_empty()));
    let rows = entries.iter().map(|entry| columns.iter().map(|column| cell(column, entry)).collect::<Vec<_>>());
    Table::new("documents", &columns.iter().map(|column| column.name()).collect::<Vec<_>>(), rows)
}

/// The usual keys, and under `fields` all the values of each field among the columns.
pub fn with_fields(entries: &[&Entry], columns: &[Column]) -> Table {
    let rows = entries.iter().map(|entry| {
        let fields = columns.iter().filter_map(|column| match column {
            Column::Field(field) => Some((field.name(), entry.facts.values(*field).into_iter().collect::<Value>())),
            Column::Path | Column::Status => None,
        });
        [document(entry), vec![fields.collect()]].concat()
    });
    Table::new("documents", &["path", "status", "title", "fields"], rows)
}

/// One row for each document, with its hits nested in it.
pub fn documents_with_hits(found: &[(&Entry, Vec<Hit>)]) -> Table {
    let hit = |hit: &Hit| json!({"line": hit.start.line, "column": hit.start.column, "before": hit.before, "match": hit.matched, "after": hit.after});
    let rows = found.iter().map(|(entry, hits)| [document(entry), vec![hits.iter().map(hit).collect()]].concat());
    Table::new("documents", &["path", "status", "title", "hits"], rows)
}

/// One row for each hit.
pub fn hits(found: &[(&Entry, Vec<Hit>)]) -> Table {
    let row = |path: &str, hit: &Hit| {
        [
            json!(path),
            json!(hit.start.line),
            json!(hit.start.column),
            json!(hit.before),
            json!(hit.matched),
            json!(hit.after),
        ]
    };
    let rows = found.iter().flat_map(|(entry, hits)| hits.iter().map(|hit| row(&entry.path, hit)));
    Table::new("hits", &["path", "line", "column", "before", "match", "after"], rows)
}

/// Lines of context with the hits under one another.
pub struct Concordance {
    place_width: usize,
    side: usize,
    screen: Option<usize>,
}

impl Concordance {
    pub fn new<'a>(paths: impl Iterator<Item = &'a str>, screen: Option<usize>) -> Self {
        let place_width = path_width(paths) + ":12345:".len();
        let side = screen.map_or(CONTEXT, |screen| screen.saturating_sub(place_width) * 2 / 5);
        Self { place_width, side, screen }
    }

    pub fn write(&self, path: &str, hits: &[Hit], out: &mut dyn Write) -> io::Result<()> {
        for hit in hits {
            let place = padded(&format!("{}:{}:", printable(path), hit.start.line), self.place_width);
            let (before, matched) = (right_aligned(&printable(&hit.before), self.side), printable(&hit.matched));
            let used = place.width() + 1 + self.side + matched.width();
            let after = printable(&hit.after);
            let after = clipped(&after, self.screen.map_or(CONTEXT, |screen| screen.saturating_sub(used)));
            writeln!(out, "{} {before}{}{}", paint(FAINT, place), paint(ACCENT.bold(), matched), after.trim_end())?;
        }
        Ok(())
    }
}

/// The end of a text, in exactly this many columns.
fn right_aligned(text: &str, width: usize) -> String {
    let mut used = 0;
    let fitting = text.char_indices().rev().take_while(|(_, character)| {
        used += character.width().unwrap_or(1);
        used <= width
    });
    let end = fitting.last().and_then(|(offset, _)| text.get(offset..)).unwrap_or_default();
    " ".repeat(width.saturating_sub(end.width())) + end
}

/// `path:line: value`, each on one line.
pub fn write_items(items: &[XPathItem], screen: Option<usize>, out: &mut dyn Write) -> io::Result<()> {
    for item in items {
        let line = item.position.map(|position| format!("{}:", position.line)).unwrap_or_default();
        let (place, value) = (format!("{}:{line}", printable(&item.path)), chars::collapse(&item.value));
        // On a screen, the text of a whole chapter would bury the other results.
        let room = screen.map_or(usize::MAX, |screen| (3 * screen).saturating_sub(place.width() + 1));
        writeln!(out, "{} {}", paint(FAINT, place), clipped(&printable(&value), room))?;
    }
    Ok(())
}
