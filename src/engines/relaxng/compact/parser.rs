//! The parser's state, and the declarations at the head of a schema.

use std::collections::BTreeMap;

use super::SyntaxError;
use super::lexer::Token;
use super::tree::{Element, Text};
use crate::base::phrase::quoted;
use crate::engines::relaxng::NAMESPACE;
use crate::engines::relaxng::datatype::{XSD_LIBRARY, uri};
use crate::xml::XML_NAMESPACE;

/// Bounds the nesting of brackets of all kinds.
const DEEPEST: usize = 100;

/// A namespace URI, or `None` for `inherit`.
pub type Namespace<'t> = Option<Text<'t>>;

/// A recursive-descent parser. Its methods for grammars, patterns and annotations are in the files of those names.
pub struct Parser<'t> {
    tokens: Vec<(Token<'t>, u32)>,
    position: usize,
    depth: usize,
    /// The default namespace has the empty prefix.
    pub namespaces: BTreeMap<&'t str, Namespace<'t>>,
    /// The datatype libraries, by prefix.
    libraries: BTreeMap<&'t str, Text<'t>>,
}

impl<'t> Parser<'t> {
    pub fn new(tokens: Vec<(Token<'t>, u32)>) -> Self {
        Self { tokens, position: 0, depth: 0, namespaces: BTreeMap::new(), libraries: BTreeMap::new() }
    }

    /// Reads a whole schema, and gives the root of its XML form.
    pub fn schema(mut self) -> Result<Element<'t>, SyntaxError> {
        while self.declaration()? {}
        let mut root =
            if self.is_at_grammar() { self.components(Element::new("grammar", 1), true)? } else { self.pattern()? };
        if self.peek() != Token::End {
            return self.expected("a definition or the end of the file");
        }
        if let Some(annotation) = root.following.first() {
            return Err((annotation.line, "an annotation at the top has no element to stand in".into()));
        }
        root = root.attribute("xmlns", NAMESPACE);
        for (prefix, namespace) in self.namespaces {
            if let Some(namespace) = namespace.filter(|it| !it.is_empty() && !matches!(prefix, "" | "xml")) {
                root.attributes.push((format!("xmlns:{prefix}").into(), namespace));
            }
        }
        Ok(root)
    }

    /// Reads a declaration, if one comes next.
    fn declaration(&mut self) -> Result<bool, SyntaxError> {
        if self.take(Token::Keyword("datatypes")) {
            let prefix = self.any_name("a prefix")?;
            self.expect("=")?;
            let library = self.literal()?;
            if !library.is_empty() && !uri::is_absolute(&library) || prefix == "xsd" && library != XSD_LIBRARY {
                return self.error_at_last(format!("{prefix} cannot stand for the library {}", quoted(&library)));
            }
            return match self.libraries.insert(prefix, library) {
                Some(_) => self.error_at_last(format!("the prefix {prefix} is declared twice")),
                None => Ok(true),
            };
        }
        let is_default = self.take(Token::Keyword("default"));
        if !self.take(Token::Keyword("namespace")) {
            return if is_default { self.expected("\"namespace\"") } else { Ok(false) };
        }
        let is_unnamed = is_default && self.peek() == Token::Symbol("=");
        let prefix = if is_unnamed { None } else { Some(self.any_name("a prefix")?) };
        self.expect("=")?;
        let namespace = if self.take(Token::Keyword("inherit")) { None } else { Some(self.literal()?) };
        let is_xml = namespace.as_deref() == Some(XML_NAMESPACE);
        if prefix.is_some_and(|prefix| prefix == "xmlns" || (prefix == "xml") != is_xml) {
            return self.error_at_last("the prefixes xml and xmlns, and their namespaces, are reserved");
        }
        for prefix in prefix.into_iter().chain(is_default.then_some("")) {
            if self.namespaces.insert(prefix, namespace.clone()).is_some() {
                return self.error_at_last("a prefix or the default namespace is declared twice");
            }
        }
        Ok(true)
    }

    /// The namespace of a prefix that has just been read.
    pub fn namespace(&self, prefix: &str) -> Result<Namespace<'t>, SyntaxError> {
        match (self.namespaces.get(prefix), prefix) {
            (Some(namespace), _) => Ok(namespace.clone()),
            (None, "") => Ok(None),
            (None, "xml") => Ok(Some(XML_NAMESPACE.into())),
            (None, _) => self.error_at_last(format!("the prefix {} is not declared", quoted(prefix))),
        }
    }

    /// The datatype library of a prefix that has just been read.
    pub fn library(&self, prefix: &str) -> Result<Text<'t>, SyntaxError> {
        let library = self.libraries.get(prefix).cloned().or((prefix == "xsd").then(|| XSD_LIBRARY.into()));
        library.map_or_else(|| self.error_at_last(format!("the datatypes {} are not declared", quoted(prefix))), Ok)
    }

    pub fn peek(&self) -> Token<'t> {
        self.ahead(0)
    }

    /// The token that comes this many places after the next one.
    pub fn ahead(&self, distance: usize) -> Token<'t> {
        self.tokens.get(self.position + distance).map_or(Token::End, |(token, _)| *token)
    }

    /// The line of the next token.
    pub fn line(&self) -> u32 {
        self.tokens.get(self.position).or(self.tokens.last()).map_or(1, |(_, line)| *line)
    }

    pub fn advance(&mut self) {
        self.position += 1;
    }

    /// Passes over this token if it comes next, and tells whether it did.
    pub fn take(&mut self, token: Token<'_>) -> bool {
        let is_next = self.peek() == token;
        self.position += usize::from(is_next);
        is_next
    }

    pub fn expect(&mut self, symbol: &str) -> Result<(), SyntaxError> {
        if self.take(Token::Symbol(symbol)) { Ok(()) } else { self.expected(&quoted(symbol)) }
    }

    /// The error that the next token is not `what` was expected.
    pub fn expected<T>(&self, what: &str) -> Result<T, SyntaxError> {
        Err((self.line(), format!("expected {what}, found {}", self.peek())))
    }

    /// An error at the token that has just been read.
    pub fn error_at_last<T>(&self, message: impl Into<String>) -> Result<T, SyntaxError> {
        Err((self.tokens.get(self.position.saturating_sub(1)).map_or(1, |(_, line)| *line), message.into()))
    }

    /// An identifier or a keyword.
    pub fn any_name(&mut self, what: &str) -> Result<&'t str, SyntaxError> {
        let (Token::Identifier(name) | Token::Keyword(name)) = self.peek() else { return self.expected(what) };
        self.advance();
        Ok(name)
    }

    /// One string, or several joined by `~`.
    pub fn literal(&mut self) -> Result<Text<'t>, SyntaxError> {
        let mut literal = Text::default();
        loop {
            let Token::Literal(segment) = self.peek() else { return self.expected("a string") };
            literal += segment;
            self.advance();
            if !self.take(Token::Symbol("~")) {
                return Ok(literal);
            }
        }
    }

    /// Reads an opening bracket, then whatever `read` does, and then the closing bracket.
    pub fn between<T>(
        &mut self,
        [open, close]: [&str; 2],
        read: impl FnOnce(&mut Self) -> Result<T, SyntaxError>,
    ) -> Result<T, SyntaxError> {
        self.expect(open)?;
        if self.depth >= DEEPEST {
            return self.error_at_last(format!("brackets are nested more than {DEEPEST} deep"));
        }
        self.depth += 1;
        let inside = read(self)?;
        self.depth -= 1;
        self.expect(close).map(|()| inside)
    }
}
