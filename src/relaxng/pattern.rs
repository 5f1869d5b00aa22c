//! Patterns, interned so that equality is identity, and simplified as they are made.

use std::ops::{BitOr, Range};
use std::sync::Arc;

use rustc_hash::FxHashMap;

/// Bounds the recursion of every function on patterns.
const DEEPEST: u16 = 600;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Id(u32);

impl Id {
    pub const NOT_ALLOWED: Self = Self(0);
    pub const EMPTY: Self = Self(1);
    pub const TEXT: Self = Self(2);

    pub fn index(self) -> usize {
        self.0 as usize
    }

    pub fn is_allowed(self) -> bool {
        self != Self::NOT_ALLOWED
    }
}

/// Plain numbers are indexes into [`Leaves`](super::leaves::Leaves).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Pattern {
    NotAllowed,
    Empty,
    Text,
    /// Two or more patterns, none of them a choice: see [`Patterns::branches`].
    Choice {
        start: u32,
        end: u32,
    },
    Group(Id, Id),
    Interleave(Id, Id),
    OneOrMore(Id),
    Element(u32),
    Attribute(u32, Id),
    /// A datatype, less the values that match the pattern.
    Data(u32, Id),
    /// A value compared as a token, which a long list of values finds by hashing.
    Word(u32),
    /// Any other value.
    Value(u32),
    List(Id),
    /// What remains of the content of an element pattern, while several are in the running for one element.
    Within {
        rest: Id,
        element: Id,
    },
}

/// What occurs in a pattern, not counting the inside of its elements, attributes, lists and exceptions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Holds(u16);

impl Holds {
    pub const NOTHING: Self = Self(0);
    pub const EMPTY: Self = Self(1);
    pub const TEXT: Self = Self(1 << 1);
    pub const ELEMENT: Self = Self(1 << 2);
    pub const ATTRIBUTE: Self = Self(1 << 3);
    /// Data or a value.
    pub const DATA: Self = Self(1 << 4);
    pub const LIST: Self = Self(1 << 5);
    pub const GROUP: Self = Self(1 << 6);
    pub const INTERLEAVE: Self = Self(1 << 7);
    pub const REPETITION: Self = Self(1 << 8);
    /// An attribute within a group or an interleave.
    pub const GROUPED_ATTRIBUTE: Self = Self(1 << 9);
    /// Whatever gives a type to a string.
    pub const TYPED: Self = Self(Self::DATA.0 | Self::LIST.0);

    pub fn any_of(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }
}

impl BitOr for Holds {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

#[derive(Clone, Copy)]
struct Entry {
    pattern: Pattern,
    holds: Holds,
    depth: u16,
    nullable: bool,
}

#[derive(Clone)]
pub struct Patterns {
    entries: Vec<Entry>,
    /// The branches of every choice, and every pattern as its own only branch.
    branches: Vec<Id>,
    /// Where each pattern stands in `branches`.
    positions: Vec<u32>,
    ids: FxHashMap<Pattern, Id>,
    choices: FxHashMap<Arc<[Id]>, Id>,
    /// The branches of the choices being made, innermost last.
    pending: Vec<Id>,
    /// The steps of work that may still be done. At zero, every result is meaningless.
    fuel: u64,
}

impl Default for Patterns {
    fn default() -> Self {
        let mut patterns = Self {
            entries: Vec::new(),
            branches: Vec::new(),
            positions: Vec::new(),
            ids: FxHashMap::default(),
            choices: FxHashMap::default(),
            pending: Vec::new(),
            fuel: 0,
        };
        patterns.refuel(0);
        for pattern in [Pattern::NotAllowed, Pattern::Empty, Pattern::Text] {
            patterns.intern(pattern);
        }
        patterns
    }
}

impl Patterns {
    #[inline]
    pub fn get(&self, id: Id) -> Pattern {
        self.entries[id.index()].pattern
    }

    /// Whether the pattern is satisfied with nothing more.
    #[inline]
    pub fn is_nullable(&self, id: Id) -> bool {
        self.entries[id.index()].nullable
    }

