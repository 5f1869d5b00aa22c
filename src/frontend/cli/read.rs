//! `teiscope read`, which prints the text of a document.

use std::path::PathBuf;

use anyhow::{anyhow, bail};

use super::{browse, load, output};
use crate::corpus::Root;
use crate::files::{Disk, FileSystem};
use crate::frontend::report::reading;
use crate::settings::{Flags, Home, Projects};
use crate::tei::Kind;
use crate::tei::reading::{Layout, Reading};

/// Longer lines are hard to read, however wide the terminal.
const MAX_WIDTH: usize = 100;

const EXAMPLES: &str = "\
Examples:
  teiscope read letters/12.xml
  teiscope read letters/12.xml --reading source
  teiscope read play.xml --color always | less -R";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The document
    file: Option<PathBuf>,

    /// Which alternatives to take
    #[arg(long, default_value = "edited")]
    reading: Reading,

    /// Let it include files from this folder too
    #[arg(long, value_name = "DIR")]
    allow_path: Vec<PathBuf>,
}

pub fn run(Arguments { file, reading, allow_path }: Arguments) -> anyhow::Result<u8> {
    let Some(file) = file else {
        if Disk.is_folder("read".as_ref()) {
            return browse::folder("read");
        }
        bail!("say which document to read, as in `teiscope read letters/12.xml`");
    };
    let files = load::files(std::slice::from_ref(&file))?;
    let file = load::one_document(&*files, &file)?;
    let real = Root::new(&*files, &file)?.real;
    let folder = real.parent().unwrap_or(&real);
    let mut projects =
        Projects::new(files, &Flags { allowed_paths: allow_path, ..Flags::default() }, &Home::locate()?)?;
    let document = projects.of(folder, &[folder.into()])?.reader.read(&real).document.map_err(|malformed| {
        let line = malformed.source.position(malformed.fault.site.span.start).line;
        anyhow!("{} cannot be read, line {line}: {}", file.display(), malformed.fault.message)
    })?;
    if Kind::of(&document) == Kind::Other {
        bail!("{} is XML, but not TEI", file.display());
    }
    let layout = Layout::of(&document, reading);
    if layout.is_of_header {
        output::note("it has no text, so this is what its header says of its source");
    } else if layout.margins.is_empty() {
        output::note("it has no text");
    }
    output::print(|out| reading::write(&layout, output::terminal_width().map(|width| width.min(MAX_WIDTH)), out))
        .map(|()| 0)
}
