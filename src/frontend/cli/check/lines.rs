//! `teiscope check --format jsonl`, which prints while it checks.

use std::io::Write;
use std::sync::Arc;

use super::Check;
use crate::audit::entry::Entry;
use crate::corpus::{Corpus, Need, Observer};
use crate::frontend::cli::load;
use crate::frontend::cli::output;
use crate::frontend::cli::progress::Progress;
use crate::frontend::report;

pub fn run(check: &Check) -> anyhow::Result<u8> {
    let mut lines = Lines { check, printed: Vec::new(), progress: Progress::default() };
    let mut corpus = Corpus::open(check.request(Need::VerdictsInOrder)?)?;
    let snapshot = corpus.sync(&mut lines)?;
    lines.settled(&snapshot.entries)?;
    corpus.tidy(&mut lines);
    load::leak(corpus);
    if !check.may_end_without_tei(&snapshot) {
        load::require_tei(&snapshot, &check.arguments.paths)?;
        snapshot.require_some_check(&check.arguments.reading.flags.select)?;
    }
    Ok(check.gate().exit_code(&lines.printed.iter().map(|entry| &**entry).collect::<Vec<_>>()))
}

/// Prints each document as soon as its verdict is final.
struct Lines<'a> {
    check: &'a Check,
    printed: Vec<Arc<Entry>>,
    progress: Progress,
}

impl Observer for Lines<'_> {
    fn progress(&mut self, done: usize, total: usize) {
        if !output::is_terminal() {
            self.progress.progress(done, total);
        }
    }

    fn note(&mut self, note: String) {
        self.progress.note(note);
    }

    fn settled(&mut self, entries: &[Arc<Entry>]) -> anyhow::Result<()> {
        let mut out = output::plain();
        for entry in entries.iter().skip(self.printed.len()).map(|entry| self.check.with_baseline(entry)) {
            report::json_line(&entry, &mut out)?;
            self.printed.push(entry);
        }
        Ok(out.flush()?)
    }
}