    #[inline]
    pub fn contents(&self, id: Id) -> Holds {
        self.entries[id.index()].holds
    }

    #[inline]
    pub fn holds(&self, id: Id, any_of: Holds) -> bool {
        self.contents(id).any_of(any_of)
    }

    /// The branches of a choice, words last; or else the pattern alone, unless it is not allowed.
    pub fn branches(&self, id: Id) -> &[Id] {
        &self.branches[self.branch_range(id)]
    }

    /// The same as indexes for [`Patterns::branch`], for a loop that makes patterns as it goes.
    #[inline]
    pub fn branch_range(&self, id: Id) -> Range<usize> {
        match self.get(id) {
            Pattern::NotAllowed => 0..0,
            Pattern::Choice { start, end } => start as usize..end as usize,
            _ => self.positions[id.index()] as usize..self.positions[id.index()] as usize + 1,
        }
    }

    #[inline]
    pub fn branch(&self, index: usize) -> Id {
        self.branches[index]
    }

    pub fn has_branch(&self, choice: Id, branch: Id) -> bool {
        let rank = |id: &Id| rank(&self.entries, *id);
        choice == branch || self.branches(choice).binary_search_by_key(&rank(&branch), rank).is_ok()
    }

    pub fn count(&self) -> usize {
        self.entries.len()
    }

    /// A measure of the memory used, in words.
    pub fn size(&self) -> usize {
        self.count() * 8 + self.branches.len()
    }

    /// Allows about a second of work, and more in proportion to the `nodes` of a document.
    pub fn refuel(&mut self, nodes: usize) {
        self.fuel = 100_000_000 + 100 * nodes as u64;
    }

    /// Accounts for work, and tells whether it may be done.
    #[inline]
    pub fn spend(&mut self, steps: usize) -> bool {
        self.fuel = self.fuel.saturating_sub(steps as u64);
        self.fuel > 0
    }

    #[inline]
    pub fn is_exhausted(&self) -> bool {
        self.fuel == 0
    }

    pub fn group(&mut self, first: Id, second: Id) -> Id {
        self.pair(Pattern::Group, first, second)
    }

    pub fn pair(&mut self, make: fn(Id, Id) -> Pattern, first: Id, second: Id) -> Id {
        match (first, second) {
            (Id::NOT_ALLOWED, _) | (_, Id::NOT_ALLOWED) => Id::NOT_ALLOWED,
            (Id::EMPTY, other) | (other, Id::EMPTY) => other,
            _ => self.intern(make(first, second)),
        }
    }

    pub fn one_or_more(&mut self, inner: Id) -> Id {
        match self.get(inner) {
            Pattern::NotAllowed | Pattern::Empty | Pattern::OneOrMore(_) => inner,
            _ => self.intern(Pattern::OneOrMore(inner)),
        }
    }

    pub fn optional(&mut self, inner: Id) -> Id {
        self.choice([Id::EMPTY, inner])
    }

    pub fn choice(&mut self, branches: impl IntoIterator<Item = Id>) -> Id {
        let mark = self.begin_choice();
        branches.into_iter().for_each(|branch| self.add_branch(branch));
        self.end_choice(mark)
    }

    /// Starts a choice whose branches are yet to be computed. Other choices may be made before it ends.
    pub fn begin_choice(&self) -> usize {
        self.pending.len()
    }

    #[inline]
    pub fn add_branch(&mut self, branch: Id) {
        let range = self.branch_range(branch);
        if !range.is_empty() && self.spend(range.len() * 4) {
            self.pending.extend_from_slice(&self.branches[range]);
        }
    }

