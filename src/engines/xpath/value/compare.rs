//! Comparing two atomic values.

use std::cmp::Ordering;

use super::cast::cast;
use super::promotion::Pair;
use super::{Atomic, Type};
use crate::engines::xpath::error::{Error, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    Equal,
    Unequal,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

impl Relation {
    /// The relation that holds when the operands change places.
    pub fn converse(self) -> Self {
        match self {
            Self::Less => Self::Greater,
            Self::LessOrEqual => Self::GreaterOrEqual,
            Self::Greater => Self::Less,
            Self::GreaterOrEqual => Self::LessOrEqual,
            _ => self,
        }
    }

    /// Whether the relation holds between values in this order. `None` stands for a comparison with NaN.
    pub fn holds(self, order: Option<Ordering>) -> bool {
        match self {
            Self::Equal => order.is_some_and(Ordering::is_eq),
            Self::Unequal => order.is_none_or(Ordering::is_ne),
            Self::Less => order.is_some_and(Ordering::is_lt),
            Self::LessOrEqual => order.is_some_and(Ordering::is_le),
            Self::Greater => order.is_some_and(Ordering::is_gt),
            Self::GreaterOrEqual => order.is_some_and(Ordering::is_ge),
        }
    }

    fn is_equality(self) -> bool {
        matches!(self, Self::Equal | Self::Unequal)
    }
}

fn incomparable(left: &Atomic<'_>, right: &Atomic<'_>) -> Error {
    Error::invalid(format!("cannot compare {} with {}", left.described(), right.described()))
}

/// The order of two values of an ordered type; none if either is NaN. An untyped value counts as a string.
pub fn order(left: &Atomic<'_>, right: &Atomic<'_>) -> Result<Option<Ordering>> {
    Ok(Some(match (left, right) {
        (Atomic::Text(_, a), Atomic::Text(_, b)) => (**a).cmp(b),
        (Atomic::Boolean(a), Atomic::Boolean(b)) => a.cmp(b),
        (Atomic::Moment(of @ (Type::DateTime | Type::Date | Type::Time), a), Atomic::Moment(other, b))
            if of == other =>
        {
            a.instant().cmp(&b.instant())
        }
        (Atomic::Duration(of, a), Atomic::Duration(other, b)) if of == other && *of != Type::Duration => {
            (a.months, a.nanos).cmp(&(b.months, b.nanos))
        }
        (Atomic::Binary(of, a), Atomic::Binary(other, b)) if of == other => a.cmp(b),
        _ => match Pair::of(left, right).ok_or_else(|| incomparable(left, right))? {
            Pair::Integers(a, b) => a.cmp(&b),
            Pair::Decimals(a, b) => a.cmp(&b),
            Pair::Floats(a, b) => return Ok(a.partial_cmp(&b)),
            Pair::Doubles(a, b) => return Ok(a.partial_cmp(&b)),
        },
    }))
}

fn equal(left: &Atomic<'_>, right: &Atomic<'_>) -> Result<bool> {
    Ok(match (left, right) {
        (Atomic::Text(_, a), Atomic::Text(_, b)) => **a == **b,
        (Atomic::Moment(of, a), Atomic::Moment(other, b)) if of == other => a.instant() == b.instant(),
        (Atomic::Duration(_, a), Atomic::Duration(_, b)) => a == b,
        (Atomic::QName(a), Atomic::QName(b)) => a.local == b.local && a.namespace == b.namespace,
        _ => order(left, right)? == Some(Ordering::Equal),
    })
}

/// Whether two values are equal. Values that cannot be compared merely differ, and raise no error.
pub fn same(left: &Atomic<'_>, right: &Atomic<'_>) -> bool {
    equal(left, right).unwrap_or(false)
}

/// A value comparison, such as `eq` or `lt`.
pub fn values(relation: Relation, left: &Atomic<'_>, right: &Atomic<'_>) -> Result<bool> {
    if relation.is_equality() {
        Ok(equal(left, right)? == (relation == Relation::Equal))
    } else {
        Ok(relation.holds(order(left, right)?))
    }
}

/// One pair of a general comparison, in which an untyped value takes the type of the other.
pub fn general(relation: Relation, left: &Atomic<'_>, right: &Atomic<'_>, xpath1: bool) -> Result<bool> {
    if xpath1 {
        let is_plain = |value: &Atomic<'_>| matches!(value, Atomic::Text(..) | Atomic::Boolean(_));
        if left.is_numeric() || right.is_numeric() || (!relation.is_equality() && is_plain(left) && is_plain(right)) {
            return Ok(relation.holds(left.to_number().partial_cmp(&right.to_number())));
        }
        if left.type_of() == Type::String || right.type_of() == Type::String {
            return Ok(relation.holds(Some((*left.to_text()).cmp(&right.to_text()))));
        }
    }
    let like = |other: &Atomic<'_>| if other.is_numeric() { Type::Double } else { other.type_of() };
    match (left, right) {
        (Atomic::Text(..), Atomic::Text(..)) => values(relation, left, right),
        (Atomic::Text(Type::Untyped, _), _) => values(relation, &cast(left, like(right))?, right),
        (_, Atomic::Text(Type::Untyped, _)) => values(relation, left, &cast(right, like(left))?),
        _ => values(relation, left, right),
    }
}
