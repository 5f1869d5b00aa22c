//! Durations, which are equal only field by field, and ordered only where the length of a month makes no difference.

use std::cmp::Ordering;

use crate::base::date_lexer::{DAY, HOUR, Lexer, MINUTE, SECOND, nanoseconds, number};
use crate::base::gregorian::days_before;

/// The years and months from which XML Schema measures two durations to compare them.
const STARTS: [(i128, i128); 4] = [(1696, 9), (1697, 2), (1903, 3), (1903, 7)];

/// Years, months, days, hours, minutes and nanoseconds, each with the sign.
#[derive(PartialEq, Eq)]
pub struct Duration([i128; 6]);

impl Duration {
    pub fn parse(text: &str) -> Option<Self> {
        let mut rest = Lexer::new(text);
        let sign = if rest.take('-') { -1 } else { 1 };
        rest.expect('P')?;
        let date = ['Y', 'M', 'D'].map(|unit| field(&mut rest, unit));
        let time = if rest.take('T') { ['H', 'M', 'S'].map(|unit| field(&mut rest, unit)) } else { [None; 3] };
        let fields = [date[0], date[1], date[2], time[0], time[1], time[2]];
        (rest.is_done() && !text.ends_with(['P', 'T'])).then(|| Self(fields.map(|field| sign * field.unwrap_or(0))))
    }

    /// The order of two durations, or `None` if it depends on when they start.
    pub fn compare(&self, other: &Self) -> Option<Ordering> {
        let orders = STARTS.map(|start| self.end(start).cmp(&other.end(start)));
        (self == other || orders.iter().all(|order| order.is_ne() && *order == orders[0])).then_some(orders[0])
    }

    /// The instant at which it ends, if it starts with this month.
    fn end(&self, (year, month): (i128, i128)) -> i128 {
        let [years, months, days, hours, minutes, nanoseconds] = self.0;
        (days_before(year + years, month + months) + days) * DAY + hours * HOUR + minutes * MINUTE + nanoseconds
    }
}

/// Reads a number with its unit, if that is what comes next.
fn field(rest: &mut Lexer<'_>, unit: char) -> Option<i128> {
    let mut ahead = *rest;
    let whole = ahead.digits();
    let fraction = if unit == 'S' { ahead.fraction().unwrap_or_default() } else { "" };
    if whole.len() + fraction.len() == 0 || !ahead.take(unit) {
        return None;
    }
    *rest = ahead;
    Some(if unit == 'S' { number(whole) * SECOND + nanoseconds(fraction) } else { number(whole) })
}
