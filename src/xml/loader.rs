//! How an engine reaches the parts of a schema, and the documents that its rules consult.

use std::sync::Arc;

use super::{Document, Source};

/// Something loaded, with the absolute URL (`file:` or remote) against which its own references resolve.
#[derive(Debug)]
pub struct Resource<T> {
    pub uri: String,
    pub content: Arc<T>,
}

impl<T> Clone for Resource<T> {
    fn clone(&self) -> Self {
        Self { uri: self.uri.clone(), content: self.content.clone() }
    }
}

/// Reads files for an engine. It applies the trust rule, catalogs and the store, and notes what was read. An error is a
/// reason that can be shown to the user.
pub trait Loader {
    /// The decoded text that `href` names from the absolute URL `base`.
    fn text(&self, base: &str, href: &str) -> Result<Resource<Source>, String>;

    /// The same as a tree. Asking twice gives the same tree.
    fn document(&self, base: &str, href: &str) -> Result<Resource<Document>, String>;

    /// The same with its XIncludes expanded, where the loader can do that.
    fn expanded(&self, base: &str, href: &str) -> Result<Resource<Document>, String> {
        self.document(base, href)
    }

    /// Notes that a result depends on today's date as well as on files.
    fn note_clock(&self) {}
}
