//! The datatypes of XML Schema with their facets, and those of RELAX NG itself and of DTD Compatibility.
//!
//! Where Jing is stricter than XML Schema, so are these: there is no hour 24, no zone west of -13:00, and trailing
//! zeros count as digits.

mod decimal;
mod duration;
mod kind;
mod moment;
pub mod uri;
mod value;

use std::cmp::Ordering;

pub use kind::{IdRole, Kind, XSD_LIBRARY};
pub use value::{is_ncname, split_qname};

use crate::base::phrase::quoted;
use crate::engines::xsd_regex;
use crate::xml::{Node, chars};
use decimal::Decimal;
use value::{Value, ValueContext};

/// A built-in datatype, narrowed by facets.
pub struct Datatype {
    kind: Kind,
    facets: Vec<Facet>,
}

/// A constraint that a `param` puts on the values of a datatype.
pub enum Facet {
    Pattern(xsd_regex::Lazy),
    Length(Bound, usize),
    /// A minimum or a maximum. It is kept as written, since a parsed value borrows its text.
    Range(Bound, Box<str>),
    TotalDigits(usize),
    FractionDigits(usize),
}

/// How a length or a value must compare with the limit of a facet.
#[derive(Clone, Copy)]
pub enum Bound {
    Exactly,
    AtLeast,
    AtMost,
    Above,
    Below,
}

impl Bound {
    fn admits(self, order: Ordering) -> bool {
        match self {
            Self::Exactly => order.is_eq(),
            Self::AtLeast => order.is_ge(),
            Self::AtMost => order.is_le(),
            Self::Above => order.is_gt(),
            Self::Below => order.is_lt(),
        }
    }
}

impl Datatype {
    /// Compiles a `data` pattern. The cost of its regular expressions is taken from the `budget`.
    pub fn new(library: &str, name: &str, parameters: &[(&str, &str)], budget: &mut u64) -> Result<Self, String> {
        let mut datatype = Self { kind: Kind::named(library, name)?, facets: Vec::new() };
        for (parameter, text) in parameters {
            let facet = if library == XSD_LIBRARY { datatype.facet(parameter, text)? } else { None };
            if let Some(Facet::Pattern(pattern)) = &facet {
                *budget = budget.checked_sub(pattern.cost()).ok_or("the schema's regular expressions are too large")?;
            }
            datatype.facets.push(facet.ok_or_else(|| format!("the datatype {name} takes no parameter {parameter}"))?);
        }
        Ok(datatype)
    }

    /// The built-in datatype with no facets.
    pub fn of(kind: Kind) -> Self {
        Self { kind, facets: Vec::new() }
    }

    /// Parses one `param`. It gives `None` if the datatype has no such facet.
    fn facet(&self, name: &str, text: &str) -> Result<Option<Facet>, String> {
        let invalid = || format!("{} is not a valid {name}", quoted(text));
        let count = |least| Decimal::count(chars::trim(text)).filter(|count| *count >= least).ok_or_else(invalid);
        let range = |bound| {
            let is_valid = self.allows_in(text, ValueContext::Schema(""));
            if is_valid { Ok(Facet::Range(bound, chars::trim(text).into())) } else { Err(invalid()) }
        };
        let (has_length, is_ordered) = (self.kind.length_unit().is_some(), self.kind.is_ordered());
        let has_digits = matches!(self.kind, Kind::Decimal | Kind::Integer { .. });
        Ok(Some(match name {
            "pattern" => Facet::Pattern(xsd_regex::Lazy::new(text).map_err(|why| format!("{}: {why}", invalid()))?),
            "length" if has_length => Facet::Length(Bound::Exactly, count(0)?),
            "minLength" if has_length => Facet::Length(Bound::AtLeast, count(0)?),
            "maxLength" if has_length => Facet::Length(Bound::AtMost, count(0)?),
            "minInclusive" if is_ordered => range(Bound::AtLeast)?,
            "maxInclusive" if is_ordered => range(Bound::AtMost)?,
            "minExclusive" if is_ordered => range(Bound::Above)?,
            "maxExclusive" if is_ordered => range(Bound::Below)?,
            "totalDigits" if has_digits => Facet::TotalDigits(count(1)?),
            "fractionDigits" if has_digits => Facet::FractionDigits(count(0)?),
            _ => return Ok(None),
        }))
    }

    pub fn kind(&self) -> Kind {
        self.kind
    }

    pub fn facets(&self) -> &[Facet] {
        &self.facets
    }

    /// Whether the text is of the right kind, whatever the facets say.
    pub fn is_right_kind(&self, text: &str, element: Node<'_>) -> bool {
        Value::parse(self.kind, &self.kind.normalize(text), ValueContext::Document(element)).is_some()
    }

    /// Whether a text is a value of this datatype. `element` gives the prefixes and entities that the text may name.
    pub fn allows(&self, text: &str, element: Node<'_>) -> bool {
        self.allows_in(text, ValueContext::Document(element))
    }

    fn allows_in(&self, text: &str, context: ValueContext<'_>) -> bool {
        let text = self.kind.normalize(text);
        let Some(value) = Value::parse(self.kind, &text, context) else { return false };
        self.facets.iter().all(|facet| match (facet, &value) {
            (Facet::Pattern(pattern), _) => pattern.is_match(&text),
            (Facet::Length(bound, limit), _) => bound.admits(value::length(self.kind, &text).cmp(limit)),
            (Facet::Range(bound, limit), _) => Value::parse(self.kind, limit, context)
                .and_then(|limit| value.compare(&limit))
                .is_some_and(|order| bound.admits(order)),
            (Facet::TotalDigits(most), Value::Decimal(number)) => number.total_digits() <= *most,
            (Facet::FractionDigits(most), Value::Decimal(number)) => number.fraction_digits() <= *most,
            _ => false,
        })
    }
}

/// The one value that a `value` pattern matches.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Literal {
    kind: Kind,
    text: Box<str>,
    /// The namespace of a qualified name.
    namespace: Box<str>,
}

impl Literal {
    /// The literal for one token of a DTD's enumeration.
    pub fn word(text: &str) -> Self {
        Self { kind: Kind::Token, text: text.into(), namespace: Box::default() }
    }

    /// The text of the element `value`, where a name without a prefix is in `default_namespace`.
    pub fn new(kind: Kind, value: Node<'_>, default_namespace: &str) -> Result<Self, String> {
        let text = kind.normalize(value.text());
        let namespace = match split_qname(&text).filter(|_| kind == Kind::QName) {
            None => Some(""),
            Some(("", _)) => Some(default_namespace),
            Some((prefix, _)) => value.namespace_of(prefix),
        };
        namespace
            .filter(|namespace| Value::parse(kind, &text, ValueContext::Schema(namespace)).is_some())
            .map(|namespace| Self { kind, text: (*text).into(), namespace: namespace.into() })
            .ok_or_else(|| format!("the value {} is not {}", quoted(&text), kind.description().0))
    }

    pub fn kind(&self) -> Kind {
        self.kind
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// Whether a text, written in or on `element`, stands for the same value.
    pub fn equals(&self, text: &str, element: Node<'_>) -> bool {
        let text = self.kind.normalize(text);
        let given = Value::parse(self.kind, &text, ValueContext::Document(element));
        let own = Value::parse(self.kind, &self.text, ValueContext::Schema(&self.namespace));
        given.zip(own).is_some_and(|(given, own)| given.compare(&own) == Some(Ordering::Equal))
    }
}
