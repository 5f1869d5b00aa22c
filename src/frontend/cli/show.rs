//! `teiscope show`, which prints what is known of one document.

use std::path::PathBuf;

use anyhow::Context;

use super::load::{self, CorpusOptions};
use super::output::{self, Format};
use crate::corpus::Need;
use crate::frontend::report::show;

#[derive(clap::Args)]
pub struct Arguments {
    /// The document
    file: PathBuf,

    /// Check it as one of this corpus, a folder or a root file, so that it inherits from the corpus header
    #[arg(long = "in", value_name = "PATH")]
    corpus: Option<PathBuf>,

    /// How to print it
    #[arg(long, short, default_value = "text")]
    format: Format,

    /// Also show the findings that another one supersedes
    #[arg(long)]
    echoes: bool,

    #[command(flatten)]
    reading: CorpusOptions,
}

pub fn run(Arguments { file, corpus, format, echoes, reading }: Arguments) -> anyhow::Result<u8> {
    let mut paths: Vec<PathBuf> = [file].into_iter().chain(corpus).collect();
    let files = load::files(&paths)?;
    paths[0] = load::one_document(&*files, &paths[0])?;
    let real = crate::corpus::Root::new(&*files, &paths[0])?.real;
    let (corpus, snapshot) = load::sync(reading.request_in(files.clone(), &paths, Need::Facts)?)?;
    load::leak(corpus);
    let number = snapshot.find_file(&real).context("the file has gone")?;
    let with_echoes = echoes.then(|| snapshot.entries[number].showing_echoes());
    let (entry, document) = (with_echoes.as_ref().unwrap_or(&snapshot.entries[number]), snapshot.read(number));
    match format {
        Format::Text => output::print(|out| show::text(&*files, entry, document.as_ref(), output::width(), out))?,
        Format::Json => output::print_plain(|out| show::json(entry, document.as_ref(), out))?,
    }
    for part in snapshot.parts_of(number).map(|part| &snapshot.entries[part]).filter(|it| it.status.is_failing()) {
        output::warn(&format!("it includes {}, which is {}", part.path, part.status.name()));
    }
    Ok(0)
}
