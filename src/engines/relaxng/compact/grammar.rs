//! Definitions, divisions and includes.

use super::SyntaxError;
use super::lexer::Token;
use super::parser::Parser;
use super::tree::Element;

impl<'t> Parser<'t> {
    /// Whether the content of a grammar comes next, and not a pattern.
    pub fn is_at_grammar(&self) -> bool {
        let (mut distance, mut depth) = (0, 0);
        // Either may begin with annotations.
        loop {
            match self.ahead(distance) {
                Token::End => return true,
                Token::Symbol("[") => depth += 1,
                Token::Symbol("]") if depth > 0 => depth -= 1,
                Token::Documentation(_) => {}
                _ if depth == 0 => break,
                _ => {}
            }
            distance += 1;
        }
        matches!(
            (self.ahead(distance), self.ahead(distance + 1)),
            (Token::Keyword("start" | "div" | "include"), _)
                | (Token::Identifier(_) | Token::Qualified(..), Token::Symbol("=" | "|=" | "&=" | "["))
        )
    }

    /// Fills `parent` with what stands before the next closing brace.
    pub fn components(&mut self, mut parent: Element<'t>, may_include: bool) -> Result<Element<'t>, SyntaxError> {
        loop {
            let component = match (self.peek(), self.ahead(1)) {
                (Token::End | Token::Symbol("}"), _) => return Ok(parent),
                (Token::Identifier(_) | Token::Qualified(..), Token::Symbol("[")) => self.annotation_element(true)?,
                _ => {
                    let annotations = self.annotations()?;
                    annotations.apply_to(self.component(may_include)?)
                }
            };
            parent = parent.child(component);
        }
    }

    fn component(&mut self, may_include: bool) -> Result<Element<'t>, SyntaxError> {
        let line = self.line();
        match self.peek() {
            Token::Keyword("start") => self.definition(Element::new("start", line)),
            Token::Identifier(name) => self.definition(Element::new("define", line).attribute("name", name)),
            Token::Keyword("div") => {
                self.advance();
                self.between(["{", "}"], |parser| parser.components(Element::new("div", line), may_include))
            }
            Token::Keyword("include") if may_include => {
                self.advance();
                let include = self.link(Element::new("include", line))?;
                if self.peek() != Token::Symbol("{") {
                    return Ok(include);
                }
                self.between(["{", "}"], |parser| parser.components(include, false))
            }
            _ => self.expected("a definition"),
        }
    }

    fn definition(&mut self, definition: Element<'t>) -> Result<Element<'t>, SyntaxError> {
        self.advance();
        let definition = if self.take(Token::Symbol("|=")) {
            definition.attribute("combine", "choice")
        } else if self.take(Token::Symbol("&=")) {
            definition.attribute("combine", "interleave")
        } else {
            self.expect("=").map(|()| definition)?
        };
        Ok(definition.child(self.pattern()?))
    }

    /// Reads the address of an `include` or `external`, and the namespace that the file there inherits.
    pub fn link(&mut self, link: Element<'t>) -> Result<Element<'t>, SyntaxError> {
        let link = link.attribute("href", self.literal()?);
        let mut prefix = "";
        if self.take(Token::Keyword("inherit")) {
            self.expect("=")?;
            prefix = self.any_name("a prefix")?;
        }
        Ok(link.in_namespace(self.namespace(prefix)?))
    }
}
