//! Section 7 of the standard: what a simplified schema may not hold.

use rustc_hash::FxHashSet;

use super::automaton::{Automaton, Cache};
use super::name_class::NameClass;
use super::operation::{LeafTest, Lookahead};
use super::pattern::{Pattern, PatternId, PatternKinds};
use super::simplify::{Simplified, TOO_COMPLEX};
use crate::xml::{Name, Node};

const KINDS: [(PatternKinds, &str); 9] = [
    (PatternKinds::ELEMENT, "an element"),
    (PatternKinds::ATTRIBUTE, "an attribute"),
    (PatternKinds::TEXT, "text"),
    (PatternKinds::DATA, "data or a value"),
    (PatternKinds::LIST, "a list"),
    (PatternKinds::GROUP, "a group"),
    (PatternKinds::INTERLEAVE, "an interleave"),
    (PatternKinds::REPETITION, "a repetition"),
    (PatternKinds::EMPTY, "an empty or optional pattern"),
];

/// Checks a schema. An error comes with the `element` pattern in whose content it lies.
pub fn check<'s>(schema: &Simplified<'s>) -> Result<(), (Node<'s>, String)> {
    let automaton = Automaton::new(&schema.leaves, Cache::new(schema.patterns.clone()), 0);
    let mut checker = Checker { automaton, seen: FxHashSet::default() };
    checker.allow_only(schema.start, "the start", PatternKinds::ELEMENT).map_err(|message| (schema.root, message))?;
    for (element, node) in schema.leaves.elements.iter().zip(&schema.element_nodes) {
        let outcome = checker.visit(element.content, Surroundings::default());
        if checker.automaton.is_exhausted() {
            return Err((*node, TOO_COMPLEX.into()));
        }
        outcome.map_err(|message| (*node, message))?;
    }
    Ok(())
}

/// What a pattern lies within, as far as the restrictions care.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Surroundings {
    in_list: bool,
    repeated: bool,
}

struct Checker<'g> {
    automaton: Automaton<'g>,
    seen: FxHashSet<(PatternId, Surroundings)>,
}

impl<'g> Checker<'g> {
    fn holds(&self, id: PatternId, any_of: PatternKinds) -> bool {
        self.automaton.patterns().holds(id, any_of)
    }

    fn allow_only(&self, id: PatternId, place: &str, allowed: PatternKinds) -> Result<(), String> {
        let breach = KINDS.iter().find(|(kind, _)| !allowed.any_of(*kind) && self.holds(id, *kind));
        breach.map_or(Ok(()), |(_, kind)| Err(format!("{place} may not hold {kind}")))
    }

    fn visit(&mut self, id: PatternId, context: Surroundings) -> Result<(), String> {
        let pattern = self.automaton.patterns().get(id);
        if matches!(pattern, Pattern::Element(_) | Pattern::Empty | Pattern::Token(_))
            || !self.seen.insert((id, context))
        {
            return Ok(());
        }
        let in_sequence = PatternKinds::DATA | PatternKinds::GROUP | PatternKinds::REPETITION | PatternKinds::EMPTY;
        match pattern {
            Pattern::Choice { .. } => self
                .automaton
                .patterns()
                .branch_range(id)
                .try_for_each(|index| self.visit(self.automaton.patterns().branch(index), context)),
            Pattern::Group(first, second) | Pattern::Interleave(first, second) => {
                self.pair(first, second, context)?;
                if matches!(pattern, Pattern::Interleave(..)) { self.interleave(first, second) } else { Ok(()) }
            }
            Pattern::OneOrMore(inner) => {
                if self.holds(inner, PatternKinds::GROUPED_ATTRIBUTE) {
                    return Err("a group or interleave that holds an attribute may not be repeated".into());
                }
                if !context.in_list && self.holds(inner, PatternKinds::TYPED) {
                    return Err("data or a value may be repeated only in a list".into());
                }
                self.visit(inner, Surroundings { repeated: true, ..context })
            }
            Pattern::Attribute(_, value) => {
                if !context.repeated && self.automaton.leaves.class(pattern).is_some_and(NameClass::is_infinite) {
                    return Err("an attribute with a wildcard for its name must be repeatable".into());
                }
                self.allow_only(
                    value,
                    "an attribute",
                    in_sequence | PatternKinds::TEXT | PatternKinds::LIST | PatternKinds::INTERLEAVE,
                )?;
                self.visit(value, Surroundings::default())
            }
            Pattern::List(items) => {
                self.allow_only(items, "a list", in_sequence)?;
                self.visit(items, Surroundings { in_list: true, ..context })
            }
            Pattern::Data(_, except) => {
                self.allow_only(except, "the exception of a datatype", PatternKinds::DATA)?;
                self.visit(except, context)
            }
            _ => Ok(()),
        }
    }

