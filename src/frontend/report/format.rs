//! What a report format is. Each format defines its own `FORMAT` beside its renderer.

use std::io::{self, Write};

use super::Report;

/// A value of `--format`, with all that the commands need to know of it.
#[derive(Clone, Copy, Debug)]
pub struct Format {
    pub name: &'static str,
    /// One line for `--help`.
    pub help: &'static str,
    pub write: fn(&Report<'_>, &mut dyn Write) -> io::Result<()>,
    /// An extension, beside its name, that selects it when `--output` names such a file.
    pub extension: Option<&'static str>,
    /// It is read by people in a terminal, and has ANSI styles.
    pub is_for_terminal: bool,
    /// It quotes lines of the documents, and so needs their text.
    pub has_excerpts: bool,
    /// It shows [`Report::usage`] and [`Report::names`], which need the index.
    pub has_statistics: bool,
}

impl Format {
    /// A format that needs nothing but the entries.
    pub const fn new(
        name: &'static str,
        help: &'static str,
        write: fn(&Report<'_>, &mut dyn Write) -> io::Result<()>,
    ) -> Self {
        Self { name, help, write, extension: None, is_for_terminal: false, has_excerpts: false, has_statistics: false }
    }
}

impl PartialEq for Format {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}
