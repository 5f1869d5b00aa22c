//! Runs a query: words and markup against the index, and all else against the entries.

use std::ops::Range;
use std::sync::Arc;

use memchr::memmem::Finder;

use super::markup::Comparison;
use super::term::{Term, Text, Within};
use super::{Collection, Node, Problem, Query};
use crate::audit::entry::{Entry, Status};
use crate::base::phrase::nearest;
use crate::base::rule::covers;
use crate::base::threads::in_chunks;
use crate::base::words::{Phrase, fold_into};
use crate::checks::profile::iso_639_1_for;
use crate::corpus::index::{Listing, Markup};
use crate::corpus::tally::likeness;
use crate::tei::{Application, Field, Period, Presence, Zone, compare_versions};

/// Fewer documents than these are tested sooner than a thread is started.
const WORTH_A_THREAD: usize = 4096;

/// The answer to a query.
#[derive(Clone, Debug, Default)]
pub struct Matches {
    /// Whether each entry matches.
    pub marks: Vec<bool>,
    /// Names in the query that the corpus does not have, and words that may have been meant as operators.
    pub warnings: Vec<Problem>,
}

impl Matches {
    pub fn numbers(&self) -> Vec<usize> {
        self.marks.iter().enumerate().filter(|(_, matches)| **matches).map(|(number, _)| number).collect()
    }

    pub fn entries<'a>(&self, all: &'a [Arc<Entry>]) -> Vec<&'a Entry> {
        all.iter().zip(&self.marks).filter(|(_, matches)| **matches).map(|(entry, _)| &**entry).collect()
    }
}

impl Query {
    pub fn run(&self, collection: Collection<'_>) -> anyhow::Result<Matches> {
        let Some(root) = &self.root else {
            return Ok(Matches { marks: vec![true; collection.entries.len()], warnings: Vec::new() });
        };
        let mut run = Run { collection, warnings: self.doubts.clone() };
        let marks = run
            .node(root, &vec![true; collection.entries.len()])?
            .into_iter()
            .map(|answer| answer == Answer::Yes)
            .collect();
        Ok(Matches { marks, warnings: run.warnings })
    }
}

/// Nothing is known of the content of a file that is malformed or not TEI: it neither has a licence nor lacks one.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Answer {
    No,
    Unknown,
    Yes,
}

impl Answer {
    fn of(known: bool, holds: bool) -> Self {
        match (known, holds) {
            (false, _) => Self::Unknown,
            (true, true) => Self::Yes,
            (true, false) => Self::No,
        }
    }

    fn negated(self) -> Self {
        Self::of(self != Self::Unknown, self == Self::No)
    }
}

/// One evaluation of a query.
struct Run<'a> {
    collection: Collection<'a>,
    warnings: Vec<Problem>,
}

