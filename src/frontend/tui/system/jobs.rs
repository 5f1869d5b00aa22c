//! Exports and downloads, which run beside the browser and report to its status line.

use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::thread::JoinHandle;

use anyhow::Context;
use crossbeam_channel::{Receiver, Sender, unbounded};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::phrase::counted;
use crate::checks::schema::{FetchOptions, Outcome, Store};
use crate::corpus::{STACK_SIZE, Snapshot, tally};
use crate::files::{Disk, FileSystem, folder_of};
use crate::frontend::report::TableFormat;
use crate::frontend::tui::link::Export;

/// A message from a job for the status line.
pub struct Report {
    pub message: String,
    /// The URLs that are now in the store, so that verdicts may have changed.
    stored: Vec<String>,
}

impl Report {
    fn of(message: String) -> Self {
        Self { message, stored: Vec::new() }
    }
}

/// One press of the key stops following what downloads lead to after this many URLs.
const MAX_FETCHED: usize = 10_000;

/// Starts exports and downloads on threads of their own.
pub struct Jobs {
    pub reports: Receiver<Report>,
    sender: Sender<Report>,
    store: PathBuf,
    exports: Vec<JoinHandle<()>>,
    latest: Option<Arc<Snapshot>>,
    /// The URLs asked for since the user last agreed to a download.
    tried: FxHashSet<String>,
    /// What the last round has stored, and how many more checks may come that do not know of it.
    awaited: Option<(Vec<String>, usize)>,
}

impl Jobs {
    pub fn new(store: PathBuf) -> Self {
        let (sender, reports) = unbounded();
        Self { reports, sender, store, exports: Vec::new(), latest: None, tried: FxHashSet::default(), awaited: None }
    }

    /// Writes a table to a file, in the format that its extension stands for.
    pub fn export(&mut self, file: PathBuf, export: Export) {
        let thread = self.start(move |say| {
            say(format!("writing {}…", file.display()));
            let written = write(&file, &export).with_context(|| format!("cannot write {}", file.display()));
            let message =
                written.map_or_else(|error| format!("{error:#}"), |()| format!("exported to {}", file.display()));
            Report::of(message)
        });
        self.exports.extend(thread);
    }

    /// Downloads what the user has agreed to, and later what that turns out to need.
    pub fn fetch(&mut self, urls: Vec<String>) {
        self.tried.clear();
        self.fetch_round(urls);
    }

    /// Takes note of a finished check, and goes on with a download that has shown the need for more.
    pub fn checked(&mut self, snapshot: &Arc<Snapshot>) {
        self.latest = Some(snapshot.clone());
        let Some((stored, checks_left)) = self.awaited.take() else { return };
        let missing = tally::missing(&snapshot.all()).into_iter().map(|(url, _)| String::from(url)).collect::<Vec<_>>();
        if missing.iter().any(|url| stored.contains(url)) {
            // This check began before the download ended.
            self.awaited = (checks_left > 0).then(|| (stored, checks_left - 1));
        } else if self.tried.len() < MAX_FETCHED {
            self.fetch_round(missing.into_iter().filter(|url| !self.tried.contains(url)).collect());
        }
    }

    /// Takes note of a report, and tells whether it calls for another check.
    pub fn finished(&mut self, report: &Report) -> bool {
        if !report.stored.is_empty() {
            self.awaited = Some((report.stored.clone(), 1));
        }
        !report.stored.is_empty()
    }

    fn fetch_round(&mut self, urls: Vec<String>) {
        if urls.is_empty() {
            return;
        }
        self.tried.extend(urls.iter().cloned());
        let (store, snapshot) = (Store::open(&self.store), self.latest.clone().unwrap_or_default());
        self.start(move |say| {
            let policies = (0..snapshot.entries.len()).filter_map(|number| snapshot.policy(number));
            let projects: FxHashMap<_, _> = policies.map(|it| (Arc::as_ptr(&it.project), &it.project)).collect();
            let projects: Vec<_> = projects.values().map(|project| project.reader.access.clone()).collect();
            let fetched = store.fetch(&urls, &projects, FetchOptions::default(), |line| say(format!("{line}…")));
            let failed: Vec<&String> = fetched
                .iter()
                .filter_map(|it| if let Outcome::Failed(why) = &it.outcome { Some(why) } else { None })
                .collect();
            let message = match failed.first() {
                Some(why) => format!("{} of {} not fetched: {why}", failed.len(), counted(fetched.len(), "file")),
                None => format!("fetched {}", counted(fetched.len(), "file")),
            };
            let stored = fetched.iter().filter(|it| !matches!(it.outcome, Outcome::Failed(_)));
            Report { message, stored: stored.map(|it| it.url.clone()).collect() }
        });
    }

    fn start(&self, job: impl FnOnce(&dyn Fn(String)) -> Report + Send + 'static) -> Option<JoinHandle<()>> {
        let sender = self.sender.clone();
        let run = move || _ = sender.send(job(&|message| _ = sender.send(Report::of(message))));
        let thread = std::thread::Builder::new().stack_size(STACK_SIZE).spawn(run);
        thread.inspect_err(|error| _ = self.sender.send(Report::of(error.to_string()))).ok()
    }
}

impl Drop for Jobs {
    /// Quitting must not leave half a file.
    fn drop(&mut self) {
        self.exports.drain(..).for_each(|export| _ = export.join());
    }
}

fn write(file: &Path, export: &Export) -> anyhow::Result<()> {
    let format = match file.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
        Some("json") => TableFormat::Json,
        Some("txt") => TableFormat::Text,
        _ => TableFormat::Csv,
    };
    let table = (export.table)()?;
    let mut out = BufWriter::new(std::fs::File::create(file)?);
    if format == TableFormat::Text {
        table.write(format, usize::MAX, false, &mut anstream::StripStream::new(&mut out as &mut dyn Write))?;
    } else {
        table.write(format, usize::MAX, false, &mut out)?;
    }
    Ok(out.flush()?)
}

/// The current folder, as an empty path, or else the first of the home and temporary folders that is outside the corpus.
pub fn export_folder(paths: &[PathBuf]) -> PathBuf {
    let here = [PathBuf::from(".")];
    let roots: Vec<PathBuf> =
        if paths.is_empty() { &here } else { paths }.iter().flat_map(|it| Disk.resolve(it)).collect();
    // Where single files are browsed, the folders that hold them are the corpus.
    let folders = || roots.iter().map(|root| if Disk.is_folder(root) { root } else { folder_of(root) });
    let is_outside =
        |folder: &PathBuf| Disk.resolve(folder).is_ok_and(|it| !folders().any(|root| it.starts_with(root)));
    if is_outside(&here[0]) {
        PathBuf::new()
    } else {
        std::env::home_dir().filter(is_outside).unwrap_or_else(std::env::temp_dir)
    }
}
