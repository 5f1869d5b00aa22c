mod collections;
mod published;
mod reuse;
mod rules;

use std::sync::Arc;

use url::Url;

use super::{NAMESPACE, Schema};
use crate::base::rule::Selection;
use crate::xml::{Document, Fault, Loader, Resource, Source};

/// Files by their paths under `file:///`.
struct Files<'a>(&'a [(&'a str, &'a str)]);

const NO_FILES: Files<'static> = Files(&[]);

impl Loader for Files<'_> {
    fn text(&self, base: &str, href: &str) -> Result<Resource<Source>, String> {
        let url = Url::parse(base).unwrap().join(href).unwrap();
        let (path, text) = self.0.iter().find(|(path, _)| url.path().ends_with(path)).ok_or("there is no such file")?;
        Ok(Resource { uri: url.into(), content: Arc::new(Source::new(path, text.to_string())) })
    }

    fn document(&self, base: &str, href: &str) -> Result<Resource<Document>, String> {
        self.text(base, href).map(|source| resource(&source.uri, source.content.text()))
    }
}

fn resource(uri: &str, text: &str) -> Resource<Document> {
    Resource { uri: uri.into(), content: Arc::new(Document::parse("file.xml", text).unwrap()) }
}

fn file(attributes: &str, content: &str) -> Resource<Document> {
    let namespaces = format!("xmlns='{NAMESPACE}' xmlns:xsl='http://www.w3.org/1999/XSL/Transform'");
    resource("file:///project/schema/rules.sch", &format!("<schema {namespaces} {attributes}>{content}</schema>"))
}

fn schema(content: &str, files: &Files<'_>) -> Schema {
    Schema::standalone(&file("queryBinding='xslt2'", content), None, files).unwrap()
}

fn faults(schema: &Schema, document: &str, files: &Files<'_>) -> Vec<Fault> {
    let (document, mut faults) = (Document::parse("/project/texts/a.xml", document).unwrap(), Vec::new());
    schema.validate(&document, None, &Selection::default(), files, &mut faults);
    faults
}

fn texts(faults: Vec<Fault>) -> Vec<String> {
    faults.into_iter().map(|fault| fault.message).collect()
}

fn messages(content: &str, document: &str) -> Vec<String> {
    texts(faults(&schema(content, &NO_FILES), document, &NO_FILES))
}

/// A pattern that reports the value of `select` at each match of `context`.
fn showing(context: &str, select: &str) -> String {
    format!(
        r#"<pattern><rule context="{context}"><report test="true()"><value-of select="{select}"/></report></rule></pattern>"#
    )
}
