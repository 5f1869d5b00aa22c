//! `teiscope check`, which reports what does not conform.

mod arguments;
mod files;
pub mod fix;
mod lines;
mod list;
pub mod merge;
mod shard;
mod stdin;
mod watch;

use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::bail;

pub use arguments::Arguments;

use self::files::{create, record_baseline};
use self::list::listed_paths;
use super::fetch::Fetcher;
use super::load::{self, Filter};
use super::output;
use crate::audit::entry::{Entry, Status, UsageRow};
use crate::base::phrase::counted;
use crate::checks::schema::FetchOptions;
use crate::corpus::index::Listing;
use crate::corpus::{Changes, Corpus, Need, Request, Snapshot};
use crate::files::{FileSystem, Stamp};
use crate::frontend::report::{Baseline, Format, Gate, Report};

/// One run of `check`: its arguments, with the baseline, the list and standard input read.
struct Check {
    files: Arc<dyn FileSystem>,
    arguments: Arguments,
    format: Format,
    filter: Filter,
    baseline: Option<Baseline>,
    /// Paths were given, and `--force-exclude` has left none.
    is_all_excluded: bool,
    from_parts: Option<FromParts>,
}

/// What `merge` supplies in place of the index and the corpus's folders.
struct FromParts {
    usage: Vec<UsageRow>,
    /// Where the paths in a new baseline start.
    baseline_folder: Option<PathBuf>,
}

pub fn run(arguments: Arguments) -> anyhow::Result<u8> {
    crate::checks::profile::read_ahead();
    if arguments.shard.is_some() {
        shard::prepare(&arguments)?;
    }
    let check = Check::new(arguments)?;
    if let Some(share) = check.arguments.shard {
        return shard::run(&check, share);
    }
    if check.is_all_excluded {
        return check.end_without_tei(&Snapshot::default(), "every path given is excluded");
    }
    if check.arguments.watch {
        check.fetch_ahead()?;
        return watch::run(check);
    }
    check.once()
}

impl Check {
    fn new(mut arguments: Arguments) -> anyhow::Result<Self> {
        let input = stdin::take(&mut arguments)?;
        if let Some(list) = &arguments.files_from {
            arguments.paths.extend(listed_paths(list)?);
            if arguments.paths.is_empty() && !arguments.force_exclude {
                bail!("no TEI found: the list of --files-from is empty");
            }
        }
        let files = load::files(&arguments.paths)?;
        let files = if let Some(input) = input { input.lay_over(files)? } else { files };
        let mut check = Self {
            is_all_excluded: false,
            from_parts: None,
            format: Format::choose(arguments.format, arguments.output.as_deref()),
            filter: Filter::parse(arguments.filter.as_deref())?,
            baseline: arguments.baseline.as_deref().map(|file| Baseline::read(files.clone(), file)).transpose()?,
            files,
            arguments,
        };
        if check.arguments.force_exclude && (!check.arguments.paths.is_empty() || check.arguments.files_from.is_some())
        {
            check.arguments.paths = check.request(Need::Verdicts)?.paths_not_excluded()?;
            check.is_all_excluded = check.arguments.paths.is_empty();
        }
        Ok(check)
    }

    fn need(&self) -> Need {
        if self.format.has_statistics { Need::Index } else { self.filter.need(Need::Verdicts) }
    }

    fn request(&self, need: Need) -> anyhow::Result<Request> {
        self.arguments.reading.request_in(self.files.clone(), &self.arguments.paths, need)
    }

    fn sync(&self, need: Need) -> anyhow::Result<(Corpus, Snapshot)> {
        let Arguments { fetch, update, allow_private, .. } = &self.arguments;
        let request = self.request(need)?;
        if !fetch {
            return load::sync(request);
        }
        let options = FetchOptions { update: *update, allow_private: *allow_private, typed: false };
        Fetcher::new(&request.home.store, options, output::note).sync(request)
    }

    /// Does the downloads of `--fetch` first, for output that starts before the check has ended.
    fn fetch_ahead(&self) -> anyhow::Result<()> {
        if self.arguments.fetch { self.sync(Need::Verdicts).map(drop) } else { Ok(()) }
    }

    /// Checks and reports, without watching.
    fn once(self) -> anyhow::Result<u8> {
        let Arguments { changed_since, write_baseline, output, .. } = &self.arguments;
        let is_unfiltered = self.need() == Need::Verdicts && changed_since.is_none() && write_baseline.is_none();
        if self.format == Format::JSONL && output.is_none() && is_unfiltered {
            self.fetch_ahead()?;
            return lines::run(&self);
        }
        let (corpus, snapshot) = self.sync(self.need())?;
        let changes = changed_since.as_deref().map(|since| corpus.changes_since(since, &snapshot)).transpose()?;
        load::leak(corpus);
        self.conclude(&snapshot, changes)
    }

    /// Writes the report, and gives the exit code.
    fn conclude(mut self, snapshot: &Snapshot, changes: Option<Changes>) -> anyhow::Result<u8> {
        let Arguments { paths, write_baseline, .. } = &self.arguments;
        if self.may_end_without_tei(snapshot) {
            return self.end_without_tei(snapshot, "there is no TEI");
        }
        let has_tei = load::require_tei(snapshot, paths);
        if has_tei.is_err() && (snapshot.entries.is_empty() || self.format == Format::TEXT || write_baseline.is_some())
        {
            return has_tei.map(|()| 0);
        }
        snapshot.require_some_check(&self.arguments.reading.flags.select)?;
        let mut marks = self.filter.marks_with_parts(snapshot)?;
        if !marks.contains(&true) {
            output::note("no document matches --where, so none was judged");
        }
        if let Some(changes) = changes {
            self.keep_affected(&changes, snapshot, &mut marks);
        }
        if let Some(file) = write_baseline {
            let folder = self.from_parts.as_ref().and_then(|it| it.baseline_folder.as_deref());
            self.baseline = Some(record_baseline(self.files.clone(), snapshot, &marks, file, folder)?);
        }
        let code = self.report(snapshot, &marks)?;
        has_tei.map(|()| code)
    }

