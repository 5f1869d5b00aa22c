//! The values of an attribute: first those that the corpus uses, and then the others that are listed for it.

use std::cmp::Reverse;
use std::ops::Range;

use lsp_types::CompletionItemKind as Kind;

use super::attribute::{AttributeAtCaret, MOST};
use super::markup::attribute_name;
use super::{Completion, Completions, pointers};
use crate::base::phrase::counted;
use crate::base::words::folded;
use crate::checks::profile::{is_list_in_p5, p5_entry};
use crate::checks::schema::DocumentSchemas;
use crate::frontend::lsp::cache::Search;
use crate::frontend::lsp::context::RequestContext;
use crate::frontend::lsp::survey::{Uses, count_values};
use crate::tei::pointers::is_pointer;
use crate::xml::chars;

/// Completes the value at `at`. `tag` is the offset of the start tag, and `name` and `value` are the ranges of the
/// attribute's parts.
pub fn completions(
    context: &RequestContext<'_>,
    tag: usize,
    name: Range<usize>,
    value: Range<usize>,
    at: usize,
) -> Option<Completions> {
    let (text, element, schemas) = (context.text(), context.draft()?.element_at(tag)?, context.schemas());
    let attribute = attribute_name(element, &text[name])?;
    let descriptions = schemas.as_ref().map(DocumentSchemas::descriptions).unwrap_or_default();
    let entries = || descriptions.iter().filter_map(|it| it.glossary.element(element.name())?.attribute(attribute));
    let is_pointer = is_pointer(element.name(), attribute);
    let is_list = is_pointer || entries().next().map_or(is_list_in_p5(element.name(), attribute), |it| it.is_list);
    // An edit may not span lines.
    let is_within = |character| !(matches!(character, '\r' | '\n') || is_list && chars::is_space(character));
    let start = value.start + text[value.start..at].trim_end_matches(is_within).len();
    let replaced = start..value.end - text[at..value.end].trim_start_matches(is_within).len();

    let mut own = Uses::default();
    let fellows =
        element.document().root().descendant_elements().filter(|it| it.name() == element.name() && *it != element);
    fellows
        .filter(|it| it.is_own())
        .filter_map(|it| it.attribute_named(attribute))
        .for_each(|it| count_values(it, &mut own));
    let others = context.corpus.surveyor.survey().uses((element.name(), attribute), &context.buffer.file);
    let place = AttributeAtCaret { element, attribute, typed: &text[start..at], own, others };

    let mut completions = if is_pointer || pointers::takes_bare_ids(context, &place) {
        pointers::completions(context, &place, is_pointer)
    } else {
        let describe = |value: &str| {
            entries().find_map(|entry| entry.values.iter().find(|(listed, _)| listed == value)?.1.clone())
        };
        let completion = |value: String| Completion {
            detail: place.detail(&value),
            description: describe(&value),
            ..Completion::new(value, Kind::VALUE)
        };
        place.plain_values(schemas.as_ref()).into_iter().map(completion).collect()
    };
    let quote = &text[value.start - 1..value.start];
    for completion in &mut completions {
        let escaped = completion.text.replace('&', "&amp;").replace('<', "&lt;");
        completion.text = escaped.replace(quote, if quote == "'" { "&apos;" } else { "&quot;" });
    }
    Some(Completions { completions, replaced, are_filtered: true })
}

impl AttributeAtCaret<'_> {
    fn label(&self, value: &str) -> Option<&str> {
        [&self.own, &self.others].iter().find_map(|uses| uses.get(value)?.label.as_deref())
    }

    fn detail(&self, value: &str) -> Option<String> {
        let count = Some(self.count(value)).filter(|count| *count > 0)?;
        Some(self.label(value).map_or_else(|| counted(count, "use"), String::from))
    }

    fn plain_values(&self, schemas: Option<&DocumentSchemas>) -> Vec<String> {
        let search = Search::new(self.typed);
        let is_sought =
            |value: &str| search.finds(&folded(&format!("{value} {}", self.label(value).unwrap_or_default())));
        let mut used: Vec<String> =
            self.used().map(|(value, _)| value).filter(|it| is_sought(it)).map(String::from).collect();
        used.sort_unstable();
        used.sort_by_cached_key(|value| Reverse(self.count(value)));
        used.truncate(MOST);
        let in_grammar = schemas.and_then(|schemas| {
            schemas.ask(self.element.document(), |grammar| grammar.values(self.element, self.attribute, used.clone()))
        });
        let mut values = in_grammar.unwrap_or_else(|| {
            let entry = p5_entry(self.element.name());
            let closed = entry.as_ref().and_then(|it| it.attribute(self.attribute)).filter(|it| it.is_closed);
            let Some(closed) = closed else { return used };
            let mut listed: Vec<String> = closed.values.iter().map(|(value, _)| value.clone()).collect();
            listed.sort_by_key(|value| Reverse(self.count(value)));
            listed
        });
        values.retain(|value| is_sought(value));
        values
    }
}
