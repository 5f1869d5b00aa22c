//! Functions on numbers, and aggregates.

use std::cmp::Ordering;

use rust_decimal::Decimal;

use super::{Call, Function, ITEM, Implicit, NUMBER, function};
use crate::engines::xpath::error::Result;
use crate::engines::xpath::value::arithmetic::{self, Operator};
use crate::engines::xpath::value::number::{Half, round_decimal, round_double, too_large};
use crate::engines::xpath::value::{Atomic, Type, Value, cast, compare, promotion};

pub const FUNCTIONS: &[Function] = &[
    function("number", 0, 1, NUMBER, |call| Ok(call.atom(0)?.map_or(f64::NAN, |value| value.to_number()).into()))
        .or(Implicit::Item),
    function("abs", 1, 1, NUMBER, |call| change(call, |it| Ok(it.abs()), f64::abs)),
    function("ceiling", 1, 1, NUMBER, |call| change(call, |it| Ok(it.ceil()), f64::ceil)),
    function("floor", 1, 1, NUMBER, |call| change(call, |it| Ok(it.floor()), f64::floor)),
    function("round", 1, 2, NUMBER, |call| round(call, Half::Up)),
    function("round-half-to-even", 1, 2, NUMBER, |call| round(call, Half::ToEven)),
    function("sum", 1, 2, ITEM, sum),
    function("avg", 1, 1, ITEM, average),
    function("min", 1, 2, ITEM, |call| extreme(call, Ordering::Less)),
    function("max", 1, 2, ITEM, |call| extreme(call, Ordering::Greater)),
];

pub const MATH: &[Function] = &[
    function("pi", 0, 0, NUMBER, |_| Ok(std::f64::consts::PI.into())),
    function("sqrt", 1, 1, NUMBER, |call| math(call, f64::sqrt)),
    function("exp", 1, 1, NUMBER, |call| math(call, f64::exp)),
    function("exp10", 1, 1, NUMBER, |call| math(call, |power| 10_f64.powf(power))),
    function("log", 1, 1, NUMBER, |call| math(call, f64::ln)),
    function("log10", 1, 1, NUMBER, |call| math(call, f64::log10)),
    function("sin", 1, 1, NUMBER, |call| math(call, f64::sin)),
    function("cos", 1, 1, NUMBER, |call| math(call, f64::cos)),
    function("tan", 1, 1, NUMBER, |call| math(call, f64::tan)),
    function("asin", 1, 1, NUMBER, |call| math(call, f64::asin)),
    function("acos", 1, 1, NUMBER, |call| math(call, f64::acos)),
    function("atan", 1, 1, NUMBER, |call| math(call, f64::atan)),
    function("atan2", 2, 2, NUMBER, |call| Ok(call.double(0)?.atan2(call.double(1)?).into())),
    function("pow", 2, 2, NUMBER, |call| call.double(1).and_then(|power| math(call, |base| base.powf(power)))),
];

fn math<'d>(call: &Call<'_, 'd>, apply: impl Fn(f64) -> f64) -> Result<Value<'d>> {
    Ok(call.typed(0, Type::Double)?.map(|number| apply(number.to_number())).into())
}

/// Changes a number in the way that suits its type, and keeps the type.
fn change<'d>(
    call: &Call<'_, 'd>,
    exact: impl Fn(Decimal) -> Result<Decimal>,
    floating: impl Fn(f64) -> f64,
) -> Result<Value<'d>> {
    let Some(number) = call.typed(0, Type::Numeric)? else { return Ok(Value::Empty) };
    Ok(match number {
        Atomic::Double(number) => Atomic::Double(floating(number)),
        Atomic::Float(number) => Atomic::Float(floating(number.into()) as f32),
        Atomic::Decimal(number) => Atomic::Decimal(exact(number)?),
        _ => {
            cast::cast(&Atomic::Decimal(exact(promotion::as_decimal(&number).ok_or_else(too_large)?)?), Type::Integer)?
        }
    }
    .into())
}

fn round<'d>(call: &Call<'_, 'd>, half: Half) -> Result<Value<'d>> {
    let places = if call.has(1) { call.integer(1)? } else { 0 };
    let exact = |number| round_decimal(number, places, half);
    change(call, exact, |number| match (places, half) {
        (0, Half::Up) => round_double(number),
        _ => {
            let rounded = Decimal::from_f64_retain(number).and_then(|number| exact(number).ok());
            rounded.map_or(number, |rounded| Atomic::Decimal(rounded).to_number().copysign(number))
        }
    })
}

fn total<'d>(call: &Call<'_, 'd>) -> Result<Option<Atomic<'d>>> {
    let mut total = None;
    for value in call.atoms(0) {
        let value = match value? {
            value @ Atomic::Text(..) if call.statics.xpath1 => Atomic::Double(value.to_number()),
            value => cast::untyped_as(value, Type::Double)?,
        };
        if !value.is_numeric() && !matches!(value.type_of(), Type::DayTimeDuration | Type::YearMonthDuration) {
            return Err(call.error(format!("{} cannot be added", value.described())));
        }
        total = Some(match total {
            Some(total) => arithmetic::apply(Operator::Add, &total, &value)?,
            None => value,
        });
    }
    Ok(total)
}

fn sum<'d>(call: &Call<'_, 'd>) -> Result<Value<'d>> {
    let zero = if call.has(1) { call.atom(1)? } else { Some(Atomic::integer(0)) };
    Ok(total(call)?.or(zero).into())
}

fn average<'d>(call: &Call<'_, 'd>) -> Result<Value<'d>> {
    let count = Atomic::integer(call.items(0).len() as i128);
    Ok(total(call)?.map(|total| arithmetic::apply(Operator::Divide, &total, &count)).transpose()?.into())
}

fn extreme<'d>(call: &Call<'_, 'd>, wanted: Ordering) -> Result<Value<'d>> {
    call.collation(1)?;
    let (mut best, mut floating) = (None::<Atomic<'d>>, None);
    let mut has_string = false;
    for value in call.atoms(0) {
        let value = cast::untyped_as(value?, Type::Double)?;
        if matches!(value, Atomic::Float(_) | Atomic::Double(_)) && floating != Some(Type::Double) {
            floating = Some(value.type_of());
        }
        has_string |= value.type_of().is(Type::String);
        let order = compare::order(&value, best.as_ref().unwrap_or(&value))?;
        if best.is_none() || order == Some(wanted) || value.is_nan() {
            best = Some(value);
        }
    }
    let promoted = |own: Type| floating.unwrap_or(if has_string && own == Type::Uri { Type::String } else { own });
    Ok(best.map(|best| cast::cast(&best, promoted(best.type_of()))).transpose()?.into())
}