    pub fn end_choice(&mut self, mark: usize) -> Id {
        if self.pending.len() <= mark + 1 {
            return self.pending.drain(mark..).next().unwrap_or(Id::NOT_ALLOWED);
        }
        self.pending[mark..].sort_unstable_by_key(|id| rank(&self.entries, *id));
        let mut last = mark;
        for index in mark + 1..self.pending.len() {
            if self.pending[index] != self.pending[last] {
                last += 1;
                self.pending[last] = self.pending[index];
            }
        }
        let id = match &self.pending[mark..=last] {
            [only] => *only,
            branches => self.choices.get(branches).copied().unwrap_or(Id::NOT_ALLOWED),
        };
        let id = if id.is_allowed() { id } else { self.add_choice(self.pending[mark..=last].into()) };
        self.pending.truncate(mark);
        id
    }

    fn add_choice(&mut self, branches: Arc<[Id]>) -> Id {
        let start = self.branches.len() as u32;
        self.branches.extend_from_slice(&branches);
        let id = self.add(Pattern::Choice { start, end: self.branches.len() as u32 });
        self.choices.insert(branches, id);
        id
    }

    /// The id of any pattern but a choice. One that wraps something not allowed is itself not allowed.
    pub fn intern(&mut self, pattern: Pattern) -> Id {
        if let Pattern::Attribute(_, Id::NOT_ALLOWED)
        | Pattern::List(Id::NOT_ALLOWED)
        | Pattern::Within { rest: Id::NOT_ALLOWED, .. } = pattern
        {
            return Id::NOT_ALLOWED;
        }
        self.ids.get(&pattern).copied().unwrap_or_else(|| {
            let id = self.add(pattern);
            self.ids.insert(pattern, id);
            id
        })
    }

    fn add(&mut self, pattern: Pattern) -> Id {
        let (id, entry) = (Id(self.entries.len() as u32), self.describe(pattern));
        if entry.depth > DEEPEST {
            self.fuel = 0;
        }
        if !self.spend(50) {
            return Id::NOT_ALLOWED;
        }
        self.entries.push(entry);
        self.positions.push(self.branches.len() as u32);
        self.branches.push(id);
        id
    }

    fn describe(&self, pattern: Pattern) -> Entry {
        let of = |id: Id| self.entries[id.index()];
        let (holds, nullable, depth) = match pattern {
            Pattern::NotAllowed => (Holds::NOTHING, false, 0),
            Pattern::Empty => (Holds::EMPTY, true, 0),
            Pattern::Text => (Holds::TEXT, true, 0),
            Pattern::Element(_) => (Holds::ELEMENT, false, 0),
            Pattern::Word(_) | Pattern::Value(_) => (Holds::DATA, false, 0),
            Pattern::Data(_, inner) => (Holds::DATA, false, of(inner).depth),
            Pattern::List(inner) => (Holds::LIST, false, of(inner).depth),
            Pattern::Attribute(_, inner) => (Holds::ATTRIBUTE, false, of(inner).depth),
            Pattern::OneOrMore(inner) => (of(inner).holds | Holds::REPETITION, of(inner).nullable, of(inner).depth),
            Pattern::Within { rest, .. } => (of(rest).holds, of(rest).nullable, of(rest).depth),
            Pattern::Choice { start, end } => {
                let branches = self.branches[start as usize..end as usize].iter().map(|id| of(*id));
                branches.fold((Holds::NOTHING, false, 0), |(holds, nullable, depth), branch| {
                    (holds | branch.holds, nullable || branch.nullable, branch.depth.max(depth))
                })
            }
            Pattern::Group(first, second) | Pattern::Interleave(first, second) => {
                let (first, second) = (of(first), of(second));
                let own = if matches!(pattern, Pattern::Group(..)) { Holds::GROUP } else { Holds::INTERLEAVE };
                let holds = first.holds | second.holds | own;
                let grouped = if holds.any_of(Holds::ATTRIBUTE) { Holds::GROUPED_ATTRIBUTE } else { Holds::NOTHING };
                (holds | grouped, first.nullable && second.nullable, first.depth.max(second.depth))
            }
        };
        Entry { pattern, holds, nullable, depth: depth + 1 }
    }
}

/// The order of the branches of a choice.
fn rank(entries: &[Entry], id: Id) -> (bool, Id) {
    (matches!(entries[id.index()].pattern, Pattern::Word(_)), id)
}
