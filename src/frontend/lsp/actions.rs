//! The mends of findings, as edits for the editor to make.

use lsp_types::{CodeAction, CodeActionKind, CodeActionParams, TextEdit, WorkspaceEdit};

use super::diagnostics::of_finding;
use super::scene::Scene;
use crate::audit::entry::Finding;
use crate::xml::Edit;

pub fn offer(scene: &Scene<'_>, parameters: &CodeActionParams) -> Option<Vec<CodeAction>> {
    let (entry, text) = (scene.verdicts.entry(&scene.buffer.file)?, &scene.buffer.text);
    let is_asked_for = |kind: &CodeActionKind| {
        let covers = |only: &CodeActionKind| format!("{}.", kind.as_str()).starts_with(&format!("{}.", only.as_str()));
        parameters.context.only.as_ref().is_none_or(|only| only.iter().any(covers))
    };
    // Editors in a terminal ask with the bare caret, and show a finding for its whole line.
    let [first, last] = [parameters.range.start, parameters.range.end].map(|it| it.line.saturating_add(1));
    let is_near = |it: &&Finding| it.start.line <= last && it.end.line >= first;
    let mut near: Vec<&Finding> = entry.findings.iter().filter(is_near).collect();
    near.sort_by_key(|finding| {
        let range = text.between(finding.start, finding.end);
        range.start > parameters.range.end || range.end < parameters.range.start
    });
    let quick_fix = |finding: &Finding| {
        let fix = finding.fix().filter(|fix| fix.basis == text.digest())?;
        Some(CodeAction {
            title: format!("{}{}", fix.title, if fix.safe { "" } else { " (a guess)" }),
            kind: Some(CodeActionKind::QUICKFIX),
            diagnostics: Some(vec![of_finding(finding, scene.buffer, &scene.places)]),
            edit: Some(in_buffer(scene, &fix.edits)),
            is_preferred: Some(fix.safe),
            ..CodeAction::default()
        })
    };
    Some(near.into_iter().filter(|_| is_asked_for(&CodeActionKind::QUICKFIX)).filter_map(quick_fix).collect())
}

fn in_buffer(scene: &Scene<'_>, edits: &[Edit]) -> WorkspaceEdit {
    let edits = edits.iter().map(|it| TextEdit::new(scene.buffer.text.between(it.start, it.end), it.text.clone()));
    WorkspaceEdit::new([(scene.buffer.uri.clone(), edits.collect())].into())
}
