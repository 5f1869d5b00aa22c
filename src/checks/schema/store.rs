//! The folder of remote schemas that lets everything work offline.
//!
//! A schema and its parts make one file, which is replaced by a rename. So no reader, in whatever process, sees half
//! of an update, and nobody needs a lock.

#![expect(clippy::disallowed_methods, reason = "the store is teiscope's own")]

use std::fs;
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

use anyhow::Context;
use url::Url;

use super::entry::{Entry, Summary, VERSION};
use super::names;
use crate::files::write_atomically;

/// The folder of stored schemas.
#[derive(Clone, Debug)]
pub struct Store {
    folder: PathBuf,
}

impl Store {
    /// Reads and creates nothing: the folder is made by the first write.
    pub fn open(folder: impl Into<PathBuf>) -> Self {
        Self { folder: folder.into() }
    }

    /// Where the entry for a URL is, or would be.
    pub fn path(&self, url: &Url) -> PathBuf {
        let file = url.path().rsplit('/').next().unwrap_or_default();
        let hint: String = file.chars().take(40).map(|c| if c.is_ascii_alphanumeric() { c } else { '_' }).collect();
        self.folder.join(format!("{hint}-{:032x}.json", xxhash_rust::xxh3::xxh3_128(names::key(url).as_bytes())))
    }

    /// The entry for a URL, if there is one. An error completes a sentence about the URL.
    pub(super) fn entry(&self, url: &Url) -> Result<Option<Entry>, String> {
        // The hash in the name is not proof against a URL made to collide.
        Ok(read(&self.path(url))?.filter(|entry| entry.parts.first().is_some_and(|root| root.answers_to(url))))
    }

    pub(super) fn write(&self, url: &Url, entry: &Entry) -> anyhow::Result<()> {
        let write = || -> anyhow::Result<()> {
            fs::create_dir_all(&self.folder)?;
            write_atomically(&self.path(url), |file| {
                file.write_all(&serde_json::to_vec(entry)?)?;
                Ok(file.sync_all()?)
            })
        };
        write().with_context(|| format!("cannot write to the store at {}", self.folder.display()))
    }

    /// The entries in the order of their URLs, then a complaint for each file that cannot be read as one.
    pub fn list(&self) -> anyhow::Result<(Vec<Summary>, Vec<String>)> {
        let (mut summaries, mut complaints) = (Vec::new(), Vec::new());
        let files = match fs::read_dir(&self.folder) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok((summaries, complaints)),
            files => files.with_context(|| format!("cannot read the store at {}", self.folder.display()))?,
        };
        for path in files.flatten().map(|file| file.path()).filter(|path| path.extension() == Some("json".as_ref())) {
            match read(&path) {
                Ok(entry) => summaries.extend(entry.map(|entry| entry.summary())),
                Err(reason) => complaints.push(format!("{} {reason}", path.display())),
            }
        }
        summaries.sort_by(|left, right| left.url.cmp(&right.url));
        complaints.sort();
        Ok((summaries, complaints))
    }

    /// Removes the entry for a URL, and tells whether there was one.
    pub fn remove(&self, url: &Url) -> anyhow::Result<bool> {
        let path = self.path(url);
        match fs::remove_file(&path) {
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(false),
            removed => removed.map(|()| true).with_context(|| format!("cannot remove {}", path.display())),
        }
    }
}

fn read(path: &Path) -> Result<Option<Entry>, String> {
    #[derive(serde::Deserialize)]
    struct Versioned {
        version: u32,
    }

    let bytes = match fs::read(path) {
        Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => return Ok(None),
        bytes => bytes.map_err(|error| format!("cannot be read from the store: {error}"))?,
    };
    match serde_json::from_slice::<Entry>(&bytes) {
        Ok(entry) if entry.version == VERSION => Ok(Some(entry)),
        _ if serde_json::from_slice::<Versioned>(&bytes).is_ok_and(|entry| entry.version > VERSION) => {
            Err("was stored by a later release of teiscope".into())
        }
        _ => Err("is damaged in the store".into()),
    }
}
