//! Content models, in pure ODD or in RELAX NG.
//!
//! A reference to what the schema lacks gives no pattern at all, and so does whatever holds only such references. That
//! is how leaving an element out of a customisation takes it out of every model.

use super::{Lowerer, definition, modules};
use crate::base::phrase::quoted;
use crate::checks::odd::flatten::{copy, without_children};
use crate::checks::odd::slip::{NO_EFFECT, Slip, UNKNOWN_NAME, refuse};
use crate::checks::odd::spec::{Kind, Spec};
use crate::checks::odd::syntax::{children, is_prose, tei_name, token, tokens};
use crate::checks::odd::tag::{Tag, joined, reference, rng};
use crate::checks::odd::values::ValueList;
use crate::engines::relaxng;
use crate::tei::NAMESPACE;
use crate::xml::{EXAMPLES_NAMESPACE, Node, chars};

/// RELAX NG cannot count, so each allowed occurrence is written out.
const MOST_OCCURRENCES: usize = 400;
const MOST_COPIES: usize = 500_000;

const EXPANSIONS: [&str; 5] =
    ["alternation", "sequence", "sequenceOptional", "sequenceOptionalRepeatable", "sequenceRepeatable"];

/// How often something may occur; `most` is none where there is no bound.
#[derive(Clone, Copy)]
pub struct Occurrences {
    pub least: usize,
    pub most: Option<usize>,
}

