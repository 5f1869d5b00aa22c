//! The files of an ODD and of its sources, kept for the length of one compilation.

use std::cell::OnceCell;

use url::Url;

use super::slip::{NOT_COMPILED, Slip, refuse};
use crate::base::phrase::quoted;
use crate::xml::{Document, Loader, Node, Resource};

const MOST_FILES: usize = 500;

/// Owns the trees, so that nodes of all of them can be borrowed while more files are opened.
pub struct OpenFiles<'l> {
    pub loader: &'l dyn Loader,
    files: Vec<OnceCell<Resource<Document>>>,
}

impl<'l> OpenFiles<'l> {
    pub fn new(loader: &'l dyn Loader) -> Self {
        Self { loader, files: vec![OnceCell::new(); MOST_FILES] }
    }

    /// Keeps a file, and gives the one tree for its address. It is `None` once there are too many files.
    pub fn keep(&self, file: Resource<Document>) -> Option<&Document> {
        let place = self.files.iter().find(|place| place.get().is_none_or(|kept| kept.uri == file.uri))?;
        Some(&place.get_or_init(|| file).content)
    }

    /// The file that `href` names where `from` is written, with its includes expanded.
    pub fn open(&self, from: Node<'_>, href: &str) -> Result<&Document, Slip> {
        let unread = |reason| Slip::new(&NOT_COMPILED, from, format!("cannot load {}: {reason}", quoted(href)));
        match self.keep(self.loader.expanded(&self.base(from), href).map_err(unread)?) {
            Some(document) => Ok(document),
            None => refuse(from, format!("the ODD has more than {MOST_FILES} files")),
        }
    }

    /// The address against which the references of a node resolve: that of the file in which it is written.
    pub fn base(&self, node: Node<'_>) -> String {
        let (document, source) = (node.document(), node.span().source);
        let included = Url::from_file_path(document.source(source).path()).ok().filter(|_| source > 0);
        included.map(String::from).unwrap_or_else(|| {
            let mut files = self.files.iter().map_while(OnceCell::get);
            files.find(|file| std::ptr::eq(&*file.content, document)).map(|file| file.uri.clone()).unwrap_or_default()
        })
    }
}
