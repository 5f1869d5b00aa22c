//! `format-date`, `format-time` and `format-dateTime`, in English and the Gregorian calendar.

use super::times::moment;
use super::{Call, Function, TEXT, function, numerals};
use crate::base::phrase::quoted;
use crate::engines::xpath::error::Result;
use crate::engines::xpath::value::{Fields, HOUR, MINUTE, Moment, SECOND, Type, Value};
use crate::xml::chars;

pub const FUNCTIONS: &[Function] = &[
    function("format-dateTime", 2, 5, TEXT, |call| format(call, Type::DateTime, "YMDdFWwEHhPmsfZzC")),
    function("format-date", 2, 5, TEXT, |call| format(call, Type::Date, "YMDdFWwEZzC")),
    function("format-time", 2, 5, TEXT, |call| format(call, Type::Time, "HhPmsfZzC")),
];

const MONTHS: &str = "january february march april may june july august september october november december";
const WEEKDAYS: &str = "monday tuesday wednesday thursday friday saturday sunday";

fn format<'d>(call: &Call<'_, 'd>, of: Type, components: &str) -> Result<Value<'d>> {
    let Some(moment) = moment(call, 0, of)? else { return Ok(Value::Empty) };
    let picture = call.required_text(1)?;
    let invalid = || call.error(format!("the picture {} is not valid", quoted(&picture)));
    let (mut text, mut rest) = (String::new(), &*picture);
    while let Some(at) = rest.find(['[', ']']) {
        let (bracket, after) = rest[at..].split_at(1);
        text += &rest[..at];
        if let Some(after) = after.strip_prefix(bracket) {
            text += bracket;
            rest = after;
            continue;
        }
        let (written, after) = after.split_once(']').filter(|_| bracket == "[").ok_or_else(invalid)?;
        let written = written.replace(chars::is_space, "");
        let marker =
            Marker::parse(&written).filter(|marker| components.contains(marker.component)).ok_or_else(invalid)?;
        call.session.budget.append(&mut text, &marker.write(moment))?;
        rest = after;
    }
    Ok((text + rest).into())
}

/// A variable marker of a picture string: what stands between brackets, such as `MNn,3-3`.
struct Marker<'a> {
    component: char,
    /// The first presentation modifier, such as `01` or `Nn`.
    token: &'a str,
    ordinal: bool,
    /// A zone of UTC is written `Z`.
    traditional: bool,
    /// The minimum width.
    least: usize,
    /// The maximum width.
    most: Option<usize>,
}

impl<'a> Marker<'a> {
    fn parse(written: &'a str) -> Option<Self> {
        let component = written.chars().next()?;
        let rest = &written[component.len_utf8()..];
        let (presentation, widths) = rest.rsplit_once(',').unwrap_or((rest, "*"));
        let (least, most) = widths.split_once('-').unwrap_or((widths, "*"));
        let width =
            |text: &str| if text == "*" { Some(None) } else { text.parse::<u8>().ok().map(|it| Some(it.into())) };
        let token = match (presentation.trim_end_matches(['o', 'c', 't']), component) {
            ("", 'm' | 's') => "01",
            ("", 'F') => "Nn",
            ("", 'P') => "n",
            ("", 'Z' | 'z') => "01:01",
            ("", _) => "1",
            (token, _) => token,
        };
        let (ordinal, traditional) = (presentation.ends_with('o'), presentation.ends_with('t'));
        Some(Self { component, token, ordinal, traditional, least: width(least)?.unwrap_or(0), most: width(most)? })
    }

    fn digits(&self) -> usize {
        self.token.chars().filter(|sign| sign.is_ascii_digit() || *sign == '#').count()
    }

    fn write(&self, moment: Moment) -> String {
        let fields = moment.fields();
        let (hour, weekday) = ((fields.time / HOUR) as i64, (fields.days() + 3).rem_euclid(7));
        let day_of_year = |day: Fields| day.days() - Fields { month: 1, day: 1, ..day }.days();
        // A week belongs to the year and the month of its Thursday.
        let thursday = Fields::of_day(fields.days() - weekday + 3);
        let nth = |list: &'static str, index: i64| list.split(' ').nth(index as usize).unwrap_or_default();
        let is_named = matches!(self.token, "n" | "N" | "Nn");
        self.number(match self.component {
            'M' if is_named => return self.name(nth(MONTHS, fields.month - 1)),
            'F' if is_named => return self.name(nth(WEEKDAYS, weekday)),
            'P' if self.most.is_some_and(|most| most < 4) => return self.name(if hour < 12 { "am" } else { "pm" }),
            'P' => return self.name(if hour < 12 { "a.m." } else { "p.m." }),
            'E' => return if fields.year > 0 { "AD" } else { "BC" }.into(),
            'C' => return "Gregorian".into(),
            'Z' | 'z' => return moment.zone.map(|zone| self.zone(zone)).unwrap_or_default(),
            'f' => return self.fraction(fields.time % SECOND),
            'Y' => {
                let places = self.most.or(Some(self.digits()).filter(|digits| *digits > 1));
                places.map_or(fields.year, |places| fields.year % 10_i64.pow(places.min(18) as u32))
            }
            'M' => fields.month,
            'D' => fields.day,
            'd' => day_of_year(fields) + 1,
            'F' => weekday + 1,
            'W' => day_of_year(thursday) / 7 + 1,
            'w' => (thursday.day - 1) / 7 + 1,
            'H' => hour,
            'h' => (hour + 11) % 12 + 1,
            'm' => (fields.time % HOUR / MINUTE) as i64,
            _ => (fields.time % MINUTE / SECOND) as i64,
        })
    }

    fn number(&self, number: i64) -> String {
        let (text, least) = (numerals::write(number.unsigned_abs().into(), self.token, self.ordinal), self.least);
        if self.digits() > 0 { format!("{text:0>least$}") } else { format!("{text:least$}") }
    }

    fn name(&self, name: &str) -> String {
        let (least, most) = (self.least, self.most.unwrap_or(name.len()));
        format!("{:least$.most$}", numerals::cased(name, self.token))
    }

    fn fraction(&self, nanos: i128) -> String {
        let most = self.most.or(Some(self.digits()).filter(|digits| *digits > 1)).unwrap_or(9).min(9);
        let least = self.least.max(self.token.chars().filter(char::is_ascii_digit).count()).clamp(1, 255);
        format!("{:0<least$}", format!("{nanos:09}")[..most].trim_end_matches('0'))
    }

    fn zone(&self, zone: i16) -> String {
        if zone == 0 && self.traditional {
            return "Z".into();
        }
        let (hours, minutes) = (zone.abs() / 60, zone.abs() % 60);
        let start = format!("{}{}", if self.component == 'z' { "GMT" } else { "" }, if zone < 0 { '-' } else { '+' });
        let digits = self.digits();
        let width = if digits.is_multiple_of(2) { 2 } else { 1 };
        match self.token.chars().find(|sign| !sign.is_alphanumeric()) {
            Some(separator) => format!("{start}{hours:0width$}{separator}{minutes:02}"),
            None if digits > 2 => format!("{start}{hours:0width$}{minutes:02}"),
            None if minutes == 0 && digits > 0 => format!("{start}{hours:0width$}"),
            None => format!("{start}{hours:0width$}:{minutes:02}"),
        }
    }
}
