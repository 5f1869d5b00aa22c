//! What a file's verdict owes to the files around it.

use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::check_names::part_check;
use super::entry::NotDone;
use super::id_hash;
use crate::tei::MemberCounts;
use crate::xml::{Node, path_bytes};

/// How other files include this one, and what it includes of them. It is an input of the audit, like the file itself:
/// when it changes, the verdict is stale.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Context {
    /// For each way in which it is a member of a corpus, the corpora around it from the innermost outward.
    pub chains: Vec<Vec<CorpusLink>>,
    /// The documents that include some or all of it as a part of themselves.
    pub(super) hosts: Option<Box<Hosts>>,
    /// What it must know of its members, if it is a corpus.
    pub(super) members: Option<Box<Members>>,
    /// Its ids that an earlier file of the corpus has, sorted.
    pub(super) clashes: Vec<Clash>,
    /// The ids that it points to and that other files of the corpus hold, sorted.
    pub(super) ids_elsewhere: Vec<u64>,
}

/// A corpus of which the file is a member.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct CorpusLink {
    #[serde(with = "path_bytes")]
    pub file: PathBuf,
    /// The key of its record, so that a change to its header makes its members stale.
    pub(super) key: u64,
}

/// An id that an earlier file of the same corpus has too.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(super) struct Clash {
    pub id: u64,
    /// The file that has it first.
    #[serde(with = "path_bytes")]
    pub file: PathBuf,
}

/// What a corpus must know of its members.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Members {
    /// Its includes of members with ids that the corpus has already, numbered among its includes of members.
    pub repeats: Vec<usize>,
    /// Known only where a header declares counts.
    pub counts: MemberCounts,
    /// A rule that applies to one of them looks at the others.
    pub want_expanded: bool,
}

/// The hosts of a file are the documents that include it as a part of themselves. This tells what they check of it in
/// place.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Hosts {
    /// The name of the first of them.
    pub name: Arc<str>,
    pub included: Coverage,
    /// What a grammar is applied to.
    pub under_grammar: Coverage,
    /// The same, and what is owed a grammar that could not be read. P5's vocabulary has no say there.
    pub owed_grammar: Coverage,
    pub pointers_followed: Coverage,
    /// The first of their schemas that was not applied in full.
    pub not_done: Option<NotDone>,
}

impl Hosts {
    /// Their line in the part's ledger. A part that declares nothing inherits their schemas, and so also their being
    /// unavailable.
    pub fn check(&self, part_declares: bool) -> (String, Option<NotDone>) {
        let inherited = self.not_done.clone().filter(|_| !part_declares);
        let named = |it: NotDone| NotDone { reason: format!("in {}, {}", self.name, it.reason).into(), ..it };
        (part_check(&self.name), inherited.map(named))
    }

    fn coverages(&self) -> [&Coverage; 4] {
        [&self.included, &self.under_grammar, &self.owed_grammar, &self.pointers_followed]
    }
}

/// Some elements of a file, or all of it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Coverage {
    pub whole: bool,
    /// Byte ranges, sorted once [`Coverage::normalise`] has run.
    pub stretches: Vec<Range<u32>>,
}

impl Coverage {
    /// Sorts the ranges, and drops those that lie within others.
    pub fn normalise(&mut self) {
        self.stretches.retain(|_| !self.whole);
        self.stretches.sort_unstable_by_key(|stretch| (stretch.start, std::cmp::Reverse(stretch.end)));
        self.stretches.dedup_by(|inner, outer| inner.end <= outer.end);
    }

    /// A node that the file itself includes is covered if the element that holds the include is.
    pub fn covers(&self, node: Node<'_>) -> bool {
        if self.whole || self.stretches.is_empty() {
            return self.whole;
        }
        let Some(own) = std::iter::once(node).chain(node.ancestors()).find(|node| node.is_own()) else { return false };
        let before = self.stretches.partition_point(|stretch| stretch.start <= own.span().start);
        before.checked_sub(1).is_some_and(|last| self.stretches[last].contains(&own.span().start))
    }
}

impl Context {
    /// Every corpus around it.
    pub fn corpora(&self) -> impl Iterator<Item = &CorpusLink> {
        self.chains.iter().flatten()
    }

    /// Whether another document includes some or all of it as a part of itself.
    pub fn is_part(&self) -> bool {
        self.hosts.is_some()
    }

    /// Whether further includers could change it in more ways than [`Context::with_more_hosts`] gives.
    pub fn needs_every_includer(&self) -> bool {
        !self.chains.is_empty() || self.hosts.iter().flat_map(|it| it.coverages()).any(|it| !it.stretches.is_empty())
    }

    /// The contexts that it could have if further documents included the file whole. Only those are given that
    /// [`Context::checks_as`] tells apart.
    pub fn with_more_hosts(&self) -> Vec<Self> {
        let Some(hosts) = self.hosts.as_deref().filter(|_| !self.needs_every_includer()) else { return Vec::new() };
        let wider =
            |coverage: &Coverage, whole: bool| Coverage { whole: whole || coverage.whole, stretches: Vec::new() };
        let mut contexts = vec![self.clone()];
        for (has_grammar, owes_grammar) in [(false, false), (false, true), (true, true)] {
            for follows_pointers in [false, true] {
                let hosts = Hosts {
                    under_grammar: wider(&hosts.under_grammar, has_grammar),
                    owed_grammar: wider(&hosts.owed_grammar, owes_grammar),
                    pointers_followed: wider(&hosts.pointers_followed, follows_pointers),
                    ..hosts.clone()
                };
                let context = Self { hosts: Some(hosts.into()), ..self.clone() };
                contexts.extend((!contexts.contains(&context)).then_some(context));
            }
        }
        contexts.split_off(1)
    }

    /// Whether a file gets the same findings in both. They may differ in their keys, which stand for the times of files
    /// on one machine, and in what [`Record::move_to`](super::Record::move_to) puts right.
    pub fn checks_as(&self, other: &Self) -> bool {
        let Self { chains, hosts, members, clashes, ids_elsewhere } = self;
        let files = |chain: &Vec<CorpusLink>| chain.iter().map(|corpus| corpus.file.clone()).collect::<Vec<_>>();
        chains.iter().map(files).eq(other.chains.iter().map(files))
            && hosts.as_deref().map(Hosts::coverages) == other.hosts.as_deref().map(Hosts::coverages)
            && (members, clashes, ids_elsewhere) == (&other.members, &other.clashes, &other.ids_elsewhere)
    }

    /// Whether another file of its corpus holds this id.
    pub(super) fn has_elsewhere(&self, id: &str) -> bool {
        self.ids_elsewhere.binary_search(&id_hash(id)).is_ok()
    }
}
