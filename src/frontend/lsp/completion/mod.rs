//! What could be written at the caret.

mod markup;
mod pointers;
mod values;

use std::ops::Range;

use lsp_types::{CompletionItem, CompletionItemKind, CompletionList, CompletionParams, CompletionTextEdit};
use lsp_types::{CompletionTriggerKind, Documentation, InsertTextFormat, TextEdit};

use super::scene::Scene;
use crate::xml::Caret;

pub const TRIGGERS: [&str; 7] = ["<", "/", " ", "\"", "'", "#", ":"];

/// In their order of merit.
struct Offers {
    offers: Vec<Offer>,
    /// The bytes that each replaces.
    replaced: Range<usize>,
    /// They were chosen by what is typed so far, so the editor must not choose again, and must ask at each letter.
    are_chosen: bool,
}

struct Offer {
    label: String,
    /// What is written before the caret's new place.
    text: String,
    /// What is written after it.
    closing: String,
    kind: CompletionItemKind,
    detail: Option<String>,
    description: Option<String>,
}

impl Offer {
    fn new(label: String, kind: CompletionItemKind) -> Self {
        Self { text: label.clone(), label, closing: String::new(), kind, detail: None, description: None }
    }
}

pub fn complete(scene: &Scene<'_>, parameters: &CompletionParams) -> Option<CompletionList> {
    let at = scene.buffer.text.offset(parameters.text_document_position.position);
    let is_unasked = parameters.context.as_ref().is_some_and(|it| it.trigger_kind != CompletionTriggerKind::INVOKED);
    let Offers { offers, replaced, are_chosen } = match Caret::at(scene.text(), at) {
        // Editors also ask as each word of prose begins.
        Caret::Text if is_unasked || scene.text()[..at].ends_with(char::is_alphanumeric) => None,
        Caret::Text => markup::whole_elements(scene, at),
        Caret::Element { tag, name } => markup::element_names(scene, tag, name),
        Caret::EndTag { tag, name } => markup::end_tag(scene, tag, name),
        Caret::Attribute { tag, name } => markup::attributes(scene, tag, name),
        Caret::Value { tag, name, value } => values::offers(scene, tag, name, value, at),
        Caret::Doctype | Caret::Elsewhere => None,
    }?;
    let (typed, range) = (&scene.text()[replaced.start..at], scene.buffer.text.range(replaced));
    let item = |(rank, offer): (usize, Offer)| {
        let is_snippet = scene.client.takes_snippets && !offer.closing.is_empty();
        let new_text = match is_snippet {
            true => format!("{}$0{}", in_snippet(&offer.text), in_snippet(&offer.closing)),
            false => offer.text + &offer.closing,
        };
        CompletionItem {
            kind: Some(offer.kind),
            detail: offer.detail,
            documentation: offer.description.map(Documentation::String),
            sort_text: Some(format!("{rank:04}")),
            filter_text: are_chosen.then(|| if typed.is_empty() { offer.label.clone() } else { typed.into() }),
            insert_text_format: is_snippet.then_some(InsertTextFormat::SNIPPET),
            text_edit: Some(CompletionTextEdit::Edit(TextEdit { range, new_text })),
            label: offer.label,
            ..CompletionItem::default()
        }
    };
    Some(CompletionList { is_incomplete: are_chosen, items: offers.into_iter().enumerate().map(item).collect() })
}

fn in_snippet(text: &str) -> String {
    text.replace('\\', "\\\\").replace('$', "\\$")
}
