//! The corpora that have open documents. This is all that the server knows of the module `corpus`.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use anyhow::Context;
use crossbeam_channel::{RecvTimeoutError, Select, TryRecvError};
use rustc_hash::FxHashMap;

use super::buffers::Buffers;
use super::client::{self, Client};
use super::survey::Surveyor;
use crate::audit::entry::Entry;
use crate::corpus::{self, Command, Edit, Live, Need, Request, Snapshot, Update};
use crate::files::disk;
use crate::mend::{self, Bounds, Plan, Renaming};
use crate::settings::{Flags, Home, Policy};
use crate::xml::Document;

pub use crate::corpus::STACK_SIZE;

pub const CANCELLED: &str = "the request was cancelled";
pub const OWN_FAULT: &str = "teiscope has failed through a fault of its own; please report it";

pub struct Workspace {
    flags: Flags,
    home: Home,
    /// By their roots.
    corpora: BTreeMap<PathBuf, Corpus>,
    /// Counts the edits, from 1.
    edits: u64,
}

pub struct Corpus {
    root: PathBuf,
    /// `None` if its thread has failed. The next edit starts another.
    live: Option<Live>,
    /// The numbers of the last edit that it was sent, the last that it has taken up, and the last that it has judged.
    sent: u64,
    taken: u64,
    judged: u64,
    /// The latest verdicts, which may be of earlier text.
    pub verdicts: Option<Arc<Verdicts>>,
    /// Why nothing could be checked the last time.
    pub failure: Option<String>,
    /// Each of its files has been read at least once.
    pub has_read_all: bool,
    /// Its token, while the editor shows progress.
    progress: Option<String>,
    pub surveyor: Surveyor,
}

/// How far the work on the text as it now is must have come.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stage {
    /// Nothing yet, if the document was judged at some time since it was opened.
    Known,
    /// The open documents are judged.
    Judged,
    /// All documents are.
    Complete,
    /// What they hold is counted too.
    Surveyed,
}

/// A corpus at one moment.
pub struct Verdicts {
    snapshot: Arc<Snapshot>,
    is_complete: bool,
    /// For each part, the first document that includes it.
    hosts: OnceLock<FxHashMap<usize, usize>>,
}

impl Workspace {
    pub fn new(flags: Flags, home: Home) -> Self {
        Self { flags, home, corpora: BTreeMap::new(), edits: 0 }
    }

    pub fn get(&self, root: &Path) -> Option<&Corpus> {
        self.corpora.get(root)
    }

    pub fn all(&self) -> impl Iterator<Item = &Corpus> {
        self.corpora.values()
    }

    /// Tells every corpus what has changed, since any file may be a schema or a register of any of them.
    pub fn pass_on_changes(&mut self, buffers: &mut Buffers) -> std::io::Result<()> {
        let changed = buffers.take_changes();
        if changed.is_empty() {
            return Ok(());
        }
        self.edits += 1;
        let documents = || buffers.all().filter(|buffer| buffer.is_tei);
        let edit = |root: &Path, buffers| {
            let open = documents().filter(|it| it.root == root).map(|it| it.file.clone()).collect();
            Edit { number: self.edits, buffers, open }
        };
        // A folder stays in memory for the next of its files to be opened.
        let is_wanted = |root: &Path| documents().any(|it| it.root == root) || !changed.iter().any(|it| it.0 == root);
        self.corpora.retain(|root, corpus| corpus.live.is_some() && is_wanted(root));
        for (root, corpus) in &mut self.corpora {
            corpus.live.iter().for_each(|live| live.send(Command::Edit(edit(root, changed.clone()))));
            corpus.sent = self.edits;
        }
        for root in documents().map(|document| &document.root) {
            if !self.corpora.contains_key(root) {
                let (flags, home, paths) = (self.flags.clone(), self.home.clone(), vec![root.clone()]);
                let request = Request { files: disk(), paths, flags, home, need: Need::Verdicts, cache: false };
                let all = buffers.all().map(|buffer| (buffer.file.clone(), Some(buffer.bytes()))).collect();
                self.corpora.insert(root.clone(), Corpus::start(root.clone(), request, edit(root, all))?);
            }
        }
        Ok(())
    }

