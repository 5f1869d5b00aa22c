//! What every element of a schema must observe: its attributes, its text, its number of children.

use super::{Inherited, Reader};
use crate::base::phrase::quoted;
use crate::engines::relaxng::datatype::{is_ncname, uri};
use crate::engines::relaxng::{Error, NAMESPACE};
use crate::xml::{Node, chars};

/// The child elements, less annotations.
pub fn children(node: Node<'_>) -> impl Iterator<Item = Node<'_>> + Clone {
    node.child_elements().filter(|child| child.name().namespace() == NAMESPACE)
}

/// The attributes of an element besides `ns` and `datatypeLibrary`.
fn own_attributes(element: &str) -> &'static [&'static str] {
    match element {
        "element" | "attribute" | "ref" | "parentRef" | "param" => &["name"],
        "define" => &["name", "combine"],
        "start" => &["combine"],
        "data" | "value" => &["type"],
        "include" | "externalRef" => &["href"],
        _ => &[],
    }
}

impl<'s> Reader<'s> {
    /// Refuses a file whose root is not in the namespace of RELAX NG.
    pub fn require_schema(&self, root: Node<'_>) -> Result<(), Error> {
        if root.name().namespace() == NAMESPACE {
            return Ok(());
        }
        self.refuse(root, format!("not a RELAX NG schema: <{}> is not in its namespace", root.written_name()))
    }

    /// Checks the attributes and the text of an element, and gives what it passes on to its children.
    pub fn enter(&self, node: Node<'s>, mut inherited: Inherited<'s>) -> Result<Inherited<'s>, Error> {
        let element = node.name().local();
        for attribute in node.attributes() {
            let (name, value) = (attribute.name(), attribute.value());
            match (name.namespace(), name.local()) {
                ("", "ns") => inherited.namespace = value,
                ("", "datatypeLibrary") if value.is_empty() || uri::is_absolute(value) => inherited.library = value,
                ("", "datatypeLibrary") => {
                    return self.refuse(node, format!("{} is not an absolute URI without a fragment", quoted(value)));
                }
                ("", local) if own_attributes(element).contains(&local) => {}
                ("" | NAMESPACE, local) => return self.refuse(node, format!("<{element}> takes no @{local}")),
                _ => {}
            }
        }
        if matches!(element, "name" | "value" | "param") {
            if node.child_elements().next().is_some() {
                return self.refuse(node, format!("<{element}> may hold only text"));
            }
        } else if let Some(text) = node.children().find(|child| child.is_text() && !chars::is_blank(child.text())) {
            return self.refuse(node, format!("stray text {} in <{element}>", quoted(chars::trim(text.text()))));
        }
        Ok(inherited)
    }

    /// The value of a required attribute that is a name without a colon.
    pub fn name_in(&self, node: Node<'s>, attribute: &str) -> Result<&'s str, Error> {
        match node.value(attribute).map(chars::trim) {
            Some(name) if is_ncname(name) => Ok(name),
            Some(name) => self.refuse(node, format!("{} is not a valid name", quoted(name))),
            None => self.refuse(node, format!("<{}> lacks @{attribute}", node.name().local())),
        }
    }

    /// Refuses whatever is left among the children of an element.
    pub fn no_more(&self, mut rest: impl Iterator<Item = Node<'s>>) -> Result<(), Error> {
        rest.next().map_or(Ok(()), |extra| self.misplaced(extra))
    }

    /// The error that an element of the schema may not stand where it does.
    pub fn misplaced<T>(&self, node: Node<'_>) -> Result<T, Error> {
        let place = node.parent_element().map_or("as the root".into(), |it| format!("here in <{}>", it.name().local()));
        self.refuse(node, format!("<{}> is not allowed {place}", node.name().local()))
    }
}
