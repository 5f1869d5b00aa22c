//! What an element or attribute means, for the terminal, for the browser and as JSON.

use std::io::{self, Write};

use serde_json::{Value, json};
use unicode_width::UnicodeWidthStr;

use super::json::{VERSION, write_value};
use super::style::{ACCENT, FAINT, STRONG, hanging, paint};
use crate::base::phrase::{listed, padded, printable};
use crate::checks::odd::{AttributeEntry, ElementEntry};
use crate::checks::schema::Meaning;
use crate::tei::NAMESPACE;
use crate::xml::Name;

/// A longer term gets a line of its own, so that it does not widen the column for all.
const WIDEST_TERM: usize = 18;

/// One part of an explanation.
pub struct Section {
    /// Empty for the opening.
    pub heading: &'static str,
    /// Each a term, which may be empty, and what is said of it.
    pub rows: Vec<(String, String)>,
}

impl Section {
    fn of_text(heading: &'static str, paragraphs: impl IntoIterator<Item = String>) -> Self {
        Self { heading, rows: paragraphs.into_iter().map(|text| (String::new(), text)).collect() }
    }

    /// The column in which the texts start.
    pub fn indent(&self) -> usize {
        let widest = self.rows.iter().map(|(term, _)| term.width()).filter(|width| *width <= WIDEST_TERM).max();
        widest.filter(|width| *width > 0).map_or(0, |width| width + 2)
    }
}

/// `<hi>`, or `@rend on <hi>`.
pub fn title(meaning: &Meaning) -> String {
    let element = format!("<{}>", meaning.element.name.local());
    meaning.attribute.as_ref().map_or(element.clone(), |attribute| format!("@{} on {element}", attribute.label()))
}

/// The parts of the explanation that have any content.
pub fn sections(meaning: &Meaning) -> Vec<Section> {
    let mut sections = match &meaning.attribute {
        Some(attribute) => of_attribute(attribute),
        None => of_element(&meaning.element),
    };
    sections.insert(0, Section::of_text("", meaning.caveat.clone()));
    sections.retain(|section| !section.rows.is_empty());
    sections
}

fn locals(names: &[Name]) -> Vec<&'static str> {
    names.iter().map(|name| name.local()).collect()
}

fn of_element(element: &ElementEntry) -> Vec<Section> {
    let namespace = Some(element.name.namespace()).filter(|namespace| *namespace != NAMESPACE);
    let namespace = namespace
        .map(|it| if it.is_empty() { "It is in no namespace.".into() } else { format!("Its namespace is {it}.") });
    let others = [(element.holds_text, "text"), (element.holds_any, "elements of other namespaces")];
    let others = others.into_iter().filter_map(|(holds, what)| holds.then_some(what));
    let content: Vec<&str> = others.chain(locals(&element.children)).collect();
    let content = if content.is_empty() { "nothing".into() } else { content.join(", ") };
    let models = element.models.iter().filter(|_| !element.children.is_empty()).map(|model| format!("Model: {model}"));
    let parents: Vec<&str> =
        element.is_root.then_some("(it may be the root)").into_iter().chain(locals(&element.parents)).collect();
    let mut attributes: Vec<&AttributeEntry> = element.attributes.iter().collect();
    attributes.sort_by_key(|attribute| !attribute.is_required);
    vec![
        Section::of_text("", element.description.iter().cloned().chain(namespace)),
        Section::of_text("May hold", [content].into_iter().chain(models)),
        Section::of_text("May stand in", [parents.join(", ")]),
        Section {
            heading: "Attributes",
            rows: attributes.into_iter().map(|it| (format!("@{}", it.label()), in_brief(it))).collect(),
        },
    ]
}

fn in_brief(attribute: &AttributeEntry) -> String {
    let values: Vec<&str> = attribute.values.iter().map(|(value, _)| &**value).collect();
    let values = (!values.is_empty()).then(|| format!("{}: {}.", values_heading(attribute), values.join(", ")));
    let required = attribute.is_required.then(|| "Required.".to_owned());
    required.into_iter().chain(attribute.description.clone()).chain(values).collect::<Vec<_>>().join(" ")
}

fn values_heading(attribute: &AttributeEntry) -> &'static str {
    if attribute.is_closed { "Allowed values" } else { "Suggested values" }
}

fn of_attribute(attribute: &AttributeEntry) -> Vec<Section> {
    let mut facts = vec![if attribute.is_required { "It is required." } else { "It is optional." }.to_owned()];
    facts.extend(attribute.is_list.then(|| "It takes several values, with spaces between them.".into()));
    if !attribute.datatypes.is_empty() {
        facts.push(format!("Its datatype is {}.", listed(&attribute.datatypes, "or")));
    }
    facts.extend(attribute.default.iter().map(|default| format!("The default is \"{default}\".")));
    let values =
        attribute.values.iter().map(|(value, description)| (value.clone(), description.clone().unwrap_or_default()));
    vec![
        Section::of_text("", attribute.description.iter().cloned().chain([facts.join(" ")])),
        Section { heading: values_heading(attribute), rows: values.collect() },
    ]
}

pub fn write_text(meaning: &Meaning, width: usize, out: &mut dyn Write) -> io::Result<()> {
    let source = format!("from {}", printable(&meaning.source));
    writeln!(out, "{}  {}", paint(STRONG, printable(&title(meaning))), paint(FAINT, source))?;
    for section in sections(meaning) {
        writeln!(out)?;
        let (margin, indent) = (if section.heading.is_empty() { "" } else { "  " }, section.indent());
        if !section.heading.is_empty() {
            writeln!(out, "{}", paint(STRONG, section.heading))?;
        }
        for (term, text) in &section.rows {
            let term = printable(term);
            if text.is_empty() || term.width() > WIDEST_TERM {
                writeln!(out, "{margin}{}", paint(ACCENT, &term))?;
            }
            if !text.is_empty() {
                let term = padded(if term.width() > WIDEST_TERM { "" } else { &term }, indent);
                hanging(format!("{margin}{}", paint(ACCENT, term)), margin.len() + indent, text, width, out)?;
            }
        }
    }
    Ok(())
}

pub fn write_json(meaning: &Meaning, out: &mut dyn Write) -> io::Result<()> {
    let element = &meaning.element;
    let attribute = |attribute: &AttributeEntry| {
        let values =
            attribute.values.iter().map(|(value, description)| json!({"value": value, "description": description}));
        json!({
            "name": attribute.label(),
            "description": attribute.description,
            "required": attribute.is_required,
            "default": attribute.default,
            "datatypes": attribute.datatypes,
            "list": attribute.is_list,
            "closed": attribute.is_closed,
            "values": values.collect::<Value>(),
        })
    };
    let attributes = meaning.attribute.as_ref().map_or(&*element.attributes, std::slice::from_ref);
    let whole = json!({
        "version": VERSION,
        "source": meaning.source,
        "caveat": meaning.caveat,
        "name": element.name.local(),
        "namespace": element.name.namespace(),
        "description": element.description,
        "text": element.holds_text,
        "children": locals(&element.children),
        "parents": locals(&element.parents),
        "attributes": attributes.iter().map(attribute).collect::<Value>(),
    });
    write_value(&whole, out)?;
    writeln!(out)
}
