//! Places in any file, open or not, in the editor's terms.

use std::cell::RefCell;
use std::path::{Path, PathBuf};

use lsp_types::{Location, Range, Uri};

use super::buffers::Buffers;
use super::client::Client;
use super::text::Text;
use crate::files::Disk;
use crate::xml::{Position, Source};

pub struct Places<'a> {
    buffers: &'a Buffers,
    client: &'a Client,
    /// The saved file that was last asked about.
    last: RefCell<Option<(PathBuf, Text)>>,
}

impl<'a> Places<'a> {
    pub fn new(buffers: &'a Buffers, client: &'a Client) -> Self {
        Self { buffers, client, last: RefCell::default() }
    }

    pub fn uri(&self, file: &Path) -> Option<Uri> {
        self.buffers.of_file(file).map(|buffer| buffer.uri.clone()).or_else(|| self.client.uri_of(file))
    }

    /// Only an open file has one.
    pub fn version(&self, file: &Path) -> Option<i32> {
        self.buffers.of_file(file).map(|buffer| buffer.version)
    }

    /// Hands over the buffer, or else the saved text. It is cheapest to ask about one file after another.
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
