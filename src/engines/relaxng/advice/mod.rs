//! The words for each fault: a message of one line, and help that says how to mend it.

mod attributes;
mod elements;
mod values;
mod wrappers;

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::automaton::Automaton;
use super::name_class::NameClass;
use super::operation::{LeafTest, Lookahead, Op};
use super::pattern::{PatternId, PatternKinds};
use super::rules::{TOO_COMPLEX, UNKNOWN_PARENT};
use crate::base::phrase::{clipped, listed, nearest, thousands};
use crate::xml::{Document, Fault, Name, Node, NodeId, Site, XML_NAMESPACE};

/// The most names or values that one sentence lists.
const MOST_LISTED: usize = 6;

/// How many sibling nodes are looked at to find where an element belongs.
const MOST_SIBLINGS: usize = 200;

/// Past this many different searches in one document, its faults go without suggestions.
const MOST_SEARCHES: usize = 2000;

pub fn too_complex(document: &Document) -> Fault {
    Fault::new(&TOO_COMPLEX, document.root_element(), "the schema is too ambiguous to check this document to its end")
        .help("Simplify the schema's content models, so that each child can match in only a few places.".to_owned())
        .unchecked()
}

pub fn unknown_parent(element: Node<'_>, parent: Node<'_>) -> Fault {
    let name = tag(parent);
    Fault::new(&UNKNOWN_PARENT, Site::end_tag(element), format!("content stands in the unknown element {name}"))
        .help(format!("Mend the {name} on line {}. This {} need not change.", parent.line(), tag(element)))
        .subject(parent.name().local())
        .follows(Site::from(parent))
}

/// The key of a piece of advice that takes a search, and that a document is likely to need again.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Question {
    Allowed(PatternId),
    AllowedAttributes(PatternId, Name),
    /// An element of the same local name in another namespace.
    Namesake(PatternId, Name),
    NearestElement(PatternId, Name),
    NearestAttribute(PatternId, Name),
    /// The elements in which one of this name, or else text, could be wrapped.
    Wrappers(PatternId, Option<Name>, wrappers::Followers),
}

/// Explains the faults of one document.
pub struct Adviser<'d> {
    document: &'d Document,
    answers: FxHashMap<Question, Option<String>>,
    suggestions: FxHashMap<Question, Option<Name>>,
    /// The advice on each invalid value, by the pattern that was expected and the value that was found.
    values: FxHashMap<(PatternId, &'d str), values::Advice>,
    /// How often the document uses each name. Of many possible names, the familiar ones are the likeliest to be meant.
    usage: FxHashMap<Name, usize>,
    /// What is missing from each state in which an element has ended too soon.
    endings: FxHashMap<PatternId, Missing>,
    /// The elements that an earlier fault has said to come too late, each with the site of that fault.
    late: FxHashMap<NodeId, Site>,
    /// For each element, the names that its unknown children and attributes seem to be misspellings of.
    meant: FxHashMap<NodeId, Vec<(Name, Site)>>,
    /// For an element and a choice of children that it needed next, the first thing that stood there instead.
    misplaced: FxHashMap<(NodeId, PatternId), Site>,
}

impl<'d> Adviser<'d> {
    pub fn new(document: &'d Document) -> Self {
        let (answers, suggestions, values, usage, endings, late, meant, misplaced) = Default::default();
        Self { document, answers, suggestions, values, usage, endings, late, meant, misplaced }
    }

    fn note_meant(&mut self, owner: Node<'_>, name: Name, misspelling: Site) {
        let meant = self.meant.entry(owner.id()).or_default();
        if meant.len() < MOST_LISTED {
            meant.push((name, misspelling));
        }
    }

    /// The site of an unknown name in or on an element that seems to be a misspelling of what it lacks.
    fn misspelt(&self, owner: Node<'_>, missing: &Missing) -> Option<Site> {
        let mut meant = self.meant.get(&owner.id())?.iter();
        let is_same_kind = |misspelling: &Site| misspelling.attribute.is_some() == missing.are_attributes;
        meant
            .find(|(name, misspelling)| is_same_kind(misspelling) && missing.names.contains(name))
            .map(|(_, misspelling)| *misspelling)
    }

