//! The requests about a document: what each waits for, and which function answers it.

use lsp_server::ErrorCode;
use lsp_types::request::{self, Request};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use super::client::Client;
use super::context::RequestContext;
use super::workspace::Stage;
use super::{actions, completion, definition, hover, references, symbols};

pub type Answer = Result<Value, (ErrorCode, String)>;
pub type Handler = fn(&RequestContext<'_>, Value) -> Answer;

/// The stage that the corpus must reach before a request can be answered, and its handler.
pub fn route(method: &str) -> Option<(Stage, Handler)> {
    Some(match method {
        request::Completion::METHOD => {
            (Stage::Known, |context, it| answer(it, |it| Ok(completion::complete(context, &it))))
        }
        request::HoverRequest::METHOD => (Stage::Known, |context, it| answer(it, |it| Ok(hover::hover(context, &it)))),
        request::GotoDefinition::METHOD => {
            (Stage::Judged, |context, it| answer(it, |it| Ok(definition::find(context, &it))))
        }
        request::CodeActionRequest::METHOD => {
            (Stage::Judged, |context, it| answer(it, |it| actions::offer(context, &it)))
        }
        request::CodeActionResolveRequest::METHOD => {
            (Stage::Complete, |context, it| answer(it, |it| actions::resolve(context, it)))
        }
        request::PrepareRenameRequest::METHOD => {
            (Stage::Judged, |context, it| answer(it, |it| Ok(actions::prepare_rename(context, &it))))
        }
        request::Rename::METHOD => (Stage::Complete, |context, it| answer(it, |it| actions::rename(context, it))),
        request::References::METHOD => (Stage::Complete, |context, it| answer(it, |it| references::find(context, &it))),
        request::DocumentSymbolRequest::METHOD => (Stage::Known, |context, _| Ok(json!(symbols::outline(context)))),
        _ => return None,
    })
}

/// The result of `initialize`.
pub fn capabilities(client: &Client) -> Value {
    json!({
        "serverInfo": {"name": "teiscope", "version": env!("CARGO_PKG_VERSION")},
        "capabilities": {
            "positionEncoding": client.encoding.name(),
            "textDocumentSync": {"openClose": true, "change": lsp_types::TextDocumentSyncKind::INCREMENTAL, "save": true},
            "completionProvider": {"triggerCharacters": completion::TRIGGERS},
            "hoverProvider": true,
            "definitionProvider": true,
            "referencesProvider": true,
            "codeActionProvider": {"codeActionKinds": [lsp_types::CodeActionKind::QUICKFIX, actions::FIX_ALL], "resolveProvider": true},
            "renameProvider": {"prepareProvider": true},
            "documentSymbolProvider": true,
            "workspaceSymbolProvider": true,
            "workspace": {"workspaceFolders": {"supported": true, "changeNotifications": true}},
        },
    })
}

/// Parses the parameters, calls `work`, and turns its result or error into an answer.
pub fn answer<P: DeserializeOwned, R: serde::Serialize>(
    parameters: Value,
    work: impl FnOnce(P) -> anyhow::Result<R>,
) -> Answer {
    let parameters =
        serde_json::from_value(parameters).map_err(|error| (ErrorCode::InvalidParams, error.to_string()))?;
    let result = work(parameters).and_then(|result| Ok(serde_json::to_value(result)?));
    result.map_err(|error| (ErrorCode::RequestFailed, format!("{error:#}")))
}
