//! What is known of the corpus as a whole: its latest snapshot, how its reading goes, and what has changed.

use std::path::PathBuf;
use std::sync::Arc;

use crate::base::phrase::counted;
use crate::corpus::tally;
use crate::corpus::{Snapshot, Update, Watch};
use crate::frontend::report;
use crate::frontend::tui::Options;
use crate::frontend::tui::background::{Background, Waker};
use crate::frontend::tui::scope::serial;
use crate::settings::Flags;

const HEADLINES: usize = 2;

pub struct Corpus {
    pub paths: Vec<PathBuf>,
    pub flags: Flags,
    pub watch: Watch,
    pub snapshot: Option<Arc<Snapshot>>,
    pub revision: usize,
    /// Files read and files to read.
    pub progress: Option<(usize, usize)>,
    /// Why the snapshot is out of date.
    pub failure: Option<String>,
    /// The schemas that fetching would provide.
    pub missing: Vec<String>,
    /// What to say when the next complete snapshot comes, if it brings no news.
    pub awaited: Option<String>,
    /// What has just been written, to be said before the news that comes of it.
    pub deed: Option<String>,
    complete: Option<Arc<Snapshot>>,
    /// What has changed, and the missing schemas.
    surveys: Background<(), (Option<String>, Vec<String>)>,
}

impl Corpus {
    pub fn new(options: &Options) -> Self {
        Self {
            paths: options.request.paths.clone(),
            flags: options.request.flags.clone(),
            watch: options.watch,
            snapshot: None,
            revision: 0,
            progress: Some((0, 0)),
            failure: None,
            missing: Vec::new(),
            awaited: None,
            deed: None,
            complete: None,
            surveys: Background::default(),
        }
    }

    /// Gives what there is to say of an update. Fails if there has never been a complete snapshot.
    pub fn receive(&mut self, update: Update, waker: &Waker) -> anyhow::Result<Option<String>> {
        match update {
            Update::Progress(done, total) => self.progress = Some((done, total)),
            Update::SoFar(snapshot) => self.show(snapshot),
            Update::Complete(snapshot) => {
                (self.progress, self.failure) = (None, None);
                self.show(snapshot.clone());
                let (earlier, awaited) = (self.complete.replace(snapshot.clone()), self.awaited.take());
                self.surveys.ask((), self.revision, waker, move |_| {
                    let news = earlier.and_then(|earlier| news(&earlier, &snapshot));
                    Ok((news.or(awaited), missing(&snapshot)))
                });
            }
            Update::Note(note) => return Ok(Some(note)),
            Update::Failed(failure) if self.complete.is_none() => anyhow::bail!(failure),
            Update::Failed(failure) => (self.progress, self.failure) = (None, Some(failure)),
            Update::Watching(watch) => self.watch = watch,
            Update::Edited(_) => {}
        }
        Ok(None)
    }

    /// Gives what there is to say of the latest snapshot, once that is known.
    pub fn update(&mut self) -> Option<String> {
        let (news, missing) = self.surveys.take()?.ok()?;
        self.missing = missing;
        news.map(|news| self.deed.as_ref().map(|deed| format!("{deed}. {news}")).unwrap_or(news))
    }

    pub fn is_growing(&self) -> bool {
        self.complete.is_none()
    }

    fn show(&mut self, snapshot: Arc<Snapshot>) {
        self.revision = serial();
        self.surveys.discard(self.snapshot.replace(snapshot));
    }
}

fn news(earlier: &Snapshot, now: &Snapshot) -> Option<String> {
    let (before, after) = now.differing(earlier);
    let changes = report::changes(&before, &after);
    let news = changes.iter().filter(|change| change.is_news()).count();
    if news > HEADLINES {
        let failing =
            |entries: &[&crate::audit::entry::Entry]| entries.iter().filter(|it| it.status.is_failing()).count();
        return Some(format!(
            "{} changed; {} of them failed before, {} now",
            counted(news, "document"),
            failing(&before),
            failing(&after)
        ));
    }
    // A save that mends nothing is told too, but not the many that a new checkout touches.
    let told = if news == 0 && changes.len() == 1 { 1 } else { news };
    (told > 0).then(|| changes.iter().take(told).map(report::Change::headline).collect::<Vec<_>>().join("; "))
}

fn missing(snapshot: &Snapshot) -> Vec<String> {
    tally::missing(&snapshot.all()).into_iter().map(|(url, _)| url.into()).collect()
}
