//! `teiscope [PATH…]`, which opens the browser, or prints a summary where there is no terminal.

use std::io::IsTerminal;
use std::path::PathBuf;

use clap::CommandFactory;

use super::load::{CorpusOptions, Filter};
use super::output;
use crate::base::phrase::nearest;
use crate::corpus::{Need, Watch};
use crate::files::{Disk, FileSystem};
use crate::frontend::report::{self, Report};
use crate::frontend::tui;

#[derive(Debug, Default, PartialEq, Eq, clap::Args)]
pub struct Arguments {
    /// Folders or files to browse [default: the current folder]
    #[arg(value_name = "PATH")]
    pub paths: Vec<PathBuf>,

    /// Start with this filter
    #[arg(long, value_name = "QUERY", allow_hyphen_values = true)]
    pub query: Option<String>,

    /// Do not watch for changes
    #[arg(long)]
    pub no_watch: bool,

    /// Watch by polling, for network drives and WSL
    #[arg(long, conflicts_with = "no_watch")]
    pub poll: bool,

    /// Leave the mouse to the terminal
    #[arg(long)]
    pub no_mouse: bool,

    #[command(flatten)]
    pub reading: CorpusOptions,
}

pub fn run(arguments: Arguments) -> anyhow::Result<u8> {
    refuse_mistyped_command(&arguments.paths)?;
    let filter = Filter::parse(arguments.query.as_deref())?;
    if can_browse() {
        if filter.has_custom_field() {
            // The field may be mistyped, which is better told now than as an empty list.
            filter.run(&arguments.reading.load(&arguments.paths, Need::Index)?)?;
        }
        let request = arguments.reading.request(&arguments.paths, Need::Index)?;
        return tui::run(&tui::Options {
            watch: match (arguments.no_watch, arguments.poll) {
                (true, _) => Watch::Off,
                (_, true) => Watch::Polling,
                _ => Watch::Events,
            },
            overview: arguments.query.is_none() && arguments.paths.iter().all(|path| !request.files.is_file(path)),
            request,
            query: arguments.query.unwrap_or_default(),
            mouse: !arguments.no_mouse,
            colour: anstream::AutoStream::choice(&std::io::stdout()) != anstream::ColorChoice::Never,
        });
    }
    let snapshot = arguments.reading.load(&arguments.paths, filter.need(Need::Verdicts))?;
    let entries = filter.run(&snapshot)?.entries(&snapshot.entries);
    let paths = arguments.reading.command_line(&arguments.paths);
    let (explanations, width) = (&*snapshot.explanations, output::width());
    let report = Report {
        files: &Disk,
        entries: &entries,
        usage: &[],
        names: &[],
        explanations,
        paths: &paths,
        all: false,
        baselined: 0,
        width,
        gate: report::Gate::default(),
    };
    output::print(|out| report::write_summary(&report, out))?;
    Ok(0)
}

/// Browses a folder with no options. Commands such as `diff` fall back to this when they are given nothing and a folder
/// has their name, so that `teiscope diff` opens that folder as it does any other.
pub fn folder(path: impl Into<PathBuf>) -> anyhow::Result<u8> {
    run(Arguments { paths: vec![path.into()], ..Arguments::default() })
}

fn can_browse() -> bool {
    std::io::stdin().is_terminal()
        && output::is_terminal()
        && std::env::var_os("TERM").is_none_or(|term| term != "dumb")
}

fn refuse_mistyped_command(paths: &[PathBuf]) -> anyhow::Result<()> {
    let Some(word) = paths.first().filter(|path| !Disk.exists(path)).and_then(|path| path.to_str()) else {
        return Ok(());
    };
    match nearest(word, super::Cli::command().get_subcommands().map(clap::Command::get_name)) {
        Some(command) => {
            anyhow::bail!("there is no command, file or folder {word}; did you mean `teiscope {command}`?")
        }
        None => Ok(()),
    }
}
