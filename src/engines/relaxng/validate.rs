//! The walk through a document, and the recovery after each kind of fault.

use super::advice::{self, Adviser};
use super::automaton::{Automaton, Step};
use super::derive::{Op, Reach, Sought};
use super::pattern::{Holds, Id};
use crate::xml::{Document, Fault, Name, Node, NodeKind, XINCLUDE_NAMESPACE, chars};

pub fn validate(automaton: &mut Automaton<'_>, document: &Document, start: Id, faults: &mut Vec<Fault>) {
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
    fn child(&mut self, element: Node<'d>, state: Id, initial: Id) -> Id {
        if element.is_unread() {
            return self.automaton.derive(state, Op::Elide);
        }
        if element.is_stand_in() && !self.automaton.element(state, element.name()).leaves.is_allowed() {
            // A grammar for the corpus file as it is written has includes where the members stand.
            let include = self.automaton.element(state, Name::new(XINCLUDE_NAMESPACE, "include"));
            if include.leaves.is_allowed() {
                return include.next;
            }
        }
        let step = self.automaton.element(state, element.name());
        if !step.leaves.is_allowed() {
            return self.unexpected(element, state, initial);
        }
        let matched = self.element(element, step);
        self.automaton.after(state, step, matched, Reach::Next)
    }

    #[cold]
    fn unexpected(&mut self, element: Node<'d>, state: Id, initial: Id) -> Id {
        if self.automaton.is_exhausted() {
            return state;
        }
        let later = self.automaton.step(state, Sought::Element(Some(element.name())), Reach::Skipping);
        if later.leaves.is_allowed() {
            self.report(|adviser, automaton| adviser.too_early(automaton, element, state));
            let matched = self.element(element, later);
            return self.automaton.after(state, later, matched, Reach::Skipping);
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
        let step = self.automaton.element(self.automaton.leaves.any_element, element.name());
        if step.leaves.is_allowed() {
            self.element(element, step);
        }
        step.leaves.is_allowed()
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

    /// Checks attributes and content, and gives the leaves of `step` that the element is taken to match.
    #[inline]
    fn element(&mut self, element: Node<'d>, step: Step) -> Id {
        // The content of a member is checked with that member.
        if element.is_stand_in() {
            return step.leaves;
        }
        let initial = self.start_tag(element, step.content);
        let is_typed = self.automaton.patterns().holds(initial, Holds::TYPED);
        if is_typed && element.child_elements().next().is_none() {
            return self.typed_content(element, step, initial);
        }
        // An include that failed may have been part of the value.
        if is_typed && element.child_elements().all(Node::is_unread) {
            return self.automaton.matching(step, initial, |_, _| true);
        }
        // Where only a value may stand, the elements are the fault, and not the text around them.
        let takes_only_value = is_typed && !self.automaton.patterns().holds(initial, Holds::ELEMENT);
        let mut state = initial;
        for child in element.children() {
            match child.kind() {
                NodeKind::Element => state = self.child(child, state, initial),
                NodeKind::Text if !takes_only_value => state = self.text(child, state),
                _ => {}
            }
        }
        let matched = self.automaton.matching(step, state, |automaton, rest| automaton.patterns().is_nullable(rest));
        if matched.is_allowed() {
            return matched;
        }
        // An element in place of a value has been reported, and the value is not missing besides.
        if !self.automaton.patterns().holds(state, Holds::TYPED) {
            self.report(|adviser, automaton| adviser.incomplete(automaton, element, state));
        }
        self.automaton.matching(step, state, |_, _| true)
    }

    #[inline]
    fn start_tag(&mut self, element: Node<'d>, initial: Id) -> Id {
        let mut state = initial;
        for attribute in element.attributes() {
            let step = self.automaton.attribute(state, attribute.name());
            if !step.leaves.is_allowed() {
                self.report(|adviser, automaton| adviser.unexpected_attribute(automaton, attribute, state, initial));
                continue;
            }
            let mut matched = self
                .automaton
                .matching(step, step.content, |automaton, value| automaton.accepts_attribute(value, attribute));
            if !matched.is_allowed() {
                self.report(|adviser, automaton| adviser.invalid_value(automaton, attribute, step.content));
                matched = step.leaves;
            }
            state = self.automaton.after(state, step, matched, Reach::Anywhere);
        }
        let closed = self.automaton.close(state);
        if closed.is_allowed() {
            return closed;
        }
        self.report(|adviser, automaton| adviser.missing_attributes(automaton, element, state));
        self.automaton.derive(state, Op::Close(Id::EMPTY))
    }

    #[inline]
    fn text(&mut self, text: Node<'d>, state: Id) -> Id {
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

    fn typed_content(&mut self, element: Node<'d>, step: Step, state: Id) -> Id {
        let matched =
            self.automaton.matching(step, state, |automaton, value| automaton.accepts(value, element.text(), element));
        if matched.is_allowed() {
            return matched;
        }
        self.report(|adviser, automaton| adviser.invalid_text(automaton, element, state));
        self.automaton.matching(step, state, |_, _| true)
    }
}
