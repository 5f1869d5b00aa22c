//! Converts files and positions to the protocol's URIs and ranges, whether or not the files are open.

use std::cell::RefCell;
use std::path::{Path, PathBuf};

use lsp_types::{Location, Range, Uri};

use super::buffers::Buffers;
use super::client::Client;
use super::text::Text;
use crate::files::Disk;
use crate::xml::{Position, Source};

pub struct Locations<'a> {
    buffers: &'a Buffers,
    client: &'a Client,
    /// The saved file that was last asked about.
    last: RefCell<Option<(PathBuf, Text)>>,
}

impl<'a> Locations<'a> {
    pub fn new(buffers: &'a Buffers, client: &'a Client) -> Self {
        Self { buffers, client, last: RefCell::default() }
    }

    pub fn uri(&self, file: &Path) -> Option<Uri> {
        self.buffers.of_file(file).map(|buffer| buffer.uri.clone()).or_else(|| self.client.uri_of(file))
    }

    /// The editor's version of the file, if it is open.
    pub fn version(&self, file: &Path) -> Option<i32> {
        self.buffers.of_file(file).map(|buffer| buffer.version)
    }

    /// Calls `work` with the buffer's text, or else the saved text. Only the last saved file is kept, so calls should
    /// be grouped by file.
    pub fn with_text<T>(&self, file: &Path, work: impl FnOnce(&Text) -> T) -> Option<T> {
        if let Some(buffer) = self.buffers.of_file(file) {
            return Some(work(&buffer.text));
        }
        let mut last = self.last.borrow_mut();
        if last.as_ref().is_none_or(|(known, _)| known != file) {
            let text = Source::read_lossy(&Disk, file).ok()?.text().into();
            *last = Some((file.into(), Text::new(text, self.client.encoding)));
        }
        last.as_ref().map(|(_, text)| work(text))
    }

    pub fn location(&self, file: &Path, start: Position, end: Position) -> Option<Location> {
        let is_top = end == Position::START;
        let range = if is_top { Range::default() } else { self.with_text(file, |text| text.between(start, end))? };
        Some(Location::new(self.uri(file)?, range))
    }
}
