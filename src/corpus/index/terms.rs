//! The fields of the index, and how the use of markup is spelt as terms.
//!
//! A term is a kind, the names that it counts, and the count itself: `v hi rend italic 12`. tantivy's aggregations
//! are approximate and capped, while a walk over the terms with one prefix and their postings is exact.

use std::fmt::Write;
use std::sync::LazyLock;

use tantivy::schema::{FAST, Field, IndexRecordOption, Schema, TextFieldIndexing, TextOptions};

use crate::tei::{UsageKey, Zone};

pub const KEY: &str = "key";

/// No XML document can hold it.
pub const SEPARATOR: char = '\u{1}';

/// tantivy drops a term of more than 65,530 bytes, so a longer value is counted by its start.
const TERM_LIMIT: usize = 65_000;

pub struct Fields {
    pub schema: Schema,
    pub key: Field,
    words: [Field; Zone::ALL.len()],
    pub usage: Field,
}

impl Fields {
    /// The field with the words of a zone.
    pub fn words(&self, zone: Zone) -> Field {
        self.words[zone as usize]
    }
}

pub static FIELDS: LazyLock<Fields> = LazyLock::new(|| {
    let options = |record| {
        let indexing = TextFieldIndexing::default().set_tokenizer("raw").set_index_option(record);
        TextOptions::default().set_indexing_options(indexing.set_fieldnorms(false))
    };
    let mut builder = Schema::builder();
    let key = builder.add_u64_field(KEY, FAST);
    let words = Zone::ALL
        .map(|zone| builder.add_text_field(&format!("{zone:?}"), options(IndexRecordOption::WithFreqsAndPositions)));
    let usage = builder.add_text_field("usage", options(IndexRecordOption::Basic));
    Fields { schema: builder.build(), key, words, usage }
});

pub const ELEMENT: &str = "e";
pub const CHILD: &str = "c";
pub const ATTRIBUTE: &str = "a";
pub const VALUE: &str = "v";

/// Adds what every term of this kind and with these names starts with.
pub fn push_prefix(parts: &[&str], term: &mut String) {
    for part in parts {
        term.push_str(part);
        term.push(SEPARATOR);
    }
}

/// Replaces the contents of `term` with the term for so many uses of some markup.
pub fn write_term(key: &UsageKey, count: u32, term: &mut String) {
    let parts: &[&str] = match key {
        UsageKey::Element(name) => &[ELEMENT, name],
        UsageKey::Child { parent, child } => &[CHILD, parent, child],
        UsageKey::Attribute { element, attribute } => &[ATTRIBUTE, element, attribute],
        UsageKey::Value { element, attribute, value } => &[VALUE, element, attribute, value],
    };
    term.clear();
    push_prefix(parts, term);
    if term.len() > TERM_LIMIT {
        term.truncate(term.floor_char_boundary(TERM_LIMIT));
        term.extend(['…', SEPARATOR]);
    }
    // Writing to a string cannot fail.
    _ = write!(term, "{count}");
}

/// Markup to count in each document. `None` stands for any element.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Markup {
    #[default]
    AnyElement,
    Element(String),
    Child {
        parent: Option<String>,
        child: Option<String>,
    },
    Attribute {
        element: Option<String>,
        attribute: String,
    },
    /// The whole value or, unless `whole`, one token of it.
    Value {
        element: Option<String>,
        attribute: String,
        value: String,
        whole: bool,
    },
}

/// A table of usage.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Listing {
    Elements,
    /// Named as `hi/@rend`.
    AllAttributes,
    AttributesOf(String),
    /// `None` stands for any element.
    Values {
        element: Option<String>,
        attribute: String,
    },
    ChildrenOf(String),
    ParentsOf(String),
}
