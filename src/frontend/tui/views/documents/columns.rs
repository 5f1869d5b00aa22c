//! The columns of the list of documents: which suit a corpus, and how they share the width.

use std::sync::Arc;

use unicode_width::UnicodeWidthStr;

use crate::audit::entry::{Column, Entry};
use crate::base::phrase::thousands;
use crate::corpus::tally;
use crate::frontend::report::search;
use crate::frontend::tui::action::Action;
use crate::frontend::tui::link::{Effect, Topic};
use crate::frontend::tui::scope::Scope;
use crate::frontend::tui::views::matching::{self, Listed};
use crate::frontend::tui::widgets::text::{Spans, apart, ending, faint, fitted, gap, plain, span};
use crate::frontend::tui::widgets::theme::GOOD;
use crate::frontend::tui::widgets::{Row, Sheet};
use crate::tei::Field;

const PLAIN_LIST: [Column; 2] = [Column::Path, Column::Field(Field::Title)];

/// Rather than make a column narrower than this, the last ones are left out.
const NARROWEST: usize = 15;
const GAP: usize = 2;
/// Of the verdict's sign before the columns, and of the number of findings after them.
const SIGN: usize = 2;
const COUNT: usize = 4;

/// Letters are known by their date and correspondents, and manuscripts by their shelfmark.
pub fn suiting(entries: &[Arc<Entry>]) -> Vec<Column> {
    let sample =
        matching::sample(entries.len()).map(|number| &entries[number]).filter(|entry| entry.status.has_content());
    let headers: Vec<_> = sample.map(|entry| entry.facts.header()).collect();
    let have = |field| headers.iter().filter(|header| header.values(field).next().is_some()).count();
    let most_have = |field| have(field) * 3 > headers.len() * 2;
    let fields = match () {
        () if most_have(Field::Sender) => [Field::Dated, Field::Sender, Field::Recipient],
        () if most_have(Field::Shelfmark) => [Field::Shelfmark, Field::Dated, Field::Title],
        () if have(Field::Origin) > 0 && most_have(Field::Repository) => [Field::Dated, Field::Origin, Field::Title],
        () => return PLAIN_LIST.into(),
    };
    fields.into_iter().filter(|field| have(*field) > 0).map(Column::Field).chain([Column::Path]).collect()
}

/// Adds a row for each document, and their export.
pub fn list(sheet: &mut Sheet, listed: &Listed, columns: &[Column]) {
    if columns == PLAIN_LIST {
        return matching::list(sheet, listed, None);
    }
    let (scope, mut widths) = (&listed.scope, vec![Vec::new(); columns.len()]);
    for entry in listed.sample().filter(|entry| entry.status.has_content()) {
        widths.iter_mut().zip(columns).for_each(|(widths, column)| widths.push(text(*column, entry, scope).width()));
    }
    let wanted = |(column, mut widths): (&Column, Vec<usize>)| {
        widths.sort_unstable();
        // A few long values do not take the room of the other columns.
        (*column, widths.get(widths.len() * 9 / 10).copied().unwrap_or(0).max(column.name().len()))
    };
    let layout = Arc::new(Layout { scope: scope.clone(), wanted: columns.iter().zip(widths).map(wanted).collect() });
    let for_head = layout.clone();
    sheet.head = (!listed.numbers.is_empty()).then(|| Box::new(move |width| for_head.head(width)) as _);
    listed.rows(sheet, move |entry, width| layout.row(entry, width));
    let mut exported = vec![Column::Path, Column::Status];
    exported.extend(columns.iter().filter(|column| matches!(column, Column::Field(_))));
    let listed = listed.clone();
    sheet.exports("documents", move || Ok(search::columns(&listed.entries(), &exported)));
}

fn text(column: Column, entry: &Entry, scope: &Scope) -> String {
    if column == Column::Path { scope.short(&entry.path).into() } else { column.text(entry) }
}

struct Layout {
    scope: Arc<Scope>,
    /// Each column with the width that it would like.
    wanted: Vec<(Column, usize)>,
}

impl Layout {
    /// The columns that there is room for, each with its width.
    fn within(&self, width: usize) -> Vec<(Column, usize)> {
        let (room, mut columns) = ((width + GAP).saturating_sub(SIGN + COUNT), self.wanted.clone());
        let needed = |columns: &[(Column, usize)], most| columns.iter().map(|it| it.1.min(most) + GAP).sum::<usize>();
        while columns.len() > 1 && needed(&columns, NARROWEST) > room {
            columns.pop();
        }
        let most = (1..=room).rev().find(|most| needed(&columns, *most) <= room).unwrap_or(1);
        let spare = room.saturating_sub(needed(&columns, most));
        columns.iter_mut().for_each(|(_, width)| *width = most.min(*width));
        columns.iter_mut().last().into_iter().for_each(|(_, width)| *width += spare);
        columns
    }

    fn cells(&self, width: usize, cell: impl Fn(Column, usize) -> Spans) -> Spans {
        let cells = self.within(width).into_iter().map(|(column, width)| fitted(cell(column, width), width));
        cells.collect::<Vec<_>>().join(&gap(GAP))
    }

    fn head(&self, width: usize) -> Spans {
        [vec![gap(SIGN)], self.cells(width, |column, _| vec![faint(column.name())])].concat()
    }

    /// A document with no more than a date in the columns, such as a register among letters, is shown by its path and title.
    fn row(&self, entry: &Entry, width: usize) -> Row {
        let usual = matching::document_row(&self.scope, entry, self.scope.short(&entry.path).width(), width);
        let filled: Vec<Column> =
            self.within(width).into_iter().map(|it| it.0).filter(|it| !it.text(entry).is_empty()).collect();
        let is_bare_date = filled == [Column::Field(Field::Dated)] && self.wanted.len() > 1;
        if is_bare_date || filled.iter().all(|column| *column == Column::Path) {
            return usual;
        }
        let cells = self.cells(width, |column, width| match (column, text(column, entry, &self.scope)) {
            (Column::Path, path) => vec![plain(ending(&path, width))],
            (Column::Field(Field::Title), title) => vec![faint(title)],
            (_, text) => vec![plain(text)],
        });
        Row { text: apart(cells, matching::finding_count(entry), width.saturating_sub(SIGN)), ..usual }
    }
}

/// Offers each column that some document fills, the ones that are `shown` first.
pub fn menu(shown: Vec<Column>) -> Topic {
    Topic::new("columns", move |scope, _| {
        let mut sheet = Sheet::new("Columns", "");
        let rows = tally::header(&scope.snapshot.all());
        let filled = |column| rows.iter().find(|row| Column::Field(row.field) == column).map(|row| row.filled);
        let others = Column::all(&rows.iter().map(|row| row.field).collect::<Vec<_>>());
        let others = others.into_iter().filter(|it| !shown.contains(it) && filled(*it) != Some(0));
        for column in shown.iter().copied().chain(others) {
            let (is_on, documents) = (shown.contains(&column), filled(column).map(thousands).unwrap_or_default());
            sheet.one(column, move |width| {
                let lead = vec![if is_on { span("[x] ", GOOD) } else { faint("[ ] ") }];
                let text = apart(vec![plain(column.name())], vec![faint(&documents)], width.saturating_sub(4));
                Row { lead, ..Row::new(text) }.link(Effect::Act(Action::ToggleColumn(column)))
            });
        }
        sheet.note = "with the documents that have each".into();
        Ok(sheet)
    })
}