    fn may_end_without_tei(&self, snapshot: &Snapshot) -> bool {
        self.arguments.force_exclude && snapshot.entries.iter().all(|entry| entry.status == Status::Skipped)
    }

    /// Ends a run that has nothing to check. A report that another program is to read is written all the same.
    fn end_without_tei(&self, snapshot: &Snapshot, reason: &str) -> anyhow::Result<u8> {
        output::note(&format!("nothing to check: {reason}"));
        let is_for_people = self.format.is_for_terminal && self.arguments.output.is_none();
        if is_for_people { Ok(0) } else { self.report(snapshot, &vec![true; snapshot.entries.len()]) }
    }

    /// Unmarks the documents that the changes do not affect. A changed baseline affects those of which it hides other
    /// findings than it did.
    fn keep_affected(&self, changes: &Changes, snapshot: &Snapshot, marks: &mut [bool]) {
        changes.note.iter().for_each(|note| output::note(note));
        let has_changed = |file: &&Path| Stamp::of(&*changes.before, file) != Stamp::of(&*self.files, file);
        let file = self.arguments.baseline.as_deref().filter(has_changed);
        let earlier = file.map(|file| Baseline::read(changes.before.clone(), file).ok());
        let is_judged_otherwise = |entry: &Entry| match (&earlier, &self.baseline) {
            (Some(Some(earlier)), Some(now)) => !earlier.apply(entry).entry.has_verdict_of(&now.apply(entry).entry),
            (Some(None), _) => !entry.findings.is_empty(),
            _ => false,
        };
        for (mark, entry) in marks.iter_mut().zip(&snapshot.entries) {
            *mark = *mark && (changes.affected.contains(&*entry.file) || is_judged_otherwise(entry));
        }
    }

    /// The entry as it is reported: less what the baseline knows, and as `--echoes` and `--errors-only` have it.
    fn with_baseline(&self, entry: &Arc<Entry>) -> Arc<Entry> {
        self.with_baseline_counted(entry).0
    }

    /// Like [`Self::with_baseline`], with the number of findings that the baseline hides.
    fn with_baseline_counted(&self, entry: &Arc<Entry>) -> (Arc<Entry>, usize) {
        let echoes = self.arguments.echoes;
        let (new, hidden) = match self.baseline.as_ref().map(|baseline| baseline.apply(entry)) {
            Some(new) => (Arc::new(new.entry), new.hidden + if echoes { new.hidden_echoes } else { 0 }),
            None => (entry.clone(), 0),
        };
        let new = if echoes { Arc::new(new.showing_echoes()) } else { new };
        (if self.arguments.errors_only { Arc::new(new.with_errors_only()) } else { new }, hidden)
    }

    /// Writes the report on the marked entries, and gives the exit code.
    fn report(&self, snapshot: &Snapshot, marks: &[bool]) -> anyhow::Result<u8> {
        let marked = snapshot.entries.iter().zip(marks).filter(|(_, mark)| **mark).map(|(entry, _)| entry);
        let (judged, hidden): (Vec<_>, Vec<_>) = marked.map(|entry| self.with_baseline_counted(entry)).unzip();
        let entries: Vec<&Entry> = judged.iter().map(|entry| &**entry).collect();
        let (usage, names) = match (self.format.has_statistics, &self.from_parts) {
            (true, Some(parts)) => (parts.usage.clone(), snapshot.names(marks)),
            (true, None) => (snapshot.searcher.usage(&Listing::Elements, marks)?, snapshot.names(marks)),
            _ => Default::default(),
        };
        let report = Report {
            files: &*self.files,
            entries: &entries,
            usage: &usage,
            names: &names,
            explanations: &snapshot.explanations,
            paths: &self.arguments.reading.command_line(&self.arguments.paths),
            all: self.arguments.all,
            baselined: hidden.iter().sum(),
            width: output::width(),
            gate: self.gate(),
        };
        let write = |out: &mut dyn Write| (self.format.write)(&report, out);
        let has_styles = self.format.is_for_terminal;
        match (&self.arguments.output, has_styles) {
            (None, true) => output::print(write)?,
            (None, false) => output::print_plain(write)?,
            (Some(path), _) => {
                let file = create(path, snapshot)?;
                match has_styles {
                    true => output::write_to(BufWriter::new(anstream::StripStream::new(file)), write)?,
                    false => output::write_to(BufWriter::new(file), write)?,
                }
                let failing = entries.iter().filter(|entry| entry.status.is_failing()).count();
                output::note(&format!(
                    "wrote {}: {}, {failing} failing",
                    path.display(),
                    counted(entries.len(), "document")
                ));
            }
        }
        Ok(self.gate().exit_code(&entries))
    }

    fn gate(&self) -> Gate {
        Gate { fail_on: self.arguments.fail_on, allow_partial: self.arguments.allow_partial }
    }
}
