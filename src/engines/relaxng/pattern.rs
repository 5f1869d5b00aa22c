//! Patterns, interned so that equality is identity, and simplified as they are made.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;

pub use super::holds::Holds;
use super::name_class::NameClass;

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

#[derive(Clone, Copy)]
struct Entry {
    pattern: Pattern,
    holds: Holds,

    names: u64,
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

    /// A sketch of the names that occur in the pattern. A search passes over what shares no bit with its own.
    #[inline]
    pub fn names(&self, id: Id) -> u64 {
        self.entries[id.index()].names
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

    /// The id of an element or attribute pattern.
    pub fn named(&mut self, pattern: Pattern, class: &NameClass) -> Id {
        let id = self.intern(pattern);
        if id.is_allowed() {
            self.entries[id.index()].names = class.sketch();
        }
        id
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
        let leaf = |holds, nullable, depth| Entry { pattern, holds, names: 0, depth, nullable };
        let merge = |one: Entry, other: Entry, nullable| Entry {
            pattern,
            holds: one.holds | other.holds,
            names: one.names | other.names,
            depth: one.depth.max(other.depth),
            nullable,
        };
        let entry = match pattern {
            Pattern::NotAllowed => leaf(Holds::NOTHING, false, 0),
            Pattern::Empty => leaf(Holds::EMPTY, true, 0),
            Pattern::Text => leaf(Holds::TEXT, true, 0),
            Pattern::Element(_) => leaf(Holds::ELEMENT, false, 0),
            Pattern::Word(_) | Pattern::Value(_) => leaf(Holds::DATA, false, 0),
            Pattern::Data(_, inner) => leaf(Holds::DATA, false, of(inner).depth),
            Pattern::List(inner) => leaf(Holds::LIST, false, of(inner).depth),
            Pattern::Attribute(_, inner) => leaf(Holds::ATTRIBUTE, false, of(inner).depth),
            Pattern::OneOrMore(inner) => Entry { holds: of(inner).holds | Holds::REPETITION, ..of(inner) },
            Pattern::Within { rest, .. } => of(rest),
            Pattern::Choice { start, end } => self.branches[start as usize..end as usize]
                .iter()
                .fold(of(Id::NOT_ALLOWED), |all, id| merge(all, of(*id), all.nullable || of(*id).nullable)),
            Pattern::Group(first, second) | Pattern::Interleave(first, second) => {
                let both = merge(of(first), of(second), of(first).nullable && of(second).nullable);
                let own = if matches!(pattern, Pattern::Group(..)) { Holds::GROUP } else { Holds::INTERLEAVE };
                let grouped = if both.holds.any_of(Holds::ATTRIBUTE) { Holds::GROUPED_ATTRIBUTE } else { own };
                Entry { holds: both.holds | own | grouped, ..both }
            }
        };
        Entry { pattern, depth: entry.depth + 1, ..entry }
    }
}

/// The order of the branches of a choice.
fn rank(entries: &[Entry], id: Id) -> (bool, Id) {
    (matches!(entries[id.index()].pattern, Pattern::Word(_)), id)
}
