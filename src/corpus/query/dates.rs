//! The values of the fields that take dates.

use super::markup::Mistake;
use super::quotes::MINUS;
use crate::base::date_lexer::loose_fields;
use crate::base::gregorian::{LEAP_YEAR, days_in_month};
use crate::base::phrase::quoted;
use crate::tei::Day;

const FORMS: &str = "Write 1797, 1797-03-04, 1790..1810, 1797-04..1797-06, 2020.., <1800, ..-0100 or ..100BCE.";

/// The first and the last day that a date, a range or a comparison takes in. Either end may be open.
pub(super) fn range(value: &str) -> Result<(Option<Day>, Option<Day>), Mistake> {
    let plain = value.replace(MINUS, "-").replace('…', "..").replace("...", "..").replace('≤', "<=").replace('≥', ">=");
    let day = |text: &str, is_end: bool| {
        bound(text.trim(), is_end)
            .ok_or_else(|| (format!("{} is not a year or a date", quoted(text)), FORMS.to_owned()))
    };
    let (sign, date) = plain.split_at(plain.find(|character| !"<>=".contains(character)).unwrap_or(0));
    match sign {
        "<" => return Ok((None, Some(just_before(day(date, false)?)))),
        "<=" => return Ok((None, Some(day(date, true)?))),
        ">" => return Ok((Some(just_after(day(date, true)?)), None)),
        ">=" => return Ok((Some(day(date, false)?), None)),
        _ => {}
    }
    let dates = plain.strip_prefix('=').unwrap_or(&plain);
    let is_year = |part: &str| (3..=4).contains(&part.len()) && part.bytes().all(|byte| byte.is_ascii_digit());
    let two_years = || dates.split_once('-').filter(|(first, last)| is_year(first) && is_year(last));
    let (first, last) = dates.split_once("..").or_else(two_years).unwrap_or((dates, dates));
    let end = |text: &str, is_end| (!text.is_empty()).then(|| day(text, is_end)).transpose();
    match (end(first, false)?, end(last, true)?) {
        (Some(from), Some(to)) if from > to => Err(("this range ends before it starts".into(), FORMS.into())),
        range => Ok(range),
    }
}

/// These two only serve to compare with, so they need not be in the calendar.
fn just_before(day: Day) -> Day {
    Day { day: day.day - 1, ..day }
}

fn just_after(day: Day) -> Day {
    Day { day: day.day + 1, ..day }
}

/// The first or the last day of a year, a month or a day.
fn bound(text: &str, is_end: bool) -> Option<Day> {
    let lower = text.to_ascii_lowercase();
    if let Some(year) = lower.strip_suffix("bce").or(lower.strip_suffix("bc")).map(str::trim_end) {
        return bound(&format!("-{}", year.parse::<u16>().ok()?), is_end);
    }
    let digits = text.strip_prefix(['-', '+']).unwrap_or(text);
    let is_signed = digits != text;
    let fields = if is_signed { digits.split('-').collect() } else { loose_fields(digits) };
    // As in ISO 8601, a longer year needs a sign; and 04-03-21 is more likely a date in another order than the year 4.
    let lengths = if fields.len() > 1 { 3..=4 } else { 1..=4 };
    // 1790/10 and 1797.5 are as likely to be something else as a month.
    let is_doubtful = fields.len() == 2 && !digits.contains('-');
    if fields.len() > 3 || is_doubtful || !is_signed && !lengths.contains(&fields.first()?.len()) {
        return None;
    }
    let numbers: Vec<u32> = fields.iter().map(|field| field.parse().ok()).collect::<Option<_>>()?;
    let part = |index: usize, last: u8| match numbers.get(index) {
        Some(number) => u8::try_from(*number).ok().filter(|number| (1..=last).contains(number)),
        None => Some(if is_end { last } else { 1 }),
    };
    let year = i32::try_from(*numbers.first()?).ok()? * if text.starts_with('-') { -1 } else { 1 };
    let month = part(1, 12)?;
    Some(Day { year, month, day: part(2, days_in_month(LEAP_YEAR, month))? })
}
