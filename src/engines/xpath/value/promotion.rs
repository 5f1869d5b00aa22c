//! Numeric type promotion: from integer to decimal, float and double.

use rust_decimal::Decimal;

use super::Atomic;

/// Two numbers, promoted to a common type.
pub enum Pair {
    Integers(i128, i128),
    Decimals(Decimal, Decimal),
    Floats(f32, f32),
    Doubles(f64, f64),
}

impl Pair {
    pub fn of(left: &Atomic<'_>, right: &Atomic<'_>) -> Option<Self> {
        if let (Atomic::Integer(_, left), Atomic::Integer(_, right)) = (left, right) {
            return Some(Self::Integers(*left, *right));
        }
        if let (Some(left), Some(right)) = (as_decimal(left), as_decimal(right)) {
            return Some(Self::Decimals(left, right));
        }
        let (a, b) = (left.as_double()?, right.as_double()?);
        Some(match (left, right) {
            (Atomic::Double(_), _) | (_, Atomic::Double(_)) => Self::Doubles(a, b),
            (Atomic::Float(_), _) | (_, Atomic::Float(_)) => Self::Floats(a as f32, b as f32),
            _ => Self::Doubles(a, b),
        })
    }
}

/// An integer or a decimal as a decimal, if it fits.
pub fn as_decimal(number: &Atomic<'_>) -> Option<Decimal> {
    match number {
        Atomic::Integer(_, number) => Decimal::try_from_i128_with_scale(*number, 0).ok(),
        Atomic::Decimal(number) => Some(*number),
        _ => None,
    }
}
