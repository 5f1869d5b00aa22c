//! The attribute values and the names of a corpus, gathered in the background for completion and symbols.
//!
//! The index has them too, but it would have to take in a document's whole text at each keystroke.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::Duration;

use crossbeam_channel::{Receiver, Sender, unbounded};
use rustc_hash::{FxHashMap, FxHashSet};

use super::cache::Anchor;
use super::verdicts::Verdicts;
use crate::audit::entry::{Entry, Status};
use crate::base::memo::locked;
use crate::checks::profile::is_list_in_p5;
use crate::corpus::STACK_SIZE;
use crate::tei::names;
use crate::tei::pointers::{is_pointer, register_ids, shared_steps, tokens};
use crate::xml::{Attribute, Document, Name, Reader, XML_NAMESPACE, chars, reference};

/// How long to wait for newer verdicts, since a survey that is made while someone types is outdated at once.
const PAUSE: Duration = Duration::from_millis(200);
/// An attribute with more values than this holds no list to choose from, and further ones are not kept.
const MOST_VALUES: usize = 5_000;
const LONGEST_VALUE: usize = 200;

/// An element and one of its attributes.
pub type Key = (Name, Name);
/// The values of one attribute, each with how it is used.
pub type Uses = FxHashMap<Arc<str>, Use>;

#[derive(Clone, Default)]
pub struct Use {
    pub count: u32,
    /// For a pointer, the words of the first element that has it.
    pub label: Option<Arc<str>>,
}

/// The values and names of all the files of a corpus.
#[derive(Default)]
pub struct Survey {
    pub files: BTreeMap<PathBuf, Surveyed>,
    values: FxHashMap<Key, Uses>,
}

/// What one file contributes to a survey.
pub struct Surveyed {
    /// Its entries, and one mention of each name that leads to no entry.
    pub names: Vec<Anchor>,
    /// The file is little else than a list of persons, places or the like.
    pub is_register: bool,
    values: Vec<(Key, Arc<str>, u32)>,
}

/// Keeps a [`Survey`] up to date on a thread of its own, which ends when this is dropped.
pub struct Surveyor {
    survey: Arc<Mutex<Survey>>,
    requests: Sender<Arc<Verdicts>>,
    /// Receives, after each round, the number of requests that it has handled.
    pub done: Receiver<usize>,
    pending: usize,
}

impl Surveyor {
    pub fn start() -> std::io::Result<Self> {
        let (survey, (report, done)) = (Arc::<Mutex<Survey>>::default(), unbounded());
        let (requests, waiting) = unbounded::<Arc<Verdicts>>();
        let shared = survey.clone();
        std::thread::Builder::new().name("survey".into()).stack_size(STACK_SIZE).spawn(move || {
            let mut seen = FxHashMap::default();
            while let Ok(mut verdicts) = waiting.recv() {
                let mut handled = 1;
                while let Ok(newer) = waiting.recv_timeout(if seen.is_empty() { Duration::ZERO } else { PAUSE }) {
                    (verdicts, handled) = (newer, handled + 1);
                }
                seen = bring_up_to_date(&shared, &verdicts, seen);
                _ = report.send(handled);
            }
        })?;
        Ok(Self { survey, requests, done, pending: 0 })
    }

    /// Asks for the survey to be brought up to date with these verdicts.
    pub fn follow(&mut self, verdicts: Arc<Verdicts>) {
        self.pending += usize::from(self.requests.send(verdicts).is_ok());
    }

    pub fn receive_updates(&mut self) {
        self.pending -= self.done.try_iter().sum::<usize>();
    }

    pub fn is_idle(&self) -> bool {
        self.pending == 0
    }

    /// The survey as it is now, which may be incomplete.
    pub fn survey(&self) -> MutexGuard<'_, Survey> {
        locked(&self.survey)
    }
}

/// The entries that a survey stands for, by their files.
type Seen = FxHashMap<PathBuf, Arc<Entry>>;

fn bring_up_to_date(survey: &Mutex<Survey>, verdicts: &Verdicts, mut earlier: Seen) -> Seen {
    let mut seen = Seen::default();
    for (entry, policy) in verdicts.documents().filter(|(entry, _)| entry.status != Status::Skipped) {
        seen.insert(entry.file.to_path_buf(), entry.clone());
        if earlier.remove(&*entry.file).is_some_and(|earlier| Arc::ptr_eq(&earlier, entry)) {
            continue;
        }
        let reader = Reader { xinclude: false, ..policy.project.reader.clone() };
        let read = || reader.read(&entry.file).document.ok().map(|it| (Surveyed::of(&it), values_in(&it)));
        // A file that gives no tree keeps what it had.
        if let Ok(Some((surveyed, values))) = catch_unwind(AssertUnwindSafe(read)) {
            locked(survey).replace(&entry.file, surveyed, values);
        }
    }
    earlier.keys().for_each(|file| locked(survey).remove(file));
    seen
}

