//! The text of an assertion or a diagnostic.

use super::outline::{Content, Element};
use crate::engines::xpath::{Error, Expression, NodeRef, Scope, Session};
use crate::xml::chars;

/// Stands for a value that could not be computed.
const UNKNOWN: &str = "…";

enum Piece {
    Text(String),
    Value(Result<Expression, Error>),
}

pub struct Message(Vec<Piece>);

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
                    self.0.push(Piece::Value(scope.expression(&name_of(child.token("path").unwrap_or(".")))));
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
        self.0.iter().find_map(|piece| if let Piece::Value(Err(error)) = piece { Some(error) } else { None })
    }

    /// A value in error leaves a gap, since the finding stands without it.
    pub fn write(&self, session: &Session<'_>, node: NodeRef, on_error: &mut dyn FnMut(Error)) -> String {
        let mut text = String::new();
        for piece in &self.0 {
            match piece {
                Piece::Text(fixed) => text += fixed,
                Piece::Value(Err(_)) => text += UNKNOWN,
                Piece::Value(Ok(expression)) => match session.text(expression, node) {
                    Ok(value) => text += &value,
                    Err(error) => {
                        text += UNKNOWN;
                        on_error(error);
                    }
                },
            }
        }
        chars::collapse(&text).into_owned()
    }
}

/// The name of the node that a path selects. Many schemas write `path="name(..)"`, and mean that value itself.
fn name_of(path: &str) -> String {
    format!("({path})[1] ! (if (. instance of node()) then name() else .)")
}
