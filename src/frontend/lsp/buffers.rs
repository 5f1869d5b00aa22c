//! The files that are open in the editor.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use lsp_types::{DidChangeTextDocumentParams, TextDocumentItem, Uri};

use super::client::Client;
use super::text::Text;
use super::uri;
use crate::files::{Disk, FileSystem, resolve_lenient};
use crate::settings::FILE_NAME;
use crate::tei::Kind;
use crate::xml::{FILE_SIZE, SaveEncoding};

/// One open file, with the text that the editor has for it.
pub struct Buffer {
    pub uri: Uri,
    /// With its links resolved. It need not exist.
    pub file: PathBuf,
    pub version: i32,
    pub text: Text,
    /// Whether its root element was TEI's, when that could last be read.
    pub is_tei: bool,
    /// The folder of its corpus, or the file itself if it stands alone.
    pub root: PathBuf,
    saving: SaveEncoding,
}

#[derive(Default)]
pub struct Buffers {
    by_uri: BTreeMap<String, Buffer>,
    /// The files whose changes have not been sent to the corpora yet.
    changed: Vec<PathBuf>,
}

impl Buffers {
    pub fn get(&self, uri: &str) -> Option<&Buffer> {
        self.by_uri.get(uri)
    }

    pub fn all(&self) -> impl Iterator<Item = &Buffer> {
        self.by_uri.values()
    }

    pub fn of_file(&self, file: &Path) -> Option<&Buffer> {
        self.all().find(|buffer| buffer.file == file)
    }

    /// Ignores a document whose URI is neither a file nor an unsaved one, such as that of an old revision.
    pub fn open(&mut self, TextDocumentItem { uri, version, text, .. }: TextDocumentItem, client: &Client) {
        let unsaved = || {
            let name = Path::new(uri.as_str().strip_prefix("untitled:")?).file_name()?;
            Some(client.folders().next().unwrap_or(Path::new("")).join(name))
        };
        let Some(file) = uri::to_path(&uri).or_else(unsaved).and_then(|it| resolve_lenient(&Disk, &it).ok()) else {
            return;
        };
        let text = Text::new(text, client.encoding);
        let (is_tei, root) = (Kind::is_tei_text(text.as_str()) == Some(true), root_of(&file, client));
        self.changed.push(file.clone());
        self.by_uri
            .insert(uri.to_string(), Buffer { uri, saving: saving_of(&file), file, version, text, is_tei, root });
    }

    pub fn change(
        &mut self,
        DidChangeTextDocumentParams { text_document, content_changes }: DidChangeTextDocumentParams,
    ) {
        let Some(buffer) = self.by_uri.get_mut(text_document.uri.as_str()) else { return };
        content_changes.into_iter().for_each(|change| buffer.text.apply(change));
        buffer.version = text_document.version;
        buffer.is_tei = Kind::is_tei_text(buffer.text.as_str()).unwrap_or(buffer.is_tei);
        self.changed.push(buffer.file.clone());
    }

    /// Reads the file's encoding again, since the editor may have saved it in another one, or for the first time.
    pub fn note_saved(&mut self, uri: &Uri) {
        let Some(buffer) = self.by_uri.get_mut(uri.as_str()) else { return };
        let saving = saving_of(&buffer.file);
        if std::mem::replace(&mut buffer.saving, saving) != saving {
            self.changed.push(buffer.file.clone());
        }
    }

    pub fn close(&mut self, uri: &Uri) {
        self.changed.extend(self.by_uri.remove(uri.as_str()).map(|buffer| buffer.file));
    }

    /// Works out again which corpus each buffer belongs to.
    pub fn regroup(&mut self, client: &Client) {
        for buffer in self.by_uri.values_mut() {
            let root = root_of(&buffer.file, client);
            if std::mem::replace(&mut buffer.root, root) != buffer.root {
                self.changed.push(buffer.file.clone());
            }
        }
    }

    /// The files that have changed since the last call, each with its bytes if it is still open.
    pub fn take_changes(&mut self) -> Vec<(PathBuf, Option<Arc<[u8]>>)> {
        let mut changed = std::mem::take(&mut self.changed);
        changed.sort_unstable();
        changed.dedup();
        changed.into_iter().map(|file| (file.clone(), self.of_file(&file).map(Buffer::bytes))).collect()
    }
}

impl Buffer {
    /// What saving it would write.
    pub fn bytes(&self) -> Arc<[u8]> {
        self.saving.bytes(self.text.as_str()).into()
    }
}

fn saving_of(file: &Path) -> SaveEncoding {
    Disk.read(file, FILE_SIZE).map(|saved| SaveEncoding::of(&saved)).unwrap_or_default()
}

/// The nearest folder with settings; else the nearest that is a repository or is open in the editor; else the file.
fn root_of(file: &Path, client: &Client) -> PathBuf {
    let folders = || file.ancestors().skip(1);
    let is_top = |folder: &&Path| client.folders().any(|it| it == *folder) || Disk.exists(&folder.join(".git"));
    folders()
        .find(|folder| Disk.exists(&folder.join(FILE_NAME)))
        .or_else(|| folders().find(is_top))
        .unwrap_or(file)
        .into()
}