    fn has_searches_left(&self) -> bool {
        self.answers.len() + self.suggestions.len() + self.values.len() < MOST_SEARCHES
    }

    fn answer(&mut self, question: Question, search: impl FnOnce(&mut Self) -> Option<String>) -> Option<String> {
        if self.has_searches_left() && !self.answers.contains_key(&question) {
            let answer = search(self);
            self.answers.insert(question, answer);
        }
        self.answers.get(&question)?.clone()
    }

    fn suggestion(&mut self, question: Question, search: impl FnOnce() -> Option<Name>) -> Option<Name> {
        if self.has_searches_left() {
            self.suggestions.entry(question).or_insert_with(search);
        }
        *self.suggestions.get(&question)?
    }

    /// Lists a few of the elements or attributes in `leaves`, as they would be written in or on `element`.
    fn list_some(&mut self, automaton: &mut Automaton<'_>, leaves: PatternId, element: Node<'_>) -> Option<String> {
        let names = automaton.names_in(leaves);
        let mut familiar = Vec::new();
        if names.len() > MOST_LISTED {
            self.count_usage();
            familiar.extend(names.iter().filter_map(|name| Some((*self.usage.get(name)?, name))));
            familiar.sort_by_key(|(uses, _)| std::cmp::Reverse(*uses));
        }
        let others = names.iter().filter(|name| !self.usage.contains_key(name) || familiar.is_empty());
        let listed = familiar.iter().map(|(_, name)| *name).chain(others).take(MOST_LISTED);
        let is_attribute = automaton.patterns().holds(leaves, PatternKinds::ATTRIBUTE);
        let label = if is_attribute { attribute_label } else { element_label };
        let mut labels: Vec<String> = listed.map(|name| label(*name, element)).collect();
        let mut wildcards = Vec::new();
        automaton.for_each_name(leaves, |class| wildcards.extend(wildcard_label(class, is_attribute)));
        let total = names.len() + wildcards.len().min(1);
        labels.extend(wildcards.into_iter().min());
        short_list(labels, total)
    }

    fn count_usage(&mut self) {
        if self.usage.is_empty() {
            self.usage.reserve(200);
            // The start of a long document says enough.
            for element in self.document.root().descendant_elements().take(5000) {
                for name in element.attributes().map(|attribute| attribute.name()).chain([element.name()]) {
                    *self.usage.entry(name).or_default() += 1;
                }
            }
        }
    }

    /// What is missing in `state`, one requirement after another, until `is_enough` says so or nothing more is needed.
    fn missing(
        &mut self,
        automaton: &mut Automaton<'_>,
        mut state: PatternId,
        element: Node<'_>,
        need: Op,
        is_enough: impl Fn(&mut Automaton<'_>, PatternId) -> bool,
    ) -> Missing {
        let are_attributes = need == Op::NeededAttributes;
        let lookahead = if are_attributes { Lookahead::Anywhere } else { Lookahead::Next };
        let (mut labels, mut names) = (Vec::new(), Vec::new());
        while labels.len() < MOST_LISTED && !is_enough(automaton, state) {
            let needed = automaton.derive(state, need);
            let choices = automaton.names_in(needed);
            // What follows a choice depends on how it is made.
            if choices.len() > 1 && !labels.is_empty() {
                break;
            }
            let Some(label) = self.list_some(automaton, needed, element) else { break };
            if choices.len() > 1 {
                return Missing { names: choices, words: Some(label), are_attributes };
            }
            labels.push(label);
            names.extend_from_slice(&choices);
            state = automaton.derive(state, Op::Take(needed, lookahead));
        }
        Missing { names: names.into(), words: (!labels.is_empty()).then(|| listed(labels, "and")), are_attributes }
    }
}

/// The elements or attributes that are needed: either all of them, or one of them.
#[derive(Clone)]
struct Missing {
    names: Arc<[Name]>,
    /// The names as a phrase for a message.
    words: Option<String>,
    are_attributes: bool,
}

impl Missing {
    /// Whether `words` lists all the names. Otherwise it holds a selection, which varies with the document.
    fn is_whole(&self) -> bool {
        self.names.len() <= MOST_LISTED
    }

