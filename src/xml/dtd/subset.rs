//! The DOCTYPE and its subsets: what stands between declarations.

use std::path::Path;
use std::rc::Rc;

use super::{Dtd, Entity, Loaded, Outcome, UNREAD_DTD, Unread};
use crate::base::phrase::{clipped, quoted};
use crate::xml::diagnosis::{NOT_WELL_FORMED, truncated};
use crate::xml::{Fault, Refusal, Source, Span, chars, markup, trail};

/// What a reference costs of the allowance even if it is empty.
const REFERENCE_COST: usize = 64;

impl Dtd<'_, '_> {
    /// Returns the offset after the DOCTYPE.
    pub(super) fn read_doctype(&mut self, source: &Source, start: usize) -> Outcome<usize> {
        let (text, doctype, base) = (source.text(), self.site, Rc::from(source.path()));
        let cut_short = || truncated(text, "inside the DOCTYPE");
        let after_keyword = &text[doctype.end as usize..];
        if !after_keyword.contains('>') {
            return Err(cut_short());
        }
        let (name, rest) = markup::split_name(after_keyword.trim_ascii_start());
        let named = after_keyword.starts_with(chars::is_space) && chars::is_name(name);
        let Some((system, rest)) = external_id(rest).filter(|_| named) else {
            return self.ill_formed("the DOCTYPE needs a name, then SYSTEM with one quoted string or PUBLIC with two");
        };
        let mut rest = rest.trim_ascii_start();
        if let Some(subset) = rest.strip_prefix('[') {
            rest = subset.trim_ascii_start();
            let after_last_bracket = text.rsplit(']').next().map_or(0, str::len);
            while !rest.starts_with(']') {
                if rest.len() <= after_last_bracket {
                    return Err(cut_short());
                }
                let at = text.len() - rest.len();
                let opening = rest.char_indices().take(80).take_while(|(_, it)| !matches!(it, '\n' | '\r')).last();
                self.site = Span::own(at..at + opening.map_or(0, |(offset, last)| offset + last.len_utf8()));
                rest = self.read_item(rest, &base)?.trim_ascii_start();
            }
            rest = rest[1..].trim_ascii_start();
        }
        let at = text.len() - rest.len();
        let forbidden = text[start..at].find(|character| !chars::is_char(character));
        if forbidden.is_some() || !rest.starts_with('>') {
            let at = forbidden.map_or(at, |offset| start + offset);
            self.site = Span::own(at..text.ceil_char_boundary(at + 1));
            return if rest.is_empty() {
                Err(cut_short())
            } else {
                self.ill_formed("this is not allowed in a DOCTYPE")
            };
        }
        self.site = doctype;
        if let Some(href) = system {
            self.read_external(&href.into(), &base)?;
        }
        Ok(at + 1)
    }

