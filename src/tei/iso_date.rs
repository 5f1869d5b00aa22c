//! Dates and intervals of ISO 8601, whose year 0 is 1 BCE.

use std::ops::RangeInclusive;

use super::{Day, Period};
use crate::base::date_lexer::Lexer;
use crate::base::gregorian::{days_before, days_in_month};

/// Days, numbered as [`days_before`] has them.
type Days = RangeInclusive<i128>;

impl Period {
    /// Reads a date of any precision, or an interval whose ends are dates, a duration or left open.
    pub(super) fn from_iso(text: &str) -> Option<Self> {
        let Some((start, end)) = text.split_once('/') else { return period(days(text)?) };
        let is_open = |end: &str| ["", ".."].contains(&end);
        let open = ["from", "until"];
        match (Duration::read(start), Duration::read(end)) {
            (None, Some(length)) => period(length.after(days(start)?, start.contains('T'))),
            (Some(length), None) => period(length.before(days(end)?, end.contains('T'))),
            _ if is_open(end) => Self::between(period(days(start)?), None, open),
            _ if is_open(start) => Self::between(None, period(days(end)?), open),
            _ => Self::between(period(days(start)?), period(days(&completed(end, start))?), open),
        }
    }

    /// The period that starts as this one does and lasts for a duration such as `P3Y`.
    pub(super) fn lasting(&self, duration: &str) -> Option<Self> {
        let first = number_of(self.earliest?);
        period(Duration::read(duration)?.after(first..=first, false))
    }
}

/// Whether an interval of two dates ends before it starts.
pub(super) fn is_reversed(interval: &str) -> bool {
    let ends = interval.split_once('/').and_then(|(start, end)| days(start).zip(days(&completed(end, start))));
    ends.is_some_and(|(start, end)| start.start() > end.end())
}

/// The end of an interval, with the higher parts that it leaves out taken from the start.
fn completed(end: &str, start: &str) -> String {
    let (start, date) = (without_time(start), without_time(end));
    let is_time = date.is_empty() || date.contains(':');
    let has_year = Lexer::new(date.trim_start_matches(['-', '+'])).digits().len() == 4 && start.contains('-');
    match start.get(..start.len().saturating_sub(date.len())) {
        _ if is_time => start.into(),
        Some(higher) if !has_year => format!("{higher}{date}"),
        _ => date.into(),
    }
}

fn without_time(text: &str) -> &str {
    text.split('T').next().unwrap_or(text)
}

fn days(text: &str) -> Option<Days> {
    // The marks of doubt, and the X for an unknown digit, are from part 2 of the standard.
    let date = without_time(text).trim_end_matches(['?', '~', '%', 'Z']).trim_end_matches(['X', '-']);
    let lexer = &mut Lexer::new(date);
    let is_negative = lexer.take('-');
    let is_signed = is_negative || lexer.take('+');
    let digits = lexer.digits();
    let (year, packed) = digits.split_at(if is_signed { digits.len() } else { digits.len().min(4) });
    let number = i128::from(year.parse::<i32>().ok()?);
    if year.len() < 4 {
        let length = [100, 10].get(year.len().checked_sub(2)?).filter(|_| lexer.is_done())?;
        let first = if is_negative { 1 - (number + 1) * length } else { number * length };
        return Some(days_before(first, 1)..=days_before(first + length, 1) - 1);
    }
    let year = if is_negative { -number } else { number };
    let rest = format!("{packed}{}", date.get(usize::from(is_signed) + digits.len()..)?).replace('-', "");
    let field = |digits: &str, most: u16| digits.parse().ok().filter(|it| (1..=most).contains(it)).map(i128::from);
    if let Some(week) = rest.strip_prefix('W') {
        // The first week is the one with 4 January, and day 0 was a Wednesday.
        let fourth = days_before(year, 1) + 3;
        let monday = fourth - (fourth + 2).rem_euclid(7) + 7 * (field(week.get(..2)?, 53)? - 1);
        return match week.get(2..)? {
            "" => Some(monday..=monday + 6),
            day => field(day, 7).map(|day| monday + day - 1..=monday + day - 1),
        };
    }
    let day = match rest.len() {
        0 => return Some(days_before(year, 1)..=days_before(year + 1, 1) - 1),
        2 => return field(&rest, 12).map(|month| days_before(year, month)..=days_before(year, month + 1) - 1),
        3 => days_before(year, 1) + field(&rest, 337 + u16::from(days_in_month(year, 2)))? - 1,
        4 => {
            let month = field(rest.get(..2)?, 12)?;
            days_before(year, month) + field(rest.get(2..)?, days_in_month(year, month as i64).into())? - 1
        }
        _ => return None,
    };
    Some(day..=day)
}

/// Its times of day count only as far as they make whole days.
struct Duration {
    months: i128,
    days: i128,
}

