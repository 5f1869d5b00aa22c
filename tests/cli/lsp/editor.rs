//! An editor for tests. It counts in UTF-16, and a `|` in a text marks the caret.

use std::collections::BTreeMap;

use serde_json::{Value, json};
use url::Url;

use super::wire::Wire;
use crate::support::Sandbox;

pub struct Editor<'a> {
    pub wire: Wire,
    sandbox: &'a Sandbox,
    /// The version and text of each open file, by its name.
    buffers: BTreeMap<String, (i64, String)>,
    /// Every notification so far.
    pub told: Vec<Value>,
}

pub fn position(text: &str, offset: usize) -> Value {
    let line = text[..offset].rsplit('\n').next().unwrap();
    json!({"line": text[..offset].matches('\n').count(), "character": line.encode_utf16().count()})
}

fn offset(text: &str, sought: &Value) -> usize {
    (0..=text.len()).find(|at| text.is_char_boundary(*at) && position(text, *at) == *sought).unwrap()
}

/// The text with these edits of the protocol made.
pub fn edited(text: &str, edits: &[Value]) -> String {
    let span = |edit: &Value| offset(text, &edit["range"]["start"])..offset(text, &edit["range"]["end"]);
    let (mut edits, mut result) = (edits.to_vec(), text.to_owned());
    edits.sort_by_key(|edit| span(edit).start);
    edits.iter().rev().for_each(|edit| result.replace_range(span(edit), edit["newText"].as_str().unwrap()));
    result
}

impl<'a> Editor<'a> {
    pub fn start(sandbox: &'a Sandbox) -> Self {
        let text_document = json!({"documentSymbol": {"hierarchicalDocumentSymbolSupport": true}});
        Self::start_with(sandbox, &[], json!({"textDocument": text_document})).0
    }

    /// Also gives the server's capabilities.
    pub fn start_with(sandbox: &'a Sandbox, arguments: &[&str], capabilities: Value) -> (Self, Value) {
        let wire = Wire::start(&mut sandbox.command(&[&["lsp"], arguments].concat()));
        let mut editor = Self { wire, sandbox, buffers: BTreeMap::new(), told: Vec::new() };
        let mut result = editor.result("initialize", json!({"rootUri": editor.uri(""), "capabilities": capabilities}));
        editor.wire.notify("initialized", json!({}));
        (editor, result["capabilities"].take())
    }

    pub fn uri(&self, name: &str) -> String {
        Url::from_file_path(self.sandbox.path(name)).unwrap().into()
    }

    pub fn name(&self, uri: &str) -> String {
        let path = Url::parse(uri).unwrap().to_file_path().unwrap();
        path.strip_prefix(self.sandbox.path("")).unwrap().to_string_lossy().replace('\\', "/")
    }

    /// The buffer, or else the saved file.
    pub fn text(&self, name: &str) -> String {
        let saved = || std::fs::read_to_string(self.sandbox.path(name)).unwrap();
        self.buffers.get(name).map_or_else(saved, |(_, text)| text.clone())
    }

    pub fn open(&mut self, name: &str) {
        self.set(name, &self.text(name));
    }

    /// Opens the file with this text, or changes only what differs from its buffer. Gives the caret's position.
    pub fn set(&mut self, name: &str, marked: &str) -> Value {
        let caret = marked.find('|').filter(|_| !name.ends_with(".rnc"));
        let new = caret.map_or(marked.into(), |_| marked.replacen('|', "", 1));
        let version = self.buffers.get(name).map_or(1, |(version, _)| version + 1);
        let mut document = json!({"uri": self.uri(name), "version": version});
        match self.buffers.insert(name.into(), (version, new.clone())) {
            None => {
                (document["text"], document["languageId"]) = (json!(new), json!("xml"));
                self.wire.notify("textDocument/didOpen", json!({"textDocument": document}));
            }
            Some((_, old)) => {
                let same = |pair: (char, char)| (pair.0 == pair.1).then(|| pair.0.len_utf8());
                let start: usize = old.chars().zip(new.chars()).map_while(same).sum();
                let end: usize = old[start..].chars().rev().zip(new[start..].chars().rev()).map_while(same).sum();
                let range = json!({"start": position(&old, start), "end": position(&old, old.len() - end)});
                let changes = json!([{"range": range, "text": new[start..new.len() - end]}]);
                self.wire
                    .notify("textDocument/didChange", json!({"textDocument": document, "contentChanges": changes}));
            }
        }
        position(&new, caret.unwrap_or(0))
    }

