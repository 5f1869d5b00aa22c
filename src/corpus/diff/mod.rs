//! How do two states of a corpus differ: in their documents, verdicts, words and use of markup?

mod edits;
mod sides;
mod wording;

use std::collections::BTreeMap;

use rayon::prelude::*;

pub use self::edits::Edit;
pub use self::sides::Side;
use self::sides::Version;
use self::wording::Wording;
use crate::audit::entry::Status;
use crate::tei::{Usage, UsageKey};
use crate::xml::{Document, chars};

/// How many edits are kept of a document's header, and of its text.
const EDITS_KEPT: usize = 20;

/// How two states of a corpus differ.
#[derive(Debug, Default)]
pub struct Diff {
    /// Those that differ, in the order of their paths.
    pub documents: Vec<DocumentDiff>,
    /// How many do not.
    pub same: usize,
    /// The uses in the whole corpus, before and after, of the elements, attributes and values for which they differ.
    pub usage: BTreeMap<UsageKey, [u64; 2]>,
}

#[derive(Debug)]
pub struct DocumentDiff {
    pub path: String,
    /// `None` where it is not there.
    pub old_status: Option<Status>,
    pub new_status: Option<Status>,
    pub difference: Difference,
    pub in_text: Edits,
    pub in_header: Edits,
}

/// The gravest way in which a document differs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Difference {
    Added,
    Removed,
    /// One of the two gives no tree, so its words cannot be compared.
    Unreadable,
    Words,
    /// The characters are the same, but words were joined or parted.
    Spacing,
    /// Tags, attributes, comments, indentation or the encoding.
    Markup,
    /// The file is the same, but something else that its verdict rests on is not.
    Verdict,
}

impl Difference {
    /// What cannot be shown to be the same counts as changed.
    pub fn changes_text(self) -> bool {
        !matches!(self, Self::Markup | Self::Verdict)
    }
}

/// How many edits there are in one text, and the first few of them.
#[derive(Debug, Default)]
pub struct Edits {
    pub count: usize,
    pub first: Vec<Edit>,
}

impl Edits {
    fn between(old: &str, new: &str) -> Self {
        let mut first = Edit::between(old, new);
        let count = first.len();
        first.truncate(EDITS_KEPT);
        Self { count, first }
    }
}

/// A document's path, and its old and its new version.
type Pair<'a> = (&'a str, [Option<&'a Version>; 2]);

impl Diff {
    pub fn between(old: &Side, new: &Side) -> Self {
        let mut pairs: BTreeMap<&str, [Option<&Version>; 2]> = BTreeMap::new();
        for (place, side) in [old, new].into_iter().enumerate() {
            side.versions().for_each(|(path, version)| pairs.entry(path).or_default()[place] = Some(version));
        }
        let is_tei = |(_, versions): &Pair<'_>| versions.iter().flatten().any(|it| it.status != Status::Skipped);
        let pairs: Vec<Pair<'_>> = pairs.into_iter().filter(is_tei).collect();
        let mut diff = pairs.par_iter().fold(Self::default, Self::with).reduce(Self::default, Self::joined);
        diff.usage.retain(|_, [old, new]| old != new);
        diff.count_the_rest(&pairs);
        diff
    }

    /// Takes in one more document, and its markup if it differs.
    fn with(mut self, &(path, versions): &Pair<'_>) -> Self {
        let [old, new] = versions;
        let [old_status, new_status] = versions.map(|version| version.map(|it| it.status));
        let bytes = versions.map(|version| version.and_then(Version::bytes));
        let is_same_file = bytes[0].is_some() && bytes[0] == bytes[1];
        let may_differ = !is_same_file || old_status != new_status || bytes[0].as_deref().is_some_and(may_read_others);
        let trees = versions.map(|version| version.filter(|_| may_differ).and_then(Version::tree));
        let wordings = trees[0].as_ref().zip(trees[1].as_ref()).map(|(old, new)| [old, new].map(Wording::of));
        let difference = match &wordings {
            _ if old.is_none() => Difference::Added,
            _ if new.is_none() => Difference::Removed,
            Some([old, new]) if old != new && has_same_characters(old, new) => Difference::Spacing,
            Some([old, new]) if old != new => Difference::Words,
            None if !is_same_file || trees.iter().any(Option::is_some) => Difference::Unreadable,
            _ if !is_same_file => Difference::Markup,
            _ if old_status != new_status => Difference::Verdict,
            _ => return Self { same: self.same + 1, ..self },
        };
        // A file that has become malformed has not lost its elements.
        for (place, tree) in trees.iter().enumerate().filter(|_| difference != Difference::Unreadable) {
            tree.iter().flat_map(uses).for_each(|(key, count)| self.usage.entry(key).or_default()[place] += count);
        }
        let [old, new] = wordings.unwrap_or_default();
        let (in_text, in_header) = (Edits::between(&old.text, &new.text), Edits::between(&old.header, &new.header));
        self.documents.push(DocumentDiff { path: path.into(), old_status, new_status, difference, in_text, in_header });
        self
    }

    fn joined(mut self, later: Self) -> Self {
        self.documents.extend(later.documents);
        self.same += later.same;
        for (key, [old, new]) in later.usage {
            let counts = self.usage.entry(key).or_default();
            *counts = [counts[0] + old, counts[1] + new];
        }
        self
    }

    /// Adds the uses in the documents that are the same. Only what has changed is counted, since values are many.
    fn count_the_rest(&mut self, pairs: &[Pair<'_>]) {
        if self.usage.is_empty() {
            return;
        }
        let is_same = |path: &str| self.documents.binary_search_by(|it| it.path.as_str().cmp(path)).is_err();
        let count = |mut rest: Self, (_, [_, new]): &Pair<'_>| {
            let tree = new.and_then(Version::tree);
            for (key, count) in tree.iter().flat_map(uses).filter(|(key, _)| self.usage.contains_key(key)) {
                rest.usage.entry(key).or_default().iter_mut().for_each(|uses| *uses += count);
            }
            rest
        };
        let rest = pairs.par_iter().filter(|(path, _)| is_same(path)).fold(Self::default, count);
        let rest = rest.reduce(Self::default, Self::joined);
        *self = std::mem::take(self).joined(rest);
    }
}

fn uses(tree: &Document) -> impl Iterator<Item = (UsageKey, u64)> {
    let counts = Usage::of(tree).counts.into_iter().filter(|(key, _)| !matches!(key, UsageKey::Child { .. }));
    counts.map(|(key, count)| (key, count.into()))
}

/// Whether a file may take text from another, by an entity or an include. In UTF-16 neither can be seen.
fn may_read_others(bytes: &[u8]) -> bool {
    ["<!DOCTYPE", "XInclude", "\0"].iter().any(|sign| memchr::memmem::find(bytes, sign.as_bytes()).is_some())
}

fn has_same_characters(old: &Wording, new: &Wording) -> bool {
    let is_solid = |character: &char| !chars::is_space(*character);
    let are_same = |old: &str, new: &str| old.chars().filter(is_solid).eq(new.chars().filter(is_solid));
    are_same(&old.text, &new.text) && are_same(&old.header, &new.header)
}
