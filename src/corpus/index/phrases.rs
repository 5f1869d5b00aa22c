//! Which documents of one shard have a phrase?

use tantivy::postings::{Postings, TermInfo};
use tantivy::query::{EnableScoring, FuzzyTermQuery, PhraseQuery, Query};
use tantivy::schema::{Field, IndexRecordOption};
use tantivy::{DocId, DocSet, InvertedIndexReader, SegmentReader, TERMINATED, Term};

use super::terms::FIELDS;
use crate::base::words::{Pattern, Phrase};

/// Hands over tantivy's numbers of the documents, some perhaps more than once.
pub fn find(
    shard: &SegmentReader,
    field: Field,
    phrase: &Phrase,
    found: &mut dyn FnMut(&[DocId]),
) -> anyhow::Result<()> {
    let term = |word: &str| Term::from_field_text(field, word);
    let whole = |(distance, pattern): &(usize, Pattern)| match pattern {
        Pattern::Whole(word) => Some((*distance, term(word))),
        _ => None,
    };
    let reader = shard.inverted_index(field)?;
    let query: Box<dyn Query> = match (&phrase.words[..], phrase.words.iter().map(whole).collect()) {
        ([(_, Pattern::Near(word))], _) => Box::new(FuzzyTermQuery::new(term(word), 1, true)),
        ([(_, pattern)], _) => {
            for info in terms_like(&reader, pattern)? {
                let mut blocks = reader.read_block_postings_from_terminfo(&info, IndexRecordOption::Basic)?;
                while !blocks.docs().is_empty() {
                    found(blocks.docs());
                    blocks.advance();
                }
            }
            return Ok(());
        }
        (_, Some(terms)) => Box::new(PhraseQuery::new_with_offset(terms)),
        (_, None) => return side_by_side(&reader, phrase).map(|documents| found(&documents)),
    };
    Ok(query.weight(EnableScoring::disabled_from_schema(&FIELDS.schema))?.for_each_no_score(shard, found)?)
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
fn side_by_side(reader: &InvertedIndexReader, phrase: &Phrase) -> anyhow::Result<Vec<DocId>> {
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
