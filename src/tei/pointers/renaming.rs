//! Where does a document name an id, and how would it name another in its place?

use std::ops::Range;
use std::path::PathBuf;

use super::Pointers;
use super::attributes::{pointer_attributes, tokens};
use super::problem::Problem;
use super::resolver::{Resolution, Resolver};
use crate::xml::reference::{percent_decoded, scheme};
use crate::xml::{Attribute, Document, MappedText, Node, Span, Splice, XINCLUDE_NAMESPACE, chars};

const XLINK: &str = "http://www.w3.org/1999/xlink";

/// The schemes of TEI and XPointer that take an id, with the numbers of the arguments that may be one.
const SCHEMES: [(&str, Range<usize>); 7] = [
    ("left", 0..1),
    ("right", 0..1),
    ("string-index", 0..1),
    ("string-range", 0..1),
    ("match", 0..1),
    ("element", 0..1),
    ("range", 0..usize::MAX),
];

/// Where the element is that a pointer names.
pub enum Holder {
    /// It is written in this file.
    File(PathBuf),
    /// It is in this document, or in a part that it includes.
    Document(PathBuf),
    /// If it is anywhere, it is in another member of the corpus.
    OtherMember,
}

/// How a pointer would name the new id.
pub enum Rewriting {
    Splice(Splice),
    /// It cannot, for this reason.
    Impossible(&'static str),
    /// It only looks like a pointer, or is one that cannot be followed.
    Doubtful,
}

impl From<Option<Splice>> for Rewriting {
    fn from(splice: Option<Splice>) -> Self {
        splice.map_or(Self::Impossible("it comes from an entity or a DTD"), Self::Splice)
    }
}

/// One pointer to an id that is being renamed.
pub struct IdUse {
    /// Where the attribute is written.
    pub span: Span,
    pub holder: Holder,
    pub rewriting: Rewriting,
}

/// All such pointers of one document.
pub struct IdUses {
    pub uses: Vec<IdUse>,
    /// A pointer to the new id already leads somewhere from this document.
    pub is_taken: bool,
}

impl Pointers {
    /// Every pointer of a document to an element with the id `old`, in whichever file that is.
    pub fn uses_of_id(&self, document: &Document, corpus: Option<&Document>, old: &str, new: &str) -> IdUses {
        let mut search = Search { resolver: Resolver::new(self, document, corpus), old, new, uses: Vec::new() };
        for element in document.root().descendant_elements() {
            let pointers: Vec<Attribute<'_>> = pointer_attributes(element).collect();
            for attribute in element.attributes() {
                if attribute.is_declared_idref() {
                    search.bare(attribute, chars::tokens(attribute.value()));
                } else if pointers.contains(&attribute) || attribute.name().is(XLINK, "href") {
                    search.pointers(attribute);
                } else if attribute.name().local() == "key" && self.key_of(element) == Some(attribute) {
                    search.bare(attribute, std::iter::once(chars::trim(attribute.value())));
                } else if attribute.value().contains(old) {
                    search.lookalikes(attribute);
                }
            }
        }
        let elements = document.as_written().root().descendant_elements();
        elements.filter(|it| it.name().is(XINCLUDE_NAMESPACE, "include")).for_each(|include| search.include(include));
        IdUses { is_taken: search.resolver.knows(new), uses: search.uses }
    }
}

struct Search<'d> {
    resolver: Resolver<'d>,
    old: &'d str,
    new: &'d str,
    uses: Vec<IdUse>,
}

impl<'d> Search<'d> {
    fn holder(&self, resolution: &Resolution<'_>) -> Option<Holder> {
        match resolution {
            Resolution::Element(element) => (element.document().element_by_id(self.old) == Some(*element))
                .then(|| Holder::File(element.document().source(element.span().source).path().into())),
            Resolution::File(file, id) => {
                (id.as_deref() == Some(self.old)).then(|| Holder::Document(file.to_path_buf()))
            }
            Resolution::Dead(problem) => match &**problem {
                Problem::NoId(id) | Problem::NoKey(id) | Problem::Unknown(_, Some(id)) if id == self.old => {
                    Some(Holder::OtherMember)
                }
                _ => None,
            },
            Resolution::Outside(_) => None,
        }
    }

