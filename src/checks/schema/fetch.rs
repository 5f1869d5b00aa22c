//! Fills the store, from the network or from files. The parts of a schema are found by compiling it.

use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant, SystemTime};

use anyhow::{anyhow, bail};
use rustc_hash::{FxHashMap, FxHashSet};
use url::Url;

use super::download::{Client, MAX_BYTES};
use super::entry::{Entry, Part, Summary, VERSION};
use super::problem::{label, unreadable};
use super::store::Store;
use super::{form, names, resource};
use crate::base::phrase::counted;
use crate::files::FileSystem;
use crate::xml::{Access, Document, Identifier, Loader, Resource, Source};

const MAX_PARTS: usize = 500;
const MAX_TOTAL_BYTES: usize = 2 * MAX_BYTES;
const MAX_TIME: Duration = Duration::from_secs(600);

#[derive(Clone, Copy, Debug, Default)]
pub struct FetchOptions {
    /// Download again what the store already has.
    pub update: bool,
    pub allow_private: bool,
    /// Whether the user typed the URLs, in which case their servers may be private. It is false for those of documents
    /// and settings.
    pub typed: bool,
}

/// What came of fetching one URL.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcome {
    Stored(Summary),
    /// The store had it, and no update was asked for.
    Present,
    /// It was downloaded again, and is the same.
    Unchanged,
    /// The reason names the URL. The store is as it was.
    Failed(String),
}

