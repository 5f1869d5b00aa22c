//! The documents of one state of a corpus, under names by which the other state knows them too.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{anyhow, bail};
use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

use crate::audit::entry::{Entry, Status};
use crate::corpus::found::shown;
use crate::corpus::history::{History, Point};
use crate::corpus::{Corpus, Root, Snapshot};
use crate::xml::{Document, FILE_SIZE, Reader};

/// One state of a corpus: its documents by their paths.
pub struct Side(FxHashMap<String, Version>);

/// One state of one document.
pub struct Version {
    pub status: Status,
    file: PathBuf,
    /// `None` for what the check would not or could not read, such as a link that leads out of the project.
    reader: Option<Arc<Reader>>,
}

impl Version {
    pub fn bytes(&self) -> Option<Vec<u8>> {
        self.reader.as_ref()?.files().read(&self.file, FILE_SIZE).ok()
    }

    pub fn tree(&self) -> Option<Document> {
        self.reader.as_ref()?.read(&self.file).document.ok()
    }
}

impl Side {
    /// Its documents go by their paths from the folder `given`.
    pub fn of_folder(snapshot: &Snapshot, given: &Path, root: &Root) -> Self {
        Self::new(snapshot, |entry| {
            let below = Path::new(&*entry.path).strip_prefix(given).ok().filter(|it| !it.starts_with(".."));
            Some(below.map_or_else(|| way_from(&root.real, &entry.file), shown))
        })
    }

    /// The file goes by `name`, and what it includes by its path from the file's folder.
    pub fn of_file(snapshot: &Snapshot, name: &Path, root: &Root) -> Self {
        let path = |file: &Path| if file == root.real { shown(name) } else { way_from(root.folder(), file) };
        Self::new(snapshot, |entry| Some(path(&entry.file)))
    }

    /// The corpus as it was at a commit, and as it is `now`. What git ignores was not there then.
    pub fn at_commit_and_now(corpus: &Corpus, reference: &str, now: &Snapshot) -> anyhow::Result<[Self; 2]> {
        let files = &corpus.request.files;
        if let Some(archive) = corpus.roots.iter().find_map(|root| files.archive_of(&root.real)) {
            bail!("git knows nothing of what {} holds; compare two archives instead", archive.display());
        }
        let History { files: before, ignored, .. } = History::at(Point::Commit, reference, &corpus.roots, files)?;
        let before = Arc::new(before);
        let then =
            corpus.as_it_was(&before).map_err(|error| anyhow!("the corpus as it was cannot be read: {error:#}"))?;
        let is_tracked = |entry: &Entry| !entry.file.ancestors().any(|it| ignored.contains(it));
        let then = Self::new(&then, |entry| is_tracked(entry).then(|| entry.path.to_string()));
        Ok([then, Self::new(now, |entry| Some(entry.path.to_string()))])
    }

    fn new(snapshot: &Snapshot, path_of: impl Fn(&Entry) -> Option<String>) -> Self {
        let (mut versions, mut readers) = (FxHashMap::default(), FxHashMap::default());
        for (number, entry) in snapshot.entries.iter().enumerate() {
            let Some((path, policy)) = path_of(entry).zip(snapshot.policy(number)) else { continue };
            let sharing = || Arc::new(policy.project.reader.sharing(Arc::default()));
            let reader = readers.entry(Arc::as_ptr(&policy.project)).or_insert_with(sharing).clone();
            let is_read = !entry.findings.iter().any(|finding| *finding.rule == *crate::audit::NOT_READ.id);
            let version =
                Version { status: entry.status, file: entry.file.to_path_buf(), reader: is_read.then_some(reader) };
            // macOS decomposes the accents of a name. Two names that differ only so must stay two.
            let mut path: String = path.nfc().collect();
            while versions.contains_key(&path) {
                path.push('′');
            }
            versions.insert(path, version);
        }
        Self(versions)
    }

    pub(super) fn versions(&self) -> impl Iterator<Item = (&str, &Version)> {
        self.0.iter().map(|(path, version)| (path.as_str(), version))
    }
}

/// The relative path from a folder to a file.
fn way_from(folder: &Path, file: &Path) -> String {
    let shared = folder.iter().zip(file).take_while(|(one, other)| one == other).count();
    shown(&folder.iter().skip(shared).map(|_| "..".as_ref()).chain(file.iter().skip(shared)).collect::<PathBuf>())
}
