//! Which mentions, in whatever documents, mean the same person, place or work.

use std::cell::OnceCell;
use std::cmp::Reverse;
use std::ffi::{OsStr, OsString};
use std::path::Path;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::audit::entry::Entry;
use crate::base::digest::hash_of;
use crate::base::words::folded;
use crate::tei::names::{Mention, NameEntry, NameKind, Standing, Target};
use crate::tei::pointers::shared_steps;
use crate::xml::Position;

/// Where very many unlike entries share an id, only so many are compared with the next.
const RIVALS: usize = 32;

/// One person, place, organisation or work.
#[derive(Clone, Debug)]
pub struct Name {
    pub kind: NameKind,
    /// That of its entry, or else its commonest spelling.
    pub label: Arc<str>,
    pub identity: Identity,
    /// Whether anything in the whole corpus mentions it.
    pub is_mentioned: bool,
}

/// What a name is known by.
#[derive(Clone, Debug)]
pub enum Identity {
    Entry(Home),
    /// A pointer that leads to no entry of the corpus.
    Pointer(Arc<str>),
    Unlinked,
}

/// Where an entry is. Of several copies, it is the one in the longest list.
#[derive(Clone, Debug)]
pub struct Home {
    pub id: Arc<str>,
    pub file: Arc<Path>,
    /// As paths are shown.
    pub path: Arc<str>,
    pub position: Position,
    pub standing: Standing,
    /// No other name has its id.
    pub is_only: bool,
    list_length: usize,
}

/// The names of a whole corpus. Documents are numbered as its entries are.
#[derive(Default)]
pub struct Directory {
    pub names: Vec<Name>,
    /// What each of a document's mentions comes to.
    pub mentions: ByDocument<Mentioned>,
    /// The name of each of a document's entries.
    pub entries: ByDocument<u32>,
}

/// A [`Mention`], with the number of its name in place of its target.
#[derive(Clone, Copy)]
pub struct Mentioned {
    pub name: u32,
    pub count: u32,
    pub is_incidental: bool,
}

/// A list for each document, end to end.
pub struct ByDocument<T> {
    items: Vec<T>,
    ends: Vec<usize>,
}

impl<T> Default for ByDocument<T> {
    fn default() -> Self {
        Self { items: Vec::new(), ends: Vec::new() }
    }
}

impl<T> ByDocument<T> {
    fn push(&mut self, list: impl Iterator<Item = T>) {
        self.items.extend(list);
        self.ends.push(self.items.len());
    }

    pub fn of(&self, document: usize) -> &[T] {
        &self.items[document.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[document]]
    }

    pub fn iter(&self) -> impl Iterator<Item = &[T]> {
        (0..self.ends.len()).map(|document| self.of(document))
    }
}

impl Name {
    /// What tells it from every other name that has a pointer.
    pub fn pointer(&self) -> Option<String> {
        match &self.identity {
            Identity::Entry(home) if home.id.is_empty() => Some(home.path.to_string()),
            Identity::Entry(home) => Some(format!("{}#{}", home.path, home.id)),
            Identity::Pointer(pointer) => Some(pointer.to_string()),
            Identity::Unlinked => None,
        }
    }

    /// The shortest text that `mentions:=` takes for this name and no other.
    pub fn handle(&self) -> String {
        match &self.identity {
            Identity::Entry(home) if home.is_only && !home.id.is_empty() => format!("#{}", home.id),
            _ => self.pointer().unwrap_or_else(|| format!("{}:{}", self.kind.name(), self.label)),
        }
    }

    pub fn has_handle(&self, handle: &str) -> bool {
        let ending = match &self.identity {
            Identity::Entry(home) => &home.id,
            Identity::Pointer(pointer) => pointer,
            Identity::Unlinked => &self.label,
        };
        handle.ends_with(&**ending) && self.handle() == handle
    }
}

impl Directory {
    /// It goes through the documents twice, and holds the names of only one at a time.
    pub fn of(documents: &[Arc<Entry>]) -> Self {
        let (mut joiner, mut entries) = (Joiner { documents, ..Joiner::default() }, ByDocument::default());
        for (number, document) in (0..).zip(documents) {
            let names = document.facts.names();
            joiner.roots.extend(names.root_id.as_deref().map(|id| (hash_of(id), number)));
            entries.push(names.entries.iter().map(|entry| joiner.entry(entry, document)));
        }
        joiner.roots.sort_unstable();
        let mut mentions = ByDocument::default();
        for (document, own) in documents.iter().zip(entries.iter()) {
            mentions.push(document.facts.names().mentions.iter().map(|mention| Mentioned {
                name: joiner.mention(mention, document, own),
                count: mention.count,
                is_incidental: mention.is_incidental,
            }));
        }
        Self { names: joiner.finish(), mentions, entries }
    }
}

