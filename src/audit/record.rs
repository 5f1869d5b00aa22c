//! What the audit of one file leaves behind, and what that depends on.

use std::borrow::Cow;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::check_names::schema_check;
use super::near_miss::Categories;
use super::register_ids::Entries;
use super::{Context, id_hash};
use crate::audit::entry::{Finding, LazyFacts, Ledger, NotDone, Tree};
use crate::checks::profile::proofing::Forms;
use crate::checks::schema::Owed;
use crate::files::Stamp;
use crate::settings::Policy;
use crate::tei::ElementCounts;
use crate::xml::{Include, Position, path_bytes};

/// All that is kept of one file once its tree is dropped.
#[derive(Debug, Serialize, Deserialize)]
pub struct Record {
    #[serde(with = "path_bytes")]
    pub file: PathBuf,
    pub stamp: Stamp,
    /// The fingerprint of the policy applied; `None` after a failure of ours.
    pub policy: Option<u64>,
    pub depth: Depth,
    /// The day on which it was made, if a rule asked for the date.
    pub day: Option<u64>,
    pub context: Context,
    pub dependencies: Vec<Dependency>,
    /// Stands for the tree as it was read, and so for its text and usage in the index.
    pub key: u64,
    /// Its root element is `TEI`, which a corpus that includes it then need not look up.
    pub starts_as_member: bool,
    pub ledger: Arc<Ledger>,
    pub hosting: Hosting,
    pub facts: LazyFacts,
    /// The findings in this file, in the order of their positions.
    pub findings: Arc<[Finding]>,
    /// The findings that only repeat one of those.
    pub echoes: Arc<[Finding]>,
    /// The findings in files that it includes.
    pub foreign: Vec<ForeignFinding>,
    /// The findings that only the schemas of a corpus around it have raised, each with that corpus.
    pub against_corpus: Vec<(StoredPath, ForeignFinding)>,
    pub includes: Vec<Include>,
    /// The corpora, itself perhaps among them, that must be expanded for some rule to be applied to it.
    pub wants_expanded: Vec<StoredPath>,
    /// The hashes of the names of elements that rules on this corpus look for. It is expanded if a member has one.
    pub asks_for: Vec<u32>,
    /// The hashes of the names of its elements, sorted; kept only for the members of a corpus.
    pub element_names: Vec<u32>,
    /// Why this corpus could not be expanded.
    pub not_expanded: Option<Box<Finding>>,
    /// Its elements, if a corpus around it declares how many there are.
    pub counts: Option<ElementCounts>,
    pub root_id: Option<(Box<str>, Position, Position)>,
    /// The hashes of its ids, sorted; kept only for the parts of a corpus.
    pub ids: Vec<u64>,
    /// The hashes of the ids that it points to and does not hold, sorted; likewise.
    pub wanted_ids: Vec<u64>,
    pub categories: Categories,
    /// How it writes accented letters; kept only under the `proofing` profile.
    pub forms: Forms,
    pub entries: Entries,
}

/// Another file on which a record depends, as it was when the record was made.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Dependency {
    #[serde(with = "path_bytes")]
    pub file: PathBuf,
    pub stamp: Stamp,
}

/// A finding that the checks of one document made in another file.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ForeignFinding {
    #[serde(with = "path_bytes")]
    pub file: PathBuf,
    pub finding: Finding,
    /// It is about where an included element stands, and not about what that holds.
    pub is_about_placement: bool,
}

/// A path that can be serialised even if it is not UTF-8.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct StoredPath(#[serde(with = "path_bytes")] pub PathBuf);

/// What the checks of a document mean for the files that it includes, and for those that include it.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Hosting {
    /// It declares schemas of its own.
    pub declares: bool,
    pub schemas: Vec<Owed>,
    pub has_grammar: bool,
    /// A grammar that it is owed could not be read.
    pub lacks_grammar: bool,
    pub follows_pointers: bool,
}

impl Record {
    /// The record of a file of which nothing is known yet.
    pub(super) fn blank(file: PathBuf, stamp: Stamp, context: Context) -> Self {
        Self {
            file,
            stamp,
            context,
            policy: None,
            day: None,
            dependencies: Vec::new(),
            key: 0,
            starts_as_member: false,
            ledger: Arc::default(),
            hosting: Hosting::default(),
            depth: Depth::Whole,
            against_corpus: Vec::new(),
            wants_expanded: Vec::new(),
            asks_for: Vec::new(),
            element_names: Vec::new(),
            not_expanded: None,
            counts: None,
            facts: LazyFacts::default(),
            findings: Arc::default(),
            echoes: Arc::default(),
            foreign: Vec::new(),
            includes: Vec::new(),
            root_id: None,
            ids: Vec::new(),
            wanted_ids: Vec::new(),
            categories: Categories::default(),
            forms: Forms::default(),
            entries: Entries::default(),
        }
    }

