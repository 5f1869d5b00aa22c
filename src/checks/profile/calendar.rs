//! The W3C forms of dates and times, with the rules of the calendar.

use std::ops::RangeInclusive;

use crate::base::date_lexer::{Clock, Lexer, SECOND, loose_fields};
use crate::base::gregorian::{LEAP_YEAR, days_before, days_in_month};
use crate::base::phrase::quoted;

const DAY: i128 = 86_400;

/// The help for a value that is not in any of the forms.
pub const FORMS: &str = "Write a year (1797), a month (1797-04), a day (1797-04-12) or a moment \
    (1797-04-12T09:30:00, with Z or +01:00 for a zone). Years have four digits or more, and -0044 is 44 BCE.";

/// A valid date or time.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct W3cDate {
    /// Its first and last second on a scale that only serves to compare; `None` for a form without a year.
    seconds: Option<RangeInclusive<i128>>,
    /// Seconds ahead of UTC.
    zone: Option<i128>,
}

/// Why a value is not a date.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DateError {
    Form,
    YearZero,
    Month,
    Day { last: u8 },
    Time,
    Zone,
}

impl W3cDate {
    pub fn parse(text: &str) -> Result<Self, DateError> {
        let (text, zone) = split_zone(text)?;
        let yearless = text.strip_prefix("--");
        let lexer = &mut Lexer::new(yearless.unwrap_or(text));
        let seconds = if yearless.is_some() {
            let month = if lexer.take('-') { None } else { Some(month(lexer)?) };
            if month.is_none() || lexer.take('-') {
                day(lexer, days_in(month.unwrap_or(1), LEAP_YEAR.into()))?;
            }
            None
        } else if text.as_bytes().get(2) == Some(&b':') {
            time(lexer).map(|_| None)?
        } else {
            Some(dated(lexer)?)
        };
        if lexer.is_done() { Ok(Self { seconds, zone }) } else { Err(DateError::Form) }
    }

    /// Whether all of this comes after all of `other`, in whatever zone a value without one is meant.
    pub fn is_after(&self, other: &Self) -> bool {
        let (Some(own), Some(others)) = (&self.seconds, &other.seconds) else { return false };
        let doubt = if self.zone.is_some() == other.zone.is_some() { 0 } else { 14 * 3600 };
        own.start() - self.zone.unwrap_or(0) > others.end() - other.zone.unwrap_or(0) + doubt
    }
}

impl DateError {
    /// How to mend `value`, in full sentences.
    pub fn help(self, value: &str) -> String {
        match (self, mended(value)) {
            (Self::Form, Some((mended, _))) => format!("Try {}. {FORMS}", quoted(&mended)),
            (Self::Form, None) => FORMS.into(),
            (Self::YearZero, _) => "There is no year 0000: the year before 0001 is -0001.".into(),
            (Self::Month, _) => "Months run from 01 to 12. Leave out a month that is not known.".into(),
            (Self::Day { last }, _) => format!("Its days run from 01 to {last}. Leave out a day that is not known."),
            (Self::Time, _) => "Hours run from 00 to 23, and minutes and seconds from 00 to 59.".into(),
            (Self::Zone, _) => "Zones run from -14:00 to +14:00.".into(),
        }
    }
}

fn split_zone(text: &str) -> Result<(&str, Option<i128>), DateError> {
    if let Some(before) = text.strip_suffix('Z') {
        return Ok((before, Some(0)));
    }
    let [.., b'+' | b'-', _, _, b':', _, _] = text.as_bytes() else { return Ok((text, None)) };
    let (before, zone) = text.split_at(text.len() - 6);
    let minutes = Lexer::new(zone).zone().ok_or(DateError::Form)?.minutes_east().ok_or(DateError::Zone)?;
    Ok((before, Some(i128::from(minutes) * 60)))
}

fn days_in(month: u8, year: i128) -> u8 {
    // Validators disagree on whether the missing year zero shifts the leap years before it.
    days_in_month(year, month).max(days_in_month(year + i128::from(year < 0), month))
}

fn month(lexer: &mut Lexer<'_>) -> Result<u8, DateError> {
    Some(lexer.two_digits().ok_or(DateError::Form)?).filter(|month| (1..=12).contains(month)).ok_or(DateError::Month)
}

fn day(lexer: &mut Lexer<'_>, last: u8) -> Result<u8, DateError> {
    Some(lexer.two_digits().ok_or(DateError::Form)?)
        .filter(|day| (1..=last).contains(day))
        .ok_or(DateError::Day { last })
}

/// Seconds since midnight.
fn time(lexer: &mut Lexer<'_>) -> Result<i128, DateError> {
    let clock = lexer.clock().filter(|clock| clock.fraction != Some("")).ok_or(DateError::Form)?;
    let Clock { hours, minutes, seconds, .. } = clock;
    // A leap second is 60, and the end of a day is 24:00:00.
    let valid = hours < 24 && minutes < 60 && seconds <= 60 || (hours, minutes, seconds) == (24, 0, 0);
    if valid { Ok(clock.elapsed() / SECOND) } else { Err(DateError::Time) }
}

fn dated(lexer: &mut Lexer<'_>) -> Result<RangeInclusive<i128>, DateError> {
    let year = Some(lexer.year().ok_or(DateError::Form)?).filter(|year| *year != 0).ok_or(DateError::YearZero)?;
    let month = lexer.take('-').then(|| month(lexer)).transpose()?;
    let last_month = month.unwrap_or(12);
    let day = lexer.take('-').then(|| day(lexer, days_in(last_month, year))).transpose()?;
    let time = (day.is_some() && lexer.take('T')).then(|| time(lexer)).transpose()?;
    let first = days_before(year, month.unwrap_or(1)) + i128::from(day.unwrap_or(1));
    let last = days_before(year, last_month) + i128::from(day.unwrap_or(days_in(last_month, year)));
    Ok(first * DAY + time.unwrap_or(0)..=last * DAY + time.unwrap_or(DAY - 1))
}

