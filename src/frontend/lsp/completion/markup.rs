//! The names of elements and attributes: those that the grammar allows, or else those of P5.

use std::ops::Range;

use lsp_types::CompletionItemKind as Kind;

use super::{Offer, Offers};
use crate::checks::profile::p5_entry;
use crate::checks::schema::Guide;
use crate::engines::relaxng::Expected;
use crate::frontend::lsp::scene::Scene;
use crate::xml::{Name, Node, XML_NAMESPACE};

/// After a `<`.
pub fn element_names(scene: &Scene<'_>, tag: usize, name: Range<usize>) -> Option<Offers> {
    Some(Offers { offers: elements(scene, tag)?, replaced: name, are_chosen: false })
}

/// Between tags, where no `<` has been typed.
pub fn whole_elements(scene: &Scene<'_>, at: usize) -> Option<Offers> {
    let whole = |it: Offer| Offer { text: format!("<{}>", it.text), closing: format!("</{}>", it.label), ..it };
    Some(Offers { offers: elements(scene, at)?.into_iter().map(whole).collect(), replaced: at..at, are_chosen: false })
}

pub fn end_tag(scene: &Scene<'_>, tag: usize, name: Range<usize>) -> Option<Offers> {
    let mut offer = Offer::new(scene.draft()?.parent_at(tag)?.0.written_name().into(), Kind::CLASS);
    offer.text.extend((!scene.text()[name.end..].starts_with('>')).then_some('>'));
    Some(Offers { offers: vec![offer], replaced: name, are_chosen: false })
}

pub fn attributes(scene: &Scene<'_>, tag: usize, name: Range<usize>) -> Option<Offers> {
    let (element, guide) = (scene.draft()?.element_at(tag)?, scene.guide());
    let has_value = scene.text()[name.end..].trim_ascii_start().starts_with('=');
    let retyped = attribute_name(element, &scene.text()[name.clone()]).filter(|_| has_value);
    let in_p5 = || {
        let all = p5_entry(element.name())?.attributes.into_iter();
        let lacking = all.filter(|it| Some(it.name) == retyped || element.attribute_named(it.name).is_none());
        Some(lacking.map(|it| Expected { name: it.name, is_needed: it.is_required }).collect())
    };
    let in_grammar =
        guide.as_ref().and_then(|it| it.ask(element.document(), |it| it.further_attributes(element, retyped)));
    let descriptions = guide.as_ref().map(Guide::descriptions).unwrap_or_default();
    let offer = |Expected { name, is_needed }| {
        let label = match name.namespace() {
            "" => name.local().into(),
            XML_NAMESPACE => format!("xml:{}", name.local()),
            namespace => format!("{}:{}", prefixes(element, namespace).find(|it| !it.is_empty())?, name.local()),
        };
        let mut entries = descriptions.iter().filter_map(|it| it.glossary.element(element.name())?.attribute(name));
        let (opening, closing) = if has_value { ("", "") } else { ("=\"", "\"") };
        Some(Offer {
            text: format!("{label}{opening}"),
            closing: closing.into(),
            detail: is_needed.then(|| "required".into()),
            description: entries.find_map(|entry| entry.description.clone()),
            ..Offer::new(label, Kind::PROPERTY)
        })
    };
    let offers = in_order(in_grammar.or_else(in_p5)?).filter_map(offer).collect();
    Some(Offers { offers, replaced: name, are_chosen: false })
}

/// What an attribute's name, as it is written on this element, stands for.
pub fn attribute_name(element: Node<'_>, written: &str) -> Option<Name> {
    match written.split_once(':') {
        Some((prefix, local)) => Some(Name::new(element.namespace_of(prefix)?, local)),
        None => Some(Name::new("", written)),
    }
}

fn elements(scene: &Scene<'_>, at: usize) -> Option<Vec<Offer>> {
    let ((parent, count), guide) = (scene.draft()?.parent_at(at)?, scene.guide());
    let in_grammar = guide.as_ref().and_then(|it| it.ask(parent.document(), |it| it.children_after(parent, count)));
    let in_p5 = || {
        Some(p5_entry(parent.name())?.children.into_iter().map(|name| Expected { name, is_needed: false }).collect())
    };
    let descriptions = guide.as_ref().map(Guide::descriptions).unwrap_or_default();
    let offer = |Expected { name, is_needed }| {
        let is_default = parent.namespace_of("").unwrap_or_default() == name.namespace();
        let prefix = if is_default { Some("") } else { prefixes(parent, name.namespace()).next() };
        let mut offer = match prefix {
            None | Some("") => Offer::new(name.local().into(), Kind::CLASS),
            Some(prefix) => Offer::new(format!("{prefix}:{}", name.local()), Kind::CLASS),
        };
        offer.text.extend(prefix.is_none().then(|| format!(" xmlns=\"{}\"", name.namespace())));
        offer.detail = is_needed.then(|| "expected here".into());
        offer.description = descriptions.iter().find_map(|it| it.glossary.element(name)?.description.clone());
        offer
    };
    Some(in_order(in_grammar.or_else(in_p5)?).map(offer).collect())
}

fn prefixes<'d>(element: Node<'d>, namespace: &str) -> impl Iterator<Item = &'d str> {
    element.namespaces().filter(move |(_, bound)| *bound == namespace).map(|(prefix, _)| prefix)
}

fn in_order(mut all: Vec<Expected>) -> impl Iterator<Item = Expected> {
    all.sort_by_cached_key(|it| (!it.is_needed, it.name.local().to_lowercase()));
    all.into_iter()
}
