//! Reads the DOCTYPE and its subsets: comments, conditional sections, and parameter entities between declarations.

use std::sync::Arc;

use super::declarations::ExpandedMarkup;
use super::literals::{ExternalId, external_id, name_after_space};
use super::{BROKEN_ENTITY, Base, DtdReader, Entity, LoadError, LoadedFile, OwnedExternalId, Result, UNREAD_DTD};
use crate::base::phrase::{clipped, quoted};
use crate::xml::malformed::truncated;
use crate::xml::{Fault, Refusal, Span, chars, markup, read_state};

/// The bytes that each reference counts as, so that references to empty entities meet the limit too.
const REFERENCE_COST: usize = 64;

/// What a DOCTYPE has before its internal subset.
pub(super) struct DoctypeHead<'s> {
    pub name: &'s str,
    /// The offset after the name.
    pub name_end: usize,
    pub id: ExternalId<'s>,
    /// The text that follows the external identifier.
    rest: &'s str,
}

impl DtdReader<'_, '_> {
    /// Reads the name and the external identifier that follow the keyword `<!DOCTYPE`, at which `site` stands.
    pub(super) fn read_head<'s>(&self, text: &'s str) -> Result<DoctypeHead<'s>> {
        let after_keyword = &text[self.site.end as usize..];
        if !after_keyword.contains('>') {
            return Err(truncated(text, "inside the DOCTYPE"));
        }
        let head = name_after_space(after_keyword).and_then(|(name, after_name)| {
            let (id, rest) = match name_after_space(after_name) {
                Some(("SYSTEM" | "PUBLIC", _)) => external_id(after_name).filter(|(id, _)| id.system.is_some())?,
                _ => (ExternalId::default(), after_name),
            };
            Some(DoctypeHead { name, name_end: text.len() - after_name.len(), id, rest })
        });
        let wanted = "the DOCTYPE needs a name, then SYSTEM with one quoted string or PUBLIC with two, \
            the first in plain letters, digits and punctuation";
        head.map_or_else(|| self.ill_formed(wanted), Ok)
    }

    /// Reads the internal and the external subset, and returns the offset after the DOCTYPE.
    pub(super) fn read_subsets(&mut self, text: &str, head: &DoctypeHead<'_>) -> Result<usize> {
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
            self.read_external(&OwnedExternalId::new(href, head.id.public), &base)?;
        }
        Ok(at + 1)
    }

    /// Reads the declaration, comment, instruction or reference that `text` starts with, and returns the rest.
    fn read_item<'s>(&mut self, text: &'s str, base: &Base) -> Result<&'s str> {
        let mut declaration = ExpandedMarkup::default();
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
            && let Some(rest) = self.copy_expanding(inner, b'>', &mut declaration)?
        {
            if self.open_entities.is_empty() {
                self.declare(&chars::with_line_feeds(&declaration.text), base)?;
            } else if !declaration.has_unknown_entity {
                self.declare(&declaration.text, base)?;
            }
            self.read_remainder(&declaration.remainder, base)?;
            Ok(rest)
        } else {
            self.ill_formed("a complete declaration is expected in the DTD")
        }
    }

    /// Reads what a parameter entity holds after the end of a declaration. That is invalid, but well-formed.
    fn read_remainder(&mut self, remainder: &str, base: &Base) -> Result {
        if chars::is_blank(remainder) {
            return Ok(());
        }
        self.within_entity(remainder.into(), |dtd| dtd.read_declarations(&mut { remainder }, base))
    }

    /// Reads the declarations in a parameter entity that is referred to between declarations.
    fn read_parameter(&mut self, name: &str, base: &Base) -> Result {
        if let Some(Entity::External { href, base }) = self.parameter_entity(name) {
            return self.read_external(&href, &base);
        }
        let text = self.parameter(name)?;
        self.has_external_parts = true;
        let Some(text) = text else { return Ok(()) };
        self.within_entity(format!("%{name};"), |dtd| dtd.read_declarations(&mut &*text, base))
    }

    /// The text of a parameter entity; `None` if it is not declared, or lies in a part that could not be read.
    pub(super) fn parameter(&mut self, name: &str) -> Result<Option<Arc<str>>> {
        let text = match self.parameter_entity(name) {
            Some(Entity::Internal(text)) => Some(text),
            Some(Entity::External { href, base }) => self.load_part(&href, &base)?.map(|(text, _)| text),
            _ if self.unread.is_some() => None,
            _ => {
                let reference = format!("%{};", clipped(name, 60));
                let message = format!("the parameter entity {reference} is not declared");
                if !self.has_external_parts || (self.is_standalone && self.open_entities.is_empty()) {
                    return self.ill_formed(message);
                }
                self.state.faults.push(Fault::new(&BROKEN_ENTITY, self.site, message).subject(&*reference).unchecked());
                self.unread = Some(reference.into());
                None
            }
        };
        self.spend(REFERENCE_COST + text.as_ref().map_or(0, |text| text.len()))?;
        Ok(text)
    }

    fn read_external(&mut self, href: &OwnedExternalId, base: &Base) -> Result {
        self.has_external_parts = true;
        self.spend(REFERENCE_COST)?;
        self.read_shared(href, base, Self::read_external_file)
    }

    /// Reads the declarations of a file. A DTD in SGML counts as not read, though its declarations up to that point are
    /// kept.
    fn read_external_file(&mut self, href: &OwnedExternalId, base: &Base) -> Result {
        let Some((text, path)) = self.load_part(href, base)? else { return Ok(()) };
        self.spend(text.len())?;
        let mut rest = &*text;
        let read = |dtd: &mut Self| dtd.read_declarations(&mut rest, &path);
        let Err(fault) = self.within_entity(path.display().to_string(), read) else { return Ok(()) };
        if !std::mem::take(&mut self.met_sgml) {
            return Err(super::files::in_file(fault, href, &text[..text.len() - rest.len()]));
        }
        self.files.to_sgml.insert((base.clone(), href.clone()));
        self.report_unread_dtd(href, LoadError::Faulty(format!("it is SGML, and in XML {}", fault.message)));
        Ok(())
    }

    fn load_part(&mut self, href: &OwnedExternalId, base: &Base) -> Result<Option<LoadedFile>> {
        if self.files.to_sgml.contains(&(base.clone(), href.clone())) {
            return Ok(None);
        }
        self.load(base, href, |dtd, reason| dtd.report_unread_dtd(href, reason))
    }

    /// Notes and reports that a DTD or a parameter entity could not be read.
    fn report_unread_dtd(&mut self, href: &OwnedExternalId, reason: LoadError) {
        self.unread.get_or_insert_with(|| href.system.clone());
        let advice = reason.advice(self.state);
        let fault = || {
            Fault::new(&UNREAD_DTD, self.site, format!("the DTD {} was not read: {reason}", quoted(href)))
                .subject(&**href)
                .help(advice)
        };
        self.state.faults.push(match &reason {
            // It is reported as a schema that has yet to be fetched, and with each entity that depends on it.
            LoadError::Refused(Refusal::Remote(_)) => return,
            LoadError::Refused(refusal) => read_state::not_followed(refusal, href, self.site).unwrap_or_else(fault),
            LoadError::Faulty(_) => fault().unchecked(),
        });
    }

    /// Reads declarations and conditional sections to the end of `rest`. After an error, `rest` starts with the faulty
    /// item.
    fn read_declarations(&mut self, rest: &mut &str, base: &Base) -> Result {
        let mut sections = 0_usize;
        loop {
            *rest = rest.trim_ascii_start();
            *rest = if rest.is_empty() {
                return if sections == 0 { Ok(()) } else { self.ill_formed("a conditional section is not closed") };
            } else if let Some(section) = rest.strip_prefix("<![") {
                let mut keyword = ExpandedMarkup::default();
                match (self.copy_expanding(section, b'[', &mut keyword)?, chars::trim(&keyword.text)) {
                    (Some(content), word) if keyword.has_unknown_entity || word == "IGNORE" => {
                        self.after_ignored(content)?
                    }
                    (Some(content), "INCLUDE") => {
                        sections += 1;
                        self.read_remainder(&keyword.remainder, base)?;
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

    /// The text after the `]]>` that closes an ignored section.
    fn after_ignored<'s>(&self, content: &'s str) -> Result<&'s str> {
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
