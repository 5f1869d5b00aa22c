//! Messages on standard input and output. `lsp_server`'s own reader gives up at the first bad one, and this goes on.

use std::io::{BufRead, Read, Write};
use std::sync::{Arc, Mutex};

use crossbeam_channel::{Receiver, unbounded};
use lsp_server::{ErrorCode, Message, RequestId};
use lsp_types::notification::{Cancel, Notification};
use rustc_hash::FxHashSet;
use serde_json::{Value, json};

use crate::base::memo::locked;
use crate::xml::FILE_SIZE;

/// A document at the size limit, with room for its escapes.
const LONGEST_MESSAGE: u64 = 2 * FILE_SIZE as u64;
const LONGEST_HEADER: u64 = 1 << 16;

/// The error message of a cancelled request.
pub const CANCELLED: &str = "the request was cancelled";

/// The requests that the editor no longer wants. They are noted as they arrive, so that work in hand can stop.
#[derive(Clone, Default)]
pub struct Cancelled(Arc<Mutex<FxHashSet<RequestId>>>);

impl Cancelled {
    pub fn has(&self, id: &RequestId) -> bool {
        locked(&self.0).contains(id)
    }

    /// Forgets the request that a cancellation names, and gives it.
    pub fn take(&self, parameters: &Value) -> Option<RequestId> {
        locked(&self.0).take(&cancelled_id(parameters)?)
    }
}

fn cancelled_id(parameters: &Value) -> Option<RequestId> {
    serde_json::from_value(parameters["id"].clone()).ok()
}

/// Starts the thread that reads messages. The channel closes at the end of the input.
pub fn listen(cancelled: Cancelled) -> std::io::Result<Receiver<Message>> {
    let (sender, messages) = unbounded();
    std::thread::Builder::new().name("messages".into()).spawn(move || {
        let mut input = std::io::stdin().lock();
        while let Some(body) = next_body(&mut input) {
            let Some(message) = parse(&body) else { continue };
            if let Message::Notification(notification) = &message
                && notification.method == Cancel::METHOD
            {
                locked(&cancelled.0).extend(cancelled_id(&notification.params));
            }
            if sender.send(message).is_err() {
                return;
            }
        }
    })?;
    Ok(messages)
}

/// Writes a message. A failure is ignored, since an editor that has gone closes the input too.
pub fn send(message: impl Into<Message>) {
    _ = message.into().write(&mut std::io::stdout().lock());
}

/// Whatever stands before a `Content-Length` is passed over, and so is a body past the limit.
fn next_body(input: &mut impl BufRead) -> Option<Vec<u8>> {
    let (mut length, mut line) = (None, Vec::new());
    let length: u64 = loop {
        line.clear();
        input.by_ref().take(LONGEST_HEADER).read_until(b'\n', &mut line).ok().filter(|read| *read > 0)?;
        let header = String::from_utf8_lossy(&line).to_ascii_lowercase();
        match (header.rsplit_once("content-length:"), length) {
            (Some((_, number)), _) => length = number.trim().parse().ok(),
            (None, _) if !header.trim().is_empty() => {}
            (None, Some(length @ ..=LONGEST_MESSAGE)) => break length,
            (None, Some(_)) => {
                let message = format!("the message is past the size limit of {} MB", LONGEST_MESSAGE >> 20);
                refuse(&Value::Null, ErrorCode::InvalidRequest, &message);
                length = None;
            }
            (None, None) => {}
        }
    };
    let mut body = Vec::new();
    input.take(length).read_to_end(&mut body).ok()?;
    Some(body)
}

/// A body that is no message is answered here.
fn parse(body: &[u8]) -> Option<Message> {
    let lenient = || serde_json::from_str(&without_lone_surrogates(&String::from_utf8_lossy(body)));
    let mut value: Value = serde_json::from_slice(body)
        .or_else(|_| lenient())
        .inspect_err(|error| refuse(&Value::Null, ErrorCode::ParseError, &format!("this is not JSON: {error}")))
        .ok()?;
    value.get_mut("params").into_iter().for_each(super::uri::escape_all);
    let id = value.get("id").cloned().unwrap_or_default();
    let message =
        serde_json::from_value(value).ok().filter(|it| id.is_null() || !matches!(it, Message::Notification(_)));
    if message.is_none() {
        refuse(&id, ErrorCode::InvalidRequest, "this is no request, response or notification");
    }
    message
}

/// Editors that hold text as UTF-16 can send half a pair. To refuse it would lose the edit, and so all later ones.
fn without_lone_surrogates(json: &str) -> String {
    let escapes = r"(?i)\\\\|\\ud[89ab][0-9a-f]{2}\\ud[c-f][0-9a-f]{2}|(\\ud[89a-f][0-9a-f]{2})";
    let mend =
        |found: &regex::Captures<'_>| if found.get(1).is_some() { "\u{fffd}".into() } else { found[0].to_owned() };
    regex::Regex::new(escapes).map_or_else(|_| json.into(), |escapes| escapes.replace_all(json, mend).into_owned())
}

/// `lsp_server` has no response for an id that cannot be read.
fn refuse(id: &Value, code: ErrorCode, message: &str) {
    let body = json!({"jsonrpc": "2.0", "id": id, "error": {"code": code as i32, "message": message}}).to_string();
    let mut out = std::io::stdout().lock();
    _ = write!(out, "Content-Length: {}\r\n\r\n{body}", body.len()).and_then(|()| out.flush());
}

/// The fuzz target: reads messages, and makes the changes that they hold in a text.
#[cfg(any(test, feature = "fuzz"))]
pub fn fuzz(mut input: &[u8]) -> bool {
    use super::text::{Encoding, Text};

    let (mut texts, mut has_message) = (Encoding::ALL.map(|encoding| Text::new(String::new(), encoding)), false);
    while let Some(body) = next_body(&mut input) {
        let Some(Message::Notification(notification)) = parse(&body) else { continue };
        has_message = true;
        let Ok(changed) = serde_json::from_value(notification.params) else { continue };
        let lsp_types::DidChangeTextDocumentParams { text_document, content_changes } = changed;
        drop(super::uri::to_path(&text_document.uri));
        for text in &mut texts {
            content_changes.iter().for_each(|change| text.apply(change.clone()));
            let end = text.as_str().len();
            assert_eq!(text.offset(text.position(end)), end);
        }
    }
    has_message
}
