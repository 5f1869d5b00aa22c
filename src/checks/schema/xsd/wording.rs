//! Rewords the engine's errors as faults, one for each thing that is wrong.

use rustc_hash::FxHashSet;

use super::INVALID;
use super::engine::{Stage, Violation};
use crate::base::phrase::{clipped, differs_in_case_only, listed, nearest, quoted};
use crate::base::rule::Defect;
use crate::checks::schema::problem::UNAVAILABLE;
use crate::xml::{Attribute, Document, Fault, Mend, Name, Node, NodeId, Site, StandIn, XINCLUDE_NAMESPACE, chars};

const CONTENT_MODEL: &str = "cvc-complex-type.2.4";
const UNDECLARED: &str = "cvc-elt.1";
const MISSING_ATTRIBUTE: &str = "cvc-complex-type.4";
const DANGLING_REFERENCE: &str = "cvc-id.1";
const ASSERTION: &str = "cvc-assertion";
const MAX_LISTED: usize = 6;

/// Adds a fault for each violation that does not merely follow from an earlier one.
pub fn describe(document: &Document, violations: Vec<Violation>, faults: &mut Vec<Fault>) {
    let has_gaps = !violations.is_empty() && document.root().descendant_elements().any(Node::is_stand_in);
    // Elements with a misplaced child, after which their content model is out of step.
    let mut derailed = FxHashSet::default();
    // The end of the last element that the schema had no place for, and whose local children it cannot know.
    let mut stray_until = NodeId(0);
    let mut reported = FxHashSet::default();
    for violation in violations {
        let element = document.node(violation.element);
        let follows_from_another = match (violation.code, violation.stage) {
            (CONTENT_MODEL, Stage::Start) => {
                stray_until = stray_until.max(element.end());
                !derailed.insert(element.parent().map(Node::id)) && violation.is_declared
            }
            (CONTENT_MODEL, _) => derailed.contains(&Some(element.id())),
            (UNDECLARED, _) => {
                let is_within = element.id() < stray_until;
                stray_until = stray_until.max(element.end());
                is_within
            }
            (DANGLING_REFERENCE, _) => has_gaps,
            _ => false,
        };
        if !follows_from_another && (!element.is_stand_in() || is_misplaced_member(element, &violation)) {
            let fault = fault(element, &violation);
            // A bad value may break several facets.
            let what = fault.site.attribute.is_none().then(|| fault.message.clone());
            if reported.insert((fault.site, what)) {
                faults.push(fault);
            }
        }
    }
}

/// The content of a member is checked with that member, but its place in the corpus is checked here.
/// A schema for the corpus file as it is written has includes where the members stand.
fn is_misplaced_member(element: Node<'_>, violation: &Violation) -> bool {
    element.stand_in() == Some(StandIn::Member)
        && (violation.code, violation.stage) == (CONTENT_MODEL, Stage::Start)
        && !violation.expected.elements.iter().any(|name| name.is(XINCLUDE_NAMESPACE, "include"))
}

fn fault(element: Node<'_>, violation: &Violation) -> Fault {
    let tag = tag(element);
    let new = |message: String| Fault::new(&INVALID, element, message);
    if let Stage::Attribute(name) = violation.stage
        && let Some(attribute) = element.attribute_named(name)
    {
        let is_value = is_about_a_value(violation.code) || violation.code == ASSERTION;
        let defect = if is_value { Defect::InvalidValue } else { Defect::UnknownAttribute };
        return attribute_fault(attribute, violation).defect(defect);
    }
    match (violation.code, violation.stage) {
        (CONTENT_MODEL | UNDECLARED, Stage::Start) => misplaced(element, violation),
        (CONTENT_MODEL, _) => Fault::new(&INVALID, Site::end_tag(element), format!("{tag} lacks required content"))
            .defect(Defect::MissingElement)
            .help(expectation(element, &violation.expected.elements)),
        (MISSING_ATTRIBUTE, stage) => {
            let name = match stage {
                Stage::Attribute(name) => name.with_xml_prefix(),
                _ => violation.detail.split('\'').nth(1).unwrap_or_default().into(),
            };
            new(format!("{tag} lacks the required attribute @{name}"))
                .defect(Defect::MissingAttribute)
                .subject(format!("@{name}"))
                .help(format!("Add {name}=\"…\" to it."))
        }
        (ASSERTION, _) => assertion(element, &violation.detail),
        (_, Stage::Text) => new(format!("text is not allowed in {tag}"))
            .defect(Defect::MisplacedText)
            .help("Remove the text, or put it in an element that may hold it.".to_owned()),
        (code, Stage::End) if is_about_a_value(code) => {
            new(format!("{tag} has the invalid value {}", quoted(chars::trim(element.text()))))
                .defect(Defect::InvalidValue)
                .subject(chars::trim(element.text()))
                .help(reason(violation))
        }
        _ => {
            new(format!("{tag} breaks the schema: {}", lower_first(&clipped(&chars::collapse(&violation.detail), 120))))
                .subject(violation.code)
        }
    }
}

/// The engine reports a test that it cannot compile, too, as one that has failed.
fn assertion(element: Node<'_>, detail: &str) -> Fault {
    let detail = chars::collapse(detail);
    let test = detail.strip_prefix("Assertion '").and_then(|rest| rest.strip_suffix("' failed"));
    let lacks_content = element.descendant_elements().any(Node::is_stand_in);
    if lacks_content || detail.starts_with("Failed to compile") {
        let reason = if lacks_content {
            "some of its content is in other files, or was not read".into()
        } else {
            lower_first(&detail)
        };
        let message = format!("an assertion of the XSD on {} was not tested: {}", tag(element), clipped(&reason, 200));
        return Fault::new(&UNAVAILABLE, element, message).unchecked();
    }
    let message = match test {
        Some(test) => format!("{} fails the assertion {}", tag(element), clipped(test, 200)),
        None => format!("{} fails an assertion: {}", tag(element), lower_first(&clipped(&detail, 200))),
    };
    Fault::new(&INVALID, element, message).defect(Defect::FailedTest).subject(test.unwrap_or(ASSERTION))
}

