//! The findings that only the records of several files together can give, and the verdicts that follow.

use std::collections::BTreeMap;
use std::path::Path;

use rustc_hash::{FxHashMap, FxHashSet};

use super::findings::reported_by_including_file;
use super::near_miss::Suspects;
use super::{Record, registers};
use crate::audit::entry::{Entry, Finding};
use crate::base::phrase::{counted, listed, quoted};
use crate::base::rule::{Defect, Layer, Rule, Severity};
use crate::settings::Policy;
use crate::tei::Kind;
use crate::xml::Position;

pub const DUPLICATE_ROOT_ID: Rule = Rule {
    id: "corpus/duplicate-root-id",
    layer: Layer::Corpus,
    defect: Defect::DuplicateId,
    severity: Severity::Warning,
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
    summary: "A corpus includes most documents of a folder, but not this one.",
    explanation: "What is built from the corpus will lack this document. It is checked all the same, but inherits \
        nothing from the corpus header.\n\nAdd an xi:include for it, or move it out of the folder.",
};

#[derive(Clone, Copy)]
pub struct Audited<'a> {
    pub path: &'a str,
    pub record: &'a Record,
    pub policy: &'a Policy,
}

/// The findings to add to each file that gets any. `find` gives the place of a file in `files`.
pub fn across(files: &[Option<Audited<'_>>], find: impl Fn(&Path) -> Option<usize>) -> FxHashMap<usize, Vec<Finding>> {
    let audited = || files.iter().enumerate().filter_map(|(index, file)| Some((index, (*file)?)));
    let mut added: FxHashMap<usize, Vec<Finding>> = FxHashMap::default();
    let mut add = |index: usize, finding: Finding| {
        if let Some(policy) = files[index].map(|it| it.policy).filter(|it| it.selection.wants(&finding.rule)) {
            let severity = policy.severity(&finding.rule, finding.severity);
            added.entry(index).or_default().push(Finding { severity, ..finding });
        }
    };
    duplicate_root_ids(audited(), &mut add);
    left_out(audited(), &mut add);
    registers::unlinked(audited(), &mut add);
    let suspects = Suspects::among(audited().map(|(_, file)| &file.record.categories));
    for (index, file) in audited() {
        suspects.findings(&file.record.categories).into_iter().for_each(|finding| add(index, finding));
    }

    // Who first told of each rule at each place of an included file: the file itself, or one of those that include it.
    let mut told: FxHashMap<usize, FxHashMap<(&str, Position), usize>> = FxHashMap::default();
    for (index, file) in audited() {
        for foreign in &file.record.foreign {
            let Some((home, written_in)) = find(&foreign.file).and_then(|home| Some((home, files[home]?))) else {
                added
                    .entry(index)
                    .or_default()
                    .push(reported_by_including_file(foreign, (Position::START, Position::START)));
                continue;
            };
            let own = || {
                written_in
                    .record
                    .findings
                    .iter()
                    .chain(&*written_in.record.echoes)
                    .map(|it| ((&*it.rule, it.start), home))
                    .collect()
            };
            let key = (&*foreign.finding.rule, foreign.finding.start);
            if !written_in.record.is_malformed()
                && *told.entry(home).or_insert_with(own).entry(key).or_insert(index) == index
            {
                added.entry(home).or_default().push(foreign.finding.clone());
            }
        }
    }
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
        let corpus = |(_, file): &(usize, Audited<'a>)| file.record.context.corpora.last().map(|it| &it.file);
        // Within one corpus it is told as a clash of ids.
        if holders.iter().all(|holder| corpus(holder).is_some() && corpus(holder) == corpus(&holders[0])) {
            continue;
        }
        let mut names: Vec<String> = holders.iter().take(NAMED).map(|(_, file)| file.path.into()).collect();
        names.extend((holders.len() > NAMED).then(|| counted(holders.len() - NAMED, "other")));
        let message = format!("the root id {} is that of more than one document", quoted(id));
        let finding = Finding::plain(&DUPLICATE_ROOT_ID, message, format!("It is used by {}.", listed(names, "and")));
        for (index, file) in holders {
            if let Some((_, start, end)) = file.record.root_id {
                add(index, Finding { start, end, ..finding.clone() });
            }
        }
    }
}

fn left_out<'a>(files: impl Iterator<Item = (usize, Audited<'a>)> + Clone, add: &mut impl FnMut(usize, Finding)) {
    let mut members: FxHashMap<Option<&Path>, (usize, &Path)> = FxHashMap::default();
    for (_, file) in files.clone() {
        if let Some(corpus) = file.record.context.corpora.first() {
            members.entry(file.record.file.parent()).or_insert((0, &corpus.file)).0 += 1;
        }
    }
    if members.is_empty() {
        return;
    }
    let mut others: FxHashMap<Option<&Path>, FxHashSet<usize>> = FxHashMap::default();
    for (index, Audited { record, .. }) in files {
        let stands_alone = record.context.corpora.is_empty() && record.context.part_under_grammar.is_none();
        if stands_alone && record.facts.kind == Kind::Whole && !record.includes.iter().any(|it| it.member) {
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
    pub fn entry(self, added: &[Finding]) -> Entry {
        let record = self.record;
        let entry = Entry {
            path: self.path.into(),
            file: record.file.clone(),
            status: record.ledger.status(&record.findings),
            facts: record.facts.clone(),
            ledger: record.ledger.clone(),
            findings: record.findings.clone(),
            echoes: record.echoes.clone(),
            member_of: record.context.corpora.first().map(|corpus| corpus.file.clone()),
        };
        if added.is_empty() {
            entry
        } else {
            entry.with_findings(registers::without_replaced([&entry.all_findings(), added].concat()))
        }
    }
}
