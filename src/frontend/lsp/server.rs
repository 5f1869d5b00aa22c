//! The server's main loop: it reads messages, keeps requests waiting until they can be answered, and publishes
//! diagnostics.

use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::Arc;

use crossbeam_channel::{Receiver, Select, TryRecvError};
use lsp_server::{ErrorCode, Message, Notification, Request, RequestId, Response};
use lsp_types::notification::{self as notice, Notification as _};
use lsp_types::request::{CodeActionResolveRequest, Initialize, Request as _, Shutdown, WorkspaceSymbolRequest};
use lsp_types::{DidChangeTextDocumentParams, DidChangeWorkspaceFoldersParams, DidCloseTextDocumentParams};
use lsp_types::{DidOpenTextDocumentParams, DidSaveTextDocumentParams, Uri};
use rustc_hash::FxHashMap;
use serde_json::{Value, from_value};

use super::buffers::{Buffer, Buffers};
use super::cache::Cache;
use super::client::{Client, log};
use super::context::{self, RequestContext};
use super::diagnostics::Published;
use super::locations::Locations;
use super::routes::{self, Answer, Handler};
use super::symbols;
use super::transport::{self, CANCELLED, Cancelled};
use super::workspace::{INTERNAL_ERROR, Stage, Workspace};
use crate::corpus::STACK_SIZE;
use crate::settings::{Flags, Home, Policy};

/// The protocol's exit code for a server that was not shut down first.
const ABRUPT: u8 = 1;

struct Server {
    client: Client,
    buffers: Buffers,
    workspace: Workspace,
    published: Published,
    /// By the root of a corpus and the fingerprint of a policy.
    caches: RefCell<FxHashMap<(PathBuf, u64), Arc<Cache>>>,
    /// The requests that wait for a corpus to come further.
    waiting: Vec<Request>,
    /// The documents for which nothing has been read ahead yet.
    unprepared: Vec<Uri>,
    cancelled: Cancelled,
    is_shut_down: bool,
}

/// Serves one editor on standard input and output, and gives the exit code.
pub fn serve(flags: Flags, home: Home) -> anyhow::Result<u8> {
    let cancelled = Cancelled::default();
    let messages = transport::listen(cancelled.clone())?;
    let Some(client) = initialize(&messages) else { return Ok(ABRUPT) };
    let (buffers, published, caches, waiting, unprepared) = Default::default();
    let workspace = Workspace::new(flags, home);
    let mut server =
        Server { client, buffers, workspace, published, caches, waiting, unprepared, cancelled, is_shut_down: false };
    server.run(&messages)?;
    Ok(if server.is_shut_down { 0 } else { ABRUPT })
}

fn initialize(messages: &Receiver<Message>) -> Option<Client> {
    loop {
        match messages.recv().ok()? {
            Message::Request(Request { id, method, params }) if method == Initialize::METHOD => {
                let client = Client::new(&params);
                respond(id, Ok(routes::capabilities(&client)));
                return Some(client);
            }
            Message::Request(it) => respond(it.id, Err((ErrorCode::ServerNotInitialized, "initialize first".into()))),
            Message::Notification(notification) if notification.method == notice::Exit::METHOD => return None,
            _ => {}
        }
    }
}

fn respond(id: RequestId, answer: Answer) {
    transport::send(match answer {
        Ok(result) => Response::new_ok(id, result),
        Err((code, message)) => Response::new_err(id, code as i32, message),
    });
}

/// Catches a panic, so that it fails one request and not the server.
fn isolated<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|_| INTERNAL_ERROR.into())
}

/// The document that a request is about. A code action has it among its data.
fn uri_of(request: &Request) -> Option<&str> {
    [&request.params, &request.params["data"]].into_iter().find_map(|it| it["textDocument"]["uri"].as_str())
}

impl Server {
    /// Takes in every message that has come before it does any work, so that none is done on outdated text.
    fn run(&mut self, messages: &Receiver<Message>) -> anyhow::Result<()> {
        loop {
            match messages.try_recv() {
                Ok(Message::Notification(it)) if it.method == notice::Exit::METHOD => return Ok(()),
                Ok(Message::Notification(notification)) => self.handle_notification(notification),
                Ok(Message::Request(request)) => {
                    self.workspace.pass_on_changes(&mut self.buffers)?;
                    self.take(request);
                }
                Ok(Message::Response(_)) => {}
                Err(TryRecvError::Disconnected) => return Ok(()),
                Err(TryRecvError::Empty) => {
                    self.workspace.pass_on_changes(&mut self.buffers)?;
                    self.follow_corpora();
                    let mut select = Select::new();
                    select.recv(messages);
                    self.workspace.listen(&mut select);
                    select.ready();
                }
            }
        }
    }

