//! Why a text is not well-formed, in the words of someone who has to mend it.

use std::ops::Range;

use roxmltree::Error;

use super::malformed::{NOT_WELL_FORMED, ill_formed, truncated, undeclared};
use super::markup::{self, Token};
use super::rewritten::Rewritten;
use super::{Fault, Position, Source, Span, chars, declaration, limits, sniff};
use crate::base::phrase::{clipped, quoted};

/// Replaces the fault at which reading stopped by one about the whole file, if that explains it better: the file is
/// empty, is not XML, or has a merge conflict.
pub fn root_cause(source: &Source, fault: Box<Fault>) -> Box<Fault> {
    let (text, stop) = (source.text(), fault.site.span);
    if fault.rule != NOT_WELL_FORMED.id {
        return fault;
    }
    if chars::is_blank(text) {
        return ill_formed(Span::default(), "the file is empty", "Restore its content, or delete it.");
    }
    if let Some(format) = sniff::other_format(text.as_bytes()) {
        return ill_formed(Span::default(), format!("the file is not XML but {format}"), "");
    }
    if let Some(marker) = conflict_marker(source, source.position(stop.start).line) {
        let help = "Finish the merge: keep one side, and delete the lines of <<<<<<<, ======= and >>>>>>>.";
        return ill_formed(Span::own(marker..marker + 7), "a merge conflict marker was left in the file", help);
    }
    late_declaration(text, stop).unwrap_or(fault)
}

/// The offset of the first marker that opens a conflict, or else of any marker on the line where reading stopped.
fn conflict_marker(source: &Source, line: u32) -> Option<usize> {
    let (text, stopped_on) = (source.text(), source.line(line));
    let starts_line = |at: &usize| *at == 0 || text[..*at].ends_with(['\n', '\r']);
    let is_marker = stopped_on.trim_ascii_end() == "======="
        || ["<<<<<<<", ">>>>>>> ", "||||||| "].iter().any(|marker| stopped_on.starts_with(marker));
    let opening = memchr::memmem::find_iter(text.as_bytes(), "<<<<<<< ").find(starts_line);
    opening.or_else(|| is_marker.then(|| source.offset(Position { line, column: 1 })))
}

/// The fault of an XML declaration that is not at the very start, if reading stopped at or before it.
fn late_declaration(text: &str, stop: Span) -> Option<Box<Fault>> {
    let mut prolog =
        markup::tokens(text, 0).take_while(|(token, _)| !matches!(token, Token::StartTag | Token::EmptyTag));
    let (_, found) = prolog.find(|(_, range)| declaration::starts(&text[range.start..]))?;
    let before = Some(&text[..found.start]).filter(|before| !before.is_empty() && stop.start as usize <= found.end)?;
    let (what, span) = match before.trim_ascii() {
        "" => ("white space", found),
        "\u{feff}" => ("a second byte-order mark", 0..found.start),
        "ï»¿" => ("a garbled byte-order mark", 0..found.start),
        other if other.starts_with("<!--") => ("a comment", found),
        other if other.starts_with('<') => ("markup", found),
        _ => ("text", found.start - before.trim_ascii_start().len()..before.trim_ascii_end().len()),
    };
    let help = "Nothing may come before <?xml, not even a blank line.";
    Some(ill_formed(Span::own(span), format!("there is {what} before the XML declaration"), help))
}

/// The fault for what stands at `at`, before the root element.
pub fn outside_root(text: &str, at: usize) -> Box<Fault> {
    let (message, help) = stray(&text[at..], false);
    ill_formed(Span::own(at..text.ceil_char_boundary(at + 1)), message, help)
}

