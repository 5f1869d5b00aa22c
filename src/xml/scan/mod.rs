//! The quick way from text to tree: one pass, with no other tree in between.
//!
//! It takes ordinary, well-formed XML and declines all else, without saying why. roxmltree then parses that text, and
//! is the one to find and explain faults. Tests hold the two to the same tree.

mod bytes;
mod names;
#[cfg(test)]
mod tests;
mod text;

use std::ops::Range;
use std::sync::Arc;

use memchr::memmem;

use self::names::{Names, Role};
pub use self::text::push_run;
use super::builder::Builder;
use super::rewritten::Rewritten;
use super::{Document, Name, NodeKind, Source, Span, chars, limits, markup};

/// Looking for a repeated attribute takes time by the square of their number, so a tag with more is declined.
const MOST_ATTRIBUTES: usize = 64;

/// Builds the tree of a text that has neither an XML declaration nor a DOCTYPE, or declines it with `None`.
pub fn scan(source: &Arc<Source>, input: &Rewritten<'_>) -> Option<Document> {
    let text = &*input.text;
    let prescan = text::Prescan::of(text)?;
    let mut builder = Builder::new(source.clone());
    // Each tag brings at most an element and the text after it, and most elements have two tags.
    builder.document.nodes.reserve(prescan.tags * 3 / 2 + 2);
    builder.document.attributes.reserve(prescan.tags / 2);
    builder.document.values.reserve(text.len() / 8);
    let mut scanner = Scanner {
        input,
        text,
        prescan,
        at: 0,
        builder,
        names: Names::default(),
        open: Vec::new(),
        attributes: Vec::new(),
        buffer: String::new(),
    };
    scanner.outside_root()?;
    scanner.root_element()?;
    scanner.outside_root()?;
    (scanner.at == text.len()).then(|| scanner.builder.finish())
}

struct Scanner<'t> {
    input: &'t Rewritten<'t>,
    text: &'t str,
    prescan: text::Prescan,
    /// The offset of the next byte to read.
    at: usize,
    builder: Builder,
    names: Names<'t>,
    open: Vec<OpenElement<'t>>,
    /// The attributes of the tag being read.
    attributes: Vec<WrittenAttribute<'t>>,
    /// Scratch space for text that differs from how it is written.
    buffer: String,
}

struct OpenElement<'t> {
    start: usize,
    name: &'t str,
    declares_namespaces: bool,
}

struct WrittenAttribute<'t> {
    name: &'t str,
    value: &'t str,
    /// The value has no reference, tab or line end, so it means what it says.
    is_literal: bool,
    range: Range<usize>,
}

