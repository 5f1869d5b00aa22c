//! A builder for the XML that is generated: RELAX NG from an ODD, and an ODD from a corpus.

use super::slip::Place;
use crate::engines::{relaxng, schematron};
use crate::xml::{Node, XML_NAMESPACE};

pub const ANNOTATIONS: &str = "http://relaxng.org/ns/compatibility/annotations/1.0";
pub const XSLT: &str = "http://www.w3.org/1999/XSL/Transform";
const QUICK_FIXES: &str = "http://www.schematron-quickfix.com/validator/process";

/// The prefixes that the root of a grammar must declare.
pub const PREFIXES: [(&str, &str); 3] = [("a", ANNOTATIONS), ("sch", schematron::NAMESPACE), ("xsl", XSLT)];

/// An element that is being built, with its content.
#[derive(Clone)]
pub struct Tag {
    pub namespace: &'static str,
    pub name: &'static str,
    pub attributes: Vec<(String, String)>,
    pub content: Vec<Content>,
    /// The declaration that it was made from.
    pub place: Option<Place>,
}

#[derive(Clone)]
pub enum Content {
    Tag(Tag),
    Text(String),
    Comment(String),
}

/// An element of RELAX NG.
pub fn rng(name: &'static str) -> Tag {
    Tag::new(relaxng::NAMESPACE, name)
}

pub fn reference(name: &str) -> Tag {
    rng("ref").with("name", name)
}

pub fn documentation(text: Option<String>) -> Option<Tag> {
    text.map(|text| Tag::new(ANNOTATIONS, "documentation").with_text(&text))
}

/// A group, choice or interleave of the parts; the part itself if there is one; nothing if there is none.
pub fn joined(name: &'static str, parts: impl IntoIterator<Item = Tag>) -> Option<Tag> {
    let mut parts: Vec<Tag> = parts.into_iter().collect();
    if parts.len() > 1 { Some(rng(name).with_children(parts)) } else { parts.pop() }
}

impl Tag {
    pub fn new(namespace: &'static str, name: &'static str) -> Self {
        Self { namespace, name, attributes: Vec::new(), content: Vec::new(), place: None }
    }

    /// An element with its attributes, but without its content.
    pub fn without_children(node: Node<'_>) -> Self {
        let namespace = node.name().namespace();
        let namespace = if namespace == schematron::OLD_NAMESPACE { schematron::NAMESPACE } else { namespace };
        let attributes = node.attributes().filter_map(|attribute| {
            let name = match (attribute.name().namespace(), attribute.name().local()) {
                ("", local) => local.into(),
                (XML_NAMESPACE, "lang") => "xml:lang".into(),
                (ANNOTATIONS, local) => format!("a:{local}"),
                _ => return None,
            };
            Some((name, attribute.value().into()))
        });
        Self { attributes: attributes.collect(), ..Self::new(namespace, node.name().local()).made_from(node) }
    }

    /// An annotation or a piece of Schematron, with all that it holds but an editor's quick fixes.
    pub fn copy(node: Node<'_>) -> Self {
        let content = node.children().filter_map(|child| match child.is_element() {
            true => (child.name().namespace() != QUICK_FIXES).then(|| Content::Tag(Self::copy(child))),
            false => child.is_text().then(|| Content::Text(child.text().into())),
        });
        Self { content: content.collect(), ..Self::without_children(node) }
    }

    /// Notes the declaration that it comes from, for messages.
    pub fn made_from(self, node: Node<'_>) -> Self {
        Self { place: Some(Place::of(node)), ..self }
    }

    /// Sets an attribute.
    pub fn with(mut self, name: &str, value: &str) -> Self {
        match self.attributes.iter_mut().find(|(known, _)| known == name) {
            Some((_, known)) => *known = value.into(),
            None => self.attributes.push((name.into(), value.into())),
        }
        self
    }

    /// Sets an attribute if there is a value.
    pub fn with_some(self, name: &str, value: Option<&str>) -> Self {
        match value {
            Some(value) => self.with(name, value),
            None => self,
        }
    }

    pub fn with_children(mut self, tags: impl IntoIterator<Item = Self>) -> Self {
        self.content.extend(tags.into_iter().map(Content::Tag));
        self
    }

    pub fn with_text(mut self, text: &str) -> Self {
        self.content.push(Content::Text(text.into()));
        self
    }

    pub fn with_comment(mut self, comment: impl Into<String>) -> Self {
        self.content.push(Content::Comment(comment.into()));
        self
    }

