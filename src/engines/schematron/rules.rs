//! A compiled schema's patterns, rules and assertions.

use std::collections::BTreeSet;

use super::message::Message;
use super::outline::Element;
use crate::base::phrase::quoted;
use crate::base::rule::Severity;
use crate::engines::xpath::{self, Expression};
use crate::xml::chars;

pub struct Pattern {
    /// The rule id of its findings, which starts with `schematron/`.
    pub id: String,
    /// With `@documents`, all the nodes of those documents, to which its rules apply in place of the document's own.
    pub subordinate: Option<Result<Expression, xpath::Error>>,
}

pub struct Rule {
    /// The index of its pattern.
    pub pattern: usize,
    /// Of the rules that have the same number here, only the first that matches a node fires.
    pub exclusion_group: usize,
    /// The alternatives of its context.
    pub contexts: Vec<xpath::Pattern>,
    pub assertions: Vec<Assertion>,
    pub origin: Origin,
    /// The first part that did not compile. The others still run.
    pub broken: Option<(Origin, xpath::Error)>,
}

/// An `assert` or a `report`.
pub struct Assertion {
    pub test: Expression,
    /// The test as it is written, with its white space collapsed.
    pub test_text: String,
    /// The value of the test that makes a fault: true for a `report`, and false for an `assert`.
    pub fires_when: bool,
    pub severity: Severity,
    pub message: Message,
    pub diagnostics: Vec<Message>,
    /// The URL at which the schema's authors tell more.
    pub see: Option<String>,
    pub origin: Origin,
}

impl Assertion {
    /// What identifies a fault apart from its wording: the test, and the values that its message shows, a line for
    /// each.
    pub fn subject(&self, values: &BTreeSet<String>) -> String {
        values.iter().fold(self.test_text.clone(), |subject, value| subject + "\n" + value)
    }
}

/// Where an expression stands in its schema, and how it begins.
#[derive(Clone)]
pub struct Origin {
    pub place: String,
    pub quotation: String,
}

impl Origin {
    pub fn new(element: &Element, attribute: &str) -> Self {
        Self { place: element.place(), quotation: quoted(&chars::collapse(element.get(attribute).unwrap_or_default())) }
    }
}

/// The severity that `@severity` or `@role` gives. Whatever is not marked as milder is an error.
pub fn severity(assertion: &Element, rule: &Element) -> Severity {
    let role = [assertion, rule].into_iter().find_map(|element| element.token("severity").or(element.token("role")));
    match role.unwrap_or_default().to_lowercase().as_str() {
        "info" | "information" | "informational" | "hint" => Severity::Info,
        "warn" | "warning" | "nonfatal" | "non-fatal" | "caution" => Severity::Warning,
        _ => Severity::Error,
    }
}
