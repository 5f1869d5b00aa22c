//! Declarations that are mistyped or misplaced. Other tools pass them over in silence, and so check nothing.

use super::declaration::{MODEL, OXYGEN, OXYGEN_SCHEMAS, XSI, is_meant_for, models, prolog, schema_location};
use super::instruction::PseudoAttributes;
use super::names::extension;
use crate::base::phrase::{clipped, listed, nearest, quoted};
use crate::base::rule::{Defect, Layer, Mends, Rule, Severity};
use crate::xml::{Attribute, Document, EXAMPLES_NAMESPACE, Fault, Mend, Node, NodeKind, Site, Span, Splice, chars};

pub const FAULTY_DECLARATION: Rule = Rule {
    id: "schema/faulty-declaration",
    layer: Layer::Grammar,
    defect: Defect::Unchecked,
    severity: Severity::Warning,
    mends: Mends::Safe,
    summary: "The declaration of a schema is mistyped or misplaced.",
    explanation: "Most tools pass over such a declaration in silence, and check less than its author believes. The \
        document is at best partial until it is mended. An xml-model stands before the root element and outside the \
        DOCTYPE, has its values in straight quotes, and ends with ?>:\n\n    \
        <?xml-model href=\"letters.rng\" schematypens=\"http://relaxng.org/ns/structure/1.0\"?>\n\n\
        xsi:schemaLocation stands on the root, and pairs each namespace with the address of its XSD.",
};

pub const UNKNOWN_GROUP: Rule = Rule {
    id: "schema/unknown-group",
    layer: Layer::Grammar,
    defect: Defect::DoubtfulValue,
    severity: Severity::Warning,
    mends: Mends::None,
    summary: "The document has groups of xml-models, but not the one that --group names.",
    explanation: "The xml-models that are in no group were applied in its place. Check the spelling of the group, on \
        the command line and in the document.",
};

const MODEL_ATTRIBUTES: [&str; 7] = ["href", "type", "schematypens", "charset", "title", "group", "phase"];
const LOCATIONS: [&str; 2] = ["schemaLocation", "noNamespaceSchemaLocation"];

/// The faults in the declarations of a document's own file.
pub fn check(document: &Document, group: Option<&str>) -> Vec<Fault> {
    let root = document.root_element();
    let is_written_here = |node: &Node<'_>| node.is_own() && written(document, node.span()).starts_with("<?");
    let instructions = document.root().descendants().filter(|node| node.kind() == NodeKind::Instruction);
    let mut faults: Vec<Fault> = instructions.filter(is_written_here).filter_map(|it| instruction(it, root)).collect();
    faults.extend(in_doctype(document));
    faults.extend(root.attributes().filter_map(location));
    faults.extend(location_below_root(document));
    faults.extend(group.and_then(|group| unknown_group(document, group)));
    faults
}

fn slip(site: impl Into<Site>, message: impl Into<String>, help: impl Into<String>) -> Fault {
    Fault::new(&FAULTY_DECLARATION, site, message).help(help.into()).unchecked()
}

fn written(document: &Document, span: Span) -> &str {
    document.source(span.source).text().get(span.start as usize..span.end as usize).unwrap_or_default()
}

fn instruction(node: Node<'_>, root: Node<'_>) -> Option<Fault> {
    let (target, attributes) = (node.name().local(), PseudoAttributes::of(node.text()));
    let text = node.text().to_lowercase();
    let (meant, known) = match target {
        MODEL => (MODEL, MODEL_ATTRIBUTES.to_vec()),
        // oXygen keeps other notes in instructions too.
        _ if (target == OXYGEN || nearest(target, [OXYGEN]).is_some()) && text.contains("schema") => {
            (OXYGEN, OXYGEN_SCHEMAS.map(|(name, _)| name).to_vec())
        }
        _ if (nearest(target, [MODEL]).is_some() || target.starts_with(MODEL)) && text.contains("href") => {
            (MODEL, Vec::new())
        }
        _ => return None,
    };
    if node.ancestors().any(|holder| holder.name().namespace() == EXAMPLES_NAMESPACE) {
        return None;
    }
    let mut names = attributes.pairs.iter().map(|(name, _)| *name);
    let (message, help) = if target != meant {
        (format!("<?{}?> declares no schema", clipped(target, 40)), format!("Did you mean <?{meant}?>?"))
    } else if node.id() > root.id() {
        let place = if node.id() < root.end() { "inside" } else { "after" };
        (format!("this <?{meant}?> stands {place} the root element, where it has no effect"), MOVE_IT.into())
    } else if attributes.rest.contains("<?") {
        (format!("this <?{meant}?> is not closed, and swallows the next instruction"), "End it with ?>.".into())
    } else if !attributes.rest.is_empty() {
        let from = quoted(&chars::collapse(attributes.rest));
        (
            format!("this <?{meant}?> cannot be read from {from} on"),
            "Write name=\"value\", with straight quotes.".into(),
        )
    } else if let Some(name) = known.iter().find(|name| names.clone().filter(|it| it == *name).nth(1).is_some()) {
        (format!("this <?{meant}?> has {name} twice"), "Give each schema an instruction of its own.".into())
    } else {
        let misspelt = |name| Some((name, nearest(name, known.clone()).filter(|_| !known.contains(&name))?));
        let (name, right) = names.find_map(misspelt)?;
        (format!("<?{meant}?> has no pseudo-attribute {name}"), format!("Did you mean {right}?"))
    };
    let start = node.span().start + "<?".len() as u32;
    let renamed = Splice { span: Span { start, end: start + target.len() as u32, ..node.span() }, text: meant.into() };
    let mend = || Mend::new(target.eq_ignore_ascii_case(meant), format!("Write <?{meant}?>"), [Some(renamed)]);
    Some(slip(node, message, help).mend((target != meant).then(mend)))
}

