//! What the pointer on a name means. Unlike a check, this forgives a missing `#` or file and keeps the id.

use std::path::PathBuf;

use super::Pointers;
use super::resolver::{Resolution, Resolver};
use crate::xml::reference::scheme;
use crate::xml::{Attribute, Document, Node, chars};

/// Whom or what a name refers to.
pub enum Referent<'d> {
    /// In the document or in its corpus.
    Element(Node<'d>),
    /// Another file, or the element with this id in it.
    File(PathBuf, Option<String>),
    /// An address outside the corpus, or an id that was not found from here.
    Unknown { pointer: String, id: Option<String> },
}

/// Follows the pointers of one document's names.
pub struct Referents<'d>(Resolver<'d>);

impl<'d> Referents<'d> {
    pub fn new(pointers: &'d Pointers, document: &'d Document, corpus: Option<&'d Document>) -> Self {
        Self(Resolver::new(pointers, document, corpus))
    }

    /// One for a `@key`, and one for each pointer of any other attribute.
    pub fn of(&mut self, attribute: Attribute<'d>) -> Vec<Referent<'d>> {
        let value = chars::trim(attribute.value());
        // Without any sign of a pointer, `who="Old Tom"` is one name.
        let is_name = attribute.name().local() == "who" && !value.contains(['#', ':', '/']);
        if attribute.name().local() == "key" || is_name {
            let id = value.trim_start_matches('#');
            return vec![referent(self.0.key(id), value, Some(id))];
        }
        let mut referents = Vec::new();
        self.0.each(attribute, |resolver, token, resolution| {
            let is_bare = scheme(token).is_none() && !token.contains(['#', '/']);
            referents.push(match resolution {
                Resolution::Dead(_) | Resolution::Outside(_) if is_bare => {
                    referent(resolver.key(token), token, Some(token))
                }
                Resolution::Outside(address) => Referent::Unknown { pointer: address, id: None },
                resolution => referent(resolution, token, token.rsplit(['#', ':']).next()),
            });
        });
        referents
    }

    /// The files that were consulted.
    pub fn dependencies(self) -> Vec<PathBuf> {
        self.0.dependencies
    }
}

fn referent<'d>(resolution: Resolution<'d>, pointer: &str, id: Option<&str>) -> Referent<'d> {
    match resolution {
        Resolution::Element(element) => Referent::Element(element),
        Resolution::File(file, id) => Referent::File(file.to_path_buf(), id),
        Resolution::Outside(_) | Resolution::Dead(_) => {
            Referent::Unknown { pointer: pointer.into(), id: id.map(Into::into) }
        }
    }
}
