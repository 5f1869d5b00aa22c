//! Attributes and their values.

use super::content::Occurrences;
use super::{Lowerer, definition};
use crate::checks::odd::classes::{Attribute, is_choice, lists_around};
use crate::checks::odd::slip::{Slip, UNKNOWN_NAME};
use crate::checks::odd::spec::{Kind, Spec};
use crate::checks::odd::syntax::{child, descendants, token};
use crate::checks::odd::tag::{ANNOTATIONS, Tag, documentation, joined, reference, rng};
use crate::checks::odd::values::ValueList;
use crate::xml::{Name, Node, XML_NAMESPACE, chars};

/// The annotation that holds the values of an open list, which are only samples and so no pattern.
pub const SAMPLES: &str = "samples";

/// A pattern, and the `attList`s around its declaration from the innermost.
type Listed<'d> = (Tag, Vec<Node<'d>>);

impl<'d> Lowerer<'d, '_> {
    /// One pattern for the whole class, and one for each attribute that it defines.
    pub(super) fn class_definitions(&self, class: &'d Spec<'d>) -> Result<Vec<Tag>, Slip> {
        let whole = joined("group", self.attributes_of(class)?).unwrap_or_else(|| rng("empty"));
        let mut definitions =
            vec![definition(&format!("{}.attributes", self.pattern_name(class)), whole).made_from(class.node())];
        for attribute in self.classes.attributes(&class.key).iter().filter(|it| it.owner == class.key) {
            if let Some(name) = self.shared_name(attribute) {
                definitions.push(definition(&name, self.attribute(attribute)?));
            }
        }
        Ok(definitions)
    }

    /// The patterns for the attributes of an element or a class. A class that is inherited unchanged is referred to as
    /// a whole.
    pub(super) fn attributes_of(&self, spec: &'d Spec<'d>) -> Result<Vec<Tag>, Slip> {
        let mut rest: Vec<&Attribute<'d>> = self.classes.attributes(&spec.key).iter().collect();
        let (mut patterns, mut pending, mut seen) = (Vec::new(), self.classes.attribute_classes(spec), Vec::new());
        pending.reverse();
        while let Some(class) = pending.pop() {
            let all = self.classes.attributes(&class.key);
            if all.is_empty() || seen.contains(&&class.key) {
                continue;
            }
            seen.push(&class.key);
            if all.iter().all(|attribute| rest.contains(&attribute)) {
                rest.retain(|attribute| !all.contains(attribute));
                patterns.push(reference(&format!("{}.attributes", self.pattern_name(class))));
            } else {
                pending.extend(self.classes.attribute_classes(class).into_iter().rev());
            }
        }
        let mut listed = Vec::new();
        for attribute in rest {
            let pattern = match self.shared_attribute(attribute) {
                _ if attribute.is_pattern() => self.referred(attribute.ident, attribute.anchor),
                Some(shared) => Some(shared),
                None => Some(self.attribute(attribute)?),
            };
            listed.extend(pattern.map(|pattern| (pattern, lists_around(attribute.anchor).collect())));
        }
        patterns.extend(arranged(listed, false));
        Ok(patterns)
    }

    /// A reference to the attribute, if it is a class's and so has a pattern of its own.
    pub(super) fn shared_attribute(&self, attribute: &Attribute<'d>) -> Option<Tag> {
        self.shared_name(attribute).map(|name| reference(&name))
    }

    fn shared_name(&self, attribute: &Attribute<'d>) -> Option<String> {
        let class = self.merged.specs.get(attribute.owner).filter(|owner| owner.kind == Kind::AttributeClass)?;
        let is_first = |name: &String| {
            let first = self.classes.attributes(&class.key).iter().find(|it| it.bare_ident() == *name);
            first.is_some_and(|first| first.layers == attribute.layers)
        };
        let name = Some(attribute.bare_ident()).filter(|name| !attribute.is_pattern() && is_first(name))?;
        Some(format!("{}.attribute.{name}", self.pattern_name(class)))
    }

    /// The name that an attribute has in documents.
    pub fn attribute_name(&self, attribute: &Attribute<'d>) -> Name {
        let name = self.languages.other_name(&attribute.layers).unwrap_or(attribute.ident);
        Name::new(attribute.namespace(), name.rsplit(':').next().unwrap_or(name))
    }

    fn attribute(&self, attribute: &Attribute<'d>) -> Result<Tag, Slip> {
        let (name, layers) = (self.attribute_name(attribute), &attribute.layers);
        let latest = |name| layers.iter().rev().find_map(|layer| child(*layer, name));
        let tag = rng("attribute").made_from(layers.last().copied().unwrap_or(attribute.anchor));
        let tag = match name.namespace() {
            "" => tag.with("name", name.local()),
            XML_NAMESPACE => tag.with("name", &format!("xml:{}", name.local())),
            namespace => tag.with("name", name.local()).with("ns", namespace),
        };
        let list = ValueList::of(layers, self.slips);
        let samples = list.as_ref().filter(|list| list.kind == "open").and_then(|list| self.values(list));
        let samples = samples.map(|values| Tag::new(ANNOTATIONS, SAMPLES).with_children([values]));
        let is_required = attribute.setting("usage") == Some("req");
        let default = latest("defaultVal").filter(|_| !is_required).map(|default| chars::trim(default.text()));
        let tag =
            tag.with_some("a:defaultValue", default).with_children(documentation(self.languages.documentation(layers)));
        let tag = tag.with_children(samples).with_children([self.value(latest("datatype"), list)?]);
        Ok(if is_required { tag } else { tag.wrapped_in("optional") })
    }

    fn value(&self, datatype: Option<Node<'d>>, list: Option<ValueList<'d>>) -> Result<Tag, Slip> {
        let Some(datatype) = datatype else { return Ok(self.among_values(list, None).unwrap_or_else(|| rng("text"))) };
        for (node, key) in descendants(datatype, "dataRef").filter_map(|it| Some((it, token(it, "key")?))) {
            if let (None, Some(spec)) = (self.merged.specs.get(key), self.merged.in_sources(key)) {
                let help = format!("It is in the module {}. Until it is brought in, any text is allowed.", spec.module);
                self.slips.add(&UNKNOWN_NAME, node, key, || (format!("{key} is not in the schema"), Some(help.into())));
            }
        }
        let occurrences @ Occurrences { most, .. } = self.occurrences(datatype)?;
        let is_list = most.is_none_or(|most| most > 1);
        let mut item = joined("group", self.patterns_in(datatype)?).unwrap_or_else(|| rng("text"));
        if is_list {
            self.make_token(&mut item, 0);
        }
        let item = self.among_values(list, Some(item)).unwrap_or_else(|| rng("text"));
        let value = self.repeated(item, occurrences, datatype)?;
        Ok(if is_list { value.wrapped_in("list") } else { value })
    }

    /// RELAX NG allows neither text nor a list within a list, so a datatype that has them is written out without.
    fn make_token(&self, item: &mut Tag, depth: usize) -> bool {
        let mut is_changed = false;
        item.visit(&mut |tag| {
            let spec = || {
                let name = tag.get("name").filter(|_| tag.name == "ref" && depth < 3)?;
                self.merged.specs.get(name.strip_prefix(token(self.schema, "prefix").unwrap_or_default())?)
            };
            let changed = match tag.name {
                "text" => Some(rng("data").with("type", "token")),
                "list" => Some(Tag { name: "group", ..tag.clone() }),
                _ => spec().filter(|spec| spec.kind != Kind::Element).and_then(|spec| {
                    let mut content = self.content_of(spec).ok()?.unwrap_or_else(|| rng("text"));
                    self.make_token(&mut content, depth + 1).then_some(content)
                }),
            };
            if let Some(changed) = changed {
                (*tag, is_changed) = (changed, true);
            }
        });
        is_changed
    }

    /// The pattern for a value under a `valList`. `usual` is the pattern that would hold without the list.
    pub(super) fn among_values(&self, list: Option<ValueList<'d>>, usual: Option<Tag>) -> Option<Tag> {
        match list.as_ref().and_then(|list| Some((list.kind, self.values(list)?))) {
            Some(("closed", values)) => Some(values),
            Some(("semi", values)) => {
                joined("choice", [values, usual.unwrap_or_else(|| rng("data").with("type", "Name"))])
            }
            _ => usual,
        }
    }

    /// A choice among the values, each followed by its description.
    pub(super) fn values(&self, list: &ValueList<'d>) -> Option<Tag> {
        let values = list.items.iter().flat_map(|(value, layers)| {
            let value = rng("value").with_text(self.languages.other_name(layers).unwrap_or(value));
            [Some(value), documentation(self.languages.documentation(layers))]
        });
        (!list.items.is_empty()).then(|| rng("choice").with_children(values.flatten()))
    }
}

/// Nests the patterns as their lists are nested, where that makes a choice or one of its branches.
fn arranged(mut all: Vec<Listed<'_>>, is_in_choice: bool) -> Vec<Tag> {
    let mut patterns = Vec::new();
    while !all.is_empty() {
        let Some(list) = all[0].1.last().copied() else {
            patterns.push(all.remove(0).0);
            continue;
        };
        let mut inside: Vec<Listed<'_>> = all.extract_if(.., |(_, lists)| lists.last() == Some(&list)).collect();
        inside.iter_mut().for_each(|(_, lists)| lists.truncate(lists.len() - 1));
        let inside = arranged(inside, is_choice(list));
        match (is_choice(list), is_in_choice) {
            (true, _) => patterns.extend(joined("choice", inside)),
            (false, true) => patterns.extend(joined("group", inside)),
            (false, false) => patterns.extend(inside),
        }
    }
    patterns
}
