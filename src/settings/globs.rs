//! Path patterns, read much as git reads those that it ignores.

use std::path::Path;

use globset::{GlobBuilder, GlobSet, GlobSetBuilder};
use serde::{Deserialize, Deserializer};

/// `*` stays within a folder and `**` does not. A pattern without an inner slash holds at any depth, and one that
/// matches a folder holds for all that is in it.
#[derive(Clone, Debug, Default)]
pub struct Globs {
    patterns: Vec<String>,
    set: GlobSet,
}

impl Globs {
    pub fn new(patterns: Vec<String>) -> Result<Self, globset::Error> {
        let mut set = GlobSetBuilder::new();
        for pattern in &patterns {
            let pattern = pattern.trim_end_matches('/');
            let anchored = match pattern.strip_prefix("./").or_else(|| pattern.strip_prefix('/')) {
                Some(rest) => rest.to_owned(),
                None if pattern.contains('/') => pattern.to_owned(),
                None => format!("**/{pattern}"),
            };
            for glob in [format!("{anchored}/**"), anchored] {
                set.add(GlobBuilder::new(&glob).literal_separator(true).backslash_escape(true).build()?);
            }
        }
        Ok(Self { patterns, set: set.build()? })
    }

    pub fn patterns(&self) -> &[String] {
        &self.patterns
    }

    pub fn is_empty(&self) -> bool {
        self.patterns.is_empty()
    }

    pub fn matches(&self, relative: impl AsRef<Path>) -> bool {
        !self.is_empty() && self.set.is_match(relative)
    }

    /// Whether a pattern ends in this very extension, as `*.odd` does.
    pub fn names_extension(&self, extension: &str) -> bool {
        self.patterns.iter().any(|pattern| pattern.rsplit_once('.').is_some_and(|(_, named)| named == extension))
    }
}

impl<'de> Deserialize<'de> for Globs {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Self::new(super::file::one_or_many(deserializer)?).map_err(serde::de::Error::custom)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn patterns_read_as_in_git() {
        let matches = |pattern: &str, path: &str| Globs::new(vec![pattern.into()]).unwrap().matches(path);
        assert!(matches("drafts", "a/drafts/b.xml") && matches("drafts/", "drafts/b.xml"));
        assert!(matches("*.old.xml", "a/b.old.xml"));
        assert!(matches("a/*.xml", "a/b.xml") && !matches("a/*.xml", "a/b/c.xml") && !matches("a/*.xml", "z/a/b.xml"));
        assert!(matches("/b.xml", "b.xml") && !matches("./b.xml", "a/b.xml"));
    }
}
