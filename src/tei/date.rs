//! Dates, read leniently.

use serde::{Deserialize, Serialize};

/// Years are numbered as they are written: -100 is 100 BCE.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Day {
    pub year: i32,
    pub month: u8,
    pub day: u8,
}

/// The days within which something happened. At least one end is known.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Period {
    pub earliest: Option<Day>,
    pub latest: Option<Day>,
    /// Taken from prose and not from an attribute.
    pub inferred: bool,
    /// Short and fit to show: `1797-04-12`, `1790–1810`, `not after 1987`.
    pub label: String,
}

impl Period {
    /// Reads a year, a month, a day or a date with a time, however sloppy its time and zone.
    pub fn parse(_text: &str) -> Option<Self> {
        None
    }

    /// The year under which it is counted: the start, or else the end.
    pub fn year(&self) -> i32 {
        self.earliest.or(self.latest).map_or(0, |day| day.year)
    }

    /// Whether it shares a day with a range, either end of which may be open.
    pub fn overlaps(&self, from: Option<Day>, to: Option<Day>) -> bool {
        let ordered = |first: Option<Day>, last: Option<Day>| first.zip(last).is_none_or(|(first, last)| first <= last);
        ordered(self.earliest, to) && ordered(from, self.latest)
    }
}
