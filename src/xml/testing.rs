//! A project folder in memory, for tests that read files.

use std::path::PathBuf;
use std::sync::Arc;

use super::reader::Reading;
use super::{Access, Document, Fault, Reader};
use crate::files::Memory;

/// Files are written to `project` in a folder of their own, so that `../` leads out of the project.
pub struct Project {
    pub files: Arc<Memory>,
    pub evaluator: Option<super::PointerEvaluator>,
}

impl Project {
    pub fn new(files: &[(&str, &str)]) -> Self {
        let project = Self { files: Arc::default(), evaluator: None };
        project.files.create_folder(&project.path(""));
        files.iter().for_each(|(name, content)| project.write(name, content));
        project
    }

    pub fn path(&self, name: &str) -> PathBuf {
        let folder = Memory::path("");
        name.strip_prefix("../").map_or_else(|| folder.join("project").join(name), |outside| folder.join(outside))
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        self.files.write(&self.path(name), content);
    }

    pub fn reader(&self) -> Reader {
        let mut access = Access::new(self.files.clone(), [self.path("")]);
        access.evaluator = self.evaluator;
        Reader { access, xinclude: true }
    }

    pub fn read(&self, name: &str) -> Reading {
        self.reader().read(&self.path(name))
    }
}

/// `a.xml:7 xml/rule: message`, with `?` after the rule if the fault leaves something unchecked.
pub fn describe(document: &Document, fault: &Fault) -> String {
    let source = document.source(fault.site.span.source);
    let (file, line) = (source.path().file_name().unwrap().display(), source.position(fault.site.span.start).line);
    format!("{file}:{line} {}{}: {}", fault.rule, if fault.unchecked { "?" } else { "" }, fault.message)
}

impl Reading {
    pub fn tree(&self) -> &Document {
        self.document.as_ref().unwrap()
    }

    /// The faults, or else why there is no tree.
    pub fn described(&self) -> Vec<String> {
        match &self.document {
            Ok(document) => self.faults.iter().map(|fault| describe(document, fault)).collect(),
            Err(malformed) => vec![format!("{}, {malformed}", malformed.fault.rule)],
        }
    }
}
