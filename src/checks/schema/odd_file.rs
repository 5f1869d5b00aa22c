//! Recognises a file as an ODD or as P5's specifications, and opens it.

use super::problem::{Problem, label};
use super::resource::after_prolog;
use crate::checks::odd::{self, Odd};
use crate::xml::{Document, Loader, Node, Resource};

/// The kinds of entry in the store.
pub const ODD: &str = "ODD";
const SPECIFICATIONS: &str = "specifications";

/// The ODD at this address with its includes expanded, if it is one.
pub fn file(uri: &str, loader: &dyn Loader) -> Option<Resource<Document>> {
    loader.expanded(uri, "").ok().filter(|file| odd::schema_specs(&file.content).next().is_some())
}

/// Compiles a file that is no schema of another kind as an ODD. `root` is its root element.
pub fn open(uri: &str, root: Node<'_>, ident: Option<&str>, loader: &dyn Loader) -> Result<Odd, Problem> {
    let Some(file) = file(uri, loader) else {
        let is_tei = root.name().namespace() == crate::tei::NAMESPACE;
        let lack = if is_tei { ", and it has no <schemaSpec>" } else { "" };
        return Err(Problem::unusable(
            &label(uri),
            format!("is not a schema: its root is <{}>{lack}", root.written_name()),
        ));
    };
    Odd::compile(&file, ident, None, loader).map_err(|slip| Problem::uncompilable(&label(uri), &slip.to_string()))
}

/// The kind and release of an ODD or of P5's specifications. The store takes an ODD before its source is there.
pub fn examine(uri: &str, loader: &dyn Loader) -> Option<Result<(&'static str, Option<String>), Problem>> {
    let text = loader.text(uri, "").ok()?;
    let mentions = |name: &str| memchr::memmem::find(text.content.text().as_bytes(), name.as_bytes()).is_some();
    if !after_prolog(text.content.text()).starts_with('<') || !mentions("schemaSpec") {
        return None;
    }
    let Some(file) = file(uri, loader) else {
        return Some(Ok((SPECIFICATIONS, Some(odd::release(&loader.document(uri, "").ok()?.content)?))));
    };
    let visited = odd::visit_parts(&file, loader).map_err(|slip| Problem::uncompilable(uri, &slip.to_string()));
    Some(visited.map(|()| (ODD, None)))
}
