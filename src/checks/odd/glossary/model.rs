//! A grammar as patterns that keep their names and descriptions, which the validator's do not.

use rustc_hash::FxHashMap;

use crate::checks::odd::lower::SAMPLES;
use crate::checks::odd::tag::{ANNOTATIONS, Tag};
use crate::engines::relaxng::NAMESPACE;
use crate::xml::{Name, XML_NAMESPACE, chars};

/// A RELAX NG pattern. `Reference` and `Element` hold indexes into the [`Model`].
pub enum Pattern {
    Empty,
    NotAllowed,
    Text,
    Data(String),
    Value(String, Option<String>),
    Reference(usize),
    /// With the sign that stands between the parts: `,`, `|` or `&`.
    Joined(char, Vec<Self>),
    /// With `?`, `*` or `+`.
    Repeated(char, Box<Self>),
    List(Box<Self>),
    Element(usize),
    Attribute(Box<Named>),
}

/// An element or an attribute.
pub struct Named {
    pub names: Names,
    pub description: Option<String>,
    pub default: Option<String>,
    pub samples: Option<Pattern>,
    pub content: Pattern,
}

/// A name class.
#[derive(Clone)]
pub enum Names {
    One(Name),
    /// Any name, or any of one namespace, but for the exceptions.
    Any(Option<String>, Vec<Self>),
    Choice(Vec<Self>),
}

impl Names {
    pub fn admits(&self, name: Name) -> bool {
        match self {
            Self::One(own) => *own == name,
            Self::Any(namespace, exceptions) => {
                namespace.as_ref().is_none_or(|it| it == name.namespace())
                    && !exceptions.iter().any(|it| it.admits(name))
            }
            Self::Choice(all) => all.iter().any(|names| names.admits(name)),
        }
    }

    /// The names that are spelt out, and `None` for each wildcard.
    pub fn listed(&self) -> Vec<Option<Name>> {
        match self {
            Self::One(name) => vec![Some(*name)],
            Self::Any(..) => vec![None],
            Self::Choice(all) => all.iter().flat_map(Self::listed).collect(),
        }
    }
}

pub struct Definition {
    pub name: String,
    pub pattern: Pattern,
}

#[derive(Default)]
pub struct Model {
    pub definitions: Vec<Definition>,
    pub elements: Vec<Named>,
    /// By the number of a grammar and a name.
    numbers: FxHashMap<(usize, String), usize>,
    /// The grammars that are being read, each within the one before.
    open: Vec<usize>,
    grammars: usize,
}

impl Model {
    /// Converts a tag to a pattern. `namespace` is the one that the tag inherits.
    pub fn read(&mut self, tag: &Tag, namespace: &str) -> Pattern {
        let namespace = tag.get("ns").unwrap_or(namespace);
        let mut repeated = |sign| Pattern::Repeated(sign, self.joined(',', tag, 0, namespace).into());
        match tag.name {
            "optional" => repeated('?'),
            "zeroOrMore" => repeated('*'),
            "oneOrMore" => repeated('+'),
            "group" => self.joined(',', tag, 0, namespace),
            "choice" => self.joined('|', tag, 0, namespace),
            "interleave" => self.joined('&', tag, 0, namespace),
            "mixed" => Pattern::Joined('&', vec![Pattern::Text, self.joined(',', tag, 0, namespace)]),
            "list" => Pattern::List(self.joined(',', tag, 0, namespace).into()),
            "text" => Pattern::Text,
            "notAllowed" => Pattern::NotAllowed,
            "data" => Pattern::Data(tag.get("type").unwrap_or_default().into()),
            "value" => Pattern::Value(chars::collapse(&tag.own_text()).into(), description(tag)),
            "ref" => Pattern::Reference(self.number(0, tag.get("name").unwrap_or_default())),
            "parentRef" => Pattern::Reference(self.number(1, tag.get("name").unwrap_or_default())),
            "attribute" => Pattern::Attribute(self.named(tag, namespace, tag.get("ns").unwrap_or_default()).into()),
            "element" => {
                let element = self.named(tag, namespace, namespace);
                self.elements.push(element);
                Pattern::Element(self.elements.len() - 1)
            }
            "grammar" => {
                self.grammars += 1;
                self.open.push(self.grammars);
                self.components(tag, namespace);
                let start = self.number(0, "");
                self.open.pop();
                Pattern::Reference(start)
            }
            _ => Pattern::Empty,
        }
    }

