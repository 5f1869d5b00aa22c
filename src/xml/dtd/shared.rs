//! External subsets, each read once for all the documents that come to it with the same parameter entities.

use std::mem::{replace, take};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Dtd, Entity, Outcome};
use crate::base::digest::hash_of;
use crate::xml::Fault;
use crate::xml::limits::Allowance;

/// A name is sought in each layer, so further subsets of one document are read for it alone.
const MOST_LAYERS: usize = 64;

/// Declarations that no longer change, and that workers can share. Those of an earlier layer bind first.
pub(super) struct Layer {
    general: FxHashMap<String, Declared>,
    parameters: FxHashMap<String, Declared>,
    attribute_lists: FxHashMap<String, Vec<String>>,
    /// A hash of the parameter entities, which alone can change how a later subset is read.
    fingerprint: u64,
}

/// An [`Entity`] that can pass between threads.
enum Declared {
    Internal(Box<str>),
    External { href: Box<str>, base: Box<Path> },
    Unparsed,
}

/// All that comes of reading an external subset.
pub struct Subset {
    outcome: Outcome,
    layer: Arc<Layer>,
    faults: Vec<Fault>,
    dependencies: Vec<PathBuf>,
    unread: Option<Box<str>>,
    /// The size of its files, and how much their entities added.
    read: usize,
    spent: usize,
}

impl Declared {
    fn of(entity: Entity) -> Self {
        match entity {
            Entity::Internal(text) => Self::Internal((*text).into()),
            Entity::External { href, base } => Self::External { href: (*href).into(), base: (*base).into() },
            Entity::Unparsed => Self::Unparsed,
        }
    }

    fn entity(&self) -> Entity {
        match self {
            Self::Internal(text) => Entity::Internal((**text).into()),
            Self::External { href, base } => Entity::External { href: (**href).into(), base: (**base).into() },
            Self::Unparsed => Entity::Unparsed,
        }
    }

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
    /// The first declaration of a general entity.
    pub(super) fn general_entity(&self, name: &str) -> Option<Entity> {
        let shared = self.layers.iter().find_map(|layer| layer.general.get(name));
        shared.map(Declared::entity).or_else(|| self.general.get(name).cloned())
    }

    /// The first declaration of a parameter entity.
    pub(super) fn parameter_entity(&self, name: &str) -> Option<Entity> {
        let shared = self.layers.iter().find_map(|layer| layer.parameters.get(name));
        shared.map(Declared::entity).or_else(|| self.parameters.get(name).cloned())
    }

    /// An element's attribute lists in the order of their declarations, unless its defaults are known already.
    pub(super) fn new_attribute_lists(&self, element: &str) -> Option<Vec<String>> {
        if self.defaults.contains_key(element) {
            return None;
        }
        let tables = self.layers.iter().map(|layer| &layer.attribute_lists).chain([&self.attribute_lists]);
        let lists: Vec<String> = tables.filter_map(|table| table.get(element)).flatten().cloned().collect();
        (!lists.is_empty()).then_some(lists)
    }

    /// Has the effect of `read` on a file that the DOCTYPE itself names, but calls it only for the first document.
    pub(super) fn read_shared(
        &mut self,
        href: &Rc<str>,
        base: &Rc<Path>,
        read: fn(&mut Self, &Rc<str>, &Rc<Path>) -> Outcome,
    ) -> Outcome {
        let shared = self.trail.shared().filter(|_| self.open.is_empty() && self.layers.len() < MOST_LAYERS);
        let Some((shared, file)) = shared.and_then(|it| Some((it, self.trail.resolve(base, href).ok()?))) else {
            return read(self, href, base);
        };
        let own = self.close_layer();
        self.layers.push(own);
        let parameters: Vec<u64> = self.layers.iter().map(|layer| layer.fingerprint).collect();
        let subset = shared.subsets.get(hash_of((file, href, parameters, &self.unread)), base, || {
            let subset = self.record(|dtd| read(dtd, href, base));
            let size = subset.read + subset.spent;
            (Arc::new(subset), size)
        });
        self.adopt(&subset)
    }

    /// Takes out what has been declared since the last layer.
    fn close_layer(&mut self) -> Arc<Layer> {
        let shareable = |table: FxHashMap<String, Entity>| -> FxHashMap<String, Declared> {
            table.into_iter().map(|(name, entity)| (name, Declared::of(entity))).collect()
        };
        let (general, parameters) = (shareable(take(&mut self.general)), shareable(take(&mut self.parameters)));
        let fingerprint = parameters.iter().fold(0, |all, (name, entity)| all ^ hash_of((name, entity.fingerprint())));
        Arc::new(Layer { general, parameters, attribute_lists: take(&mut self.attribute_lists), fingerprint })
    }

    /// Reads as if this document had read no file yet, so that the result holds for any other.
    fn record(&mut self, read: impl FnOnce(&mut Self) -> Outcome) -> Subset {
        let (faults, dependencies) = (self.trail.faults.len(), self.trail.dependencies.len());
        let (files, resolved) = (take(&mut self.files), take(&mut self.resolved));
        let allowance = replace(&mut self.allowance, Allowance::new(0));
        let outcome = read(self);
        self.resolved = resolved;
        Subset {
            outcome,
            layer: self.close_layer(),
            faults: self.trail.faults.split_off(faults),
            dependencies: self.trail.dependencies.split_off(dependencies),
            unread: self.unread.as_deref().map(Into::into),
            read: replace(&mut self.files, files).values().map(|(text, _)| text.len()).sum(),
            spent: replace(&mut self.allowance, allowance).spent(),
        }
    }

    fn adopt(&mut self, subset: &Subset) -> Outcome {
        self.layers.push(subset.layer.clone());
        self.unread = subset.unread.as_deref().map(Into::into);
        let site = self.site.into();
        self.trail.faults.extend(subset.faults.iter().map(|fault| Fault { site, ..fault.clone() }));
        self.trail.dependencies.extend_from_slice(&subset.dependencies);
        subset.outcome.clone().map_err(|fault| Fault { site, ..*fault })?;
        self.allowance.earn(subset.read);
        self.spend(subset.spent)
    }
}
