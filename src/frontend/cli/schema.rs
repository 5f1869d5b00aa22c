//! `teiscope schema`, which manages the store of remote schemas.

use std::path::{Path, PathBuf};
use std::time::SystemTime;

use anyhow::{anyhow, bail};
use serde_json::json;

use super::fetch::Fetcher;
use super::load::{self, CorpusOptions};
use super::{FAILURE, output};
use crate::base::phrase::{counted, printable};
use crate::checks::schema::{self, FetchOptions, Outcome, Store, Summary};
use crate::corpus::Need;
use crate::files::disk;
use crate::frontend::report::{Table, TableFormat};
use crate::settings::Home;

const AFTER_HELP: &str = "\
Short names: tei_all, tei_lite, tei_all@4.9.0, epidoc, openedition@1.6.4, p5, p5@4.9.0

Examples:
  teiscope schema fetch letters/
  teiscope schema fetch --update tei_all
  teiscope schema add tei_all.rng --as tei_all@4.9.0";

#[derive(clap::Args)]
#[command(after_help = AFTER_HELP)]
pub struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(clap::Subcommand)]
enum Command {
    /// Download schemas, DTDs and remote includes with all that they need, for use offline
    #[command(after_help = AFTER_HELP)]
    Fetch(Box<Fetch>),
    /// Store a local copy of a remote schema, DTD or include, for a machine with no network
    Add {
        /// The copy. What it includes is taken from beside it, or else from the store
        file: PathBuf,
        /// The URL that documents declare, or a short name such as tei_all
        #[arg(long = "as", value_name = "URL|NAME")]
        name: String,
    },
    /// List the schemas in the store
    List {
        /// How to print the rows
        #[arg(long, short, default_value = "text")]
        format: TableFormat,
    },
    /// Remove schemas from the store
    Remove {
        /// The schemas, by URL or short name
        #[arg(value_name = "URL|NAME", required = true)]
        names: Vec<String>,
    },
}

#[derive(clap::Args)]
struct Fetch {
    /// Schemas, or documents whose remote files are wanted [default: the current folder]
    #[arg(value_name = "PATH|URL|NAME")]
    targets: Vec<PathBuf>,

    /// Download again what the store already has
    #[arg(long)]
    update: bool,

    /// Let documents, schemas and redirects lead to loopback, private and link-local addresses
    #[arg(long)]
    allow_private: bool,

    #[command(flatten)]
    reading: CorpusOptions,
}

pub fn run(arguments: Arguments) -> anyhow::Result<u8> {
    let folder = Home::locate()?.store;
    let store = Store::open(&folder);
    match arguments.command {
        Command::Fetch(arguments) => fetch(&arguments, &folder),
        Command::Add { file, name } => {
            let url = schema::remote_or_advice(&name).map_err(|advice| anyhow!(advice))?;
            let outcome = store.add(disk(), &file, &url)?;
            say(&outcome.message(url.as_str()));
            warn_of_other_release(&outcome, url.as_str());
            Ok(0)
        }
        Command::List { format } => list(&store, format).map(|()| 0),
        Command::Remove { names } => {
            let failures = names.iter().filter_map(|name| remove(&store, name).err());
            Ok(failures.map(|failure| output::failure(&failure)).max().unwrap_or(0))
        }
    }
}

/// A copy of another release is stored all the same, since it may be the nearest that the user can get.
fn warn_of_other_release(outcome: &Outcome, url: &str) {
    let named = crate::tei::releases::named_in(url);
    if let (Outcome::Stored(Summary { release: Some(stated), .. }), Some(named)) = (outcome, named)
        && stated != named
    {
        output::warn(&format!("the file is of TEI {stated}, and will be used wherever {named} is asked for"));
    }
}

/// Prints a line. A failure is ignored, since the store has changed whether or not anyone reads of it.
fn say(line: &str) {
    _ = output::print(|out| writeln!(out, "{}", printable(line)));
}

fn fetch(arguments: &Fetch, store: &Path) -> anyhow::Result<u8> {
    let Fetch { targets, update, allow_private, reading } = arguments;
    let files = load::files(targets)?;
    let (paths, names): (Vec<PathBuf>, Vec<PathBuf>) = targets.iter().cloned().partition(|path| files.exists(path));
    let names: Vec<String> = names.iter().map(|name| name.to_string_lossy().into()).collect();
    if let Some(advice) = names.iter().find_map(|name| schema::remote_or_advice(name).err()) {
        bail!("there is no such file or folder, and {advice}");
    }
    let options = FetchOptions { update: *update, allow_private: *allow_private, typed: false };
    let mut fetcher = Fetcher::new(store, options, say);
    // The project may map these names elsewhere, but settings that do not load keep nobody from filling the store.
    let access = load::current_project(&reading.flags).map(|(_, project)| project.reader.access.clone());
    fetcher.fetch(names, &Vec::from_iter(access), true);
    if !paths.is_empty() || targets.is_empty() {
        let (corpus, snapshot) = fetcher.sync(reading.request_in(files, &paths, Need::Verdicts)?)?;
        load::leak(corpus);
        load::require_tei(&snapshot, &paths)?;
    }
    if fetcher.is_idle() {
        say("nothing to fetch: the documents need nothing remote that the store lacks");
    }
    Ok(if fetcher.failures > 0 { FAILURE } else { 0 })
}

fn list(store: &Store, format: TableFormat) -> anyhow::Result<()> {
    let (entries, complaints) = store.list()?;
    complaints.iter().for_each(|complaint| output::warn(complaint));
    if format == TableFormat::Text && entries.is_empty() {
        output::note("the store is empty; `teiscope schema fetch` fills it");
        return Ok(());
    }
    let table = if format == TableFormat::Text {
        let row = |it: &Summary| {
            [json!(it.kind), json!(it.release), json!(it.includes.len() + 1), json!(age(it)), json!(it.url)]
        };
        Table::new("schemas", &["kind", "TEI", "files", "stored", "url"], entries.iter().map(row))
    } else {
        let row = |it: &Summary| {
            [json!(it.url), json!(it.kind), json!(it.release), json!(it.stored), json!(it.bytes), json!(it.includes)]
        };
        Table::new("schemas", &["url", "kind", "release", "stored", "bytes", "includes"], entries.iter().map(row))
    };
    // URLs are there to be copied, so they are never cut to fit the screen.
    output::print(|out| table.write(format, output::width(), false, out))
}

fn age(entry: &Summary) -> String {
    let now = SystemTime::UNIX_EPOCH.elapsed().map_or(0, |time| time.as_secs());
    match now.saturating_sub(entry.stored) / (24 * 60 * 60) {
        0 => "today".into(),
        days => format!("{} ago", counted(days, "day")),
    }
}

fn remove(store: &Store, name: &str) -> anyhow::Result<()> {
    let url = schema::remote_or_advice(name).map_err(|advice| anyhow!(advice))?;
    if !store.remove(&url)? {
        bail!("{url} is not in the store; `teiscope schema list` shows what is");
    }
    say(&format!("removed {url}"));
    Ok(())
}
