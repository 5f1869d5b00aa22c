//! Plans the mends that findings carry. One mend may make way for another, so this goes round until none is left.

use std::path::PathBuf;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::file_trial::Proposal;
use super::known_errors::KnownErrors;
use super::trials::{Proposals, Trials};
use super::{Bounds, FROM_ENTITY, Plan, Unchanged};
use crate::audit::entry::{Entry, Finding};
use crate::corpus::{Corpus, Snapshot};

/// Mends that undo one another would otherwise go on for ever.
const ROUNDS: usize = 200;

/// Gives the findings of an entry that are to be mended, if they have a mend.
pub type Wanted<'a> = dyn Fn(&Arc<Entry>) -> Vec<Finding> + 'a;

/// Plans the mends of the `wanted` findings. `snapshot` is that of the corpus's last sync.
pub fn fix(corpus: &Corpus, snapshot: &Arc<Snapshot>, bounds: &Bounds, wanted: &Wanted<'_>) -> anyhow::Result<Plan> {
    // Mending `<Date>` to `<date>` reveals the errors in its attributes. Those that have safe mends are tolerated until
    // the next round. If a document is left with one all the same, all starts again with none tolerated there.
    let mut strict: FxHashSet<PathBuf> = FxHashSet::default();
    loop {
        let mut trials = Trials::new(corpus, snapshot.clone(), KnownErrors::of(snapshot, false), bounds);
        let may_wait = |entry: &Entry, error: &Finding| !strict.contains(&*entry.file) && has_safe_mend(error);
        let mut rounds = 0;
        while trials.round(proposals(&trials, wanted), &may_wait)? {
            rounds += 1;
            if rounds == ROUNDS {
                let left =
                    proposals(&trials, wanted).into_iter().map(|(number, _)| &trials.snapshot.entries[number].path);
                trials.left =
                    left.map(|path| Unchanged::new(path, None, "it has more mends than one run can make")).collect();
                break;
            }
        }
        let with_new_errors = trials.snapshot.entries.iter().filter(|entry| !trials.new_errors(entry).is_empty());
        let with_new_errors: Vec<PathBuf> = with_new_errors.map(|entry| entry.file.to_path_buf()).collect();
        if with_new_errors.is_empty() {
            let left = out_of_reach(&trials.snapshot, bounds, wanted);
            trials.left.extend(left);
            return Ok(trials.into_plan());
        }
        anyhow::ensure!(
            !with_new_errors.iter().any(|file| strict.contains(file)),
            "the files keep changing while they are read"
        );
        strict.extend(with_new_errors);
    }
}

/// Whether the finding has a mend that cannot be made in its own file, as when the markup comes from an entity.
fn is_out_of_reach(finding: &Finding) -> bool {
    finding.mend_is_safe().is_some() && finding.fix().is_none()
}

fn has_safe_mend(finding: &Finding) -> bool {
    finding.fix().is_some_and(|fix| fix.safe)
}

fn proposals(trials: &Trials<'_>, wanted: &Wanted<'_>) -> Proposals {
    let of_entry = |entry: &Arc<Entry>| {
        let mut findings = wanted(entry);
        findings.extend(trials.new_errors(entry).into_iter().filter(|error| has_safe_mend(error)).cloned());
        // Of two that overlap, the safe one is made first.
        findings.sort_by_key(|finding| !has_safe_mend(finding));
        let proposal = |finding: &Finding| {
            let element = finding.node.map(|node| node.offset);
            Some(Proposal { fix: finding.fix()?.clone(), position: finding.start, element, count: 1 })
        };
        findings.iter().filter_map(proposal).collect::<Vec<_>>()
    };
    let has_any = |entry: &Entry| entry.findings.iter().chain(&*entry.echoes).any(|it| it.fix().is_some());
    let entries = trials.snapshot.entries.iter().enumerate().filter(|(_, entry)| has_any(entry));
    entries.map(|(number, entry)| (number, of_entry(entry))).filter(|(_, all)| !all.is_empty()).collect()
}

fn out_of_reach(snapshot: &Snapshot, bounds: &Bounds, wanted: &Wanted<'_>) -> Vec<Unchanged> {
    let mut left = Vec::new();
    for (number, entry) in snapshot.entries.iter().enumerate() {
        let is_within = || snapshot.policy(number).and_then(|it| bounds.admit(&it.project, &entry.file)).is_some();
        if entry.findings.iter().any(is_out_of_reach) && is_within() {
            let findings = wanted(entry).into_iter().filter(is_out_of_reach);
            left.extend(
                findings.map(|it| Unchanged::new(&entry.path, it.start, format!("{}: {FROM_ENTITY}", it.message))),
            );
        }
    }
    left
}