    /// Whether it has no tie to another document, so that it can stay on disk until a rule across files concerns it.
    pub fn stands_alone(&self) -> bool {
        // Every field is named, so that a new one cannot be overlooked. Those of the first group count for nothing
        // across files, or only through [`super::Unloaded`] and [`Record::root_id_hash`].
        #[rustfmt::skip]
        let Self {
            file: _, stamp: _, policy: _, depth: _, day: _, dependencies: _, key: _, starts_as_member: _, ledger: _,
            hosting: _, facts: _, findings: _, echoes: _, root_id: _, categories: _,
            context, foreign, against_corpus, includes, wants_expanded, asks_for, element_names, not_expanded, counts,
            ids, wanted_ids, entries, forms,
        } = self;
        *context == Context::default()
            && (foreign.is_empty() && against_corpus.is_empty() && includes.is_empty())
            && (wants_expanded.is_empty() && asks_for.is_empty() && element_names.is_empty() && not_expanded.is_none())
            && (counts.is_none() && ids.is_empty() && wanted_ids.is_empty() && entries.is_empty())
            && (forms.is_empty() && !self.is_malformed())
    }

    /// The hash of the id of its root element. It is never 0.
    pub fn root_id_hash(&self) -> Option<u64> {
        self.root_id.as_ref().map(|(id, ..)| id_hash(id).max(1))
    }

    /// Gives it another context, which [checks as](Context::checks_as) its own does.
    pub fn move_to(&mut self, context: &Context) {
        if let Some(hosts) = &context.hosts {
            let (name, not_done) = hosts.check(self.hosting.declares);
            for check in Arc::make_mut(&mut self.ledger).checks.iter_mut().filter(|check| check.is_for_host()) {
                (check.name, check.not_done) = (name.as_str().into(), not_done.clone().map(Box::new));
            }
        }
        self.context.clone_from(context);
    }

    /// Where its findings stand, and where those across files may come to.
    pub fn places(&self) -> impl Iterator<Item = Position> {
        let findings = self.findings.iter().chain(&*self.echoes).map(|finding| finding.start);
        let includes = self.includes.iter().flat_map(|include| &include.elements).map(|element| element.include.0);
        let root = [Position::START].into_iter().chain(self.root_id.as_ref().map(|(_, start, _)| *start));
        findings.chain(includes).chain(root).chain(self.categories.places()).chain(self.forms.places())
    }

    /// Where its checks have found something in other files.
    pub fn places_elsewhere(&self) -> impl Iterator<Item = (&Path, Position)> {
        self.foreign.iter().map(|foreign| (&*foreign.file, foreign.finding.start))
    }

    /// Whether it is a corpus with members in other files, or such a member.
    pub(super) fn is_in_corpus(&self) -> bool {
        !self.context.chains.is_empty() || self.includes.iter().any(|include| include.member)
    }

    /// Whether it is a corpus whose own rules need all its members in one tree.
    pub(super) fn wants_itself_expanded(&self) -> bool {
        self.wants_expanded.iter().any(|corpus| corpus.0 == self.file)
    }

    /// The name of its file, without the folder.
    pub(super) fn name(&self) -> Cow<'_, str> {
        self.file.file_name().unwrap_or_default().to_string_lossy()
    }

    /// Why the first of its schemas that was not applied in full was not.
    pub(super) fn schema_not_done(&self) -> Option<NotDone> {
        let is_schema = |name: &str| self.hosting.schemas.iter().any(|schema| schema_check(&schema.href) == name);
        self.ledger
            .checks
            .iter()
            .find_map(|check| check.not_done.as_deref().filter(|_| is_schema(&check.name)).cloned())
    }

    /// Whether it has text and usage to index.
    pub fn is_tei(&self) -> bool {
        self.facts.kind() != crate::tei::Kind::Other
    }

    /// Whether the file gave no tree.
    pub fn is_malformed(&self) -> bool {
        self.ledger.tree == Tree::None
    }
}

/// Whether an audit under `policy` would still give a record that has this [`Record::policy`] and this
/// [`Record::day`], as long as no file has changed.
pub fn is_in_force(fingerprint: Option<u64>, day: Option<u64>, policy: &Policy) -> bool {
    fingerprint == Some(policy.fingerprint) && day.is_none_or(|day| day == today())
}

/// In UTC, as XPath has it.
pub(super) fn today() -> u64 {
    std::time::UNIX_EPOCH.elapsed().map_or(0, |since| since.as_secs() / (24 * 60 * 60))
}

/// How much of its record an audit fills in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Depth {
    /// No checks: only what other files' verdicts need, and what the index does.
    Survey,
    /// Every check, and of the facts only what `check` reports: the title, the schemas and the profiles.
    Verdict,
    /// Every check, and all the facts that lists, filters and counts use.
    Whole,
}
