//! Random content models, checked against a matcher that simply tries every way.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::{compact, faults};

#[derive(Clone, Debug)]
enum Model {
    Empty,
    /// An element with a name, and whether it may be empty and whether it may hold text.
    Element(char, bool, bool),
    Choice(Box<Model>, Box<Model>),
    Group(Box<Model>, Box<Model>),
    Interleave(Box<Model>, Box<Model>),
    OneOrMore(Box<Model>),
}

type Child = (char, bool);

impl Model {
    fn written(&self) -> String {
        let pair =
            |first: &Self, operator, second: &Self| format!("({}{operator}{})", first.written(), second.written());
        match self {
            Self::Empty => "empty".into(),
            Self::Element(name, true, true) => format!("element {name} {{ text }}"),
            Self::Element(name, true, false) => format!("element {name} {{ empty }}"),
            Self::Element(name, false, true) => format!("element {name} {{ 'x' }}"),
            Self::Element(name, false, false) => format!("element {name} {{ notAllowed }}"),
            Self::Choice(first, second) => pair(first, '|', second),
            Self::Group(first, second) => pair(first, ',', second),
            Self::Interleave(first, second) => pair(first, '&', second),
            Self::OneOrMore(inner) => format!("({}+)", inner.written()),
        }
    }

    fn matches(&self, children: &[Child]) -> bool {
        let splits = || (0..=children.len()).map(|index| children.split_at(index));
        match self {
            Self::Empty => children.is_empty(),
            Self::Element(name, empty, text) => {
                children == [(*name, false)] && *empty || children == [(*name, true)] && *text
            }
            Self::Choice(first, second) => first.matches(children) || second.matches(children),
            Self::Group(first, second) => splits().any(|(head, tail)| first.matches(head) && second.matches(tail)),
            Self::OneOrMore(inner) => {
                inner.matches(children)
                    || splits().skip(1).any(|(head, tail)| inner.matches(head) && self.matches(tail))
            }
            Self::Interleave(first, second) => (0..1 << children.len()).any(|mask| {
                let side = |bit| children.iter().zip(0..).filter(move |(_, at)| mask >> at & 1 == bit).map(|it| *it.0);
                first.matches(&side(0).collect::<Vec<_>>()) && second.matches(&side(1).collect::<Vec<_>>())
            }),
        }
    }
}

fn models() -> impl Strategy<Value = Model> {
    let element = (prop::char::range('a', 'b'), prop::bool::weighted(0.7), any::<bool>());
    let leaf = prop_oneof![1 => Just(Model::Empty), 4 => element.prop_map(|(name, empty, text)| Model::Element(name, empty, text))];
    leaf.prop_recursive(4, 12, 2, |inner| {
        (0..6, inner.clone().prop_map(Box::new), inner.prop_map(Box::new)).prop_map(
            |(kind, first, second)| match kind {
                0 | 1 => Model::Choice(first, second),
                2 | 3 => Model::Group(first, second),
                4 => Model::Interleave(first, second),
                _ => Model::OneOrMore(first),
            },
        )
    })
}

proptest! {
    #![proptest_config(Config { cases: 120, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn the_automaton_agrees_with_trying_every_way(model in models()) {
        let grammar = match compact(&format!("element r {{ {} }}", model.written())) {
            Ok(grammar) => grammar,
            Err(error) => {
                prop_assert!(error.to_string().contains("both sides of an interleave"));
                return Ok(());
            }
        };
        for length in 0..=3 {
            for code in 0..1 << (2 * length) {
                let child = |index: i32| (['a', 'b'][code >> (2 * index) & 1], code >> (2 * index) & 2 > 0);
                let children: Vec<Child> = (0..length).map(child).collect();
                let tags = children.iter().map(|(name, text)| format!("<{name}>{}</{name}>", if *text { "x" } else { "" }));
                let document = format!("<r>{}</r>", tags.collect::<String>());
                prop_assert_eq!(faults(&grammar, &document).is_empty(), model.matches(&children), "{}", document);
            }
        }
    }
}
