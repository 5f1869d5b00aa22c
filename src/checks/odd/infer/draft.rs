//! Writes the ODD for what a corpus uses, and for the departures from P5 that are known so far.

use std::cell::Cell;
use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::{FxHashMap, FxHashSet};

use super::lists::{ValueKind, closed, suspicion};
use super::{Departures, Inferred};
use crate::base::phrase::{counted, quoted};
use crate::checks::odd::census::{AttributeUse, Census, ElementUse};
use crate::checks::odd::classes::Attribute;
use crate::checks::odd::lower::Lowerer;
use crate::checks::odd::slip::Slips;
use crate::checks::odd::spec::{Kind, Spec};
use crate::checks::odd::syntax::{child, token};
use crate::checks::odd::tag::Tag;
use crate::checks::odd::values::ValueList;
use crate::tei::NAMESPACE;
use crate::xml::{Name, XML_NAMESPACE};

/// An attribute that every use of its element has is required, if there are at least this many.
const LEAST_FOR_REQUIRED: usize = 10;

/// One attempt at the inferred ODD.
pub struct Draft<'a, 'd, 'l> {
    p5: &'a Lowerer<'d, 'l>,
    census: &'a Census,
    known: &'a Departures,
    /// The elements that are used, in order, each with its specification if P5 has one.
    elements: Vec<(Name, &'a ElementUse, Option<&'d Spec<'d>>)>,
    /// The classes that those belong to, at any remove.
    classes: BTreeSet<&'d str>,
    /// The classes, each with the ident of an attribute that some member uses.
    used: FxHashSet<(&'d str, &'d str)>,
    departures: Cell<usize>,
    slips: Cell<usize>,
}

fn tei(name: &'static str) -> Tag {
    Tag::new(NAMESPACE, name)
}

fn declare(name: &'static str, ident: &str, mode: &str) -> Tag {
    tei(name).with("ident", ident).with("mode", mode)
}

/// The tag with these children, or `None` if it would be empty.
fn holder(tag: Tag, parts: impl IntoIterator<Item = Tag>) -> Option<Tag> {
    Some(tag.with_children(parts)).filter(|tag| !tag.content.is_empty())
}

fn sorted(names: impl Iterator<Item = Name>) -> Vec<Name> {
    let mut names: Vec<Name> = names.collect();
    names.sort_by_key(|name| (name.local(), name.namespace()));
    names
}

impl<'a, 'd, 'l> Draft<'a, 'd, 'l> {
    pub fn new(p5: &'a Lowerer<'d, 'l>, census: &'a Census, known: &'a Departures) -> Self {
        let specs: FxHashMap<Name, _> =
            p5.merged.specs.of_kind(Kind::Element).map(|it| (p5.element_name(it), it)).collect();
        let names = sorted(census.elements.keys().copied()).into_iter();
        let elements = names.map(|name| (name, &census.elements[&name], specs.get(&name).copied())).collect();
        let (classes, used, departures, slips) = Default::default();
        let mut draft = Self { p5, census, known, elements, classes, used, departures, slips };
        for (usage, spec) in draft.elements.iter().filter_map(|(_, usage, spec)| Some((*usage, (*spec)?))) {
            let attributes = p5.classes.attributes(&spec.key).iter();
            let attributes: Vec<_> =
                attributes.filter(|it| usage.attributes.contains_key(&p5.attribute_name(it))).collect();
            // An `attRef` takes an attribute from a class of which the element is no member.
            let mut pending: Vec<&str> = attributes.iter().map(|it| it.owner).chain([&*spec.key]).collect();
            let mut seen = FxHashSet::default();
            while let Some(key) = pending.pop() {
                let Some(class) = p5.merged.specs.get(key).filter(|_| seen.insert(key)) else { continue };
                pending.extend(class.memberships().into_iter().map(|(key, _)| key));
                if class.kind != Kind::Element {
                    draft.classes.insert(&class.key);
                    let given = p5
                        .classes
                        .attributes(key)
                        .iter()
                        .filter(|it| attributes.iter().any(|used| used.ident == it.ident));
                    draft.used.extend(given.map(|attribute| (&*class.key, attribute.ident)));
                }
            }
        }
        draft
    }

