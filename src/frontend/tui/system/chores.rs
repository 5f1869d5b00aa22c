//! Exports and downloads, which run beside the browser and report to its status line.

use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};
use std::thread::JoinHandle;

use anyhow::Context;
use crossbeam_channel::{Receiver, Sender, unbounded};

use crate::base::phrase::counted;
use crate::checks::schema::{FetchOptions, Outcome, Store};
use crate::corpus::STACK_SIZE;
use crate::frontend::report::TableFormat;
use crate::frontend::tui::link::Export;

pub struct Report {
    pub message: String,
    /// Verdicts may have changed.
    pub rescan: bool,
}

pub struct Chores {
    pub reports: Receiver<Report>,
    sender: Sender<Report>,
    store: PathBuf,
    exports: Vec<JoinHandle<()>>,
}

impl Chores {
    pub fn new(store: PathBuf) -> Self {
        let (sender, reports) = unbounded();
        Self { reports, sender, store, exports: Vec::new() }
    }

    pub fn export(&mut self, file: PathBuf, export: Export) {
        let thread = self.start(move |say| {
            say(format!("writing {}…", file.display()));
            let written = write(&file, &export).with_context(|| format!("cannot write {}", file.display()));
            let message =
                written.map_or_else(|error| format!("{error:#}"), |()| format!("exported to {}", file.display()));
            Report { message, rescan: false }
        });
        self.exports.extend(thread);
    }

    pub fn fetch(&self, urls: Vec<String>) {
        let store = Store::open(&self.store);
        self.start(move |say| {
            let fetched = store.fetch(&urls, FetchOptions::default(), |url| say(format!("fetching {url}…")));
            let failed: Vec<&String> = fetched
                .iter()
                .filter_map(|it| if let Outcome::Failed(why) = &it.outcome { Some(why) } else { None })
                .collect();
            let message = match failed.first() {
                Some(why) => format!("{} of {} not fetched: {why}", failed.len(), counted(fetched.len(), "schema")),
                None => format!("fetched {}", counted(fetched.len(), "schema")),
            };
            Report { message, rescan: failed.len() < fetched.len() }
        });
    }

    fn start(&self, chore: impl FnOnce(&dyn Fn(String)) -> Report + Send + 'static) -> Option<JoinHandle<()>> {
        let sender = self.sender.clone();
        let run = move || _ = sender.send(chore(&|message| _ = sender.send(Report { message, rescan: false })));
        let thread = std::thread::Builder::new().stack_size(STACK_SIZE).spawn(run);
        thread.inspect_err(|error| _ = self.sender.send(Report { message: error.to_string(), rescan: false })).ok()
    }
}

impl Drop for Chores {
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
#[expect(clippy::disallowed_methods, reason = "it looks for a place to write")]
pub fn export_folder(paths: &[PathBuf]) -> PathBuf {
    let here = [PathBuf::from(".")];
    let roots: Vec<PathBuf> =
        if paths.is_empty() { &here } else { paths }.iter().flat_map(dunce::canonicalize).collect();
    // Where single files are browsed, the folders that hold them are the corpus.
    let folders = || roots.iter().filter_map(|root| if root.is_dir() { Some(root.as_path()) } else { root.parent() });
    let is_outside =
        |folder: &PathBuf| dunce::canonicalize(folder).is_ok_and(|it| !folders().any(|root| it.starts_with(root)));
    if is_outside(&here[0]) {
        PathBuf::new()
    } else {
        std::env::home_dir().filter(is_outside).unwrap_or_else(std::env::temp_dir)
    }
}
