//! Writes general entities and attribute defaults into the text.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::attributes::{escaped, normalized};
use super::{BROKEN_ENTITY, DtdReader, Entity, LoadError, Result, UNKNOWN_ENTITY, UNREAD_NAMESPACE};
use crate::base::phrase::{clipped, counted, quoted};
use crate::xml::malformed::{how_to_declare, undeclared};
use crate::xml::markup::{self, Token};
use crate::xml::rewritten::{Replacement, Rewriter};
use crate::xml::{Fault, Span, chars, read_state, standard_entities};

/// Where a reference to a general entity stands.
#[derive(Clone, Copy, PartialEq, Eq)]
enum ReferencePlace {
    Content,
    Attribute,
}

/// What has been learnt from the references met so far.
#[derive(Default)]
pub(super) struct Expansions {
    /// The full replacement of each entity met so far: one table for content, and one for attribute values.
    known: [FxHashMap<String, Arc<Replacement>>; 2],
    /// For each entity without a declaration, its first reference and the number of them.
    undeclared: FxHashMap<String, (Span, usize)>,
    has_stand_ins: bool,
    /// A reference to a general entity has been expanded.
    pub is_used: bool,
}

impl DtdReader<'_, '_> {
    /// Expands what follows the offset `from`, and tells whether it left stand-ins for entities that were not read.
    pub(super) fn expand(mut self, text: &mut Rewriter<'_>, from: usize) -> Result<bool> {
        // The defaults were expanded when less had been declared.
        self.expansions.known = Default::default();
        self.content(text, from)?;
        let mut undeclared: Vec<_> = self.expansions.undeclared.into_iter().collect();
        undeclared.sort_by(|(first, here), (second, there)| (here, first).cmp(&(there, second)));
        for (name, (span, count)) in undeclared {
            let (entity, uses) = (clipped(&name, 60), counted(count, "time"));
            self.state.faults.push(match &self.unread {
                Some(part) => Fault::new(&UNKNOWN_ENTITY, span, format!("the entity &{entity}; is unknown"))
                    .help(format!("It is used {uses}, and may be declared in {}, which was not read.", quoted(part)))
                    .unchecked(),
                None => Fault::new(&BROKEN_ENTITY, span, format!("the entity &{entity}; is not declared"))
                    .help(how_to_declare(&name)),
            });
        }
        Ok(self.expansions.has_stand_ins)
    }

    /// The default of an attribute, with the entities that are declared so far expanded.
    pub(super) fn expand_default(&mut self, name: &str, literal: &str) -> Result<String> {
        Ok(self.expanded(format!("@{name}"), literal, ReferencePlace::Attribute)?.text)
    }

    fn is_in_entity(&self) -> bool {
        !self.open_entities.is_empty()
    }

    /// Expands the references and supplies the defaults in element content, from the offset `from` on.
    fn content(&mut self, text: &mut Rewriter<'_>, from: usize) -> Result {
        let mut depth = 0_usize;
        let mut is_balanced = true;
        for (token, range) in markup::tokens(text.original, from) {
            match token {
                // Outside the root, a reference is left for the parser to refuse.
                Token::Text if depth > 0 || self.is_in_entity() => {
                    self.references(text, range, ReferencePlace::Content)?
                }
                Token::StartTag | Token::EmptyTag => {
                    depth += usize::from(token == Token::StartTag);
                    self.start_tag(text, range)?;
                }
                Token::EndTag if depth > 0 => depth -= 1,
                Token::EndTag | Token::Other => is_balanced = false,
                _ => {}
            }
        }
        match self.open_entities.last() {
            Some(entity) if depth > 0 || !is_balanced => {
                self.ill_formed(format!("the tags in the entity {} are not balanced", clipped(entity, 60)))
            }
            _ => Ok(()),
        }
    }

    fn start_tag(&mut self, text: &mut Rewriter<'_>, range: Range<usize>) -> Result {
        let (tag, merged) = (&text.original[range.clone()], self.merged.clone());
        let effects = merged.effects.get(markup::tag_name(tag));
        if effects.is_some() || tag.contains(['&', '\r']) {
            for (name, value) in markup::attributes(tag) {
                let (written, place) = (&tag[value.clone()], range.start + value.start..range.start + value.end);
                let is_tokenized = || effects.is_some_and(|effects| effects.tokenized.contains(name));
                if written.contains(|it| it == '&' || chars::is_space(it)) && is_tokenized() {
                    self.tokenized_value(text, place)?;
                } else {
                    self.references(text, place, ReferencePlace::Attribute)?;
                }
            }
        }
        let Some(effects) = effects.filter(|effects| !effects.defaults.is_empty()) else { return Ok(()) };
        if !self.is_in_entity() {
            self.site = Span::own(range.clone());
        }
        let written: FxHashSet<&str> = markup::attributes(tag).map(|(name, _)| name).collect();
        let end = range.end - if tag.ends_with("/>") { 2 } else { 1 };
        for (_, attribute) in effects.defaults.iter().filter(|(name, _)| !written.contains(&**name)) {
            self.spend(attribute.len())?;
            text.supply(end, attribute);
        }
        Ok(())
    }

