//! The life of the server, and all that an editor may get wrong.

use serde_json::{Value, json};

use super::editor::Editor;
use super::wire::{Wire, framed};
use crate::support::{Sandbox, declaring, tei};

#[test]
fn it_must_be_initialized_first_and_shut_down_last() {
    let sandbox = Sandbox::with(&[]);
    let mut wire = Wire::start(&mut sandbox.command(&["lsp", "--stdio"]));
    wire.ask("textDocument/hover", json!({}));
    assert_eq!(wire.receive()["error"]["code"], -32002);
    wire.notify("exit", Value::Null);
    assert_eq!(wire.server.wait().unwrap().code(), Some(1));

    let mut editor = Editor::start(&sandbox);
    editor.result("shutdown", Value::Null);
    let late = editor.wire.ask("workspace/symbol", json!({"query": ""}));
    assert_eq!(editor.response(late)["error"]["code"], -32600);
    drop(editor.wire.server.stdin.take());
    assert_eq!(editor.wire.server.wait().unwrap().code(), Some(0));
}

#[test]
fn positions_are_counted_in_the_first_encoding_that_the_editor_offers() {
    let sandbox = Sandbox::with(&[]);
    for (offered, chosen, column) in
        [(json!(null), "utf-16", 7), (json!(["x", "utf-8", "utf-16"]), "utf-8", 12), (json!(["utf-32"]), "utf-32", 6)]
    {
        let (mut editor, capabilities) =
            Editor::start_with(&sandbox, &[], json!({"general": {"positionEncodings": offered}}));
        assert_eq!(capabilities["positionEncoding"], chosen);
        editor.set("a.xml", &tei("<p>𐌰語é<hi/></p>").replace('\n', "\r\n"));
        // The second change is in the text as the first has left it.
        let at = |more: u64| json!({"line": 3, "character": column + more});
        let changes = json!([
            {"range": {"start": at(1), "end": at(3)}, "text": "x"},
            {"range": {"start": at(2), "end": at(2)}, "text": "yz"},
        ]);
        let document = json!({"uri": editor.uri("a.xml"), "version": 1});
        editor.diagnostics("a.xml");
        editor.wire.notify("textDocument/didChange", json!({"textDocument": document, "contentChanges": changes}));
        let diagnostic = editor.diagnostics("a.xml").remove(0);
        assert!(diagnostic["message"].as_str().unwrap().contains("<xyz>"), "{diagnostic}");
        assert_eq!(diagnostic["range"], json!({"start": at(0), "end": at(6)}));
    }
}

#[test]
fn no_bad_message_ends_the_server() {
    let sandbox = Sandbox::with(&[("a.xml", &tei("<p/>"))]);
    let mut editor = Editor::start(&sandbox);
    editor.open("a.xml");
    for (bytes, code) in [
        (framed("{not json"), -32700),
        (framed("[1]"), -32600),
        (format!("nonsense\r\n\r\n{{}}{}", framed("")), -32700),
        ("Content-Length: 99999999999999\r\n\r\n".into(), -32600),
    ] {
        editor.wire.write(&bytes);
        assert_eq!(editor.response(Value::Null)["error"]["code"], code, "{bytes}");
    }
    let nowhere = editor.at("a.xml", &json!({"line": -1}));
    for (method, parameters, code) in [("no/such", json!({}), -32601), ("textDocument/hover", nowhere, -32602)] {
        let id = editor.wire.ask(method, parameters);
        assert_eq!(editor.response(id)["error"]["code"], code);
    }
    editor.wire.notify("textDocument/didChange", json!({"textDocument": 1}));
    assert!(editor.result("textDocument/hover", editor.at("a.xml", &json!({"line": 99, "character": 99}))).is_null());

    let change = json!({"textDocument": {"uri": editor.uri("a.xml"), "version": 1}, "contentChanges": [{"text": tei("<foo>?</foo>")}]});
    let change = json!({"method": "textDocument/didChange", "params": change}).to_string();
    editor.wire.write(&framed(&change.replace('?', "\\ud800")));
    assert!(editor.rules("a.xml").contains(&"tei/unknown-element".into()));
}

