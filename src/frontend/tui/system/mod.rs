//! The browser's event loop, and its side effects: the terminal, the editor, exports, downloads and writes.

mod editor;
mod events;
mod jobs;
mod preferences;
mod terminal;
mod writing;

use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::Context;
use crossbeam_channel::{Receiver, at, never, select};
use crossterm::event::Event;

use self::editor::Editor;
use self::events::{Keyboard, Signal};
use self::jobs::Jobs;
use self::preferences::Preferences;
use self::terminal::Terminal;
use self::writing::{Outcome, Writer};
use super::Options;
use super::app::{App, Request};
use super::background::Waker;
use super::link::Place;
use crate::corpus::{Command, Live, Update, Watch};
use crate::files::FileSystem;

/// How long a frame waits for work in hand, so that quick work never shows half done.
const FRAME_WAIT: Duration = Duration::from_millis(30);
/// How long a frame waits for more keys, so that a burst of them is drawn once.
const BURST_WAIT: Duration = Duration::from_millis(2);
/// How long keys typed ahead wait for what they act on.
const KEY_WAIT: Duration = Duration::from_millis(1500);
/// How long after the editor has ended an interrupt is still taken to be one that was meant for it.
const EDITOR_GRACE: Duration = Duration::from_secs(1);

/// Runs the browser until the user quits or a signal ends it, and gives the exit code.
pub fn run(options: &Options) -> anyhow::Result<u8> {
    let preferences = Preferences::read(&options.request.home.settings)?;
    let live = Live::start(options.request.clone(), options.watch)?;
    let (waker, woken) = Waker::new();
    let signals = events::signals()?;
    let terminal = Terminal::open(options.mouse && preferences.mouse, options.colour)?;
    let mut session = Session {
        app: App::new(options, jobs::export_folder(&options.request.paths), waker),
        files: options.request.files.clone(),
        live,
        woken,
        signals,
        keyboard: Keyboard::start()?,
        terminal,
        jobs: Jobs::new(options.request.home.store.clone()),
        writer: Writer::new(&options.request),
        preferences,
        watch: options.watch,
        editor_ended: None,
    };
    session.run()
}

/// The app, and all that it talks to while it runs.
struct Session {
    app: App,
    files: Arc<dyn FileSystem>,
    live: Live,
    woken: Receiver<()>,
    signals: Receiver<Signal>,
    keyboard: Keyboard,
    // Before the jobs, so that the terminal is restored while an export finishes.
    terminal: Terminal,
    jobs: Jobs,
    writer: Writer,
    preferences: Preferences,
    watch: Watch,
    editor_ended: Option<Instant>,
}

impl Session {
    fn run(&mut self) -> anyhow::Result<u8> {
        // An event that has been read, and waits until the app is ready for it.
        let mut held: Option<Event> = None;
        // Since when the screen has been out of date, and since when the browser has not been ready.
        let (mut stale, mut busy) = (Some(Instant::now()), None);
        loop {
            self.app.update();
            busy = if self.app.is_ready(true) { None } else { busy.or(Some(Instant::now())) };
            let deadline = busy.map(|since| since + KEY_WAIT);
            let may_wait = deadline.is_some_and(|until| Instant::now() < until);
            if let Some(event) = held.take_if(|event| !may_wait || !self.app.is_early(event)) {
                self.app.handle(event);
                for request in std::mem::take(&mut self.app.requests) {
                    if let Some(code) = self.perform(request)? {
                        return Ok(code);
                    }
                }
                self.keyboard.read_next();
                stale.get_or_insert_with(Instant::now);
                continue;
            }

            let frame = stale.map(|since| since + if busy.is_some() { FRAME_WAIT } else { BURST_WAIT });
            if frame.is_some_and(|due| due <= Instant::now()) {
                self.terminal.draw(|buffer| self.app.draw(buffer))?;
                stale = None;
                continue;
            }
            let timer = [frame, deadline.filter(|_| held.is_some())].into_iter().flatten().min().map_or_else(never, at);
            select! {
                recv(self.keyboard.events) -> event => held = Some(event?.context("cannot read the keyboard")?),
                recv(self.live.updates) -> update => {
                    let update = update.context("the corpus is no longer read")?;
                    if let Update::Complete(snapshot) = &update {
                        self.jobs.checked(snapshot);
                    }
                    self.app.receive(update)?;
                }
                recv(self.jobs.reports) -> report => {
                    let report = report?;
                    self.jobs.finished(&report).then(|| self.live.send(Command::Rescan));
                    self.app.say(report.message);
                }
                recv(self.writer.outcomes) -> outcome => match outcome? {
                    Outcome::Answer(question, popup) => self.app.answer(question, popup),
                    Outcome::Done(message, popup) => {
                        self.live.send(Command::Rescan);
                        self.app.done(&message, popup);
                    }
                },
                recv(self.signals) -> signal => match signal? {
                    Signal::End(code) => return Ok(code),
                    // Ctrl-C in the editor reaches this process too, and may be told of late.
                    Signal::Interrupt if self.editor_ended.is_some_and(|at| at.elapsed() < EDITOR_GRACE) => {}
                    Signal::Interrupt => return Ok(events::INTERRUPTED),
                    Signal::Stop => self.terminal.suspend()?,
                    Signal::Continue => self.terminal.enter()?,
                },
                recv(self.woken) -> _ => {}
                recv(timer) -> _ => continue,
            }
            stale.get_or_insert_with(Instant::now);
        }
    }

    /// Does what the app asks for, and gives the exit code if it is time to end.
    fn perform(&mut self, request: Request) -> anyhow::Result<Option<u8>> {
        match request {
            Request::Quit => return Ok(Some(0)),
            Request::Edit(place) => self.edit(&place)?,
            Request::Corpus(command) => self.live.send(command),
            Request::Export(file, export) => self.jobs.export(file, export),
            Request::Fetch(urls) => self.jobs.fetch(urls),
            Request::Preview(question, order, scope) => self.live.send(self.writer.preview(question, order, scope)),
            Request::FindLastWrite(question) => self.writer.find_last_write(question)?,
            Request::Do(deed) => self.writer.carry_out(deed)?,
            Request::Redraw => self.terminal.enter()?,
            Request::Suspend => self.terminal.suspend()?,
            Request::Copy(text) => {
                self.terminal.copy(&text)?;
                self.app.say(format!("copied {text}"));
            }
            Request::ToggleMouse => {
                let is_on = self.terminal.toggle_mouse()?;
                self.app.say(if is_on {
                    "the mouse is on"
                } else {
                    "the mouse is off, so the terminal can select text"
                });
            }
        }
        Ok(None)
    }

    fn edit(&mut self, place: &Place) -> anyhow::Result<()> {
        if self.files.archive_of(&place.file).is_some() {
            self.app.say("this document is in an archive; unpack it to edit it");
            return Ok(());
        }
        let editor = Editor::choose(&self.preferences, |name| std::env::var_os(name));
        let outcome = if self.preferences.editor_has_window {
            editor.and_then(|editor| editor.start(place))
        } else {
            self.terminal.leave();
            let outcome = editor.and_then(|editor| editor.run(place));
            self.terminal.enter()?;
            self.editor_ended = Some(Instant::now());
            outcome
        };
        match outcome {
            Err(error) => self.app.say(format!("{error:#}")),
            Ok(()) if self.watch != Watch::Events => self.live.send(Command::Rescan),
            Ok(()) => {}
        }
        Ok(())
    }
}
