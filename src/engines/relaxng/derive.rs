//! Derivatives: what may come next in a pattern, and what remains of it afterwards.
//!
//! A step has two halves. [`Op::Find`] gives the leaves that could match, as a choice. Once the element, attribute or
//! token has been checked against them, [`Op::Take`] gives the rest of the pattern. So a state says nothing of an
//! element's ancestors, and the automaton stays small however deep the documents are.

use super::automaton::Automaton;
use super::name_class::name_mask;
use super::operation::{LeafTest, Lookahead, Op};
use super::pattern::{Pattern, PatternId, PatternKinds};

impl Automaton<'_> {
    /// Applies an operation to a pattern.
    #[inline]
    pub fn derive(&mut self, id: PatternId, op: Op) -> PatternId {
        if let Some(result) = self.derive_directly(id, op) {
            return result;
        }
        self.cache.derivatives.get(&(id, op)).copied().unwrap_or_else(|| self.derive_anew(id, op))
    }

    /// The answer for a leaf, or for a pattern that holds nothing which the operation concerns.
    #[inline]
    fn derive_directly(&mut self, id: PatternId, op: Op) -> Option<PatternId> {
        let patterns = &self.cache.patterns;
        let pattern = patterns.get(id);
        let is_leaf = !matches!(
            pattern,
            Pattern::Choice { .. }
                | Pattern::Group(..)
                | Pattern::Interleave(..)
                | Pattern::OneOrMore(_)
                | Pattern::Candidate { .. }
        );
        let only_if = |condition: bool, result: PatternId| if condition { result } else { PatternId::NOT_ALLOWED };
        match op {
            Op::Find(leaf_test, _) if !patterns.holds(id, leaf_test.kind()) => Some(PatternId::NOT_ALLOWED),
            Op::Find(LeafTest::Element(Some(name)) | LeafTest::Attribute(Some(name)), _)
                if patterns.names(id) & name_mask(name) == 0 =>
            {
                Some(PatternId::NOT_ALLOWED)
            }
            Op::Find(leaf_test, _) => is_leaf.then(|| only_if(self.answers(pattern, leaf_test), id)),
            Op::Take(PatternId::TEXT, _) if id == PatternId::TEXT => Some(PatternId::TEXT),
            Op::Take(leaves, _) if !patterns.holds(id, patterns.contents(leaves)) => Some(PatternId::NOT_ALLOWED),
            Op::Take(leaves, _) if patterns.names(leaves) != 0 && patterns.names(id) & patterns.names(leaves) == 0 => {
                Some(PatternId::NOT_ALLOWED)
            }
            Op::Take(leaves, _) => is_leaf.then(|| only_if(patterns.has_branch(leaves, id), PatternId::EMPTY)),
            Op::Close(_) if !patterns.holds(id, PatternKinds::ATTRIBUTE) => Some(id),
            Op::Close(unseen) => is_leaf.then_some(unseen),
            Op::SkipUnknown => is_leaf.then(|| if id.is_allowed() { self.cache.patterns.optional(id) } else { id }),
            Op::NeededElements if patterns.is_nullable(id) => Some(PatternId::NOT_ALLOWED),
            Op::NeededElements => is_leaf.then(|| only_if(patterns.holds(id, PatternKinds::ELEMENT), id)),
            Op::NeededAttributes if !patterns.holds(id, PatternKinds::ATTRIBUTE) => Some(PatternId::NOT_ALLOWED),
            Op::NeededAttributes => is_leaf.then_some(id),
        }
    }

    /// Whether a leaf of the right kind allows the name that is sought, and can match at all.
    #[inline]
    fn answers(&self, leaf: Pattern, leaf_test: LeafTest) -> bool {
        let (LeafTest::Element(Some(name)) | LeafTest::Attribute(Some(name))) = leaf_test else { return true };
        self.leaves.class(leaf).is_some_and(|class| class.contains(name)) && self.leaves.content(leaf).is_allowed()
    }

    fn derive_anew(&mut self, id: PatternId, op: Op) -> PatternId {
        if !self.cache.patterns.spend(30 + self.cache.patterns.branch_range(id).len()) {
            return PatternId::NOT_ALLOWED;
        }
        let is_search = matches!(op, Op::Find(..) | Op::NeededElements | Op::NeededAttributes);
        let result = match self.cache.patterns.get(id) {
            _ if op == Op::NeededAttributes && self.close(id).is_allowed() => PatternId::NOT_ALLOWED,
            Pattern::Choice { .. } => self.map_branches(id, |automaton, branch| automaton.derive(branch, op)),
            Pattern::OneOrMore(inner) | Pattern::Candidate { rest: inner, .. } if is_search => self.derive(inner, op),
            Pattern::Candidate { rest, element } => {
                let rest = self.derive(rest, op);
                self.cache.patterns.intern(Pattern::Candidate { rest, element })
            }
            Pattern::OneOrMore(inner) => {
                let derived = self.derive(inner, op);
                let patterns = &mut self.cache.patterns;
                if matches!(op, Op::Close(_)) {
                    patterns.one_or_more(derived)
                } else {
                    let more = patterns.optional(id);
                    patterns.group(derived, more)
                }
            }
            Pattern::Group(first, second) => self.derive_pair(true, first, second, op),
            Pattern::Interleave(first, second) => self.derive_pair(false, first, second, op),
            _ => PatternId::NOT_ALLOWED,
        };
        self.cache.derivatives.insert((id, op), result);
        result
    }

    fn derive_pair(&mut self, ordered: bool, first: PatternId, second: PatternId, op: Op) -> PatternId {
        let make = if ordered { Pattern::Group } else { Pattern::Interleave };
        let of_first = self.derive(first, op);
        let reaches_second = match op {
            Op::Find(_, Lookahead::Next) | Op::Take(_, Lookahead::Next) => {
                !ordered || self.cache.patterns.is_nullable(first)
            }
            Op::NeededElements | Op::NeededAttributes => !of_first.is_allowed(),
            _ => true,
        };
        let of_second = if reaches_second { self.derive(second, op) } else { PatternId::NOT_ALLOWED };
        let patterns = &mut self.cache.patterns;
        let branches = match op {
            Op::Find(..) | Op::NeededElements | Op::NeededAttributes => [of_first, of_second],
            Op::Take(_, Lookahead::Next | Lookahead::Skipping) | Op::SkipUnknown if ordered => {
                [patterns.group(of_first, second), of_second]
            }
            Op::Take(..) => [patterns.pair(make, of_first, second), patterns.pair(make, first, of_second)],
            Op::Close(_) | Op::SkipUnknown => return patterns.pair(make, of_first, of_second),
        };
        patterns.choice(branches)
    }

    /// The choice of what `map` makes of each branch.
    #[inline]
    pub fn map_branches(&mut self, id: PatternId, mut map: impl FnMut(&mut Self, PatternId) -> PatternId) -> PatternId {
        let mark = self.cache.patterns.begin_choice();
        for index in self.cache.patterns.branch_range(id) {
            let mapped = map(self, self.cache.patterns.branch(index));
            self.cache.patterns.add_branch(mapped);
        }
        self.cache.patterns.end_choice(mark)
    }
}