    pub fn replace(&mut self, name: &str, old: &str, new: &str) -> Value {
        assert!(self.text(name).contains(old), "{name} has no {old}");
        self.set(name, &self.text(name).replacen(old, new, 1))
    }

    pub fn close(&mut self, name: &str) {
        self.buffers.remove(name);
        self.wire.notify("textDocument/didClose", json!({"textDocument": {"uri": self.uri(name)}}));
    }

    /// The first response from now on that has this id.
    pub fn response(&mut self, id: impl Into<Value>) -> Value {
        let id = id.into();
        loop {
            match self.wire.receive() {
                message if message["method"].is_string() => self.told.push(message),
                message if message["id"] == id => return message,
                _ => {}
            }
        }
    }

    #[track_caller]
    pub fn result(&mut self, method: &str, parameters: Value) -> Value {
        let id = self.wire.ask(method, parameters);
        let response = self.response(id);
        response.get("result").unwrap_or_else(|| panic!("{response}")).clone()
    }

    /// The parameters of any request about a position.
    pub fn at(&self, name: &str, position: &Value) -> Value {
        json!({
            "textDocument": {"uri": self.uri(name)},
            "position": position,
            "range": {"start": position, "end": position},
            "context": {"triggerKind": 1, "includeDeclaration": true, "diagnostics": []},
        })
    }

    /// Asks about the place where the file has this text, in which the caret is marked.
    #[track_caller]
    pub fn ask_at(&mut self, method: &str, name: &str, marked: &str) -> Value {
        let caret = self.replace(name, &marked.replace('|', ""), marked);
        self.result(&format!("textDocument/{method}"), self.at(name, &caret))
    }

    /// Waits until the server has nothing left to do, since it gives the corpus's names only then.
    pub fn settle(&mut self) {
        self.result("workspace/symbol", json!({"query": "nobody at all"}));
    }

    pub fn diagnostics(&mut self, name: &str) -> Vec<Value> {
        self.settle();
        let is_for_it = |it: &&Value| it["params"]["uri"].as_str().is_some_and(|uri| self.name(uri) == name);
        let Some(last) = self.told.iter().rfind(is_for_it) else { return Vec::new() };
        assert_eq!(last["params"]["version"].as_i64(), self.buffers.get(name).map(|(version, _)| *version));
        last["params"]["diagnostics"].as_array().unwrap().clone()
    }

    pub fn rules(&mut self, name: &str) -> Vec<String> {
        self.diagnostics(name).iter().map(|it| it["code"].as_str().unwrap().into()).collect()
    }

    pub fn within(&self, name: &str, range: &Value) -> String {
        let text = self.text(name);
        text[offset(&text, &range["start"])..offset(&text, &range["end"])].into()
    }

    /// `name:line text` for a location, with lines counted from 1.
    pub fn place(&self, location: &Value) -> String {
        let name = self.name(location["uri"].as_str().unwrap_or_else(|| panic!("{location} is no location")));
        let line = location["range"]["start"]["line"].as_u64().unwrap() + 1;
        format!("{name}:{line} {}", self.within(&name, &location["range"]))
    }

    /// Makes a workspace edit in the buffers, opening files where it must.
    pub fn apply(&mut self, edit: &Value) {
        for (uri, edits) in edit["changes"].as_object().unwrap() {
            let name = self.name(uri);
            self.set(&name, &edited(&self.text(&name), edits.as_array().unwrap()));
        }
    }
}