    pub fn write(&self, ident: &str) -> Inferred {
        let start: Vec<String> = sorted(self.census.roots.iter().copied()).into_iter().map(|it| self.key(it)).collect();
        let mut schema = tei("schemaSpec").with("ident", ident).with("start", &start.join(" "));
        let modules = self.modules();
        let references = modules.iter().map(|(module, names)| {
            tei("moduleRef")
                .with("key", module)
                .with_some("include", Some(&*names.join(" ")).filter(|it| !it.is_empty()))
        });
        schema = schema.with_comment("The elements that are used.").with_children(references);
        let classes = || self.classes.iter().filter_map(|key| self.p5.merged.specs.get(key));
        let from_elsewhere = classes().filter(|class| !modules.contains_key(&*class.module) && self.is_needed(class));
        schema = schema.with_children(from_elsewhere.map(|class| tei("classRef").with("key", &class.key)));
        let present = classes().filter(|class| modules.contains_key(&*class.module) || self.is_needed(class));
        schema = schema
            .with_comment("The attributes that no element uses.")
            .with_children(present.filter_map(|it| self.class(it)));
        let elements = self.elements.iter().filter_map(|(name, usage, spec)| self.element(*name, usage, *spec));
        schema = schema.with_comment("What each element uses of the rest.").with_children(elements);

        let release = self.p5.merged.release.as_ref().map_or(String::new(), |release| format!(" {release}"));
        let origin = format!("Inferred from {} and TEI P5{release}.", counted(self.census.documents, "document"));
        let paragraph = |name, text: &str| tei(name).with_children([tei("p").with_text(text)]);
        let title = tei("titleStmt").with_children([tei("title").with_text(&format!("The {ident} customisation"))]);
        let file = tei("fileDesc").with_children([
            title,
            paragraph("publicationStmt", "Unpublished."),
            paragraph("sourceDesc", &origin),
        ]);
        let advice = "This describes what the corpus does, right or wrong. Look first at the comments that start with \
            \"Slip?\" or \"Not P5\".";
        let text = tei("text").with_children([paragraph("body", advice).with_children([schema])]);
        let text = tei("TEI")
            .with("xml:lang", "en")
            .with_children([tei("teiHeader").with_children([file]), text])
            .written()
            .text;
        Inferred { text, departures: self.departures.get(), slips: self.slips.get(), refused: 0 }
    }

    fn modules(&self) -> BTreeMap<&'d str, Vec<&'d str>> {
        let datatypes = self.p5.merged.specs.of_kind(Kind::Datatype).take(1);
        let mut modules: BTreeMap<&str, Vec<&str>> = datatypes.map(|spec| (&*spec.module, Vec::new())).collect();
        for spec in self.elements.iter().filter_map(|(_, _, spec)| *spec) {
            modules.entry(&spec.module).or_default().push(spec.ident);
        }
        modules
    }

    /// What references call an element. One of another namespace has a prefix, since P5 may have its name too.
    fn key(&self, name: Name) -> String {
        self.prefix(name).unwrap_or_default() + name.local()
    }

    fn prefix(&self, name: Name) -> Option<String> {
        let namesakes = self.elements.iter().filter(|(other, ..)| other.local() == name.local());
        let (number, (_, _, spec)) = namesakes.clone().enumerate().find(|(_, (other, ..))| *other == name)?;
        let is_first = number == 0 && namesakes.clone().all(|(_, _, spec)| spec.is_none());
        (spec.is_none() && !is_first).then(|| format!("ns{}_", number + 1))
    }

    fn is_needed(&self, class: &Spec<'d>) -> bool {
        let attributes = self.p5.classes.attributes(&class.key);
        class.kind == Kind::ModelClass || attributes.iter().any(|it| self.used.contains(&(&*class.key, it.ident)))
    }

    fn class(&self, class: &'d Spec<'d>) -> Option<Tag> {
        let kind = if class.kind == Kind::ModelClass { "model" } else { "atts" };
        let tag = |mode| declare("classSpec", &class.key, mode).with("type", kind);
        if !self.is_needed(class) {
            return Some(tag("delete"));
        }
        let own = self.p5.classes.attributes(&class.key).iter().filter(|it| it.owner == class.key);
        let changes = own.filter_map(|attribute| match self.used.contains(&(&*class.key, attribute.ident)) {
            true => self.without_broken_constraints(
                declare("attDef", attribute.ident, "change"),
                &class.key,
                Some(attribute.ident),
            ),
            false => Some(declare("attDef", attribute.ident, "delete")),
        });
        let list = holder(tei("attList"), changes);
        holder(self.without_broken_constraints(tag("change"), &class.key, None).unwrap_or_else(|| tag("change")), list)
    }

