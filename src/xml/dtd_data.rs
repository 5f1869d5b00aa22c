//! What reading the subsets of a DTD gives, as plain data that the documents of a run can share.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::doctype::Declarations;
use super::{Fault, Identifier};

/// The file in which a declaration stands.
pub type Base = Arc<Path>;

/// What the declaration of a general or parameter entity says.
#[derive(Clone)]
pub enum Entity {
    /// The replacement text.
    Internal(Arc<str>),
    /// A file, whose system identifier is relative to `base`.
    External { href: OwnedExternalId, base: Base },
    /// Data in another notation, such as an image.
    Unparsed,
}

/// The system and public identifiers of a DTD or an external entity. It dereferences to the system identifier.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct OwnedExternalId {
    pub system: Arc<str>,
    pub public: Option<Arc<str>>,
}

impl OwnedExternalId {
    pub fn new(system: &str, public: Option<&str>) -> Self {
        Self { system: system.into(), public: public.map(Into::into) }
    }

    pub fn identifier(&self) -> Identifier<'_> {
        Identifier::External(self.public.as_deref())
    }
}

impl std::ops::Deref for OwnedExternalId {
    type Target = str;

    fn deref(&self) -> &str {
        &self.system
    }
}

/// The declarations of one subset, or of the text between two. Workers can share a finished layer. An earlier layer
/// binds first.
#[derive(Default)]
pub struct DeclarationLayer {
    pub general: FxHashMap<String, Entity>,
    pub parameters: FxHashMap<String, Entity>,
    pub declarations: Declarations,
    /// A hash of the parameter entities, which can change how a later subset is read.
    pub fingerprint: u64,
}

/// What the attribute-list declarations of one element change in its start tags.
#[derive(Default)]
pub struct AttributeEffects {
    /// Each attribute that has a default: its name, and the whole attribute as it would be written in a tag.
    pub defaults: Vec<(Box<str>, Box<str>)>,
    /// The attributes of any type but CDATA, whose spaces are collapsed.
    pub tokenized: FxHashSet<Box<str>>,
    /// The attributes of type ID, but for `xml:id`, which is an id anyway.
    pub ids: FxHashSet<Box<str>>,
    /// The attributes of type IDREF or IDREFS.
    pub idrefs: FxHashSet<Box<str>>,
}

/// The declarations of all the layers together, and what they do to each element.
#[derive(Default)]
pub struct MergedDeclarations {
    pub declarations: Arc<Declarations>,
    pub effects: FxHashMap<Box<str>, AttributeEffects>,
}

/// The result of reading an external subset, in a form that any document can take over.
pub struct ExternalSubset {
    /// The error that ended the reading, if there was one.
    pub outcome: Result<(), Box<Fault>>,
    pub layer: Arc<DeclarationLayer>,
    pub faults: Vec<Fault>,
    pub dependencies: Vec<PathBuf>,
    pub unread: Option<Arc<str>>,
    /// A default in it refers to a general entity, which each document may declare in its own way.
    pub uses_entities: bool,
    /// The size of its files in bytes.
    pub read: usize,
    /// The number of bytes that its entities added.
    pub spent: usize,
}
