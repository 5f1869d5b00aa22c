//! One file of the store: a schema with all that it includes. `docs/schemas.md` describes the format.

use std::sync::{Arc, OnceLock};

use serde::{Deserialize, Serialize};
use url::Url;

use super::names;
use super::problem::unreadable;
use crate::xml::{Document, Resource, Source};

/// Later releases must go on reading every earlier version.
pub const VERSION: u32 = 1;

/// A stored schema.
#[derive(Serialize, Deserialize)]
pub struct Entry {
    pub version: u32,
    pub url: String,
    pub kind: String,
    pub release: Option<String>,
    /// Seconds since 1970.
    pub stored: u64,
    /// The schema itself comes first.
    pub parts: Vec<Arc<Part>>,
}

/// One of the files that make up a stored schema.
#[derive(Serialize, Deserialize)]
pub struct Part {
    pub url: String,
    /// Where redirects led, and so what the part's own references are relative to.
    pub base: String,
    /// Decoded, whatever encoding it declares.
    pub text: String,
    #[serde(skip)]
    tree: OnceLock<Result<Arc<Document>, String>>,
}

/// What `schema list` says of an entry.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Summary {
    pub url: String,
    pub kind: String,
    pub release: Option<String>,
    /// Seconds since 1970.
    pub stored: u64,
    pub bytes: usize,
    pub includes: Vec<String>,
}

impl Entry {
    pub fn part(&self, url: &Url) -> Option<Arc<Part>> {
        self.parts.iter().find(|part| part.answers_to(url)).cloned()
    }

    pub fn has_the_content_of(&self, other: &Self) -> bool {
        fn content(part: &Arc<Part>) -> (&str, &str) {
            (&part.base, &part.text)
        }
        self.parts.iter().map(content).eq(other.parts.iter().map(content))
    }

    pub fn summary(&self) -> Summary {
        Summary {
            url: self.url.clone(),
            kind: self.kind.clone(),
            release: self.release.clone(),
            stored: self.stored,
            bytes: self.parts.iter().map(|part| part.text.len()).sum(),
            includes: self.parts.iter().skip(1).map(|part| part.url.clone()).collect(),
        }
    }
}

impl Part {
    pub fn new(url: &Url, base: &Url, source: &Source) -> Self {
        Self { url: url.to_string(), base: base.to_string(), text: source.text().into(), tree: OnceLock::new() }
    }

    /// Whether this is the part at a URL, either before or after redirects.
    pub fn answers_to(&self, url: &Url) -> bool {
        [&self.url, &self.base]
            .into_iter()
            .any(|own| Url::parse(own).is_ok_and(|own| names::key(&own) == names::key(url)))
    }

    pub fn source(&self) -> Resource<Source> {
        Resource { uri: self.base.clone(), content: Arc::new(Source::new(&self.url, self.text.clone())) }
    }

    /// The part's tree, which is parsed once. An error completes a sentence about the part.
    pub fn document(&self) -> Result<Resource<Document>, String> {
        let parse = || Document::parse(&self.url, self.text.as_str()).map(Arc::new);
        let tree = self.tree.get_or_init(|| parse().map_err(unreadable));
        Ok(Resource { uri: self.base.clone(), content: tree.clone()? })
    }
}
