//! The names of elements and attributes: those that the grammar allows, or else those of P5.

use std::ops::Range;

use lsp_types::CompletionItemKind as Kind;

use super::{Completion, Completions};
use crate::checks::profile::p5_entry;
use crate::checks::schema::DocumentSchemas;
use crate::engines::relaxng::Expected;
use crate::frontend::lsp::context::RequestContext;
use crate::xml::{Name, Node, XML_NAMESPACE};

/// Completes the name after a `<`. `tag` is the offset of that, and `name` is what has been typed of it.
pub fn element_names(context: &RequestContext<'_>, tag: usize, name: Range<usize>) -> Option<Completions> {
    Some(Completions { completions: elements(context, tag)?, replaced: name, are_filtered: false })
}

/// Completes a start tag with its end tag, where no `<` has been typed.
pub fn whole_elements(context: &RequestContext<'_>, at: usize) -> Option<Completions> {
    let whole =
        |it: Completion| Completion { text: format!("<{}>", it.text), closing: format!("</{}>", it.label), ..it };
    Some(Completions {
        completions: elements(context, at)?.into_iter().map(whole).collect(),
        replaced: at..at,
        are_filtered: false,
    })
}

/// Completes the name after `</`.
pub fn end_tag(context: &RequestContext<'_>, tag: usize, name: Range<usize>) -> Option<Completions> {
    let mut completion = Completion::new(context.draft()?.parent_at(tag)?.0.written_name().into(), Kind::CLASS);
    completion.text.extend((!context.text()[name.end..].starts_with('>')).then_some('>'));
    Some(Completions { completions: vec![completion], replaced: name, are_filtered: false })
}

/// Completes the name of an attribute that the element does not have yet.
pub fn attributes(context: &RequestContext<'_>, tag: usize, name: Range<usize>) -> Option<Completions> {
    let (element, schemas) = (context.draft()?.element_at(tag)?, context.schemas());
    let has_value = context.text()[name.end..].trim_ascii_start().starts_with('=');
    let retyped = attribute_name(element, &context.text()[name.clone()]).filter(|_| has_value);
    let in_p5 = || {
        let all = p5_entry(element.name())?.attributes.into_iter();
        let lacking = all.filter(|it| Some(it.name) == retyped || element.attribute_named(it.name).is_none());
        Some(lacking.map(|it| Expected { name: it.name, is_needed: it.is_required }).collect())
    };
    let in_grammar =
        schemas.as_ref().and_then(|it| it.ask(element.document(), |it| it.further_attributes(element, retyped)));
    let descriptions = schemas.as_ref().map(DocumentSchemas::descriptions).unwrap_or_default();
    let completion = |Expected { name, is_needed }| {
        let label = match name.namespace() {
            "" => name.local().into(),
            XML_NAMESPACE => format!("xml:{}", name.local()),
            namespace => format!("{}:{}", prefixes(element, namespace).find(|it| !it.is_empty())?, name.local()),
        };
        let mut entries = descriptions.iter().filter_map(|it| it.glossary.element(element.name())?.attribute(name));
        let (opening, closing) = if has_value { ("", "") } else { ("=\"", "\"") };
        Some(Completion {
            text: format!("{label}{opening}"),
            closing: closing.into(),
            detail: is_needed.then(|| "required".into()),
            description: entries.find_map(|entry| entry.description.clone()),
            ..Completion::new(label, Kind::PROPERTY)
        })
    };
    let completions = in_order(in_grammar.or_else(in_p5)?).filter_map(completion).collect();
    Some(Completions { completions, replaced: name, are_filtered: false })
}

/// What an attribute's name, as it is written on this element, stands for.
pub fn attribute_name(element: Node<'_>, written: &str) -> Option<Name> {
    match written.split_once(':') {
        Some((prefix, local)) => Some(Name::new(element.namespace_of(prefix)?, local)),
        None => Some(Name::new("", written)),
    }
}

fn elements(context: &RequestContext<'_>, at: usize) -> Option<Vec<Completion>> {
    let ((parent, count), schemas) = (context.draft()?.parent_at(at)?, context.schemas());
    let in_grammar = schemas.as_ref().and_then(|it| it.ask(parent.document(), |it| it.children_after(parent, count)));
    let in_p5 = || {
        Some(p5_entry(parent.name())?.children.into_iter().map(|name| Expected { name, is_needed: false }).collect())
    };
    let descriptions = schemas.as_ref().map(DocumentSchemas::descriptions).unwrap_or_default();
    let completion = |Expected { name, is_needed }| {
        let is_default = parent.namespace_of("").unwrap_or_default() == name.namespace();
        let prefix = if is_default { Some("") } else { prefixes(parent, name.namespace()).next() };
        let mut completion = match prefix {
            None | Some("") => Completion::new(name.local().into(), Kind::CLASS),
            Some(prefix) => Completion::new(format!("{prefix}:{}", name.local()), Kind::CLASS),
        };
        completion.text.extend(prefix.is_none().then(|| format!(" xmlns=\"{}\"", name.namespace())));
        completion.detail = is_needed.then(|| "expected here".into());
        completion.description = descriptions.iter().find_map(|it| it.glossary.element(name)?.description.clone());
        completion
    };
    Some(in_order(in_grammar.or_else(in_p5)?).map(completion).collect())
}

fn prefixes<'d>(element: Node<'d>, namespace: &str) -> impl Iterator<Item = &'d str> {
    element.namespaces().filter(move |(_, bound)| *bound == namespace).map(|(prefix, _)| prefix)
}

fn in_order(mut all: Vec<Expected>) -> impl Iterator<Item = Expected> {
    all.sort_by_cached_key(|it| (!it.is_needed, it.name.local().to_lowercase()));
    all.into_iter()
}
