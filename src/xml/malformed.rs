//! The faults that leave a file without a tree.

use std::sync::Arc;

use super::{Fault, Source, Span, standard_entities};
use crate::base::phrase::clipped;
use crate::base::rule::{Defect, Layer, Mends, Rule, Severity};

pub const NOT_WELL_FORMED: Rule = Rule {
    id: "xml/not-well-formed",
    layer: Layer::Xml,
    defect: Defect::Malformed,
    severity: Severity::Error,
    mends: Mends::None,
    summary: "The file is not well-formed XML.",
    explanation: "No XML tool can read the file, and nothing else in it was checked. Reading stops at the first such \
        fault, so there may be more after it. Every start tag needs its end tag, in the right order, and & and < in \
        text are written &amp; and &lt;.",
};

/// A file that gave no tree: not readable, not decodable, not well-formed, or past a limit.
#[derive(Clone, Debug)]
pub struct Malformed {
    /// The text into which the fault points.
    pub source: Arc<Source>,
    pub fault: Box<Fault>,
}

impl std::fmt::Display for Malformed {
    /// The message with its line, for citing in another message.
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        if !self.source.text().is_empty() {
            write!(formatter, "line {}: ", self.source.position(self.fault.site.span.start).line)?;
        }
        formatter.write_str(&self.fault.message)
    }
}

/// A fault of well-formedness. `help` may be empty.
pub fn ill_formed(span: Span, message: impl Into<String>, help: &str) -> Box<Fault> {
    Fault::new(&NOT_WELL_FORMED, span, message).help((!help.is_empty()).then(|| help.to_owned())).into()
}

/// The fault of a file that ends too soon. `inside` says where, as in "inside a comment".
pub fn truncated(text: &str, inside: &str) -> Box<Fault> {
    let end = text.trim_ascii_end().len();
    let span = Span::own(text.floor_char_boundary(end.saturating_sub(1))..end);
    let help = "The rest of it is missing: restore the file, or close what is open.";
    ill_formed(span, format!("the file is truncated: it ends {inside}"), help)
}

/// The fault of a reference to an entity that is not declared, in a document that has no external DTD.
pub fn undeclared(name: &str, span: Span) -> Box<Fault> {
    ill_formed(span, format!("the entity &{}; is not declared", clipped(name, 60)), &how_to_declare(name))
}

/// The help for a reference to an entity that is not declared.
pub fn how_to_declare(name: &str) -> String {
    match standard_entities::references(name) {
        Some(references) => {
            format!("XML itself knows only amp, lt, gt, quot and apos. Write the character, or {references}")
        }
        None => "Declare it in the DOCTYPE, or write &amp; if an ampersand is meant.".into(),
    }
}