/// A file as a key and as it is shown, and how many entries it has.
type Shown = (Arc<Path>, Arc<str>, usize);

/// Builds the directory: decides for each entry and mention whether its name is known already.
#[derive(Default)]
struct Joiner<'a> {
    names: Vec<Name>,
    documents: &'a [Arc<Entry>],
    /// It is made when an entry is first found to be in another file than its document.
    by_file: OnceCell<FxHashMap<&'a OsStr, &'a Entry>>,
    shown: FxHashMap<OsString, Shown>,
    /// The hash of the id of each document's root, with the number of the document.
    roots: Vec<(u64, u32)>,
    by_label: FxHashMap<(Arc<str>, Arc<str>), u32>,
    by_id: FxHashMap<Arc<str>, Vec<u32>>,
    /// How many names have each id, roles included.
    id_counts: FxHashMap<Arc<str>, u32>,
    by_pointer: FxHashMap<Box<str>, u32>,
    by_text: FxHashMap<(NameKind, Arc<str>), u32>,
    /// Of the names that have no entry to take a label from.
    spellings: FxHashMap<(u32, Arc<str>), u32>,
}

impl Joiner<'_> {
    /// Letters often carry copies of a register's entries, so those with one id and one label are one.
    fn entry(&mut self, entry: &NameEntry, document: &Entry) -> u32 {
        let file = entry.file.as_ref().map_or(&*document.file, |file| file.path());
        let is_shared = entry.standing != Standing::Role && !entry.id.is_empty();
        // A whole file has no id, and is known by its path.
        let key = (
            entry.id.clone(),
            if entry.id.is_empty() { file.to_str().unwrap_or_default().into() } else { entry.label.clone() },
        );
        let exact = self.by_label.get(&key).copied().filter(|_| entry.standing != Standing::Role);
        let known = exact.or_else(|| {
            let mut rivals = self.by_id.get(&*entry.id).filter(|_| is_shared)?.iter().copied().take(RIVALS);
            rivals.find(|rival| is_same(&self.names[*rival as usize], entry))
        });
        let home = self.home(entry.id.clone(), file, document, entry.position, entry.standing);
        let list_length = home.list_length;
        let name =
            Name { kind: entry.kind, label: entry.label.clone(), identity: Identity::Entry(home), is_mentioned: false };
        let number = match known {
            Some(known) => {
                let old = &mut self.names[known as usize];
                if matches!(&old.identity, Identity::Entry(old) if old.list_length < list_length) {
                    *old = name;
                }
                known
            }
            None => {
                let number = self.add(name);
                *self.id_counts.entry(entry.id.clone()).or_default() += 1;
                if is_shared {
                    self.by_id.entry(entry.id.clone()).or_default().push(number);
                }
                number
            }
        };
        if exact.is_none() && entry.standing != Standing::Role {
            self.by_label.insert(key, number);
        }
        number
    }

    /// `from` is the document that tells of it.
    fn home(&mut self, id: Arc<str>, file: &Path, from: &Entry, position: Position, standing: Standing) -> Home {
        let (file, path, list_length) = self.shown.entry(file.into()).or_insert_with(|| {
            let by_file = || self.documents.iter().map(|entry| (entry.file.as_os_str(), &**entry)).collect();
            let own = Some(from).filter(|from| from.file.as_os_str() == file.as_os_str());
            match own.or_else(|| self.by_file.get_or_init(by_file).get(file.as_os_str()).copied()) {
                Some(document) => (file.into(), document.path.as_str().into(), document.facts.names().entries.len()),
                // A file outside the corpus that names point into is a register.
                None => (file.into(), file.file_name().unwrap_or_default().to_string_lossy().into(), usize::MAX),
            }
        });
        Home {
            id,
            file: file.clone(),
            path: path.clone(),
            position,
            standing,
            is_only: true,
            list_length: *list_length,
        }
    }

    fn mention(&mut self, mention: &Mention, document: &Entry, own: &[u32]) -> u32 {
        let new = |label: &Arc<str>, identity| Name {
            kind: mention.kind,
            label: label.clone(),
            identity,
            is_mentioned: true,
        };
        let number = match (&mention.target, mention.spellings.first()) {
            (Target::Entry(number), _) if (*number as usize) < own.len() => own[*number as usize],
            (Target::Open { pointer, id }, _) => {
                id.as_ref().and_then(|id| self.with_id(id, mention.kind, document)).unwrap_or_else(|| {
                    let key = pointer.trim_start_matches('#');
                    let known = self.by_pointer.get(key).copied();
                    let number = known.unwrap_or_else(|| self.add(new(pointer, Identity::Pointer(pointer.clone()))));
                    self.by_pointer.extend(known.is_none().then(|| (key.into(), number)));
                    for (spelling, count) in &mention.spellings {
                        *self.spellings.entry((number, spelling.clone())).or_default() += count;
                    }
                    number
                })
            }
            (Target::Entry(_) | Target::Unlinked, spelling) => {
                let key = (mention.kind, spelling.map(|(text, _)| text.clone()).unwrap_or_default());
                let known = self.by_text.get(&key).copied();
                let number = known.unwrap_or_else(|| self.add(new(&key.1, Identity::Unlinked)));
                self.by_text.extend(known.is_none().then_some((key, number)));
                number
            }
        };
        let name = &mut self.names[number as usize];
        (name.kind, name.is_mentioned) = (name.kind.or(mention.kind), true);
        number
    }

    /// The nearest entry with this id that is of a fitting kind, or else the document that has it on its root.
    fn with_id(&mut self, id: &Arc<str>, kind: NameKind, from: &Entry) -> Option<u32> {
        let rivals = self.by_id.get(&**id).map_or(&[][..], |rivals| &rivals[..rivals.len().min(RIVALS)]);
        // `<author>` may point to an organisation, but a short key such as "1" says little by itself.
        let fits = |number: &&u32| {
            let other = self.names[**number as usize].kind;
            id.len() > 3 || kind.or(other) == other.or(kind)
        };
        let distance = |number: &&u32| match &self.names[**number as usize].identity {
            Identity::Entry(home) if rivals.len() > 1 => {
                Reverse((shared_steps(&home.file, &from.file), home.list_length))
            }
            _ => Reverse((0, 0)),
        };
        if !rivals.is_empty() {
            return rivals.iter().filter(fits).min_by_key(distance).copied();
        }
        let (hash, documents) = (hash_of(&**id), self.documents);
        let up_to = &self.roots[..self.roots.partition_point(|(other, _)| *other <= hash)];
        let document = &documents[up_to.last().filter(|(other, _)| *other == hash)?.1 as usize];
        let home = self.home(id.clone(), &document.file, document, Position::START, Standing::Incidental);
        let label = document.title().map_or_else(|| id.clone(), Arc::from);
        let number = self.add(Name { kind, label, identity: Identity::Entry(home), is_mentioned: true });
        self.by_id.insert(id.clone(), vec![number]);
        *self.id_counts.entry(id.clone()).or_default() += 1;
        Some(number)
    }

    fn add(&mut self, name: Name) -> u32 {
        self.names.push(name);
        self.names.len() as u32 - 1
    }

    fn finish(mut self) -> Vec<Name> {
        let mut spellings: Vec<_> = self.spellings.into_iter().collect();
        spellings.sort_unstable_by_key(|((number, spelling), count)| (*number, *count, Reverse(spelling.clone())));
        for ((number, spelling), _) in spellings {
            self.names[number as usize].label = spelling;
        }
        for name in &mut self.names {
            if let Identity::Entry(home) = &mut name.identity {
                home.is_only = self.id_counts.get(&*home.id) == Some(&1) && !self.by_pointer.contains_key(&*home.id);
            }
        }
        self.names
    }
}

/// Whether two entries with one id are copies: one label has all the words of the other.
fn is_same(name: &Name, entry: &NameEntry) -> bool {
    let labels = [folded(&name.label), folded(&entry.label)];
    let [one, other] = labels
        .each_ref()
        .map(|label| label.split(|it: char| !it.is_alphanumeric()).filter(|word| !word.is_empty()).collect::<Vec<_>>());
    let holds = |all: &[&str], some: &[&str]| !some.is_empty() && some.iter().all(|word| all.contains(word));
    name.kind.or(entry.kind) == entry.kind.or(name.kind) && (holds(&one, &other) || holds(&other, &one))
}
