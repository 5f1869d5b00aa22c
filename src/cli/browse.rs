//! `teiscope [PATH…]`

use std::path::PathBuf;

use clap::CommandFactory;

use super::load::{Filter, Reading};
use super::output;
use crate::corpus::Need;
use crate::phrase::nearest;
use crate::report::{self, Report};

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
    pub reading: Reading,
}

pub fn run(arguments: Arguments) -> anyhow::Result<u8> {
    refuse_mistyped_command(&arguments.paths)?;
    let filter = Filter::parse(arguments.query.as_deref())?;
    let snapshot = arguments.reading.load(&arguments.paths, filter.need(Need::Verdicts))?;
    let entries = filter.run(&snapshot)?.entries(&snapshot.entries);
    let paths = output::typed(&arguments.paths);
    let (explanations, width) = (&*snapshot.explanations, output::width());
    let report = Report { entries: &entries, usage: &[], explanations, paths: &paths, all: false, baselined: 0, width };
    output::print(|out| report::summary(&report, out))?;
    Ok(0)
}

fn refuse_mistyped_command(paths: &[PathBuf]) -> anyhow::Result<()> {
    let Some(word) = paths.first().filter(|path| !path.exists()).and_then(|path| path.to_str()) else { return Ok(()) };
    match nearest(word, super::Cli::command().get_subcommands().map(clap::Command::get_name)) {
        Some(command) => {
            anyhow::bail!("there is no command, file or folder {word}; did you mean `teiscope {command}`?")
        }
        None => Ok(()),
    }
}
