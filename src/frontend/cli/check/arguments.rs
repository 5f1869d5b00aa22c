//! The options of `teiscope check`.

use std::path::PathBuf;

use crate::base::rule::Severity;
use crate::corpus::shares::Share;
use crate::frontend::cli::load::CorpusOptions;
use crate::frontend::report::Format;

const AFTER_HELP: &str = "\
Exit codes:
  0  All is well
  1  A document is nonconformant or malformed
  2  The check could not be made
  3  No document fails, but one could be checked only in part

Examples:
  teiscope check letters/
  teiscope check --schema edition.rng --select schema,schematron letters/
  teiscope check --profile openedition-books --output report.html
  teiscope check --baseline known.json --format github";

#[derive(Default, clap::Args)]
#[command(after_help = AFTER_HELP)]
pub struct Arguments {
    /// Folders or files, or - for standard input [default: the current folder]
    #[arg(value_name = "PATH")]
    pub paths: Vec<PathBuf>,

    /// The kind of report [default: text, or what the extension of --output says]
    #[arg(long, short)]
    pub format: Option<Format>,

    /// Write the report to this file
    #[arg(long, short, value_name = "FILE")]
    pub output: Option<PathBuf>,

    /// Show every finding, folding no repeats
    #[arg(long)]
    pub all: bool,

    /// Also show the findings that another one says better, or that only follow from another
    #[arg(long)]
    pub echoes: bool,

    /// Leave out warnings and info, but for those that tell of a check that was not done
    #[arg(long, conflicts_with = "fail_on")]
    pub errors_only: bool,

    /// Keep running, and tell what each save mends and breaks
    #[arg(long, conflicts_with_all = ["write_baseline", "changed_since"])]
    pub watch: bool,

    /// Watch by polling, for network drives and WSL
    #[arg(long, requires = "watch")]
    pub poll: bool,

    /// Download the remote schemas that the store lacks
    #[arg(long)]
    pub fetch: bool,

    /// With --fetch, also download again those that the store has
    #[arg(long, requires = "fetch")]
    pub update: bool,

    /// With --fetch, also allow addresses on this machine or in a private network
    #[arg(long, requires = "fetch")]
    pub allow_private: bool,

    /// Report only on the documents that match
    #[arg(long = "where", value_name = "QUERY", allow_hyphen_values = true)]
    pub filter: Option<String>,

    /// Also check the paths listed in this file, one a line or parted by NUL; - is standard input
    #[arg(long, value_name = "FILE|-")]
    pub files_from: Option<PathBuf>,

    /// Pass over the named files that a run on the whole project would, and succeed if no TEI is left
    #[arg(long)]
    pub force_exclude: bool,

    /// Check standard input (-) as if it were saved at this path, which need not exist
    #[arg(long, value_name = "PATH")]
    pub stdin_name: Option<PathBuf>,

    /// Check only share K of N, and write to --output a part for `teiscope merge`
    #[arg(long, value_name = "K/N")]
    pub shard: Option<Share>,

    /// Report only on the documents whose verdicts can have changed since the branch left this commit
    #[arg(long, value_name = "REF", help_heading = "What fails")]
    pub changed_since: Option<String>,

    /// Leave out the findings that this baseline knows
    #[arg(long, value_name = "FILE", help_heading = "What fails")]
    pub baseline: Option<PathBuf>,

    /// Record today's findings, so that with --baseline only new ones fail
    #[arg(long, value_name = "FILE", conflicts_with = "baseline", help_heading = "What fails")]
    pub write_baseline: Option<PathBuf>,

    /// The mildest severity that makes the exit code 1
    #[arg(long, value_name = "SEVERITY", default_value = "error", help_heading = "What fails")]
    pub fail_on: Severity,

    /// Exit with 0 where documents could be checked only in part
    #[arg(long, help_heading = "What fails")]
    pub allow_partial: bool,

    #[command(flatten)]
    pub reading: CorpusOptions,
}
