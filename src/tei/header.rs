//! The header fields that people list, filter and count documents by.

use serde::{Deserialize, Serialize};

use crate::xml::Document;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Field {
    Title,
    Author,
    Editor,
    Publisher,
    Date,
    Idno,
    Licence,
    Language,
    Keyword,
    Abstract,
    Source,
    Creation,
    Application,
    Revision,
}

impl Field {
    pub const ALL: [Self; 14] = [
        Self::Title,
        Self::Author,
        Self::Editor,
        Self::Publisher,
        Self::Date,
        Self::Idno,
        Self::Licence,
        Self::Language,
        Self::Keyword,
        Self::Abstract,
        Self::Source,
        Self::Creation,
        Self::Application,
        Self::Revision,
    ];

    /// As written after `has:` in a query, and in profiles.
    pub fn name(self) -> &'static str {
        match self {
            Self::Title => "title",
            Self::Author => "author",
            Self::Editor => "editor",
            Self::Publisher => "publisher",
            Self::Date => "date",
            Self::Idno => "idno",
            Self::Licence => "licence",
            Self::Language => "language",
            Self::Keyword => "keyword",
            Self::Abstract => "abstract",
            Self::Source => "source",
            Self::Creation => "creation",
            Self::Application => "application",
            Self::Revision => "revision",
        }
    }

    pub fn named(name: &str) -> Option<Self> {
        match name {
            "lang" => Some(Self::Language),
            "license" => Some(Self::Licence),
            "app" => Some(Self::Application),
            "keywords" => Some(Self::Keyword),
            _ => Self::ALL.into_iter().find(|field| field.name() == name),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Presence {
    Filled,
    Empty,
    Absent,
}

/// Field values with white space collapsed. An empty value stands for an element that says nothing.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Header {
    pub values: Vec<(Field, String)>,
}

impl Header {
    pub fn of(document: &Document) -> Self {
        Self { values: super::fields::read(document) }
    }

    /// The values of a field that are not empty; the main title comes first.
    pub fn values(&self, field: Field) -> impl Iterator<Item = &str> {
        self.values.iter().filter(move |(of, value)| *of == field && !value.is_empty()).map(|(_, value)| value.as_str())
    }

    pub fn title(&self) -> Option<&str> {
        self.values(Field::Title).next()
    }

    pub fn presence(&self, field: Field) -> Presence {
        if self.values(field).next().is_some() {
            Presence::Filled
        } else if self.values.iter().any(|(of, _)| *of == field) {
            Presence::Empty
        } else {
            Presence::Absent
        }
    }
}
