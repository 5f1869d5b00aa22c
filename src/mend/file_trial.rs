//! Finds the mends of one file that bring no error. They are tried together, and a batch is split only if it fails.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::sync::Arc;

use super::known_errors::PositionMap;
use super::{CHANGED, Change, Unchanged};
use crate::audit::entry::Finding;
use crate::base::patch::{Hunk, Patch};
use crate::base::rule::Defect;
use crate::xml::{Edit, Encoded, Fix, Position};

/// How many of the mends that start before an error are searched for one whose element contains it.
const NEIGHBOURS: usize = 64;

/// A mend that is to be tried.
pub struct Proposal {
    pub fix: Fix,
    /// Where it is reported if it is refused.
    pub position: Position,
    /// The offset at which its element starts.
    pub element: Option<u32>,
    /// How many mends it counts as.
    pub count: usize,
}

struct Candidate {
    title: Arc<str>,
    position: Position,
    count: usize,
    /// From the start of its element to the end of its last edit. An error in this range is blamed on it first.
    reach: RangeInclusive<Position>,
}

/// The mends of one file in one round. They do not overlap, and are identified by their indexes in `candidates`.
pub struct FileTrial {
    /// What earlier rounds have made of the file.
    earlier: Change,
    candidates: Vec<Candidate>,
    /// In order, each with the number of its mend.
    edits: Vec<(usize, Edit, Hunk)>,
    is_kept: Vec<bool>,
    /// Those yet to be tried. The last is next.
    batches: Vec<Vec<usize>>,
    pub left: Vec<Unchanged>,
}

impl FileTrial {
    /// `bytes` are those that the earlier rounds have made. A mend that overlaps another is left for a later round.
    pub fn new(earlier: Change, bytes: &[u8], proposals: Vec<Proposal>) -> Self {
        let file = Encoded::new(&earlier.file, bytes);
        let (candidates, edits, is_kept, batches, left) = Default::default();
        let mut file_trial = Self { earlier, candidates, edits, is_kept, batches, left };
        if proposals.iter().any(|proposal| proposal.fix.basis != file.source.digest()) {
            file_trial.left.push(Unchanged::new(&file_trial.earlier.path, None, CHANGED));
            return file_trial;
        }
        let mut placed = BTreeMap::new();
        for proposal in proposals {
            file_trial.admit(&file, proposal, &mut placed);
        }
        let Some(hunks) = file.hunks(&placed.values().map(|(_, edit)| edit).collect::<Vec<_>>()) else {
            file_trial.left.push(Unchanged::new(
                &file_trial.earlier.path,
                None,
                "its encoding does not allow the change",
            ));
            return file_trial;
        };
        file_trial.edits = placed.into_values().zip(hunks).map(|((number, edit), hunk)| (number, edit, hunk)).collect();
        file_trial.is_kept = vec![false; file_trial.candidates.len()];
        file_trial.queue((0..file_trial.candidates.len()).collect());
        file_trial
    }

    fn admit(&mut self, file: &Encoded<'_>, proposal: Proposal, placed: &mut BTreeMap<Position, (usize, Edit)>) {
        let Proposal { fix: Fix { title, edits, .. }, position, element, count } = proposal;
        let overlaps = |edit: &Edit| {
            let before = placed.range(..=edit.end).rev().map(|(_, (_, other))| other).take(2);
            before
                .into_iter()
                .any(|other| other.start == edit.start || other.start < edit.end && edit.start < other.end)
        };
        let is_disjoint = edits.windows(2).all(|pair| pair[0].end <= pair[1].start && pair[0].start < pair[1].start);
        if !is_disjoint {
            return self.left.push(Unchanged::new(&self.earlier.path, position, format!("{title}: its edits overlap")));
        }
        if edits.iter().any(overlaps) {
            return;
        }
        let edits: Vec<Edit> = match edits.iter().map(|edit| file.writable(edit)).collect() {
            Ok(edits) => edits,
            Err(sign) => {
                let reason = format!("{title}: the file's encoding lacks \"{sign}\", and no reference can stand here");
                return self.left.push(Unchanged::new(&self.earlier.path, position, reason));
            }
        };
        let Some((first, last)) = edits.first().zip(edits.last()) else { return };
        let reach = element.map_or(position, |offset| file.source.position(offset)).min(first.start)..=last.end;
        placed.extend(edits.into_iter().map(|edit| (edit.start, (self.candidates.len(), edit))));
        self.candidates.push(Candidate { title, position, count, reach });
    }

