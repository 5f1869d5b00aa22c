//! Many small documents: does anything grow faster than the job?

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};

use crate::generate;
use crate::measure::{Cost, DONE, cost, cost_within, megabytes, seconds, size_of_folder, teiscope};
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
/// A cold index is made again until this many letters have been indexed in all, or [`RUNS`] times.
const COLD_LETTERS: usize = 100_000;
const COLD_PATIENCE: Duration = Duration::from_secs(3600);

pub fn run(arguments: &Arguments) -> anyhow::Result<()> {
    for &documents in &arguments.documents {
        let scratch = tempfile::tempdir()?;
        let folder =
            std::path::absolute(arguments.keep.as_deref().unwrap_or(scratch.path()))?.join(documents.to_string());
        let letters = Letters { home: folder.join("home"), corpus: folder.join("letters"), documents };
        letters.generate(&folder.join("complete"))?;
        let size = megabytes(size_of_folder(&letters.corpus)?);
        println!(
            "\n| {} letters, {size} | Runs | Best | Worst | CPU time | Memory |\n|---|---|---|---|---|---|",
            grouped(documents)
        );
        if !arguments.warm {
            letters.index()?;
        }
        letters.search()?;
        letters.browse()?;
    }
    Ok(())
}

/// The CPU time is that of the quickest run, and the memory the most of any. Gives the best time.
fn row(work: &str, costs: &[Cost]) -> Duration {
    let Some(best) = costs.iter().min_by_key(|cost| cost.wall) else { return Duration::ZERO };
    let worst = costs.iter().map(|cost| cost.wall).max().unwrap_or_default();
    let memory = megabytes(costs.iter().map(|cost| cost.peak_bytes).max().unwrap_or_default());
    let [wall, worst, cpu] = [best.wall, worst, best.cpu].map(seconds);
    println!("| {work} | {} | {wall} | {worst} | {cpu} | {memory} |", costs.len());
    best.wall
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
        let cold = |_| {
            cost(&self.teiscope(&["index", "--clear"]), &DONE)?;
            cost_within(&self.teiscope(&["index"]), &DONE, COLD_PATIENCE)
        };
        let runs = (COLD_LETTERS / self.documents.max(1)).clamp(1, RUNS);
        let best = row("Cold `index`", &(0..runs).map(cold).collect::<anyhow::Result<Vec<_>>>()?);
        println!("| For each letter | | {} µs | | | |", best.as_micros() / self.documents.max(1) as u128);
        println!("| The index on disk | | | | | {} |", megabytes(size_of_folder(&self.home)?));
        Ok(())
    }

    fn search(&self) -> anyhow::Result<()> {
        let mut find = Command::new("find");
        // To know a size it must ask for the metadata of every file.
        find.arg(&self.corpus).args(["-size", "+1G"]);
        let (search, mut searches, mut finds) = (self.teiscope(&["search", "--count", "bercador"]), vec![], vec![]);
        for _ in 0..RUNS {
            searches.push(cost(&search, &DONE)?);
            finds.push(cost(&find, &DONE)?);
        }
        let ratio = row("Warm `search --count`", &searches).div_duration_f64(row("`find`", &finds));
        println!("| The search against `find` | | {ratio:.2}× | | | |");
        Ok(())
    }

    /// Starts the browser several times, and leaves the last one running once it has looked at every file.
    fn start_browser(&self) -> anyhow::Result<Browser> {
        let (mut frames, mut lists, mut marked) = (Vec::new(), Vec::new(), 0);
        loop {
            let started = Instant::now();
            let mut browser = Browser::start(&self.home, &self.corpus)?;
            frames.push(cost_until(&mut browser, "teiscope", started)?);
            browser.press("1")?;
            lists.push(cost_until(&mut browser, "000000.xml", started)?);
            marked += usize::from(browser.has("◌ reading"));
            if lists.len() == RUNS {
                row("The browser's first frame", &frames);
                row(&format!("Its list, {marked} times marked as still being checked"), &lists);
                row("Every file checked", &[cost_until(&mut browser, "watching", started)?]);
                return Ok(browser);
            }
        }
    }

    /// The memory in each row is the most that the browser has taken until then.
    fn browse(&self) -> anyhow::Result<()> {
        let counts = FILTERS.iter().map(|(_, filter)| self.count(filter)).collect::<Result<Vec<_>, _>>()?;
        let mut browser = self.start_browser()?;

        let (file, letter) = (generate::file(&self.corpus, 0), generate::letter(0));
        let saves = timed(&mut browser, RUNS, |browser, save| {
            // The list shows the sender.
            let (sender, started) = (format!("Save{save}."), Instant::now());
            std::fs::write(&file, letter.replacen("<persName", &format!("<persName>{sender}</persName><persName"), 1))?;
            browser.shows(&sender, started)
        });
        std::fs::write(&file, letter)?;
        row("A save on screen", &saves?);

        browser.press("/")?;
        for ((name, filter), count) in FILTERS.iter().zip(counts) {
            let costs = timed(&mut browser, RUNS, |browser, _| {
                // It is pasted, so that one query is timed and not one for each key. Ctrl-U clears it.
                let started = Instant::now();
                browser.press(&format!("\x1b[200~{filter}\x1b[201~"))?;
                let time = browser.shows(&format!(" {} of {}", grouped(count), grouped(self.documents)), started)?;
                browser.press("\x15")?;
                browser.shows(&format!(" {} documents", grouped(self.documents)), started).map(|_| time)
            })?;
            row(&format!("A filter by {name}"), &costs);
        }

        browser.press("\r")?;
        let overview = timed(&mut browser, 1, |browser, _| {
            let started = Instant::now();
            browser.press("0").and_then(|()| browser.shows("Senders", started))
        })?;
        row("The overview", &overview);
        Ok(())
    }

    fn count(&self, filter: &str) -> anyhow::Result<usize> {
        Ok(String::from_utf8(self.teiscope(&["search", "--count", filter]).output()?.stdout)?.trim().parse()?)
    }
}

/// What the browser has cost since it was started, once it shows a text.
fn cost_until(browser: &mut Browser, text: &str, started: Instant) -> anyhow::Result<Cost> {
    Ok(Cost { wall: browser.shows(text, started)?, cpu: browser.cpu()?, peak_bytes: browser.peak_bytes()? })
}

/// For each run, the time that `step` gives, and the CPU time until the browser is idle again.
fn timed(
    browser: &mut Browser,
    runs: usize,
    step: impl Fn(&mut Browser, usize) -> anyhow::Result<Duration>,
) -> anyhow::Result<Vec<Cost>> {
    let (mut before, mut costs) = (browser.cpu_when_idle()?, Vec::new());
    for run in 0..runs {
        let (wall, after) = (step(browser, run)?, browser.cpu_when_idle()?);
        costs.push(Cost {
            wall,
            cpu: after - std::mem::replace(&mut before, after),
            peak_bytes: browser.peak_bytes()?,
        });
    }
    Ok(costs)
}

fn grouped(number: usize) -> String {
    if number < 1000 { number.to_string() } else { format!("{},{:03}", grouped(number / 1000), number % 1000) }
}