impl Duration {
    fn read(text: &str) -> Option<Self> {
        let (date, time) = text.strip_prefix('P').map(|it| it.split_once('T').unwrap_or((it, "")))?;
        let (mut months, mut days) = (0.0, 0.0);
        for (part, is_time) in [(date, false), (time, true)] {
            for amount in part.split_inclusive(|sign: char| sign.is_ascii_alphabetic()) {
                let (number, unit) = amount.split_at_checked(amount.len() - 1)?;
                let number: f64 = number.replace(',', ".").parse().ok().filter(|it| (0.0..1e9).contains(it))?;
                match (unit, is_time) {
                    ("Y", false) => months += 12.0 * number,
                    ("M", false) => months += number,
                    ("W", false) => days += 7.0 * number,
                    ("D", false) => days += number,
                    ("H", true) => days += number / 24.0,
                    ("M", true) => days += number / 1440.0,
                    ("S", true) => days += number / 86_400.0,
                    _ => return None,
                }
            }
        }
        Some(Self { months: months as i128, days: days as i128 })
    }

    /// What starts at a time of day reaches into one more day.
    fn after(&self, start: Days, has_time: bool) -> Days {
        let first = *start.start();
        first..=(self.moved(first, 1) - i128::from(!has_time)).max(first)
    }

    fn before(&self, end: Days, has_time: bool) -> Days {
        let last = *end.end();
        self.moved(last + i128::from(!has_time), -1).min(last)..=last
    }

    fn moved(&self, day: i128, direction: i128) -> i128 {
        let (year, month, day) = date_of(day);
        days_before(year, month + direction * self.months) + day - 1 + direction * self.days
    }
}

/// The year, the month and the day.
fn date_of(number: i128) -> (i128, i128, i128) {
    // 400 years have 146,097 days, so this month is never too late.
    let mut months = (number * 4800).div_euclid(146_097) + 1;
    while days_before(0, months + 1) <= number {
        months += 1;
    }
    ((months - 1).div_euclid(12), (months - 1).rem_euclid(12) + 1, number - days_before(0, months) + 1)
}

fn number_of(day: Day) -> i128 {
    days_before(day.year + i32::from(day.year < 0), day.month) + i128::from(day.day) - 1
}

/// Labelled by years or by months if it covers them whole.
fn period(days: Days) -> Option<Period> {
    let (first, last, next) = (date_of(*days.start()), date_of(*days.end()), date_of(days.end() + 1));
    let has_whole_months = first.2 == 1 && next.2 == 1;
    let has_whole_years = has_whole_months && first.1 == 1 && next.1 == 1;
    let end = |(year, month, day): (i128, i128, i128)| {
        let year = i32::try_from(year - i128::from(year <= 0)).ok()?;
        Some(Period::of_parts(
            year,
            (!has_whole_years).then_some(month as u8),
            (!has_whole_months).then_some(day as u8),
        ))
    };
    Period::between(Some(end(first)?), Some(end(last)?), ["", ""])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_every_form() {
        for (text, label) in [
            ("17", "1700–1799"),
            ("179X", "1790–1799"),
            ("1797-04~", "1797-04"),
            ("17970412T1030", "1797-04-12"),
            ("0000", "1 BCE"),
            ("-0043-03-15", "0044-03-15 BCE"),
            ("-0199/-0100", "200 BCE–101 BCE"),
            ("-0043/0014", "44 BCE–14"),
            ("1797-102", "1797-04-12"),
            ("2000-366", "2000-12-31"),
            ("1999-W01-1", "1999-01-04"),
            ("2009W01", "2008-12-29–2009-01-04"),
            ("1894-05-12/14", "1894-05-12–1894-05-14"),
            ("1894-05-12/06-01", "1894-05-12–1894-06-01"),
            ("1894-05-12/1895", "1894-05-12–1895"),
            ("1818-03/09", "1818-03–1818-09"),
            ("1914-07-28T11:00/1918-11-11T11:00", "1914-07-28–1918-11-11"),
            ("1914-07-28T11:00/15:30", "1914-07-28"),
            ("1301/P100Y", "1301–1400"),
            ("P10Y/1800", "1791–1800"),
            ("2007-06-01/P8D", "2007-06-01–2007-06-08"),
            ("1790/..", "from 1790"),
        ] {
            assert_eq!(Period::from_iso(text).map(|period| period.label).as_deref(), Some(label), "{text}");
        }
        for text in ["", "/", "P1Y", "P1Y/P2Y", "1797-13", "1797-366", "1797-W54", "1797/Pé", "é/é", "1797-é"] {
            assert_eq!(Period::from_iso(text), None, "{text}");
        }
    }

    #[test]
    fn a_day_and_its_number_agree() {
        for number in (-800_000..800_000).step_by(97) {
            let (year, month, day) = date_of(number);
            assert_eq!(days_before(year, month) + day - 1, number);
            assert!((1..=i128::from(days_in_month(year, month as i64))).contains(&day));
        }
    }
}