#[test]
fn a_uri_comes_back_as_the_editor_spelt_it() {
    let sandbox = Sandbox::with(&[("Briefe 書/é.xml", &tei("<p/>"))]);
    let mut editor = Editor::start(&sandbox);
    let (root, escaped) = (editor.uri(""), editor.uri("Briefe 書/é.xml"));
    let lower = format!("{root}/Briefe%20%e6%9b%b8/%c3%a9.xml");
    let on_drive = "file:///c%3A/My%20Letters/a.xml".to_owned();
    for (sent, expected) in [(&format!("{root}/Briefe 書/é.xml"), &escaped), (&lower, &lower), (&on_drive, &on_drive)]
    {
        let document = json!({"uri": sent, "languageId": "xml", "version": 1, "text": tei("<foo/>")});
        editor.wire.notify("textDocument/didOpen", json!({"textDocument": document}));
        editor.settle();
        let told = editor.told.iter().rfind(|it| it["params"]["uri"] == **expected).unwrap();
        assert_eq!(told["params"]["diagnostics"][0]["code"], "tei/unknown-element");
        editor.wire.notify("textDocument/didClose", json!({"textDocument": {"uri": sent}}));
    }
}

/// Written at once, so that the server has them all long before it has judged the text.
fn at_once(messages: &[Value]) -> String {
    messages.iter().map(|message| framed(&message.to_string())).collect()
}

fn change(editor: &Editor<'_>, version: u64, body: &str) -> Value {
    let text = tei(&format!("{body}{}", "<p/>".repeat(20_000)));
    let parameters =
        json!({"textDocument": {"uri": editor.uri("a.xml"), "version": version}, "contentChanges": [{"text": text}]});
    json!({"method": "textDocument/didChange", "params": parameters})
}

#[test]
fn a_request_that_is_cancelled_or_outdated_is_dropped() {
    let sandbox = Sandbox::with(&[("a.xml", &tei("<p/>"))]);
    let mut editor = Editor::start(&sandbox);
    editor.open("a.xml");
    let parameters = editor.at("a.xml", &json!({"line": 0, "character": 0}));
    let request = |id: &str| json!({"id": id, "method": "textDocument/references", "params": parameters});
    let cancel = json!({"method": "$/cancelRequest", "params": {"id": "a"}});
    let mut small = change(&editor, 3, "");
    small["params"]["contentChanges"][0]["text"] = tei("<p/>").into();
    editor.wire.write(&at_once(&[change(&editor, 2, ""), request("a"), request("b"), cancel, small]));
    assert_eq!(editor.response("a")["error"]["code"], -32800);
    assert_eq!(editor.response("b")["error"]["code"], -32801);
}

#[test]
fn of_many_quick_changes_the_stale_ones_are_not_judged_aloud() {
    let sandbox = Sandbox::with(&[("a.xml", &tei("<p/>"))]);
    let mut editor = Editor::start(&sandbox);
    editor.open("a.xml");
    let changes: Vec<Value> = (2..=30).map(|version| change(&editor, version, &format!("<v{version}/>"))).collect();
    editor.wire.write(&at_once(&changes));
    editor.settle();
    let told: Vec<&Value> =
        editor.told.iter().map(|it| &it["params"]).filter(|it| it["version"].as_u64() > Some(1)).collect();
    assert!(told.len() < changes.len() && told.last().unwrap()["version"] == 30);
    for it in told {
        assert!(it["diagnostics"][0]["message"].as_str().unwrap().contains(&format!("<v{}>", it["version"])));
    }
}

#[test]
fn it_writes_no_file_and_opens_no_connection() {
    let listener = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    let schema = format!("http://{}/s.rng", listener.local_addr().unwrap());
    let saved = declaring(&schema, &tei("<p/>"));
    let sandbox = Sandbox::with(&[("a.xml", &saved)]);
    let mut editor = Editor::start(&sandbox);
    editor.replace("a.xml", "<p/>", "<p n='1'/>");
    for method in ["hover", "definition", "completion"] {
        editor.ask_at(method, "a.xml", "s.r|ng");
        editor.ask_at(method, "a.xml", "<|p n");
    }
    assert_eq!(editor.rules("a.xml"), ["schema/unavailable"]);
    listener.set_nonblocking(true).unwrap();
    assert!(listener.accept().is_err() && !sandbox.home().exists());
    assert_eq!(std::fs::read_dir(sandbox.path("")).unwrap().count(), 1);
    assert_eq!(std::fs::read_to_string(sandbox.path("a.xml")).unwrap(), saved);
}
