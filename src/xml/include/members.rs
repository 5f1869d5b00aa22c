//! The members of a corpus, which are documents of their own and are never all in memory at once.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::files::{Failure, Files};
use super::pointer::is_whole_include;
use super::{Expander, href};
use crate::files::FileSystem;
use crate::xml::builder::Builder;
use crate::xml::markup::{self, Token};
use crate::xml::{Document, Include, IncludedElement, Name, Node, NodeId, Span, StandIn, encoding, parse};

const CORPUS: &str = "teiCorpus";
/// The roots of members. They are matched by local name alone, so that a member in a wrong namespace gets its own error
/// and no other.
const ROOTS: [&str; 4] = ["TEI", CORPUS, "TEI.2", "teiCorpus.2"];

fn member_root(local: &str) -> Option<&'static str> {
    ROOTS.into_iter().find(|root| root.eq_ignore_ascii_case(local))
}

impl Expander<'_, '_> {
    /// The name for the stand-in of a file, if that file is a member of the corpus that is being built.
    pub(super) fn member(&mut self, file: &Path, site: Span) -> Option<Result<Name, Failure>> {
        let parent = self.builder.document.nodes[self.builder.current().0 as usize].name;
        // A stored copy is no file of the corpus, and so is checked in place.
        member_root(parent.local()).filter(|_| crate::xml::remote_url(file).is_none())?;
        let root = self.files.root_of(file)?;
        let inner = if root == CORPUS { self.files.corpora_from(file) } else { FxHashSet::default() };
        if let Some(own) = self.open.iter().map(|open| &open.file).find(|open| inner.contains(*open)) {
            // Of the corpora that lead back here, the one with the first path reports the cycle.
            let is_first = !inner.iter().any(|other| other < own && self.files.corpora_from(other).contains(own));
            self.files.includes.extend((file != own).then(|| Include::part(file.into())));
            return Some(Err(Failure::Cycle(is_first.then_some(site))));
        }
        Some(Ok(Name::new(parent.namespace(), root)))
    }

    /// Adds the stand-in for a member to the tree, and notes the member as an include.
    pub(super) fn stand_in_for_member(&mut self, name: Name, file: PathBuf, span: Span) {
        let holder = self.builder.current();
        self.builder.stand_in(StandIn::Member, name, "", span);
        if self.builder.document.holders.insert(file.clone(), holder).is_none() {
            self.files.state.dependencies.push(file.clone());
        }
        let elements = vec![IncludedElement { bytes: 0..u32::MAX, include: self.builder.document.locate(self.site) }];
        self.files.includes.push(Include { file, member: true, holder: holder.0, whole: true, elements });
    }
}

impl Files<'_, '_> {
    /// The name of a file's root element, if it is one of the [`ROOTS`]. Only the start of the file is read.
    fn root_of(&mut self, file: &Path) -> Option<&'static str> {
        let look = || {
            let name = [1 << 12, 1 << 20].into_iter().find_map(|length| peek(self.state.files(), file, length))?;
            member_root(name.rsplit(':').next()?)
        };
        *self.roots.entry(file.into()).or_insert_with(|| match self.state.shared() {
            Some(shared) => shared.root_of(self.state.files(), file, look),
            None => look(),
        })
    }

    /// A corpus, and all the corpora that it includes directly or indirectly.
    fn corpora_from(&mut self, corpus: &Path) -> FxHashSet<PathBuf> {
        let mut pending = vec![corpus.to_owned()];
        let mut seen = FxHashSet::from_iter([corpus.to_owned()]);
        while let Some(corpus) = pending.pop() {
            pending.extend(self.subcorpora_of(&corpus).iter().filter(|inner| seen.insert((*inner).clone())).cloned());
        }
        seen
    }

    /// The corpora that a corpus includes directly.
    fn subcorpora_of(&mut self, corpus: &Path) -> Rc<[PathBuf]> {
        if let Some(known) = self.subcorpora.get(corpus) {
            return known.clone();
        }
        self.state.dependencies.push(corpus.into());
        // What is wrong with that file is found when it is read for itself.
        let (faults, dependencies) = (self.state.faults.len(), self.state.dependencies.len());
        let document = parse::read(corpus, self.state);
        self.state.faults.truncate(faults);
        self.state.dependencies.truncate(dependencies);
        let mut inner = Vec::new();
        if let Ok(document) = document {
            for include in document.root().descendants().filter(|node| is_whole_include(*node)) {
                let file = self.state.resolve(corpus, &include.rebase(href(include)));
                inner.extend(file.ok().filter(|file| self.root_of(file) == Some(CORPUS)));
            }
        }
        self.subcorpora.entry(corpus.into()).or_insert(inner.into()).clone()
    }
}

/// The name of the root element, if it starts within the first `length` bytes.
fn peek(files: &dyn FileSystem, file: &Path, length: usize) -> Option<String> {
    let text = encoding::decode(&files.read_start(file, length).ok()?).text;
    let mut from = 0;
    loop {
        let (token, range) = markup::first_significant(&text, from)?;
        let (name, rest) = markup::split_name(text[range.clone()].trim_start_matches('<'));
        if token != Token::Text && !name.is_empty() && !rest.is_empty() {
            return Some(name.into());
        }
        // A declaration may quote tags.
        let declaration = &text.as_bytes()[range.start..];
        from = if declaration.starts_with(b"<!ENTITY") {
            range.start + markup::closing_bracket(declaration)? + 1
        } else {
            range.end
        };
    }
}

impl Document {
    /// Whether this is a corpus with members in files of their own.
    pub fn has_members(&self) -> bool {
        !self.holders.is_empty()
    }

    /// The elements of this corpus that enclose a member, from the innermost out.
    pub fn containers_of(&self, member: &Document) -> impl Iterator<Item = Node<'_>> + use<'_> {
        let real = || self.holders.get(member.source(0).target.as_ref()?);
        let holder = self.holders.get(member.path()).or_else(real).map_or(self.root_element(), |id| self.node(*id));
        std::iter::successors(Some(holder), |node| node.parent_element())
    }

    /// The tree of `corpus` with this document as its only member, and the id of this document's root element in it.
    /// Source 0 is still the member's own file, and its other sources keep their numbers.
    pub fn within_corpus(&self, corpus: &Document) -> (Document, NodeId) {
        let mut builder = Builder::new(self.source(0).clone());
        builder.document.sources = [&self.sources[..], &corpus.sources[..]].concat();
        let shift = self.sources.len() as u32;
        let levels: Vec<Node<'_>> = corpus.containers_of(self).collect();
        for &level in levels.iter().rev() {
            builder.copy(level, level.span().source + shift, true);
            // All that a corpus declares comes before its members, so those are not even looked at.
            let shared = level.child_elements().take_while(|child| member_root(child.name().local()).is_none());
            shared.filter(|child| !levels.contains(child)).for_each(|child| builder.copy_tree(child, shift));
        }
        let (root, copied_root) = (self.root_element(), builder.document.nodes.len() as u32);
        builder.copy_tree(root, 0);
        levels.iter().for_each(|_| builder.close());
        let moved = |holder: &NodeId| NodeId(holder.0 - root.id().0 + copied_root);
        builder.document.holders = self.holders.iter().map(|(file, holder)| (file.clone(), moved(holder))).collect();
        (builder.finish(), NodeId(copied_root))
    }
}
