//! A tree for a text that is being typed. What is not well-formed is patched up, so it is never fit for a verdict.

use std::ops::Range;
use std::path::Path;

use super::caret::name_before;
use super::markup::{self, Token};
use super::{Document, Node, Reader, Span, chars};

/// Start tags that are never closed are nested no deeper than this.
const DEEPEST: usize = 1000;

/// The tree of a text after it was patched up. Its methods take offsets in the text as it was typed, while the spans of
/// `document` are in the patched text.
pub struct Draft {
    pub document: Document,
    /// They are in the order of the text.
    patches: Vec<Patch>,
}

/// A range of the typed text, and the range of the patched text that took its place.
struct Patch {
    typed: Range<usize>,
    patched: Range<usize>,
}

impl Reader {
    /// Reads a text that may be ill-formed. It gives `None` if the text has no start tag, or is past a limit.
    pub fn read_draft(&self, path: &Path, text: &str) -> Option<Draft> {
        let read = |(text, patches)| Some(Draft { document: self.read_text(path, text).document.ok()?, patches });
        read((text.into(), Vec::new()))
            .or_else(|| read(Patcher::run(text, true)))
            .or_else(|| read(Patcher::run(text, false)))
    }
}

impl Draft {
    /// The element whose start tag begins at this offset. It may be an include, which only the written tree has.
    pub fn element_at(&self, tag: usize) -> Option<Node<'_>> {
        let start = self.patched(tag);
        [&self.document, self.document.as_written()].into_iter().find_map(|tree| {
            tree.root().descendant_elements().find(|it| it.is_own() && !it.is_stand_in() && it.span().start == start)
        })
    }

    /// The innermost element that holds this offset, and how many of its child nodes come before it.
    pub fn parent_at(&self, offset: usize) -> Option<(Node<'_>, usize)> {
        let at = self.patched(offset);
        let holds = |node: &Node<'_>| node.is_own() && node.span().start < at && at < node.span().end;
        let parent = self.document.root().descendant_elements().rfind(holds)?;
        Some((parent, parent.children().take_while(|child| !child.is_own() || child.span().end <= at).count()))
    }

    /// The range of the typed text for a span of the document's own file.
    pub fn typed(&self, span: Span) -> Range<usize> {
        let typed = |at: usize| {
            let last = self.patches[..self.patches.partition_point(|patch| patch.patched.start < at)].last();
            last.map_or(at, |patch| {
                at.checked_sub(patch.patched.end).map_or(patch.typed.start, |it| patch.typed.end + it)
            })
        };
        // What was dropped right before a node is no part of it.
        let (start, end) = (span.start as usize, span.end as usize);
        let dropped = self.patches[..self.patches.partition_point(|patch| patch.patched.end <= start)].last();
        let start = dropped.filter(|patch| patch.patched.end == start).map_or_else(|| typed(start), |it| it.typed.end);
        start..typed(end).max(start)
    }

    /// The offset in the patched text for one in the typed text.
    fn patched(&self, at: usize) -> u32 {
        let last = self.patches[..self.patches.partition_point(|patch| patch.typed.start < at)].last();
        last.map_or(at, |it| at.checked_sub(it.typed.end).map_or(it.patched.start, |past| it.patched.end + past)) as u32
    }
}

/// The namespace and local name of a text's root, however much is wrong with the rest. `None` until its tag is finished.
pub fn root_of(text: &str) -> Option<(&str, &str)> {
    let tag = root_tag(text)?;
    let name = markup::tag_name(tag);
    let (prefix, local) = name.split_once(':').unwrap_or(("", name));
    let binds = |name: &str| name.strip_prefix("xmlns").is_some_and(|rest| rest.trim_start_matches(':') == prefix);
    let binding = loose_attributes(tag).into_iter().find(|(name, _)| binds(name));
    Some((binding.map_or("", |(_, quoted)| &quoted[1..quoted.len() - 1]), local))
}

fn root_tag(text: &str) -> Option<&str> {
    let mut from = 0;
    loop {
        match markup::first_significant(text, from)? {
            (Token::StartTag | Token::EmptyTag, range) => return Some(&text[range]),
            (_, range) if text[range.clone()].starts_with("<!DOCTYPE") => from = doctype_end(text, range.start),
            (Token::Text, range) => from = range.end,
            _ => return None,
        }
    }
}

