//! Walks an axis. A long range of nodes is looked up in an index of those that pass the test.

use std::cell::RefCell;
use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::nodes::namespaces;
use super::{Flow, NodeView, Pushed, Session, Sink, push_each};
use crate::engines::xpath::error::Result;
use crate::engines::xpath::syntax::{Axis, NameTest, NodeTest};
use crate::engines::xpath::value::{NodeRef, Part};
use crate::xml::{Document, Node, NodeId};

/// Up to this many nodes, looking at each is as quick as looking up.
const SHORT: u32 = 64;

/// The ids of the nodes that pass a test, by document, test, and whether they are sorted by parent first.
pub(super) type Indexes = RefCell<FxHashMap<(u32, NodeTest, bool), Rc<[u32]>>>;

/// The key by which an index is sorted: document order, but by parent first if the axis has only children of one
/// parent.
pub(super) fn rank(document: &Document, axis: Axis, id: u32) -> (u32, u32) {
    let parent = document.node(NodeId(id)).parent().filter(|_| axis.is_level());
    (parent.map_or(0, |parent| parent.id().0), id)
}

impl<'d> Session<'d> {
    /// The nodes of a document that pass a test, sorted by their [`rank`] for an axis.
    pub(super) fn index(&self, within: NodeRef, axis: Axis, test: NodeTest) -> Result<Rc<[u32]>> {
        let key = (within.document, test, axis.is_level());
        if let Some(index) = self.indexes.borrow().get(&key) {
            return Ok(index.clone());
        }
        let document = self.documents.of(within);
        self.budget.spend(document.node_count() / 4)?;
        let nodes = document.root().descendants_and_self().skip(usize::from(axis.is_level()));
        let mut ids: Vec<u32> =
            nodes.filter(|node| NodeView::Node(*node).passes(test)).map(|node| node.id().0).collect();
        if axis.is_level() {
            ids.sort_by_cached_key(|id| rank(document, axis, *id));
        }
        Ok(self.indexes.borrow_mut().entry(key).or_insert(ids.into()).clone())
    }

    /// The range of ids within which the nodes of a wide axis lie.
    pub(super) fn id_range(&self, origin: NodeRef, axis: Axis) -> Range<u32> {
        let node = self.documents.node(origin);
        let (id, end) = (origin.id, node.end().0);
        let last = || node.document().node_count() as u32;
        match axis {
            Axis::Preceding => 0..id,
            Axis::Following if origin.is_whole() => end..last(),
            Axis::Following => id + 1..last(),
            _ if !origin.is_whole() => 0..0,
            Axis::DescendantOrSelf => id..end,
            Axis::FollowingSibling => node.parent().map_or(0..0, |parent| end..parent.end().0),
            Axis::PrecedingSibling => node.parent().map_or(0..0, |parent| parent.id().0 + 1..id),
            _ => id + 1..end,
        }
    }

    /// Whether an axis may have enough nodes for an index to pay.
    pub(super) fn is_long(&self, origin: NodeRef, axis: Axis) -> bool {
        axis.is_wide() && self.id_range(origin, axis).len() > SHORT as usize
    }

