//! The orders in which documents can be listed.

use std::cmp::Reverse;

use super::Entry;
use crate::base::rule::Severity;
use crate::tei::{Dated, Field};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Order {
    #[default]
    Path,
    /// The worst first
    #[value(alias = "verdict")]
    Status,
    /// The most errors first
    Findings,
    Title,
    Author,
    /// By the date of the work, the earliest first
    Dated,
    /// The earliest first
    #[value(alias = "date")]
    Created,
}

impl Order {
    /// Sorts items that are in the order of their paths. Documents that lack the key come last.
    pub fn sort<'a, T>(self, items: &mut [T], entry: impl Fn(&T) -> &'a Entry) {
        let text = |entry: &Entry, field| {
            last_if_none(entry.facts.header.values(field).next().map(crate::base::words::folded))
        };
        match self {
            Self::Path => {}
            Self::Status => items.sort_by_cached_key(|item| entry(item).status),
            Self::Findings => items.sort_by_cached_key(|item| Reverse(Severity::ALL.map(|it| entry(item).count(it)))),
            Self::Title => items.sort_by_cached_key(|item| text(entry(item), Field::Title)),
            Self::Author => items.sort_by_cached_key(|item| text(entry(item), Field::Author)),
            Self::Dated => items.sort_by_cached_key(|item| {
                last_if_none(entry(item).facts.header.dated.as_ref().and_then(Dated::first_day))
            }),
            Self::Created => items.sort_by_cached_key(|item| {
                let periods = entry(item).facts.provenance.creations.iter().flat_map(|creation| &creation.periods);
                last_if_none(periods.filter_map(|period| period.earliest.or(period.latest)).min())
            }),
        }
    }
}

fn last_if_none<K>(key: Option<K>) -> (bool, Option<K>) {
    (key.is_none(), key)
}
