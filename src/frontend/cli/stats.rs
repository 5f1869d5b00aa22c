//! `teiscope stats`, which counts what a corpus holds.

use std::path::PathBuf;

use anyhow::{Context, bail};

use super::load::{CorpusOptions, Filter};
use super::output;
use crate::base::phrase::{listed, nearest};
use crate::corpus::Need;
use crate::corpus::index::Listing;
use crate::corpus::query::write;
use crate::frontend::report::glance::{self, Glance};
use crate::frontend::report::{TableFormat, dates, names, stats};
use crate::tei::Field;

const EXAMPLES: &str = "\
Examples:
  teiscope stats overview letters/
  teiscope stats elements letters/
  teiscope stats values hi/@rend letters/
  teiscope stats values licence letters/
  teiscope stats provenance --where is:failing
  teiscope stats header --format csv";

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Subject {
    /// The corpus on one screen
    Overview,
    /// People, places, organisations and works, with their mentions and spellings
    Names,
    /// Uses and documents for each element
    Elements,
    /// The same for each attribute of each element
    Attributes,
    /// The values of the ELEMENT/@ATTR, @ATTR or header field that follows
    Values,
    /// The children of the ELEMENT that follows
    Children,
    /// The parents of the ELEMENT that follows
    Parents,
    /// Uses and documents for each word of the text, without case or accents
    Words,
    /// Documents and failures for each application and version
    Provenance,
    /// Documents by the date of the work, and where the dates came from
    Dates,
    /// Documents by the date of their <creation>
    Creation,
    /// Who changed how much, by year
    Changes,
    /// How many documents have, lack or leave empty each header field
    Header,
    /// Findings by rule
    Findings,
}

#[derive(clap::Args)]
#[command(after_help = EXAMPLES, override_usage = "teiscope stats [OPTIONS] <SUBJECT> [ELEMENT/@ATTR] [PATH]...")]
pub struct Arguments {
    /// What to count
    subject: Subject,

    /// Folders or files [default: the current folder]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,

    /// Count only in the documents that match
    #[arg(long = "where", value_name = "QUERY", allow_hyphen_values = true)]
    filter: Option<String>,

    /// How to print the rows
    #[arg(long, short, default_value = "text")]
    format: TableFormat,

    #[command(flatten)]
    reading: CorpusOptions,
}

pub fn run(Arguments { subject, mut paths, filter, format, reading }: Arguments) -> anyhow::Result<u8> {
    let filter = Filter::parse(filter.as_deref())?;
    let takes_name = matches!(subject, Subject::Values | Subject::Children | Subject::Parents);
    if takes_name && paths.is_empty() {
        bail!("say what to count, as in `teiscope stats values hi/@rend` or `teiscope stats children div`");
    }
    let name = if takes_name { paths.remove(0).to_string_lossy().into_owned() } else { String::new() };
    let name = name.strip_prefix("tei:").unwrap_or(&name);
    let is_of_field = subject == Subject::Values && !name.contains('@');
    let listing = match subject {
        Subject::Elements | Subject::Overview => Some(Listing::Elements),
        Subject::Attributes => Some(Listing::AllAttributes),
        Subject::Children => Some(Listing::ChildrenOf(name.into())),
        Subject::Parents => Some(Listing::ParentsOf(name.into())),
        _ => name.split_once('@').map(|(element, attribute)| {
            let element = Some(element.trim_end_matches('/')).filter(|element| !["", "*"].contains(element));
            Listing::Values { element: element.map(String::from), attribute: attribute.into() }
        }),
    };

    let snapshot = reading.load(
        &paths,
        if listing.is_some() || subject == Subject::Words { Need::Index } else { filter.need(Need::Facts) },
    )?;
    let field = is_of_field.then(|| header_field(name, &snapshot.collection().fields())).transpose()?;
    let matches = filter.run(&snapshot)?;
    let entries = matches.entries(&snapshot.entries);
    if entries.is_empty() && format == TableFormat::Text {
        output::note("no document matches");
    }
    let rows = listing.as_ref().map(|it| snapshot.searcher.usage(it, &matches.marks)).transpose()?.unwrap_or_default();
    if let Some(term) = listing.as_ref().filter(|_| rows.is_empty()).and_then(term_of) {
        // The query points out a name that no document uses.
        Filter::parse(Some(&term))?.run(&snapshot)?;
    }
    let table = match (subject, field) {
        (Subject::Overview, _) => {
            let glance = Glance::of(&entries, || snapshot.names(&matches.marks), &rows);
            if format == TableFormat::Text {
                return output::print(|out| glance::write(&glance, output::width(), out)).map(|()| 0);
            }
            glance.table()
        }
        (Subject::Names, _) => names::table(&snapshot.names(&matches.marks), &snapshot, &matches.marks),
        (Subject::Elements | Subject::Children | Subject::Parents, _) => stats::usage(&rows),
        (Subject::Attributes, _) => stats::usage(&rows),
        (Subject::Values, Some(field)) => stats::field_values(&entries, field),
        (Subject::Values, None) => stats::values(&rows),
        (Subject::Words, _) => stats::words(&snapshot.searcher.words(&matches.marks)?),
        (Subject::Provenance, _) => stats::provenance(&entries),
        (Subject::Creation, _) => dates::creation(&entries),
        (Subject::Dates, _) => dates::of_works(&entries),
        (Subject::Changes, _) => stats::changes(&entries),
        (Subject::Header, _) => stats::header(&entries),
        (Subject::Findings, _) => stats::findings(&entries),
    };
    output::table(&table, format).map(|()| 0)
}

fn header_field(name: &str, fields: &[Field]) -> anyhow::Result<Field> {
    Field::named(name).or(fields.iter().copied().find(|field| field.name() == name)).with_context(|| {
        let fields = fields.iter().map(|field| field.name());
        match nearest(name, fields.clone()) {
            Some(meant) => format!("there is no header field `{name}`; did you mean `{meant}`?"),
            None => format!(
                "`{name}` is neither ELEMENT/@ATTR, such as hi/@rend, nor a header field: {}",
                listed(fields, "or")
            ),
        }
    })
}

fn term_of(listing: &Listing) -> Option<String> {
    match listing {
        Listing::Elements | Listing::AllAttributes => None,
        Listing::AttributesOf(name) | Listing::ChildrenOf(name) | Listing::ParentsOf(name) => {
            Some(write::named("el", name))
        }
        Listing::Values { element, attribute } => {
            Some(format!("el:{}[@{}]", element.as_deref().map_or("*".into(), write::value), write::value(attribute)))
        }
    }
}
