//! The files of an XSD, all read beforehand by our own loader, so that the engine reads nothing itself.

use rustc_hash::FxHashMap;

use super::version::is_for_later;
use crate::checks::schema::declaration::XSD;
use crate::checks::schema::problem::label;
use crate::xml::{Document, Loader, Resource, XML_NAMESPACE, chars};

const MAX_PARTS: usize = 1000;

/// A schema that a document names for a namespace other than its root's.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Companion {
    pub namespace: String,
    pub base: String,
    pub href: String,
}

#[derive(Default)]
pub struct Parts {
    pub documents: Vec<Resource<Document>>,
    /// The schema itself, and the companions that it does not already cover.
    pub roots: Vec<usize>,
    /// Where a `schemaLocation` leads from a part. The W3C's schema for `xml:` is built in, and not among them.
    pub links: FxHashMap<(usize, String), usize>,
}

impl Parts {
    pub fn load(root: &Resource<Document>, companions: &[Companion], loader: &dyn Loader) -> Result<Self, String> {
        let mut parts = Self::default();
        parts.add_root(root.clone(), loader)?;
        for companion in companions {
            let covers = |part: &Resource<Document>| {
                part.content.root_element().value("targetNamespace") == Some(&companion.namespace)
            };
            if !parts.documents.iter().any(covers) {
                parts.add_root(loader.document(&companion.base, &companion.href)?, loader)?;
            }
        }
        Ok(parts)
    }

    fn add_root(&mut self, root: Resource<Document>, loader: &dyn Loader) -> Result<(), String> {
        let mut next = self.documents.len();
        let index = self.add(root)?;
        self.roots.push(index);
        while let Some(part) = self.documents.get(next).cloned() {
            let children = part.content.root_element().child_elements();
            for directive in children.filter(|node| node.name().namespace() == XSD && !is_for_later(*node)) {
                let Some(location) = directive.value("schemaLocation").map(chars::trim) else { continue };
                if directive.value("namespace") != Some(XML_NAMESPACE) || !location.contains("://www.w3.org/") {
                    let target = self.add(loader.document(&part.uri, location)?)?;
                    self.links.insert((next, location.into()), target);
                }
            }
            next += 1;
        }
        Ok(())
    }

    fn add(&mut self, part: Resource<Document>) -> Result<usize, String> {
        if let Some(index) = self.documents.iter().position(|known| known.uri == part.uri) {
            return Ok(index);
        }
        if !part.content.root_element().name().is(XSD, "schema") {
            return Err(format!("{} is not an XSD", label(&part.uri)));
        }
        if self.documents.len() >= MAX_PARTS {
            return Err(format!("it has more than {MAX_PARTS} parts"));
        }
        self.documents.push(part);
        Ok(self.documents.len() - 1)
    }
}
