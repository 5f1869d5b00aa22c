//! From the patterns of a grammar to what each element that a document can reach may hold.

use std::cell::Cell;

use rustc_hash::FxHashSet;

use super::model::{Model, Named, Pattern};
use super::{AttributeEntry, ElementEntry, Glossary};
use crate::xml::Name;

/// References are followed no deeper, so that a grammar which the validator would refuse cannot exhaust the stack.
const DEEPEST: usize = 500;

pub fn glossary(model: &Model, start: &Pattern) -> Glossary {
    let walker = Walker { model, live: vec![Cell::new(None); model.definitions.len()], depth: Cell::new(0) };
    let (mut glossary, roots) = (Glossary::default(), walker.content(start).elements);
    let (mut pending, mut seen) = (roots.clone(), FxHashSet::default());
    let names_of = |elements: &[usize]| -> Vec<Option<Name>> {
        elements.iter().flat_map(|number| model.elements[*number].names.listed()).collect()
    };
    while let Some(number) = pending.pop() {
        if !seen.insert(number) {
            continue;
        }
        let element = &model.elements[number];
        let content = walker.content(&element.content);
        pending.extend(&content.elements);
        let children = names_of(&content.elements);
        for name in element.names.listed() {
            let Some(name) = name else {
                glossary.wildcards.push(element.names.clone());
                continue;
            };
            glossary.add(ElementEntry {
                name,
                description: element.description.clone(),
                models: vec![walker.spelt(&element.content).unwrap_or_else(|| "empty".into())],
                children: children.iter().flatten().copied().collect(),
                holds_text: content.is_open || !content.values.is_empty(),
                holds_any: children.contains(&None),
                parents: Vec::new(),
                is_root: roots.contains(&number),
                attributes: content
                    .attributes
                    .iter()
                    .flat_map(|(it, required)| walker.attribute(it, *required))
                    .collect(),
                has_any_attribute: content.attributes.iter().any(|(it, _)| it.names.listed().contains(&None)),
            });
        }
    }
    glossary
}

/// What occurs in a pattern, not counting the inside of its elements and attributes.
#[derive(Default)]
struct Content<'m> {
    elements: Vec<usize>,
    /// Each with whether it is required.
    attributes: Vec<(&'m Named, bool)>,
    values: Vec<(String, Option<String>)>,
    datatypes: Vec<&'m str>,
    /// Text is allowed that is none of the values.
    is_open: bool,
    is_list: bool,
    followed: FxHashSet<usize>,
}

struct Walker<'m> {
    model: &'m Model,
    /// For each definition, whether anything matches it.
    live: Vec<Cell<Option<bool>>>,
    depth: Cell<usize>,
}

impl<'m> Walker<'m> {
    fn deeper<T: Default>(&self, work: impl FnOnce() -> T) -> T {
        self.depth.set(self.depth.get() + 1);
        let result = if self.depth.get() > DEEPEST { T::default() } else { work() };
        self.depth.set(self.depth.get() - 1);
        result
    }

    fn is_live(&self, pattern: &Pattern) -> bool {
        match pattern {
            Pattern::NotAllowed => false,
            Pattern::Joined('|', parts) => parts.iter().any(|part| self.is_live(part)),
            Pattern::Joined(_, parts) => parts.iter().all(|part| self.is_live(part)),
            Pattern::Repeated('+', inner) | Pattern::List(inner) => self.is_live(inner),
            Pattern::Attribute(attribute) => self.is_live(&attribute.content),
            Pattern::Reference(number) => self.live[*number].get().unwrap_or_else(|| {
                self.live[*number].set(Some(false));
                let is_live = self.deeper(|| self.is_live(&self.model.definitions[*number].pattern));
                self.live[*number].set(Some(is_live));
                is_live
            }),
            _ => true,
        }
    }

