//! Single files that are extreme in one direction.

use crate::generate;
use crate::measure::{DONE, cost, teiscope};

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

pub fn run() -> anyhow::Result<()> {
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
