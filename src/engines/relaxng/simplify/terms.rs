//! Reading the elements that are patterns.

use super::syntax::children;
use super::{Inherited, Join, Reader, Term};
use crate::engines::relaxng::Error;
use crate::engines::relaxng::leaves::Element;
use crate::engines::relaxng::pattern::Id;
use crate::xml::Node;

impl<'s> Reader<'s> {
    pub fn pattern(&mut self, node: Node<'s>, outer: Inherited<'s>) -> Result<Term, Error> {
        let inherited = self.enter(node, outer)?;
        self.nested(node, |reader| match node.name().local() {
            "element" => reader.element(node, inherited),
            "attribute" => reader.attribute(node, inherited),
            "data" => reader.data(node, inherited),
            "value" => reader.value(node, inherited),
            "grammar" => reader.grammar(node, inherited),
            "empty" | "text" | "notAllowed" | "ref" | "parentRef" | "externalRef" => reader.childless(node, inherited),
            _ => reader.container(node, inherited),
        })
    }

    fn childless(&mut self, node: Node<'s>, inherited: Inherited<'s>) -> Result<Term, Error> {
        self.no_more(children(node))?;
        match node.name().local() {
            "empty" => Ok(Term::Finished(Id::EMPTY)),
            "text" => Ok(Term::Finished(Id::TEXT)),
            "notAllowed" => Ok(Term::Finished(Id::NOT_ALLOWED)),
            "externalRef" => {
                self.linked(node, |reader, root| reader.pattern(root, Inherited { library: "", ..inherited }))
            }
            _ => self.reference(node, inherited),
        }
    }

    fn container(&mut self, node: Node<'s>, inherited: Inherited<'s>) -> Result<Term, Error> {
        fn optional(term: Term) -> Term {
            Term::Joined(Join::Choice, vec![term, Term::Finished(Id::EMPTY)])
        }
        let (join, wrap): (Join, fn(Term) -> Term) = match node.name().local() {
            "choice" => (Join::Choice, |term| term),
            "group" => (Join::Group, |term| term),
            "interleave" => (Join::Interleave, |term| term),
            "optional" => (Join::Group, optional),
            "oneOrMore" => (Join::Group, |term| Term::OneOrMore(Box::new(term))),
            "zeroOrMore" => (Join::Group, |term| optional(Term::OneOrMore(Box::new(term)))),
            "list" => (Join::Group, |term| Term::List(Box::new(term))),
            "mixed" => (Join::Group, |term| Term::Joined(Join::Interleave, vec![term, Term::Finished(Id::TEXT)])),
            _ => return self.misplaced(node),
        };
        self.joined(join, node, children(node), inherited).map(wrap)
    }

    /// One or more patterns within `parent`.
    pub fn joined(
        &mut self,
        join: Join,
        parent: Node<'s>,
        nodes: impl Iterator<Item = Node<'s>>,
        inherited: Inherited<'s>,
    ) -> Result<Term, Error> {
        let mut terms = Vec::new();
        for node in nodes {
            terms.push(self.pattern(node, inherited)?);
        }
        match terms.len() {
            0 => self.refuse(parent, format!("<{}> lacks a pattern", parent.name().local())),
            1 => Ok(terms.swap_remove(0)),
            _ => Ok(Term::Joined(join, terms)),
        }
    }

    fn element(&mut self, node: Node<'s>, inherited: Inherited<'s>) -> Result<Term, Error> {
        let mut rest = children(node);
        let class = self.names_of(node, &mut rest, inherited)?;
        let content = self.joined(Join::Group, node, rest, inherited)?;
        let schema = &mut self.schema;
        schema.leaves.elements.push(Element { class, content: Id::NOT_ALLOWED });
        schema.element_contents.push((node, content));
        Ok(Term::Element(schema.element_contents.len() as u32 - 1))
    }

    fn attribute(&mut self, node: Node<'s>, inherited: Inherited<'s>) -> Result<Term, Error> {
        let mut rest = children(node);
        let class = self.names_of(node, &mut rest, inherited)?;
        let value = rest.next().map_or(Ok(Term::Finished(Id::TEXT)), |value| self.pattern(value, inherited))?;
        self.no_more(rest)?;
        let classes = &mut self.schema.leaves.attribute_classes;
        let index = self.schema.attribute_classes.entry(class).or_insert_with_key(|class| {
            classes.push(class.clone());
            classes.len() as u32 - 1
        });
        Ok(Term::Attribute(*index, Box::new(value)))
    }
}
