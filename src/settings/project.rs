//! The project that a path belongs to: its settings, and how far its documents are trusted.

use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use super::file::Settings;
use super::registers::RegisterFiles;
use crate::files::FileSystem;
use crate::tei::CustomFields;
use crate::xml::Reader;

/// A folder with `teiscope.toml` or `.git`, or else the folders that the user has named.
#[derive(Debug)]
pub struct Project {
    /// The folder of `teiscope.toml`, to which its paths and patterns are relative.
    pub base: PathBuf,
    /// The nearest folder with `teiscope.toml` or `.git`, if there is one.
    pub top: Option<PathBuf>,
    pub settings: Settings,
    /// The folders that documents may refer into: the project's own, then those of `--allow-path`.
    pub trusted: Vec<PathBuf>,
    /// Reads documents under the project's trust rule, catalogs and mappings.
    pub reader: Reader,
    pub in_git: bool,
    pub registers: RegisterFiles,
    /// The header fields that the settings define by XPath.
    pub fields: CustomFields,
    /// The files that are not being checked, each with the hashes of the ids that it could offer as a register.
    /// They are read only if a pointer is dead.
    pub other_files: OnceLock<Vec<(PathBuf, Box<[u64]>)>>,
}

impl Project {
    pub fn files(&self) -> &dyn FileSystem {
        self.reader.files()
    }

    /// Whether a file that is found in a folder is to be read, by its extension and the `include` and `exclude`
    /// settings.
    pub fn takes(&self, file: &Path) -> bool {
        let extension = || file.extension().and_then(|extension| extension.to_str()).unwrap_or_default();
        let include = &self.settings.include;
        (has_usual_extension(file) || include.names_extension(extension()))
            && (include.is_empty() || include.matches(self.relative(file)))
            && !self.excludes(file)
    }

    pub fn excludes(&self, path: &Path) -> bool {
        !self.settings.exclude.is_empty() && self.settings.exclude.matches(self.relative(path))
    }

    fn relative<'a>(&self, path: &'a Path) -> &'a Path {
        path.strip_prefix(&self.base).unwrap_or(path)
    }

    /// The indexes of the overrides that apply to a file.
    pub(super) fn overrides_for(&self, file: &Path) -> Vec<usize> {
        let overrides = self.settings.overrides.iter().enumerate();
        overrides.filter(|(_, it)| it.files.matches(self.relative(file))).map(|(index, _)| index).collect()
    }
}

/// Whether a file is read without any setting that asks for it.
pub fn has_usual_extension(file: &Path) -> bool {
    // `Path::extension` would take the path apart, and this is asked of every file.
    let Some((&[.., before], ending)) = file.as_os_str().as_encoded_bytes().split_last_chunk::<4>() else {
        return false;
    };
    !std::path::is_separator(char::from(before)) && [b".xml", b".tei"].iter().any(|it| ending.eq_ignore_ascii_case(*it))
}
