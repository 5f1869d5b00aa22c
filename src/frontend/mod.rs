//! The ways in which people and programs meet teiscope: reports, the browser and the commands.

pub mod cli;
mod report;
mod tui;
