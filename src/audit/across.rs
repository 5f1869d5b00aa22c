//! The findings that only the records of several files together can give, and the verdicts that follow.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::attribution::Attribution;
use super::audited::{Audited, Unloaded};
use super::near_miss::Suspects;
use super::normal_form::Habits;
use super::registers;
use crate::audit::entry::{Entry, Finding, SharedPath, SharedStr, subject_hash};
use crate::base::phrase::{counted, listed, quoted};
use crate::base::rule::{Defect, Layer, Mends, Rule, Severity};
use crate::tei::Kind;

pub const DUPLICATE_ROOT_ID: Rule = Rule {
    id: "corpus/duplicate-root-id",
    layer: Layer::Corpus,
    defect: Defect::DuplicateId,
    severity: Severity::Warning,
    mends: Mends::None,
    summary: "Two documents have the same xml:id on their root element.",
    explanation: "Each file is valid, but publishing tools and databases take the root's xml:id for the name of the \
        document, and one will replace the other. It often comes of starting a file from a copy of another.\n\n\
        Give each document an id of its own.",
};

pub const LEFT_OUT: Rule = Rule {
    id: "corpus/left-out",
    layer: Layer::Corpus,
    defect: Defect::Habit,
    severity: Severity::Info,
    mends: Mends::None,
    summary: "A corpus includes most documents of a folder, but not this one.",
    explanation: "What is built from the corpus will lack this document. It is checked all the same, but inherits \
        nothing from the corpus header.\n\nAdd an xi:include for it, or move it out of the folder.",
};

/// The findings to add to each file that gets any. `find` gives the place of a file in `files`.
pub fn across<'a>(
    files: &[Option<Audited<'a>>],
    find: impl Fn(&Path) -> Option<usize>,
    unloaded: &Unloaded<'a>,
) -> FxHashMap<usize, Vec<Finding>> {
    let all = || files.iter().enumerate().filter_map(|(index, file)| Some((index, (*file)?)));
    let audited = || all().filter(|(_, file)| file.is_reported);
    let mut added: FxHashMap<usize, Vec<Finding>> = FxHashMap::default();
    let mut add = |index: usize, finding: Finding| {
        if let Some(finding) = files[index].and_then(|file| file.under_policy(finding)) {
            added.entry(index).or_default().push(finding);
        }
    };
    duplicate_root_ids(audited(), &mut add);
    left_out(audited(), &mut add);
    registers::suggest(audited(), unloaded, &mut add);
    let categories = audited().map(|(_, file)| &file.record.categories);
    let suspects = Suspects::among(categories.chain(unloaded.categories.iter().map(|sum| &**sum)));
    let habits = Habits::among(audited().map(|(_, file)| &file.record.forms));
    for (index, file) in audited() {
        habits.findings(&file.record.forms).into_iter().for_each(|finding| add(index, finding));
        suspects.findings(&file.record.categories).into_iter().for_each(|finding| add(index, finding));
    }

    let mut attribution = Attribution::new(files, find, &mut added);
    all().for_each(|(index, file)| attribution.assign(index, file));
    drop(attribution);
    added
}

