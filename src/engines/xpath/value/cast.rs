//! The casting table.

use base64::Engine;
use rust_decimal::Decimal;

use super::number::{self, too_large};
use super::{Atomic, Duration, Moment, Text, Type, promotion};
use crate::engines::xpath::error::{Error, Result};
use crate::engines::xsd_regex::names;
use crate::xml::chars;

/// A cast that is written in an expression. `resolve` gives the namespace of a prefix there, for a cast to `xs:QName`.
pub fn explicit<'d>(value: &Atomic<'d>, to: Type, resolve: impl FnOnce(&str) -> Result<String>) -> Result<Atomic<'d>> {
    match value {
        Atomic::Text(from, text) if to == Type::QName && *from != Type::Uri => {
            Atomic::qname(chars::trim(text), resolve)
        }
        _ => cast(value, to),
    }
}

/// Casts a value to a type, or gives the error that XPath prescribes.
pub fn cast<'d>(value: &Atomic<'d>, to: Type) -> Result<Atomic<'d>> {
    let converted = match value {
        _ if value.type_of() == to || (to == Type::Numeric && value.is_numeric()) => Some(value.clone()),
        _ if to == Type::Numeric => return cast(value, Type::Double),
        _ if to == Type::Untyped || to.is(Type::String) => string(value.to_text(), to),
        Atomic::Text(Type::Uri, _) | Atomic::QName(_) => None,
        Atomic::Text(_, text) if to == Type::Uri => Some(Atomic::Text(to, text.map(chars::collapse))),
        Atomic::Text(_, text) => parse(chars::trim(text), to)?,
        Atomic::Boolean(truth) => from_number(&Atomic::integer(i128::from(*truth)), to)?,
        Atomic::Moment(from, moment) => {
            let allowed = *from == Type::DateTime || (*from == Type::Date && to != Type::Time);
            (allowed && is_moment(to)).then(|| Atomic::Moment(to, moment.reduced(to)))
        }
        Atomic::Duration(_, duration) => to.is(Type::Duration).then(|| Atomic::Duration(to, duration.reduced(to))),
        Atomic::Binary(_, bytes) => {
            matches!(to, Type::HexBinary | Type::Base64Binary).then(|| Atomic::Binary(to, bytes.clone()))
        }
        _ => from_number(value, to)?,
    };
    converted.ok_or_else(|| Error::invalid(format!("{} is not a valid {to}", value.described())))
}

/// Casts an untyped value to the type that an operator or function wants, and leaves any other as it is.
pub fn untyped_as(value: Atomic<'_>, wanted: Type) -> Result<Atomic<'_>> {
    if value.is_untyped() && wanted != Type::AnyAtomic { cast(&value, wanted) } else { Ok(value) }
}

/// The function conversion rules: casts an untyped value, promotes a number or a URI, and checks the type.
pub fn convert(value: Atomic<'_>, wanted: Type) -> Result<Atomic<'_>> {
    let value = untyped_as(value, wanted)?;
    let from = value.type_of();
    match wanted {
        _ if from.is(wanted) => Ok(value),
        Type::Double if value.is_numeric() => cast(&value, wanted),
        Type::Float if from.is(Type::Decimal) => cast(&value, wanted),
        Type::String if from == Type::Uri => cast(&value, wanted),
        _ => Err(Error::invalid(format!("an {wanted} is needed, not {}", value.described()))),
    }
}

fn is_moment(of: Type) -> bool {
    use Type::*;
    matches!(of, DateTime | Date | Time | GYearMonth | GYear | GMonthDay | GMonth | GDay)
}

/// The text as a value of a string type, or `None` if it is not valid for that type.
fn string(text: Text<'_>, to: Type) -> Option<Atomic<'_>> {
    let text = match to {
        Type::String | Type::Untyped => text,
        Type::NormalizedString => text.replace(chars::is_space, " ").into(),
        _ => text.map(chars::collapse),
    };
    let valid = match to {
        Type::Language => names::is_language(&text),
        Type::NmToken => !text.is_empty() && text.chars().all(chars::is_name_char),
        Type::Name => chars::is_name(&text),
        _ => !to.is(Type::NcName) || chars::is_ncname(&text),
    };
    valid.then_some(Atomic::Text(to, text))
}

fn parse(text: &str, to: Type) -> Result<Option<Atomic<'static>>> {
    Ok(match to {
        Type::Double => number::parse_floating(text).map(Atomic::Double),
        Type::Float => number::parse_floating(text).map(Atomic::Float),
        Type::Boolean => match text {
            "true" | "1" => Some(Atomic::Boolean(true)),
            "false" | "0" => Some(Atomic::Boolean(false)),
            _ => None,
        },
        Type::Decimal if number::is_decimal(text) => Some(Atomic::Decimal(number::parse_decimal(text)?)),
        Type::HexBinary => hexadecimal(text).map(|bytes| Atomic::Binary(to, bytes.into())),
        Type::Base64Binary => {
            let bytes = base64::engine::general_purpose::STANDARD.decode(text.replace(chars::is_space, ""));
            bytes.ok().map(|bytes| Atomic::Binary(to, bytes.into()))
        }
        _ if to.is(Type::Integer) && number::is_integer(text) => integer(text.parse().map_err(|_| too_large())?, to),
        _ if to.is(Type::Duration) => Duration::parse(text, to).map(|duration| Atomic::Duration(to, duration)),
        _ if is_moment(to) => Moment::parse(text, to).map(|moment| Atomic::Moment(to, moment)),
        _ => None,
    })
}

fn hexadecimal(text: &str) -> Option<Vec<u8>> {
    let digit = |byte: Option<&u8>| char::from(*byte?).to_digit(16);
    text.as_bytes().chunks(2).map(|pair| Some((digit(pair.first())? * 16 + digit(pair.get(1))?) as u8)).collect()
}

fn integer(number: i128, to: Type) -> Option<Atomic<'static>> {
    to.range().contains(&number).then_some(Atomic::Integer(to, number))
}

fn from_number(value: &Atomic<'_>, to: Type) -> Result<Option<Atomic<'static>>> {
    let double = value.to_number();
    Ok(match (value, to) {
        (_, Type::Double) => Some(Atomic::Double(double)),
        (_, Type::Float) => Some(Atomic::Float(double as f32)),
        (_, Type::Boolean) => Some(Atomic::Boolean(value.truth()?)),
        _ if !to.is(Type::Decimal) || !double.is_finite() => None,
        (Atomic::Integer(..), Type::Decimal) => {
            Some(Atomic::Decimal(promotion::as_decimal(value).ok_or_else(too_large)?))
        }
        (_, Type::Decimal) => Some(Atomic::Decimal(Decimal::from_f64_retain(double).ok_or_else(too_large)?)),
        (Atomic::Integer(_, number), _) => integer(*number, to),
        (Atomic::Decimal(number), _) => integer(number.trunc().normalize().mantissa(), to),
        _ if double.abs() < i128::MAX as f64 => integer(double as i128, to),
        _ => return Err(too_large()),
    })
}
