//! The W3C forms of dates and times, with the rules of the calendar.

use std::ops::RangeInclusive;

use crate::base::gregorian::{LEAP_YEAR, days_in_month};
use crate::base::phrase::quoted;

const DAY: i128 = 86_400;

pub const FORMS: &str = "Write a year (1797), a month (1797-04), a day (1797-04-12) or a moment \
    (1797-04-12T09:30:00, with Z or +01:00 for a zone). Years have four digits or more, and -0044 is 44 BCE.";

/// A valid value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Moment {
    /// Its first and last second on a scale that only serves to compare; `None` for a form without a year.
    seconds: Option<RangeInclusive<i128>>,
    /// Seconds ahead of UTC.
    zone: Option<i128>,
}

/// Why a value is not a date.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flaw {
    Form,
    YearZero,
    Month,
    Day { last: u32 },
    Time,
    Zone,
}

impl Moment {
    pub fn parse(text: &str) -> Result<Self, Flaw> {
        let (text, zone) = split_zone(text)?;
        let mut cursor = Cursor(text);
        let seconds = if cursor.eat("---") {
            cursor.day(31).map(|_| None)?
        } else if cursor.eat("--") {
            let month = cursor.month()?;
            cursor.eat("-").then(|| cursor.day(days_in(month, LEAP_YEAR.into()))).transpose().map(|_| None)?
        } else if text.as_bytes().get(2) == Some(&b':') {
            cursor.time().map(|_| None)?
        } else {
            Some(cursor.dated()?)
        };
        if cursor.0.is_empty() { Ok(Self { seconds, zone }) } else { Err(Flaw::Form) }
    }

    /// Whether all of this comes after all of `other`, in whatever zone a value without one is meant.
    pub fn is_after(&self, other: &Self) -> bool {
        let (Some(own), Some(others)) = (&self.seconds, &other.seconds) else { return false };
        let doubt = if self.zone.is_some() == other.zone.is_some() { 0 } else { 14 * 3600 };
        own.start() - self.zone.unwrap_or(0) > others.end() - other.zone.unwrap_or(0) + doubt
    }
}

impl Flaw {
    /// How to mend `value`, in full sentences.
    pub fn help(self, value: &str) -> String {
        match (self, mended(value)) {
            (Self::Form, Some(mended)) => format!("Try {}. {FORMS}", quoted(&mended)),
            (Self::Form, None) => FORMS.into(),
            (Self::YearZero, _) => "There is no year 0000: the year before 0001 is -0001.".into(),
            (Self::Month, _) => "Months run from 01 to 12. Leave out a month that is not known.".into(),
            (Self::Day { last }, _) => format!("Its days run from 01 to {last}. Leave out a day that is not known."),
            (Self::Time, _) => "Hours run from 00 to 23, and minutes and seconds from 00 to 59.".into(),
            (Self::Zone, _) => "Zones run from -14:00 to +14:00.".into(),
        }
    }
}

fn split_zone(text: &str) -> Result<(&str, Option<i128>), Flaw> {
    if let Some(before) = text.strip_suffix('Z') {
        return Ok((before, Some(0)));
    }
    let [.., sign @ (b'+' | b'-'), _, _, b':', _, _] = text.as_bytes() else { return Ok((text, None)) };
    let (before, zone) = text.split_at(text.len() - 6);
    let mut cursor = Cursor(&zone[1..]);
    let (hours, minutes) = (cursor.pair()?, cursor.after(":")?.pair()?);
    if minutes > 59 || hours * 60 + minutes > 14 * 60 {
        return Err(Flaw::Zone);
    }
    let seconds = i128::from(hours * 3600 + minutes * 60);
    Ok((before, Some(if *sign == b'-' { -seconds } else { seconds })))
}

fn days_in(month: u32, year: i128) -> u32 {
    // Validators disagree on whether the missing year zero shifts the leap years before it.
    days_in_month(year, month).max(days_in_month(year + i128::from(year < 0), month)).into()
}

