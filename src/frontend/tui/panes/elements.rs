//! A document's use of elements, beside the corpus's and beside what its `tagUsage` claims.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use unicode_width::UnicodeWidthStr;

use super::Subject;
use crate::base::phrase::{counted, thousands};
use crate::corpus::index::Listing;
use crate::corpus::query::write;
use crate::frontend::tui::background::Job;
use crate::frontend::tui::link::{Link, Opens};
use crate::frontend::tui::widgets::text::{faint, plain, span};
use crate::frontend::tui::widgets::theme::{ACCENT, DOUBTFUL, FAINT, GOOD, PLAIN};
use crate::frontend::tui::widgets::{Grid, Sheet, bar, key_of};
use crate::tei::{self, Claim, Usage, UsageKey};

#[derive(Default)]
struct Counts {
    here: u32,
    claim: Option<Claim>,
    /// Uses and documents.
    corpus: (u64, u32),
}

pub fn sheet(subject: &Subject, _: &mut Job<Sheet>) -> anyhow::Result<Sheet> {
    let mut sheet = Sheet::new("", "The file could not be read as XML. The Conformance pane says why.");
    let Some(document) = &subject.opened.document else { return Ok(sheet) };
    let mut elements: BTreeMap<String, Counts> = BTreeMap::new();
    for (key, count) in Usage::of(document).counts {
        if let UsageKey::Element(name) = key {
            elements.entry(name).or_default().here = count;
        }
    }
    sheet.note = counted(elements.len(), "element");
    for (name, claim) in tei::claims(document) {
        elements.entry(name).or_default().claim = Some(claim);
    }
    let snapshot = &subject.scope.snapshot;
    for row in snapshot.searcher.usage(&Listing::Elements, &vec![true; snapshot.entries.len()])? {
        elements.entry(row.name).and_modify(|counts| counts.corpus = (row.count, row.documents));
    }
    let mut rows: Vec<_> = elements.into_iter().collect();
    rows.sort_by_key(|(_, counts)| Reverse(counts.here));

    let has_claims = rows.iter().any(|(_, counts)| counts.claim.is_some());
    let columns: &[&str] =
        if has_claims { &["here", "tagUsage says", "corpus", "documents"] } else { &["here", "corpus", "documents"] };
    let grid = Grid::new("Element", columns).fitting(rows.iter().map(|(name, it)| (name.width(), it.corpus.0)));
    let most = rows.first().map_or(0, |(_, counts)| counts.here);
    sheet.head = Some(Box::new(move |width| grid.head(width)));
    sheet.each(
        rows,
        |(name, _)| key_of(name),
        move |(name, counts), width| {
            let mut cells = vec![Grid::number(counts.here, PLAIN)];
            cells.extend(has_claims.then(|| match counts.claim {
                Some(Claim { declared, found: None }) => span(format!("{} ✓", thousands(declared)), GOOD),
                Some(Claim { declared, found: Some(found) }) => {
                    span(format!("{} ≠ {}", thousands(declared), thousands(found)), DOUBTFUL)
                }
                None => faint(""),
            }));
            cells.extend([Grid::number(counts.corpus.0, FAINT), Grid::number(counts.corpus.1, FAINT)]);
            let link = Link::new(write::usage(&UsageKey::Element(name.clone()), true), Opens::Documents).about(name);
            let mut row = grid.lay_out(vec![plain(name)], cells, width).link(link);
            row.tail.push(bar(counts.here.into(), most.into(), Grid::room_for_bar(&row, width), ACCENT));
            row
        },
    );
    Ok(sheet)
}
