//! Work on every core that does not wait for the workers, who may all be reading files.

use std::ops::Range;

/// What `work` makes of each share of the numbers below `count`, in order. No share is smaller than `least`, but for
/// the last.
pub fn in_shares<T: Send>(count: usize, least: usize, work: impl Fn(Range<usize>) -> T + Sync) -> Vec<T> {
    let size = count.div_ceil(rayon::current_num_threads()).max(least).max(1);
    let share = |start: usize| work(start..count.min(start + size));
    std::thread::scope(|scope| {
        let spawn = |start| (start, std::thread::Builder::new().spawn_scoped(scope, move || share(start)));
        let others: Vec<_> = (size..count).step_by(size).map(spawn).collect();
        let others = others.into_iter().map(|(start, thread)| match thread {
            Ok(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            // Where the system has no thread to give, slow is better than nothing.
            Err(_) => share(start),
        });
        [share(0)].into_iter().chain(others).collect()
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_number_comes_once_and_in_order() {
        for (count, least) in [(0, 0), (1, 5), (7, 1), (100, 30), (101, 1)] {
            assert!(in_shares(count, least, Vec::from_iter).concat().into_iter().eq(0..count));
        }
    }
}
