//! Dates, read leniently.

use serde::{Deserialize, Serialize};

use crate::base::date_lexer::loose_fields;
use crate::base::gregorian::days_in_month;

/// Years are numbered as they are written: -100 is 100 BCE.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Day {
    pub year: i32,
    pub month: u8,
    pub day: u8,
}

/// The days within which something happened. At least one end is known.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Period {
    pub earliest: Option<Day>,
    pub latest: Option<Day>,
    /// Taken from prose and not from an attribute.
    pub inferred: bool,
    /// Short and fit to show: `1797-04-12`, `1790–1810`, `not after 1987`.
    pub label: String,
}

impl Period {
    /// Reads a year, a month, a day or a date with a time, however sloppy its time and zone.
    pub fn parse(text: &str) -> Option<Self> {
        let text = text.trim();
        let is_year = |part: &str| (3..=4).contains(&part.len()) && part.bytes().all(|byte| byte.is_ascii_digit());
        if let Some((first, last)) = text.split_once(['-', '–']).filter(|(first, last)| is_year(first) && is_year(last))
        {
            return Self::between(Self::single(first), Self::single(last), ["", ""]);
        }
        // An interval, whose other end may be cut short, a duration or left open.
        Self::single(text).or_else(|| {
            let (first, last) = text.split_once('/').filter(|(_, last)| !last.contains('/'))?;
            // Outside ISO's own attributes there is no year 0.
            if let Some(interval) = Self::from_iso(text).filter(|it| it.year() > 0) {
                return Some(interval);
            }
            Self::between(Self::single(first), Self::single(last), ["from", "until"])
        })
    }

    /// Reads only a year, a month or a day, written in that order.
    pub(super) fn parse_exact(text: &str) -> Option<Self> {
        let mut lengths = text.strip_prefix('-').unwrap_or(text).split('-').map(str::len);
        let is_plain = text.bytes().all(|byte| byte.is_ascii_digit() || byte == b'-');
        (is_plain && lengths.next()? <= 6 && lengths.all(|length| length == 2)).then(|| Self::single(text))?
    }

    fn single(text: &str) -> Option<Self> {
        let (sign, text) = text.strip_prefix('-').map_or((1, text), |rest| (-1, rest));
        let (date, rest) = text.split_at(text.find(['T', 'Z', '+', ' ']).unwrap_or(text.len()));
        if rest.strip_prefix(' ').is_some_and(|time| !time.contains(':')) {
            return None;
        }
        // What is left of a zone such as `-05:00`.
        let date = if date.contains(':') { date.rsplit_once('-')?.0 } else { date };
        if !date.bytes().all(|byte| byte.is_ascii_digit() || b"-./".contains(&byte)) {
            return None;
        }
        let (year, month, day) = match loose_fields(date)[..] {
            [year] => (year, "", ""),
            [year, month] if month.len() <= 2 && !date.contains('/') => (year, month, ""),
            [day, month, year] if year.len() == 4 && date.contains('.') => (year, month, day),
            // Which of the others is the month depends on the writer's country.
            [first, _, year] if year.len() == 4 && first.len() <= 2 && !first.is_empty() => (year, "", ""),
            [year, month, day] if day.len() <= 2 && (year.len() > 2 || date.matches('-').count() == 2) => {
                (year, month, day)
            }
            _ => return None,
        };
        Some(Self::of_parts(sign * year.parse::<i32>().ok()?, month.parse().ok(), day.parse().ok()))
    }

