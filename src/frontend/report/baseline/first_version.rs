//! Baselines of version 1, which know a fault only by its rule, its message and its place, and hold no echoes.
//!
//! The messages that this reads were written by a release that is past, so their form can no longer change.

use std::collections::{BTreeMap, BTreeSet};
use std::hash::Hash;
use std::sync::LazyLock;

use regex::Regex;
use rustc_hash::{FxHashMap, FxHashSet};

use super::known::{Clues, Known, covered};
use crate::audit::entry::{Finding, speakers_and_echoes};
use crate::base::rule::{Layer, Severity};

/// By rule and message.
pub type Faults = BTreeMap<(String, String), Known>;

/// The rules whose findings are now reported once for each cause, at times under another rule than in version 1.
const POINTER_RULES: [&str; 7] = [
    "corpus/dead-pointer",
    "corpus/missing-file",
    "corpus/label-as-pointer",
    "corpus/missing-image",
    "corpus/undeclared-prefix",
    "corpus/prefix-mismatch",
    "corpus/unfollowed-pointer",
];

/// How many rows or findings at one place are compared with another. Trying too few only shows a known fault.
const CANDIDATES: usize = 32;

/// Tells for each finding whether the rows of its file cover it.
pub fn which_are_known(faults: &Faults, findings: &[&Finding], clues_of: &dyn Fn(usize) -> Clues) -> Vec<bool> {
    let rows = faults.iter().map(|((rule, _), known)| (rule.as_str(), known)).collect();
    let (open, known) = ((0..findings.len()).collect(), vec![false; findings.len()]);
    let mut matching = Matching { findings, clues_of, rows, open, known };
    matching.by(|rule, message| Some((rule, message)));
    matching.by_targets(faults);
    matching.by(|rule, message| Some((rule, facts(message))).filter(|(_, facts)| !facts.is_empty()));
    matching.by_place();
    matching.known
}

/// Pairs rows with findings, by ever looser criteria. Each step removes those that it pairs, so that a later one cannot
/// use them again.
struct Matching<'a> {
    findings: &'a [&'a Finding],
    clues_of: &'a dyn Fn(usize) -> Clues,
    rows: Vec<(&'a str, &'a Known)>,
    /// The numbers of the findings that no row has been identified with.
    open: Vec<usize>,
    known: Vec<bool>,
}

impl<'a> Matching<'a> {
    /// Identifies the rows and findings whose rule and message give one key.
    fn by<K: Eq + Hash>(&mut self, key: impl Fn(&'a str, &'a str) -> Option<K>) {
        let mut groups: FxHashMap<K, (Vec<&Known>, Vec<usize>)> = FxHashMap::default();
        for (key, row) in self.rows.iter().filter_map(|(rule, row)| Some((key(rule, &row.message)?, *row))) {
            groups.entry(key).or_default().0.push(row);
        }
        let findings = self.findings;
        self.open.retain(|number| {
            let group = key(&findings[*number].rule, &findings[*number].message).and_then(|key| groups.get_mut(&key));
            group.map(|(_, present)| present.push(*number)).is_none()
        });
        groups.retain(|_, (_, present)| !present.is_empty());
        self.rows.retain(|(rule, row)| key(rule, &row.message).is_none_or(|key| !groups.contains_key(&key)));
        for (rows, mut present) in groups.into_values() {
            // Version 1 did not count echoes, so they come last.
            present.sort_by_key(|number| findings[*number].superseded);
            covered(&rows, present, self.clues_of).into_iter().for_each(|number| self.known[number] = true);
        }
    }

    /// A finding about pointers is known if every target that it quotes is, however often each is used.
    fn by_targets(&mut self, faults: &'a Faults) {
        let rows = faults.iter().filter(|((rule, _), _)| POINTER_RULES.contains(&rule.as_str()));
        let mut targets = FxHashSet::default();
        for value in rows.flat_map(|(_, row)| values(&row.message)) {
            targets.extend(value.split('#').chain([value]));
        }
        let mut identified = FxHashSet::default();
        self.open.retain(|number| {
            let finding = self.findings[*number];
            let quoted = if finding.layer == Layer::Corpus { values(&finding.message) } else { Vec::new() };
            self.known[*number] = !quoted.is_empty() && quoted.iter().all(|value| targets.contains(value));
            identified.extend(quoted.into_iter().filter(|_| self.known[*number]));
            !self.known[*number]
        });
        let is_identified = |row: &Known| values(&row.message).first().is_some_and(|value| identified.contains(value));
        self.rows.retain(|(rule, row)| !(POINTER_RULES.contains(rule) && is_identified(row)));
    }

