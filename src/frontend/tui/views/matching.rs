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
        list(&mut sheet, &scope, Arc::new(scope.shared_entries()), Some(term.clone()));
        Ok(sheet)
    })
}

/// Adds a row for each document, and their export. Opening one adds `term` to the filter.
pub fn list(sheet: &mut Sheet, scope: &Arc<Scope>, entries: Arc<Vec<Arc<Entry>>>, term: Option<String>) {
    let sample = entries.iter().step_by(entries.len() / 1000 + 1);
    let paths = sample.map(|entry| scope.short(&entry.path).width()).max().unwrap_or(0);
    let shared = scope.clone();
    sheet.each(
        entries.clone(),
        |entry| key_of(entry.file.as_os_str()),
        move |entry, width| {
            let row = document_row(&shared, entry, paths, width);
            Row { link: Link { term: term.clone(), ..row.link }, ..row }
        },
    );
    sheet.exports("documents", move || Ok(table(&entries)));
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

fn table(entries: &[Arc<Entry>]) -> Table {
    let rows = entries.iter().map(|entry| {
        let authors = entry.facts.header.values(Field::Author).collect::<Vec<_>>().join("; ");
        let [errors, warnings] = [Severity::Error, Severity::Warning].map(|severity| json!(entry.count(severity)));
        [json!(entry.path), json!(entry.status), json!(entry.title()), json!(authors), errors, warnings]
    });
    Table::new("documents", &["path", "status", "title", "author", "errors", "warnings"], rows)
}
