//! What do the built-in and the user's profiles demand?

mod calendar;
mod fit;
pub mod language;
mod p5;
#[cfg(test)]
mod testing;
mod verdict;
pub mod vocabulary;
mod wording;

use std::path::{Path, PathBuf};

pub use fit::{Fit, FitRow};
pub use verdict::Verdict;

use crate::rule::{Explanation, Selection};
use crate::tei::{Header, Provenance};
use crate::xml::{Document, Fault};

/// The profiles that a run applies; `tei` is always among them. Shared by the workers.
pub struct Profiles {}

pub struct Subject<'a> {
    pub document: &'a Document,
    pub header: &'a Header,
    pub provenance: &'a Provenance,
    pub selection: &'a Selection,
    /// A grammar has been applied, so the built-in vocabulary rules stand down.
    pub has_grammar: bool,
    /// Whether [`Applied::fit`] is wanted.
    pub measure_fit: bool,
}

#[derive(Default)]
pub struct Applied {
    /// The names of the profiles applied, `tei` first.
    pub profiles: Vec<String>,
    pub faults: Vec<Fault>,
    pub fit: Fit,
    /// Files whose presence or content the faults depend on.
    pub dependencies: Vec<PathBuf>,
}

impl Profiles {
    /// The name of each built-in profile, `tei` first, with a description of one line.
    pub fn built_in() -> Vec<(&'static str, &'static str)> {
        vec![
            (p5::NAME, p5::DESCRIPTION),
            (Fit::PROFILES[0], "Articles for upload to OpenEdition Journals"),
            (Fit::PROFILES[1], "Chapters for upload to OpenEdition Books"),
            (Fit::PROFILES[2], "The TEI that OpenEdition exports"),
        ]
    }

    /// `names` are built-in names, with or without `@VERSION`, or files relative to `base`.
    pub fn load(_names: &[String], _base: &Path, _editorial_models: &[String]) -> anyhow::Result<Self> {
        Ok(Self {})
    }

    /// The users' profile files that were read, those that they extend included.
    pub fn files(&self) -> Vec<PathBuf> {
        Vec::new()
    }

    /// Every rule that these profiles or the built-in ones can report.
    pub fn explanations(&self) -> Vec<Explanation> {
        p5::rules().map(Explanation::from).collect()
    }

    /// For documents and fragments in the TEI namespace.
    pub fn apply(&self, subject: &Subject<'_>) -> Applied {
        Applied { profiles: vec![p5::NAME.into()], faults: p5::check(subject), ..Applied::default() }
    }
}

/// Whether a rule is one of those that an applied grammar replaces.
pub fn is_vocabulary_rule(id: &str) -> bool {
    p5::VOCABULARY_RULES.iter().any(|rule| rule.id == id)
}
