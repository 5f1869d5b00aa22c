//! Which elements and attributes exist, and what may stand within what.

use super::{Checker, advice, application};
use crate::base::phrase::quoted;
use crate::base::rule::{Defect, Layer, Mends, Rule, Severity};
use crate::checks::profile::vocabulary::{Element, VOCABULARY};
use crate::checks::profile::wording::{did_you_mean, tag};
use crate::tei::NAMESPACE;
use crate::xml::{Attribute, Fault, Mend, Name, Node, Site, XML_NAMESPACE, chars};

pub const UNKNOWN_ELEMENT: Rule = Rule {
    id: "tei/unknown-element",
    layer: Layer::Vocabulary,
    defect: Defect::UnknownElement,
    severity: Severity::Error,
    mends: Mends::Safe,
    summary: "An element in the TEI namespace is not one of TEI's.",
    explanation: "Names are case-sensitive, so this is most often a slip such as <persname> for <persName>.\n\n\
        An element of your own belongs in a namespace of your own. If a customisation adds it to TEI's, declare that \
        schema in the document or give it with --schema: it then decides which elements exist.",
};

pub const UNKNOWN_ATTRIBUTE: Rule = Rule {
    id: "tei/unknown-attribute",
    layer: Layer::Vocabulary,
    defect: Defect::UnknownAttribute,
    severity: Severity::Error,
    mends: Mends::Safe,
    summary: "An element has an attribute that TEI does not give it.",
    explanation: "The attribute is misspelt, belongs to another element, or is from P4, whose @id and @lang are now \
        @xml:id and @xml:lang.\n\nAttributes in other namespaces are passed over, so one of your own can go there.",
};

pub const MISPLACED_ELEMENT: Rule = Rule {
    id: "tei/misplaced-element",
    layer: Layer::Vocabulary,
    defect: Defect::MisplacedElement,
    severity: Severity::Error,
    mends: Mends::None,
    summary: "An element stands in a parent that never allows it.",
    explanation: "No release of TEI that teiscope knows allows this element directly in this parent, in any \
        position. Often a container is missing between the two, or an end tag comes too late.\n\n    \
        <list><item>…</item></list>",
};

pub const MISPLACED_TEXT: Rule = Rule {
    id: "tei/misplaced-text",
    layer: Layer::Vocabulary,
    defect: Defect::MisplacedText,
    severity: Severity::Error,
    mends: Mends::Guess,
    summary: "Text stands directly in an element that takes none.",
    explanation: "Elements such as <div>, <list> and <sourceDesc> hold only other elements, and ones such as <lb> \
        hold nothing. Put the text into a child, or move it out. A no-break space counts as text.\n\n    \
        <sourceDesc><p>Born digital.</p></sourceDesc>",
};

pub const MISSING_ATTRIBUTE: Rule = Rule {
    id: "tei/missing-attribute",
    layer: Layer::Vocabulary,
    defect: Defect::MissingAttribute,
    severity: Severity::Error,
    mends: Mends::None,
    summary: "An element lacks an attribute that TEI requires.",
    explanation: "Every release of TEI that teiscope knows requires the attribute on this element. Add it.\n\n    \
        <language ident=\"fr\">French</language>",
};

impl<'a> Checker<'a> {
    pub(super) fn unknown_element(&mut self, node: Node<'a>) {
        self.report(&UNKNOWN_ELEMENT, |checker, rule| {
            let meant = checker.meant_element(node);
            let place = node.parent_element().map(|parent| format!(" in <{}>", parent.written_name()));
            let suggestion = did_you_mean(meant.map(|meant| tag(meant.name.local())));
            let message = format!("unknown element <{}>{}{suggestion}", node.name().local(), place.unwrap_or_default());
            let help = match (meant, checker.nearest_element(node.name(), None)) {
                (Some(meant), _) => format!("TEI has <{}>, in its {} module.", meant.name.local(), meant.module),
                _ if node.name().local() == "egXML" => {
                    "It belongs in the namespace http://www.tei-c.org/ns/Examples.".into()
                }
                (_, Some(other)) => format!(
                    "TEI's <{}> would not fit here. Use another of its elements, or a namespace of your own.",
                    other.name.local()
                ),
                _ => "Use one of TEI's elements, or put this one in a namespace of your own.".into(),
            };
            let mend = meant.map(|meant| Mend::element(node, meant.name.local()));
            Fault::new(rule, node, message).help(help).mend(mend)
        });
    }

