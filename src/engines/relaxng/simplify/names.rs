//! Reads name classes.

use super::syntax::children;
use super::{Inherited, Reader};
use crate::base::phrase::quoted;
use crate::engines::relaxng::Error;
use crate::engines::relaxng::datatype::split_qname;
use crate::engines::relaxng::name_class::NameClass;
use crate::xml::{Name, Node, chars};

const XMLNS_NAMESPACE: &str = "http://www.w3.org/2000/xmlns";

/// What section 4.16 forbids at a place in a name class.
#[derive(Clone, Copy)]
struct Forbidden {
    any_name: bool,
    namespace_name: bool,
    /// The names of namespace declarations, which an attribute may not have.
    declarations: bool,
}

impl<'s> Reader<'s> {
    /// The names of an `element` or `attribute`, from its `name` or else from the first of its `children`.
    pub fn names_of(
        &mut self,
        node: Node<'s>,
        children: &mut impl Iterator<Item = Node<'s>>,
        inherited: Inherited<'s>,
    ) -> Result<NameClass, Error> {
        let is_attribute = node.name().local() == "attribute";
        let forbidden = Forbidden { any_name: false, namespace_name: false, declarations: is_attribute };
        if let Some(name) = node.value("name") {
            let namespace = if is_attribute { node.value("ns").unwrap_or("") } else { inherited.namespace };
            return self.single_name(node, name, namespace, forbidden);
        }
        match children.next() {
            Some(class) => self.name_class(class, inherited, forbidden),
            None => self.refuse(node, format!("<{}> lacks a name", node.name().local())),
        }
    }

    fn name_class(&mut self, node: Node<'s>, outer: Inherited<'s>, forbidden: Forbidden) -> Result<NameClass, Error> {
        let inherited = self.enter(node, outer)?;
        let (namespace, within) = match node.name().local() {
            "name" => return self.single_name(node, node.text(), inherited.namespace, forbidden),
            "choice" => return self.name_classes(node, inherited, forbidden).map(NameClass::Choice),
            "anyName" if !forbidden.any_name => (None, Forbidden { any_name: true, ..forbidden }),
            "nsName" if !forbidden.namespace_name => {
                self.forbid_xmlns(node, inherited.namespace, "", forbidden)?;
                (Some(inherited.namespace.into()), Forbidden { any_name: true, namespace_name: true, ..forbidden })
            }
            "anyName" | "nsName" => return self.refuse(node, "an exception must be narrower than its wildcard"),
            _ => return self.misplaced(node),
        };
        let mut rest = children(node).peekable();
        let except = match rest.next_if(|child| child.name().local() == "except") {
            Some(except) => self.name_classes(except, self.enter(except, inherited)?, within)?,
            None => Vec::new(),
        };
        self.no_more(rest)?;
        Ok(NameClass::Wildcard { namespace, except })
    }

    fn name_classes(
        &mut self,
        parent: Node<'s>,
        inherited: Inherited<'s>,
        forbidden: Forbidden,
    ) -> Result<Vec<NameClass>, Error> {
        if children(parent).next().is_none() {
            return self.refuse(parent, format!("<{}> lacks a name", parent.name().local()));
        }
        self.nested(parent, |reader| {
            children(parent).map(|node| reader.name_class(node, inherited, forbidden)).collect()
        })
    }

    fn single_name(
        &self,
        node: Node<'s>,
        written: &str,
        namespace: &str,
        forbidden: Forbidden,
    ) -> Result<NameClass, Error> {
        let Some((prefix, local)) = split_qname(chars::trim(written)) else {
            return self.refuse(node, format!("{} is not a valid name", quoted(written)));
        };
        let Some(namespace) = (if prefix.is_empty() { Some(namespace) } else { node.namespace_of(prefix) }) else {
            return self.refuse(node, format!("the prefix {} is not declared", quoted(prefix)));
        };
        self.forbid_xmlns(node, namespace, local, forbidden)?;
        Ok(NameClass::Name(Name::new(namespace, local)))
    }

    fn forbid_xmlns(&self, node: Node<'s>, namespace: &str, local: &str, forbidden: Forbidden) -> Result<(), Error> {
        if forbidden.declarations && (namespace == XMLNS_NAMESPACE || namespace.is_empty() && local == "xmlns") {
            return self.refuse(node, "a namespace declaration is not an attribute");
        }
        Ok(())
    }
}
