//! The edits that rename an id, and every pointer to it. Nothing is written here.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::bail;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::audit::entry::Status;
use crate::base::memo::Memo;
use crate::base::phrase::quoted;
use crate::corpus::Snapshot;
use crate::tei::pointers::{Holder, IdUse, Pointers, Rewriting};
use crate::xml::{Attribute, Document, EXAMPLES_NAMESPACE, Edit, Fix, Position, Source, Span, XML_NAMESPACE, chars};

/// The edits that rename one id across a corpus.
pub struct IdRenaming {
    /// By the number of each entry that changes. Each edit is one id or one pointer.
    pub fixes: BTreeMap<usize, Fix>,
    /// The attributes that are left though they look as if they named the id, each with the number of its entry.
    pub doubts: BTreeSet<(usize, Position)>,
}

/// Renames the id in the entries that `holds` picks by number, and the pointers to those elements in all entries.
/// It reads through the snapshot's file system. It fails, with the reason, unless all of that can be done.
pub fn rename_id(
    snapshot: &Snapshot,
    holds: &dyn Fn(usize) -> bool,
    old: &str,
    new: &str,
) -> anyhow::Result<IdRenaming> {
    if !chars::is_ncname(new) {
        bail!(
            "{} cannot be an id\nAn id starts with a letter or _, and has only letters, digits, -, _ and stops.",
            quoted(new)
        );
    }
    let finder = EntryFinder::of(snapshot);
    let surveys = survey_all(snapshot, &finder, old, new)?;
    let is_renamed = |site: &Site| site.entry.is_some_and(holds);
    let holders: Vec<(usize, &IdUses)> = surveys
        .iter()
        .filter(|(_, it)| it.ids.iter().any(|(site, _)| is_renamed(site)))
        .map(|(at, it)| (*at, it))
        .collect();
    if holders.is_empty() {
        bail!("no element has the id {}", quoted(old));
    }
    let documents: FxHashSet<usize> = holders.iter().map(|(number, _)| *number).collect();
    let corpora: FxHashSet<&Path> = documents.iter().filter_map(|number| finder.outermost(*number)).collect();
    let is_fellow = |number: usize| finder.outermost(number).is_some_and(|corpus| corpora.contains(corpus));
    let is_rival = |number: usize| documents.contains(&number) || is_fellow(number);
    let rivals = || surveys.iter().filter(|(number, survey)| survey.is_taken && is_rival(**number));
    if let Some((number, survey)) = rivals().max_by_key(|(_, survey)| survey.taken_at.is_some()) {
        let place = survey.taken_at.as_ref().map(|site| format!("at {}", site.shown(snapshot)));
        let place = place.unwrap_or_else(|| format!("in a register of {}", snapshot.entries[*number].path));
        bail!("the id {} is taken {place}", quoted(new));
    }
    refuse_unread(snapshot, old)?;

    let mut changes: Vec<&(Site, Change)> =
        holders.iter().flat_map(|(_, survey)| &survey.ids).filter(|(site, _)| is_renamed(site)).collect();
    for (number, survey) in &surveys {
        let follows = |holder: &Holder| match holder {
            Holder::File(file) => finder.number(file).is_some_and(holds),
            Holder::Document(file) => finder.number(file).is_some_and(|number| documents.contains(&number)),
            Holder::OtherMember => is_fellow(*number),
        };
        changes.extend(survey.uses.iter().filter(|(holder, _)| follows(holder)).map(|(_, change)| change));
    }
    gather(snapshot, &changes, format!("Rename the id {} to {}", quoted(old), quoted(new)).into())
}

