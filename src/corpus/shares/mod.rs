//! How is a run divided among machines, and made whole again?
//!
//! A share checks its files as any run does, and writes their records to a part. Merging joins the records and works
//! out what holds across files, which needs no corpus.
//!
//! A file that others include is checked in a context that those give it, so it may have records in several parts.
//! Merging works out the true context from all the records, and takes the record that was made in it.

mod agreement;
mod check;
mod gather;
mod merge;
mod part;
mod view;

use std::fmt;
use std::str::FromStr;

pub use self::check::Checked;
pub use self::merge::Merged;
#[cfg(any(test, feature = "fuzz"))]
pub use self::part::fuzz;
pub use self::part::is_part;
use crate::base::phrase::thousands;

/// More than any scheduler puts in one array by default, and few enough to be listed in memory.
const MOST_SHARES: usize = 1_000_000;

/// One of `count` shares of a run. They are numbered from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Share {
    number: usize,
    count: usize,
}

impl Share {
    /// The sorted files are dealt out in turn, so that a folder of large ones does not fall to one share.
    fn owns(self, place: usize) -> bool {
        place % self.count + 1 == self.number
    }
}

impl FromStr for Share {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let numbers = text.split_once('/').and_then(|(number, count)| number.parse().ok().zip(count.parse().ok()));
        match numbers {
            Some((_, count)) if count > MOST_SHARES => Err(format!("N may be at most {}", thousands(MOST_SHARES))),
            Some((number, count)) if (1..=count).contains(&number) => Ok(Self { number, count }),
            _ => Err("write K/N, with K from 1 to N, as in 3/8".into()),
        }
    }
}

impl fmt::Display for Share {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}/{}", self.number, self.count)
    }
}
