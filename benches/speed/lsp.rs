//! How soon the language server answers a keystroke, with the whole corpus behind the open document.

#[path = "../../tests/cli/lsp/wire.rs"]
mod wire;

use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::{Context, ensure};
use serde_json::{Value, json};
use url::Url;

use self::wire::Wire;
use crate::measure::{seconds, teiscope};

/// The document that is nearest to this size is edited.
const SIZE: u64 = 200_000;
const KEYSTROKES: usize = 101;
/// As a fast typist leaves between two keys.
const PAUSE: Duration = Duration::from_millis(100);

#[derive(clap::Args)]
pub struct Arguments {
    /// A folder of TEI in UTF-8
    corpus: PathBuf,
    /// Its schema
    #[arg(long)]
    schema: PathBuf,
}

struct Typist {
    wire: Wire,
    uri: String,
    version: u64,
    /// The start of the last paragraph's content.
    line: usize,
    column: usize,
}

pub fn run(Arguments { corpus, schema }: &Arguments) -> anyhow::Result<()> {
    let (corpus, home) = (corpus.canonicalize()?, tempfile::tempdir()?);
    let files = ignore::Walk::new(&corpus).flatten().filter(|it| it.path().extension().is_some_and(|it| it == "xml"));
    let file = files.min_by_key(|it| it.metadata().map_or(u64::MAX, |it| it.len().abs_diff(SIZE)));
    let file = file.context("there is no .xml file")?.into_path();
    let text = std::fs::read_to_string(&file)?;
    let before = &text[..text.rfind("<p>").context("the document has no <p>")? + "<p>".len()];
    let uri = |path| Url::from_file_path(path).map(String::from).ok().context("a path makes no URI");
    let mut typist = Typist {
        wire: Wire::start(teiscope(home.path(), &["lsp", "--schema"]).arg(schema)),
        uri: uri(&file)?,
        version: 0,
        line: before.matches('\n').count(),
        column: before.rsplit('\n').next().unwrap_or_default().encode_utf16().count(),
    };
    typist.result("initialize", json!({"rootUri": uri(&corpus)?, "capabilities": {}}));
    println!("{}, {} kB\n\n| Work | Median | Nine in ten within |\n|---|---|---|", file.display(), text.len() / 1000);

    let (started, document) =
        (Instant::now(), json!({"uri": typist.uri, "languageId": "xml", "version": 0, "text": text}));
    typist.wire.notify("textDocument/didOpen", json!({"textDocument": document}));
    ensure!(typist.diagnostics().iter().all(|it| it["code"] != "not-done"), "the document is not checked");
    println!("| The first diagnostics | {} | |", seconds(started.elapsed()));
    typist.result("workspace/symbol", json!({"query": ""}));
    println!("| The whole corpus checked and surveyed | {} | |", seconds(started.elapsed()));

    // Each text has a fault of its own, so that every check runs and no earlier verdict can pass for it.
    row("Diagnostics after a keystroke", |number| {
        let (typed, started) = (format!("<x{number}/>"), Instant::now());
        typist.write(0, &typed);
        let is_found =
            typist.diagnostics().iter().any(|it| it["message"].to_string().contains(&format!("<x{number}>")));
        let time = started.elapsed();
        typist.write(typed.len(), "");
        is_found.then_some(time)
    })?;
    for (work, typed) in [("an element", "<"), ("an attribute", "<hi "), ("a pointer", "<persName ref=\"")] {
        row(&format!("Completion of {work} after a keystroke"), |_| typist.complete(typed))?;
    }
    Ok(())
}

/// `keystroke` gives no time if the answer was wrong.
fn row(work: &str, mut keystroke: impl FnMut(usize) -> Option<Duration>) -> anyhow::Result<()> {
    let timed = |number| {
        std::thread::sleep(PAUSE);
        keystroke(number)
    };
    let mut times: Vec<Duration> =
        (0..KEYSTROKES).map(timed).collect::<Option<_>>().context(format!("{work}: nothing came"))?;
    times.sort();
    println!("| {work} | {} | {} |", seconds(times[KEYSTROKES / 2]), seconds(times[KEYSTROKES * 9 / 10]));
    Ok(())
}

impl Typist {
    fn position(&self, further: usize) -> Value {
        json!({"line": self.line, "character": self.column + further})
    }

    /// Replaces so many characters at the caret.
    fn write(&mut self, replaced: usize, text: &str) {
        self.version += 1;
        let change = json!({"range": {"start": self.position(0), "end": self.position(replaced)}, "text": text});
        let document = json!({"uri": self.uri, "version": self.version});
        self.wire.notify("textDocument/didChange", json!({"textDocument": document, "contentChanges": [change]}));
    }

    fn wait_for(&self, is_awaited: impl Fn(&Value) -> bool) -> Value {
        std::iter::repeat_with(|| self.wire.receive()).find(is_awaited).unwrap_or_default()
    }

    fn diagnostics(&self) -> Vec<Value> {
        let told = self.wait_for(|message| message["params"]["version"] == self.version);
        told["params"]["diagnostics"].as_array().cloned().unwrap_or_default()
    }

    fn result(&mut self, method: &str, parameters: Value) -> Value {
        let id = self.wire.ask(method, parameters);
        self.wait_for(|message| message["id"] == id)["result"].take()
    }

    fn complete(&mut self, typed: &str) -> Option<Duration> {
        let started = Instant::now();
        self.write(0, typed);
        let parameters = json!({"textDocument": {"uri": self.uri}, "position": self.position(typed.len())});
        let has_items = self.result("textDocument/completion", parameters)["items"][0].is_object();
        let time = started.elapsed();
        self.write(typed.len(), "");
        has_items.then_some(time)
    }
}
