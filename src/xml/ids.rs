//! Checks that every `xml:id` is a name, and is unique in its document.

use super::{Attribute, Document, EXAMPLES_NAMESPACE, Fault, Name, Node, XML_NAMESPACE, chars};
use crate::base::phrase::quoted;
use crate::base::rule::{Defect, Layer, Mends, Rule, Severity};

pub const INVALID_ID: Rule = Rule {
    id: "xml/invalid-id",
    layer: Layer::Xml,
    defect: Defect::InvalidValue,
    severity: Severity::Error,
    mends: Mends::None,
    summary: "An xml:id is not an XML name without a colon.",
    explanation: "An id starts with a letter or an underscore, and goes on with letters, digits, hyphens, stops and \
        underscores. Put a letter before a number, and keep the original in @n if it matters:\n\n    \
        <pb xml:id=\"p12\" n=\"12\"/>",
};

pub const DUPLICATE_ID: Rule = Rule {
    id: "xml/duplicate-id",
    layer: Layer::Xml,
    defect: Defect::DuplicateId,
    severity: Severity::Error,
    mends: Mends::None,
    summary: "Two elements of one document have the same xml:id.",
    explanation: "A pointer to that id reaches only the first of them. Ids must be unique in the whole document, \
        included parts too. Rename one, and check which of the two each pointer means. Within the \
        examples of <egXML>, this is a warning.",
};

pub fn check(document: &Document, faults: &mut Vec<Fault>) {
    let name = Name::new(XML_NAMESPACE, "id");
    for element in document.root().descendant_elements() {
        let Some(attribute) = element.attribute_named(name) else { continue };
        let id = chars::trim(attribute.value());
        if !chars::is_ncname(id) {
            faults.push(softened(invalid(attribute, id), &[element]));
        } else if let Some(first) = document.element_by_id(id).filter(|first| *first != element) {
            // A part that many documents include is not to blame for a clash with one of them.
            let blames_first = first.is_own() && !element.is_own();
            let (blamed, other) = if blames_first { (first, element) } else { (element, first) };
            faults.extend(
                blamed
                    .attribute_named(name)
                    .map(|attribute| softened(duplicate(attribute, id, other), &[first, element])),
            );
        }
    }
}

/// Makes a fault a warning if it concerns an example. Examples hold placeholders and repeat one another, and schemas
/// let them.
fn softened(fault: Fault, elements: &[Node<'_>]) -> Fault {
    let is_example = elements.iter().any(|element| element.name().namespace() == EXAMPLES_NAMESPACE);
    if is_example { Fault { severity: Severity::Warning, ..fault } } else { fault }
}

fn invalid(attribute: Attribute<'_>, id: &str) -> Fault {
    let problem = match (id.chars().next(), id.chars().find(|it| *it == ':' || !chars::is_name_char(*it))) {
        (None, _) => "is empty".into(),
        (_, Some(' ')) => "contains a space".into(),
        (_, Some(character)) => format!("contains {}", quoted(&character.to_string())),
        (Some(first), None) => format!("starts with {}", quoted(&first.to_string())),
    };
    let help = "An id starts with a letter or _, and has only letters, digits, -, _ and stops.";
    Fault::new(&INVALID_ID, attribute, format!("@xml:id {} {problem}", quoted(id))).help(help.to_owned())
}

fn duplicate(attribute: Attribute<'_>, id: &str, other: Node<'_>) -> Fault {
    let source = other.span().source;
    let help = if other.span() == attribute.owner().span() {
        "The element is brought in more than once.".into()
    } else if source == attribute.span().source {
        format!("The <{}> on line {} has it too.", other.written_name(), other.line())
    } else {
        let file = other.document().source(source).path().file_name().unwrap_or_default().display();
        format!("The <{}> on line {} of {file} has it too.", other.written_name(), other.line())
    };
    Fault::new(&DUPLICATE_ID, attribute, format!("duplicate @xml:id {}", quoted(id)))
        .related(other.start_tag(), "the other element with this id")
        .help(help)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ids_are_names_and_unique() {
        let text = "<a xml:id=' é-1 '>\n<b xml:id='1'/><b xml:id='a b'/><b xml:id='x:y'/><b xml:id='é-1' id='1'/></a>";
        let mut faults = Vec::new();
        check(&Document::parse("a", text).unwrap(), &mut faults);
        assert_eq!(
            faults.iter().map(|fault| fault.message.as_str()).collect::<Vec<_>>(),
            [
                "@xml:id \"1\" starts with \"1\"",
                "@xml:id \"a b\" contains a space",
                "@xml:id \"x:y\" contains \":\"",
                "duplicate @xml:id \"é-1\""
            ]
        );
        assert_eq!(faults[3].help.as_deref(), Some("The <a> on line 1 has it too."));
    }

    #[test]
    fn examples_get_warnings_only() {
        let text = format!("<a xml:id='a'><b xmlns='{EXAMPLES_NAMESPACE}' xml:id='a'><c xml:id='...'/></b></a>");
        let mut faults = Vec::new();
        check(&Document::parse("a", text).unwrap(), &mut faults);
        assert_eq!(faults.iter().map(|fault| fault.severity).collect::<Vec<_>>(), [Severity::Warning; 2]);
    }
}
