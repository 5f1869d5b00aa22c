//! The people, places, organisations and works that are mentioned, each with its entry, spellings and mentions.

use std::sync::Arc;

use unicode_width::UnicodeWidthStr;

use super::occurrences::Concordance;
use crate::base::phrase::{counted, thousands};
use crate::corpus::query::{Query, write};
use crate::corpus::tally::{Identity, Name, NameRow};
use crate::frontend::report::names;
use crate::frontend::tui::link::{Link, Opens, Place, Topic};
use crate::frontend::tui::scope::Scope;
use crate::frontend::tui::widgets::text::{Spans, faint, fitted, plain, span, wrapped};
use crate::frontend::tui::widgets::theme::{ACCENT, DOUBTFUL};
use crate::frontend::tui::widgets::{Grid, Row, Sheet, key_of};
use crate::tei::names::NameKind;

const COLUMNS: &[&str] = &["mentions", "docs"];
const SPELLINGS: usize = 12;
const WIDEST_LABEL: usize = 40;

/// The names that have a list of their own.
#[derive(Clone, Copy, Hash)]
enum Group {
    Kind(NameKind),
    Unlinked,
    Unmentioned,
}

impl Group {
    fn title(self) -> &'static str {
        match self {
            Self::Kind(kind) => kind.plural(),
            Self::Unlinked => "Not linked",
            Self::Unmentioned => "Entries that nobody mentions",
        }
    }

    fn has(self, row: &NameRow) -> bool {
        match self {
            Self::Kind(kind) => row.name.kind == kind && row.count > 0,
            Self::Unlinked => matches!(row.name.identity, Identity::Unlinked),
            Self::Unmentioned => row.count == 0,
        }
    }
}

pub fn topic() -> Topic {
    Topic::new("names", |scope, _| {
        let none =
            "These documents mark no names. This view lists <persName>, <placeName>, <orgName>, <rs> and their kin.";
        let (mut sheet, rows) = (Sheet::new("Names", scope.empty_message(none)), scope.names().clone());
        for group in NameKind::ALL.map(Group::Kind).into_iter().chain([Group::Unlinked, Group::Unmentioned]) {
            let count = rows.iter().filter(|row| group.has(row)).count();
            if count > 0 {
                let link = Link { opens: Opens::Deeper, ..Link::default() }.detail(listing(group));
                let text = vec![plain(group.title()), faint(format!("  {} ›", thousands(count)))];
                sheet.one(group, move |_| Row::new(text.clone()).link(link.clone()));
            }
        }
        if !rows.is_empty() {
            let grid = grid(&rows).titled("All names");
            sheet.section(move |width| grid.head(width));
            list(&mut sheet, scope, rows, grid, true);
        }
        Ok(sheet)
    })
}

fn listing(group: Group) -> Topic {
    Topic::new(format!("names {}", group.title()), move |scope, _| {
        let mut sheet = Sheet::new(format!("Names › {}", group.title()), scope.empty_message("There are none here."));
        let rows: Vec<NameRow> = scope.names().iter().filter(|row| group.has(row)).cloned().collect();
        let grid = grid(&rows);
        sheet.head = Some(Box::new(move |width| grid.head(width)));
        list(&mut sheet, scope, Arc::new(rows), grid, !matches!(group, Group::Kind(_)));
        Ok(sheet)
    })
}

fn grid(rows: &[NameRow]) -> Grid {
    Grid::new("Name", COLUMNS)
        .fitting(rows.iter().take(200).map(|row| ((row.name.label.width() + 12).min(WIDEST_LABEL), row.count)))
}

fn list(sheet: &mut Sheet, scope: &Arc<Scope>, rows: Arc<Vec<NameRow>>, grid: Grid, tells_kind: bool) {
    let key = |row: &NameRow| match &row.name.identity {
        Identity::Entry(home) => key_of((&home.id, &home.path)),
        Identity::Pointer(pointer) => key_of(pointer),
        Identity::Unlinked => key_of((row.name.kind, &row.name.label)),
    };
    sheet.each(rows.clone(), key, move |row, width| {
        let mut label = vec![plain(&row.name.label)];
        label.extend(tells_kind.then(|| faint(format!("  {}", row.name.kind.name()))));
        label.extend(matches!(row.name.identity, Identity::Unlinked).then(|| faint("  unlinked")));
        let link = match entry_of(&row.name).filter(|_| row.count == 0) {
            Some(entry) => Link::from(entry),
            None => Link::new(write::exact("mentions", &row.name.handle()), Opens::Documents),
        };
        grid.counts(label, &[row.count, row.documents], width).link(link.detail(mentions(row.name.handle())))
    });
    let scope = scope.clone();
    sheet.exports("names", move || Ok(names::table(&rows, &scope.snapshot, &scope.matches.marks)));
}

fn entry_of(name: &Name) -> Option<Place> {
    let Identity::Entry(home) = &name.identity else { return None };
    Some(Place { file: home.file.to_path_buf(), position: Some(home.position), length: 0 })
}

/// One name: its entry, its spellings, and each mention in context.
fn mentions(handle: String) -> Topic {
    Topic::new(format!("name {handle}"), move |scope, job| {
        let Some(row) = scope.names().iter().find(|row| row.name.has_handle(&handle)) else {
            return Ok(Sheet::new("", "It is no longer mentioned here."));
        };
        let (term, snapshot) = (write::exact("mentions", &handle), &scope.snapshot);
        let narrowed = Arc::new(scope.narrowed(&term)?);
        let spellings = snapshot.directory().spellings(&snapshot.entries, &narrowed.matches.marks);
        let (origin, spellings) = (origin(scope, row), spellings_line(&spellings[row.number]));
        let opening = |sheet: &mut Sheet| {
            let (origin, link) = (origin.clone(), entry_of(&row.name).map(Link::from).unwrap_or_default());
            sheet.one("entry", move |width| Row::new(fitted(origin.clone(), width)).link(link.clone()));
            let spellings = spellings.clone();
            if !spellings.is_empty() {
                sheet.passive(move |width| wrapped(&spellings, 0, width).into_iter().take(3).collect());
            }
            sheet.note = format!("{} in {}", counted(row.count, "mention"), counted(row.documents, "document"));
        };
        let (query, numbers) = (Query::parse(&term).unwrap_or_default(), narrowed.matches.numbers());
        let title = format!("{} ({})", row.name.label, row.name.kind.name());
        Concordance { title, scope: narrowed, query, numbers, term: Some(term) }.build_after(&opening, job)
    })
}

fn origin(scope: &Scope, row: &NameRow) -> Spans {
    match &row.name.identity {
        Identity::Entry(home) => {
            let place = format!("  {}:{}", scope.short(&home.path), home.position.line);
            vec![faint("Entry  "), span(&home.id, ACCENT), plain(place)]
        }
        Identity::Pointer(pointer) => vec![span(pointer, ACCENT), faint("  has no entry in this corpus")],
        Identity::Unlinked => vec![span("Not linked", DOUBTFUL), faint(": it has no @ref or @key")],
    }
}

fn spellings_line(spellings: &[(Arc<str>, usize)]) -> Spans {
    let each = spellings.iter().take(SPELLINGS).map(|(text, count)| [plain(text), faint(format!(" ×{count}  "))]);
    let more = spellings.len().checked_sub(SPELLINGS + 1).map(|more| faint(format!("and {} more", more + 1)));
    (!spellings.is_empty()).then(|| faint("Spelt  ")).into_iter().chain(each.flatten()).chain(more).collect()
}
