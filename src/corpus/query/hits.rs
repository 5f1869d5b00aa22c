//! Where in a document the words and the markup of a query stand, with the text around them.

use std::ops::Range;

use super::term::{Term, Within};
use super::{Node, Query};
use crate::base::words::{self, Phrase};
use crate::corpus::index::Markup;
use crate::tei::{Text, Usage, UsageKey};
use crate::xml::{Document, Position, Span, chars};

/// Characters of context on each side, more than any screen shows.
const CONTEXT: usize = 120;

/// One place that a query asks for, with the text around it. The texts are on one line, but not yet made safe for a
/// terminal.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hit {
    pub start: Position,
    pub before: String,
    pub matched: String,
    pub after: String,
}

impl Query {
    /// Whether it asks for anything that has a place in a document.
    pub fn has_places(&self) -> bool {
        self.wanted().iter().any(|term| matches!(term, Term::Words(..) | Term::Usage(..)))
    }

    /// Whether it asks for words, other than to exclude them.
    pub fn has_words(&self) -> bool {
        !self.phrases().is_empty()
    }

    /// How to find more, if it asks for words in the text and leaves the header out.
    pub fn wider_search(&self) -> Option<&'static str> {
        let is_narrow = self.phrases().iter().any(|(_, within)| matches!(within, Within::Text | Within::TextOrRecord));
        is_narrow.then_some(
            "Words are sought whole, in the text. WORD* finds longer words, and any:WORD searches headers too.",
        )
    }

    /// Whether it asks for words or for markup, so that [`Query::hits`] has something to look for.
    pub fn has_hits(&self) -> bool {
        let is_wanted = |term: &Term| match term {
            Term::Usage(_, comparison, count) => !comparison.holds(0.cmp(count)),
            term => matches!(term, Term::Words(..)),
        };
        self.wanted().into_iter().any(is_wanted)
    }

    /// The first `limit` places of its words or, if it has none, of its markup; and how many there are in all.
    pub fn hits(&self, document: &Document, limit: usize) -> (Vec<Hit>, usize) {
        let phrases = self.phrases();
        if phrases.is_empty() {
            let markups = self.wanted().into_iter().filter_map(|term| match term {
                Term::Usage(markup, ..) => Some(markup),
                _ => None,
            });
            return markup_hits(document, &markups.collect::<Vec<_>>(), limit);
        }
        let text = Text::located(document);
        let is_record = words::count(&text.content) == 0;
        let asks_header =
            |within| matches!(within, Within::Header | Within::Any) || within == Within::TextOrRecord && is_record;
        let header = phrases.iter().any(|(_, within)| asks_header(*within)).then(|| Text::of_headers(document));
        let mut found: Vec<(Span, &str, Range<usize>)> = Vec::new();
        for (phrase, within) in phrases {
            let texts =
                [Some(&text).filter(|_| within != Within::Header), header.as_ref().filter(|_| asks_header(within))];
            for text in texts.into_iter().flatten().flat_map(|text| std::iter::once(text).chain(&text.passages)) {
                let ranges = phrase.find_in(&text.content).into_iter();
                found.extend(ranges.map(|range| (text.span_at(document, range.start), text.content.as_str(), range)));
            }
        }
        // A word beside another reading is in a passage as well as in the text, which comes first.
        found.sort_by_key(|(span, _, range)| (span.start, std::cmp::Reverse(range.len())));
        found.dedup_by_key(|(span, ..)| span.start);
        let hit =
            |(span, text, range): &(Span, &str, Range<usize>)| Hit::of(text, range.clone(), document.locate(*span).0);
        (found.iter().take(limit).map(hit).collect(), found.len())
    }

    fn phrases(&self) -> Vec<(&Phrase, Within)> {
        self.wanted()
            .into_iter()
            .filter_map(|term| if let Term::Words(phrase, within) = term { Some((phrase, *within)) } else { None })
            .collect()
    }

    /// The terms that are not negated.
    pub(super) fn wanted(&self) -> Vec<&Term> {
        fn gather<'a>(node: &'a Node, negated: bool, terms: &mut Vec<&'a Term>) {
            match node {
                Node::All(nodes) | Node::Any(nodes) => nodes.iter().for_each(|node| gather(node, negated, terms)),
                Node::Not(node) => gather(node, !negated, terms),
                Node::Term(term, _) => terms.extend((!negated).then_some(term)),
            }
        }
        let mut terms = Vec::new();
        self.root.iter().for_each(|root| gather(root, false, &mut terms));
        terms
    }
}

fn markup_hits(document: &Document, markups: &[&Markup], limit: usize) -> (Vec<Hit>, usize) {
    if markups.is_empty() {
        return (Vec::new(), 0);
    }
    let keys = Usage::of(document).counts.into_iter().map(|(key, _)| key);
    let keys = keys.filter(|key| markups.iter().any(|markup| counts(markup, key)));
    let mut spans: Vec<Span> = keys.flat_map(|key| key.occurrences(document)).map(|site| site.span).collect();
    spans.sort_unstable();
    spans.dedup();
    let hit = |span: &Span| {
        Hit::of(document.source(span.source).text(), span.start as usize..span.end as usize, document.locate(*span).0)
    };
    (spans.iter().take(limit).map(hit).collect(), spans.len())
}

fn counts(markup: &Markup, key: &UsageKey) -> bool {
    let is = |wanted: &Option<String>, name: &String| wanted.as_ref().is_none_or(|wanted| wanted == name);
    match (markup, key) {
        (Markup::AnyElement, UsageKey::Element(_)) => true,
        (Markup::Element(wanted), UsageKey::Element(name)) => wanted == name,
        (Markup::Child { parent: above, child: below }, UsageKey::Child { parent, child }) => {
            is(above, parent) && is(below, child)
        }
        (Markup::Attribute { element: bearer, attribute: name }, UsageKey::Attribute { element, attribute }) => {
            is(bearer, element) && name == attribute
        }
        (
            Markup::Value { element: bearer, attribute: name, value: wanted, whole },
            UsageKey::Value { element, attribute, value },
        ) => {
            is(bearer, element)
                && name == attribute
                && (value == wanted || !whole && chars::tokens(value).any(|token| token == wanted))
        }
        _ => false,
    }
}

impl Hit {
    fn of(text: &str, range: Range<usize>, start: Position) -> Self {
        let part = |range: Range<usize>| text.get(range).unwrap_or_default();
        let before: Vec<char> = one_line(part(0..range.start).chars().rev()).collect();
        Self {
            start,
            before: before.into_iter().rev().collect(),
            matched: one_line(part(range.clone()).chars()).collect(),
            after: one_line(part(range.end..text.len()).chars()).collect(),
        }
    }
}

fn one_line(characters: impl Iterator<Item = char>) -> impl Iterator<Item = char> {
    let mut after_space = false;
    let spaced = characters.map(|character| if chars::is_space(character) { ' ' } else { character });
    spaced
        .filter(move |character| !(std::mem::replace(&mut after_space, *character == ' ') && after_space))
        .take(CONTEXT)
}
