//! The values that a document's headers give its fields.

use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

use super::Dated;
use super::fields::{Field, OneHeader};
use super::lookup::{header, headers};
use super::sources::Sources;
use crate::xml::Document;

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
        read(&Field::ALL, document, corpus)
    }

    /// The main title.
    pub fn titles_of(document: &Document) -> Self {
        read(&[Field::Title], document, None)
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

/// Reads these fields from the document's own header, and from those of the members that are written in it.
fn read(fields: &[Field], document: &Document, corpus: Option<&Document>) -> Header {
    let root = document.root_element();
    // Without a header, only what the text says can be known.
    let own = header(document).unwrap_or(root);
    let members = headers(document).into_iter().filter(|header| *header != own);
    let members = members.filter_map(|header| Some((header, header.parent_element()?)));
    let (mut read, mut seen) = (Header::default(), FxHashSet::default());
    for (header, owner) in std::iter::once((own, root)).chain(members) {
        let dated = fields.contains(&Field::Dated).then(|| Dated::of(header, owner, corpus)).flatten();
        let one = OneHeader { header, root: owner, sources: Sources::of(header, owner), dated, corpus };
        let kept = if header == own { &mut read.values } else { &mut read.of_members };
        for &field in fields {
            let found = field.read(&one);
            kept.extend(found.into_iter().map(|value| (field, value)).filter(|value| seen.insert(value.clone())));
        }
        match (&mut read.dated, one.dated) {
            (Some(known), Some(more)) => known.periods.extend(more.periods),
            (known, dated) => *known = known.take().or(dated),
        }
    }
    read
}

fn presence<'a>(values: impl Iterator<Item = &'a (Field, String)>, field: Field) -> Presence {
    match values.filter(|(of, _)| *of == field).map(|(_, value)| !value.is_empty()).max() {
        Some(true) => Presence::Filled,
        Some(false) => Presence::Empty,
        None => Presence::Absent,
    }
}
