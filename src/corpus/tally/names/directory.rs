//! Which mentions, in whatever documents, mean the same person, place or work.

use std::cmp::Reverse;
use std::path::Path;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::audit::entry::Entry;
use crate::base::words::folded;
use crate::tei::names::{Mention, NameEntry, NameKind, Standing, Target};
use crate::tei::pointers::nearness;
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
    /// For each document, the name of each of its mentions.
    pub of_mentions: Vec<Vec<u32>>,
    /// For each document, the name of each of its entries.
    pub of_entries: Vec<Vec<u32>>,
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
    pub fn of(entries: &[Arc<Entry>]) -> Self {
        let mut joiner = Joiner::new(entries);
        let of_entries: Vec<Vec<u32>> = entries.iter().map(|document| joiner.entries(document)).collect();
        let mut of_mentions = Vec::new();
        for (document, own) in entries.iter().zip(&of_entries) {
            of_mentions
                .push(document.facts.names.mentions.iter().map(|it| joiner.mention(it, document, own)).collect());
        }
        Self { names: joiner.finish(), of_mentions, of_entries }
    }
}

/// A file as a key and as it is shown.
type Shown = (Arc<Path>, Arc<str>);

#[derive(Default)]
struct Joiner<'a> {
    names: Vec<Name>,
    documents: FxHashMap<&'a std::ffi::OsStr, &'a Entry>,
    shown: FxHashMap<&'a std::ffi::OsStr, Shown>,
    roots: FxHashMap<&'a str, &'a Entry>,
    by_label: FxHashMap<(&'a str, &'a str), u32>,
    by_id: FxHashMap<&'a str, Vec<u32>>,
    /// How many names have each id, roles included.
    id_counts: FxHashMap<&'a str, u32>,
    by_pointer: FxHashMap<&'a str, u32>,
    by_text: FxHashMap<(NameKind, &'a str), u32>,
    /// Of the names that have no entry to take a label from.
    spellings: FxHashMap<(u32, &'a Arc<str>), u32>,
}

impl<'a> Joiner<'a> {
    fn new(entries: &'a [Arc<Entry>]) -> Self {
        let documents = entries.iter().map(|entry| (entry.file.as_os_str(), &**entry)).collect();
        let roots = entries.iter().filter_map(|entry| Some((entry.facts.names.root_id.as_deref()?, &**entry)));
        Self { documents, roots: roots.collect(), ..Self::default() }
    }

    fn entries(&mut self, document: &'a Entry) -> Vec<u32> {
        document.facts.names.entries.iter().map(|entry| self.entry(entry, document)).collect()
    }

    /// Letters often carry copies of a register's entries, so those with one id and one label are one.
    fn entry(&mut self, entry: &'a NameEntry, document: &'a Entry) -> u32 {
        let file = entry.file.as_ref().map_or(&*document.file, |file| file.path());
        let is_shared = entry.standing != Standing::Role && !entry.id.is_empty();
        // A whole file has no id, and is known by its path.
        let key =
            if entry.id.is_empty() { ("", file.to_str().unwrap_or_default()) } else { (&*entry.id, &*entry.label) };
        let exact = self.by_label.get(&key).copied().filter(|_| entry.standing != Standing::Role);
        let known = exact.or_else(|| {
            let mut rivals = self.by_id.get(&*entry.id).filter(|_| is_shared)?.iter().copied().take(RIVALS);
            rivals.find(|rival| is_same(&self.names[*rival as usize], entry))
        });
        let home = self.home(entry.id.clone(), file, entry.position, entry.standing);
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
                *self.id_counts.entry(&entry.id).or_default() += 1;
                if is_shared {
                    self.by_id.entry(&entry.id).or_default().push(number);
                }
                number
            }
        };
        if exact.is_none() && entry.standing != Standing::Role {
            self.by_label.insert(key, number);
        }
        number
    }

    fn home(&mut self, id: Arc<str>, file: &'a Path, position: Position, standing: Standing) -> Home {
        let document = self.documents.get(file.as_os_str());
        let (file, path) = self.shown.entry(file.as_os_str()).or_insert_with(|| {
            let name = || file.file_name().unwrap_or_default().to_string_lossy().into();
            (file.into(), document.map_or_else(name, |document| document.path.as_str().into()))
        });
        // A file outside the corpus that names point into is a register.
        let list_length = document.map_or(usize::MAX, |document| document.facts.names.entries.len());
        Home { id, file: file.clone(), path: path.clone(), position, standing, is_only: true, list_length }
    }

    fn mention(&mut self, mention: &'a Mention, document: &'a Entry, own: &[u32]) -> u32 {
        let new = |label: &Arc<str>, identity| Name {
            kind: mention.kind,
            label: label.clone(),
            identity,
            is_mentioned: true,
        };
        let number = match (&mention.target, mention.spellings.first()) {
            (Target::Entry(number), _) => own[*number as usize],
            (Target::Open { pointer, id }, _) => {
                id.as_ref().and_then(|id| self.with_id(id, mention.kind, document)).unwrap_or_else(|| {
                    let key = pointer.trim_start_matches('#');
                    let known = self.by_pointer.get(key).copied();
                    let number = known.unwrap_or_else(|| self.add(new(pointer, Identity::Pointer(pointer.clone()))));
                    self.by_pointer.insert(key, number);
                    for (spelling, count) in &mention.spellings {
                        *self.spellings.entry((number, spelling)).or_default() += count;
                    }
                    number
                })
            }
            (Target::Unlinked, spelling) => {
                let key = (mention.kind, spelling.map_or("", |(text, _)| text));
                let known = self.by_text.get(&key).copied();
                let number = known.unwrap_or_else(|| self.add(new(&key.1.into(), Identity::Unlinked)));
                self.by_text.insert(key, number);
                number
            }
        };
        let name = &mut self.names[number as usize];
        (name.kind, name.is_mentioned) = (name.kind.or(mention.kind), true);
        number
    }

    /// The nearest entry with this id that is of a fitting kind, or else the document that has it on its root.
    fn with_id(&mut self, id: &'a Arc<str>, kind: NameKind, from: &Entry) -> Option<u32> {
        let rivals = self.by_id.get(&**id).map_or(&[][..], |rivals| &rivals[..rivals.len().min(RIVALS)]);
        // `<author>` may point to an organisation, but a short key such as "1" says little by itself.
        let fits = |number: &&u32| {
            let other = self.names[**number as usize].kind;
            id.len() > 3 || kind.or(other) == other.or(kind)
        };
        let distance = |number: &&u32| match &self.names[**number as usize].identity {
            Identity::Entry(home) if rivals.len() > 1 => Reverse((nearness(&home.file, &from.file), home.list_length)),
            _ => Reverse((0, 0)),
        };
        if !rivals.is_empty() {
            return rivals.iter().filter(fits).min_by_key(distance).copied();
        }
        let document = *self.roots.get(&**id)?;
        let home = self.home(id.clone(), &document.file, Position::START, Standing::Incidental);
        let label = document.title().map_or_else(|| id.clone(), Arc::from);
        let number = self.add(Name { kind, label, identity: Identity::Entry(home), is_mentioned: true });
        self.by_id.insert(id, vec![number]);
        *self.id_counts.entry(id).or_default() += 1;
        Some(number)
    }

    fn add(&mut self, name: Name) -> u32 {
        self.names.push(name);
        self.names.len() as u32 - 1
    }

    fn finish(mut self) -> Vec<Name> {
        let mut spellings: Vec<_> = self.spellings.into_iter().collect();
        spellings.sort_unstable_by_key(|((number, spelling), count)| (*number, *count, Reverse(*spelling)));
        for ((number, spelling), _) in spellings {
            self.names[number as usize].label = spelling.clone();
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
