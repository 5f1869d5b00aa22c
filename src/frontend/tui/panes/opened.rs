//! The document on screen, parsed again.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::syntax::Syntax;
use crate::audit::entry::Entry;
use crate::corpus::Snapshot;
use crate::frontend::tui::scope::serial;
use crate::tei::reading::end_of_header;
use crate::xml::{Document, Node, Position, Reader, Source};

/// The text and the tree of one file, which the panes share.
pub struct Opened {
    /// Differs each time that a file is read.
    pub serial: usize,
    pub entry: Arc<Entry>,
    /// The index of its entry in the snapshot, or `None` for a file that only a pointer leads to.
    pub number: Option<usize>,
    pub reader: Reader,
    /// The files in which its pointers are looked up.
    pub registers: Vec<PathBuf>,
    pub source: Arc<Source>,
    /// `None` if it is malformed.
    pub document: Option<Document>,
    pub syntax: Syntax,
}

impl Opened {
    pub fn read(snapshot: &Snapshot, file: &Path) -> Self {
        let number = snapshot.find_file(file);
        let entry = number.map_or_else(
            || Arc::new(Entry { path: file.to_string_lossy().as_ref().into(), file: file.into(), ..Entry::default() }),
            |number| snapshot.entries[number].clone(),
        );
        let project = snapshot.policy(number.unwrap_or(0)).map(|policy| &policy.project);
        let (reader, registers) = project.map(|it| (it.reader.clone(), it.registers.files.clone())).unwrap_or_default();
        let document = reader.read(file).document.ok();
        let source = document.as_ref().map_or_else(
            || Arc::new(Source::read_lossy(reader.files(), file).unwrap_or_else(|_| Source::new(file, String::new()))),
            |document| document.source(0).clone(),
        );
        // Fills the source's tables of lines and columns here, and not on the drawing thread.
        source.position(u32::MAX);
        Self { serial: serial(), entry, number, reader, registers, syntax: Syntax::of(source.text()), source, document }
    }

    /// What tells this document from others, across saves.
    pub fn id(&self) -> String {
        format!("{:?}", self.entry.file)
    }

    /// Whether a place lies after the header.
    pub fn is_in_text(&self, position: Position) -> bool {
        self.document.as_ref().is_some_and(|document| position >= end_of_header(document))
    }

    /// The elements written in this file whose bytes overlap these, the outermost first.
    pub fn elements_over(&self, bytes: Range<usize>) -> impl Iterator<Item = Node<'_>> {
        let elements = self.document.iter().flat_map(|document| document.root().descendant_elements());
        let own = elements.filter(|element| element.is_own());
        own.take_while(move |it| (it.span().start as usize) < bytes.end)
            .filter(move |it| it.span().end as usize > bytes.start)
    }
}
