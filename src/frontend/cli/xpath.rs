//! `teiscope xpath`, which evaluates an expression in each document.

use std::cmp::Reverse;
use std::io::Write;
use std::path::PathBuf;
use std::sync::atomic::AtomicBool;

use anyhow::anyhow;
use rustc_hash::FxHashMap;
use serde_json::json;

use super::load::{CorpusOptions, Filter};
use super::{FAILURE, output};
use crate::audit::entry::{Status, UsageRow};
use crate::base::phrase::counted;
use crate::corpus::{Need, XPathItem, XPathSearch};
use crate::frontend::report::{Table, TableFormat, search, stats};
use crate::xml::chars;

/// An expression that fails in one document mostly fails in all.
const ERRORS_SHOWN: usize = 5;

const AFTER_HELP: &str = "\
Bare names are TEI elements; tei:, eg:, xi: and xs: are bound.
Exit codes: 0 with results, 1 with none, 2 on an error.

Examples:
  teiscope xpath \"//persName[not(@ref)]\" letters/
  teiscope xpath \"count(//sp)\" --where el:sp plays/
  teiscope xpath --tally \"//div/head/lower-case(.)\"";

#[derive(clap::Args)]
#[command(after_help = AFTER_HELP)]
pub struct Arguments {
    /// XPath 2.0, with the common parts of 3.1
    #[arg(value_name = "EXPR", allow_hyphen_values = true)]
    expression: String,

    /// Folders or files [default: the current folder]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,

    /// Evaluate it only in the documents that match
    #[arg(long = "where", value_name = "QUERY", allow_hyphen_values = true)]
    filter: Option<String>,

    /// Print only how many results there are
    #[arg(long, short, conflicts_with = "tally")]
    count: bool,

    /// Count each distinct value
    #[arg(long, short)]
    tally: bool,

    /// How to print the results
    #[arg(long, short, default_value = "text")]
    format: TableFormat,

    #[command(flatten)]
    reading: CorpusOptions,
}

pub fn run(
    Arguments { expression, paths, filter, count, tally, format, mut reading }: Arguments,
) -> anyhow::Result<u8> {
    let search = XPathSearch::new(&expression).map_err(|problem| anyhow!(problem.shown(&expression)))?;
    if filter.is_none() && reading.flags.select.is_empty() {
        // No verdict is asked for, so the cheapest will do.
        reading.flags.select.push("xml".into());
    }
    let filter = Filter::parse(filter.as_deref())?;
    let snapshot = reading.load(&paths, filter.need(Need::Verdicts))?;
    let numbers = filter.run(&snapshot)?.numbers();

    let (mut total, mut errors) = (0, 0);
    let (mut kept, mut values, mut out) = (Vec::new(), Tally::default(), output::styled());
    search.run(&snapshot, &numbers, &AtomicBool::new(false), |number, items| {
        let items = items.unwrap_or_else(|error| {
            errors += 1;
            if errors <= ERRORS_SHOWN {
                output::error(&format!("{}: {error}", snapshot.entries[number].path));
            }
            Vec::new()
        });
        total += items.len();
        match format {
            _ if count => {}
            _ if tally => values.add(number, &items),
            TableFormat::Text => search::write_items(&items, output::terminal_width(), &mut out)?,
            _ => kept.extend(items),
        }
        Ok(())
    })?;
    out.flush()?;
    match format {
        _ if count => output::count(total, format == TableFormat::Json)?,
        _ if tally => output::table(&stats::values(&values.rows()), format)?,
        TableFormat::Text => {}
        _ => {
            let rows =
                kept.into_iter().map(|it| [json!(it.path), json!(it.position.map(|at| at.line)), json!(it.value)]);
            output::table(&Table::new("results", &["path", "line", "value"], rows), format)?;
        }
    }
    if errors > ERRORS_SHOWN {
        output::error(&format!("the expression failed in {} in all", counted(errors, "document")));
    }
    let malformed = numbers.iter().filter(|number| snapshot.entries[**number].status == Status::Malformed).count();
    if malformed > 0 {
        output::note(&format!(
            "{} could not be searched; `teiscope check` tells why",
            counted(malformed, "malformed file")
        ));
    }
    Ok(if errors > 0 { FAILURE } else { u8::from(total == 0) })
}

/// For each value: its uses, its documents, and the last of those.
#[derive(Default)]
struct Tally(FxHashMap<String, (u64, u32, Option<usize>)>);

impl Tally {
    fn add(&mut self, document: usize, items: &[XPathItem]) {
        for item in items {
            let (count, documents, last) = self.0.entry(chars::collapse(&item.value).into()).or_default();
            *count += 1;
            *documents += u32::from(last.replace(document) != Some(document));
        }
    }

    fn rows(self) -> Vec<UsageRow> {
        let row = |(name, (count, documents, _))| UsageRow { name, count, documents, resembles: None };
        let mut rows: Vec<UsageRow> = self.0.into_iter().map(row).collect();
        rows.sort_by_cached_key(|row| (Reverse(row.count), row.name.clone()));
        rows
    }
}
