//! Rows and columns, as aligned text, JSON or CSV.

use std::borrow::Cow;
use std::io::{self, Write};

use serde_json::{Map, Value};
use unicode_width::UnicodeWidthStr;

use super::style::{ACCENT, FAINT, paint};
use super::{csv, json};
use crate::base::phrase::{clipped, printable, thousands};

/// A longer value shifts the rest of its own row, instead of widening the column for all.
const WIDEST: usize = 60;
const NARROWEST: usize = 12;
const BAR: usize = 24;
const GAP: usize = 2;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum TableFormat {
    /// Aligned columns
    #[default]
    Text,
    /// One object for each row
    Json,
    /// For spreadsheets
    Csv,
}

/// Rows of JSON values under named columns.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Table {
    key: &'static str,
    columns: Vec<&'static str>,
    rows: Vec<Vec<Value>>,
    counts: &'static [&'static str],
    placeholder: &'static str,
    sequel: Option<Box<Table>>,
}

impl Table {
    /// `key` is the JSON key that holds the rows.
    pub fn new(
        key: &'static str,
        columns: &[&'static str],
        rows: impl IntoIterator<Item = impl Into<Vec<Value>>>,
    ) -> Self {
        Self { key, columns: columns.to_vec(), rows: rows.into_iter().map(Into::into).collect(), ..Self::default() }
    }

    /// Names the columns whose digits are grouped in text. The first gets the bars.
    pub fn counting(self, counts: &'static [&'static str]) -> Self {
        Self { counts, ..self }
    }

    /// What text shows for a null in the first column.
    pub fn with_placeholder(self, placeholder: &'static str) -> Self {
        Self { placeholder, ..self }
    }

    /// Adds a second table, beneath this one in text and under its own key in JSON. CSV has no room for it.
    pub fn followed_by(self, sequel: Self) -> Self {
        Self { sequel: Some(sequel.into()), ..self }
    }

    /// With `bars`, which is for a terminal, text has a bar chart and is cut to `width`. Otherwise every value is
    /// whole.
    pub fn write(&self, format: TableFormat, width: usize, bars: bool, out: &mut dyn Write) -> io::Result<()> {
        match format {
            TableFormat::Text => {
                self.write_text(bars.then_some(width), out)?;
                self.sequel.iter().filter(|sequel| !sequel.rows.is_empty()).try_for_each(|sequel| {
                    writeln!(out)?;
                    sequel.write_text(bars.then_some(width), out)
                })
            }
            TableFormat::Json => {
                write!(out, "{{\"version\":{}", json::VERSION)?;
                for table in std::iter::once(self).chain(self.sequel.as_deref()) {
                    write!(out, ",\"{}\":", table.key)?;
                    let names = || table.columns.iter().map(ToString::to_string);
                    let rows = table.rows.iter().map(|row| Map::from_iter(names().zip(row.iter().cloned())));
                    json::write_array(rows, out)?;
                }
                writeln!(out, "}}")
            }
            TableFormat::Csv => {
                let rows = self.rows.iter().map(|row| row.iter().map(csv_cell));
                csv::write_rows(self.columns.iter().copied(), rows, out)
            }
        }
    }

    fn write_text(&self, screen: Option<usize>, out: &mut dyn Write) -> io::Result<()> {
        let mut columns: Vec<_> = (0..self.columns.len()).filter_map(|index| Column::of(self, index, screen)).collect();
        let used = screen.map_or(0, |width| shrink(&mut columns, width));
        let bar_width = screen.map_or(0, |width| width.saturating_sub(used).min(BAR));
        let measured = self.counts.first().and_then(|name| self.columns.iter().position(|column| column == name));
        let measure = |row: &[Value]| measured.and_then(|index| row.get(index)?.as_u64()).unwrap_or(0);
        let most = self.rows.iter().map(|row| measure(row)).max().unwrap_or(0);

        let line = |cell: &dyn Fn(usize) -> String| {
            let cells: Vec<_> =
                columns.iter().map(|column| column.aligned(&cell(column.index), screen.is_some())).collect();
            cells.join(&" ".repeat(GAP))
        };
        writeln!(out, "{}", paint(FAINT, line(&|index| self.columns[index].replace('_', " ")).trim_end()))?;
        for row in &self.rows {
            let line = line(&|index| self.text(row, index).into_owned());
            match bar(measure(row), most, bar_width) {
                bar if bar.is_empty() => writeln!(out, "{}", line.trim_end())?,
                bar => writeln!(out, "{line}{:GAP$}{}", "", paint(ACCENT, bar))?,
            }
        }
        Ok(())
    }

