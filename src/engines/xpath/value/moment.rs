//! Dates and times, in the proleptic Gregorian calendar with a year zero. The implicit time zone is UTC.

use std::time::{SystemTime, UNIX_EPOCH};

use super::number::is_digits;
use super::{Duration, Type};
use crate::base::gregorian;

pub const SECOND: i128 = 1_000_000_000;
pub const MINUTE: i128 = 60 * SECOND;
pub const HOUR: i128 = 60 * MINUTE;
pub const DAY: i128 = 24 * HOUR;

const MOST_YEARS: i64 = i32::MAX as i64;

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

#[derive(Clone, Copy)]
pub struct Fields {
    pub year: i64,
    pub month: i64,
    pub day: i64,
    /// Nanoseconds from midnight.
    pub time: i128,
}

impl Fields {
    /// Days from 1970. Years are counted from March, so that the leap day comes last.
    pub fn days(self) -> i64 {
        let year = self.year - i64::from(self.month < 3);
        let leap_days = year.div_euclid(4) - year.div_euclid(100) + year.div_euclid(400);
        year * 365 + leap_days + (153 * ((self.month + 9) % 12) + 2) / 5 + self.day - 719_469
    }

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

/// How a type is written; each letter is a field.
fn layout(of: Type) -> &'static str {
    match of {
        Type::Date => "y-m-d",
        Type::Time => "t",
        Type::GYearMonth => "y-m",
        Type::GYear => "y",
        Type::GMonthDay => "--m-d",
        Type::GMonth => "--m",
        Type::GDay => "---d",
        _ => "y-m-dTt",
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

    /// Its place on the time line.
    pub fn instant(self) -> i128 {
        self.local - i128::from(self.zone.unwrap_or(0)) * MINUTE
    }

    /// Keeps only the parts that a type has.
    pub fn reduced(self, to: Type) -> Self {
        let (all, has) = (self.fields(), |field| layout(to).contains(field));
        let fields = Fields {
            year: if has('y') { all.year } else { 1972 },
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
        let mut rest = text;
        let mut fields = Fields { year: 1972, month: 1, day: 1, time: 0 };
        for part in layout(of).chars() {
            match part {
                'y' => fields.year = year(&mut rest)?,
                'm' => fields.month = two_digits(&mut rest, "").filter(|month| (1..=12).contains(month))?,
                'd' => {
                    fields.day = two_digits(&mut rest, "").filter(|day| (1..=fields.days_in_month()).contains(day))?
                }
                't' => fields.time = time(&mut rest)?,
                _ => rest = rest.strip_prefix(part)?,
            }
        }
        let zone = match rest {
            "" => None,
            "Z" => Some(0),
            _ => Some(offset(rest)?),
        };
        if of == Type::Time {
            fields.time %= DAY;
        }
        Some(Self::new(fields, zone))
    }

    pub fn write(self, of: Type) -> String {
        let Fields { year, month, day, time } = self.fields();
        let mut text = String::new();
        for part in layout(of).chars() {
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

pub(super) fn write_seconds(nanos: i128, width: usize) -> String {
    let fraction = format!(".{:09}", nanos % SECOND);
    format!("{:0width$}{}", nanos / SECOND, fraction.trim_end_matches('0').trim_end_matches('.'))
}

pub(super) fn digits<'a>(rest: &mut &'a str) -> &'a str {
    let (digits, after) = rest.split_at(rest.bytes().take_while(u8::is_ascii_digit).count());
    *rest = after;
    digits
}

/// The nanoseconds after a point, if there is one.
pub(super) fn fraction(rest: &mut &str) -> Option<i128> {
    let Some(after) = rest.strip_prefix('.') else { return Some(0) };
    *rest = after;
    let digits = digits(rest);
    is_digits(digits).then(|| format!("{digits:0<9.9}").parse().ok())?
}

fn two_digits(rest: &mut &str, separator: &str) -> Option<i64> {
    *rest = rest.strip_prefix(separator)?;
    Some(digits(rest)).filter(|digits| digits.len() == 2)?.parse().ok()
}

fn year(rest: &mut &str) -> Option<i64> {
    let sign = if rest.starts_with('-') { -1 } else { 1 };
    *rest = rest.strip_prefix('-').unwrap_or(rest);
    let digits = Some(digits(rest)).filter(|it| it.len() == 4 || (it.len() > 4 && !it.starts_with('0')))?;
    digits.parse().ok().filter(|year| *year <= MOST_YEARS).map(|year: i64| sign * year)
}

fn time(rest: &mut &str) -> Option<i128> {
    let (hour, minute, second) = (two_digits(rest, "")?, two_digits(rest, ":")?, two_digits(rest, ":")?);
    let time = i128::from(hour * 3600 + minute * 60 + second) * SECOND + fraction(rest)?;
    (minute < 60 && second < 60 && time <= DAY).then_some(time)
}

fn offset(mut rest: &str) -> Option<i16> {
    let (sign, written) = if rest.starts_with('-') { (-1, "-") } else { (1, "+") };
    let (hours, minutes) = (two_digits(&mut rest, written)?, two_digits(&mut rest, ":")?);
    let total = hours * 60 + minutes;
    (rest.is_empty() && minutes < 60 && total <= 14 * 60).then_some(sign * total as i16)
}