/// Turns an error of roxmltree into a fault at the right place in the source, with a message and help of our own.
pub fn explain(error: &Error, input: &Rewritten<'_>, source: &Source) -> Box<Fault> {
    let text = &*input.text;
    let at = match error {
        Error::UnexpectedEndOfStream | Error::UnclosedRootNode | Error::NoRootNode => text.len(),
        Error::DtdDetected => markup::first_significant(text, 0).map_or(0, |(_, range)| range.start),
        _ => offset_of(text, error.pos()),
    };
    let markup_state = MarkupState::at(input, source, at);
    if let Some(inside) = markup_state.unfinished(error) {
        return truncated(source.text(), &inside);
    }
    let here = at..text.ceil_char_boundary(at + 1);
    let name = at..at + markup::split_name(&text[at..]).0.len();
    let (range, (message, help)) = match error {
        Error::NoRootNode => return ill_formed(Span::default(), "the file has no root element", ""),
        Error::UnexpectedCloseTag(..) => return markup_state.mismatch(),
        Error::UnknownEntityReference(name, _) => return undeclared(name, input.place(at..at + name.len() + 2)),
        Error::NodesLimitReached | Error::AttributesLimitReached | Error::NamespacesLimitReached => {
            return limits::exceeded(Span::default(), "the file is past the parser's limit of nodes or namespaces");
        }
        Error::MalformedEntityReference(_) => (here, bad_reference(&text[at..])),
        Error::NonXmlChar(character, _) => {
            (here, (format!("the character U+{:04X} is not allowed in XML", u32::from(*character)), "Delete it."))
        }
        Error::UnknownNamespace(prefix, _) => {
            let help = "Declare it with an xmlns: attribute on this element or on the root.";
            (name, (format!("the namespace prefix {} is not declared", quoted(prefix)), help))
        }
        Error::DuplicatedAttribute(..) | Error::DuplicatedNamespace(..) => {
            (name.clone(), (format!("@{} is given twice", clipped(&text[name], 60)), "Keep one of the two."))
        }
        Error::InvalidXmlPrefixUri(_)
        | Error::UnexpectedXmlUri(_)
        | Error::UnexpectedXmlnsUri(_)
        | Error::InvalidElementNamePrefix(_) => {
            (name, ("the prefixes xml and xmlns and their namespaces are reserved".into(), ""))
        }
        Error::InvalidComment(_) => {
            let hyphens = text.get(at + 4..).and_then(|rest| rest.find("--")).map_or(at, |found| at + 4 + found);
            (hyphens..hyphens + 2, ("a comment may not contain \"--\"".into(), "Comments do not nest, either."))
        }
        Error::InvalidCharacterData(_) => {
            let found = text[..at].rfind("]]>").unwrap_or(at);
            (found..found + 3, ("\"]]>\" is not allowed in text".into(), "Write ]]&gt; instead."))
        }
        _ => markup_state.bad_markup(error, here),
    };
    ill_formed(input.place(range), message, help)
}

/// The byte offset of a position that roxmltree reports. It counts lines by line feeds alone.
fn offset_of(text: &str, position: roxmltree::TextPos) -> usize {
    let ends = || memchr::memchr_iter(b'\n', text.as_bytes());
    let line = (position.row as usize).checked_sub(2).and_then(|row| ends().nth(row)).map_or(0, |end| end + 1);
    let column = text[line..].char_indices().nth(position.col.saturating_sub(1) as usize);
    column.map_or(text.len(), |(offset, _)| line + offset)
}

fn bad_reference(rest: &str) -> (String, &'static str) {
    match rest.split_inclusive(';').next().filter(|it| it.starts_with("&#") && it.len() < 16 && it.ends_with(';')) {
        Some(reference) => {
            (format!("{} is not a character that XML allows", quoted(reference)), "Correct or delete it.")
        }
        None => {
            ("a bare & must be written &amp;".into(), "If it starts an entity reference, end that with a semicolon.")
        }
    }
}

/// The message and help for what may not stand outside the root element, or is no markup at all.
fn stray(rest: &str, after_root: bool) -> (String, &'static str) {
    let (message, help) = if declaration::starts(rest) {
        ("there is a second XML declaration", "A file has one, at its very start. Were two files joined?")
    } else if rest.get(..9).is_some_and(|start| start.eq_ignore_ascii_case("<!DOCTYPE")) {
        ("this DOCTYPE is misplaced or misspelt", "There may be one, in capitals, before the root element.")
    } else if rest.starts_with("<!") {
        ("\"<!\" starts neither a comment nor a CDATA section in an element", "A comment starts with <!--.")
    } else if rest.starts_with("</") {
        ("this end tag has no start tag", "The root element is already closed, perhaps too early.")
    } else if rest.starts_with('<') {
        ("there is a second root element", "One element must hold all the others.")
    } else if after_root {
        ("there is text after the root element", "Delete it, or move it inside.")
    } else {
        ("there is text before the root element", "An XML file starts with a tag or a declaration.")
    };
    (message.into(), help)
}

/// The state of the markup where reading stopped.
struct MarkupState<'a> {
    input: &'a Rewritten<'a>,
    source: &'a Source,
    /// The start tags of the open elements.
    open: Vec<Range<usize>>,
    has_root: bool,
    /// The token in which reading stopped, or the last one.
    token: (Token, Range<usize>),
}

impl<'a> MarkupState<'a> {
    fn at(input: &'a Rewritten<'a>, source: &'a Source, at: usize) -> Self {
        let mut markup_state = Self { input, source, open: Vec::new(), has_root: false, token: (Token::Text, 0..0) };
        for (token, range) in markup::tokens(&input.text, 0) {
            markup_state.token = (token, range.clone());
            // A tag that lacks its end is found out only at the next `<`.
            if range.end > at || (range.end == at && token == Token::Other) {
                break;
            }
            markup_state.has_root |= matches!(token, Token::StartTag | Token::EmptyTag);
            match token {
                Token::StartTag => markup_state.open.push(range),
                Token::EndTag => drop(markup_state.open.pop()),
                _ => {}
            }
        }
        markup_state
    }

