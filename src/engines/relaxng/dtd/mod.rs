//! Validation against a DTD. Its content models and attribute lists are [lowered](lower) to patterns, and what
//! patterns cannot say is left to [`constraints`].

mod constraints;
mod lower;
#[cfg(test)]
mod tests;

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use rustc_hash::FxHashSet;

use self::lower::{Lowered, Prefixes};
use super::rules::BREACHED_DTD;
use crate::base::memo::Memo;
use crate::xml::doctype::Declarations;
use crate::xml::{Document, Fault, Name, XINCLUDE_NAMESPACE};

/// How many lowered forms of one DTD are kept, since each document may bind its prefixes in a way of its own.
const MOST_KEPT: usize = 16;

/// A DTD, to be shared by all workers.
pub struct Dtd {
    declarations: Arc<Declarations>,
    /// What is wrong with the declarations themselves.
    declaration_errors: Vec<String>,
    /// A DTD knows names only as they are written, so its patterns depend on what a document's prefixes stand for.
    lowered: Memo<Prefixes, Arc<Lowered>>,
    kept: AtomicUsize,
}

impl Dtd {
    pub fn new(declarations: Arc<Declarations>) -> Self {
        let declaration_errors = constraints::declaration_errors(&declarations);
        Self { declarations, declaration_errors, lowered: Memo::default(), kept: AtomicUsize::new(0) }
    }

    /// Whether the DTD declares the document's includes, and so is meant for its file as that is written.
    pub fn is_for_written(&self, document: &Document) -> bool {
        let written = document.as_written();
        let mut includes =
            written.root().descendant_elements().filter(|it| it.name().is(XINCLUDE_NAMESPACE, "include"));
        !std::ptr::eq(written, document)
            && includes
                .next()
                .is_some_and(|it| self.declarations.elements.iter().any(|el| *el.name == *it.written_name()))
    }

    /// Adds the document's faults. A `fragment` may have any root, and may refer to ids that lie outside it.
    pub fn validate(&self, document: &Document, fragment: bool, faults: &mut Vec<Fault>) {
        if !self.is_for_written(document) {
            return self.validate_tree(document, fragment, faults);
        }
        let first = faults.len();
        self.validate_tree(document.as_written(), true, faults);
        // The nodes of that tree are not those of the document, while the places in the file are.
        for fault in &mut faults[first..] {
            (fault.site, fault.follows) = (fault.site.span.into(), None);
        }
    }

    /// Calls `question` with the grammar that stands for the DTD in this document.
    pub fn ask<T>(&self, document: &Document, question: impl FnOnce(&super::Grammar) -> T) -> T {
        question(&self.lowered(prefixes(document)).grammar)
    }

    fn validate_tree(&self, document: &Document, fragment: bool, faults: &mut Vec<Fault>) {
        let lowered = self.lowered(prefixes(document));
        // Any declared element may be the root, as far as the declarations go.
        lowered.grammar.validate(document, true, faults);
        let own = document.doctype().filter(|it| it.declarations.fingerprint == self.declarations.fingerprint);
        constraints::check(
            document,
            own.map_or(&self.declarations, |own| &own.declarations),
            &lowered,
            fragment,
            faults,
        );
        let Some(doctype) = own else { return };
        let root = document.root_element();
        if !fragment && *doctype.name != *root.written_name() {
            let message = format!("the DOCTYPE is for <{}>, but the root is <{}>", doctype.name, root.written_name());
            let help = format!("Write <!DOCTYPE {}.", root.written_name());
            faults.push(Fault::new(&BREACHED_DTD, doctype.span, message).help(help));
        }
        let declaration_errors =
            self.declaration_errors.iter().cloned().chain(constraints::undeclared_notations(&doctype.declarations));
        faults.extend(
            declaration_errors
                .map(|error| Fault::new(&BREACHED_DTD, doctype.span, format!("the DTD {error}")).subject(error)),
        );
    }

    fn lowered(&self, prefixes: Prefixes) -> Arc<Lowered> {
        self.lowered.get(prefixes.clone(), || {
            if self.kept.fetch_add(1, Ordering::Relaxed) >= MOST_KEPT {
                self.lowered.forget(&prefixes);
            }
            Arc::new(lower::lower(&self.declarations, &prefixes))
        })
    }
}

/// Each prefix that the document uses, with each namespace that it stands for.
fn prefixes(document: &Document) -> Prefixes {
    let (mut seen, mut prefixes) = (FxHashSet::default(), Prefixes::new());
    let mut note = |prefix: &str, name: Name| _ = prefixes.insert((prefix.into(), name.namespace()));
    for element in document.root().descendant_elements().filter(|element| !element.is_unread()) {
        if seen.insert(element.qualified_name()) {
            note(element.prefix(), element.name());
        }
        for attribute in element.attributes().filter(|it| !matches!(it.prefix(), "" | "xml")) {
            if seen.insert(attribute.qualified_name()) {
                note(attribute.prefix(), attribute.name());
            }
        }
    }
    prefixes
}
