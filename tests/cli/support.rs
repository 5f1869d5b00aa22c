//! A corpus in a temporary folder, and the binary to run in it.

use std::path::PathBuf;
use std::process::Command;

use serde_json::Value;

pub const NAMESPACES: &str = r#"xmlns="http://www.tei-c.org/ns/1.0" xmlns:xi="http://www.w3.org/2001/XInclude""#;

/// On one line. `more` follows `fileDesc`.
pub fn header(title: &str, more: &str) -> String {
    format!(
        "<teiHeader><fileDesc><titleStmt><title>{title}</title></titleStmt><publicationStmt><p>Unpublished</p>\
         </publicationStmt><sourceDesc><p>Invented</p></sourceDesc></fileDesc>{more}</teiHeader>"
    )
}

/// A valid document, with its header on line 2 and `body` from line 4 on.
pub fn tei_with(more_header: &str, body: &str) -> String {
    format!("<TEI {NAMESPACES}>\n{}\n<text><body>\n{body}\n</body></text>\n</TEI>\n", header("A title", more_header))
}

pub fn tei(body: &str) -> String {
    tei_with("", body)
}

/// A corpus with its header on line 2, and the includes of these members from line 3 on.
pub fn corpus_of(more_header: &str, members: &[&str]) -> String {
    let includes: String = members.iter().map(|member| format!("<xi:include href='{member}'/>\n")).collect();
    format!("<teiCorpus {NAMESPACES}>\n{}\n{includes}</teiCorpus>\n", header("A corpus", more_header))
}

/// The document with a declaration of this schema on its first line.
pub fn declaring(schema: &str, document: &str) -> String {
    format!("<?xml-model href='{schema}'?>{document}")
}

/// A Schematron schema with one assertion, in which `t` is TEI's prefix.
pub fn schematron(id: &str, context: &str, test: &str) -> String {
    format!(
        "<schema xmlns='http://purl.oclc.org/dsdl/schematron' queryBinding='xslt2'>\
         <ns prefix='t' uri='http://www.tei-c.org/ns/1.0'/><pattern id='{id}'><rule context=\"{context}\">\
         <assert test=\"{test}\">It is broken.</assert></rule></pattern></schema>"
    )
}

/// A grammar that allows these elements anywhere, with any attributes, and `TEI` or `teiCorpus` as the root.
pub fn grammar_with(more_elements: &[&str]) -> String {
    let usual =
        "TEI teiCorpus teiHeader fileDesc titleStmt title publicationStmt sourceDesc text body group div p hi date";
    let names = usual.split(' ').chain(more_elements.iter().copied()).map(|name| format!("\\{name}"));
    format!(
        "default namespace = 'http://www.tei-c.org/ns/1.0'\nstart = element TEI | teiCorpus {{ Content }}\n\
         Content = attribute * {{ text }}*, (text | element {} {{ Content }})*",
        names.collect::<Vec<_>>().join(" | ")
    )
}

pub struct Sandbox(tempfile::TempDir);

pub struct Outcome {
    pub code: i32,
    pub out: String,
    pub err: String,
}

impl Sandbox {
    pub fn with(files: &[(&str, &str)]) -> Self {
        let sandbox = Self(tempfile::tempdir().unwrap());
        std::fs::create_dir(sandbox.path("")).unwrap();
        files.iter().for_each(|(name, content)| sandbox.write(name, content));
        sandbox
    }

    /// In the corpus, which is the folder in which commands run.
    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join("corpus").join(name)
    }

    pub fn home(&self) -> PathBuf {
        self.0.path().join("home")
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_teiscope"));
        command.args(arguments).current_dir(self.path("")).env("TEISCOPE_HOME", self.home());
        command.env_remove("CLICOLOR_FORCE").env_remove("NO_COLOR");
        command
    }

    pub fn run(&self, arguments: &[&str]) -> Outcome {
        Outcome::of(&mut self.command(arguments))
    }

    /// What the command prints with `--format json`.
    pub fn json(&self, arguments: &[&str]) -> Value {
        let outcome = self.run(&[arguments, &["--format", "json"]].concat());
        outcome.out.parse().unwrap_or_else(|_| panic!("exit {}: {}{}", outcome.code, outcome.out, outcome.err))
    }

    /// `path status` for each document that `check` reports with these arguments.
    pub fn verdicts(&self, arguments: &[&str]) -> Vec<String> {
        let verdict = |it: &Value| format!("{} {}", it["path"].as_str().unwrap(), it["status"].as_str().unwrap());
        self.json(&[&["check"], arguments].concat())["documents"].as_array().unwrap().iter().map(verdict).collect()
    }

    /// `path:line rule` for each finding of `check` with these arguments.
    pub fn findings(&self, arguments: &[&str]) -> Vec<String> {
        let mut findings = Vec::new();
        for document in self.json(&[&["check"], arguments].concat())["documents"].as_array().unwrap() {
            for finding in document["findings"].as_array().unwrap() {
                let (path, rule) = (document["path"].as_str().unwrap(), finding["rule"].as_str().unwrap());
                findings.push(format!("{path}:{} {rule}", finding["line"]));
            }
        }
        findings
    }
}

impl Outcome {
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Self { code: output.status.code().unwrap(), out: text(&output.stdout), err: text(&output.stderr) }
    }

    /// Asserts that the command could not do its job, and said this.
    #[track_caller]
    pub fn refused_with(&self, words: &str) {
        assert!(self.code == 2 && self.err.contains(words), "exit {}: {}", self.code, self.err);
    }
}
