//! Writes general entities and attribute defaults into the text.

use std::ops::Range;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    BROKEN_ENTITY, Dtd, Entity, Outcome, UNKNOWN_ENTITY, UNREAD, Unread, how_to_declare, standard, undeclared,
};
use crate::base::phrase::{clipped, counted, quoted};
use crate::xml::markup::{self, Token};
use crate::xml::rewritten::Rewriter;
use crate::xml::{Fault, Span, trail};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Context {
    Content,
    Attribute,
}

struct Expander<'t, 'a> {
    dtd: Dtd<'t, 'a>,
    /// The full replacement of each entity met, in content and in attributes.
    known: [FxHashMap<String, Rc<str>>; 2],
    /// For each entity without a declaration, its first reference and the number of them.
    undeclared: FxHashMap<String, (Span, usize)>,
    has_stand_ins: bool,
}

/// Expands what follows the offset `from`, and tells whether it left stand-ins for entities that were not read.
pub(super) fn expand(dtd: Dtd<'_, '_>, text: &mut Rewriter<'_>, from: usize) -> Outcome<bool> {
    let mut expander =
        Expander { dtd, known: Default::default(), undeclared: Default::default(), has_stand_ins: false };
    expander.content(text, from)?;
    let mut undeclared: Vec<_> = expander.undeclared.into_iter().collect();
    undeclared.sort_by(|(first, here), (second, there)| (here, first).cmp(&(there, second)));
    for (name, (span, count)) in undeclared {
        let (entity, uses) = (clipped(&name, 60), counted(count, "time"));
        expander.dtd.trail.faults.push(match &expander.dtd.unread {
            Some(part) => Fault::new(&UNKNOWN_ENTITY, span, format!("the entity &{entity}; is unknown"))
                .help(format!("It is used {uses}, and may be declared in {}, which was not read.", quoted(part)))
                .unchecked(),
            None => Fault::new(&BROKEN_ENTITY, span, format!("the entity &{entity}; is not declared"))
                .help(how_to_declare(&name)),
        });
    }
    Ok(expander.has_stand_ins)
}

impl Expander<'_, '_> {
    fn is_in_entity(&self) -> bool {
        !self.dtd.open.is_empty()
    }

    fn content(&mut self, text: &mut Rewriter<'_>, from: usize) -> Outcome {
        let mut depth = 0_usize;
        let mut is_balanced = true;
        for (token, range) in markup::tokens(text.original, from) {
            match token {
                // Outside the root, a reference is left for the parser to refuse.
                Token::Text if depth > 0 || self.is_in_entity() => self.references(text, range, Context::Content)?,
                Token::StartTag | Token::EmptyTag => {
                    depth += usize::from(token == Token::StartTag);
                    self.start_tag(text, range)?;
                }
                Token::EndTag if depth > 0 => depth -= 1,
                Token::EndTag | Token::Other => is_balanced = false,
                _ => {}
            }
        }
        match self.dtd.open.last() {
            Some(entity) if depth > 0 || !is_balanced => {
                self.dtd.ill_formed(format!("the tags in the entity {} are not balanced", clipped(entity, 60)))
            }
            _ => Ok(()),
        }
    }

    fn start_tag(&mut self, text: &mut Rewriter<'_>, range: Range<usize>) -> Outcome {
        let tag = &text.original[range.clone()];
        if tag.contains('&') {
            for (_, value) in markup::attributes(tag) {
                self.references(text, range.start + value.start..range.start + value.end, Context::Attribute)?;
            }
        }
        if !self.is_in_entity() {
            self.dtd.site = Span::own(range.clone());
        }
        let Some(defaults) = self.dtd.defaults_of(markup::tag_name(tag))? else { return Ok(()) };
        let written: FxHashSet<&str> = markup::attributes(tag).map(|(name, _)| name).collect();
        let end = range.end - if tag.ends_with("/>") { 2 } else { 1 };
        for (name, value) in defaults.iter().filter(|(name, _)| !written.contains(name.as_str())) {
            let value = self.within(format!("@{name}"), value, Context::Attribute)?;
            let attribute = format!(" {name}=\"{value}\"");
            self.dtd.spend(attribute.len())?;
            text.replace(end..end, &attribute);
        }
        Ok(())
    }

