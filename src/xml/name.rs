//! Expanded names, interned for the life of the process, so that comparing two is comparing pointers.

use std::cell::RefCell;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::{LazyLock, Mutex};

use rustc_hash::FxHashMap;

use crate::base::memo::locked;

/// The namespace of the elements within the TEI's `egXML`.
pub const EXAMPLES_NAMESPACE: &str = "http://www.tei-c.org/ns/Examples";
pub const XINCLUDE_NAMESPACE: &str = "http://www.w3.org/2001/XInclude";
pub const XML_NAMESPACE: &str = "http://www.w3.org/XML/1998/namespace";

/// A namespace (empty for none) and a local name.
#[derive(Clone, Copy)]
pub struct Name(&'static Interned);

struct Interned {
    index: u32,
    namespace: &'static str,
    local: &'static str,
}

type Table = FxHashMap<(&'static str, &'static str), Name>;

static NAMES: LazyLock<Mutex<Table>> = LazyLock::new(Mutex::default);

thread_local! {
    /// The last name seen for each local name, which spares workers the lock and the hashing of a namespace.
    static RECENT: RefCell<FxHashMap<&'static str, Name>> = RefCell::default();
}

impl Name {
    pub fn new(namespace: &str, local: &str) -> Self {
        RECENT.with_borrow_mut(|recent| match recent.get(local) {
            Some(name) if name.namespace() == namespace => *name,
            _ => {
                let name = Self::intern(namespace, local);
                recent.insert(name.local(), name);
                name
            }
        })
    }

    fn intern(namespace: &str, local: &str) -> Self {
        let mut names = locked(&NAMES);
        let known: &FxHashMap<(&str, &str), Name> = &names;
        if let Some(name) = known.get(&(namespace, local)) {
            return *name;
        }
        // A namespace is kept once, as the name with an empty local part.
        let shared = known.get(&(namespace, "")).map(|name| name.namespace());
        let mut add = |namespace: &'static str, local: &'static str| {
            let index = names.len() as u32;
            *names
                .entry((namespace, local))
                .or_insert_with(|| Self(Box::leak(Box::new(Interned { index, namespace, local }))))
        };
        let namespace = shared.unwrap_or_else(|| add(String::from(namespace).leak(), "").namespace());
        add(namespace, String::from(local).leak())
    }

    /// A small number that is unique within this process. It can index a table, but must never be stored.
    pub fn index(self) -> usize {
        self.0.index as usize
    }

    pub fn namespace(self) -> &'static str {
        self.0.namespace
    }

    pub fn local(self) -> &'static str {
        self.0.local
    }

    /// The local name, after `xml:` if it is in that namespace.
    pub fn with_xml_prefix(self) -> String {
        format!("{}{}", if self.namespace() == super::XML_NAMESPACE { "xml:" } else { "" }, self.local())
    }

    /// Whether the two are in one namespace. Each is kept once, so no text is compared.
    #[inline]
    pub fn shares_namespace(self, other: Self) -> bool {
        std::ptr::eq(self.namespace(), other.namespace())
    }

    pub fn is(self, namespace: &str, local: &str) -> bool {
        self.local() == local && self.namespace() == namespace
    }
}

impl PartialEq for Name {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl Eq for Name {}

impl Hash for Name {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u32(self.0.index);
    }
}

impl fmt::Debug for Name {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Q{{{}}}{}", self.namespace(), self.local())
    }
}
