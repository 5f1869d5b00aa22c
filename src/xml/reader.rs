//! From a file to a document.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::builder::Builder;
use super::{Access, Document, Fault, NodeId, Source, Span};
use crate::rule::Severity;

/// A file that gave no tree: not readable, not decodable, not well-formed, or past a limit.
#[derive(Debug)]
pub struct Malformed {
    /// The text into which the fault points.
    pub source: Arc<Source>,
    pub fault: Box<Fault>,
}

/// An XML file that a document brings in by XInclude, directly or through a fragment.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct Include {
    #[serde(with = "super::path_bytes")]
    pub file: PathBuf,
    /// A whole member of a corpus, which is left elided and checked as a document of its own.
    pub member: bool,
}

pub struct Reading {
    pub document: Result<Document, Malformed>,
    /// What was wrong but left a tree: unknown entities, failed includes.
    pub faults: Vec<Fault>,
    /// Every other file that was read or looked for. The content of members is not among them.
    pub dependencies: Vec<PathBuf>,
    pub includes: Vec<Include>,
}

#[derive(Clone, Debug, Default)]
pub struct Reader {
    pub access: Access,
    pub xinclude: bool,
}

impl Reader {
    pub fn read(&self, path: &Path) -> Reading {
        let document = Document::parse(path, std::fs::read_to_string(path).unwrap_or_default());
        Reading { document, faults: Vec::new(), dependencies: Vec::new(), includes: Vec::new() }
    }
}

impl Source {
    /// The text of a file for display, decoded as the reader does, but whatever is wrong with it.
    pub fn read_lossy(path: &Path) -> std::io::Result<Self> {
        Ok(Self::new(path, String::from_utf8_lossy(&std::fs::read(path)?).into_owned()))
    }
}

impl Document {
    /// Parses text that is already in memory, reading no other file.
    pub fn parse(path: impl Into<PathBuf>, text: impl Into<String>) -> Result<Self, Malformed> {
        let source = Arc::new(Source::new(path, text.into()));
        let options = roxmltree::ParsingOptions { allow_dtd: true, ..Default::default() };
        let parsed = roxmltree::Document::parse_with_options(source.text(), options).map_err(|error| Malformed {
            source: source.clone(),
            fault: Box::new(Fault::of("xml/not-well-formed", Severity::Error, Span::default(), error.to_string())),
        })?;
        let mut builder = Builder::new(source.clone());
        builder.append(&parsed, |range| Span { source: 0, start: range.start as u32, end: range.end as u32 });
        Ok(builder.finish())
    }

    /// This corpus member as the only member of `corpus`, and the id of its root element there.
    /// Source 0 stays the member's own file, and its other sources keep their numbers.
    pub fn within(&self, _corpus: &Document) -> (Document, NodeId) {
        todo!()
    }
}
