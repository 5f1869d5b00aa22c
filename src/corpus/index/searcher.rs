//! Exact answers from the shards, for documents numbered as the caller has them.

use std::ops::Range;
use std::sync::OnceLock;

use rustc_hash::FxHashMap;
use tantivy::InvertedIndexReader;
use tantivy::postings::TermInfo;
use tantivy::schema::{Field, IndexRecordOption};

use super::terms::{ATTRIBUTE, CHILD, ELEMENT, FIELDS, SEPARATOR, VALUE, push_prefix};
use super::{Listing, Markup, Numbered, phrases};
use crate::audit::entry::UsageRow;
use crate::audit::near_miss::resemblances;
use crate::base::threads::in_chunks;
use crate::base::words::Phrase;
use crate::tei::Zone;

const SHARDS_WORTH_A_THREAD: usize = 3;

/// The index as it was at one moment.
#[derive(Default)]
pub struct Searcher {
    shards: Vec<Numbered>,
    documents: usize,
    indexed: OnceLock<Vec<bool>>,
}

/// The documents that have one term.
struct Postings<'a> {
    reader: &'a InvertedIndexReader,
    info: &'a TermInfo,
    numbers: &'a [Option<u32>],
}

impl Postings<'_> {
    fn each(&self, mut visit: impl FnMut(usize)) -> anyhow::Result<()> {
        let mut blocks = self.reader.read_block_postings_from_terminfo(self.info, IndexRecordOption::Basic)?;
        while !blocks.docs().is_empty() {
            alive(self.numbers, blocks.docs()).for_each(&mut visit);
            blocks.advance();
        }
        Ok(())
    }
}

fn alive<'a>(numbers: &'a [Option<u32>], documents: &'a [u32]) -> impl Iterator<Item = usize> + 'a {
    documents.iter().filter_map(|document| numbers.get(*document as usize).copied()?).map(|number| number as usize)
}

impl Searcher {
    pub(super) fn new(shards: Vec<Numbered>, documents: usize) -> Self {
        Self { shards, documents, indexed: OnceLock::new() }
    }

    /// Whether each document has been indexed.
    pub fn indexed(&self) -> &[bool] {
        self.indexed.get_or_init(|| {
            let mut indexed = vec![false; self.documents];
            let numbers = self.shards.iter().flat_map(|it| &*it.numbers).flatten();
            numbers.for_each(|number| indexed[*number as usize] = true);
            indexed
        })
    }

    /// Whether each document has the phrase in one of the zones.
    pub fn having(&self, phrase: &Phrase, zones: &[Zone]) -> anyhow::Result<Vec<bool>> {
        let mut having = vec![false; self.documents];
        let search = |share: Range<usize>| -> anyhow::Result<Vec<usize>> {
            let mut found = Vec::new();
            for Numbered { shard, numbers } in &self.shards[share] {
                for zone in zones {
                    let add = &mut |documents: &[u32]| found.extend(alive(numbers, documents));
                    phrases::find(shard, FIELDS.words(*zone), phrase, add)?;
                }
            }
            Ok(found)
        };
        // A phrase of common words means decoding the positions of most documents.
        for found in in_chunks(self.shards.len(), SHARDS_WORTH_A_THREAD, search) {
            found?.into_iter().for_each(|number| having[number] = true);
        }
        Ok(having)
    }

    /// The folded words of the text in the documents that `among` marks, the commonest first.
    pub fn words(&self, among: &[bool]) -> anyhow::Result<Vec<UsageRow>> {
        let mut table = Table { rows: FxHashMap::default(), among };
        self.scan(FIELDS.words(Zone::Text), "", |word, Postings { reader, info, numbers }| {
            let mut blocks = reader.read_block_postings_from_terminfo(info, IndexRecordOption::WithFreqs)?;
            let (mut count, mut documents) = (0, 0);
            while !blocks.docs().is_empty() {
                for (document, uses) in blocks.docs().iter().zip(blocks.freqs()) {
                    if alive(numbers, &[*document]).any(|number| table.has(number)) {
                        (count, documents) = (count + u64::from(*uses), documents + 1);
                    }
                }
                blocks.advance();
            }
            table.add(word, count, documents);
            Ok(())
        })?;
        Ok(table.into_rows())
    }

