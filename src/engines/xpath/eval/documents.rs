//! The session's own document, and those that expressions load.

use std::cell::{OnceCell, RefCell};
use std::sync::Arc;

use rustc_hash::FxHashMap;
use url::Url;

use super::Session;
use crate::base::phrase::quoted;
use crate::engines::xpath::error::{Error, Result};
use crate::engines::xpath::value::NodeRef;
use crate::xml::{Document, Loader, Node, NodeId, Resource, Source};

/// Asking for a file costs as much as this many steps, whether or not it is there.
const STEPS_PER_LOAD: usize = 2000;

type Chunk = OnceCell<Box<[OnceCell<Resource<Document>>]>>;

/// The documents of a session, by number. Its own has the number 0.
pub struct Documents<'d> {
    own: &'d Document,
    own_uri: OnceCell<String>,
    pub loader: Option<&'d dyn Loader>,
    /// The loaded documents. Each chunk is twice as long as the one before, so that adding a document moves none that
    /// is borrowed.
    chunks: [Chunk; u32::BITS as usize],
    /// The number of each loaded document, by its URL.
    numbers: RefCell<FxHashMap<String, u32>>,
    /// What each base and reference has led to.
    asked: RefCell<FxHashMap<(String, String), Result<u32>>>,
}

impl<'d> Documents<'d> {
    pub(super) fn new(own: &'d Document) -> Self {
        let (chunks, numbers, asked) = Default::default();
        Self { own, own_uri: OnceCell::new(), loader: None, chunks, numbers, asked }
    }

    fn place(&self, number: u32) -> Option<&OnceCell<Resource<Document>>> {
        let chunk = number.checked_ilog2()?;
        let places = self.chunks[chunk as usize].get_or_init(|| vec![OnceCell::new(); 1 << chunk].into());
        places.get((number - (1 << chunk)) as usize)
    }

    pub(super) fn loaded(&self, node: NodeRef) -> Option<&Resource<Document>> {
        self.place(node.document)?.get()
    }

    /// The document that a node is in.
    #[inline]
    pub fn of(&self, node: NodeRef) -> &Document {
        if node.document == 0 {
            return self.own;
        }
        self.loaded(node).map_or(self.own, |loaded| &loaded.content)
    }

    /// The node, or the element that it belongs to.
    #[inline]
    pub fn node(&self, node: NodeRef) -> Node<'_> {
        self.of(node).node(NodeId(node.id))
    }

    /// The same with the lifetime of the session's own document, if the node is in that one.
    #[inline]
    pub fn own(&self, node: NodeRef) -> Option<Node<'d>> {
        (node.document == 0).then(|| self.own.node(NodeId(node.id)))
    }

    pub fn uri(&self, node: NodeRef) -> &str {
        match self.loaded(node) {
            Some(loaded) => &loaded.uri,
            None => self.own_uri.get_or_init(|| file_uri(self.own.source(0))),
        }
    }

    fn loader(&self, href: &str) -> Result<&'d dyn Loader> {
        self.loader.ok_or_else(|| unreadable(href, "no other file may be read here"))
    }
}

fn file_uri(source: &Source) -> String {
    let url = std::path::absolute(source.path()).ok().and_then(|path| Url::from_file_path(path).ok());
    url.map(String::from).unwrap_or_default()
}

fn unreadable(href: &str, reason: &str) -> Error {
    Error::unable(format!("cannot read {}: {reason}", quoted(href)))
}

impl Session<'_> {
    /// The document node of the file that `href` names.
    pub(in crate::engines::xpath) fn load(&self, base: &str, href: &str) -> Result<NodeRef> {
        let question = (base.to_owned(), href.to_owned());
        if let Some(answer) = self.documents.asked.borrow().get(&question) {
            return answer.clone().map(NodeRef::root_of);
        }
        self.budget.spend(STEPS_PER_LOAD)?;
        let loaded = self.documents.loader(href)?.document(base, href);
        let answer = loaded.map(|resource| self.adopt(&resource).document).map_err(|reason| unreadable(href, &reason));
        self.documents.asked.borrow_mut().insert(question, answer.clone());
        answer.map(NodeRef::root_of)
    }

    pub(in crate::engines::xpath) fn load_text(&self, base: &str, href: &str) -> Result<Arc<Source>> {
        self.budget.spend(STEPS_PER_LOAD)?;
        let loaded = self.documents.loader(href)?.text(base, href).map_err(|reason| unreadable(href, &reason))?;
        self.budget.spend_on(loaded.content.text())?;
        Ok(loaded.content)
    }

    /// Adds a document to the session unless it has it already, and gives its document node.
    pub(super) fn adopt(&self, resource: &Resource<Document>) -> NodeRef {
        let own = NodeRef::root_of(0);
        // A member's partial tree bears the member's URL, but is more than that file holds.
        if resource.uri == self.documents.uri(own) && self.documents.own.root_element().span().source == 0 {
            return own;
        }
        let mut numbers = self.documents.numbers.borrow_mut();
        let next = numbers.len() as u32 + 1;
        let number = *numbers.entry(resource.uri.clone()).or_insert(next);
        if self.documents.place(number).is_some_and(|place| place.set(resource.clone()).is_ok()) {
            self.budget.allow_for(&resource.content);
        }
        NodeRef::root_of(number)
    }

    /// The URL of the file in which a node is written, as `xml:base` amends it.
    pub(in crate::engines::xpath) fn base_uri(&self, node: NodeRef) -> Result<String> {
        let start = self.documents.node(node);
        let source = start.span().source;
        let mut uri =
            if source == 0 { self.documents.uri(node).into() } else { file_uri(start.document().source(source)) };
        let within = std::iter::once(start).chain(start.ancestors()).take_while(|node| node.span().source == source);
        let bases: Vec<Option<&str>> = within.map(|element| element.value("xml:base")).collect();
        self.budget.spend(bases.len())?;
        for base in bases.into_iter().flatten().rev() {
            self.budget.spend(uri.len() + base.len())?;
            uri = Url::parse(&uri).and_then(|outer| outer.join(base)).map_or(uri, String::from);
        }
        Ok(uri)
    }
}
