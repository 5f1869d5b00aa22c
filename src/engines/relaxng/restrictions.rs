//! Section 7 of the standard: what a simplified schema may not hold.

use rustc_hash::FxHashSet;

use super::automaton::{Automaton, Memory};
use super::derive::{Reach, Sought};
use super::name_class::NameClass;
use super::pattern::{Holds, Id, Pattern};
use super::simplify::{Simplified, TOO_COMPLEX};
use crate::xml::{Name, Node};

const KINDS: [(Holds, &str); 9] = [
    (Holds::ELEMENT, "an element"),
    (Holds::ATTRIBUTE, "an attribute"),
    (Holds::TEXT, "text"),
    (Holds::DATA, "data or a value"),
    (Holds::LIST, "a list"),
    (Holds::GROUP, "a group"),
    (Holds::INTERLEAVE, "an interleave"),
    (Holds::REPETITION, "a repetition"),
    (Holds::EMPTY, "an empty or optional pattern"),
];

/// A breach comes with the definition of the element in whose content it lies.
pub fn check<'s>(schema: &Simplified<'s>) -> Result<(), (Node<'s>, String)> {
    let automaton = Automaton::new(&schema.leaves, Memory::new(schema.patterns.clone()), 0);
    let mut checker = Checker { automaton, seen: FxHashSet::default() };
    checker.allow_only(schema.start, "the start", Holds::ELEMENT).map_err(|message| (schema.root, message))?;
    for (element, node) in schema.leaves.elements.iter().zip(&schema.element_nodes) {
        let outcome = checker.visit(element.content, Context::default());
        if checker.automaton.is_exhausted() {
            return Err((*node, TOO_COMPLEX.into()));
        }
        outcome.map_err(|message| (*node, message))?;
    }
    Ok(())
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Context {
    in_list: bool,
    repeated: bool,
}

struct Checker<'g> {
    automaton: Automaton<'g>,
    seen: FxHashSet<(Id, Context)>,
}

impl<'g> Checker<'g> {
    fn holds(&self, id: Id, any_of: Holds) -> bool {
        self.automaton.patterns().holds(id, any_of)
    }

    fn allow_only(&self, id: Id, place: &str, allowed: Holds) -> Result<(), String> {
        let breach = KINDS.iter().find(|(kind, _)| !allowed.any_of(*kind) && self.holds(id, *kind));
        breach.map_or(Ok(()), |(_, kind)| Err(format!("{place} may not hold {kind}")))
    }

    fn visit(&mut self, id: Id, context: Context) -> Result<(), String> {
        let pattern = self.automaton.patterns().get(id);
        if matches!(pattern, Pattern::Element(_) | Pattern::Empty | Pattern::Word(_))
            || !self.seen.insert((id, context))
        {
            return Ok(());
        }
        let in_sequence = Holds::DATA | Holds::GROUP | Holds::REPETITION | Holds::EMPTY;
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
                if self.holds(inner, Holds::GROUPED_ATTRIBUTE) {
                    return Err("a group or interleave that holds an attribute may not be repeated".into());
                }
                if !context.in_list && self.holds(inner, Holds::TYPED) {
                    return Err("data or a value may be repeated only in a list".into());
                }
                self.visit(inner, Context { repeated: true, ..context })
            }
            Pattern::Attribute(_, value) => {
                if !context.repeated && self.automaton.leaves.class(pattern).is_some_and(NameClass::is_infinite) {
                    return Err("an attribute with a wildcard for its name must be repeatable".into());
                }
                self.allow_only(value, "an attribute", in_sequence | Holds::TEXT | Holds::LIST | Holds::INTERLEAVE)?;
                self.visit(value, Context::default())
            }
            Pattern::List(items) => {
                self.allow_only(items, "a list", in_sequence)?;
                self.visit(items, Context { in_list: true, ..context })
            }
            Pattern::Data(_, except) => {
                self.allow_only(except, "the exception of a datatype", Holds::DATA)?;
                self.visit(except, context)
            }
            _ => Ok(()),
        }
    }

    fn pair(&mut self, first: Id, second: Id, context: Context) -> Result<(), String> {
        self.visit(first, context)?;
        self.visit(second, context)?;
        let content = Holds::TYPED | Holds::TEXT | Holds::ELEMENT;
        let clash = |one, other| self.holds(one, Holds::TYPED) && self.holds(other, content);
        if !context.in_list && (clash(first, second) || clash(second, first)) {
            return Err("data or a value may not stand beside other content, except in a list".into());
        }
        match self.shared_name(first, second, Sought::Attribute(None)) {
            Some(name) if name.local().is_empty() => Err("two wildcards allow the same attribute".into()),
            Some(name) => Err(format!("@{} is allowed twice on one element", name.local())),
            None => Ok(()),
        }
    }

    fn interleave(&mut self, first: Id, second: Id) -> Result<(), String> {
        let shared = match self.shared_name(first, second, Sought::Element(None)) {
            Some(name) if name.local().is_empty() => "the same element".into(),
            Some(name) => format!("<{}>", name.local()),
            None if self.holds(first, Holds::TEXT) && self.holds(second, Holds::TEXT) => "text".into(),
            None => return Ok(()),
        };
        Err(format!("both sides of an interleave allow {shared}"))
    }

    /// A name that the leaves of one kind allow in both patterns.
    fn shared_name(&mut self, first: Id, second: Id, sought: Sought) -> Option<Name> {
        if !self.holds(first, sought.kind()) || !self.holds(second, sought.kind()) {
            return None;
        }
        let (first, second) = (self.names(first, sought), self.names(second, sought));
        let mut samples = Vec::new();
        first.wildcards.iter().chain(&second.wildcards).for_each(|class| class.add_samples(&mut samples));
        let candidates = first.single.iter().chain(&second.single).chain(&samples);
        let steps = candidates.clone().count() * (4 + samples.len());
        let affordable = self.automaton.memory.patterns.spend(steps);
        candidates.copied().find(|name| affordable && first.contains(*name) && second.contains(*name))
    }

    fn names(&mut self, id: Id, sought: Sought) -> Names<'g> {
        let found = self.automaton.find(id, sought, Reach::Anywhere);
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