    /// One of TEI's names, in no namespace, where TEI allows it: `xmlns` was forgotten, as often in an included file.
    pub(super) fn bare_element(&mut self, node: Node<'a>, parent: &Element) {
        let name = node.name().local();
        if VOCABULARY.element(Name::new(NAMESPACE, name)).is_some_and(|meant| parent.allows(meant)) {
            self.report(&UNKNOWN_ELEMENT, |_, rule| {
                let message = format!("<{name}> in <{}> is in no namespace, and so is not TEI's", parent.name.local());
                Fault::new(rule, node, message)
                    .help(format!("Declare xmlns=\"{NAMESPACE}\" on it."))
                    .mend(Mend::namespace(false, node, NAMESPACE))
            });
        }
    }

    pub(super) fn placement(&mut self, node: Node<'a>, element: &Element, parent: Option<&Element>) {
        let Some(parent) = parent.filter(|parent| !parent.allows(element)) else { return };
        let (name, parent_name) = (element.name.local(), parent.name.local());
        let rule = application::placement_rule(name).or(application::content_rule(parent_name));
        self.report(rule.unwrap_or(&MISPLACED_ELEMENT), |_, rule| {
            Fault::new(rule, node, format!("<{name}> is not allowed in <{parent_name}>"))
                .defect(Defect::MisplacedElement)
                .help(advice::for_misplaced(node, Some(element), parent))
        });
    }

    pub(super) fn text(&mut self, node: Node<'a>, parent: &Element) {
        if parent.allows_text() || chars::is_blank(node.text()) {
            return;
        }
        let name = parent.name.local();
        self.report(application::content_rule(name).unwrap_or(&MISPLACED_TEXT), |_, rule| {
            let help =
                format!("It reads {}. {}", quoted(chars::trim(node.text())), advice::for_misplaced(node, None, parent));
            Fault::new(rule, node, format!("text is not allowed directly in <{name}>"))
                .defect(Defect::MisplacedText)
                .mend(advice::paragraph_around(node, parent))
                .help(help)
        });
    }

    pub(super) fn attributes(&mut self, node: Node<'a>, element: &'static Element) {
        let mut misspelt = Vec::new();
        let mut dates = 0;
        for attribute in node.attributes() {
            match element.attribute(attribute.name()) {
                Some(facts) => dates += usize::from(self.value(attribute, facts)),
                None if self.has_grammar || !matches!(attribute.name().namespace(), "" | XML_NAMESPACE) => {}
                None => misspelt.extend(self.unknown_attribute(attribute, element).zip(Some(Site::from(attribute)))),
            }
        }
        if dates > 1 || dates == 1 && node.attribute("when-iso").is_some() {
            self.date_range(node);
        }
        for required in &element.required {
            let name = required.written;
            if node.attribute_named(required.name).is_some() {
                continue;
            }
            let (rule, help) = application::demand(element.name.local(), name).unzip();
            self.report(rule.unwrap_or(&MISSING_ATTRIBUTE), |_, rule| {
                let help = help.map_or_else(|| format!("Add {name}=\"…\" to its start tag."), String::from);
                Fault::new(rule, node, format!("<{}> lacks @{name}", element.name.local()))
                    .defect(Defect::MissingAttribute)
                    .subject(format!("@{name}"))
                    .follows(misspelt.iter().find(|(meant, _)| *meant == name).map(|(_, slip)| *slip))
                    .help(help)
            });
        }
        if element.name.local() == "application" {
            self.application(node);
        }
    }

    /// Returns the attribute that the report suggests in its place.
    fn unknown_attribute(&mut self, attribute: Attribute<'a>, element: &Element) -> Option<&'static str> {
        let mut meant = None;
        self.report(&UNKNOWN_ATTRIBUTE, |_, rule| {
            let (name, owner) = (attribute.written_name(), element.name.local());
            meant = advice::meant_attribute(attribute, element);
            let suggestion = did_you_mean(meant.map(|meant| format!("@{meant}")));
            let help =
                format!("TEI gives <{owner}> no such attribute. Rename it, or move it to a namespace of your own.");
            Fault::new(rule, attribute, format!("unknown attribute @{name} on <{owner}>{suggestion}"))
                .help(help)
                .mend(meant.map(|meant| Mend::attribute(attribute, meant)))
        });
        meant
    }
}
