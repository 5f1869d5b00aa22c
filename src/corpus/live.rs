//! A corpus that keeps itself up to date, on a thread of its own.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, Sender, after, never, select_biased, unbounded};
use rustc_hash::FxHashSet;

use super::editing::{Edit, Editing};
use super::pass::Interrupted;
use super::roster::Slot;
use super::watcher::{Signal, Watcher};
use super::workers::STACK_SIZE;
use super::{Corpus, Observer, Request, Snapshot};
use crate::files::{Clock, Stamp};
use crate::settings::Flags;

/// A save is several events. We wait for this much silence, but for no longer than [`LONGEST_WAIT`] in all.
const SILENCE: Duration = Duration::from_millis(30);
const LONGEST_WAIT: Duration = Duration::from_millis(150);
const POLL_EVERY: Duration = Duration::from_millis(250);
/// How often to see whether the day has changed, if a verdict rests on the date.
const DATE_EVERY: Duration = Duration::from_secs(60);
const PROGRESS_EVERY: Duration = Duration::from_millis(50);

/// How changes to the files are noticed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Watch {
    Off,
    Events,
    Polling,
}

/// What a live corpus tells its owner.
pub enum Update {
    /// Files read and files to read, in work that takes a while. A complete snapshot or a failure ends it.
    Progress(usize, usize),
    /// The documents read so far.
    SoFar(Arc<Snapshot>),
    Complete(Arc<Snapshot>),
    Note(String),
    /// The last snapshot is the best there is, until the cause is mended and a complete one follows.
    Failed(String),
    /// How it watches from now on.
    Watching(Watch),
    /// What follows is about the buffers as the edit with this number has left them.
    Edited(u64),
}

/// Work on the corpus and its latest snapshot, on the thread that keeps them. It gets `None` while those are out of date.
pub type Borrower = Box<dyn FnOnce(Option<(&Corpus, &Arc<Snapshot>)>) + Send>;

/// What the owner asks of a live corpus.
pub enum Command {
    Rescan,
    SetFlags(Box<Flags>),
    Lend(Borrower),
    /// Only for a corpus that [`Live::start_editing`] has started.
    Edit(Edit),
}

/// The files of the command that watches.
#[derive(Default)]
pub struct OwnFiles {
    /// Where it writes, with symbolic links resolved. That is never taken for a change.
    pub report: Option<PathBuf>,
    /// A change to it brings a complete snapshot, even if that is the same as the last.
    pub baseline: Option<PathBuf>,
}

/// The handle of the thread. Dropping it ends the thread, once the work in hand is done.
pub struct Live {
    pub updates: Receiver<Update>,
    commands: Sender<Command>,
}

impl Live {
    pub fn start(request: Request, watch: Watch) -> std::io::Result<Self> {
        Self::start_with(request, watch, OwnFiles::default())
    }

    pub fn start_with(request: Request, watch: Watch, own: OwnFiles) -> std::io::Result<Self> {
        Self::spawn(request, watch, own, None)
    }

    /// For an editor. Each [`Update::SoFar`] has the open documents as they are, and an edit interrupts all other work.
    pub fn start_editing(request: Request, first: Edit) -> std::io::Result<Self> {
        Self::spawn(request, Watch::Events, OwnFiles::default(), Some(first))
    }

    fn spawn(mut request: Request, watch: Watch, own: OwnFiles, edit: Option<Edit>) -> std::io::Result<Self> {
        let ((sender, updates), (commands, orders)) = (unbounded(), unbounded());
        let editing = edit.is_some().then(|| Editing::new(&mut request));
        let observer = UpdateSender {
            updates: sender,
            commands: orders.clone(),
            next_progress: Instant::now(),
            has_shown: false,
            is_in_progress: false,
            editing,
        };
        let keeper = LiveThread {
            request,
            watch,
            own,
            baseline_stamp: None,
            observer,
            corpus: None,
            watcher: None,
            signals: unbounded(),
            shown: None,
            failure: None,
        };
        let run = move || keeper.run(&orders, edit);
        std::thread::Builder::new().name("corpus".into()).stack_size(STACK_SIZE).spawn(run)?;
        Ok(Self { updates, commands })
    }

    pub fn send(&self, command: Command) {
        // If the thread has gone, `updates` says so by closing.
        _ = self.commands.send(command);
    }
}

/// Passes on to the owner what a sync tells.
struct UpdateSender {
    updates: Sender<Update>,
    /// One that waits here is newer work.
    commands: Receiver<Command>,
    next_progress: Instant,
    has_shown: bool,
    /// Progress was told, so a snapshot must follow even if nothing has changed.
    is_in_progress: bool,
    editing: Option<Editing>,
}

impl UpdateSender {
    fn send(&self, update: Update) {
        // With nobody listening, the thread ends as soon as it next waits.
        _ = self.updates.send(update);
    }
}