    fn handle_notification(&mut self, Notification { method, params }: Notification) {
        let handled = isolated(|| self.apply(&method, params).map_err(|error| error.to_string()));
        if let Err(cause) = handled.flatten() {
            log(format!("{method} was passed over: {cause}"));
        }
    }

    fn apply(&mut self, method: &str, parameters: Value) -> serde_json::Result<()> {
        match method {
            notice::DidOpenTextDocument::METHOD => {
                let DidOpenTextDocumentParams { text_document } = from_value(parameters)?;
                self.unprepared.push(text_document.uri.clone());
                self.buffers.open(text_document, &self.client);
            }
            notice::DidChangeTextDocument::METHOD => {
                let change: DidChangeTextDocumentParams = from_value(parameters)?;
                self.drop_requests_about(&change.text_document.uri);
                self.buffers.change(change);
            }
            notice::DidSaveTextDocument::METHOD => {
                let DidSaveTextDocumentParams { text_document, .. } = from_value(parameters)?;
                self.buffers.note_saved(&text_document.uri);
                self.buffers.regroup(&self.client);
            }
            notice::DidCloseTextDocument::METHOD => {
                let DidCloseTextDocumentParams { text_document } = from_value(parameters)?;
                self.drop_requests_about(&text_document.uri);
                self.buffers.close(&text_document.uri);
                self.published.withdraw(&text_document.uri);
            }
            notice::DidChangeWorkspaceFolders::METHOD => {
                let DidChangeWorkspaceFoldersParams { event } = from_value(parameters)?;
                event.removed.iter().for_each(|folder| self.client.remove_folder(&folder.uri));
                event.added.iter().for_each(|folder| self.client.add_folder(&folder.uri));
                self.buffers.regroup(&self.client);
            }
            notice::Cancel::METHOD => {
                let id = self.cancelled.take(&parameters);
                self.drop_requests(ErrorCode::RequestCanceled, |request| Some(&request.id) == id.as_ref());
            }
            _ => {}
        }
        Ok(())
    }

    /// Fails the waiting requests about a document that has changed, since their positions are in the old text.
    fn drop_requests_about(&mut self, uri: &Uri) {
        self.drop_requests(ErrorCode::ContentModified, |request| uri_of(request) == Some(uri.as_str()));
    }

    fn drop_requests(&mut self, code: ErrorCode, is_dropped: impl Fn(&Request) -> bool) {
        for request in self.waiting.extract_if(.., |request| is_dropped(request)) {
            respond(request.id, Err((code, "the request is outdated".into())));
        }
    }

    /// Answers a request, or lets it wait.
    fn take(&mut self, request: Request) {
        if request.method == Shutdown::METHOD {
            self.drop_requests(ErrorCode::RequestCanceled, |_| true);
            self.is_shut_down = true;
            return respond(request.id, Ok(Value::Null));
        }
        let cancellation = || Some(Err((ErrorCode::RequestCanceled, CANCELLED.into())));
        let answer = match self.cancelled.has(&request.id) {
            true => cancellation(),
            false => isolated(|| self.answer(&request)).unwrap_or_else(|it| Some(Err((ErrorCode::InternalError, it)))),
        };
        match if self.cancelled.has(&request.id) { cancellation() } else { answer } {
            Some(answer) => respond(request.id, answer),
            None => self.waiting.push(request),
        }
    }

    /// The answer to a request, or `None` if it has to wait.
    fn answer(&self, request: &Request) -> Option<Answer> {
        let refusal = |code, message: String| Some(Err((code, message)));
        match (request.method.as_str(), routes::route(&request.method), uri_of(request)) {
            _ if self.is_shut_down => refusal(ErrorCode::InvalidRequest, "the server is shut down".into()),
            (Initialize::METHOD, ..) => refusal(ErrorCode::InvalidRequest, "the server is initialized already".into()),
            (WorkspaceSymbolRequest::METHOD, ..) => {
                let names = |it| Ok(symbols::names(&self.workspace, &Locations::new(&self.buffers, &self.client), &it));
                let is_ready = self.workspace.all().all(|corpus| corpus.has_reached(Stage::Surveyed, None));
                is_ready.then(|| routes::answer(request.params.clone(), names))
            }
            // A quick fix has its edits already.
            (CodeActionResolveRequest::METHOD, _, None) => Some(Ok(request.params.clone())),
            (method, None, _) => refusal(ErrorCode::MethodNotFound, format!("there is no method {method}")),
            (_, Some(_), None) => refusal(ErrorCode::InvalidParams, "it names no document".into()),
            (_, Some((stage, handler)), Some(uri)) => match self.buffers.get(uri).filter(|buffer| buffer.is_tei) {
                Some(buffer) => self.answer_about(buffer, request, stage, handler),
                None => Some(Ok(Value::Null)),
            },
        }
    }

