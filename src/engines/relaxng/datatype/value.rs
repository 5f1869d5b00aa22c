//! From a text to the value that it stands for.

use std::cmp::Ordering;

use super::decimal::Decimal;
use super::duration::Duration;
use super::moment::Moment;
use super::{Kind, uri};
use crate::engines::xsd_regex::names;
use crate::xml::{Node, chars};

/// Where a text is written, which decides what its prefixes and entity names mean.
#[derive(Clone, Copy)]
pub enum ValueContext<'a> {
    /// In or on this element.
    Document(Node<'a>),
    /// In a schema, where a qualified name has been found to lie in this namespace.
    Schema(&'a str),
}

/// A member of the value space of a datatype.
pub enum Value<'a> {
    Text(&'a str),
    QName { namespace: &'a str, local: &'a str },
    Boolean(bool),
    Decimal(Decimal<'a>),
    Float(f64),
    Duration(Duration),
    Moment(Moment),
    Hex(&'a str),
    Base64(&'a str),
}

impl<'a> Value<'a> {
    /// Parses a text whose white space has been normalised. It gives `None` if that is no value of this kind.
    pub fn parse(kind: Kind, text: &'a str, context: ValueContext<'a>) -> Option<Self> {
        let text_if = |is_valid: bool| is_valid.then_some(Self::Text(text));
        let is_entity = |name: &str| is_ncname(name) && context.has_unparsed_entity(name);
        match kind {
            Kind::String | Kind::NormalizedString | Kind::Token => text_if(true),
            Kind::Language => text_if(names::is_language(text)),
            Kind::Name => text_if(is_name(text)),
            Kind::NcName | Kind::Id | Kind::IdRef => text_if(is_ncname(text)),
            Kind::NmToken => text_if(is_nmtoken(text)),
            Kind::NmTokens => text_if(text.split(' ').all(is_nmtoken)),
            Kind::IdRefs => text_if(text.split(' ').all(is_ncname)),
            Kind::Entity => text_if(is_entity(text)),
            Kind::Entities => text_if(text.split(' ').all(is_entity)),
            Kind::AnyUri => text_if(uri::is_reference(text)),
            Kind::QName => {
                let (prefix, local) = split_qname(text)?;
                Some(Self::QName { namespace: context.namespace_of(prefix)?, local })
            }
            Kind::Boolean => match text {
                "true" | "1" => Some(Self::Boolean(true)),
                "false" | "0" => Some(Self::Boolean(false)),
                _ => None,
            },
            Kind::Decimal => Decimal::parse(text).map(Self::Decimal),
            Kind::Integer { least, most } => Decimal::integer(text, least..=most).map(Self::Decimal),
            Kind::Float => is_float(text).then(|| text.parse::<f32>().ok())?.map(|it| Self::Float(it.into())),
            Kind::Double => is_float(text).then(|| text.parse().ok())?.map(Self::Float),
            Kind::Duration => Duration::parse(text).map(Self::Duration),
            Kind::Moment(form) => Moment::parse(form, text).map(Self::Moment),
            Kind::HexBinary => {
                let is_valid = text.len().is_multiple_of(2) && text.bytes().all(|byte| byte.is_ascii_hexdigit());
                is_valid.then_some(Self::Hex(text))
            }
            Kind::Base64Binary => is_base64(text).then_some(Self::Base64(text)),
        }
    }

    /// The order of two values, or `None` if they differ and have no order.
    pub fn compare(&self, other: &Self) -> Option<Ordering> {
        let equal_if = |condition: bool| condition.then_some(Ordering::Equal);
        match (self, other) {
            (Self::Text(one), Self::Text(other)) => equal_if(one == other),
            (Self::QName { namespace, local }, Self::QName { namespace: other_namespace, local: other_local }) => {
                equal_if(namespace == other_namespace && local == other_local)
            }
            (Self::Boolean(one), Self::Boolean(other)) => equal_if(one == other),
            (Self::Decimal(one), Self::Decimal(other)) => Some(one.compare(other)),
            (Self::Float(one), Self::Float(other)) => {
                one.partial_cmp(other).or(equal_if(one.is_nan() && other.is_nan()))
            }
            (Self::Duration(one), Self::Duration(other)) => one.compare(other),
            (Self::Moment(one), Self::Moment(other)) => one.compare(other),
            (Self::Hex(one), Self::Hex(other)) => equal_if(one.eq_ignore_ascii_case(other)),
            (Self::Base64(one), Self::Base64(other)) => equal_if(unspaced(one).eq(unspaced(other))),
            _ => None,
        }
    }
}

/// The length of a valid text, in the unit of its kind.
pub fn length(kind: Kind, text: &str) -> usize {
    match kind {
        Kind::NmTokens | Kind::IdRefs | Kind::Entities => chars::tokens(text).count(),
        Kind::HexBinary => text.len() / 2,
        Kind::Base64Binary => unspaced(text).filter(|byte| *byte != b'=').count() * 3 / 4,
        _ => text.chars().count(),
    }
}

impl<'a> ValueContext<'a> {
    fn namespace_of(self, prefix: &str) -> Option<&'a str> {
        match self {
            Self::Document(element) => element.namespace_of(prefix).or(prefix.is_empty().then_some("")),
            Self::Schema(namespace) => Some(namespace),
        }
    }

    /// Whether the DOCTYPE declares this unparsed entity, or may do so in a part that was not read.
    fn has_unparsed_entity(self, name: &str) -> bool {
        let Self::Document(element) = self else { return true };
        let doctype = element.document().doctype();
        doctype.is_some_and(|it| it.unread.is_some() || it.declarations.unparsed_entities.contains_key(name))
    }
}

fn is_nmtoken(text: &str) -> bool {
    !text.is_empty() && text.chars().all(names::is_char)
}

fn is_name(text: &str) -> bool {
    text.starts_with(names::is_start) && is_nmtoken(text)
}

pub fn is_ncname(text: &str) -> bool {
    text.starts_with(names::is_start) && text.chars().all(|character| character != ':' && names::is_char(character))
}

/// The prefix of a qualified name, which may be empty, and its local part.
pub fn split_qname(text: &str) -> Option<(&str, &str)> {
    match text.split_once(':') {
        Some((prefix, local)) => (is_ncname(prefix) && is_ncname(local)).then_some((prefix, local)),
        None => is_ncname(text).then_some(("", text)),
    }
}

fn is_float(text: &str) -> bool {
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    matches!(text, "INF" | "-INF" | "NaN")
        || Decimal::parse(mantissa).is_some() && Decimal::integer(exponent, i128::MIN..=i128::MAX).is_some()
}

fn unspaced(text: &str) -> impl DoubleEndedIterator<Item = u8> + Clone {
    text.bytes().filter(|byte| *byte != b' ')
}

fn is_base64(text: &str) -> bool {
    let padding = unspaced(text).rev().take_while(|byte| *byte == b'=').count();
    let mut digits = unspaced(text).rev().skip(padding);
    // The bits of the last digit that no byte uses must be zero.
    let last_fits = |digits_allowed: &[u8]| digits.clone().next().is_some_and(|last| digits_allowed.contains(&last));
    let ends_well =
        padding == 0 || padding == 1 && last_fits(b"AEIMQUYcgkosw048") || padding == 2 && last_fits(b"AQgw");
    ends_well
        && unspaced(text).count().is_multiple_of(4)
        && digits.all(|byte| byte.is_ascii_alphanumeric() || matches!(byte, b'+' | b'/'))
}