    fn queue(&mut self, batch: Vec<usize>) {
        self.batches.extend((!batch.is_empty()).then_some(batch));
    }

    /// Whether every mend has been kept or refused.
    pub fn is_done(&self) -> bool {
        self.batches.is_empty()
    }

    pub fn has_kept_any(&self) -> bool {
        self.edits(false).next().is_some()
    }

    /// For each mend, whether it is made: those that are kept, and with `next` those that are to be tried next.
    fn made(&self, next: bool) -> Vec<bool> {
        let mut made = self.is_kept.clone();
        self.batches.last().filter(|_| next).into_iter().flatten().for_each(|number| made[*number] = true);
        made
    }

    fn edits(&self, next: bool) -> impl Iterator<Item = &(usize, Edit, Hunk)> {
        let made = self.made(next);
        self.edits.iter().filter(move |(number, _, hunk)| made[*number] && hunk.old != hunk.new)
    }

    /// How the kept mends move the positions of the file; with `next`, the next batch too.
    pub fn moves(&self, next: bool) -> PositionMap {
        PositionMap::of(self.edits(next).map(|(_, edit, _)| edit))
    }

    /// The whole change of the file, that of earlier rounds included.
    pub fn change(&self, next: bool) -> Change {
        let patch = Patch(self.edits(next).map(|(.., hunk)| hunk.clone()).collect());
        let patch = if self.earlier.patch.0.is_empty() { patch } else { self.earlier.patch.then(&patch) };
        let counts =
            self.candidates.iter().zip(self.made(next)).map(|(it, is_made)| if is_made { it.count } else { 0 });
        Change { patch: patch.into(), count: self.earlier.count + counts.sum::<usize>(), ..self.earlier.clone() }
    }

    /// Keeps the batch that was tried.
    pub fn pass(&mut self) {
        self.is_kept = self.made(true);
        self.batches.pop();
    }

    /// Refuses or splits the batch that has brought these errors. They are in the file `elsewhere`, or else in this
    /// one.
    pub fn fail(&mut self, errors: &[&Finding], elsewhere: Option<&str>) {
        let moves = self.moves(true);
        let (Some(mut batch), Some(first)) = (self.batches.pop(), errors.first()) else { return };
        batch.sort_by_key(|number| *self.candidates[*number].reach.start());
        let reaches = batch.iter().map(|number| &self.candidates[*number].reach);
        let reaches: Vec<_> = reaches.map(|reach| moves.moved(*reach.start())..=moves.moved(*reach.end())).collect();
        let mut blamed: BTreeMap<usize, &Finding> = BTreeMap::new();
        for error in errors.iter().filter(|_| elsewhere.is_none()) {
            let before = reaches.partition_point(|reach| *reach.start() <= error.start);
            let innermost = (0..before).rev().take(NEIGHBOURS).find(|at| reaches[*at].contains(&error.start));
            innermost.into_iter().for_each(|at| _ = blamed.entry(batch[at]).or_insert(error));
        }
        if batch.len() == 1 || blamed.len() == batch.len() {
            for number in batch {
                let error = blamed.get(&number).unwrap_or(first);
                self.refuse(number, &consequence(error, elsewhere));
            }
        } else if blamed.is_empty() {
            self.queue(batch.split_off(batch.len() / 2));
            self.queue(batch);
        } else {
            batch.retain(|number| !blamed.contains_key(number));
            self.queue(blamed.into_keys().collect());
            self.queue(batch);
        }
    }

    /// Drops the mends that have not been found sound.
    pub fn give_up(&mut self) {
        for number in std::mem::take(&mut self.batches).into_iter().flatten() {
            self.refuse(number, "it could not be told apart from mends that would bring a new error");
        }
    }

    fn refuse(&mut self, number: usize, reason: &str) {
        let Candidate { title, position, .. } = &self.candidates[number];
        self.left.push(Unchanged::new(&self.earlier.path, *position, format!("{title}: {reason}")));
    }
}

/// Says that a mend would bring this error, in the file `elsewhere` or else in its own.
pub fn consequence(error: &Finding, elsewhere: Option<&str>) -> String {
    let outcome = match (error.defect, elsewhere) {
        (Defect::Malformed, _) => format!("make {} malformed", elsewhere.unwrap_or("the file")),
        (_, Some(path)) => format!("bring a new error into {path}"),
        (_, None) => "bring a new error".into(),
    };
    format!("that would {outcome} ({}: {})", error.rule, error.message)
}
