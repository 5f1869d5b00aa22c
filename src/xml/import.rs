//! Copies the tree that roxmltree has parsed into one of our own.

use std::ops::Range;

use roxmltree::NodeType;
use rustc_hash::FxHashMap;

use super::builder::Builder;
use super::document::{Bindings, bindings};
use super::malformed::ill_formed;
use super::markup::{self, Token};
use super::rewritten::Rewritten;
use super::{Fault, Name, NodeKind, limits, scan};

impl Builder {
    /// Adds all the nodes of a parsed text, and finds the few faults that roxmltree lets through.
    pub fn append(&mut self, parsed: &roxmltree::Document<'_>, input: &Rewritten<'_>) -> Result<(), Box<Fault>> {
        let text = parsed.input_text();
        self.document.nodes.reserve(parsed.descendants().len() + 1);
        // Asking each element for its namespaces is slow, and few declare any.
        let mut declarations = memchr::memmem::find_iter(text.as_bytes(), "xmlns").peekable();
        let mut names = Names([None; 256]);
        let mut scopes: FxHashMap<Vec<(&str, &str)>, Bindings> = FxHashMap::default();
        let mut open_until: Vec<usize> = Vec::new();
        for node in parsed.descendants().skip(1) {
            let range = node.range();
            while open_until.pop_if(|end| *end <= range.start).is_some() {
                self.close();
            }
            let content = || node.text().unwrap_or("");
            match node.node_type() {
                NodeType::Element => {
                    let (tag, span) = (node.tag_name(), input.place(range.clone()));
                    if open_until.len() == limits::DEPTH {
                        return Err(limits::too_deep(input.place(range.start..range.start + 1)));
                    }
                    let prefix = written_prefix(input, range.start + 1, tag.name())?;
                    self.open(names.get(tag.namespace(), tag.name()), prefix, span);
                    for attribute in node.attributes() {
                        let name = names.get(attribute.namespace(), attribute.name());
                        let prefix = written_prefix(input, attribute.range().start, attribute.name())?;
                        self.attribute(name, prefix, attribute.value(), input.place_attribute(attribute.range()));
                    }
                    while declarations.next_if(|&offset| offset < range.start).is_some() {}
                    let tag_end = || node.first_child().map_or(range.end, |child| child.range().start);
                    if declarations.peek().is_some_and(|&offset| offset < range.end && offset < tag_end()) {
                        let scope: Vec<_> = node.namespaces().map(|it| (it.name().unwrap_or(""), it.uri())).collect();
                        if let Some(problem) = scope.iter().find_map(|&(prefix, uri)| bad_binding(prefix, uri)) {
                            return Err(ill_formed(input.place(range.start..tag_end()), problem, ""));
                        }
                        self.bind(scopes.entry(scope).or_insert_with_key(|scope| bindings(scope)).clone());
                    }
                    open_until.push(range.end);
                }
                NodeType::Text => {
                    let range = with_sections(text, range);
                    let reread = with_line_ends_mended(text, range.clone());
                    self.text(reread.as_deref().unwrap_or_else(content), input.place(range));
                }
                NodeType::Comment => {
                    self.comment_or_instruction(NodeKind::Comment, None, content(), input.place(range))
                }
                NodeType::PI | NodeType::Root => {
                    if let Some(pi) = node.pi() {
                        if !markup::is_instruction(&text[range.start + 2..range.end - 2]) {
                            let message = if pi.target.contains(':') {
                                "the name of a processing instruction contains a colon"
                            } else {
                                "a space must follow the name of a processing instruction"
                            };
                            return Err(ill_formed(input.place(range), message, ""));
                        }
                        let target = Some(Name::new("", pi.target));
                        self.comment_or_instruction(
                            NodeKind::Instruction,
                            target,
                            pi.value.unwrap_or(""),
                            input.place(range),
                        );
                    }
                }
            }
        }
        open_until.iter().for_each(|_| self.close());
        Ok(())
    }
}

/// What is wrong with a namespace declaration that roxmltree has accepted.
fn bad_binding(prefix: &str, uri: &str) -> Option<&'static str> {
    match (prefix, uri) {
        ("", _) => None,
        ("xmlns", _) => Some("the prefix xmlns is reserved, and may not be declared"),
        (_, "") => Some("a namespace prefix is bound to the empty string"),
        _ => None,
    }
}

/// The names last seen in one parsed text, each with the address at which the parser keeps its namespace.
struct Names([Option<(usize, Name)>; 256]);

impl Names {
    fn get(&mut self, namespace: Option<&str>, local: &str) -> Name {
        let address = namespace.map_or(0, |namespace| namespace.as_ptr().addr());
        let hash = local.bytes().fold(address as u8, |hash, byte| hash.wrapping_mul(31).wrapping_add(byte));
        let slot = &mut self.0[usize::from(hash)];
        match *slot {
            Some((known, name)) if known == address && name.local() == local => name,
            _ => slot.insert((address, Name::new(namespace.unwrap_or(""), local))).1,
        }
    }
}

/// The prefix of a name that starts at `start`. roxmltree drops prefixes, but `local` is a slice of the input, so the
/// prefix is what lies before it.
#[inline]
fn written_prefix<'a>(input: &'a Rewritten<'_>, start: usize, local: &str) -> Result<&'a str, Box<Fault>> {
    let local_start = local.as_ptr().addr().wrapping_sub(input.text.as_ptr().addr());
    match input.text.get(start..local_start.wrapping_sub(1)) {
        Some("") => Err(ill_formed(input.place(start..start + 1), "a name may not start with a colon", "")),
        prefix => Ok(prefix.unwrap_or("")),
    }
}

/// The whole range of a text node. roxmltree merges text and CDATA sections, but keeps the first range only.
fn with_sections(input: &str, first: Range<usize>) -> Range<usize> {
    if matches!(input.as_bytes().get(first.end..first.end + 2), Some([b'<', next]) if *next != b'!') {
        return first;
    }
    let more = markup::tokens(input, first.end).take_while(|(token, _)| matches!(token, Token::Text | Token::CData));
    first.start..more.last().map_or(first.end, |(_, range)| range.end)
}

/// The content of a text node that has both a carriage return and a reference. roxmltree keeps a carriage return that
/// stands beside a reference, where XML wants a line feed.
fn with_line_ends_mended(input: &str, range: Range<usize>) -> Option<String> {
    input.get(range.clone()).filter(|written| written.contains('\r') && written.contains('&'))?;
    let mut content = String::new();
    scan::push_run(input.get(range.start..)?, &mut content).map(|_| content)
}
