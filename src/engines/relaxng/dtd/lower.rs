//! From element declarations and attribute lists to patterns.

use std::collections::BTreeSet;
use std::sync::Mutex;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::engines::relaxng::Grammar;
use crate::engines::relaxng::datatype::{Datatype, Kind, Literal};
use crate::engines::relaxng::leaves::{Element, Leaves};
use crate::engines::relaxng::name_class::NameClass;
use crate::engines::relaxng::pattern::{Pattern, PatternId, Patterns};
use crate::xml::doctype::{
    AttributeDeclaration, AttributeType, ContentModel, Declarations, Occurrence, Particle, Presence, Term,
};
use crate::xml::{Name, XML_NAMESPACE};

/// Prefixes with their namespaces. The empty prefix is that of elements only.
pub type Prefixes = BTreeSet<(Box<str>, &'static str)>;

/// A DTD as a RELAX NG grammar, for one set of prefixes.
pub struct Lowered {
    pub grammar: Grammar,
    /// The place of each element among the declarations, by its name as written.
    pub declared: FxHashMap<Box<str>, usize>,
    /// The expanded names of the declared elements.
    pub names: FxHashSet<Name>,
}

/// Makes a grammar in which any declared element may be the root.
pub fn lower(declarations: &Declarations, prefixes: &Prefixes) -> Lowered {
    let (patterns, leaves, elements, attributes) = Default::default();
    let mut lowering = Lowering { prefixes, patterns, leaves, elements, attributes };
    let (mut declared, mut names, mut first) = (FxHashMap::default(), FxHashSet::default(), Vec::new());
    for (place, element) in declarations.elements.iter().enumerate() {
        if *declared.entry(element.name.clone()).or_insert(place) == place {
            let own = lowering.names(&element.name);
            names.extend(&own);
            let (class, number) = (class_of(own), first.len() as u32);
            lowering.elements.insert(&element.name, lowering.patterns.named(Pattern::Element(number), &class));
            lowering.leaves.elements.push(Element { class, content: PatternId::NOT_ALLOWED });
            first.push(element);
        }
    }
    lowering.leaves.any_element = lowering.patterns.choice(lowering.elements.values().copied());
    for (number, element) in first.into_iter().enumerate() {
        let attributes = declarations.attributes_of(&element.name).iter().filter(|it| !is_xmlns(&it.name));
        let mut parts: Vec<PatternId> = attributes.map(|attribute| lowering.attribute(attribute)).collect();
        parts.push(lowering.content(&element.content));
        lowering.leaves.elements[number].content = lowering.sequence(&parts);
    }
    let Lowering { patterns, mut leaves, .. } = lowering;
    leaves.gather_representatives();
    let grammar = Grammar { patterns, start: leaves.any_element, leaves, caches: Mutex::default() };
    Lowered { grammar, declared, names }
}

/// Whether a DTD's attribute is a namespace declaration, which the tree does not hold as an attribute.
fn is_xmlns(name: &str) -> bool {
    name == "xmlns" || name.starts_with("xmlns:")
}

fn class_of(names: Vec<Name>) -> NameClass {
    match names.as_slice() {
        [only] => NameClass::Name(*only),
        _ => NameClass::Choice(names.into_iter().map(NameClass::Name).collect()),
    }
}

struct Lowering<'a> {
    prefixes: &'a Prefixes,
    patterns: Patterns,
    leaves: Leaves,
    elements: FxHashMap<&'a str, PatternId>,
    /// The pattern for each name and type. Most attributes are declared alike on hundreds of elements.
    attributes: FxHashMap<(&'a str, &'a AttributeType), PatternId>,
}

impl<'a> Lowering<'a> {
    /// The expanded names that a written name may stand for. If the document does not use its prefix, it stays whole,
    /// which matches nothing and reads well in advice.
    fn names(&self, written: &str) -> Vec<Name> {
        let (prefix, local) = written.split_once(':').unwrap_or(("", written));
        let bound = self.prefixes.iter().filter(|(own, _)| **own == *prefix).map(|(_, namespace)| *namespace);
        let namespaces = bound.chain((prefix == "xml").then_some(XML_NAMESPACE));
        let names: Vec<Name> = namespaces.map(|namespace| Name::new(namespace, local)).collect();
        if names.is_empty() { vec![Name::new("", written)] } else { names }
    }

    fn element(&self, name: &str) -> PatternId {
        self.elements.get(name).copied().unwrap_or(PatternId::NOT_ALLOWED)
    }

