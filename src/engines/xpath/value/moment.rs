//! Dates and times, in the proleptic Gregorian calendar with a year zero. The implicit time zone is UTC.

use std::time::{SystemTime, UNIX_EPOCH};

use super::duration::write_seconds;
use super::{Duration, Type};
use crate::base::date_lexer::{Clock, DAY, Form, HOUR, MINUTE, SECOND};
use crate::base::gregorian;

const MOST_YEARS: i64 = i32::MAX as i64;
/// The year of a value whose type has none. It is a leap year, so that 29 February exists.
const REFERENCE_YEAR: i64 = 1972;
/// The number that [`gregorian::days_before`] gives to 1 January 1970.
const EPOCH: i64 = 719_468;

/// A value of any date or time type. The parts that its type lacks are those of the standard's reference date.
#[derive(Clone, Copy, Debug)]
// Packed, so that an item stays four words long.
#[repr(Rust, packed(8))]
pub struct Moment {
    /// Nanoseconds from 1970 on the local clock.
    local: i128,
    /// Minutes east of UTC.
    pub zone: Option<i16>,
}

/// The calendar date and the time of day of a [`Moment`].
#[derive(Clone, Copy)]
pub struct Fields {
    pub year: i64,
    pub month: i64,
    pub day: i64,
    /// Nanoseconds from midnight.
    pub time: i128,
}

impl Fields {
    /// Days from 1970.
    pub fn days(self) -> i64 {
        gregorian::days_before(self.year, self.month) as i64 - EPOCH + self.day - 1
    }

    /// The midnight that starts the day of this number, counted from 1970.
    pub fn of_day(days: i64) -> Self {
        let first = |year, month| Self { year, month, day: 1, time: 0 };
        let mut year = 1971 + (days * 400).div_euclid(146_097);
        while first(year, 1).days() > days {
            year -= 1;
        }
        let month = (1..=12).rfind(|&month| first(year, month).days() <= days).unwrap_or(1);
        Self { day: days - first(year, month).days() + 1, ..first(year, month) }
    }

    fn days_in_month(self) -> i64 {
        gregorian::days_in_month(self.year, self.month).into()
    }
}

fn form(of: Type) -> Form {
    match of {
        Type::Date => Form::Date,
        Type::Time => Form::Time,
        Type::GYearMonth => Form::YearMonth,
        Type::GYear => Form::Year,
        Type::GMonthDay => Form::MonthDay,
        Type::GMonth => Form::Month,
        Type::GDay => Form::Day,
        _ => Form::DateTime,
    }
}

impl Moment {
    pub fn new(fields: Fields, zone: Option<i16>) -> Self {
        Self { local: i128::from(fields.days()) * DAY + fields.time, zone }
    }

    pub fn now() -> Self {
        let elapsed = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default();
        Self { local: elapsed.as_millis() as i128 * (SECOND / 1000), zone: Some(0) }
    }

    pub fn fields(self) -> Fields {
        Fields { time: self.local.rem_euclid(DAY), ..Fields::of_day(self.local.div_euclid(DAY) as i64) }
    }

    /// Nanoseconds from 1970 in UTC.
    pub fn instant(self) -> i128 {
        self.local - i128::from(self.zone.unwrap_or(0)) * MINUTE
    }

    /// Keeps only the parts that a type has.
    pub fn reduced(self, to: Type) -> Self {
        let (all, has) = (self.fields(), |field| form(to).layout().contains(field));
        let fields = Fields {
            year: if has('y') { all.year } else { REFERENCE_YEAR },
            month: if has('m') { all.month } else { 1 },
            day: if has('d') { all.day } else { 1 },
            time: if has('t') { all.time } else { 0 },
        };
        Self::new(fields, self.zone)
    }

    /// The same instant in another zone; or the same clock time, if either has none.
    pub fn in_zone(self, zone: Option<i16>) -> Self {
        let shift = self.zone.zip(zone).map_or(0, |(from, to)| i128::from(to - from) * MINUTE);
        Self { local: self.local + shift, zone }
    }

    pub fn plus(self, duration: Duration) -> Option<Self> {
        let mut fields = self.fields();
        let months = fields.year * 12 + fields.month - 1 + duration.months;
        (fields.year, fields.month) = (months.div_euclid(12), months.rem_euclid(12) + 1);
        fields.day = fields.day.min(fields.days_in_month());
        let local = Self::new(fields, None).local + duration.nanos;
        (local.abs() / DAY / 366 <= i128::from(MOST_YEARS)).then_some(Self { local, ..self })
    }

    pub fn parse(text: &str, of: Type) -> Option<Self> {
        let written = form(of).read(text)?;
        let mut fields = Fields {
            year: written.year.map_or(Ok(REFERENCE_YEAR), i64::try_from).ok()?,
            month: written.month.map_or(1, i64::from),
            day: written.day.map_or(1, i64::from),
            time: written.clock.map_or(Some(0), time_of_day)?,
        };
        let exists = (-MOST_YEARS..=MOST_YEARS).contains(&fields.year)
            && (1..=12).contains(&fields.month)
            && (1..=fields.days_in_month()).contains(&fields.day);
        let zone = match written.zone {
            Some(zone) => Some(zone.minutes_east()?),
            None => None,
        };
        if of == Type::Time {
            fields.time %= DAY;
        }
        exists.then(|| Self::new(fields, zone))
    }

    /// The canonical string for a value of this type.
    pub fn write(self, of: Type) -> String {
        let Fields { year, month, day, time } = self.fields();
        let mut text = String::new();
        for part in form(of).layout().chars() {
            text += &match part {
                'y' => format!("{}{:04}", if year < 0 { "-" } else { "" }, year.abs()),
                'm' => format!("{month:02}"),
                'd' => format!("{day:02}"),
                't' => format!("{:02}:{:02}:{}", time / HOUR, time % HOUR / MINUTE, write_seconds(time % MINUTE, 2)),
                _ => part.to_string(),
            };
        }
        match self.zone {
            None => text,
            Some(0) => text + "Z",
            Some(zone) => {
                format!("{text}{}{:02}:{:02}", if zone < 0 { '-' } else { '+' }, zone.abs() / 60, zone.abs() % 60)
            }
        }
    }
}

/// Nanoseconds from midnight. A day may end with 24:00:00, but has no leap second.
fn time_of_day(clock: Clock<'_>) -> Option<i128> {
    let exists = clock.minutes < 60 && clock.seconds < 60 && clock.elapsed() <= DAY;
    (exists && clock.fraction != Some("")).then(|| clock.elapsed())
}