const MOVE_IT: &str = "Move it to the top of the file, after the XML declaration.";

/// Finds an `xml-model` inside the DOCTYPE. That is no node, so the text between the nodes before the root is searched.
fn in_doctype(document: &Document) -> Option<Fault> {
    let nodes = prolog(document).chain([document.root_element()]).filter(|node| node.is_own());
    let mut start = 0;
    for span in nodes.map(Node::span) {
        let mut rest = written(document, Span { source: 0, start, end: span.start });
        while let Some(at) = rest.find('<') {
            rest = &rest[at..];
            if rest.starts_with("<?xml-model") {
                let at = span.start as usize - rest.len();
                let message = "this <?xml-model?> stands inside the DOCTYPE, where it has no effect";
                return Some(slip(Span::own(at..at + "<?xml-model".len()), message, MOVE_IT));
            }
            rest = rest.strip_prefix("<!--").and_then(|it| it.split_once("-->")).map_or(&rest[1..], |(_, rest)| rest);
        }
        start = span.end;
    }
    None
}

fn location(attribute: Attribute<'_>) -> Option<Fault> {
    let (name, root) = (attribute.name(), attribute.owner());
    let namespace = root.name().namespace();
    let meant = LOCATIONS.into_iter().find(|it| *it == name.local()).or_else(|| nearest(name.local(), LOCATIONS))?;
    let (written, pairs) = (attribute.written_name(), format!("Write xsi:schemaLocation=\"{namespace} FILE.xsd\"."));
    let (message, help) = if !name.is(XSI, meant) {
        (format!("@{written} declares no schema"), format!("Write xsi:{meant}, with xmlns:xsi=\"{XSI}\"."))
    } else if meant == "schemaLocation" && is_out_of_step(attribute) {
        (format!("@{written} does not pair each namespace with a file"), pairs)
    } else if schema_location(root).is_some() {
        return None;
    } else if meant == "noNamespaceSchemaLocation" {
        (format!("@{written} declares no schema for a root that has a namespace"), pairs)
    } else {
        let tokens: Vec<&str> = chars::tokens(attribute.value()).collect();
        let is_misspelt = |it: &&&str| nearest(it, [namespace]).is_some() && !root.document().binds(it);
        match tokens.iter().step_by(2).find(is_misspelt) {
            Some(other) => (format!("@{written} gives a schema for {}, not for the root", quoted(other)), pairs),
            None if tokens.len() % 2 == 1 => (format!("@{written} does not pair each namespace with a file"), pairs),
            None => return None,
        }
    };
    Some(slip(attribute, message, help))
}

/// Whether an XSD stands where a namespace should, or the root's namespace where an XSD should. A lone XSD is applied.
fn is_out_of_step(locations: Attribute<'_>) -> bool {
    let (root, tokens) = (locations.owner(), chars::tokens(locations.value()));
    let is_schema = |token: &str| extension(token) == "xsd" && !root.document().binds(token);
    tokens.clone().nth(1).is_some() && tokens.clone().step_by(2).any(is_schema)
        || tokens.skip(1).step_by(2).any(|token| is_meant_for(token, root))
}

/// Finds a `schemaLocation` for the root's namespace on a later element, where validators ignore it.
fn location_below_root(document: &Document) -> Option<Fault> {
    let root = document.root_element();
    if !document.binds(XSI) || schema_location(root).is_some() {
        return None;
    }
    let attributes = root.descendant_elements().filter(|it| it.is_own()).flat_map(Node::attributes);
    let mut locations = attributes.filter(|attribute| attribute.name().is(XSI, "schemaLocation"));
    let attribute = locations.find(|it| chars::tokens(it.value()).step_by(2).any(|it| is_meant_for(it, root)))?;
    let message = format!("@{} has no effect below the root element", attribute.written_name());
    Some(slip(attribute, message, format!("Move it to <{}>.", root.written_name())))
}

