//! Reads an external subset once for all the documents that reach it with the same parameter entities.

use std::hash::Hash;
use std::mem::{replace, take};
use std::sync::Arc;

use super::attributes;
use super::{Base, DtdReader, Entity, OwnedExternalId, Result};
use crate::base::digest::hash_of;
use crate::xml::doctype::Declarations;
use crate::xml::dtd_data::{DeclarationLayer, ExternalSubset, MergedDeclarations};
use crate::xml::limits::ExpansionBudget;
use crate::xml::{Fault, declaration};

/// Each entity is looked up in every layer, so past this many layers a document's further subsets are not shared.
const MOST_LAYERS: usize = 64;

impl Entity {
    fn fingerprint(&self) -> u64 {
        match self {
            Self::Internal(text) => hash_of(text),
            // Documents in different folders reach one file by `../`.
            Self::External { href, base } => {
                hash_of((href, base.ancestors().nth(1 + href.split('/').take_while(|step| *step == "..").count())))
            }
            Self::Unparsed => 0,
        }
    }
}

impl DtdReader<'_, '_> {
    fn all_layers(&self) -> impl Iterator<Item = &DeclarationLayer> {
        self.layers.iter().map(Arc::as_ref).chain([&self.current])
    }

    /// The first declaration of a general entity.
    pub(super) fn general_entity(&self, name: &str) -> Option<Entity> {
        self.all_layers().find_map(|layer| layer.general.get(name)).cloned()
    }

    /// The first declaration of a parameter entity.
    pub(super) fn parameter_entity(&self, name: &str) -> Option<Entity> {
        self.all_layers().find_map(|layer| layer.parameters.get(name)).cloned()
    }

    /// Joins the layers, once for all the documents that declare the same.
    pub(super) fn merge(&mut self) -> Arc<MergedDeclarations> {
        let own = self.close_layer();
        self.layers.push(own);
        let all = || self.layers.iter().map(|layer| &layer.declarations);
        let Some(shared) = self.state.shared().filter(|_| self.layers.len() > 1) else { return merged(all()).0 };
        let key = |it: &Declarations| hash_of((it.fingerprint, &it.notations, unordered_hash(&it.unparsed_entities)));
        shared.declarations.get(hash_of(all().map(key).collect::<Vec<_>>()), self.source.path(), || merged(all()))
    }

    /// Reads an external subset by calling `read`, or takes over the result of an earlier document that did so.
    pub(super) fn read_shared(
        &mut self,
        href: &OwnedExternalId,
        base: &Base,
        read: fn(&mut Self, &OwnedExternalId, &Base) -> Result,
    ) -> Result {
        let shared = self.state.shared().filter(|_| self.open_entities.is_empty() && self.layers.len() < MOST_LAYERS);
        let Some((shared, file)) =
            shared.and_then(|it| Some((it, self.state.resolve_as(href.identifier(), base, href).ok()?)))
        else {
            return read(self, href, base);
        };
        let own = self.close_layer();
        self.layers.push(own);
        let parameters: Vec<u64> = self.layers.iter().map(|layer| layer.fingerprint).collect();
        let version = declaration::value(self.source.text(), "version") == Some("1.1");
        let subset = shared.subsets.get(hash_of((file, href, parameters, &self.unread, version)), base, || {
            let subset = self.read_in_isolation(|dtd| read(dtd, href, base));
            let size = subset.read + subset.spent;
            (Arc::new(subset), size)
        });
        if subset.uses_entities { read(self, href, base) } else { self.take_over(&subset) }
    }

    /// Makes a layer of what has been declared since the last one.
    fn close_layer(&mut self) -> Arc<DeclarationLayer> {
        let mut layer = take(&mut self.current);
        layer.fingerprint = unordered_hash(layer.parameters.iter().map(|(name, entity)| (name, entity.fingerprint())));
        layer.declarations.fingerprint = fingerprint(&layer.declarations);
        layer.into()
    }

    /// Reads a subset as if this document had read no file yet, so that the result holds for any other document.
    fn read_in_isolation(&mut self, read: impl FnOnce(&mut Self) -> Result) -> ExternalSubset {
        let (faults, dependencies) = (self.state.faults.len(), self.state.dependencies.len());
        let (files, expansions, unread) = (take(&mut self.files), take(&mut self.expansions), self.unread.clone());
        let budget = replace(&mut self.budget, ExpansionBudget::new(0));
        let outcome = read(self);
        ExternalSubset {
            outcome,
            layer: self.close_layer(),
            faults: self.state.faults.split_off(faults),
            dependencies: self.state.dependencies.split_off(dependencies),
            unread: replace(&mut self.unread, unread),
            uses_entities: replace(&mut self.expansions, expansions).is_used,
            read: replace(&mut self.files, files).size(),
            spent: replace(&mut self.budget, budget).spent(),
        }
    }

    /// Takes over the declarations, faults and dependencies of a subset, as if it had been read for this document.
    fn take_over(&mut self, subset: &ExternalSubset) -> Result {
        self.layers.push(subset.layer.clone());
        self.unread = subset.unread.clone();
        let site = self.site.into();
        self.state.faults.extend(subset.faults.iter().map(|fault| Fault { site, ..fault.clone() }));
        self.state.dependencies.extend_from_slice(&subset.dependencies);
        subset.outcome.clone().map_err(|fault| Fault { site, ..*fault })?;
        self.budget.earn(subset.read);
        self.spend(subset.spent)
    }
}

/// Joins the declarations of some layers, and estimates the size of the result in bytes.
fn merged<'l>(layers: impl Iterator<Item = &'l Declarations>) -> (Arc<MergedDeclarations>, usize) {
    let mut all = Declarations::default();
    for layer in layers {
        all.elements.extend_from_slice(&layer.elements);
        all.notations.extend_from_slice(&layer.notations);
        for (element, list) in &layer.attributes {
            all.attributes.entry(element.clone()).or_default().extend_from_slice(list);
        }
        for (entity, notation) in &layer.unparsed_entities {
            all.unparsed_entities.entry(entity.clone()).or_insert_with(|| notation.clone());
        }
    }
    all.attributes.values_mut().for_each(attributes::drop_repeats);
    all.fingerprint = fingerprint(&all);
    let size = 1000 * all.elements.len() + 100 * all.attributes.values().map(Vec::len).sum::<usize>();
    (Arc::new(MergedDeclarations { effects: attributes::effects(&all), declarations: all.into() }), size)
}

fn fingerprint(declarations: &Declarations) -> u64 {
    hash_of((&declarations.elements, unordered_hash(&declarations.attributes)))
}

/// A hash that does not depend on the order of the items.
fn unordered_hash(items: impl IntoIterator<Item = impl Hash>) -> u64 {
    items.into_iter().map(hash_of).fold(0, u64::wrapping_add)
}