    fn content(&mut self, model: &ContentModel) -> PatternId {
        let children = match model {
            ContentModel::Empty => return PatternId::EMPTY,
            ContentModel::Children(particle) => return self.particle(particle),
            ContentModel::Mixed(names) if names.is_empty() => return PatternId::TEXT,
            ContentModel::Mixed(names) => names.iter().map(|name| self.element(name)).collect(),
            ContentModel::Any => vec![self.leaves.any_element],
        };
        let any = self.patterns.choice(children.into_iter().chain([PatternId::TEXT]));
        self.repeated(any, Occurrence::ZeroOrMore)
    }

    fn particle(&mut self, particle: &Particle) -> PatternId {
        let once = match &particle.term {
            Term::Element(name) => self.element(name),
            Term::Sequence(members) | Term::Choice(members) => {
                let members: Vec<PatternId> = members.iter().map(|member| self.particle(member)).collect();
                let is_choice = matches!(particle.term, Term::Choice(_));
                if is_choice { self.patterns.choice(members) } else { self.sequence(&members) }
            }
        };
        self.repeated(once, particle.occurrence)
    }

    fn repeated(&mut self, once: PatternId, occurrence: Occurrence) -> PatternId {
        let may_repeat = matches!(occurrence, Occurrence::ZeroOrMore | Occurrence::OneOrMore);
        let some = if may_repeat { self.patterns.one_or_more(once) } else { once };
        let may_lack = matches!(occurrence, Occurrence::ZeroOrMore | Occurrence::Optional);
        if may_lack { self.patterns.optional(some) } else { some }
    }

    /// Groups patterns as a balanced tree, which keeps a long sequence shallow.
    fn sequence(&mut self, members: &[PatternId]) -> PatternId {
        if members.len() < 2 {
            return members.first().copied().unwrap_or(PatternId::EMPTY);
        }
        let (first, second) = members.split_at(members.len() / 2);
        let (first, second) = (self.sequence(first), self.sequence(second));
        self.patterns.group(first, second)
    }

    fn attribute(&mut self, declaration: &'a AttributeDeclaration) -> PatternId {
        let AttributeDeclaration { name, kind, presence } = declaration;
        let attribute = self.attributes.get(&(&**name, kind)).copied().unwrap_or_else(|| {
            let class = class_of(if name.contains(':') { self.names(name) } else { vec![Name::new("", name)] });
            let pattern = Pattern::Attribute(self.leaves.attribute_classes.len() as u32, self.value(kind));
            let attribute = self.patterns.named(pattern, &class);
            self.leaves.attribute_classes.push(class);
            self.attributes.insert((name, kind), attribute);
            attribute
        });
        if *presence == Presence::Required { attribute } else { self.patterns.optional(attribute) }
    }

    /// The pattern for an attribute's value. IDs and IDREFs are mere names here, and `constraints` checks the rest.
    fn value(&mut self, kind: &AttributeType) -> PatternId {
        match kind {
            AttributeType::Cdata => PatternId::TEXT,
            AttributeType::Id | AttributeType::Idref | AttributeType::Entity => self.data(Kind::Name),
            AttributeType::Nmtoken => self.data(Kind::NmToken),
            AttributeType::Nmtokens => self.data(Kind::NmTokens),
            AttributeType::Idrefs | AttributeType::Entities => {
                let name = self.data(Kind::Name);
                let names = self.patterns.one_or_more(name);
                self.patterns.intern(Pattern::List(names))
            }
            AttributeType::Notation(words) | AttributeType::Enumeration(words) => {
                let words: Vec<PatternId> = words.iter().map(|word| self.word(word)).collect();
                self.patterns.choice(words)
            }
        }
    }

    fn data(&mut self, kind: Kind) -> PatternId {
        let datatypes = &mut self.leaves.datatypes;
        let number = datatypes.iter().position(|known| known.kind() == kind).unwrap_or_else(|| {
            datatypes.push(Datatype::of(kind));
            datatypes.len() - 1
        });
        self.patterns.intern(Pattern::Data(number as u32, PatternId::NOT_ALLOWED))
    }

    fn word(&mut self, word: &str) -> PatternId {
        *self.leaves.words.entry(word.into()).or_insert_with(|| {
            self.leaves.literals.push(Literal::word(word));
            self.patterns.intern(Pattern::Token(self.leaves.literals.len() as u32 - 1))
        })
    }
}
