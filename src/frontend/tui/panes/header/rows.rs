//! How the tree looks.

use std::sync::Arc;

use super::tree::{Branch, Tree, has_text};
use crate::base::phrase::{counted, thousands};
use crate::frontend::tui::link::Place;
use crate::frontend::tui::widgets::text::{Spans, cut, faint, gap, plain, span, width_of, wrapped};
use crate::frontend::tui::widgets::theme::{ATTRIBUTE, ELEMENT, VALUE, of_severity, severity_sign, verdict_sign};
use crate::frontend::tui::widgets::{Row, Sheet, key_of};
use crate::xml::{Node, chars};

const TEXT_BYTES: usize = 3000;
const TEXT_LINES: usize = 8;
const FINDINGS: usize = 3;

/// `visible` has the index of each branch to show, and whether it is folded.
pub fn sheet(tree: &Arc<Tree>, visible: Arc<Vec<(usize, bool)>>) -> Sheet {
    let empty = match tree.opened.document {
        Some(_) => "It has no <teiHeader>. The Source pane shows what it has.",
        None => "The file could not be read as XML. The Conformance pane says why.",
    };
    let (mut sheet, shared) = (Sheet::new("", empty), tree.clone());
    sheet.each(
        visible,
        |(index, _)| tree.branches[*index].key,
        move |(index, folded), width| {
            let branch = &shared.branches[*index];
            let fold = (branch.end > index + 1).then_some(*folded);
            shared.node(branch).map(|element| row(&shared, branch, element, fold, width)).unwrap_or_default()
        },
    );
    if !tree.members.is_empty() {
        sheet.heading(format!("{} in other files", counted(tree.members.len(), "member")));
        sheet.each(
            tree.members.clone(),
            |(_, path)| key_of(path),
            |(member, path), _| {
                let row = Row::new(vec![plain(path), gap(2), faint(member.title().unwrap_or_default())]);
                Row { lead: vec![verdict_sign(member)], ..row.link(Place::of(member, None)) }
            },
        );
    }
    sheet
}

/// `fold` is whether it is folded, if it has children.
fn row(tree: &Tree, branch: &Branch, element: Node<'_>, fold: Option<bool>, width: usize) -> Row {
    let guides = "│ ".repeat(branch.depth.min(width / 5));
    let lead = vec![faint(&guides), faint(fold.map_or("  ", |folded| if folded { "▸ " } else { "▾ " }))];
    let room = width.saturating_sub(width_of(&lead));
    let mut text = tag(element);
    let mut below = Vec::new();
    if has_text(element) {
        let content = element.text().trim_ascii_start();
        let content = plain(chars::collapse(&content[..content.floor_char_boundary(TEXT_BYTES)]));
        if width_of(&text) + 2 + content.width() <= room {
            text.extend([gap(2), content]);
        } else {
            below = wrapped(&[content], 0, room.saturating_sub(3));
            if below.len() > TEXT_LINES {
                below.truncate(TEXT_LINES);
                below[TEXT_LINES - 1].push(faint("…"));
            }
        }
    } else if fold == Some(true) {
        let content = element.text().trim_ascii_start();
        text.push(faint(format!("  {}", chars::collapse(&content[..content.floor_char_boundary(400)]))));
    }
    for finding in branch.findings.iter().take(FINDINGS).map(|index| &tree.opened.entry.findings[*index]) {
        let message = [severity_sign(finding.severity), span(&finding.message, of_severity(finding.severity))];
        below.extend(wrapped(&message, 0, room.saturating_sub(2)));
    }
    let tail = match (fold, branch.within) {
        (Some(true), (Some(severity), count)) => {
            vec![gap(1), severity_sign(severity), span(format!("{} within", thousands(count)), of_severity(severity))]
        }
        _ => Vec::new(),
    };
    let stem = faint(guides + if fold == Some(false) { "│   " } else { "    " });
    let below = below.into_iter().map(|line| [vec![stem.clone()], line].concat()).collect();
    let source = element.document().source(element.span().source);
    let file = if element.is_own() { tree.opened.entry.file.to_path_buf() } else { source.path().into() };
    let place = Place { file, position: Some(source.position(element.span().start)), length: 0 };
    Row { lead, text: cut(text, room.saturating_sub(width_of(&tail))), tail, below, link: place.into() }
}

fn tag(element: Node<'_>) -> Spans {
    let mut spans = vec![span(element.written_name(), ELEMENT)];
    for attribute in element.attributes().take(50) {
        let name = span(format!(" {}", attribute.written_name()), ATTRIBUTE);
        spans.extend([name, faint("=\""), span(attribute.value(), VALUE), faint("\"")]);
    }
    spans
}
