//! A corpus at a glance: the figures that `stats overview`, the browser's Overview and the HTML report share.

mod text;

use std::cmp::Reverse;

use rustc_hash::FxHashMap;
use serde_json::json;

pub use self::text::write;
use super::Table;
use crate::audit::entry::{Entry, Status, UsageRow};
use crate::base::rule::Severity;
use crate::base::threads::beside;
use crate::corpus::query::write as term;
use crate::corpus::tally::{self, NameRow, Summary};
use crate::tei::Field;
use crate::tei::names::NameKind;

const BINS: usize = 24;
/// The most figures in one list. No screen shows more.
const FIGURES: usize = 20;

/// A number, and the query that finds what it counts.
#[derive(Clone, Debug, Default)]
pub struct Figure {
    pub label: String,
    pub count: u64,
    /// The query term that finds what it counts.
    pub term: String,
    pub tone: Tone,
}

/// What kind of thing a figure counts, which decides how it is drawn.
#[derive(Clone, Copy, Debug, Default)]
pub enum Tone {
    #[default]
    Plain,
    Verdict(Status),
    Finding(Severity),
    /// A span of time, with its first year unless it is longer than the others.
    Years(Option<i64>),
}

/// Figures of one kind under a title.
#[derive(Clone, Debug, Default)]
pub struct List {
    pub title: &'static str,
    /// What its numbers count.
    pub unit: &'static str,
    pub figures: Vec<Figure>,
}

/// All the figures of an overview. A list for which the corpus has no data is empty, or is left out of `lists`.
#[derive(Clone, Debug, Default)]
pub struct Glance {
    pub documents: usize,
    pub words: u64,
    pub verdicts: List,
    pub languages: List,
    pub dates: List,
    /// Only where some documents are dated.
    pub undated: Option<Figure>,
    pub lists: Vec<List>,
}

impl Figure {
    fn new(label: impl Into<String>, count: impl TryInto<u64>, term: String) -> Self {
        Self { label: label.into(), count: count.try_into().unwrap_or(0), term, tone: Tone::Plain }
    }
}

impl List {
    fn of_documents(title: &'static str, figures: impl IntoIterator<Item = Figure>) -> Self {
        Self { title, unit: "documents", figures: figures.into_iter().collect() }
    }

    /// The largest of its numbers.
    pub fn most(&self) -> u64 {
        self.figures.iter().map(|figure| figure.count).max().unwrap_or(0)
    }
}

impl Glance {
    /// `names` and `elements` are those of the same documents. The names take as long as all the rest, so they are
    /// gathered meanwhile.
    pub fn of<N: AsRef<[NameRow]>>(entries: &[&Entry], names: impl Fn() -> N + Sync, elements: &[UsageRow]) -> Self {
        let mentioned = || {
            let names = names();
            [NameKind::Person, NameKind::Place].map(|kind| most_mentioned(names.as_ref(), kind))
        };
        let (mut glance, mentioned) = beside(|| Self::without_names(entries, elements), mentioned);
        glance.lists.splice(1..1, mentioned);
        glance.lists.retain(|list| !list.figures.is_empty());
        glance
    }

    fn without_names(entries: &[&Entry], elements: &[UsageRow]) -> Self {
        let histogram = tally::chart(entries, BINS);
        let bins = histogram.bins.iter().map(|bin| {
            let figure = Figure::new(bin.label(), bin.documents, term::years("dated", Some((bin.from, bin.to))));
            Figure { tone: Tone::Years((!bin.gap).then_some(bin.from)), ..figure }
        });
        let has_undated = histogram.undated > 0 && !histogram.bins.is_empty();
        let lists =
            vec![causes(entries), values("Senders", entries, Field::Sender), commonest(elements), tools(entries)];
        Self {
            documents: entries.len(),
            words: entries.iter().map(|entry| u64::from(entry.facts.words())).sum(),
            verdicts: verdicts(entries),
            languages: languages(entries),
            dates: List::of_documents("Dates", bins),
            undated: has_undated.then(|| Figure::new("undated", histogram.undated, "-has:dated".into())),
            lists,
        }
    }

