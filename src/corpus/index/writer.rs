//! Makes shards of the documents that one worker reads.

use std::path::Path;

use tantivy::directory::RamDirectory;
use tantivy::indexer::SingleSegmentIndexWriter;
use tantivy::tokenizer::{Token, TokenStream, Tokenizer, TokenizerManager};
use tantivy::{Index, IndexSettings, TantivyDocument};

use super::Shard;
use super::terms::{FIELDS, TOKENIZER, term};
use crate::audit::Content;
use crate::base::words::Words;

/// A shard is closed when it takes this much memory, which bounds that of indexing whatever the corpus.
const MEMORY_LIMIT: usize = 64 << 20;

/// Sizes tantivy's first table of terms, which grows as needed.
const FIRST_TABLE: usize = 1 << 20;

#[derive(Default)]
pub struct ShardWriter {
    open: Option<(SingleSegmentIndexWriter, RamDirectory)>,
}

impl ShardWriter {
    pub fn add(&mut self, key: u64, content: Content) -> anyhow::Result<()> {
        let mut document = TantivyDocument::new();
        document.add_u64(FIELDS.key, key);
        for (zone, words) in content.words {
            document.add_text(FIELDS.words(zone), words);
        }
        for (used, count) in content.usage.counts {
            document.add_text(FIELDS.usage, term(&used, count));
        }
        let open = self.open.take().map_or_else(start, Ok)?;
        Ok(self.open.insert(open).0.add_document(document)?)
    }

    pub fn is_full(&self) -> bool {
        self.open.as_ref().is_some_and(|(writer, _)| writer.mem_usage() >= MEMORY_LIMIT)
    }

    /// The shard of what was added since the last one, saved in `folder` if there is one.
    pub fn finish(&mut self, folder: Option<&Path>) -> anyhow::Result<Option<Shard>> {
        self.open.take().map(|(writer, memory)| Shard::saved(writer.finalize()?, &memory, folder)).transpose()
    }
}

fn start() -> anyhow::Result<(SingleSegmentIndexWriter, RamDirectory)> {
    let tokenizers = TokenizerManager::default();
    tokenizers.register(TOKENIZER, WordTokenizer);
    let settings = IndexSettings { docstore_compress_dedicated_thread: false, ..IndexSettings::default() };
    let builder = Index::builder().schema(FIELDS.schema.clone()).settings(settings).tokenizers(tokenizers);
    let memory = RamDirectory::create();
    Ok((builder.single_segment_index_writer(memory.clone(), FIRST_TABLE)?, memory))
}

#[derive(Clone)]
struct WordTokenizer;

struct WordStream<'a> {
    words: Words<'a>,
    token: Token,
}

impl Tokenizer for WordTokenizer {
    type TokenStream<'a> = WordStream<'a>;

    fn token_stream<'a>(&'a mut self, text: &'a str) -> WordStream<'a> {
        WordStream { words: Words::new(text), token: Token::default() }
    }
}

impl TokenStream for WordStream<'_> {
    fn advance(&mut self) -> bool {
        self.words.next_into(&mut self.token.text).map(|word| self.token.position = word.position).is_some()
    }

    fn token(&self) -> &Token {
        &self.token
    }

    fn token_mut(&mut self) -> &mut Token {
        &mut self.token
    }
}
