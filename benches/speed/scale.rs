//! Many small documents: does anything grow faster than the job?

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};

use crate::generate;
use crate::measure::{Cost, DONE, cost, cost_within, median, megabytes, seconds, size_of_folder, teiscope};
use crate::terminal::Browser;

#[derive(clap::Args)]
pub struct Arguments {
    /// How many letters each corpus has
    #[arg(default_values_t = [10_000, 100_000])]
    documents: Vec<usize>,

    /// Keep the corpora in this folder, and use those that are there already
    #[arg(long, value_name = "FOLDER")]
    keep: Option<PathBuf>,

    /// Use the index that the last run of this build kept, and do not time a cold one
    #[arg(long, requires = "keep")]
    warm: bool,
}

/// Each is true of some letters and not of others. The words of the phrase are among the commonest, which is the
/// hardest case.
const FILTERS: [(&str, &str); 5] = [
    ("verdict", "is:failing"),
    ("markup and date", "el:hi[@rend=italic] created:..1700"),
    ("a word", "bercador"),
    ("title", "title:ber"),
    ("a phrase", "\"ber ca\""),
];
const RUNS: usize = 5;
const SAVES: usize = 21;
const COLD_PATIENCE: Duration = Duration::from_secs(3600);

pub fn run(arguments: &Arguments) -> anyhow::Result<()> {
    for &documents in &arguments.documents {
        let scratch = tempfile::tempdir()?;
        let folder =
            std::path::absolute(arguments.keep.as_deref().unwrap_or(scratch.path()))?.join(documents.to_string());
        let letters = Letters { home: folder.join("home"), corpus: folder.join("letters"), documents };
        letters.generate(&folder.join("complete"))?;
        let size = megabytes(size_of_folder(&letters.corpus)?);
        println!("\n| {} letters, {size} | Time | CPU time | Memory |\n|---|---|---|---|", grouped(documents));
        if !arguments.warm {
            letters.index()?;
        }
        letters.search()?;
        letters.browse()?;
    }
    Ok(())
}

fn row(work: &str, wall: Duration, cpu: Duration, bytes: Option<u64>) {
    println!("| {work} | {} | {} | {} |", seconds(wall), seconds(cpu), bytes.map(megabytes).unwrap_or_default());
}

fn row_of(work: &str, cost: Cost) {
    row(work, cost.wall, cost.cpu, Some(cost.peak_bytes));
}

struct Letters {
    home: PathBuf,
    corpus: PathBuf,
    documents: usize,
}

impl Letters {
    /// `mark` is a file that says that an earlier run has done so.
    fn generate(&self, mark: &Path) -> anyhow::Result<()> {
        if !mark.exists() {
            generate::write_each(&self.corpus, self.documents, generate::letter)?;
            // Otherwise the index's own syncing waits for the corpus to reach the disk.
            Command::new("sync").status()?;
            std::fs::write(mark, "")?;
        }
        Ok(())
    }

    fn teiscope(&self, arguments: &[&str]) -> Command {
        let mut command = teiscope(&self.home, arguments);
        command.arg(&self.corpus);
        command
    }

    fn index(&self) -> anyhow::Result<()> {
        cost(&self.teiscope(&["index", "--clear"]), &DONE)?;
        row_of("Cold `index`", cost_within(&self.teiscope(&["index"]), &DONE, COLD_PATIENCE)?);
        println!("| The index on disk | | | {} |", megabytes(size_of_folder(&self.home)?));
        Ok(())
    }

    fn search(&self) -> anyhow::Result<()> {
        let mut find = Command::new("find");
        // To know a size it must ask for the metadata of every file.
        find.arg(&self.corpus).args(["-size", "+1G"]);
        let commands = [("Warm `search --count`", self.teiscope(&["search", "--count", "bercador"])), ("`find`", find)];
        let mut costs = [Vec::new(), Vec::new()];
        for _ in 0..RUNS {
            for ((_, command), costs) in commands.iter().zip(&mut costs) {
                costs.push(cost(command, &DONE)?);
            }
        }
        for ((work, _), costs) in commands.iter().zip(costs) {
            costs.into_iter().min_by_key(|cost| cost.wall).into_iter().for_each(|best| row_of(work, best));
        }
        Ok(())
    }

    fn browse(&self) -> anyhow::Result<()> {
        let counts = FILTERS.iter().map(|(_, filter)| self.count(filter)).collect::<Result<Vec<_>, _>>()?;
        let started = Instant::now();
        let mut browser = Browser::start(&self.home, &self.corpus)?;
        row("The browser's first frame", browser.shows("teiscope", started)?, browser.cpu()?, None);
        browser.press("1")?;
        row("Its list", browser.shows("000000.xml", started)?, browser.cpu()?, Some(browser.peak_bytes()?));
        row("Every file checked", browser.shows("watching", started)?, browser.cpu()?, Some(browser.peak_bytes()?));

        let (file, letter) = (generate::file(&self.corpus, 0), generate::letter(0));
        let (wall, cpu) = timed(&mut browser, SAVES, |browser, save| {
            // The list shows the sender.
            let (sender, started) = (format!("Save{save}."), Instant::now());
            std::fs::write(&file, letter.replacen("<persName", &format!("<persName>{sender}</persName><persName"), 1))?;
            browser.shows(&sender, started)
        })?;
        row("A save on screen", wall, cpu, None);
        std::fs::write(&file, letter)?;

        browser.press("/")?;
        for ((name, filter), count) in FILTERS.iter().zip(counts) {
            let (wall, cpu) = timed(&mut browser, RUNS, |browser, _| {
                // It is pasted, so that one query is timed and not one for each key. Ctrl-U clears it.
                let started = Instant::now();
                browser.press(&format!("\x1b[200~{filter}\x1b[201~"))?;
                let time = browser.shows(&format!(" {} of {}", grouped(count), grouped(self.documents)), started)?;
                browser.press("\x15")?;
                browser.shows(&format!(" {} documents", grouped(self.documents)), started).map(|_| time)
            })?;
            row(&format!("A filter by {name}"), wall, cpu, None);
        }

        browser.press("\r")?;
        let (wall, cpu) = timed(&mut browser, 1, |browser, _| {
            let started = Instant::now();
            browser.press("0").and_then(|()| browser.shows("Senders", started))
        })?;
        row("The overview, and the most memory until then", wall, cpu, Some(browser.peak_bytes()?));
        Ok(())
    }

    fn count(&self, filter: &str) -> anyhow::Result<usize> {
        Ok(String::from_utf8(self.teiscope(&["search", "--count", filter]).output()?.stdout)?.trim().parse()?)
    }
}

/// The medians of the time that `step` gives, and of the CPU time until the browser is idle again.
fn timed(
    browser: &mut Browser,
    runs: usize,
    step: impl Fn(&mut Browser, usize) -> anyhow::Result<Duration>,
) -> anyhow::Result<(Duration, Duration)> {
    let (mut before, mut times) = (browser.cpu_when_idle()?, Vec::new());
    for run in 0..runs {
        let (wall, after) = (step(browser, run)?, browser.cpu_when_idle()?);
        times.push((wall, after - std::mem::replace(&mut before, after)));
    }
    Ok((median(times.clone(), |it| it.0)?.0, median(times, |it| it.1)?.1))
}

fn grouped(number: usize) -> String {
    if number < 1000 { number.to_string() } else { format!("{},{:03}", grouped(number / 1000), number % 1000) }
}