impl Run<'_> {
    /// Only the answers for the documents that `open` marks need be right.
    fn node(&mut self, node: &Node, open: &[bool]) -> anyhow::Result<Vec<Answer>> {
        match node {
            Node::All(nodes) => self.combined(nodes, open, Answer::Yes, Ord::min),
            Node::Any(nodes) => self.combined(nodes, open, Answer::No, Ord::max),
            Node::Not(node) => Ok(self.node(node, open)?.into_iter().map(Answer::negated).collect()),
            Node::Term(term, at) => self.term(term, at, open),
        }
    }

    fn combined(
        &mut self,
        nodes: &[Node],
        open: &[bool],
        start: Answer,
        join: impl Fn(Answer, Answer) -> Answer,
    ) -> anyhow::Result<Vec<Answer>> {
        let mut answers = vec![start; self.collection.entries.len()];
        for node in nodes {
            // No later term can change the opposite of `start`, so the facts of such a document need not be read.
            let open: Vec<bool> = open.iter().zip(&answers).map(|(open, it)| *open && *it != start.negated()).collect();
            answers.iter_mut().zip(self.node(node, &open)?).for_each(|(answer, next)| *answer = join(*answer, next));
        }
        Ok(answers)
    }

    fn term(&mut self, term: &Term, at: &Range<usize>, open: &[bool]) -> anyhow::Result<Vec<Answer>> {
        let Collection { entries, searcher, .. } = self.collection;
        let from_index = |holds: Vec<bool>| {
            searcher.indexed().iter().zip(holds).map(|(known, holds)| Answer::of(*known, holds)).collect()
        };
        let answers: Vec<Answer> = match term {
            Term::Words(phrase, within) => from_index(self.having(phrase, *within)?),
            Term::Mentions(wanted) => {
                let documents = entries.iter().zip(wanted.documents(self.collection.directory()));
                documents.map(|(entry, holds)| Answer::of(entry.status.has_content(), holds)).collect()
            }
            Term::Usage(markup, comparison, count) => {
                let uses = searcher.uses(markup)?;
                if uses.iter().all(|uses| *uses == 0) {
                    self.warn_of_unused(markup, at)?;
                }
                from_index(uses.into_iter().map(|uses| comparison.holds(uses.cmp(count))).collect())
            }
            _ => {
                let (exact_ident, beyond) = (has_exact_ident(term, entries), self.beyond_opening(term)?);
                // Whether a rule is unknown is asked only if no document at all breaks it.
                let is_open = |number: usize| open[number] || matches!(term, Term::Rule(_));
                let test = |numbers: Range<usize>| -> Vec<Answer> {
                    let mut tester =
                        Tester { folded: String::new(), exact_ident, wanted: Finder::new(wanted_in_header(term)) };
                    let answer = |number: usize| {
                        let (entry, is_beyond) = (&*entries[number], beyond.get(number) == Some(&true));
                        let is_known = is_open(number) && is_known(term, entry);
                        Answer::of(is_known, is_known && (is_beyond || tester.holds(term, entry)))
                    };
                    numbers.map(answer).collect()
                };
                in_chunks(entries.len(), WORTH_A_THREAD, test).concat()
            }
        };
        if let Term::Rule(selector) = term
            && !answers.contains(&Answer::Yes)
        {
            self.warn_of_unknown_rule(selector, at);
        }
        Ok(answers)
    }

    fn having(&self, phrase: &Phrase, within: Within) -> anyhow::Result<Vec<bool>> {
        let searcher = self.collection.searcher;
        match within {
            Within::Text => searcher.having(phrase, &Zone::OF_TEXT),
            Within::Header => searcher.having(phrase, &Zone::OF_HEADER),
            Within::Any => searcher.having(phrase, &[Zone::OF_TEXT, Zone::OF_HEADER].concat()),
            Within::TextOrRecord => {
                let (mut having, wordless) = (searcher.having(phrase, &Zone::OF_TEXT)?, self.collection.wordless());
                if !wordless.is_empty() {
                    let in_header = searcher.having(phrase, &Zone::OF_HEADER)?;
                    wordless.iter().for_each(|number| having[*number as usize] |= in_header[*number as usize]);
                }
                Ok(having)
            }
        }
    }

    /// Entries hold only the opening of a source or an abstract, so the index is asked about the whole.
    fn beyond_opening(&self, term: &Term) -> anyhow::Result<Vec<bool>> {
        let (zone, text) = match term {
            Term::Header(Field::Source, Text::Within(text)) => (Zone::Source, text),
            Term::Header(Field::Abstract, Text::Within(text)) => (Zone::Abstract, text),
            _ => return Ok(Vec::new()),
        };
        Phrase::parse(&format!("*{text}*")).map_or(Ok(Vec::new()), |it| self.collection.searcher.having(&it, &[zone]))
    }

    fn warn_of_unused(&mut self, markup: &Markup, at: &Range<usize>) -> anyhow::Result<()> {
        let (elements, attribute) = match markup {
            Markup::AnyElement => return Ok(()),
            Markup::Element(name) => ([Some(name), None], None),
            Markup::Child { parent, child } => ([parent.as_ref(), child.as_ref()], None),
            Markup::Attribute { element, attribute } | Markup::Value { element, attribute, .. } => {
                ([element.as_ref(), None], Some(attribute))
            }
        };
        let all = vec![true; self.collection.entries.len()];
        let mut check = |name: &str, listing: &Listing, shown: String| -> anyhow::Result<()> {
            let rows = self.collection.searcher.usage(listing, &all)?;
            let used = || rows.iter().filter_map(|row| row.name.rsplit('@').next());
            if !used().any(|used| used == name) {
                let help = nearest(name, used()).map(|meant| format!("Did you mean {meant}?"));
                self.warnings.push(Problem::new(at.clone(), format!("no document uses {shown}")).help(help));
            }
            Ok(())
        };
        for name in elements.into_iter().flatten() {
            check(name, &Listing::Elements, format!("<{name}>"))?;
        }
        attribute.map_or(Ok(()), |name| check(name, &Listing::AllAttributes, format!("@{name}")))
    }

    fn warn_of_unknown_rule(&mut self, selector: &String, at: &Range<usize>) {
        if let Err(error) = crate::audit::check_selectors([selector].into_iter(), self.collection.rules) {
            self.warnings.push(Problem::new(at.clone(), error.to_string()));
        }
    }
}

fn is_known(term: &Term, entry: &Entry) -> bool {
    match term {
        Term::Everything | Term::Status(_) | Term::Path(..) => true,
        Term::Rule(_) | Term::Severity(_) | Term::Message(_) | Term::Fits(_) => entry.status != Status::Skipped,
        _ => entry.status.has_content(),
    }
}

/// A name holds in any letter case. But with one version it is taken as typed if some document has it so, so that each
/// row of a tally opens just what it counts.
fn has_exact_ident(term: &Term, entries: &[Arc<Entry>]) -> bool {
    let Term::Application(ident, Some((Comparison::EQUAL, _))) = term else { return false };
    entries.iter().any(|entry| entry.facts.provenance().applications.iter().any(|it| it.ident.as_ref() == Some(ident)))
}

