//! The states that documents have reached so far, with the steps between them.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::accepted::Accepted;
use super::derive::{Op, Reach, Sought};
use super::leaves::Leaves;
use super::name_class::NameClass;
use super::pattern::{Id, Pattern, Patterns};
use crate::xml::Name;

/// A memory that has grown by more words than this, some 30 MB, is dropped after the document.
const MOST_KEPT: usize = 4 << 20;

/// What one worker has learnt of a grammar.
pub struct Memory {
    pub patterns: Patterns,
    pub derivatives: FxHashMap<(Id, Op), Id>,
    elements: FxHashMap<(Id, Name), Step>,
    attributes: FxHashMap<(Id, Name), Step>,
    tokens: ByState<Step>,
    closed: ByState<Id>,
    after_text: ByState<Id>,
    pub accepted: Accepted,
    /// The single names in each choice of leaves that advice has asked about.
    names: FxHashMap<Id, Arc<[Name]>>,
    /// How many names those lists hold together.
    names_listed: usize,
    /// For a choice of leaves and a name that is not among them, the one that was probably meant.
    pub nearest_names: FxHashMap<(Id, Name), Option<Name>>,
    first_size: usize,
}

impl Memory {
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

struct ByState<T>(Vec<Option<T>>);

impl<T: Copy> ByState<T> {
    #[inline]
    fn get(&self, state: Id) -> Option<T> {
        self.0.get(state.index()).copied().flatten()
    }

    fn set(&mut self, state: Id, value: T) -> T {
        if self.0.len() <= state.index() {
            self.0.resize(state.index() + 1, None);
        }
        self.0[state.index()] = Some(value);
        value
    }
}

/// The ways in which a state can take an element, an attribute or a token of a list.
#[derive(Clone, Copy)]
pub struct Step {
    /// The choice of the leaves that could match; not allowed if there is none.
    pub leaves: Id,
    /// What must match: the content of the only leaf, or else a choice of [`Pattern::Within`].
    pub content: Id,
    /// The next state if all the leaves match.
    pub next: Id,
}

pub struct Automaton<'g> {
    pub leaves: &'g Leaves,
    pub memory: Memory,
    /// Set when a value is held to a datatype that looks at the document's prefixes or entities.
    pub has_used_context: bool,
}

impl<'g> Automaton<'g> {
    /// Readies a memory for a document of so many nodes.
    pub fn new(leaves: &'g Leaves, mut memory: Memory, nodes: usize) -> Self {
        memory.patterns.refuel(nodes);
        Self { leaves, memory, has_used_context: false }
    }

    /// The memory, if it is sound and small enough to keep.
    pub fn into_memory(self) -> Option<Memory> {
        (!self.is_exhausted() && self.memory.growth() <= MOST_KEPT).then_some(self.memory)
    }

    /// Whether the work grew past its limit, after which no answer can be trusted.
    #[inline]
    pub fn is_exhausted(&self) -> bool {
        self.memory.patterns.is_exhausted()
    }

    #[inline]
    pub fn patterns(&self) -> &Patterns {
        &self.memory.patterns
    }

    #[inline]
    pub fn element(&mut self, state: Id, name: Name) -> Step {
        self.memory.elements.get(&(state, name)).copied().unwrap_or_else(|| {
            let step = self.step(state, Sought::Element(Some(name)), Reach::Next);
            self.memory.elements.insert((state, name), step);
            step
        })
    }

    #[inline]
    pub fn attribute(&mut self, state: Id, name: Name) -> Step {
        self.memory.attributes.get(&(state, name)).copied().unwrap_or_else(|| {
            let step = self.step(state, Sought::Attribute(Some(name)), Reach::Anywhere);
            self.memory.attributes.insert((state, name), step);
            step
        })
    }

    #[inline]
    pub fn token(&mut self, state: Id) -> Step {
        self.memory.tokens.get(state).unwrap_or_else(|| {
            let step = self.step(state, Sought::Data, Reach::Next);
            self.memory.tokens.set(state, step)
        })
    }

    /// The state after a start tag, which is not allowed if an attribute is missing.
    #[inline]
    pub fn close(&mut self, state: Id) -> Id {
        self.memory.closed.get(state).unwrap_or_else(|| {
            let closed = self.derive(state, Op::Close(Id::NOT_ALLOWED));
            self.memory.closed.set(state, closed)
        })
    }

    /// The state after text that has no datatype.
    #[inline]
    pub fn text(&mut self, state: Id) -> Id {
        self.memory.after_text.get(state).unwrap_or_else(|| {
            let after = self.derive(state, Op::Take(Id::TEXT, Reach::Next));
            self.memory.after_text.set(state, after)
        })
    }

    /// The choice of the leaves that `state` has within reach.
    pub fn find(&mut self, state: Id, mut sought: Sought, reach: Reach) -> Id {
        if let Sought::Element(Some(name)) | Sought::Attribute(Some(name)) = &mut sought {
            *name = self.leaves.sample_for(*name);
        }
        self.derive(state, Op::Find(sought, reach))
    }

    #[cold]
    pub fn step(&mut self, state: Id, sought: Sought, reach: Reach) -> Step {
        let leaves = self.find(state, sought, reach);
        let content = match self.patterns().get(leaves) {
            _ if sought == Sought::Data => leaves,
            Pattern::Choice { .. } => self.map_branches(leaves, |automaton, element| {
                let rest = automaton.leaves.content(automaton.patterns().get(element));
                automaton.memory.patterns.intern(Pattern::Within { rest, element })
            }),
            only => self.leaves.content(only),
        };
        Step { leaves, content, next: self.derive(state, Op::Take(leaves, reach)) }
    }

    /// The leaves of `step` whose `content`, or what remains of it, passes the test.
    #[inline]
    pub fn matching(&mut self, step: Step, content: Id, mut test: impl FnMut(&mut Self, Id) -> bool) -> Id {
        if !matches!(self.patterns().get(step.leaves), Pattern::Choice { .. }) {
            return if test(self, content) { step.leaves } else { Id::NOT_ALLOWED };
        }
        self.map_branches(content, |automaton, branch| {
            let (rest, leaf) = match automaton.patterns().get(branch) {
                Pattern::Within { rest, element } => (rest, element),
                _ => (branch, branch),
            };
            if test(automaton, rest) { leaf } else { Id::NOT_ALLOWED }
        })
    }

    /// Visits the single names and the wildcards of a choice of elements or attributes.
    pub fn for_each_name(&self, leaves: Id, mut visit: impl FnMut(&'g NameClass)) {
        let patterns = self.patterns();
        let leaves = patterns.branches(leaves).iter().map(|leaf| patterns.get(*leaf));
        let possible = leaves.filter(|leaf| self.leaves.content(*leaf).is_allowed());
        for class in possible.filter_map(|leaf| self.leaves.class(leaf)) {
            class.for_each_branch(&mut visit);
        }
    }

    /// The single names in a choice of elements or attributes, in alphabetical order.
    pub fn names_in(&mut self, leaves: Id) -> Arc<[Name]> {
        if let Some(names) = self.memory.names.get(&leaves) {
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
        self.memory.names_listed += names.len();
        self.memory.names.entry(leaves).or_insert(names.into()).clone()
    }

    /// The state that follows `state` once some of the leaves of its `step` have `matched`.
    #[inline]
    pub fn after(&mut self, state: Id, step: Step, matched: Id, reach: Reach) -> Id {
        if matched == step.leaves { step.next } else { self.derive(state, Op::Take(matched, reach)) }
    }
}
