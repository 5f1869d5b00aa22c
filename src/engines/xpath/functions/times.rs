//! Functions on dates, times and durations.

use rust_decimal::Decimal;

use super::{Call, Function, NUMBER, TEXT, function};
use crate::engines::xpath::error::Result;
use crate::engines::xpath::value::Type::{self, Date, DateTime, Time};
use crate::engines::xpath::value::{Atomic, DAY, Duration, Fields, HOUR, MINUTE, Moment, Value};

pub const FUNCTIONS: &[Function] = &[
    function("year-from-dateTime", 1, 1, NUMBER, |call| part(call, DateTime, Part::Year)),
    function("month-from-dateTime", 1, 1, NUMBER, |call| part(call, DateTime, Part::Month)),
    function("day-from-dateTime", 1, 1, NUMBER, |call| part(call, DateTime, Part::Day)),
    function("hours-from-dateTime", 1, 1, NUMBER, |call| part(call, DateTime, Part::Hour)),
    function("minutes-from-dateTime", 1, 1, NUMBER, |call| part(call, DateTime, Part::Minute)),
    function("seconds-from-dateTime", 1, 1, NUMBER, |call| part(call, DateTime, Part::Second)),
    function("timezone-from-dateTime", 1, 1, TEXT, |call| zone(call, DateTime)),
    function("adjust-dateTime-to-timezone", 1, 2, TEXT, |call| adjust(call, DateTime)),
    function("current-dateTime", 0, 0, TEXT, |call| now(call, DateTime)),
    function("year-from-date", 1, 1, NUMBER, |call| part(call, Date, Part::Year)),
    function("month-from-date", 1, 1, NUMBER, |call| part(call, Date, Part::Month)),
    function("day-from-date", 1, 1, NUMBER, |call| part(call, Date, Part::Day)),
    function("timezone-from-date", 1, 1, TEXT, |call| zone(call, Date)),
    function("adjust-date-to-timezone", 1, 2, TEXT, |call| adjust(call, Date)),
    function("current-date", 0, 0, TEXT, |call| now(call, Date)),
    function("hours-from-time", 1, 1, NUMBER, |call| part(call, Time, Part::Hour)),
    function("minutes-from-time", 1, 1, NUMBER, |call| part(call, Time, Part::Minute)),
    function("seconds-from-time", 1, 1, NUMBER, |call| part(call, Time, Part::Second)),
    function("timezone-from-time", 1, 1, TEXT, |call| zone(call, Time)),
    function("adjust-time-to-timezone", 1, 2, TEXT, |call| adjust(call, Time)),
    function("current-time", 0, 0, TEXT, |call| now(call, Time)),
    function("years-from-duration", 1, 1, NUMBER, |call| part(call, Type::Duration, Part::Year)),
    function("months-from-duration", 1, 1, NUMBER, |call| part(call, Type::Duration, Part::Month)),
    function("days-from-duration", 1, 1, NUMBER, |call| part(call, Type::Duration, Part::Day)),
    function("hours-from-duration", 1, 1, NUMBER, |call| part(call, Type::Duration, Part::Hour)),
    function("minutes-from-duration", 1, 1, NUMBER, |call| part(call, Type::Duration, Part::Minute)),
    function("seconds-from-duration", 1, 1, NUMBER, |call| part(call, Type::Duration, Part::Second)),
    function("implicit-timezone", 0, 0, TEXT, |_| Ok(offset(0).into())),
    function("dateTime", 2, 2, TEXT, date_time),
];

#[derive(Clone, Copy)]
enum Part {
    Year,
    Month,
    Day,
    Hour,
    Minute,
    Second,
}

pub(super) fn moment(call: &Call<'_, '_>, index: usize, of: Type) -> Result<Option<Moment>> {
    Ok(if let Some(Atomic::Moment(_, moment)) = call.typed(index, of)? { Some(moment) } else { None })
}

fn part<'d>(call: &Call<'_, 'd>, of: Type, part: Part) -> Result<Value<'d>> {
    let fields = match call.typed(0, of)? {
        Some(Atomic::Moment(_, moment)) => moment.fields(),
        Some(Atomic::Duration(_, Duration { months, nanos })) => {
            Fields { year: months / 12, month: months % 12, day: (nanos / DAY) as i64, time: nanos % DAY }
        }
        _ => return Ok(Value::Empty),
    };
    Ok(match part {
        Part::Year => Atomic::integer(fields.year.into()),
        Part::Month => Atomic::integer(fields.month.into()),
        Part::Day => Atomic::integer(fields.day.into()),
        Part::Hour => Atomic::integer(fields.time / HOUR),
        Part::Minute => Atomic::integer(fields.time % HOUR / MINUTE),
        Part::Second => Atomic::Decimal(Decimal::from_i128_with_scale(fields.time % MINUTE, 9)),
    }
    .into())
}

fn offset<'d>(minutes: i16) -> Atomic<'d> {
    Atomic::Duration(Type::DayTimeDuration, Duration::of_nanos(i128::from(minutes) * MINUTE))
}

fn zone<'d>(call: &Call<'_, 'd>, of: Type) -> Result<Value<'d>> {
    Ok(moment(call, 0, of)?.and_then(|moment| moment.zone).map(offset).into())
}

fn adjust<'d>(call: &Call<'_, 'd>, of: Type) -> Result<Value<'d>> {
    let zone = match call.typed(1, Type::DayTimeDuration)? {
        Some(Atomic::Duration(_, it)) if it.nanos % MINUTE == 0 && it.nanos.abs() <= 14 * HOUR => {
            Some((it.nanos / MINUTE) as i16)
        }
        Some(other) => return Err(call.error(format!("{} is no time zone", other.described()))),
        None => (!call.has(1)).then_some(0),
    };
    Ok(moment(call, 0, of)?.map(|moment| Atomic::Moment(of, moment.in_zone(zone).reduced(of))).into())
}

fn now<'d>(call: &Call<'_, 'd>, of: Type) -> Result<Value<'d>> {
    call.session.documents.loader.iter().for_each(|loader| loader.note_clock());
    Ok(Atomic::Moment(of, call.session.now.get_or_init(Moment::now).reduced(of)).into())
}

fn date_time<'d>(call: &Call<'_, 'd>) -> Result<Value<'d>> {
    let Some((date, time)) = moment(call, 0, Date)?.zip(moment(call, 1, Time)?) else { return Ok(Value::Empty) };
    if date.zone.zip(time.zone).is_some_and(|(a, b)| a != b) {
        return Err(call.error("the date and the time are in different zones"));
    }
    let fields = Fields { time: time.fields().time, ..date.fields() };
    Ok(Atomic::Moment(DateTime, Moment::new(fields, date.zone.or(time.zone))).into())
}
