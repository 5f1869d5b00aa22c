//! The built-in datatypes: their names, and what is true of each whatever its facets.

use std::borrow::Cow;

use crate::base::date_lexer::Form;
use crate::base::phrase::quoted;
use crate::xml::chars;

pub const XSD_LIBRARY: &str = "http://www.w3.org/2001/XMLSchema-datatypes";
const DTD_LIBRARY: &str = "http://relaxng.org/ns/compatibility/datatypes/1.0";

/// A built-in datatype.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    String,
    NormalizedString,
    Token,
    Language,
    Name,
    NcName,
    NmToken,
    NmTokens,
    Id,
    IdRef,
    IdRefs,
    Entity,
    Entities,
    QName,
    AnyUri,
    Boolean,
    Decimal,
    /// Any of the integer types, with its range. The extremes of `i128` mean no limit.
    Integer {
        least: i128,
        most: i128,
    },
    Float,
    Double,
    Duration,
    /// Any of the date and time types.
    Moment(Form),
    HexBinary,
    Base64Binary,
}

/// The ID-type of RELAX NG DTD Compatibility: ID, IDREF or IDREFS.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum IdRole {
    Id,
    Reference,
    References,
}

impl Kind {
    /// The datatype of this name in a library, or a message that says why there is none.
    pub fn named(library: &str, name: &str) -> Result<Self, String> {
        let kind = match (library, name) {
            ("", "string" | "token") | (DTD_LIBRARY, "ID" | "IDREF" | "IDREFS") | (XSD_LIBRARY, _) => Self::xsd(name),
            ("" | DTD_LIBRARY, _) => None,
            _ => return Err(format!("the datatype library {} is not supported", quoted(library))),
        };
        let library = if library.is_empty() { "the built-in library".into() } else { quoted(library) };
        kind.ok_or_else(|| format!("there is no datatype {name} in {library}"))
    }

    fn xsd(name: &str) -> Option<Self> {
        let integer = |least, most| Self::Integer { least, most };
        let signed = |bits: u32| integer(-(1 << (bits - 1)), (1 << (bits - 1)) - 1);
        let unsigned = |bits: u32| integer(0, (1 << bits) - 1);
        Some(match name {
            "string" | "untypedAtomic" | "anyAtomicType" => Self::String,
            "normalizedString" => Self::NormalizedString,
            "token" => Self::Token,
            "language" => Self::Language,
            "Name" => Self::Name,
            "NCName" => Self::NcName,
            "NMTOKEN" => Self::NmToken,
            "NMTOKENS" => Self::NmTokens,
            "ID" => Self::Id,
            "IDREF" => Self::IdRef,
            "IDREFS" => Self::IdRefs,
            "ENTITY" => Self::Entity,
            "ENTITIES" => Self::Entities,
            "QName" | "NOTATION" => Self::QName,
            "anyURI" => Self::AnyUri,
            "boolean" => Self::Boolean,
            "decimal" => Self::Decimal,
            "integer" => integer(i128::MIN, i128::MAX),
            "nonNegativeInteger" => integer(0, i128::MAX),
            "positiveInteger" => integer(1, i128::MAX),
            "nonPositiveInteger" => integer(i128::MIN, 0),
            "negativeInteger" => integer(i128::MIN, -1),
            "long" => signed(64),
            "int" => signed(32),
            "short" => signed(16),
            "byte" => signed(8),
            "unsignedLong" => unsigned(64),
            "unsignedInt" => unsigned(32),
            "unsignedShort" => unsigned(16),
            "unsignedByte" => unsigned(8),
            "float" => Self::Float,
            "double" => Self::Double,
            "duration" => Self::Duration,
            "dateTime" => Self::Moment(Form::DateTime),
            "date" => Self::Moment(Form::Date),
            "time" => Self::Moment(Form::Time),
            "gYearMonth" => Self::Moment(Form::YearMonth),
            "gYear" => Self::Moment(Form::Year),
            "gMonthDay" => Self::Moment(Form::MonthDay),
            "gMonth" => Self::Moment(Form::Month),
            "gDay" => Self::Moment(Form::Day),
            "hexBinary" => Self::HexBinary,
            "base64Binary" => Self::Base64Binary,
            _ => return None,
        })
    }

