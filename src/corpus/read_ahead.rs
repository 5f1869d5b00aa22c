//! Has the system fetch files from the disk before the workers come to them, so that the workers need not wait.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread::Scope;
use std::time::Duration;

/// Fewer files than these are likely to be in memory already, and are soon read if they are not.
const WORTH_IT: usize = 10_000;
/// A disk serves several requests at a time, and a network file system many.
const THREADS: usize = 4;
const BATCH: usize = 128;
/// How many files it stays ahead of the workers at most, so that none has left the system's cache before it is read.
const LEAD: usize = 4096;
const PAUSE: Duration = Duration::from_millis(20);

pub struct ReadAhead<'a, F> {
    /// How many files there are.
    count: usize,
    /// The number of the next file that a worker will take. From `count` on, the work is over.
    taken: &'a AtomicUsize,
    /// The number of the next file to fetch.
    fetched: AtomicUsize,
    fetch: F,
}

impl<'a, F: Fn(usize) + Sync> ReadAhead<'a, F> {
    pub fn new(count: usize, taken: &'a AtomicUsize, fetch: F) -> Self {
        Self { count, taken, fetched: AtomicUsize::new(0), fetch }
    }

    /// Its threads end when the workers have taken the last file.
    pub fn start<'scope>(&'scope self, scope: &'scope Scope<'scope, '_>) {
        for _ in 0..if self.count < WORTH_IT { 0 } else { THREADS } {
            // Without them the work is only slower.
            _ = std::thread::Builder::new().name("read ahead".into()).spawn_scoped(scope, || self.run());
        }
    }

    fn run(&self) {
        let taken = || self.taken.load(Ordering::Relaxed);
        loop {
            let first = self.fetched.fetch_add(BATCH, Ordering::Relaxed);
            if first.max(taken()) >= self.count {
                return;
            }
            while first > taken() + LEAD {
                std::thread::sleep(PAUSE);
            }
            (first..self.count.min(first + BATCH)).filter(|number| *number >= taken()).for_each(&self.fetch);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_stays_a_little_ahead_and_ends_with_the_work() {
        let (taken, (sender, fetched)) = (AtomicUsize::new(300), crossbeam_channel::unbounded());
        let read_ahead = ReadAhead::new(WORTH_IT, &taken, |number| sender.send(number).unwrap());
        let mut numbers: Vec<usize> = std::thread::scope(|scope| {
            read_ahead.start(scope);
            let numbers = fetched.iter().take(LEAD).collect();
            taken.store(WORTH_IT, Ordering::Relaxed);
            numbers
        });
        numbers.extend(fetched.try_iter());
        assert!(numbers.iter().all(|number| (300..300 + LEAD + BATCH).contains(number)));
    }
}
