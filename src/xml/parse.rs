//! From the text of one file to its tree.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::builder::Builder;
use super::read_state::ReadState;
use super::rewritten::{Rewriter, Rewritten};
use super::scan::scan;
use super::{Document, Fault, Malformed, Source, declaration, diagnosis, dtd, encoding, file, limits, markup};
use crate::base::rule::Severity;
use crate::files::FileSystem;

impl Source {
    /// Decodes the bytes of an XML file by their byte-order mark or declaration. Other text is read as UTF-8.
    pub fn decode(path: impl Into<PathBuf>, bytes: Vec<u8>) -> Result<Self, Malformed> {
        decode(path.into(), bytes).map(|(source, _)| source)
    }

    /// Reads and decodes a regular file within the size limit.
    pub fn read(files: &dyn FileSystem, path: &Path) -> Result<Self, Malformed> {
        Self::decode(path, file::read(files, path).map_err(|error| unreadable(path, &error))?)
    }

    /// The text of a file for display, decoded as the reader does, but whatever is wrong with it.
    pub fn read_lossy(files: &dyn FileSystem, path: &Path) -> std::io::Result<Self> {
        Ok(Self::new(path, encoding::decode(&file::read(files, path)?).text))
    }
}

impl Document {
    /// Parses text that is already in memory, reading no other file.
    pub fn parse(path: impl Into<PathBuf>, text: impl Into<String>) -> Result<Self, Malformed> {
        Self::from_source(Arc::new(Source::new(path, text.into())))
    }

    /// Like [`Document::parse`], for bytes in any encoding.
    #[cfg(any(test, feature = "fuzz"))]
    pub fn from_bytes(path: impl Into<PathBuf>, bytes: Vec<u8>) -> Result<Self, Malformed> {
        Self::from_source(Arc::new(Source::decode(path, bytes)?))
    }

    /// Like [`Document::parse`]. An entity that only another file could explain is an error.
    pub fn from_source(source: Arc<Source>) -> Result<Self, Malformed> {
        let mut state = ReadState::new(None);
        let document = parse(source.clone(), &mut state)?;
        state.faults.into_iter().next().map_or(Ok(document), |fault| Err(Malformed { source, fault: fault.into() }))
    }
}

/// The tree of a file as it is written, with entities expanded but not includes.
pub fn read(path: &Path, state: &mut ReadState<'_>) -> Result<Document, Malformed> {
    let (bytes, target) = file::read_with_target(state.files(), path).map_err(|error| unreadable(path, &error))?;
    let (mut source, doubt) = decode(path.into(), bytes)?;
    source.target = target;
    let earlier = state.faults.len();
    state.faults.extend(doubt);
    parse(Arc::new(source), state).inspect_err(|_| state.faults.truncate(earlier))
}

fn unreadable(path: &Path, error: &std::io::Error) -> Malformed {
    Malformed { source: Arc::new(Source::new(path, String::new())), fault: file::fault(error) }
}

fn decode(path: PathBuf, bytes: Vec<u8>) -> Result<(Source, Option<Fault>), Malformed> {
    let decoded = encoding::decode(&bytes);
    let source = Source::new(path, decoded.text);
    match decoded.fault {
        Some(fault) if fault.severity == Severity::Error => {
            Err(Malformed { source: source.into(), fault: fault.into() })
        }
        doubt => Ok((source, doubt)),
    }
}

/// The tree of a decoded text, with entities expanded but not includes.
pub fn parse(source: Arc<Source>, state: &mut ReadState<'_>) -> Result<Document, Malformed> {
    build(&source, state).map_err(|fault| Malformed { fault: diagnosis::root_cause(&source, fault), source })
}

fn build(source: &Arc<Source>, state: &mut ReadState<'_>) -> Result<Document, Box<Fault>> {
    let text = source.text();
    let start = declaration::length(text)?;
    // roxmltree would take these for the start of the file.
    if text[start..].starts_with('\u{feff}') || (start > 0 && declaration::starts(&text[start..])) {
        return Err(diagnosis::outside_root(text, start));
    }
    let first = markup::first_significant(text, start).map(|(_, range)| range.start);
    let (input, applied) = match first.filter(|&at| text[at..].starts_with("<!DOCTYPE")) {
        None => (Rewritten::tail(text, start), None),
        Some(doctype) => {
            let mut rewriter = Rewriter::new(text);
            rewriter.replace(0..start, "");
            let applied = dtd::apply(source, doctype, &mut rewriter, state)?;
            (rewriter.finish(), Some(applied))
        }
    };
    let mut document = scan(source, &input).map_or_else(|| with_roxmltree(source, &input), Ok)?;
    if let Some(applied) = applied {
        applied.finish(&mut document);
    }
    Ok(document)
}

/// Parses with roxmltree. That is slower than [`scan`], but it takes all of XML, and says what is wrong with anything
/// else.
pub(super) fn with_roxmltree(source: &Arc<Source>, input: &Rewritten<'_>) -> Result<Document, Box<Fault>> {
    limits::check_before_parsing(&input.text, |range| input.place(range))?;
    let parsed = roxmltree::Document::parse(&input.text).map_err(|error| diagnosis::explain(&error, input, source))?;
    let mut builder = Builder::new(source.clone());
    builder.append(&parsed, input)?;
    Ok(builder.finish())
}
