//! `teiscope demo`, which writes out the built-in corpus and opens it.

use std::path::{Path, PathBuf};

use anyhow::{Context, bail};
use include_dir::{Dir, File, include_dir};

use super::{browse, output};
use crate::settings::Home;

static CORPUS: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/demo-corpus");

#[derive(clap::Args)]
pub struct Arguments {
    /// A new or empty folder to write it to, where your edits last [default: a fresh copy beside the indexes]
    #[arg(value_name = "DIR")]
    folder: Option<PathBuf>,
}

#[expect(clippy::disallowed_methods, reason = "it looks at the folder that it is to write")]
pub fn run(arguments: Arguments) -> anyhow::Result<u8> {
    let files = files_of(&CORPUS);
    let is_ours = arguments.folder.is_none();
    let folder = match arguments.folder {
        Some(folder) => folder,
        None => Home::locate()?.demo,
    };
    let is_empty = folder.read_dir().map_or(true, |mut children| children.next().is_none());
    if is_ours || is_empty {
        write_out(&files, &folder).with_context(|| format!("cannot write the demo corpus to {}", folder.display()))?;
        output::note(&format!("wrote the demo corpus, which is all invented, to {}", folder.display()));
    } else if files.iter().filter(|file| folder.join(file.path()).exists()).count() * 2 < files.len() {
        bail!("{} is not empty; name a new folder for the demo corpus", folder.display());
    }
    browse::folder(folder)
}

fn files_of<'a>(folder: &'a Dir<'a>) -> Vec<&'a File<'a>> {
    folder.files().chain(folder.dirs().flat_map(files_of)).collect()
}

fn write_out(files: &[&File<'_>], folder: &Path) -> std::io::Result<()> {
    for file in files {
        let path = folder.join(file.path());
        path.parent().map(std::fs::create_dir_all).transpose()?;
        std::fs::write(path, file.contents())?;
    }
    Ok(())
}