impl Observer for UpdateSender {
    fn progress(&mut self, done: usize, total: usize) {
        if Instant::now() >= self.next_progress && done < total {
            self.next_progress = Instant::now() + PROGRESS_EVERY;
            self.is_in_progress = true;
            self.send(Update::Progress(done, total));
        }
    }

    fn note(&mut self, note: String) {
        self.send(Update::Note(note));
    }

    fn wants_so_far(&self) -> bool {
        !self.has_shown && self.editing.is_none()
    }

    fn so_far(&mut self, snapshot: Snapshot) {
        self.is_in_progress = true;
        self.send(Update::SoFar(Arc::new(snapshot)));
    }

    fn open_files(&self) -> Option<&[PathBuf]> {
        self.editing.as_ref().map(|editing| &*editing.open)
    }

    fn is_interrupted(&self) -> bool {
        self.editing.is_some() && !self.commands.is_empty()
    }
}

/// The state of the thread that syncs and watches.
struct LiveThread {
    request: Request,
    watch: Watch,
    own: OwnFiles,
    baseline_stamp: Option<Stamp>,
    observer: UpdateSender,
    corpus: Option<Corpus>,
    watcher: Option<Watcher>,
    signals: (Sender<Signal>, Receiver<Signal>),
    shown: Option<Arc<Snapshot>>,
    failure: Option<String>,
}

/// What the next sync must do, as gathered from commands and file events.
#[derive(Default)]
struct PendingWork {
    paths: FxHashSet<PathBuf>,
    everything: bool,
    /// The user is waiting for an answer, even if it is that nothing has changed.
    asked: bool,
    /// The same, but only the paths need to be looked at.
    edited: bool,
    /// They come after the sync.
    borrowers: Vec<Borrower>,
}

impl LiveThread {
    fn run(mut self, commands: &Receiver<Command>, edit: Option<Edit>) {
        self.observer.send(Update::Watching(self.watch));
        let mut due = PendingWork { everything: true, asked: true, ..PendingWork::default() };
        edit.into_iter().for_each(|edit| self.note_command(Command::Edit(edit), &mut due));
        loop {
            let (started, was_poll) = (Instant::now(), !due.asked && due.paths.is_empty());
            let borrowers = std::mem::take(&mut due.borrowers);
            self.refresh(due);
            // Polling may take a tenth of the time, however large the corpus.
            let interval = if was_poll { POLL_EVERY.max(started.elapsed() * 10) } else { POLL_EVERY };
            let current = self.corpus.as_ref().zip(self.shown.as_ref()).filter(|_| self.failure.is_none());
            borrowers.into_iter().for_each(|work| work(current));
            match self.wait(commands, interval) {
                Some(next) => due = next,
                None => return,
            }
        }
    }

    fn refresh(&mut self, mut due: PendingWork) {
        self.observer.next_progress = Instant::now() + PROGRESS_EVERY;
        let synced = self.sync(&mut due);
        let asked = due.asked || due.edited;
        match synced {
            Ok(Some(snapshot)) => self.show(snapshot, asked),
            Ok(None) => {}
            Err(error) if error.is::<Interrupted>() => {}
            Err(error) => {
                let message = format!("{error:#}");
                if asked || self.failure.as_ref() != Some(&message) {
                    self.observer.send(Update::Failed(message.clone()));
                }
                // The folders watched may be gone, and what would mend the failure may lie anywhere: poll until then.
                (self.failure, self.watcher) = (Some(message), None);
            }
        }
    }

    fn has_new_baseline(&mut self) -> bool {
        let (files, Some(file)) = (&*self.request.files, &self.own.baseline) else { return false };
        let stamp = Stamp::of(files, file);
        let is_new = self.baseline_stamp != Some(stamp);
        if is_new {
            self.baseline_stamp = Some(Clock::start_after([stamp].into_iter()).stamp(files, file));
        }
        is_new
    }

    fn sync(&mut self, due: &mut PendingWork) -> anyhow::Result<Option<Snapshot>> {
        let mut corpus = self.corpus.take().map_or_else(|| Corpus::open(self.request.clone()), Ok)?;
        corpus.roster.report.clone_from(&self.own.report);
        if self.watcher.as_ref().is_some_and(|watcher| due.paths.iter().any(|path| watcher.is_watched_folder(path))) {
            self.watcher = None;
        }
        // A new watch is followed by a whole scan, so that no change falls before it. Setting it up walks every
        // folder, so the first list does not wait for that.
        let is_new = self.lacks_watcher() && self.shown.is_some();
        if is_new && corpus.roots.iter().all(|root| self.request.files.exists(&root.real)) {
            let started = Watcher::start(&corpus, self.own.baseline.as_deref(), self.signals.0.clone());
            self.watcher = started.inspect_err(|error| self.fall_back(error)).ok();
        }
        due.asked |= self.has_new_baseline();
        let is_whole = due.everything || due.asked || is_new;
        let files = if is_whole { None } else { corpus.narrow(std::mem::take(&mut due.paths)) };
        let synced = match files {
            Some(files) => corpus.sync_files(&files, &mut self.observer),
            None => corpus.sync(&mut self.observer).map(Some),
        };
        self.corpus = Some(corpus);
        synced
    }

