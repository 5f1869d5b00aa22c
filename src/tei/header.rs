//! The header fields that people list, filter and count documents by.

use serde::{Deserialize, Serialize};

use super::Dated;
use crate::xml::{Document, Name};

/// A piece of information from the header, such as the title or the licence.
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
    /// The labels of [`Header::dated`].
    Dated,
    Sender,
    Recipient,
    /// The place of creation, origin or sending.
    Origin,
    Repository,
    Shelfmark,
    Work,
    WorkAuthor,
    /// One that the user defines by XPath.
    Custom(CustomName),
}

/// The name of a user's field. It is interned, so that a [`Field`] can be copied.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
pub struct CustomName(&'static str);

impl CustomName {
    fn new(name: &str) -> Self {
        Self(Name::new("", name).local())
    }
}

impl<'de> Deserialize<'de> for CustomName {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer).map(|name| Self::new(&name))
    }
}

impl Field {
    /// The fields that are built in.
    pub const ALL: [Self; 22] = [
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
        Self::Dated,
        Self::Sender,
        Self::Recipient,
        Self::Origin,
        Self::Repository,
        Self::Shelfmark,
        Self::Work,
        Self::WorkAuthor,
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
            Self::Dated => "dated",
            Self::Sender => "sender",
            Self::Recipient => "recipient",
            Self::Origin => "origin",
            Self::Repository => "repository",
            Self::Shelfmark => "shelfmark",
            Self::Work => "work",
            Self::WorkAuthor => "work-author",
            Self::Custom(name) => name.0,
        }
    }

    /// The user's field of this name.
    pub fn custom(name: &str) -> Self {
        Self::Custom(CustomName::new(name))
    }

    /// Whether a field could have this name. With digits, a reference such as `Joh3:16` would be taken for one.
    pub fn is_name(text: &str) -> bool {
        let is_letter = |character: char| character.is_ascii_alphabetic();
        text.starts_with(is_letter) && text.chars().all(|character| is_letter(character) || "-_".contains(character))
    }

    /// The built-in field of this name.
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

/// Whether a header gives a field, has an empty element for it, or has nothing.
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
    /// What the members that are written in the file add.
    pub of_members: Vec<(Field, String)>,
    /// The date of the work.
    pub dated: Option<Dated>,
    /// The fields that its project defines, each with why its XPath failed here, if it did.
    pub custom: Vec<(Field, Option<String>)>,
}

impl Header {
    /// The fields of a document that stands alone.
    pub fn of(document: &Document) -> Self {
        Self::within(document, None)
    }

    /// `corpus` is the document that includes this one as a member, and may declare its calendars and names.
    pub fn within(document: &Document, corpus: Option<&Document>) -> Self {
        super::fields::read(&Field::ALL, document, corpus)
    }

    /// The main title.
    pub fn titles_of(document: &Document) -> Self {
        super::fields::read(&[Field::Title], document, None)
    }

    /// The values of a field that are not empty; the main title comes first.
    pub fn values(&self, field: Field) -> impl Iterator<Item = &str> {
        let all = self.values.iter().chain(&self.of_members);
        all.filter(move |(of, value)| *of == field && !value.is_empty()).map(|(_, value)| value.as_str())
    }

    pub fn title(&self) -> Option<&str> {
        self.values(Field::Title).next()
    }

    /// Whether the file has the field, in any of its headers.
    pub fn presence(&self, field: Field) -> Presence {
        presence(self.values.iter().chain(&self.of_members), field)
    }

    /// Whether the document's own header has the field, which is what a profile demands.
    pub fn own_presence(&self, field: Field) -> Presence {
        presence(self.values.iter(), field)
    }
}

fn presence<'a>(values: impl Iterator<Item = &'a (Field, String)>, field: Field) -> Presence {
    match values.filter(|(of, _)| *of == field).map(|(_, value)| !value.is_empty()).max() {
        Some(true) => Presence::Filled,
        Some(false) => Presence::Empty,
        None => Presence::Absent,
    }
}
