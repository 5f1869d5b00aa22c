//! `teiscope check --shard K/N --output PART`, which checks one share of a corpus.

use std::ffi::OsString;
use std::io::{BufWriter, ErrorKind};
use std::path::Path;

use anyhow::{Context, bail};
use serde::{Deserialize, Serialize};

use super::files::refuse_overwriting_input;
use super::{Arguments, Check};
use crate::base::phrase::{counted, thousands};
use crate::base::rule::Severity;
use crate::corpus::shares::{Checked, Share};
use crate::corpus::{Need, Snapshot};
use crate::files::{Disk, FileSystem, folder_of, resolve_lenient};
use crate::frontend::cli::output;
use crate::frontend::cli::progress::Progress;
use crate::settings::{Flags, has_usual_extension};

/// The options of a share, which are stored in its part for `merge` to use.
#[derive(Serialize, Deserialize)]
pub struct Options {
    pub paths: Vec<OsString>,
    pub flags: Flags,
    pub all: bool,
    pub echoes: bool,
    pub fail_on: Severity,
    pub allow_partial: bool,
    /// The baseline's resolved path and its content.
    pub baseline: Option<(OsString, Vec<u8>)>,
}

/// Refuses what a share cannot do, and removes the part of an earlier run, which must not pass for that of a share
/// that fails.
pub fn prepare(arguments: &Arguments) -> anyhow::Result<()> {
    let unshared = [
        (arguments.write_baseline.is_some(), "--write-baseline", "give it to `teiscope merge`"),
        (arguments.errors_only, "--errors-only", "give it to `teiscope merge`"),
        (arguments.fetch, "--fetch", "run `teiscope schema fetch` first"),
        (arguments.filter.is_some(), "--where", "a query needs the index of the whole corpus"),
        (arguments.changed_since.is_some(), "--changed-since", "that judges the whole corpus twice"),
        (arguments.watch, "--watch", "a share is run once"),
        (arguments.force_exclude, "--force-exclude", "name folders, or only the files to check"),
        (arguments.stdin_name.is_some(), "standard input", "every share must see the same files"),
    ];
    if let Some((_, option, reason)) = unshared.into_iter().find(|(is_given, ..)| *is_given) {
        bail!("--shard cannot be used with {option}: {reason}");
    }
    let part = part_of(arguments)?;
    if has_usual_extension(part) || part == Path::new("-") || Disk.exists(part) && !Disk.is_file(part) {
        bail!("a part cannot be written to {}; name a file such as parts/1.part", part.display());
    }
    refuse_overwriting_input(part, &Snapshot::default())?;
    if arguments.format.is_some() {
        output::note("a part serves every format, so --format is for `teiscope merge`");
    }
    let part = resolve_lenient(&Disk, part)?;
    let ready = part.parent().map_or(Ok(()), std::fs::create_dir_all).and_then(|()| std::fs::remove_file(&part));
    match ready {
        Err(error) if error.kind() != ErrorKind::NotFound => bail!("cannot write {}: {error}", part.display()),
        _ => Ok(()),
    }
}

fn part_of(arguments: &Arguments) -> anyhow::Result<&Path> {
    arguments.output.as_deref().context("--shard needs --output PART, the file for `teiscope merge` to read")
}

/// Succeeds whatever the verdicts are, so that a scheduler can tell a share that failed from a corpus that does.
pub fn run(check: &Check, share: Share) -> anyhow::Result<u8> {
    let Arguments { paths, reading, all, echoes, fail_on, allow_partial, baseline, .. } = &check.arguments;
    let with_content = |file: &Path| {
        let place = Disk.resolve(folder_of(file))?.join(file.file_name().unwrap_or_default());
        std::io::Result::Ok((place.into(), Disk.read(file, isize::MAX.unsigned_abs())?))
    };
    let options = postcard::to_stdvec(&Options {
        paths: paths.iter().map(Into::into).collect(),
        flags: reading.flags.clone(),
        all: *all,
        echoes: *echoes,
        fail_on: *fail_on,
        allow_partial: *allow_partial,
        baseline: baseline.as_deref().map(with_content).transpose().context("cannot read the baseline")?,
    });
    let options = options.ok().context("the paths in the options of a share must be UTF-8")?;
    let checked = Checked::new(share, check.request(Need::Facts)?, &mut Progress::default())?;
    let part = part_of(&check.arguments)?;
    output::replace(part, |file| {
        let mut out = BufWriter::new(file);
        checked.write(options, &mut out)?;
        Ok(out.into_inner().map_err(|error| error.into_error())?.sync_all()?)
    })?;
    let (own, listed) = checked.size();
    output::note(&format!(
        "wrote {}: share {share}, {} of {}",
        part.display(),
        thousands(own),
        counted(listed, "file")
    ));
    // The process is about to end, and freeing each record would only delay that.
    std::mem::forget(checked);
    Ok(0)
}
