//! Paths that were written on another system: with backslashes, decomposed letters or another letter case.

use std::ffi::OsString;
use std::path::{Component, Path, PathBuf};
use std::sync::{Arc, Mutex};

use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

use super::{FileSystem, WalkOptions, Walked};
use crate::base::memo::locked;
use crate::base::phrase::printable;

/// The path with each name in the Unicode form (NFC or NFD) in which it is stored, since the two look alike and macOS
/// takes them for one. The other spellings that were looked for are added to `tried`.
pub fn stored_spelling(files: &dyn FileSystem, path: &Path, tried: &mut Vec<PathBuf>) -> PathBuf {
    let exists = |path: &Path| files.own_metadata(path).is_ok();
    if path.as_os_str().is_ascii() || exists(path) {
        return path.into();
    }
    let mut stored = PathBuf::new();
    for step in path {
        let plain = stored.join(step);
        let name = step.to_str().filter(|name| !name.is_ascii() && !exists(&plain));
        let forms = name.into_iter().flat_map(|name| [name.nfc().collect::<String>(), name.nfd().collect()]);
        let others: Vec<PathBuf> = forms.map(|form| stored.join(form)).filter(|other| *other != plain).collect();
        stored = others.iter().find(|other| exists(other)).cloned().unwrap_or(plain);
        tried.extend(others.into_iter().filter(|other| !exists(other)));
    }
    stored
}

/// The spelling under which a path that the user gave exists: as it is, in another Unicode form, or with its
/// backslashes as separators. If there is none, it is the path itself.
pub fn existing_spelling(files: &dyn FileSystem, path: &Path) -> PathBuf {
    let slashed = path.to_str().filter(|it| it.contains('\\')).map(|it| PathBuf::from(it.replace('\\', "/")));
    if slashed.is_none() && path.as_os_str().is_ascii() {
        return path.into();
    }
    let mut spellings =
        [path].into_iter().chain(slashed.as_deref()).map(|it| stored_spelling(files, it, &mut Vec::new()));
    spellings.find(|spelling| files.own_metadata(spelling).is_ok()).unwrap_or_else(|| path.into())
}

/// A file that Windows would take for one that is missing here.
#[derive(Debug, PartialEq, Eq)]
pub struct Lookalike {
    pub file: PathBuf,
    /// A sentence that names it, and says why it was not taken.
    pub advice: String,
    /// The end of the path as it was given, and as it is stored.
    ends: [String; 2],
}

impl Lookalike {
    /// The reference, corrected so that it leads to the file. `None` if it spells the missing path with escapes.
    pub fn corrected(&self, reference: &str) -> Option<String> {
        let (path, fragment) = reference.split_at(reference.find('#').unwrap_or(reference.len()));
        Some([path.strip_suffix(&self.ends[0])?, &self.ends[1], fragment].concat())
    }
}

/// Finds lookalikes. It lists each folder once, however many files are missing from it.
#[derive(Debug, Default)]
pub struct Lookalikes(Mutex<FxHashMap<PathBuf, FxHashMap<String, OsString>>>);

impl Lookalikes {
    /// The lookalike of a missing file. Only folders that `may_list` allows are searched.
    pub fn of(&self, files: &dyn FileSystem, missing: &Path, may_list: impl Fn(&Path) -> bool) -> Option<Lookalike> {
        let known = missing.ancestors().skip(1).find(|it| it.as_os_str().is_empty() || files.is_folder(it))?;
        let rest = missing.strip_prefix(known).ok()?.to_str()?;
        let slashed = rest.replace('\\', "/");
        let (mut folder, mut names) = (Path::new(".").join(known), Vec::new());
        for step in Path::new(&slashed).components() {
            folder = files.resolve(&folder).ok().filter(|it| may_list(it))?;
            let name = match step {
                Component::Normal(name) if !files.exists(&folder.join(name)) => {
                    self.in_folder(files, &folder, name.to_str()?)?
                }
                Component::RootDir | Component::Prefix(_) => return None,
                _ => step.as_os_str().into(),
            };
            folder.push(&name);
            names.push(name.to_string_lossy().into_owned());
        }
        let name = printable(&names.join("/")).into_owned();
        let cause = if rest.contains('\\') && !cfg!(windows) {
            "a backslash parts folders only on Windows"
        } else {
            "letter case counts on this system"
        };
        let advice = format!("Write \"{name}\" for \"{}\": {cause}.", printable(rest));
        Some(Lookalike { file: files.resolve(&folder).ok()?, advice, ends: [rest.into(), names.join("/")] })
    }

    fn in_folder(&self, files: &dyn FileSystem, folder: &Path, name: &str) -> Option<OsString> {
        let mut listings = locked(&self.0);
        listings.entry(folder.into()).or_insert_with(|| listing(files, folder)).get(&caseless(name)).cloned()
    }
}

/// For the end of a message about a path that the user gave us: the advice on a lookalike, or nothing.
pub fn advice_on_missing(files: &dyn FileSystem, path: &Path) -> String {
    let lookalike = Lookalikes::default().of(files, path, |_| true).filter(|_| !files.exists(path));
    lookalike.map(|it| format!("\n{}", it.advice)).unwrap_or_default()
}

fn caseless(name: &str) -> String {
    name.to_lowercase().nfc().collect()
}

/// The names in a folder, by their caseless form.
fn listing(files: &dyn FileSystem, folder: &Path) -> FxHashMap<String, OsString> {
    let top = folder.to_path_buf();
    let skips = Arc::new(move |path: &Path| path != top && path.parent() != Some(&top));
    let walk = files.walk(folder, &WalkOptions { ignores: false, in_git: false, skips }).into_iter().flatten();
    let mut names: Vec<OsString> = walk
        .filter_map(|walked| match walked {
            Walked::Entry(path, _) if path.parent() == Some(folder) => path.file_name().map(Into::into),
            _ => None,
        })
        .collect();
    // Of several, always the same one is named.
    names.sort_unstable();
    names.into_iter().map(|name| (caseless(&name.to_string_lossy()), name)).collect()
}
