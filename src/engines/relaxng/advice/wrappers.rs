//! The elements in which a misplaced element or text could be wrapped, without making another fault.

use super::{Adviser, Question, later_siblings, may_hold};
use crate::engines::relaxng::automaton::Automaton;
use crate::engines::relaxng::operation::{LeafTest, Lookahead, Op};
use crate::engines::relaxng::pattern::PatternId;
use crate::xml::{Name, Node};

/// The first few different names among the elements that rightly follow a node.
pub type Followers = [Option<Name>; 4];

impl<'d> Adviser<'d> {
    /// Lists the elements that may stand where `node` does, need nothing but it, and leave a place for what follows.
    pub(super) fn wrappers(
        &mut self,
        automaton: &mut Automaton<'_>,
        node: Node<'d>,
        state: PatternId,
    ) -> Option<String> {
        let (name, followers) = (node.is_element().then(|| node.name()), followers(automaton, node, state));
        self.answer(Question::Wrappers(state, name, followers), |adviser| {
            let next = automaton.find(state, LeafTest::Element(None), Lookahead::Next);
            let wrappers = automaton.map_branches(next, |automaton, wrapper| {
                let suits = is_complete_with(automaton, wrapper, name) && {
                    let after = automaton.derive(state, Op::Take(wrapper, Lookahead::Next));
                    followers.iter().flatten().all(|follower| may_hold(automaton, after, *follower))
                };
                if suits { wrapper } else { PatternId::NOT_ALLOWED }
            });
            adviser.list_some(automaton, wrappers, node)
        })
    }
}

/// Whether the wrapper is valid with no attribute, and with one element of this name or else with text.
fn is_complete_with(automaton: &mut Automaton<'_>, wrapper: PatternId, child: Option<Name>) -> bool {
    let content = automaton.close(automaton.leaves.content(automaton.patterns().get(wrapper)));
    let rest = match child {
        Some(name) => automaton.element(content, name).next,
        None => automaton.text(content),
    };
    automaton.patterns().is_nullable(rest)
}

fn followers(automaton: &mut Automaton<'_>, node: Node<'_>, state: PatternId) -> Followers {
    let mut followers = Followers::default();
    for name in later_siblings(node).filter(|sibling| sibling.is_element()).map(Node::name) {
        let Some(place) = followers.iter_mut().find(|known| known.is_none_or(|known| known == name)) else { break };
        if place.is_none() && may_hold(automaton, state, name) {
            *place = Some(name);
        }
    }
    followers
}
