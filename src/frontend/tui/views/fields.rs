//! How many headers have, lack or leave empty each field, and what they fill it with.

use unicode_width::UnicodeWidthStr;

use super::matching;
use crate::corpus::query::write;
use crate::corpus::tally::{self, FieldRow};
use crate::frontend::report::stats;
use crate::frontend::tui::link::{Link, Opens, Topic};
use crate::frontend::tui::widgets::text::{faint, plain};
use crate::frontend::tui::widgets::theme::{DOUBTFUL, GOOD, PLAIN};
use crate::frontend::tui::widgets::{Grid, Row, Sheet, key_of, meter};
use crate::tei::{Field, Presence};

pub fn topic() -> Topic {
    Topic::new("fields", |scope, _| {
        let mut sheet = Sheet::new("Header fields", scope.emptiness("None of these documents has a header to read."));
        let mut rows = tally::header(&scope.entries());
        rows.retain(|row| total(row) > 0);
        let grid =
            Grid::new("Field", &["have", "empty", "lack", "have %"]).fitting(rows.iter().map(|it| (0, total(it))));
        sheet.head = Some(Box::new(move |width| grid.head(width)));
        sheet.each(rows, |row| key_of(row.field), move |row, width| coverage(row, grid, width));
        let scope = scope.clone();
        sheet.exports("header-fields", move || Ok(stats::header(&scope.entries())));
        Ok(sheet)
    })
}

fn total(row: &FieldRow) -> usize {
    row.filled + row.empty + row.absent
}

fn coverage(counts: &FieldRow, grid: Grid, width: usize) -> Row {
    let numbers = [(counts.filled, PLAIN), (counts.empty, DOUBTFUL), (counts.absent, PLAIN)];
    let mut cells: Vec<_> = numbers.into_iter().map(|(number, style)| Grid::number(number, style)).collect();
    cells.push(faint(format!("{}%", counts.filled * 100 / total(counts))));
    let link = Link::new(write::presence(counts.field, Presence::Filled), Opens::Detail).detail(values(counts.field));
    let mut row = grid.lay_out(vec![plain(counts.field.name())], cells, width).link(link);
    row.tail.extend(meter(counts.filled, total(counts), Grid::room_for_bar(&row, width), GOOD));
    row
}

fn values(field: Field) -> Topic {
    Topic::new(format!("field {}", field.name()), move |scope, _| {
        let (entries, name) = (scope.entries(), field.name());
        let mut sheet = Sheet::new(format!("Header fields › {name}"), "");
        let Some(counts) = tally::header(&entries).into_iter().find(|row| row.field == field) else { return Ok(sheet) };
        let mut presence = vec![(format!("without {name}"), format!("-has:{name}"), counts.absent + counts.empty)];
        if counts.empty > 0 {
            presence.push(("  absent".into(), write::presence(field, Presence::Absent), counts.absent));
            presence.push(("  there, but empty".into(), write::presence(field, Presence::Empty), counts.empty));
        }
        presence.push((format!("with {name}"), write::presence(field, Presence::Filled), counts.filled));
        presence.retain(|(_, _, documents)| *documents > 0);
        let values = tally::field_values(&entries, field).into_iter();
        let values: Vec<_> =
            values.map(|row| (row.value.to_owned(), write::exact(name, row.value), row.documents)).collect();

        let sizes = presence.iter().chain(&values).map(|(name, _, documents)| (name.width(), *documents));
        let grid = Grid::new("", &["documents"]).fitting(sizes);
        for (title, rows) in
            [("Headers", presence), ("Values", values)].into_iter().filter(|(_, rows)| !rows.is_empty())
        {
            sheet.section(move |width| grid.titled(title).head(width));
            sheet.each(
                rows,
                |row| key_of(&row.1),
                move |(name, term, documents), width| {
                    let link = Link::new(term.clone(), Opens::Documents).detail(matching::topic(term.clone()));
                    grid.counts(vec![plain(name)], &[*documents], width).link(link)
                },
            );
        }
        let scope = scope.clone();
        sheet.exports(name, move || Ok(stats::field_values(&scope.entries(), field)));
        Ok(sheet)
    })
}
