//! Which applications made the documents, when they were created, and who changed them.

use unicode_width::UnicodeWidthStr;

use super::matching;
use crate::audit::entry::Entry;
use crate::base::phrase::thousands;
use crate::corpus::query::write;
use crate::corpus::tally;
use crate::frontend::report::stats;
use crate::frontend::tui::link::{Link, Opens, Topic};
use crate::frontend::tui::widgets::text::{faint, plain, span};
use crate::frontend::tui::widgets::theme::{BAD, FAINT, PLAIN, STRONG};
use crate::frontend::tui::widgets::{Grid, Sheet, key_of};

const BINS: usize = 16;

/// A name, the term that finds its documents, and its numbers.
type Counted = (String, String, Vec<usize>);

pub fn topic() -> Topic {
    Topic::new("provenance", |scope, _| {
        let mut sheet = Sheet::new("Provenance", scope.empty_message("None of these documents is TEI."));
        if scope.summary.checked() > 0 {
            let entries = scope.entries();
            applications(&mut sheet, &entries);
            section(&mut sheet, Grid::new("Created", &["documents"]), creation(&entries));
            section(&mut sheet, Grid::new("Changed", &["changes", "documents"]), changes(&entries));
        }
        let scope = scope.clone();
        sheet.exports("provenance", move || Ok(stats::provenance(&scope.entries())));
        Ok(sheet)
    })
}

fn link(term: &str) -> Link {
    Link::new(term.into(), Opens::Documents).detail(matching::topic(term.into()))
}

fn applications(sheet: &mut Sheet, entries: &[&Entry]) {
    let mut rows = tally::applications(entries);
    // What made the most failures is what people come here for.
    rows.sort_by_key(|row| (row.is_unrecorded(), std::cmp::Reverse(row.failing)));
    let grid = Grid::new("Application", &["docs", "failing", "rate"]);
    let grid = grid.fitting(rows.iter().map(|row| (row.name().width().min(32), 0)));
    sheet.section(move |width| [grid.head(width), vec![faint("  commonest finding")]].concat());
    let rows = rows.iter().map(|row| {
        let commonest = row.commonest.map(|(rule, documents)| format!("{rule} ({})", thousands(documents)));
        (
            row.name(),
            write::application(row.ident.as_deref(), row.version.as_deref()),
            row.documents,
            row.failing,
            commonest,
        )
    });
    sheet.each(
        rows.collect::<Vec<_>>(),
        |row| key_of(&row.1),
        move |(name, term, documents, failing, commonest), width| {
            let rate = (failing * 100).div_ceil(*documents.max(&1));
            let style = if rate >= 50 { BAD.patch(STRONG) } else { BAD };
            let rate = span(format!("{rate}%"), if rate == 0 { FAINT } else { style });
            let cells = vec![Grid::number(*documents, PLAIN), Grid::number(*failing, style), rate];
            let mut row = grid.lay_out(vec![plain(name)], cells, width).link(link(term));
            row.tail.extend(commonest.iter().map(faint));
            row
        },
    );
}

fn creation(entries: &[&Entry]) -> Vec<Counted> {
    let histogram = tally::creation(entries, BINS);
    let bins = histogram.bins.iter().map(|bin| (bin.label(), Some((bin.from, bin.to)), bin.documents));
    let undated = (histogram.undated > 0).then(|| ("(none recorded)".into(), None, histogram.undated));
    bins.chain(undated)
        .map(|(name, years, documents)| (name, write::years("created", years), vec![documents]))
        .collect()
}

fn changes(entries: &[&Entry]) -> Vec<Counted> {
    let row = |row: tally::ChangeRow| {
        let year = row.year.map_or_else(|| "undated".into(), |year| year.to_string());
        let when = write::years("changed", row.year.map(|year| (year.into(), year.into())));
        let who = row.who.as_deref().map_or_else(|| "has:revision".into(), |who| write::exact("who", who));
        (
            format!("{year}  {}", row.who.as_deref().unwrap_or("(nobody named)")),
            format!("{when} {who}"),
            vec![row.changes, row.documents],
        )
    };
    tally::changes(entries).into_iter().map(row).collect()
}

fn section(sheet: &mut Sheet, grid: Grid, rows: Vec<Counted>) {
    let grid = grid.fitting(rows.iter().map(|(name, _, numbers)| (name.width(), numbers[0])));
    if !rows.is_empty() {
        sheet.section(move |width| grid.head(width));
        sheet.each(
            rows,
            |row| key_of(&row.1),
            move |(name, term, numbers), width| grid.counts(vec![plain(name)], numbers, width).link(link(term)),
        );
    }
}