fn gather(snapshot: &Snapshot, changes: &[&(Site, Change)], title: Arc<str>) -> anyhow::Result<IdRenaming> {
    let mut renaming = IdRenaming { fixes: BTreeMap::new(), doubts: BTreeSet::new() };
    for (site, change) in changes {
        match (change, site.entry) {
            (Change::Doubtful, entry) => renaming.doubts.extend(entry.map(|entry| (entry, site.position))),
            (Change::Impossible(reason), _) => bail!("the id cannot be renamed at {}: {reason}", site.shown(snapshot)),
            (_, None) => bail!("{} names the id, and is not among the documents", site.shown(snapshot)),
            (Change::Edit(edit, basis), Some(entry)) => {
                let blank = || Fix { safe: true, title: title.clone(), edits: Vec::new(), basis: *basis };
                let fix = renaming.fixes.entry(entry).or_insert_with(blank);
                if fix.basis != *basis {
                    bail!("{} has changed while it was read", snapshot.entries[entry].path);
                }
                fix.edits.push(edit.clone());
            }
        }
    }
    // An included file is searched by itself, and again in each document that includes it.
    for fix in renaming.fixes.values_mut() {
        fix.edits.sort_unstable();
        fix.edits.dedup();
    }
    Ok(renaming)
}

/// The pointers of a malformed file cannot be followed, and would be dead once it is mended.
fn refuse_unread(snapshot: &Snapshot, old: &str) -> anyhow::Result<()> {
    for (number, entry) in snapshot.entries.iter().enumerate().filter(|(_, entry)| entry.status == Status::Malformed) {
        let text = snapshot.policy(number).and_then(|it| Source::read_lossy(it.project.files(), &entry.file).ok());
        let text = text.as_ref().map_or("", Source::text);
        let is_pointer = |(at, _): (usize, &str)| {
            text[..at].ends_with(['#', ':', '"', '\'']) && !text[at + old.len()..].starts_with(chars::is_name_char)
        };
        if text.match_indices(old).any(is_pointer) {
            bail!("{} is malformed, and may point to {}; mend it first", entry.path, quoted(old));
        }
    }
    Ok(())
}

/// Where an attribute is written.
struct Site {
    file: PathBuf,
    entry: Option<usize>,
    position: Position,
}

impl Site {
    fn shown(&self, snapshot: &Snapshot) -> String {
        let path =
            self.entry.map_or_else(|| self.file.display().to_string(), |it| snapshot.entries[it].path.to_string());
        format!("{path}:{}:{}", self.position.line, self.position.column)
    }
}

