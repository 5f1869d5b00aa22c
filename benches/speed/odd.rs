//! What it costs to name an ODD in place of the RELAX NG that is made of it.

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::measure::{Cost, DONE, cost, median, teiscope};

const RUNS: usize = 9;

#[derive(clap::Args)]
pub struct Arguments {
    /// A folder of TEI
    corpus: PathBuf,
    /// Its ODD
    odd: PathBuf,
    /// A copy of p5subset.xml
    source: PathBuf,
}

pub fn run(Arguments { corpus, odd, source }: &Arguments) -> anyhow::Result<()> {
    let scratch = tempfile::tempdir()?;
    let grammar = scratch.path().join("compiled.rng");
    let mut compile = teiscope(scratch.path(), &["odd", "compile"]);
    compile.arg(odd).arg("--odd-source").arg(source).arg("--output").arg(&grammar);
    println!("| Work | ODD | Its RELAX NG |\n|---|---|---|");
    println!("| A cold `odd compile` | {} | |", typical(&compile, &[0])?);
    let checking = |home: &str, schema: &Path| {
        let mut command = teiscope(&scratch.path().join(home), &["check", "--schema"]);
        command.arg(schema).arg("--odd-source").arg(source).arg(corpus);
        // This run fills the index.
        cost(&command, &DONE)?;
        typical(&command, &DONE)
    };
    println!("| A warm `check` | {} | {} |", checking("odd", odd)?, checking("rng", &grammar)?);
    Ok(())
}

fn typical(command: &Command, codes: &[i32]) -> anyhow::Result<Cost> {
    median((0..RUNS).map(|_| cost(command, codes)).collect::<Result<_, _>>()?, |cost| cost.wall)
}
