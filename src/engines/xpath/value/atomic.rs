//! Atomic values and their canonical strings.

use std::sync::Arc;

use base64::Engine;
use rust_decimal::Decimal;

use super::{Duration, Moment, Text, Type, number};
use crate::base::phrase::quoted;
use crate::engines::xpath::error::{Error, Result};
use crate::xml::chars;

/// An atomic value. A variant that serves several types holds the [`Type`] too.
#[derive(Clone, Debug)]
pub enum Atomic<'d> {
    /// A string of any kind, an untyped value or a URI.
    Text(Type, Text<'d>),
    Boolean(bool),
    Integer(Type, i128),
    Decimal(Decimal),
    Float(f32),
    Double(f64),
    Moment(Type, Moment),
    Duration(Type, Duration),
    Binary(Type, Arc<[u8]>),
    QName(Arc<QName>),
}

/// A value of the type `xs:QName`.
#[derive(Debug)]
pub struct QName {
    pub prefix: String,
    pub namespace: String,
    pub local: String,
}

impl<'d> Atomic<'d> {
    pub fn string(text: impl Into<Text<'d>>) -> Self {
        Self::Text(Type::String, text.into())
    }

    pub fn integer(number: i128) -> Self {
        Self::Integer(Type::Integer, number)
    }

    /// Parses a qualified name, whose prefix `resolve` turns into a namespace.
    pub fn qname(written: &str, resolve: impl FnOnce(&str) -> Result<String>) -> Result<Self> {
        let (prefix, local) = written.split_once(':').unwrap_or(("", written));
        if !chars::is_ncname(local) || (local.len() < written.len() && !chars::is_ncname(prefix)) {
            return Err(Error::invalid(format!("{} is not a valid xs:QName", quoted(written))));
        }
        Ok(Self::QName(Arc::new(QName { prefix: prefix.into(), namespace: resolve(prefix)?, local: local.into() })))
    }

    pub fn type_of(&self) -> Type {
        match self {
            Self::Text(of, _) | Self::Integer(of, _) | Self::Moment(of, _) => *of,
            Self::Duration(of, _) | Self::Binary(of, _) => *of,
            Self::Boolean(_) => Type::Boolean,
            Self::Decimal(_) => Type::Decimal,
            Self::Float(_) => Type::Float,
            Self::Double(_) => Type::Double,
            Self::QName(_) => Type::QName,
        }
    }

    pub fn is_untyped(&self) -> bool {
        matches!(self, Self::Text(Type::Untyped, _))
    }

    pub fn is_numeric(&self) -> bool {
        matches!(self, Self::Integer(..) | Self::Decimal(_) | Self::Float(_) | Self::Double(_))
    }

    pub fn is_nan(&self) -> bool {
        self.as_double().is_some_and(f64::is_nan)
    }

    pub fn as_integer(&self) -> Option<i128> {
        if let Self::Integer(_, number) = self { Some(*number) } else { None }
    }

    /// A number of any type as a double.
    pub fn as_double(&self) -> Option<f64> {
        match self {
            Self::Integer(_, number) => Some(*number as f64),
            // By way of its digits, which is the only conversion that rounds correctly.
            Self::Decimal(number) => number.to_string().parse().ok(),
            Self::Float(number) => Some(f64::from(*number)),
            Self::Double(number) => Some(*number),
            _ => None,
        }
    }

    /// What `number()` gives.
    pub fn to_number(&self) -> f64 {
        match self {
            Self::Text(Type::Uri, _) => None,
            Self::Text(_, text) => number::parse_floating(chars::trim(text)),
            Self::Boolean(truth) => Some(f64::from(*truth)),
            _ => self.as_double(),
        }
        .unwrap_or(f64::NAN)
    }

    /// The effective boolean value.
    pub fn truth(&self) -> Result<bool> {
        match self {
            Self::Boolean(truth) => Ok(*truth),
            Self::Text(_, text) => Ok(!text.is_empty()),
            _ => match self.as_double() {
                Some(number) => Ok(number != 0.0 && !number.is_nan()),
                None => Err(Error::invalid(format!("{} is neither true nor false", self.described()))),
            },
        }
    }

    /// The canonical string, as a cast to `xs:string` gives it.
    pub fn to_text(&self) -> Text<'d> {
        match self {
            Self::Text(_, text) => text.clone(),
            Self::Boolean(truth) => if *truth { "true" } else { "false" }.into(),
            Self::Integer(_, number) => number.to_string().into(),
            Self::Decimal(number) => number.normalize().to_string().into(),
            Self::Float(number) => number::write_floating(*number).into(),
            Self::Double(number) => number::write_floating(*number).into(),
            Self::Moment(of, moment) => moment.write(*of).into(),
            Self::Duration(of, duration) => duration.write(*of).into(),
            Self::Binary(Type::HexBinary, bytes) => {
                bytes.iter().map(|byte| format!("{byte:02X}")).collect::<String>().into()
            }
            Self::Binary(_, bytes) => base64::engine::general_purpose::STANDARD.encode(bytes).into(),
            Self::QName(name) if name.prefix.is_empty() => Text::copied(&name.local),
            Self::QName(name) => format!("{}:{}", name.prefix, name.local).into(),
        }
    }

    /// The value as an error cites it.
    pub fn described(&self) -> String {
        match self {
            Self::Text(Type::Untyped, text) => quoted(text),
            _ => format!("the {} {}", self.type_of(), quoted(&self.to_text())),
        }
    }

    /// The bytes that it holds on the heap.
    pub fn weight(&self) -> usize {
        match self {
            Self::Text(_, text) => text.weight(),
            Self::Binary(_, bytes) => bytes.len(),
            Self::QName(name) => size_of::<QName>() + name.prefix.len() + name.namespace.len() + name.local.len(),
            _ => 0,
        }
    }
}