    /// Applies the `whiteSpace` facet of the datatype.
    #[inline]
    pub fn normalize(self, text: &str) -> Cow<'_, str> {
        match self {
            Self::String => Cow::Borrowed(text),
            _ if text.bytes().all(|byte| byte > b' ') => Cow::Borrowed(text),
            Self::NormalizedString if text.contains(['\t', '\n', '\r']) => text.replace(chars::is_space, " ").into(),
            Self::NormalizedString => Cow::Borrowed(text),
            _ => chars::collapse(text),
        }
    }

    pub fn id_role(self) -> Option<IdRole> {
        match self {
            Self::Id => Some(IdRole::Id),
            Self::IdRef => Some(IdRole::Reference),
            Self::IdRefs => Some(IdRole::References),
            _ => None,
        }
    }

    /// Whether the prefixes in scope or the declared entities decide if a value is valid.
    pub fn depends_on_context(self) -> bool {
        matches!(self, Self::QName | Self::Entity | Self::Entities)
    }

    /// Whether the facets for a minimum and a maximum apply.
    pub fn is_ordered(self) -> bool {
        matches!(
            self,
            Self::Decimal | Self::Integer { .. } | Self::Float | Self::Double | Self::Duration | Self::Moment(_)
        )
    }

    /// What the length facets count, if they apply.
    pub fn length_unit(self) -> Option<&'static str> {
        match self {
            Self::NmTokens | Self::IdRefs | Self::Entities => Some("item"),
            Self::HexBinary | Self::Base64Binary => Some("byte"),
            Self::QName | Self::Boolean => None,
            _ => (!self.is_ordered()).then_some("character"),
        }
    }

    /// What a message calls such a value, with examples where they help.
    pub fn description(self) -> (&'static str, &'static [&'static str]) {
        match self {
            Self::String | Self::NormalizedString | Self::Token => ("text", &[]),
            Self::Language => ("a language tag", &["en", "de-AT"]),
            Self::Name => ("a name that starts with a letter and has no spaces", &["part-1"]),
            Self::NcName | Self::Id | Self::IdRef => {
                ("a name that starts with a letter and has no spaces or colons", &["part-1"])
            }
            Self::NmToken => ("one word of letters, digits, dots and hyphens", &["1.2-a"]),
            Self::NmTokens => ("words of letters, digits, dots and hyphens", &["1.2-a b"]),
            Self::IdRefs => ("one or more IDs", &["part-1 part-2"]),
            Self::Entity => ("the name of an unparsed entity that the DOCTYPE declares", &[]),
            Self::Entities => ("names of unparsed entities that the DOCTYPE declares", &[]),
            Self::QName => ("a name whose prefix, if it has one, is declared", &["xml:lang"]),
            Self::AnyUri => ("a URI", &["notes.xml#n1", "https://example.org/a%20b"]),
            Self::Boolean => ("true or false", &[]),
            Self::Decimal => ("a number", &["2.5"]),
            Self::Integer { most: ..=0, .. } => ("a whole number", &["-12"]),
            Self::Integer { .. } => ("a whole number", &["12", "1"]),
            Self::Float | Self::Double => ("a number", &["1.5E3"]),
            Self::Duration => ("a duration", &["P2Y6M", "PT1H30M"]),
            Self::Moment(Form::DateTime) => ("a date and time", &["1805-05-09T17:45:00"]),
            Self::Moment(Form::Time) => ("a time", &["17:45:00"]),
            Self::Moment(Form::Date) => ("a date", &["1805-05-09"]),
            Self::Moment(Form::YearMonth) => ("a date", &["1805-05"]),
            Self::Moment(Form::Year) => ("a date", &["1805"]),
            Self::Moment(Form::MonthDay) => ("a date", &["--05-09"]),
            Self::Moment(Form::Month) => ("a date", &["--05"]),
            Self::Moment(Form::Day) => ("a date", &["---09"]),
            Self::HexBinary => ("pairs of hexadecimal digits", &["0FB7"]),
            Self::Base64Binary => ("Base64 data", &["VEVJ"]),
        }
    }
}
