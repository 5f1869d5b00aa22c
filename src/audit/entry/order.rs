//! The orders in which documents can be listed.

use std::cmp::Reverse;

use super::Entry;
use crate::base::rule::Severity;
use crate::base::words::folded;
use crate::tei::{Dated, Field};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Order {
    #[default]
    Path,
    Status,
    Findings,
    Created,
    /// By its first value.
    Field(Field),
}

impl Order {
    /// Every order, given the fields that there are. `date` has always meant `created`, so that field has none.
    pub fn all(fields: &[Field]) -> Vec<Self> {
        let first = [Field::Title, Field::Author, Field::Dated];
        let rest = fields.iter().filter(|field| !first.contains(field) && **field != Field::Date);
        let by_fields = first.iter().chain(rest).copied().map(Self::Field);
        let mut all: Vec<Self> = [Self::Path, Self::Status, Self::Findings].into_iter().chain(by_fields).collect();
        all.insert(3 + first.len(), Self::Created);
        all
    }

    /// The order of this name, or of another name for it.
    pub fn named(name: &str, fields: &[Field]) -> Option<Self> {
        match name {
            "verdict" => Some(Self::Status),
            "date" => Some(Self::Created),
            _ => Self::all(fields).into_iter().find(|it| it.name() == name).or(Field::named(name).map(Self::Field)),
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Path => "path",
            Self::Status => "status",
            Self::Findings => "findings",
            Self::Created => "created",
            Self::Field(field) => field.name(),
        }
    }

    /// What comes first, unless it is the start of the alphabet.
    pub fn help(self) -> &'static str {
        match self {
            Self::Status => "the worst first",
            Self::Findings => "the most errors first",
            Self::Created => "the earliest <creation> first",
            Self::Field(Field::Dated) => "the earliest work first",
            Self::Path | Self::Field(_) => "",
        }
    }

    /// Sorts items that are in the order of their paths. Documents that lack the key come last.
    pub fn sort<'a, T>(self, items: &mut [T], entry: impl Fn(&T) -> &'a Entry) {
        match self {
            Self::Path => {}
            Self::Status => items.sort_by_cached_key(|item| entry(item).status),
            Self::Findings => items.sort_by_cached_key(|item| Reverse(Severity::ALL.map(|it| entry(item).count(it)))),
            Self::Created => items.sort_by_cached_key(|item| {
                let periods = entry(item).facts.created().into_iter();
                last_if_none(periods.filter_map(|period| period.earliest.or(period.latest)).min())
            }),
            Self::Field(Field::Dated) => items.sort_by_cached_key(|item| {
                last_if_none(entry(item).facts.dated().as_ref().as_ref().and_then(Dated::first_day))
            }),
            Self::Field(field) => {
                items.sort_by_cached_key(|item| last_if_none(entry(item).facts.values(field).first().map(|it| key(it))))
            }
        }
    }
}

fn last_if_none<K>(key: Option<K>) -> (bool, Option<K>) {
    (key.is_none(), key)
}

/// Folded, with the length of each number before it, so that MS 9 comes before MS 10.
fn key(value: &str) -> Vec<u8> {
    let (folded, mut key) = (folded(value), Vec::new());
    for run in folded.as_bytes().chunk_by(|first, second| first.is_ascii_digit() == second.is_ascii_digit()) {
        let zeros = run.iter().take_while(|byte| **byte == b'0').count();
        if run.first().is_some_and(u8::is_ascii_digit) {
            key.extend([b'0', u8::try_from(run.len() - zeros).unwrap_or(u8::MAX)]);
        }
        key.extend(&run[zeros..]);
    }
    key
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_sort_by_their_size() {
        assert!(["7", "MS 2", "ms 009", "MS 10", "MS 10a", "MS A", "Ölberg"].map(key).is_sorted());
    }
}
