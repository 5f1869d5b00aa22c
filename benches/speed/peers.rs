//! The same work by teiscope and by Jing, xmllint, BaseX and a bare parse.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, ensure};
use rayon::prelude::*;

use crate::generate;
use crate::measure::{Cost, DONE, cost, megabytes, size_of_folder, teiscope};

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Work {
    /// A grammar alone, and with everything else, beside Jing and a bare parse
    Check,
    /// The smallest file alone, beside Jing
    One,
    /// A grammar alone, beside xmllint, which may take minutes
    Xmllint,
    /// Indexing and warm queries, beside BaseX
    Index,
    /// `check` with the proofing profile, beside `check` without it
    Proofing,
}

#[derive(clap::Args)]
pub struct Arguments {
    /// A folder of TEI [default: 2,000 generated documents]
    #[arg(requires = "schema")]
    corpus: Option<PathBuf>,

    /// Its RELAX NG schema
    #[arg(long, requires = "corpus")]
    schema: Option<PathBuf>,

    #[arg(long, value_delimiter = ',', default_value = "check,one,xmllint,index,proofing")]
    only: Vec<Work>,

    /// The element to search for
    #[arg(long, default_value = "note")]
    element: String,

    /// Each figure is the best of this many runs
    #[arg(long, default_value_t = 5)]
    runs: usize,

    /// Where jing.jar and basex.jar are
    #[arg(long, default_value = "/usr/share/java")]
    jars: PathBuf,
}

struct Bench<'a> {
    arguments: &'a Arguments,
    scratch: &'a Path,
    corpus: PathBuf,
    schema: PathBuf,
    files: Vec<PathBuf>,
}

/// A command, its name in the table, and its exit codes when it has done its job.
struct Entrant(&'static str, Command, &'static [i32]);

pub fn run(arguments: &Arguments) -> anyhow::Result<()> {
    let scratch = tempfile::tempdir()?;
    let scratch = scratch.path();
    let (corpus, schema) = match arguments.corpus.clone().zip(arguments.schema.clone()) {
        Some(given) => given,
        None => (scratch.join("corpus"), generate::corpus(&scratch.join("corpus"), 2000)?),
    };
    let bench = Bench { arguments, scratch, files: files_of(&corpus)?, corpus, schema };
    let bytes: u64 = bench.files.iter().filter_map(|file| file.metadata().ok()).map(|it| it.len()).sum();
    println!("{} files, {}, on {} cores\n", bench.files.len(), megabytes(bytes), rayon::current_num_threads());
    println!("| Work | teiscope | Peer | Its cost | Ratio |\n|---|---|---|---|---|");
    arguments.only.iter().try_for_each(|work| match work {
        Work::Check => bench.check(),
        Work::One => bench.one(),
        Work::Xmllint => bench.xmllint(),
        Work::Index => bench.index(),
        Work::Proofing => bench.proofing(),
    })
}

/// Less those with a DOCTYPE, whose DTD a peer might fetch. Smallest first.
fn files_of(corpus: &Path) -> anyhow::Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for entry in ignore::Walk::new(corpus) {
        let file = entry?.into_path();
        if file.extension().is_some_and(|extension| extension == "xml") {
            let bytes = std::fs::read(&file)?;
            let is_plain = memchr::memmem::find(&bytes, b"<!DOCTYPE").is_none() && !bytes.contains(&0);
            files.extend(is_plain.then_some((bytes.len(), file)));
        }
    }
    ensure!(!files.is_empty(), "there are no .xml files without a DOCTYPE in {}", corpus.display());
    files.sort();
    Ok(files.into_iter().map(|(_, file)| file).collect())
}

fn row(work: &str, ours: Cost, peer: &str, theirs: Cost) {
    println!("| {work} | {ours} | {peer} | {theirs} | {:.1}× |", theirs.wall.as_secs_f64() / ours.wall.as_secs_f64());
}