/// Days since the start of year zero.
fn day_number(year: i128, month: u32, day: u32) -> i128 {
    let (year, month) = if month < 3 { (year - 1, month + 9) } else { (year, month - 3) };
    let leap_days = year.div_euclid(4) - year.div_euclid(100) + year.div_euclid(400);
    year * 365 + leap_days + i128::from((month * 153 + 2) / 5 + day)
}

struct Cursor<'a>(&'a str);

impl<'a> Cursor<'a> {
    fn eat(&mut self, sign: &str) -> bool {
        self.0.strip_prefix(sign).inspect(|rest| self.0 = rest).is_some()
    }

    fn after(&mut self, sign: &str) -> Result<&mut Self, Flaw> {
        if self.eat(sign) { Ok(self) } else { Err(Flaw::Form) }
    }

    fn digits(&mut self) -> &'a str {
        let (digits, rest) = self.0.split_at(self.0.bytes().take_while(u8::is_ascii_digit).count());
        self.0 = rest;
        digits
    }

    fn pair(&mut self) -> Result<u32, Flaw> {
        Some(self.digits()).filter(|digits| digits.len() == 2).and_then(|digits| digits.parse().ok()).ok_or(Flaw::Form)
    }

    fn month(&mut self) -> Result<u32, Flaw> {
        Some(self.pair()?).filter(|month| (1..=12).contains(month)).ok_or(Flaw::Month)
    }

    fn day(&mut self, last: u32) -> Result<u32, Flaw> {
        Some(self.pair()?).filter(|day| (1..=last).contains(day)).ok_or(Flaw::Day { last })
    }

    /// Seconds since midnight.
    fn time(&mut self) -> Result<i128, Flaw> {
        let (hours, minutes, seconds) = (self.pair()?, self.after(":")?.pair()?, self.after(":")?.pair()?);
        if self.eat(".") && self.digits().is_empty() {
            return Err(Flaw::Form);
        }
        // A leap second is 60, and the end of a day is 24:00:00.
        let valid = hours < 24 && minutes < 60 && seconds <= 60 || (hours, minutes, seconds) == (24, 0, 0);
        if valid { Ok(i128::from(hours * 3600 + minutes * 60 + seconds)) } else { Err(Flaw::Time) }
    }

    fn year(&mut self) -> Result<i128, Flaw> {
        let sign = if self.eat("-") { -1 } else { 1 };
        let digits = self.digits();
        if digits.len() < 4 || digits.len() > 4 && digits.starts_with('0') {
            return Err(Flaw::Form);
        }
        match digits.parse().unwrap_or(u64::MAX) {
            0 => Err(Flaw::YearZero),
            year => Ok(sign * i128::from(year)),
        }
    }

    fn dated(&mut self) -> Result<RangeInclusive<i128>, Flaw> {
        let year = self.year()?;
        let month = self.eat("-").then(|| self.month()).transpose()?;
        let last_month = month.unwrap_or(12);
        let day = self.eat("-").then(|| self.day(days_in(last_month, year))).transpose()?;
        let time = (day.is_some() && self.eat("T")).then(|| self.time()).transpose()?;
        let first = day_number(year, month.unwrap_or(1), day.unwrap_or(1));
        let last = day_number(year, last_month, day.unwrap_or(days_in(last_month, year)));
        Ok(first * DAY + time.unwrap_or(0)..=last * DAY + time.unwrap_or(DAY - 1))
    }
}

