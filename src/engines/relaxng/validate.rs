//! The walk through a document, and the recovery after each kind of fault.

use super::advice::{self, Adviser};
use super::automaton::{Automaton, Transition};
use super::operation::{LeafTest, Lookahead, Op};
use super::pattern::{PatternId, PatternKinds};
use crate::xml::{Document, Fault, Name, Node, NodeKind, XINCLUDE_NAMESPACE, chars};

/// Validates a document whose root must match `start`, and adds its faults.
pub fn validate(automaton: &mut Automaton<'_>, document: &Document, start: PatternId, faults: &mut Vec<Fault>) {
    let mut walk = Walk { automaton, adviser: Adviser::new(document), faults };
    if start.is_allowed() {
        walk.child(document.root_element(), start, start);
    } else {
        walk.report(|adviser, _| adviser.nothing_allowed());
    }
}

struct Walk<'w, 'g, 'd> {
    automaton: &'w mut Automaton<'g>,
    adviser: Adviser<'d>,
    faults: &'w mut Vec<Fault>,
}

impl<'g, 'd> Walk<'_, 'g, 'd> {
    #[cold]
    #[inline(never)]
    fn report(&mut self, explain: impl FnOnce(&mut Adviser<'d>, &mut Automaton<'g>) -> Fault) {
        if !self.automaton.is_exhausted() {
            let fault = explain(&mut self.adviser, self.automaton);
            self.faults.push(fault);
        }
    }

    /// Checks an element that its parent meets in `state`, having begun in `initial`, and gives the next state.
    fn child(&mut self, element: Node<'d>, state: PatternId, initial: PatternId) -> PatternId {
        if element.is_unread() {
            return self.automaton.derive(state, Op::SkipUnknown);
        }
        if element.is_stand_in() && !self.automaton.element(state, element.name()).leaves.is_allowed() {
            // A grammar for the corpus file as it is written has includes where the members stand.
            let include = self.automaton.element(state, Name::new(XINCLUDE_NAMESPACE, "include"));
            if include.leaves.is_allowed() {
                return include.next;
            }
        }
        let transition = self.automaton.element(state, element.name());
        if !transition.leaves.is_allowed() {
            return self.unexpected(element, state, initial);
        }
        let matched = self.element(element, transition);
        self.automaton.after(state, transition, matched, Lookahead::Next)
    }

    /// Reports an element that `state` does not allow, and gives the state from which to go on.
    #[cold]
    fn unexpected(&mut self, element: Node<'d>, state: PatternId, initial: PatternId) -> PatternId {
        if self.automaton.is_exhausted() {
            return state;
        }
        let later = self.automaton.transition(state, LeafTest::Element(Some(element.name())), Lookahead::Skipping);
        if later.leaves.is_allowed() {
            self.report(|adviser, automaton| adviser.too_early(automaton, element, state));
            let matched = self.element(element, later);
            return self.automaton.after(state, later, matched, Lookahead::Skipping);
        }
        self.report(|adviser, automaton| adviser.unexpected(automaton, element, state, initial));
        if !self.out_of_context(element) {
            let mut reported = element.line();
            self.within_unknown(element, &mut reported);
        }
        state
    }

    /// Checks an element against all its definitions, and tells whether it has any.
    fn out_of_context(&mut self, element: Node<'d>) -> bool {
        let transition = self.automaton.element(self.automaton.leaves.any_element, element.name());
        if transition.leaves.is_allowed() {
            self.element(element, transition);
        }
        transition.leaves.is_allowed()
    }

    /// Checks the known descendants of an unknown element.
    ///
    /// Jing repeats its error at the end tag of each, and our findings keep to its lines: one for each line other than
    /// the one last `reported`.
    fn within_unknown(&mut self, unknown: Node<'d>, reported: &mut u32) {
        for child in unknown.child_elements().filter(|child| !child.is_stand_in()) {
            if !self.out_of_context(child) {
                self.within_unknown(child, reported);
                continue;
            }
            let line = child.document().locate(child.end_tag()).0.line;
            if std::mem::replace(reported, line) != line {
                self.report(|_, _| advice::unknown_parent(child, unknown));
            }
        }
    }

    /// Checks attributes and content, and gives the leaves of `transition` that the element is taken to match.
    #[inline]
    fn element(&mut self, element: Node<'d>, transition: Transition) -> PatternId {
        // The content of a member is checked with that member.
        if element.is_stand_in() {
            return transition.leaves;
        }
        let initial = self.start_tag(element, transition.content);
        let is_typed = self.automaton.patterns().holds(initial, PatternKinds::TYPED);
        if is_typed && element.child_elements().next().is_none() {
            return self.typed_content(element, transition, initial);
        }
        // An include that failed may have been part of the value.
        if is_typed && element.child_elements().all(Node::is_unread) {
            return self.automaton.matching(transition, initial, |_, _| true);
        }
        // Where only a value may stand, the elements are the fault, and not the text around them.
        let takes_only_value = is_typed && !self.automaton.patterns().holds(initial, PatternKinds::ELEMENT);
        let mut state = initial;
        for child in element.children() {
            match child.kind() {
                NodeKind::Element => state = self.child(child, state, initial),
                NodeKind::Text if !takes_only_value => state = self.text(child, state),
                _ => {}
            }
        }
        let matched =
            self.automaton.matching(transition, state, |automaton, rest| automaton.patterns().is_nullable(rest));
        if matched.is_allowed() {
            return matched;
        }
        // An element in place of a value has been reported, and the value is not missing besides.
        if !self.automaton.patterns().holds(state, PatternKinds::TYPED) {
            self.report(|adviser, automaton| adviser.incomplete(automaton, element, state));
        }
        self.automaton.matching(transition, state, |_, _| true)
    }

    /// Checks the attributes of an element, and gives the state in which its content starts.
    #[inline]
    fn start_tag(&mut self, element: Node<'d>, initial: PatternId) -> PatternId {
        let mut state = initial;
        for attribute in element.attributes() {
            let transition = self.automaton.attribute(state, attribute.name());
            if !transition.leaves.is_allowed() {
                self.report(|adviser, automaton| adviser.unexpected_attribute(automaton, attribute, state, initial));
                continue;
            }
            let mut matched = self.automaton.matching(transition, transition.content, |automaton, value| {
                automaton.accepts_attribute(value, attribute)
            });
            if !matched.is_allowed() {
                self.report(|adviser, automaton| adviser.invalid_value(automaton, attribute, transition.content));
                matched = transition.leaves;
            }
            state = self.automaton.after(state, transition, matched, Lookahead::Anywhere);
        }
        let closed = self.automaton.close(state);
        if closed.is_allowed() {
            return closed;
        }
        self.report(|adviser, automaton| adviser.missing_attributes(automaton, element, state));
        self.automaton.derive(state, Op::Close(PatternId::EMPTY))
    }

    #[inline]
    fn text(&mut self, text: Node<'d>, state: PatternId) -> PatternId {
        let after = self.automaton.text(state);
        if after == state || chars::is_blank(text.text()) {
            return state;
        }
        if after.is_allowed() {
            return after;
        }
        self.report(|adviser, automaton| adviser.stray_text(automaton, text, state));
        state
    }

    /// Checks the text of an element that must hold a value.
    fn typed_content(&mut self, element: Node<'d>, transition: Transition, state: PatternId) -> PatternId {
        let matched = self
            .automaton
            .matching(transition, state, |automaton, value| automaton.accepts(value, element.text(), element));
        if matched.is_allowed() {
            return matched;
        }
        self.report(|adviser, automaton| adviser.invalid_text(automaton, element, state));
        self.automaton.matching(transition, state, |_, _| true)
    }
}
