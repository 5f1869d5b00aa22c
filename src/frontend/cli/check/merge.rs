//! `teiscope merge`, which makes one report of the parts that `check --shard` wrote.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, bail};

use super::shard::Options;
use super::{Check, FromParts};
use crate::base::rule::Severity;
use crate::corpus::shares::{Merged, is_part};
use crate::files::{Disk, FileSystem, Memory, folder_of, resolve_lenient};
use crate::frontend::cli::browse;
use crate::frontend::cli::load::{CorpusOptions, Filter};
use crate::frontend::report::{Baseline, Format};

const AFTER_HELP: &str = "\
The report and the exit code are those of `teiscope check` in a single run. The exit code is also 2 if the parts do \
not make one whole run. These options add to those that the shares were given.

Example:
  teiscope check letters/ --shard 1/2 --output parts/1.part
  teiscope check letters/ --shard 2/2 --output parts/2.part
  teiscope merge parts/*.part --output report.html";

#[derive(clap::Args)]
#[command(after_help = AFTER_HELP)]
pub struct Arguments {
    /// What `check --shard` wrote for each share, in any order
    #[arg(value_name = "PART")]
    parts: Vec<PathBuf>,

    /// The kind of report [default: text, or what the extension of --output says]
    #[arg(long, short)]
    format: Option<Format>,

    /// Write the report to this file
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,

    /// Show every finding, folding no repeats
    #[arg(long)]
    all: bool,

    /// Also show the findings that another one says better, or that only follow from another
    #[arg(long)]
    echoes: bool,

    /// Leave out warnings and info, but for those that tell of a check that was not done
    #[arg(long, conflicts_with = "fail_on")]
    errors_only: bool,

    /// Leave out the findings that this baseline knows
    #[arg(long, value_name = "FILE", help_heading = "What fails")]
    baseline: Option<PathBuf>,

    /// Record today's findings, so that with --baseline only new ones fail
    #[arg(long, value_name = "FILE", conflicts_with = "baseline", help_heading = "What fails")]
    write_baseline: Option<PathBuf>,

    /// The mildest severity that makes the exit code 1 [default: error]
    #[arg(long, value_name = "SEVERITY", help_heading = "What fails")]
    fail_on: Option<Severity>,

    /// Exit with 0 where documents could be checked only in part
    #[arg(long, help_heading = "What fails")]
    allow_partial: bool,
}

pub fn run(arguments: Arguments) -> anyhow::Result<u8> {
    let Arguments { parts, format, output, all, echoes, errors_only, baseline, write_baseline, fail_on, allow_partial } =
        arguments;
    if parts.is_empty() {
        if Disk.is_folder("merge".as_ref()) {
            return browse::folder("merge");
        }
        bail!("name the parts that `teiscope check --shard K/N --output PART` wrote");
    }
    if let Some(part) = output.iter().chain(&write_baseline).find(|file| is_part(file)) {
        bail!("{} is a part, and is not written over with a report", part.display());
    }
    let merged = Merged::read(&parts)?;
    let options: Options = postcard::from_bytes(&merged.options).context("the first share's part is damaged")?;
    if errors_only && options.fail_on < Severity::Error {
        bail!("--errors-only would hide what the shares' --fail-on counts");
    }
    let given = |file: &Path| {
        let content = Disk.read(file, isize::MAX.unsigned_abs());
        let content = content.with_context(|| format!("cannot read the baseline {}", file.display()))?;
        anyhow::Ok((baseline_folder(&merged, file)?.join(file.file_name().unwrap_or_default()), content))
    };
    let baseline = baseline.as_deref().map(given).transpose()?;
    let baseline = baseline.or(options.baseline.map(|(file, content)| (file.into(), content)));

    let (files, format) = (Arc::new(Memory::new()), Format::choose(format, output.as_deref()));
    let needs_files = format.has_excerpts || baseline.is_some() || write_baseline.is_some();
    let usage = if needs_files { merged.restore(&files)? } else { Vec::new() };
    let read = |(file, content): (PathBuf, Vec<u8>)| {
        files.write(&file, content);
        Baseline::read(files.clone(), &file)
    };
    let baseline_folder = write_baseline.as_deref().map(|file| baseline_folder(&merged, file)).transpose()?;
    let check = Check {
        baseline: baseline.map(read).transpose()?,
        from_parts: Some(FromParts { usage, baseline_folder }),
        arguments: super::Arguments {
            paths: options.paths.into_iter().map(Into::into).collect(),
            reading: CorpusOptions { flags: options.flags, ..CorpusOptions::default() },
            all: all || options.all,
            echoes: echoes || options.echoes,
            fail_on: fail_on.unwrap_or(options.fail_on),
            allow_partial: allow_partial || options.allow_partial,
            errors_only,
            output,
            write_baseline,
            ..Default::default()
        },
        filter: Filter::default(),
        is_all_excluded: false,
        format,
        files,
    };
    let code = check.conclude(&merged.snapshot, None);
    // The process is about to end, and freeing each entry would only delay that.
    std::mem::forget(merged);
    code
}

/// The paths in a baseline start at its folder. Away from the corpus, that is taken to be where it would have been for
/// the shares.
fn baseline_folder(merged: &Merged, baseline: &Path) -> std::io::Result<PathBuf> {
    let folder = folder_of(baseline);
    match merged.snapshot.entries.first() {
        Some(entry) if !Disk.exists(&entry.file) => resolve_lenient(&Disk, &merged.folder.join(folder)),
        _ => resolve_lenient(&Disk, folder),
    }
}