    fn references(&mut self, text: &mut Rewriter<'_>, range: Range<usize>, context: Context) -> Outcome {
        let part = &text.original[range.clone()];
        for at in memchr::memchr_iter(b'&', part.as_bytes()) {
            let Some(name) = markup::reference_name(&part[at..]) else {
                if self.is_in_entity() && markup::character_reference(&part[at..]).is_none() {
                    return self.dtd.ill_formed("in this entity, a bare & must be written &amp;");
                }
                continue;
            };
            if !matches!(name, "amp" | "lt" | "gt" | "quot" | "apos") {
                let reference = range.start + at..range.start + at + name.len() + 2;
                if !self.is_in_entity() {
                    self.dtd.site = Span::own(reference.clone());
                }
                let replacement = self.replacement(name, context)?;
                self.dtd.spend(replacement.len())?;
                text.replace(reference, &replacement);
            }
        }
        Ok(())
    }

    fn replacement(&mut self, name: &str, context: Context) -> Outcome<Rc<str>> {
        if let Some(known) = self.known[context as usize].get(name) {
            return Ok(known.clone());
        }
        let reference = format!("&{name};");
        let text = match self.dtd.general_entity(name) {
            Some(Entity::Internal(text)) => Some(text),
            Some(Entity::External { href, base }) if context == Context::Content => {
                self.dtd.load(&base, &href, |dtd, reason| report(dtd, &href, &reason)).map(|(text, _)| text)
            }
            Some(_) => {
                let message = format!("the entity {} names a file, which is not allowed here", clipped(&reference, 60));
                return self.dtd.ill_formed(message);
            }
            None if !self.dtd.has_external_parts => return Err(undeclared(name, self.dtd.site)),
            None => match standard::references(name) {
                Some(references) if self.dtd.unread.is_some() => Some(references.into()),
                standard => {
                    self.undeclared.entry(name.into()).or_insert((self.dtd.site, 0)).1 += 1;
                    return Ok(standard.map_or_else(|| self.stand_in(name, context), Rc::from));
                }
            },
        };
        let replacement = match text {
            Some(text) => self.within(reference, &text, context)?.into(),
            None => self.stand_in(name, context),
        };
        self.known[context as usize].insert(name.into(), replacement.clone());
        Ok(replacement)
    }

    /// The text of an entity or a default, with its own references expanded.
    fn within(&mut self, label: String, text: &str, context: Context) -> Outcome<String> {
        self.dtd.enter(label)?;
        let mut inner = Rewriter::new(text);
        match context {
            Context::Content => self.content(&mut inner, 0)?,
            Context::Attribute if text.contains('<') => return self.dtd.ill_formed("an attribute value contains <"),
            Context::Attribute => self.references(&mut inner, 0..text.len(), context)?,
        }
        self.dtd.open.pop();
        let expanded = inner.finish().text.into_owned();
        Ok(if context == Context::Content { expanded } else { expanded.replace('"', "&#34;").replace('\'', "&#39;") })
    }

    fn stand_in(&mut self, name: &str, context: Context) -> Rc<str> {
        self.has_stand_ins = true;
        match context {
            Context::Content => format!("<entity xmlns='{UNREAD}'/>").into(),
            Context::Attribute => format!("&amp;{name};").into(),
        }
    }
}

fn report(dtd: &mut Dtd<'_, '_>, href: &str, reason: &Unread) {
    let ours = match reason {
        Unread::Refused(refusal) => trail::not_followed(refusal, href, dtd.site),
        Unread::Faulty(_) => None,
    };
    let broken = || {
        Fault::new(&BROKEN_ENTITY, dtd.site, format!("the entity file {} was not read: {reason}", quoted(href)))
            .subject(href)
    };
    dtd.trail.faults.push(ours.unwrap_or_else(broken));
}
