//! What it costs to rename a value throughout a corpus, beside checking it.

use std::path::PathBuf;
use std::process::Command;

use anyhow::ensure;

use crate::measure::{DONE, cost, median, teiscope};

#[derive(clap::Args)]
pub struct Arguments {
    /// A folder of TEI. It is copied, and only the copy is changed.
    corpus: PathBuf,
    /// ELEMENT/@ATTRIBUTE
    attribute: String,
    old: String,
    new: String,
    #[arg(long)]
    schema: Option<PathBuf>,
    #[arg(long, default_value_t = 5)]
    runs: usize,
}

pub fn run(Arguments { corpus, attribute, old, new, schema, runs }: &Arguments) -> anyhow::Result<()> {
    let scratch = tempfile::tempdir()?;
    let copy = scratch.path().join("corpus");
    ensure!(Command::new("cp").arg("-RL").arg(corpus).arg(&copy).status()?.success(), "cannot copy the corpus");
    let mut costs: [Vec<_>; 4] = Default::default();
    for _ in 0..*runs {
        let homes = [tempfile::tempdir()?, tempfile::tempdir()?];
        let command = |home: usize, arguments: &[&str]| {
            let mut command = teiscope(homes[home].path(), arguments);
            command.arg(&copy).args(schema.iter().flat_map(|schema| ["--schema".as_ref(), schema.as_os_str()]));
            command
        };
        let rename = |home| cost(&command(home, &["rename", "value", attribute, old, new, "--write"]), &[0]);
        // It fails if the rename has changed nothing.
        let undo = |home: usize| cost(teiscope(homes[home].path(), &["undo"]).arg(&copy), &[0]);
        costs[0].push(cost(&command(0, &["check"]), &DONE)?);
        costs[2].push(rename(0)?);
        undo(0)?;
        costs[1].push(rename(1)?);
        costs[3].push(undo(1)?);
    }
    println!("| Work | Cost |\n|---|---|");
    let rows = ["A cold `check`", "A cold `rename value --write`", "The same after a `check`", "`undo`"];
    for (work, costs) in rows.into_iter().zip(costs) {
        println!("| {work} | {} |", median(costs, |cost| cost.wall)?);
    }
    Ok(())
}