    fn answer_about(&self, buffer: &Buffer, request: &Request, stage: Stage, handler: Handler) -> Option<Answer> {
        let corpus = self.workspace.get(&buffer.root).filter(|it| it.has_reached(stage, Some(&buffer.file)))?;
        if let Some(failure) = corpus.failure.as_ref().filter(|_| stage == Stage::Complete) {
            return Some(Err((ErrorCode::RequestFailed, failure.clone())));
        }
        // After a failure the verdicts are of earlier text.
        let verdicts = corpus.verdicts.as_ref().filter(|_| stage == Stage::Known || corpus.failure.is_none());
        let Some((verdicts, policy)) = verdicts.and_then(|it| Some((it, it.policy(&buffer.file)?))) else {
            return Some(Ok(Value::Null));
        };
        let context = RequestContext {
            buffer,
            client: &self.client,
            corpus,
            verdicts,
            cache: &self.cache(buffer, policy),
            locations: Locations::new(&self.buffers, &self.client),
            is_cancelled: &|| self.cancelled.has(&request.id),
            draft: Default::default(),
            includers: Default::default(),
        };
        Some(handler(&context, request.params.clone()))
    }

    fn cache(&self, buffer: &Buffer, policy: &Arc<Policy>) -> Arc<Cache> {
        let new = || Arc::new(Cache::new(policy.clone()));
        let mut caches = self.caches.borrow_mut();
        let cache = caches.entry((buffer.root.clone(), policy.fingerprint)).or_insert_with(new);
        // A corpus that was started again has other buffers behind its files.
        if !std::ptr::addr_eq(cache.policy.project.files(), policy.project.files()) {
            *cache = new();
        }
        cache.clone()
    }

    /// Publishes what the corpora have found, and answers the requests that waited for that.
    fn follow_corpora(&mut self) {
        self.workspace.receive_updates(&self.client);
        if self.is_shut_down {
            return;
        }
        let locations = Locations::new(&self.buffers, &self.client);
        for buffer in self.buffers.all() {
            isolated(|| self.published.update(buffer, self.workspace.get(&buffer.root), &locations))
                .unwrap_or_else(log);
        }
        std::mem::take(&mut self.waiting).into_iter().for_each(|request| self.take(request));
        self.unprepared = std::mem::take(&mut self.unprepared).into_iter().filter(|it| !self.prepare(it)).collect();
    }

    /// Starts to read on another thread what requests about a document will need. It returns `false` if that must wait
    /// for the document's verdict.
    fn prepare(&self, uri: &Uri) -> bool {
        let Some(buffer) = self.buffers.get(uri.as_str()).filter(|buffer| buffer.is_tei) else { return true };
        let Some(verdicts) = self.workspace.get(&buffer.root).and_then(|it| it.verdicts.clone()) else { return false };
        let Some(cache) = verdicts.policy(&buffer.file).map(|it| self.cache(buffer, it)) else { return false };
        // This is also the time to drop what only closed documents or earlier settings had use for.
        let policy = |it: &Buffer| Some(self.workspace.get(&it.root)?.verdicts.as_ref()?.policy(&it.file)?.fingerprint);
        let in_use: Vec<u64> = self.buffers.all().filter_map(policy).collect();
        self.caches.borrow_mut().retain(|(_, fingerprint), _| in_use.contains(fingerprint));
        let file = buffer.file.clone();
        // Without the thread, the first request does the reading.
        _ = std::thread::Builder::new()
            .stack_size(STACK_SIZE)
            .spawn(move || context::prepare(&file, &verdicts, &cache));
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_becomes_the_error_of_one_request() {
        assert_eq!(isolated::<()>(|| panic!("out of order")), Err(INTERNAL_ERROR.into()));
    }
}