fn misplaced(element: Node<'_>, violation: &Violation) -> Fault {
    let (name, expected) = (element.name(), &violation.expected.elements);
    let message = match (element.parent_element(), violation.is_declared) {
        (None, _) => format!("{} is not allowed as the root element", tag(element)),
        (Some(parent), true) => format!("{} is not allowed here in {}", tag(element), tag(parent)),
        (Some(parent), false) => format!("unknown element {} in {}", tag(element), tag(parent)),
    };
    let namesake = expected.iter().find(|other| other.local() == name.local() && **other != name);
    let slip = nearest(name.local(), expected.iter().map(|name| name.local())).filter(|_| !violation.is_declared);
    let mend = slip.filter(|_| namesake.is_none()).map(|meant| Mend::element(element, meant));
    let help = match (namesake, slip) {
        (Some(other), _) => Some(format!("The schema expects it in the namespace {}.", quoted(other.namespace()))),
        (None, Some(meant)) => Some(format!("Did you mean <{meant}>?")),
        (None, None) => match element.parent_element() {
            Some(parent) => expectation(parent, expected),
            None => Some("Check its namespace, and that this is the right schema.".into()),
        },
    };
    Fault::new(&INVALID, element, message)
        .help(help.unwrap_or_else(|| "Remove it, or move it elsewhere.".into()))
        .mend(mend)
}

fn attribute_fault(attribute: Attribute<'_>, violation: &Violation) -> Fault {
    let (name, tag, value) = (attribute.written_name(), tag(attribute.owner()), quoted(attribute.value()));
    let mut mend = None;
    let (message, help) = match violation.code {
        code if code.starts_with("cvc-complex-type.3.2") || code.starts_with("cvc-assess-attr") => {
            let allowed: Vec<String> =
                violation.expected.attributes.iter().copied().map(Name::with_xml_prefix).collect();
            let meant = nearest(&name, allowed.iter().map(String::as_str));
            mend =
                meant.filter(|it| attribute.owner().attribute(it).is_none()).map(|it| Mend::attribute(attribute, it));
            let help = match meant {
                Some(meant) => Some(format!("Did you mean @{meant}?")),
                None => {
                    some_of(allowed.iter().map(|name| format!("@{name}"))).map(|list| format!("It may have {list}."))
                }
            };
            (format!("@{name} is not allowed on {tag}"), help)
        }
        "cvc-id.2" => (format!("the id {value} is used more than once"), Some("Give each element its own id.".into())),
        DANGLING_REFERENCE => (format!("@{name} on {tag} refers to no id: {value}"), reason(violation)),
        _ => {
            let values = violation.expected.values.iter().find(|(name, _)| *name == attribute.name());
            let values = values.map_or(&[][..], |(_, values)| values);
            let meant = nearest(attribute.value(), values.iter().map(String::as_str));
            let is_safe = differs_in_case_only(attribute.value(), values.iter().map(String::as_str));
            mend = meant.and_then(|meant| Mend::value(is_safe, attribute, attribute.value(), meant));
            let help = match meant {
                Some(meant) => Some(format!("Did you mean {}?", quoted(meant))),
                None => {
                    some_of(values.iter().map(|value| quoted(value))).map(|list| format!("The schema lists {list}."))
                }
            };
            (format!("@{name} on {tag} has the invalid value {value}"), help.or_else(|| reason(violation)))
        }
    };
    Fault::new(&INVALID, attribute, message).help(help).mend(mend)
}

fn is_about_a_value(code: &str) -> bool {
    code.contains("-valid") || code.starts_with("cvc-simple-type") || code.starts_with("cvc-elt.5")
}

/// The engine's own account, less its jargon.
fn reason(violation: &Violation) -> Option<String> {
    let detail = violation.detail.rsplit_once("violation: ").map_or(&*violation.detail, |(_, detail)| detail);
    let detail =
        detail.replace("does not match any member type of the union", "has none of the forms that are allowed");
    let detail = chars::collapse(&detail);
    let detail = clipped(detail.trim_end_matches('.'), 200);
    let mut characters = detail.chars();
    Some(format!("{}{}.", characters.next()?.to_uppercase(), characters.as_str()))
}

fn expectation(parent: Node<'_>, expected: &[Name]) -> Option<String> {
    let prefixed = |name: &Name| match parent.namespaces().find(|(_, uri)| *uri == name.namespace()) {
        Some((prefix, _)) if !prefix.is_empty() && name.namespace() != parent.name().namespace() => {
            format!("<{prefix}:{}>", name.local())
        }
        _ => format!("<{}>", name.local()),
    };
    some_of(expected.iter().map(prefixed)).map(|list| format!("Here the schema expects {list}."))
}

/// A handful, in alphabetical order.
fn some_of(items: impl Iterator<Item = String>) -> Option<String> {
    let mut items: Vec<String> = items.collect();
    items.sort();
    items.dedup();
    if items.len() > MAX_LISTED {
        let others = items.split_off(MAX_LISTED - 1).len();
        items.push(format!("one of {others} others"));
    }
    (!items.is_empty()).then(|| listed(items, "or"))
}

fn tag(element: Node<'_>) -> String {
    format!("<{}>", element.written_name())
}

fn lower_first(text: &str) -> String {
    let mut characters = text.chars();
    characters.next().into_iter().flat_map(char::to_lowercase).chain(characters).collect()
}
