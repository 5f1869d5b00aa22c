//! What can be shown of each document in a list.

use super::Entry;
use crate::tei::Field;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Column {
    Path,
    Status,
    Field(Field),
}

impl Column {
    /// Every column, given the fields that there are.
    pub fn all(fields: &[Field]) -> Vec<Self> {
        [Self::Path, Self::Status].into_iter().chain(fields.iter().copied().map(Self::Field)).collect()
    }

    /// The column of this name, or of another name for its field.
    pub fn named(name: &str, fields: &[Field]) -> Option<Self> {
        Self::all(fields).into_iter().find(|column| column.name() == name).or(Field::named(name).map(Self::Field))
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Path => "path",
            Self::Status => "status",
            Self::Field(field) => field.name(),
        }
    }

    /// The main title, or all the values of another field. Not yet made safe for a terminal.
    pub fn text(self, entry: &Entry) -> String {
        match self {
            Self::Path => entry.path.to_string(),
            Self::Status => entry.status.name().into(),
            Self::Field(Field::Title) => entry.title().unwrap_or_default().into(),
            Self::Field(field) => entry.facts.values(field).join("; "),
        }
    }
}
