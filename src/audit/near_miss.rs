//! Rare attribute values that look like slips for common ones.

use std::cmp::Reverse;
use std::sync::LazyLock;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64;

use crate::audit::entry::{Finding, Links, subject_hash};
use crate::base::phrase::{counted, quoted};
use crate::base::rule::{Defect, Layer, Mends, Rule, Severity};
use crate::xml::{Attribute, Document, Edit, Fix, Name, Position, chars};

pub const NEAR_MISS: Rule = Rule {
    id: "corpus/near-miss",
    layer: Layer::Corpus,
    defect: Defect::DoubtfulValue,
    severity: Severity::Warning,
    mends: Mends::Guess,
    summary: "A rare attribute value is one slip away from a common one.",
    explanation: "Schemas leave @type, @rend and their kin open, so a misspelt value is valid, and is then missed by \
        every stylesheet and search. A value is flagged when another value of the same attribute and element is at \
        least ten times as common and differs only in case, in separators, or by one letter. Numbered and lettered \
        series, such as level1 and level2, are left alone.\n\n\
        Use the common value. To see them all:\n\n    teiscope stats values hi/@rend",
};

/// The attributes that take their values from a project's own short list. Names, numbers and pointers differ by one
/// letter for good reason.
const CATEGORICAL: [&str; 18] = [
    "type", "subtype", "rend", "place", "unit", "role", "reason", "status", "agent", "function", "method", "mode",
    "scope", "cause", "medium", "material", "form", "evidence",
];

/// An attribute with more distinct values than this holds no short list, whatever its name.
const LIST_LIMIT: usize = 1000;
const LENGTH_LIMIT: usize = 60;

/// For each value, the common one that it resembles. `values` are those of one attribute, with their counts.
pub fn resemblances<'a>(attribute: &str, values: &[(&'a str, u64)]) -> Vec<Option<&'a str>> {
    if !CATEGORICAL.contains(&attribute) || values.len() > LIST_LIMIT {
        return vec![None; values.len()];
    }
    let mut common: Vec<(&str, u64)> = values.iter().copied().filter(|(_, count)| *count >= 10).collect();
    common.sort_unstable_by_key(|(value, count)| (Reverse(*count), *value));
    let resembled = |&(value, count): &(&str, u64)| {
        // A value that is used often is more likely meant, so it must be outnumbered by more.
        let least = count.saturating_mul(if count <= 5 { 10 } else { 100 });
        let outnumbering = common.iter().take_while(|(_, count)| *count >= least);
        outnumbering.map(|(common, _)| *common).find(|common| is_slip(value, common))
    };
    values.iter().map(resembled).collect()
}

fn is_slip(rare: &str, common: &str) -> bool {
    let digits = |value: &str| value.bytes().filter(u8::is_ascii_digit).collect::<Vec<u8>>();
    if rare.len().abs_diff(common.len()) > 4 || rare.len() > LENGTH_LIMIT || digits(rare) != digits(common) {
        return false;
    }
    let letters = |value: &str| value.to_lowercase().replace(['-', '_', ' '], "").chars().collect::<Vec<char>>();
    let (first, second) = (letters(rare), letters(common));
    if first == second {
        return first.len() > 2;
    }
    let shorter = first.len().min(second.len());
    let sorted = |letters: &[char]| {
        let mut letters = letters.to_vec();
        letters.sort_unstable();
        letters
    };
    let is_swap = || sorted(&first) == sorted(&second);
    // Another first letter mostly makes another word, as in "matronym" and "patronym".
    let is_rhyme = first.get(1..) == second.get(1..);
    (shorter >= 5 || shorter == 4 && is_swap())
        && !is_rhyme
        && series_stem(rare).is_none()
        && series_stem(common).is_none()
        && strsim::osa_distance(&String::from_iter(&first), &String::from_iter(&second)) == 1
}

/// What stands before a last letter that is set apart, as in `hand-a` and `handB`.
fn series_stem(value: &str) -> Option<&str> {
    let (offset, last) = value.char_indices().next_back()?;
    let stem = value.get(..offset)?;
    let before = stem.chars().next_back()?;
    (!before.is_alphabetic() || before.is_lowercase() && last.is_uppercase()).then_some(stem)
}

