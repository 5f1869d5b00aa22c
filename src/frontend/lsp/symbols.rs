//! The outline of a document, and the names of the corpus.

#![expect(deprecated, reason = "lsp_types keeps a field that the protocol has given up")]

use std::path::Path;

use lsp_types::{
    DocumentSymbol, DocumentSymbolResponse, Location, SymbolInformation, SymbolKind, WorkspaceSymbolParams,
};
use rustc_hash::FxHashSet;

use super::cache::{Anchor, Search, id_of};
use super::context::RequestContext;
use super::locations::Locations;
use super::workspace::Workspace;
use crate::tei::names::{self, NameKind, spelling};
use crate::xml::{Draft, Node};

/// Typing on narrows a longer list.
const MOST_NAMES: usize = 200;
/// Editors' JSON readers refuse much deeper nesting.
const DEEPEST: usize = 40;

/// Beside the divisions and the parts of the header, these give a document its shape.
const FRAME: [&str; 12] = [
    "teiHeader",
    "facsimile",
    "sourceDoc",
    "standOff",
    "text",
    "group",
    "front",
    "body",
    "back",
    "floatingText",
    "TEI",
    "teiCorpus",
];

/// Answers `textDocument/documentSymbol`.
pub fn outline(context: &RequestContext<'_>) -> Option<DocumentSymbolResponse> {
    let draft = context.draft()?;
    let symbols = within(context, draft, draft.document.as_written().root_element(), 0);
    if context.client.takes_nested_symbols {
        return Some(symbols.into());
    }
    let (mut flat, mut pending) = (Vec::new(), Vec::from_iter(symbols.into_iter().rev().map(|symbol| (symbol, None))));
    while let Some((DocumentSymbol { name, kind, range, children, .. }, container_name)) = pending.pop() {
        pending.extend(children.into_iter().flatten().rev().map(|child| (child, Some(name.clone()))));
        let location = Location::new(context.buffer.uri.clone(), range);
        flat.push(SymbolInformation { name, kind, tags: None, deprecated: None, location, container_name });
    }
    Some(flat.into())
}

/// The outermost elements below this one that belong in an outline.
fn within(context: &RequestContext<'_>, draft: &Draft, parent: Node<'_>, depth: usize) -> Vec<DocumentSymbol> {
    let mut symbols = Vec::new();
    for element in parent.child_elements().filter(|_| depth < DEEPEST) {
        let Some((name, kind)) = symbol_of(element) else {
            symbols.extend(within(context, draft, element, depth));
            continue;
        };
        let [range, selection_range] =
            [element.span(), element.start_tag()].map(|it| context.buffer.text.range(draft.typed(it)));
        let detail = Some(element.written_name().into_owned()).filter(|detail| *detail != name);
        let children = Some(within(context, draft, element, depth + 1)).filter(|children| !children.is_empty());
        symbols.push(DocumentSymbol {
            name,
            detail,
            kind,
            tags: None,
            deprecated: None,
            range,
            selection_range,
            children,
        });
    }
    symbols
}

fn symbol_of(element: Node<'_>) -> Option<(String, SymbolKind)> {
    let local = element.name().local();
    if element.name().namespace() != element.document().root_element().name().namespace() {
        let href = element.value("href").filter(|href| local == "include" && !href.trim().is_empty());
        return href.map(|href| (href.into(), SymbolKind::FILE));
    }
    if local.strip_prefix("div").is_some_and(|level| level.bytes().all(|byte| byte.is_ascii_digit())) {
        let head = element.child_elements().find(|child| child.name().local() == "head").map(spelling);
        let numbered = [element.value("type"), element.value("n")].into_iter().flatten().collect::<Vec<_>>().join(" ");
        let names = head.into_iter().chain([numbered]).chain(id_of(element).map(String::from));
        let name = names.into_iter().find(|name| !name.trim().is_empty());
        return Some((name.unwrap_or_else(|| local.into()), SymbolKind::NAMESPACE));
    }
    if names::is_entry(element) {
        let Anchor { label, kind, .. } = Anchor::of(element);
        return Some((label.to_string(), kind_of(kind)));
    }
    let is_in_header = element.ancestors().take(2).any(|above| above.name().local() == "teiHeader");
    let is_section = is_in_header && (local.ends_with("Desc") || element.child_elements().next().is_some());
    (FRAME.contains(&local) || is_section && local != "change").then(|| (local.into(), SymbolKind::MODULE))
}

fn kind_of(kind: NameKind) -> SymbolKind {
    if kind == NameKind::Work { SymbolKind::STRING } else { SymbolKind::OBJECT }
}

/// Answers `workspace/symbol`. The entries of registers come first, and then one mention of each name that has no
/// entry.
pub fn names(
    workspace: &Workspace,
    locations: &Locations<'_>,
    parameters: &WorkspaceSymbolParams,
) -> Vec<SymbolInformation> {
    let (search, surveys) =
        (Search::new(&parameters.query), Vec::from_iter(workspace.all().map(|it| it.surveyor.survey())));
    let files = surveys.iter().flat_map(|survey| &survey.files);
    let all = files.flat_map(|(file, surveyed)| surveyed.names.iter().map(move |name| (file.as_path(), name)));
    let mut found: Vec<(&Path, &Anchor)> = all.filter(|(_, name)| search.finds(&name.folded)).collect();
    found.sort_by_key(|(_, name)| name.id.is_empty());
    let mut labels = FxHashSet::default();
    let symbol = |(file, name): (&Path, &Anchor)| {
        let location = locations.location(file, name.position, name.position)?;
        let container_name = Some(format!("{} {}", name.element, name.id).trim_end().into());
        let (name, kind) = (name.label.to_string(), kind_of(name.kind));
        Some(SymbolInformation { name, kind, tags: None, deprecated: None, location, container_name })
    };
    let distinct = found.into_iter().filter(|(_, name)| labels.insert(&name.label) || !name.id.is_empty());
    distinct.take(MOST_NAMES).filter_map(symbol).collect()
}