    /// Adds the channels on which news comes.
    pub fn listen<'a>(&'a self, select: &mut Select<'a>) {
        for corpus in self.all() {
            corpus.live.iter().for_each(|live| _ = select.recv(&live.updates));
            select.recv(&corpus.surveyor.done);
        }
    }

    pub fn take_news(&mut self, client: &Client) {
        self.corpora.values_mut().for_each(|corpus| corpus.take_news(client));
    }
}

impl Corpus {
    fn start(root: PathBuf, request: Request, first: Edit) -> std::io::Result<Self> {
        Ok(Self {
            root,
            sent: first.number,
            live: Some(Live::start_editing(request, first)?),
            taken: 0,
            judged: 0,
            verdicts: None,
            failure: None,
            has_read_all: false,
            progress: None,
            surveyor: Surveyor::start()?,
        })
    }

    /// After a failure nothing more will come, and so every stage counts as reached.
    pub fn has_reached(&self, stage: Stage, file: Option<&Path>) -> bool {
        let (verdicts, is_judged) = (self.verdicts.as_ref(), self.judged == self.sent);
        let is_complete = is_judged && verdicts.is_some_and(|verdicts| verdicts.is_complete);
        is_judged && self.failure.is_some()
            || match stage {
                Stage::Known => is_judged || verdicts.zip(file).is_some_and(|(it, file)| it.entry(file).is_some()),
                Stage::Judged => is_judged,
                Stage::Complete => is_complete,
                Stage::Surveyed => is_complete && self.surveyor.is_idle(),
            }
    }

    /// What `teiscope fix` would do to this file.
    pub fn plan_safe_mends(&self, file: PathBuf, is_cancelled: &dyn Fn() -> bool) -> anyhow::Result<Plan> {
        self.plan(is_cancelled, move |corpus, snapshot| {
            let safe = |entry: &Arc<Entry>| {
                let findings = entry.findings.iter().filter(|it| entry.file == file && it.mend_is_safe() == Some(true));
                findings.cloned().collect()
            };
            mend::fix(corpus, snapshot, &Bounds::new(&**corpus.files(), std::slice::from_ref(&file))?, &safe)
        })
    }

    /// What `teiscope rename id` would do for the old id that is written in this file.
    pub fn plan_renaming(
        &self,
        file: PathBuf,
        (old, new): (String, String),
        is_cancelled: &dyn Fn() -> bool,
    ) -> anyhow::Result<Plan> {
        let root = self.root.clone();
        self.plan(is_cancelled, move |corpus, snapshot| {
            let marks: Vec<bool> = snapshot.entries.iter().map(|entry| entry.file == file).collect();
            anyhow::ensure!(marks.contains(&true), "the id is in {}, which is outside the corpus", file.display());
            let bounds = Bounds::new(&**corpus.files(), &[root])?;
            mend::rename(corpus, snapshot, &bounds, &marks, &Renaming::Id { old, new })
        })
    }

    /// The work is done on the corpus's own thread, once all is checked.
    fn plan(
        &self,
        is_cancelled: &dyn Fn() -> bool,
        work: impl FnOnce(&corpus::Corpus, &Arc<Snapshot>) -> anyhow::Result<Plan> + Send + 'static,
    ) -> anyhow::Result<Plan> {
        let (sender, planned) = crossbeam_channel::bounded(1);
        self.live.as_ref().context(OWN_FAULT)?.send(Command::Lend(Box::new(move |current| {
            let current = current.context("the corpus cannot be checked just now");
            let plan = || current.and_then(|(corpus, snapshot)| work(corpus, snapshot));
            _ = catch_unwind(AssertUnwindSafe(plan)).map(|plan| sender.send(plan));
        })));
        loop {
            match planned.recv_timeout(Duration::from_millis(20)) {
                Err(RecvTimeoutError::Timeout) => anyhow::ensure!(!is_cancelled(), CANCELLED),
                planned => return planned.ok().context(OWN_FAULT)?,
            }
        }
    }

