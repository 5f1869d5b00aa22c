//! Dates and times, whole or in part, on the proleptic Gregorian calendar.

use std::cmp::Ordering;
use std::ops::RangeInclusive;

/// A second, in the nanoseconds that moments and durations count.
pub const SECOND: i128 = 1_000_000_000;
pub const MINUTE: i128 = 60 * SECOND;
pub const HOUR: i128 = 60 * MINUTE;
pub const DAY: i128 = 24 * HOUR;

/// The years that Jing's calendar can hold.
const YEARS: RangeInclusive<i128> = -292_275_055..=292_278_994;

/// Stands in where no year is written, so that there is a 29 February.
const LEAP_YEAR: i128 = 2000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Fields {
    DateTime,
    Date,
    Time,
    YearMonth,
    Year,
    MonthDay,
    Month,
    Day,
}

pub struct Moment {
    /// In UTC if there is a zone.
    instant: i128,
    has_zone: bool,
}

impl Moment {
    pub fn parse(fields: Fields, text: &str) -> Option<Self> {
        // Letters in lower case stand for fields, and all else for itself.
        let layout: &[u8] = match fields {
            Fields::DateTime => b"y-m-dTt",
            Fields::Date => b"y-m-d",
            Fields::Time => b"t",
            Fields::YearMonth => b"y-m",
            Fields::Year => b"y",
            Fields::MonthDay => b"--m-d",
            Fields::Month => b"--m",
            Fields::Day => b"---d",
        };
        let mut rest = Cursor(text.as_bytes());
        let (mut year, mut month, mut day, mut time) = (LEAP_YEAR, 1, 1, 0);
        for part in layout {
            match part {
                b'y' => year = rest.year()?,
                b'm' => month = rest.two_digits(1..=12)?,
                b'd' => day = rest.two_digits(1..=days_before(year, month + 1) - days_before(year, month))?,
                b't' => time = rest.time()?,
                _ => rest.expect(*part)?,
            }
        }
        let has_zone = !rest.0.is_empty();
        let offset = if has_zone { rest.zone()? } else { 0 };
        let instant = (days_before(year, month) + day - 1) * DAY + time - offset;
        rest.0.is_empty().then_some(Self { instant, has_zone })
    }

    /// A moment without a zone may be in any, so it has no order with one that is near it and has a zone.
    pub fn compare(&self, other: &Self) -> Option<Ordering> {
        let is_certain = self.has_zone == other.has_zone || (self.instant - other.instant).abs() > 14 * HOUR;
        is_certain.then(|| self.instant.cmp(&other.instant))
    }
}

/// The days from an epoch to the first of a month, which may lie outside 1 to 12. The year 0 is 1 BCE.
pub fn days_before(year: i128, month: i128) -> i128 {
    // Years that begin in March have their leap day last.
    let months = year * 12 + month - 3;
    let (year, month) = (months.div_euclid(12), months.rem_euclid(12));
    year * 365 + year.div_euclid(4) - year.div_euclid(100) + year.div_euclid(400) + (153 * month + 2) / 5
}

/// What is left of a text being read.
pub struct Cursor<'a>(pub &'a [u8]);

impl<'a> Cursor<'a> {
    pub fn take(&mut self, byte: u8) -> bool {
        self.0.strip_prefix(&[byte]).map(|rest| self.0 = rest).is_some()
    }

    pub fn expect(&mut self, byte: u8) -> Option<()> {
        self.take(byte).then_some(())
    }

    pub fn digits(&mut self) -> &'a [u8] {
        let digits;
        (digits, self.0) = self.0.split_at(self.0.iter().take_while(|byte| byte.is_ascii_digit()).count());
        digits
    }

    fn two_digits(&mut self, range: RangeInclusive<i128>) -> Option<i128> {
        Some(self.digits()).filter(|digits| digits.len() == 2).map(number).filter(|value| range.contains(value))
    }

    fn year(&mut self) -> Option<i128> {
        let (negative, digits) = (self.take(b'-'), self.digits());
        let year = if negative { -number(digits) } else { number(digits) };
        let is_well_padded = digits.len() == 4 || digits.len() > 4 && !digits.starts_with(b"0");
        (is_well_padded && year != 0 && YEARS.contains(&year)).then_some(year + i128::from(negative))
    }

    fn hours_and_minutes(&mut self) -> Option<i128> {
        let hours = self.two_digits(0..=23)?;
        self.expect(b':')?;
        Some(hours * HOUR + self.two_digits(0..=59)? * MINUTE)
    }

    fn time(&mut self) -> Option<i128> {
        let start = self.hours_and_minutes()?;
        self.expect(b':')?;
        let seconds = self.two_digits(0..=60)?;
        Some(start + seconds * SECOND + if self.take(b'.') { nanoseconds(self.digits()) } else { 0 })
    }

    fn zone(&mut self) -> Option<i128> {
        if self.take(b'Z') {
            return Some(0);
        }
        let sign = if self.take(b'-') { -1 } else { self.expect(b'+').map(|()| 1)? };
        Some(sign * self.hours_and_minutes()?).filter(|offset| (-13 * HOUR..=14 * HOUR).contains(offset))
    }
}

/// Held to 64 bits, so that no arithmetic on it overflows.
pub fn number(digits: &[u8]) -> i128 {
    digits.iter().fold(0u64, |value, digit| value.saturating_mul(10).saturating_add(u64::from(digit - b'0'))).into()
}

/// The value of the digits after the point of a number of seconds.
pub fn nanoseconds(digits: &[u8]) -> i128 {
    let kept = digits.len().min(9);
    number(&digits[..kept]) * 10i128.pow(9 - kept as u32)
}
