//! The mends of findings and the renaming of ids, as edits for the editor to make.

use std::path::PathBuf;

use anyhow::{Context, ensure};
use lsp_types::{CodeAction, CodeActionKind, CodeActionParams, PrepareRenameResponse, RenameParams, TextEdit};
use lsp_types::{DocumentChanges, OneOf, OptionalVersionedTextDocumentIdentifier, TextDocumentEdit};
use lsp_types::{TextDocumentPositionParams, WorkspaceEdit};
use serde_json::json;

use super::client::warn;
use super::context::RequestContext;
use super::diagnostics::of_finding;
use super::references::subject_at;
use crate::audit::entry::Finding;
use crate::base::phrase::{counted, quoted};
use crate::mend::{Change, Plan, Unchanged};
use crate::xml::{Edit, Encoded, Source};

pub const FIX_ALL: CodeActionKind = CodeActionKind::new("source.fixAll.teiscope");

/// The edits of one file, with the digest of the text that they are for.
type FileEdits = (PathBuf, u64, Vec<Edit>);

/// Answers `textDocument/codeAction`: a quick fix for each finding on the lines, and one action for all the safe mends.
pub fn offer(context: &RequestContext<'_>, parameters: &CodeActionParams) -> anyhow::Result<Vec<CodeAction>> {
    let Some(entry) = context.verdicts.entry(&context.buffer.file) else { return Ok(Vec::new()) };
    let is_asked_for = |kind: &CodeActionKind| {
        let covers = |only: &CodeActionKind| format!("{}.", kind.as_str()).starts_with(&format!("{}.", only.as_str()));
        parameters.context.only.as_ref().is_none_or(|only| only.iter().any(covers))
    };
    // Editors in a terminal ask with the bare caret, and show a finding for its whole line.
    let [first, last] = [parameters.range.start, parameters.range.end].map(|it| it.line.saturating_add(1));
    let near = entry.findings.iter().filter(|it| it.start.line <= last && it.end.line >= first);
    let mut near: Vec<&Finding> = near.filter(|_| is_asked_for(&CodeActionKind::QUICKFIX)).collect();
    near.sort_by_cached_key(|finding| {
        let range = context.buffer.text.between(finding.start, finding.end);
        range.start > parameters.range.end || range.end < parameters.range.start
    });
    let mut actions: Vec<CodeAction> = near.into_iter().filter_map(|finding| quick_fix(context, finding)).collect();
    if is_asked_for(&FIX_ALL) && entry.findings.iter().any(|finding| finding.fix().is_some_and(|fix| fix.safe)) {
        let all = CodeAction {
            title: "Make all the safe mends of this file".into(),
            kind: Some(FIX_ALL),
            data: Some(json!({"textDocument": {"uri": context.buffer.uri}})),
            ..CodeAction::default()
        };
        // Editors ask at every move of the caret, and planning these mends takes several checks.
        actions.push(if context.client.resolves_actions { all } else { resolve(context, all)? });
    }
    Ok(actions)
}

/// Adds the edits that `teiscope fix` would make in this file.
pub fn resolve(context: &RequestContext<'_>, action: CodeAction) -> anyhow::Result<CodeAction> {
    let plan = context.corpus.plan_safe_mends(context.buffer.file.clone(), context.is_cancelled)?;
    Ok(CodeAction { edit: Some(of_plan(context, &plan)?), ..action })
}

fn quick_fix(context: &RequestContext<'_>, finding: &Finding) -> Option<CodeAction> {
    let (fix, file) = (finding.fix()?, &context.buffer.file);
    let mut edits = fix.edits.clone();
    if edits.iter().any(|edit| !edit.text.is_ascii()) {
        let bytes = context.buffer.bytes();
        let encoded = Encoded::new(file, &bytes);
        edits = edits.iter().map(|edit| encoded.writable(edit).ok()).collect::<Option<_>>()?;
    }
    Some(CodeAction {
        title: format!("{}{}", fix.title, if fix.safe { "" } else { " (a guess)" }),
        kind: Some(CodeActionKind::QUICKFIX),
        diagnostics: Some(vec![of_finding(finding, context.buffer, &context.locations)]),
        edit: Some(workspace_edit(context, vec![(file.clone(), fix.basis, edits)]).ok()?),
        is_preferred: Some(fix.safe),
        ..CodeAction::default()
    })
}

