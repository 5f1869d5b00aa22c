//! The ids of a document, for looking one up and for finding the nearest.

use std::sync::OnceLock;

use crate::base::phrase;

/// Up to this many ids, all are compared with a dead one.
const FEW: usize = 200;
/// Otherwise only this many on each side of it, in each of two orders.
const NEIGHBOURS: usize = 24;
/// Nobody mistypes a longer id, and comparing two is quadratic.
const LONGEST: usize = 200;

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

    pub fn iter(&self) -> impl Iterator<Item = &str> {
        self.forwards.iter().map(AsRef::as_ref)
    }

    pub fn contains(&self, id: &str) -> bool {
        self.forwards.binary_search_by(|known| (**known).cmp(id)).is_ok()
    }

    /// The id for which this one is most likely a slip.
    pub fn nearest(&self, id: &str) -> Option<&str> {
        let ids = &self.forwards;
        if ids.len() <= FEW {
            return phrase::nearest(id, self.iter().filter(|known| may_be_meant(id, known)));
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
        let neighbours = same_start.chain(same_end.iter().copied()).map(|index| &*ids[index]);
        phrase::nearest(id, neighbours.filter(|known| may_be_meant(id, known)))
    }
}

/// Another number or letter of a series names another thing, and so does the same number in another series.
fn may_be_meant(written: &str, known: &str) -> bool {
    /// A shorter stem is the mark of its series, as `p` is for persons and `l` for places.
    const WORD: usize = 4;
    let ((stem, place), (known_stem, known_place)) = (place_in_series(written), place_in_series(known));
    let letters = |stem: &str| stem.to_lowercase().replace(['-', '_', '.'], "");
    // Ids are often words, and three letters make another: `limestone` and `tombstone`.
    let is_close = || strsim::osa_distance(&written.to_lowercase(), &known.to_lowercase()) <= 2;
    written.eq_ignore_ascii_case(known)
        || place == known_place
            && (place.is_empty() || stem.len().min(known_stem.len()) >= WORD || letters(stem) == letters(known_stem))
            && written.len().max(known.len()) <= LONGEST
            && is_close()
}

/// Parts an id where its numbering starts: `pers|0041`, `f|21v`, `hand-|b`, `act|II`, `scene_|iv`.
fn place_in_series(id: &str) -> (&str, &str) {
    let is_counter = |it: &str| it.len() == 1 || it.bytes().all(|byte| b"ivxl".contains(&byte));
    let set_apart = || id.rfind(['-', '_', '.']).map(|at| at + 1).filter(|at| is_counter(&id[*at..]));
    let capitals = || Some(id.trim_end_matches(|it: char| it.is_ascii_uppercase()).len());
    let start = id.find(|it: char| it.is_ascii_digit()).or_else(set_apart).or_else(capitals);
    id.split_at(start.unwrap_or(id.len()))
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

    #[test]
    fn nothing_is_guessed_within_a_series() {
        let nearest = |written, known| Ids::new([known].into_iter()).nearest(written).is_some();
        let series =
            [("pers0047", "pers0041"), ("f21v", "f21r"), ("l0012", "p0012"), ("w12b", "w12"), ("note", "note1")];
        for (written, known) in series.into_iter().chain([("hand-a", "hand-b"), ("actII", "actIII"), ("MKR", "MKS")]) {
            assert!(!nearest(written, known), "{written}");
        }
        assert!(!nearest("limestone", "tombstone"));
        assert!(nearest("P12", "p12") && nearest("p-12", "p12") && nearest("pesr0041", "pers0041"));
    }
}
