//! `teiscope odd`, which compiles, compares and infers ODDs, the TEI's customisations of its schema.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{bail, ensure};
use serde_json::json;

use super::load::{CorpusOptions, Filter};
use super::{FAILURE, browse, output};
use crate::base::phrase::counted;
use crate::base::rule::Severity;
use crate::checks::odd::{Census, Documents, Slip};
use crate::checks::schema::{Schemas, remote, split_choice};
use crate::corpus::{Need, Root, Snapshot};
use crate::files::{Disk, FileSystem};
use crate::frontend::report::{Table, TableFormat};
use crate::settings::{Flags, Home, Project, Projects};
use crate::xml::{Document, chars};

const EXAMPLES: &str = "\
Examples:
  teiscope schema fetch p5
  teiscope odd compile house.odd -o house.rng
  teiscope odd usage house.odd letters/
  teiscope odd infer letters/ -o house.odd
  teiscope check --schema house.odd letters/";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(subcommand)]
    action: Option<Action>,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Write an ODD as one RELAX NG file with its Schematron rules, and report its slips
    Compile(Compile),
    /// Compare the elements and attributes that an ODD allows with those that a corpus uses
    Usage(Usage),
    /// Write an ODD that allows only the markup that a corpus uses
    Infer(Infer),
}

#[derive(clap::Args)]
struct Compile {
    /// The ODD; FILE#ident chooses among several schemaSpecs
    file: String,

    /// Where to write it [default: standard output]
    #[arg(long, short, value_name = "OUT.rng")]
    output: Option<PathBuf>,

    #[command(flatten)]
    flags: Flags,
}

#[derive(clap::Args)]
struct Usage {
    /// The ODD, or a RELAX NG schema
    file: String,

    /// How to print the rows
    #[arg(long, short, default_value = "text")]
    format: TableFormat,

    #[command(flatten)]
    corpus: Corpus,
}

#[derive(clap::Args)]
struct Infer {
    #[command(flatten)]
    destination: output::Destination,

    /// The ident of the schemaSpec
    #[arg(long, default_value = "house")]
    name: String,

    #[command(flatten)]
    corpus: Corpus,
}

#[derive(clap::Args)]
struct Corpus {
    /// Folders or files [default: the current folder]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,

    /// Only the documents that match
    #[arg(long = "where", value_name = "QUERY", allow_hyphen_values = true)]
    filter: Option<String>,

    #[command(flatten)]
    reading: CorpusOptions,
}

pub fn run(arguments: Arguments) -> anyhow::Result<u8> {
    match arguments.action {
        Some(Action::Compile(arguments)) => compile(&arguments),
        Some(Action::Usage(arguments)) => usage(&arguments).map(|()| 0),
        Some(Action::Infer(arguments)) => infer(&arguments).map(|()| 0),
        None if Disk.exists("odd".as_ref()) => browse::folder("odd"),
        None => bail!("say what to do: `teiscope odd compile`, `usage` or `infer`; `teiscope odd --help` has examples"),
    }
}

/// The project that a folder is in, and the schemas as its settings have them for a file.
pub fn schemas_for(projects: &mut Projects, folder: &Path, file: &Path) -> anyhow::Result<(Arc<Project>, Schemas)> {
    let project = projects.of(folder, &[folder.into()])?;
    let options = projects.policy(&project, file)?.schema_options.clone();
    let schemas = Schemas::for_reading(&options, project.reader.access.clone())?;
    Ok((project, schemas))
}

/// The schemas under the settings of the project that a path is in. Those that the settings name play no part.
fn schemas_at(path: &Path, flags: &Flags) -> anyhow::Result<Schemas> {
    let flags = Flags { schemas: vec!["none".into()], ..flags.clone() };
    let files = super::load::files(&[path.into()])?;
    let root = Root::new(&*files, path)?;
    Ok(schemas_for(&mut Projects::new(files, &flags, &Home::locate()?)?, root.folder(), &root.real)?.1)
}

/// Like [`schemas_at`], for a schema that the user names, which may be in the store.
fn schemas_for_named(name: &str, flags: &Flags) -> anyhow::Result<Schemas> {
    let (file, _) = split_choice(name, |path| Disk.is_file(path));
    schemas_at(if remote(file).is_some() { "." } else { file }.as_ref(), flags)
}

fn compile(Compile { file, output, flags }: &Compile) -> anyhow::Result<u8> {
    let odd = match schemas_for_named(file, flags)?.compile_odd(file)? {
        Ok(odd) => odd,
        Err(slip) => {
            print_slip(&slip);
            return Ok(FAILURE);
        }
    };
    odd.slips().iter().for_each(print_slip);
    let is_tei = |path: &Path| {
        let start = Disk.read_start(path, 1 << 16).unwrap_or_default();
        let has = |text: &str| memchr::memmem::find(&start, text.as_bytes()).is_some();
        (has("<TEI") || has("<schemaSpec") || has("<specGrp")) && !has("<grammar") && !has(":grammar")
    };
    let is_input = |path: &&Path| is_tei(path) || path.extension().is_some_and(|it| it == "odd");
    if let Some(path) = output.as_deref().filter(is_input) {
        bail!("{} is for an ODD or a document, and is not overwritten with a schema", path.display());
    }
    output::save(odd.text(), output.as_deref()).map(|()| 0)
}

