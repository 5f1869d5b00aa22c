//! Single declarations, and the parameter entities within them.

use super::content::{self, ModelError};
use super::literals::{ExternalId, after_space, external_id, literal_after_space, name_after_space};
use super::{Base, DtdReader, Entity, OwnedExternalId, Result};
use crate::base::phrase::clipped;
use crate::xml::doctype::ElementDeclaration;
use crate::xml::{chars, limits, markup};

/// A declaration or the keyword of a conditional section, with its parameter entities replaced.
#[derive(Default)]
pub(super) struct ExpandedMarkup {
    pub text: String,
    /// The text of one of its parameter entities is not known, so it is incomplete.
    pub has_unknown_entity: bool,
    /// If it ended within a parameter entity, this is the rest of that entity.
    pub remainder: String,
}

impl DtdReader<'_, '_> {
    /// Reads one markup declaration, given as what stands between `<!` and `>`.
    pub(super) fn declare(&mut self, declaration: &str, base: &Base) -> Result {
        let (keyword, body) = markup::split_name(declaration);
        let understood = match keyword {
            "ENTITY" => self.declare_entity(body, base)?,
            "ATTLIST" => self.declare_attributes(body)?,
            "ELEMENT" => self.declare_element(body)?,
            "NOTATION" => self.declare_notation(body),
            _ => None,
        };
        if understood.is_some() {
            return Ok(());
        }
        self.met_sgml = is_sgml(keyword, body);
        match keyword {
            "ENTITY" | "ATTLIST" | "ELEMENT" | "NOTATION" => {
                self.ill_formed(format!("a declaration <!{keyword}> is malformed"))
            }
            _ => self.ill_formed("a declaration must be ENTITY, ELEMENT, ATTLIST or NOTATION"),
        }
    }

