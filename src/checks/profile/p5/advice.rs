//! What to suggest for a name or a place that is wrong, as far as the vocabulary bears it out.

use super::Checker;
use crate::base::phrase::nearest;
use crate::checks::profile::vocabulary::{Element, VOCABULARY};
use crate::checks::profile::wording::{some_of, tag};
use crate::tei::NAMESPACE;
use crate::xml::{Attribute, Mend, Name, Node, chars};

/// A search for the nearest name is slow, and a document with more unknown names than this has no mere slips.
const MOST_SUGGESTIONS: usize = 500;
/// How many children or siblings are looked at before advice is given.
const MOST_NODES: usize = 200;

impl Checker<'_> {
    /// The element that an unknown one is a slip for. It may stand in that place, and hold that content.
    pub(super) fn meant_element(&mut self, unknown: Node<'_>) -> Option<&'static Element> {
        let parent = unknown.parent_element().and_then(|parent| VOCABULARY.element(parent.name()));
        let meant = self.nearest_element(unknown.name(), parent)?;
        let takes = |child: Node<'_>| match VOCABULARY.element(child.name()).filter(|_| child.is_element()) {
            Some(child) => meant.allows(child),
            None => meant.allows_text() || !is_words(child),
        };
        let is_same_word = meant.name.local().eq_ignore_ascii_case(unknown.name().local());
        (is_same_word || unknown.children().take(MOST_NODES).all(takes)).then_some(meant)
    }

    /// Among the children of `parent`, or else among all elements.
    pub(super) fn nearest_element(&mut self, unknown: Name, parent: Option<&Element>) -> Option<&'static Element> {
        let key = (unknown, parent.map(|parent| parent.name));
        if self.nearest_elements.len() < MOST_SUGGESTIONS {
            self.nearest_elements.entry(key).or_insert_with(|| {
                let allowed = VOCABULARY.elements.iter().filter(|it| parent.is_none_or(|parent| parent.allows(it)));
                VOCABULARY.element(Name::new(NAMESPACE, nearest(unknown.local(), allowed.map(|it| it.name.local()))?))
            });
        }
        *self.nearest_elements.get(&key)?
    }
}

/// The attribute that an unknown one is a slip for, unless the element has that one too.
pub fn meant_attribute(unknown: Attribute<'_>, element: &Element) -> Option<&'static str> {
    let name = unknown.written_name();
    let known = || element.attributes.iter().map(|facts| facts.written);
    let meant = known().find(|known| known.strip_prefix("xml:") == Some(&name)).or_else(|| nearest(&name, known()))?;
    let facts = element.attributes.iter().find(|facts| facts.written == meant)?;
    unknown.owner().attribute_named(facts.name).is_none().then_some(meant)
}

/// Where an element or text could go that `parent` does not allow. `element` is `None` for text.
pub fn for_misplaced(node: Node<'_>, element: Option<&Element>, parent: &Element) -> String {
    let homes = || VOCABULARY.elements.iter().filter(|home| element.is_some_and(|element| home.allows(element)));
    if (1..=6).contains(&homes().count()) {
        return format!("It belongs in {}.", some_of(homes().map(|home| tag(home.name.local()))));
    }
    let name = parent.name.local();
    let children = || VOCABULARY.elements.iter().filter(|child| parent.allows(child)).map(|child| child.name.local());
    match children().count() {
        0 if parent.allows_text() => format!("<{name}> holds only text."),
        0 => format!("<{name}> holds no text and none of TEI's elements."),
        1..=12 => format!("<{name}> may hold {}.", some_of(children().map(tag))),
        _ if suits_a_paragraph(node, element, parent) => "Put it in a <p>.".into(),
        _ if homes().next().is_some() => {
            format!("Move it to an element that allows it, such as {}.", familiar(node, homes()))
        }
        _ => format!("Move it out of <{name}>, or into a child that allows it."),
    }
}

/// A few of these elements, those first that are written near the start of the document.
fn familiar<'e>(node: Node<'_>, elements: impl Iterator<Item = &'e Element>) -> String {
    let used: Vec<Name> = node.document().root().descendant_elements().take(MOST_NODES).map(Node::name).collect();
    let mut names: Vec<Name> = elements.map(|element| element.name).collect();
    names.sort_by_cached_key(|name| !used.contains(name));
    some_of(names.iter().take(3).map(|name| tag(name.local())))
}

/// Whether a `<p>` could hold the node, and stand in its place.
fn suits_a_paragraph(node: Node<'_>, element: Option<&Element>, parent: &Element) -> bool {
    let Some(paragraph) = VOCABULARY.element(Name::new(NAMESPACE, "p")) else { return false };
    let siblings = || {
        let all = node.parent().into_iter().flat_map(Node::child_elements).take(MOST_NODES);
        all.filter(|sibling| VOCABULARY.element(sibling.name()).is_some_and(|sibling| parent.allows(sibling)))
    };
    // In a text, no paragraph may follow a division. Elsewhere, paragraphs are mostly an alternative to all other parts.
    let has_place = if parent.module == "textstructure" {
        !siblings().any(|sibling| sibling.id() < node.id() && sibling.name().local().starts_with("div"))
    } else {
        siblings().next().is_none() || siblings().any(|sibling| matches!(sibling.name().local(), "p" | "ab"))
    };
    has_place && parent.allows(paragraph) && element.is_none_or(|element| paragraph.allows(element))
}

/// Puts text into a `<p>`, if it is all that its parent holds.
pub fn paragraph_around(text: Node<'_>, parent: &Element) -> Option<Mend> {
    let holder =
        text.parent().filter(|holder| holder.children().nth(1).is_none() && suits_a_paragraph(text, None, parent))?;
    let name = [holder.prefix(), if holder.prefix().is_empty() { "p" } else { ":p" }].concat();
    Some(Mend::new(false, "Put the text in a <p>", holder.wrap_content(&name)))
}

/// Whether the node is text that is more than white space.
pub fn is_words(node: Node<'_>) -> bool {
    node.is_text() && !chars::is_blank(node.text())
}
