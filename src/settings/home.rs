//! Where teiscope keeps its own files.

use std::path::PathBuf;
use std::sync::LazyLock;

use anyhow::Context;

use crate::base::digest::hash_of;

/// The places of teiscope's own files.
#[derive(Clone, Debug)]
pub struct Home {
    /// Indexes, which may be deleted at any time.
    pub cache: PathBuf,
    /// Where the demo corpus is written if the user names no folder.
    pub demo: PathBuf,
    /// The schema store.
    pub store: PathBuf,
    /// What `undo` needs to take writes back.
    pub undo: PathBuf,
    /// The user's own settings file.
    pub settings: PathBuf,
}

impl Home {
    /// The places under `TEISCOPE_HOME` if that is set, and otherwise those that are usual on this system.
    pub fn locate() -> anyhow::Result<Self> {
        if let Some(folder) = std::env::var_os("TEISCOPE_HOME").filter(|folder| !folder.is_empty()) {
            return Ok(Self::under(std::path::absolute(folder)?));
        }
        let folders = directories::ProjectDirs::from("", "", "teiscope")
            .context("there is no home folder; set TEISCOPE_HOME to a folder for indexes and schemas")?;
        Ok(Self {
            cache: folders.cache_dir().join("indexes"),
            demo: folders.cache_dir().join("demo"),
            store: folders.data_dir().join("schemas"),
            undo: folders.data_local_dir().join("undo"),
            settings: folders.config_dir().join("settings.toml"),
        })
    }

    /// All the places in one folder.
    pub fn under(folder: PathBuf) -> Self {
        Self {
            cache: folder.join("indexes"),
            demo: folder.join("demo"),
            store: folder.join("schemas"),
            undo: folder.join("undo"),
            settings: folder.join("settings.toml"),
        }
    }
}

/// A number that differs for each build of the program. Caches are keyed by it, so a change to a rule or to a cached
/// format never needs a new format number.
#[expect(clippy::disallowed_methods, reason = "it looks at the program itself")]
pub fn build_identity() -> u64 {
    static IDENTITY: LazyLock<u64> = LazyLock::new(|| {
        let program = std::env::current_exe().and_then(std::fs::metadata).ok();
        hash_of((env!("CARGO_PKG_VERSION"), program.map(|file| (file.len(), file.modified().ok()))))
    });
    *IDENTITY
}
