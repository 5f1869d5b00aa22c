//! The use of elements; then of one element's attributes, parents and children; then of one attribute's values.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use unicode_width::UnicodeWidthStr;

use super::allowed::{Allowed, AllowedCache};
use super::occurrences;
use crate::audit::entry::UsageRow;
use crate::base::phrase::{counted, quoted};
use crate::corpus::index::Listing;
use crate::corpus::query::write;
use crate::frontend::report::stats;
use crate::frontend::tui::link::MendRequest;
use crate::frontend::tui::link::{Link, Opens, Topic};
use crate::frontend::tui::scope::Scope;
use crate::frontend::tui::widgets::text::{Spans, faint, plain, span};
use crate::frontend::tui::widgets::theme::{ATTRIBUTE, BAD, DOUBTFUL};
use crate::frontend::tui::widgets::{Grid, Sheet, key_of};
use crate::mend::Renaming;
use crate::tei::UsageKey;

const COLUMNS: &[&str] = &["uses", "documents"];

type Rows = Arc<Vec<UsageRow>>;

pub fn topic() -> Topic {
    let latest = AllowedCache::default();
    Topic::new("elements", move |scope, _| {
        let (allowed, latest) = (latest.of(scope), latest.clone());
        let rows = usage(scope, &Listing::Elements)?;
        let mut sheet = Sheet::new("Elements", scope.empty_message("These documents could not be read as TEI."));
        sheet.note = counted(rows.len(), "element");
        let grid = grid("Element", rows.iter());
        sheet.head = Some(Box::new(move |width| grid.head(width)));
        list(&mut sheet, grid, &rows, &allowed, move |name| {
            Link::new(term(&UsageKey::Element(name.into())), Opens::Deeper)
                .detail(element(name.into(), latest.clone()))
                .about(name)
        });
        allowed.unused_elements(&mut sheet, &rows);
        sheet.exports("elements", move || Ok(stats::usage(&rows)));
        Ok(sheet)
    })
}

fn element(name: String, latest: AllowedCache) -> Topic {
    Topic::new(format!("element {name}"), move |scope, _| {
        let allowed = latest.of(scope);
        let listings = [Listing::AttributesOf, Listing::ChildrenOf, Listing::ParentsOf];
        let [attributes, children, parents] = listings.map(|listing| usage(scope, &listing(name.clone())));
        let (attributes, children, parents) = (attributes?, children?, parents?);
        let own = term(&UsageKey::Element(name.clone()));
        let total: Vec<_> = usage(scope, &Listing::Elements)?.iter().filter(|row| row.name == name).cloned().collect();
        let grid = grid("Attributes", total.iter().chain(&*attributes).chain(&*children).chain(&*parents));
        let mut sheet =
            Sheet::new(format!("Elements › <{name}>"), scope.empty_message("None of these documents uses it."));

        let mut section = |title, rows: &Rows, key: fn(String, String) -> UsageKey| {
            let (element, own, grid, latest) = (name.clone(), own.clone(), grid.titled(title), latest.clone());
            if !rows.is_empty() {
                sheet.section(move |width| grid.head(width));
                list(&mut sheet, grid, rows, &allowed, move |other| {
                    let link = link(key(element.clone(), other.into()), &latest).refining(own.clone());
                    if link.about.is_some() { link } else { link.about(other) }
                });
            }
        };
        section("Attributes", &attributes, |element, attribute| UsageKey::Attribute { element, attribute });
        section("Children", &children, |parent, child| UsageKey::Child { parent, child });
        section("Parents", &parents, |child, parent| UsageKey::Child { parent, child });
        section("Every use", &Arc::new(total), |element, _| UsageKey::Element(element));
        allowed.unused_attributes(&mut sheet, &name, &attributes);
        sheet.exports("attributes", move || Ok(stats::usage(&attributes)));
        Ok(sheet)
    })
}

