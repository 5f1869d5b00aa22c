//! Tells from its size and times whether a file has changed since it was read.
//!
//! File times move in steps, so two writes in quick succession can leave the same time. A file has *settled* once its
//! step is over, and only the stamp of a settled file can be trusted. Git knows this as the "racy" problem.

use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::{FileSystem, Kind, Metadata};
use crate::base::digest::hash_of;
use crate::base::memo::locked;

pub(super) const SECOND: i64 = 1_000_000_000;

/// File times come from a clock that moves in steps of up to 16 ms.
const TICK: i64 = SECOND / 50;

/// The state of a path, which is compared to detect a change.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Stamp {
    Absent,
    /// Only its being there matters.
    Folder,
    /// The fields are those of [`Metadata`].
    File {
        size: u64,
        modified: i64,
        changed: i64,
        inode: u64,
    },
    /// A symbolic link, with a hash of what it holds and of the stamp of what it leads to.
    Link {
        leads_to: u64,
        settled: i64,
    },
    /// Read so soon after a change that a second one might leave no trace. No file has this stamp, so it is read again.
    Unsure(i64),
}

impl Stamp {
    /// The stamp that a path has now. For one that is to be stored, see [`Clock::stamp`].
    pub fn of(files: &dyn FileSystem, path: &Path) -> Self {
        match files.own_metadata(path) {
            Ok(link) if link.kind == Kind::Link => {
                let target = Self::of_target(files.metadata(path));
                let settled = Self::from(&link).settled().max(target.settled()).unwrap_or_default();
                Self::Link { leads_to: hash_of((files.link_target(path).ok(), target)), settled }
            }
            other => Self::of_target(other),
        }
    }

    fn of_target(metadata: std::io::Result<Metadata>) -> Self {
        match metadata {
            Ok(metadata) if metadata.kind == Kind::Folder => Self::Folder,
            Ok(metadata) => Self::from(&metadata),
            Err(_) => Self::Absent,
        }
    }

    /// The size of a file, and 0 for anything else.
    pub fn size(self) -> u64 {
        if let Self::File { size, .. } = self { size } else { 0 }
    }

    /// The time after which any further change would give another stamp.
    fn settled(self) -> Option<i64> {
        match self {
            // FAT and some network file systems count in whole seconds, or in twos.
            Self::File { changed, .. } if changed % SECOND == 0 => Some(changed.saturating_add(2 * SECOND + TICK)),
            Self::File { changed, .. } => Some(changed.saturating_add(TICK)),
            Self::Link { settled, .. } => Some(settled),
            _ => None,
        }
    }
}

impl From<&Metadata> for Stamp {
    fn from(&Metadata { size, modified, changed, inode, .. }: &Metadata) -> Self {
        Self::File { size, modified, changed, inode }
    }
}

pub(super) fn nanoseconds(time: SystemTime) -> i64 {
    time.duration_since(UNIX_EPOCH).map_or(0, |since| i64::try_from(since.as_nanos()).unwrap_or(i64::MAX))
}

/// The time at which reading began. A file that had not settled by then gets [`Stamp::Unsure`].
#[derive(Clone, Copy, Debug)]
pub struct Clock(i64);

impl Clock {
    /// Starts once files with these stamps have settled, if that takes no more than a tick.
    pub fn start_after(stamps: impl Iterator<Item = Stamp>) -> Self {
        let now = nanoseconds(SystemTime::now());
        let waits = stamps.filter_map(Stamp::settled).map(|settled| settled.saturating_sub(now));
        if let Some(wait) = waits.filter(|wait| (1..=TICK).contains(wait)).max() {
            std::thread::sleep(Duration::from_nanos(wait.unsigned_abs()));
        }
        Self(nanoseconds(SystemTime::now()))
    }

    /// The stamp to store for a file that was read since the start: its own, or `Unsure` if it may have changed
    /// meanwhile.
    pub fn stamp(self, files: &dyn FileSystem, path: &Path) -> Stamp {
        self.vouch_for(Stamp::of(files, path), files, path)
    }

    /// The same for a stamp that has just been taken.
    pub fn vouch_for(self, stamp: Stamp, files: &dyn FileSystem, path: &Path) -> Stamp {
        let sure = match stamp {
            // It may have been there when it was read, but then its folder has changed since.
            Stamp::Absent => path
                .parent()
                .and_then(|folder| files.metadata(folder).ok())
                .is_none_or(|folder| !self.is_since(folder.changed)),
            _ => !stamp.settled().is_some_and(|settled| self.is_since(settled)),
        };
        if sure { stamp } else { self.unsure() }
    }

    /// A stamp that matches no file, so that the file is read again.
    pub fn unsure(self) -> Stamp {
        Stamp::Unsure(self.0)
    }

    /// Whether a time is after the start. One far in the future was set by hand or by another machine, and tells
    /// nothing.
    fn is_since(self, time: i64) -> bool {
        time > self.0 && time < nanoseconds(SystemTime::now()) + 3 * SECOND
    }
}

/// The files that something was made from, so that it can be kept for as long as none of them changes.
pub struct Stamps {
    clock: Clock,
    by_file: Mutex<FxHashMap<PathBuf, Stamp>>,
}

impl Stamps {
    /// The clock must have started before any of the files was read.
    pub fn new(clock: Clock) -> Self {
        Self { clock, by_file: Mutex::default() }
    }

    /// Adds files that have been read. One that was added before keeps its first stamp.
    pub fn record(&self, files: &dyn FileSystem, read: &[PathBuf]) {
        let mut by_file = locked(&self.by_file);
        for file in read {
            if !by_file.contains_key(file) {
                by_file.insert(file.clone(), self.clock.stamp(files, file));
            }
        }
    }

    /// Whether none of the files has changed.
    pub fn are_current(&self, files: &dyn FileSystem) -> bool {
        locked(&self.by_file).iter().all(|(file, stamp)| *stamp == Stamp::of(files, file))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::files::Disk;

    #[test]
    fn a_file_written_after_the_start_is_unsure() {
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("a.xml");
        let early = Clock::start_after(std::iter::empty());
        std::fs::write(&file, "a").unwrap();
        assert!(matches!(early.stamp(&Disk, &file), Stamp::Unsure(_)));
    }

    #[test]
    fn a_change_that_keeps_the_size_never_keeps_the_stamp() {
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("a.xml");
        for _ in 0..5 {
            std::fs::write(&file, "a").unwrap();
            let read = Clock::start_after([Stamp::of(&Disk, &file)].into_iter()).stamp(&Disk, &file);
            std::fs::write(&file, "b").unwrap();
            assert_ne!(read, Stamp::of(&Disk, &file));
        }
    }
}
