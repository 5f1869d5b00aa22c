//! Path patterns, which work much like those of `.gitignore`.

use std::borrow::Cow;
use std::path::Path;

use globset::{GlobBuilder, GlobSet, GlobSetBuilder};

use unicode_normalization::UnicodeNormalization;

/// A set of patterns. `*` stays within a folder and `**` does not. A pattern without an inner slash matches at any
/// depth, and one that matches a folder matches all that is in it.
#[derive(Clone, Debug, Default)]
pub struct Globs {
    patterns: Vec<String>,
    set: GlobSet,
    /// For each glob of the set, the index of the pattern that it comes from.
    origins: Vec<usize>,
}

/// The forms in which a path is compared: with its letters composed, since macOS stores them apart, and also with its
/// extension in lower case.
pub fn spellings(path: &str) -> Vec<Cow<'_, str>> {
    let composed = if path.is_ascii() { Cow::Borrowed(path) } else { Cow::Owned(path.nfc().collect()) };
    let lowered = composed
        .rsplit_once('.')
        .filter(|(_, extension)| {
            extension.contains(|it: char| it.is_ascii_uppercase()) && !extension.contains(['/', '*'])
        })
        .map(|(stem, extension)| Cow::Owned(format!("{stem}.{}", extension.to_ascii_lowercase())));
    [composed].into_iter().chain(lowered).collect()
}

/// The ways to read a pattern. A backslash separates folders, as on Windows, but before punctuation it may also be an
/// escape, as in git.
fn readings(pattern: &str) -> Vec<String> {
    let mut protected = pattern.split('\\').skip(1).peekable();
    let may_protect =
        protected.peek().is_some() && protected.all(|it| it.starts_with(|next: char| !next.is_alphanumeric()));
    [pattern.replace('\\', "/")].into_iter().chain(may_protect.then(|| pattern.into())).collect()
}

/// Rewrites a pattern so that it must match the whole of a relative path.
fn anchored(pattern: &str) -> String {
    let steps: Vec<&str> = pattern.split('/').filter(|step| !["", "."].contains(step)).collect();
    match steps[..] {
        [] if pattern.starts_with('.') => "*".into(),
        [name] if !pattern.trim_end_matches('/').contains('/') => format!("**/{name}"),
        _ => steps.join("/"),
    }
}

impl Globs {
    pub fn new(patterns: Vec<String>) -> Result<Self, globset::Error> {
        let (mut set, mut origins) = (GlobSetBuilder::new(), Vec::new());
        for (index, pattern) in patterns.iter().enumerate() {
            let build = |glob: &str| GlobBuilder::new(glob).literal_separator(true).backslash_escape(true).build();
            let mut built = Vec::new();
            for reading in readings(pattern) {
                for glob in spellings(&anchored(&reading)) {
                    built.extend([build(&format!("{glob}/**")), build(&glob)]);
                }
            }
            // One reading that makes sense is enough.
            if let Some(Err(error)) = built.last().filter(|_| built.iter().all(Result::is_err)) {
                return Err(error.clone());
            }
            for glob in built.into_iter().flatten() {
                set.add(glob);
                origins.push(index);
            }
        }
        Ok(Self { patterns, set: set.build()?, origins })
    }

    pub fn patterns(&self) -> &[String] {
        &self.patterns
    }

    pub fn is_empty(&self) -> bool {
        self.patterns.is_empty()
    }

    pub fn matches(&self, relative: impl AsRef<Path>) -> bool {
        !self.is_empty()
            && spellings(&relative.as_ref().to_string_lossy()).iter().any(|path| self.set.is_match(&**path))
    }

    /// The indexes of the patterns that match, perhaps with repeats.
    pub fn matching(&self, relative: &Path) -> Vec<usize> {
        let path = relative.to_string_lossy();
        spellings(&path).iter().flat_map(|it| self.set.matches(&**it)).map(|glob| self.origins[glob]).collect()
    }

    /// Whether a pattern ends in this very extension, as `*.odd` and `*.{xml,odd}` do.
    pub fn names_extension(&self, extension: &str) -> bool {
        let endings =
            self.patterns.iter().flat_map(|pattern| pattern.split(['{', ',', '}']).map(move |it| (pattern, it)));
        let mut named = endings.filter_map(|(pattern, part)| match part.rsplit_once('.') {
            Some((_, named)) => Some(named),
            None => pattern.contains(".{").then_some(part),
        });
        !extension.is_empty() && named.any(|named| named.eq_ignore_ascii_case(extension))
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

    #[test]
    fn patterns_hold_however_a_machine_spells_the_path() {
        let matches = |pattern: &str, path: &str| Globs::new(vec![pattern.into()]).unwrap().matches(path);
        for (pattern, path) in [
            (r"letters\*.xml", "letters/a.xml"),
            (r".\letters\", "letters/a.xml"),
            (r"letters\[ab].xml", "letters/a.xml"),
            (r"\[old\]", "[old]/a.xml"),
            ("./a//./b", "a/b/c.xml"),
            (".", "a/b.xml"),
            ("*.xml", "B.XML"),
            ("*.{XML,tei}", "b.Xml"),
            ("Cod.A", "Cod.A/b.xml"),
            ("M\u{fc}ller", "Mu\u{308}ller/a.xml"),
            ("Mu\u{308}ller", "M\u{fc}ller/a.xml"),
        ] {
            assert!(matches(pattern, path), "{pattern}");
        }
        assert!(!matches(r"a\b", "ab") && !matches("Letters", "letters/a.xml") && !matches("", "a.xml"));
    }
}
