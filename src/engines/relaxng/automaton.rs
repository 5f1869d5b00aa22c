//! The automaton that validates documents. Its states are patterns, and each transition is computed when a document
//! first needs it.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::accepted::Accepted;
use super::leaves::Leaves;
use super::name_class::NameClass;
use super::operation::{LeafTest, Lookahead, Op};
use super::pattern::{Pattern, PatternId, Patterns};
use crate::xml::Name;

/// A cache that has grown by more words than this, some 30 MB, is dropped after the document.
const MOST_KEPT: usize = 4 << 20;

/// The states and transitions of a grammar that one worker has computed so far.
pub struct Cache {
    pub patterns: Patterns,
    pub derivatives: FxHashMap<(PatternId, Op), PatternId>,
    elements: FxHashMap<(PatternId, Name), Transition>,
    attributes: FxHashMap<(PatternId, Name), Transition>,
    tokens: ByState<Transition>,
    closed: ByState<PatternId>,
    after_text: ByState<PatternId>,
    pub accepted: Accepted,
    /// The single names in each choice of leaves that advice has asked about.
    names: FxHashMap<PatternId, Arc<[Name]>>,
    /// How many names those lists hold together.
    names_listed: usize,
    /// For a choice of leaves and a name that is not among them, the one that was probably meant.
    pub nearest_names: FxHashMap<(PatternId, Name), Option<Name>>,
    first_size: usize,
}

impl Cache {
    pub fn new(patterns: Patterns) -> Self {
        Self {
            first_size: patterns.size(),
            patterns,
            derivatives: FxHashMap::default(),
            elements: FxHashMap::default(),
            attributes: FxHashMap::default(),
            tokens: ByState(Vec::new()),
            closed: ByState(Vec::new()),
            after_text: ByState(Vec::new()),
            accepted: Accepted::default(),
            names: FxHashMap::default(),
            names_listed: 0,
            nearest_names: FxHashMap::default(),
        }
    }

    fn growth(&self) -> usize {
        let steps = self.derivatives.len() + self.elements.len() + self.attributes.len() + self.nearest_names.len();
        self.patterns.size() - self.first_size + steps * 5 + self.names_listed
    }
}

/// A table that is indexed by state.
struct ByState<T>(Vec<Option<T>>);

impl<T: Copy> ByState<T> {
    #[inline]
    fn get(&self, state: PatternId) -> Option<T> {
        self.0.get(state.index()).copied().flatten()
    }

    fn set(&mut self, state: PatternId, value: T) -> T {
        if self.0.len() <= state.index() {
            self.0.resize(state.index() + 1, None);
        }
        self.0[state.index()] = Some(value);
        value
    }
}

/// What a state does with an element, an attribute or a token of a list.
#[derive(Clone, Copy)]
pub struct Transition {
    /// The choice of the leaves that could match, or `notAllowed` if there is none.
    pub leaves: PatternId,
    /// What must match: the content of the only leaf, or else a choice of [`Pattern::Candidate`].
    pub content: PatternId,
    /// The next state if all the leaves match.
    pub next: PatternId,
}

/// A grammar together with one worker's cache, for the time of one document.
pub struct Automaton<'g> {
    pub leaves: &'g Leaves,
    pub cache: Cache,
    /// Set when a value is held to a datatype that looks at the document's prefixes or entities.
    pub has_used_context: bool,
}

impl<'g> Automaton<'g> {
    /// Prepares a cache for a document of so many nodes.
    pub fn new(leaves: &'g Leaves, mut cache: Cache, nodes: usize) -> Self {
        cache.patterns.refuel(nodes);
        Self { leaves, cache, has_used_context: false }
    }

    /// The cache, if it is sound and small enough to keep.
    pub fn into_cache(self) -> Option<Cache> {
        (!self.is_exhausted() && self.cache.growth() <= MOST_KEPT).then_some(self.cache)
    }

    /// Whether the work grew past its limit, after which no answer can be trusted.
    #[inline]
    pub fn is_exhausted(&self) -> bool {
        self.cache.patterns.is_exhausted()
    }

    #[inline]
    pub fn patterns(&self) -> &Patterns {
        &self.cache.patterns
    }

    /// The transition on an element of this name.
    #[inline]
    pub fn element(&mut self, state: PatternId, name: Name) -> Transition {
        self.cache.elements.get(&(state, name)).copied().unwrap_or_else(|| {
            let transition = self.transition(state, LeafTest::Element(Some(name)), Lookahead::Next);
            self.cache.elements.insert((state, name), transition);
            transition
        })
    }

    /// The transition on an attribute of this name.
    #[inline]
    pub fn attribute(&mut self, state: PatternId, name: Name) -> Transition {
        self.cache.attributes.get(&(state, name)).copied().unwrap_or_else(|| {
            let transition = self.transition(state, LeafTest::Attribute(Some(name)), Lookahead::Anywhere);
            self.cache.attributes.insert((state, name), transition);
            transition
        })
    }

