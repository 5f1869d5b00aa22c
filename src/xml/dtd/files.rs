//! The files that a DOCTYPE leads to, each read once for a document.

use std::path::{Path, PathBuf};

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Base, DtdReader, LoadError, LoadedFile, OwnedExternalId, Result};
use crate::base::phrase::quoted;
use crate::base::rule::Defect;
use crate::xml::malformed::ill_formed;
use crate::xml::{Fault, Source, chars, declaration};

/// The DTD and entity files that one document has asked for so far.
#[derive(Default)]
pub(super) struct Files {
    texts: FxHashMap<PathBuf, LoadedFile>,
    /// What each reference has led to from each base. It is `None` for a file that could not be read.
    resolved: FxHashMap<(Base, OwnedExternalId), Option<LoadedFile>>,
    /// The references that have led to a DTD in SGML, which is not to be read as a DTD again.
    pub to_sgml: FxHashSet<(Base, OwnedExternalId)>,
}

impl Files {
    /// How many bytes were read.
    pub fn size(&self) -> usize {
        self.texts.values().map(|(text, _)| text.len()).sum()
    }
}

/// Adds the name of an external file and the line in it to a fault, unless a file that it brings in has done so.
/// `before` is its text up to the fault.
pub(super) fn in_file(mut fault: Box<Fault>, href: &str, before: &str) -> Box<Fault> {
    if fault.subject.is_empty() && fault.defect == Defect::Malformed {
        let line = 1 + memchr::memchr_iter(b'\n', before.as_bytes()).count();
        fault.message = format!("in {}, {}", quoted(href), fault.message);
        fault.help.get_or_insert_with(|| format!("Mend line {line} of that file, which the DOCTYPE brings in."));
        fault.subject = href.into();
    }
    fault
}

impl DtdReader<'_, '_> {
    /// The content of a DTD or an external entity. If it cannot be read, `report` is called, but only the first time.
    pub(super) fn load(
        &mut self,
        base: &Base,
        href: &OwnedExternalId,
        report: impl FnOnce(&mut Self, LoadError),
    ) -> Result<Option<LoadedFile>> {
        let key = (base.clone(), href.clone());
        if let Some(known) = self.files.resolved.get(&key) {
            return Ok(known.clone());
        }
        let path = self.state.resolve_as(href.identifier(), base, href).map_err(LoadError::Refused);
        let mut loaded = path.as_ref().ok().and_then(|path| self.files.texts.get(path)).cloned();
        if loaded.is_none() {
            match path.and_then(|path| self.read_file(&path)) {
                Ok(source) => loaded = Some(self.check_and_keep(&source, href)?),
                Err(reason) => report(self, reason),
            }
        }
        self.files.resolved.insert(key, loaded.clone());
        Ok(loaded)
    }

    fn read_file(&mut self, path: &Path) -> Result<Source, LoadError> {
        self.state.dependencies.push(path.into());
        let source =
            Source::read(self.state.files(), path).map_err(|malformed| LoadError::Faulty(malformed.to_string()))?;
        self.budget.earn(source.text().len());
        Ok(source)
    }

    /// Checks the text declaration and the characters of a file, and keeps its content.
    fn check_and_keep(&mut self, source: &Source, href: &str) -> Result<LoadedFile> {
        let refused = |message: &str, before| Err(in_file(ill_formed(self.site, message, ""), href, before));
        let text = chars::with_line_feeds(source.text());
        let content = match declaration::skip_in_part(&text, self.source.text()) {
            Ok(content) => content,
            Err(problem) => return refused(&problem, ""),
        };
        if let Some(at) = chars::first_forbidden(content) {
            return refused("there is a character that XML does not allow", &content[..at]);
        }
        let loaded: LoadedFile = (content.into(), source.path().into());
        self.files.texts.insert(source.path().into(), loaded.clone());
        Ok(loaded)
    }
}
