//! Works out each file's [`Context`] from the records of all.

use std::path::Path;
use std::sync::Arc;

use rayon::slice::ParallelSliceMut;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Record;
use super::context::{Clash, Context, CorpusLink, Coverage, Hosts};
use crate::base::digest::hash_of;
use crate::tei::ElementCounts;
use crate::xml::Include;

/// A member inherits from this many corpora around it.
const NESTING_LIMIT: usize = 32;

/// It remembers how the ids of each corpus fell, since most saves change none.
#[derive(Default)]
pub struct Membership {
    compared: FxHashMap<u64, Arc<Vec<SharedIds>>>,
}

#[derive(Clone, Default)]
struct SharedIds {
    /// Each with the place in the corpus of the file that has it first.
    clashes: Vec<(u64, usize)>,
    elsewhere: Vec<u64>,
}

/// One include that leads to a file of the roster, with the places of the two files.
#[derive(Clone, Copy)]
struct Edge<'a> {
    from: usize,
    to: usize,
    include: &'a Include,
}

impl Membership {
    /// The context of each file that has one. `find` gives the place in `records` of an included file.
    pub fn contexts(
        &mut self,
        records: &[Option<&Record>],
        find: impl Fn(&Path) -> Option<usize>,
    ) -> FxHashMap<usize, Context> {
        let mut walk = Walk { records, members: FxHashMap::default(), contexts: FxHashMap::default() };
        let (mut parts, mut corpora) = (Vec::new(), Vec::new());
        for (from, record) in records.iter().enumerate() {
            let Some(record) = record.filter(|record| record.is_tei()) else { continue };
            for include in record.includes.iter().filter(|include| !include.member && !include.elements.is_empty()) {
                parts.extend(find(&include.file).filter(|to| *to != from).map(|to| Edge { from, to, include }));
            }
            for include in record.includes.iter().filter(|include| include.member) {
                walk.members.entry(from).or_default().push((find(&include.file), include));
            }
            corpora.extend(walk.members.contains_key(&from).then_some(from));
        }
        walk.note_hosts(&parts);
        corpora.iter().for_each(|corpus| walk.note_counts(*corpus));

        // Corpora that are members themselves come last, by when they have been reached from above.
        let included: FxHashSet<usize> = walk.members.values().flatten().filter_map(|(member, _)| *member).collect();
        corpora.sort_by_key(|index| included.contains(index));
        let (mut reached, earlier) = (FxHashSet::default(), std::mem::take(&mut self.compared));
        for top in corpora {
            if reached.contains(&top) {
                continue;
            }
            let files = walk.corpus(top);
            reached.extend(files.iter().map(|(index, _)| *index));
            let digest = hash_of(files.iter().map(|(_, it)| hash_of((&it.ids, &it.wanted_ids))).collect::<Vec<u64>>());
            let shared = earlier.get(&digest).cloned().unwrap_or_else(|| Arc::new(compare_ids(&files)));
            walk.note_ids(&files, &shared);
            self.compared.insert(digest, shared);
        }
        walk.note_wanted_expansions(find);
        walk.contexts
    }
}

struct Walk<'a> {
    records: &'a [Option<&'a Record>],
    /// The includes of members in each corpus, each with the member's place if it has one yet.
    members: FxHashMap<usize, Vec<(Option<usize>, &'a Include)>>,
    contexts: FxHashMap<usize, Context>,
}

