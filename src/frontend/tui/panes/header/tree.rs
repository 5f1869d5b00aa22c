//! A document's headers as one flat list of elements, with the findings that fall on each.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::audit::entry::Entry;
use crate::base::rule::Severity;
use crate::frontend::tui::panes::{Opened, Subject};
use crate::frontend::tui::widgets::key_of;
use crate::tei;
use crate::xml::{Name, Node, NodeId, chars};

/// A part with more elements than this starts folded, unless it is a main part of the header.
const CROWDED: usize = 40;

pub struct Branch {
    pub node: NodeId,
    pub parent: Option<usize>,
    pub depth: usize,
    /// The index after its last descendant.
    pub end: usize,
    /// Stands for its path, so it is the same after a save and in other documents.
    pub key: u64,
    pub starts_folded: bool,
    /// The indexes of the findings on this element itself.
    pub findings: Vec<usize>,
    /// The gravest among the findings on its descendants, and their number.
    pub within: (Option<Severity>, usize),
}

pub struct Tree {
    pub opened: Arc<Opened>,
    pub branches: Vec<Branch>,
    /// The members of a corpus that are in files of their own, each with its short path.
    pub members: Arc<Vec<(Arc<Entry>, String)>>,
}

impl Tree {
    pub fn of(Subject { opened, scope, .. }: &Subject) -> Self {
        let members = scope.snapshot.entries.iter().filter(|it| it.member_of.as_deref() == Some(&*opened.entry.file));
        let members = members.map(|member| (member.clone(), scope.short(&member.path).to_owned())).collect();
        let mut tree = Self { opened: opened.clone(), branches: Vec::new(), members: Arc::new(members) };
        for (ordinal, header) in opened.document.iter().flat_map(tei::headers).enumerate() {
            let index = tree.grow(header, None, key_of(ordinal));
            tree.branches[index].starts_folded = ordinal > 0;
        }
        tree.place_findings();
        tree
    }

    pub fn node(&self, branch: &Branch) -> Option<Node<'_>> {
        Some(self.opened.document.as_ref()?.node(branch.node))
    }

    fn grow(&mut self, element: Node<'_>, parent: Option<usize>, key: u64) -> usize {
        let (index, depth) = (self.branches.len(), parent.map_or(0, |parent| self.branches[parent].depth + 1));
        let (findings, within) = Default::default();
        self.branches.push(Branch {
            node: element.id(),
            parent,
            depth,
            end: 0,
            key,
            starts_folded: false,
            findings,
            within,
        });
        let mut ordinals: FxHashMap<Name, u32> = FxHashMap::default();
        for child in element.child_elements() {
            let ordinal = ordinals.entry(child.name()).or_default();
            *ordinal += 1;
            self.grow(child, Some(index), key_of((key, child.name().local(), *ordinal)));
        }
        let end = self.branches.len();
        let is_crowded = depth > 2 && end - index > CROWDED;
        // The text of a paragraph says all that its children would.
        (self.branches[index].end, self.branches[index].starts_folded) = (end, is_crowded || has_text(element));
        index
    }

    fn place_findings(&mut self) {
        let opened = self.opened.clone();
        let span = |branch: &Branch| opened.document.as_ref().map(|it| it.node(branch.node).span()).unwrap_or_default();
        let own = self.branches.iter().enumerate().filter(|(_, branch)| span(branch).source == 0);
        let starts: Vec<(u32, usize)> = own.map(|(index, branch)| (span(branch).start, index)).collect();
        let end =
            opened.source.position(starts.iter().map(|(_, index)| span(&self.branches[*index]).end).max().unwrap_or(0));
        for (number, finding) in opened.entry.findings.iter().take_while(|finding| finding.start < end).enumerate() {
            let offset = opened.source.offset(finding.start) as u32;
            let mut at =
                starts[..starts.partition_point(|(start, _)| *start <= offset)].last().map(|(_, index)| *index);
            let mut is_placed = false;
            while let Some(branch) = at.map(|index| &mut self.branches[index]) {
                if is_placed {
                    branch.within = (branch.within.0.max(Some(finding.severity)), branch.within.1 + 1);
                } else if offset < span(branch).end {
                    branch.findings.push(number);
                    is_placed = true;
                }
                at = branch.parent;
            }
        }
    }
}

/// Whether an element has text of its own.
pub fn has_text(element: Node<'_>) -> bool {
    element.children().take(1000).any(|child| child.is_text() && !chars::is_blank(child.text()))
}
