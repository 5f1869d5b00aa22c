//! Dates and times, whole or in part, on the proleptic Gregorian calendar.

use std::cmp::Ordering;
use std::ops::RangeInclusive;

use crate::base::date_lexer::{Clock, DAY, Form, HOUR, MINUTE};
use crate::base::gregorian::{LEAP_YEAR, days_before, days_in_month};

/// The years that Jing's calendar can hold.
const YEARS: RangeInclusive<i128> = -292_275_055..=292_278_994;

/// The last zone that Jing accepts, in minutes east of UTC.
const FARTHEST_WEST: i16 = -13 * 60;

/// A value of any date or time type.
pub struct Moment {
    /// Nanoseconds on the time line, in UTC if there is a zone.
    instant: i128,
    has_zone: bool,
}

impl Moment {
    pub fn parse(form: Form, text: &str) -> Option<Self> {
        let written = form.read(text)?;
        let year = written.year.map_or(Some(LEAP_YEAR.into()), calendar_year)?;
        let month = Some(written.month.unwrap_or(1)).filter(|month| (1..=12).contains(month))?;
        let day = Some(written.day.unwrap_or(1)).filter(|day| (1..=days_in_month(year, month)).contains(day))?;
        let time = written.clock.map_or(Some(0), time_of_day)?;
        let offset = written.zone.map_or(Some(0), |zone| zone.minutes_east().filter(|east| *east >= FARTHEST_WEST))?;
        let instant = (days_before(year, month) + i128::from(day) - 1) * DAY + time - i128::from(offset) * MINUTE;
        Some(Self { instant, has_zone: written.zone.is_some() })
    }

    /// A moment without a zone may be in any, so it has no order with one that is near it and has a zone.
    pub fn compare(&self, other: &Self) -> Option<Ordering> {
        let is_certain = self.has_zone == other.has_zone || (self.instant - other.instant).abs() > 14 * HOUR;
        is_certain.then(|| self.instant.cmp(&other.instant))
    }
}

/// The astronomical number of a year. XML Schema 1.0 has no year zero, so -0001 is year 0.
fn calendar_year(written: i128) -> Option<i128> {
    (written != 0 && YEARS.contains(&written)).then_some(written + i128::from(written < 0))
}

/// Nanoseconds from midnight. Like Jing, it allows a leap second and a point without digits, but not 24:00:00.
fn time_of_day(clock: Clock<'_>) -> Option<i128> {
    (clock.hours < 24 && clock.minutes < 60 && clock.seconds <= 60).then(|| clock.elapsed())
}