    /// Copies text up to the first `end` outside quotes, and expands its parameter entities. It returns what follows
    /// `end`, or `None` if there is no `end`.
    pub(super) fn copy_expanding<'s>(
        &mut self,
        mut text: &'s str,
        end: u8,
        into: &mut ExpandedMarkup,
    ) -> Result<Option<&'s str>> {
        while let Some(at) = text.bytes().position(|byte| byte == end || matches!(byte, b'%' | b'"' | b'\'')) {
            into.text.push_str(&text[..at]);
            text = &text[at..];
            if text.as_bytes()[0] == end {
                return Ok(Some(&text[1..]));
            }
            if let Some(name) = markup::reference_name(text).filter(|_| text.starts_with('%')) {
                text = &text[name.len() + 2..];
                into.text.push(' ');
                let copy_expanding =
                    |dtd: &mut Self, inner: &str| Ok(dtd.copy_expanding(inner, end, into)?.map(str::to_owned));
                match self.in_parameter(name, copy_expanding)? {
                    Some(Some(rest)) => {
                        into.remainder.push_str(&rest);
                        return Ok(Some(text));
                    }
                    Some(None) => into.text.push(' '),
                    None => into.has_unknown_entity = true,
                }
            } else {
                let length = markup::split_literal(text).map_or(1, |(literal, _)| literal.len() + 2);
                into.text.push_str(&text[..length]);
                text = &text[length..];
            }
        }
        into.text.push_str(text);
        Ok(None)
    }

    /// Reads the text of a parameter entity that is referred to within a declaration, if that text is known.
    fn in_parameter<T>(&mut self, name: &str, read: impl FnOnce(&mut Self, &str) -> Result<T>) -> Result<Option<T>> {
        if self.open_entities.is_empty() {
            return self.ill_formed("in the DOCTYPE itself, a parameter entity may only stand between declarations");
        }
        let Some(text) = self.parameter(name)? else { return Ok(None) };
        self.within_entity(format!("%{name};"), |dtd| read(dtd, &text)).map(Some)
    }

    /// Reads what follows `<!ELEMENT`. It gives `None` if that is malformed.
    fn declare_element(&mut self, body: &str) -> Result<Option<()>> {
        let Some((name, model)) = name_after_space(body).and_then(|(name, rest)| Some((name, after_space(rest)?)))
        else {
            return Ok(None);
        };
        match content::model(model) {
            Ok(content) => self.current.declarations.elements.push(ElementDeclaration { name: name.into(), content }),
            Err(ModelError::Malformed) => return Ok(None),
            Err(ModelError::TooDeep) => {
                let message = format!("a content model is nested past the depth limit of {}", limits::GROUPS);
                return Err(limits::exceeded(self.site, message));
            }
        }
        Ok(Some(()))
    }

    fn declare_notation(&mut self, body: &str) -> Option<()> {
        let (name, rest) = name_after_space(body).filter(|(name, _)| !name.contains(':'))?;
        external_id(rest).filter(|(_, rest)| chars::is_blank(rest))?;
        self.current.declarations.notations.push(name.into());
        Some(())
    }

    /// Reads what follows `<!ENTITY`. It gives `None` if that is malformed.
    fn declare_entity(&mut self, body: &str, base: &Base) -> Result<Option<()>> {
        let parameter = after_space(body).and_then(|rest| rest.strip_prefix('%'));
        let Some((name, rest)) = name_after_space(parameter.unwrap_or(body)) else { return Ok(None) };
        if name.contains(':') {
            return self.ill_formed(format!("the name of the entity {} contains a colon", clipped(name, 60)));
        }
        let (entity, rest) = if let Some((literal, rest)) = literal_after_space(rest) {
            (self.entity_value(literal)?.map(|value| Entity::Internal(value.into())), rest)
        } else if let Some((ExternalId { system: Some(href), public }, rest)) = external_id(rest) {
            let data = name_after_space(rest).filter(|(keyword, _)| *keyword == "NDATA" && parameter.is_none());
            match data.and_then(|(_, rest)| name_after_space(rest)) {
                Some((notation, rest)) => {
                    if !self.current.general.contains_key(name) {
                        self.current.declarations.unparsed_entities.insert(name.into(), notation.into());
                    }
                    (Some(Entity::Unparsed), rest)
                }
                None => (Some(Entity::External { href: OwnedExternalId::new(href, public), base: base.clone() }), rest),
            }
        } else {
            return Ok(None);
        };
        if self.is_standalone && parameter.is_none() && self.open_entities.is_empty() {
            self.own_entities.insert(name.into());
        }
        let table = if parameter.is_some() { &mut self.current.parameters } else { &mut self.current.general };
        if let Some(entity) = entity {
            table.entry(name.into()).or_insert(entity);
        }
        Ok(chars::is_blank(rest).then_some(()))
    }

    /// The replacement text of an entity. Character references and parameter entities are expanded now, and general
    /// entities where it is used. It is `None` if a parameter entity is not known.
    fn entity_value(&mut self, mut literal: &str) -> Result<Option<String>> {
        let mut value = String::new();
        while let Some(at) = literal.find(['&', '%']) {
            value.push_str(&literal[..at]);
            literal = &literal[at..];
            let length = if let Some((character, length)) = markup::character_reference(literal) {
                value.push(character);
                length
            } else if let Some(name) = markup::reference_name(literal) {
                if literal.starts_with('&') {
                    value.extend(["&", name, ";"]);
                } else {
                    let Some(inner) = self.in_parameter(name, Self::entity_value)?.flatten() else { return Ok(None) };
                    value.push_str(&inner);
                }
                name.len() + 2
            } else {
                return self.ill_formed("in an entity's value, a bare & must be written &amp;, and % as &#37;");
            };
            literal = &literal[length..];
        }
        Ok(Some(value + literal))
    }
}

/// Whether a declaration that XML refuses has the marks of SGML.
fn is_sgml(keyword: &str, body: &str) -> bool {
    let mut words = chars::tokens(body);
    let is_marked = match keyword {
        "" => body.is_empty(),
        "ENTITY" => words.any(|word| matches!(word, "SDATA" | "CDATA" | "PI" | "SUBDOC")),
        "ELEMENT" => words.any(|word| matches!(word, "-" | "O" | "o")),
        "ATTLIST" => words.any(|word| matches!(word, "NAME" | "NAMES" | "NUMBER" | "NUMBERS" | "#CURRENT" | "#CONREF")),
        _ => matches!(keyword, "SHORTREF" | "USEMAP" | "SGML"),
    };
    is_marked || chars::tokens(body).any(|word| word.starts_with("--"))
}