/// The id at the caret, if there is one to rename.
pub fn prepare_rename(
    context: &RequestContext<'_>,
    parameters: &TextDocumentPositionParams,
) -> Option<PrepareRenameResponse> {
    let subject = subject_at(context, context.buffer.text.offset(parameters.position))?;
    let range = context.buffer.text.range(subject.written);
    Some(PrepareRenameResponse::RangeWithPlaceholder { range, placeholder: subject.id })
}

/// The edits that `teiscope rename id` would make.
pub fn rename(context: &RequestContext<'_>, parameters: RenameParams) -> anyhow::Result<WorkspaceEdit> {
    let at = context.buffer.text.offset(parameters.text_document_position.position);
    let subject = subject_at(context, at).context("there is no id here, nor a pointer that leads to one")?;
    let new = parameters.new_name.trim().trim_start_matches('#').to_owned();
    let plan = context.corpus.plan_renaming(subject.file, (subject.id.clone(), new), context.is_cancelled)?;
    if context.buffer.root == context.buffer.file {
        warn("This file is in no project or open folder, so pointers in other files were not looked for.".into());
    }
    if let Some(Unchanged { path, position, .. }) = plan.passed_over.first() {
        warn(format!(
            "{} that may name {} stayed unchanged, since TEI has no pointer there. The first is in {}, line {}.",
            counted(plan.passed_over.len(), "value"),
            quoted(&subject.id),
            context.client.shown(path.as_ref()),
            position.map_or(1, |position| position.line),
        ));
    }
    of_plan(context, &plan)
}

fn of_plan(context: &RequestContext<'_>, plan: &Plan) -> anyhow::Result<WorkspaceEdit> {
    let edits = |change: &Change| {
        let bytes =
            change.read(context.cache.policy.project.files()).with_context(|| context.client.shown(&change.file))?;
        let encoded = Encoded::new(&change.file, &bytes);
        let (text, patch) = encoded.readable(&change.patch);
        let source = Source::new("", String::from_utf8(text)?);
        // That text has line feeds, whatever the file has.
        let line_end = if encoded.source.text().contains("\r\n") { "\r\n" } else { "\n" };
        let edits = patch.0.iter().map(|hunk| Edit {
            start: source.position(hunk.at as u32),
            end: source.position(hunk.end() as u32),
            text: String::from_utf8_lossy(&hunk.new).replace('\n', line_end),
        });
        Ok((change.file.clone(), encoded.source.digest(), edits.collect()))
    };
    workspace_edit(context, plan.changes.iter().map(edits).collect::<anyhow::Result<_>>()?)
}

/// Converts edits for the editor. It fails unless each file still has the text that its edits were made for.
fn workspace_edit(context: &RequestContext<'_>, files: Vec<FileEdits>) -> anyhow::Result<WorkspaceEdit> {
    let mut all = Vec::new();
    for (file, basis, edits) in files {
        let converted = context.locations.with_text(&file, |text| {
            let edit = |Edit { start, end, text: new }| TextEdit::new(text.between(start, end), new);
            (text.digest(), edits.into_iter().map(edit).collect::<Vec<_>>())
        });
        let unusable = || format!("{} is not as it was when it was checked", context.client.shown(&file));
        let (uri, (digest, edits)) = context.locations.uri(&file).zip(converted).with_context(unusable)?;
        ensure!(digest == basis, unusable());
        all.push((OptionalVersionedTextDocumentIdentifier { uri, version: context.locations.version(&file) }, edits));
    }
    if !context.client.takes_versioned_edits {
        return Ok(WorkspaceEdit::new(all.into_iter().map(|(document, edits)| (document.uri, edits)).collect()));
    }
    let versioned = all.into_iter().map(|(text_document, edits)| TextDocumentEdit {
        text_document,
        edits: edits.into_iter().map(OneOf::Left).collect(),
    });
    Ok(WorkspaceEdit { document_changes: Some(DocumentChanges::Edits(versioned.collect())), ..Default::default() })
}