    /// Where an id leads that follows this address, which is empty for the document itself.
    fn resolve_id(&mut self, element: Node<'d>, address: &str, id: &str) -> Option<Resolution<'d>> {
        let reference = self.resolver.expansion(element, &format!("{address}#{id}"))?;
        Some(self.resolver.unprefixed(element, &reference))
    }

    /// Notes a part of a value that names the old id after this address, and what is to stand in its place.
    fn rewrite(&mut self, (attribute, written): &Value<'d>, holder: Holder, address: &str, part: &str, new: &str) {
        let rewriting = match self.resolve_id(attribute.owner(), address, self.new) {
            Some(Resolution::Element(_) | Resolution::File(_, Some(_))) => {
                Rewriting::Impossible("the new id leads elsewhere")
            }
            _ => written.replace_part(part, new).into(),
        };
        self.uses.push(IdUse { span: attribute.span(), holder, rewriting });
    }

    fn rewrite_id(&mut self, value: &Value<'d>, address: &str, id: &str) {
        if let Some(holder) =
            self.resolve_id(value.0.owner(), address, self.old).and_then(|resolution| self.holder(&resolution))
        {
            self.rewrite(value, holder, address, id, self.new);
        }
    }

    /// Ids without a `#`.
    fn bare(&mut self, attribute: Attribute<'d>, ids: impl Iterator<Item = &'d str>) {
        let (old, mut value) = (self.old, None);
        for id in ids.filter(|id| *id == old) {
            self.rewrite_id(value.get_or_insert_with(|| (attribute, MappedText::value(attribute))), "", id);
        }
    }

    fn pointers(&mut self, attribute: Attribute<'d>) {
        let mut resolutions = Vec::new();
        self.resolver.each(attribute, |_, token, resolution| resolutions.push((token, resolution)));
        let mut value = None;
        for (token, resolution) in resolutions {
            let holder = self.holder(&resolution);
            if holder.is_none() && !token.contains(self.old) {
                continue;
            }
            let value = &*value.get_or_insert_with(|| (attribute, MappedText::value(attribute)));
            match (holder, token.split_once('#')) {
                (Some(holder), Some((address, id))) if percent_decoded(id) == self.old && scheme(token).is_none() => {
                    self.rewrite(value, holder, address, id, self.new);
                }
                (Some(holder), _) => self.prefixed(value, holder, token),
                (None, Some((address, fragment))) if fragment.contains('(') => {
                    ids_in_schemes(fragment, self.old).for_each(|id| self.rewrite_id(value, address, id));
                }
                (None, _) if token == self.old => self.doubt(attribute, ""),
                (None, _) => {}
            }
        }
    }

    /// A prefix may supply some of the id, as where `psn:12` stands for `#person12`. So each way of putting the new id
    /// in is tried, until one expands to the same address with the new id.
    fn prefixed(&mut self, value: &Value<'d>, holder: Holder, token: &'d str) {
        let (element, old, new) = (value.0.owner(), self.old, self.new);
        let expansion = self.resolver.expansion(element, token).unwrap_or_default();
        let address = expansion.split('#').next().unwrap_or_default();
        let (before, after) = crate::xml::common_ends(old, new);
        let ends = (0..=before).flat_map(|before| (0..=after).map(move |after| (before, after)));
        let middle = |id: &'d str, (before, after): (usize, usize)| id.get(before..id.len() - after);
        let cores = ends.filter_map(|ends| middle(old, ends).zip(middle(new, ends)));
        let mut ways = cores.flat_map(|(old, new)| token.rmatch_indices(old).map(move |(at, old)| (at, old, new)));
        let found = ways.find(|(at, old, core)| {
            let rewritten = [&token[..*at], core, &token[at + old.len()..]].concat();
            self.resolver.expansion(element, &rewritten) == Some(format!("{address}#{new}"))
        });
        match found {
            Some((_, part, core)) => self.rewrite(value, holder, address, part, core),
            None => {
                let rewriting = Rewriting::Impossible("no pattern of its prefix would give the new id");
                self.uses.push(IdUse { span: value.0.span(), holder, rewriting });
            }
        }
    }

    fn include(&mut self, include: Node<'d>) {
        let address = include.value("href").unwrap_or_default();
        for attribute in ["xpointer", "fragid"].into_iter().filter_map(|name| include.attribute(name)) {
            let (pointer, value) = (chars::trim(attribute.value()), (attribute, MappedText::value(attribute)));
            let ids = ids_in_schemes(pointer, self.old).chain((pointer == self.old).then_some(pointer));
            ids.for_each(|id| self.rewrite_id(&value, address, id));
        }
    }

    /// A project may keep pointers in attributes to which TEI gives none.
    fn lookalikes(&mut self, attribute: Attribute<'d>) {
        let old = self.old;
        let addresses = tokens(attribute.value()).filter_map(|token| token.strip_suffix(old)?.strip_suffix('#'));
        addresses.for_each(|address| self.doubt(attribute, address));
    }

    fn doubt(&mut self, attribute: Attribute<'d>, address: &str) {
        let holder =
            self.resolve_id(attribute.owner(), address, self.old).and_then(|resolution| self.holder(&resolution));
        self.uses.extend(holder.map(|holder| IdUse { span: attribute.span(), holder, rewriting: Rewriting::Doubtful }));
    }
}

/// An attribute, and where the parts of its value are written.
type Value<'d> = (Attribute<'d>, MappedText<'d>);

/// The places at which a fragment such as `range(a, b)` or `xpath(id('a'))` names this id.
fn ids_in_schemes<'f>(fragment: &'f str, id: &'f str) -> impl Iterator<Item = &'f str> {
    // The calls that are open, each with the number of the argument that has been reached.
    let (mut calls, mut rest): (Vec<(&str, usize)>, _) = (Vec::new(), fragment);
    let mut found = Vec::new();
    while let Some(first) = rest.chars().next() {
        let before = fragment[..fragment.len() - rest.len()].trim_ascii_end();
        let length = match first {
            '"' | '\'' => {
                let literal = rest[1..].split(first).next().unwrap_or_default();
                let is_compared = before.strip_suffix('=').is_some_and(|it| it.trim_ascii_end().ends_with("@xml:id"));
                if is_compared || calls.last() == Some(&("id", 0)) {
                    found.extend(chars::tokens(literal).filter(|token| *token == id));
                }
                literal.len() + 2
            }
            _ if chars::is_name_char(first) => {
                let (name, after) = rest.split_at(rest.find(|it| !chars::is_name_char(it)).unwrap_or(rest.len()));
                let takes_id = |(call, number): &(&str, usize)| {
                    let ends = if *call == "element" { [')', '/'] } else { [')', ','] };
                    SCHEMES.iter().any(|(scheme, numbers)| scheme == call && numbers.contains(number))
                        && after.trim_ascii_start().starts_with(ends)
                };
                found.extend(
                    (name == id && before.ends_with(['(', ',']) && calls.last().is_some_and(takes_id)).then_some(name),
                );
                name.len()
            }
            _ => {
                match first {
                    '(' => calls.push((before.rsplit(|it| !chars::is_name_char(it)).next().unwrap_or_default(), 0)),
                    ',' => calls.last_mut().into_iter().for_each(|(_, number)| *number += 1),
                    ')' => drop(calls.pop()),
                    _ => {}
                }
                first.len_utf8()
            }
        };
        rest = rest.get(length..).unwrap_or_default();
    }
    found.into_iter()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_arguments_that_are_ids_are_found() {
        for (fragment, count) in [
            ("range(a, a)", 2),
            ("range(left(a),string-index(a,3))", 2),
            ("match(a,'a, a')", 1),
            ("element(a/1)", 1),
            ("xpath(//a[@n='a']/a)", 0),
            ("xpath(a)", 0),
            ("string-range(a/b,0,3)", 0),
            ("xpointer(id('a ab')//*[@xml:id = \"a\"])", 2),
            ("left(ab)", 0),
            ("id('a", 1),
        ] {
            assert_eq!(ids_in_schemes(fragment, "a").count(), count, "{fragment}");
        }
    }
}