    fn pair(&mut self, first: PatternId, second: PatternId, context: Surroundings) -> Result<(), String> {
        self.visit(first, context)?;
        self.visit(second, context)?;
        let content = PatternKinds::TYPED | PatternKinds::TEXT | PatternKinds::ELEMENT;
        let clash = |one, other| self.holds(one, PatternKinds::TYPED) && self.holds(other, content);
        if !context.in_list && (clash(first, second) || clash(second, first)) {
            return Err("data or a value may not stand beside other content, except in a list".into());
        }
        match self.shared_name(first, second, LeafTest::Attribute(None)) {
            Some(name) if name.local().is_empty() => Err("two wildcards allow the same attribute".into()),
            Some(name) => Err(format!("@{} is allowed twice on one element", name.local())),
            None => Ok(()),
        }
    }

    fn interleave(&mut self, first: PatternId, second: PatternId) -> Result<(), String> {
        let shared = match self.shared_name(first, second, LeafTest::Element(None)) {
            Some(name) if name.local().is_empty() => "the same element".into(),
            Some(name) => format!("<{}>", name.local()),
            None if self.holds(first, PatternKinds::TEXT) && self.holds(second, PatternKinds::TEXT) => "text".into(),
            None => return Ok(()),
        };
        Err(format!("both sides of an interleave allow {shared}"))
    }

    /// A name that the leaves of one kind allow in both patterns.
    fn shared_name(&mut self, first: PatternId, second: PatternId, leaf_test: LeafTest) -> Option<Name> {
        if !self.holds(first, leaf_test.kind()) || !self.holds(second, leaf_test.kind()) {
            return None;
        }
        let (first, second) = (self.names(first, leaf_test), self.names(second, leaf_test));
        let mut representatives = Vec::new();
        first
            .wildcards
            .iter()
            .chain(&second.wildcards)
            .for_each(|class| class.add_representatives(&mut representatives));
        let candidates = first.single.iter().chain(&second.single).chain(&representatives);
        let steps = candidates.clone().count() * (4 + representatives.len());
        let affordable = self.automaton.cache.patterns.spend(steps);
        candidates.copied().find(|name| affordable && first.contains(*name) && second.contains(*name))
    }

    fn names(&mut self, id: PatternId, leaf_test: LeafTest) -> Names<'g> {
        let found = self.automaton.find(id, leaf_test, Lookahead::Anywhere);
        let mut names = Names { single: Vec::new(), wildcards: Vec::new() };
        let (leaves, patterns) = (self.automaton.leaves, self.automaton.patterns());
        for class in patterns.branches(found).iter().filter_map(|leaf| leaves.class(patterns.get(*leaf))) {
            class.for_each_branch(&mut |class| match class {
                NameClass::Name(name) => names.single.push(*name),
                _ => names.wildcards.push(class),
            });
        }
        names.single.sort_unstable_by_key(|name| name.index());
        names
    }
}

struct Names<'g> {
    single: Vec<Name>,
    wildcards: Vec<&'g NameClass>,
}

impl Names<'_> {
    fn contains(&self, name: Name) -> bool {
        self.single.binary_search_by_key(&name.index(), |name| name.index()).is_ok()
            || self.wildcards.iter().any(|class| class.contains(name))
    }
}
