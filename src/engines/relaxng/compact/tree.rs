//! The XML form of a compact schema, and its text.

use std::borrow::Cow;

pub type Text<'t> = Cow<'t, str>;

/// An element of the XML form, with the line of the compact source that it comes from.
pub struct Element<'t> {
    pub name: Text<'t>,
    pub line: u32,
    pub attributes: Vec<(Text<'t>, Text<'t>)>,
    pub children: Vec<Child<'t>>,
    /// Annotations that are written as its next siblings.
    pub following: Vec<Element<'t>>,
}

pub enum Child<'t> {
    Element(Element<'t>),
    Text(Text<'t>),
}

impl<'t> Element<'t> {
    pub fn new(name: impl Into<Text<'t>>, line: u32) -> Self {
        Self { name: name.into(), line, attributes: Vec::new(), children: Vec::new(), following: Vec::new() }
    }

    pub fn attribute(mut self, name: &'t str, value: impl Into<Text<'t>>) -> Self {
        self.attributes.push((name.into(), value.into()));
        self
    }

    /// Sets `ns`, unless the namespace is to be inherited.
    pub fn in_namespace(self, namespace: Option<Text<'t>>) -> Self {
        namespace.into_iter().fold(self, |element, namespace| element.attribute("ns", namespace))
    }

    pub fn child(mut self, child: Self) -> Self {
        self.children.push(Child::Element(child));
        self
    }

    pub fn text(mut self, text: impl Into<Text<'t>>) -> Self {
        self.children.push(Child::Text(text.into()));
        self
    }

    /// Writes the tree as XML, with each element on the line of its source.
    pub fn into_xml(self) -> String {
        let mut writer = Writer { xml: String::new(), line: 1, last_tag_end: 0 };
        writer.element(self);
        writer.xml
    }
}

struct Writer {
    xml: String,
    line: u32,
    /// The offset of the last tag's `>` or `/>`, before which line ends can go without becoming text.
    last_tag_end: usize,
}

impl Writer {
    fn element(&mut self, element: Element<'_>) {
        if element.line > self.line {
            self.xml.insert_str(self.last_tag_end, &"\n".repeat((element.line - self.line) as usize));
            self.line = element.line;
        }
        self.xml.extend(["<", &element.name]);
        for (name, value) in &element.attributes {
            self.xml.extend([" ", name, "=\""]);
            self.escaped(value);
            self.xml.push('"');
        }
        if element.children.is_empty() {
            self.end_tag_with("/>");
        } else {
            self.end_tag_with(">");
            for child in element.children {
                match child {
                    Child::Element(child) => self.element(child),
                    Child::Text(text) => self.escaped(&text),
                }
            }
            self.xml.extend(["</", &element.name]);
            self.end_tag_with(">");
        }
        element.following.into_iter().for_each(|annotation| self.element(annotation));
    }

    fn end_tag_with(&mut self, end: &str) {
        self.last_tag_end = self.xml.len();
        self.xml.push_str(end);
    }

    fn escaped(&mut self, mut text: &str) {
        while let Some(offset) = text.bytes().position(|byte| byte < b' ' || matches!(byte, b'<' | b'>' | b'&' | b'"'))
        {
            let reference = match text.as_bytes()[offset] {
                b'<' => "&lt;",
                b'>' => "&gt;",
                b'&' => "&amp;",
                b'"' => "&quot;",
                b'\t' => "&#9;",
                b'\r' => "&#13;",
                // An escaped line feed, or a line end within triple quotes.
                _ => "&#10;",
            };
            self.xml.extend([&text[..offset], reference]);
            text = &text[offset + 1..];
        }
        self.xml.push_str(text);
    }
}
