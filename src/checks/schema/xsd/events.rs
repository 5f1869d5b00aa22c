//! A document as a list of events that borrows nothing, so that it can go to another thread.

use std::sync::Arc;

use crate::xml::{Document, Name, Node, NodeId};

/// Prefixes in scope, with their namespaces.
pub type Prefixes = Arc<[(String, String)]>;

pub enum Event {
    Start { name: Name, prefixes: Prefixes, attributes: Box<[(Name, Box<str>)]> },
    Text(Box<str>),
    End,
}

pub struct Transcript {
    /// Each with its element: for text, the one that holds it.
    pub events: Vec<(NodeId, Event)>,
    pub fragment: bool,
}

impl Transcript {
    pub fn of(document: &Document, fragment: bool) -> Self {
        let mut events = Vec::new();
        let mut open: Vec<(Node<'_>, Prefixes)> = Vec::new();
        for node in document.root_element().descendants_and_self() {
            while let Some((ended, _)) = open.pop_if(|(element, _)| element.end() <= node.id()) {
                events.push((ended.id(), Event::End));
            }
            if node.is_element() {
                let prefixes = prefixes(node, open.last().map(|(_, outer)| outer));
                let attributes = node.attributes().map(|each| (each.name(), each.value().into())).collect();
                events.push((node.id(), Event::Start { name: node.name(), prefixes: prefixes.clone(), attributes }));
                open.push((node, prefixes));
            } else if let Some((parent, _)) = open.last().filter(|_| node.is_text()) {
                events.push((parent.id(), Event::Text(node.text().into())));
            }
        }
        events.extend(open.iter().rev().map(|(element, _)| (element.id(), Event::End)));
        Self { events, fragment }
    }
}

/// Shared with the parent wherever they are the same.
fn prefixes(element: Node<'_>, outer: Option<&Prefixes>) -> Prefixes {
    let same = outer.filter(|outer| element.namespaces().eq(outer.iter().map(|(prefix, uri)| (&**prefix, &**uri))));
    same.cloned().unwrap_or_else(|| element.namespaces().map(|(prefix, uri)| (prefix.into(), uri.into())).collect())
}
