//! The built-in `tei` profile: what every release of P5 demands, checked without a schema.

mod advice;
mod application;
mod names;
mod outline;
#[cfg(test)]
mod tests;
mod values;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Subject;
use super::vocabulary::{Element, VOCABULARY};
use crate::base::rule::{Layer, Rule, Selection};
use crate::tei::NAMESPACE;
use crate::xml::{Document, Fault, Name, Node, NodeKind};

pub const NAME: &str = "tei";
pub const DESCRIPTION: &str = "What TEI P5 itself demands: the header, provenance, vocabulary, dates; always on";

pub const RULES: [&Rule; 21] = [
    &application::APPLICATION_IDENT,
    &application::APPLICATION_VERSION,
    &application::APPLICATION_CONTENT,
    &values::DATE,
    &values::DATE_RANGE,
    &values::DATE_WHEN_AND_RANGE,
    &values::LANGUAGE_TAG,
    &values::LANGUAGE_UNKNOWN,
    &names::UNKNOWN_ELEMENT,
    &names::UNKNOWN_ATTRIBUTE,
    &names::MISPLACED_ELEMENT,
    &names::MISPLACED_TEXT,
    &names::MISSING_ATTRIBUTE,
    &values::ATTRIBUTE_VALUE,
    &outline::HEADER_MISSING,
    &outline::HEADER_ORDER,
    &outline::HEADER_REPEATED,
    &outline::TEXT_MISSING,
    &application::APPLICATION_PLACEMENT,
    &application::CREATION_PLACEMENT,
    &application::CREATION_CONTENT,
];

pub fn check(subject: &Subject<'_>) -> Vec<Fault> {
    if !subject.selection.wants_any_of(NAME) {
        return Vec::new();
    }
    let mut checker = Checker {
        selection: subject.selection,
        has_grammar: subject.has_grammar,
        corpus: subject.corpus(),
        faults: Vec::new(),
        nearest_elements: FxHashMap::default(),
        sound_tags: FxHashSet::default(),
    };
    let vocabulary = &*VOCABULARY;
    for node in subject.document.root().descendants() {
        let parent = || node.parent().and_then(|parent| vocabulary.element(parent.name()));
        match node.kind() {
            NodeKind::Element if !node.is_stand_in() => match vocabulary.element(node.name()) {
                Some(element) => checker.element(node, element, parent),
                None if node.name().namespace() == NAMESPACE => checker.unknown_element(node),
                None if node.name().namespace().is_empty() => {
                    parent().into_iter().for_each(|of| checker.bare_element(node, of))
                }
                None => {}
            },
            NodeKind::Text if !subject.has_grammar => parent().into_iter().for_each(|of| checker.text(node, of)),
            _ => {}
        }
    }
    checker.faults
}

struct Checker<'a> {
    selection: &'a Selection,
    has_grammar: bool,
    /// The corpus around the document, whose header may declare its calendars.
    corpus: Option<&'a Document>,
    faults: Vec<Fault>,
    /// By an unknown name, and the parent among whose children it was sought.
    nearest_elements: FxHashMap<(Name, Option<Name>), Option<&'static Element>>,
    /// The language tags already found to be registered.
    sound_tags: FxHashSet<&'a str>,
}

impl<'a> Checker<'a> {
    fn element(&mut self, node: Node<'a>, element: &'static Element, parent: impl Fn() -> Option<&'static Element>) {
        if !self.has_grammar {
            self.placement(node, element, parent());
        }
        self.attributes(node, element);
        if element.module == "header" || matches!(element.name.local(), "TEI" | "teiCorpus") {
            self.outline(node, element);
        }
    }

    /// Words the fault only if its rule is wanted.
    fn report(&mut self, rule: &'static Rule, fault: impl FnOnce(&mut Self, &'static Rule) -> Fault) {
        if self.selection.wants(rule.id) && !(self.has_grammar && rule.layer == Layer::Vocabulary) {
            let fault = fault(self, rule);
            self.faults.push(fault);
        }
    }
}
