//! `teiscope check --watch`, which reports again after each change.

use std::io::Write;
use std::path::Path;
use std::sync::Arc;

use anyhow::bail;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Check;
use crate::audit::entry::Entry;
use crate::corpus::{Live, Observer, OwnFiles, Snapshot, Update, Watch};
use crate::files::{self, Clock, Stamp};
use crate::frontend::cli::output;
use crate::frontend::cli::progress::Progress;
use crate::frontend::report::{self, Baseline, Format};

/// A snapshot that has been reported on, and which of its entries were.
struct Shown {
    snapshot: Arc<Snapshot>,
    marks: Vec<bool>,
}

pub fn run(mut check: Check) -> anyhow::Result<u8> {
    let arguments = &check.arguments;
    let watch = if arguments.poll { Watch::Polling } else { Watch::Events };
    // Where the system has this link, it tells of a report that the shell sends into the corpus.
    let report =
        files::resolve_lenient(&*check.files, arguments.output.as_deref().unwrap_or(Path::new("/dev/stdout"))).ok();
    let own = OwnFiles { report, baseline: arguments.baseline.clone() };
    let live = Live::start_with(check.request(check.need())?, watch, own)?;
    let mut progress = Progress::default();
    let (mut shown, mut baseline_stamp): (Option<Shown>, Option<Stamp>) = (None, None);
    for update in &live.updates {
        match update {
            Update::Progress(done, total) => progress.progress(done, total),
            Update::Note(note) => progress.note(note),
            Update::Failed(message) if shown.is_none() => bail!(message),
            Update::Failed(message) => output::error(&format!("{message}\nStill watching.")),
            Update::Complete(snapshot) => {
                progress.clear();
                let now = Shown { marks: check.filter.marks_with_parts(&snapshot)?, snapshot };
                let baseline = changed_baseline(&check, &mut baseline_stamp);
                match &shown {
                    Some(before) => report_changes(&mut check, before, &now, baseline)?,
                    None => {
                        check.baseline = baseline.or(check.baseline);
                        check.report(&now.snapshot, &now.marks)?;
                        output::note("watching for changes; Ctrl-C stops");
                    }
                }
                shown = Some(now);
            }
            Update::SoFar(_) | Update::Watching(_) | Update::Edited(_) => {}
        }
    }
    bail!("the watch has failed through a fault of teiscope's own; please report it")
}

/// The baseline, if its file no longer has the `known` stamp and can be read.
fn changed_baseline(check: &Check, known: &mut Option<Stamp>) -> Option<Baseline> {
    let (files, file) = (&*check.files, check.arguments.baseline.as_deref()?);
    let stamp = Stamp::of(files, file);
    if *known == Some(stamp) {
        return None;
    }
    *known = Some(Clock::start_after([stamp].into_iter()).stamp(files, file));
    let tell = |error| output::error(&format!("{error:#}\nStill watching, with the baseline as it was."));
    Baseline::read(check.files.clone(), file).map_err(tell).ok()
}

fn report_changes(check: &mut Check, before: &Shown, now: &Shown, baseline: Option<Baseline>) -> anyhow::Result<()> {
    if check.arguments.output.is_some() || !(check.format.is_for_terminal || check.format == Format::JSONL) {
        check.baseline = baseline.or(check.baseline.take());
        return check.report(&now.snapshot, &now.marks).map(drop);
    }
    let (old, new) = now.snapshot.differing(&before.snapshot);
    let reread: FxHashSet<&str> = old.iter().chain(&new).map(|entry| entry.path.as_str()).collect();
    let (old, new) = if baseline.is_some() { (before.snapshot.all(), now.snapshot.all()) } else { (old, new) };
    // A document that the filter had or has is followed, so that one just mended is still told of.
    let is_marked = |shown: &Shown, path: &str| shown.snapshot.find(path).is_some_and(|number| shown.marks[number]);
    let judged = |check: &Check, entries: &[&Entry]| -> Vec<Arc<Entry>> {
        let followed = entries.iter().filter(|entry| is_marked(before, &entry.path) || is_marked(now, &entry.path));
        followed.map(|entry| check.with_baseline(&Arc::new((*entry).clone()))).collect()
    };
    let old = judged(check, &old);
    check.baseline = baseline.or(check.baseline.take());
    let new = judged(check, &new);

    let earlier: FxHashMap<&str, &Entry> = old.iter().map(|entry| (entry.path.as_str(), &**entry)).collect();
    let is_same = |entry: &&Entry| {
        !reread.contains(entry.path.as_str())
            && earlier.get(entry.path.as_str()).is_some_and(|it| it.has_verdict_of(entry))
    };
    let same: FxHashSet<&str> = new.iter().map(|it| &**it).filter(is_same).map(|entry| entry.path.as_str()).collect();
    let [old, new] = [&old, &new]
        .map(|all| all.iter().map(|it| &**it).filter(|it| !same.contains(it.path.as_str())).collect::<Vec<&Entry>>());
    if check.format == Format::JSONL {
        let mut out = output::plain();
        new.iter().try_for_each(|entry| report::json_line(entry, &mut out))?;
        return Ok(out.flush()?);
    }
    let mut out = output::styled();
    report::write_changes(&report::changes(&old, &new), &mut out)?;
    Ok(out.flush()?)
}
