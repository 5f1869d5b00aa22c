//! The files that a DOCTYPE leads to, each read once for a document.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use super::{Address, Base, Dtd, Loaded, Outcome, Unread};
use crate::base::phrase::quoted;
use crate::base::rule::Defect;
use crate::xml::diagnosis::ill_formed;
use crate::xml::{Fault, Source, chars, declaration};

#[derive(Default)]
pub(super) struct Files {
    texts: FxHashMap<PathBuf, Loaded>,
    /// By base and reference, with `None` for what could not be read.
    resolved: FxHashMap<(Base, Address), Option<Loaded>>,
}

impl Files {
    /// How many bytes were read.
    pub fn size(&self) -> usize {
        self.texts.values().map(|(text, _)| text.len()).sum()
    }

    /// Makes a part count as one that could not be read.
    pub fn forget(&mut self, base: &Base, href: &Address) {
        self.resolved.insert((base.clone(), href.clone()), None);
    }
}

/// Says where in another file a fault lies, unless a file further in has done so. `before` is the text up to it.
pub(super) fn in_file(mut fault: Box<Fault>, href: &str, before: &str) -> Box<Fault> {
    if fault.subject.is_empty() && fault.defect == Defect::Malformed {
        let line = 1 + memchr::memchr_iter(b'\n', before.as_bytes()).count();
        fault.message = format!("in {}, {}", quoted(href), fault.message);
        fault.help.get_or_insert_with(|| format!("Mend line {line} of that file, which the DOCTYPE brings in."));
        fault.subject = href.into();
    }
    fault
}

impl Dtd<'_, '_> {
    /// The content of an external part. `report` is called the first time that it cannot be read.
    pub(super) fn load(
        &mut self,
        base: &Base,
        href: &Address,
        report: impl FnOnce(&mut Self, Unread),
    ) -> Outcome<Option<Loaded>> {
        let key = (base.clone(), href.clone());
        if let Some(known) = self.files.resolved.get(&key) {
            return Ok(known.clone());
        }
        let path = self.trail.resolve_as(href.identifier(), base, href).map_err(Unread::Refused);
        let mut loaded = path.as_ref().ok().and_then(|path| self.files.texts.get(path)).cloned();
        if loaded.is_none() {
            match path.and_then(|path| self.read_file(&path)) {
                Ok(source) => loaded = Some(self.admit(&source, href)?),
                Err(reason) => report(self, reason),
            }
        }
        self.files.resolved.insert(key, loaded.clone());
        Ok(loaded)
    }

    fn read_file(&mut self, path: &Path) -> Result<Source, Unread> {
        self.trail.dependencies.push(path.into());
        let source =
            Source::read(self.trail.files(), path).map_err(|malformed| Unread::Faulty(malformed.to_string()))?;
        self.allowance.earn(source.text().len());
        Ok(source)
    }

    /// Checks what is demanded of every external part, and keeps its content.
    fn admit(&mut self, source: &Source, href: &str) -> Outcome<Loaded> {
        let refused = |message: &str, before| Err(in_file(ill_formed(self.site, message, ""), href, before));
        let text = chars::with_line_feeds(source.text());
        let content = match declaration::skip_in_part(&text, self.source.text()) {
            Ok(content) => content,
            Err(problem) => return refused(&problem, ""),
        };
        if let Some(at) = chars::first_forbidden(content) {
            return refused("there is a character that XML does not allow", &content[..at]);
        }
        let loaded: Loaded = (content.into(), source.path().into());
        self.files.texts.insert(source.path().into(), loaded.clone());
        Ok(loaded)
    }
}
