//! Which other files belong in the roster, because its documents include them?

use std::ffi::OsString;
use std::path::Path;

use rustc_hash::FxHashMap;

use super::{Origin, Roster, Slot, StampCache};
use crate::corpus::found::{Found, Route, shown_beside};
use crate::settings::Projects;

/// What a search along the includes has come to so far.
struct Reach {
    /// By place.
    reached: Vec<bool>,
    /// The places of the files that it has added.
    added: FxHashMap<OsString, usize>,
}

impl Roster {
    /// Makes a document of each XML file that a document includes, and drops those that none includes any more.
    pub fn follow_includes(&mut self, projects: &mut Projects) -> anyhow::Result<()> {
        if self.slots.active().all(|(_, slot)| slot.origin == Origin::Named && !includes_any(slot)) {
            return Ok(());
        }
        let mut reach = Reach { reached: vec![false; self.slots.len()], added: FxHashMap::default() };
        let named = self.reach(Origin::Named, &mut reach, projects);
        self.slots.iter_mut().zip(&reach.reached).for_each(|(slot, reached)| slot.is_reported = *reached);
        let outcome = named.and_then(|()| self.reach(Origin::Includer, &mut reach, projects));
        if !reach.added.is_empty() || reach.reached.contains(&false) {
            let mut reached = reach.reached.into_iter();
            self.slots.retain(|_| reached.next() == Some(true) || outcome.is_err());
            self.sort();
        }
        outcome
    }

    /// Marks the files of one origin, and all that they include. Of an includer's files only the members matter.
    fn reach(&mut self, origin: Origin, reach: &mut Reach, projects: &mut Projects) -> anyhow::Result<()> {
        let starts = (0..self.slots.len()).rev().filter(|place| self.slots[*place].origin == origin);
        let starts = starts.filter(|place| !std::mem::replace(&mut reach.reached[*place], true));
        let mut pending: Vec<usize> = starts.filter(|place| includes_any(&self.slots[*place])).collect();
        while let Some(place) = pending.pop() {
            let Some(record) = self.slots[place].record.clone() else { continue };
            // A stale record may name what is no longer included, or no longer to be trusted.
            let may_add = self.slots[place].fresh;
            for include in record.includes.iter().filter(|include| include.member || origin == Origin::Named) {
                let known =
                    |file: &Path| reach.added.get(file.as_os_str()).copied().or(self.place_of(file.as_os_str()));
                let target = match known(&include.file).or_else(|| known(&self.files.resolve(&include.file).ok()?)) {
                    Some(target) => target,
                    None if may_add && crate::xml::remote_url(&include.file).is_none() => {
                        self.add_included(place, &include.file, projects)?;
                        reach.reached.push(false);
                        *reach.added.entry(include.file.clone().into()).or_insert(self.slots.len() - 1)
                    }
                    None => continue,
                };
                if !std::mem::replace(&mut reach.reached[target], true) {
                    pending.push(target);
                }
            }
        }
        Ok(())
    }

    fn add_included(&mut self, includer: usize, file: &Path, projects: &mut Projects) -> anyhow::Result<()> {
        let includer = self.slots[includer].found();
        let policy = projects.policy(&includer.policy.project, file)?;
        let path = shown_beside(&includer, file).as_str().into();
        let found = Found { path, file: file.into(), policy, route: Route::default() };
        let slot = Slot::new(found, Origin::Included, self.unclaimed.take(file));
        self.slots.push(Slot { fresh: slot.holds(true, |_| true, &mut StampCache::default()), ..slot });
        Ok(())
    }
}

fn includes_any(slot: &Slot) -> bool {
    slot.record.as_ref().is_some_and(|record| !record.includes.is_empty())
}
