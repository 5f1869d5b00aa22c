//! What does it cost to divide a run into shares, and to merge them?

use std::path::Path;
use std::process::Command;

use crate::generate;
use crate::measure::{Cost, DONE, cost, megabytes, seconds, size_of_folder, teiscope};

/// One row of the table.
struct Work {
    name: String,
    cost: Cost,
    /// How many documents one process of it has to hold.
    held: usize,
}

/// The memory for each document is the growth from a fifth of the documents to all of them.
pub fn run(documents: usize, shares: usize) -> anyhow::Result<()> {
    anyhow::ensure!(shares > 0 && documents >= 5 * shares, "each share needs at least five documents");
    let ((few, _), (all, part_bytes)) = (measure(documents / 5, shares)?, measure(documents, shares)?);
    println!("| {documents} documents | Time | CPU time | For each document | Memory | For each document |");
    println!("|---|---|---|---|---|---|");
    for (few, Work { name, cost, held }) in few.iter().zip(all) {
        let cpu_each = cost.cpu.as_secs_f64() * 1000.0 / documents as f64;
        let bytes_each = cost.peak_bytes.saturating_sub(few.cost.peak_bytes) / (held - few.held) as u64;
        let (wall, cpu, memory) = (seconds(cost.wall), seconds(cost.cpu), megabytes(cost.peak_bytes));
        println!("| {name} | {wall} | {cpu} | {cpu_each:.4} ms | {memory} | {bytes_each} bytes |");
    }
    println!(
        "\nThe parts take {}, or {} bytes for each document.",
        megabytes(part_bytes),
        part_bytes / documents as u64
    );
    Ok(())
}

/// Also gives the size of the parts.
fn measure(documents: usize, shares: usize) -> anyhow::Result<(Vec<Work>, u64)> {
    let scratch = tempfile::tempdir()?;
    let [home, corpus, parts] = ["home", "corpus", "parts"].map(|name| scratch.path().join(name));
    let schema = generate::corpus(&corpus, documents)?;
    Command::new("sync").status()?;
    let check = || {
        let mut command = teiscope(&home, &["check", "--no-cache", "--schema"]);
        command.arg(&schema).arg(&corpus);
        command
    };
    let share = |number: usize, count: usize, folder: &Path| {
        let part = folder.join(format!("{number}.part"));
        let cost = cost(check().args(["--shard", &format!("{number}/{count}"), "--output"]).arg(&part), &[0])?;
        anyhow::Ok((cost, part))
    };
    let work = |name: &str, cost| Work { name: name.into(), cost, held: documents };
    let single = work("A single run with `--no-cache`", cost(&check(), &DONE)?);
    // It owns one file, so nearly all that it does is to list the others.
    let listing = work("Listing all the files, which every share does", share(1, documents, scratch.path())?.0);
    let (costs, files): (Vec<Cost>, Vec<_>) =
        (1..=shares).map(|it| share(it, shares, &parts)).collect::<anyhow::Result<_>>()?;
    let together = Cost {
        wall: costs.iter().map(|it| it.wall).sum(),
        cpu: costs.iter().map(|it| it.cpu).sum(),
        peak_bytes: costs.iter().map(|it| it.peak_bytes).max().unwrap_or(0),
    };
    let together = Work { name: format!("All {shares} shares, in turn"), cost: together, held: documents / shares };
    let mut rows = vec![single, listing, together];
    for format in ["jsonl", "text", "html"] {
        let merged = cost(teiscope(&home, &["merge", "--format", format]).args(&files), &DONE)?;
        rows.push(work(&format!("`merge --format {format}`"), merged));
    }
    Ok((rows, size_of_folder(&parts)?))
}