fn duplicate_root_ids<'a>(files: impl Iterator<Item = (usize, Audited<'a>)>, add: &mut impl FnMut(usize, Finding)) {
    const NAMED: usize = 4;
    let mut first_holders: FxHashMap<&str, (usize, Audited<'a>)> = FxHashMap::default();
    let mut groups: BTreeMap<&str, Vec<(usize, Audited<'a>)>> = BTreeMap::new();
    for (index, file) in files {
        let Some((id, ..)) = &file.record.root_id else { continue };
        let first = *first_holders.entry(id).or_insert((index, file));
        if first.0 != index {
            groups.entry(id).or_insert_with(|| vec![first]).push((index, file));
        }
    }
    for (id, holders) in groups {
        let corpus = |(_, file): &(usize, Audited<'a>)| file.record.context.chains.first()?.last().map(|it| &it.file);
        // Within one corpus it is reported as a clash of ids.
        if holders.iter().all(|holder| corpus(holder).is_some() && corpus(holder) == corpus(&holders[0])) {
            continue;
        }
        let mut names: Vec<String> = holders.iter().take(NAMED).map(|(_, file)| file.path.into()).collect();
        names.extend((holders.len() > NAMED).then(|| counted(holders.len() - NAMED, "other")));
        let message = format!("the root id {} is that of more than one document", quoted(id));
        let finding = Finding::plain(&DUPLICATE_ROOT_ID, message, format!("It is used by {}.", listed(names, "and")));
        for (index, file) in holders {
            if let Some((_, start, end)) = file.record.root_id {
                add(index, Finding { start, end, subject: subject_hash(&[id]), ..finding.clone() });
            }
        }
    }
}

fn left_out<'a>(files: impl Iterator<Item = (usize, Audited<'a>)> + Clone, add: &mut impl FnMut(usize, Finding)) {
    let mut members: FxHashMap<Option<&Path>, (usize, &Path)> = FxHashMap::default();
    for (_, file) in files.clone() {
        if let Some(corpus) = file.record.context.corpora().next() {
            members.entry(file.record.file.parent()).or_insert((0, &corpus.file)).0 += 1;
        }
    }
    if members.is_empty() {
        return;
    }
    let mut others: FxHashMap<Option<&Path>, FxHashSet<usize>> = FxHashMap::default();
    for (index, Audited { record, .. }) in files {
        let stands_alone = record.context.chains.is_empty() && !record.context.is_part();
        if stands_alone && record.facts.kind() == Kind::Whole && !record.includes.iter().any(|it| it.member) {
            others.entry(record.file.parent()).or_default().insert(index);
        }
    }
    for (folder, indexes) in others {
        let Some((_, corpus)) = members.get(&folder).filter(|(count, _)| *count >= indexes.len()) else { continue };
        let corpus = corpus.file_name().unwrap_or_default().display();
        let message = format!("this document is left out of the corpus {corpus}, which includes others of its folder");
        let finding = Finding::plain(&LEFT_OUT, message, "If it belongs there, add an xi:include for it.");
        indexes.into_iter().for_each(|index| add(index, finding.clone()));
    }
}

impl Audited<'_> {
    /// A finding that this file did not make itself, with the selection and the severities that hold for this file.
    pub(super) fn under_policy(self, finding: Finding) -> Option<Finding> {
        if !self.policy.selection.wants(&finding.rule) {
            return finding.unchecked.then(|| Finding { severity: finding.severity.min(Severity::Warning), ..finding });
        }
        // While a grammar is missing, no setting makes an error of what only the vocabulary objects to.
        let is_doubtful = finding.layer == Layer::Vocabulary && finding.severity < Severity::Error;
        let severity = self.policy.severity(&finding.rule, finding.severity);
        Some(Finding { severity: if is_doubtful { severity.min(Severity::Warning) } else { severity }, ..finding })
    }

    /// What is reported of the file, once the findings across files are `added` to its own.
    pub fn entry(self, path: SharedStr, file: SharedPath, added: &[Finding]) -> Entry {
        let record = self.record;
        let mut entry = Entry {
            path,
            file,
            status: record.ledger.status(&record.findings),
            facts: record.facts.clone(),
            ledger: record.ledger.clone(),
            findings: record.findings.clone(),
            echoes: record.echoes.clone(),
            member_of: record.context.corpora().next().map(|corpus| corpus.file.as_path().into()),
        };
        added.iter().filter(|it| it.unchecked).for_each(|it| Arc::make_mut(&mut entry.ledger).enter_stopped(it));
        if added.is_empty() {
            entry
        } else {
            entry.with_findings(registers::without_replaced([&entry.all_findings(), added].concat()))
        }
    }
}
