//! What a rule is, and which rules a run asks for.

use serde::{Deserialize, Serialize};

/// Ordered from the mildest to the gravest.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, clap::ValueEnum,
)]
/// How grave a fault is. The variants are ordered from the mildest to the gravest.
#[serde(rename_all = "lowercase")]
pub enum Severity {
    Info,
    Warning,
    #[default]
    Error,
}

impl Severity {
    /// The gravest comes first, as in reports.
    pub const ALL: [Self; 3] = [Self::Error, Self::Warning, Self::Info];

    pub fn name(self) -> &'static str {
        match self {
            Self::Info => "info",
            Self::Warning => "warning",
            Self::Error => "error",
        }
    }
}

/// Which kind of check raised a fault.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Layer {
    /// Reading the file, and what XML itself demands.
    Xml,
    /// A RELAX NG or XSD schema.
    Grammar,
    Schematron,
    /// Which elements and attributes P5 allows where. A customisation may change that, so a document's grammar replaces
    /// this layer.
    Vocabulary,
    /// What P5 demands under every customisation.
    Tei,
    /// What the publishing platform OpenEdition demands.
    OpenEdition,
    /// Likely mistakes in numbering, spelling and dates, which no schema can see.
    Proofing,
    /// A user's own profile.
    House,
    /// Pointers, and what holds between files.
    Corpus,
}

/// What is wrong, whichever layer saw it and however its message is worded.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Defect {
    /// The file could not be opened.
    Unreadable,
    Malformed,
    UnreadEntity,
    FailedInclude,
    IncludeCycle,
    OddCharacter,
    /// The root is that of TEI P4, or has the wrong namespace or letter case.
    NotP5,
    UnknownElement,
    /// In the wrong parent, in the wrong order, or once too often.
    MisplacedElement,
    MissingElement,
    MisplacedText,
    UnknownAttribute,
    MissingAttribute,
    ConflictingAttributes,
    InvalidValue,
    /// Allowed, but probably not what was meant.
    DoubtfulValue,
    DuplicateId,
    DeadPointer,
    MissingFile,
    /// A questionable way of encoding that runs through a document, and is reported once for all of it.
    Habit,
    /// Valid TEI that a profile does not want.
    Forbidden,
    /// An XPath test of a Schematron schema or a profile.
    FailedTest,
    /// A file or a schema could not be loaded because of a fault that is reported elsewhere. Only the ledger shows it.
    ReportedElsewhere,
    /// Nothing is known to be wrong, but a check could not do its work.
    Unchecked,
}

/// The best kind of mend that the faults of a rule can carry. `explain` and the rule reference state it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Mends {
    None,
    /// Every mend is a guess, which only `fix --unsafe` makes.
    Guess,
    /// Some mends are safe, because the fault has only one reading.
    Safe,
}

/// A rule written in Rust. Each module lists its own in a `RULES` slice.
#[derive(Debug)]
pub struct Rule {
    /// `family/name`, named for the fault.
    pub id: &'static str,
    pub layer: Layer,
    /// The defect that its faults have unless they state another.
    pub defect: Defect,
    pub severity: Severity,
    pub mends: Mends,
    /// One sentence: what is wrong.
    pub summary: &'static str,
    /// Why it matters and how to mend it. Plain paragraphs; examples are indented by four spaces.
    pub explanation: &'static str,
}

/// What `explain` says of any rule, whether written in Rust or in a profile.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Explanation {
    pub id: String,
    pub severity: Severity,
    pub mends: Mends,
    pub summary: String,
    pub text: String,
}

impl From<&Rule> for Explanation {
    fn from(rule: &Rule) -> Self {
        Self {
            id: rule.id.into(),
            severity: rule.severity,
            mends: rule.mends,
            summary: rule.summary.into(),
            text: rule.explanation.into(),
        }
    }
}

/// Whether `selector`, a rule id or a family, covers the rule `id`.
pub fn covers(selector: &str, id: &str) -> bool {
    id.strip_prefix(selector).is_some_and(|rest| rest.is_empty() || rest.starts_with('/'))
}

/// The outcome of `--select` and `--ignore`. The default selects everything.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Selection {
    pub select: Vec<String>,
    pub ignore: Vec<String>,
}

impl Selection {
    /// Whether the rule is to be checked. The more specific selector wins; on a tie, `ignore` does.
    pub fn wants(&self, id: &str) -> bool {
        let longest = |list: &[String]| list.iter().filter(|selector| covers(selector, id)).map(String::len).max();
        let selected = if self.select.is_empty() { Some(0) } else { longest(&self.select) };
        selected > longest(&self.ignore)
    }

    /// The Schematron rules that are selected by name. Only a schema can tell whether they exist.
    pub fn patterns(&self) -> impl Iterator<Item = &str> {
        self.select.iter().map(String::as_str).filter(|id| id.starts_with("schematron/") && self.wants(id))
    }

    /// Whether any rule of the family may be wanted, so that it is worth computing.
    pub fn wants_any_of(&self, family: &str) -> bool {
        self.wants(family) || self.select.iter().any(|selector| covers(family, selector) && self.wants(selector))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn selection(select: &[&str], ignore: &[&str]) -> Selection {
        let owned = |list: &[&str]| list.iter().map(ToString::to_string).collect();
        Selection { select: owned(select), ignore: owned(ignore) }
    }

    #[test]
    fn a_family_is_not_a_prefix_of_another() {
        assert!(selection(&["schema"], &[]).wants("schema/unknown-element"));
        assert!(!selection(&["schema"], &[]).wants("schematron/x"));
    }

    #[test]
    fn the_more_specific_selector_wins() {
        let one_of_a_family = selection(&["tei/date"], &["tei"]);
        assert!(one_of_a_family.wants("tei/date") && one_of_a_family.wants_any_of("tei"));
        assert!(!one_of_a_family.wants("tei/other") && !one_of_a_family.wants_any_of("xml"));
        assert!(!selection(&["tei"], &["tei/date"]).wants("tei/date"));
        assert!(!selection(&[], &["tei"]).wants_any_of("tei"));
    }
}
