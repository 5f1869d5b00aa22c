//! Patterns, interned so that equality is identity, and simplified as they are made.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;

pub use super::kinds::PatternKinds;
use super::name_class::NameClass;

/// Bounds the recursion of every function on patterns.
const DEEPEST: u16 = 600;

/// The number of a pattern in a [`Patterns`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct PatternId(u32);

impl PatternId {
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

/// A pattern of the simple syntax. Its plain numbers are indexes into [`Leaves`](super::leaves::Leaves).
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
    Group(PatternId, PatternId),
    Interleave(PatternId, PatternId),
    OneOrMore(PatternId),
    Element(u32),
    Attribute(u32, PatternId),
    /// A datatype, less the values that match the pattern.
    Data(u32, PatternId),
    /// A value compared as a token, which a long list of values finds by hashing.
    Token(u32),
    /// Any other value.
    Value(u32),
    List(PatternId),
    /// What remains of the content of one `element` pattern, while several could still match the same element.
    Candidate {
        rest: PatternId,
        element: PatternId,
    },
}

/// A pattern, with what is known of it without a walk through it.
#[derive(Clone, Copy)]
struct Entry {
    pattern: Pattern,
    holds: PatternKinds,

    names: u64,
    depth: u16,
    nullable: bool,
}

/// The arena of a grammar's patterns. It also counts the work that is done on them.
#[derive(Clone)]
pub struct Patterns {
    entries: Vec<Entry>,
    /// The branches of every choice, and every pattern as its own only branch.
    branches: Vec<PatternId>,
    /// Where each pattern stands in `branches`.
    positions: Vec<u32>,
    ids: FxHashMap<Pattern, PatternId>,
    choices: FxHashMap<Arc<[PatternId]>, PatternId>,
    /// The branches of the choices being made, innermost last.
    pending: Vec<PatternId>,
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
    pub fn get(&self, id: PatternId) -> Pattern {
        self.entries[id.index()].pattern
    }

    /// Whether the pattern matches the empty sequence.
    #[inline]
    pub fn is_nullable(&self, id: PatternId) -> bool {
        self.entries[id.index()].nullable
    }

    /// The kinds of pattern that occur in it.
    #[inline]
    pub fn contents(&self, id: PatternId) -> PatternKinds {
        self.entries[id.index()].holds
    }

    /// Whether any of these kinds of pattern occurs in it.
    #[inline]
    pub fn holds(&self, id: PatternId, any_of: PatternKinds) -> bool {
        self.contents(id).any_of(any_of)
    }

    /// The union of the masks of the names in the pattern. A search skips a pattern that lacks the bit of the name it
    /// seeks.
    #[inline]
    pub fn names(&self, id: PatternId) -> u64 {
        self.entries[id.index()].names
    }

    /// The branches of a choice, with token values last. Any other pattern is its own only branch, but `notAllowed` has
    /// none.
    pub fn branches(&self, id: PatternId) -> &[PatternId] {
        &self.branches[self.branch_range(id)]
    }

    /// The same as indexes for [`Patterns::branch`], for a loop that makes patterns as it goes.
    #[inline]
    pub fn branch_range(&self, id: PatternId) -> Range<usize> {
        match self.get(id) {
            Pattern::NotAllowed => 0..0,
            Pattern::Choice { start, end } => start as usize..end as usize,
            _ => self.positions[id.index()] as usize..self.positions[id.index()] as usize + 1,
        }
    }

    #[inline]
    pub fn branch(&self, index: usize) -> PatternId {
        self.branches[index]
    }

