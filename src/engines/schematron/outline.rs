//! A schema's elements as one tree of its own, with includes resolved.

use std::sync::Arc;

use super::{Error, NAMESPACE, OLD_NAMESPACE};
use crate::base::phrase::quoted;
use crate::xml::{Document, Loader, Node, NodeId, Resource, chars};

pub const XSLT_NAMESPACE: &str = "http://www.w3.org/1999/XSL/Transform";
const QUICK_FIX_NAMESPACE: &str = "http://www.schematron-quickfix.com/validator/process";

pub const MOST_DEPTH: usize = 64;
/// Includes and abstract rules can multiply a schema's text.
const MOST_BYTES: usize = 32 << 20;
const BYTES_PER_ELEMENT: usize = 64;

/// The language that an element of a schema belongs to, by its namespace.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Vocabulary {
    Schematron,
    Xslt,
    Foreign,
}

/// An element of a schema. It is a copy, so that abstract patterns and rules can be written out in it.
#[derive(Clone)]
pub struct Element {
    pub vocabulary: Vocabulary,
    pub name: &'static str,
    /// The attributes that are in no namespace.
    pub attributes: Vec<(&'static str, String)>,
    pub content: Vec<Content>,
    pub file: Arc<Resource<Document>>,
    pub id: NodeId,
}

#[derive(Clone)]
pub enum Content {
    Text(String),
    Element(Element),
}

impl Element {
    pub fn is(&self, name: &str) -> bool {
        self.vocabulary == Vocabulary::Schematron && self.name == name
    }

    pub fn is_xslt(&self, name: &str) -> bool {
        self.vocabulary == Vocabulary::Xslt && self.name == name
    }

    /// The value of an attribute.
    pub fn get(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|(known, _)| *known == name).map(|(_, value)| value.as_str())
    }

    /// The trimmed value of an attribute that holds a name or a keyword, unless it is empty.
    pub fn token(&self, name: &str) -> Option<&str> {
        self.get(name).map(chars::trim).filter(|token| !token.is_empty())
    }

    pub fn children(&self) -> impl Iterator<Item = &Self> + Clone {
        self.content.iter().filter_map(|content| if let Content::Element(child) = content { Some(child) } else { None })
    }

    /// The Schematron children of this name.
    pub fn all(&self, name: &'static str) -> impl Iterator<Item = &Self> {
        self.children().filter(move |child| child.is(name))
    }

    pub fn node(&self) -> Node<'_> {
        self.file.content.node(self.id)
    }

    /// Its file and line, for a help text.
    pub fn place(&self) -> String {
        let file = self.file.uri.rsplit('/').next().unwrap_or_default();
        let file = percent_encoding::percent_decode_str(file).decode_utf8_lossy();
        // A compact schema reaches us rewritten, with other lines.
        if file.ends_with(".rnc") { file.into() } else { format!("{file}:{}", self.node().line()) }
    }

    fn own_weight(&self) -> usize {
        let text = |content: &Content| if let Content::Text(text) = content { text.len() } else { 0 };
        let attributes = self.attributes.iter().map(|(_, value)| value.len());
        BYTES_PER_ELEMENT + attributes.chain(self.content.iter().map(text)).sum::<usize>()
    }

    /// The bytes that it counts as in a [`Size`], with its descendants.
    pub fn weight(&self) -> usize {
        self.own_weight() + self.children().map(Self::weight).sum::<usize>()
    }
}

/// The size to which a schema has grown, which has a limit.
#[derive(Default)]
pub struct Size(usize);

impl Size {
    pub fn add(&mut self, bytes: usize) -> Result<(), Error> {
        self.0 += bytes;
        if self.0 > MOST_BYTES { Err(Error("its rules come to more than 32 MB".into())) } else { Ok(()) }
    }
}

/// The outermost elements of Schematron and XSLT in a grammar.
pub fn embedded<'d>(grammar: &'d Document, namespace: &str) -> impl Iterator<Item = Node<'d>> {
    let mut after_last = NodeId(0);
    grammar.root().descendant_elements().filter(move |element| {
        let is_outermost =
            element.id() >= after_last && [namespace, XSLT_NAMESPACE].contains(&element.name().namespace());
        if is_outermost {
            after_last = element.end();
        }
        is_outermost
    })
}

