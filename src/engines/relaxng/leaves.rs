//! What the leaves of patterns refer to by number. None of it changes once a schema is compiled.

use rustc_hash::{FxHashMap, FxHashSet};

use super::datatype::{Datatype, Literal};
use super::name_class::{NameClass, unnamed};
use super::pattern::{Id, Pattern};
use crate::xml::Name;

pub struct Element {
    pub class: NameClass,
    /// Not allowed, if nothing leads to this element from the start.
    pub content: Id,
}

#[derive(Default)]
pub struct Leaves {
    pub elements: Vec<Element>,
    pub attribute_classes: Vec<NameClass>,
    pub datatypes: Vec<Datatype>,
    pub literals: Vec<Literal>,
    /// The [`Pattern::Word`] for each value that is compared as a token.
    pub words: FxHashMap<Box<str>, Id>,
    /// The choice of all elements.
    pub any_element: Id,
    /// Attributes that are an ID or a reference to one on some element.
    pub id_attributes: FxHashSet<Name>,
    /// The samples of all name classes.
    samples: FxHashSet<Name>,
}

impl Leaves {
    pub fn gather_samples(&mut self) {
        let mut samples = Vec::new();
        let classes = self.elements.iter().map(|element| &element.class).chain(&self.attribute_classes);
        classes.for_each(|class| class.add_samples(&mut samples));
        self.samples.extend(samples);
    }

    /// A name that every class treats as it does `name`, so that a million strange names are searched for once.
    pub fn sample_for(&self, name: Name) -> Name {
        let known = |name: Name| self.samples.get(&name).copied();
        known(name).or_else(|| known(unnamed(Some(name.namespace())))).unwrap_or_else(|| unnamed(None))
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
    pub fn content(&self, pattern: Pattern) -> Id {
        match pattern {
            Pattern::Element(index) => self.elements[index as usize].content,
            Pattern::Attribute(_, content) => content,
            _ => Id::NOT_ALLOWED,
        }
    }
}
