//! How often each person, place, organisation and work is mentioned.

mod directory;

use std::cmp::Reverse;
use std::sync::Arc;

pub use self::directory::{Directory, Identity, Name};
use super::Counter;
use crate::audit::entry::Entry;
use crate::tei::names::{Mention, Standing};

#[derive(Clone, Debug)]
pub struct NameRow {
    /// In the directory.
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
    pub fn rows(&self, entries: &[Arc<Entry>], marks: &[bool]) -> Vec<NameRow> {
        let mut tallies = vec![Tally::default(); self.names.len()];
        for (document, number, mention) in self.mentions(entries, marks) {
            let tally = &mut tallies[number];
            tally.mentions.add(document);
            tally.mentions.count += (mention.count as usize).saturating_sub(1);
            if !mention.is_incidental {
                tally.proper.add(document);
            }
        }
        for number in self.of_entries.iter().zip(marks).filter(|(_, marked)| **marked).flat_map(|(own, _)| own) {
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
    pub fn spellings<'a>(&self, entries: &'a [Arc<Entry>], marks: &[bool]) -> Vec<Vec<(&'a str, usize)>> {
        let mut all = vec![Vec::new(); self.names.len()];
        for (_, number, mention) in self.mentions(entries, marks) {
            all[number].extend(mention.spellings.iter().map(|(spelling, count)| (&**spelling, *count as usize)));
        }
        for spellings in all.iter_mut().filter(|spellings| spellings.len() > 1) {
            spellings.sort_unstable();
            let alike = spellings.chunk_by(|one, other| one.0 == other.0);
            *spellings = alike.map(|alike| (alike[0].0, alike.iter().map(|(_, count)| count).sum())).collect();
            spellings.sort_by_key(|(_, count)| Reverse(*count));
        }
        all
    }

    /// Each with the number of its document and of its name.
    fn mentions<'a>(
        &self,
        entries: &'a [Arc<Entry>],
        marks: &[bool],
    ) -> impl Iterator<Item = (usize, usize, &'a Mention)> {
        let documents = entries.iter().zip(&self.of_mentions).zip(marks).enumerate();
        documents.filter(|(_, (_, marked))| **marked).flat_map(|(document, ((entry, names), _))| {
            names.iter().zip(&entry.facts.names.mentions).map(move |(name, it)| (document, *name as usize, it))
        })
    }
}
