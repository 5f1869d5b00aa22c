//! The results of an XPath expression, listed as they are found.

use std::sync::Arc;

use serde_json::json;
use unicode_width::UnicodeWidthStr;

use crate::audit::entry::Entry;
use crate::base::phrase::{counted, thousands};
use crate::corpus::query::Problem;
use crate::corpus::{XPathItem, XPathSearch};
use crate::frontend::report::Table;
use crate::frontend::tui::link::{Place, Topic};
use crate::frontend::tui::scope::Scope;
use crate::frontend::tui::widgets::text::{ending, fitted, plain, span};
use crate::frontend::tui::widgets::theme::{ACCENT, BAD};
use crate::frontend::tui::widgets::{Row, Sheet, key_of};
use crate::xml::{Position, chars};

const MOST_RESULTS: usize = 200_000;
/// The bytes of a value that are kept. The value of `/` is a whole document.
const LONGEST_VALUE: usize = 1000;

type DocumentItems = (Arc<Entry>, Result<Arc<Vec<XPathItem>>, String>);

/// What the view shows until an expression is entered.
pub fn invitation() -> Topic {
    let text = "Press : to evaluate XPath in each document that the filter matches, as in //persName[not(@ref)].";
    Topic::new("xpath", move |_, _| Ok(Sheet::new("XPath", text)))
}

pub fn topic(expression: &str) -> Result<Topic, Problem> {
    let (search, title) = (Arc::new(XPathSearch::new(expression)?), format!("XPath › {expression}"));
    Ok(Topic::new(title.clone(), move |scope, job| {
        let (numbers, superseded) = (scope.matches.numbers(), job.superseded());
        let (mut found, mut results): (Vec<DocumentItems>, usize) = Default::default();
        let sheet = |found: &[DocumentItems], note| sheet(&title, scope, &search, found, note);
        let outcome = search.run(&scope.snapshot, &numbers, &superseded, |number, mut items| {
            for items in items.iter_mut() {
                items.truncate(MOST_RESULTS - results);
                items.iter_mut().for_each(shorten);
                results += items.len();
            }
            if !items.as_ref().is_ok_and(Vec::is_empty) {
                found.push((scope.snapshot.entries[number].clone(), items.map(Arc::new)));
            }
            anyhow::ensure!(results < MOST_RESULTS, "enough");
            let read = thousands(numbers.partition_point(|other| *other <= number));
            let note = || format!("{} so far, {read} of {} read", thousands(results), thousands(numbers.len()));
            job.so_far(|| {
                let mut sheet = sheet(&found, note());
                sheet.empty = "Searching… Esc stops it.".into();
                sheet
            })
        });
        if results >= MOST_RESULTS {
            return Ok(sheet(&found, format!("the first {} results; x exports all", thousands(results))));
        }
        outcome?;
        let documents = found.iter().filter(|(_, items)| items.is_ok()).count();
        Ok(sheet(&found, format!("{} in {}", counted(results, "result"), counted(documents, "document"))))
    }))
}

fn shorten(item: &mut XPathItem) {
    let value = chars::trim(&item.value);
    item.value = chars::collapse(&value[..value.floor_char_boundary(LONGEST_VALUE)]).into_owned();
}

fn sheet(title: &str, scope: &Arc<Scope>, search: &Arc<XPathSearch>, found: &[DocumentItems], note: String) -> Sheet {
    let empty = "No results. TEI is the default namespace, so //p finds paragraphs.\n\nPress : to try another.";
    let mut sheet = Sheet::new(title, scope.empty_message(empty));
    sheet.note = note;
    let paths = found.iter().map(|(entry, _)| scope.short(&entry.path).width() + 6).max().unwrap_or(0);
    for (entry, items) in found.iter().cloned() {
        let (key, scope) = (key_of(&entry.path), scope.clone());
        let row = move |path: &str, position: Option<Position>, value, width: usize| {
            let line = position.map(|position| format!(":{}", position.line)).unwrap_or_default();
            let room = paths.min(width / 2);
            let name = fitted(vec![span(ending(&format!("{}{line}", scope.short(path)), room), ACCENT)], room + 2);
            // What a document includes may lie outside the corpus.
            let known = scope.snapshot.find(path).map(|number| scope.snapshot.entries[number].file.to_path_buf());
            let file = known.unwrap_or_else(|| std::path::absolute(path).unwrap_or_default());
            Row::new(fitted([name, vec![value]].concat(), width)).link(Place { file, position, length: 0 })
        };
        match items {
            Ok(items) => sheet.each(
                items,
                |item| key_of((key, &item.value)),
                move |item, width| row(&item.path, item.position, plain(&item.value), width),
            ),
            Err(error) => sheet.one(key, move |width| row(&entry.path, None, span(format!("✗ {error}"), BAD), width)),
        }
    }
    let (scope, search) = (scope.clone(), search.clone());
    sheet.exports("xpath", move || table(&scope, &search));
    sheet
}

fn table(scope: &Scope, search: &XPathSearch) -> anyhow::Result<Table> {
    let mut rows = Vec::new();
    search.run(&scope.snapshot, &scope.matches.numbers(), &false.into(), |_, items| {
        let row = |item: XPathItem| [json!(item.path), json!(item.position.map(|it| it.line)), json!(item.value)];
        rows.extend(items.into_iter().flatten().map(row));
        Ok(())
    })?;
    Ok(Table::new("results", &["path", "line", "value"], rows))
}
