//! Derivatives: what may come next in a pattern, and what remains of it afterwards.
//!
//! A step has two halves. [`Op::Find`] gives the leaves that could match, as a choice. Once the element, attribute or
//! token has been checked against them, [`Op::Take`] gives the rest of the pattern. So a state says nothing of an
//! element's ancestors, and the automaton stays small however deep the documents are.

use super::automaton::Automaton;
use super::name_class::sketch;
use super::pattern::{Holds, Id, Pattern};
use crate::xml::Name;

/// How far into a group a match may lie.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Reach {
    /// Past what is optional.
    Next,
    /// Past anything, which is then given up: for recovery.
    Skipping,
    /// Past anything, which is kept: for attributes.
    Anywhere,
}

/// A kind of leaf, with or without a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sought {
    Element(Option<Name>),
    Attribute(Option<Name>),
    Data,
}

impl Sought {
    pub fn kind(self) -> Holds {
        match self {
            Self::Element(_) => Holds::ELEMENT,
            Self::Attribute(_) => Holds::ATTRIBUTE,
            Self::Data => Holds::TYPED,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    Find(Sought, Reach),
    /// What remains once one of these leaves, all of one kind, has matched.
    Take(Id, Reach),
    /// What remains at the end of a start tag, where each attribute not yet seen becomes the given pattern.
    Close(Id),
    /// What may remain after any content whatever.
    Elide,
    /// The elements of which one must come next, leaving aside what is optional.
    NeededElements,
    /// The attributes of which one must still be given.
    NeededAttributes,
}

impl Automaton<'_> {
    #[inline]
    pub fn derive(&mut self, id: Id, op: Op) -> Id {
        if let Some(result) = self.derive_directly(id, op) {
            return result;
        }
        self.memory.derivatives.get(&(id, op)).copied().unwrap_or_else(|| self.derive_anew(id, op))
    }

    /// The answer for a leaf, or for a pattern that holds nothing which the operation concerns.
    #[inline]
    fn derive_directly(&mut self, id: Id, op: Op) -> Option<Id> {
        let patterns = &self.memory.patterns;
        let pattern = patterns.get(id);
        let is_leaf = !matches!(
            pattern,
            Pattern::Choice { .. }
                | Pattern::Group(..)
                | Pattern::Interleave(..)
                | Pattern::OneOrMore(_)
                | Pattern::Within { .. }
        );
        let only_if = |condition: bool, result: Id| if condition { result } else { Id::NOT_ALLOWED };
        match op {
            Op::Find(sought, _) if !patterns.holds(id, sought.kind()) => Some(Id::NOT_ALLOWED),
            Op::Find(Sought::Element(Some(name)) | Sought::Attribute(Some(name)), _)
                if patterns.names(id) & sketch(name) == 0 =>
            {
                Some(Id::NOT_ALLOWED)
            }
            Op::Find(sought, _) => is_leaf.then(|| only_if(self.answers(pattern, sought), id)),
            Op::Take(Id::TEXT, _) if id == Id::TEXT => Some(Id::TEXT),
            Op::Take(leaves, _) if !patterns.holds(id, patterns.contents(leaves)) => Some(Id::NOT_ALLOWED),
            Op::Take(leaves, _) if patterns.names(leaves) != 0 && patterns.names(id) & patterns.names(leaves) == 0 => {
                Some(Id::NOT_ALLOWED)
            }
            Op::Take(leaves, _) => is_leaf.then(|| only_if(patterns.has_branch(leaves, id), Id::EMPTY)),
            Op::Close(_) if !patterns.holds(id, Holds::ATTRIBUTE) => Some(id),
            Op::Close(unseen) => is_leaf.then_some(unseen),
            Op::Elide => is_leaf.then(|| if id.is_allowed() { self.memory.patterns.optional(id) } else { id }),
            Op::NeededElements if patterns.is_nullable(id) => Some(Id::NOT_ALLOWED),
            Op::NeededElements => is_leaf.then(|| only_if(patterns.holds(id, Holds::ELEMENT), id)),
            Op::NeededAttributes if !patterns.holds(id, Holds::ATTRIBUTE) => Some(Id::NOT_ALLOWED),
            Op::NeededAttributes => is_leaf.then_some(id),
        }
    }

    #[inline]
    fn answers(&self, leaf: Pattern, sought: Sought) -> bool {
        let (Sought::Element(Some(name)) | Sought::Attribute(Some(name))) = sought else { return true };
        self.leaves.class(leaf).is_some_and(|class| class.contains(name)) && self.leaves.content(leaf).is_allowed()
    }

    fn derive_anew(&mut self, id: Id, op: Op) -> Id {
        if !self.memory.patterns.spend(30 + self.memory.patterns.branch_range(id).len()) {
            return Id::NOT_ALLOWED;
        }
        let is_search = matches!(op, Op::Find(..) | Op::NeededElements | Op::NeededAttributes);
        let result = match self.memory.patterns.get(id) {
            _ if op == Op::NeededAttributes && self.close(id).is_allowed() => Id::NOT_ALLOWED,
            Pattern::Choice { .. } => self.map_branches(id, |automaton, branch| automaton.derive(branch, op)),
            Pattern::OneOrMore(inner) | Pattern::Within { rest: inner, .. } if is_search => self.derive(inner, op),
            Pattern::Within { rest, element } => {
                let rest = self.derive(rest, op);
                self.memory.patterns.intern(Pattern::Within { rest, element })
            }
            Pattern::OneOrMore(inner) => {
                let derived = self.derive(inner, op);
                let patterns = &mut self.memory.patterns;
                if matches!(op, Op::Close(_)) {
                    patterns.one_or_more(derived)
                } else {
                    let more = patterns.optional(id);
                    patterns.group(derived, more)
                }
            }
            Pattern::Group(first, second) => self.derive_pair(true, first, second, op),
            Pattern::Interleave(first, second) => self.derive_pair(false, first, second, op),
            _ => Id::NOT_ALLOWED,
        };
        self.memory.derivatives.insert((id, op), result);
        result
    }

    fn derive_pair(&mut self, ordered: bool, first: Id, second: Id, op: Op) -> Id {
        let make = if ordered { Pattern::Group } else { Pattern::Interleave };
        let of_first = self.derive(first, op);
        let reaches_second = match op {
            Op::Find(_, Reach::Next) | Op::Take(_, Reach::Next) => !ordered || self.memory.patterns.is_nullable(first),
            Op::NeededElements | Op::NeededAttributes => !of_first.is_allowed(),
            _ => true,
        };
        let of_second = if reaches_second { self.derive(second, op) } else { Id::NOT_ALLOWED };
        let patterns = &mut self.memory.patterns;
        let branches = match op {
            Op::Find(..) | Op::NeededElements | Op::NeededAttributes => [of_first, of_second],
            Op::Take(_, Reach::Next | Reach::Skipping) | Op::Elide if ordered => {
                [patterns.group(of_first, second), of_second]
            }
            Op::Take(..) => [patterns.pair(make, of_first, second), patterns.pair(make, first, of_second)],
            Op::Close(_) | Op::Elide => return patterns.pair(make, of_first, of_second),
        };
        patterns.choice(branches)
    }

    /// The choice of what `map` makes of each branch.
    #[inline]
    pub fn map_branches(&mut self, id: Id, mut map: impl FnMut(&mut Self, Id) -> Id) -> Id {
        let mark = self.memory.patterns.begin_choice();
        for index in self.memory.patterns.branch_range(id) {
            let mapped = map(self, self.memory.patterns.branch(index));
            self.memory.patterns.add_branch(mapped);
        }
        self.memory.patterns.end_choice(mark)
    }
}