    fn take_news(&mut self, client: &Client) {
        self.surveyor.take_news();
        while let Some(live) = &self.live {
            match live.updates.try_recv() {
                Ok(Update::Edited(number)) => self.taken = number,
                Ok(Update::SoFar(snapshot)) => self.judge(snapshot, false),
                Ok(Update::Complete(snapshot)) => self.judge(snapshot, true),
                Ok(Update::Failed(cause)) => (self.failure, self.judged) = (Some(cause), self.taken),
                Ok(Update::Note(note)) => client::log(note),
                Ok(Update::Progress(done, total)) if !self.has_read_all => {
                    let is_first = self.progress.is_none();
                    let token = self.progress.get_or_insert_with(|| format!("{} {}", self.root.display(), self.sent));
                    client.show_progress(token, is_first, done, total);
                }
                Ok(Update::Progress(..) | Update::Watching(_)) => {}
                Err(TryRecvError::Empty) => break,
                Err(TryRecvError::Disconnected) => {
                    (self.live, self.failure, self.judged) = (None, Some(OWN_FAULT.into()), self.sent);
                }
            }
        }
        if let Some(token) = self.progress.take_if(|_| self.has_read_all || self.failure.is_some()) {
            client.end_progress(&token);
        }
    }

    fn judge(&mut self, snapshot: Arc<Snapshot>, is_complete: bool) {
        let verdicts = Arc::new(Verdicts { snapshot, is_complete, hosts: OnceLock::new() });
        if is_complete {
            self.surveyor.follow(verdicts.clone());
        }
        self.has_read_all |= is_complete;
        (self.verdicts, self.failure, self.judged) = (Some(verdicts), None, self.taken);
    }
}

impl Verdicts {
    pub fn entry(&self, file: &Path) -> Option<&Arc<Entry>> {
        self.snapshot.entries.get(self.snapshot.find_file(file)?)
    }

    /// Its reader sees the editor's buffers.
    pub fn policy(&self, file: &Path) -> Option<&Arc<Policy>> {
        self.snapshot.policy(self.snapshot.find_file(file)?)
    }

    /// An entry that has not changed is the same allocation as in earlier verdicts.
    pub fn documents(&self) -> impl Iterator<Item = (&Arc<Entry>, &Arc<Policy>)> {
        let entries = self.snapshot.entries.iter().enumerate();
        entries.filter_map(|(number, entry)| Some((entry, self.snapshot.policy(number)?)))
    }

    /// The corpus that a file is a member of, or else a document that includes it.
    pub fn includer(&self, file: &Path) -> Option<&Path> {
        self.includer_of(self.snapshot.find_file(file)?)
    }

    fn includer_of(&self, number: usize) -> Option<&Path> {
        let entries = &self.snapshot.entries;
        let hosts = || {
            let hosts = (0..entries.len()).rev();
            hosts.flat_map(|host| self.snapshot.parts_of(host).map(move |part| (part, host))).collect()
        };
        let host = || Some(&*entries.get(*self.hosts.get_or_init(hosts).get(&number)?)?.file);
        entries.get(number)?.member_of.as_deref().or_else(host)
    }

    /// Parses every TEI document on every core, and gathers what `work` makes of each and of its includer. It ends
    /// early, with an error, once `is_cancelled` says so.
    pub fn gather<T: Send>(
        &self,
        work: impl Fn(&Document, Option<&Path>) -> Vec<T> + Sync,
        is_cancelled: &dyn Fn() -> bool,
    ) -> anyhow::Result<Vec<T>> {
        let entries = &self.snapshot.entries;
        let numbers: Vec<usize> = (0..entries.len()).filter(|it| entries[*it].status.has_content()).collect();
        let mut all = Vec::new();
        self.snapshot.read_each(
            &numbers,
            |number, document| work(document, self.includer_of(number)),
            |_, found| {
                anyhow::ensure!(!is_cancelled(), CANCELLED);
                all.extend(found);
                Ok(())
            },
        )?;
        Ok(all)
    }
}
