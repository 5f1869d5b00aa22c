//! External subsets, each read once for all the documents that come to it with the same parameter entities.

use std::hash::Hash;
use std::mem::{replace, take};
use std::path::PathBuf;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::attributes::{self, Effects};
use super::{Address, Base, Dtd, Entity, Outcome};
use crate::base::digest::hash_of;
use crate::xml::doctype::Declarations;
use crate::xml::limits::Allowance;
use crate::xml::{Fault, declaration};

/// A name is sought in each layer, so further subsets of one document are read for it alone.
const MOST_LAYERS: usize = 64;

/// A run of declarations, which workers can share once it is closed. Those of an earlier layer bind first.
#[derive(Default)]
pub(super) struct Layer {
    pub general: FxHashMap<String, Entity>,
    pub parameters: FxHashMap<String, Entity>,
    pub declarations: Declarations,
    /// A hash of the parameter entities, which can change how a later subset is read.
    fingerprint: u64,
}

/// The declarations of all the layers together, and what they do to each element.
#[derive(Default)]
pub struct Merged {
    pub(super) declarations: Arc<Declarations>,
    pub(super) effects: FxHashMap<Box<str>, Effects>,
}

/// All that comes of reading an external subset.
pub struct Subset {
    outcome: Outcome,
    layer: Arc<Layer>,
    faults: Vec<Fault>,
    dependencies: Vec<PathBuf>,
    unread: Option<Arc<str>>,
    /// A default in it refers to a general entity, which each document may declare in its own way.
    uses_entities: bool,
    /// The size of its files, and how much their entities added.
    read: usize,
    spent: usize,
}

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

impl Dtd<'_, '_> {
    fn all_layers(&self) -> impl Iterator<Item = &Layer> {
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
    pub(super) fn merge(&mut self) -> Arc<Merged> {
        let own = self.close_layer();
        self.layers.push(own);
        let all = || self.layers.iter().map(|layer| &layer.declarations);
        let Some(shared) = self.trail.shared().filter(|_| self.layers.len() > 1) else { return merged(all()).0 };
        let key = |it: &Declarations| hash_of((it.fingerprint, &it.notations, unordered(&it.unparsed_entities)));
        shared.declarations.get(hash_of(all().map(key).collect::<Vec<_>>()), self.source.path(), || merged(all()))
    }

    /// Has the effect of `read` on a file that the DOCTYPE itself names, but calls it only for the first document.
    pub(super) fn read_shared(
        &mut self,
        href: &Address,
        base: &Base,
        read: fn(&mut Self, &Address, &Base) -> Outcome,
    ) -> Outcome {
        let shared = self.trail.shared().filter(|_| self.open.is_empty() && self.layers.len() < MOST_LAYERS);
        let Some((shared, file)) =
            shared.and_then(|it| Some((it, self.trail.resolve_as(href.identifier(), base, href).ok()?)))
        else {
            return read(self, href, base);
        };
        let own = self.close_layer();
        self.layers.push(own);
        let parameters: Vec<u64> = self.layers.iter().map(|layer| layer.fingerprint).collect();
        let version = declaration::value(self.source.text(), "version") == Some("1.1");
        let subset = shared.subsets.get(hash_of((file, href, parameters, &self.unread, version)), base, || {
            let subset = self.record(|dtd| read(dtd, href, base));
            let size = subset.read + subset.spent;
            (Arc::new(subset), size)
        });
        if subset.uses_entities { read(self, href, base) } else { self.adopt(&subset) }
    }

    /// Takes out what has been declared since the last layer.
    fn close_layer(&mut self) -> Arc<Layer> {
        let mut layer = take(&mut self.current);
        layer.fingerprint = unordered(layer.parameters.iter().map(|(name, entity)| (name, entity.fingerprint())));
        layer.declarations.fingerprint = fingerprint(&layer.declarations);
        layer.into()
    }

    /// Reads as if this document had read no file yet, so that the result holds for any other.
    fn record(&mut self, read: impl FnOnce(&mut Self) -> Outcome) -> Subset {
        let (faults, dependencies) = (self.trail.faults.len(), self.trail.dependencies.len());
        let (files, expansions, unread) = (take(&mut self.files), take(&mut self.expansions), self.unread.clone());
        let allowance = replace(&mut self.allowance, Allowance::new(0));
        let outcome = read(self);
        Subset {
            outcome,
            layer: self.close_layer(),
            faults: self.trail.faults.split_off(faults),
            dependencies: self.trail.dependencies.split_off(dependencies),
            unread: replace(&mut self.unread, unread),
            uses_entities: replace(&mut self.expansions, expansions).is_used,
            read: replace(&mut self.files, files).size(),
            spent: replace(&mut self.allowance, allowance).spent(),
        }
    }

    fn adopt(&mut self, subset: &Subset) -> Outcome {
        self.layers.push(subset.layer.clone());
        self.unread = subset.unread.clone();
        let site = self.site.into();
        self.trail.faults.extend(subset.faults.iter().map(|fault| Fault { site, ..fault.clone() }));
        self.trail.dependencies.extend_from_slice(&subset.dependencies);
        subset.outcome.clone().map_err(|fault| Fault { site, ..*fault })?;
        self.allowance.earn(subset.read);
        self.spend(subset.spent)
    }
}

/// With about the bytes that it takes.
fn merged<'l>(layers: impl Iterator<Item = &'l Declarations>) -> (Arc<Merged>, usize) {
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
    (Arc::new(Merged { effects: attributes::effects(&all), declarations: all.into() }), size)
}

fn fingerprint(declarations: &Declarations) -> u64 {
    hash_of((&declarations.elements, unordered(&declarations.attributes)))
}

fn unordered(items: impl IntoIterator<Item = impl Hash>) -> u64 {
    items.into_iter().map(hash_of).fold(0, u64::wrapping_add)
}
