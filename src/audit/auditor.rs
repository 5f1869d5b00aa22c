//! Reads one file and runs every check on it.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use rustc_hash::{FxHashMap, FxHashSet};

use super::findings::{self, plain};
use super::membership::Corpus;
use super::merge::merge;
use super::near_miss::{Categories, NEAR_MISS};
use super::record::Dependency;
use super::{Clock, Context, Record, Stamp, hash_of, id_hash};
use crate::profile;
use crate::record::Facts;
use crate::rule::{Rule, Severity, covers};
use crate::schema::{self, Schemas};
use crate::settings::Policy;
use crate::tei::pointers::Pointers;
use crate::tei::{self, Header, Kind, Provenance, Text, Usage};
use crate::xml::{self, Document, Fault, Reader, chars};

pub const NOT_READ: Rule = Rule {
    id: "xml/not-read",
    severity: Severity::Error,
    summary: "A folder could not be listed, or a symbolic link leads out of the project.",
    explanation: "Nothing behind it has been checked. A corpus may come from a stranger, so a link is followed only \
        within the project: the nearest folder with teiscope.toml or .git, or else the folder that you named.\n\n\
        If you trust the link, name the folder that it leads to with --allow-path. Otherwise exclude it in teiscope.toml.",
};

pub const INTERNAL_ERROR: Rule = Rule {
    id: "xml/internal-error",
    severity: Severity::Error,
    summary: "teiscope failed while checking this file.",
    explanation: "The fault is teiscope's, and the file may be sound. It has no verdict, and counts as malformed so \
        that it does not pass unseen. Other files are not affected. Please report it, with the file if you can.",
};

/// How often a file that keeps changing is read before its verdict is left for the next run to mend.
const ATTEMPTS: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Depth {
    /// No checks: only what other files' verdicts need, and what the index does.
    Survey,
    /// Every check, but not the fit to OpenEdition, which no verdict needs.
    Verdict,
    Whole,
}

pub struct Task<'a> {
    pub file: &'a Path,
    pub context: &'a Context,
    pub depth: Depth,
    /// Why the file is not to be read.
    pub obstacle: Option<&'a str>,
}

/// What the index holds of a document.
pub struct Content {
    pub text: Text,
    pub usage: Usage,
}

type ReadOnce = OnceLock<Option<Arc<Document>>>;

/// Applies one policy for one run over files. What it remembers of schemas and other files lasts no longer.
pub struct Auditor {
    policy: Arc<Policy>,
    clock: Clock,
    schemas: Schemas,
    pointers: Pointers,
    corpora: Mutex<FxHashMap<PathBuf, Arc<ReadOnce>>>,
    stamps: Mutex<FxHashMap<PathBuf, Stamp>>,
}

impl Auditor {
    pub fn new(policy: Arc<Policy>, clock: Clock) -> anyhow::Result<Self> {
        let reader = &policy.project.reader;
        let schemas = Schemas::new(&policy.schema_options, reader.access.clone(), &policy.selection)?;
        let pointers = Pointers::new(reader.clone());
        Ok(Self { policy, clock, schemas, pointers, corpora: Mutex::default(), stamps: Mutex::default() })
    }

    /// The content comes too if `wants_content` says so of the record's key.
    pub fn audit(&self, task: &Task<'_>, wants_content: &dyn Fn(u64) -> bool) -> (Record, Option<Content>) {
        if let Some(obstacle) = task.obstacle {
            return (self.failed(task, plain(&NOT_READ, obstacle, "Nothing behind it has been checked.")), None);
        }
        let mut attempts = 0;
        loop {
            attempts += 1;
            let (before, stamp) = (Stamp::of(task.file), self.clock.stamp(task.file));
            let audited = self.isolated(task, || self.read_and_check(task, stamp, wants_content));
            if Stamp::of(task.file) == before || attempts == ATTEMPTS {
                return audited;
            }
        }
    }

