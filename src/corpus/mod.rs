//! Which files are there, and which changed? Discovery, syncing and watching.

mod auditors;
mod cache;
mod changed;
pub mod diff;
mod discover;
mod editing;
mod exclusion;
mod found;
mod git;
mod history;
mod includers;
pub mod index;
mod journal;
mod live;
mod pass;
pub mod query;
mod read_ahead;
mod relevance;
mod roster;
pub mod shares;
#[cfg(test)]
mod sharing_tests;
mod snapshot;
mod state;
#[cfg(test)]
mod storage_tests;
mod surroundings;
mod sync;
pub mod tally;
#[cfg(test)]
pub mod tests;
mod unapplied;
mod watcher;
mod workers;
mod xpath_search;

use std::path::PathBuf;
use std::sync::Arc;

pub use cache::clear;
pub use changed::Changes;
pub use discover::Root;
pub use editing::Edit;
pub use git::path_of;
pub use live::{Command, Live, OwnFiles, Update, Watch};
pub use snapshot::Snapshot;
pub use state::Corpus;
pub use workers::{STACK_SIZE, is_worker, start_workers};
pub use xpath_search::{XPathItem, XPathSearch};

use crate::files::FileSystem;
use crate::settings::{Flags, Home};

/// Which files to read, and how.
#[derive(Clone, Debug)]
pub struct Request {
    /// Where the paths lead.
    pub files: Arc<dyn FileSystem>,
    /// As the user gave them; none stands for the current folder.
    pub paths: Vec<PathBuf>,
    pub flags: Flags,
    pub home: Home,
    pub need: Need,
    /// Whether to read and write what is cached on disk.
    pub cache: bool,
}

/// What the caller will ask of a [`Snapshot`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Need {
    Verdicts,
    /// Verdicts, each as soon as nothing can change it, through [`Observer::settled`].
    VerdictsInOrder,
    /// Verdicts and all other facts of an entry.
    Facts,
    /// All that, and queries and usage.
    Index,
}

/// Is told how a sync goes.
pub trait Observer {
    /// Files read and files to read. The total may grow.
    fn progress(&mut self, _done: usize, _total: usize) {}

    /// Something that the user should know, but that stops nothing.
    fn note(&mut self, _note: String) {}

    /// Whether [`Observer::so_far`] is of any use to it.
    fn wants_so_far(&self) -> bool {
        false
    }

    /// Takes the documents that have been read so far.
    fn so_far(&mut self, _snapshot: Snapshot) {}

    /// The documents that are open, if it speaks for an editor. They are read first, and then shown at once.
    fn open_files(&self) -> Option<&[PathBuf]> {
        None
    }

    /// Whether the sync should stop, since there is newer work.
    fn is_interrupted(&self) -> bool {
        false
    }

    /// The entries from the first on that are final. An error ends the sync.
    fn settled(&mut self, _entries: &[Arc<crate::audit::entry::Entry>]) -> anyhow::Result<()> {
        Ok(())
    }
}
