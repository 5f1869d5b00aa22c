//! What could be written at the caret.

mod attribute;
mod markup;
mod pointers;
mod values;

use std::ops::Range;

use lsp_types::{CompletionItem, CompletionItemKind, CompletionList, CompletionParams, CompletionTextEdit};
use lsp_types::{CompletionTriggerKind, Documentation, InsertTextFormat, TextEdit};

use super::context::RequestContext;
use crate::xml::Caret;

/// The characters after which the editor asks for completions by itself.
pub const TRIGGERS: [&str; 7] = ["<", "/", " ", "\"", "'", "#", ":"];

/// The completions for one caret, the best first.
struct Completions {
    completions: Vec<Completion>,
    /// The bytes that each replaces.
    replaced: Range<usize>,
    /// They already match what is typed, so the editor must not filter them, and must ask again at each letter.
    are_filtered: bool,
}

struct Completion {
    label: String,
    /// What is written before the caret's new place.
    text: String,
    /// What is written after it.
    closing: String,
    kind: CompletionItemKind,
    detail: Option<String>,
    description: Option<String>,
}

impl Completion {
    fn new(label: String, kind: CompletionItemKind) -> Self {
        Self { text: label.clone(), label, closing: String::new(), kind, detail: None, description: None }
    }
}

pub fn complete(context: &RequestContext<'_>, parameters: &CompletionParams) -> Option<CompletionList> {
    let at = context.buffer.text.offset(parameters.text_document_position.position);
    let is_unasked = parameters.context.as_ref().is_some_and(|it| it.trigger_kind != CompletionTriggerKind::INVOKED);
    let Completions { completions, replaced, are_filtered } = match Caret::at(context.text(), at) {
        // Editors also ask as each word of prose begins.
        Caret::Text if is_unasked || context.text()[..at].ends_with(char::is_alphanumeric) => None,
        Caret::Text => markup::whole_elements(context, at),
        Caret::Element { tag, name } => markup::element_names(context, tag, name),
        Caret::EndTag { tag, name } => markup::end_tag(context, tag, name),
        Caret::Attribute { tag, name } => markup::attributes(context, tag, name),
        Caret::Value { tag, name, value } => values::completions(context, tag, name, value, at),
        Caret::Doctype | Caret::Elsewhere => None,
    }?;
    let (typed, range) = (&context.text()[replaced.start..at], context.buffer.text.range(replaced));
    let item = |(rank, completion): (usize, Completion)| {
        let is_snippet = context.client.takes_snippets && !completion.closing.is_empty();
        let new_text = match is_snippet {
            true => format!("{}$0{}", in_snippet(&completion.text), in_snippet(&completion.closing)),
            false => completion.text + &completion.closing,
        };
        CompletionItem {
            kind: Some(completion.kind),
            detail: completion.detail,
            documentation: completion.description.map(Documentation::String),
            sort_text: Some(format!("{rank:04}")),
            filter_text: are_filtered.then(|| if typed.is_empty() { completion.label.clone() } else { typed.into() }),
            insert_text_format: is_snippet.then_some(InsertTextFormat::SNIPPET),
            text_edit: Some(CompletionTextEdit::Edit(TextEdit { range, new_text })),
            label: completion.label,
            ..CompletionItem::default()
        }
    };
    Some(CompletionList { is_incomplete: are_filtered, items: completions.into_iter().enumerate().map(item).collect() })
}

fn in_snippet(text: &str) -> String {
    text.replace('\\', "\\\\").replace('$', "\\$")
}