/// The categorical values of one file. Packed, since it is kept for every file.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Categories {
    /// `element/@attribute=value` for each use, end to end.
    labels: String,
    uses: Vec<Use>,
    /// The digest of the text, for mends.
    basis: u64,
}

#[derive(Debug, Serialize, Deserialize)]
struct Use {
    hash: u64,
    label: (u32, u32),
    count: u32,
    /// Of the first.
    start: Position,
    end: Position,
    /// The first has nothing but the value between its quotation marks.
    is_plain: bool,
}

impl Categories {
    pub fn of(document: &Document) -> Self {
        static NAMES: LazyLock<[Name; CATEGORICAL.len()]> = LazyLock::new(|| CATEGORICAL.map(|it| Name::new("", it)));
        let names = &*NAMES;
        let mut counts: FxHashMap<(Name, Name, &str), (Attribute<'_>, u32)> = FxHashMap::default();
        for element in document.root().descendant_elements().filter(|element| element.is_own()) {
            for attribute in element.attributes().filter(|attribute| names.contains(&attribute.name())) {
                let key = (element.name(), attribute.name(), chars::trim(attribute.value()));
                counts.entry(key).or_insert((attribute, 0)).1 += 1;
            }
        }
        let mut distinct: FxHashMap<(Name, Name), usize> = FxHashMap::default();
        for (element, attribute, _) in counts.keys() {
            *distinct.entry((*element, *attribute)).or_default() += 1;
        }
        let mut categories = Self { basis: document.source(0).digest(), ..Self::default() };
        for ((element, attribute, value), (first, count)) in counts {
            if value.len() <= LENGTH_LIMIT && distinct[&(element, attribute)] <= LIST_LIMIT {
                let from = categories.labels.len();
                categories.labels.extend([element.local(), "/@", attribute.local(), "=", value]);
                let hash = xxh3_64(&categories.labels.as_bytes()[from..]);
                let (start, end) = document.locate(first.span());
                categories.uses.push(Use {
                    hash,
                    label: (from as u32, categories.labels.len() as u32),
                    count,
                    start,
                    end,
                    is_plain: first.is_plain() && first.value() == value,
                });
            }
        }
        categories.labels.shrink_to_fit();
        categories.uses.shrink_to_fit();
        categories
    }

    /// Adds up the counts of many files, so that one value can stand for them all in [`Suspects::among`].
    pub fn sum(files: impl Iterator<Item = Self>) -> Self {
        let (mut sum, mut places) = (Self::default(), FxHashMap::<u64, usize>::default());
        for file in files {
            for used in &file.uses {
                let known = places.get(&used.hash).and_then(|place| sum.uses.get_mut(*place));
                match known.and_then(|known| Some((known.count.checked_add(used.count)?, known))) {
                    Some((count, known)) => known.count = count,
                    None => {
                        let from = sum.labels.len() as u32;
                        sum.labels.push_str(file.label(used));
                        places.insert(used.hash, sum.uses.len());
                        sum.uses.push(Use { label: (from, sum.labels.len() as u32), ..*used });
                    }
                }
            }
        }
        sum
    }

    /// Where each value is first used.
    pub(super) fn places(&self) -> impl Iterator<Item = Position> {
        self.uses.iter().map(|used| used.start)
    }

    fn label(&self, used: &Use) -> &str {
        self.labels.get(used.label.0 as usize..used.label.1 as usize).unwrap_or_default()
    }
}

/// The near misses of a corpus.
pub struct Suspects(FxHashMap<u64, Suspect>);

struct Suspect {
    finding: Finding,
    /// How many characters the rare value has.
    length: u32,
    common: String,
}

impl Suspects {
    /// Compares the values of all these files.
    pub fn among<'a>(files: impl Iterator<Item = &'a Categories>) -> Self {
        let mut totals: FxHashMap<u64, (&str, u64)> = FxHashMap::default();
        for file in files {
            for used in &file.uses {
                totals.entry(used.hash).or_insert_with(|| (file.label(used), 0)).1 += u64::from(used.count);
            }
        }
        let mut lists: FxHashMap<&str, Vec<(&str, u64)>> = FxHashMap::default();
        for (label, count) in totals.into_values() {
            if let Some((list, value)) = label.split_once('=') {
                lists.entry(list).or_default().push((value, count));
            }
        }
        let mut suspects = FxHashMap::default();
        for (list, values) in lists {
            let Some((element, attribute)) = list.split_once("/@") else { continue };
            for ((value, _), common) in values.iter().zip(resemblances(attribute, &values)) {
                let Some((meant, common)) = common.map(|it| (it, quoted(it))) else { continue };
                let message =
                    format!("@{attribute} of <{element}> is {}, much like the common {common}", quoted(value));
                let finding = Finding::plain(&NEAR_MISS, message, format!("Did you mean {common}?"));
                let finding = Finding { subject: subject_hash(&[element, attribute, value]), ..finding };
                suspects.insert(
                    xxh3_64(format!("{list}={value}").as_bytes()),
                    Suspect { finding, length: value.chars().count() as u32, common: meant.into() },
                );
            }
        }
        Self(suspects)
    }

