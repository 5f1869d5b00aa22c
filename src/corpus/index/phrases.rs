//! Which documents of one shard have a phrase?

use tantivy::positions::PositionReader;
use tantivy::postings::{BlockSegmentPostings, Postings, TermInfo};
use tantivy::query::{EnableScoring, FuzzyTermQuery, Query};
use tantivy::schema::{Field, IndexRecordOption};
use tantivy::{DocId, DocSet, InvertedIndexReader, TERMINATED, Term};

use super::shard::Shard;
use super::terms::FIELDS;
use crate::base::words::{Pattern, Phrase};

/// Hands over tantivy's numbers of the documents, some perhaps more than once.
pub fn find(shard: &Shard, field: Field, phrase: &Phrase, found: &mut dyn FnMut(&[DocId])) -> anyhow::Result<()> {
    let reader = shard.reader.inverted_index(field)?;
    match &phrase.words[..] {
        [(_, Pattern::Near(word))] => {
            let query = FuzzyTermQuery::new(Term::from_field_text(field, word), 1, true);
            query
                .weight(EnableScoring::disabled_from_schema(&FIELDS.schema))?
                .for_each_no_score(&shard.reader, found)?;
        }
        [(_, pattern)] => {
            for info in terms_like(&reader, pattern)? {
                let mut blocks = reader.read_block_postings_from_terminfo(&info, IndexRecordOption::Basic)?;
                while !blocks.docs().is_empty() {
                    found(blocks.docs());
                    blocks.advance();
                }
            }
        }
        words if words.iter().all(|(_, pattern)| matches!(pattern, Pattern::Whole(_))) => {
            let (mut cursors, last) = (Vec::new(), words.last().map_or(0, |(distance, _)| *distance));
            for (distance, pattern) in words {
                let info = terms_like(&reader, pattern)?.pop();
                let Some((info, positions)) = info.zip(shard.positions.open_read(field)) else { return Ok(()) };
                cursors.push(Cursor {
                    blocks: reader.read_block_postings_from_terminfo(&info, IndexRecordOption::WithFreqs)?,
                    positions: PositionReader::open(positions.read_bytes_slice(info.positions_range)?)?,
                    distance: (last - distance) as u32,
                    row: 0,
                    passed: 0,
                });
            }
            cursors.sort_by_key(|cursor| cursor.blocks.doc_freq());
            found(&with_whole_words(&mut cursors));
        }
        _ => found(&with_wildcards(&reader, phrase)?),
    }
    Ok(())
}

/// Goes through the documents that have one word of a phrase. tantivy's own cursor adds up the frequencies of its block
/// anew for each document, which is most of the cost of a phrase of common words.
struct Cursor {
    blocks: BlockSegmentPostings,
    positions: PositionReader,
    /// Of the word from the end of the phrase.
    distance: u32,
    /// Of the current document in its block.
    row: usize,
    /// How often the word occurs in the documents before the current one.
    passed: u64,
}

impl Cursor {
    /// Moves on to the first document from `target` on.
    fn seek(&mut self, target: DocId) -> Option<DocId> {
        while !self.blocks.docs().is_empty() {
            for (document, uses) in self.blocks.docs().iter().zip(self.blocks.freqs()).skip(self.row) {
                if *document >= target {
                    return Some(*document);
                }
                (self.row, self.passed) = (self.row + 1, self.passed + u64::from(*uses));
            }
            self.blocks.advance();
            self.row = 0;
        }
        None
    }

    /// Where the phrase would end in the current document, in order, to judge by this word.
    fn ends(&mut self, ends: &mut Vec<u32>) {
        ends.resize(self.blocks.freq(self.row) as usize, 0);
        self.positions.read(self.passed, ends);
        let mut end = self.distance;
        for gap in ends {
            end += *gap;
            *gap = end;
        }
    }
}

/// Keeps those of some ascending numbers that the others have too. Which list goes on cannot be foreseen, so it does
/// not branch on that.
fn keep_shared(numbers: &mut Vec<u32>, others: &[u32]) {
    let (mut kept, mut here, mut there) = (0, 0, 0);
    while let (Some(&number), Some(&other)) = (numbers.get(here), others.get(there)) {
        numbers[kept] = number;
        kept += usize::from(number == other);
        here += usize::from(number <= other);
        there += usize::from(other <= number);
    }
    numbers.truncate(kept);
}

/// The documents in which all the words stand at their distances. The rarest word comes first.
fn with_whole_words(cursors: &mut [Cursor]) -> Vec<DocId> {
    let (mut found, mut ends, mut possible, mut target) = (Vec::new(), Vec::new(), Vec::new(), 0);
    let Some((rarest, others)) = cursors.split_first_mut() else { return found };
    'documents: while let Some(document) = rarest.seek(target) {
        for other in &mut *others {
            let Some(next) = other.seek(document) else { break 'documents };
            if next > document {
                target = next;
                continue 'documents;
            }
        }
        rarest.ends(&mut ends);
        for other in &mut *others {
            other.ends(&mut possible);
            keep_shared(&mut ends, &possible);
        }
        found.extend((!ends.is_empty()).then_some(document));
        target = document + 1;
    }
    found
}

fn terms_like(reader: &InvertedIndexReader, pattern: &Pattern) -> anyhow::Result<Vec<TermInfo>> {
    let start = match pattern {
        Pattern::Whole(word) => return Ok(reader.terms().get(word)?.into_iter().collect()),
        Pattern::Start(start) => start.as_str(),
        Pattern::End(_) | Pattern::Part(_) | Pattern::Near(_) => "",
    };
    let (mut terms, mut like) = (reader.terms().range().ge(start).into_stream()?, Vec::new());
    while terms.advance() && terms.key().starts_with(start.as_bytes()) {
        like.extend(pattern.matches(str::from_utf8(terms.key())?).then(|| terms.value().clone()));
    }
    Ok(like)
}

/// tantivy's own queries for phrases with wildcards stop at a number of terms, and this must try all.
fn with_wildcards(reader: &InvertedIndexReader, phrase: &Phrase) -> anyhow::Result<Vec<DocId>> {
    let mut words = Vec::new();
    for (distance, pattern) in &phrase.words {
        words.push((*distance as u32, terms_like(reader, pattern)?));
    }
    // The rarest word leaves the fewest places to try.
    words.sort_by_cached_key(|(_, terms)| terms.iter().map(|info| info.positions_range.len()).sum::<usize>());
    // Each document and position at which the phrase may still start, in order.
    let (mut starts, mut positions) = (None::<Vec<(DocId, u32)>>, Vec::new());
    for (distance, terms) in words {
        let mut kept = Vec::new();
        for info in terms {
            let mut postings = reader.read_postings_from_terminfo(&info, IndexRecordOption::WithFreqsAndPositions)?;
            while postings.doc() != TERMINATED {
                let document = postings.doc();
                if starts.as_ref().is_none_or(|starts| starts.binary_search_by_key(&document, |it| it.0).is_ok()) {
                    postings.positions(&mut positions);
                    let places = positions.iter().filter_map(|it| Some((document, it.checked_sub(distance)?)));
                    kept.extend(places.filter(|it| starts.as_ref().is_none_or(|all| all.binary_search(it).is_ok())));
                }
                postings.advance();
            }
        }
        kept.sort_unstable();
        starts = Some(kept);
    }
    Ok(starts.into_iter().flatten().map(|(document, _)| document).collect())
}
