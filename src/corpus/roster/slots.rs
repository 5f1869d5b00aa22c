//! The slots of a roster, and which few of them a pass has to look at.

use std::ops::{Deref, DerefMut};
use std::sync::OnceLock;

use super::slot::Slot;

/// Dereferences to all the slots.
#[derive(Default)]
pub struct Slots {
    all: Vec<Slot>,
    /// The places of the active ones. Any access that could change a slot clears them.
    active: OnceLock<Vec<u32>>,
}

impl Slots {
    /// The slots that are stale or have their records in memory, with their places. Each of the others was named and
    /// has no tie to another document, so that a pass can skip it.
    pub fn active(&self) -> impl Iterator<Item = (usize, &Slot)> {
        let is_active = |(slot, _): &(&Slot, u32)| !slot.fresh || slot.unloaded().is_none();
        let places = self.active.get_or_init(|| self.all.iter().zip(0..).filter(is_active).map(|it| it.1).collect());
        places.iter().map(|place| (*place as usize, &self.all[*place as usize]))
    }
}

impl Deref for Slots {
    type Target = Vec<Slot>;

    fn deref(&self) -> &Vec<Slot> {
        &self.all
    }
}

impl DerefMut for Slots {
    fn deref_mut(&mut self) -> &mut Vec<Slot> {
        self.active.take();
        &mut self.all
    }
}
