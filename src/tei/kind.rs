//! Is this TEI, and of what sort?

use serde::{Deserialize, Serialize};

use crate::xml::{Document, Fault};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Kind {
    /// `TEI` or `teiCorpus` in the TEI namespace.
    Whole,
    /// Another root in the TEI namespace.
    Fragment,
    /// P4, or a TEI root in no namespace, in a wrong one or in the wrong case.
    NotQuiteP5,
    #[default]
    Other,
}

impl Kind {
    pub fn of(document: &Document) -> Self {
        if document.root_element().name().namespace() == super::NAMESPACE { Self::Whole } else { Self::Other }
    }

    /// The one error that names why a document is not quite P5.
    pub fn fault(_document: &Document) -> Option<Fault> {
        None
    }
}
