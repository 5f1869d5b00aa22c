//! Works out the members of each class, and the attributes that each element and class has after inheritance.

use rustc_hash::{FxHashMap, FxHashSet};

use super::merge::Merged;
use super::slip::{NO_EFFECT, Slip, Slips, UNKNOWN_NAME, refuse, suggestion};
use super::spec::{Kind, Spec};
use super::syntax::{Mode, admits, children, ident, mode, tei_name, token};
use crate::base::phrase::quoted;
use crate::xml::{Node, XML_NAMESPACE};

const DEEPEST: usize = 100;

/// An attribute as one element or class has it.
#[derive(Clone, PartialEq, Eq)]
pub struct Attribute<'d> {
    pub ident: &'d str,
    /// The `attDef` that defines it and each that changes it; or the `attRef` that names a RELAX NG pattern.
    pub layers: Vec<Node<'d>>,
    /// The key of the specification that last defined or changed it.
    pub owner: &'d str,
    /// The declaration whose enclosing `attList`s say which other attributes it excludes.
    pub anchor: Node<'d>,
}

impl<'d> Attribute<'d> {
    /// The value that the latest declaration gives to an attribute of `attDef`, such as `usage`.
    pub fn setting(&self, name: &str) -> Option<&'d str> {
        self.layers.iter().rev().find_map(|layer| token(*layer, name))
    }

    pub fn namespace(&self) -> &'d str {
        let by_prefix = || self.ident.split_once(':').and_then(|(prefix, _)| self.layers.first()?.namespace_of(prefix));
        if self.ident.starts_with("xml:") { XML_NAMESPACE } else { self.setting("ns").or_else(by_prefix).unwrap_or("") }
    }

    /// Whether it is only a reference to a RELAX NG pattern.
    pub fn is_pattern(&self) -> bool {
        self.layers.iter().all(|layer| tei_name(*layer) == "attRef")
    }

    /// Its ident without the colon, as it appears in the names of patterns.
    pub fn bare_ident(&self) -> String {
        self.ident.replace(':', "")
    }

    fn is_same(&self, other: &Self) -> bool {
        let local = |it: &Self| it.ident.rsplit(':').next();
        local(self) == local(other) && self.namespace() == other.namespace()
    }
}

/// The class system of a merged schema.
pub struct Classes<'d> {
    merged: &'d Merged<'d>,
    slips: &'d Slips<'d>,
    /// The direct members of each class, in order.
    members: FxHashMap<&'d str, Vec<&'d Spec<'d>>>,
    attributes: FxHashMap<&'d str, Vec<Attribute<'d>>>,
    /// The specifications that are being resolved, each a member of the next.
    open: Vec<&'d str>,
}

impl<'d> Classes<'d> {
    pub fn new(merged: &'d Merged<'d>, slips: &'d Slips<'d>) -> Result<Self, Slip> {
        let (members, attributes, open) = Default::default();
        let mut classes = Self { merged, slips, members, attributes, open };
        for spec in merged.specs.iter() {
            classes.resolve(spec, spec.node())?;
            for (key, node) in spec.memberships() {
                classes.members.entry(key).or_default().push(spec);
                if !merged.knows(key) {
                    let wording = || (format!("there is no class {}", quoted(key)), merged.suggestion(key));
                    slips.add(&UNKNOWN_NAME, node, key, wording);
                }
            }
        }
        Ok(classes)
    }

    pub fn members(&self, class: &str) -> &[&'d Spec<'d>] {
        self.members.get(class).map_or(&[], Vec::as_slice)
    }

