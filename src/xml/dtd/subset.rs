//! The DOCTYPE and its subsets: what stands between declarations.

use std::sync::Arc;

use super::declarations::Gathered;
use super::literals::{ExternalId, external_id, spaced_name};
use super::{Address, BROKEN_ENTITY, Base, Dtd, Entity, Loaded, Outcome, UNREAD_DTD, Unread};
use crate::base::phrase::{clipped, quoted};
use crate::xml::diagnosis::truncated;
use crate::xml::{Fault, Refusal, Span, chars, markup, trail};

/// What a reference costs of the allowance even if it is empty.
const REFERENCE_COST: usize = 64;

/// What a DOCTYPE has before its internal subset.
pub(super) struct Head<'s> {
    pub name: &'s str,
    /// The offset after the name.
    pub name_end: usize,
    pub id: ExternalId<'s>,
    rest: &'s str,
}

impl Dtd<'_, '_> {
    /// Reads the start of the DOCTYPE whose keyword is the site.
    pub(super) fn read_head<'s>(&self, text: &'s str) -> Outcome<Head<'s>> {
        let after_keyword = &text[self.site.end as usize..];
        if !after_keyword.contains('>') {
            return Err(truncated(text, "inside the DOCTYPE"));
        }
        let head = spaced_name(after_keyword).and_then(|(name, after_name)| {
            let (id, rest) = match spaced_name(after_name) {
                Some(("SYSTEM" | "PUBLIC", _)) => external_id(after_name).filter(|(id, _)| id.system.is_some())?,
                _ => (ExternalId::default(), after_name),
            };
            Some(Head { name, name_end: text.len() - after_name.len(), id, rest })
        });
        let wanted = "the DOCTYPE needs a name, then SYSTEM with one quoted string or PUBLIC with two, \
            the first in plain letters, digits and punctuation";
        head.map_or_else(|| self.ill_formed(wanted), Ok)
    }

    /// Reads the internal and the external subset, and returns the offset after the DOCTYPE.
    pub(super) fn read_subsets(&mut self, text: &str, head: &Head<'_>) -> Outcome<usize> {
        let (doctype, start) = (self.site, self.site.start as usize);
        let base = Base::from(self.source.path());
        let cut_short = || truncated(text, "inside the DOCTYPE");
        self.has_external_parts = head.id.system.is_some();
        let mut rest = head.rest.trim_ascii_start();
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
        let forbidden = chars::first_forbidden(&text[start..at]);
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
        if let Some(href) = head.id.system {
            self.read_external(&Address::new(href, head.id.public), &base)?;
        }
        Ok(at + 1)
    }

    /// Reads the declaration, comment, instruction or reference that `text` starts with, and returns the rest.
    fn read_item<'s>(&mut self, text: &'s str, base: &Base) -> Outcome<&'s str> {
        let mut declaration = Gathered::default();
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
        } else if let Some(inner) = text.strip_prefix("<!")
            && let Some(rest) = self.gather(inner, b'>', &mut declaration)?
        {
            if self.open.is_empty() {
                self.declare(&chars::with_line_feeds(&declaration.text), base)?;
            } else if !declaration.has_gap {
                self.declare(&declaration.text, base)?;
            }
            self.read_overhang(&declaration.overhang, base)?;
            Ok(rest)
        } else {
            self.ill_formed("a complete declaration is expected in the DTD")
        }
    }

    /// A parameter entity that ends one declaration and holds more is invalid, but well-formed.
    fn read_overhang(&mut self, overhang: &str, base: &Base) -> Outcome {
        if chars::is_blank(overhang) {
            return Ok(());
        }
        self.within(overhang.into(), |dtd| dtd.read_declarations(&mut { overhang }, base))
    }

    fn read_parameter(&mut self, name: &str, base: &Base) -> Outcome {
        if let Some(Entity::External { href, base }) = self.parameter_entity(name) {
            return self.read_external(&href, &base);
        }
        let text = self.parameter(name)?;
        self.has_external_parts = true;
        let Some(text) = text else { return Ok(()) };
        self.within(format!("%{name};"), |dtd| dtd.read_declarations(&mut &*text, base))
    }

    /// The text of a parameter entity; `None` if it is not declared, or lies in a part that could not be read.
    pub(super) fn parameter(&mut self, name: &str) -> Outcome<Option<Arc<str>>> {
        let text = match self.parameter_entity(name) {
            Some(Entity::Internal(text)) => Some(text),
            Some(Entity::External { href, base }) => self.load_part(&href, &base)?.map(|(text, _)| text),
            _ if self.unread.is_some() => None,
            _ => {
                let reference = format!("%{};", clipped(name, 60));
                let message = format!("the parameter entity {reference} is not declared");
                if !self.has_external_parts || (self.is_standalone && self.open.is_empty()) {
                    return self.ill_formed(message);
                }
                self.trail.faults.push(Fault::new(&BROKEN_ENTITY, self.site, message).subject(&*reference).unchecked());
                self.unread = Some(reference.into());
                None
            }
        };
        self.spend(REFERENCE_COST + text.as_ref().map_or(0, |text| text.len()))?;
        Ok(text)
    }

    fn read_external(&mut self, href: &Address, base: &Base) -> Outcome {
        self.has_external_parts = true;
        self.spend(REFERENCE_COST)?;
        self.read_shared(href, base, Self::read_external_file)
    }

    /// A DTD in SGML is in another language, and counts as not read: its declarations up to there are kept.
    fn read_external_file(&mut self, href: &Address, base: &Base) -> Outcome {
        let Some((text, path)) = self.load_part(href, base)? else { return Ok(()) };
        self.spend(text.len())?;
        let mut rest = &*text;
        let read = |dtd: &mut Self| dtd.read_declarations(&mut rest, &path);
        let Err(fault) = self.within(path.display().to_string(), read) else { return Ok(()) };
        if !std::mem::take(&mut self.met_sgml) {
            return Err(super::files::in_file(fault, href, &text[..text.len() - rest.len()]));
        }
        self.files.forget(base, href);
        self.give_up(href, Unread::Faulty(format!("it is SGML, and in XML {}", fault.message)));
        Ok(())
    }

    fn load_part(&mut self, href: &Address, base: &Base) -> Outcome<Option<Loaded>> {
        self.load(base, href, |dtd, reason| dtd.give_up(href, reason))
    }

    fn give_up(&mut self, href: &Address, reason: Unread) {
        self.unread.get_or_insert_with(|| href.system.clone());
        let advice = reason.advice(self.trail);
        let fault = || {
            Fault::new(&UNREAD_DTD, self.site, format!("the DTD {} was not read: {reason}", quoted(href)))
                .subject(&**href)
                .help(advice)
        };
        self.trail.faults.push(match &reason {
            // It is reported as a schema that has yet to be fetched, and with each entity that depends on it.
            Unread::Refused(Refusal::Remote(_)) => return,
            Unread::Refused(refusal) => trail::not_followed(refusal, href, self.site).unwrap_or_else(fault),
            Unread::Faulty(_) => fault().unchecked(),
        });
    }

    /// On a fault, `rest` starts with the item that has it.
    fn read_declarations(&mut self, rest: &mut &str, base: &Base) -> Outcome {
        let mut sections = 0_usize;
        loop {
            *rest = rest.trim_ascii_start();
            *rest = if rest.is_empty() {
                return if sections == 0 { Ok(()) } else { self.ill_formed("a conditional section is not closed") };
            } else if let Some(section) = rest.strip_prefix("<![") {
                let mut keyword = Gathered::default();
                match (self.gather(section, b'[', &mut keyword)?, chars::trim(&keyword.text)) {
                    (Some(content), word) if keyword.has_gap || word == "IGNORE" => self.after_ignored(content)?,
                    (Some(content), "INCLUDE") => {
                        sections += 1;
                        self.read_overhang(&keyword.overhang, base)?;
                        content
                    }
                    _ => return self.ill_formed("a conditional section must be INCLUDE or IGNORE"),
                }
            } else if let Some(after) = rest.strip_prefix("]]>").filter(|_| sections > 0) {
                sections -= 1;
                after
            } else {
                self.read_item(rest, base)?
            };
        }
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