    /// A finding is known if it stands where one of its kind stood whose message is now gone.
    fn by_place(&mut self) {
        let mut places: FxHashMap<u16, Vec<(u16, &str, &Known)>> = FxHashMap::default();
        for (rule, row) in &self.rows {
            row.clues.iter().for_each(|[line, below]| places.entry(*line).or_default().push((*below, rule, row)));
        }
        for number in self.open.iter().copied().filter(|_| !self.rows.is_empty()) {
            let (finding, [line, below]) = (self.findings[number], (self.clues_of)(number));
            let Some(there) = places.get_mut(&line) else { continue };
            let is_same = |&(old_below, rule, row): &(u16, &str, &Known)| {
                let (old, new) = (facts(&row.message), facts(&finding.message));
                let agree = old.is_subset(&new) || new.is_subset(&old);
                match finding.layer {
                    Layer::Corpus if POINTER_RULES.contains(&rule) => old_below == below,
                    // An author's new words need share nothing with the old.
                    Layer::Schematron | Layer::House => *finding.rule == *rule && (agree || old_below == below),
                    _ => *finding.rule == *rule && agree,
                }
            };
            if let Some(found) = there.iter().take(CANDIDATES).position(is_same) {
                there.remove(found);
                self.known[number] = true;
            }
        }
    }
}

/// The names, quoted values and code points in a message, short of what it suggests.
fn facts(message: &str) -> BTreeSet<&str> {
    in_order(message).collect()
}

/// The quoted values among them, without their quotes.
fn values(message: &str) -> Vec<&str> {
    in_order(message).filter_map(|fact| fact.strip_prefix('"')?.strip_suffix('"')).collect()
}

fn in_order(message: &str) -> impl Iterator<Item = &str> {
    static FACT: LazyLock<Regex> =
        LazyLock::new(|| Regex::new(r#""[^"]*"|<[^<>\s]+>|@[\w:-]+|&[\w.-]+;|U\+[0-9A-F]+"#).expect("a fixed pattern"));
    let statement = message.split_once("; did you mean ").map_or(message, |(statement, _)| statement);
    FACT.find_iter(statement).map(|fact| fact.as_str())
}

/// Marks the echoes of known findings as known. Version 1 recorded only one finding of each such set.
pub fn add_echoes(findings: &[Finding], known: &mut [bool]) {
    let mut recorded: FxHashMap<_, Vec<&Finding>> = FxHashMap::default();
    for (finding, _) in findings.iter().zip(&*known).filter(|(_, known)| **known) {
        recorded.entry(finding.node.map(|node| (node.offset, node.element))).or_default().push(finding);
    }
    for (finding, known) in findings.iter().zip(&mut *known).filter(|(it, known)| !**known && !it.unchecked) {
        let neighbours = finding.node.and_then(|node| recorded.get(&Some((node.offset, node.element))));
        *known = neighbours.into_iter().flatten().take(CANDIDATES).any(|other| was_left_unsaid(finding, other));
    }

    let without_new = findings.iter().zip(&*known).filter(|(finding, known)| **known || finding.superseded);
    let (_, echoes) = speakers_and_echoes(without_new.map(|(finding, _)| finding.clone()).collect());
    let echoes: FxHashSet<&Finding> = echoes.iter().collect();
    findings.iter().zip(known).for_each(|(finding, known)| *known |= echoes.contains(finding));
}

/// Whether a finding went unrecorded because another at the same element was recorded.
fn was_left_unsaid(finding: &Finding, recorded: &Finding) -> bool {
    let attribute = finding.node.and_then(|node| node.attribute);
    let is_graver = recorded.severity >= finding.severity;
    // A Schematron rule about an attribute silenced the built-in warnings on it.
    if recorded.layer == Layer::Schematron {
        let mut read = recorded.links.iter().flat_map(|links| &links.reads);
        let is_built_in = matches!(finding.layer, Layer::Tei | Layer::Corpus) && finding.severity < Severity::Error;
        return is_graver && is_built_in && read.any(|name| Some(*name) == attribute);
    }
    // A grammar's fault at an element silenced its own rules there. One that tests an attribute restates no content model.
    if (recorded.layer, finding.layer) == (Layer::Grammar, Layer::Schematron) {
        let is_on_content = attribute.is_none() && finding.links.as_ref().is_none_or(|links| links.reads.is_empty());
        return is_graver && is_on_content && recorded.node == finding.node && recorded.schema == finding.schema;
    }
    // Of the layers that objected to one attribute, only one was reported. Elsewhere, today's table may prefer another
    // finding than the one that was recorded.
    let has_given_way = || {
        recorded.superseded
            && recorded.severity == finding.severity
            && !speakers_and_echoes(vec![finding.clone(), recorded.clone()]).1.is_empty()
    };
    let is_other_layer =
        recorded.layer != finding.layer && finding.layer != Layer::Schematron && recorded.layer != Layer::Corpus;
    recorded.node == finding.node && is_graver && (attribute.is_some() && is_other_layer || has_given_way())
}
