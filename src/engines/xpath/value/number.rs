//! Reading, writing and rounding numbers.

use std::fmt::{Display, LowerExp};
use std::str::FromStr;

use rust_decimal::{Decimal, RoundingStrategy};

use crate::engines::xpath::error::{Error, Result};

pub fn too_large() -> Error {
    Error::unable("a number is too large")
}

pub fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

pub fn is_integer(text: &str) -> bool {
    is_digits(text.strip_prefix(['+', '-']).unwrap_or(text))
}

pub fn is_decimal(text: &str) -> bool {
    match text.strip_prefix(['+', '-']).unwrap_or(text).split_once('.') {
        Some(("", digits) | (digits, "")) => is_digits(digits),
        Some((whole, fraction)) => is_digits(whole) && is_digits(fraction),
        None => is_integer(text),
    }
}

/// Parses an `xs:double` or an `xs:float`, whose syntax is stricter than Rust's.
pub fn parse_floating<F: FromStr>(text: &str) -> Option<F> {
    let valid = match text.split_once(['e', 'E']) {
        Some((mantissa, exponent)) => is_decimal(mantissa) && is_integer(exponent),
        None => is_decimal(text) || matches!(text, "INF" | "+INF" | "-INF" | "NaN"),
    };
    valid.then(|| text.parse().ok())?
}

/// Parses a text for which [`is_decimal`] holds. Digits past the 28th are rounded away.
pub fn parse_decimal(text: &str) -> Result<Decimal> {
    const MOST_PLACES: usize = 30;
    let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
    let sign = if whole.starts_with('-') { "-" } else { "" };
    let whole = whole.trim_start_matches(['+', '-', '0']);
    let fraction = fraction.get(..MOST_PLACES).unwrap_or(fraction);
    let number = Decimal::from_str(&format!("{sign}0{whole}.{fraction}0"));
    number.map(|number| number.normalize()).map_err(|_| too_large())
}

/// The canonical string of an `xs:double` or an `xs:float`.
pub fn write_floating<F: Copy + Display + LowerExp + Into<f64>>(number: F) -> String {
    let wide: f64 = number.into();
    if wide.is_infinite() {
        return if wide > 0.0 { "INF" } else { "-INF" }.into();
    }
    if wide == 0.0 || wide.is_nan() || (1e-6..1e6).contains(&wide.abs()) {
        return number.to_string();
    }
    let written = format!("{number:e}");
    written.replace('e', if written.contains('.') { "E" } else { ".0E" })
}

/// How a number is rounded that lies halfway between two.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Half {
    Up,
    ToEven,
}

/// Rounds as `round()` does: a half goes towards positive infinity.
pub fn round_double(number: f64) -> f64 {
    let floor = number.floor();
    (if number - floor >= 0.5 { floor + 1.0 } else { floor }).copysign(number)
}

/// Rounds to a number of decimal places, which may be negative.
pub fn round_decimal(number: Decimal, places: i128, half: Half) -> Result<Decimal> {
    let strategy = match half {
        Half::ToEven => RoundingStrategy::MidpointNearestEven,
        Half::Up if number.is_sign_negative() => RoundingStrategy::MidpointTowardZero,
        Half::Up => RoundingStrategy::MidpointAwayFromZero,
    };
    match places {
        0.. => Ok(number.round_dp_with_strategy(places.min(28) as u32, strategy)),
        -28..0 => {
            let unit = Decimal::from_i128_with_scale(10_i128.pow(places.unsigned_abs() as u32), 0);
            let units = number.checked_div(unit).map(|units| units.round_dp_with_strategy(0, strategy));
            units.and_then(|units| units.checked_mul(unit)).ok_or_else(too_large)
        }
        _ => Ok(Decimal::ZERO),
    }
}
