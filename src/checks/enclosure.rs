//! Builds the tree in which a member of a corpus is checked: the corpus with that member and no other.

use std::cell::OnceCell;
use std::collections::VecDeque;
use std::sync::{Arc, Mutex};

use crate::base::memo::locked;
use crate::engines::xpath::Boundary;
use crate::tei::NAMESPACE;
use crate::xml::{Document, Fault, Name, Node, NodeId, Site};

/// The elements that a `teiCorpus` holds as members.
const MEMBERS: [&str; 2] = ["TEI", "teiCorpus"];
/// Its other children, which all its members see.
const SHARED: [&str; 6] = ["teiHeader", "facsimile", "fsdDecl", "sourceDoc", "standOff", "text"];

/// A corpus that holds some members, directly or through other corpora. The workers share it.
pub struct EnclosingCorpus {
    /// The corpus's own file, whose declarations hold for all its members.
    pub document: Arc<Document>,
    /// The same, with the corpora between it and the members filled in.
    pub tree: Arc<Document>,
    /// Whether no other corpus includes it.
    pub is_outermost: bool,
    /// Whether a header of it says, in `tagUsage`, how often elements occur in its members.
    pub declares_counts: bool,
    pub pool: Arc<TreePool>,
}

/// The joined trees of the members that were checked last. The next member replaces the one in such a tree, which saves
/// copying the corpus header.
#[derive(Default)]
pub struct TreePool(Mutex<VecDeque<(Place, Joined)>>);

/// The address of a corpus's tree, and where in that a member stands.
type Place = (usize, (Option<NodeId>, usize));

impl TreePool {
    /// More than one tree for each, since a member may be in several corpora at once.
    const FOR_EACH_WORKER: usize = 3;

    fn take(&self, place: Place) -> Option<Joined> {
        let mut pool = locked(&self.0);
        let found = pool.iter().rposition(|(other, _)| *other == place)?;
        pool.remove(found).map(|(_, joined)| joined)
    }

    fn keep(&self, place: Place, joined: Joined) {
        let mut pool = locked(&self.0);
        if pool.len() >= Self::FOR_EACH_WORKER * rayon::current_num_threads() {
            pool.pop_front();
        }
        pool.push_back((place, joined));
    }
}

/// One member and one corpus around it.
pub struct Enclosure<'a> {
    pub corpus: Arc<EnclosingCorpus>,
    member: &'a Document,
    joined: OnceCell<Joined>,
}

/// The corpus with just this member.
pub struct Joined {
    pub tree: Document,
    /// The member's root element in `tree`.
    pub scope: NodeId,
    pub boundary: Boundary,
}

impl<'a> Enclosure<'a> {
    pub fn new(member: &'a Document, corpus: Arc<EnclosingCorpus>) -> Self {
        Self { corpus, member, joined: OnceCell::new() }
    }

    /// The joined tree, which is built on first use.
    pub fn joined(&self) -> &Joined {
        self.joined.get_or_init(|| {
            let (tree, scope) = match self.corpus.pool.take(self.place()) {
                Some(Joined { tree, scope, .. }) => (self.member.swapped_into(tree, scope), scope),
                None => self.member.within_corpus(&self.corpus.tree),
            };
            Joined { boundary: boundary(&tree), tree, scope }
        })
    }

    fn place(&self) -> Place {
        (Arc::as_ptr(&self.corpus.tree).addr(), self.member.position_in_corpus(&self.corpus.tree))
    }

    /// Moves a fault from the joined tree to the member's own. One that lies outside the member goes to its root.
    pub fn in_member(&self, fault: Fault) -> Fault {
        let (Joined { tree, scope, .. }, root) = (self.joined(), self.member.root_element());
        let site = match fault.site.node.filter(|node| (*scope..tree.node(*scope).end()).contains(node)) {
            Some(node) => Site { node: Some(NodeId(node.0 - scope.0 + root.id().0)), ..fault.site },
            None => root.into(),
        };
        let mend = fault.mend.filter(|_| site.span == fault.site.span);
        Fault { site, mend, ..fault }
    }
}

impl Drop for Enclosure<'_> {
    fn drop(&mut self) {
        if let Some(joined) = self.joined.take() {
            self.corpus.pool.keep(self.place(), joined);
        }
    }
}

/// Tells XPath which elements of a corpus's tree hold members, and which other elements those hold.
pub fn boundary(corpus: &Document) -> Boundary {
    let named = |names: &[&str]| names.iter().map(|name| Name::new(NAMESPACE, name)).collect::<Vec<Name>>();
    let mut boundary = Boundary { containers: Vec::new(), members: named(&MEMBERS), shared: named(&SHARED) };
    let mut pending = vec![corpus.root_element()];
    while let Some(element) = pending.pop() {
        let (members, others): (Vec<Node<'_>>, Vec<Node<'_>>) =
            element.child_elements().partition(|child| boundary.members.contains(&child.name()));
        if members.is_empty() && element != corpus.root_element() {
            continue;
        }
        let add = |names: &mut Vec<Name>, name| names.extend((!names.contains(&name)).then_some(name));
        add(&mut boundary.containers, element.name());
        others.iter().for_each(|other| add(&mut boundary.shared, other.name()));
        pending.extend(members);
    }
    boundary
}