    /// How often each document uses the markup.
    pub fn uses(&self, markup: &Markup) -> anyhow::Result<Vec<u32>> {
        let mut uses = vec![0_u32; self.documents];
        let mut add = |known: &[&str], wanted: &dyn Fn(&str) -> bool| {
            self.scan_usage(known, |rest, count, postings| match wanted(rest) {
                true => postings.each(|number| uses[number] = uses[number].saturating_add(count)),
                false => Ok(()),
            })
        };
        let any = |_: &str| true;
        match markup {
            Markup::AnyElement => add(&[ELEMENT], &any)?,
            Markup::Element(name) => add(&[ELEMENT, name], &any)?,
            Markup::Child { parent: Some(parent), child: Some(child) } => add(&[CHILD, parent, child], &any)?,
            Markup::Child { parent: Some(parent), child: None } => add(&[CHILD, parent], &any)?,
            Markup::Child { parent: None, child } => {
                add(&[CHILD], &|rest| child.as_ref().is_none_or(|child| second(rest) == child))?;
            }
            Markup::Attribute { element: Some(element), attribute } => add(&[ATTRIBUTE, element, attribute], &any)?,
            Markup::Attribute { element: None, attribute } => add(&[ATTRIBUTE], &|rest| second(rest) == attribute)?,
            Markup::Value { element, attribute, value, whole } => {
                let wanted =
                    |written: &str| written == value || !whole && written.split(' ').any(|token| token == value);
                for element in self.bearers(element.as_deref(), attribute)? {
                    add(&[VALUE, &element, attribute], &wanted)?;
                }
            }
        }
        Ok(uses)
    }

    /// The rows for the documents that `among` marks, the commonest first.
    pub fn usage(&self, listing: &Listing, among: &[bool]) -> anyhow::Result<Vec<UsageRow>> {
        let mut table = Table { rows: FxHashMap::default(), among };
        match listing {
            Listing::Elements => self.gather(&[ELEMENT], &mut table, |name| Some(name))?,
            Listing::AllAttributes => self.gather(&[ATTRIBUTE], &mut table, |name| Some(name))?,
            Listing::AttributesOf(element) => self.gather(&[ATTRIBUTE, element], &mut table, |name| Some(name))?,
            Listing::ChildrenOf(parent) => self.gather(&[CHILD, parent], &mut table, |name| Some(name))?,
            Listing::ParentsOf(child) => {
                self.gather(&[CHILD], &mut table, |pair| pair.strip_suffix(child)?.strip_suffix(SEPARATOR))?;
            }
            Listing::Values { element: Some(element), attribute } => {
                self.gather(&[VALUE, element, attribute], &mut table, |value| Some(value))?;
            }
            Listing::Values { element: None, attribute } => self.gather_values_of_any(attribute, &mut table)?,
        }
        let mut rows = table.into_rows();
        if let Listing::Values { attribute, .. } = listing {
            let counts: Vec<(&str, u64)> = rows.iter().map(|row| (row.name.as_str(), row.count)).collect();
            let common: Vec<_> = resemblances(attribute, &counts).into_iter().map(|it| it.map(String::from)).collect();
            rows.iter_mut().zip(common).for_each(|(row, common)| row.resembles = common);
        }
        Ok(rows)
    }

    fn gather(&self, known: &[&str], table: &mut Table<'_>, name: impl Fn(&str) -> Option<&str>) -> anyhow::Result<()> {
        self.scan_usage(known, |rest, count, postings| {
            let Some(name) = name(rest) else { return Ok(()) };
            let mut documents = 0;
            postings.each(|number| documents += u32::from(table.has(number)))?;
            table.add(name, u64::from(count) * u64::from(documents), documents);
            Ok(())
        })
    }