    fn text<'a>(&'a self, row: &'a [Value], index: usize) -> Cow<'a, str> {
        match row.get(index).unwrap_or(&Value::Null) {
            Value::Null => if index == 0 { self.placeholder } else { "" }.into(),
            Value::String(text) if text.is_empty() && index == 0 => "(empty)".into(),
            Value::String(text) => printable(text),
            Value::Array(texts) => printable(&joined(texts)).into_owned().into(),
            value => match value.as_u64() {
                Some(count) if self.counts.contains(&self.columns[index]) => thousands(count).into(),
                _ => printable(&value.to_string()).into_owned().into(),
            },
        }
    }
}

fn joined(texts: &[Value]) -> String {
    texts.iter().filter_map(Value::as_str).collect::<Vec<_>>().join("; ")
}

fn csv_cell(value: &Value) -> Cow<'_, str> {
    match value {
        Value::Null => "".into(),
        Value::String(text) => csv::cell(text),
        Value::Array(texts) => csv::cell(&joined(texts)).into_owned().into(),
        other => printable(&other.to_string()).into_owned().into(),
    }
}

struct Column {
    index: usize,
    width: usize,
    numeric: bool,
}

impl Column {
    /// `None` for a column with nothing in it.
    fn of(table: &Table, index: usize, screen: Option<usize>) -> Option<Self> {
        let widest = table.rows.iter().map(|row| table.text(row, index).width()).max();
        let numeric = table.rows.iter().any(|row| row.get(index).is_some_and(Value::is_number));
        let width = widest.unwrap_or(0).min(screen.unwrap_or(WIDEST)).max(table.columns[index].width());
        (widest != Some(0)).then_some(Self { index, width, numeric })
    }

    fn aligned(&self, text: &str, cut: bool) -> String {
        let text = if cut && !self.numeric { clipped(text, self.width) } else { text.into() };
        let padding = " ".repeat(self.width.saturating_sub(text.width()));
        if self.numeric { padding + &text } else { text.into_owned() + &padding }
    }
}

/// Narrows the widest columns of text until all fit, and gives the width that they take with a gap after each.
fn shrink(columns: &mut [Column], width: usize) -> usize {
    let mut used: usize = columns.iter().map(|column| column.width + GAP).sum();
    while used > width.saturating_add(GAP)
        && let Some(widest) =
            columns.iter_mut().filter(|it| !it.numeric && it.width > NARROWEST).max_by_key(|it| it.width)
    {
        widest.width -= 1;
        used -= 1;
    }
    used
}

/// A bar for `value`, where `most` fills the width. It has steps of an eighth of a cell, and only zero gives none.
fn bar(value: u64, most: u64, width: usize) -> String {
    const PARTS: [&str; 8] = ["", "▏", "▎", "▍", "▌", "▋", "▊", "▉"];
    if width < 4 {
        return String::new();
    }
    let eighths = (u128::from(value) * 8 * width as u128).div_ceil(u128::from(most.max(1))) as usize;
    "█".repeat(eighths / 8) + PARTS[eighths % 8]
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::super::fixture::*;
    use super::*;

    fn table() -> Table {
        let rows = [
            [json!("走れメロス"), json!(12_000), json!(1797), json!(null)],
            [json!(null), json!(1), json!(-44), json!(null)],
        ];
        Table::new("rows", &["name", "count", "year", "unused"], rows).counting(&["count"]).with_placeholder("(none)")
    }

    fn written(table: &Table, format: TableFormat, width: usize, bars: bool) -> String {
        captured(|out| table.write(format, width, bars, out))
    }

    #[test]
    fn text_is_aligned_by_display_width() {
        let plain = "name         count  year\n走れメロス  12,000  1797\n(none)           1   -44\n";
        assert_eq!(written(&table(), TableFormat::Text, 5, false), plain);
        let with_bars = "name         count  year\n走れメロス  12,000  1797  ████\n(none)           1   -44  ▏\n";
        assert_eq!(written(&table(), TableFormat::Text, 30, true), with_bars);
    }

    #[test]
    fn only_a_terminal_gets_values_cut() {
        let long = Table::new("rows", &["value", "n"], [[json!("x".repeat(500)), json!(1)]]);
        assert!(written(&long, TableFormat::Text, 40, true).lines().all(|line| line.width() <= 40));
        assert!(written(&long, TableFormat::Text, 40, false).contains(&"x".repeat(500)));
    }

    #[test]
    fn json_and_csv_keep_every_column() {
        let parsed: Value = written(&table(), TableFormat::Json, 0, false).parse().unwrap();
        assert_eq!(
            [&parsed["version"], &parsed["rows"][1]],
            [&json!(1), &json!({"name": null, "count": 1, "year": -44, "unused": null})]
        );
        let csv = "\u{feff}name,count,year,unused\r\n走れメロス,12000,1797,\r\n,1,-44,\r\n";
        assert_eq!(written(&table(), TableFormat::Csv, 0, false), csv);
    }
}
