//! What the leaves of patterns refer to by number. None of it changes once a schema is compiled.

use rustc_hash::{FxHashMap, FxHashSet};

use super::datatype::{Datatype, Literal};
use super::name_class::{NameClass, illegal_name};
use super::pattern::{Pattern, PatternId};
use crate::xml::Name;

/// One `element` pattern of the schema.
pub struct Element {
    pub class: NameClass,
    /// It is `notAllowed` if nothing leads to this element from the start.
    pub content: PatternId,
}

/// The tables of a grammar's elements, attributes, datatypes and values.
#[derive(Default)]
pub struct Leaves {
    pub elements: Vec<Element>,
    pub attribute_classes: Vec<NameClass>,
    pub datatypes: Vec<Datatype>,
    pub literals: Vec<Literal>,
    /// The [`Pattern::Token`] for each value that is compared as a token.
    pub words: FxHashMap<Box<str>, PatternId>,
    /// The choice of all elements.
    pub any_element: PatternId,
    /// Attributes that are an ID or a reference to one on some element.
    pub id_attributes: FxHashSet<Name>,
    /// The representatives of all name classes.
    representatives: FxHashSet<Name>,
}

impl Leaves {
    /// Collects the representatives, once all elements and attributes have been added.
    pub fn gather_representatives(&mut self) {
        let mut representatives = Vec::new();
        let classes = self.elements.iter().map(|element| &element.class).chain(&self.attribute_classes);
        classes.for_each(|class| class.add_representatives(&mut representatives));
        self.representatives.extend(representatives);
    }

    /// A name that every name class treats as it does `name`, so that a million unknown names cost only one search.
    pub fn representative_for(&self, name: Name) -> Name {
        let known = |name: Name| self.representatives.get(&name).copied();
        known(name).or_else(|| known(illegal_name(Some(name.namespace())))).unwrap_or_else(|| illegal_name(None))
    }

    /// The names that an element or attribute pattern matches.
    pub fn class(&self, pattern: Pattern) -> Option<&NameClass> {
        match pattern {
            Pattern::Element(index) => Some(&self.elements[index as usize].class),
            Pattern::Attribute(index, _) => Some(&self.attribute_classes[index as usize]),
            _ => None,
        }
    }

    /// What an element or attribute pattern holds.
    pub fn content(&self, pattern: Pattern) -> PatternId {
        match pattern {
            Pattern::Element(index) => self.elements[index as usize].content,
            Pattern::Attribute(_, content) => content,
            _ => PatternId::NOT_ALLOWED,
        }
    }
}
