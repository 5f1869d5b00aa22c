//! The editor: what it can do, which folders it has open, and the messages that it is sent.

use std::path::{Path, PathBuf};

use lsp_server::{Notification, Request};
use lsp_types::notification::{self, LogMessage, Progress, ShowMessage};
use lsp_types::request::{Request as _, WorkDoneProgressCreate};
use lsp_types::{LogMessageParams, MessageType, ShowMessageParams, Uri};
use serde_json::{Value, json};

use super::text::Encoding;
use super::{transport, uri};
use crate::base::phrase::thousands;
use crate::files::{Disk, resolve_lenient};

pub struct Client {
    pub encoding: Encoding,
    pub takes_markdown: bool,
    pub takes_snippets: bool,
    pub takes_nested_symbols: bool,
    pub takes_versioned_edits: bool,
    /// It asks for the edits of a code action only once that is chosen.
    pub resolves_actions: bool,
    takes_progress: bool,
    /// Each as the editor spells it, and with its links resolved.
    folders: Vec<(PathBuf, PathBuf)>,
}

impl Client {
    /// Reads the parameters of `initialize`. A capability that is missing or malformed counts as absent.
    pub fn new(parameters: &Value) -> Self {
        let capability = |path: &str| parameters["capabilities"].pointer(path).unwrap_or(&Value::Null);
        let list = |path: &str| capability(path).as_array().into_iter().flatten();
        let known = |name: &Value| Encoding::ALL.into_iter().find(|encoding| name == encoding.name());
        let mut client = Self {
            encoding: list("/general/positionEncodings").find_map(known).unwrap_or(Encoding::Utf16),
            takes_markdown: list("/textDocument/hover/contentFormat").any(|format| format == "markdown"),
            takes_snippets: capability("/textDocument/completion/completionItem/snippetSupport") == true,
            takes_nested_symbols: capability("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport") == true,
            takes_versioned_edits: capability("/workspace/workspaceEdit/documentChanges") == true,
            resolves_actions: list("/textDocument/codeAction/resolveSupport/properties").any(|name| name == "edit"),
            takes_progress: capability("/window/workDoneProgress") == true,
            folders: Vec::new(),
        };
        let folders = parameters["workspaceFolders"].as_array().into_iter().flatten().map(|folder| &folder["uri"]);
        let folders = folders.chain([&parameters["rootUri"]]).filter_map(|uri| uri.as_str()?.parse().ok());
        folders.for_each(|folder| client.add_folder(&folder));
        client
    }

    pub fn add_folder(&mut self, folder: &Uri) {
        let resolved = |path: PathBuf| Some((path.clone(), resolve_lenient(&Disk, &path).ok()?));
        self.folders.extend(uri::to_path(folder).and_then(resolved));
    }

    pub fn remove_folder(&mut self, folder: &Uri) {
        self.folders.retain(|(spelt, _)| Some(spelt) != uri::to_path(folder).as_ref());
    }

    pub fn folders(&self) -> impl Iterator<Item = &Path> {
        self.folders.iter().map(|(_, real)| real.as_path())
    }

    /// The URI of a file under the editor's own spelling of its folder. With symbolic links resolved, the editor would
    /// take it for another file.
    pub fn uri_of(&self, file: &Path) -> Option<Uri> {
        let respelt = self.folders.iter().find_map(|(spelt, real)| Some(spelt.join(file.strip_prefix(real).ok()?)));
        uri::of_path(respelt.as_deref().unwrap_or(file))
    }

    /// A file's path for people to read: from the editor's folder, if it lies in one.
    pub fn shown(&self, file: &Path) -> String {
        self.folders().find_map(|folder| file.strip_prefix(folder).ok()).unwrap_or(file).display().to_string()
    }

    /// Shows how far the reading of a corpus has come. `token` identifies it until [`Client::end_progress`].
    pub fn show_progress(&self, token: &str, is_first: bool, done: usize, total: usize) {
        if is_first && self.takes_progress {
            let method = WorkDoneProgressCreate::METHOD.into();
            transport::send(Request::new(token.to_owned().into(), method, json!({"token": token})));
        }
        let mut value = json!({
            "kind": if is_first { "begin" } else { "report" },
            "message": format!("{} of {} files", thousands(done), thousands(total)),
            "percentage": done * 100 / total.max(done).max(1),
        });
        if is_first {
            value["title"] = "Checking the corpus".into();
        }
        self.progress(token, &value);
    }

    pub fn end_progress(&self, token: &str) {
        self.progress(token, &json!({"kind": "end"}));
    }

    fn progress(&self, token: &str, value: &Value) {
        if self.takes_progress {
            let method = <Progress as notification::Notification>::METHOD.into();
            transport::send(Notification::new(method, json!({"token": token, "value": value})));
        }
    }
}

pub fn notify<N: notification::Notification>(parameters: N::Params) {
    transport::send(Notification::new(N::METHOD.into(), parameters));
}

/// Writes to the editor's log.
pub fn log(message: String) {
    notify::<LogMessage>(LogMessageParams { typ: MessageType::WARNING, message });
}

/// Shows a warning to the user.
pub fn warn(message: String) {
    notify::<ShowMessage>(ShowMessageParams { typ: MessageType::WARNING, message });
}