    /// A month or a day that the calendar lacks is dropped.
    pub(super) fn of_parts(year: i32, month: Option<u8>, day: Option<u8>) -> Self {
        let month = month.filter(|month| (1..=12).contains(month));
        let length = days_in_month(year, month.unwrap_or(12));
        let day = day.filter(|day| month.is_some() && (1..=length).contains(day));
        let era = if year < 0 { " BCE" } else { "" };
        let number = year.unsigned_abs();
        Self {
            earliest: Some(Day { year, month: month.unwrap_or(1), day: day.unwrap_or(1) }),
            latest: Some(Day { year, month: month.unwrap_or(12), day: day.unwrap_or(length) }),
            inferred: false,
            label: match (month, day) {
                (Some(month), Some(day)) => format!("{number:04}-{month:02}-{day:02}{era}"),
                (Some(month), None) => format!("{number:04}-{month:02}{era}"),
                _ => format!("{number}{era}"),
            },
        }
    }

    /// From the start of one to the end of the other. `open` holds the words for a start alone and for an end alone.
    pub(super) fn between(first: Option<Self>, last: Option<Self>, open: [&str; 2]) -> Option<Self> {
        Some(match (first, last) {
            (None, None) => return None,
            (Some(first), None) => Self { latest: None, label: format!("{} {}", open[0], first.label), ..first },
            (None, Some(last)) => Self { earliest: None, label: format!("{} {}", open[1], last.label), ..last },
            (Some(first), Some(last)) if first == last => first,
            // A range written backwards is shown as it is, and still covers the days between its ends.
            (Some(first), Some(last)) => Self {
                earliest: first.earliest.into_iter().chain(last.earliest).min(),
                latest: first.latest.max(last.latest),
                inferred: false,
                label: format!("{}–{}", first.label, last.label),
            },
        })
    }

    /// Drops the periods that are taken from prose, if any other is stated.
    pub(super) fn prefer_stated(periods: &mut Vec<Self>) {
        if periods.iter().any(|period| !period.inferred) {
            periods.retain(|period| !period.inferred);
        }
    }

    /// From the start of one year to the end of another.
    pub(super) fn years(first: i32, last: i32) -> Option<Self> {
        Self::between(Some(Self::of_parts(first, None, None)), Some(Self::of_parts(last, None, None)), ["", ""])
    }

    /// The year under which it is counted: the start, or else the end.
    pub fn year(&self) -> i32 {
        self.earliest.or(self.latest).map_or(0, |day| day.year)
    }

    /// Whether it shares a day with a range, either end of which may be open.
    pub fn overlaps(&self, from: Option<Day>, to: Option<Day>) -> bool {
        let ordered = |first: Option<Day>, last: Option<Day>| first.zip(last).is_none_or(|(first, last)| first <= last);
        ordered(self.earliest, to) && ordered(from, self.latest)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_dates_as_people_and_tools_write_them() {
        for (text, label) in [
            ("1797", "1797"),
            ("1797-04", "1797-04"),
            (" 1797-4-2 ", "1797-04-02"),
            ("-0100", "100 BCE"),
            ("-0044-03-15", "0044-03-15 BCE"),
            ("2025-11-05T16:18+0000", "2025-11-05"),
            ("2025-11-05 16:18", "2025-11-05"),
            ("2025-11-05-05:00", "2025-11-05"),
            ("2025Z", "2025"),
            ("20251105", "2025-11-05"),
            ("12.04.1797", "1797-04-12"),
            ("04/12/1797", "1797"),
            ("1900-02-29", "1900-02"),
            ("1797-00-00", "1797"),
            ("1790/1810", "1790–1810"),
            ("1790-1810", "1790–1810"),
            ("1790-05-01/P3D", "1790-05-01–1790-05-03"),
        ] {
            assert_eq!(Period::parse(text).map(|period| period.label).as_deref(), Some(label), "{text}");
        }
        for text in ["", "-", "--04-12", "16:18:00", "soon", "12 April", "99999999999", "१७९७"] {
            assert_eq!(Period::parse(text), None, "{text}");
        }
    }

    #[test]
    fn a_partial_date_covers_its_days() {
        let period = Period::parse("2024-02").unwrap();
        assert_eq!(period.earliest, Some(Day { year: 2024, month: 2, day: 1 }));
        assert_eq!(period.latest, Some(Day { year: 2024, month: 2, day: 29 }));
    }
}
