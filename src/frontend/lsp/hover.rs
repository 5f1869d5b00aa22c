//! What the markup at the caret means, or the entry that a pointer leads to.

use std::ops::Range;

use lsp_types::{Hover, HoverContents, HoverParams, MarkupContent, MarkupKind};

use super::cache::Anchor;
use super::context::RequestContext;
use super::definition::{Target, file_of, link_at, with_element};
use crate::base::phrase::{clipped, printable};
use crate::checks::profile::p5_entry;
use crate::checks::schema::Meaning;
use crate::frontend::report::meaning;
use crate::tei::label_of;
use crate::tei::names::spelling;
use crate::xml::{Caret, Node};

/// A list of all that an element may hold would fill the screen.
const WIDEST_LIST: usize = 240;
/// How many parts of an entry are shown.
const MOST_PARTS: usize = 12;

/// Paragraphs, in Markdown or as plain text. What is put in stays text.
struct Page {
    is_markdown: bool,
    paragraphs: Vec<String>,
}

pub fn hover(context: &RequestContext<'_>, parameters: &HoverParams) -> Option<Hover> {
    let at = context.buffer.text.offset(parameters.text_document_position_params.position);
    let mut page = Page { is_markdown: context.client.takes_markdown, paragraphs: Vec::new() };
    let written = target(context, at, &mut page).or_else(|| markup(context, at, &mut page))?;
    let kind = if page.is_markdown { MarkupKind::Markdown } else { MarkupKind::PlainText };
    let contents = HoverContents::Markup(MarkupContent { kind, value: page.paragraphs.join("\n\n") });
    Some(Hover { contents, range: Some(context.buffer.text.range(written)) })
}

fn target(context: &RequestContext<'_>, at: usize, page: &mut Page) -> Option<Range<usize>> {
    let link = link_at(context, at)?;
    match link.target {
        Target::Id(file, id) => with_element(context, &file, &id, |element| entry(context, element, page))?,
        Target::File(file) => page.add("", &context.client.shown(&file)),
        Target::Outside(address) if address != context.text()[link.written.clone()] => page.add("", &address),
        Target::Outside(_) => return None,
    }
    Some(link.written)
}

fn entry(context: &RequestContext<'_>, element: Node<'_>, page: &mut Page) {
    let Anchor { id, label, .. } = Anchor::of(element);
    page.add(&label, "");
    let part = |part: Node<'_>| {
        let dates = ["when", "when-iso", "from", "to", "notBefore", "notAfter"].map(|name| part.value(name));
        let text = Some(spelling(part)).filter(|text| !text.is_empty());
        let text = text.unwrap_or_else(|| dates.into_iter().flatten().collect::<Vec<_>>().join(" – "));
        (!text.is_empty() && text != *label).then(|| (part.written_name().into_owned(), text))
    };
    page.add_list(element.child_elements().filter_map(part).take(MOST_PARTS));
    page.add("", &format!("<{}> {id}, in {}", element.written_name(), context.client.shown(file_of(element))));
}

fn markup(context: &RequestContext<'_>, at: usize, page: &mut Page) -> Option<Range<usize>> {
    let draft = context.draft()?;
    let (element, attribute, written) = match Caret::at(context.text(), at) {
        Caret::Element { tag, name } => (draft.element_at(tag)?, None, name),
        Caret::EndTag { tag, name } => (draft.parent_at(tag)?.0, None, name),
        Caret::Attribute { tag, name } => (draft.element_at(tag)?, Some(name.clone()), name),
        Caret::Value { tag, name, value } => (draft.element_at(tag)?, Some(name), value),
        _ => return None,
    };
    let attribute = attribute.map(|name| &context.text()[name]);
    let name = attribute.map_or_else(|| label_of(element).into(), |it| format!("{}/@{it}", label_of(element)));
    let found =
        context.schemas().and_then(|schemas| schemas.meaning(&name)).or_else(|| in_vocabulary(element, attribute))?;
    page.add(&meaning::title(&found), "");
    for section in meaning::sections(&found) {
        match section.rows.first() {
            _ if section.heading.is_empty() => section.rows.iter().for_each(|(_, text)| page.add("", text)),
            Some((term, text)) if term.is_empty() => {
                page.add(&format!("{}:", section.heading), &clipped(text, WIDEST_LIST))
            }
            _ if found.attribute.is_some() => {
                page.add(&format!("{}:", section.heading), "");
                page.add_list(section.rows.into_iter());
            }
            _ => {
                let terms: Vec<String> = section.rows.into_iter().map(|(term, _)| term).collect();
                page.add(&format!("{}:", section.heading), &clipped(&terms.join(", "), WIDEST_LIST));
            }
        }
    }
    page.add("", &format!("From {}.", found.source));
    Some(written)
}

fn in_vocabulary(element: Node<'_>, attribute: Option<&str>) -> Option<Meaning> {
    let element = p5_entry(element.name())?;
    let attribute = match attribute {
        Some(name) => Some(element.attribute_named(name)?.clone()),
        None => None,
    };
    let source = "P5's vocabulary. For descriptions, run \"teiscope schema fetch p5\"".into();
    Some(Meaning { source, caveat: None, element, attribute })
}

impl Page {
    fn add(&mut self, term: &str, text: &str) {
        self.paragraphs.push(self.line(term, text));
    }

    fn add_list(&mut self, rows: impl Iterator<Item = (String, String)>) {
        let items: Vec<String> = rows.map(|(term, text)| format!("- {}", self.line(&term, &text))).collect();
        self.paragraphs.extend((!items.is_empty()).then(|| items.join("\n")));
    }

    fn line(&self, term: &str, text: &str) -> String {
        let line = match (self.is_markdown, term) {
            (false, _) => format!("{term} {text}"),
            (true, "") => escaped(text),
            (true, _) => format!("**{}** {}", escaped(term), escaped(text)),
        };
        line.trim().into()
    }
}

/// A tag becomes code, since editors in a terminal show entities and backslashes as they are written.
fn escaped(text: &str) -> String {
    let escape = |it: char| Some('\\').filter(|_| r"\`*_[]<&~".contains(it)).into_iter().chain([it]);
    let word = |word: &str| match word.contains('<') && !word.contains('`') {
        true => format!("`{word}`"),
        false => word.chars().flat_map(escape).collect(),
    };
    let line = printable(text).split(' ').map(word).collect::<Vec<_>>().join(" ");
    if line.starts_with(['#', '>', '-', '+']) { format!("\\{line}") } else { line }
}
