//! `teiscope index`, which updates or deletes the index.

use std::path::PathBuf;
use std::time::Instant;

use super::load::{self, CorpusOptions};
use super::output;
use crate::base::phrase::{counted, thousands};
use crate::corpus::{self, Need};

#[derive(clap::Args)]
pub struct Arguments {
    /// Folders [default: the current folder]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,

    /// Read every file again
    #[arg(long, conflicts_with = "no_cache")]
    rebuild: bool,

    /// Delete the index of these folders
    #[arg(long, conflicts_with_all = ["rebuild", "no_cache"])]
    clear: bool,

    #[command(flatten)]
    reading: CorpusOptions,
}

pub fn run(Arguments { paths, rebuild, clear, reading }: Arguments) -> anyhow::Result<u8> {
    let started = Instant::now();
    let request = reading.request(&paths, Need::Index)?;
    let cleared = (rebuild || clear) && corpus::clear(&request)?;
    if clear {
        output::note(if cleared { "deleted the index" } else { "there was no index to delete" });
        return Ok(0);
    }
    let (corpus, snapshot) = load::sync(request)?;
    load::require_tei(&snapshot, &paths)?;
    let (documents, read) = (snapshot.entries.len(), corpus.read.min(snapshot.entries.len()));
    load::leak(corpus);
    let work = format!("{} read, {} unchanged", thousands(read), thousands(documents - read));
    output::print(|out| {
        writeln!(out, "{} indexed in {:.2} s: {work}", counted(documents, "document"), started.elapsed().as_secs_f64())
    })?;
    Ok(0)
}
