mod advice;
mod datatypes;
mod limits;
mod messages;
mod model;
mod schemas;
mod suites;
mod walk;

use std::collections::HashMap;
use std::sync::Arc;

use url::Url;

use super::{Error, Grammar, Parts, Syntax};
use crate::xml::{Document, Fault, Loader, Resource, Source};

const FOLDER: &str = "https://example.org/";

/// Files in memory, by their paths within [`FOLDER`].
struct Files(HashMap<String, String>);

impl Files {
    fn new(files: &[(&str, &str)]) -> Self {
        Self(files.iter().map(|(path, text)| (path.to_string(), text.to_string())).collect())
    }

    fn load(&self, path: &str) -> Result<Parts, Error> {
        let syntax = if path.ends_with(".rnc") { Syntax::Compact } else { Syntax::Xml };
        Parts::load(&format!("{FOLDER}{path}"), syntax, self)
    }

    fn compile(&self, path: &str) -> Result<Grammar, Error> {
        Grammar::compile(&self.load(path)?)
    }
}

impl Loader for Files {
    fn text(&self, base: &str, href: &str) -> Result<Resource<Source>, String> {
        let uri = String::from(Url::parse(base).unwrap().join(href).map_err(|error| error.to_string())?);
        let text = uri.strip_prefix(FOLDER).and_then(|path| self.0.get(path)).ok_or("no such file")?;
        Ok(Resource { content: Arc::new(Source::new(&uri, text.clone())), uri })
    }

    fn document(&self, base: &str, href: &str) -> Result<Resource<Document>, String> {
        let Resource { uri, content } = self.text(base, href)?;
        let document = Document::parse(&uri, content.text()).map_err(|malformed| malformed.fault.message)?;
        Ok(Resource { uri, content: Arc::new(document) })
    }
}

fn compact(schema: &str) -> Result<Grammar, Error> {
    Files::new(&[("a.rnc", schema)]).compile("a.rnc")
}

fn faults(grammar: &Grammar, document: &str) -> Vec<Fault> {
    let mut faults = Vec::new();
    grammar.validate(&Document::parse("a.xml", document).unwrap(), false, &mut faults);
    faults
}

/// Each fault as `rule: message | help`, without the family.
fn findings(schema: &str, document: &str) -> Vec<String> {
    let line = |fault: Fault| {
        format!("{}: {} | {}", fault.rule.trim_start_matches("schema/"), fault.message, fault.help.unwrap_or_default())
    };
    faults(&compact(schema).unwrap(), document).into_iter().map(line).collect()
}

/// Asserts the verdicts on documents that consist of `<r>` with the given content.
#[track_caller]
fn assert_verdicts(grammar: &Grammar, valid: &[&str], invalid: &[&str]) {
    for content in valid {
        assert_eq!(faults(grammar, &format!("<r>{content}</r>")), [], "{content}");
    }
    for content in invalid {
        assert_ne!(faults(grammar, &format!("<r>{content}</r>")), [], "{content}");
    }
}

/// An element of the XML syntax, with the namespace declared.
fn xml(name: &str, rest: &str) -> String {
    format!("<{name} xmlns='{}' {rest}</{name}>", super::NAMESPACE)
}
