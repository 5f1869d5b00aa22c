//! Measures teiscope beside its peers, and at scale. `cargo bench -- --help` tells how.

mod extremes;
mod generate;
mod lsp;
mod measure;
mod odd;
mod peers;
mod rename;
mod scale;
mod shared;
mod shares;
mod terminal;

use std::path::PathBuf;

use clap::{Parser, Subcommand};

const TEISCOPE: &str = env!("CARGO_BIN_EXE_teiscope");

#[derive(Parser)]
#[command(args_conflicts_with_subcommands = true, subcommand_negates_reqs = true)]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,

    #[command(flatten)]
    peers: peers::Arguments,
}

#[derive(Subcommand)]
enum Command {
    /// Index and search generated corpora of small letters, and time the browser on them
    Scale(scale::Arguments),
    /// Time single files that are extreme in one direction, at two sizes
    Extremes,
    /// Time corpora whose documents share one large file, at a tenth of this size and in full
    Shared {
        #[arg(default_value_t = 10_000)]
        documents: usize,
    },
    /// Time a check that is divided into shares, and their merging
    Shares {
        #[arg(default_value_t = 100_000)]
        documents: usize,
        #[arg(default_value_t = 10)]
        shares: usize,
    },
    /// Time the compiling of an ODD, and a warm check with it beside one with its RELAX NG
    Odd(odd::Arguments),
    /// Time the language server: diagnostics and completion after a keystroke
    Lsp(lsp::Arguments),
    /// Time the renaming of a value throughout a copy of a corpus, beside a cold check
    Rename(rename::Arguments),
    /// Write a generated corpus and its schema
    Generate { folder: PathBuf, documents: usize },
    /// Only read and parse the files, on every core: the limit for any checker built on roxmltree
    #[command(hide = true)]
    Parse { files: Vec<PathBuf> },
}

fn main() -> anyhow::Result<()> {
    // Cargo adds this flag of its own.
    let cli = Cli::parse_from(std::env::args_os().filter(|argument| argument != "--bench"));
    match cli.command {
        None => peers::run(&cli.peers),
        Some(Command::Scale(arguments)) => scale::run(&arguments),
        Some(Command::Extremes) => extremes::run(),
        Some(Command::Shared { documents }) => shared::run(documents),
        Some(Command::Shares { documents, shares }) => shares::run(documents, shares),
        Some(Command::Odd(arguments)) => odd::run(&arguments),
        Some(Command::Lsp(arguments)) => lsp::run(&arguments),
        Some(Command::Rename(arguments)) => rename::run(&arguments),
        Some(Command::Generate { folder, documents }) => generate::corpus(&folder, documents).map(drop),
        Some(Command::Parse { files }) => peers::bare_parse(&files),
    }
}
