//! Which attributes get a closed list, and which of its values look like slips.

use std::collections::BTreeMap;

use crate::base::phrase::{counted, nearest, quoted};
use crate::checks::odd::census::AttributeUse;
use crate::xml::chars;

const MOST_VALUES: usize = 25;
/// Where P5 does not say that an attribute is a category, its values must recur this often on average.
const LEAST_RECURRENCE: usize = 5;
/// A value is suspect if a like one is this many times as common.
const RARITY: usize = 3;

/// What kind of value P5 gives an attribute.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ValueKind {
    Category,
    /// Text, or anything: it may be a category in this corpus.
    Unknown,
    /// A pointer, date, number, id or label.
    Other,
}

impl ValueKind {
    /// `datatype` is the key of the attribute's `dataRef`.
    pub fn of(ident: &str, datatype: Option<&str>, has_list: bool) -> Self {
        match datatype.map(|key| key.trim_start_matches("teidata.")) {
            _ if matches!(ident, "n" | "xml:id" | "key" | "lemma" | "sortKey") => Self::Other,
            _ if has_list => Self::Category,
            Some("enumerated" | "word" | "name" | "language" | "certainty" | "probCert" | "sex" | "gender") => {
                Self::Category
            }
            Some("text") | None => Self::Unknown,
            Some(_) => Self::Other,
        }
    }
}

/// The values with their counts, if they are few enough for a closed list.
pub fn closed(usage: &AttributeUse, kind: ValueKind, is_list: bool) -> Option<BTreeMap<&str, usize>> {
    let mut values = BTreeMap::new();
    for (value, count) in usage.values()? {
        let words: Vec<&str> = if is_list { chars::tokens(value).collect() } else { vec![value] };
        words.into_iter().for_each(|word| *values.entry(word).or_default() += count);
    }
    let is_category = match kind {
        ValueKind::Category => true,
        ValueKind::Unknown => usage.tally.count >= LEAST_RECURRENCE * values.len(),
        ValueKind::Other => false,
    };
    (is_category && (1..=MOST_VALUES).contains(&values.len())).then_some(values)
}

/// Why a value looks like a slip for another in its list, if it does.
pub fn suspicion(value: &str, values: &BTreeMap<&str, usize>) -> Option<String> {
    let count = *values.get(value)?;
    let letters = |text: &str| text.replace(|it: char| it.is_ascii_digit(), "");
    let is_likelier = |other: &str, often: usize| {
        let is_common = often >= RARITY * count || often > count && other.eq_ignore_ascii_case(value);
        // `level1` is no slip for `level2`, nor one short code for another.
        is_common && letters(other) != letters(value) && (value.len() > 3 || other.eq_ignore_ascii_case(value))
    };
    let meant =
        nearest(value, values.iter().filter(|(other, often)| is_likelier(other, **often)).map(|(other, _)| *other))?;
    let (own, other) = (counted(count, "use"), counted(*values.get(meant)?, "use"));
    Some(format!("Slip? {} has {own}, and {} has {other}.", quoted(value), quoted(meant)))
}
