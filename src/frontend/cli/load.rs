//! From the options and paths of a command to its corpus, and to the documents that a query matches.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{anyhow, bail};

use super::output;
use super::progress::Progress;
use crate::audit::entry::Status;
use crate::base::phrase::{counted, printable};
use crate::base::shell;
use crate::corpus::query::{Matches, Query};
use crate::corpus::{Corpus, Need, Request, Root, Snapshot, tally};
use crate::files::{Archives, Disk, FileSystem, Kind, WalkOptions, Walked, disk};
use crate::settings::{Flags, Home, Project, Projects, has_usual_extension};
use crate::tei::{self, Field};

// The options of every command that reads a corpus. A doc comment would show in their help.
#[derive(Clone, Debug, Default, PartialEq, Eq, clap::Args)]
pub struct CorpusOptions {
    #[command(flatten)]
    pub flags: Flags,

    /// Neither read nor write an index
    #[arg(long, help_heading = "What to check")]
    pub no_cache: bool,
}

impl CorpusOptions {
    /// Describes the corpus at these paths, without reading it.
    pub fn request(&self, paths: &[PathBuf], need: Need) -> anyhow::Result<Request> {
        self.request_in(files(paths)?, paths, need)
    }

    /// Like [`Self::request`], for a caller that has its [`files`] already.
    pub fn request_in(&self, files: Arc<dyn FileSystem>, paths: &[PathBuf], need: Need) -> anyhow::Result<Request> {
        Ok(Request {
            files,
            paths: paths.into(),
            flags: self.flags.clone(),
            home: Home::locate()?,
            need,
            cache: !self.no_cache,
        })
    }

    /// The options and paths that another command needs to see the same corpus and verdicts.
    pub fn command_line(&self, paths: &[PathBuf]) -> String {
        let options = self.flags.arguments().into_iter().map(|word| shell::word(&word));
        options.chain([output::quoted_paths(paths)]).collect::<Vec<_>>().join(" ").trim_end().into()
    }

    /// The corpus as it is now. Fails if it holds no TEI.
    pub fn load(&self, paths: &[PathBuf], need: Need) -> anyhow::Result<Snapshot> {
        let (corpus, snapshot) = sync(self.request(paths, need)?)?;
        leak(corpus);
        require_tei(&snapshot, paths)?;
        let (entries, custom) = (snapshot.all(), snapshot.collection().fields().into_iter().skip(Field::ALL.len()));
        custom.filter_map(|it| tally::field_failure(&entries, it)).for_each(|it| output::warn(&printable(&it)));
        Ok(snapshot)
    }
}

/// The disk, on which the archives among these paths are folders. An archive that cannot be read is a failure only if
/// nothing else is left to read.
pub fn files(paths: &[PathBuf]) -> anyhow::Result<Arc<dyn FileSystem>> {
    let Some(archives) = Archives::named_in(paths) else { return Ok(disk()) };
    let error = |path: &PathBuf| Some(format!("cannot read {}: {}", path.display(), archives.error_of(path)?));
    let errors: Vec<String> = paths.iter().filter_map(error).collect();
    if errors.len() == paths.len() {
        bail!(errors.join("\n"));
    }
    errors.iter().for_each(|error| output::warn(error));
    Ok(Arc::new(archives))
}

/// The file that a command for one document is to read. An archive that holds one document stands for it.
pub fn one_document(files: &dyn FileSystem, path: &Path) -> anyhow::Result<PathBuf> {
    let root = Root::new(files, path)?;
    if !root.is_folder {
        return Ok(path.into());
    }
    if files.archive_of(&root.real) != Some(&root.real) {
        bail!("{0} is a folder; name one file in it, or browse it with `teiscope {0}`", path.display());
    }
    let options = WalkOptions { ignores: true, in_git: false, skips: Arc::new(|_| false) };
    let mut documents = files.walk(&root.real, &options)?.filter_map(|walked| match walked {
        Walked::Entry(file, Kind::File) if has_usual_extension(&file) => {
            Some(path.join(file.strip_prefix(&root.real).ok()?))
        }
        _ => None,
    });
    match (documents.next(), documents.next()) {
        (Some(only), None) => Ok(only),
        (Some(first), _) => bail!("{} holds several documents; name one, such as {}", path.display(), first.display()),
        (None, _) => bail!("{} holds no .xml or .tei file", path.display()),
    }
}

