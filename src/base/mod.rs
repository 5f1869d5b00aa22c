//! Small helpers that know nothing of XML or TEI.

pub mod columns;
pub mod date_lexer;
pub mod digest;
pub mod gregorian;
pub mod memo;
pub mod patch;
pub mod phrase;
pub mod rule;
pub mod saved_text;
pub mod shell;
pub mod threads;
pub mod words;