    /// This pattern within one of that name.
    pub fn wrapped_in(self, name: &'static str) -> Self {
        rng(name).with_children([self])
    }

    /// The value of an attribute, trimmed.
    pub fn get(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|(known, _)| known == name).map(|(_, value)| value.trim())
    }

    pub fn tags(&self) -> impl Iterator<Item = &Self> + Clone {
        self.content.iter().filter_map(|content| if let Content::Tag(tag) = content { Some(tag) } else { None })
    }

    /// The children that are no annotations.
    pub fn patterns(&self) -> impl Iterator<Item = &Self> + Clone {
        self.tags().filter(|tag| tag.namespace == relaxng::NAMESPACE)
    }

    /// The text that stands in it and in no child.
    pub fn own_text(&self) -> String {
        self.content.iter().filter_map(|it| if let Content::Text(text) = it { Some(&**text) } else { None }).collect()
    }

    pub fn text(&self) -> String {
        let text = |content: &Content| match content {
            Content::Tag(tag) => tag.text(),
            Content::Text(text) => text.clone(),
            Content::Comment(_) => String::new(),
        };
        self.content.iter().map(text).collect()
    }

    /// The number of elements in it.
    pub fn size(&self) -> usize {
        1 + self.tags().map(Self::size).sum::<usize>()
    }

    /// Calls `change` on this element and then on all within it.
    pub fn visit(&mut self, change: &mut dyn FnMut(&mut Self)) {
        change(self);
        for content in &mut self.content {
            if let Content::Tag(tag) = content {
                tag.visit(change);
            }
        }
    }

    /// A whole file with this root.
    pub fn written(&self) -> Written {
        let mut written = Written { text: "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n".into(), places: Vec::new() };
        written.tag(self, "", Some(0));
        written.text.push('\n');
        written
    }
}

/// The text of a generated file.
pub struct Written {
    pub text: String,
    /// For an offset in the text, what the element that starts there was made from.
    pub places: Vec<(usize, Place)>,
}

impl Written {
    /// There is no `depth` where white space would change the text.
    fn tag(&mut self, tag: &Tag, outer_namespace: &str, depth: Option<usize>) {
        self.places.extend(tag.place.clone().map(|place| (self.text.len(), place)));
        let prefix = PREFIXES.iter().find(|(_, namespace)| *namespace == tag.namespace);
        let name = prefix.map_or([tag.name, "", ""], |(prefix, _)| [prefix, ":", tag.name]);
        let namespace = if prefix.is_some() { outer_namespace } else { tag.namespace };
        self.text.push('<');
        self.text.extend(name);
        let declaration = (namespace != outer_namespace).then_some(("xmlns", namespace));
        for (name, value) in
            declaration.into_iter().chain(tag.attributes.iter().map(|(name, value)| (&**name, &**value)))
        {
            self.text.extend([" ", name, "=\""]);
            self.escaped(value, true);
            self.text.push('"');
        }
        if tag.content.is_empty() {
            return self.text.push_str("/>");
        }
        self.text.push('>');
        let depth = depth.filter(|_| !tag.content.iter().any(|content| matches!(content, Content::Text(_))));
        for content in &tag.content {
            self.new_line(depth.map(|depth| depth + 1));
            match content {
                Content::Tag(child) => self.tag(child, namespace, depth.map(|depth| depth + 1)),
                Content::Text(text) => self.escaped(text, false),
                Content::Comment(text) => {
                    self.text.extend(["<!-- ", &text.replace("--", "- -").replace("--", "- -"), " -->"]);
                }
            }
        }
        self.new_line(depth);
        self.text.push_str("</");
        self.text.extend(name);
        self.text.push('>');
    }

    fn new_line(&mut self, depth: Option<usize>) {
        if let Some(depth) = depth {
            self.text.push('\n');
            self.text.extend(std::iter::repeat_n("  ", depth.min(40)));
        }
    }

    fn escaped(&mut self, text: &str, is_value: bool) {
        for character in text.chars() {
            match character {
                '&' => self.text.push_str("&amp;"),
                '<' => self.text.push_str("&lt;"),
                '>' => self.text.push_str("&gt;"),
                '\r' => self.text.push_str("&#13;"),
                '"' if is_value => self.text.push_str("&quot;"),
                '\n' if is_value => self.text.push_str("&#10;"),
                '\t' if is_value => self.text.push_str("&#9;"),
                _ => self.text.push(character),
            }
        }
    }
}
