//! Hashing atomic values, for joins, keys and `distinct-values`.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Atomic, Duration, Text, Type};

/// An atomic value as the key of a hash table. Two values have the same key when `eq` holds between them, or both are
/// NaN.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Key<'d> {
    Text(Text<'d>),
    Other(Other),
}

/// The keys that borrow nothing.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Other {
    Boolean(bool),
    Integer(i128),
    /// The bits of a double that is no integer.
    Fraction(u64),
    Moment(Type, i128),
    Duration(Duration),
    Binary(Type, Arc<[u8]>),
    QName(Box<str>),
}

impl Key<'_> {
    pub fn detached(self) -> Key<'static> {
        match self {
            Self::Text(text) => Key::Text(text.detached()),
            Self::Other(other) => Key::Other(other),
        }
    }
}

impl<'d> From<&Atomic<'d>> for Key<'d> {
    fn from(value: &Atomic<'d>) -> Self {
        Self::Other(match value {
            Atomic::Text(_, text) => return Self::Text(text.clone()),
            Atomic::Boolean(truth) => Other::Boolean(*truth),
            Atomic::Integer(_, number) => Other::Integer(*number),
            Atomic::Decimal(number) if number.is_integer() => Other::Integer(number.normalize().mantissa()),
            Atomic::Moment(of, moment) => Other::Moment(*of, moment.instant()),
            Atomic::Duration(_, duration) => Other::Duration(*duration),
            Atomic::Binary(of, bytes) => Other::Binary(*of, bytes.clone()),
            Atomic::QName(name) => Other::QName(format!("{} {}", name.local, name.namespace).into()),
            _ => match value.to_number() {
                number if number.fract() == 0.0 && number.abs() < i128::MAX as f64 => Other::Integer(number as i128),
                number if number.is_nan() => Other::Fraction(f64::NAN.to_bits()),
                number => Other::Fraction(number.to_bits()),
            },
        })
    }
}

/// A set of values among which `=`, `eq` and a hash table agree on equality, and no comparison raises an error.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Family {
    Text,
    Number,
}

fn family(value: &Atomic<'_>) -> Option<Family> {
    const EXACT_IN_A_DOUBLE: u128 = 1 << 53;
    match value {
        Atomic::Text(..) => Some(Family::Text),
        Atomic::Integer(_, number) if number.unsigned_abs() < EXACT_IN_A_DOUBLE => Some(Family::Number),
        Atomic::Double(number) if !number.is_nan() => Some(Family::Number),
        _ => None,
    }
}

/// A hash table from atomic values to the positions at which each occurs, in the order in which those were added.
#[derive(Default)]
pub struct Table<'d> {
    family: Option<Family>,
    places: FxHashMap<Key<'d>, Vec<u32>>,
}

impl<'d> Table<'d> {
    /// The bytes that an entry takes, beside its text.
    pub const ENTRY_WEIGHT: usize = 96;

    /// Adds a value. It returns false if the value is not of the table's [`Family`], and the table must then be
    /// dropped.
    pub fn add(&mut self, value: &Atomic<'d>, place: u32) -> bool {
        let Some(family) = family(value).filter(|family| self.family.is_none_or(|known| known == *family)) else {
            return false;
        };
        self.family = Some(family);
        let places = self.places.entry(value.into()).or_default();
        if places.last() != Some(&place) {
            places.push(place);
        }
        true
    }

    pub fn detached(self) -> Table<'static> {
        let places = self.places.into_iter().map(|(key, places)| (key.detached(), places)).collect();
        Table { family: self.family, places }
    }

    pub fn holds_numbers(&self) -> bool {
        self.family == Some(Family::Number)
    }

    /// The positions of the values that equal this one, or `None` if the table cannot tell and each must be compared.
    pub fn find(&self, value: &Atomic<'d>) -> Option<&[u32]> {
        let comparable = family(value).is_some_and(|family| self.family.is_none_or(|known| known == family));
        comparable.then(|| self.places.get(&value.into()).map_or(&[][..], Vec::as_slice))
    }
}
