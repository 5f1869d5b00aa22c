//! What a grammar allows at a place in a document. Only what comes before the place counts, and its faults are passed over.

use super::Grammar;
use super::automaton::{Automaton, Cache, Transition};
use super::name_class::NameClass;
use super::operation::{LeafTest, Lookahead, Op};
use super::pattern::{Pattern, PatternId};
use crate::xml::{Name, Node};

/// An element or attribute that may come next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Expected {
    pub name: Name,
    /// It, or another that is marked so, must come.
    pub is_needed: bool,
}

impl Grammar {
    /// The elements that may follow the first `count` child nodes of `parent`.
    pub fn children_after(&self, parent: Node<'_>, count: usize) -> Vec<Expected> {
        self.ask(parent, |automaton, content| {
            let state = automaton.after_children(parent, content, count);
            automaton.expected(state, Op::Find(LeafTest::Element(None), Lookahead::Next), Op::NeededElements)
        })
    }

    /// The attributes that may join those that an element has, less the one that is being retyped.
    pub fn further_attributes(&self, element: Node<'_>, retyped: Option<Name>) -> Vec<Expected> {
        self.ask(element, |automaton, content| {
            let state = automaton.after_attributes(element, content, retyped);
            automaton.expected(state, Op::Find(LeafTest::Attribute(None), Lookahead::Anywhere), Op::NeededAttributes)
        })
    }

    /// Those of the candidates that an attribute may have, and then the other values that the grammar lists for it.
    pub fn values(&self, element: Node<'_>, attribute: Name, mut candidates: Vec<String>) -> Vec<String> {
        self.ask(element, |automaton, content| {
            let state = automaton.after_attributes(element, content, Some(attribute));
            let value = automaton.attribute(state, attribute).content;
            candidates.retain(|candidate| automaton.accepts(value, candidate, element));
            let mut listed = automaton.listed(value);
            listed.sort_unstable();
            listed.dedup();
            listed.retain(|value| candidates.iter().all(|candidate| candidate != value));
            candidates.extend(listed.into_iter().map(String::from));
            candidates
        })
    }

    /// Calls `question` with the pattern that an element's attributes and content must match where it stands.
    fn ask<T>(&self, element: Node<'_>, question: impl FnOnce(&mut Automaton<'_>, PatternId) -> T) -> T {
        let remembered = self.caches().pop();
        let cache = remembered.unwrap_or_else(|| Cache::new(self.patterns.clone()));
        let mut automaton = Automaton::new(&self.leaves, cache, element.document().node_count());
        let mut path: Vec<Node<'_>> = std::iter::successors(Some(element), |it| it.parent_element()).collect();
        let (mut state, mut content) = (self.start, PatternId::NOT_ALLOWED);
        while let Some(outer) = path.pop() {
            let transition = automaton.lenient_transition(state, outer.name());
            content = transition.unwrap_or_else(|| automaton.element(self.leaves.any_element, outer.name())).content;
            if let Some(inner) = path.last() {
                let count = outer.children().take_while(|child| child != inner).count();
                state = automaton.after_children(outer, content, count);
            }
        }
        let answer = question(&mut automaton, content);
        self.caches().extend(automaton.into_cache());
        answer
    }
}

impl<'g> Automaton<'g> {
    /// The transition on an element, which may skip required content that is missing before it.
    fn lenient_transition(&mut self, state: PatternId, name: Name) -> Option<Transition> {
        let is_allowed = |transition: &Transition| transition.leaves.is_allowed();
        Some(self.element(state, name)).filter(is_allowed).or_else(|| {
            Some(self.transition(state, LeafTest::Element(Some(name)), Lookahead::Skipping)).filter(is_allowed)
        })
    }

    fn after_attributes(&mut self, element: Node<'_>, content: PatternId, except: Option<Name>) -> PatternId {
        element.attributes().filter(|it| it.is_written() && Some(it.name()) != except).fold(content, |state, given| {
            let transition = self.attribute(state, given.name());
            let matched =
                self.matching(transition, transition.content, |it, value| it.accepts(value, given.value(), element));
            match (transition.leaves.is_allowed(), matched.is_allowed()) {
                (false, _) => state,
                (true, false) => transition.next,
                (true, true) => self.after(state, transition, matched, Lookahead::Anywhere),
            }
        })
    }

    fn after_children(&mut self, parent: Node<'_>, content: PatternId, count: usize) -> PatternId {
        let open = self.after_attributes(parent, content, None);
        let closed = Some(self.close(open)).filter(|closed| closed.is_allowed());
        let initial = closed.unwrap_or_else(|| self.derive(open, Op::Close(PatternId::EMPTY)));
        parent.children().take(count).filter(|child| child.is_element()).fold(initial, |state, child| {
            if child.is_unread() {
                return self.derive(state, Op::SkipUnknown);
            }
            self.lenient_transition(state, child.name()).map_or(state, |transition| transition.next)
        })
    }

    fn expected(&mut self, state: PatternId, allowed: Op, needed: Op) -> Vec<Expected> {
        let [allowed, needed] = [allowed, needed].map(|op| {
            let (leaves, mut names) = (self.derive(state, op), Vec::new());
            self.for_each_name(leaves, |class| {
                if let NameClass::Name(name) = class {
                    names.push(*name);
                }
            });
            names.sort_unstable_by_key(|name| name.index());
            names.dedup();
            names
        });
        allowed.into_iter().map(|name| Expected { name, is_needed: needed.contains(&name) }).collect()
    }

    /// The values that a pattern names. Of a list, those that any of its items may be.
    fn listed(&mut self, value: PatternId) -> Vec<&'g str> {
        let (leaves, mut values) = (self.find(value, LeafTest::Data, Lookahead::Skipping), Vec::new());
        for index in self.patterns().branch_range(leaves) {
            match self.patterns().get(self.patterns().branch(index)) {
                Pattern::Token(it) | Pattern::Value(it) => values.push(self.leaves.literals[it as usize].text()),
                Pattern::List(items) => values.extend(self.listed(items)),
                _ => {}
            }
        }
        values
    }
}