/// Makes a text well-formed: it drops or closes whatever is unfinished.
struct Patcher<'t> {
    text: &'t str,
    patched: String,
    patches: Vec<Patch>,
    /// The names of the open elements, each with the prefixes that it declares.
    open: Vec<(&'t str, Vec<&'t str>)>,
    has_root: bool,
    /// A DOCTYPE was kept, which may declare entities.
    has_entities: bool,
}

impl<'t> Patcher<'t> {
    fn run(text: &'t str, keeps_doctype: bool) -> (String, Vec<Patch>) {
        let (patched, patches, open) = (String::with_capacity(text.len()), Vec::new(), Vec::new());
        let mut patcher = Self { text, patched, patches, open, has_root: false, has_entities: false };
        let mut from = 0;
        while let Some((token, mut range)) = markup::tokens(text, from).next() {
            if !patcher.has_root && text[from..].starts_with("<!DOCTYPE") {
                range.end = doctype_end(text, from);
                patcher.has_entities = keeps_doctype;
                patcher.keep_if(keeps_doctype, range.clone());
            } else {
                patcher.token(token, range.clone());
            }
            from = range.end;
        }
        patcher.close_down_to(0, text.len());
        (patcher.patched, patcher.patches)
    }

    fn token(&mut self, token: Token, range: Range<usize>) {
        let written = &self.text[range.clone()];
        let is_sound = chars::first_forbidden(written).is_none();
        match token {
            Token::Text if !self.open.is_empty() => self.push_text(written),
            Token::CData => self.keep_if(is_sound && !self.open.is_empty(), range),
            Token::Instruction => {
                self.keep_if(is_sound && markup::is_instruction(&written[2..written.len() - 2]), range);
            }
            Token::Text | Token::Comment => self.replace(range, ""),
            _ if written.starts_with("</") => self.end_tag(token, range),
            _ => self.start_tag(token, range),
        }
    }

    fn start_tag(&mut self, token: Token, range: Range<usize>) {
        let written = &self.text[range.clone()];
        let (name, found) = (markup::split_name(&written[1..]).0, loose_attributes(written));
        let declares = |(name, value): &(&'t str, &str)| {
            name.strip_prefix("xmlns:").filter(|prefix| chars::is_ncname(prefix) && value.len() > "''".len())
        };
        let declared: Vec<&str> = found.iter().filter_map(declares).collect();
        let is_bound = |prefix: &str| {
            prefix == "xml" || declared.contains(&prefix) || self.open.iter().any(|(_, all)| all.contains(&prefix))
        };
        let is_name = |name: &str| match name.split_once(':') {
            Some(("xmlns", prefix)) => declared.contains(&prefix),
            Some((prefix, local)) => is_bound(prefix) && chars::is_ncname(local),
            None => chars::is_ncname(name),
        };
        if !is_name(name) || self.has_root && self.open.is_empty() {
            return self.replace(range, "");
        }
        let mut seen = rustc_hash::FxHashSet::default();
        let attributes: Vec<_> = found.iter().filter(|(name, _)| is_name(name) && seen.insert(*name)).collect();
        // A tag that is being typed has no end tag yet, unless it is only a quotation mark that is missing.
        let has_content = match token {
            Token::Other => written.find('>').is_some_and(|at| !written[..at].ends_with('/')),
            token => token == Token::StartTag,
        };
        let has_content = !self.has_root || has_content && self.open.len() < DEEPEST;
        let start = self.patched.len();
        self.patched.extend(["<", name]);
        for (name, value) in attributes {
            self.patched.extend([" ", name, "="]);
            self.push_text(value);
        }
        self.patched.push_str(if has_content { ">" } else { "/>" });
        if self.patched[start..] != *written {
            self.patches.push(Patch { typed: range, patched: start..self.patched.len() });
        }
        self.open.extend(has_content.then_some((name, declared)));
        self.has_root = true;
    }

    fn end_tag(&mut self, token: Token, range: Range<usize>) {
        let written = &self.text[range.clone()];
        let name = markup::tag_name(written);
        match self.open.iter().rposition(|(open, _)| *open == name).filter(|_| token == Token::EndTag) {
            Some(depth) => {
                self.close_down_to(depth + 1, range.start);
                self.open.pop();
                self.replace(range, &format!("</{name}>"));
            }
            None => self.replace(range, ""),
        }
    }

    fn close_down_to(&mut self, depth: usize, at: usize) {
        let tags: String = self.open.drain(depth..).rev().flat_map(|(name, _)| ["</", name, ">"]).collect();
        self.replace(at..at, &tags);
    }