    /// The transition on a token of a list.
    #[inline]
    pub fn token(&mut self, state: PatternId) -> Transition {
        self.cache.tokens.get(state).unwrap_or_else(|| {
            let transition = self.transition(state, LeafTest::Data, Lookahead::Next);
            self.cache.tokens.set(state, transition)
        })
    }

    /// The state after the end of a start tag. It is `notAllowed` if a required attribute is missing.
    #[inline]
    pub fn close(&mut self, state: PatternId) -> PatternId {
        self.cache.closed.get(state).unwrap_or_else(|| {
            let closed = self.derive(state, Op::Close(PatternId::NOT_ALLOWED));
            self.cache.closed.set(state, closed)
        })
    }

    /// The state after text that has no datatype.
    #[inline]
    pub fn text(&mut self, state: PatternId) -> PatternId {
        self.cache.after_text.get(state).unwrap_or_else(|| {
            let after = self.derive(state, Op::Take(PatternId::TEXT, Lookahead::Next));
            self.cache.after_text.set(state, after)
        })
    }

    /// The choice of the leaves in `state` that pass a test.
    pub fn find(&mut self, state: PatternId, mut leaf_test: LeafTest, lookahead: Lookahead) -> PatternId {
        if let LeafTest::Element(Some(name)) | LeafTest::Attribute(Some(name)) = &mut leaf_test {
            *name = self.leaves.representative_for(*name);
        }
        self.derive(state, Op::Find(leaf_test, lookahead))
    }

    /// Computes a transition, without caching it.
    #[cold]
    pub fn transition(&mut self, state: PatternId, leaf_test: LeafTest, lookahead: Lookahead) -> Transition {
        let leaves = self.find(state, leaf_test, lookahead);
        let content = match self.patterns().get(leaves) {
            _ if leaf_test == LeafTest::Data => leaves,
            Pattern::Choice { .. } => self.map_branches(leaves, |automaton, element| {
                let rest = automaton.leaves.content(automaton.patterns().get(element));
                automaton.cache.patterns.intern(Pattern::Candidate { rest, element })
            }),
            only => self.leaves.content(only),
        };
        Transition { leaves, content, next: self.derive(state, Op::Take(leaves, lookahead)) }
    }

    /// The choice of those leaves of a transition whose `content`, or what remains of it, passes the test.
    #[inline]
    pub fn matching(
        &mut self,
        transition: Transition,
        content: PatternId,
        mut test: impl FnMut(&mut Self, PatternId) -> bool,
    ) -> PatternId {
        if !matches!(self.patterns().get(transition.leaves), Pattern::Choice { .. }) {
            return if test(self, content) { transition.leaves } else { PatternId::NOT_ALLOWED };
        }
        self.map_branches(content, |automaton, branch| {
            let (rest, leaf) = match automaton.patterns().get(branch) {
                Pattern::Candidate { rest, element } => (rest, element),
                _ => (branch, branch),
            };
            if test(automaton, rest) { leaf } else { PatternId::NOT_ALLOWED }
        })
    }

    /// Visits the single names and the wildcards of a choice of elements or attributes.
    pub fn for_each_name(&self, leaves: PatternId, mut visit: impl FnMut(&'g NameClass)) {
        let patterns = self.patterns();
        let leaves = patterns.branches(leaves).iter().map(|leaf| patterns.get(*leaf));
        let possible = leaves.filter(|leaf| self.leaves.content(*leaf).is_allowed());
        for class in possible.filter_map(|leaf| self.leaves.class(leaf)) {
            class.for_each_branch(&mut visit);
        }
    }

    /// The single names in a choice of elements or attributes, in alphabetical order.
    pub fn names_in(&mut self, leaves: PatternId) -> Arc<[Name]> {
        if let Some(names) = self.cache.names.get(&leaves) {
            return names.clone();
        }
        let mut names = Vec::new();
        self.for_each_name(leaves, |class| {
            if let NameClass::Name(name) = class {
                names.push(*name);
            }
        });
        names.sort_unstable_by_key(|name| (name.local(), name.namespace()));
        names.dedup();
        self.cache.names_listed += names.len();
        self.cache.names.entry(leaves).or_insert(names.into()).clone()
    }

    /// The state that follows `state` once these leaves of its transition have `matched`.
    #[inline]
    pub fn after(
        &mut self,
        state: PatternId,
        transition: Transition,
        matched: PatternId,
        lookahead: Lookahead,
    ) -> PatternId {
        if matched == transition.leaves { transition.next } else { self.derive(state, Op::Take(matched, lookahead)) }
    }
}