    /// A document may give one value to several elements, and must count once.
    fn gather_values_of_any(&self, attribute: &str, table: &mut Table<'_>) -> anyhow::Result<()> {
        let mut holders: FxHashMap<String, (u64, Vec<usize>)> = FxHashMap::default();
        for element in self.bearers(None, attribute)? {
            self.scan_usage(&[VALUE, &element, attribute], |value, count, postings| {
                let (total, documents) = holders.entry(value.into()).or_default();
                postings.each(|number| {
                    if table.has(number) {
                        *total += u64::from(count);
                        documents.push(number);
                    }
                })
            })?;
        }
        for (value, (total, mut documents)) in holders {
            documents.sort_unstable();
            documents.dedup();
            table.add(&value, total, documents.len() as u32);
        }
        Ok(())
    }

    /// The element given, or else all those that have the attribute.
    fn bearers(&self, element: Option<&str>, attribute: &str) -> anyhow::Result<Vec<String>> {
        let mut bearers: Vec<String> = element.into_iter().map(String::from).collect();
        if element.is_none() {
            self.scan_usage(&[ATTRIBUTE], |pair, _, _| {
                bearers.extend(pair.split_once(SEPARATOR).filter(|(_, it)| *it == attribute).map(|(it, _)| it.into()));
                Ok(())
            })?;
        }
        bearers.sort_unstable();
        bearers.dedup();
        Ok(bearers)
    }

    /// Visits each term that starts with the `known` parts, with its other names and its count.
    fn scan_usage(
        &self,
        known: &[&str],
        mut visit: impl FnMut(&str, u32, &Postings<'_>) -> anyhow::Result<()>,
    ) -> anyhow::Result<()> {
        let mut prefix = String::new();
        push_prefix(known, &mut prefix);
        self.scan(FIELDS.usage, &prefix, |rest, postings| {
            let (names, count) = rest.rsplit_once(SEPARATOR).unwrap_or(("", rest));
            visit(names, count.parse()?, postings)
        })
    }

    fn scan(
        &self,
        field: Field,
        start: &str,
        mut visit: impl FnMut(&str, &Postings<'_>) -> anyhow::Result<()>,
    ) -> anyhow::Result<()> {
        for Numbered { shard, numbers } in &self.shards {
            let reader = shard.reader.inverted_index(field)?;
            let mut terms = reader.terms().range().ge(start).into_stream()?;
            while terms.advance() {
                let Some(rest) = terms.key().strip_prefix(start.as_bytes()) else { break };
                visit(str::from_utf8(rest)?, &Postings { reader: &reader, info: terms.value(), numbers })?;
            }
        }
        Ok(())
    }
}

fn second(pair: &str) -> &str {
    pair.split_once(SEPARATOR).map_or("", |(_, second)| second)
}

/// Adds up the rows of a table of usage, for the documents that `among` marks.
struct Table<'a> {
    /// Uses and documents.
    rows: FxHashMap<String, (u64, u32)>,
    among: &'a [bool],
}

impl Table<'_> {
    /// The commonest first.
    fn into_rows(self) -> Vec<UsageRow> {
        let named = |name: String| if name.contains(SEPARATOR) { name.replace(SEPARATOR, "/@") } else { name };
        let rows = self.rows.into_iter();
        let mut rows: Vec<UsageRow> = rows
            .map(|(name, (count, documents))| UsageRow { name: named(name), count, documents, resembles: None })
            .collect();
        UsageRow::sort(&mut rows);
        rows
    }

    fn has(&self, number: usize) -> bool {
        self.among.get(number) == Some(&true)
    }

    fn add(&mut self, name: &str, count: u64, documents: u32) {
        if let Some(row) = self.rows.get_mut(name) {
            *row = (row.0 + count, row.1 + documents);
        } else if documents > 0 {
            self.rows.insert(name.into(), (count, documents));
        }
    }
}
