//! The progress bar that shows while a corpus is read.

use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use super::output;
use crate::corpus::Observer;

/// A bar that shows only on a terminal, and only once the work has taken a while.
pub struct Progress {
    started: Instant,
    bar: Option<ProgressBar>,
}

impl Default for Progress {
    fn default() -> Self {
        Self { started: Instant::now(), bar: None }
    }
}

impl Progress {
    /// Takes the bar off the screen, until there is more progress.
    pub fn clear(&mut self) {
        self.bar.take().iter().for_each(ProgressBar::finish_and_clear);
    }
}

impl Observer for Progress {
    fn progress(&mut self, done: usize, total: usize) {
        if self.bar.is_none() && self.started.elapsed() > Duration::from_millis(300) {
            let style = ProgressStyle::with_template("reading {bar:30} {human_pos} of {human_len} files, {eta} to go");
            self.bar =
                Some(ProgressBar::new(total as u64).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar())));
        }
        if let Some(bar) = &self.bar {
            if bar.length() != Some(total as u64) {
                bar.set_length(total as u64);
            }
            bar.set_position(done as u64);
        }
    }

    fn note(&mut self, message: String) {
        self.clear();
        output::note(&message);
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.clear();
    }
}