fn any_value(entry: &Entry, field: Field, mut holds: impl FnMut(&str) -> bool) -> bool {
    let mut any = false;
    entry.facts.each_value(field, |value| any = any || holds(value));
    any
}

/// The folded text that a term looks for in a header field, if it does.
fn wanted_in_header(term: &Term) -> &str {
    if let Term::Header(_, Text::Within(wanted)) = term { wanted } else { "" }
}

/// Tests one term on one entry after another.
struct Tester<'a> {
    /// A buffer.
    folded: String,
    /// [`has_exact_ident`].
    exact_ident: bool,
    /// Finds [`wanted_in_header`].
    wanted: Finder<'a>,
}

impl Tester<'_> {
    fn holds(&mut self, term: &Term, entry: &Entry) -> bool {
        let (facts, mut findings) = (&entry.facts, entry.findings.iter());
        match term {
            Term::Everything => true,
            Term::Words(..) | Term::Usage(..) | Term::Mentions(_) => false,
            Term::Status(statuses) => statuses.contains(&entry.status),
            Term::Rule(selector) => findings.any(|finding| covers(selector, &finding.rule)),
            Term::Severity(severity) => findings.any(|finding| finding.severity == *severity),
            Term::Message(Text::Exact(wanted)) => {
                findings.any(|it| *it.message == **wanted || likeness(&it.message) == **wanted)
            }
            Term::Message(text) => findings.any(|finding| self.has(text, &finding.message)),
            Term::Profile(name) => facts.profiles().iter().any(|it| it == name || it.split('@').next() == Some(name)),
            Term::Schema(text) => facts
                .schemas()
                .iter()
                .any(|it| self.has(text, &it.href) || it.release.as_ref().is_some_and(|it| self.has(text, it))),
            Term::Fits(profile) => facts.fit().fits(profile) == Some(true),
            Term::Application(ident, version) => {
                facts.provenance().applications.iter().any(|it| self.is_application(it, ident, version.as_ref()))
            }
            Term::Dated(from, to) => {
                facts.dated().iter().flat_map(|it| &it.periods).any(|period| period.overlaps(*from, *to))
            }
            Term::DatedBy(source) => facts.dated().iter().any(|it| it.source == *source),
            Term::Created(from, to) => facts.any_created(|period| period.overlaps(*from, *to)),
            Term::Changed(from, to) => facts
                .provenance()
                .changes
                .iter()
                .filter_map(|it| it.period.as_ref())
                .any(|it: &Period| it.overlaps(*from, *to)),
            Term::Place(text) => {
                facts.provenance().creations.iter().flat_map(|it| &it.places).any(|place| self.has(text, place))
            }
            Term::Who(text) => facts
                .provenance()
                .changes
                .iter()
                .flat_map(|it| &it.who)
                .any(|(name, pointer)| self.has(text, name) || self.has(text, pointer)),
            Term::Header(Field::Language, Text::Within(range)) => {
                any_value(entry, Field::Language, |tag| self.is_language(range, tag))
            }
            Term::Header(field, Text::Within(_)) => facts.has_within(*field, &self.wanted),
            Term::Header(field, Text::Exact(wanted)) => any_value(entry, *field, |value| value == wanted),
            Term::Has(field) => facts.presence(*field) == Presence::Filled,
            Term::HasGrammar => entry.ledger.has_grammar,
            Term::Empty(field) => facts.presence(*field) == Presence::Empty,
            Term::Path(pattern) => pattern.matches(entry),
        }
    }

    fn has(&mut self, text: &Text, value: &str) -> bool {
        match text {
            Text::Exact(wanted) => wanted == value,
            Text::Within(wanted) => {
                fold_into(value, &mut self.folded);
                self.folded.contains(wanted.as_str())
            }
        }
    }

    /// `de` takes in `de-AT`, and `ger`, but not `del`.
    fn is_language(&mut self, range: &str, tag: &str) -> bool {
        fold_into(tag, &mut self.folded);
        let starts =
            |tag: &str, range: &str| tag.strip_prefix(range).is_some_and(|it| !it.starts_with(char::is_alphanumeric));
        let shortened = |tag: &str| {
            let (language, rest) = tag.split_at(tag.find(['-', '_']).unwrap_or(tag.len()));
            format!("{}{rest}", iso_639_1_for(language).unwrap_or(language))
        };
        starts(&self.folded, range) || starts(&shortened(&self.folded), &shortened(range))
    }

    fn is_application(&self, application: &Application, ident: &str, version: Option<&(Comparison, String)>) -> bool {
        let written = application.ident.as_deref().unwrap_or_default();
        let is_named =
            written == ident || ident == "*" || !self.exact_ident && written.to_lowercase() == ident.to_lowercase();
        is_named
            && version.is_none_or(|(comparison, wanted)| {
                match application.version.as_deref().filter(|it| !it.is_empty()) {
                    Some(version) => !wanted.is_empty() && comparison.holds(compare_versions(version, wanted)),
                    None => wanted.is_empty(),
                }
            })
    }
}
