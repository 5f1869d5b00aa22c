mod catalogs;
mod layers;
mod places;
mod store;

use std::fs;
use std::path::Path;

use tempfile::TempDir;
use url::Url;

use super::declaration::{NVDL, RELAX_NG, SCHEMATRON};
use super::*;
use crate::base::rule::Severity;
use crate::files::disk;
use crate::xml::Reader;

/// A project folder, with a store and a folder of strangers' files beside it.
pub(super) struct Project {
    home: TempDir,
    pub options: SchemaOptions,
    pub selection: Selection,
    mappings: Vec<(String, PathBuf)>,
    catalogs: Vec<PathBuf>,
}

impl Project {
    pub fn new(files: &[(&str, &str)]) -> Self {
        let home = TempDir::new().unwrap();
        let options = SchemaOptions { store: home.path().join("store"), ..SchemaOptions::default() };
        let project =
            Self { home, options, selection: Selection::default(), mappings: Vec::new(), catalogs: Vec::new() };
        fs::create_dir(project.home.path().join("project")).unwrap();
        files.iter().for_each(|(name, text)| project.write(name, text));
        project
    }

    pub fn path(&self, name: &str) -> PathBuf {
        let (folder, name) = name.strip_prefix("../").map_or(("project", name), |name| ("", name));
        dunce::canonicalize(self.home.path()).unwrap().join(folder).join(name)
    }

    pub fn write(&self, name: &str, text: &str) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), text).unwrap();
    }

    pub fn schemas(&self) -> anyhow::Result<Schemas> {
        let access = Access::new(disk(), [self.path("")]);
        let access = Routes::add_to(access, &self.mappings, &self.catalogs, &self.options.store)?;
        Schemas::new(&self.options, access, &self.selection)
    }

    pub fn check_with(&self, schemas: &Schemas, text: &str, fragment: bool) -> (Document, Validated) {
        let document = Document::parse(self.path("a.xml"), text).unwrap();
        let validated = schemas.validate(&Subject {
            document: &document,
            enclosures: &[],
            role: if fragment { FileRole::Part } else { FileRole::Document },
            selection: &self.selection,
        });
        (document, validated)
    }

    fn check(&self, text: &str) -> Validated {
        self.check_with(&self.schemas().unwrap(), text, false).1
    }

    fn store(&self) -> Store {
        Store::open(&self.options.store)
    }
}

fn grammar(content: &str) -> String {
    format!("<grammar xmlns='{RELAX_NG}' xmlns:s='{SCHEMATRON}'>{content}</grammar>")
}

/// A grammar for one empty element.
fn only(name: &str) -> String {
    grammar(&format!("<start><element name='{name}'><empty/></element></start>"))
}

fn rules(content: &str) -> String {
    format!("<s:schema xmlns:s='{SCHEMATRON}' queryBinding='xslt2'>{content}</s:schema>")
}

fn report(id: &str, context: &str, test: &str) -> String {
    format!(
        "<s:pattern id='{id}'><s:rule context='{context}'><s:report test=\"{test}\">{id}</s:report></s:rule></s:pattern>"
    )
}

fn model(href: &str) -> String {
    format!("<?xml-model href=\"{href}\"?>")
}

fn messages(validated: &Validated) -> Vec<&str> {
    validated.faults.iter().map(|fault| fault.message.as_str()).collect()
}

fn url(text: &str) -> Url {
    Url::parse(text).unwrap()
}

#[track_caller]
fn assert_passes(validated: &Validated) {
    assert_eq!(messages(validated), [""; 0]);
    assert!(validated.has_grammar && validated.schemas.iter().all(|schema| schema.applied));
}

#[track_caller]
fn assert_unavailable(validated: &Validated, message: &str) {
    let [fault] = validated.faults.as_slice() else { panic!("{:?}", validated.faults) };
    assert!(fault.message.starts_with(message), "{}", fault.message);
    assert!(fault.rule == "schema/unavailable" && fault.unchecked && fault.severity < Severity::Error);
    assert!(fault.help.is_some() && !validated.has_grammar);
    assert!(!validated.schemas[0].applied && validated.schemas[0].reason.is_some());
}
