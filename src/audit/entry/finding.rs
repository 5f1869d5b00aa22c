//! A fault as it is reported: located by line and column, and free of the tree.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::base::rule::Severity;
use crate::xml::Position;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Finding {
    pub rule: Arc<str>,
    pub severity: Severity,
    pub start: Position,
    /// The position after the last character.
    pub end: Position,
    pub message: Arc<str>,
    pub help: Option<Arc<str>>,
    pub xpath: Option<Box<str>>,
    /// Something that was asked for could not be checked, so the document is at best partial.
    pub unchecked: bool,
}
