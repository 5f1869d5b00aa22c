//! Does anything grow faster than the job?

use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

use crate::generate;
use crate::measure::{DONE, cost, median, megabytes, seconds, size_of_folder, teiscope};
use crate::terminal::Browser;

/// Each is true of some generated documents and not of others. The words of the phrase are in every document, which
/// is the hardest case.
const FILTERS: [&str; 5] =
    ["is:failing", "el:hi[@rend=italic]>=4 created:..1700", "title:ber", "bercador", "\"ber ca\""];
const SAVES: usize = 21;

pub fn many_documents(sizes: &[usize]) -> anyhow::Result<()> {
    println!(
        "| Documents | Corpus | Cold index | On disk | First frame | List, warm | Filters: verdict, markup, title, word, phrase | Save on screen | Browser |"
    );
    println!("|---|---|---|---|---|---|---|---|---|");
    for &documents in sizes {
        let scratch = tempfile::tempdir()?;
        let (home, corpus) = (scratch.path().join("home"), scratch.path().join("corpus"));
        generate::corpus(&corpus, documents)?;
        // Otherwise the index's own syncing waits for the corpus to reach the disk.
        Command::new("sync").status()?;
        let index = cost(teiscope(&home, &["index"]).arg(&corpus), &DONE)?;
        let sizes = [size_of_folder(&corpus)?, size_of_folder(&home)?].map(megabytes);
        let counts = FILTERS.iter().map(|filter| count(&home, &corpus, filter)).collect::<Result<Vec<_>, _>>()?;

        let started = Instant::now();
        let mut browser = Browser::start(&home, &corpus)?;
        let frame = browser.shows("teiscope", started)?;
        let list = browser.shows("000000.xml", started)?;
        let mut saves = Vec::new();
        for save in 0..SAVES {
            let title = format!("Save number {save}.");
            let started = Instant::now();
            std::fs::write(
                generate::file(&corpus, 0),
                generate::document(0).replacen("<title>", &format!("<title>{title}"), 1),
            )?;
            saves.push(browser.shows(&title, started)?);
            std::thread::sleep(Duration::from_millis(200));
        }
        let mut filters = Vec::new();
        std::thread::sleep(Duration::from_secs(1));
        browser.press("/")?;
        for (filter, count) in FILTERS.iter().zip(counts) {
            // Ctrl-U clears the filter. The next is pasted, so that one query is timed and not one for each key.
            browser.press("\x15")?;
            std::thread::sleep(Duration::from_millis(500));
            let started = Instant::now();
            browser.press(&format!("\x1b[200~{filter}\x1b[201~"))?;
            filters.push(seconds(browser.shows(&format!(" {} of {}", grouped(count), grouped(documents)), started)?));
            std::thread::sleep(Duration::from_millis(500));
        }
        let times =
            [seconds(frame), seconds(list), filters.join(", "), seconds(median(saves, |time| *time)?)].join(" | ");
        println!(
            "| {} | {} | {index} | {} | {times} | {} |",
            grouped(documents),
            sizes[0],
            sizes[1],
            megabytes(browser.bytes()?)
        );
    }
    Ok(())
}

fn count(home: &Path, corpus: &Path, filter: &str) -> anyhow::Result<usize> {
    Ok(String::from_utf8(teiscope(home, &["search", "--count", filter]).arg(corpus).output()?.stdout)?
        .trim()
        .parse()?)
}

fn grouped(number: usize) -> String {
    if number < 1000 { number.to_string() } else { format!("{},{:03}", grouped(number / 1000), number % 1000) }
}

/// What it is, how many pieces it has at full size, and the piece with each number.
type Extreme = (&'static str, usize, fn(usize) -> String);

const EXTREMES: [Extreme; 5] = [
    ("A 200 MB file", 2_000_000, |n| {
        format!(
            "<p>Line {} of a long text, with <hi rend=\"bold\">some</hi> markup and a few more words to end on.</p>\n",
            n % 5000
        )
    }),
    ("One line of 50 MB, 100,000 findings", 1_000_000, |n| {
        format!("<p>Éphémère, and <hi>all</hi> on one line{}</p>", if n % 10 == 0 { "<foo/>" } else { "." })
    }),
    ("A million findings", 1_000_000, |_| "<p><persname/></p>\n".into()),
    ("A million distinct values", 1_000_000, |n| format!("<p n=\"v{n}\"/>\n")),
    ("A million dead pointers", 1_000_000, |n| format!("<p><ref xml:id=\"r{n}\" target=\"#gone{n}\"/></p>\n")),
];

pub fn extremes() -> anyhow::Result<()> {
    println!("| File | `check`, a tenth | `check` | `index`, a tenth | `index` |\n|---|---|---|---|---|");
    for (name, pieces, piece) in EXTREMES {
        let mut costs = Vec::new();
        for pieces in [pieces / 10, pieces] {
            let scratch = tempfile::tempdir()?;
            let (home, corpus) = (scratch.path().join("home"), scratch.path().join("corpus"));
            std::fs::create_dir(&corpus)?;
            let body: String = (0..pieces).map(piece).collect();
            std::fs::write(corpus.join("a.xml"), generate::around(0, &format!("<div>{body}</div>")))?;
            costs.push(cost(teiscope(&home, &["check", "--no-cache"]).arg(&corpus), &DONE)?);
            costs.push(cost(teiscope(&home, &["index"]).arg(&corpus), &DONE)?);
        }
        println!("| {name} | {} | {} | {} | {} |", costs[0], costs[2], costs[1], costs[3]);
    }
    Ok(())
}
