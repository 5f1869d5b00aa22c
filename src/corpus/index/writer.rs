//! Makes shards of the documents that one worker reads.

use std::path::Path;

use anyhow::Context;
use tantivy::directory::{Directory, RamDirectory};
use tantivy::index::SegmentComponent;
use tantivy::postings::InvertedIndexSerializer;
use tantivy::{Index, IndexSettings, TantivyDocument};

use super::Shard;
use super::postings::PostingsWriter;
use super::terms::{FIELDS, write_term};
use crate::audit::Content;
use crate::base::words::Words;
use crate::tei::Zone;

/// A shard is closed when it takes this much memory, which bounds that of indexing whatever the corpus.
const MEMORY_LIMIT: usize = 80 << 20;

/// The empty positions between two pieces of text. A phrase may step over one, as it does over a full stop in Chinese.
const BETWEEN_PIECES: usize = 2;

/// The least memory for terms that tantivy accepts. It gets none.
const UNUSED_TABLE: usize = 1 << 20;

#[derive(Default)]
pub struct ShardWriter {
    keys: Vec<u64>,
    /// For each zone.
    words: [PostingsWriter; Zone::ALL.len()],
    usage: PostingsWriter,
}

impl ShardWriter {
    pub fn add(&mut self, key: u64, content: Content) {
        let mut term = String::new();
        for (zone, text) in content.words {
            let (postings, mut words, mut previous) = (&mut self.words[zone as usize], Words::new(&text), 0);
            while let Some(word) = words.next_into(&mut term) {
                postings.skip(word.position - std::mem::replace(&mut previous, word.position) - 1);
                postings.push(&term);
            }
            postings.skip(BETWEEN_PIECES);
        }
        for (used, count) in &content.usage.counts {
            write_term(used, *count, &mut term);
            self.usage.push(&term);
        }
        self.words.iter_mut().chain([&mut self.usage]).for_each(PostingsWriter::end_document);
        self.keys.push(key);
    }

    pub fn is_full(&self) -> bool {
        self.words.iter().chain([&self.usage]).map(PostingsWriter::memory).sum::<usize>() >= MEMORY_LIMIT
    }

    /// The shard of what was added since the last one, saved in `folder` if there is one.
    pub fn finish(&mut self, folder: Option<&Path>) -> anyhow::Result<Option<Shard>> {
        let Self { keys, words, usage } = std::mem::take(self);
        if keys.is_empty() {
            return Ok(None);
        }
        let memory = RamDirectory::create();
        let index = index_of_keys(keys, &memory)?;
        // The empty files of terms that tantivy has written make way for ours.
        let segment = index.searchable_segments()?.pop().context("the shard is empty")?;
        for component in [SegmentComponent::Terms, SegmentComponent::Postings, SegmentComponent::Positions] {
            memory.delete(&segment.relative_path(component))?;
        }
        let mut serializer = InvertedIndexSerializer::open(&segment)?;
        let zones = Zone::ALL.into_iter().zip(words).map(|(zone, postings)| (FIELDS.words(zone), postings));
        for (field, postings) in zones.chain([(FIELDS.usage, usage)]) {
            let writer = serializer.new_field(field, postings.positions() as u64, None)?;
            postings.write(writer, field != FIELDS.usage)?;
        }
        serializer.close()?;
        Shard::saved(index, &memory, folder).map(Some)
    }
}

/// An index of one segment, whose documents have nothing but their keys.
fn index_of_keys(keys: Vec<u64>, memory: &RamDirectory) -> anyhow::Result<Index> {
    let settings = IndexSettings { docstore_compress_dedicated_thread: false, ..IndexSettings::default() };
    let builder = Index::builder().schema(FIELDS.schema.clone()).settings(settings);
    let mut writer = builder.single_segment_index_writer(memory.clone(), UNUSED_TABLE)?;
    for key in keys {
        let mut document = TantivyDocument::new();
        document.add_u64(FIELDS.key, key);
        writer.add_document(document)?;
    }
    Ok(writer.finalize()?)
}
