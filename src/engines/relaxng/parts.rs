//! The files of a schema, each in XML form.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use url::Url;

use super::{Error, NAMESPACE, compact};
use crate::base::phrase::{quoted, thousands};
use crate::xml::{Document, Loader, Node, NodeId, Resource, chars};

const MOST_PARTS: usize = 1000;

/// The two syntaxes of RELAX NG: that of `.rng` files and that of `.rnc` files.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Syntax {
    Xml,
    Compact,
}

/// The files of a schema: the one that was named, and all that it includes or refers to.
pub struct Parts {
    syntax: Syntax,
    documents: Vec<Resource<Document>>,
    /// For each `include` and `externalRef`, by part and node, the part that it names.
    targets: FxHashMap<(usize, NodeId), usize>,
}

impl Parts {
    pub fn load(uri: &str, syntax: Syntax, loader: &dyn Loader) -> Result<Self, Error> {
        let mut parts = Self { syntax, documents: Vec::new(), targets: FxHashMap::default() };
        parts.add(loader, uri, "", |message| Error { place: None, message })?;
        let mut index = 0;
        while let Some(part) = parts.documents.get(index).cloned() {
            for link in links(&part.content) {
                let refuse = |message| Error::at(&part.uri, link.line(), message);
                let href = href(link).map_err(refuse)?;
                let unreadable = |reason| refuse(format!("cannot load {}: {reason}", quoted(href)));
                let target = parts.add(loader, &base(&part.uri, link), href, unreadable)?;
                if target >= MOST_PARTS {
                    return Err(refuse(format!("the schema has more than {} files", thousands(MOST_PARTS))));
                }
                parts.targets.insert((index, link.id()), target);
            }
            index += 1;
        }
        Ok(parts)
    }

    /// Every part with its annotations, the root first. A compact part keeps the line numbers of its source.
    pub fn documents(&self) -> &[Resource<Document>] {
        &self.documents
    }

    pub(super) fn syntax(&self) -> Syntax {
        self.syntax
    }

    /// The root element of the first part.
    pub fn root(&self) -> Node<'_> {
        self.documents[0].content.root_element()
    }

    /// The root element of the part that an `include` or `externalRef` names.
    pub fn target(&self, link: Node<'_>) -> Option<Node<'_>> {
        let target = self.targets.get(&(self.index_of(link), link.id()))?;
        Some(self.documents[*target].content.root_element())
    }

    pub(super) fn error(&self, node: Node<'_>, message: impl Into<String>) -> Error {
        Error::at(&self.documents[self.index_of(node)].uri, node.line(), message)
    }

    fn index_of(&self, node: Node<'_>) -> usize {
        self.documents.iter().position(|part| std::ptr::eq(&*part.content, node.document())).unwrap_or(0)
    }

    /// Loads a part unless it is known, and gives its index.
    fn add(
        &mut self,
        loader: &dyn Loader,
        base: &str,
        href: &str,
        unreadable: impl Fn(String) -> Error,
    ) -> Result<usize, Error> {
        let known = |uri: &str| self.documents.iter().position(|part| part.uri == uri);
        let part = match self.syntax {
            Syntax::Xml => loader.document(base, href).map_err(unreadable)?,
            Syntax::Compact => {
                let source = loader.text(base, href).map_err(unreadable)?;
                if let Some(index) = known(&source.uri) {
                    return Ok(index);
                }
                Resource { content: Arc::new(compact::translate(&source)?), uri: source.uri }
            }
        };
        // A loader may give one tree for two spellings of an address.
        let same_tree = || self.documents.iter().position(|other| Arc::ptr_eq(&other.content, &part.content));
        Ok(known(&part.uri).or_else(same_tree).unwrap_or_else(|| {
            self.documents.push(part);
            self.documents.len() - 1
        }))
    }
}

/// The `include` and `externalRef` elements that stand outside annotations.
fn links(document: &Document) -> impl Iterator<Item = Node<'_>> {
    let ours = |node: Node<'_>| node.name().namespace() == NAMESPACE;
    document.root().descendant_elements().filter(move |node| {
        matches!(node.name().local(), "include" | "externalRef")
            && std::iter::successors(Some(*node), |node| node.parent_element()).all(ours)
    })
}

fn href(link: Node<'_>) -> Result<&str, String> {
    let href = link.value("href").ok_or_else(|| format!("<{}> lacks @href", link.name().local()))?;
    if href.contains('#') {
        return Err(format!("{} may not have a fragment identifier", quoted(href)));
    }
    Ok(chars::trim(href))
}

/// The base URI of `link`: that of its file, as the `xml:base` attributes around it change it.
fn base(uri: &str, link: Node<'_>) -> String {
    let changes: Vec<&str> =
        std::iter::once(link).chain(link.ancestors()).filter_map(|node| node.value("xml:base")).collect();
    changes.iter().rev().fold(uri.into(), |base: String, change| {
        Url::parse(&base).and_then(|url| url.join(change)).map_or(base, String::from)
    })
}