    /// Every figure as a row.
    pub fn table(&self) -> Table {
        let totals = [("documents", self.documents as u64), ("words", self.words)];
        let totals = totals.map(|(unit, count)| [json!("totals"), json!(unit), json!(count), json!(unit), json!(null)]);
        let row = |list: &List, figure: &Figure| {
            [
                json!(list.title.to_lowercase()),
                json!(figure.label),
                json!(figure.count),
                json!(list.unit),
                json!(figure.term),
            ]
        };
        let rows_of = |list: &List| list.figures.iter().map(|figure| row(list, figure)).collect::<Vec<_>>();
        let head = [&self.verdicts, &self.languages, &self.dates].into_iter().flat_map(rows_of);
        let undated = self.undated.iter().map(|figure| row(&self.dates, figure));
        let rows = totals.into_iter().chain(head).chain(undated).chain(self.lists.iter().flat_map(rows_of));
        Table::new("rows", &["section", "label", "count", "unit", "query"], rows).counting(&["count"])
    }
}

fn verdicts(entries: &[&Entry]) -> List {
    let summary = Summary::of(entries);
    let figure = |status: Status| {
        let figure = Figure::new(status.name(), summary.with_status(status), term::named("status", status.name()));
        Figure { tone: Tone::Verdict(status), ..figure }
    };
    List::of_documents("Verdicts", Status::ALL.map(figure).into_iter().filter(|figure| figure.count > 0))
}

/// The rules that most documents break, errors first.
fn causes(entries: &[&Entry]) -> List {
    let mut rules: FxHashMap<&str, (Severity, usize, usize)> = FxHashMap::default();
    for (number, entry) in entries.iter().enumerate() {
        for finding in entry.findings.iter() {
            let (severity, documents, last) = rules.entry(&finding.rule).or_insert((finding.severity, 1, number));
            *severity = finding.severity.max(*severity);
            *documents += usize::from(std::mem::replace(last, number) != number);
        }
    }
    let mut rules: Vec<_> = rules.into_iter().filter(|(_, (severity, ..))| *severity > Severity::Info).collect();
    rules.sort_unstable_by_key(|(rule, (severity, documents, _))| (Reverse((*severity, *documents)), *rule));
    let figures = rules.into_iter().take(FIGURES).map(|(rule, (severity, documents, _))| Figure {
        tone: Tone::Finding(severity),
        ..Figure::new(rule, documents, term::named("rule", rule))
    });
    List::of_documents("Causes", figures)
}

/// The names of a kind that most documents mention. Incidental mentions do not count, such as an edition's editors, who
/// stand in every header but are not what the texts are about.
fn most_mentioned(names: &[NameRow], kind: NameKind) -> List {
    let mut rows: Vec<_> =
        names.iter().filter(|row| row.name.kind == kind && row.count > 0 && !row.is_incidental).collect();
    rows.sort_by_key(|row| Reverse(row.documents));
    let figure =
        |row: &NameRow| Figure::new(&*row.name.label, row.documents, term::exact("mentions", &row.name.handle()));
    List::of_documents(kind.plural(), rows.into_iter().take(FIGURES).map(figure))
}

fn values(title: &'static str, entries: &[&Entry], field: Field) -> List {
    let rows = tally::field_values(entries, field).into_iter().take(FIGURES);
    List::of_documents(
        title,
        rows.map(|row| Figure::new(&*row.value, row.documents, term::exact(field.name(), &row.value))),
    )
}

fn languages(entries: &[&Entry]) -> List {
    let mut list = values("Languages", entries, Field::Language);
    for figure in &mut list.figures {
        let (code, variety) = figure.label.split_once('-').unwrap_or((&figure.label, ""));
        if let Some(language) = isolang::Language::from_639_1(code).or_else(|| isolang::Language::from_639_3(code)) {
            let name = language.to_name();
            figure.label = if variety.is_empty() { name.into() } else { format!("{name} ({variety})") };
        }
    }
    list
}

fn commonest(elements: &[UsageRow]) -> List {
    let mut rows: Vec<&UsageRow> = elements.iter().collect();
    rows.sort_by_key(|row| (Reverse(row.count), &row.name));
    let figures =
        rows.into_iter().take(FIGURES).map(|row| Figure::new(&row.name, row.count, term::named("el", &row.name)));
    List { title: "Elements", unit: "uses", figures: figures.collect() }
}

fn tools(entries: &[&Entry]) -> List {
    let mut rows = tally::applications(entries);
    rows.retain(|row| !row.is_unrecorded());
    rows.sort_by_key(|row| Reverse(row.documents));
    let figures = rows.iter().map(|row| {
        Figure::new(row.name(), row.documents, term::application(row.ident.as_deref(), row.version.as_deref()))
    });
    List::of_documents("Tools", figures.take(FIGURES))
}
