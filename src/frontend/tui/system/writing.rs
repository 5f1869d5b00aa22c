//! Previews, writes and undos, which run beside the browser.

use std::path::PathBuf;
use std::sync::Arc;
use std::thread::JoinHandle;

use crossbeam_channel::{Receiver, Sender, unbounded};

use crate::base::phrase::counted;
use crate::corpus::{Command, Request};
use crate::frontend::tui::link::Topic;
use crate::frontend::tui::link::{MendRequest, PendingWrite};
use crate::frontend::tui::mending;
use crate::frontend::tui::scope::Scope;
use crate::mend::{self, Unchanged};
use crate::settings::Home;

/// The result of a preview, a write or an undo.
pub enum Outcome {
    /// The popup for the request with this number.
    Answer(usize, anyhow::Result<Topic>),
    /// What was written, and a popup if anything was left.
    Done(String, Option<Topic>),
}

/// Changes documents on threads of its own, so that the browser stays responsive.
pub struct Writer {
    pub outcomes: Receiver<Outcome>,
    sender: Sender<Outcome>,
    paths: Vec<PathBuf>,
    home: Home,
    threads: Vec<JoinHandle<()>>,
}

impl Writer {
    pub fn new(request: &Request) -> Self {
        let (sender, outcomes) = unbounded();
        Self { outcomes, sender, paths: request.paths.clone(), home: request.home.clone(), threads: Vec::new() }
    }

    /// The command that has the corpus work out a preview.
    pub fn preview(&self, question: usize, order: MendRequest, scope: Arc<Scope>) -> Command {
        let (sender, paths) = (self.sender.clone(), self.paths.clone());
        Command::Lend(Box::new(move |current| {
            let current = current.ok_or_else(|| anyhow::anyhow!("nothing can be mended until the corpus can be read"));
            let popup = current.and_then(|current| mending::preview(&order, &scope, current, &paths));
            _ = sender.send(Outcome::Answer(question, popup));
        }))
    }

    /// Looks up what an undo would restore, and answers the request with this number.
    pub fn find_last_write(&mut self, question: usize) -> std::io::Result<()> {
        self.start(move |paths, home| {
            let popup = mend::last_write(paths, home).map(|(heading, files)| mending::undoing(heading, files));
            Outcome::Answer(question, popup)
        })
    }

    /// Starts a write or an undo that the user has confirmed.
    pub fn carry_out(&mut self, deed: PendingWrite) -> std::io::Result<()> {
        self.start(move |paths, home| match carry_out(&deed, paths, home) {
            Ok((message, left)) if left.is_empty() => Outcome::Done(message, None),
            Ok((message, left)) => Outcome::Done(message.clone(), Some(mending::unwritten(message, left))),
            Err(error) => Outcome::Done(format!("nothing was written: {error:#}"), None),
        })
    }

    fn start(&mut self, work: impl FnOnce(&[PathBuf], &Home) -> Outcome + Send + 'static) -> std::io::Result<()> {
        let (sender, paths, home) = (self.sender.clone(), self.paths.clone(), self.home.clone());
        self.threads.retain(|thread| !thread.is_finished());
        self.threads.push(std::thread::Builder::new().spawn(move || _ = sender.send(work(&paths, &home)))?);
        Ok(())
    }
}

impl Drop for Writer {
    /// Quitting must not leave a write half done.
    fn drop(&mut self) {
        self.threads.drain(..).for_each(|thread| _ = thread.join());
    }
}

fn carry_out(deed: &PendingWrite, paths: &[PathBuf], home: &Home) -> anyhow::Result<(String, Vec<Unchanged>)> {
    Ok(match deed {
        PendingWrite::Write(plan, title) => {
            let left = mend::write(plan, title, home)?;
            match plan.changes.len() - left.len() {
                0 => ("nothing was written".into(), left),
                count => (format!("wrote {}; u undoes it", counted(count, "file")), left),
            }
        }
        PendingWrite::Undo(heading) => {
            let undone = mend::undo(paths, Some(heading), home)?;
            (format!("restored {}", counted(undone.restored, "file")), undone.left)
        }
    })
}
