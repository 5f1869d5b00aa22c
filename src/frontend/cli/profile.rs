//! `teiscope profile`, which lists, shows and infers profiles, which are sets of house rules.

use std::path::PathBuf;
use std::sync::Arc;

use anyhow::ensure;
use serde_json::Value;

use super::load::{self, CorpusOptions, Filter};
use super::output::{self, Format};
use crate::checks::profile::{Inference, Profiles};
use crate::corpus::Need;
use crate::files::disk;
use crate::frontend::report::profile::Description;
use crate::frontend::report::{Table, TableFormat};
use crate::settings::{Flags, Policy};

const EXAMPLES: &str = "\
Examples:
  teiscope profile show openedition-books
  teiscope profile show openedition-journals@1.6.4 articles/
  teiscope profile infer letters/ -o house.toml
  teiscope check --profile house.toml letters/";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(subcommand)]
    action: Action,
}

#[derive(clap::Subcommand)]
enum Action {
    /// List the built-in profiles, and those of teiscope.toml
    List {
        /// How to print the rows
        #[arg(long, short, default_value = "text")]
        format: TableFormat,
    },
    /// Print a profile's table and rules; given a corpus, also how many documents each concerns
    Show(Show),
    /// Write a profile from what a corpus does today
    Infer(Infer),
}

#[derive(clap::Args)]
struct Show {
    /// A built-in profile, one of teiscope.toml, or a file
    #[arg(value_name = "NAME|FILE")]
    name: String,

    /// Folders or files to count in
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,

    /// How to print it
    #[arg(long, short, default_value = "text")]
    format: Format,

    #[command(flatten)]
    reading: CorpusOptions,
}

#[derive(clap::Args)]
struct Infer {
    /// Folders or files [default: the current folder]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,

    #[command(flatten)]
    destination: output::Destination,

    /// The name of the profile, which starts the ids of its rules
    #[arg(long, default_value = "house")]
    name: String,

    /// Learn only from the documents that match
    #[arg(long = "where", value_name = "QUERY", allow_hyphen_values = true)]
    filter: Option<String>,

    #[command(flatten)]
    reading: CorpusOptions,
}

pub fn run(arguments: Arguments) -> anyhow::Result<u8> {
    match arguments.action {
        Action::List { format } => list(format),
        Action::Show(arguments) => show(arguments),
        Action::Infer(arguments) => infer(arguments),
    }
    .map(|()| 0)
}

/// What the `teiscope.toml` of the current folder demands, under each of its overrides too.
fn policies_here() -> anyhow::Result<Vec<Arc<Policy>>> {
    let (mut projects, project) = load::current_project(&Flags::default())?;
    projects.load_all_profiles(&project)?;
    Ok(projects.policies().cloned().collect())
}

fn list(format: TableFormat) -> anyhow::Result<()> {
    let policies = policies_here()?;
    let defined = policies.iter().flat_map(|policy| policy.profiles.definitions());
    let own = defined.filter_map(|it| Some((&*it.name, &*it.description, Some(it.file.as_ref()?.to_string_lossy()))));
    let own: std::collections::BTreeSet<_> = own.collect();
    let built_in = Profiles::built_in().into_iter().map(|(name, description)| (name, description, None));
    let rows =
        built_in.chain(own).map(|(name, description, file)| [Value::from(name), file.into(), description.into()]);
    output::table(&Table::new("profiles", &["name", "file", "description"], rows), format)
}

fn show(Show { name, paths, format, mut reading }: Show) -> anyhow::Result<()> {
    let load = |name: &String| Profiles::load(disk(), std::slice::from_ref(name), "".as_ref(), &[]);
    let (name, profiles) = match load(&name) {
        Ok(profiles) => (name, profiles),
        Err(error) => {
            let policies = policies_here().unwrap_or_default();
            let mut defined = policies.iter().flat_map(|policy| policy.profiles.definitions());
            let file = defined.find(|profile| profile.name == name).and_then(|profile| profile.file.as_ref());
            let file = file.ok_or(error)?.to_string_lossy().into_owned();
            (file.clone(), load(&file)?)
        }
    };
    reading.flags.profiles.push(name);
    let snapshot = (!paths.is_empty()).then(|| reading.load(&paths, Need::Facts)).transpose()?;
    let description = Description::of(&profiles, snapshot.as_ref().map(|snapshot| snapshot.all()).as_deref());
    match format {
        Format::Text => output::print(|out| description.write_text(output::width(), out)),
        Format::Json => output::print_plain(|out| description.write_json(out)),
    }
}

fn infer(Infer { paths, destination, name, filter, reading }: Infer) -> anyhow::Result<()> {
    Profiles::check_name(&name)?;
    destination.ensure_free()?;
    let filter = Filter::parse(filter.as_deref())?;
    let snapshot = reading.load(&paths, filter.need(Need::Verdicts))?;
    let numbers = filter.p5_matches(&snapshot)?;

    let mut inference = Inference::default();
    snapshot.read_each(
        &numbers,
        |_, document| Inference::of(document),
        |_, seen| {
            inference.merge(seen);
            Ok(())
        },
    )?;
    ensure!(inference.documents() > 0, "there is no well-formed TEI P5 document to learn from");
    destination.write(&inference.profile(&name))
}
