//! A list of any length, whose rows are only laid out when they are on screen.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use ratatui::style::Style;

use super::text::{Spans, prose, span};
use super::theme::HEADING;
use crate::frontend::report::Table;
use crate::frontend::tui::link::{Export, Link};
use crate::xml::Position;

/// One item of a list, laid out for some width.
#[derive(Default)]
pub struct Row {
    /// The first line, in three parts. The selection covers `text`, so that signs and bars keep their colour.
    pub lead: Spans,
    pub text: Spans,
    pub tail: Spans,
    /// Any further lines.
    pub below: Vec<Spans>,
    pub link: Link,
}

impl Row {
    pub fn new(text: Spans) -> Self {
        Self { text, ..Self::default() }
    }

    /// Lines to read, which the selection only points at.
    pub fn of_lines(lines: Vec<Spans>) -> Self {
        let mut lines = lines.into_iter();
        Self { lead: lines.next().unwrap_or_default(), below: lines.collect(), ..Self::default() }
    }

    pub fn link(self, link: impl Into<Link>) -> Self {
        Self { link: link.into(), ..self }
    }

    pub fn height(&self) -> usize {
        1 + self.below.len()
    }
}

/// Rows that are made in one way. Their indexes count from its first.
struct Part {
    /// The index in the sheet of its first row.
    first: usize,
    key: Box<dyn Fn(usize) -> Option<u64> + Send + Sync>,
    /// Gives the row with an index, for a width.
    layout: Box<dyn Fn(usize, usize) -> Row + Send + Sync>,
}

/// The content of a list. A [`Table`](super::Table) shows it.
#[derive(Default)]
pub struct Sheet {
    pub title: String,
    /// Stands in the border below.
    pub note: String,
    /// Shown if there are no rows.
    pub empty: String,
    /// The row that is selected at first.
    pub start: usize,
    pub export: Option<Export>,
    /// Column headings, which do not scroll.
    pub head: Option<Box<dyn Fn(usize) -> Spans + Send + Sync>>,
    /// The row for a position in the document.
    pub locate: Option<Box<dyn Fn(Position) -> usize + Send + Sync>>,
    length: usize,
    /// The indexes of the rows that cannot be selected.
    passive: Vec<usize>,
    parts: Vec<Part>,
}

/// A key for a row, made of whatever identifies it.
pub fn key_of(value: impl Hash) -> u64 {
    let mut hasher = rustc_hash::FxHasher::default();
    value.hash(&mut hasher);
    hasher.finish()
}

impl Sheet {
    pub fn new(title: impl Into<String>, empty: impl Into<String>) -> Self {
        Self { title: title.into(), empty: empty.into(), ..Self::default() }
    }

    pub fn len(&self) -> usize {
        self.length
    }

    pub fn is_empty(&self) -> bool {
        self.length == 0
    }

    /// The key of a row, by which the selection finds it again in a new sheet. It is `None` for a row that cannot be
    /// selected.
    pub fn key(&self, index: usize) -> Option<u64> {
        self.part(index).and_then(|part| (part.key)(index - part.first))
    }

    fn part(&self, index: usize) -> Option<&Part> {
        let part = self.parts.partition_point(|part| part.first <= index).checked_sub(1)?;
        self.parts.get(part).filter(|_| index < self.length)
    }

    /// How many of the rows before this one can be selected.
    pub fn selectable_before(&self, index: usize) -> usize {
        index - self.passive.partition_point(|passive| *passive < index)
    }

    pub fn row(&self, index: usize, width: usize) -> Option<Row> {
        self.part(index).map(|part| (part.layout)(index - part.first, width))
    }

    /// Adds a row for each item.
    pub fn each<T: Send + Sync + 'static>(
        &mut self,
        items: impl Into<Arc<Vec<T>>>,
        key: impl Fn(&T) -> u64,
        row: impl Fn(&T, usize) -> Row + Send + Sync + 'static,
    ) {
        let items = items.into();
        let keys: Vec<u64> = items.iter().map(key).collect();
        self.many(keys.len(), move |index| keys[index], move |index, width| row(&items[index], width));
    }

    /// Adds so many rows that not even their keys are worked out before they are needed.
    pub fn many(
        &mut self,
        count: usize,
        key: impl Fn(usize) -> u64 + Send + Sync + 'static,
        row: impl Fn(usize, usize) -> Row + Send + Sync + 'static,
    ) {
        self.parts.push(Part {
            first: self.length,
            key: Box::new(move |index| Some(key(index))),
            layout: Box::new(row),
        });
        self.length += count;
    }

    /// Adds one row. `row` lays it out for a width.
    pub fn one(&mut self, key: impl Hash, row: impl Fn(usize) -> Row + Send + Sync + 'static) {
        self.add(Some(key_of(key)), row);
    }

    /// Adds lines that the selection passes over.
    pub fn passive(&mut self, lines: impl Fn(usize) -> Vec<Spans> + Send + Sync + 'static) {
        self.add(None, move |width| Row::of_lines(lines(width)));
    }

    /// Adds a heading, after a blank line unless it is the first row.
    pub fn section(&mut self, heading: impl Fn(usize) -> Spans + Send + Sync + 'static) {
        self.space();
        self.passive(move |width| vec![heading(width)]);
    }

    pub fn heading(&mut self, text: impl AsRef<str>) {
        let heading = span(text, HEADING);
        self.section(move |_| vec![heading.clone()]);
    }

    /// Adds a blank line, unless it would be the first row.
    pub fn space(&mut self) {
        if !self.is_empty() {
            self.passive(|_| Vec::new());
        }
    }

    /// Adds each line of a text as a row, so that all of it can be scrolled to.
    pub fn prose(&mut self, text: &str, style: Style) {
        for line in text.lines().map(String::from) {
            let key = (!line.is_empty()).then(|| key_of(&line));
            self.add(key, move |width| Row::of_lines(prose(&line, style, 0, width.min(100))));
        }
    }

    /// Sets what `x` exports.
    pub fn exports(&mut self, name: &'static str, table: impl Fn() -> anyhow::Result<Table> + Send + Sync + 'static) {
        self.export = Some(Export { name, table: Arc::new(table) });
    }

    fn add(&mut self, key: Option<u64>, row: impl Fn(usize) -> Row + Send + Sync + 'static) {
        self.parts.push(Part {
            first: self.length,
            key: Box::new(move |_| key),
            layout: Box::new(move |_, width| row(width)),
        });
        self.passive.extend(key.is_none().then_some(self.length));
        self.length += 1;
    }
}
