//! How many headers have, lack or leave empty each field, and what they fill it with.

use unicode_width::UnicodeWidthStr;

use super::matching;
use crate::audit::entry::Entry;
use crate::corpus::query::write;
use crate::corpus::tally::{self, FieldRow};
use crate::frontend::report::{self, stats};
use crate::frontend::tui::link::{Link, Opens, Topic};
use crate::frontend::tui::widgets::text::{faint, plain};
use crate::frontend::tui::widgets::theme::{DOUBTFUL, GOOD, PLAIN};
use crate::frontend::tui::widgets::{Grid, Row, Sheet, key_of, meter};
use crate::tei::{Field, Presence};

const YEARS: &str = "Years";

/// A name, the term that finds its documents, and how many they are.
type Counted = (String, String, usize);

pub fn topic() -> Topic {
    Topic::new("fields", |scope, _| {
        let mut sheet =
            Sheet::new("Header fields", scope.empty_message("None of these documents has a header to read."));
        let mut rows = tally::header(&scope.entries());
        rows.retain(|row| total(row) > 0);
        rows.sort_by_key(|row| row.filled + row.empty == 0);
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

/// The histogram by the date of the work, and where the dates came from.
fn dates(entries: &[&Entry]) -> [(&'static str, Vec<Counted>); 2] {
    let bins = tally::dates(entries, report::dates::WORK_BINS).bins.into_iter();
    let bins = bins.map(|bin| (bin.label(), write::years("dated", Some((bin.from, bin.to))), bin.documents));
    let sources = tally::date_sources(entries).into_iter();
    let sources = sources.map(|(source, count)| (source.name().into(), write::named("dated-by", source.name()), count));
    [(YEARS, bins.collect()), ("Dated by", sources.collect())]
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
        let mut sections = vec![("Headers", presence)];
        if field == Field::Dated {
            sections.splice(..0, dates(&entries));
        } else {
            let values = tally::field_values(&entries, field).into_iter();
            let values = values.map(|row| (row.value.clone(), write::exact(name, &row.value), row.documents));
            sections.push(("Values", values.collect()));
        }

        let sizes = sections.iter().flat_map(|(_, rows)| rows).map(|(name, _, documents)| (name.width(), *documents));
        let grid = Grid::new("", &["documents"]).fitting(sizes);
        for (title, rows) in sections.into_iter().filter(|(_, rows)| !rows.is_empty()) {
            // The years have a scale of their own, or the totals beside them would flatten the histogram.
            let grid = if title == YEARS { grid.scaled_to(rows.iter().map(|row| row.2)) } else { grid };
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
        tally::field_failure(&entries, field).into_iter().for_each(|failure| sheet.prose(&failure, DOUBTFUL));
        let scope = scope.clone();
        sheet.exports(name, move || {
            let entries = scope.entries();
            Ok(if field == Field::Dated {
                report::dates::of_works(&entries)
            } else {
                stats::field_values(&entries, field)
            })
        });
        Ok(sheet)
    })
}