impl Outcome {
    /// One line for the user.
    pub fn message(&self, url: &str) -> String {
        match self {
            Self::Stored(Summary { kind, release, includes, .. }) => {
                let release = release.as_ref().map_or(String::new(), |release| format!(", TEI {release}"));
                format!("stored {url} ({kind}{release}, {})", counted(includes.len() + 1, "file"))
            }
            Self::Present => format!("{url} is already in the store; --update downloads it again"),
            Self::Unchanged => format!("{url} is unchanged"),
            Self::Failed(reason) => reason.clone(),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fetched {
    pub url: String,
    pub outcome: Outcome,
}

impl Store {
    /// Downloads each URL or short name once, with all that it includes, less the parts for which the mappings or
    /// catalogs of one of `projects` have a local copy. `progress` gets a line for each request.
    pub fn fetch(
        &self,
        names: &[String],
        projects: &[Access],
        options: FetchOptions,
        mut progress: impl FnMut(&str),
    ) -> Vec<Fetched> {
        let mut client = Client::new(options.allow_private);
        let mut seen = FxHashSet::default();
        let mut fetched = Vec::new();
        for (number, name) in (1..).zip(names) {
            let count = if names.len() > 1 { format!(" ({number} of {})", names.len()) } else { String::new() };
            let mut progress = |url: &str| progress(&format!("fetching {url}{count}"));
            let url = match names::remote_or_advice(name) {
                Ok(url) => url,
                Err(advice) => {
                    fetched.push(Fetched { url: name.clone(), outcome: Outcome::Failed(advice) });
                    continue;
                }
            };
            if options.typed {
                client.trust(&url);
            }
            if seen.insert(self.path(&url)) {
                let outcome = self.fetch_one(&url, &mut client, projects, options, &mut progress);
                let outcome = outcome.unwrap_or_else(|error| Outcome::Failed(format!("{error:#}")));
                fetched.push(Fetched { url: url.into(), outcome });
            }
        }
        fetched
    }

    fn fetch_one(
        &self,
        root: &Url,
        client: &mut Client,
        projects: &[Access],
        FetchOptions { update, typed, .. }: FetchOptions,
        progress: &mut dyn FnMut(&str),
    ) -> anyhow::Result<Outcome> {
        if !update && matches!(self.entry(root), Ok(Some(_))) {
            return Ok(Outcome::Present);
        }
        let started = Instant::now();
        let mut opened = Vec::new();
        // What a corpus needs of a DTD's parts shows when its documents are read again.
        self.gather_all(root, projects, typed, &mut |_, _, url| {
            if !update && let Some(part) = self.stored_part(url, &mut opened) {
                return Ok(part);
            }
            if started.elapsed() > MAX_TIME {
                return Err(format!("was not reached within {} minutes", MAX_TIME.as_secs() / 60));
            }
            progress(url.as_str());
            let download = client.get(url).map_err(|failure| failure.to_string())?;
            let source = Source::decode(url.as_str(), download.bytes).map_err(unreadable)?;
            Ok(Arc::new(Part::new(url, &download.url, &source)))
        })
    }

    /// Stores a local copy under a URL. What it includes is taken from beside it, or else from the store.
    pub fn add(&self, files: Arc<dyn FileSystem>, file: &Path, root: &Url) -> anyhow::Result<Outcome> {
        let file = std::path::absolute(file)?;
        if !files.is_file(&file) {
            bail!("{} is not a file", file.display());
        }
        let access = Access::new(files, file.parent().map(PathBuf::from));
        let mut copies = FxHashMap::<String, PathBuf>::default();
        let mut opened = Vec::new();
        self.gather_all(root, &[], true, &mut |base, href, url| {
            let beside = || access.resolve(copies.get(base)?, href).ok();
            let Some(path) = (if url == root { Some(file.clone()) } else { beside() }) else {
                let advice = "is neither beside the file nor in the store; add it first";
                return self.stored_part(url, &mut opened).ok_or_else(|| advice.into());
            };
            let source = Source::read(access.files(), &path).map_err(unreadable)?;
            copies.insert(url.to_string(), path);
            Ok(Arc::new(Part::new(url, url, &source)))
        })
    }

    /// From the entries opened so far, or else from the URL's own, which then joins them.
    fn stored_part(&self, url: &Url, opened: &mut Vec<Entry>) -> Option<Arc<Part>> {
        if opened.iter().all(|entry| entry.part(url).is_none()) {
            opened.push(self.entry(url).ok()??);
        }
        opened.iter().find_map(|entry| entry.part(url))
    }

    /// Stores a file and, if `with_references`, what a DTD or a document may bring in, as far as that can be had.
    /// Documents name those directly, so each is an entry of its own.
    fn gather_all(
        &self,
        root: &Url,
        projects: &[Access],
        with_references: bool,
        obtain: &mut Obtain<'_>,
    ) -> anyhow::Result<Outcome> {
        let mut outcome = self.gather(root, projects, obtain)?;
        let (mut pending, mut seen, mut bytes) = (vec![root.clone()], FxHashSet::from_iter([self.path(root)]), 0);
        while let Some(url) = pending.pop().filter(|_| with_references && bytes < MAX_TOTAL_BYTES) {
            let entry = self.entry(&url).ok().flatten().filter(|entry| !is_schema(&entry.kind));
            let Some(holder) = entry.and_then(|entry| entry.part(&url)) else { continue };
            for href in resource::references(&holder.text) {
                let Some(url) = absolute(&holder.base, &href).filter(|url| stand_in(projects, &href, url).is_none())
                else {
                    continue;
                };
                if seen.len() >= MAX_PARTS || bytes >= MAX_TOTAL_BYTES || !seen.insert(self.path(&url)) {
                    continue;
                }
                let Ok(part) = obtain(&holder.base, &href, &url) else { continue };
                bytes += part.text.len();
                let alone =
                    &mut |_: &str, _: &str, it: &Url| (*it == url).then(|| part.clone()).ok_or_else(String::new);
                if let (Ok(Outcome::Stored(_)), Outcome::Stored(summary)) =
                    (self.gather(&url, &[], alone), &mut outcome)
                {
                    summary.includes.push(url.to_string());
                }
                pending.push(url);
            }
        }
        Ok(outcome)
    }

    fn gather(&self, root: &Url, projects: &[Access], obtain: &mut Obtain<'_>) -> anyhow::Result<Outcome> {
        let (parts, local, failure) = Default::default();
        let gatherer = Gatherer { obtain: RefCell::new(obtain), projects, parts, local, failure };
        let verdict = form::examine(root.as_str(), &gatherer);
        // Text is not well-formed, and need not be.
        let is_text = matches!(verdict, Ok((resource::DTD | resource::TEXT, _)));
        if let Some((url, reason)) = gatherer.failure.take().filter(|_| !is_text) {
            bail!(if url == root.as_str() {
                format!("{root} {reason}")
            } else {
                format!("{root} needs {url}, which {reason}")
            });
        }
        let (kind, release) = verdict.map_err(|problem| anyhow!("{problem}"))?;
        let stored = SystemTime::UNIX_EPOCH.elapsed().map_or(0, |time| time.as_secs());
        let parts = gatherer.parts.take();
        let entry = Entry { version: VERSION, url: root.to_string(), kind: kind.into(), release, stored, parts };
        match self.entry(root) {
            // Writing the same again would have every document checked anew.
            Ok(Some(old)) if old.has_the_content_of(&entry) => return Ok(Outcome::Unchanged),
            Ok(Some(old)) if is_schema(&old.kind) && !is_schema(kind) => {
                bail!("{root} is no longer a whole schema, so the stored one is kept")
            }
            Ok(Some(old)) if old.kind != kind && kind == resource::TEXT => {
                bail!("{root} is no longer what it was ({}), so the stored one is kept", old.kind)
            }
            _ => {}
        }
        self.write(root, &entry)?;
        Ok(Outcome::Stored(entry.summary()))
    }
}

fn is_schema(kind: &str) -> bool {
    ![form::MODULE, form::DATA, resource::DTD, resource::TEXT].contains(&kind)
}

fn absolute(base: &str, href: &str) -> Option<Url> {
    Url::parse(base).and_then(|base| base.join(href)).ok().filter(names::is_web).map(names::without_fragment)
}

/// The URL to which the first project that maps a reference maps it, with that project.
fn stand_in<'a>(projects: &'a [Access], href: &str, url: &Url) -> Option<(&'a Access, Url)> {
    projects.iter().find_map(|access| Some((access, access.mapped_url(Identifier::Uri, href, url)?)))
}

/// Gets the part that a base and an href name, which is at the URL. An error completes a sentence about the URL.
type Obtain<'a> = dyn FnMut(&str, &str, &Url) -> Result<Arc<Part>, String> + 'a;

/// A loader that keeps all that it is asked for.
struct Gatherer<'a, 'b> {
    obtain: RefCell<&'a mut Obtain<'b>>,
    projects: &'a [Access],
    parts: RefCell<Vec<Arc<Part>>>,
    /// The files that stand in for parts, each with the project that has it. They are not stored.
    local: RefCell<Vec<(Arc<Part>, &'a Access)>>,
    /// The first reference that failed, and why.
    failure: RefCell<Option<(String, String)>>,
}

impl<'a> Gatherer<'a, '_> {
    fn part(&self, base: &str, href: &str) -> Result<Arc<Part>, String> {
        let joined = Url::parse(base).and_then(|base| base.join(href)).ok().map(names::without_fragment);
        let mapped = joined.as_ref().filter(|_| !href.is_empty()).and_then(|url| stand_in(self.projects, href, url));
        let holder = self.local.borrow().iter().find(|(part, _)| part.base == base).map(|(_, access)| *access);
        let (access, url) = mapped.map_or((holder, joined), |(access, url)| (Some(access), Some(url)));
        let url = match (url, access) {
            (Some(url), _) if names::is_web(&url) => url,
            (Some(url), Some(access)) => return self.local(access, &url).map_err(|reason| self.fail(href, reason)),
            _ => return Err(self.fail(href, "is not an http or https URL".into())),
        };
        let mut parts = self.parts.borrow_mut();
        if let Some(part) = parts.iter().find(|part| part.answers_to(&url)) {
            return Ok(part.clone());
        }
        if parts.len() >= MAX_PARTS || parts.iter().map(|part| part.text.len()).sum::<usize>() > MAX_TOTAL_BYTES {
            let reason = format!("is past the limit of {MAX_PARTS} files or {} MB a schema", MAX_TOTAL_BYTES >> 20);
            return Err(self.fail(url.as_str(), reason));
        }
        let part = self.obtain.borrow_mut()(base, href, &url).map_err(|reason| self.fail(url.as_str(), reason))?;
        parts.push(part.clone());
        Ok(part)
    }

    fn local(&self, access: &'a Access, url: &Url) -> Result<Arc<Part>, String> {
        if let Some((part, _)) = self.local.borrow().iter().find(|(part, _)| part.base == url.as_str()) {
            return Ok(part.clone());
        }
        let path = access.resolve_mapped(url, &mut Vec::new());
        let path = path.map_err(|refusal| format!("is mapped to {}, but {refusal}", label(url.as_str())))?;
        let part = Arc::new(Part::new(url, url, &Source::read(access.files(), &path).map_err(unreadable)?));
        self.local.borrow_mut().push((part.clone(), access));
        Ok(part)
    }

    fn fail(&self, url: &str, reason: String) -> String {
        let message = format!("{url} {reason}");
        self.failure.borrow_mut().get_or_insert((url.into(), reason));
        message
    }
}

impl Loader for Gatherer<'_, '_> {
    fn text(&self, base: &str, href: &str) -> Result<Resource<Source>, String> {
        Ok(self.part(base, href)?.source())
    }

    fn document(&self, base: &str, href: &str) -> Result<Resource<Document>, String> {
        let part = self.part(base, href)?;
        part.document().map_err(|reason| self.fail(&part.url, reason))
    }
}