    /// Adds text or an attribute value. Whatever is not allowed in it gives way to spaces, so that its length stays the
    /// same.
    fn push_text(&mut self, text: &str) {
        let is_reference = |rest: &str| {
            let entity = markup::reference_name(rest);
            entity.is_some_and(|name| self.has_entities || markup::predefined(name).is_some())
                || markup::character_reference(rest).is_some()
        };
        for (at, character) in text.char_indices() {
            let is_allowed = match character {
                '&' => is_reference(&text[at..]),
                '>' => !self.patched.ends_with("]]"),
                _ => chars::is_char(character),
            };
            if is_allowed {
                self.patched.push(character);
            } else {
                self.patched.extend(std::iter::repeat_n(' ', character.len_utf8()));
            }
        }
    }

    fn keep_if(&mut self, is_kept: bool, range: Range<usize>) {
        self.replace(range.clone(), if is_kept { &self.text[range] } else { "" });
    }

    fn replace(&mut self, typed: Range<usize>, with: &str) {
        let start = self.patched.len();
        self.patched.push_str(with);
        if self.text[typed.clone()] != *with {
            self.patches.push(Patch { typed, patched: start..self.patched.len() });
        }
    }
}

/// Each `name="value"` of a tag, whatever stands between them. The values keep their quotation marks.
fn loose_attributes(mut tag: &str) -> Vec<(&str, &str)> {
    let mut attributes = Vec::new();
    while let Some((before, after)) = tag.split_once('=') {
        let (before, after) = (before.trim_ascii_end(), after.trim_ascii_start());
        tag = after;
        if let Some((value, rest)) = markup::split_literal(after) {
            attributes.push((&before[name_before(before)], &after[..value.len() + 2]));
            tag = rest;
        }
    }
    attributes
}

/// The offset after a DOCTYPE and its internal subset.
fn doctype_end(text: &str, start: usize) -> usize {
    let (mut at, mut in_subset) = (start + 1, false);
    while let Some(found) = text[at..].find(['"', '\'', '[', ']', '<', '>']) {
        at += found;
        let rest = &text[at..];
        at += match rest.as_bytes()[0] {
            b'<' if rest.starts_with("<!--") => rest.find("-->").map_or(rest.len(), |end| end + 3),
            b'<' if !in_subset => return at,
            b'>' if !in_subset => return at + 1,
            b'"' | b'\'' => markup::split_literal(rest).map_or(1, |(value, _)| value.len() + 2),
            sign => {
                in_subset = sign != b']';
                1
            }
        };
    }
    text.len()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn draft(text: &str) -> Option<Draft> {
        Reader::default().read_draft(Path::new("a.xml"), text)
    }

    #[test]
    fn the_place_of_the_caret_survives_faults_before_and_after_it() {
        for (marked, path) in [
            ("<a><b>R & D</c><c>|", "/a/b/c"),
            ("<a><b><hi>x</b><c n=1 x:y='2'>|<</c></a>", "/a/c"),
            ("<a><b n='1>x</b><per <c>|</c><!-- ", "/a/c"),
            ("<!DOCTYPE a [<!ENTITY e '<b>'>]><a>&e;<c>|</</a>", "/a/c"),
        ] {
            let draft = draft(&marked.replace('|', "")).unwrap();
            let at = marked.find('|').unwrap();
            let (parent, _) = draft.parent_at(at).unwrap();
            assert_eq!(parent.xpath(), path, "{marked}");
            let typed = draft.typed(parent.start_tag());
            assert_eq!((marked[..at].rfind("<c"), at), (Some(typed.start), typed.end), "{marked}");
            assert!(draft.element_at(typed.start) == Some(parent));
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(19), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn any_text_after_a_root_has_a_tree(
            rest in "(<|</|>|/>|a|b:|é| |=|\"|'|&|;|&#0;|]]|<!--|-->|<\\?|\\?>|<!|\u{1}|<a>|</a>|<a n='1'){0,30}"
        ) {
            let text = format!("<r>{rest}");
            let draft = draft(&text).unwrap();
            for element in draft.document.root().descendant_elements() {
                let opening = format!("<{}", element.written_name());
                prop_assert!(text[draft.typed(element.span())].starts_with(&opening));
            }
            for (offset, _) in text.char_indices() {
                super::super::Caret::at(&text, offset);
            }
        }
    }
}
