//! A DOCTYPE as the declaration of a grammar.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use super::compiled::{Compiled, Hints};
use super::names::{self, extension};
use super::problem::Problem;
use super::resolver::{Place, file_url};
use super::{Schemas, Validated};
use crate::xml::Document;
use crate::xml::doctype::Doctype;
use crate::xml::reference::scheme;

/// How many compiled DTDs are kept. Documents that each declare elements of their own would otherwise fill the memory.
const MOST_KEPT: usize = 64;

/// What stands for the `href` of a DTD that is all in the document.
const INTERNAL: &str = "DOCTYPE";

/// The DOCTYPE of a document, if it declares elements or may do so in a part that was not read.
pub fn grammar_of(document: &Document) -> Option<&Doctype> {
    let doctype = document.doctype()?;
    // By convention such a file holds only entities, and the standard sets are known without it.
    let may_declare = |unread: &str| extension(unread) != "ent" || doctype.system_id.is_some();
    (!doctype.declarations.elements.is_empty() || doctype.unread.as_deref().is_some_and(may_declare)).then_some(doctype)
}

/// Whether neither the DTD nor its unread part is remote. A local file that is missing is reported when the document is
/// read.
pub fn is_local(doctype: &Doctype) -> bool {
    doctype.system_id.iter().chain(&doctype.unread).all(|address| scheme(address).is_none())
}

pub fn href(doctype: &Doctype) -> String {
    doctype.system_id.as_deref().unwrap_or(INTERNAL).into()
}

impl Schemas {
    /// The grammar of a DOCTYPE, whose declarations were read with the document. Documents with the same declarations
    /// share it.
    pub(super) fn dtd_of(
        &self,
        doctype: &Doctype,
        declarer: &Document,
        validated: &mut Validated,
    ) -> Result<Arc<Compiled>, Problem> {
        if let Some(unread) = doctype.unread.as_deref() {
            return Err(self.why_unread(doctype, unread, declarer, validated));
        }
        let key = (format!("{INTERNAL} {:x}", doctype.declarations.fingerprint), Hints::default());
        Ok(self.compiled.get(key.clone(), || {
            if self.doctypes.fetch_add(1, Ordering::Relaxed) >= MOST_KEPT {
                self.compiled.forget(&key);
            }
            Arc::new(Compiled::of_doctype(Place::File(key.0.clone().into()), doctype.declarations.clone()))
        }))
    }

    fn why_unread(&self, doctype: &Doctype, unread: &str, declarer: &Document, validated: &mut Validated) -> Problem {
        let (href, base) = (href(doctype), file_url(declarer.path()).map(String::from).unwrap_or_default());
        if names::remote(unread).is_some()
            && let Ok(Place::Remote(url)) = validated.depend_on(&self.resolver.locate(&base, unread))
            && let Err(problem) = validated.depend_on(&self.resolver.entry(url))
        {
            return if href == unread { problem } else { problem.within(&href) };
        }
        Problem::unread_dtd(&href, unread)
    }
}
