//! Documents as rows, and the list of those that a term finds.

use std::sync::Arc;

use serde_json::json;
use unicode_width::UnicodeWidthStr;

use crate::audit::entry::{Entry, Status};
use crate::base::phrase::{counted, thousands};
use crate::base::rule::Severity;
use crate::corpus::query::write;
use crate::corpus::tally;
use crate::frontend::report::Table;
use crate::frontend::tui::link::{Link, Opens, Place, Topic};
use crate::frontend::tui::scope::Scope;
use crate::frontend::tui::widgets::text::{Spans, apart, ending, faint, fitted, plain, span};
use crate::frontend::tui::widgets::theme::{of_severity, severity_sign, verdict_sign};
use crate::frontend::tui::widgets::{Row, Sheet, key_of};
use crate::tei::Field;

const RULES: usize = 3;

/// Enough of `count` documents to judge all by. They come in runs, since neighbours are read from disk together.
pub fn sample(count: usize) -> impl Iterator<Item = usize> {
    const RUNS: usize = 100;
    const RUN: usize = 10;
    (0..count).step_by(count.div_ceil(RUNS).max(RUN)).flat_map(move |first| first..count.min(first + RUN))
}

/// The documents that a term finds, under the rules that they break most.
pub fn topic(term: String) -> Topic {
    Topic::new(format!("matching {term}"), move |scope, _| {
        let scope = Arc::new(scope.narrowed(&term)?);
        let mut sheet = Sheet::new(&term, "No document is counted here.");
        sheet.note = counted(scope.summary.documents, "document");
        for group in tally::findings(&scope.entries()).iter().take(RULES) {
            let (sign, name) = (severity_sign(group.severity), plain(group.rule));
            let count = faint(format!(" in {}", counted(group.documents, "document")));
            let link = Link::new(format!("{term} {}", write::named("rule", group.rule)), Opens::Documents);
            sheet.one(group.rule, move |_| Row {
                lead: vec![sign.clone()],
                ..Row::new(vec![name.clone(), count.clone()]).link(link.clone())
            });
        }
        sheet.space();
        list(&mut sheet, &Listed { numbers: scope.matches.numbers().into(), scope }, Some(term.clone()));
        Ok(sheet)
    })
}

/// Documents in the order of their rows.
#[derive(Clone)]
pub struct Listed {
    pub scope: Arc<Scope>,
    pub numbers: Arc<Vec<usize>>,
}

impl Listed {
    fn entry(&self, row: usize) -> &Entry {
        &self.scope.snapshot.entries[self.numbers[row]]
    }

    pub fn entries(&self) -> Vec<&Entry> {
        (0..self.numbers.len()).map(|row| self.entry(row)).collect()
    }

    pub fn sample(&self) -> impl Iterator<Item = &Entry> {
        sample(self.numbers.len()).map(|row| self.entry(row))
    }

    /// Adds a row for each.
    pub fn rows(&self, sheet: &mut Sheet, row: impl Fn(&Entry, usize) -> Row + Send + Sync + 'static) {
        let (for_keys, for_rows) = (self.clone(), self.clone());
        let key = move |index| key_of(for_keys.entry(index).file.as_os_str());
        sheet.many(self.numbers.len(), key, move |index, width| row(for_rows.entry(index), width));
    }
}

/// Adds a row for each document, and their export. Opening one adds `term` to the filter.
pub fn list(sheet: &mut Sheet, listed: &Listed, term: Option<String>) {
    let (scope, exported) = (listed.scope.clone(), listed.clone());
    let paths = listed.sample().map(|entry| scope.short(&entry.path).width()).max().unwrap_or(0);
    listed.rows(sheet, move |entry, width| {
        let row = document_row(&scope, entry, paths, width);
        Row { link: Link { term: term.clone(), ..row.link }, ..row }
    });
    sheet.exports("documents", move || Ok(table(&exported.entries())));
}

/// `paths` is the width that the paths would like.
pub fn document_row(scope: &Scope, entry: &Entry, paths: usize, width: usize) -> Row {
    let width = width.saturating_sub(2);
    let room = paths.min(width * 3 / 5);
    let title = match (entry.status, entry.title()) {
        (Status::Malformed, _) => faint("(malformed)"),
        (Status::Skipped, _) => faint("(not TEI)"),
        (_, None) => faint("(no title)"),
        (_, Some(title)) => faint(title),
    };
    let name = [fitted(vec![plain(ending(scope.short(&entry.path), room))], room + 2), vec![title]].concat();
    let row = Row::new(apart(name, finding_count(entry), width)).link(Place::of(entry, None));
    Row { lead: vec![verdict_sign(entry)], ..row }
}

/// In the colour of the gravest; nothing if there is none.
pub fn finding_count(entry: &Entry) -> Spans {
    // Looking no further keeps a row quick, whatever its findings; errors are told by the verdict.
    let gravest = entry.findings.iter().take(1000).map(|finding| finding.severity).max();
    let gravest = if entry.status.is_failing() { Some(Severity::Error) } else { gravest };
    let count = gravest.map(|it| span(format!(" {:>3}", thousands(entry.findings.len())), of_severity(it)));
    count.into_iter().collect()
}

fn table(entries: &[&Entry]) -> Table {
    let rows = entries.iter().map(|entry| {
        let authors = entry.facts.values(Field::Author).join("; ");
        let [errors, warnings] = [Severity::Error, Severity::Warning].map(|severity| json!(entry.count(severity)));
        [json!(entry.path), json!(entry.status), json!(entry.title()), json!(authors), errors, warnings]
    });
    Table::new("documents", &["path", "status", "title", "author", "errors", "warnings"], rows)
}
