//! The compact syntax, translated to the XML form so that one reader serves both.

mod annotations;
mod grammar;
mod lexer;
mod parser;
mod patterns;
mod tree;

use super::Error;
use crate::xml::{Document, Resource, Source};

/// The number of a line, and what is wrong there.
type SyntaxError = (u32, String);

/// Translates a compact schema. Each element of the result starts on the line of the source that it comes from.
pub fn translate(source: &Resource<Source>) -> Result<Document, Error> {
    let refuse = |(line, message): SyntaxError| Error::at(&source.uri, line, message);
    let text = lexer::unescape(source.content.text()).map_err(refuse)?;
    let root = parser::Parser::new(lexer::tokens(&text).map_err(refuse)?).schema().map_err(refuse)?;
    Document::parse(source.content.path(), root.into_xml()).map_err(|malformed| {
        refuse((malformed.source.position(malformed.fault.site.span.start).line, malformed.fault.message))
    })
}