/// The valid value that a common slip stands for, and whether it can be read in no other way.
pub fn mended(value: &str) -> Option<(String, bool)> {
    let (date, time) = value.split_once(['T', ' ']).map_or((value, None), |(date, time)| (date, Some(time)));
    let (sign, date) = date.strip_prefix('-').map_or(("", date), |date| ("-", date));
    let number = |digits: &str| digits.parse::<u32>().unwrap_or_default();
    let (mut mended, is_certain) = match loose_fields(date)[..] {
        // 97 may be short for 1997.
        [year] if !year.is_empty() => (format!("{sign}{year:0>4}"), year.len() > 2 || !sign.is_empty()),
        [year, "00"] | [year, "00", "00"] if year.len() == 4 => (format!("{sign}{year}"), false),
        [year, month, "00"] if year.len() == 4 => (format!("{sign}{year}-{month:0>2}"), false),
        // 1801/02 and 1801-5 may be spans of years.
        [year, month] if year.len() > 2 => {
            let is_month = sign.is_empty() && date.contains('-') && number(month) <= number(year) % 10;
            (format!("{sign}{year:0>4}-{month:0>2}"), is_month)
        }
        [year, month, day] if year.len() > 2 => (format!("{sign}{year:0>4}-{month:0>2}-{day:0>2}"), true),
        [month, day, year] if year.len() == 4 && sign.is_empty() && number(day) > 12 => {
            (format!("{year}-{month:0>2}-{day:0>2}"), true)
        }
        // With slashes, 01/07 may be in January or in July. With stops it is most likely in July.
        [day, month, year] if year.len() == 4 && sign.is_empty() => {
            let is_certain = number(day) > 12 || number(day) == number(month);
            (is_certain || date.contains('.')).then(|| (format!("{year}-{month:0>2}-{day:0>2}"), is_certain))?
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
    // After a time without seconds, -12 may be where it ends.
    let may_be_span = time.is_some_and(|time| time.split_once('-').is_some_and(|(it, _)| it.matches(':').count() == 1));
    W3cDate::parse(&mended).is_ok().then_some((mended, is_certain && !may_be_span))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_form_is_read() {
        let valid = "1797 -0044 12345 1797-04 1797-04-12 2000-02-29 -0001-02-29 --04 --02-29 ---31 09:30:00 \
            09:30:00.25Z 1797-04-12T24:00:00 1797-04-12T09:30:00-05:00 1797Z 1797-05:00 1797-04+14:00 --04-05:00";
        for value in valid.split(' ') {
            assert!(W3cDate::parse(value).is_ok(), "{value}");
        }
    }

    #[test]
    fn each_flaw_is_named() {
        let forms = ["", "797", "01797", "1797-4", "1797-04T09:30:00", "09:30", "09:30:00.", "1797-", "+é:00", "-é:é"];
        let others = [
            ("0000", DateError::YearZero),
            ("1797-13", DateError::Month),
            ("1900-02-29", DateError::Day { last: 28 }),
            ("--04-31", DateError::Day { last: 30 }),
            ("24:00:01", DateError::Time),
            ("1797+14:30", DateError::Zone),
        ];
        for (value, flaw) in forms.map(|value| (value, DateError::Form)).into_iter().chain(others) {
            assert_eq!(W3cDate::parse(value), Err(flaw), "{value}");
        }
    }

    #[test]
    fn common_slips_are_mended() {
        for (slip, expected) in [
            ("2025-11-05T16:18+0000", Some(("2025-11-05T16:18:00+00:00", true))),
            ("2025-11-05 16:18:02", Some(("2025-11-05T16:18:02", true))),
            ("2025-11-05 10:00-12:00", Some(("2025-11-05T10:00:00-12:00", false))),
            ("-44", Some(("-0044", true))),
            ("97", Some(("0097", false))),
            ("1797/4/2", Some(("1797-04-02", true))),
            ("1797-4", Some(("1797-04", true))),
            ("1801-5", Some(("1801-05", false))),
            ("1801/02", Some(("1801-02", false))),
            ("1797-00-00", Some(("1797", false))),
            ("25.12.1797", Some(("1797-12-25", true))),
            ("12/25/1797", Some(("1797-12-25", true))),
            ("2.4.1797", Some(("1797-04-02", false))),
            ("17970402", Some(("1797-04-02", true))),
            ("01/07/2010", None),
            ("spring", None),
        ] {
            assert_eq!(mended(slip), expected.map(|(date, is_certain)| (date.into(), is_certain)), "{slip}");
        }
    }

    #[test]
    fn order_is_told_only_where_it_is_certain() {
        let after = |first, second| W3cDate::parse(first).unwrap().is_after(&W3cDate::parse(second).unwrap());
        assert!(after("1798", "1797-12-31") && after("-0044", "-0100") && after("2000-03-01", "2000-02-29"));
        assert!(!after("1797-06", "1797") && !after("1797", "1797") && !after("23:00:00", "01:00:00"));
        assert!(!after("2000-02-01T00:30:00+02:00", "2000-01-31T23:00:00Z"));
        assert!(!after("2000-01-01T12:00:00Z", "2000-01-01T09:00:00"));
    }
}