impl<'t> Scanner<'t> {
    fn rest(&self) -> &'t [u8] {
        self.text.as_bytes().get(self.at..).unwrap_or_default()
    }

    /// Whether there was any space.
    fn skip_space(&mut self) -> bool {
        let length = self.rest().iter().take_while(|byte| **byte <= b' ').count();
        self.at += length;
        length > 0
    }

    fn expect(&mut self, byte: u8) -> Option<()> {
        (*self.rest().first()? == byte).then(|| self.at += 1)
    }

    fn outside_root(&mut self) -> Option<()> {
        loop {
            self.skip_space();
            match self.rest() {
                [b'<', b'!', b'-', b'-', ..] => self.comment()?,
                [b'<', b'?', ..] => self.instruction()?,
                _ => return Some(()),
            }
        }
    }

    fn root_element(&mut self) -> Option<()> {
        self.start_tag()?;
        while !self.open.is_empty() {
            match self.rest() {
                [b'<', b'/', ..] => self.end_tag()?,
                [b'<', b'!', b'-', b'-', ..] => self.comment()?,
                [b'<', b'?', ..] => self.instruction()?,
                [b'<', next, ..] if *next != b'!' => self.start_tag()?,
                _ => self.character_data()?,
            }
        }
        Some(())
    }

    /// What stands where a name must. [`Names`] tells whether it is one.
    fn name(&mut self) -> Option<&'t str> {
        let length = bytes::find(self.rest(), b' ' + 1, [b'/', b'=', b'>'])?;
        self.at += length;
        self.text.get(self.at - length..self.at)
    }

    fn start_tag(&mut self) -> Option<()> {
        let start = self.at;
        self.expect(b'<').filter(|()| self.open.len() < limits::DEPTH)?;
        let name = self.name()?;
        self.attributes.clear();
        let mut declared = Vec::new();
        let is_empty = loop {
            let is_apart = self.skip_space();
            match self.rest() {
                [b'>', ..] => break false,
                [b'/', b'>', ..] => break true,
                _ if !is_apart || self.attributes.len() + declared.len() == MOST_ATTRIBUTES => return None,
                _ => {}
            }
            let attribute = self.attribute()?;
            match attribute.name.strip_prefix("xmlns") {
                Some(rest) => declared.push((rest, attribute.is_literal.then_some(attribute.value)?)),
                None => self.attributes.push(attribute),
            }
        };
        self.at += 1 + usize::from(is_empty);

        let bindings = if declared.is_empty() { None } else { Some(self.names.enter(&declared)?) };
        let (expanded, prefix) = self.names.expand(name, Role::Element)?;
        self.builder.open(expanded, prefix, Span::default());
        self.open.push(OpenElement { start, name, declares_namespaces: bindings.is_some() });
        if let Some(bindings) = bindings {
            self.builder.bind(bindings);
        }
        self.add_attributes()?;
        if is_empty { self.close() } else { Some(()) }
    }

    fn attribute(&mut self) -> Option<WrittenAttribute<'t>> {
        let start = self.at;
        let name = self.name()?;
        self.skip_space();
        self.expect(b'=')?;
        self.skip_space();
        let (&quote, rest) = self.rest().split_first().filter(|(quote, _)| matches!(quote, b'"' | b'\''))?;
        let plain = bytes::find(rest, b' ', [quote, b'&', b'<'])?;
        let length = if rest[plain] == quote { plain } else { memchr::memchr(quote, rest)? };
        let value = self.text.get(self.at + 1..self.at + 1 + length)?;
        self.at += length + 2;
        Some(WrittenAttribute { name, value, is_literal: length == plain, range: start..self.at })
    }

    fn add_attributes(&mut self) -> Option<()> {
        let first = self.builder.document.attributes.len();
        for attribute in &self.attributes {
            let (name, prefix) = self.names.expand(attribute.name, Role::Attribute)?;
            if self.builder.document.attributes[first..].iter().any(|earlier| earlier.name == name) {
                return None;
            }
            let value = if attribute.is_literal {
                attribute.value
            } else {
                self.buffer.clear();
                text::push_value(attribute.value, &mut self.buffer)?;
                &self.buffer
            };
            self.builder.attribute(name, prefix, value, self.input.place_attribute(attribute.range.clone()));
        }
        Some(())
    }

    fn end_tag(&mut self) -> Option<()> {
        let name = self.open.last()?.name;
        self.rest().get(2..).filter(|rest| rest.starts_with(name.as_bytes()))?;
        self.at += 2 + name.len();
        self.skip_space();
        self.expect(b'>')?;
        self.close()
    }

    fn close(&mut self) -> Option<()> {
        let element = self.open.pop()?;
        if element.declares_namespaces {
            self.names.leave();
        }
        self.builder.close_with_span(self.input.place(element.start..self.at));
        Some(())
    }

    /// A run of text, references and CDATA sections, which makes one node.
    fn character_data(&mut self) -> Option<()> {
        let (start, rest) = (self.at, self.rest());
        let length = bytes::end_of_text(rest)?;
        let is_whole = matches!(rest[length..], [b'<', next, ..] if next != b'!');
        let content = if is_whole && self.prescan.is_text_literal {
            self.at += length;
            self.text.get(start..self.at)?
        } else {
            self.buffer.clear();
            self.at += text::push_run(self.text.get(start..)?, &mut self.buffer).filter(|length| *length > 0)?;
            &self.buffer
        };
        self.builder.text(content, self.input.place(start..self.at));
        Some(())
    }

    fn comment(&mut self) -> Option<()> {
        let start = self.at;
        let content = self.text.get(start + 4..)?;
        let content = &content[..memmem::find(content.as_bytes(), b"--")?];
        self.at += 4 + content.len() + 2;
        self.expect(b'>')?;
        self.builder.comment_or_instruction(NodeKind::Comment, None, content, self.input.place(start..self.at));
        Some(())
    }

    fn instruction(&mut self) -> Option<()> {
        let start = self.at;
        let content = self.text.get(start + 2..)?;
        let content = Some(&content[..memmem::find(content.as_bytes(), b"?>")?]);
        let content = content.filter(|content| markup::is_instruction(content))?;
        self.at += 2 + content.len() + 2;
        let (target, value) = markup::split_name(content);
        let (target, value) = (Name::new("", target), value.trim_start_matches(chars::is_space));
        self.builder.comment_or_instruction(
            NodeKind::Instruction,
            Some(target),
            value,
            self.input.place(start..self.at),
        );
        Some(())
    }
}
