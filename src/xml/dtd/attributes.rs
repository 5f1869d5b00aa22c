//! `<!ATTLIST>`, and what it does to the values of attributes.

use rustc_hash::{FxHashMap, FxHashSet};

use super::literals::{after_space, literal_after_space, name_after_space};
use super::{DtdReader, Result};
use crate::xml::doctype::{AttributeDeclaration, AttributeType, Declarations, Presence};
use crate::xml::dtd_data::AttributeEffects;
use crate::xml::{chars, markup};

/// The effects of all attribute-list declarations, by the name of the element.
pub(super) fn effects(declarations: &Declarations) -> FxHashMap<Box<str>, AttributeEffects> {
    let of_list = |list: &[AttributeDeclaration]| {
        let mut effects = AttributeEffects::default();
        for AttributeDeclaration { name, kind, presence } in list {
            let written = |value| (name.clone(), format!(" {name}=\"{}\"", escaped(value)).into());
            effects.defaults.extend(presence.supplied().map(written));
            effects.tokenized.extend((*kind != AttributeType::Cdata).then(|| name.clone()));
            effects.idrefs.extend(matches!(kind, AttributeType::Idref | AttributeType::Idrefs).then(|| name.clone()));
            effects.ids.extend((*kind == AttributeType::Id && &**name != "xml:id").then(|| name.clone()));
        }
        effects
    };
    declarations.attributes.iter().map(|(element, list)| (element.clone(), of_list(list))).collect()
}

/// Keeps only the first declaration of each attribute, which is the one that binds.
pub(super) fn drop_repeats(list: &mut Vec<AttributeDeclaration>) {
    let mut seen = FxHashSet::default();
    let is_first: Vec<bool> = list.iter().map(|attribute| seen.insert(&*attribute.name)).collect();
    let mut is_first = is_first.into_iter();
    list.retain(|_| is_first.next() == Some(true));
}

impl DtdReader<'_, '_> {
    /// Reads what follows `<!ATTLIST`. It gives `None` if that is malformed.
    pub(super) fn declare_attributes(&mut self, body: &str) -> Result<Option<()>> {
        let Some((element, mut rest)) = name_after_space(body) else { return Ok(None) };
        let mut list = Vec::new();
        while !chars::is_blank(rest) {
            let Some((name, after_name)) = name_after_space(rest) else { return Ok(None) };
            let Some((kind, after_type)) = attribute_type(after_name) else { return Ok(None) };
            let keyword = after_space(after_type).and_then(|it| it.strip_prefix('#')).map(markup::split_name);
            let presence;
            (presence, rest) = match keyword {
                Some(("REQUIRED", rest)) => (Presence::Required, rest),
                Some(("IMPLIED", rest)) => (Presence::Implied, rest),
                Some(("FIXED", _)) | None => {
                    let literal = literal_after_space(keyword.map_or(after_type, |(_, rest)| rest));
                    let Some((literal, rest)) = literal else { return Ok(None) };
                    let value = self.default_value(name, literal, &kind)?;
                    (if keyword.is_some() { Presence::Fixed(value) } else { Presence::Default(value) }, rest)
                }
                Some(_) => return Ok(None),
            };
            list.push(AttributeDeclaration { name: name.into(), kind, presence });
        }
        self.current.declarations.attributes.entry(element.into()).or_default().append(&mut list);
        Ok(Some(()))
    }

    fn default_value(&mut self, name: &str, literal: &str, kind: &AttributeType) -> Result<Box<str>> {
        // A standalone document may not use outside entities, but the outside declarations may.
        let is_standalone = self.is_standalone;
        self.is_standalone &= self.open_entities.is_empty();
        let expanded = self.expand_default(name, literal);
        self.is_standalone = is_standalone;
        match normalized(&expanded?, *kind != AttributeType::Cdata) {
            Some(value) => Ok(value.into()),
            None => self.ill_formed("in an attribute's default, a bare & must be written &amp;"),
        }
    }
}

fn attribute_type(text: &str) -> Option<(AttributeType, &str)> {
    let (keyword, rest) = markup::split_name(after_space(text)?);
    let is_token = |value: &str| !value.is_empty() && value.chars().all(chars::is_name_char);
    let kind = match keyword {
        "CDATA" => AttributeType::Cdata,
        "ID" => AttributeType::Id,
        "IDREF" => AttributeType::Idref,
        "IDREFS" => AttributeType::Idrefs,
        "ENTITY" => AttributeType::Entity,
        "ENTITIES" => AttributeType::Entities,
        "NMTOKEN" => AttributeType::Nmtoken,
        "NMTOKENS" => AttributeType::Nmtokens,
        "NOTATION" => {
            return choices(after_space(rest)?, chars::is_name)
                .map(|(names, rest)| (AttributeType::Notation(names), rest));
        }
        "" => return choices(rest, is_token).map(|(values, rest)| (AttributeType::Enumeration(values), rest)),
        _ => return None,
    };
    Some((kind, rest))
}

/// The values of the `(a | b)` that a text starts with, and the rest.
fn choices(text: &str, is_allowed: fn(&str) -> bool) -> Option<(Vec<Box<str>>, &str)> {
    let (values, rest) = text.strip_prefix('(')?.split_once(')')?;
    let values = values.split('|').map(chars::trim).map(|value| is_allowed(value).then(|| value.into()));
    Some((values.collect::<Option<_>>()?, rest))
}

/// Normalises an attribute value as section 3.3.3 of XML says. It gives `None` if there is a reference to anything but
/// a character or a predefined entity.
pub(super) fn normalized(mut written: &str, is_tokenized: bool) -> Option<String> {
    let mut value = String::new();
    while let Some(at) = written.find(['&', '\t', '\n', '\r']) {
        let rest = &written[at..];
        let named = || markup::reference_name(rest).and_then(|name| Some((markup::predefined(name)?, name.len() + 2)));
        let (character, length) = if rest.starts_with('&') {
            markup::character_reference(rest).or_else(named)?
        } else {
            (' ', 1 + usize::from(rest.starts_with("\r\n")))
        };
        value.push_str(&written[..at]);
        value.push(character);
        written = &rest[length..];
    }
    value.push_str(written);
    Some(if is_tokenized { value.split(' ').filter(|it| !it.is_empty()).collect::<Vec<_>>().join(" ") } else { value })
}

/// A value as it must be written between quotes of either kind for the parser to leave it as it is.
pub(super) fn escaped(value: &str) -> String {
    let mut written = String::new();
    for character in value.chars() {
        match character {
            '&' | '<' | '"' | '\'' | '\t' | '\n' | '\r' => written.push_str(&format!("&#{};", u32::from(character))),
            _ => written.push(character),
        }
    }
    written
}
