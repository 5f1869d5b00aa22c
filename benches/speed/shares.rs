//! What does it cost to divide a run into shares, and to merge them?

use std::process::Command;

use crate::generate;
use crate::measure::{DONE, cost, median, megabytes, size_of_folder, teiscope};

pub fn run(documents: usize, shares: usize) -> anyhow::Result<()> {
    let scratch = tempfile::tempdir()?;
    let [home, corpus, parts] = ["home", "corpus", "parts"].map(|name| scratch.path().join(name));
    let schema = generate::corpus(&corpus, documents)?;
    Command::new("sync").status()?;
    let check = || {
        let mut command = teiscope(&home, &["check", "--no-cache", "--schema"]);
        command.arg(&schema).arg(&corpus);
        command
    };
    let share = |number: usize, count: usize, folder: &std::path::Path| {
        let part = folder.join(format!("{number}.part"));
        let cost = cost(check().args(["--shard", &format!("{number}/{count}"), "--output"]).arg(&part), &[0])?;
        anyhow::Ok((cost, part))
    };
    let single = cost(&check(), &DONE)?;
    // It owns one file, so nearly all that it does is to list the others.
    let (smallest, _) = share(1, documents, scratch.path())?;
    let (costs, files): (Vec<_>, Vec<_>) =
        (1..=shares).map(|it| share(it, shares, &parts)).collect::<anyhow::Result<_>>()?;
    let merge = |format| cost(teiscope(&home, &["merge", "--format", format]).args(&files), &DONE);

    println!("| {documents} documents, {} | Cost |\n|---|---|", megabytes(size_of_folder(&corpus)?));
    println!("| A single run | {single} |");
    println!("| A share of one document | {smallest} |");
    println!("| One of {shares} shares, the median | {} |", median(costs, |it| it.wall)?);
    println!("| All the parts on disk | {} |", megabytes(size_of_folder(&parts)?));
    println!("| `merge` to JSON lines | {} |", merge("jsonl")?);
    println!("| `merge` to HTML | {} |", merge("html")?);
    Ok(())
}
