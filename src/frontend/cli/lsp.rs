//! `teiscope lsp`, which runs the language server.

use std::io::IsTerminal;

use super::output;
use crate::frontend::lsp;
use crate::settings::{Flags, Home};

const EXAMPLES: &str = "\
An editor starts this command, and talks to it on standard input and output. It gives the findings of `check` \
while you type, and completion, hover, definitions, references, renaming, mends and outlines.

Examples, for your editor's settings:
  teiscope lsp
  teiscope lsp --default-schema tei_all";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// Changes nothing. Some editors add it of their own accord.
    #[arg(long, hide = true)]
    stdio: bool,

    #[command(flatten)]
    flags: Flags,
}

pub fn run(Arguments { flags, .. }: Arguments) -> anyhow::Result<u8> {
    if std::io::stdin().is_terminal() {
        output::note("this is a language server, for an editor to start; Ctrl-C ends it");
    }
    lsp::serve(flags, Home::locate()?)
}