/// A [`Rewriting`] that no longer borrows its tree. An edit comes with the digest of the text that it is for.
enum Change {
    Edit(Edit, u64),
    Impossible(&'static str),
    Doubtful,
}

/// Where one document, with the files that it includes, declares or uses the old id, and whether it has the new one.
struct IdUses {
    ids: Vec<(Site, Change)>,
    uses: Vec<(Holder, (Site, Change))>,
    is_taken: bool,
    /// Where the new id is, unless that is in a register.
    taken_at: Option<Site>,
}

/// Searches every document. The result has only those with either id, by the index of their entries.
fn survey_all(
    snapshot: &Snapshot,
    finder: &EntryFinder<'_>,
    old: &str,
    new: &str,
) -> anyhow::Result<BTreeMap<usize, IdUses>> {
    let (all_pointers, corpora) = (Memo::default(), Memo::default());
    let survey = |number: usize, document: &Document| {
        let project = &snapshot.policy(number)?.project;
        let pointers = all_pointers.get(Arc::as_ptr(project).addr(), || {
            Arc::new(
                Pointers::new(project.reader.sharing(Arc::default())).with_registers(project.registers.files.clone()),
            )
        });
        let corpus = snapshot.entries[number].member_of.as_ref().and_then(|innermost| {
            corpora.get(innermost.clone(), || {
                let chain = finder.chain(number).filter_map(|file| project.reader.read(file).document.ok());
                chain
                    .collect::<Vec<_>>()
                    .into_iter()
                    .rev()
                    .reduce(|outer, inner| inner.within_corpus(&outer).0)
                    .map(Arc::new)
            })
        });
        let survey = survey_one(document, corpus.as_deref(), &pointers, finder, (old, new));
        (survey.is_taken || !survey.ids.is_empty() || !survey.uses.is_empty()).then_some(survey)
    };
    let numbers: Vec<usize> =
        (0..snapshot.entries.len()).filter(|it| snapshot.entries[*it].status.has_content()).collect();
    let (mut surveys, mut unread): (_, BTreeSet<usize>) = (BTreeMap::new(), numbers.iter().copied().collect());
    snapshot.read_each(&numbers, survey, |number, survey| {
        unread.remove(&number);
        surveys.extend(survey.map(|survey| (number, survey)));
        Ok(())
    })?;
    match unread.first() {
        Some(number) => bail!("{} can no longer be read", snapshot.entries[*number].path),
        None => Ok(surveys),
    }
}

fn survey_one(
    document: &Document,
    corpus: Option<&Document>,
    pointers: &Pointers,
    finder: &EntryFinder<'_>,
    (old, new): (&str, &str),
) -> IdUses {
    let site = |tree: &Document, span: Span| {
        let file = tree.source(span.source).path();
        Site { file: file.into(), entry: finder.number(file), position: tree.locate(span).0 }
    };
    let located = |span: Span, rewriting: Rewriting| {
        let source = document.source(span.source);
        let change = match rewriting {
            Rewriting::Splice(splice) => Change::Edit(Edit::of(&splice, source), source.digest()),
            Rewriting::Impossible(reason) => Change::Impossible(reason),
            Rewriting::Doubtful => Change::Doubtful,
        };
        (site(document, span), change)
    };
    // The ids and pointers of an example are only quoted.
    let elements = document.root().descendant_elements().filter(|it| it.name().namespace() != EXAMPLES_NAMESPACE);
    let is_old = |it: &Attribute<'_>| {
        chars::trim(it.value()) == old && (it.name().is(XML_NAMESPACE, "id") || it.is_declared_id())
    };
    let ids = elements.flat_map(|element| element.attributes().filter(is_old));
    let ids = ids.map(|id| located(id.span(), Rewriting::from(id.set(new)))).collect();
    let found = pointers.uses_of_id(document, corpus, old, new);
    let uses = found.uses.into_iter().map(|IdUse { span, holder, rewriting }| (holder, located(span, rewriting)));
    let taken_at =
        [document].into_iter().chain(corpus).find_map(|tree| Some(site(tree, tree.element_by_id(new)?.span())));
    IdUses { ids, uses: uses.collect(), is_taken: found.is_taken, taken_at }
}

/// Finds entries by their files, and the corpora around them.
struct EntryFinder<'s> {
    snapshot: &'s Snapshot,
    /// By the path of each, and for a symbolic link also by where it leads.
    numbers: FxHashMap<PathBuf, usize>,
    /// The files that have members.
    corpora: FxHashSet<&'s Path>,
}

impl<'s> EntryFinder<'s> {
    fn of(snapshot: &'s Snapshot) -> Self {
        let mut numbers = FxHashMap::default();
        for (number, entry) in snapshot.entries.iter().enumerate() {
            let files = snapshot.policy(number).map(|policy| policy.project.files());
            let target = files.filter(|files| files.is_link(&entry.file)).and_then(|it| it.resolve(&entry.file).ok());
            numbers.extend(target.into_iter().chain([entry.file.to_path_buf()]).map(|file| (file, number)));
        }
        let corpora = snapshot.entries.iter().filter_map(|entry| entry.member_of.as_deref()).collect();
        Self { snapshot, numbers, corpora }
    }

    fn number(&self, file: &Path) -> Option<usize> {
        let resolved = || self.snapshot.policy(0)?.project.files().resolve(file).ok();
        self.numbers.get(file).or_else(|| self.numbers.get(&resolved()?)).copied()
    }

    /// The corpora around an entry, from the innermost out.
    fn chain(&self, number: usize) -> impl Iterator<Item = &'s Path> {
        let around = |number: usize| self.snapshot.entries[number].member_of.as_deref();
        std::iter::successors(around(number), move |corpus| around(self.number(corpus)?)).take(self.corpora.len())
    }

    /// The corpus whose ids the entry shares. That may be the entry itself.
    fn outermost(&self, number: usize) -> Option<&'s Path> {
        self.chain(number).last().or_else(|| self.corpora.get(&*self.snapshot.entries[number].file).copied())
    }
}
