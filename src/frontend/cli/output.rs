//! Where the commands print: data goes to stdout, and notes, warnings and errors to stderr.

use std::fs::File;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};

use anstream::{AutoStream, ColorChoice};
use anstyle::{AnsiColor, Style};
use anyhow::Context;

use crate::base::phrase::printable;
use crate::base::shell;
use crate::files::{Disk, FileSystem, resolve_lenient, write_atomically};
use crate::frontend::report::{Table, TableFormat};

const DEFAULT_WIDTH: usize = 120;

/// What a shell reports of a program that a closed pipe has ended.
const BROKEN_PIPE: u8 = 141;

// The formats of a command that prints no table. A doc comment would show in its help.
#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    Text,
    Json,
}

/// Applies `--color` to all later output.
pub fn choose_colour(choice: clap::ColorChoice) {
    match choice {
        clap::ColorChoice::Auto => ColorChoice::Auto,
        clap::ColorChoice::Always => ColorChoice::Always,
        clap::ColorChoice::Never => ColorChoice::Never,
    }
    .write_global();
}

/// Whether stdout is a terminal.
pub fn is_terminal() -> bool {
    io::stdout().is_terminal()
}

/// Whether a person is to read stdout: it is a terminal, or `--color always` has asked for styles.
pub fn is_for_people() -> bool {
    is_terminal() || ColorChoice::global() == ColorChoice::Always
}

/// The width of the terminal that stdout is, if it is one.
pub fn terminal_width() -> Option<usize> {
    let columns = is_terminal().then(crossterm::terminal::size)?.map_or(0, |(columns, _)| usize::from(columns));
    Some(if columns < 20 { DEFAULT_WIDTH } else { columns })
}

/// The width to lay text out in.
pub fn width() -> usize {
    terminal_width().unwrap_or(DEFAULT_WIDTH)
}

/// Buffered stdout for text with styles, which are stripped where they are not wanted.
pub fn styled() -> impl Write {
    let stream: Box<dyn Write> = match AutoStream::choice(&io::stdout()) {
        // Stripping hands on its text in small pieces, and stdout would write each line by itself.
        ColorChoice::Never => Box::new(AutoStream::never(Box::new(plain()) as Box<dyn Write>)),
        choice => Box::new(AutoStream::new(io::stdout(), choice)),
    };
    BufWriter::with_capacity(1 << 16, stream)
}

/// Buffered stdout for formats that programs read, which must pass untouched.
pub fn plain() -> impl Write {
    BufWriter::with_capacity(1 << 16, io::stdout())
}

/// Writes and flushes. A closed pipe is no error, so that `| head` does not change the exit code.
pub fn write_to(mut out: impl Write, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> anyhow::Result<()> {
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => anyhow::bail!("cannot write the output: {error}"),
        _ => Ok(()),
    }
}

/// Writes styled text to stdout.
pub fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> anyhow::Result<()> {
    write_to(styled(), write)
}

/// Like [`print`], for formats that programs read.
pub fn print_plain(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> anyhow::Result<()> {
    write_to(plain(), write)
}

/// Writes a file so that it appears whole or not at all. A symbolic link stays one.
pub fn replace(path: &Path, write: impl FnOnce(&mut File) -> anyhow::Result<()>) -> anyhow::Result<()> {
    let replace = || write_atomically(&resolve_lenient(&Disk, path)?, write);
    replace().with_context(|| format!("cannot write {}", path.display()))
}

/// Writes a text to this file, or to stdout if there is none or it is `-`.
pub fn save(text: &str, file: Option<&Path>) -> anyhow::Result<()> {
    let Some(path) = file.filter(|path| *path != Path::new("-")) else {
        return print_plain(|out| out.write_all(text.as_bytes()));
    };
    if Disk.exists(path) && !Disk.is_file(path) {
        return std::fs::write(path, text).with_context(|| format!("cannot write {}", path.display()));
    }
    replace(path, |file| Ok(file.write_all(text.as_bytes())?))?;
    note(&format!("wrote {}", path.display()));
    Ok(())
}

// Where a draft goes that its user will edit, and that a second run must therefore not overwrite unasked.
#[derive(clap::Args)]
pub struct Destination {
    /// Where to write it; an existing file is kept [default: standard output]
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,

    /// Overwrite that file if it exists
    #[arg(long)]
    force: bool,
}

impl Destination {
    /// Fails if the file exists and is not to be overwritten. Call it before the work begins.
    pub fn ensure_free(&self) -> anyhow::Result<()> {
        match self.output.as_deref().filter(|path| !self.force && Disk.is_file(path)) {
            Some(path) => anyhow::bail!("{} exists; --force overwrites it", path.display()),
            None => Ok(()),
        }
    }

    pub fn write(&self, text: &str) -> anyhow::Result<()> {
        save(text, self.output.as_deref())
    }
}

fn labelled(label: &str, colour: AnsiColor, message: &str) {
    let style = Style::new().bold().fg_color(Some(colour.into()));
    let lines: Vec<_> = message.lines().map(printable).collect();
    // There is nowhere left to say that stderr is closed.
    _ = writeln!(anstream::stderr(), "{style}{label}:{style:#} {}", lines.join("\n"));
}

pub fn note(message: &str) {
    labelled("note", AnsiColor::Cyan, message);
}

pub fn warn(message: &str) {
    labelled("warning", AnsiColor::Yellow, message);
}

pub fn error(message: &str) {
    labelled("error", AnsiColor::Red, message);
}

/// Prints an error, and gives the exit code for it.
pub fn failure(failure: &anyhow::Error) -> u8 {
    if failure.downcast_ref::<io::Error>().is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe) {
        return BROKEN_PIPE;
    }
    error(&format!("{failure:#}"));
    super::FAILURE
}

/// The PATH arguments, quoted for a command that we suggest. Many are given as the word `PATH`.
pub fn quoted_paths(paths: &[PathBuf]) -> String {
    let quote = |path: &PathBuf| shell::word(&path.to_string_lossy());
    if paths.len() > 4 { "PATH".into() } else { paths.iter().map(quote).collect::<Vec<_>>().join(" ") }
}

/// Prints a table to stdout.
pub fn table(table: &Table, format: TableFormat) -> anyhow::Result<()> {
    let write = |out: &mut dyn Write| table.write(format, width(), is_terminal(), out);
    if format == TableFormat::Text { print(write) } else { print_plain(write) }
}

/// Prints the result of `--count`.
pub fn count(count: usize, as_json: bool) -> anyhow::Result<()> {
    print(|out| {
        if as_json {
            writeln!(out, "{}", serde_json::json!({"version": 1, "count": count}))
        } else {
            writeln!(out, "{count}")
        }
    })
}