    /// The part of a ranked list that lies on a wide axis. For `preceding`, it still holds ancestors.
    pub(super) fn on_axis<'l>(&self, list: &'l [u32], origin: NodeRef, axis: Axis) -> &'l [u32] {
        let (document, id_range) = (self.documents.of(origin), self.id_range(origin, axis));
        let parent = if axis == Axis::Child { origin.id } else { rank(document, axis, origin.id).0 };
        let place = |bound| match axis.is_level() {
            true => list.partition_point(|id| rank(document, axis, *id) < (parent, bound)),
            false => list.partition_point(|id| *id < bound),
        };
        list.get(place(id_range.start)..place(id_range.end)).unwrap_or_default()
    }

    /// How many nodes of a ranked list lie on a wide axis.
    pub(super) fn count_listed(&self, list: &[u32], origin: NodeRef, axis: Axis) -> usize {
        let listed = self.on_axis(list, origin, axis);
        if axis != Axis::Preceding {
            return listed.len();
        }
        let ancestors = self.documents.node(origin).ancestors();
        listed.len() - ancestors.filter(|ancestor| listed.binary_search(&ancestor.id().0).is_ok()).count()
    }

    /// A node's position among the siblings of its kind and name.
    pub(in crate::engines::xpath) fn sibling_position(&self, node: NodeRef) -> Result<usize> {
        let (view, axis) = (self.view(node), Axis::PrecedingSibling);
        let test = NodeTest { kind: Some(view.kind()), name: NameTest::Name(view.name()) };
        Ok(1 + self.count_listed(&self.index(node, axis, test)?, node, axis))
    }

    /// Pushes nodes by their ids, less the ancestors that `preceding` passes over.
    pub(super) fn push_ids(
        &self,
        ids: impl DoubleEndedIterator<Item = u32>,
        origin: NodeRef,
        axis: Axis,
        backwards: bool,
        sink: Sink<'_, 'd>,
    ) -> Pushed {
        let document = self.documents.of(origin);
        let push = |id| {
            self.budget.spend(1)?;
            let is_ancestor = axis == Axis::Preceding && document.node(NodeId(id)).end().0 > origin.id;
            if is_ancestor { Ok(Flow::More) } else { sink(origin.to(NodeId(id)).into()) }
        };
        if backwards { push_each(ids.rev(), push) } else { push_each(ids, push) }
    }

    /// Pushes the nodes of a ranked list that lie on an axis, in the order of that axis.
    pub(super) fn walk_listed(&self, list: &[u32], origin: NodeRef, axis: Axis, sink: Sink<'_, 'd>) -> Pushed {
        self.push_ids(self.on_axis(list, origin, axis).iter().copied(), origin, axis, axis.is_reverse(), sink)
    }

    /// Pushes the nodes that pass a test, in the order of the axis.
    pub(super) fn walk(&self, origin: NodeRef, axis: Axis, test: NodeTest, sink: Sink<'_, 'd>) -> Pushed {
        let node = self.documents.node(origin);
        let mut offer = |found: NodeRef, view: NodeView<'_>| {
            self.budget.spend(1)?;
            if view.passes(test) { sink(found.into()) } else { Ok(Flow::More) }
        };
        match axis {
            Axis::Itself => offer(origin, self.view(origin)),
            Axis::DescendantOrSelf if !origin.is_whole() => offer(origin, self.view(origin)),
            Axis::Parent => push_each(self.parent(origin), |parent| offer(parent, self.view(parent))),
            Axis::Ancestor | Axis::AncestorOrSelf => {
                if axis == Axis::AncestorOrSelf && offer(origin, self.view(origin))? == Flow::Enough {
                    return Ok(Flow::Enough);
                }
                let mut next = if origin.is_whole() { node.parent() } else { Some(node) };
                while let Some(above) = next {
                    self.budget.spend(1)?;
                    if NodeView::Node(above).passes(test) && sink(origin.to(above.id()).into())? == Flow::Enough {
                        return Ok(Flow::Enough);
                    }
                    next = above.parent();
                }
                Ok(Flow::More)
            }
            Axis::Following | Axis::Preceding => self.walk_id_range(origin, axis, test, sink),
            _ if !origin.is_whole() => Ok(Flow::More),
            Axis::Descendant | Axis::DescendantOrSelf => self.walk_id_range(origin, axis, test, sink),
            Axis::Attribute => push_each(node.attributes().enumerate(), |(index, attribute)| {
                offer(origin.attribute(index), NodeView::Attribute(attribute))
            }),
            Axis::Namespace if !node.is_element() => Ok(Flow::More),
            Axis::Namespace => push_each(namespaces(node).enumerate(), |(index, (prefix, uri))| {
                offer(NodeRef { part: Part::Namespace(index as u32), ..origin }, NodeView::Namespace { prefix, uri })
            }),
            Axis::Child => self.walk_level(origin, node.first_child(), Axis::FollowingSibling, test, sink),
            Axis::FollowingSibling => self.walk_level(origin, node.next_sibling(), axis, test, sink),
            Axis::PrecedingSibling => self.walk_level(origin, node.previous_sibling(), axis, test, sink),
        }
    }

    fn walk_id_range(&self, origin: NodeRef, axis: Axis, test: NodeTest, sink: Sink<'_, 'd>) -> Pushed {
        if test != NodeTest::ANY && self.is_long(origin, axis) {
            return self.walk_listed(&self.index(origin, axis, test)?, origin, axis, sink);
        }
        let document = self.documents.of(origin);
        let ids = self.id_range(origin, axis).filter(|id| NodeView::Node(document.node(NodeId(*id))).passes(test));
        self.push_ids(ids, origin, axis, axis.is_reverse(), sink)
    }

    /// Goes from sibling to sibling, and turns to the index after a long run that does not pass the test.
    fn walk_level(
        &self,
        origin: NodeRef,
        mut next: Option<Node<'_>>,
        axis: Axis,
        test: NodeTest,
        sink: Sink<'_, 'd>,
    ) -> Pushed {
        let mut misses = 0;
        while let Some(node) = next {
            self.budget.spend(1)?;
            let found = origin.to(node.id());
            if NodeView::Node(node).passes(test) {
                misses = 0;
                if sink(found.into())? == Flow::Enough {
                    return Ok(Flow::Enough);
                }
            } else if misses == SHORT {
                return self.walk_listed(&self.index(origin, axis, test)?, found, axis, sink);
            } else {
                misses += 1;
            }
            next = if axis.is_reverse() { node.previous_sibling() } else { node.next_sibling() };
        }
        Ok(Flow::More)
    }
}
