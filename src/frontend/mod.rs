//! The ways in which people and programs meet teiscope: reports, the browser, the language server and the commands.

pub mod cli;
mod lsp;
mod report;
mod tui;

#[cfg(any(test, feature = "fuzz"))]
pub use {lsp::fuzz as fuzz_server, report::Baseline};
