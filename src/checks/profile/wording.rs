//! Phrases that the messages of all profiles share.

use std::ops::RangeInclusive;

use crate::base::phrase::{counted, listed, nearest};

/// How many alternatives a message names before it only counts them.
const HANDFUL: usize = 12;

/// `a, b or c`, or the first few and the number of the others.
pub fn some_of(items: impl IntoIterator<Item = String>) -> String {
    let mut items = items.into_iter();
    let mut shown: Vec<String> = items.by_ref().take(HANDFUL).collect();
    match items.count() {
        0 => {}
        others => shown.push(format!("{others} more")),
    }
    listed(shown, "or")
}

pub fn tag(name: impl std::fmt::Display) -> String {
    format!("<{name}>")
}

/// `at least once`, `2 to 5 times`.
pub fn times(allowed: &RangeInclusive<u32>) -> String {
    let often = |count| if count == 1 { "once".into() } else { counted(count, "time") };
    match (*allowed.start(), *allowed.end()) {
        (min, max) if min == max => format!("exactly {}", often(min)),
        (min, u32::MAX) => format!("at least {}", often(min)),
        (0, max) => format!("at most {}", often(max)),
        (min, max) => format!("{min} to {}", often(max)),
    }
}

/// The end of a message that has something to suggest.
pub fn did_you_mean(suggestion: Option<String>) -> String {
    suggestion.map(|suggestion| format!("; did you mean {suggestion}?")).unwrap_or_default()
}

/// The listed value that `value` is a slip for, or else the only one that it abbreviates or extends.
pub fn meant_value<'a>(value: &str, values: impl Iterator<Item = &'a str> + Clone) -> Option<&'a str> {
    let is_stem = |stem: &str, word: &str| stem.len() >= 3 && word.starts_with(stem);
    let mut related = values.clone().filter(|listed| is_stem(value, listed) || is_stem(listed, value));
    nearest(value, values).or_else(|| related.next().filter(|_| related.next().is_none()))
}