    fn line(&self, range: &Range<usize>) -> u32 {
        self.source.position(self.input.place(range.clone()).start).line
    }

    fn name(&self, tag: &Range<usize>) -> &'a str {
        markup::tag_name(&self.input.text[tag.clone()])
    }

    fn opened(&self, tag: &Range<usize>) -> String {
        format!("<{}>, opened on line {}", clipped(self.name(tag), 60), self.line(tag))
    }

    /// What the file ends in, if its end is why reading stopped.
    fn unfinished(&self, error: &Error) -> Option<String> {
        let (token, range) = &self.token;
        let last = Some(&self.input.text[range.clone()]).filter(|_| range.end == self.input.text.len())?;
        let in_reference = || {
            let rest = last.rsplit_once('&').map_or(" ", |(_, rest)| rest.trim_start_matches('#'));
            matches!(error, Error::MalformedEntityReference(_)) && markup::split_name(rest).1.is_empty()
        };
        let construct = match token {
            Token::Other if last.starts_with("<!--") => "a comment",
            Token::Other if last.starts_with("<![CDATA[") => "a CDATA section",
            Token::Other if last.starts_with("<?") => "a processing instruction",
            Token::Other if !last.contains('>') => "a tag",
            Token::Other if matches!(error, Error::UnexpectedEndOfStream) => "an attribute value",
            _ if matches!(error, Error::UnclosedRootNode) || in_reference() => {
                return self.open.last().map(|tag| format!("inside {}, which is not closed", self.opened(tag)));
            }
            _ => return None,
        };
        Some(format!("inside {construct} that starts on line {}", self.line(range)))
    }

    /// The fault of an end tag that does not match the innermost start tag.
    fn mismatch(&self) -> Box<Fault> {
        let tag = &self.token.1;
        let (span, name) = (self.input.place(tag.clone()), self.name(tag));
        let Some(innermost) = self.open.last() else { return ill_formed(span, "this end tag has no start tag", "") };
        let (opened, open, shown) = (self.opened(innermost), clipped(self.name(innermost), 60), clipped(name, 60));
        if self.open.iter().any(|tag| self.name(tag) == name) {
            let help = format!("Add </{open}> where it ends, or write <{open}/> if it is empty.");
            ill_formed(span, format!("{opened}, is not closed before </{shown}>"), &help)
        } else {
            let help = format!("No <{shown}> is open here. Write </{open}>, or add the start tag that is missing.");
            ill_formed(span, format!("</{shown}> does not match {opened}"), &help)
        }
    }

    /// The range, message and help for an error within a tag or other markup.
    fn bad_markup(&self, error: &Error, here: Range<usize>) -> (Range<usize>, (String, &'static str)) {
        let (text, (token, range)) = (&*self.input.text, &self.token);
        let (written, rest) = (&text[range.clone()], &text[here.start..]);
        let is_tag = *token != Token::Text && !written.starts_with("<!") && !written.starts_with("<?");
        let has_name = written.trim_start_matches(['<', '/']).starts_with(chars::is_name_start);
        let (message, help) = match error {
            _ if declaration::starts(written) => return (range.clone(), stray(written, true)),
            _ if is_tag && !has_name => {
                let problem =
                    ("a bare < must be written &lt;".into(), "If it starts a tag, a name must follow at once.");
                return (range.start..range.start + 1, problem);
            }
            Error::UnknownToken(_) | Error::DtdDetected => return (here, stray(rest, self.has_root)),
            _ if written.starts_with("<!") || (written.starts_with("</") && self.open.is_empty()) => {
                return (range.start..range.start + 2, stray(written, self.has_root));
            }
            _ if written.starts_with("<?") => ("this processing instruction has no valid name", ""),
            Error::InvalidChar(b'"' | b'\'', b'<', _) => {
                ("an attribute value contains <", "Its closing quote may be missing. If not, write &lt; instead.")
            }
            _ if rest.starts_with('<') || written.starts_with("</") => {
                let message = format!("the tag {} lacks its closing >", quoted(self.name(range)));
                return (range.start..range.start + 1, (message, ""));
            }
            Error::InvalidChar2("a quote", ..) => ("an attribute value must be in straight quotes", "Use \" or '."),
            Error::InvalidChar(b'=', ..) => {
                ("an attribute lacks its value", "Write name=\"value\". Or the tag's closing > may be missing.")
            }
            Error::InvalidChar2(..) => (
                "a space or the end of the tag is expected here",
                "Look for a missing space, or a stray or missing quote.",
            ),
            Error::InvalidChar(b'>', ..) => ("\"/\" in a tag must be followed by >", ""),
            _ => {
                ("a name is expected here, and this is not a valid one", "Look for a stray character, or a missing >.")
            }
        };
        (here, (message.into(), help))
    }
}
