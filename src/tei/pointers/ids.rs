//! The ids of a document, for looking one up and for finding the nearest.

use std::sync::OnceLock;

use crate::base::phrase;

/// Up to this many ids, all are compared with a dead one.
const FEW: usize = 200;
/// Otherwise only this many on each side of it, in each of two orders.
const NEIGHBOURS: usize = 24;

/// A slip leaves either the start or the end of an id as it was, so the id that was meant is near in one of two orders.
pub struct Ids {
    forwards: Vec<Box<str>>,
    backwards: OnceLock<Vec<usize>>,
}

impl Ids {
    pub fn new<'a>(ids: impl Iterator<Item = &'a str>) -> Self {
        let mut forwards: Vec<Box<str>> = ids.map(Into::into).collect();
        forwards.sort_unstable();
        Self { forwards, backwards: OnceLock::new() }
    }

    pub fn count(&self) -> usize {
        self.forwards.len()
    }

    pub fn contains(&self, id: &str) -> bool {
        self.forwards.binary_search_by(|known| (**known).cmp(id)).is_ok()
    }

    pub fn nearest(&self, id: &str) -> Option<&str> {
        let ids = &self.forwards;
        if ids.len() <= FEW {
            return phrase::nearest(id, ids.iter().map(AsRef::as_ref));
        }
        let reversed = |index: &usize| ids[*index].bytes().rev();
        let backwards = self.backwards.get_or_init(|| {
            let mut order: Vec<usize> = (0..ids.len()).collect();
            order.sort_unstable_by(|first, second| reversed(first).cmp(reversed(second)));
            order
        });
        let around = |at: usize| at.saturating_sub(NEIGHBOURS)..ids.len().min(at + NEIGHBOURS);
        let same_start = around(ids.partition_point(|known| **known < *id));
        let same_end = &backwards[around(backwards.partition_point(|index| reversed(index).lt(id.bytes().rev())))];
        phrase::nearest(id, same_start.chain(same_end.iter().copied()).map(|index| &*ids[index]))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_slip_at_either_end_is_found_among_many() {
        let names: Vec<String> = (0..5000).map(|number| format!("person{number}")).chain(["goethe".into()]).collect();
        let ids = Ids::new(names.iter().map(String::as_str));
        assert_eq!(ids.nearest("goethx"), Some("goethe"));
        assert_eq!(ids.nearest("xerson4711"), Some("person4711"));
        assert_eq!(ids.nearest("schiller"), None);
    }
}