    /// Reads the declaration, comment, instruction or reference that `text` starts with, and returns the rest.
    fn read_item<'s>(&mut self, text: &'s str, base: &Rc<Path>) -> Outcome<&'s str> {
        if let Some(comment) = text.strip_prefix("<!--") {
            let rest = comment.split_once("--").and_then(|(_, rest)| rest.strip_prefix('>'));
            rest.map_or_else(|| self.ill_formed("a comment is not closed, or contains \"--\""), Ok)
        } else if let Some((content, rest)) = text.strip_prefix("<?").and_then(|it| it.split_once("?>"))
            && markup::is_instruction(content)
        {
            Ok(rest)
        } else if let Some(name) = markup::reference_name(text).filter(|_| text.starts_with('%')) {
            self.read_parameter(name, base)?;
            Ok(&text[name.len() + 2..])
        } else if text.starts_with("<![") {
            self.ill_formed("a conditional section is not allowed in the DOCTYPE itself")
        } else if text.starts_with("<!")
            && let Some(end) = markup::closing_bracket(text.as_bytes())
        {
            self.declare(&text[2..end], base)?;
            Ok(&text[end + 1..])
        } else {
            self.ill_formed("a complete declaration is expected in the DTD")
        }
    }

    fn read_parameter(&mut self, name: &str, base: &Rc<Path>) -> Outcome {
        self.has_external_parts = true;
        if let Some(Entity::External { href, base }) = self.parameter_entity(name) {
            return self.read_external(&href, &base);
        }
        let Some(text) = self.parameter(name)? else { return Ok(()) };
        self.within(format!("%{name};"), |dtd| dtd.read_declarations(&text, base))
    }

    /// The text of a parameter entity; `None` if it lies in, or is declared in, a part that could not be read.
    pub(super) fn parameter(&mut self, name: &str) -> Outcome<Option<Rc<str>>> {
        let text = match self.parameter_entity(name) {
            Some(Entity::Internal(text)) => Some(text),
            Some(Entity::External { href, base }) => self.load_part(&href, &base).map(|(text, _)| text),
            _ if self.unread.is_some() => None,
            _ => return self.ill_formed(format!("the parameter entity %{}; is not declared", clipped(name, 60))),
        };
        self.spend(REFERENCE_COST + text.as_ref().map_or(0, |text| text.len()))?;
        Ok(text)
    }

    /// A fault in another file does not make the document malformed: its declarations up to there are kept.
    fn read_external(&mut self, href: &Rc<str>, base: &Rc<Path>) -> Outcome {
        self.has_external_parts = true;
        self.spend(REFERENCE_COST)?;
        self.read_shared(href, base, Self::read_external_file)
    }

    fn read_external_file(&mut self, href: &Rc<str>, base: &Rc<Path>) -> Outcome {
        let Some((text, path)) = self.load_part(href, base) else { return Ok(()) };
        self.spend(text.len())?;
        match self.within(path.display().to_string(), |dtd| dtd.read_declarations(&text, &path)) {
            Err(fault) if fault.rule == NOT_WELL_FORMED.id => {
                self.resolved.insert((base.clone(), href.clone()), None);
                self.give_up(href, Unread::Faulty(fault.message));
                Ok(())
            }
            outcome => outcome,
        }
    }

    fn load_part(&mut self, href: &Rc<str>, base: &Rc<Path>) -> Option<Loaded> {
        self.load(base, href, |dtd, reason| dtd.give_up(href, reason))
    }

    fn give_up(&mut self, href: &Rc<str>, reason: Unread) {
        self.unread.get_or_insert_with(|| href.clone());
        let fault = || {
            Fault::new(&UNREAD_DTD, self.site, format!("the DTD {} was not read: {reason}", quoted(href)))
                .subject(&**href)
        };
        self.trail.faults.push(match &reason {
            // So usual that only an entity which depends on it is worth a finding.
            Unread::Refused(Refusal::Remote(_)) => return,
            Unread::Refused(refusal) => trail::not_followed(refusal, href, self.site).unwrap_or_else(fault),
            Unread::Faulty(_) => fault().unchecked(),
        });
    }

    fn read_declarations(&mut self, text: &str, base: &Rc<Path>) -> Outcome {
        let mut rest = text.trim_ascii_start();
        let mut sections = 0_usize;
        while !rest.is_empty() {
            rest = if let Some((keyword, content)) = rest.strip_prefix("<![").and_then(|it| it.split_once('[')) {
                match self.substituted(keyword)?.as_deref().map(chars::trim) {
                    Some("INCLUDE") => {
                        sections += 1;
                        content
                    }
                    Some("IGNORE") | None => self.after_ignored(content)?,
                    Some(_) => return self.ill_formed("a conditional section must be INCLUDE or IGNORE"),
                }
            } else if let Some(after) = rest.strip_prefix("]]>").filter(|_| sections > 0) {
                sections -= 1;
                after
            } else {
                self.read_item(rest, base)?
            }
            .trim_ascii_start();
        }
        if sections == 0 { Ok(()) } else { self.ill_formed("a conditional section is not closed") }
    }

    fn after_ignored<'s>(&self, content: &'s str) -> Outcome<&'s str> {
        let mut depth = 1_usize;
        for at in memchr::memchr2_iter(b'<', b']', content.as_bytes()) {
            depth += usize::from(content[at..].starts_with("<!["));
            depth -= usize::from(content[at..].starts_with("]]>"));
            if depth == 0 {
                return Ok(&content[at + 3..]);
            }
        }
        self.ill_formed("a conditional section is not closed")
    }
}

/// The system identifier, if `text` starts with an external one, and the rest. `None` if that is malformed.
pub(super) fn external_id(text: &str) -> Option<(Option<&str>, &str)> {
    let rest = match markup::split_name(text.trim_ascii_start()) {
        ("SYSTEM", rest) => rest,
        ("PUBLIC", rest) => spaced_literal(rest)?.1,
        _ => return Some((None, text)),
    };
    spaced_literal(rest).map(|(system, rest)| (Some(system), rest))
}

pub(super) fn spaced_literal(text: &str) -> Option<(&str, &str)> {
    markup::split_literal(text.strip_prefix(chars::is_space)?.trim_ascii_start())
}
