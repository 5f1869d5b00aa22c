//! The ways in which people and programs meet teiscope: reports, the browser, the language server and the commands.

pub mod cli;
mod lsp;
mod report;
mod tui;
