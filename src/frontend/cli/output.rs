//! Data goes to stdout, and progress and notes to stderr.

use std::fs::File;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anstream::{AutoStream, ColorChoice};
use anstyle::{AnsiColor, Style};
use anyhow::Context;
use indicatif::{ProgressBar, ProgressStyle};

use crate::base::phrase::printable;
use crate::base::shell;
use crate::corpus::Observer;
use crate::files::{Disk, FileSystem, place_of};
use crate::frontend::report::{Table, TableFormat};

const USUAL_WIDTH: usize = 120;

/// What a shell reports of a program that a closed pipe has ended.
const CUT_SHORT: u8 = 141;

pub fn choose_colour(choice: clap::ColorChoice) {
    match choice {
        clap::ColorChoice::Auto => ColorChoice::Auto,
        clap::ColorChoice::Always => ColorChoice::Always,
        clap::ColorChoice::Never => ColorChoice::Never,
    }
    .write_global();
}

pub fn is_terminal() -> bool {
    io::stdout().is_terminal()
}

/// Whether a person is to read stdout: it is a terminal, or `--color always` has asked for styles.
pub fn has_reader() -> bool {
    is_terminal() || ColorChoice::global() == ColorChoice::Always
}

/// The width of the terminal that stdout is, if it is one.
pub fn screen() -> Option<usize> {
    let columns = is_terminal().then(crossterm::terminal::size)?.map_or(0, |(columns, _)| usize::from(columns));
    Some(if columns < 20 { USUAL_WIDTH } else { columns })
}

/// The width to lay text out in.
pub fn width() -> usize {
    screen().unwrap_or(USUAL_WIDTH)
}

/// For text with styles, which are stripped where they are not wanted.
pub fn styled() -> impl Write {
    let stream: Box<dyn Write> = match AutoStream::choice(&io::stdout()) {
        // Stripping hands on its text in small pieces, and stdout would write each line by itself.
        ColorChoice::Never => Box::new(AutoStream::never(Box::new(plain()) as Box<dyn Write>)),
        choice => Box::new(AutoStream::new(io::stdout(), choice)),
    };
    BufWriter::with_capacity(1 << 16, stream)
}

/// For formats that programs read, which must pass untouched.
pub fn plain() -> impl Write {
    BufWriter::with_capacity(1 << 16, io::stdout())
}

/// Writes what is already known in full, so that a reader who leaves early changes nothing, not even the exit code.
pub fn write_to(mut out: impl Write, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> anyhow::Result<()> {
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => anyhow::bail!("cannot write the output: {error}"),
        _ => Ok(()),
    }
}

pub fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> anyhow::Result<()> {
    write_to(styled(), write)
}

/// Writes a file so that it appears whole or not at all. A symbolic link stays one.
pub fn replace(path: &Path, write: impl FnOnce(&mut File) -> anyhow::Result<()>) -> anyhow::Result<()> {
    let replace = || {
        let target = place_of(&Disk, path)?;
        // Created as any file is, since a temporary file's own permissions would shut out everyone else.
        let mut file =
            tempfile::Builder::new().make_in(target.parent().unwrap_or(&target), |it| File::create_new(it))?;
        write(file.as_file_mut())?;
        anyhow::Ok(file.persist(&target).map(drop)?)
    };
    replace().with_context(|| format!("cannot write {}", path.display()))
}

/// Writes a text to this file, or to stdout if there is none or it is `-`.
pub fn save(text: &str, file: Option<&Path>) -> anyhow::Result<()> {
    let Some(path) = file.filter(|path| *path != Path::new("-")) else {
        return write_to(plain(), |out| out.write_all(text.as_bytes()));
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

fn tell(label: &str, colour: AnsiColor, message: &str) {
    let style = Style::new().bold().fg_color(Some(colour.into()));
    let lines: Vec<_> = message.lines().map(printable).collect();
    // There is nowhere left to say that stderr is closed.
    _ = writeln!(anstream::stderr(), "{style}{label}:{style:#} {}", lines.join("\n"));
}

pub fn note(message: &str) {
    tell("note", AnsiColor::Cyan, message);
}

pub fn warn(message: &str) {
    tell("warning", AnsiColor::Yellow, message);
}

pub fn error(message: &str) {
    tell("error", AnsiColor::Red, message);
}

/// Tells of an error, and gives the exit code.
pub fn failure(failure: &anyhow::Error) -> u8 {
    if failure.downcast_ref::<io::Error>().is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe) {
        return CUT_SHORT;
    }
    error(&format!("{failure:#}"));
    super::TROUBLE
}

/// The PATH arguments as they can be typed again, for the commands that we suggest.
pub fn typed(paths: &[PathBuf]) -> String {
    let quote = |path: &PathBuf| shell::word(&path.to_string_lossy());
    if paths.len() > 4 { "PATH".into() } else { paths.iter().map(quote).collect::<Vec<_>>().join(" ") }
}

/// A bar that shows only on a terminal, and only once the work has taken a while.
pub struct Progress {
    started: Instant,
    bar: Option<ProgressBar>,
}

impl Default for Progress {
    fn default() -> Self {
        Self { started: Instant::now(), bar: None }
    }
}

impl Progress {
    pub fn clear(&mut self) {
        self.bar.take().iter().for_each(ProgressBar::finish_and_clear);
    }
}

impl Observer for Progress {
    fn progress(&mut self, done: usize, total: usize) {
        if self.bar.is_none() && self.started.elapsed() > Duration::from_millis(300) {
            let style = ProgressStyle::with_template("reading {bar:30} {human_pos} of {human_len} files, {eta} to go");
            self.bar =
                Some(ProgressBar::new(total as u64).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar())));
        }
        if let Some(bar) = &self.bar {
            if bar.length() != Some(total as u64) {
                bar.set_length(total as u64);
            }
            bar.set_position(done as u64);
        }
    }

    fn note(&mut self, message: String) {
        self.clear();
        note(&message);
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.clear();
    }
}

pub fn table(table: &Table, format: TableFormat) -> anyhow::Result<()> {
    let write = |out: &mut dyn Write| table.write(format, width(), is_terminal(), out);
    if format == TableFormat::Text { print(write) } else { write_to(plain(), write) }
}

pub fn count(count: usize, as_json: bool) -> anyhow::Result<()> {
    print(|out| {
        if as_json {
            writeln!(out, "{}", serde_json::json!({"version": 1, "count": count}))
        } else {
            writeln!(out, "{count}")
        }
    })
}
