//! Words, names and markup in context: a concordance.

use std::sync::Arc;

use serde_json::json;

use super::matching::document_row;
use crate::audit::entry::Entry;
use crate::base::phrase::{counted, thousands};
use crate::corpus::query::{Hit, Query};
use crate::frontend::report::Table;
use crate::frontend::tui::background::Job;
use crate::frontend::tui::link::{Link, Opens, Place, Topic};
use crate::frontend::tui::panes::Subject;
use crate::frontend::tui::scope::Scope;
use crate::frontend::tui::widgets::text::{apart, ending, faint, fitted, gap, plain, span, width_of};
use crate::frontend::tui::widgets::theme::{MATCH, STRONG, verdict_sign};
use crate::frontend::tui::widgets::{Row, Sheet, key_of};
use crate::tei::reading::end_of_header;
use crate::xml::Position;

/// How many hits of one document are kept.
const MOST_HITS: usize = 100_000;
/// No further document is read once there are this many rows. The last row leads on to the rest.
const ENOUGH_ROWS: usize = 300;

/// The hits of one document.
struct DocumentHits {
    entry: Arc<Entry>,
    hits: Arc<Vec<Hit>>,
    /// With those that are not kept.
    count: usize,
    /// Words from here on open in the text, and all else in the source.
    text_starts: Position,
}

/// The hits of a query in some documents, which are read until there are enough rows.
pub struct Concordance {
    pub title: String,
    pub scope: Arc<Scope>,
    pub query: Query,
    /// The documents to read, in order.
    pub numbers: Vec<usize>,
    /// What opening a hit adds to the filter.
    pub term: Option<String>,
}

/// The occurrences of a term's markup.
pub fn topic(term: String) -> Topic {
    Topic::new(format!("occurrences {term}"), move |scope, job| {
        let scope = Arc::new(scope.narrowed(&term)?);
        let (query, numbers) = (Query::parse(&term).unwrap_or_default(), scope.matches.numbers());
        Concordance { title: format!("Where {term}"), scope, query, numbers, term: Some(term.clone()) }.build(job)
    })
}

/// The Hits pane: the filter's words or markup in context, from the selected document on.
pub fn from_selected(subject: &Subject, job: &mut Job<Sheet>) -> anyhow::Result<Sheet> {
    let (scope, own) = (subject.scope.clone(), subject.scope.snapshot.find(&subject.opened.entry.path));
    let following = subject.listed.iter().copied().skip_while(|number| Some(*number) != own).skip(1);
    let numbers = own.into_iter().chain(following).collect();
    Concordance { title: String::new(), query: scope.query.clone(), scope, numbers, term: None }.build(job)
}

impl Concordance {
    pub fn build(self, job: &mut Job<Sheet>) -> anyhow::Result<Sheet> {
        self.build_after(&|_| {}, job)
    }

    /// `opening` adds the rows that stand above the hits.
    pub fn build_after(self, opening: &dyn Fn(&mut Sheet), job: &mut Job<Sheet>) -> anyhow::Result<Sheet> {
        let (mut found, mut rows) = (Vec::new(), 0);
        for &number in &self.numbers {
            if rows >= ENOUGH_ROWS {
                break;
            }
            let (document, entry) = (self.scope.snapshot.read(number), &self.scope.snapshot.entries[number]);
            let text_starts = document.as_ref().map_or(Position::START, end_of_header);
            let places = |document| self.query.places(self.scope.snapshot.collection(), number, &document, MOST_HITS);
            let (hits, count) = document.map(places).unwrap_or_default();
            rows += hits.len() + 1;
            found.push(DocumentHits { entry: entry.clone(), hits: Arc::new(hits), count, text_starts });
            job.so_far(|| self.sheet(opening, &found))?;
        }
        Ok(self.sheet(opening, &found))
    }

    fn sheet(&self, opening: &dyn Fn(&mut Sheet), found: &[DocumentHits]) -> Sheet {
        let mut sheet = Sheet::new(&self.title, "The filter's words and markup do not occur here.");
        opening(&mut sheet);
        for DocumentHits { entry, hits, count, text_starts } in found.iter().filter(|found| !found.hits.is_empty()) {
            let heading = vec![verdict_sign(entry), span(self.scope.short(&entry.path), STRONG)];
            let cut =
                if *count > hits.len() { format!("the first {} of ", thousands(hits.len())) } else { String::new() };
            let count = vec![faint(format!(" {cut}{}", counted(*count, "hit")))];
            sheet.passive(move |width| vec![apart(heading.clone(), count.clone(), width)]);
            let (key, entry, term, text_starts) = (key_of(&entry.path), entry.clone(), self.term.clone(), *text_starts);
            sheet.each(
                hits.clone(),
                |hit| key_of((key, &hit.before, &hit.after)),
                move |hit, width| {
                    let place = Place { length: hit.matched.chars().count(), ..Place::of(&entry, hit.start) };
                    let is_read = hit.start >= text_starts && !hit.matched.starts_with('<');
                    let opens = if is_read { Opens::Passage(place) } else { Opens::Place(place) };
                    hit_row(hit, width).link(Link { term: term.clone(), opens, ..Link::default() })
                },
            );
        }
        if let Some(next) = self.numbers.get(found.len()).and_then(|next| self.scope.snapshot.entries.get(*next)) {
            sheet.heading(format!("… and {}, from", counted(self.numbers.len() - found.len(), "more document")));
            let (scope, next, term) = (self.scope.clone(), next.clone(), self.term.clone());
            sheet.one("rest", move |width| {
                let row = document_row(&scope, &next, width / 2, width);
                Row { link: Link { term: term.clone(), ..row.link }, ..row }
            });
        }
        let (scope, query) = (self.scope.clone(), self.query.clone());
        sheet.exports("hits", move || table(&scope, &query));
        sheet
    }
}

/// The matches of all rows start in one column.
fn hit_row(hit: &Hit, width: usize) -> Row {
    let line = faint(format!("{:>6} ", hit.start.line));
    let room = width.saturating_sub(line.width());
    let left = if hit.matched.starts_with('<') { room / 4 } else { room * 2 / 5 };
    let before = vec![plain(ending(&hit.before, left))];
    let indent = gap(left.saturating_sub(width_of(&before)));
    Row::new(fitted([vec![line, indent], before, vec![span(&hit.matched, MATCH), plain(&hit.after)]].concat(), width))
}

/// Every hit in every document in scope.
fn table(scope: &Scope, query: &Query) -> anyhow::Result<Table> {
    let mut rows = Vec::new();
    let hits = |number, document: &_| query.places(scope.snapshot.collection(), number, document, usize::MAX).0;
    scope.snapshot.read_each(&scope.matches.numbers(), hits, |number, hits| {
        let path = &scope.snapshot.entries[number].path;
        let row =
            |hit: Hit| [json!(path), json!(hit.start.line), json!(hit.before), json!(hit.matched), json!(hit.after)];
        rows.extend(hits.into_iter().map(row));
        Ok(())
    })?;
    Ok(Table::new("hits", &["path", "line", "before", "match", "after"], rows))
}
