//! Attribute defaults. A large DTD declares thousands, of which a document needs few, so they are read on demand.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::declarations::spaced_name;
use super::subset::spaced_literal;
use super::{AttributeDefault, Dtd, Outcome};
use crate::xml::diagnosis::NOT_WELL_FORMED;
use crate::xml::{chars, markup};

const TYPES: [&str; 8] = ["CDATA", "ID", "IDREF", "IDREFS", "ENTITY", "ENTITIES", "NMTOKEN", "NMTOKENS"];

impl Dtd<'_, '_> {
    /// `body` is what follows `<!ATTLIST`.
    pub(super) fn keep_attribute_list(&mut self, body: &str) -> Outcome {
        let body = body.trim_ascii_start();
        let (first, list) = body.split_at(body.find(chars::is_space).unwrap_or(body.len()));
        if let Some(first) = self.substituted(first)? {
            let (element, more) = markup::split_name(first.trim_ascii_start());
            self.attribute_lists.entry(element.into()).or_default().push(format!("{more}{list}"));
        }
        Ok(())
    }

    /// A list in another file that is malformed gives no defaults, and is not the document's fault.
    pub(super) fn defaults_of(&mut self, element: &str) -> Outcome<Option<Rc<[AttributeDefault]>>> {
        if let Some(lists) = self.new_attribute_lists(element) {
            let (mut defaults, mut declared) = (Vec::new(), FxHashSet::default());
            for list in lists {
                let list = match self.within("ATTLIST".into(), |dtd| dtd.substituted(&list)) {
                    Err(fault) if fault.rule == NOT_WELL_FORMED.id => None,
                    outcome => outcome?,
                };
                // Only the first declaration of an attribute counts.
                let all = list.as_deref().and_then(definitions).into_iter().flatten();
                let first = all.filter(|(name, _)| declared.insert(name.to_string()));
                defaults.extend(first.filter_map(|(name, default)| Some((name.into(), default?.into()))));
            }
            self.defaults.insert(element.into(), defaults.into());
        }
        Ok(self.defaults.get(element).filter(|defaults| !defaults.is_empty()).cloned())
    }
}

/// Each attribute with its default, if it has one; `None` if the list is malformed.
pub(super) fn definitions(mut list: &str) -> Option<Vec<(&str, Option<&str>)>> {
    let mut definitions = Vec::new();
    while !chars::is_blank(list) {
        let (name, after_name) = spaced_name(list)?;
        let after_type = match spaced_name(after_name) {
            Some((kind, after)) if TYPES.contains(&kind) => after,
            Some(("NOTATION", after)) => after_group(after)?,
            _ => after_group(after_name)?,
        };
        let keyword = after_type.trim_ascii_start().strip_prefix('#').map(markup::split_name);
        let default;
        (default, list) = match keyword.unwrap_or(("FIXED", after_type)) {
            ("REQUIRED" | "IMPLIED", rest) => (None, rest),
            ("FIXED", rest) => {
                let (value, rest) = spaced_literal(rest).filter(|(value, _)| !value.contains('<'))?;
                (Some(value), rest)
            }
            _ => return None,
        };
        definitions.push((name, default));
    }
    Some(definitions)
}

fn after_group(text: &str) -> Option<&str> {
    let (values, rest) = text.trim_ascii_start().strip_prefix('(')?.split_once(')')?;
    let is_token = |value: &str| !value.is_empty() && value.chars().all(chars::is_name_char);
    values.split('|').map(chars::trim).all(is_token).then_some(rest)
}
