//! `teiscope check`

use std::fs::File;
use std::io::{BufWriter, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, bail};

use super::fetch::Fetcher;
use super::load::{self, Filter, Reading};
use super::output::{self, Progress};
use crate::corpus::{self, Corpus, Need, Observer, Snapshot};
use crate::index::Listing;
use crate::phrase::counted;
use crate::record::{Entry, Status};
use crate::report::{self, Baseline, Format, Report};
use crate::rule::Severity;
use crate::schema::FetchOptions;

const AFTER_HELP: &str = "\
Exit codes: 0 all is well; 1 a document is nonconformant or malformed; 3 one could be checked only in part;
2 the check could not be made.

Examples:
  teiscope check letters/
  teiscope check --schema edition.rng --select schema,schematron letters/
  teiscope check --profile openedition-books --output report.html
  teiscope check --baseline known.json --format github";

#[derive(clap::Args)]
#[command(after_help = AFTER_HELP)]
pub struct Arguments {
    /// Folders or files [default: the current folder]
    #[arg(value_name = "PATH")]
    pub paths: Vec<PathBuf>,

    /// [default: text, or what the extension of --output says]
    #[arg(long, short)]
    format: Option<Format>,

    /// Write the report to this file
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,

    /// Show every finding, folding no repeats
    #[arg(long)]
    all: bool,

    /// Keep running, and tell what each save mends and breaks
    #[arg(long, conflicts_with_all = ["write_baseline", "changed_since"])]
    watch: bool,

    /// Watch by polling, for network drives and WSL
    #[arg(long, requires = "watch")]
    pub poll: bool,

    /// Download the remote schemas that the store lacks
    #[arg(long)]
    fetch: bool,

    /// Download again those that it has
    #[arg(long, requires = "fetch")]
    update: bool,

    /// Let what is fetched lie at loopback, private and link-local addresses
    #[arg(long, requires = "fetch")]
    allow_private: bool,

    /// Report only on the documents that match
    #[arg(long = "where", value_name = "QUERY", allow_hyphen_values = true)]
    filter: Option<String>,

    /// Also check the paths listed in this file, one a line or parted by NUL; - is standard input
    #[arg(long, value_name = "FILE|-")]
    files_from: Option<PathBuf>,

    /// Report only on what git says has changed since this commit, and on what depends on that
    #[arg(long, value_name = "REF", help_heading = "What fails")]
    changed_since: Option<String>,

    /// Leave out the findings that this baseline knows
    #[arg(long, value_name = "FILE", help_heading = "What fails")]
    baseline: Option<PathBuf>,

    /// Record today's findings, so that with --baseline only new ones fail
    #[arg(long, value_name = "FILE", conflicts_with = "baseline", help_heading = "What fails")]
    write_baseline: Option<PathBuf>,

    /// The mildest severity that makes the exit code 1
    #[arg(long, value_name = "SEVERITY", default_value = "error", help_heading = "What fails")]
    fail_on: Severity,

    /// Exit with 0 where documents could be checked only in part
    #[arg(long, help_heading = "What fails")]
    allow_partial: bool,

    #[command(flatten)]
    pub reading: Reading,
}

/// The arguments, with the files that they name read.
pub struct Check {
    pub arguments: Arguments,
    pub format: Format,
    filter: Filter,
    baseline: Option<Baseline>,
}

pub fn run(mut arguments: Arguments) -> anyhow::Result<u8> {
    if let Some(list) = &arguments.files_from {
        arguments.paths.extend(listed_paths(list)?);
        if arguments.paths.is_empty() {
            bail!("no TEI found: the list of --files-from is empty");
        }
    }
    let check = Check {
        format: arguments.format.or_else(|| format_of(arguments.output.as_deref()?)).unwrap_or(Format::Text),
        filter: Filter::parse(arguments.filter.as_deref())?,
        baseline: arguments.baseline.as_deref().map(Baseline::read).transpose()?,
        arguments,
    };
    if check.arguments.watch {
        check.fetch_ahead()?;
        return super::check_watch::run(&check);
    }
    check.once()
}

impl Check {
    pub fn need(&self) -> Need {
        if self.format == Format::Html { Need::Index } else { self.filter.need(Need::Verdicts) }
    }

    pub fn writes_file(&self) -> bool {
        self.arguments.output.is_some()
    }

