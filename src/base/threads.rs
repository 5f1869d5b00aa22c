//! Parallel work on threads of its own, for when rayon's workers may all be busy reading files.

use std::ops::Range;

/// Splits `0..count` into a chunk for each core, and gives the results of `work` in order. Only the last chunk may be
/// smaller than `least`.
pub fn in_chunks<T: Send>(count: usize, least: usize, work: impl Fn(Range<usize>) -> T + Sync) -> Vec<T> {
    let size = count.div_ceil(rayon::current_num_threads()).max(least).max(1);
    let chunk = |start: usize| work(start..count.min(start + size));
    std::thread::scope(|scope| {
        let spawn = |start| (start, std::thread::Builder::new().spawn_scoped(scope, move || chunk(start)));
        let others: Vec<_> = (size..count).step_by(size).map(spawn).collect();
        let others = others.into_iter().map(|(start, thread)| match thread {
            Ok(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            // Where the system has no thread to give, slow is better than nothing.
            Err(_) => chunk(start),
        });
        [chunk(0)].into_iter().chain(others).collect()
    })
}

/// Does `other` on a thread of its own while this one does `work`.
pub fn beside<A, B: Send>(work: impl FnOnce() -> A, mut other: impl FnMut() -> B + Send) -> (A, B) {
    let (done, also) = std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().spawn_scoped(scope, &mut other);
        let done = work();
        (done, thread.ok().map(|thread| thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))))
    });
    (done, also.unwrap_or_else(other))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_number_comes_once_and_in_order() {
        for (count, least) in [(0, 0), (1, 5), (7, 1), (100, 30), (101, 1)] {
            assert!(in_chunks(count, least, Vec::from_iter).concat().into_iter().eq(0..count));
        }
    }
}