    fn joined(&mut self, sign: char, parent: &Tag, skipped: usize, namespace: &str) -> Pattern {
        let (mut parts, mut skipped) = (Vec::new(), skipped);
        for tag in parent.tags() {
            match parts.last_mut() {
                _ if tag.namespace == NAMESPACE && skipped > 0 => skipped -= 1,
                _ if tag.namespace == NAMESPACE => parts.push(self.read(tag, namespace)),
                // A value can hold no element, so its description follows it.
                Some(Pattern::Value(_, described @ None)) if is_description(tag) => *described = words(tag),
                _ => {}
            }
        }
        if parts.len() > 1 { Pattern::Joined(sign, parts) } else { parts.pop().unwrap_or(Pattern::Empty) }
    }

    fn named(&mut self, tag: &Tag, namespace: &str, of_name: &str) -> Named {
        let (names, skipped) = match (tag.get("name"), tag.patterns().next()) {
            (None, Some(class)) => (names(class, namespace), 1),
            (written, _) => (Names::One(name(written.unwrap_or_default(), of_name)), 0),
        };
        let has_content = tag.patterns().count() > skipped;
        let content = if has_content { self.joined(',', tag, skipped, namespace) } else { Pattern::Text };
        let samples = tag.tags().find(|it| it.namespace == ANNOTATIONS && it.name == SAMPLES);
        let samples = samples.map(|samples| self.joined('|', samples, 0, namespace));
        Named {
            names,
            description: description(tag),
            default: tag.get("a:defaultValue").map(String::from),
            samples,
            content,
        }
    }

    fn components(&mut self, parent: &Tag, namespace: &str) {
        for tag in parent.patterns() {
            let namespace = tag.get("ns").unwrap_or(namespace);
            if tag.name == "div" {
                self.components(tag, namespace);
                continue;
            }
            let (number, new) =
                (self.number(0, tag.get("name").unwrap_or_default()), self.joined(',', tag, 0, namespace));
            if let Pattern::Element(element) = new
                && let Some(element) = self.elements.get_mut(element)
            {
                element.description = element.description.take().or_else(|| description(tag));
            }
            let known = &mut self.definitions[number].pattern;
            *known = match (std::mem::replace(known, Pattern::Empty), tag.get("combine")) {
                (Pattern::NotAllowed, _) => new,
                (old, Some("interleave")) => Pattern::Joined('&', vec![old, new]),
                (old, _) => Pattern::Joined('|', vec![old, new]),
            };
        }
    }

    /// The index of a definition in the grammar so many levels up. The start has the empty name.
    fn number(&mut self, levels: usize, name: &str) -> usize {
        let grammar = self.open.iter().rev().nth(levels).copied().unwrap_or_default();
        *self.numbers.entry((grammar, name.into())).or_insert_with(|| {
            self.definitions.push(Definition { name: name.into(), pattern: Pattern::NotAllowed });
            self.definitions.len() - 1
        })
    }
}

fn name(written: &str, namespace: &str) -> Name {
    written.strip_prefix("xml:").map_or_else(|| Name::new(namespace, written), |local| Name::new(XML_NAMESPACE, local))
}

fn names(tag: &Tag, namespace: &str) -> Names {
    let namespace = tag.get("ns").unwrap_or(namespace);
    let inner = || tag.patterns().map(|tag| names(tag, namespace)).collect();
    match tag.name {
        "name" => Names::One(name(chars::trim(&tag.own_text()), namespace)),
        "anyName" => Names::Any(None, inner()),
        "nsName" => Names::Any(Some(namespace.into()), inner()),
        _ => Names::Choice(inner()),
    }
}

fn is_description(tag: &Tag) -> bool {
    tag.namespace == ANNOTATIONS && tag.name == "documentation"
}

fn description(tag: &Tag) -> Option<String> {
    let before_patterns = tag.tags().take_while(|it| it.namespace != NAMESPACE || it.name == "name");
    before_patterns.filter(|it| is_description(it)).find_map(words)
}

/// The text of a description, without the list of values and the chapter references that the TEI's tools append.
fn words(documentation: &Tag) -> Option<String> {
    let text = chars::collapse(&documentation.text()).into_owned();
    let repeats = ["Sample values include:", "Suggested values include:"].into_iter().filter_map(|it| text.find(it));
    let chapters = text.match_indices(" [").map(|(at, _)| at);
    let chapters =
        chapters.filter(|at| text[at + 2..].starts_with(|it: char| it.is_ascii_digit()) && text.ends_with(']'));
    let text = text[..repeats.chain(chapters).min().unwrap_or(text.len())].trim();
    (!text.is_empty()).then(|| text.into())
}
