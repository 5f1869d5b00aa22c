//! From one file to its record.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use rustc_hash::{FxHashMap, FxHashSet};

use super::checks::Checks;
use super::entry::{Facts, Finding, Ledger};
use super::findings;
use super::near_miss::{Categories, NEAR_MISS};
use super::record::{Dependency, Depth};
use super::register_ids::Entries;
use super::{Context, Record, id_hash};
use crate::base::digest::hash_of;
use crate::base::memo::locked;
use crate::base::rule::{Defect, Layer, Mends, Rule, Severity};
use crate::base::words;
use crate::checks::schema::SchemaUse;
use crate::files::{Clock, Stamp};
use crate::settings::Policy;
use crate::tei::{Kind, Text, Usage, Zone, zones};
use crate::xml::{Document, KnownMembers, Name, Node, chars};

pub const NOT_READ: Rule = Rule {
    id: "xml/not-read",
    layer: Layer::Xml,
    defect: Defect::Unreadable,
    severity: Severity::Error,
    mends: Mends::None,
    summary: "A folder could not be listed, or a symbolic link leads out of the project.",
    explanation: "Nothing behind it has been checked. A corpus may come from a stranger, so a link is followed only \
        within the project: the nearest folder with teiscope.toml or .git, or else the folder that you named.\n\n\
        If you trust the link, name the folder that it leads to with --allow-path. Otherwise exclude it in teiscope.toml.",
};

pub const INTERNAL_ERROR: Rule = Rule {
    id: "xml/internal-error",
    layer: Layer::Xml,
    defect: Defect::Unchecked,
    severity: Severity::Error,
    mends: Mends::None,
    summary: "teiscope failed while checking this file.",
    explanation: "The fault is teiscope's, and the file may be sound. It has no verdict, and counts as malformed so \
        that it does not pass unseen. Other files are not affected. Please report it, with the file if you can.",
};

/// How often a file that keeps changing is read, before its record is left for the next run to renew.
const ATTEMPTS: usize = 3;

/// One file to audit.
pub struct Task<'a> {
    pub file: &'a Path,
    pub context: &'a Context,
    pub depth: Depth,
    /// Why the file is not to be read.
    pub obstacle: Option<&'a str>,
}

/// What the index holds of a document.
pub struct Content {
    pub words: Vec<(Zone, String)>,
    pub usage: Usage,
}

/// Applies one policy for one run over files. What it remembers of schemas and other files lasts no longer.
pub struct Auditor {
    policy: Arc<Policy>,
    clock: Clock,
    checks: Checks,
    stamps: Mutex<FxHashMap<PathBuf, Stamp>>,
}

impl Auditor {
    /// Makes an auditor. It takes over the schemas of an `earlier` one of the same policy, if none of their files has
    /// changed.
    pub fn after(
        earlier: Option<&Self>,
        policy: Arc<Policy>,
        clock: Clock,
        known_members: Arc<KnownMembers>,
    ) -> anyhow::Result<Self> {
        let checks = Checks::after(earlier.map(|it| &it.checks), policy.clone(), clock, known_members)?;
        Ok(Self { checks, policy, clock, stamps: Mutex::default() })
    }

    /// Whether it has read this file for the sake of another, and so would not notice a change to it.
    pub fn remembers(&self, file: &Path) -> bool {
        locked(&self.stamps).contains_key(file) || self.checks.remembers(file)
    }

    /// Reads and checks a file. Its content for the index comes too, if `wants_content` says so of the record's key.
    pub fn audit(&self, task: &Task<'_>, wants_content: &dyn Fn(u64) -> bool) -> (Record, Option<Content>) {
        if let Some(obstacle) = task.obstacle {
            return (
                self.failed(task, Finding::plain(&NOT_READ, obstacle, "Nothing behind it has been checked.")),
                None,
            );
        }
        let (files, mut attempts) = (self.policy.project.files(), 0);
        loop {
            attempts += 1;
            let before = Stamp::of(files, task.file);
            let stamp = self.clock.vouch_for(before, files, task.file);
            let audited = self.isolated(task, || self.read_and_check(task, stamp, wants_content));
            if Stamp::of(files, task.file) == before || attempts == ATTEMPTS {
                return audited;
            }
        }
    }