    /// Adds the deletion of each constraint there that the corpus breaks. None if there is none.
    fn without_broken_constraints(&self, tag: Tag, spec: &str, attribute: Option<&str>) -> Option<Tag> {
        let broken = self.known.constraints.iter().filter(|it| it.spec == spec && it.attribute.as_deref() == attribute);
        let idents: BTreeSet<&str> = broken.map(|constraint| &*constraint.ident).collect();
        let deletions =
            idents.iter().map(|ident| declare("constraintSpec", ident, "delete").with("scheme", "schematron"));
        (!idents.is_empty())
            .then(|| self.marked_as_departure(tag, "the corpus breaks this rule.").with_children(deletions))
    }

    /// Adds the comment that says how the corpus departs from P5 here.
    fn marked_as_departure(&self, tag: Tag, how: &str) -> Tag {
        self.departures.set(self.departures.get() + 1);
        tag.with_comment(format!("Not P5: {how}"))
    }

    fn element(&self, name: Name, usage: &ElementUse, spec: Option<&'d Spec<'d>>) -> Option<Tag> {
        let all = spec.map_or(&[][..], |spec| self.p5.classes.attributes(&spec.key));
        let is_used = |attribute: &Attribute<'d>| usage.attributes.contains_key(&self.p5.attribute_name(attribute));
        let of_class = |class: &Spec<'d>| self.p5.classes.attributes(&class.key);
        let classes = spec.map(|spec| self.p5.classes.attribute_classes(spec)).unwrap_or_default();
        let (kept, left): (Vec<&Spec<'d>>, _) = classes
            .into_iter()
            .filter(|class| self.is_needed(class))
            .partition(|class| of_class(class).iter().any(is_used));
        let gives =
            |classes: &[&Spec<'d>], it: &Attribute<'d>| classes.iter().any(|class| of_class(class).contains(it));
        let mut attributes = Vec::new();
        for attribute in all {
            let is_own = spec.is_some_and(|spec| attribute.owner == spec.key);
            let is_inherited = self.used.contains(&(attribute.owner, attribute.ident));
            let own_name = self.p5.attribute_name(attribute);
            match usage.attributes.get(&own_name) {
                Some(used) => attributes.extend(self.attribute((name, own_name), usage, used, Some(attribute))),
                None if is_own || is_inherited && (gives(&kept, attribute) || !gives(&left, attribute)) => {
                    attributes.push(declare("attDef", attribute.ident, "delete"));
                }
                None => {}
            }
        }
        for added in sorted(usage.attributes.keys().copied()) {
            if all.iter().all(|known| self.p5.attribute_name(known) != added) {
                attributes.extend(self.attribute((name, added), usage, &usage.attributes[&added], None));
            }
        }
        let mut tag = declare("elementSpec", name.local(), if spec.is_some() { "change" } else { "add" });
        let leaving = left.iter().map(|class| tei("memberOf").with("key", &class.key).with("mode", "delete"));
        tag = tag.with_children(holder(tei("classes").with("mode", "change"), leaving));
        if spec.is_none() {
            tag = tag.with("ns", name.namespace()).with_some("prefix", self.prefix(name).as_deref());
            tag = self.marked_as_departure(tag, "there is no such element.").with_children([self.content(usage)]);
        } else if self.known.contents.contains(&name) {
            tag = self.marked_as_departure(tag, "it holds what P5 does not allow there, or lacks a child.");
            tag = tag.with_children([self.content(usage)]);
        }
        let tag = spec.and_then(|spec| self.without_broken_constraints(tag.clone(), &spec.key, None)).unwrap_or(tag);
        holder(tag, holder(tei("attList"), attributes))
    }

    /// All that the element is seen to hold, in any order and number.
    fn content(&self, usage: &ElementUse) -> Tag {
        let (named, others): (Vec<Name>, _) = sorted(usage.children.iter().copied())
            .into_iter()
            .partition(|child| self.census.elements.contains_key(child));
        let children = named.into_iter().map(|child| tei("elementRef").with("key", &self.key(child)));
        let parts = usage.has_text.then(|| tei("textNode")).into_iter().chain(children);
        let parts: Vec<Tag> = parts.chain(others.first().map(|_| tei("anyElement"))).collect();
        let any_number = |tag: Tag| tag.with("minOccurs", "0").with("maxOccurs", "unbounded");
        tei("content").with_children([match <[Tag; 1]>::try_from(parts) {
            Ok([one]) if usage.has_text => one,
            Ok([one]) => any_number(one),
            Err(parts) if parts.is_empty() => tei("empty"),
            Err(parts) => any_number(tei("alternate")).with_children(parts),
        }])
    }

    /// The `attDef` that tightens or loosens an attribute, or `None` if P5's own definition fits as it is.
    fn attribute(
        &self,
        names @ (_, name): (Name, Name),
        element: &ElementUse,
        usage: &AttributeUse,
        known: Option<&Attribute<'d>>,
    ) -> Option<Tag> {
        let written = name.with_xml_prefix();
        let ident = known.map_or(&*written, |known| known.ident);
        let mut tag = declare("attDef", ident, if known.is_some() { "change" } else { "add" });
        tag = tag.with_some("ns", Some(name.namespace()).filter(|it| !["", XML_NAMESPACE].contains(it)));
        let plain = tag.attributes.len();
        let is_required = known.is_some_and(|known| known.setting("usage") == Some("req"));
        let is_always = usage.tally.count == element.tally.count;
        if is_required && !is_always {
            tag = self.marked_as_departure(tag.with("usage", "opt"), "it is required, and some lack it.");
        } else if !is_required && is_always && usage.tally.count >= LEAST_FOR_REQUIRED {
            tag = tag.with("usage", "req");
        }
        let layers = known.map_or(&[][..], |known| &known.layers);
        let is_loose = known.is_none() || self.known.values.contains(&names);
        if is_loose {
            let how =
                if known.is_some() { "some values are not of its datatype." } else { "there is no such attribute." };
            let datatype = match ident {
                "xml:id" => tei("dataRef").with("name", "ID"),
                _ => tei("dataRef").with("name", "string"),
            };
            tag = self.marked_as_departure(tag, how).with_children([tei("datatype").with_children([datatype])]);
        }
        let datatype = layers.iter().rev().find_map(|layer| child(*layer, "datatype"));
        let is_list = !is_loose && datatype.and_then(|it| token(it, "maxOccurs")).is_some_and(|most| most != "1");
        let key = datatype.map(|it| child(it, "dataRef").and_then(|it| token(it, "key")).unwrap_or_default());
        let listed = ValueList::of(layers, &Slips::default());
        let tag =
            known.and_then(|it| self.without_broken_constraints(tag.clone(), it.owner, Some(ident))).unwrap_or(tag);
        let list = match closed(usage, ValueKind::of(ident, key, listed.is_some()), is_list) {
            Some(values) => Some(self.list(&values, listed.as_ref())),
            None => (is_loose && listed.is_some()).then(|| tei("valList").with("mode", "delete")),
        };
        Some(tag.with_children(list)).filter(|tag| !tag.content.is_empty() || tag.attributes.len() > plain)
    }

    fn list(&self, values: &BTreeMap<&str, usize>, in_p5: Option<&ValueList<'_>>) -> Tag {
        let mut list =
            tei("valList").with("type", "closed").with("mode", if in_p5.is_some() { "replace" } else { "add" });
        for value in values.keys() {
            let is_listed = in_p5.is_some_and(|list| list.items.iter().any(|(known, _)| known == value));
            if let Some(suspicion) = suspicion(value, values).filter(|_| !is_listed) {
                self.slips.set(self.slips.get() + 1);
                list = list.with_comment(suspicion);
            }
            if !is_listed && in_p5.is_some_and(|list| list.kind == "closed") {
                list = self.marked_as_departure(list, &format!("{} is not among its values.", quoted(value)));
            }
            list = list.with_children([tei("valItem").with("ident", value)]);
        }
        list
    }
}
