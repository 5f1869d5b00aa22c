//! Values that are worked out away from the drawing thread.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, Sender, bounded, unbounded};

use crate::corpus::STACK_SIZE;

const PARTS_EVERY: Duration = Duration::from_millis(100);

/// Tells the event loop that a result is in.
#[derive(Clone)]
pub struct Waker(Sender<()>);

impl Waker {
    pub fn new() -> (Self, Receiver<()>) {
        let (sender, woken) = bounded(1);
        (Self(sender), woken)
    }
}

/// The round that it answers, and a panic, an error or a value.
type Answer<T> = (u64, std::thread::Result<anyhow::Result<T>>);
type Task = Box<dyn FnOnce() + Send>;

/// The handle by which background work shows partial results, and learns that it is no longer wanted.
pub struct Job<T> {
    round: u64,
    answers: Sender<Answer<T>>,
    waker: Waker,
    superseded: Arc<AtomicBool>,
    /// When the next part may be shown. `None` while a whole answer to the same question is on screen.
    next_part: Option<Instant>,
}

impl<T> Job<T> {
    /// The flag that is set once a newer question has been asked.
    pub fn superseded(&self) -> Arc<AtomicBool> {
        self.superseded.clone()
    }

    /// Long work calls this as it goes. It shows what there is so far, and fails once nobody wants the rest.
    pub fn so_far(&mut self, part: impl FnOnce() -> T) -> anyhow::Result<()> {
        anyhow::ensure!(!self.superseded.load(Ordering::Relaxed), "superseded");
        if self.next_part.is_some_and(|due| due <= Instant::now()) {
            self.send(Ok(Ok(part())));
            self.next_part = Some(Instant::now() + PARTS_EVERY);
        }
        Ok(())
    }

    /// Shows a part without waiting to see whether the whole is slow.
    pub fn at_once(&self, part: T) {
        self.send(Ok(Ok(part)));
    }

    fn send(&self, answer: std::thread::Result<anyhow::Result<T>>) {
        _ = self.answers.send((self.round, answer));
        _ = self.waker.0.try_send(());
    }

    fn run(mut self, work: impl FnOnce(&mut Self) -> anyhow::Result<T>) {
        if self.superseded.load(Ordering::Relaxed) {
            return;
        }
        match catch_unwind(AssertUnwindSafe(|| work(&mut self))) {
            Ok(Err(_)) if self.superseded.load(Ordering::Relaxed) => {}
            answer => self.send(answer),
        }
    }
}

/// A value of type `T` that a thread of its own computes for the latest question of type `Q`.
///
/// An answer to an earlier question is dropped. An answer for an earlier revision of the data is still delivered, so
/// that something shows while the data changes faster than it can be worked through.
pub struct Background<Q, T> {
    asked: Option<(Q, usize)>,
    /// Counts the questions.
    round: u64,
    is_waiting: bool,
    superseded: Arc<AtomicBool>,
    thread: Option<Sender<Task>>,
    answers: (Sender<Answer<T>>, Receiver<Answer<T>>),
}

impl<Q, T> Default for Background<Q, T> {
    fn default() -> Self {
        Self {
            asked: None,
            round: 0,
            is_waiting: false,
            superseded: Arc::default(),
            thread: None,
            answers: unbounded(),
        }
    }
}

impl<Q: PartialEq, T: Send + 'static> Background<Q, T> {
    /// Starts `work`, unless the question and the revision are those last asked.
    pub fn ask(
        &mut self,
        question: Q,
        revision: usize,
        waker: &Waker,
        work: impl FnOnce(&mut Job<T>) -> anyhow::Result<T> + Send + 'static,
    ) {
        match &self.asked {
            Some((asked, at)) if *asked == question && *at == revision => return,
            Some((asked, _)) if *asked == question => {}
            _ => (self.round, self.is_waiting) = (self.round + 1, true),
        }
        self.asked = Some((question, revision));
        std::mem::take(&mut self.superseded).store(true, Ordering::Relaxed);
        let job = Job {
            round: self.round,
            answers: self.answers.0.clone(),
            waker: waker.clone(),
            superseded: self.superseded.clone(),
            next_part: self.is_waiting.then(|| Instant::now() + PARTS_EVERY / 5),
        };
        self.queue(Box::new(move || job.run(work)));
    }

    /// The newest answer that has not been taken yet.
    pub fn take(&mut self) -> Option<anyhow::Result<T>> {
        let mut newest = None;
        while let Ok((round, answer)) = self.answers.1.try_recv() {
            let answer = answer.unwrap_or_else(|panic| resume_unwind(panic));
            let unwanted = if round == self.round { newest.replace(answer) } else { Some(answer) };
            unwanted.into_iter().for_each(|unwanted| self.discard(unwanted));
        }
        self.is_waiting &= newest.is_none();
        newest
    }

    /// Whether the latest question has had no answer at all.
    pub fn is_waiting(&self) -> bool {
        self.is_waiting
    }

    pub fn cancel(&mut self) {
        self.superseded.store(true, Ordering::Relaxed);
        (self.asked, self.round, self.is_waiting) = (None, self.round + 1, false);
    }

    /// Drops a value on the background thread, since freeing a million rows would delay drawing.
    pub fn discard(&mut self, value: impl Send + 'static) {
        self.queue(Box::new(move || drop(value)));
    }

    fn queue(&mut self, task: Task) {
        let thread = self.thread.get_or_insert_with(|| {
            let (sender, tasks) = unbounded::<Task>();
            let serve = move || tasks.into_iter().for_each(|task| task());
            _ = std::thread::Builder::new().name("browser".into()).stack_size(STACK_SIZE).spawn(serve);
            sender
        });
        // Where the system has no thread to give, slow is better than stuck.
        if let Err(unsent) = thread.send(task) {
            unsent.0();
        }
    }
}

impl<Q, T> Drop for Background<Q, T> {
    fn drop(&mut self) {
        self.superseded.store(true, Ordering::Relaxed);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Starts work that gives `value`, but only once the returned sender is dropped.
    fn held(background: &mut Background<&str, u8>, waker: &Waker, value: u8) -> Sender<()> {
        let ((release, released), (start, started)) = (bounded::<()>(0), bounded(0));
        background.ask("first", 0, waker, move |_| {
            start.send(())?;
            _ = released.recv();
            Ok(value)
        });
        started.recv().unwrap();
        release
    }

    #[test]
    fn an_answer_to_an_earlier_question_is_dropped() {
        let ((waker, woken), mut background) = (Waker::new(), Background::default());
        let (release, (finish, finished)) = (held(&mut background, &waker, 1), bounded::<()>(0));
        background.ask("second", 0, &waker, move |_| Ok(finished.recv().map_or(2, |()| 0)));
        drop(release);
        woken.recv().unwrap();
        assert!(background.take().is_none() && background.is_waiting());
        drop(finish);
        woken.recv().unwrap();
        assert_eq!(background.take().unwrap().unwrap(), 2);
    }

    #[test]
    fn an_answer_from_an_earlier_revision_is_given() {
        let ((waker, woken), mut background) = (Waker::new(), Background::default());
        let (release, (_finish, finished)) = (held(&mut background, &waker, 1), bounded::<()>(0));
        background.ask("first", 1, &waker, move |_| Ok(finished.recv().map_or(2, |()| 0)));
        drop(release);
        woken.recv().unwrap();
        assert_eq!(background.take().unwrap().unwrap(), 1);
    }
}