    fn in_brief<'m>(&'m self, otherwise: &'m str) -> &'m str {
        self.words.as_deref().filter(|words| self.is_whole() && words.len() <= 70).unwrap_or(otherwise)
    }

    /// The subject of the fault. A wide choice is left out, since it changes with each release of a schema.
    fn subject(&self) -> String {
        let (before, after) = if self.are_attributes { ("@", "") } else { ("<", ">") };
        let names = self.names.iter().filter(|_| self.is_whole());
        names.map(|name| format!("{before}{}{after}", name.local())).collect::<Vec<_>>().join(" ")
    }
}

/// The name among the `leaves` that `misspelling` is most like.
fn nearest_name(automaton: &mut Automaton<'_>, leaves: PatternId, misspelling: Name) -> Option<Name> {
    let names = automaton.names_in(leaves);
    let called = |local: &str| names.iter().copied().find(|name| name.local() == local && *name != misspelling);
    let search = || {
        called(misspelling.local()).or_else(|| called(nearest(misspelling.local(), names.iter().map(|it| it.local()))?))
    };
    *automaton.cache.nearest_names.entry((leaves, misspelling)).or_insert_with(search)
}

/// Whether an element of this name may stand anywhere in what `state` has left.
fn may_hold(automaton: &mut Automaton<'_>, state: PatternId, name: Name) -> bool {
    automaton.find(state, LeafTest::Element(Some(name)), Lookahead::Skipping).is_allowed()
}

/// The nodes after this one in its parent, as far as advice looks.
fn later_siblings(node: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    std::iter::successors(node.next_sibling(), |node| node.next_sibling()).take(MOST_SIBLINGS)
}

/// `a, b or c`, or `a, b or 7 others` where `total` is more than [`MOST_LISTED`].
fn short_list(mut labels: Vec<String>, total: usize) -> Option<String> {
    if total > MOST_LISTED {
        labels.truncate(MOST_LISTED - 1);
        labels.push(format!("{} others", thousands(total - labels.len())));
    }
    (!labels.is_empty()).then(|| listed(labels, "or"))
}

fn tag(element: Node<'_>) -> String {
    ["<", &clipped(&element.written_name(), 60), ">"].concat()
}

/// `in <parent>`, or `as the root`.
fn place(node: Node<'_>) -> String {
    node.parent_element().map_or("as the root".into(), |parent| ["in ", &tag(parent)].concat())
}

fn element_label(name: Name, context: Node<'_>) -> String {
    let is_default = context.namespace_of("").unwrap_or("") == name.namespace();
    format!("<{}>", if is_default { name.local().into() } else { prefixed(name, context) })
}

fn attribute_label(name: Name, context: Node<'_>) -> String {
    ["@", &prefixed(name, context)].concat()
}

/// The name with the prefix that its namespace has at `context`, if any.
fn prefixed(name: Name, context: Node<'_>) -> String {
    let mut bindings = context.namespaces().chain([("xml", XML_NAMESPACE)]);
    let binding = bindings.find(|(prefix, namespace)| !prefix.is_empty() && *namespace == name.namespace());
    binding.map_or(name.local().into(), |(prefix, _)| format!("{prefix}:{}", name.local()))
}

fn wildcard_label(class: &NameClass, is_attribute: bool) -> Option<String> {
    let NameClass::Wildcard { namespace, except } = class else { return None };
    let noun = if is_attribute { "attribute" } else { "element" };
    Some(match namespace {
        Some(namespace) => format!("an {noun} in {}", namespace_label(namespace)),
        None if except.is_empty() => format!("any {noun}"),
        None => format!("an {noun} from another vocabulary"),
    })
}

fn namespace_label(namespace: &str) -> String {
    if namespace.is_empty() { "no namespace".into() } else { format!("the namespace {}", clipped(namespace, 100)) }
}