    /// Collapses the spaces in a value. One that is ill-formed is left for the parser to refuse.
    fn tokenized_value(&mut self, text: &mut Rewriter<'_>, range: Range<usize>) -> Result {
        let (whole, mut value) = (text.original, Rewriter::starting_at(text.original, range.start));
        self.references(&mut value, range.clone(), ReferencePlace::Attribute)?;
        let expanded = value.finish_at(range.end).text;
        let value = normalized(&expanded, true).map_or(expanded, |value| escaped(&value));
        if value != whole[range.clone()] {
            text.replace(range, &value);
        }
        Ok(())
    }

    /// Replaces each entity reference in a range of text or of an attribute value.
    fn references(&mut self, text: &mut Rewriter<'_>, range: Range<usize>, context: ReferencePlace) -> Result {
        let part = &text.original[range.clone()];
        for at in memchr::memchr2_iter(b'&', b'\r', part.as_bytes()) {
            let start = range.start + at;
            if part.as_bytes()[at] == b'\r' {
                // In an entity it came from a character reference, and the parser must not take it for a line end.
                if self.is_in_entity() {
                    text.replace(start..start + 1, if context == ReferencePlace::Content { "&#13;" } else { " " });
                }
                continue;
            }
            let Some(name) = markup::reference_name(&part[at..]) else {
                if self.is_in_entity() && markup::character_reference(&part[at..]).is_none() {
                    return self.ill_formed("in an entity or a default, a bare & must be written &amp;");
                }
                continue;
            };
            if markup::predefined(name).is_none() {
                let reference = start..start + name.len() + 2;
                if !self.is_in_entity() {
                    self.site = Span::own(reference.clone());
                }
                let replacement = self.replacement(name, context)?;
                self.spend(replacement.text.len())?;
                text.splice(reference, &replacement);
            }
        }
        Ok(())
    }

    /// What a general entity stands for, with the references in it expanded.
    fn replacement(&mut self, name: &str, context: ReferencePlace) -> Result<Arc<Replacement>> {
        if let Some(known) = self.expansions.known[context as usize].get(name) {
            return Ok(known.clone());
        }
        self.expansions.is_used = true;
        let reference = format!("&{name};");
        let entity = self.general_entity(name);
        let text = match entity {
            _ if self.is_standalone && self.has_external_parts && !self.own_entities.contains(name) => {
                let entity = clipped(&reference, 60);
                return self.ill_formed(format!(
                    "the document says standalone=\"yes\", but its DOCTYPE itself does not declare the entity {entity}"
                ));
            }
            Some(Entity::Internal(text)) => Some(text),
            Some(Entity::External { href, base }) if context == ReferencePlace::Content => {
                self.load(&base, &href, |dtd, reason| report_unread_entity(dtd, &href, &reason))?.map(|(text, _)| text)
            }
            Some(_) => {
                let message = format!("the entity {} names a file, which is not allowed here", clipped(&reference, 60));
                return self.ill_formed(message);
            }
            None if !self.has_external_parts => return Err(undeclared(name, self.site)),
            None => match standard_entities::references(name) {
                Some(references) if self.unread.is_some() => Some(references.into()),
                standard => {
                    self.expansions.undeclared.entry(name.into()).or_insert((self.site, 0)).1 += 1;
                    return Ok(Arc::new(standard.unwrap_or_else(|| self.stand_in(name, context)).into()));
                }
            },
        };
        let replacement = Arc::new(match text {
            Some(text) => self.expanded(reference, &text, context)?,
            None => self.stand_in(name, context).into(),
        });
        self.expansions.known[context as usize].insert(name.into(), replacement.clone());
        Ok(replacement)
    }

    /// The text of an entity or a default, with its own references expanded.
    fn expanded(&mut self, label: String, text: &str, context: ReferencePlace) -> Result<Replacement> {
        let mut inner = Rewriter::new(text);
        self.within_entity(label, |dtd| match context {
            ReferencePlace::Content => dtd.content(&mut inner, 0),
            ReferencePlace::Attribute if text.contains('<') => dtd.ill_formed("an attribute value contains <"),
            ReferencePlace::Attribute => dtd.references(&mut inner, 0..text.len(), context),
        })?;
        let expanded = inner.finish_at(text.len());
        Ok(match context {
            ReferencePlace::Content => expanded,
            ReferencePlace::Attribute => expanded.text.replace('"', "&#34;").replace('\'', "&#39;").into(),
        })
    }

    /// The text that takes the place of an entity whose content is not known.
    fn stand_in(&mut self, name: &str, context: ReferencePlace) -> String {
        self.expansions.has_stand_ins = true;
        match context {
            ReferencePlace::Content => format!("<entity xmlns='{UNREAD_NAMESPACE}'/>"),
            ReferencePlace::Attribute => format!("&amp;{name};"),
        }
    }
}

/// Reports an external general entity that could not be read.
fn report_unread_entity(dtd: &mut DtdReader<'_, '_>, href: &str, reason: &LoadError) {
    let ours = match reason {
        LoadError::Refused(refusal) => read_state::not_followed(refusal, href, dtd.site),
        LoadError::Faulty(_) => None,
    };
    let advice = reason.advice(dtd.state);
    let broken = || {
        Fault::new(&BROKEN_ENTITY, dtd.site, format!("the entity file {} was not read: {reason}", quoted(href)))
            .subject(href)
            .help(advice)
    };
    dtd.state.faults.push(ours.unwrap_or_else(broken));
}