impl Survey {
    /// The values that the other files give this attribute.
    pub fn uses(&self, key: Key, except: &Path) -> Uses {
        let mut uses = self.values.get(&key).cloned().unwrap_or_default();
        let own = self.files.get(except).into_iter().flat_map(|file| &file.values);
        own.filter(|(other, ..)| *other == key).for_each(|(_, value, count)| take_away(&mut uses, value, *count));
        uses
    }

    /// The nearest to `from` of the files that look like registers and have an entry with this id.
    pub fn register_with(&self, id: &str, from: &Path) -> Option<&Path> {
        let holders = self.files.iter().filter(|(_, it)| it.is_register && it.names.iter().any(|it| *it.id == *id));
        holders.map(|(file, _)| file.as_path()).max_by_key(|file| shared_steps(file, from))
    }

    fn remove(&mut self, file: &Path) {
        for (key, value, count) in self.files.remove(file).into_iter().flat_map(|file| file.values) {
            take_away(self.values.entry(key).or_default(), &value, count);
        }
    }

    fn replace(&mut self, file: &Path, mut surveyed: Surveyed, values: FxHashMap<Key, Uses>) {
        self.remove(file);
        for (key, uses) in values {
            let all = self.values.entry(key).or_default();
            for (value, Use { count, label }) in uses {
                // The files share one copy of each value.
                let known = all.get_key_value(&value).map(|(known, _)| known.clone());
                let Some(value) = known.or((all.len() < MOST_VALUES).then_some(value)) else { continue };
                all.entry(value.clone()).or_insert(Use { count: 0, label }).count += count;
                surveyed.values.push((key, value, count));
            }
        }
        self.files.insert(file.into(), surveyed);
    }
}

fn take_away(uses: &mut Uses, value: &str, count: u32) {
    let Some(known) = uses.get_mut(value) else { return };
    known.count -= count;
    if known.count == 0 {
        uses.remove(value);
    }
}

impl Surveyed {
    fn of(document: &Document) -> Self {
        let entries = document.root().written_elements().filter(|element| names::is_entry(*element));
        let mut mentioned = FxHashSet::default();
        let mentions = names::sites(document).filter(|site| {
            let pointer = site.pointer.map(|pointer| chars::trim(pointer.value()));
            let leads_outside = pointer.is_none_or(|it| reference::scheme(it).is_some() && it.contains("//"));
            leads_outside && !site.spelling.is_empty() && !site.is_incidental() && mentioned.insert(site.key)
        });
        let names = entries.map(Anchor::of).chain(mentions.map(Anchor::of_mention)).collect();
        Self { names, is_register: !register_ids(document).is_empty(), values: Vec::new() }
    }
}

fn values_in(document: &Document) -> FxHashMap<Key, Uses> {
    let mut all: FxHashMap<Key, Uses> = FxHashMap::default();
    for attribute in document.root().written_elements().flat_map(|element| element.attributes()) {
        count_values(attribute, all.entry((attribute.owner().name(), attribute.name())).or_default());
    }
    all
}

/// Counts the value of an attribute, or each of its values if it takes a list. An id is never used again.
pub fn count_values(attribute: Attribute<'_>, uses: &mut Uses) {
    if !attribute.is_written() || attribute.is_declared_id() || attribute.name().is(XML_NAMESPACE, "id") {
        return;
    }
    let (element, value) = (attribute.owner(), chars::trim(attribute.value()));
    let is_pointer = is_pointer(element.name(), attribute.name());
    let mut count = |value: &str| {
        if let Some(known) = uses.get_mut(value) {
            known.count += 1;
        } else if (1..=LONGEST_VALUE).contains(&value.len()) {
            let has_label = is_pointer && !value.starts_with('#') || attribute.name().local() == "key";
            let label = has_label.then(|| names::spelling(element)).filter(|label| !label.is_empty());
            uses.insert(value.into(), Use { count: 1, label: label.map(Arc::from) });
        }
    };
    if is_pointer || is_list_in_p5(element.name(), attribute.name()) {
        tokens(value).for_each(count)
    } else {
        count(value)
    }
}