    fn lacks_watcher(&self) -> bool {
        self.watch == Watch::Events && self.watcher.is_none() && self.failure.is_none() && !self.may_be_going()
    }

    /// Windows may keep a deleted folder for as long as it is watched, so an empty corpus is polled there.
    fn may_be_going(&self) -> bool {
        cfg!(windows) && self.shown.as_ref().is_some_and(|shown| shown.entries.is_empty())
    }

    fn show(&mut self, snapshot: Snapshot, asked: bool) {
        let is_same = |shown: &Arc<Snapshot>| {
            let mut pairs = shown.entries.iter().zip(&snapshot.entries);
            shown.entries.len() == snapshot.entries.len() && pairs.all(|(old, new)| Arc::ptr_eq(old, new))
        };
        let recovered = self.failure.take().is_some();
        if std::mem::take(&mut self.observer.is_in_progress)
            || asked
            || recovered
            || !self.shown.as_ref().is_some_and(is_same)
        {
            let snapshot = self.shown.insert(Arc::new(snapshot));
            self.observer.has_shown = true;
            self.observer.send(Update::Complete(snapshot.clone()));
        }
        if self.may_be_going() {
            self.watcher = None;
        }
        let Some(corpus) = &mut self.corpus else { return };
        corpus.tidy(&mut self.observer);
        match self.watcher.as_mut().map(|watcher| watcher.cover(corpus, self.own.baseline.as_deref())) {
            Some(Ok(true)) => _ = self.signals.0.send(Signal::Rescan),
            Some(Err(error)) => self.fall_back(&error),
            Some(Ok(false)) | None => {}
        }
    }

    fn fall_back(&mut self, cause: &dyn std::fmt::Display) {
        (self.watch, self.watcher) = (Watch::Polling, None);
        self.observer.send(Update::Note(format!("cannot watch for changes ({cause}); polling instead")));
        self.observer.send(Update::Watching(Watch::Polling));
    }

    /// `None` when the owner has gone.
    fn wait(&mut self, commands: &Receiver<Command>, interval: Duration) -> Option<PendingWork> {
        let polls = self.watch != Watch::Off && self.watcher.is_none();
        let interval = if self.lacks_watcher() { Duration::ZERO } else { interval };
        let has_date = |corpus: &Corpus| corpus.roster.slots.iter().any(Slot::is_dated);
        let timer = match self.watch {
            _ if polls => after(interval),
            Watch::Events if self.corpus.as_ref().is_some_and(has_date) => after(DATE_EVERY),
            _ => never(),
        };
        let signals = self.signals.1.clone();
        let mut due = PendingWork { everything: polls, ..PendingWork::default() };
        select_biased! {
            recv(commands) -> command => {
                due.everything = self.failure.is_some();
                [command.ok()?].into_iter().chain(commands.try_iter()).for_each(|it| self.note_command(it, &mut due));
            }
            recv(signals) -> signal => {
                let deadline = Instant::now() + LONGEST_WAIT;
                let mut next = signal.ok();
                while let Some(signal) = next {
                    self.note_signal(signal, &mut due);
                    next = if Instant::now() < deadline { signals.recv_timeout(SILENCE).ok() } else { None };
                }
                signals.try_iter().take(signals.len()).for_each(|signal| self.note_signal(signal, &mut due));
            }
            recv(timer) -> _ => {}
        }
        Some(due)
    }

    fn note_command(&mut self, command: Command, due: &mut PendingWork) {
        match command {
            Command::Lend(work) => due.borrowers.push(work),
            Command::Rescan => due.asked = true,
            Command::SetFlags(flags) => (self.request.flags, self.corpus, due.asked) = (*flags, None, true),
            Command::Edit(edit) => {
                self.observer.send(Update::Edited(edit.number));
                let Some(editing) = &mut self.observer.editing else { return };
                due.paths.extend(editing.apply(edit));
                due.everything |= editing.name_open_files(&mut self.request, self.corpus.as_mut());
                due.edited = true;
            }
        }
    }

    fn note_signal(&mut self, signal: Signal, due: &mut PendingWork) {
        match signal {
            Signal::Path(path) => drop(due.paths.insert(path)),
            Signal::Rescan => due.everything = true,
            // The lost events may have told of new folders, which a new watcher will find.
            Signal::Overflow => (due.everything, self.watcher) = (true, None),
            Signal::LimitReached if self.watch == Watch::Events => {
                due.everything = true;
                self.fall_back(&"the system's limit on watched folders is reached");
            }
            Signal::LimitReached => {}
        }
    }
}
