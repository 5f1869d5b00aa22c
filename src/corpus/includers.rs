//! The files of a project that may include those that were named, so that a file named alone finds its corpus.

use std::path::{Path, PathBuf};

use memchr::memmem;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use unicode_normalization::UnicodeNormalization;
use xxhash_rust::xxh3::xxh3_64;

use crate::files::{Clock, FileSystem, Stamp};
use crate::xml::{self, reference};

/// Remembers which file names each file mentions in an `href`, for as long as it does not change.
#[derive(Clone, Default)]
pub struct Includers(FxHashMap<PathBuf, (Stamp, Vec<u64>)>);

impl Includers {
    /// Those of the candidates that mention one of the named files, directly or through one another.
    ///
    /// It goes by file names in the bytes, without parsing. A wrong guess only means that a file is read for nothing.
    pub fn among<'a>(
        &mut self,
        files: &dyn FileSystem,
        candidates: Vec<PathBuf>,
        named: impl Iterator<Item = &'a Path>,
    ) -> Vec<PathBuf> {
        let clock = Clock::start_after(std::iter::empty());
        let scan = |file: PathBuf| {
            let known = self.0.get(&file).filter(|(stamp, _)| *stamp == Stamp::of(files, &file)).cloned();
            let mentions = known.unwrap_or_else(|| (clock.stamp(files, &file), mentioned_names(files, &file)));
            (file, mentions)
        };
        let scanned: Vec<_> = candidates.into_par_iter().map(scan).collect();
        let mut mentioned_by: FxHashMap<u64, Vec<&Path>> = FxHashMap::default();
        for (file, (_, names)) in &scanned {
            names.iter().for_each(|name| mentioned_by.entry(*name).or_default().push(file));
        }
        let name_of = |file: &Path| name_hash(&file.file_name().unwrap_or_default().to_string_lossy());
        let (mut pending, mut found): (Vec<u64>, FxHashSet<&Path>) =
            (named.map(name_of).collect(), FxHashSet::default());
        while let Some(name) = pending.pop() {
            let new = mentioned_by.remove(&name).into_iter().flatten().filter(|file| found.insert(file));
            pending.extend(new.map(name_of));
        }
        let mut found: Vec<PathBuf> = found.into_iter().map(PathBuf::from).collect();
        found.sort_unstable();
        self.0.extend(scanned);
        found
    }
}

/// A reference leads to a name whether that is stored composed or decomposed.
fn name_hash(name: &str) -> u64 {
    xxh3_64(name.nfc().collect::<String>().as_bytes())
}

fn mentioned_names(files: &dyn FileSystem, file: &Path) -> Vec<u64> {
    let Ok(bytes) = files.read(file, xml::FILE_SIZE) else { return Vec::new() };
    let is_wide = bytes.iter().take(4).any(|byte| *byte == 0);
    if !is_wide && memmem::find(&bytes, xml::XINCLUDE_NAMESPACE.as_bytes()).is_none() {
        return Vec::new();
    }
    let text = xml::decoded(&bytes);
    let name = |at: usize| {
        let rest = text.get(at + "href".len()..)?.trim_start().strip_prefix('=')?.trim_start();
        let quote = rest.chars().next().filter(|quote| matches!(quote, '"' | '\''))?;
        let href = rest.get(1..)?.split(quote).next()?.trim();
        Some(name_hash(&reference::percent_decoded(&href.rsplit(['/', '\\']).next()?.replace("&amp;", "&"))))
    };
    memmem::find_iter(text.as_bytes(), "href").filter_map(name).collect()
}
