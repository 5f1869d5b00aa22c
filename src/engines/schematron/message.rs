//! The text of an assertion or a diagnostic.

use std::collections::BTreeSet;

use super::outline::{Content, Element};
use crate::engines::xpath::{Error, Expression, NodeRef, Scope, Session};
use crate::xml::chars;

/// Stands for a value that could not be computed.
const UNKNOWN: &str = "…";

enum Piece {
    Text(String),
    /// The name of a node, which a message could as well spell out.
    Name(Result<Expression, Error>),
    Value(Result<Expression, Error>),
}

/// A compiled message: fixed text, and expressions whose values go between.
pub struct Message(Vec<Piece>);

/// A message as it is written at one node.
pub struct WrittenMessage {
    pub text: String,
    /// What its `value-of`s gave.
    pub values: BTreeSet<String>,
}

impl Message {
    pub fn compile(element: &Element, scope: &Scope<'_>) -> Self {
        let mut message = Self(Vec::new());
        message.append(element, scope);
        message
    }

    fn append(&mut self, element: &Element, scope: &Scope<'_>) {
        for content in &element.content {
            match content {
                Content::Text(text) => self.0.push(Piece::Text(text.clone())),
                Content::Element(child) if child.is("name") => {
                    self.0.push(Piece::Name(scope.expression(&name_of(child.token("path")))));
                }
                Content::Element(child)
                    if child.is("value-of") || child.is_xslt("value-of") || child.is_xslt("copy-of") =>
                {
                    self.0.push(Piece::Value(scope.expression(child.get("select").unwrap_or_default())));
                }
                Content::Element(child) => self.append(child, scope),
            }
        }
    }

    /// The first expression that did not compile.
    pub fn error(&self) -> Option<&Error> {
        self.computed().find_map(|piece| piece.as_ref().err())
    }

    /// The expressions whose values it shows.
    pub fn values(&self) -> impl Iterator<Item = &Expression> {
        self.computed().flatten()
    }

    fn computed(&self) -> impl Iterator<Item = &Result<Expression, Error>> {
        self.0.iter().filter_map(|piece| if let Piece::Name(it) | Piece::Value(it) = piece { Some(it) } else { None })
    }

    /// Writes the message for a node. A value that is in error leaves a gap, since the finding stands without it.
    pub fn write(&self, session: &Session<'_>, node: NodeRef, on_error: &mut dyn FnMut(Error)) -> WrittenMessage {
        let (mut text, mut values) = (String::new(), BTreeSet::new());
        for piece in &self.0 {
            match piece {
                Piece::Text(fixed) => text += fixed,
                Piece::Name(Err(_)) | Piece::Value(Err(_)) => text += UNKNOWN,
                Piece::Name(Ok(expression)) | Piece::Value(Ok(expression)) => match session.text(expression, node) {
                    Ok(value) => {
                        text += &value;
                        if matches!(piece, Piece::Value(_)) {
                            values.insert(chars::collapse(&value).into_owned());
                        }
                    }
                    Err(error) => {
                        text += UNKNOWN;
                        on_error(error);
                    }
                },
            }
        }
        WrittenMessage { text: chars::collapse(&text).into_owned(), values }
    }
}

/// The expression for `<name path="…"/>`. The standard takes the value of the path, as in `name(..)`, but many schemas
/// select an element and mean its name.
fn name_of(path: Option<&str>) -> String {
    match path {
        None | Some(".") => "name()".into(),
        Some(path) => {
            format!("({path})[1] ! (if (. instance of element() or . instance of document-node()) then name() else .)")
        }
    }
}
