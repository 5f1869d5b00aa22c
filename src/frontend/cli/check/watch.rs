//! `teiscope check --watch`

use std::io::Write;
use std::sync::Arc;

use anyhow::bail;
use rustc_hash::FxHashSet;

use super::Check;
use crate::audit::entry::Entry;
use crate::corpus::{Live, Observer, Snapshot, Update, Watch};
use crate::frontend::cli::output::{self, Progress};
use crate::frontend::report::{self, Format};

/// A snapshot that has been reported on, and which of its entries were.
struct Shown {
    snapshot: Arc<Snapshot>,
    marks: Vec<bool>,
}

pub fn run(check: &Check) -> anyhow::Result<u8> {
    let arguments = &check.arguments;
    let watch = if arguments.poll { Watch::Polling } else { Watch::Events };
    let live = Live::start(check.request(check.need())?, watch)?;
    let mut progress = Progress::default();
    let mut shown: Option<Shown> = None;
    for update in &live.updates {
        match update {
            Update::Progress(done, total) => progress.progress(done, total),
            Update::Note(note) => progress.note(note),
            Update::Failed(message) if shown.is_none() => bail!(message),
            Update::Failed(message) => output::error(&format!("{message}\nStill watching.")),
            Update::Complete(snapshot) => {
                progress.clear();
                let now = Shown { marks: check.marks(&snapshot)?, snapshot };
                match &shown {
                    Some(before) => tell_changes(check, before, &now)?,
                    None => {
                        check.report(&now.snapshot, &now.marks)?;
                        output::note("watching for changes; Ctrl-C stops");
                    }
                }
                shown = Some(now);
            }
            Update::SoFar(_) | Update::Watching(_) => {}
        }
    }
    bail!("the watch has failed through a fault of teiscope's own; please report it")
}

fn tell_changes(check: &Check, before: &Shown, now: &Shown) -> anyhow::Result<()> {
    let (old, new) = now.snapshot.differing(&before.snapshot);
    // A document that the filter had or has is followed, so that one just mended is still told of.
    let is_marked = |shown: &Shown, path: &str| shown.snapshot.find(path).is_some_and(|number| shown.marks[number]);
    let paths = old.iter().chain(&new).map(|entry| entry.path.as_str());
    let followed: FxHashSet<&str> = paths.filter(|path| is_marked(before, path) || is_marked(now, path)).collect();
    let judged = |entries: &[&Entry]| -> Vec<Arc<Entry>> {
        let kept = entries.iter().filter(|entry| followed.contains(entry.path.as_str()));
        kept.map(|entry| check.judged(&Arc::new((*entry).clone()))).collect()
    };
    let (old, new) = (judged(&old), judged(&new));
    let (old, new): (Vec<&Entry>, Vec<&Entry>) =
        (old.iter().map(|it| &**it).collect(), new.iter().map(|it| &**it).collect());

    if check.arguments.output.is_some() || !matches!(check.format, Format::Text | Format::Concise | Format::Jsonl) {
        return check.report(&now.snapshot, &now.marks).map(drop);
    }
    if check.format == Format::Jsonl {
        let mut out = output::plain();
        new.iter().try_for_each(|entry| report::json_line(entry, &mut out))?;
        return Ok(out.flush()?);
    }
    let mut out = output::styled();
    report::write_changes(&report::changes(&old, &new), &mut out)?;
    Ok(out.flush()?)
}
