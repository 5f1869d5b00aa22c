//! What a file's verdict owes to the files that include it, and to its fellow members of a corpus.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rayon::slice::ParallelSliceMut;
use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

use super::{Record, id_hash};
use crate::base::digest::hash_of;
use crate::base::phrase::quoted;
use crate::base::rule::{Defect, Layer, Rule, Severity};
use crate::xml::{Document, Fault, chars, path_bytes};

pub const ID_CLASH: Rule = Rule {
    id: "corpus/id-clash",
    layer: Layer::Corpus,
    defect: Defect::DuplicateId,
    severity: Severity::Error,
    summary: "Two files of one teiCorpus use the same xml:id.",
    explanation: "Once its includes are expanded a corpus is one document, in which every xml:id must be unique. \
        Files that no corpus includes together may share ids freely.\n\n\
        Rename the id, and what points to it. Starting each id with that of its document avoids clashes for good. \
        What every member declares alike, such as an <application>, can move to the corpus header.",
};

pub const MEMBER_REPEATED: Rule = Rule {
    id: "corpus/member-repeated",
    layer: Layer::Corpus,
    defect: Defect::DuplicateId,
    severity: Severity::Error,
    summary: "A corpus includes the same member twice.",
    explanation: "Once the includes are expanded, each xml:id of that member stands twice in the corpus. Take out \
        the xi:include that repeats.",
};

/// An input of the audit, like the file itself: when it changes, the verdict is stale.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Context {
    /// The corpora that it is a member of, from the innermost outward.
    pub corpora: Vec<Corpus>,
    /// It is included as a part of another document, which checks it in place; and whether a grammar does so there.
    pub part_under_grammar: Option<bool>,
    /// Its ids that an earlier file of the corpus has, sorted, with that file's name.
    clashes: Vec<(u64, Arc<str>)>,
    /// The ids that it points to and that other files of the corpus hold, sorted.
    ids_elsewhere: Vec<u64>,
    /// The names of members with ids that it includes though the corpus has them already.
    repeats: Vec<Arc<str>>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Corpus {
    #[serde(with = "path_bytes")]
    pub file: PathBuf,
    key: u64,
}

impl Context {
    pub fn has_clashes(&self) -> bool {
        !self.clashes.is_empty()
    }

    pub(super) fn has_elsewhere(&self, id: &str) -> bool {
        self.ids_elsewhere.binary_search(&id_hash(id)).is_ok()
    }

    pub(super) fn check(&self, document: &Document, faults: &mut Vec<Fault>) {
        for name in &self.repeats {
            let message = format!("the corpus includes {name} more than once, and so has each of its ids twice");
            let written = document.source(0).text();
            let mut stand_ins =
                document.root().descendant_elements().filter(|node| node.is_stand_in() && node.is_own());
            let names_it = |range| written.get(range).is_some_and(|tag: &str| tag.contains(&**name));
            let include = stand_ins.rfind(|node| names_it(node.span().start as usize..node.span().end as usize));
            faults.push(Fault::new(&MEMBER_REPEATED, include.unwrap_or(document.root_element()), message));
        }
        for id in document.ids().filter(|_| !self.clashes.is_empty()) {
            let Ok(index) = self.clashes.binary_search_by_key(&id_hash(id), |(hash, _)| *hash) else { continue };
            let Some(attribute) = document.element_by_id(id).and_then(|node| node.attribute("xml:id")) else {
                continue;
            };
            let (id, other) = (quoted(chars::trim(attribute.value())), &self.clashes[index].1);
            let fault = Fault::new(&ID_CLASH, attribute, format!("the id {id} is already used in {other}"));
            faults.push(fault.help("The same corpus includes both files, so their ids must differ.".to_owned()));
        }
    }
}

/// Works out contexts. It remembers how the ids of each corpus fell, since most saves change none.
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

impl Membership {
    /// The context of each file that has one. `find` gives the place in `records` of an included file.
    pub fn contexts(
        &mut self,
        records: &[Option<&Record>],
        find: impl Fn(&Path) -> Option<usize>,
    ) -> FxHashMap<usize, Context> {
        let mut walk = Walk { records, members: FxHashMap::default(), contexts: FxHashMap::default() };
        let mut includers = Vec::new();
        for (index, record) in records.iter().enumerate() {
            let Some(record) = record.filter(|record| record.is_tei()) else { continue };
            for (include, target) in record.includes.iter().filter_map(|it| Some((it, find(&it.file)?))) {
                if include.member {
                    walk.members.entry(index).or_default().push(target);
                } else if target != index {
                    *walk.contexts.entry(target).or_default().part_under_grammar.get_or_insert(false) |=
                        record.has_grammar;
                }
            }
            includers.extend(walk.members.contains_key(&index).then_some(index));
        }
        // Corpora that are members themselves come last, by when they have been reached from above.
        let included: FxHashSet<usize> = walk.members.values().flatten().copied().collect();
        includers.sort_by_key(|index| included.contains(index));
        let mut reached = FxHashSet::default();
        let earlier = std::mem::take(&mut self.compared);
        for top in includers {
            if reached.contains(&top) {
                continue;
            }
            let parts = walk.corpus(top);
            reached.extend(parts.iter().map(|(index, _)| *index));
            let digest = hash_of(parts.iter().map(|(_, it)| hash_of((&it.ids, &it.wanted_ids))).collect::<Vec<u64>>());
            let shared = earlier.get(&digest).cloned().unwrap_or_else(|| Arc::new(compare_ids(&parts)));
            for ((index, _), ids) in parts.iter().zip(shared.iter()) {
                let context = walk.contexts.entry(*index).or_default();
                context.clashes.extend(ids.clashes.iter().map(|&(id, first)| (id, name_of(parts[first].1))));
                context.clashes.sort();
                context.ids_elsewhere.extend_from_slice(&ids.elsewhere);
                context.ids_elsewhere.sort_unstable();
            }
            self.compared.insert(digest, shared);
        }
        walk.contexts
    }
}

struct Walk<'a> {
    records: &'a [Option<&'a Record>],
    members: FxHashMap<usize, Vec<usize>>,
    contexts: FxHashMap<usize, Context>,
}

impl<'a> Walk<'a> {
    /// Tells each member of which corpora it is one, and lists those that have been read, in document order.
    fn corpus(&mut self, top: usize) -> Vec<(usize, &'a Record)> {
        let mut parts = Vec::new();
        let mut seen = FxHashSet::from_iter([top]);
        let mut pending = vec![(top, Vec::new())];
        while let Some((index, outer)) = pending.pop() {
            let Some(record) = self.records[index] else { continue };
            parts.push((index, record));
            let Some(members) = self.members.get(&index) else { continue };
            let own = Corpus { file: record.file.clone(), key: record.key };
            let corpora: Vec<Corpus> = [own].into_iter().chain(outer).take(NESTING_LIMIT).collect();
            let first_new = pending.len();
            for &member in members {
                if seen.insert(member) {
                    let context = self.contexts.entry(member).or_default();
                    if context.corpora.is_empty() {
                        context.corpora.clone_from(&corpora);
                    }
                    pending.push((member, corpora.clone()));
                } else if let Some(repeated) = self.records[member].filter(|record| !record.ids.is_empty()) {
                    self.contexts.entry(index).or_default().repeats.push(name_of(repeated));
                }
            }
            pending[first_new..].reverse();
        }
        parts
    }
}

/// A member inherits from this many corpora around it.
const NESTING_LIMIT: usize = 32;

fn name_of(record: &Record) -> Arc<str> {
    record.file.file_name().unwrap_or_default().to_string_lossy().into()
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