    fn content(&self, pattern: &'m Pattern) -> Content<'m> {
        let mut content = Content::default();
        self.gather(pattern, true, &mut content);
        content
    }

    fn gather(&self, pattern: &'m Pattern, required: bool, into: &mut Content<'m>) {
        match pattern {
            _ if !self.is_live(pattern) => {}
            Pattern::Empty | Pattern::NotAllowed => {}
            Pattern::Text => into.is_open = true,
            Pattern::Data(name) => {
                into.is_open = true;
                into.datatypes.extend(Some(&**name).filter(|name| !into.datatypes.contains(name)));
            }
            Pattern::Value(value, description) => {
                if into.values.iter().all(|(known, _)| known != value) {
                    into.values.push((value.clone(), description.clone()));
                }
            }
            Pattern::Reference(number) if into.followed.insert(*number) => {
                self.deeper(|| self.gather(&self.model.definitions[*number].pattern, required, into));
            }
            Pattern::Reference(_) => {}
            Pattern::Joined(sign, parts) => {
                let required = required && (*sign != '|' || parts.iter().filter(|it| self.is_live(it)).count() == 1);
                parts.iter().for_each(|part| self.gather(part, required, into));
            }
            Pattern::Repeated(sign, inner) => self.gather(inner, required && *sign == '+', into),
            Pattern::List(inner) => {
                into.is_list = true;
                self.gather(inner, required, into);
            }
            Pattern::Element(number) => into.elements.push(*number),
            Pattern::Attribute(attribute) => into.attributes.push((attribute, required)),
        }
    }

    fn attribute(&self, attribute: &'m Named, is_required: bool) -> Vec<AttributeEntry> {
        let mut content = self.content(&attribute.content);
        attribute.samples.iter().for_each(|samples| self.gather(samples, false, &mut content));
        let entry = |name| AttributeEntry {
            name,
            description: attribute.description.clone(),
            is_required,
            default: attribute.default.clone(),
            datatypes: content.datatypes.iter().map(|name| String::from(*name)).collect(),
            is_list: content.is_list,
            is_closed: !content.is_open && !content.values.is_empty(),
            values: content.values.clone(),
        };
        attribute.names.listed().into_iter().flatten().map(entry).collect()
    }

    /// The children of an element as a DTD would give them, with classes by their names. None if there are none.
    fn spelt(&self, pattern: &'m Pattern) -> Option<String> {
        match pattern {
            _ if !self.is_live(pattern) => None,
            Pattern::Empty | Pattern::NotAllowed | Pattern::Attribute(_) => None,
            Pattern::Text => Some("text".into()),
            Pattern::Data(name) => Some(format!("xsd:{name}")),
            Pattern::Value(value, _) => Some(format!("\"{value}\"")),
            Pattern::List(inner) => Some(format!("a list of {}", self.spelt(inner)?)),
            Pattern::Element(number) => {
                let names = self.model.elements[*number].names.listed();
                Some(names.iter().map(|name| name.map_or("ANY", Name::local)).collect::<Vec<_>>().join("|"))
            }
            Pattern::Reference(number) => {
                let definition = &self.model.definitions[*number];
                if matches!(definition.pattern, Pattern::Element(_)) {
                    return self.spelt(&definition.pattern);
                }
                let content = self.content(pattern);
                let holds_some = content.is_open || !content.elements.is_empty() || !content.values.is_empty();
                holds_some.then(|| definition.name.clone())
            }
            Pattern::Repeated(sign, inner) => {
                let inner = self.spelt(inner)?;
                Some(if inner.ends_with(['?', '*', '+']) {
                    format!("({inner}){sign}")
                } else {
                    format!("{inner}{sign}")
                })
            }
            Pattern::Joined(sign, parts) => {
                let mut spelt: Vec<String> = parts.iter().filter_map(|part| self.spelt(part)).collect();
                let between = if *sign == ',' { ", ".into() } else { format!(" {sign} ") };
                let is_optional = *sign == '|' && spelt.len() < parts.iter().filter(|it| self.is_live(it)).count();
                let whole = if spelt.len() > 1 { format!("({})", spelt.join(&between)) } else { spelt.pop()? };
                Some(if is_optional && !whole.ends_with(['?', '*']) { format!("{whole}?") } else { whole })
            }
        }
    }
}