fn values(element: String, attribute: String, latest: AllowedCache) -> Topic {
    Topic::new(format!("values {element} {attribute}"), move |scope, _| {
        let (element, attribute) = (element.clone(), attribute.clone());
        let rows = usage(scope, &Listing::Values { element: Some(element.clone()), attribute: attribute.clone() })?;
        let title = format!("Elements › <{element}> › @{attribute}");
        let mut sheet = Sheet::new(title, scope.empty_message("None of these documents uses it."));
        sheet.note = counted(rows.len(), "value");
        let grid = grid("Values", rows.iter());
        let own = term(&UsageKey::Attribute { element: element.clone(), attribute: attribute.clone() });
        let (allowed, names, latest) = (latest.of(scope), (element.clone(), attribute.clone()), latest.clone());
        // Being rare, they would otherwise be at the far end of the list.
        let slips: Vec<UsageRow> = rows.iter().filter(|row| row.resembles.is_some()).cloned().collect();
        let meant: FxHashMap<_, _> =
            slips.iter().filter_map(|it| Some((it.name.clone(), it.resembles.clone()?))).collect();
        let link = move |value: &str| {
            let renaming = meant.get(value).map(|new| {
                let (element, attribute) = (element.clone(), attribute.clone());
                MendRequest::Rename(Renaming::Value { element, attribute, old: value.into(), new: new.clone() })
            });
            link(
                UsageKey::Value { element: element.clone(), attribute: attribute.clone(), value: value.into() },
                &latest,
            )
            .refining(own.clone())
            .mending(renaming)
        };
        if slips.is_empty() {
            sheet.head = Some(Box::new(move |width| grid.head(width)));
        } else {
            sheet.section(move |width| grid.titled("Likely typos").head(width));
            list(&mut sheet, grid.titled("Likely typos"), &Arc::new(slips), &allowed, link.clone());
            sheet.section(move |width| grid.titled("All values").head(width));
        }
        list(&mut sheet, grid, &rows, &allowed, link);
        allowed.unused_values(&mut sheet, &names.0, &names.1, &rows);
        sheet.exports("values", move || Ok(stats::values(&rows)));
        Ok(sheet)
    })
}

fn link(key: UsageKey, latest: &AllowedCache) -> Link {
    let term = term(&key);
    let about = match &key {
        UsageKey::Attribute { element, attribute } | UsageKey::Value { element, attribute, .. } => {
            Some(format!("{element}/@{attribute}"))
        }
        _ => None,
    };
    let link = match key {
        UsageKey::Attribute { element, attribute } => {
            Link::new(term, Opens::Deeper).detail(values(element, attribute, latest.clone()))
        }
        _ => Link::new(term.clone(), Opens::Documents).detail(occurrences::topic(term)),
    };
    Link { about, ..link }
}

fn term(key: &UsageKey) -> String {
    write::usage(key, true)
}

fn usage(scope: &Scope, listing: &Listing) -> anyhow::Result<Rows> {
    scope.snapshot.searcher.usage(listing, &scope.matches.marks).map(Arc::new)
}

fn grid<'a>(title: &'static str, rows: impl Iterator<Item = &'a UsageRow>) -> Grid {
    let width = |row: &UsageRow| row.name.width() + row.resembles.as_ref().map_or(1, |common| common.width() + 6);
    Grid::new(title, COLUMNS).fitting(rows.map(|row| (width(row), row.count)))
}

fn list(
    sheet: &mut Sheet,
    grid: Grid,
    rows: &Rows,
    allowed: &Allowed,
    link: impl Fn(&str) -> Link + Send + Sync + 'static,
) {
    let allowed = allowed.clone();
    let row = move |row: &UsageRow, width| {
        let (link, mut name) = (link(&row.name), name(row, grid.title()));
        if link.about.as_ref().is_some_and(|about| allowed.forbids(about)) {
            name.insert(0, span("✗ ", BAD));
        }
        grid.counts(name, &[row.count, row.documents.into()], width).link(link)
    };
    sheet.each(rows.clone(), |row| key_of((grid.title(), &row.name)), row);
}

fn name(row: &UsageRow, heading: &str) -> Spans {
    match &row.resembles {
        Some(common) => vec![span(&row.name, DOUBTFUL), faint(format!("  ≈ {}", quoted(common)))],
        None if row.name.is_empty() => vec![faint("(empty)")],
        None if heading == "Attributes" => vec![span(format!("@{}", row.name), ATTRIBUTE)],
        None => vec![plain(&row.name)],
    }
}
