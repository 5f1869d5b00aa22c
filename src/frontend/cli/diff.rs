//! `teiscope diff`, which compares two states of a corpus.

use std::path::{Path, PathBuf};

use anyhow::{Context, bail};

use super::browse;
use super::load::{self, CorpusOptions};
use super::output::{self, Format};
use crate::corpus::diff::{Diff, Difference, Side};
use crate::corpus::{Need, Root};
use crate::files::{Disk, FileSystem};
use crate::frontend::report::diff;

const AFTER_HELP: &str = "\
Exit codes: 0 no document differs; 1 some do; 2 they could not be compared.

Examples:
  teiscope diff release-1/ release-2/
  teiscope diff delivered.zip corrected.zip
  teiscope diff --since HEAD
  teiscope diff --since v1.0 letters/ --format json";

#[derive(clap::Args)]
#[command(after_help = AFTER_HELP)]
#[command(override_usage = "teiscope diff [OPTIONS] OLD NEW\n       teiscope diff [OPTIONS] --since REF [PATH]...")]
pub struct Arguments {
    /// The old and the new folder, archive or file; with --since, what to compare [default: the current folder]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,

    /// Compare the files as they are with this git commit, branch or tag
    #[arg(long, value_name = "REF")]
    since: Option<String>,

    /// How to print it
    #[arg(long, short, default_value = "text")]
    format: Format,

    /// List every document and every row, however many
    #[arg(long)]
    all: bool,

    #[command(flatten)]
    reading: CorpusOptions,
}

pub fn run(Arguments { paths, since, format, all, reading }: Arguments) -> anyhow::Result<u8> {
    let [old, new] = match (&since, paths.as_slice()) {
        (Some(reference), _) => {
            let (corpus, now) = load::sync(reading.request(&paths, Need::Verdicts)?)?;
            Side::at_commit_and_now(&corpus, reference, &now).context("--since")?
        }
        (None, [old, new]) => two_sides(old, new, &reading)?,
        (None, []) if Disk.is_folder("diff".as_ref()) => {
            return browse::folder("diff");
        }
        (None, _) => bail!("say what to compare: `teiscope diff OLD NEW`, or `teiscope diff --since REF [PATH]`"),
    };
    let found = Diff::between(&old, &new);
    let has = |difference| found.documents.iter().any(|it| it.difference == difference);
    let is_any_paired = found.same > 0 || found.documents.iter().any(|it| it.old_status.and(it.new_status).is_some());
    if found.documents.is_empty() && !is_any_paired {
        bail!("no TEI found on either side");
    }
    if !is_any_paired && has(Difference::Added) && has(Difference::Removed) {
        output::note("no path is on both sides; if each has a top folder of its own, name those two folders");
    }
    match format {
        Format::Text => output::print(|out| diff::write_text(&found, all, output::width(), out))?,
        Format::Json => output::print_plain(|out| diff::write_json(&found, out))?,
    }
    Ok(u8::from(!found.documents.is_empty()))
}

/// Each is checked by itself, so that neither sees the other's ids.
fn two_sides(old: &Path, new: &Path, reading: &CorpusOptions) -> anyhow::Result<[Side; 2]> {
    let open = |path: &Path| {
        let request = reading.request(&[path.into()], Need::Verdicts)?;
        anyhow::Ok((Root::new(&*request.files, path)?, request))
    };
    let (old_side, new_side) = (open(old)?, open(new)?);
    if old_side.0.is_folder != new_side.0.is_folder {
        bail!("a file cannot be compared with a folder; name two files, or two folders or archives");
    }
    let side = |given: &Path, (root, request): (Root, _)| {
        let (_, snapshot) = load::sync(request)?;
        anyhow::Ok(match root.is_folder {
            true => Side::of_folder(&snapshot, given, &root),
            false => Side::of_file(&snapshot, new, &root),
        })
    };
    Ok([side(old, old_side)?, side(new, new_side)?])
}
