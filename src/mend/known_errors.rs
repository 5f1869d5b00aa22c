//! Tells new errors from old ones. An error is old if it has the rule of an earlier one, and stands where the edits
//! have moved that.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::audit::entry::{Entry, Finding};
use crate::base::rule::{Defect, Severity};
use crate::corpus::Snapshot;
use crate::xml::{Edit, Position, Source};

/// Maps the positions in a text to those after some edits.
#[derive(Default)]
pub struct PositionMap(Vec<Move>);

/// The start and the end of an edit, as they were and as they are.
struct Move {
    old: [Position; 2],
    new: [Position; 2],
}

impl PositionMap {
    /// The edits must be in order.
    pub fn of<'e>(edits: impl IntoIterator<Item = &'e Edit>) -> Self {
        let mut moves = Self::default();
        for edit in edits {
            let start = moves.0.last().map_or(edit.start, |last| shifted(edit.start, last.old[1], last.new[1]));
            let length = Source::new("", edit.text.clone()).position(u32::MAX);
            moves.0.push(Move { old: [edit.start, edit.end], new: [start, shifted(length, Position::START, start)] });
        }
        moves
    }

    /// The new position. One within replaced text goes to the start of the replacement.
    pub fn moved(&self, position: Position) -> Position {
        match self.0[..self.0.partition_point(|it| it.old[0] <= position)].last() {
            Some(last) if position < last.old[1] => last.new[0],
            Some(last) => shifted(position, last.old[1], last.new[1]),
            None => position,
        }
    }
}

/// Where a position goes when an earlier one moves.
fn shifted(position: Position, from: Position, to: Position) -> Position {
    let column = if position.line == from.line { position.column - from.column + to.column } else { position.column };
    Position { line: position.line - from.line + to.line, column }
}

/// The errors that each document had before any change, and has still.
pub struct KnownErrors {
    by_file: FxHashMap<PathBuf, Vec<(Arc<str>, Position)>>,
    /// Whether a pointer that leads nowhere counts as an error, whatever its severity.
    counts_dead_pointers: bool,
}

impl KnownErrors {
    pub fn of(snapshot: &Snapshot, counts_dead_pointers: bool) -> Self {
        let mut errors = Self { by_file: FxHashMap::default(), counts_dead_pointers };
        for entry in &snapshot.entries {
            let found: Vec<_> = errors.in_entry(entry).map(|it| (it.rule.clone(), it.start)).collect();
            errors.by_file.extend((!found.is_empty()).then(|| (entry.file.to_path_buf(), found)));
        }
        errors
    }

    fn in_entry<'e>(&self, entry: &'e Entry) -> impl Iterator<Item = &'e Finding> + use<'e> {
        let counts_dead_pointers = self.counts_dead_pointers;
        entry.findings.iter().chain(&*entry.echoes).filter(move |finding| {
            finding.severity == Severity::Error
                || finding.defect == Defect::Malformed
                || counts_dead_pointers && finding.defect == Defect::DeadPointer
        })
    }

    /// The old and the new errors of an entry. `moves` is called only if the file had errors before.
    pub fn old_and_new<'e>(&self, entry: &'e Entry, moves: impl FnOnce() -> PositionMap) -> [Vec<&'e Finding>; 2] {
        let Some(known) = self.by_file.get(&*entry.file) else { return [Vec::new(), self.in_entry(entry).collect()] };
        let (mut counts, moves): (FxHashMap<(&str, Position), usize>, _) = (FxHashMap::default(), moves());
        known.iter().for_each(|(rule, start)| *counts.entry((rule, moves.moved(*start))).or_default() += 1);
        let (old, new) = self.in_entry(entry).partition(|finding| {
            let count = counts.get_mut(&(&*finding.rule, finding.start)).filter(|count| **count > 0);
            count.map(|count| *count -= 1).is_some()
        });
        [old, new]
    }

    /// Moves the known errors to their places in a snapshot of the edited files, and forgets those that are gone.
    pub fn follow(&mut self, snapshot: &Snapshot, moves: impl Fn(&Path) -> PositionMap) {
        for entry in snapshot.entries.iter().filter(|entry| self.by_file.contains_key(&*entry.file)).collect::<Vec<_>>()
        {
            let [old, _] = self.old_and_new(entry, || moves(&entry.file));
            self.by_file
                .insert(entry.file.to_path_buf(), old.into_iter().map(|it| (it.rule.clone(), it.start)).collect());
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_position_keeps_to_its_character() {
        let (old, new) = (Source::new("", "aXbé\r\nYYcZ\nd".into()), Source::new("", "1\n2abé\r\n語c\rd".into()));
        let at = |source: &Source, sign: char| source.position(source.text().find(sign).unwrap() as u32);
        let edits = [('a', 'a', "1\n2"), ('X', 'b', ""), ('Y', 'c', "語"), ('Z', 'd', "\r")];
        let edits =
            edits.map(|(start, end, text)| Edit { start: at(&old, start), end: at(&old, end), text: text.into() });
        for sign in "abécd".chars() {
            assert_eq!(PositionMap::of(&edits).moved(at(&old, sign)), at(&new, sign), "{sign}");
        }
        assert_eq!(PositionMap::of(&edits).moved(at(&old, 'Y')), at(&new, '語'));
    }
}
