//! Reads the elements that are patterns.

use super::syntax::children;
use super::{Combinator, Inherited, Reader, Term};
use crate::engines::relaxng::Error;
use crate::engines::relaxng::leaves::Element;
use crate::engines::relaxng::pattern::PatternId;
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
            "empty" => Ok(Term::Finished(PatternId::EMPTY)),
            "text" => Ok(Term::Finished(PatternId::TEXT)),
            "notAllowed" => Ok(Term::Finished(PatternId::NOT_ALLOWED)),
            "externalRef" => {
                self.linked(node, |reader, root| reader.pattern(root, Inherited { library: "", ..inherited }))
            }
            _ => self.reference(node, inherited),
        }
    }

    fn container(&mut self, node: Node<'s>, inherited: Inherited<'s>) -> Result<Term, Error> {
        fn optional(term: Term) -> Term {
            Term::Joined(Combinator::Choice, vec![term, Term::Finished(PatternId::EMPTY)])
        }
        let (join, wrap): (Combinator, fn(Term) -> Term) = match node.name().local() {
            "choice" => (Combinator::Choice, |term| term),
            "group" => (Combinator::Group, |term| term),
            "interleave" => (Combinator::Interleave, |term| term),
            "optional" => (Combinator::Group, optional),
            "oneOrMore" => (Combinator::Group, |term| Term::OneOrMore(Box::new(term))),
            "zeroOrMore" => (Combinator::Group, |term| optional(Term::OneOrMore(Box::new(term)))),
            "list" => (Combinator::Group, |term| Term::List(Box::new(term))),
            "mixed" => (Combinator::Group, |term| {
                Term::Joined(Combinator::Interleave, vec![term, Term::Finished(PatternId::TEXT)])
            }),
            _ => return self.misplaced(node),
        };
        self.joined(join, node, children(node), inherited).map(wrap)
    }

    /// Reads one or more patterns within `parent`, and combines them.
    pub fn joined(
        &mut self,
        join: Combinator,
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
        let content = self.joined(Combinator::Group, node, rest, inherited)?;
        let schema = &mut self.schema;
        schema.leaves.elements.push(Element { class, content: PatternId::NOT_ALLOWED });
        schema.element_contents.push((node, content));
        Ok(Term::Element(schema.element_contents.len() as u32 - 1))
    }

    fn attribute(&mut self, node: Node<'s>, inherited: Inherited<'s>) -> Result<Term, Error> {
        let mut rest = children(node);
        let class = self.names_of(node, &mut rest, inherited)?;
        let value = rest.next().map_or(Ok(Term::Finished(PatternId::TEXT)), |value| self.pattern(value, inherited))?;
        self.no_more(rest)?;
        let classes = &mut self.schema.leaves.attribute_classes;
        let index = self.schema.attribute_classes.entry(class).or_insert_with_key(|class| {
            classes.push(class.clone());
            classes.len() as u32 - 1
        });
        Ok(Term::Attribute(*index, Box::new(value)))
    }
}
