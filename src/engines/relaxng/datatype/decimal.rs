//! Decimal numbers of any length, compared as they are written.

use std::cmp::Ordering;
use std::ops::RangeInclusive;

/// A decimal number that borrows its digits.
pub struct Decimal<'a> {
    /// Zero is never negative.
    negative: bool,
    /// The digits before the point, without leading zeros.
    whole: &'a str,
    fraction: &'a str,
}

impl<'a> Decimal<'a> {
    pub fn parse(text: &'a str) -> Option<Self> {
        let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
        let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
        let mut digits = whole.bytes().chain(fraction.bytes());
        let is_valid = whole.len() + fraction.len() > 0 && digits.clone().all(|byte| byte.is_ascii_digit());
        let negative = text.starts_with('-') && digits.any(|digit| digit != b'0');
        is_valid.then(|| Self { negative, whole: whole.trim_start_matches('0'), fraction })
    }

    /// Parses a whole number that lies in a range.
    pub fn integer(text: &'a str, range: RangeInclusive<i128>) -> Option<Self> {
        Self::parse(text).filter(|number| !text.contains('.') && range.contains(&number.saturated()))
    }

    /// A whole number that is not negative, such as a length.
    pub fn count(text: &'a str) -> Option<usize> {
        Self::integer(text, 0..=i128::MAX).map(|number| usize::try_from(number.saturated()).unwrap_or(usize::MAX))
    }

    /// The whole part, or the nearest number that fits.
    fn saturated(&self) -> i128 {
        let size = if self.whole.is_empty() { 0 } else { self.whole.parse().unwrap_or(i128::MAX) };
        if self.negative { -size } else { size }
    }

    pub fn total_digits(&self) -> usize {
        let fraction = if self.whole.is_empty() { self.fraction.trim_start_matches('0') } else { self.fraction };
        self.whole.len() + fraction.len()
    }

    pub fn fraction_digits(&self) -> usize {
        self.fraction.len()
    }

    pub fn compare(&self, other: &Self) -> Ordering {
        let size = |number: &Self| (number.whole.len(), number.whole, number.fraction.trim_end_matches('0'));
        let by_size = size(self).cmp(&size(other));
        other.negative.cmp(&self.negative).then(if self.negative { by_size.reverse() } else { by_size })
    }
}
