//! Whether a string matches a pattern: an attribute's value, an element's text, or a token of a list.

use super::automaton::Automaton;
use super::operation::Lookahead;
use super::pattern::{Pattern, PatternId, PatternKinds};
use crate::xml::{Attribute, Node, chars};

/// Where a list stopped matching.
pub struct ListFault<'t> {
    /// The state that the list had reached.
    pub state: PatternId,
    /// The token that did not match, or `None` if the list ended too soon.
    pub token: Option<&'t str>,
}

impl Automaton<'_> {
    /// Like [`Automaton::accepts`], but quick for a value that was accepted before.
    #[inline]
    pub fn accepts_attribute(&mut self, id: PatternId, attribute: Attribute<'_>) -> bool {
        if id == PatternId::TEXT || self.cache.accepted.contains(id, attribute.value()) {
            return true;
        }
        self.has_used_context = false;
        let is_accepted = self.accepts(id, attribute.value(), attribute.owner());
        if is_accepted && !self.has_used_context {
            self.cache.accepted.insert(id, attribute.value());
        }
        is_accepted
    }

    /// Whether a string matches a pattern. `element` gives the prefixes and entities that the text may name.
    pub fn accepts(&mut self, id: PatternId, text: &str, element: Node<'_>) -> bool {
        if !self.patterns().holds(id, PatternKinds::TYPED) {
            let after = self.text(id);
            return self.patterns().is_nullable(after) || self.patterns().is_nullable(id) && chars::is_blank(text);
        }
        for index in self.patterns().branch_range(id) {
            let branch = self.patterns().branch(index);
            let accepted = match self.patterns().get(branch) {
                Pattern::Token(_) => {
                    let word = self.leaves.words.get(&*chars::collapse(text));
                    return word.is_some_and(|word| self.patterns().has_branch(id, *word));
                }
                Pattern::Value(literal) => {
                    let literal = &self.leaves.literals[literal as usize];
                    self.has_used_context |= literal.kind().depends_on_context();
                    literal.equals(text, element)
                }
                Pattern::Data(datatype, except) => {
                    let datatype = &self.leaves.datatypes[datatype as usize];
                    self.has_used_context |= datatype.kind().depends_on_context();
                    datatype.allows(text, element) && !(except.is_allowed() && self.excepts(except, text, element))
                }
                Pattern::List(items) => self.match_list(items, text, element).is_ok(),
                Pattern::Candidate { rest, .. } => self.accepts(rest, text, element),
                // The restrictions let nothing but a choice hold a typed string.
                _ => !self.patterns().holds(branch, PatternKinds::TYPED) && self.accepts(branch, text, element),
            };
            if accepted {
                return true;
            }
        }
        false
    }

    /// Whether a string matches the exception of a datatype. Exceptions within exceptions can branch without end, so
    /// they count as work.
    fn excepts(&mut self, except: PatternId, text: &str, element: Node<'_>) -> bool {
        self.cache.patterns.spend(20 + text.len() / 16) && self.accepts(except, text, element)
    }

    pub fn match_list<'t>(&mut self, items: PatternId, text: &'t str, element: Node<'_>) -> Result<(), ListFault<'t>> {
        let mut state = items;
        for token in chars::tokens(text) {
            let transition = self.token(state);
            let matched = self
                .matching(transition, transition.content, |automaton, leaf| automaton.accepts(leaf, token, element));
            if !matched.is_allowed() {
                return Err(ListFault { state, token: Some(token) });
            }
            state = self.after(state, transition, matched, Lookahead::Next);
        }
        if self.patterns().is_nullable(state) { Ok(()) } else { Err(ListFault { state, token: None }) }
    }
}
