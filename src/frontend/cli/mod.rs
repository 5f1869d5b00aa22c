//! The command line. Each command is a file with its arguments and a `run`.

mod browse;
mod check;
mod demo;
mod diff;
mod explain;
mod fetch;
mod index;
mod init;
mod load;
mod lsp;
mod man;
mod mending;
mod odd;
mod output;
mod profile;
mod progress;
mod read;
mod rename;
mod schema;
mod search;
mod show;
mod stats;
mod undo;
#[cfg(windows)]
mod wildcards;
mod xpath;

use std::process::ExitCode;

use clap::builder::styling::{AnsiColor, Styles};
use clap::{ColorChoice, CommandFactory, Parser, Subcommand};

use crate::corpus;

/// The exit code of a command that could not do its job.
const FAILURE: u8 = 2;

const STYLES: Styles = Styles::styled().literal(AnsiColor::Cyan.on_default()).placeholder(AnsiColor::Cyan.on_default());

const EXAMPLES: &str = "\
Examples:
  teiscope demo                         Look around an invented corpus
  teiscope letters/                     Browse a corpus, and watch it as you edit
  teiscope check letters/               Report what does not conform
  teiscope search \"el:persName>=10 created:..1800\" letters/
  teiscope stats values hi/@rend letters/
  teiscope xpath \"//persName[not(@ref)]\" letters/";

/// A terminal explorer and auditor for TEI corpora
#[derive(Parser)]
#[command(name = "teiscope", bin_name = "teiscope", version, styles = STYLES, after_help = EXAMPLES, max_term_width = 110)]
#[command(override_usage = "teiscope [OPTIONS] [PATH]...\n       teiscope <COMMAND> [OPTIONS] ...")]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,

    /// When to use colour
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto", display_order = 900)]
    color: ColorChoice,

    #[command(flatten)]
    browse: browse::Arguments,
}

#[derive(Subcommand)]
enum Command {
    /// Report what does not conform
    Check(Box<check::Arguments>),
    /// Join the shares of `check --shard` into the report of a single run
    Merge(check::merge::Arguments),
    /// Mend the faults that can be read in only one way, and change nothing else
    Fix(Box<check::fix::Arguments>),
    /// Rename a value, an element, an attribute or an id throughout a corpus
    Rename(Box<rename::Arguments>),
    /// Take back the last write of fix or rename
    Undo(undo::Arguments),
    /// List the documents that match a query
    Search(search::Arguments),
    /// Print a document's header tree, conformance and provenance
    Show(show::Arguments),
    /// Print a document's text for reading, without its tags
    Read(read::Arguments),
    /// Give an overview, or count names, words, markup, dates, tools or findings
    Stats(stats::Arguments),
    /// Evaluate XPath in each document
    Xpath(xpath::Arguments),
    /// Compare two states of a corpus: their words, markup and verdicts
    Diff(diff::Arguments),
    /// Bring the index up to date (other commands do this by themselves)
    Index(index::Arguments),
    /// Download, add, list or remove the remote schemas that are kept for use offline
    Schema(schema::Arguments),
    /// List the profiles, show what one holds, or infer one from a corpus
    Profile(profile::Arguments),
    /// Compile an ODD, compare it with a corpus, or infer one from a corpus
    Odd(odd::Arguments),
    /// Say what an element or attribute means, why a rule exists, or list the rules
    Explain(explain::Arguments),
    /// Run the language server, which shows findings in your editor while you type
    Lsp(lsp::Arguments),
    /// Write a commented teiscope.toml
    Init(init::Arguments),
    /// Write out the built-in demo corpus and open it
    Demo(demo::Arguments),
    /// Print a shell's completion script
    Completions { shell: clap_complete::Shell },
    /// Print the manual page
    Man,
}

/// Runs teiscope on the arguments of this process.
pub fn run() -> ExitCode {
    let usual = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if !corpus::is_worker() {
            usual(panic);
        }
    }));
    // The main thread's stack is too small on some systems for the deepest documents.
    let thread = std::thread::Builder::new().stack_size(corpus::STACK_SIZE).spawn(|| dispatch(parse()));
    let outcome = match thread.map(std::thread::JoinHandle::join) {
        Ok(Ok(Ok(_))) if crate::base::columns::failures() > 0 => Err(anyhow::anyhow!(
            "the index was damaged while it was in use, so what is shown of headers may be incomplete; run this again"
        )),
        Ok(Ok(outcome)) => outcome,
        Ok(Err(_)) => Err(anyhow::anyhow!("teiscope has failed through a fault of its own; please report it")),
        Err(error) => Err(error.into()),
    };
    ExitCode::from(outcome.unwrap_or_else(|error| output::failure(&error)))
}

fn parse() -> Cli {
    let arguments: Vec<_> = std::env::args_os().collect();
    #[cfg(windows)]
    let arguments = wildcards::expand(&Cli::command(), &arguments);
    Cli::parse_from(arguments)
}

/// Runs the command, and gives its exit code, as the `run` of each command does.
fn dispatch(cli: Cli) -> anyhow::Result<u8> {
    output::choose_colour(cli.color);
    let Some(command) = cli.command else { return browse::run(cli.browse) };
    if cli.browse != browse::Arguments::default() {
        anyhow::bail!("the command comes first, and its options and paths after it");
    }
    match command {
        Command::Check(arguments) => check::run(*arguments),
        Command::Merge(arguments) => check::merge::run(arguments),
        Command::Fix(arguments) => check::fix::run(*arguments),
        Command::Rename(arguments) => rename::run(*arguments),
        Command::Undo(arguments) => undo::run(arguments),
        Command::Search(arguments) => search::run(arguments),
        Command::Show(arguments) => show::run(arguments),
        Command::Read(arguments) => read::run(arguments),
        Command::Stats(arguments) => stats::run(arguments),
        Command::Xpath(arguments) => xpath::run(arguments),
        Command::Demo(arguments) => demo::run(arguments),
        Command::Diff(arguments) => diff::run(arguments),
        Command::Index(arguments) => index::run(arguments),
        Command::Schema(arguments) => schema::run(arguments),
        Command::Profile(arguments) => profile::run(arguments),
        Command::Odd(arguments) => odd::run(arguments),
        Command::Explain(arguments) => explain::run(arguments),
        Command::Lsp(arguments) => lsp::run(arguments),
        Command::Init(arguments) => init::run(arguments),
        Command::Completions { shell } => {
            // The generator panics on a closed pipe, so it writes to memory.
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "teiscope", &mut script);
            output::print(|out| out.write_all(&script)).map(|()| 0)
        }
        Command::Man => output::print(man::write).map(|()| 0),
    }
}