fn unknown_group(document: &Document, wanted: &str) -> Option<Fault> {
    let group = |node: Node<'_>| PseudoAttributes::of(node.text()).value("group").map(String::from);
    let first = models(document).find(|node| group(*node).is_some())?;
    let mut groups: Vec<String> = models(document).filter_map(group).collect();
    groups.sort();
    groups.dedup();
    let help = format!("The document has {}.", listed(groups.iter().map(|group| quoted(group)), "and"));
    let message = format!("no <?xml-model?> is in the group {}", quoted(wanted));
    groups.iter().all(|group| group != wanted).then(|| Fault::new(&UNKNOWN_GROUP, first, message).help(help))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn messages(text: &str) -> Vec<String> {
        let text = text.replace("NS", &format!("xmlns='http://example.org/ns/1.0' xmlns:xsi='{XSI}'"));
        check(&Document::parse("a.xml", text).unwrap(), Some("print")).into_iter().map(|it| it.message).collect()
    }

    #[test]
    fn each_slip_is_one_finding() {
        for (text, says) in [
            ("<?xml-model href='a'?\n<?xml-model href='b'?><a/>", "swallows the next"),
            ("<?xml-model href=“a”?><a/>", "cannot be read from \"href=“a”\" on"),
            ("<?xml-model href='a' href='b'?><a/>", "has href twice"),
            ("<?xml-model href='a' phsae='b'?><a/>", "no pseudo-attribute phsae"),
            ("<?xml_model href='a'?><a/>", "<?xml_model?> declares no schema"),
            ("<?XML-Model href='a'?><a/>", "declares no schema"),
            ("<?oxygen RNGschema='a'?><a/>", "no pseudo-attribute RNGschema"),
            ("<a><?xml-model href='a'?></a>", "inside the root"),
            ("<a/><?oxygen RNGSchema='a'?>", "after the root"),
            ("<!DOCTYPE a [<?xml-model href='a'?>]><a/>", "inside the DOCTYPE"),
            ("<a NS xsi:schemalocation='urn:a a.xsd'/>", "@xsi:schemalocation declares no schema"),
            ("<a NS schemaLocation='urn:a a.xsd'/>", "@schemaLocation declares no schema"),
            ("<a NS xsi:noNamespaceSchemaLocation='a.xsd'/>", "a root that has a namespace"),
            ("<a NS xsi:schemaLocation='http://example.org/ns/1.0'/>", "does not pair"),
            ("<a NS xsi:schemaLocation='a http://example.org/ns/1.0'/>", "does not pair"),
            ("<a NS xsi:schemaLocation='a.xsd b.xsd'/>", "does not pair"),
            ("<a NS xsi:schemaLocation='http://example.org/ns/1.0 a.xsd b.xsd'/>", "does not pair"),
            ("<a NS xsi:schemaLocation='http://example.org/ns/1.1 a.xsd'/>", "not for the root"),
            ("<a NS><b xsi:schemaLocation='http://example.org/ns/1.0 a.xsd'/></a>", "below the root"),
            ("<?xml-model href='a' group='web'?><a/>", "in the group \"print\""),
        ] {
            let found = messages(text);
            assert!(found.len() == 1 && found[0].contains(says), "{text}: {found:?}");
        }
    }

    #[test]
    fn what_is_sound_or_not_meant_as_a_declaration_is_no_slip() {
        for text in [
            "<?xml-model href='a' title='t' own='x' group='print'?><?xml-stylesheet href='a.xsl'?><a/>",
            "<?oxygen RNGSchema='a' type='compact'?><a><?oxygen note?><?oxy_comment_start comment='schema'?></a>",
            "<!DOCTYPE a [<!-- <?xml-model href='a'?> -->]><!-- <?xml-model href='a'?> --><a/>",
            "<a><egXML xmlns='http://www.tei-c.org/ns/Examples'><?xml-model href='a'?></egXML></a>",
            "<a NS xsi:schemaLocation='http://www.w3.org/1998/Math/MathML m.xsd'/>",
            "<a NS xsi:schemaLocation='a.xsd'/>",
            "<a NS xmlns:b='urn:b.xsd' xsi:schemaLocation='urn:b.xsd b.xsd'/>",
        ] {
            assert_eq!(messages(text), [""; 0], "{text}");
        }
    }
}
