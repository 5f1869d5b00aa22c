//! The user's own settings. Unlike `teiscope.toml` they are trusted, and may name a command.

use std::path::Path;

use serde::Deserialize;

use crate::files::{Disk, FileSystem};

/// The content of `settings.toml`.
#[derive(Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Preferences {
    #[serde(rename = "version")]
    _version: i64,
    pub editor: Option<Template>,
    /// The editor opens a window of its own, so the browser stays on screen.
    pub editor_has_window: bool,
    pub mouse: bool,
}

/// The command of an editor, in which `{file}`, `{line}` and `{column}` are filled in.
#[derive(Deserialize)]
#[serde(untagged, expecting = "expected a command in quotes, or a list such as [\"oxygen\", \"{file}\"]")]
pub enum Template {
    Line(String),
    Words(Vec<String>),
}

impl Default for Preferences {
    fn default() -> Self {
        Self { _version: 1, editor: None, editor_has_window: false, mouse: true }
    }
}

impl Preferences {
    /// A missing file gives the defaults.
    pub fn read(file: &Path) -> anyhow::Result<Self> {
        if Disk.exists(file) { crate::settings::file::read(&Disk, file) } else { Ok(Self::default()) }
    }
}
