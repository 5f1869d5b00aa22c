//! Specifications of elements, classes, macros and datatypes, each as the declarations that made it.

use rustc_hash::FxHashMap;

use super::syntax::{Mode, child, children, ident, mode, tei_name, token};
use crate::xml::Node;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Element,
    ModelClass,
    AttributeClass,
    Macro,
    Datatype,
}

/// The specification of one element, class, macro or datatype.
#[derive(Clone)]
pub struct Spec<'d> {
    pub kind: Kind,
    pub ident: &'d str,
    /// What references call it: its ident, unless an element of another namespace has that.
    pub key: String,
    pub module: String,
    /// `None` means the schema's default namespace.
    pub namespace: Option<&'d str>,
    /// Its definition, and then each change to it.
    pub layers: Vec<Node<'d>>,
    /// The `classRef`s that choose among its attributes.
    pub filters: Vec<Node<'d>>,
    /// The declaration that brought it into the schema.
    pub origin: Node<'d>,
}

impl<'d> Spec<'d> {
    /// None if the node specifies nothing.
    pub fn new(node: Node<'d>) -> Option<Self> {
        let kind = match (tei_name(node), token(node, "type")) {
            ("elementSpec", _) => Kind::Element,
            ("classSpec", Some("atts")) => Kind::AttributeClass,
            ("classSpec", None) if child(node, "attList").is_some() => Kind::AttributeClass,
            ("classSpec", _) => Kind::ModelClass,
            ("macroSpec", _) => Kind::Macro,
            ("dataSpec", _) => Kind::Datatype,
            _ => return None,
        };
        let (ident, module) = (ident(node), token(node, "module").unwrap_or_default().into());
        let (namespace, layers) = (node.value("ns"), vec![node]);
        Some(Self { kind, ident, key: ident.into(), module, namespace, layers, filters: Vec::new(), origin: node })
    }

    /// As messages name it.
    pub fn title(&self) -> String {
        if self.kind == Kind::Element { format!("<{}>", self.ident) } else { self.ident.into() }
    }

    /// The latest declaration.
    pub fn node(&self) -> Node<'d> {
        self.layers.last().copied().unwrap_or(self.origin)
    }

    /// The classes that it is a member of after all changes, each with its `memberOf`.
    pub fn memberships(&self) -> Vec<(&'d str, Node<'d>)> {
        let mut all: Vec<(&str, Node<'_>)> = Vec::new();
        for classes in self.layers.iter().flat_map(|layer| children(*layer, "classes")) {
            if mode(classes) != Mode::Change {
                all.clear();
            }
            for member in children(classes, "memberOf") {
                let key = token(member, "key").unwrap_or_default();
                if mode(member) == Mode::Delete {
                    all.retain(|(known, _)| *known != key);
                } else if all.iter().all(|(known, _)| *known != key) {
                    all.push((key, member));
                }
            }
        }
        all
    }

    pub fn content(&self) -> Option<Node<'d>> {
        let contents = self.layers.iter().rev().filter_map(|layer| child(*layer, "content"));
        contents.into_iter().find(|content| content.child_elements().next().is_some())
    }
}

/// Specifications in the order of their declaration, which matters where a class is expanded to a sequence.
#[derive(Default)]
pub struct Specs<'d> {
    all: Vec<Option<Spec<'d>>>,
    by_key: FxHashMap<String, usize>,
}

impl<'d> Specs<'d> {
    pub fn get(&self, key: &str) -> Option<&Spec<'d>> {
        self.all.get(*self.by_key.get(key)?)?.as_ref()
    }

    pub fn get_mut(&mut self, key: &str) -> Option<&mut Spec<'d>> {
        self.all.get_mut(*self.by_key.get(key)?)?.as_mut()
    }

    /// Adds a specification. One that replaces another takes its place in the order.
    pub fn put(&mut self, spec: Spec<'d>) {
        let index = *self.by_key.entry(spec.key.clone()).or_insert(self.all.len());
        match self.all.get_mut(index) {
            Some(place) => *place = Some(spec),
            None => self.all.push(Some(spec)),
        }
    }

    pub fn remove(&mut self, key: &str) {
        if let Some(place) = self.by_key.get(key).and_then(|index| self.all.get_mut(*index)) {
            *place = None;
        }
    }

    /// Whether it is there, or was until it was deleted.
    pub fn has_had(&self, key: &str) -> bool {
        self.by_key.contains_key(key)
    }

    pub fn iter(&self) -> impl Iterator<Item = &Spec<'d>> + Clone {
        self.all.iter().flatten()
    }

    pub fn of_kind(&self, kind: Kind) -> impl Iterator<Item = &Spec<'d>> + Clone {
        self.iter().filter(move |spec| spec.kind == kind)
    }
}