    fn sync(&self, need: Need) -> anyhow::Result<(Corpus, Snapshot)> {
        let Arguments { paths, reading, fetch, update, allow_private, .. } = &self.arguments;
        let request = reading.request(paths, need)?;
        if !fetch {
            return load::sync(request);
        }
        let options = FetchOptions { update: *update, allow_private: *allow_private, typed: false };
        Fetcher::new(&request.home.store, options, output::note).sync(request)
    }

    /// For output that starts before the check has ended.
    fn fetch_ahead(&self) -> anyhow::Result<()> {
        if self.arguments.fetch { self.sync(Need::Verdicts).map(drop) } else { Ok(()) }
    }

    fn once(mut self) -> anyhow::Result<u8> {
        let Arguments { paths, changed_since, write_baseline, output, .. } = &self.arguments;
        let is_unfiltered = self.need() == Need::Verdicts && changed_since.is_none() && write_baseline.is_none();
        if self.format == Format::Jsonl && output.is_none() && is_unfiltered {
            self.fetch_ahead()?;
            return self.stream();
        }
        let (corpus, snapshot) = self.sync(self.need())?;
        let affected = changed_since.as_deref().map(|reference| corpus.affected_since(reference)).transpose()?;
        load::leave(corpus);
        let has_tei = load::require_tei(&snapshot, paths);
        if has_tei.is_err() && (snapshot.entries.is_empty() || self.format == Format::Text || write_baseline.is_some())
        {
            return has_tei.map(|()| 0);
        }
        let mut marks = self.marks(&snapshot)?;
        if let Some(affected) = affected {
            marks.iter_mut().zip(&snapshot.entries).for_each(|(mark, entry)| *mark &= affected.contains(&entry.file));
        }
        if let Some(file) = write_baseline {
            self.baseline = Some(record_baseline(&snapshot, &marks, file)?);
        }
        let code = self.report(&snapshot, &marks)?;
        has_tei.map(|()| code)
    }

    pub fn marks(&self, snapshot: &Snapshot) -> anyhow::Result<Vec<bool>> {
        Ok(self.filter.run(snapshot)?.marks)
    }

    /// The entry less what the baseline knows.
    pub fn judged(&self, entry: &Arc<Entry>) -> Arc<Entry> {
        self.baseline.as_ref().map_or_else(|| entry.clone(), |baseline| Arc::new(baseline.apply(entry)))
    }

    /// Gives the exit code.
    pub fn report(&self, snapshot: &Snapshot, marks: &[bool]) -> anyhow::Result<u8> {
        let marked = || snapshot.entries.iter().zip(marks).filter(|(_, mark)| **mark).map(|(entry, _)| entry);
        let judged: Vec<Arc<Entry>> = marked().map(|entry| self.judged(entry)).collect();
        let entries: Vec<&Entry> = judged.iter().map(|entry| &**entry).collect();
        let usage =
            if self.format == Format::Html { snapshot.searcher.usage(&Listing::Elements, marks)? } else { Vec::new() };
        let report = Report {
            entries: &entries,
            usage: &usage,
            explanations: &snapshot.explanations,
            paths: &output::typed(&self.arguments.paths),
            all: self.arguments.all,
            baselined: marked()
                .zip(&entries)
                .map(|(all, new)| all.findings.len().saturating_sub(new.findings.len()))
                .sum(),
            width: output::width(),
        };
        let write = |out: &mut dyn Write| report::write(self.format, &report, out);
        let has_styles = matches!(self.format, Format::Text | Format::Concise);
        match (&self.arguments.output, has_styles) {
            (None, true) => output::print(write)?,
            (None, false) => output::write_to(output::plain(), write)?,
            (Some(path), _) => {
                let file = create(path, snapshot)?;
                match has_styles {
                    true => output::write_to(BufWriter::new(anstream::StripStream::new(file)), write)?,
                    false => output::write_to(BufWriter::new(file), write)?,
                }
                let failing = entries.iter().filter(|entry| entry.status.is_failing()).count();
                output::note(&format!(
                    "wrote {}: {}, {failing} failing",
                    path.display(),
                    counted(entries.len(), "document")
                ));
            }
        }
        Ok(self.exit_code(&entries))
    }

    fn exit_code(&self, entries: &[&Entry]) -> u8 {
        let fails = |entry: &&Entry| {
            entry.status.is_failing() || entry.findings.iter().any(|it| it.severity >= self.arguments.fail_on)
        };
        if entries.iter().any(fails) {
            1
        } else if !self.arguments.allow_partial && entries.iter().any(|entry| entry.status == Status::Partial) {
            3
        } else {
            0
        }
    }

