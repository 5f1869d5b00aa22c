//! Single declarations. Those of entities and attribute defaults are kept; a DTD is not validated against.

use std::path::Path;
use std::rc::Rc;

use super::attributes::definitions;
use super::subset::{external_id, spaced_literal};
use super::{Dtd, Entity, Outcome};
use crate::xml::{chars, markup};

impl Dtd<'_, '_> {
    /// `declaration` is what stands between `<!` and `>`.
    pub(super) fn declare(&mut self, declaration: &str, base: &Rc<Path>) -> Outcome {
        let (keyword, body) = markup::split_name(declaration);
        // Content models are most of a large DTD, and of no use here.
        if keyword == "ELEMENT" && !self.open.is_empty() {
            return Ok(());
        }
        if keyword == "ATTLIST" && !self.open.is_empty() {
            return self.keep_attribute_list(body);
        }
        let Some(body) = self.substituted(body)? else { return Ok(()) };
        let understood = match keyword {
            "ENTITY" => self.declare_entity(&body, base)?,
            "ATTLIST" => {
                self.keep_attribute_list(&body)?;
                spaced_name(&body).and_then(|(_, list)| definitions(list)).map(drop)
            }
            "ELEMENT" => spaced_name(&body).filter(|(_, model)| is_content_model(chars::trim(model))).map(drop),
            "NOTATION" => spaced_name(&body).filter(|(_, rest)| is_notation_id(rest)).map(drop),
            _ => return self.ill_formed("a declaration must be ENTITY, ELEMENT, ATTLIST or NOTATION"),
        };
        understood.map_or_else(|| self.ill_formed(format!("a declaration <!{keyword}> is malformed")), Ok)
    }

    /// A text with the parameter entities outside its quotes replaced; `None` if one of them is not known.
    pub(super) fn substituted(&mut self, mut text: &str) -> Outcome<Option<String>> {
        let mut result = String::new();
        while let Some(at) = text.find(['%', '"', '\'']) {
            result.push_str(&text[..at]);
            text = &text[at..];
            if let Some(name) = markup::reference_name(text).filter(|_| text.starts_with('%')) {
                let Some(inner) = self.in_parameter(name, Self::substituted)? else { return Ok(None) };
                result.extend([" ", &inner, " "]);
                text = &text[name.len() + 2..];
            } else {
                let length = markup::split_literal(text).map_or(1, |(literal, _)| literal.len() + 2);
                result.push_str(&text[..length]);
                text = &text[length..];
            }
        }
        Ok(Some(result + text))
    }

    /// Reads the text of a parameter entity that is referred to within a declaration.
    fn in_parameter(
        &mut self,
        name: &str,
        read: fn(&mut Self, &str) -> Outcome<Option<String>>,
    ) -> Outcome<Option<String>> {
        if self.open.is_empty() {
            return self.ill_formed("in the DOCTYPE itself, a parameter entity may only stand between declarations");
        }
        let Some(text) = self.parameter(name)? else { return Ok(None) };
        self.within(format!("%{name};"), |dtd| read(dtd, &text))
    }

    /// `None` if it is malformed.
    fn declare_entity(&mut self, body: &str, base: &Rc<Path>) -> Outcome<Option<()>> {
        let parameter = body.trim_ascii_start().strip_prefix('%');
        let Some((name, rest)) = spaced_name(parameter.unwrap_or(body)) else { return Ok(None) };
        let (entity, rest) = if let Some((literal, rest)) = spaced_literal(rest) {
            (self.entity_value(literal)?.map(|value| Entity::Internal(value.into())), rest)
        } else if let Some((Some(href), rest)) = external_id(rest) {
            match spaced_name(rest).filter(|(keyword, _)| *keyword == "NDATA").and_then(|(_, it)| spaced_name(it)) {
                Some((_, rest)) => (Some(Entity::Unparsed), rest),
                None => (Some(Entity::External { href: href.into(), base: base.clone() }), rest),
            }
        } else {
            return Ok(None);
        };
        let table = if parameter.is_some() { &mut self.parameters } else { &mut self.general };
        if let Some(entity) = entity {
            table.entry(name.into()).or_insert(entity);
        }
        Ok(chars::is_blank(rest).then_some(()))
    }

    /// Character references and parameter entities are replaced now, and other entities where the value is used.
    fn entity_value(&mut self, mut literal: &str) -> Outcome<Option<String>> {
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
                    let Some(inner) = self.in_parameter(name, Self::entity_value)? else { return Ok(None) };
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

pub(super) fn spaced_name(text: &str) -> Option<(&str, &str)> {
    let (name, rest) = markup::split_name(text.strip_prefix(chars::is_space)?.trim_ascii_start());
    name.starts_with(chars::is_name_start).then_some((name, rest))
}

fn is_notation_id(text: &str) -> bool {
    let public_only = text.trim_ascii_start().strip_prefix("PUBLIC").and_then(spaced_literal).map(|(_, rest)| rest);
    let with_system = external_id(text).and_then(|(system, rest)| system.and(Some(rest)));
    with_system.or(public_only).is_some_and(chars::is_blank)
}

/// Whether names, groups and connectors alternate as they must.
fn is_content_model(model: &str) -> bool {
    let (mut rest, mut depth) = (model, 0_usize);
    loop {
        while let Some(inner) = rest.strip_prefix('(') {
            (rest, depth) = (inner.trim_ascii_start(), depth + 1);
        }
        let (name, after) = rest.strip_prefix("#PCDATA").map_or_else(|| markup::split_name(rest), |it| ("text", it));
        if depth == 0 || !chars::is_name(name) {
            return matches!(model, "EMPTY" | "ANY");
        }
        rest = after;
        loop {
            rest = rest.strip_prefix(['?', '*', '+']).unwrap_or(rest).trim_ascii_start();
            let Some(after) = rest.strip_prefix(')').filter(|_| depth > 0) else { break };
            (rest, depth) = (after, depth - 1);
        }
        match rest.strip_prefix(['|', ',']).filter(|_| depth > 0) {
            Some(after) => rest = after.trim_ascii_start(),
            None => return depth == 0 && rest.is_empty(),
        }
    }
}
