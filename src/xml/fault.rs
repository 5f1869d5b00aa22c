//! A breach of a rule, pointing into the document in which a check saw it.

use std::borrow::Cow;
use std::sync::Arc;

use super::{Attribute, Mend, Name, Node, NodeId, Span};
use crate::base::rule::{Defect, Layer, Rule, Severity};

/// Where a fault lies. It is made from a node (its start tag), an attribute, or a bare span.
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

/// A breach of one rule at one site. It refers to a tree, and becomes a finding before the tree is dropped.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault {
    pub rule: Cow<'static, str>,
    pub layer: Layer,
    pub defect: Defect,
    /// The `href` of the schema, or the name of the profile, that raised it.
    pub origin: Option<Arc<str>>,
    pub severity: Severity,
    pub site: Site,
    /// One line of text. Equal messages are grouped, so line numbers belong in the help.
    pub message: String,
    pub help: Option<String>,
    /// What tells this fault from another of its rule at the same site: the `@name` or `<name>` that is missing, one
    /// token of a list, a test. Baselines store a hash of it, so it must not change when a message is reworded.
    pub subject: String,
    /// Other places that explain it, each with a few words on what stands there.
    pub related: Vec<(Span, String)>,
    /// Something that was asked for could not be checked, so the document is at best partial.
    pub unchecked: bool,
    /// The site of another fault of the same check, of which this one is only a consequence.
    pub follows: Option<Site>,
    /// The attributes that a failed test reads.
    pub reads: Vec<Name>,
    /// How to put it right, if the check knows.
    pub mend: Option<Box<Mend>>,
}

impl Fault {
    pub fn new(rule: &'static Rule, site: impl Into<Site>, message: impl Into<String>) -> Self {
        Self::of(rule.id, (rule.layer, rule.defect), rule.severity, site, message)
    }

    /// A fault against a rule that is data: one from a profile or a Schematron schema.
    pub fn of(
        rule: impl Into<Cow<'static, str>>,
        (layer, defect): (Layer, Defect),
        severity: Severity,
        site: impl Into<Site>,
        message: impl Into<String>,
    ) -> Self {
        Self {
            rule: rule.into(),
            layer,
            defect,
            origin: None,
            severity,
            site: site.into(),
            message: message.into(),
            help: None,
            subject: String::new(),
            related: Vec::new(),
            unchecked: false,
            follows: None,
            reads: Vec::new(),
            mend: None,
        }
    }

    pub fn help(self, help: impl Into<Option<String>>) -> Self {
        Self { help: help.into(), ..self }
    }

    /// Sets the kind of defect, for a rule that covers more than one.
    pub fn defect(self, defect: Defect) -> Self {
        Self { defect, ..self }
    }

    pub fn subject(self, subject: impl Into<String>) -> Self {
        Self { subject: subject.into(), ..self }
    }

    pub fn related(mut self, span: Span, message: impl Into<String>) -> Self {
        self.related.push((span, message.into()));
        self
    }

    pub fn follows(self, cause: impl Into<Option<Site>>) -> Self {
        Self { follows: cause.into(), ..self }
    }

    pub fn mend(self, mend: impl Into<Option<Mend>>) -> Self {
        Self { mend: mend.into().map(Box::new), ..self }
    }

    pub fn unchecked(self) -> Self {
        Self { unchecked: true, ..self }
    }
}