impl<'a> Walk<'a> {
    /// A file that is itself wholly a part checks nothing for others: its own host lists their files too, and in a
    /// cycle each would leave the work to the next.
    fn note_hosts(&mut self, parts: &[Edge<'_>]) {
        let wholly_included: FxHashSet<usize> = parts.iter().filter(|it| it.include.whole).map(|it| it.to).collect();
        for Edge { from, to, include } in parts.iter().filter(|edge| !wholly_included.contains(&edge.from)) {
            let Some(host) = self.records[*from] else { continue };
            let new = || Box::new(Hosts { name: host.name().into(), ..Hosts::default() });
            let hosts = self.contexts.entry(*to).or_default().hosts.get_or_insert_with(new);
            let cover = |coverage: &mut Coverage, is_covered: bool| {
                coverage.whole |= is_covered && include.whole;
                if is_covered && !coverage.whole {
                    coverage.stretches.extend(include.elements.iter().map(|element| element.bytes.clone()));
                }
            };
            cover(&mut hosts.included, true);
            cover(&mut hosts.under_grammar, host.hosting.has_grammar);
            cover(&mut hosts.owed_grammar, host.hosting.has_grammar || host.hosting.lacks_grammar);
            cover(&mut hosts.pointers_followed, host.hosting.follows_pointers);
            hosts.not_done = hosts.not_done.take().or_else(|| host.schema_not_done());
        }
        for hosts in self.contexts.values_mut().filter_map(|context| context.hosts.as_deref_mut()) {
            let Hosts { included, under_grammar, owed_grammar, pointers_followed, .. } = hosts;
            [included, under_grammar, owed_grammar, pointers_followed].into_iter().for_each(Coverage::normalise);
        }
    }

    /// Adds up the elements of a corpus's members, for each element that holds some.
    fn note_counts(&mut self, corpus: usize) {
        let mut sums: FxHashMap<u32, Option<ElementCounts>> = FxHashMap::default();
        for (member, include) in &self.members[&corpus] {
            let sum = sums.entry(include.holder).or_insert_with(|| Some(ElementCounts::default()));
            match (member.and_then(|member| self.records[member]?.counts.as_ref()), sum) {
                (Some(counts), Some(sum)) => sum.add(counts),
                (_, sum) => *sum = None,
            }
        }
        for (holder, sum) in sums.into_iter().filter_map(|(holder, sum)| Some((holder, sum?))) {
            self.contexts.entry(corpus).or_default().members.get_or_insert_default().counts.insert(holder, sum);
        }
    }

    /// Tells a corpus that a member needs it expanded, unless it does so for rules of its own anyway.
    fn note_wanted_expansions(&mut self, find: impl Fn(&Path) -> Option<usize>) {
        let mut wanted: FxHashSet<&Path> =
            self.records.iter().flatten().flat_map(|record| &record.wants_expanded).map(|it| &*it.0).collect();
        let askers = self.records.iter().flatten().filter(|record| !record.asks_for.is_empty());
        let askers: FxHashMap<&Path, &[u32]> = askers.map(|record| (&*record.file, &*record.asks_for)).collect();
        for (member, context) in self.contexts.iter().filter(|_| !askers.is_empty()) {
            let names = self.records[*member].map_or(&[][..], |record| &record.element_names);
            let asked = context.corpora().filter_map(|corpus| askers.get_key_value(&*corpus.file));
            let answered = asked.filter(|(_, asked)| asked.iter().any(|name| names.binary_search(name).is_ok()));
            wanted.extend(answered.map(|(corpus, _)| *corpus));
        }
        for corpus in wanted.into_iter().filter_map(find) {
            if self.records[corpus].is_some_and(|record| !record.wants_itself_expanded()) {
                self.contexts.entry(corpus).or_default().members.get_or_insert_default().want_expanded = true;
            }
        }
    }

    /// Tells each member of which corpora it is one, and lists the files that have been read, in document order.
    fn corpus(&mut self, top: usize) -> Vec<(usize, &'a Record)> {
        let mut files = Vec::new();
        let mut seen = FxHashSet::from_iter([top]);
        let mut pending = vec![(top, Vec::new())];
        while let Some((index, outer)) = pending.pop() {
            let Some(record) = self.records[index] else { continue };
            files.push((index, record));
            let Some(members) = self.members.get(&index) else { continue };
            let own = CorpusLink { file: record.file.clone(), key: record.key };
            let chain: Vec<CorpusLink> = [own].into_iter().chain(outer).take(NESTING_LIMIT).collect();
            let first_new = pending.len();
            for (number, member) in members.iter().enumerate().filter_map(|(number, it)| Some((number, it.0?))) {
                if seen.insert(member) {
                    self.contexts.entry(member).or_default().chains.push(chain.clone());
                    pending.push((member, chain.clone()));
                } else if self.records[member].is_some_and(|record| !record.ids.is_empty()) {
                    let repeats = &mut self.contexts.entry(index).or_default().members.get_or_insert_default().repeats;
                    repeats.extend((!repeats.contains(&number)).then_some(number));
                }
            }
            pending[first_new..].reverse();
        }
        files
    }

    fn note_ids(&mut self, files: &[(usize, &Record)], shared: &[SharedIds]) {
        for ((index, _), ids) in files.iter().zip(shared) {
            let context = self.contexts.entry(*index).or_default();
            context
                .clashes
                .extend(ids.clashes.iter().map(|&(id, first)| Clash { id, file: files[first].1.file.clone() }));
            context.clashes.sort();
            context.ids_elsewhere.extend_from_slice(&ids.elsewhere);
            context.ids_elsewhere.sort_unstable();
        }
    }
}

fn compare_ids(parts: &[(usize, &Record)]) -> Vec<SharedIds> {
    let mut all: Vec<u64> = parts.iter().flat_map(|(_, record)| record.ids.iter().copied()).collect();
    all.par_sort_unstable();
    let mut first_holders: FxHashMap<u64, Option<usize>> =
        all.windows(2).filter(|pair| pair[0] == pair[1]).map(|pair| (pair[0], None)).collect();
    let shared = parts.iter().enumerate().map(|(place, (_, record))| {
        let clashes = record.ids.iter().filter_map(|id| {
            let first = *first_holders.get_mut(id)?.get_or_insert(place);
            (first != place).then_some((*id, first))
        });
        let elsewhere = record.wanted_ids.iter().copied().filter(|id| all.binary_search(id).is_ok());
        SharedIds { clashes: clashes.collect(), elsewhere: elsewhere.collect() }
    });
    shared.collect()
}