    /// The elements of a class and of its subclasses, in order, less those that the `include` or `except` of
    /// `reference` leaves out.
    pub fn elements(&self, class: &str, reference: Option<Node<'_>>) -> Vec<&'d Spec<'d>> {
        let includes_all = reference.is_none_or(|reference| token(reference, "include").is_none());
        let mut pending: Vec<_> = self.members(class).iter().rev().map(|spec| (*spec, includes_all)).collect();
        let (mut seen, mut elements) = (FxHashSet::default(), Vec::new());
        while let Some((spec, inherited)) = pending.pop() {
            let is_admitted = reference.is_none_or(|reference| admits(reference, spec.ident));
            let is_included = if includes_all { is_admitted } else { is_admitted || inherited };
            if includes_all && !is_included || !seen.insert((&spec.key, is_included)) {
                continue;
            }
            match spec.kind {
                Kind::Element => elements.extend(is_included.then_some(spec)),
                _ => pending.extend(self.members(&spec.key).iter().rev().map(|member| (*member, is_included))),
            }
        }
        elements
    }

    pub fn attributes(&self, key: &str) -> &[Attribute<'d>] {
        self.attributes.get(key).map_or(&[], Vec::as_slice)
    }

    /// The attribute classes of which it is a direct member.
    pub fn attribute_classes(&self, spec: &Spec<'d>) -> Vec<&'d Spec<'d>> {
        let classes = spec.memberships().into_iter().filter_map(|(key, _)| self.merged.specs.get(key));
        classes.filter(|class| class.kind == Kind::AttributeClass).collect()
    }

    fn resolve(&mut self, spec: &'d Spec<'d>, from: Node<'d>) -> Result<(), Slip> {
        if self.attributes.contains_key(&*spec.key) {
            return Ok(());
        }
        if let Some(first) = self.open.iter().position(|open| *open == spec.key) {
            return refuse(
                from,
                format!("the classes form a cycle: {} → {}", self.open[first..].join(" → "), spec.key),
            );
        }
        if self.open.len() > DEEPEST {
            return refuse(from, format!("classes are nested more than {DEEPEST} deep"));
        }
        self.open.push(&spec.key);
        let mut all = Vec::new();
        for (key, node) in spec.memberships() {
            let Some(class) = self.merged.specs.get(key).filter(|class| class.kind != Kind::Element) else { continue };
            self.resolve(class, node)?;
            self.attributes(key).iter().for_each(|attribute| inherit(&mut all, attribute.clone()));
        }
        for list in spec.layers.iter().flat_map(|layer| children(*layer, "attList")) {
            self.apply(list, spec, &mut all)?;
        }
        all.retain(|it| it.owner != spec.key || spec.filters.iter().all(|filter| admits(*filter, it.ident)));
        self.open.pop();
        self.attributes.insert(&spec.key, all);
        Ok(())
    }

    fn apply(&mut self, list: Node<'d>, spec: &'d Spec<'d>, all: &mut Vec<Attribute<'d>>) -> Result<(), Slip> {
        for node in list.child_elements() {
            match tei_name(node) {
                "attList" => self.apply(node, spec, all)?,
                "attRef" => self.apply_reference(node, spec, all)?,
                "attDef" => self.define(node, spec, all),
                _ => {}
            }
        }
        Ok(())
    }

    fn define(&self, node: Node<'d>, spec: &'d Spec<'d>, all: &mut Vec<Attribute<'d>>) {
        let new = Attribute { ident: ident(node), layers: vec![node], owner: &spec.key, anchor: node };
        let by_ident = || all.iter().position(|it| it.ident == new.ident).filter(|_| mode(node) != Mode::Add);
        let known = all.iter().position(|it| it.is_same(&new)).or_else(by_ident);
        match (mode(node), known) {
            (Mode::Add, None) => all.push(new),
            (Mode::Delete, Some(index)) => drop(all.remove(index)),
            (mode, Some(index)) => {
                let old = &mut all[index];
                let anchor = if is_in_choice(node) { node } else { old.anchor };
                let kept = if mode == Mode::Change { old.layers.as_slice() } else { &[] };
                *old = Attribute { layers: [kept, &[node]].concat(), anchor, ..new };
            }
            (mode, None) => {
                if mode == Mode::Change || !self.once_had(spec.ident, new.ident) {
                    self.slips.add(&NO_EFFECT, node, new.ident, || {
                        let (done, usual) = match mode {
                            Mode::Delete => ("deleted", None),
                            Mode::Change => ("changed", Some("To add it, say mode=\"add\".")),
                            _ => ("replaced", Some("It is added. Say mode=\"add\" if that is meant.")),
                        };
                        let help = suggestion(new.ident, all.iter().map(|it| it.ident)).or(usual.map(Into::into));
                        (format!("@{} is {done}, but {} does not have it", new.ident, spec.title()), help)
                    });
                }
                all.extend((mode == Mode::Replace).then_some(new));
            }
        }
    }