/// Opens a corpus and reads what has changed, with a progress bar.
pub fn sync(request: Request) -> anyhow::Result<(Corpus, Snapshot)> {
    let mut progress = Progress::default();
    let mut corpus = Corpus::open(request)?;
    let snapshot = corpus.sync(&mut progress)?;
    corpus.tidy(&mut progress);
    Ok((corpus, snapshot))
}

/// Skips freeing a corpus. The process is about to end, and freeing it record by record would only delay that.
pub fn leak(corpus: Corpus) {
    std::mem::forget(corpus);
}

/// Fails, and says why, if no document of the snapshot is TEI.
pub fn require_tei(snapshot: &Snapshot, paths: &[PathBuf]) -> anyhow::Result<()> {
    let place = if paths.is_empty() { "this folder".into() } else { output::quoted_paths(paths) };
    if snapshot.entries.is_empty() {
        bail!(
            "no TEI found in {place}: there is no .xml or .tei file to read\nHidden and git-ignored files are read with --no-ignore. Those that teiscope.toml excludes are read if you name them."
        );
    }
    if snapshot.entries.iter().all(|entry| entry.status == Status::Skipped) {
        bail!("no TEI found in {place}: the XML there is of other kinds");
    }
    Ok(())
}

/// The project that the current folder is in, and the settings from which it was read.
pub fn current_project(flags: &Flags) -> anyhow::Result<(Projects, Arc<Project>)> {
    let mut projects = Projects::new(disk(), flags, &Home::locate()?)?;
    let here = Disk.resolve(".".as_ref())?;
    let project = projects.of(&here, std::slice::from_ref(&here))?;
    Ok((projects, project))
}

/// A query with the text that it was read from.
#[derive(Default)]
pub struct Filter {
    pub query: Query,
    text: String,
}

impl Filter {
    /// No text gives the filter that matches every document.
    pub fn parse(text: Option<&str>) -> anyhow::Result<Self> {
        let text = text.unwrap_or_default();
        Ok(Self { query: Query::parse(text).map_err(|problem| anyhow!(problem.shown(text)))?, text: text.into() })
    }

    /// What a snapshot must have for this filter, given what it must have anyway.
    pub fn need(&self, anyway: Need) -> Need {
        if self.text.is_empty() { anyway } else { Need::Index }
    }

    /// Whether it names a field that only the corpus's settings can define.
    pub fn has_custom_field(&self) -> bool {
        Query::parse_among(&self.text, &Field::ALL).is_err()
    }

    /// For each entry, whether it matches or is a part of one that does. A document does not pass while a part fails.
    pub fn marks_with_parts(&self, snapshot: &Snapshot) -> anyhow::Result<Vec<bool>> {
        let matches = self.run(snapshot)?;
        let mut marks = matches.marks.clone();
        matches.numbers().into_iter().flat_map(|number| snapshot.parts_of(number)).for_each(|part| marks[part] = true);
        Ok(marks)
    }

    /// The numbers of the matching documents that are well-formed TEI P5. It warns if that leaves others out.
    pub fn p5_matches(&self, snapshot: &Snapshot) -> anyhow::Result<Vec<usize>> {
        let entry = |number: &usize| &snapshot.entries[*number];
        let numbers = self.run(snapshot)?.numbers().into_iter().filter(|it| entry(it).status != Status::Skipped);
        let (p5, others): (Vec<_>, Vec<_>) =
            numbers.partition(|it| matches!(entry(it).facts.kind(), tei::Kind::Whole | tei::Kind::Fragment));
        if !others.is_empty() {
            output::warn(&format!("left out, as malformed or not P5: {}", counted(others.len(), "file")));
        }
        Ok(p5)
    }

    /// Finds the matches, and prints any warnings about the query.
    pub fn run(&self, snapshot: &Snapshot) -> anyhow::Result<Matches> {
        let fields = snapshot.collection().fields();
        Query::parse_among(&self.text, &fields).map_err(|problem| anyhow!(problem.shown(&self.text)))?;
        let matches = self.query.run(snapshot.collection())?;
        matches.warnings.iter().for_each(|problem| output::warn(&problem.shown(&self.text)));
        Ok(matches)
    }
}
