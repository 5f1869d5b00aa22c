//! A breach of a rule, pointing into the document in which a check saw it.

use std::borrow::Cow;

use super::{Attribute, Name, Node, NodeId, Span};
use crate::base::rule::{Rule, Severity};

/// Where a fault lies. Built from a node (its start tag), an attribute, or a bare span.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Site {
    pub span: Span,
    pub node: Option<NodeId>,
    pub attribute: Option<Name>,
}

impl Site {
    pub fn end_tag(element: Node<'_>) -> Self {
        Self { span: element.end_tag(), node: Some(element.id()), attribute: None }
    }
}

impl From<Node<'_>> for Site {
    fn from(node: Node<'_>) -> Self {
        Self { span: node.start_tag(), node: Some(node.id()), attribute: None }
    }
}

impl From<Attribute<'_>> for Site {
    fn from(attribute: Attribute<'_>) -> Self {
        Self { span: attribute.span(), node: Some(attribute.owner().id()), attribute: Some(attribute.name()) }
    }
}

impl From<Span> for Site {
    fn from(span: Span) -> Self {
        Self { span, node: None, attribute: None }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault {
    pub rule: Cow<'static, str>,
    pub severity: Severity,
    pub site: Site,
    /// One line. Equal messages are grouped and baselined together, so line numbers belong in the help.
    pub message: String,
    pub help: Option<String>,
    /// Something that was asked for could not be checked, so the document is at best partial.
    pub unchecked: bool,
    /// It only follows from another fault, or says it again. Other validators print it, so users can ask for it.
    pub echo: bool,
}

impl Fault {
    pub fn new(rule: &'static Rule, site: impl Into<Site>, message: impl Into<String>) -> Self {
        Self::of(rule.id, rule.severity, site, message)
    }

    /// A fault against a rule that is data: one from a profile or a Schematron schema.
    pub fn of(
        rule: impl Into<Cow<'static, str>>,
        severity: Severity,
        site: impl Into<Site>,
        message: impl Into<String>,
    ) -> Self {
        Self {
            rule: rule.into(),
            severity,
            site: site.into(),
            message: message.into(),
            help: None,
            unchecked: false,
            echo: false,
        }
    }

    pub fn help(self, help: impl Into<Option<String>>) -> Self {
        Self { help: help.into(), ..self }
    }

    pub fn echo(self, echo: bool) -> Self {
        Self { echo, ..self }
    }

    pub fn unchecked(self) -> Self {
        Self { unchecked: true, ..self }
    }
}