impl<'d> Lowerer<'d, '_> {
    pub(super) fn content_of(&self, spec: &Spec<'d>) -> Result<Option<Tag>, Slip> {
        let content = match spec.content() {
            Some(content) => joined("group", self.patterns_in(content)?),
            None => None,
        };
        Ok(self.among_values(ValueList::of(&spec.layers, self.slips), content))
    }

    pub(super) fn patterns_in(&self, parent: Node<'d>) -> Result<Vec<Tag>, Slip> {
        parent.child_elements().filter_map(|node| self.pattern(node).transpose()).collect()
    }

    fn pattern(&self, node: Node<'d>) -> Result<Option<Tag>, Slip> {
        if node.name().namespace() == relaxng::NAMESPACE {
            return self.embedded(node);
        }
        // Some ODDs write `name` for `key`, and what they mean is plain.
        let key = token(node, "key").or(token(node, "name")).unwrap_or_default();
        let pattern = match tei_name(node) {
            "sequence" if matches!(token(node, "preserveOrder"), Some("false" | "0")) => {
                joined("interleave", self.patterns_in(node)?)
            }
            "sequence" => joined("group", self.patterns_in(node)?),
            "interleave" => joined("interleave", self.patterns_in(node)?),
            "alternate" => joined("choice", self.patterns_in(node)?),
            "classRef" => match self.merged.specs.get(key).filter(|class| class.kind == Kind::ModelClass) {
                Some(class) => Some(self.expanded(class, token(node, "expand").unwrap_or(EXPANSIONS[0]), Some(node))),
                None => self.referred(key, node),
            },
            "dataRef" if token(node, "key").is_none() => Some(data(node)?),
            "elementRef" | "macroRef" | "dataRef" => self.referred(key, node),
            "anyElement" => Some(self.wildcard(node)),
            "valList" => self.values(&ValueList::new(node)),
            "textNode" => Some(rng("text")),
            "empty" => Some(rng("empty")),
            name if name.is_empty() || is_prose(node) => None,
            name => return refuse(node, format!("<{name}> is not part of a content model")),
        };
        // A branch that could be empty still can when all its elements are gone.
        let is_optional = matches!(tei_name(node), "sequence" | "alternate") && token(node, "minOccurs") == Some("0");
        if pattern.is_none() && is_optional {
            return Ok(Some(rng("empty")));
        }
        pattern.map(|pattern| self.repeated(pattern.made_from(node), self.occurrences(node)?, node)).transpose()
    }

    fn embedded(&self, node: Node<'d>) -> Result<Option<Tag>, Slip> {
        let name = node.name().local();
        match name {
            "ref" => return Ok(self.referred(token(node, "name").unwrap_or_default(), node)),
            "externalRef" => {
                return modules::load(self.open_files, node, token(node, "href").unwrap_or_default()).map(Some);
            }
            "grammar" | "data" | "value" | "name" | "anyName" | "nsName" => return copy(node, None).map(Some),
            _ => {}
        }
        let annotations =
            node.child_elements().filter(|it| ![NAMESPACE, relaxng::NAMESPACE].contains(&it.name().namespace()));
        let (tag, parts) = (without_children(node).with_children(annotations.map(Tag::copy)), self.patterns_in(node)?);
        let has_content = parts.len() > usize::from(node.value("name").is_none());
        Ok(match name {
            "element" if !has_content => Some(tag.with_children(parts).with_children([rng("empty")])),
            "element" | "attribute" | "text" | "empty" | "notAllowed" => Some(tag.with_children(parts)),
            "mixed" if parts.is_empty() => Some(rng("text")),
            _ if parts.is_empty() => None,
            "div" => joined("group", parts),
            _ => Some(tag.with_children(parts)),
        })
    }

    /// The same as [`Self::named_pattern`], with a slip for a name that nothing ever had.
    pub(super) fn referred(&self, name: &str, from: Node<'d>) -> Option<Tag> {
        let pattern = self.named_pattern(name);
        let stem = name.split_once(".attribute").or(name.rsplit_once('_')).map_or(name, |(stem, _)| stem);
        if pattern.is_none() && !self.merged.knows(name) && !self.merged.knows(stem) {
            let wording =
                || (format!("{} is not defined, and is left out", quoted(name)), self.merged.suggestion(name));
            self.slips.add(&UNKNOWN_NAME, from, name, wording);
        }
        pattern
    }

    /// The pattern of a specification or of a RELAX NG module, by any name that an ODD may use for it.
    pub(super) fn named_pattern(&self, name: &str) -> Option<Tag> {
        let unprefixed = token(self.schema, "prefix").and_then(|prefix| name.strip_prefix(prefix));
        let external = || self.external.contains(name).then(|| reference(name));
        let by_own_prefix =
            || self.merged.specs.iter().find(|spec| name.ends_with(spec.ident) && self.pattern_name(spec) == name);
        // P5 once called its datatypes `data.word` and so on.
        let renamed = || self.specified(&format!("teidata.{}", name.strip_prefix("data.")?));
        let found = self.specified(name).or_else(external).or_else(|| self.specified(unprefixed?)).or_else(renamed);
        found.or_else(|| self.specified(&by_own_prefix()?.key))
    }

    fn specified(&self, name: &str) -> Option<Tag> {
        let specs = &self.merged.specs;
        if let Some(spec) = specs.get(name).or_else(|| specs.get(name.strip_suffix(".attributes")?)) {
            let suffix = if spec.kind == Kind::AttributeClass { ".attributes" } else { "" };
            return Some(reference(&(self.pattern_name(spec) + suffix)));
        }
        if let Some((class, name)) = name.split_once(".attribute.") {
            return self.shared_attribute(self.classes.attributes(class).iter().find(|it| it.bare_ident() == name)?);
        }
        let (class, expansion) = name.rsplit_once('_').filter(|(_, expansion)| EXPANSIONS.contains(expansion))?;
        Some(self.expanded(specs.get(class)?, expansion, None))
    }

    fn expanded(&self, class: &Spec<'d>, expansion: &str, from: Option<Node<'d>>) -> Tag {
        let filter = from.filter(|from| token(*from, "include").or(token(*from, "except")).is_some());
        let members = || {
            let elements = self.classes.elements(&class.key, filter);
            elements.into_iter().map(|element| reference(&self.pattern_name(element)))
        };
        let each = |name| joined("group", members().map(|member| member.wrapped_in(name)));
        let sequence = match expansion {
            "sequence" => joined("group", members()),
            "sequenceOptional" => each("optional"),
            "sequenceOptionalRepeatable" => each("zeroOrMore"),
            "sequenceRepeatable" => each("oneOrMore"),
            _ if filter.is_some() => return joined("choice", members()).unwrap_or_else(|| rng("notAllowed")),
            _ => return reference(&self.pattern_name(class)),
        };
        sequence.unwrap_or_else(|| rng("empty"))
    }

    pub(super) fn occurrences(&self, node: Node<'d>) -> Result<Occurrences, Slip> {
        let count = |name| match token(node, name).map(|count| (count, count.parse::<usize>())) {
            None => Ok(None),
            Some((_, Ok(count))) => Ok(Some(count)),
            Some((count, Err(_))) => refuse(node, format!("@{name} must be a number, and is {}", quoted(count))),
        };
        let least = count("minOccurs")?.unwrap_or(1);
        let most = match token(node, "maxOccurs") {
            Some("unbounded") => None,
            _ => Some(count("maxOccurs")?.unwrap_or(least.max(1))),
        };
        if least > MOST_OCCURRENCES {
            return refuse(node, format!("@minOccurs may be at most {MOST_OCCURRENCES}"));
        }
        if most.is_some_and(|most| most > MOST_OCCURRENCES) {
            let message = format!("a @maxOccurs above {MOST_OCCURRENCES} is taken as unbounded");
            self.slips.add(&NO_EFFECT, node, "maxOccurs", || (message, Some("Count with a <constraintSpec>.".into())));
            return Ok(Occurrences { least, most: None });
        }
        match most {
            Some(0) => Ok(Occurrences { least: 0, most }),
            Some(most) if most < least => refuse(node, "@maxOccurs is less than @minOccurs"),
            _ => Ok(Occurrences { least, most }),
        }
    }

    pub(super) fn repeated(&self, pattern: Tag, occurrences: Occurrences, node: Node<'d>) -> Result<Tag, Slip> {
        let Occurrences { least, most } = occurrences;
        let (required, others, wrapper) = match most {
            Some(1) if least == 1 => return Ok(pattern),
            Some(most) => (least, most - least, "optional"),
            None if least == 0 => (0, 1, "zeroOrMore"),
            None => (least - 1, 1, "oneOrMore"),
        };
        self.copies.set(self.copies.get() + (required + others).saturating_sub(1) * pattern.size());
        if self.copies.get() > MOST_COPIES {
            return refuse(node, "the content models are too large once their occurrences are written out");
        }
        let others = std::iter::repeat_n(pattern.clone().wrapped_in(wrapper), others);
        Ok(joined("group", std::iter::repeat_n(pattern, required).chain(others)).unwrap_or_else(|| rng("empty")))
    }

    fn wildcard(&self, node: Node<'d>) -> Tag {
        let stated = [(node, "except"), (self.schema, "defaultExceptions")];
        let exceptions: Vec<(&str, Option<&str>)> = match stated.into_iter().find(|(it, name)| it.value(name).is_some())
        {
            Some((holder, name)) => tokens(holder, name).map(|token| exception(token, holder)).collect(),
            None => vec![(NAMESPACE, None), (EXAMPLES_NAMESPACE, Some("egXML"))],
        };
        let excepting = |names: Tag, within: Option<&str>| {
            let applies = |it: &&(&str, Option<&str>)| within.is_none_or(|within| it.0 == within && it.1.is_some());
            let excepted = exceptions.iter().filter(applies).map(|(namespace, local)| match local {
                Some(local) => rng("name").with("ns", namespace).with_text(local),
                None => rng("nsName").with("ns", namespace),
            });
            let excepted: Vec<Tag> = excepted.collect();
            names.with_children((!excepted.is_empty()).then(|| rng("except").with_children(excepted)))
        };
        let required = tokens(node, "require").map(|it| excepting(rng("nsName").with("ns", it), Some(it)));
        let names = joined("choice", required).unwrap_or_else(|| excepting(rng("anyName"), None));
        let (key, mut known) = (names.written().text, self.wildcards.borrow_mut());
        let number = known.iter().position(|(other, _)| *other == key).unwrap_or_else(|| {
            known.push((key, names.made_from(node)));
            known.len() - 1
        });
        reference(&wildcard_name(number))
    }

    pub(super) fn wildcard_definitions(&self) -> impl Iterator<Item = Tag> + use<> {
        self.wildcards.take().into_iter().enumerate().map(|(number, (_, names))| {
            let name = wildcard_name(number);
            let inner =
                rng("choice").with_children([rng("anyName").wrapped_in("attribute"), rng("text"), reference(&name)]);
            definition(&name, rng("element").with_children([names, inner.wrapped_in("zeroOrMore")]))
        })
    }
}