fn print_slip(slip: &Slip) {
    let (here, path) = (Disk.resolve(".".as_ref()).unwrap_or_default(), slip.place.source.path());
    let (path, position) = (path.strip_prefix(here).unwrap_or(path).display(), slip.place.position());
    let help = slip.help.as_ref().map(|help| format!("\n  {help}")).unwrap_or_default();
    let message = format!("{path}:{}:{}: {} [{}]{help}", position.line, position.column, slip.message, slip.rule.id);
    if slip.rule.severity == Severity::Error { output::error(&message) } else { output::warn(&message) }
}

/// The P5 documents that match.
struct Chosen {
    snapshot: Snapshot,
    numbers: Vec<usize>,
}

impl Corpus {
    fn choose(&self) -> anyhow::Result<Chosen> {
        let filter = Filter::parse(self.filter.as_deref())?;
        let mut reading = self.reading.clone();
        if self.filter.is_none() {
            // No verdict is needed, and the schema that the settings name may be the very one that is being made.
            (reading.flags.schemas, reading.no_cache) = (vec!["none".into()], true);
            reading.flags.select = vec!["xml".into()];
        }
        let snapshot = reading.load(&self.paths, filter.need(Need::Verdicts))?;
        let numbers = filter.p5_matches(&snapshot)?;
        Ok(Chosen { snapshot, numbers })
    }
}

impl Documents for Chosen {
    fn each<T: Send>(&self, work: impl Fn(&Document) -> T + Sync, mut take: impl FnMut(T)) -> anyhow::Result<()> {
        let receive = |_, result| {
            take(result);
            Ok(())
        };
        self.snapshot.read_each(&self.numbers, |_, document| work(document), receive)
    }
}

fn usage(Usage { file, format, corpus }: &Usage) -> anyhow::Result<()> {
    let schema = schemas_for_named(file, &corpus.reading.flags)?.describe_named(file, None)?;
    let mut rows = Census::of_files(&corpus.choose()?)?.compared_with(&schema.glossary);
    let elements = || rows.iter().filter(|row| !row.is_attribute);
    // An element that only a wildcard allows has a row too.
    let summary = format!(
        "{} allows {}, of which {} used; {} used but not allowed",
        schema.name,
        counted(elements().filter(|row| row.is_allowed).count(), "element"),
        are(elements().filter(|row| row.is_allowed && row.count > 0).count()),
        are(elements().filter(|row| !row.is_allowed).count()),
    );
    if *format == TableFormat::Text {
        // A reader needs no list of the attributes of an element that is never used.
        let mut is_used = false;
        rows.retain(|row| {
            is_used = if row.is_attribute { is_used } else { row.count > 0 };
            is_used || !row.is_attribute
        });
    }
    let allowed =
        |is: bool| if *format == TableFormat::Text { json!(if is { "yes" } else { "NO" }) } else { json!(is) };
    let rows =
        rows.iter().map(|row| [json!(row.name), allowed(row.is_allowed), json!(row.count), json!(row.documents)]);
    let table = Table::new("rows", &["name", "allowed", "count", "documents"], rows).counting(&["count", "documents"]);
    output::table(&table, *format)?;
    if *format == TableFormat::Text {
        output::note(&summary);
    }
    Ok(())
}

fn are(count: usize) -> String {
    format!("{count} {}", if count == 1 { "is" } else { "are" })
}

fn infer(Infer { destination, name, corpus }: &Infer) -> anyhow::Result<()> {
    ensure!(chars::is_ncname(name), "--name must be an XML name, such as house");
    destination.ensure_free()?;
    let schemas = schemas_at(corpus.paths.first().map_or(Path::new("."), PathBuf::as_path), &corpus.reading.flags)?;
    let inferred = schemas.infer_odd(name, &corpus.choose()?)?;
    destination.write(&inferred.text)?;
    if inferred.slips > 0 {
        output::note(&format!("marked \"Slip?\": {}", counted(inferred.slips, "value")));
    }
    if inferred.departures > 0 {
        output::note(&format!(
            "marked \"Not P5\", where the corpus departs from it: {}",
            counted(inferred.departures, "place")
        ));
    }
    if inferred.refused > 0 {
        let refused = counted(inferred.refused, "document");
        output::warn(&format!("it still refuses {refused}; `teiscope check --schema` with it shows why"));
    }
    Ok(())
}
