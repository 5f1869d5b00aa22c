//! The value of `path:`.

use std::path::Path;

use super::markup::Mistake;
use crate::audit::entry::Entry;
use crate::settings::{Globs, spellings};

#[derive(Clone, Debug)]
pub(super) struct PathPattern {
    /// Any of these may stand anywhere in a path, which is taken to start with a slash.
    parts: Vec<String>,
    globs: Globs,
}

impl PathPattern {
    pub fn new(typed: &str) -> Result<Self, Mistake> {
        let slashed = typed.replace('\\', "/");
        let part = slashed.strip_prefix('.').filter(|rest| rest.starts_with('/')).unwrap_or(&slashed);
        let parts = spellings(part).into_iter().map(String::from).chain([typed.into()]).collect();
        if !typed.contains(['*', '?', '[', '{']) {
            return Ok(Self { parts, globs: Globs::default() });
        }
        // Paths are shown as they were given, so a pattern may start at any folder of one.
        match Globs::new(vec![format!("**/{typed}")]) {
            Ok(globs) => Ok(Self { parts, globs }),
            Err(error) => Err((error.kind().to_string(), "For example: path:letters/*.xml".into())),
        }
    }

    pub fn matches(&self, entry: &Entry) -> bool {
        let shown = format!("/{}", entry.path.trim_start_matches('/'));
        let is_in_full = |part: &String| Path::new(part).is_absolute() && entry.file.starts_with(part);
        spellings(&shown).iter().any(|path| self.parts.iter().any(|part| path.contains(part)))
            || self.globs.matches(&shown[1..])
            || self.parts.iter().any(is_in_full)
    }
}
