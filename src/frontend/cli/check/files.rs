//! The files that the options of `check` name for writing: reports and baselines.

use std::fs::File;
use std::io::BufWriter;
use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, bail};

use crate::audit::entry::{Entry, Status};
use crate::corpus::Snapshot;
use crate::files::{Disk, FileSystem, Kind, folder_of};
use crate::frontend::cli::output;
use crate::frontend::report::Baseline;

/// Writes the findings of the marked entries as a baseline. Its paths start at `folder`, or else at its own.
pub fn record_baseline(
    files: Arc<dyn FileSystem>,
    snapshot: &Snapshot,
    marks: &[bool],
    path: &Path,
    folder: Option<&Path>,
) -> anyhow::Result<Baseline> {
    let entries: Vec<&Entry> =
        snapshot.entries.iter().zip(marks).filter(|(_, mark)| **mark).map(|(it, _)| &**it).collect();
    let file = create(path, snapshot)?;
    let own = Disk.resolve(folder_of(path))?;
    let baseline = Baseline::of(files, &entries, folder.unwrap_or(&own));
    output::write_to(BufWriter::new(file), |out| baseline.write(out))?;
    output::note(&format!("wrote {0}; with `--baseline {0}` only new findings fail", path.display()));
    Ok(baseline)
}

/// Creates an output file, but never in place of a document.
pub fn create(path: &Path, snapshot: &Snapshot) -> anyhow::Result<File> {
    refuse_overwriting_input(path, snapshot)?;
    File::create(path).with_context(|| format!("cannot write {}", path.display()))
}

/// Fails if the path is that of a document or an archive, as it would be with `--output *.xml`.
pub fn refuse_overwriting_input(path: &Path, snapshot: &Snapshot) -> anyhow::Result<()> {
    let existing =
        Disk.resolve(path).ok().filter(|file| Disk.metadata(file).is_ok_and(|it| it.kind == Kind::File && it.size > 0));
    let is_tei = |file: &Path| {
        let document = crate::xml::Reader::default().read(file).document;
        document.is_ok_and(|document| crate::tei::Kind::of(&document) != crate::tei::Kind::Other)
    };
    let is_malformed =
        |file: &Path| snapshot.find_file(file).is_some_and(|at| snapshot.entries[at].status == Status::Malformed);
    if existing.as_ref().is_some_and(|file| Disk.read_start(file, 4).is_ok_and(|start| start == b"PK\x03\x04")) {
        bail!("{} is an archive, and teiscope does not write over those", path.display());
    }
    if existing.is_some_and(|file| is_malformed(&file) || is_tei(&file)) {
        bail!("{} is a document, and teiscope does not write over those", path.display());
    }
    Ok(())
}
