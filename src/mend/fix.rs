//! Plans the mends that findings carry. One mend may make way for another, so this goes round until none is left.

use std::path::PathBuf;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::bench::{Bench, Proposals};
use super::errors::Errors;
use super::sifting::Proposal;
use super::{Bounds, FROM_ENTITY, Left, Plan};
use crate::audit::entry::{Entry, Finding};
use crate::corpus::{Corpus, Snapshot};

/// Ends mends that undo one another.
const ROUNDS: usize = 200;

/// Gives the findings of an entry that are to be mended, if they have a mend.
pub type Wanted<'a> = dyn Fn(&Arc<Entry>) -> Vec<Finding> + 'a;

/// `snapshot` is that of the corpus's last sync.
pub fn fix(corpus: &Corpus, snapshot: &Arc<Snapshot>, bounds: &Bounds, wanted: &Wanted<'_>) -> anyhow::Result<Plan> {
    // Mending `<Date>` brings the errors in its attributes to light. If those have safe mends too, they may wait a round.
    // The documents in which that has come to nothing are tried again, with no such credit.
    let mut strict: FxHashSet<PathBuf> = FxHashSet::default();
    loop {
        let mut bench = Bench::new(corpus, snapshot.clone(), Errors::of(snapshot, false), bounds);
        let may_wait = |entry: &Entry, error: &Finding| !strict.contains(&entry.file) && has_safe_mend(error);
        let mut rounds = 0;
        while bench.round(proposals(&bench, wanted), &may_wait)? {
            rounds += 1;
            if rounds == ROUNDS {
                let left =
                    proposals(&bench, wanted).into_iter().map(|(number, _)| &bench.snapshot.entries[number].path);
                bench.left =
                    left.map(|path| Left::new(path, None, "it has more mends than one run can make")).collect();
                break;
            }
        }
        let in_debt = bench.snapshot.entries.iter().filter(|entry| !bench.new_errors(entry).is_empty());
        let in_debt: Vec<PathBuf> = in_debt.map(|entry| entry.file.clone()).collect();
        if in_debt.is_empty() {
            let left = out_of_reach(&bench.snapshot, bounds, wanted);
            bench.left.extend(left);
            return Ok(bench.into_plan());
        }
        anyhow::ensure!(
            !in_debt.iter().any(|file| strict.contains(file)),
            "the files keep changing while they are read"
        );
        strict.extend(in_debt);
    }
}

fn is_out_of_reach(finding: &Finding) -> bool {
    finding.mend_is_safe().is_some() && finding.fix().is_none()
}

fn has_safe_mend(finding: &Finding) -> bool {
    finding.fix().is_some_and(|fix| fix.safe)
}

fn proposals(bench: &Bench<'_>, wanted: &Wanted<'_>) -> Proposals {
    let of_entry = |entry: &Arc<Entry>| {
        let mut findings = wanted(entry);
        findings.extend(bench.new_errors(entry).into_iter().filter(|error| has_safe_mend(error)).cloned());
        // Of two that overlap, the safe one is made first.
        findings.sort_by_key(|finding| !has_safe_mend(finding));
        let proposal = |finding: &Finding| {
            let element = finding.node.map(|node| node.offset);
            Some(Proposal { fix: finding.fix()?.clone(), position: finding.start, element, count: 1 })
        };
        findings.iter().filter_map(proposal).collect::<Vec<_>>()
    };
    let has_any = |entry: &Entry| entry.findings.iter().chain(&*entry.echoes).any(|it| it.fix().is_some());
    let entries = bench.snapshot.entries.iter().enumerate().filter(|(_, entry)| has_any(entry));
    entries.map(|(number, entry)| (number, of_entry(entry))).filter(|(_, all)| !all.is_empty()).collect()
}

fn out_of_reach(snapshot: &Snapshot, bounds: &Bounds, wanted: &Wanted<'_>) -> Vec<Left> {
    let mut left = Vec::new();
    for (number, entry) in snapshot.entries.iter().enumerate() {
        let is_within = || snapshot.policy(number).and_then(|it| bounds.admit(&it.project, &entry.file)).is_some();
        if entry.findings.iter().any(is_out_of_reach) && is_within() {
            let findings = wanted(entry).into_iter().filter(is_out_of_reach);
            left.extend(findings.map(|it| Left::new(&entry.path, it.start, format!("{}: {FROM_ENTITY}", it.message))));
        }
    }
    left
}
