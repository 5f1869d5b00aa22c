//! How often each person, place, organisation and work is mentioned.

mod directory;

use std::cmp::Reverse;
use std::sync::Arc;

use rustc_hash::FxHashMap;

pub use self::directory::{Directory, Identity, Name};
use super::Counter;
use crate::audit::entry::Entry;
use crate::tei::names::Standing;

/// A name, and how often some documents mention it.
#[derive(Clone, Debug)]
pub struct NameRow {
    /// Its number in the directory.
    pub number: usize,
    pub name: Name,
    pub count: usize,
    pub documents: usize,
    /// Few of those documents name it other than among the file's makers or within an entry.
    pub is_incidental: bool,
}

#[derive(Clone, Copy, Default)]
struct Tally {
    mentions: Counter,
    /// Those that are not incidental.
    proper: Counter,
    is_unmentioned_entry: bool,
}

impl Directory {
    /// The names that the marked documents mention, the commonest first, and then their entries that nobody mentions.
    pub fn rows(&self, marks: &[bool]) -> Vec<NameRow> {
        let mut tallies = vec![Tally::default(); self.names.len()];
        let marked = self.mentions.iter().zip(marks).enumerate().filter(|(_, (_, marked))| **marked);
        for (document, mention) in marked.flat_map(|(document, (own, _))| own.iter().map(move |it| (document, it))) {
            let tally = &mut tallies[mention.name as usize];
            tally.mentions.add(document);
            tally.mentions.count += (mention.count as usize).saturating_sub(1);
            if !mention.is_incidental {
                tally.proper.add(document);
            }
        }
        for number in self.entries.iter().zip(marks).filter(|(_, marked)| **marked).flat_map(|(own, _)| own) {
            let name = &self.names[*number as usize];
            tallies[*number as usize].is_unmentioned_entry =
                !name.is_mentioned && matches!(&name.identity, Identity::Entry(it) if it.standing == Standing::Listed);
        }
        let is_shown = |(_, tally): &(usize, &Tally)| tally.mentions.count > 0 || tally.is_unmentioned_entry;
        let mut shown: Vec<_> = tallies.iter().enumerate().filter(is_shown).collect();
        shown.sort_by_key(|(number, it)| {
            (Reverse((it.mentions.count, it.mentions.documents)), &self.names[*number].label)
        });
        let row = |(number, Tally { mentions, proper, .. }): (usize, &Tally)| NameRow {
            number,
            name: self.names[number].clone(),
            count: mentions.count,
            documents: mentions.documents,
            is_incidental: proper.documents * 3 < mentions.documents,
        };
        shown.into_iter().map(row).collect()
    }

    /// For each name, how the marked documents spell it and how often, the commonest first.
    pub fn spellings(&self, entries: &[Arc<Entry>], marks: &[bool]) -> Vec<Vec<(Arc<str>, usize)>> {
        let mut counts: FxHashMap<(u32, Arc<str>), usize> = FxHashMap::default();
        for ((entry, own), _) in entries.iter().zip(self.mentions.iter()).zip(marks).filter(|(_, marked)| **marked) {
            for (mentioned, mention) in own.iter().zip(&entry.facts.names().mentions) {
                for (spelling, count) in &mention.spellings {
                    *counts.entry((mentioned.name, spelling.clone())).or_default() += *count as usize;
                }
            }
        }
        let mut all = vec![Vec::new(); self.names.len()];
        counts.into_iter().for_each(|((name, spelling), count)| all[name as usize].push((spelling, count)));
        for spellings in &mut all {
            spellings.sort_unstable_by(|one, other| (Reverse(one.1), &one.0).cmp(&(Reverse(other.1), &other.0)));
        }
        all
    }
}
