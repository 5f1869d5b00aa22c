//! From the sites and entries of one document to what is kept of them.

use std::collections::hash_map::Entry;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::entries::{entry, id_of, is_entry, kind_of_entry};
use super::mentions::{Site, sites};
use super::naming::kind_of_name;
use super::{Mention, NameEntry, Names, OtherFile, Standing, Target};
use crate::base::memo::Memo;
use crate::tei::lookup::is_any;
use crate::tei::pointers::{Pointers, Referent, Referents};
use crate::xml::{Document, Node, Reader, chars};

/// More spellings of one name in one document are counted as mentions, but not kept.
const SPELLINGS: usize = 50;

/// What names can point to in one file, by id. The empty id stands for the file itself.
type Register = FxHashMap<Arc<str>, NameEntry>;

/// Gathers names for one run, in which it reads each file that they point into once.
#[derive(Default)]
pub struct Gatherer {
    registers: Memo<PathBuf, Arc<Register>>,
}

impl Gatherer {
    /// The names of a document, and the other files on which they depend. `corpus` is as for [`Pointers::check`].
    pub fn gather(
        &self,
        document: &Document,
        corpus: Option<&Document>,
        pointers: &Pointers,
        reader: &Reader,
    ) -> (Names, Vec<PathBuf>) {
        let names = Names { root_id: id_of(document.root_element()).map(Arc::from), ..Names::default() };
        let referents = Referents::new(pointers, document, corpus);
        let mut gathering = Gathering { shared: self, reader, document, referents, names, numbers: Default::default() };
        for element in document.root().written_elements().filter(|element| element.is_own() && is_entry(*element)) {
            gathering.number(entry(element));
        }
        let mut known: FxHashMap<u64, Range<usize>> = FxHashMap::default();
        for site in sites(document) {
            let mentions = known.entry(site.key).or_insert_with(|| gathering.open(&site)).clone();
            gathering.names.mentions[mentions].iter_mut().for_each(|mention| mention.add(&site));
        }
        (gathering.names, gathering.referents.dependencies())
    }

    fn register(&self, file: &Path, reader: &Reader) -> Arc<Register> {
        self.registers.get(file.into(), || {
            let Ok(document) = reader.read(file).document else { return Arc::default() };
            let may_be_meant = |element: &Node<'_>| {
                let is_named = kind_of_entry(*element).or_else(|| kind_of_name(*element)).is_some();
                is_named || is_any(*element, &["item", "role", "castItem", "entry", "msDesc", "respStmt", "TEI"])
            };
            let elements = document.root().written_elements().filter(may_be_meant);
            let entries = elements.filter_map(|element| Some((id_of(element)?.into(), located(element, None))));
            Arc::new(entries.chain([("".into(), located(document.root_element(), None))]).collect())
        })
    }
}

struct Gathering<'d> {
    shared: &'d Gatherer,
    reader: &'d Reader,
    document: &'d Document,
    referents: Referents<'d>,
    names: Names,
    /// Of the entries, by file and id.
    numbers: FxHashMap<(Option<PathBuf>, Arc<str>), u32>,
}

impl<'d> Gathering<'d> {
    /// Starts a mention for each thing that a site points to.
    fn open(&mut self, site: &Site<'d>) -> Range<usize> {
        let referents = site.pointer.map(|pointer| self.referents.of(pointer)).unwrap_or_default();
        let mut targets: Vec<Target> = referents.into_iter().map(|referent| self.target(referent, site)).collect();
        targets.dedup();
        targets.extend(targets.is_empty().then_some(Target::Unlinked));
        let (start, key, kind) = (self.names.mentions.len(), site.key, site.kind);
        let mention = |target| Mention { key, kind, target, count: 0, is_incidental: true, spellings: Vec::new() };
        self.names.mentions.extend(targets.into_iter().map(mention));
        start..self.names.mentions.len()
    }

    fn target(&mut self, referent: Referent<'d>, site: &Site<'d>) -> Target {
        let found = match referent {
            Referent::Element(element) => located(element, Some(self.document.path())),
            Referent::File(file, id) => {
                let id = id.unwrap_or_default();
                let Some(found) = self.shared.register(&file, self.reader).get(id.as_str()).cloned() else {
                    let name = file.file_name().unwrap_or_default().to_string_lossy();
                    return Target::Open { pointer: format!("{name}#{id}").into(), id: Some(id.into()) };
                };
                NameEntry { file: found.file.filter(|file| file.path() != self.document.path()), ..found }
            }
            Referent::Unknown { pointer, id } => {
                // Beside the address of an authority, a key is what leads to the project's own entry.
                let id = id.map(Arc::from).or_else(|| site.element.value("key").map(|key| chars::trim(key).into()));
                return Target::Open { pointer: pointer.into(), id };
            }
        };
        let is_role = found.file.is_none() && site.element.name().local() == "sp";
        let number = self.number(found);
        if is_role {
            self.names.entries[number as usize].standing = Standing::Role;
        }
        Target::Entry(number)
    }

    fn number(&mut self, entry: NameEntry) -> u32 {
        match self.numbers.entry((entry.file.as_ref().map(|file| file.path().into()), entry.id.clone())) {
            Entry::Occupied(known) => *known.get(),
            Entry::Vacant(new) => {
                self.names.entries.push(entry);
                *new.insert(self.names.entries.len() as u32 - 1)
            }
        }
    }
}

/// An entry with the file that it is written in, unless that is `own`.
fn located(element: Node<'_>, own: Option<&Path>) -> NameEntry {
    let file = element.document().source(element.span().source).path();
    NameEntry { file: (Some(file) != own).then(|| OtherFile(file.into())), ..entry(element) }
}

impl Mention {
    fn add(&mut self, site: &Site<'_>) {
        self.count += 1;
        self.is_incidental = self.is_incidental && site.is_incidental();
        self.kind = self.kind.or(site.kind);
        match self.spellings.iter().position(|(spelling, _)| **spelling == site.spelling) {
            Some(known) => self.spellings[known].1 += 1,
            None if site.spelling.is_empty() || self.spellings.len() == SPELLINGS => {}
            None => self.spellings.push((site.spelling.as_str().into(), 1)),
        }
    }
}