/// The valid value that a common slip stands for.
fn mended(value: &str) -> Option<String> {
    let (date, time) = value.split_once(['T', ' ']).map_or((value, None), |(date, time)| (date, Some(time)));
    let (sign, date) = date.strip_prefix('-').map_or(("", date), |date| ("-", date));
    let parts: Vec<&str> = date.splitn(4, ['-', '.', '/']).collect();
    let mut mended = match parts[..] {
        [packed] if packed.len() == 8 => format!("{}-{}-{}", packed.get(..4)?, packed.get(4..6)?, packed.get(6..)?),
        [year] if !year.is_empty() => format!("{sign}{year:0>4}"),
        [year, month] if year.len() > 2 => format!("{sign}{year:0>4}-{month:0>2}"),
        [year, month, day] if year.len() > 2 => format!("{sign}{year:0>4}-{month:0>2}-{day:0>2}"),
        // With slashes, 01/07 may be in January or in July.
        [day, month, year] if year.len() == 4 && (date.contains('.') || day.parse().is_ok_and(|day: u8| day > 12)) => {
            format!("{year}-{month:0>2}-{day:0>2}")
        }
        _ => return None,
    };
    if let Some(time) = time {
        let (clock, zone) = time.split_at(time.find(['Z', '+', '-']).unwrap_or(time.len()));
        let seconds = if clock.matches(':').count() == 1 { ":00" } else { "" };
        let zone = match zone.len() {
            3 => format!("{zone}:00"),
            5 => format!("{}:{}", zone.get(..3)?, zone.get(3..)?),
            _ => zone.into(),
        };
        mended += &format!("T{}{seconds}{zone}", clock.trim());
    }
    Moment::parse(&mended).is_ok().then_some(mended)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_form_is_read() {
        let valid = "1797 -0044 12345 1797-04 1797-04-12 2000-02-29 -0001-02-29 --04 --02-29 ---31 09:30:00 \
            09:30:00.25Z 1797-04-12T24:00:00 1797-04-12T09:30:00-05:00 1797Z 1797-05:00 1797-04+14:00 --04-05:00";
        for value in valid.split(' ') {
            assert!(Moment::parse(value).is_ok(), "{value}");
        }
    }

    #[test]
    fn each_flaw_is_named() {
        let forms = ["", "797", "01797", "1797-4", "1797-04T09:30:00", "09:30", "09:30:00.", "1797-", "+é:00", "-é:é"];
        let others = [
            ("0000", Flaw::YearZero),
            ("1797-13", Flaw::Month),
            ("1900-02-29", Flaw::Day { last: 28 }),
            ("--04-31", Flaw::Day { last: 30 }),
            ("24:00:01", Flaw::Time),
            ("1797+14:30", Flaw::Zone),
        ];
        for (value, flaw) in forms.map(|value| (value, Flaw::Form)).into_iter().chain(others) {
            assert_eq!(Moment::parse(value), Err(flaw), "{value}");
        }
    }

    #[test]
    fn common_slips_are_mended() {
        for (slip, expected) in [
            ("2025-11-05T16:18+0000", Some("2025-11-05T16:18:00+00:00")),
            ("2025-11-05 16:18:02", Some("2025-11-05T16:18:02")),
            ("-44", Some("-0044")),
            ("1797/4/2", Some("1797-04-02")),
            ("2.4.1797", Some("1797-04-02")),
            ("17970402", Some("1797-04-02")),
            ("01/07/2010", None),
            ("spring", None),
        ] {
            assert_eq!(mended(slip).as_deref(), expected, "{slip}");
        }
    }

    #[test]
    fn order_is_told_only_where_it_is_certain() {
        let after = |first, second| Moment::parse(first).unwrap().is_after(&Moment::parse(second).unwrap());
        assert!(after("1798", "1797-12-31") && after("-0044", "-0100") && after("2000-03-01", "2000-02-29"));
        assert!(!after("1797-06", "1797") && !after("1797", "1797") && !after("23:00:00", "01:00:00"));
        assert!(!after("2000-02-01T00:30:00+02:00", "2000-01-31T23:00:00Z"));
        assert!(!after("2000-01-01T12:00:00Z", "2000-01-01T09:00:00"));
    }
}
