//! Items, and sequences that are held in memory.

use std::cell::{Cell, RefCell};
use std::ops::Deref;
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Atomic, Table, Text};
use crate::engines::xpath::error::{Error, Result};
use crate::xml::{Node, NodeId};

/// A node in one of the documents of a session. The derived order is document order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NodeRef {
    /// The session's own document is 0.
    pub(in crate::engines::xpath) document: u32,
    /// The node itself, or the element that an attribute or namespace belongs to.
    pub(in crate::engines::xpath) id: u32,
    pub(in crate::engines::xpath) part: Part,
}

/// Whether a [`NodeRef`] means a node of the tree itself, or its namespace or attribute of this index.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Part {
    Whole,
    Namespace(u32),
    Attribute(u32),
}

impl NodeRef {
    /// An element's attribute, by its place among those of the element.
    pub fn attribute(self, index: usize) -> Self {
        Self { part: Part::Attribute(index as u32), ..self }
    }

    /// Another node of the same document.
    pub(in crate::engines::xpath) fn to(self, id: NodeId) -> Self {
        Self { document: self.document, id: id.0, part: Part::Whole }
    }

    /// The document node above it.
    pub(in crate::engines::xpath) fn root(self) -> Self {
        self.to(NodeId(0))
    }

    /// The document node of the session's document of this number.
    pub(in crate::engines::xpath) fn root_of(document: u32) -> Self {
        Self { document, id: 0, part: Part::Whole }
    }

    /// Whether it is neither an attribute nor a namespace node.
    pub(in crate::engines::xpath) fn is_whole(self) -> bool {
        self.part == Part::Whole
    }
}

/// A node of the session's own document.
impl From<Node<'_>> for NodeRef {
    fn from(node: Node<'_>) -> Self {
        Self::root_of(0).to(node.id())
    }
}

/// A member of a sequence.
#[derive(Clone, Debug)]
pub enum Item<'d> {
    Node(NodeRef),
    Atomic(Atomic<'d>),
}

impl Item<'_> {
    /// The item as a node, or else a type error.
    pub fn node(&self) -> Result<NodeRef> {
        match self {
            Self::Node(node) => Ok(*node),
            Self::Atomic(value) => Err(Error::invalid(format!("a node is needed, not {}", value.described()))),
        }
    }

    /// A copy that borrows from no document.
    pub fn detached(&self) -> Item<'static> {
        Item::Atomic(match self {
            Self::Node(node) => return Item::Node(*node),
            Self::Atomic(Atomic::Text(of, text)) => Atomic::Text(*of, text.detached()),
            Self::Atomic(Atomic::Boolean(truth)) => Atomic::Boolean(*truth),
            Self::Atomic(Atomic::Integer(of, number)) => Atomic::Integer(*of, *number),
            Self::Atomic(Atomic::Decimal(number)) => Atomic::Decimal(*number),
            Self::Atomic(Atomic::Float(number)) => Atomic::Float(*number),
            Self::Atomic(Atomic::Double(number)) => Atomic::Double(*number),
            Self::Atomic(Atomic::Moment(of, moment)) => Atomic::Moment(*of, *moment),
            Self::Atomic(Atomic::Duration(of, duration)) => Atomic::Duration(*of, *duration),
            Self::Atomic(Atomic::Binary(of, bytes)) => Atomic::Binary(*of, bytes.clone()),
            Self::Atomic(Atomic::QName(name)) => Atomic::QName(name.clone()),
        })
    }

    /// The bytes that it takes in a sequence, with those on the heap.
    pub fn weight(&self) -> usize {
        size_of::<Self>() + if let Self::Atomic(value) = self { value.weight() } else { 0 }
    }
}

/// Bytes that count against a session's limit on memory until this is dropped.
pub struct MemoryCharge {
    total: Rc<Cell<usize>>,
    bytes: usize,
}

impl MemoryCharge {
    pub fn new(total: &Rc<Cell<usize>>) -> Self {
        Self { total: total.clone(), bytes: 0 }
    }

    pub fn add(&mut self, bytes: usize) {
        self.bytes += bytes;
        self.total.set(self.total.get() + bytes);
    }
}

impl Drop for MemoryCharge {
    fn drop(&mut self) {
        self.total.set(self.total.get() - self.bytes);
    }
}

/// A sequence of two or more items, with the hash tables that were built because it was searched often.
pub struct List<'d> {
    pub items: Vec<Item<'d>>,
    /// How often it has been searched without a table.
    pub searches: Cell<u32>,
    /// The tables, by the id of the predicate whose key they hash. `None` means that the keys cannot be hashed.
    pub tables: RefCell<FxHashMap<u64, Option<Arc<Table<'d>>>>>,
    pub charge: RefCell<MemoryCharge>,
}

/// A sequence that is cheap to copy.
#[derive(Clone, Default)]
pub enum Value<'d> {
    #[default]
    Empty,
    One(Item<'d>),
    Many(Rc<List<'d>>),
}

impl Value<'_> {
    /// The effective boolean value.
    pub fn truth(&self) -> Result<bool> {
        match &**self {
            [] => Ok(false),
            [Item::Node(_), ..] => Ok(true),
            [Item::Atomic(value)] => value.truth(),
            _ => Err(Error::invalid("a sequence of several values is neither true nor false")),
        }
    }
}

impl<'d> Deref for Value<'d> {
    type Target = [Item<'d>];

    fn deref(&self) -> &[Item<'d>] {
        match self {
            Self::Empty => &[],
            Self::One(item) => std::slice::from_ref(item),
            Self::Many(list) => &list.items,
        }
    }
}

macro_rules! conversions {
    ($($from:ty => $make:expr,)*) => {$(
        impl<'d> From<$from> for Item<'d> {
            fn from(value: $from) -> Self {
                $make(value)
            }
        }

        impl<'d> From<$from> for Value<'d> {
            fn from(value: $from) -> Self {
                Self::One(value.into())
            }
        }
    )*};
}

conversions! {
    NodeRef => Item::Node,
    Atomic<'d> => Item::Atomic,
    bool => |truth| Item::Atomic(Atomic::Boolean(truth)),
    usize => |count| Item::Atomic(Atomic::integer(count as i128)),
    f64 => |number| Item::Atomic(Atomic::Double(number)),
    Text<'d> => |text| Item::Atomic(Atomic::string(text)),
    String => |text| Item::Atomic(Atomic::string(text)),
}

impl<'d, T: Into<Item<'d>>> From<Option<T>> for Value<'d> {
    fn from(item: Option<T>) -> Self {
        item.map_or(Self::Empty, |item| Self::One(item.into()))
    }
}
