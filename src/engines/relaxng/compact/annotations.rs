//! Documentation comments, and foreign attributes and elements in square brackets.

use rustc_hash::FxHashSet;

use super::SyntaxError;
use super::lexer::Token;
use super::parser::Parser;
use super::tree::{Child, Element, Text};
use crate::base::phrase::quoted;
use crate::engines::relaxng::NAMESPACE;

const ANNOTATIONS_NAMESPACE: &str = "http://relaxng.org/ns/compatibility/annotations/1.0";

/// The annotations that are written ahead of a construct.
#[derive(Default)]
pub struct Annotations<'t> {
    attributes: Vec<(Text<'t>, Text<'t>)>,
    elements: Vec<Element<'t>>,
}

impl<'t> Annotations<'t> {
    /// Adds them to the XML form of that construct.
    pub fn apply_to(self, mut element: Element<'t>) -> Element<'t> {
        // A construct in parentheses may have foreign attributes of its own, even the same ones.
        if !self.attributes.is_empty() && element.attributes.iter().any(|(name, _)| name.contains(':')) {
            element = Element::new("choice", element.line).child(element);
        }
        element.attributes.extend(self.attributes);
        if matches!(&*element.name, "name" | "value" | "param") {
            element.following.splice(..0, self.elements);
        } else if !self.elements.is_empty() {
            element.children.splice(..0, self.elements.into_iter().map(Child::Element));
        }
        element
    }
}

impl<'t> Parser<'t> {
    /// Reads the documentation comments and the square brackets ahead of a construct, if there are any.
    pub fn annotations(&mut self) -> Result<Annotations<'t>, SyntaxError> {
        let mut annotations = Annotations::default();
        while let Token::Documentation(_) = self.peek() {
            annotations.elements.push(self.documentation());
        }
        if self.peek() == Token::Symbol("[") {
            self.between(["[", "]"], |parser| {
                annotations.attributes = parser.annotation_attributes(true)?;
                while parser.peek() != Token::Symbol("]") {
                    annotations.elements.push(parser.annotation_element(true)?);
                }
                Ok(())
            })?;
        }
        Ok(annotations)
    }

    /// Reads the annotations that `>>` appends to a construct.
    pub fn with_following_annotations(&mut self, mut element: Element<'t>) -> Result<Element<'t>, SyntaxError> {
        while self.take(Token::Symbol(">>")) {
            element.following.push(self.annotation_element(true)?);
        }
        Ok(element)
    }

    /// Reads the documentation comments on consecutive lines as one element.
    fn documentation(&mut self) -> Element<'t> {
        let is_bound = self.namespaces.get("a").is_some_and(|it| it.as_deref() == Some(ANNOTATIONS_NAMESPACE));
        let mut element = if is_bound {
            Element::new("a:documentation", self.line())
        } else {
            Element::new("documentation", self.line()).attribute("xmlns", ANNOTATIONS_NAMESPACE)
        };
        let mut line = self.line();
        while let Token::Documentation(text) = self.peek()
            && self.line() == line
        {
            element = if element.children.is_empty() { element } else { element.text("\n") }.text(text);
            self.advance();
            line += 1;
        }
        element
    }

    /// Reads `name [ … ]`. An element that is `outermost` stands directly among those of RELAX NG.
    pub fn annotation_element(&mut self, outermost: bool) -> Result<Element<'t>, SyntaxError> {
        let line = self.line();
        let (name, namespace, _) = self.annotation_name()?;
        if outermost && namespace == NAMESPACE {
            return self.error_at_last("an annotation may not be in the namespace of RELAX NG");
        }
        let mut element = Element::new(name, line);
        self.between(["[", "]"], |parser| {
            element.attributes = parser.annotation_attributes(false)?;
            while parser.peek() != Token::Symbol("]") {
                element.children.push(match parser.peek() {
                    Token::Literal(_) => Child::Text(parser.literal()?),
                    _ => Child::Element(parser.annotation_element(false)?),
                });
            }
            Ok(())
        })?;
        Ok(if namespace.is_empty() { element.attribute("xmlns", "") } else { element })
    }

    fn annotation_attributes(&mut self, outermost: bool) -> Result<Vec<(Text<'t>, Text<'t>)>, SyntaxError> {
        let (mut attributes, mut seen) = (Vec::new(), FxHashSet::default());
        while self.ahead(1) == Token::Symbol("=") && self.peek() != Token::Symbol("]") {
            let (name, namespace, local) = self.annotation_name()?;
            let is_declaration = name == "xmlns" || namespace.trim_end_matches('/') == "http://www.w3.org/2000/xmlns";
            if is_declaration || outermost && matches!(&*namespace, "" | NAMESPACE) {
                return self.error_at_last(format!("{} is not a foreign attribute", quoted(&name)));
            }
            if !seen.insert((namespace, local)) {
                return self.error_at_last(format!("the attribute {} is given twice", quoted(&name)));
            }
            self.advance();
            attributes.push((name, self.literal()?));
        }
        Ok(attributes)
    }

    /// A name as XML would write it, with its namespace and its local part.
    fn annotation_name(&mut self) -> Result<(Text<'t>, Text<'t>, &'t str), SyntaxError> {
        let Token::Qualified(prefix, local) = self.peek() else {
            return self.any_name("the name of an annotation").map(|name| (name.into(), "".into(), name));
        };
        self.advance();
        match self.namespace(prefix)? {
            Some(namespace) if namespace.is_empty() => Ok((local.into(), namespace, local)),
            Some(namespace) => Ok((format!("{prefix}:{local}").into(), namespace, local)),
            None => self.error_at_last("an annotation may not inherit its namespace"),
        }
    }
}
