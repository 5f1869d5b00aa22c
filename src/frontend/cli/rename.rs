//! `teiscope rename`, which renames markup throughout a corpus.

use std::path::PathBuf;
use std::sync::Arc;

use super::load::{self, CorpusOptions, Filter};
use super::mending::PlanOutput;
use super::output::Format;
use crate::corpus::Need;
use crate::mend::{self, Bounds, Renaming};

const EXAMPLES: &str = "\
Exit codes: 0 it was done, or shown; 2 it could not be, in whole or in part.

Examples:
  teiscope rename value hi/@rend it italic letters/
  teiscope rename element emph hi --write --where created:..1800
  teiscope rename attribute persName/@key ref
  teiscope rename id ada lovelace --write";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(subcommand)]
    kind: Kind,
}

#[derive(clap::Subcommand)]
enum Kind {
    /// Rename a value of an attribute, or one token of a list
    Value {
        /// The attribute, on one element or with @ATTRIBUTE on any
        #[arg(value_name = "ELEMENT/@ATTRIBUTE", value_parser = attribute)]
        attribute: (String, String),
        /// The value as it is
        #[arg(allow_negative_numbers = true)]
        old: String,
        /// The value as it is to be
        #[arg(allow_negative_numbers = true)]
        new: String,
        #[command(flatten)]
        options: Options,
    },
    /// Rename an element
    Element {
        /// The name as it is
        old: String,
        /// The name as it is to be
        new: String,
        #[command(flatten)]
        options: Options,
    },
    /// Rename an attribute
    Attribute {
        /// The attribute, on one element or with @OLD on any
        #[arg(value_name = "ELEMENT/@OLD", value_parser = attribute)]
        old: (String, String),
        /// The name as it is to be
        new: String,
        #[command(flatten)]
        options: Options,
    },
    /// Rename an xml:id, and every pointer to it
    Id {
        /// The id as it is, without a #
        old: String,
        /// The id as it is to be
        new: String,
        #[command(flatten)]
        options: Options,
    },
}

#[derive(clap::Args)]
struct Options {
    /// Folders or files [default: the current folder]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,

    /// Change the files, in place of printing a diff
    #[arg(long)]
    write: bool,

    /// Rename only in the documents that match; pointers to an id are followed in all
    #[arg(long = "where", value_name = "QUERY", allow_hyphen_values = true)]
    filter: Option<String>,

    /// A diff, or the counts and what is left
    #[arg(long, short, default_value = "text")]
    format: Format,

    /// Name everything that is left unchanged
    #[arg(long)]
    all: bool,

    #[command(flatten)]
    reading: CorpusOptions,
}

/// The element, which is `*` for any, and the attribute.
fn attribute(text: &str) -> Result<(String, String), &'static str> {
    let parts = text.split_once("/@").or_else(|| Some(("*", text.strip_prefix('@')?)));
    let parts =
        parts.filter(|(element, attribute)| !element.is_empty() && !element.contains('/') && !attribute.is_empty());
    let (element, attribute) = parts.ok_or("write it as hi/@rend, or as @rend for every element")?;
    Ok((element.into(), attribute.into()))
}

pub fn run(Arguments { kind }: Arguments) -> anyhow::Result<u8> {
    let bare = |name: String, sign: char| name.trim_start_matches(sign).to_owned();
    let (renaming, options) = match kind {
        Kind::Value { attribute: (element, attribute), old, new, options } => {
            (Renaming::Value { element, attribute, old, new }, options)
        }
        Kind::Element { old, new, options } => (Renaming::Element { old, new }, options),
        Kind::Attribute { old: (element, old), new, options } => {
            (Renaming::Attribute { element, old, new: bare(new, '@') }, options)
        }
        Kind::Id { old, new, options } => (Renaming::Id { old: bare(old, '#'), new: bare(new, '#') }, options),
    };
    renaming.validate()?;
    let Options { paths, write, filter, format, all, reading } = options;
    let filter = Filter::parse(filter.as_deref())?;
    let mut request = reading.request(&paths, filter.need(Need::Verdicts))?;
    let bounds = Bounds::new(&*request.files, &paths)?;
    if write {
        bounds.refuse_archives(&*request.files)?;
    }
    if matches!(renaming, Renaming::Id { .. }) {
        request = bounds.widened(request)?;
    }
    // Filling the index costs more than the verdicts alone, and a rename would outdate much of it at once.
    request.cache &= request.need != Need::Verdicts || request.has_cached_verdicts();
    let (corpus, snapshot) = load::sync(request.clone())?;
    load::require_tei(&snapshot, &paths)?;
    let marks = filter.marks_with_parts(&snapshot)?;
    let plan = mend::rename(&corpus, &Arc::new(snapshot), &bounds, &marks, &renaming)?;
    load::leak(corpus);
    let (as_json, title) = (format == Format::Json, &renaming.title());
    PlanOutput { request: &request, write, as_json, all, file: None, title, noun: "change" }.finish(plan)
}