    /// Whether a file has any of them.
    pub fn are_in(&self, file: &Categories) -> bool {
        !self.0.is_empty() && file.uses.iter().any(|used| self.0.contains_key(&used.hash))
    }

    /// One finding for each suspect value in a file, at its first use.
    pub fn findings(&self, file: &Categories) -> Vec<Finding> {
        let uses = if self.0.is_empty() { &[] } else { file.uses.as_slice() };
        let found = uses.iter().filter_map(|used| {
            let suspect = self.0.get(&used.hash)?;
            let links = suspect.fix(used, file.basis).map(|fix| Box::new(Links { fix: Some(fix), ..Links::default() }));
            let mut finding = Finding { start: used.start, end: used.end, links, ..suspect.finding.clone() };
            if used.count > 1 {
                let more = counted(used.count - 1, "more time");
                finding.help = finding.help.map(|help| format!("{help} This file has it {more}.").into());
            }
            Some(finding)
        });
        found.collect()
    }
}

impl Suspect {
    /// Mends the first use in a file. The next is then the first, so `fix` comes to all.
    fn fix(&self, used: &Use, basis: u64) -> Option<Fix> {
        let before = |characters: u32| Some(Position { column: used.end.column.checked_sub(characters)?, ..used.end });
        let edit = Edit { start: before(self.length + 1)?, end: before(1)?, text: self.common.clone() };
        let needs_no_escape = !self.common.contains(['&', '<', '"', '\'', '\t', '\n', '\r']);
        let title = format!("Write {}", quoted(&self.common)).into();
        (used.is_plain && needs_no_escape).then(|| Fix { safe: false, title, edits: vec![edit], basis })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn flagged(rare: &str, common: &str) -> bool {
        resemblances("type", &[(rare, 1), (common, 50)])[0].is_some()
    }

    #[test]
    fn slips_are_flagged() {
        for (rare, common) in
            [("chaptser", "chapter"), ("Chapter", "chapter"), ("small-caps", "smallcaps"), ("blod", "bold")]
        {
            assert!(flagged(rare, common), "{rare}");
        }
    }

    #[test]
    fn series_and_short_words_are_not() {
        for (rare, common) in [("level1", "level2"), ("level", "level2"), ("hand-a", "hand-b"), ("handA", "handB")] {
            assert!(!flagged(rare, common), "{rare}");
        }
        assert!(!flagged("sub", "sup") && !flagged("line", "link") && !flagged("A", "a"));
        assert!(!flagged("tail", "tall") && !flagged("matronym", "patronym"));
    }

    #[test]
    fn the_common_value_must_far_outnumber_the_rare_one() {
        assert_eq!(resemblances("rend", &[("italics", 3), ("italic", 29)]), [None, None]);
        assert_eq!(resemblances("rend", &[("italics", 3), ("italic", 30)]), [Some("italic"), None]);
        assert_eq!(resemblances("key", &[("Meier", 1), ("Meyer", 500)]), [None, None]);
    }
}
