//! The corpora that have open documents, each checked on a thread of its own.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use anyhow::Context;
use crossbeam_channel::{RecvTimeoutError, Select, TryRecvError};

use super::buffers::Buffers;
use super::client::{self, Client};
use super::survey::Surveyor;
use super::transport::CANCELLED;
use super::verdicts::Verdicts;
use crate::audit::entry::Entry;
use crate::corpus::{self, Command, Edit, Live, Need, Request, Snapshot, Update};
use crate::files::disk;
use crate::mend::{self, Bounds, Plan, Renaming};
use crate::settings::{Flags, Home};

pub const INTERNAL_ERROR: &str = "teiscope has failed through a fault of its own; please report it";

pub struct Workspace {
    flags: Flags,
    home: Home,
    /// By their roots.
    corpora: BTreeMap<PathBuf, Corpus>,
    /// Counts the edits, from 1.
    edits: u64,
}

/// The server's end of one live corpus.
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
    /// The token of its progress bar, while the editor shows one.
    progress: Option<String>,
    pub surveyor: Surveyor,
}

/// How far the checking of the current text must have come before a request is answered.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stage {
    /// The document has a verdict, even if that is for earlier text.
    Known,
    /// The open documents are judged.
    Judged,
    /// All documents are judged.
    Complete,
    /// Their values and names are surveyed too.
    Surveyed,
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

    /// Sends the changed buffers to every corpus, since any file may be a schema or a register of any of them. It also
    /// starts the corpora of newly opened documents.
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

    /// Adds the channels on which updates arrive.
    pub fn listen<'a>(&'a self, select: &mut Select<'a>) {
        for corpus in self.all() {
            corpus.live.iter().for_each(|live| _ = select.recv(&live.updates));
            select.recv(&corpus.surveyor.done);
        }
    }

    pub fn receive_updates(&mut self, client: &Client) {
        self.corpora.values_mut().for_each(|corpus| corpus.receive_updates(client));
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

    /// Whether the stage is reached. After a failure every stage is, since nothing more will come.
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

    /// Runs `work` on the corpus's own thread once all is checked, and waits for it.
    fn plan(
        &self,
        is_cancelled: &dyn Fn() -> bool,
        work: impl FnOnce(&corpus::Corpus, &Arc<Snapshot>) -> anyhow::Result<Plan> + Send + 'static,
    ) -> anyhow::Result<Plan> {
        let (sender, planned) = crossbeam_channel::bounded(1);
        self.live.as_ref().context(INTERNAL_ERROR)?.send(Command::Lend(Box::new(move |current| {
            let current = current.context("the corpus cannot be checked just now");
            let plan = || current.and_then(|(corpus, snapshot)| work(corpus, snapshot));
            _ = catch_unwind(AssertUnwindSafe(plan)).map(|plan| sender.send(plan));
        })));
        loop {
            match planned.recv_timeout(Duration::from_millis(20)) {
                Err(RecvTimeoutError::Timeout) => anyhow::ensure!(!is_cancelled(), CANCELLED),
                planned => return planned.ok().context(INTERNAL_ERROR)?,
            }
        }
    }

    fn receive_updates(&mut self, client: &Client) {
        self.surveyor.receive_updates();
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
                    (self.live, self.failure, self.judged) = (None, Some(INTERNAL_ERROR.into()), self.sent);
                }
            }
        }
        if let Some(token) = self.progress.take_if(|_| self.has_read_all || self.failure.is_some()) {
            client.end_progress(&token);
        }
    }

    fn judge(&mut self, snapshot: Arc<Snapshot>, is_complete: bool) {
        let verdicts = Arc::new(Verdicts::new(snapshot, is_complete));
        if is_complete {
            self.surveyor.follow(verdicts.clone());
        }
        self.has_read_all |= is_complete;
        (self.verdicts, self.failure, self.judged) = (Some(verdicts), None, self.taken);
    }
}
