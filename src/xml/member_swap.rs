//! Puts one member after another into the same corpus tree, without copying the corpus header for each.

use super::builder::Builder;
use super::{Document, Name, NodeId, Span, XML_NAMESPACE, chars};

impl Document {
    /// A key for this member's position in a corpus. Members with equal keys get the same nodes around them from
    /// [`Document::within_corpus`].
    pub fn position_in_corpus(&self, corpus: &Self) -> (Option<NodeId>, usize) {
        (corpus.containers_of(self).next().map(super::Node::id), self.sources.len())
    }

    /// What [`Document::within_corpus`] would give, made from the tree that it gave for another member with the same key.
    /// `scope` is that member's root element.
    pub fn swapped_into(&self, mut joined: Self, scope: NodeId) -> Self {
        let name = Name::new(XML_NAMESPACE, "id");
        let ids_from = |tree: &Self| -> Vec<(Box<str>, NodeId)> {
            let nodes = tree.node(scope).descendants_and_self();
            let ids = nodes.flat_map(|node| node.attributes()).filter(|it| it.name() == name || it.is_declared_id());
            ids.map(|id| (chars::trim(id.value()).into(), id.owner().id())).collect()
        };
        let mut ids = joined.ids.take();
        if let Some(ids) = &mut ids {
            for (id, node) in ids_from(&joined) {
                if ids.get(&id) == Some(&node) {
                    ids.remove(&id);
                }
            }
        }
        let holder = joined.cut_from(scope);
        joined.sources[..self.sources.len()].clone_from_slice(&self.sources);
        joined.nodes[0].span = Span::own(0..self.source(0).text().len());
        let root = self.root_element();
        let moved = |holder: &NodeId| NodeId(holder.0 - root.id().0 + scope.0);
        joined.holders = self.holders.iter().map(|(file, holder)| (file.clone(), moved(holder))).collect();
        let mut builder = Builder::resume(joined, holder);
        builder.copy_tree(root, 0);
        (0..builder.depth()).for_each(|_| builder.close());
        let mut joined = builder.finish();
        if let Some(mut ids) = ids {
            for (id, node) in ids_from(&joined) {
                ids.entry(id).or_insert(node);
            }
            joined.ids = ids.into();
        }
        joined
    }

    /// Drops an element and all that follows it, and gives its parent.
    fn cut_from(&mut self, element: NodeId) -> NodeId {
        let first = &self.nodes[element.0 as usize];
        let (parent, text, attributes) = (first.parent, first.text_start as usize, first.attributes_start as usize);
        self.values.truncate(self.attributes.get(attributes).map_or(usize::MAX, |it| it.value_start as usize));
        self.attributes.truncate(attributes);
        self.text.truncate(text);
        self.bindings.truncate(self.bindings.partition_point(|(node, _)| *node < element.0));
        self.nodes.truncate(element.0 as usize);
        self.ordinals.take();
        NodeId(parent)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_refilled_tree_is_the_same_as_a_new_one() {
        let parse = |name: &str, text: &str| Document::parse(name, text).unwrap();
        let corpus =
            parse("c", "<teiCorpus xmlns:a='a' n='1'><teiHeader xml:id='h'>one<!--c--></teiHeader></teiCorpus>");
        let members = [
            parse("1", "<TEI xmlns:b='b' xml:id='x'><p xml:id='h' b:n='2'>two</p><p xml:id='y'/></TEI>"),
            parse("2", "<TEI/>"),
            parse("3", "<!-- first --><TEI><c:p xmlns:c='c'>three</c:p><p xml:id='x'/><p xml:id='x'/></TEI>"),
        ];
        let described = |tree: &Document| {
            let node = |node: super::super::Node<'_>| {
                let attributes: Vec<_> = node.attributes().map(|it| (it.prefix(), it.value(), it.span())).collect();
                let place = (node.end(), node.span(), tree.source(node.span().source).path());
                format!("{:?} {:?}", (node.name(), node.text(), attributes, node.bindings()), place)
            };
            let ids = ["h", "x", "y"].map(|id| tree.element_by_id(id).map(|it| it.id()));
            (tree.root().descendants_and_self().map(node).collect::<Vec<_>>(), ids, tree.ordinals().to_vec())
        };
        let (mut joined, scope) = members[0].within_corpus(&corpus);
        for member in members.iter().chain(&members) {
            joined = member.swapped_into(joined, scope);
            assert_eq!(described(&joined), described(&member.within_corpus(&corpus).0));
        }
    }
}