impl Bench<'_> {
    /// Runs them by turns, so that whatever else the machine does falls on all alike.
    fn race<const N: usize>(&self, entrants: [Entrant; N]) -> anyhow::Result<[Cost; N]> {
        let mut costs = [(); N].map(|()| Vec::new());
        for _ in 0..self.arguments.runs {
            for (Entrant(name, command, codes), costs) in entrants.iter().zip(&mut costs) {
                costs.push(cost(command, codes).with_context(|| format!("running {name}"))?);
            }
        }
        let best = costs.into_iter().filter_map(|costs| costs.into_iter().min_by_key(|cost| cost.wall));
        best.collect::<Vec<Cost>>().try_into().ok().context("nothing was measured")
    }

    fn ours(&self, arguments: &[&str]) -> Command {
        teiscope(&self.scratch.join("home"), arguments)
    }

    /// Without XInclude, which Jing does not expand either.
    fn checking(&self, select: &[&str], files: &[PathBuf]) -> Entrant {
        let mut command = self.ours(&["check", "--no-cache", "--no-xinclude", "--schema"]);
        command.arg(&self.schema).args(select).args(files);
        Entrant("teiscope", command, &DONE)
    }

    fn is_compact(&self) -> bool {
        self.schema.extension().is_some_and(|extension| extension == "rnc")
    }

    fn jing(&self, files: &[PathBuf]) -> anyhow::Result<Entrant> {
        let mut command = Command::new("java");
        command
            .arg("-jar")
            .arg(self.jar("jing.jar")?)
            .args(self.is_compact().then_some("-c"))
            .arg(&self.schema)
            .args(files);
        Ok(Entrant("Jing", command, &[0, 1]))
    }

    fn jar(&self, name: &str) -> anyhow::Result<PathBuf> {
        Some(self.arguments.jars.join(name))
            .filter(|jar| jar.exists())
            .with_context(|| format!("there is no {name}; see --jars"))
    }

    fn check(&self) -> anyhow::Result<()> {
        let mut parse = Command::new(std::env::current_exe()?);
        parse.arg("parse").args(&self.files);
        let mut lint = Command::new("xmllint");
        lint.args(["--nonet", "--noout"]).args(&self.files);
        let [grammar, everything, jing, parse, lint] = self.race([
            self.checking(&["--select", "schema"], &self.files),
            self.checking(&[], &self.files),
            self.jing(&self.files)?,
            Entrant("the bare parse", parse, &[0]),
            Entrant("xmllint", lint, &[0, 1]),
        ])?;
        row("Grammar alone", grammar, "Jing", jing);
        row("Grammar alone", grammar, "xmllint, only parsing", lint);
        row("Grammar alone", grammar, "roxmltree, only parsing", parse);
        row("Grammar, Schematron and all built-in rules", everything, "Jing, grammar alone", jing);
        Ok(())
    }

    fn one(&self) -> anyhow::Result<()> {
        let file = &self.files[..1];
        let [ours, jing] = self.race([self.checking(&[], file), self.jing(file)?])?;
        row("The smallest file, all checks", ours, "Jing, grammar alone", jing);
        Ok(())
    }

    fn proofing(&self) -> anyhow::Result<()> {
        let declared = |more: &[&str]| {
            let mut command = self.ours(&["check", "--no-cache"]);
            command.args(more).arg(&self.corpus);
            Entrant("teiscope", command, &DONE)
        };
        let profile = ["--profile", "proofing"];
        let [with, without, with_schema, only_schema] = self.race([
            declared(&profile),
            declared(&[]),
            self.checking(&profile, &self.files),
            self.checking(&[], &self.files),
        ])?;
        row("`check --profile proofing`", with, "`check`", without);
        row("The same with the schema", with_schema, "`check --schema`", only_schema);
        Ok(())
    }

    fn xmllint(&self) -> anyhow::Result<()> {
        if self.is_compact() {
            eprintln!("xmllint cannot read the compact syntax, so it only parses");
            return Ok(());
        }
        let mut command = Command::new("xmllint");
        command.args(["--nonet", "--noout", "--relaxng"]).arg(&self.schema).args(&self.files);
        let [ours] = self.race([self.checking(&["--select", "schema"], &self.files)])?;
        row("Grammar alone", ours, "xmllint, one run", cost(&command, &[0, 1, 3])?);
        Ok(())
    }

    fn basex(&self, commands: &[&str]) -> anyhow::Result<Entrant> {
        let mut command = Command::new("java");
        command.arg(format!("-Dorg.basex.path={}", self.scratch.join("basex").display()));
        command.arg("-cp").arg(self.jar("basex.jar")?).arg("org.basex.BaseX");
        command.args(commands.iter().flat_map(|line| ["-c", line]));
        Ok(Entrant("BaseX", command, &[0]))
    }

    fn index(&self) -> anyhow::Result<()> {
        let on_corpus = |arguments: &[&str]| {
            let mut command = self.ours(arguments);
            command.arg(&self.corpus);
            Entrant("teiscope", command, &DONE)
        };
        let create = format!("CREATE DB corpus {}", self.corpus.display());
        let settings =
            ["SET FTINDEX true", "SET DTD false", "SET XINCLUDE false", "SET INTPARSE true", "SET SKIPCORRUPT true"];
        let [ours, theirs] =
            self.race([on_corpus(&["index", "--rebuild"]), self.basex(&[&settings[..], &[&create]].concat())?])?;
        row("Cold index, full text included", ours, "BaseX", theirs);

        let element = &self.arguments.element;
        let searching = format!("XQUERY for $d in collection('corpus')[.//*:{element}] return document-uri($d)");
        let counting = "XQUERY for $e in collection('corpus')//* group by $n := local-name($e) return ($n, count($e), count($e/root()))";
        let [search, their_search, stats, their_stats] = self.race([
            on_corpus(&["search", &format!("el:{element}")]),
            self.basex(&[&searching])?,
            on_corpus(&["stats", "elements"]),
            self.basex(&[counting])?,
        ])?;
        row(&format!("`search el:{element}`, warm"), search, "BaseX", their_search);
        row("`stats elements`, warm", stats, "BaseX", their_stats);
        let (ours, theirs) =
            (size_of_folder(&self.scratch.join("home"))?, size_of_folder(&self.scratch.join("basex"))?);
        println!(
            "| Index on disk | {} | BaseX | {} | {:.1}× |",
            megabytes(ours),
            megabytes(theirs),
            theirs as f64 / ours as f64
        );
        Ok(())
    }
}

pub fn bare_parse(files: &[PathBuf]) -> anyhow::Result<()> {
    let nodes = |file: &PathBuf| {
        Ok(roxmltree::Document::parse(&std::fs::read_to_string(file)?).map_or(0, |it| it.descendants().len()))
    };
    println!("{} nodes", files.par_iter().map(nodes).sum::<anyhow::Result<usize>>()?);
    Ok(())
}