    /// A panic costs the verdict of one file, and no more.
    fn isolated(&self, task: &Task<'_>, work: impl FnOnce() -> (Record, Option<Content>)) -> (Record, Option<Content>) {
        catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
            let cause = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
            let message = format!("teiscope failed on this file: {}", cause.unwrap_or("no cause is known"));
            (
                self.failed(
                    task,
                    Finding::plain(&INTERNAL_ERROR, message, "The file may be sound. Please report this."),
                ),
                None,
            )
        })
    }

    fn failed(&self, task: &Task<'_>, finding: Finding) -> Record {
        let blank = Record::blank(task.file.into(), self.clock.unsure(), task.context.clone());
        Record { ledger: Ledger::unread(&finding).into(), findings: [finding].into(), ..blank }
    }

    fn read_and_check(
        &self,
        task: &Task<'_>,
        stamp: Stamp,
        wants_content: &dyn Fn(u64) -> bool,
    ) -> (Record, Option<Content>) {
        let project = &self.policy.project;
        let reading = self.checks.reader.read(task.file);
        let mut record = Record::blank(task.file.into(), stamp, task.context.clone());
        (record.policy, record.depth) = (Some(self.policy.fingerprint), task.depth);
        record.dependencies = self.stamped(reading.dependencies);
        let members: FxHashSet<&Path> = reading.includes.iter().filter(|it| it.member).map(|it| &*it.file).collect();
        let parts = record.dependencies.iter().filter(|it| !members.contains(&*it.file));
        let parts: Vec<_> = parts.map(|part| (&part.file, part.stamp)).collect();
        record.key = hash_of((task.file, stamp, parts, project.reader.xinclude, &project.trusted));
        let document = match reading.document {
            Ok(document) => document,
            Err(malformed) => {
                let finding = findings::of_malformed(&malformed.fault, &malformed.source, task.file);
                (record.ledger, record.findings) = (Ledger::unread(&finding).into(), [finding].into());
                return (record, None);
            }
        };
        record.starts_as_member = document.starts_as_member();
        let kind = Kind::of(&document);
        if kind == Kind::Other {
            return (record, None);
        }
        record.includes = reading.includes;
        self.survey(&document, &mut record);
        record.facts = Facts { kind, ..Facts::default() }.into();
        if task.depth != Depth::Survey {
            let consulted = self.checks.run(&document, reading.faults, &mut record);
            record.dependencies.extend(self.stamped(consulted));
            offer_for_fetching(&reading.unstored, &mut record);
        }
        let is_wanted = wants_content(record.key);
        let text = (is_wanted || task.depth == Depth::Whole).then(|| Text::of(&document));
        if let Some(text) = text.as_ref().filter(|_| task.depth == Depth::Whole) {
            record.facts.change(|facts| facts.words = words::count(&text.content));
        }
        let content = text
            .filter(|_| is_wanted)
            .map(|text| Content { words: zones(&document, text), usage: Usage::of(&document) });
        (record, content)
    }

    fn survey(&self, document: &Document, record: &mut Record) {
        if record.is_in_corpus() && self.policy.selection.wants_any_of("corpus") {
            record.ids = document.ids().map(id_hash).collect();
            record.ids.sort_unstable();
        }
        if !record.context.chains.is_empty() {
            let names: FxHashSet<Name> = document.root().written_elements().map(Node::name).collect();
            record.element_names = names.into_iter().map(findings::name_hash).collect();
            record.element_names.sort_unstable();
        }
        if self.policy.selection.wants(NEAR_MISS.id) {
            record.categories = Categories::of(document);
        }
        if self.policy.selection.wants_any_of("corpus") {
            record.entries = Entries::of(document);
        }
        record.root_id = document.root_element().attribute("xml:id").map(|id| {
            let (start, end) = document.locate(id.span());
            (chars::trim(id.value()).into(), start, end)
        });
    }

    fn stamped(&self, mut files: Vec<PathBuf>) -> Vec<Dependency> {
        files.sort_unstable_by(|first, second| first.as_os_str().cmp(second.as_os_str()));
        files.dedup();
        let mut stamps = locked(&self.stamps);
        let mut stamp = |file: &PathBuf| {
            *stamps.entry(file.clone()).or_insert_with(|| self.clock.stamp(self.policy.project.files(), file))
        };
        files.into_iter().map(|file| Dependency { stamp: stamp(&file), file }).collect()
    }
}

/// Lists the remote files that the reading went without beside the schemas, unless no check has missed them.
fn offer_for_fetching(unstored: &[url::Url], record: &mut Record) {
    if record.ledger.checks.iter().all(|check| check.not_done.is_none()) {
        return;
    }
    for url in unstored {
        if !record.facts.schemas.iter().any(|listed| listed.fetchable && listed.href == url.as_str()) {
            record.facts.change(|facts| facts.schemas.push(SchemaUse::unstored(url)));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::settings::{Flags, Home, Projects};

    #[test]
    fn a_panic_becomes_the_verdict_of_one_file_and_is_not_kept() {
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("a.xml");
        std::fs::write(&file, "<TEI xmlns='http://www.tei-c.org/ns/1.0'/>").unwrap();
        let mut projects =
            Projects::new(crate::files::disk(), &Flags::default(), &Home::under(folder.path().into())).unwrap();
        let project = projects.of(folder.path(), &[]).unwrap();
        let (policy, clock) = (projects.policy(&project, &file).unwrap(), Clock::start_after([].into_iter()));
        let auditor = Auditor::after(None, policy, clock, Arc::default()).unwrap();
        let task = Task { file: &file, context: &Context::default(), depth: Depth::Whole, obstacle: None };

        let (record, _) = auditor.audit(&task, &|_| panic!("out of order"));
        assert!(record.is_malformed() && record.policy.is_none());
        assert_eq!(&*record.findings[0].message, "teiscope failed on this file: out of order");
        assert!(!auditor.audit(&task, &|_| false).0.is_malformed());
    }
}
