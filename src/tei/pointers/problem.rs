//! Why a pointer could not be followed to an end.

use std::sync::Arc;

use super::obstacle::Obstacle;
use super::targets::Target;
use crate::base::phrase::quoted;

/// Why a pointer leads nowhere, or cannot be judged.
pub enum Problem {
    /// The document has no element with this id.
    NoId(String),
    /// The file exists, but has no element with this id.
    NoIdThere {
        id: String,
        path: String,
        target: Arc<Target>,
    },
    /// No register has the value of a `@key`.
    NoKey(String),
    NoFile(String),
    UndeclaredPrefix {
        prefix: String,
        nearest: Option<String>,
    },
    /// The prefix is declared, but none of its patterns matches.
    Mismatch {
        prefix: String,
        patterns: Vec<String>,
    },
    BadPattern(String),
    /// The prefix expands to other prefixes without end.
    EndlessPrefix(String),
    /// The pointer may well be sound. With the id, if it was sought in the document itself.
    Unknown(Obstacle, Option<String>),
}

impl Problem {
    pub fn reason(&self) -> String {
        match self {
            Self::NoId(id) if id.is_empty() => "it names no id".into(),
            Self::NoId(id) => format!("no element has the id {}", quoted(id)),
            Self::NoIdThere { id, path, .. } => format!("{} has no id {}", quoted(path), quoted(id)),
            Self::NoKey(_) => "no register has that id".into(),
            Self::NoFile(_) => "there is no such file".into(),
            Self::UndeclaredPrefix { prefix, .. } => format!("the prefix {} is not declared", quoted(prefix)),
            Self::Mismatch { prefix, .. } => format!("it fits no pattern of the prefix {}", quoted(prefix)),
            Self::BadPattern(pattern) => format!("its prefix has the invalid pattern {}", quoted(pattern)),
            Self::EndlessPrefix(prefix) => format!("the prefix {} only expands to other prefixes", quoted(prefix)),
            Self::Unknown(obstacle, _) => obstacle.reason(),
        }
    }
}
