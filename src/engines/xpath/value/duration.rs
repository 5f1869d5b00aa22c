//! Durations: a number of months and a number of nanoseconds, of one sign.

use super::{DAY, HOUR, MINUTE, SECOND, Type};
use crate::base::date_lexer::{Lexer, nanoseconds};

/// A value of any duration type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
// Packed, so that an item stays four words long.
#[repr(Rust, packed(8))]
pub struct Duration {
    pub months: i64,
    pub nanos: i128,
}

impl Duration {
    /// It gives `None` if the duration is too long to compute with.
    pub fn new(months: i128, nanos: i128) -> Option<Self> {
        let months = i32::try_from(months).ok()?.into();
        i64::try_from(nanos / SECOND).is_ok().then_some(Self { months, nanos })
    }

    pub fn of_nanos(nanos: i128) -> Self {
        Self { months: 0, nanos }
    }

    pub fn negated(self) -> Self {
        Self { months: -self.months, nanos: -self.nanos }
    }

    /// Keeps only the part that a type has.
    pub fn reduced(self, to: Type) -> Self {
        match to {
            Type::YearMonthDuration => Self { nanos: 0, ..self },
            Type::DayTimeDuration => Self { months: 0, ..self },
            _ => self,
        }
    }

    pub fn parse(text: &str, of: Type) -> Option<Self> {
        let body = text.strip_prefix('-').unwrap_or(text).strip_prefix('P')?;
        if body.is_empty() || body.ends_with('T') {
            return None;
        }
        let (date, time) = body.split_once('T').unwrap_or((body, ""));
        let (mut date, mut time) = (Lexer::new(date), Lexer::new(time));
        let months = if of == Type::DayTimeDuration { 0 } else { parts(&mut date, &[('Y', 12), ('M', 1)]) };
        let nanos = if of == Type::YearMonthDuration {
            0
        } else {
            parts(&mut date, &[('D', DAY)]) + parts(&mut time, &[('H', HOUR), ('M', MINUTE), ('S', SECOND)])
        };
        let duration = Self::new(months, nanos).filter(|_| date.is_done() && time.is_done())?;
        Some(if text.starts_with('-') { duration.negated() } else { duration })
    }

    /// The canonical string for a value of this type.
    pub fn write(self, of: Type) -> String {
        let (months, nanos) = (i128::from(self.months.abs()), self.nanos.abs());
        if months == 0 && nanos == 0 {
            return if of == Type::YearMonthDuration { "P0M" } else { "PT0S" }.into();
        }
        let part = |count: i128, unit: char| if count == 0 { String::new() } else { format!("{count}{unit}") };
        let sign = if self.months < 0 || self.nanos < 0 { "-" } else { "" };
        let mut text = format!("{sign}P{}{}{}", part(months / 12, 'Y'), part(months % 12, 'M'), part(nanos / DAY, 'D'));
        if nanos % DAY != 0 {
            text += &format!("T{}{}", part(nanos % DAY / HOUR, 'H'), part(nanos % HOUR / MINUTE, 'M'));
        }
        if nanos % MINUTE != 0 {
            text += &format!("{}S", write_seconds(nanos % MINUTE, 1));
        }
        text
    }
}

/// Reads and adds up those parts that are there, such as `3H` and `20M`. What is not a part is left in `rest`.
fn parts(rest: &mut Lexer<'_>, units: &[(char, i128)]) -> i128 {
    let mut part = |&(letter, unit): &(char, i128)| {
        let mut after = *rest;
        let whole = i128::from(after.digits().parse::<u64>().ok()?) * unit;
        let fraction = if letter == 'S' { after.fraction() } else { None };
        (fraction != Some("") && after.take(letter)).then(|| {
            *rest = after;
            whole + fraction.map_or(0, nanoseconds)
        })
    };
    units.iter().filter_map(&mut part).sum()
}

/// Writes nanoseconds as seconds, with at least `width` digits before the point and no trailing zeros after it.
pub(super) fn write_seconds(nanos: i128, width: usize) -> String {
    let fraction = format!(".{:09}", nanos % SECOND);
    format!("{:0width$}{}", nanos / SECOND, fraction.trim_end_matches('0').trim_end_matches('.'))
}
