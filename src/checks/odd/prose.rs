//! Descriptions and names, in the language that is wanted.

use super::syntax::{children, tei_name, token, tokens};
use crate::xml::{Node, chars};

/// The languages in which descriptions and names are wanted.
#[derive(Clone, Copy)]
pub struct Languages<'a> {
    /// The one in which the user wants descriptions.
    pub asked: Option<&'a str>,
    /// The schema's own for descriptions.
    pub of_prose: &'a str,
    /// The schema's own for the names of elements, attributes and values.
    pub of_names: &'a str,
}

impl<'a> Languages<'a> {
    pub fn new(schema: Node<'a>, asked: Option<&'a str>) -> Self {
        let stated = |name| tokens(schema, name).next().unwrap_or("en");
        Self { asked, of_prose: stated("docLang"), of_names: stated("targetLang") }
    }

    /// The gloss in brackets, and the description.
    pub fn documentation(self, layers: &[Node<'_>]) -> Option<String> {
        match (self.text(layers, "gloss"), self.text(layers, "desc")) {
            (Some(gloss), Some(description)) => Some(format!("({gloss}) {description}")),
            (gloss, description) => description.or(gloss),
        }
    }

    /// Unless a language is asked for, a customisation's own words come before those of its source.
    fn text(self, layers: &[Node<'_>], name: &'static str) -> Option<String> {
        let is_plain = |node: &Node<'_>| node.value("type") != Some("deprecationInfo") && !chars::is_blank(node.text());
        let written = layers.iter().rev().map(|layer| children(*layer, name).filter(is_plain).collect::<Vec<_>>());
        let written: Vec<_> = written.filter(|all| !all.is_empty()).collect();
        let asked = self.asked.and_then(|asked| written.iter().flatten().find(|node| is_in(**node, asked)));
        let latest = written.first()?;
        let usual = [self.of_prose, "en"].into_iter().find_map(|wanted| latest.iter().find(|it| is_in(**it, wanted)));
        // P5 glosses many names in other languages only, and such a gloss would stand oddly before English.
        let any = latest.first().filter(|first| name != "gloss" || is_sole(**first));
        let mut text = String::new();
        write(*asked.or(usual).or(any)?, &mut text);
        Some(chars::collapse(&text).into())
    }

    /// The `altIdent` that holds, if any does.
    pub fn other_name<'d>(self, layers: &[Node<'d>]) -> Option<&'d str> {
        let applies = |name: &Node<'_>| token(*name, "xml:lang").is_none_or(|language| covers(self.of_names, language));
        let name = layers.iter().rev().find_map(|layer| children(*layer, "altIdent").find(applies))?;
        Some(chars::trim(name.text())).filter(|name| !name.is_empty())
    }
}

/// Whether nothing beside a gloss is in another language.
fn is_sole(gloss: Node<'_>) -> bool {
    gloss.parent().into_iter().flat_map(|parent| children(parent, "desc")).all(|it| language(it) == language(gloss))
}

fn language(node: Node<'_>) -> &str {
    std::iter::once(node).chain(node.ancestors()).find_map(|it| token(it, "xml:lang")).unwrap_or("en")
}

fn is_in(node: Node<'_>, wanted: &str) -> bool {
    covers(wanted, language(node))
}

/// `zh` covers `zh-TW`, and `de-CH` makes do with `de`.
fn covers(wanted: &str, language: &str) -> bool {
    let primary = |tag: &str| tag.split(['-', '_']).next().unwrap_or_default().to_ascii_lowercase();
    primary(wanted) == primary(language)
}

fn write(node: Node<'_>, text: &mut String) {
    let (before, after) = match tei_name(node) {
        "gi" | "tag" => ("<", ">"),
        "att" => ("@", ""),
        "val" | "q" | "soCalled" | "mentioned" => ("\"", "\""),
        "ptr" => (node.value("target").unwrap_or_default(), ""),
        _ => ("", ""),
    };
    text.push_str(before);
    for child in node.children() {
        if child.is_text() {
            text.push_str(child.text());
        } else if child.is_element() {
            write(child, text);
        }
    }
    text.push_str(after);
}
