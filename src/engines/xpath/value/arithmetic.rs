//! Arithmetic on numbers, dates and durations.

use rust_decimal::{Decimal, RoundingStrategy};

use super::cast::cast;
use super::number::{round_double, too_large};
use super::promotion::Pair;
use super::{Atomic, Duration, Type};
use crate::engines::xpath::error::{Error, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    IntegerDivide,
    Modulo,
}

use Operator::*;

/// Applies an operator to two atomic values, which are first promoted to a common type.
pub fn apply<'d>(operator: Operator, left: &Atomic<'d>, right: &Atomic<'d>) -> Result<Atomic<'d>> {
    match Pair::of(left, right) {
        Some(Pair::Integers(a, b)) => integers(operator, a, b),
        Some(Pair::Decimals(a, b)) => decimals(operator, a, b),
        Some(Pair::Doubles(a, b)) => doubles(operator, a, b),
        Some(Pair::Floats(a, b)) => Ok(match doubles(operator, a.into(), b.into())? {
            Atomic::Double(number) => Atomic::Float(number as f32),
            whole => whole,
        }),
        None => temporal(operator, left, right)?.ok_or_else(|| {
            Error::invalid(format!("cannot calculate with {} and {}", left.described(), right.described()))
        }),
    }
}

pub fn negate<'d>(number: &Atomic<'d>) -> Result<Atomic<'d>> {
    apply(Multiply, number, &Atomic::integer(-1))
}

fn by_zero() -> Error {
    Error::invalid("division by zero")
}

fn integers(operator: Operator, a: i128, b: i128) -> Result<Atomic<'static>> {
    let result = match operator {
        Add => a.checked_add(b),
        Subtract => a.checked_sub(b),
        Multiply => a.checked_mul(b),
        _ if b == 0 => return Err(by_zero()),
        Divide => {
            let decimal = |number| Decimal::try_from_i128_with_scale(number, 0).map_err(|_| too_large());
            return decimals(Divide, decimal(a)?, decimal(b)?);
        }
        IntegerDivide => a.checked_div(b),
        Modulo => a.checked_rem(b),
    };
    result.map(Atomic::integer).ok_or_else(too_large)
}

fn decimals(operator: Operator, a: Decimal, b: Decimal) -> Result<Atomic<'static>> {
    /// The standard leaves the precision of a quotient open; this is the usual one.
    const PLACES: u32 = 18;
    let result = match operator {
        Add => a.checked_add(b),
        Subtract => a.checked_sub(b),
        Multiply => a.checked_mul(b),
        _ if b.is_zero() => return Err(by_zero()),
        Divide => {
            let places = PLACES + a.normalize().scale().saturating_sub(b.normalize().scale());
            a.checked_div(b).map(|it| it.round_dp_with_strategy(places, RoundingStrategy::MidpointTowardZero))
        }
        IntegerDivide => return cast(&Atomic::Decimal(a.checked_div(b).ok_or_else(too_large)?), Type::Integer),
        Modulo => a.checked_rem(b),
    };
    result.map(Atomic::Decimal).ok_or_else(too_large)
}

fn doubles(operator: Operator, a: f64, b: f64) -> Result<Atomic<'static>> {
    Ok(Atomic::Double(match operator {
        Add => a + b,
        Subtract => a - b,
        Multiply => a * b,
        Divide => a / b,
        Modulo => a % b,
        IntegerDivide if b == 0.0 => return Err(by_zero()),
        IntegerDivide => return cast(&Atomic::Double(a / b), Type::Integer),
    }))
}

/// Arithmetic on dates, times and durations. It gives `None` if the operator is not defined for these types.
fn temporal<'d>(operator: Operator, left: &Atomic<'d>, right: &Atomic<'d>) -> Result<Option<Atomic<'d>>> {
    use Type::{Date, DateTime, DayTimeDuration as Days, Time, YearMonthDuration as Months};
    let signed = |duration: &Duration| if operator == Subtract { duration.negated() } else { *duration };
    let duration = |of: &Type, duration: Option<Duration>| duration.map(|it| Atomic::Duration(*of, it));
    let result = match (operator, left, right) {
        (Subtract, Atomic::Moment(of @ (DateTime | Date | Time), a), Atomic::Moment(other, b)) if of == other => {
            duration(&Days, Duration::new(0, a.instant() - b.instant()))
        }
        (Add | Subtract, Atomic::Moment(of @ (DateTime | Date), a), Atomic::Duration(Days | Months, b))
        | (Add | Subtract, Atomic::Moment(of @ Time, a), Atomic::Duration(Days, b)) => {
            a.plus(signed(b)).map(|moment| Atomic::Moment(*of, moment.reduced(*of)))
        }
        (Add, Atomic::Duration(..), Atomic::Moment(..)) => return temporal(operator, right, left),
        (Multiply, _, Atomic::Duration(..)) if left.is_numeric() => return temporal(operator, right, left),
        (Add | Subtract, Atomic::Duration(of @ (Days | Months), a), Atomic::Duration(other, b)) if of == other => {
            duration(of, Duration::new((a.months + signed(b).months).into(), a.nanos + signed(b).nanos))
        }
        (Divide, Atomic::Duration(of @ (Days | Months), a), Atomic::Duration(other, b)) if of == other => {
            return integers(Divide, i128::from(a.months) + a.nanos, i128::from(b.months) + b.nanos).map(Some);
        }
        (Multiply | Divide, Atomic::Duration(of @ (Days | Months), a), _) if right.is_numeric() => {
            duration(of, scaled(*a, operator, right.to_number()))
        }
        _ => return Ok(None),
    };
    result.map(Some).ok_or_else(|| Error::invalid("a date or duration is out of range"))
}

/// A duration multiplied or divided by a number.
fn scaled(duration: Duration, operator: Operator, factor: f64) -> Option<Duration> {
    let scale = |amount: f64| {
        let result = round_double(if operator == Divide { amount / factor } else { amount * factor });
        result.is_finite().then_some(result as i128)
    };
    // A double holds the nanoseconds of only a hundred days exactly, so a decimal goes first.
    let exact = || {
        let (nanos, factor) =
            (Decimal::try_from_i128_with_scale(duration.nanos, 0).ok()?, factor.to_string().parse().ok()?);
        let result = if operator == Divide { nanos.checked_div(factor) } else { nanos.checked_mul(factor) };
        Some(result?.round().normalize().mantissa())
    };
    Duration::new(scale(duration.months as f64)?, exact().or_else(|| scale(duration.nanos as f64))?)
}