    pub fn has_branch(&self, choice: PatternId, branch: PatternId) -> bool {
        let rank = |id: &PatternId| rank(&self.entries, *id);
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

    pub fn group(&mut self, first: PatternId, second: PatternId) -> PatternId {
        self.pair(Pattern::Group, first, second)
    }

    /// A group or an interleave of two patterns, simplified if either is `empty` or `notAllowed`.
    pub fn pair(
        &mut self,
        make: fn(PatternId, PatternId) -> Pattern,
        first: PatternId,
        second: PatternId,
    ) -> PatternId {
        match (first, second) {
            (PatternId::NOT_ALLOWED, _) | (_, PatternId::NOT_ALLOWED) => PatternId::NOT_ALLOWED,
            (PatternId::EMPTY, other) | (other, PatternId::EMPTY) => other,
            _ => self.intern(make(first, second)),
        }
    }

    pub fn one_or_more(&mut self, inner: PatternId) -> PatternId {
        match self.get(inner) {
            Pattern::NotAllowed | Pattern::Empty | Pattern::OneOrMore(_) => inner,
            _ => self.intern(Pattern::OneOrMore(inner)),
        }
    }

    pub fn optional(&mut self, inner: PatternId) -> PatternId {
        self.choice([PatternId::EMPTY, inner])
    }

    pub fn choice(&mut self, branches: impl IntoIterator<Item = PatternId>) -> PatternId {
        let mark = self.begin_choice();
        branches.into_iter().for_each(|branch| self.add_branch(branch));
        self.end_choice(mark)
    }

    /// Starts a choice whose branches are yet to be computed. Other choices may be made before it ends.
    pub fn begin_choice(&self) -> usize {
        self.pending.len()
    }

    #[inline]
    pub fn add_branch(&mut self, branch: PatternId) {
        let range = self.branch_range(branch);
        if !range.is_empty() && self.spend(range.len() * 4) {
            self.pending.extend_from_slice(&self.branches[range]);
        }
    }

    /// Makes the choice of the branches that were added since [`Patterns::begin_choice`] gave this mark.
    pub fn end_choice(&mut self, mark: usize) -> PatternId {
        if self.pending.len() <= mark + 1 {
            return self.pending.drain(mark..).next().unwrap_or(PatternId::NOT_ALLOWED);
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
            branches => self.choices.get(branches).copied().unwrap_or(PatternId::NOT_ALLOWED),
        };
        let id = if id.is_allowed() { id } else { self.add_choice(self.pending[mark..=last].into()) };
        self.pending.truncate(mark);
        id
    }

    fn add_choice(&mut self, branches: Arc<[PatternId]>) -> PatternId {
        let start = self.branches.len() as u32;
        self.branches.extend_from_slice(&branches);
        let id = self.add(Pattern::Choice { start, end: self.branches.len() as u32 });
        self.choices.insert(branches, id);
        id
    }

    /// The id of any pattern but a choice. One that wraps something not allowed is itself not allowed.
    pub fn intern(&mut self, pattern: Pattern) -> PatternId {
        if let Pattern::Attribute(_, PatternId::NOT_ALLOWED)
        | Pattern::List(PatternId::NOT_ALLOWED)
        | Pattern::Candidate { rest: PatternId::NOT_ALLOWED, .. } = pattern
        {
            return PatternId::NOT_ALLOWED;
        }
        self.ids.get(&pattern).copied().unwrap_or_else(|| {
            let id = self.add(pattern);
            self.ids.insert(pattern, id);
            id
        })
    }

    /// The id of an element or attribute pattern, whose names are those of `class`.
    pub fn named(&mut self, pattern: Pattern, class: &NameClass) -> PatternId {
        let id = self.intern(pattern);
        if id.is_allowed() {
            self.entries[id.index()].names = class.name_mask();
        }
        id
    }

    fn add(&mut self, pattern: Pattern) -> PatternId {
        let (id, entry) = (PatternId(self.entries.len() as u32), self.describe(pattern));
        if entry.depth > DEEPEST {
            self.fuel = 0;
        }
        if !self.spend(50) {
            return PatternId::NOT_ALLOWED;
        }
        self.entries.push(entry);
        self.positions.push(self.branches.len() as u32);
        self.branches.push(id);
        id
    }

    fn describe(&self, pattern: Pattern) -> Entry {
        let of = |id: PatternId| self.entries[id.index()];
        let leaf = |holds, nullable, depth| Entry { pattern, holds, names: 0, depth, nullable };
        let merge = |one: Entry, other: Entry, nullable| Entry {
            pattern,
            holds: one.holds | other.holds,
            names: one.names | other.names,
            depth: one.depth.max(other.depth),
            nullable,
        };
        let entry = match pattern {
            Pattern::NotAllowed => leaf(PatternKinds::NOTHING, false, 0),
            Pattern::Empty => leaf(PatternKinds::EMPTY, true, 0),
            Pattern::Text => leaf(PatternKinds::TEXT, true, 0),
            Pattern::Element(_) => leaf(PatternKinds::ELEMENT, false, 0),
            Pattern::Token(_) | Pattern::Value(_) => leaf(PatternKinds::DATA, false, 0),
            Pattern::Data(_, inner) => leaf(PatternKinds::DATA, false, of(inner).depth),
            Pattern::List(inner) => leaf(PatternKinds::LIST, false, of(inner).depth),
            Pattern::Attribute(_, inner) => leaf(PatternKinds::ATTRIBUTE, false, of(inner).depth),
            Pattern::OneOrMore(inner) => Entry { holds: of(inner).holds | PatternKinds::REPETITION, ..of(inner) },
            Pattern::Candidate { rest, .. } => of(rest),
            Pattern::Choice { start, end } => self.branches[start as usize..end as usize]
                .iter()
                .fold(of(PatternId::NOT_ALLOWED), |all, id| merge(all, of(*id), all.nullable || of(*id).nullable)),
            Pattern::Group(first, second) | Pattern::Interleave(first, second) => {
                let both = merge(of(first), of(second), of(first).nullable && of(second).nullable);
                let own =
                    if matches!(pattern, Pattern::Group(..)) { PatternKinds::GROUP } else { PatternKinds::INTERLEAVE };
                let grouped =
                    if both.holds.any_of(PatternKinds::ATTRIBUTE) { PatternKinds::GROUPED_ATTRIBUTE } else { own };
                Entry { holds: both.holds | own | grouped, ..both }
            }
        };
        Entry { pattern, depth: entry.depth + 1, ..entry }
    }
}

/// The key by which the branches of a choice are sorted.
fn rank(entries: &[Entry], id: PatternId) -> (bool, PatternId) {
    (matches!(entries[id.index()].pattern, Pattern::Token(_)), id)
}
