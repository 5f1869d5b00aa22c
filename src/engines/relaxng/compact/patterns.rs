//! Patterns and name classes.

use super::SyntaxError;
use super::lexer::Token;
use super::parser::Parser;
use super::tree::{Child, Element, Text};

const OPERATORS: [(&str, &str); 3] = [(",", "group"), ("|", "choice"), ("&", "interleave")];
const REPETITIONS: [(&str, &str); 3] = [("?", "optional"), ("*", "zeroOrMore"), ("+", "oneOrMore")];

/// A construct, and whether it ends in an exception, which binds to nothing further without parentheses.
type Operand<'t> = (Element<'t>, bool);

/// Where a name class stands.
#[derive(Clone, Copy)]
struct NameClassPlace {
    in_attribute: bool,
    /// Within the exception of a wildcard that has a namespace of its own, from which the XML form would inherit.
    in_namespace: bool,
}

impl<'t> Parser<'t> {
    pub fn pattern(&mut self) -> Result<Element<'t>, SyntaxError> {
        self.joined(&OPERATORS, Self::particle)
    }

    /// One operand, or several with the same operator between them.
    fn joined(
        &mut self,
        operators: &[(&'t str, &'t str)],
        operand: impl Fn(&mut Self, bool) -> Result<Operand<'t>, SyntaxError>,
    ) -> Result<Element<'t>, SyntaxError> {
        let (first, has_exception) = operand(self, true)?;
        let operator = |parser: &Self| operators.iter().find(|(symbol, _)| parser.peek() == Token::Symbol(symbol));
        let mut joined = first;
        if let Some((symbol, name)) = operator(self).filter(|_| !has_exception) {
            joined = Element::new(*name, joined.line).child(joined);
            while self.take(Token::Symbol(symbol)) {
                joined = joined.child(operand(self, false)?.0);
            }
        }
        if operator(self).is_some() || self.peek() == Token::Symbol("-") {
            return Err((self.line(), format!("parentheses must say what {} joins", self.peek())));
        }
        Ok(joined)
    }

    /// Reads a primary pattern with the `?`, `*` or `+` that may follow it.
    fn particle(&mut self, may_except: bool) -> Result<Operand<'t>, SyntaxError> {
        let (primary, has_exception) = self.primary(may_except)?;
        let primary = self.with_following_annotations(primary)?;
        let repetition = REPETITIONS.iter().find(|(symbol, _)| !has_exception && self.peek() == Token::Symbol(symbol));
        let Some((_, name)) = repetition else { return Ok((primary, has_exception)) };
        self.advance();
        Ok((self.with_following_annotations(Element::new(*name, primary.line).child(primary))?, false))
    }

    fn primary(&mut self, may_except: bool) -> Result<Operand<'t>, SyntaxError> {
        let annotations = self.annotations()?;
        let (token, line) = (self.peek(), self.line());
        let mut element = match token {
            Token::Symbol("(") => self.between(["(", ")"], Self::pattern)?,
            Token::Literal(_) => Element::new("value", line).text(self.literal()?),
            Token::Keyword("start" | "div" | "include" | "inherit" | "default" | "namespace" | "datatypes") => {
                return self.expected("a pattern");
            }
            Token::Keyword(keyword) => {
                self.advance();
                self.keyword_pattern(keyword, line)?
            }
            Token::Identifier(name) => {
                self.advance();
                Element::new("ref", line).attribute("name", name)
            }
            Token::Qualified(prefix, name) => {
                self.advance();
                self.typed(self.library(prefix)?, name, line)?
            }
            _ => return self.expected("a pattern"),
        };
        let is_data = element.name == "data" && token != Token::Symbol("(");
        let has_exception = may_except && is_data && self.take(Token::Symbol("-"));
        if has_exception {
            element = element.child(Element::new("except", line).child(self.primary(false)?.0));
        }
        Ok((annotations.apply_to(element), has_exception))
    }

    fn keyword_pattern(&mut self, keyword: &'t str, line: u32) -> Result<Element<'t>, SyntaxError> {
        let mut element = Element::new(keyword, line);
        match keyword {
            "string" | "token" => return self.typed("".into(), keyword, line),
            "external" => return self.link(Element::new("externalRef", line)),
            "grammar" => return self.between(["{", "}"], |parser| parser.components(element, true)),
            "parent" => {
                let Token::Identifier(name) = self.peek() else { return self.expected("the name of a definition") };
                self.advance();
                return Ok(Element::new("parentRef", line).attribute("name", name));
            }
            "element" | "attribute" => {
                let place = NameClassPlace { in_attribute: keyword == "attribute", in_namespace: false };
                element = element.child(self.name_class(place)?);
            }
            "list" | "mixed" => {}
            _ => return Ok(element),
        }
        Ok(element.child(self.between(["{", "}"], Self::pattern)?))
    }

    /// What follows the name of a datatype: a value, parameters, or nothing.
    fn typed(&mut self, library: Text<'t>, name: &'t str, line: u32) -> Result<Element<'t>, SyntaxError> {
        let typed = |tag| Element::new(tag, line).attribute("type", name).attribute("datatypeLibrary", library);
        if let Token::Literal(_) = self.peek() {
            return Ok(typed("value").in_namespace(self.namespace("")?).text(self.literal()?));
        }
        let mut data = typed("data");
        if self.peek() == Token::Symbol("{") {
            self.between(["{", "}"], |parser| {
                while parser.peek() != Token::Symbol("}") {
                    let annotations = parser.annotations()?;
                    let parameter = Element::new("param", parser.line());
                    let parameter = parameter.attribute("name", parser.any_name("the name of a parameter")?);
                    parser.expect("=")?;
                    data.children.push(Child::Element(annotations.apply_to(parameter.text(parser.literal()?))));
                }
                Ok(())
            })?;
        }
        Ok(data)
    }

    fn name_class(&mut self, place: NameClassPlace) -> Result<Element<'t>, SyntaxError> {
        self.joined(&[("|", "choice")], |parser, may_except| {
            let (class, has_exception) = parser.simple_name_class(place, may_except)?;
            Ok((parser.with_following_annotations(class)?, has_exception))
        })
    }

    fn simple_name_class(&mut self, place: NameClassPlace, may_except: bool) -> Result<Operand<'t>, SyntaxError> {
        let annotations = self.annotations()?;
        let (token, line) = (self.peek(), self.line());
        let (element, prefix) = match token {
            Token::Symbol("(") => {
                return Ok((annotations.apply_to(self.between(["(", ")"], |parser| parser.name_class(place))?), false));
            }
            Token::Symbol("*") => (Element::new("anyName", line), None),
            Token::Namespace(prefix) => (Element::new("nsName", line), Some(prefix)),
            Token::Qualified(prefix, local) => (Element::new("name", line).text(local), Some(prefix)),
            Token::Identifier(local) | Token::Keyword(local) => (Element::new("name", line).text(local), Some("")),
            _ => return self.expected("a name"),
        };
        self.advance();
        let namespace = match prefix {
            None => None,
            Some("") if place.in_attribute => Some("".into()),
            Some(prefix) => self.namespace(prefix)?,
        };
        if place.in_namespace && prefix.is_some() && namespace.is_none() {
            return self.error_at_last("an exception to one namespace may not inherit another");
        }
        let within = NameClassPlace { in_namespace: namespace.is_some(), ..place };
        let mut element = element.in_namespace(namespace);
        let has_exception = may_except && element.name != "name" && self.take(Token::Symbol("-"));
        if has_exception {
            element = element.child(Element::new("except", line).child(self.simple_name_class(within, false)?.0));
        }
        Ok((annotations.apply_to(element), has_exception))
    }
}