/// Copies the elements of a schema, and follows its includes.
pub struct Reader<'l> {
    loader: &'l dyn Loader,
    size: Size,
}

impl<'l> Reader<'l> {
    pub fn new(loader: &'l dyn Loader) -> Self {
        Self { loader, size: Size::default() }
    }

    pub fn read<'d>(
        &mut self,
        file: &Resource<Document>,
        nodes: impl Iterator<Item = Node<'d>>,
    ) -> Result<Vec<Element>, Error> {
        let (file, mut content) = (Arc::new(file.clone()), Vec::new());
        for node in nodes {
            self.append(&file, node, 0, &mut content)?;
        }
        Ok(content
            .into_iter()
            .filter_map(|it| if let Content::Element(element) = it { Some(element) } else { None })
            .collect())
    }

    fn append(
        &mut self,
        file: &Arc<Resource<Document>>,
        node: Node<'_>,
        depth: usize,
        into: &mut Vec<Content>,
    ) -> Result<(), Error> {
        if node.is_text() {
            into.push(Content::Text(node.text().into()));
            return self.size.add(node.text().len());
        }
        let vocabulary = match node.name().namespace() {
            _ if !node.is_element() => return self.size.add(1),
            QUICK_FIX_NAMESPACE => return self.size.add(1),
            NAMESPACE | OLD_NAMESPACE => Vocabulary::Schematron,
            XSLT_NAMESPACE => Vocabulary::Xslt,
            _ => Vocabulary::Foreign,
        };
        if depth > MOST_DEPTH {
            return Err(Error("its includes form a cycle, or its elements nest too deeply".into()));
        }
        let name = node.name().local();
        let attributes = node.attributes().filter(|attribute| attribute.name().namespace().is_empty());
        let attributes = attributes.map(|attribute| (attribute.name().local(), attribute.value().into())).collect();
        let mut element =
            Element { vocabulary, name, attributes, content: Vec::new(), file: file.clone(), id: node.id() };
        self.size.add(element.own_weight())?;
        match (vocabulary, name, element.token("href")) {
            (Vocabulary::Schematron, "include", Some(href)) => self.include(file, href, false, depth, into),
            (Vocabulary::Schematron, "extends", Some(href)) => self.include(file, href, true, depth, into),
            (Vocabulary::Xslt, "include" | "import", Some(href)) => self.include(file, href, true, depth, into),
            (Vocabulary::Schematron, "include", None) => {
                Err(Error(format!("the <include> at {} has no @href", element.place())))
            }
            (Vocabulary::Schematron, "schema", _) => {
                node.children().try_for_each(|it| self.append(file, it, depth + 1, into))
            }
            _ => {
                node.children().try_for_each(|child| self.append(file, child, depth + 1, &mut element.content))?;
                into.push(Content::Element(element));
                Ok(())
            }
        }
    }

    fn include(
        &mut self,
        from: &Arc<Resource<Document>>,
        href: &str,
        content_only: bool,
        depth: usize,
        into: &mut Vec<Content>,
    ) -> Result<(), Error> {
        let failed = |reason: &str| Error(format!("cannot include {}: {reason}", quoted(href)));
        let (address, fragment) = href.split_once('#').unwrap_or((href, ""));
        let file = match address {
            "" => from.clone(),
            _ => Arc::new(self.loader.document(&from.uri, address).map_err(|reason| failed(&reason))?),
        };
        let is_named = |element: &Node<'_>| {
            fragment.is_empty() || [element.value("id"), element.value("xml:id")].contains(&Some(fragment))
        };
        let target =
            file.content.root().descendant_elements().find(is_named).ok_or_else(|| failed("no element has that id"))?;
        self.size.add(target.id().0 as usize)?;
        if ![NAMESPACE, OLD_NAMESPACE, XSLT_NAMESPACE, QUICK_FIX_NAMESPACE].contains(&target.name().namespace()) {
            return Err(failed(&format!("<{}> is not Schematron", target.written_name())));
        }
        match content_only {
            true => target.children().try_for_each(|child| self.append(&file, child, depth + 1, into)),
            false => self.append(&file, target, depth + 1, into),
        }
    }
}
