//! Which rule contexts are worth trying on a node, by its name and those of its attributes.

use super::rules::{Pattern, Rule};
use crate::engines::xpath::Trigger;
use crate::xml::{Attribute, Name, Node, NodeKind};

/// The index of a rule, and that of an alternative of its context.
pub type Candidate = (usize, usize);

/// An index from what a node is to the rule contexts that could match it.
#[derive(Default)]
pub struct Dispatch {
    elements: ByName,
    elements_with: ByName,
    attributes: ByName,
    any_element: Vec<Candidate>,
    any_attribute: Vec<Candidate>,
    document: Vec<Candidate>,
    leaves: Vec<Candidate>,
}

#[derive(Default)]
struct ByName(Vec<Vec<Candidate>>);

impl ByName {
    fn entry(&mut self, name: Name) -> &mut Vec<Candidate> {
        if self.0.len() <= name.index() {
            self.0.resize_with(name.index() + 1, Vec::new);
        }
        &mut self.0[name.index()]
    }

    fn get(&self, name: Name) -> &[Candidate] {
        self.0.get(name.index()).map_or(&[], Vec::as_slice)
    }
}

impl Dispatch {
    pub fn new(patterns: &[Pattern], rules: &[Rule]) -> Self {
        let mut dispatch = Self::default();
        for (number, rule) in rules.iter().enumerate().filter(|(_, rule)| patterns[rule.pattern].subordinate.is_none())
        {
            for (alternative, context) in rule.contexts.iter().enumerate() {
                context.triggers().iter().for_each(|trigger| dispatch.list(*trigger).push((number, alternative)));
            }
        }
        dispatch
    }

    fn list(&mut self, trigger: Trigger) -> &mut Vec<Candidate> {
        match trigger {
            Trigger::Element(name) => self.elements.entry(name),
            Trigger::ElementWith(name) => self.elements_with.entry(name),
            Trigger::Attribute(name) => self.attributes.entry(name),
            Trigger::AnyElement => &mut self.any_element,
            Trigger::AnyAttribute => &mut self.any_attribute,
            Trigger::Document => &mut self.document,
            Trigger::Leaf => &mut self.leaves,
        }
    }

    /// Adds the candidates for a node, in no order.
    #[inline]
    pub fn for_node(&self, node: Node<'_>, candidates: &mut Vec<Candidate>) {
        match node.kind() {
            NodeKind::Element => {
                add(self.elements.get(node.name()), candidates);
                add(&self.any_element, candidates);
                node.attributes().for_each(|attribute| add(self.elements_with.get(attribute.name()), candidates));
            }
            NodeKind::Document => add(&self.document, candidates),
            _ => add(&self.leaves, candidates),
        }
    }

    /// The same for an attribute.
    #[inline]
    pub fn for_attribute(&self, attribute: Attribute<'_>, candidates: &mut Vec<Candidate>) {
        add(self.attributes.get(attribute.name()), candidates);
        add(&self.any_attribute, candidates);
    }
}

/// Nearly every list is empty, and copying nothing is not free.
#[inline]
fn add(more: &[Candidate], candidates: &mut Vec<Candidate>) {
    if !more.is_empty() {
        candidates.extend_from_slice(more);
    }
}