    /// Whether the source gives it the attribute. To delete one that went with its class or module is harmless.
    fn once_had(&self, key: &str, attribute: &str) -> bool {
        let (mut pending, mut seen) = (vec![key], FxHashSet::default());
        while let Some(key) = pending.pop() {
            let specs = [self.merged.in_sources(key), self.merged.specs.get(key)];
            for spec in specs.into_iter().flatten().filter(|spec| seen.insert(std::ptr::from_ref(*spec))) {
                let lists = spec.layers.iter().flat_map(|layer| children(*layer, "attList"));
                let gives = |it: Node<'_>| tei_name(it) == "attDef" && ident(it) == attribute && mode(it) == Mode::Add;
                if lists.flat_map(Node::descendant_elements).any(gives) {
                    return true;
                }
                pending.extend(spec.memberships().into_iter().map(|(class, _)| class));
            }
        }
        false
    }

    /// Applies an `attRef`, which names an attribute of a class, a whole class, or a RELAX NG pattern.
    fn apply_reference(
        &mut self,
        node: Node<'d>,
        spec: &'d Spec<'d>,
        all: &mut Vec<Attribute<'d>>,
    ) -> Result<(), Slip> {
        let name = token(node, "key").or(token(node, "name"));
        let in_name = name.and_then(|name| match name.split_once(".attribute.") {
            Some((class, name)) => Some((class, Some(name))),
            None => Some((name.strip_suffix(".attributes")?, None)),
        });
        let of_class = token(node, "class").map(|class| (class, name));
        let Some((key, name)) = of_class.or(in_name.filter(|(class, _)| self.merged.knows(class))) else {
            all.extend(name.map(|ident| Attribute { ident, layers: vec![node], owner: &spec.key, anchor: node }));
            return Ok(());
        };
        if let Some(class) = self.merged.specs.get(key) {
            self.resolve(class, node)?;
        }
        let is_named = |it: &&Attribute<'_>| name.is_none_or(|name| it.ident == name || it.bare_ident() == name);
        let found: Vec<&Attribute<'d>> = self.attributes(key).iter().filter(is_named).collect();
        if found.is_empty() {
            let name = name.unwrap_or_default();
            self.slips.add(&UNKNOWN_NAME, node, name, || match self.merged.specs.get(key) {
                Some(_) => {
                    let known = self.attributes(key).iter().map(|it| it.ident);
                    (format!("{key} does not have @{name}"), suggestion(name, known))
                }
                None => (format!("the class {} is not in the schema", quoted(key)), self.merged.suggestion(key)),
            });
        }
        for attribute in found {
            inherit(
                all,
                Attribute { anchor: if is_in_choice(node) { node } else { attribute.anchor }, ..attribute.clone() },
            );
        }
        Ok(())
    }
}

/// Adds an inherited attribute. If it is inherited twice, the version that was changed on its way wins.
fn inherit<'d>(all: &mut Vec<Attribute<'d>>, new: Attribute<'d>) {
    match all.iter_mut().find(|known| known.is_same(&new)) {
        Some(known) if new.layers.starts_with(&known.layers) => *known = new,
        Some(_) => {}
        None => all.push(new),
    }
}

/// The `attList`s around a declaration, from the innermost.
pub fn lists_around(node: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    node.ancestors().take_while(|list| tei_name(*list) == "attList")
}

pub fn is_choice(list: Node<'_>) -> bool {
    token(list, "org") == Some("choice")
}

fn is_in_choice(node: Node<'_>) -> bool {
    lists_around(node).any(is_choice)
}