    /// A panic costs the verdict of one file, and no more.
    fn isolated(&self, task: &Task<'_>, work: impl FnOnce() -> (Record, Option<Content>)) -> (Record, Option<Content>) {
        catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
            let cause = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
            let message = format!("teiscope failed on this file: {}", cause.unwrap_or("no cause is known"));
            (self.failed(task, plain(&INTERNAL_ERROR, message, "The file may be sound. Please report this.")), None)
        })
    }

    fn failed(&self, task: &Task<'_>, finding: crate::record::Finding) -> Record {
        let blank = Record::blank(task.file.into(), self.clock.unsure(), task.context.clone());
        Record { malformed: true, findings: [finding].into(), ..blank }
    }

    fn read_and_check(
        &self,
        task: &Task<'_>,
        stamp: Stamp,
        wants_content: &dyn Fn(u64) -> bool,
    ) -> (Record, Option<Content>) {
        let project = &self.policy.project;
        let reading = project.reader.read(task.file);
        let mut record = Record::blank(task.file.into(), stamp, task.context.clone());
        record.policy = (task.depth != Depth::Survey).then_some(self.policy.fingerprint);
        record.dependencies = self.stamped(reading.dependencies);
        let members: FxHashSet<&Path> = reading.includes.iter().filter(|it| it.member).map(|it| &*it.file).collect();
        let parts = record.dependencies.iter().filter(|it| !members.contains(&*it.file));
        let parts: Vec<_> = parts.map(|part| (&part.file, part.stamp)).collect();
        record.key = hash_of((task.file, stamp, parts, project.reader.xinclude, &project.trusted));
        let document = match reading.document {
            Ok(document) => document,
            Err(malformed) => {
                record.malformed = true;
                record.findings = [findings::of_malformed(&malformed.fault, &malformed.source, task.file)].into();
                return (record, None);
            }
        };
        let kind = Kind::of(&document);
        if kind == Kind::Other {
            return (record, None);
        }
        record.includes = reading.includes;
        self.survey(&document, &mut record);
        let mut facts = Facts { kind, ..Facts::default() };
        if task.depth != Depth::Survey {
            let mut faults = reading.faults;
            let consulted = self.check(task, &document, &mut facts, &mut record, &mut faults);
            record.dependencies.extend(self.stamped(consulted));
            findings::apply_policy(&self.policy, &mut faults);
            merge(&document, &mut faults);
            (record.findings, record.foreign) = findings::located(&document, faults);
        }
        record.facts = Arc::new(facts);
        let content =
            wants_content(record.key).then(|| Content { text: Text::of(&document), usage: Usage::of(&document) });
        (record, content)
    }

    fn survey(&self, document: &Document, record: &mut Record) {
        if is_in_corpus(record) && self.policy.selection.wants_any_of("corpus") {
            record.ids = document.ids().map(id_hash).collect();
            record.ids.sort_unstable();
        }
        if self.policy.selection.wants(NEAR_MISS.id) {
            record.categories = Categories::of(document);
        }
        record.root_id = document.root_element().attribute("xml:id").map(|id| {
            let (start, end) = document.locate(id.span());
            (chars::trim(id.value()).into(), start, end)
        });
    }

    /// Gives the files that the checks consulted.
    fn check(
        &self,
        task: &Task<'_>,
        document: &Document,
        facts: &mut Facts,
        record: &mut Record,
        faults: &mut Vec<Fault>,
    ) -> Vec<PathBuf> {
        let selection = &self.policy.selection;
        let corpus = self.corpus(&task.context.corpora);
        let corpus = corpus.as_deref();
        facts.header = Header::of(document);
        facts.provenance = Provenance::of(document, corpus);
        let not_p5 = Kind::fault(document);
        if let Some(fault) = not_p5.as_ref().filter(|fault| selection.wants(&fault.rule)) {
            // Should the user make it a mere warning, the document is still one that nothing has checked.
            faults.push(fault.clone().unchecked());
            return Vec::new();
        }

        let in_place = task.context.part_under_grammar;
        let fragment = facts.kind == Kind::Fragment && self.policy.project.reader.xinclude;
        let validated = self.schemas.validate(&schema::Subject { document, corpus, fragment, selection });
        // Rules that look beyond an included part have seen it in place, and would find much missing here.
        let given_schemas = self.policy.schema_options.replace.is_some();
        let told_in_place = |fault: &Fault| in_place.is_some() && given_schemas && covers("schematron", &fault.rule);
        faults.extend(validated.faults.into_iter().filter(|fault| !told_in_place(fault)));
        (facts.schemas, record.has_grammar) = (validated.schemas, validated.has_grammar);
        let mut consulted = validated.dependencies;
        xml::check(document, selection, faults);
        if let Some(fault) = not_p5 {
            faults.extend((!record.has_grammar).then(|| fault.unchecked()));
            return consulted;
        }

        let applied = self.policy.profiles.apply(&profile::Subject {
            document,
            header: &facts.header,
            provenance: &facts.provenance,
            selection,
            has_grammar: record.has_grammar || in_place == Some(true),
            measure_fit: task.depth == Depth::Whole,
        });
        (facts.profiles, facts.fit) = (applied.profiles, applied.fit);
        faults.extend(applied.faults);
        consulted.extend(applied.dependencies);

        if selection.wants_any_of("corpus") && in_place.is_none() {
            tei::check_tag_usage(document, faults);
            task.context.check(document, faults);
            let pointers = self.pointers.check(document, corpus);
            if is_in_corpus(record) {
                record.wanted_ids = pointers.faults.iter().filter_map(|(_, id)| id.as_deref().map(id_hash)).collect();
                record.wanted_ids.sort_unstable();
                record.wanted_ids.dedup();
            }
            let is_dead = |id: Option<&str>| !id.is_some_and(|id| task.context.has_elsewhere(id));
            faults.extend(pointers.faults.into_iter().filter(|(_, id)| is_dead(id.as_deref())).map(|(fault, _)| fault));
            consulted.extend(pointers.dependencies);
        }
        consulted
    }

    /// The first of these corpora, as it stands within the others.
    fn corpus(&self, corpora: &[Corpus]) -> Option<Arc<Document>> {
        let (innermost, outer) = corpora.split_first()?;
        let cell = self
            .corpora
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .entry(innermost.file.clone())
            .or_default()
            .clone();
        let composed = || {
            let reader = &self.policy.project.reader;
            let files: Vec<&Path> = [innermost].into_iter().chain(outer).map(|corpus| &*corpus.file).collect();
            compose(reader, &files).map(Arc::new)
        };
        cell.get_or_init(composed).clone()
    }

    fn stamped(&self, mut files: Vec<PathBuf>) -> Vec<Dependency> {
        files.sort_unstable_by(|first, second| first.as_os_str().cmp(second.as_os_str()));
        files.dedup();
        let mut stamps = self.stamps.lock().unwrap_or_else(PoisonError::into_inner);
        let mut stamp = |file: &PathBuf| *stamps.entry(file.clone()).or_insert_with(|| self.clock.stamp(file));
        files.into_iter().map(|file| Dependency { stamp: stamp(&file), file }).collect()
    }
}

fn is_in_corpus(record: &Record) -> bool {
    !record.context.corpora.is_empty() || record.includes.iter().any(|include| include.member)
}

fn compose(reader: &Reader, innermost_first: &[&Path]) -> Option<Document> {
    let documents = innermost_first.iter().rev().filter_map(|file| reader.read(file).document.ok());
    documents.reduce(|outer, inner| inner.within(&outer).0)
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
        let mut projects = Projects::new(&Flags::default(), &Home::under(folder.path().into())).unwrap();
        let project = projects.of(folder.path(), &[]).unwrap();
        let auditor =
            Auditor::new(projects.general_policy(&project).unwrap(), Clock::start_after([].into_iter())).unwrap();
        let task = Task { file: &file, context: &Context::default(), depth: Depth::Whole, obstacle: None };

        let (record, _) = auditor.audit(&task, &|_| panic!("out of order"));
        assert!(record.malformed && record.policy.is_none());
        assert_eq!(&*record.findings[0].message, "teiscope failed on this file: out of order");
        assert!(!auditor.audit(&task, &|_| false).0.malformed);
    }
}