    fn stream(&self) -> anyhow::Result<u8> {
        let Arguments { paths, reading, .. } = &self.arguments;
        let mut lines = Lines { check: self, printed: Vec::new(), progress: Progress::default() };
        let mut corpus = Corpus::open(reading.request(paths, Need::VerdictsInOrder)?, &mut lines)?;
        let snapshot = corpus.sync(&mut lines)?;
        lines.settled(&snapshot.entries)?;
        corpus.tidy(&mut lines);
        load::leave(corpus);
        load::require_tei(&snapshot, paths)?;
        Ok(self.exit_code(&lines.printed.iter().map(|entry| &**entry).collect::<Vec<_>>()))
    }
}

/// Prints each document as soon as its verdict is final.
struct Lines<'a> {
    check: &'a Check,
    printed: Vec<Arc<Entry>>,
    progress: Progress,
}

impl Observer for Lines<'_> {
    fn progress(&mut self, done: usize, total: usize) {
        if !output::is_terminal() {
            self.progress.progress(done, total);
        }
    }

    fn note(&mut self, note: String) {
        self.progress.note(note);
    }

    fn settled(&mut self, entries: &[Arc<Entry>]) -> anyhow::Result<()> {
        let mut out = output::plain();
        for entry in entries.iter().skip(self.printed.len()).map(|entry| self.check.judged(entry)) {
            report::json_line(&entry, &mut out)?;
            self.printed.push(entry);
        }
        Ok(out.flush()?)
    }
}

fn record_baseline(snapshot: &Snapshot, marks: &[bool], path: &Path) -> anyhow::Result<Baseline> {
    let entries: Vec<&Entry> =
        snapshot.entries.iter().zip(marks).filter(|(_, mark)| **mark).map(|(it, _)| &**it).collect();
    let file = create(path, snapshot)?;
    let folder = dunce::canonicalize(Path::new(".").join(path.parent().unwrap_or(path)))?;
    let baseline = Baseline::of(&entries, &folder);
    output::write_to(BufWriter::new(file), |out| baseline.write(out))?;
    output::note(&format!("wrote {0}; with `--baseline {0}` only new findings fail", path.display()));
    Ok(baseline)
}

/// `--output *.xml` is a slip that would cost a document.
fn create(path: &Path, snapshot: &Snapshot) -> anyhow::Result<File> {
    let existing =
        dunce::canonicalize(path).ok().filter(|file| file.metadata().is_ok_and(|it| it.is_file() && it.len() > 0));
    let is_tei = |file: &Path| {
        let document = crate::xml::Reader::default().read(file).document;
        document.is_ok_and(|document| crate::tei::Kind::of(&document) != crate::tei::Kind::Other)
    };
    let is_malformed =
        |file: &Path| snapshot.find_file(file).is_some_and(|at| snapshot.entries[at].status == Status::Malformed);
    if existing.is_some_and(|file| is_malformed(&file) || is_tei(&file)) {
        bail!("{} is a document, and teiscope does not write over those", path.display());
    }
    File::create(path).with_context(|| format!("cannot write {}", path.display()))
}

fn format_of(file: &Path) -> Option<Format> {
    match file.extension()?.to_str()?.to_lowercase().as_str() {
        "md" => Some(Format::Markdown),
        "htm" => Some(Format::Html),
        "xml" => Some(Format::Junit),
        name => clap::ValueEnum::from_str(name, true).ok(),
    }
}

fn listed_paths(list: &Path) -> anyhow::Result<Vec<PathBuf>> {
    let mut bytes = Vec::new();
    let read = if list == Path::new("-") {
        std::io::stdin().read_to_end(&mut bytes)
    } else {
        File::open(list).and_then(|mut it| it.read_to_end(&mut bytes))
    };
    read.with_context(|| format!("cannot read the list {}", list.display()))?;
    // Windows shells write a byte-order mark, and often UTF-16.
    if let Some((encoding, _)) = encoding_rs::Encoding::for_bom(&bytes) {
        bytes = encoding.decode(&bytes).0.into_owned().into_bytes();
    }
    let separators: &[u8] = if bytes.contains(&0) { b"\0" } else { b"\r\n" };
    let names = bytes.split(|byte| separators.contains(byte)).filter(|name| !name.trim_ascii().is_empty());
    Ok(names.map(corpus::path_of).collect())
}
