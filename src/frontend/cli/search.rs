//! `teiscope search`, which lists the documents that match a query.

use std::io::Write;
use std::path::PathBuf;

use super::load::{CorpusOptions, Filter};
use super::output;
use crate::audit::entry::{Column, Entry, Order};
use crate::base::phrase::{listed, nearest, padded, printable, quoted};
use crate::corpus::query::{FIELDS, Query};
use crate::corpus::{Need, Snapshot};
use crate::frontend::report::{TableFormat, search};

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    /// Verdict, path and title
    Text,
    /// One path a line, as --files-from takes them
    Paths,
    Json,
    Csv,
}

#[derive(clap::Args)]
#[command(after_help = language())]
pub struct Arguments {
    /// Words and terms that must all hold
    #[arg(allow_hyphen_values = true)]
    query: String,

    /// Folders or files [default: the current folder]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,

    /// Print only how many documents match
    #[arg(long, short, conflicts_with = "kwic")]
    count: bool,

    /// Show each hit of the words, or else of the markup, in its context
    #[arg(long, short)]
    kwic: bool,

    /// Show these of each document: path, status, and fields such as title, dated, sender or your own
    #[arg(long, value_name = "NAMES", value_delimiter = ',', conflicts_with_all = ["count", "kwic"])]
    columns: Vec<String>,

    /// The order of the documents: path, status, findings, created, or a field such as title, author or dated
    #[arg(long, default_value = "path")]
    sort: String,

    /// How to print them
    #[arg(long, short, default_value = "text")]
    format: Format,

    #[command(flatten)]
    reading: CorpusOptions,
}

fn language() -> String {
    let words = [
        ("", "liebe \"ewige liebe\" lieb*", "has this in its text, whatever the case and accents"),
        ("", "*heit *lieb* liebe~", "has a word with this end, with this part, or within one slip"),
        ("", "*", "is there at all"),
    ];
    let lines = words.iter().chain(&FIELDS).map(|(_, example, what)| format!("  {}{what}\n", padded(example, 28)));
    format!(
        "A query finds each document that:\n{}\nTerms side by side must all hold. OR, a leading - and parentheses work as usual.\n\
         Exit codes: 0 with matches, 1 with none, 2 on an error.\n\n\
         Examples:\n  teiscope search \"el:persName -el:placeName created:..1799\" letters/\n  \
         teiscope search has:sender --columns path,dated,sender --sort dated letters/",
        lines.collect::<String>()
    )
}

pub fn run(Arguments { query, paths, count, kwic, columns, sort, format, reading }: Arguments) -> anyhow::Result<u8> {
    let filter = Filter::parse(Some(&query))?;
    let snapshot = reading.load(&paths, Need::Index)?;
    let fields = snapshot.collection().fields();
    let sort =
        Order::named(&sort, &fields).ok_or_else(|| unknown("sort key", &sort, Order::all(&fields), Order::name))?;
    let column = |name: &str| {
        Column::named(name, &fields).ok_or_else(|| unknown("column", name, Column::all(&fields), Column::name))
    };
    let columns = columns.iter().map(|name| column(name.trim())).collect::<Result<Vec<_>, _>>()?;
    let mut numbers = filter.run(&snapshot)?.numbers();
    sort.sort(&mut numbers, |number| &snapshot.entries[*number]);
    let entries: Vec<&Entry> = numbers.iter().map(|number| &*snapshot.entries[*number]).collect();
    match format {
        _ if count => output::count(entries.len(), format == Format::Json)?,
        Format::Paths => output::print_plain(|out| entries.iter().try_for_each(|entry| write_path(entry, out)))?,
        _ if kwic => in_context(&snapshot, &numbers, &filter.query, format)?,
        Format::Json if !columns.is_empty() => {
            output::table(&search::with_fields(&entries, &columns), TableFormat::Json)?
        }
        Format::Csv if !columns.is_empty() => output::table(&search::columns(&entries, &columns), TableFormat::Csv)?,
        Format::Text if !columns.is_empty() && !entries.is_empty() => {
            output::table(&search::columns(&entries, &columns), TableFormat::Text)?
        }
        Format::Text => output::print(|out| search::write_list(&entries, output::terminal_width(), out))?,
        Format::Json => output::table(&search::documents(&entries), TableFormat::Json)?,
        Format::Csv => output::table(&search::documents(&entries), TableFormat::Csv)?,
    }
    if entries.is_empty() && format == Format::Text && !count && output::is_terminal() {
        output::note("no document matches");
        filter.query.wider_search().into_iter().for_each(output::note);
    }
    Ok(u8::from(entries.is_empty()))
}

fn unknown<T>(what: &str, name: &str, known: Vec<T>, name_of: fn(T) -> &'static str) -> anyhow::Error {
    let known: Vec<&str> = known.into_iter().map(name_of).collect();
    match nearest(name, known.iter().copied()) {
        Some(meant) => anyhow::anyhow!("there is no {what} {}; did you mean {meant}?", quoted(name)),
        None => anyhow::anyhow!("there is no {what} {}; it can be {}", quoted(name), listed(known, "or")),
    }
}

/// A program that reads the list needs the names as they are.
fn write_path(entry: &Entry, out: &mut dyn Write) -> std::io::Result<()> {
    if output::is_terminal() {
        writeln!(out, "{}", printable(&entry.path))
    } else if entry.file.to_str().is_some() {
        writeln!(out, "{}", entry.path)
    } else {
        out.write_all(&[entry.file.as_os_str().as_encoded_bytes(), b"\n"].concat())
    }
}

fn in_context(snapshot: &Snapshot, numbers: &[usize], query: &Query, format: Format) -> anyhow::Result<()> {
    if !query.has_places() {
        anyhow::bail!("--kwic shows words or markup in context, and this query has neither; add a word or an el: term");
    }
    let find = |_, document: &_| query.hits(document, usize::MAX).0;
    if format == Format::Text {
        let paths = numbers.iter().map(|number| snapshot.entries[*number].path.as_str());
        let (concordance, mut out) = (search::Concordance::new(paths, output::terminal_width()), output::styled());
        snapshot.read_each(numbers, find, |number, hits| {
            Ok(concordance.write(&snapshot.entries[number].path, &hits, &mut out)?)
        })?;
        return Ok(out.flush()?);
    }
    let mut found = Vec::new();
    snapshot.read_each(numbers, find, |number, hits| {
        found.push((&*snapshot.entries[number], hits));
        Ok(())
    })?;
    match format {
        Format::Csv => output::table(&search::hits(&found), TableFormat::Csv),
        _ => output::table(&search::documents_with_hits(&found), TableFormat::Json),
    }
}
