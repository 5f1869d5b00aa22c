//! A document as a list of events that borrows nothing, so that it can go to another thread.

use std::ops::Range;

use crate::xml::{Document, Name, Node, NodeId};

/// Prefixes in scope, with their namespaces.
pub type Prefixes = Vec<(String, String)>;

/// A start tag, a text or an end tag. The ranges and `scope` are indexes into the lists of the [`EventList`].
pub enum Event {
    Start { name: Name, scope: u32, attributes: Range<u32> },
    Text(Range<u32>),
    End,
}

#[derive(Default)]
pub struct EventList {
    /// Each with its element: for text, the one that holds it.
    pub events: Vec<(NodeId, Event)>,
    pub scopes: Vec<Prefixes>,
    pub fragment: bool,
    attributes: Vec<(Name, Range<u32>)>,
    /// All text and values, in one allocation.
    characters: String,
}

impl EventList {
    pub fn of(document: &Document, fragment: bool) -> Self {
        let mut list = Self { fragment, ..Self::default() };
        list.characters.reserve(document.root_element().text().len());
        let mut open: Vec<(Node<'_>, u32)> = Vec::new();
        for node in document.root_element().descendants_and_self() {
            while let Some((ended, _)) = open.pop_if(|(element, _)| element.end() <= node.id()) {
                list.events.push((ended.id(), Event::End));
            }
            if node.is_element() {
                let outer = open.last().map(|(_, scope)| *scope).filter(|_| !node.declares_namespaces());
                open.push((node, list.start(node, outer)));
            } else if let Some((parent, _)) = open.last().filter(|_| node.is_text()) {
                let text = list.keep(node.text());
                list.events.push((parent.id(), Event::Text(text)));
            }
        }
        list.events.extend(open.iter().rev().map(|(element, _)| (element.id(), Event::End)));
        list
    }

    /// Gives the element's scope, which is a new one unless it is that of its parent.
    fn start(&mut self, element: Node<'_>, outer: Option<u32>) -> u32 {
        let scope = outer.unwrap_or_else(|| {
            self.scopes.push(element.namespaces().map(|(prefix, uri)| (prefix.into(), uri.into())).collect());
            self.scopes.len() as u32 - 1
        });
        let first = self.attributes.len() as u32;
        for attribute in element.attributes() {
            let value = self.keep(attribute.value());
            self.attributes.push((attribute.name(), value));
        }
        let attributes = first..self.attributes.len() as u32;
        self.events.push((element.id(), Event::Start { name: element.name(), scope, attributes }));
        scope
    }

    fn keep(&mut self, text: &str) -> Range<u32> {
        let start = self.characters.len() as u32;
        self.characters.push_str(text);
        start..self.characters.len() as u32
    }

    pub fn text(&self, range: &Range<u32>) -> &str {
        &self.characters[range.start as usize..range.end as usize]
    }

    pub fn attributes(&self, range: &Range<u32>) -> impl Iterator<Item = (Name, &str)> + Clone {
        let attributes = &self.attributes[range.start as usize..range.end as usize];
        attributes.iter().map(|(name, value)| (*name, self.text(value)))
    }
}