fn wildcard_name(number: usize) -> String {
    format!("anyElement-{}", number + 1)
}

/// A namespace, and a local name if only that element of it is meant.
fn exception<'d>(token: &'d str, holder: Node<'d>) -> (&'d str, Option<&'d str>) {
    let name = token.split_once(':').filter(|(_, local)| chars::is_ncname(local)).and_then(|(prefix, local)| {
        let usual = [("teix", EXAMPLES_NAMESPACE), ("tei", NAMESPACE)].into_iter().find(|(usual, _)| *usual == prefix);
        Some((holder.namespace_of(prefix).or(usual.map(|(_, namespace)| namespace))?, Some(local)))
    });
    name.unwrap_or((token, None))
}

/// A `dataRef` that names a datatype of XML Schema.
fn data(node: Node<'_>) -> Result<Tag, Slip> {
    let by_address = || token(node, "ref")?.rsplit_once('#').filter(|(library, _)| library.contains("XMLSchema"));
    let Some(name) = token(node, "name").or_else(|| Some(by_address()?.1)) else {
        return refuse(node, "<dataRef> needs a @key, or the @name of a datatype of XML Schema");
    };
    let parameter = |name: &str, value: &str| rng("param").with("name", name).with_text(value);
    let facets = children(node, "dataFacet")
        .map(|facet| parameter(token(facet, "name").unwrap_or_default(), facet.value("value").unwrap_or_default()));
    let restriction = node.value("restriction").map(|pattern| parameter("pattern", pattern));
    Ok(rng("data")
        .with("type", name.rsplit(':').next().unwrap_or(name))
        .with_children(restriction)
        .with_children(facets))
}
