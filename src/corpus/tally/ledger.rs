//! What became of the checks that documents were owed?

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::counted;
use crate::audit::entry::{CheckId, Entry, Finding, NotDone, Status};
use crate::base::phrase;
use crate::base::rule::{Layer, Severity};
use crate::checks::profile::Fit;
use crate::checks::schema::SchemaUse;
use crate::tei::Kind;

/// How one document fared in one check.
pub struct Check {
    /// `profile tei`, `schema tei_all.rng (TEI 4.9.0)`.
    pub name: String,
    pub status: Status,
    /// `2 errors`.
    pub outcome: String,
    /// Why it was not done in full, and the remedy.
    pub reason: Option<String>,
}

/// The lines of a document's ledger, each with the errors that were found under it.
pub fn checks(entry: &Entry) -> Vec<Check> {
    let errors = || entry.findings.iter().chain(entry.echoes.iter()).filter(|it| it.severity == Severity::Error);
    let columns = entry.facts.profiles().iter().filter(|profile| Fit::PROFILES.contains(&profile.as_str())).count();
    let lines = entry.ledger.checks.iter().map(|line| {
        let id = CheckId::named(&line.name);
        let column = line.name.strip_prefix("profile ").filter(|profile| Fit::PROFILES.contains(profile));
        // OpenEdition's profiles are applied in one pass, so only the fit tells whose an error is.
        let fits = columns > 1 && column.is_some_and(|profile| entry.facts.fit().fits(profile) == Some(true));
        let own = errors().filter(|it| if column.is_some() { it.layer == Layer::OpenEdition } else { it.check == id });
        let release = schema_of(entry, &line.name).and_then(|schema| schema.release.as_ref());
        let name = release.map_or_else(|| line.name.to_string(), |release| format!("{} (TEI {release})", line.name));
        // The one finding of a malformed file says it all.
        let not_done = line.not_done.as_deref().filter(|_| entry.status != Status::Malformed);
        Check::of(name, own.filter(|_| !fits), not_done)
    });
    let owed: Vec<CheckId> = entry.ledger.checks.iter().map(|line| CheckId::named(&line.name)).collect();
    let others = Check::of("checks of other files".into(), errors().filter(|it| !owed.contains(&it.check)), None);
    lines.chain(others.status.is_failing().then_some(others)).collect()
}

impl Check {
    fn of<'a>(name: String, errors: impl Iterator<Item = &'a Finding>, not_done: Option<&NotDone>) -> Self {
        let (mut spoken, mut echoes) = (0_usize, 0_usize);
        errors.for_each(|error| if error.superseded { echoes += 1 } else { spoken += 1 });
        let (status, outcome) = match (spoken, echoes) {
            (0, 0) if not_done.is_some() => (Status::Partial, "not fully checked".into()),
            (0, 0) => (Status::Conformant, "no errors".into()),
            (0, _) => (Status::Nonconformant, format!("{}, told by another check", phrase::counted(echoes, "error"))),
            _ => (Status::Nonconformant, phrase::counted(spoken, "error")),
        };
        Self { name, status, outcome, reason: not_done.map(with_remedy) }
    }
}

/// A check that one cause kept from being done in full.
pub struct Gap<'a> {
    /// The line of the ledger.
    pub check: &'a str,
    /// The schema that the check applies, if it is one's.
    pub schema: Option<&'a SchemaUse>,
    /// The cause, and the remedy.
    pub reason: String,
    pub documents: usize,
    pub first: &'a Entry,
}

impl Gap<'_> {
    /// A few words on how much is lacking.
    pub fn shortfall(&self) -> &'static str {
        match self.schema {
            Some(SchemaUse { applied: true, .. }) => "applied in part",
            Some(_) => "not applied",
            None => "not done in full",
        }
    }
}

/// Why documents are partial, and which schemas the others went without. The commonest cause comes first.
pub fn gaps<'a>(entries: &[&'a Entry]) -> Vec<Gap<'a>> {
    let mut gathered = FxHashMap::default();
    for (_, entry) in counted(entries) {
        for (check, not_done) in entry.ledger.checks.iter().filter_map(|it| Some((&*it.name, it.not_done.as_ref()?))) {
            let schema = schema_of(entry, check);
            if entry.status == Status::Partial || schema.is_some() {
                let gap = || Gap { check, schema, reason: with_remedy(not_done), documents: 0, first: entry };
                gathered.entry((check, &*not_done.reason)).or_insert_with(gap).documents += 1;
            }
        }
    }
    let mut gaps: Vec<_> = gathered.into_iter().collect();
    gaps.sort_unstable_by_key(|(cause, gap)| (Reverse(gap.documents), *cause));
    gaps.into_iter().map(|(_, gap)| gap).collect()
}

/// Whether a TEI document was read, but checked against no whole grammar.
pub fn had_no_grammar(entry: &Entry) -> bool {
    entry.status.has_content() && !entry.ledger.has_grammar
}

/// Whether a default grammar would help: it is P5, had no grammar, and none is waiting to be fetched or mended either.
pub fn needs_grammar(entry: &Entry) -> bool {
    had_no_grammar(entry)
        && !entry.ledger.is_grammar_left_out
        && entry.facts.kind() != Kind::NotQuiteP5
        && entry.facts.schemas().iter().all(|schema| schema.applied)
}

/// What such a document misses, and the remedy.
pub const NO_GRAMMAR: &str = "Without one, the order and number of elements go mostly unchecked. \
    `--default-schema tei_all` gives a grammar to each document that declares none.";

/// Stands for the tick of a conformant document that had no grammar.
pub const UNVALIDATED_SIGN: &str = "○";

/// The sign of a document's verdict, in which only a validated document gets a tick.
pub fn sign(entry: &Entry) -> &'static str {
    if entry.status == Status::Conformant && had_no_grammar(entry) { UNVALIDATED_SIGN } else { entry.status.sign() }
}

/// `✓ conformant`, or `○ conformant, no grammar`.
pub fn verdict(entry: &Entry) -> String {
    let caveat = if sign(entry) == UNVALIDATED_SIGN { ", no grammar" } else { "" };
    format!("{} {}{caveat}", sign(entry), entry.status.name())
}

fn schema_of<'a>(entry: &'a Entry, check: &str) -> Option<&'a SchemaUse> {
    let href = check.strip_prefix("schema ")?;
    entry.facts.schemas().iter().find(|schema| schema.href == href)
}

fn with_remedy(NotDone { reason, remedy }: &NotDone) -> String {
    remedy.as_ref().map_or_else(|| format!("{reason}."), |remedy| format!("{reason}. {remedy}"))
}

#[cfg(test)]
mod tests {
    use super::super::fixture::*;
    use super::*;

    fn outcomes(entry: &Entry) -> Vec<String> {
        checks(entry).iter().map(|check| format!("{}: {}", check.name, check.outcome)).collect()
    }

    #[test]
    fn an_error_counts_under_its_check_whatever_its_rule_is_called() {
        let under = |check| Finding { check: CheckId::named(check), ..error("tei/date", 1, "m") };
        let mut entry = entry("a", [under("profile house"), under("schema of a corpus")]);
        entry = with_check(with_check(entry, "profile house", None), "schema a.rng", None);
        entry.echoes = [Finding { superseded: true, ..under("schema a.rng") }].into();
        let expected = [
            "reading: no errors",
            "profile tei: no errors",
            "profile house: 1 error",
            "schema a.rng: 1 error, told by another check",
            "checks of other files: 1 error",
        ];
        assert_eq!(outcomes(&entry), expected);
    }

    #[test]
    fn a_cause_is_one_gap_however_many_documents_it_stops() {
        let stopped = |path, reason| with_check(entry(path, []), "pointers", Some(reason));
        let entries = [stopped("a", "rare"), stopped("b", "common"), stopped("c", "common"), entry("d", [])];
        let gaps = gaps(&all(&entries));
        let gaps: Vec<_> = gaps.iter().map(|gap| (gap.check, &*gap.reason, gap.documents, &*gap.first.path)).collect();
        assert_eq!(gaps, [("pointers", "common. Mend it.", 2, "b"), ("pointers", "rare. Mend it.", 1, "a")]);
    }

    #[test]
    fn only_a_validated_document_gets_a_tick() {
        let mut entry = entry("a", []);
        assert_eq!(verdict(&entry), "○ conformant, no grammar");
        std::sync::Arc::make_mut(&mut entry.ledger).has_grammar = true;
        assert_eq!(verdict(&entry), "✓ conformant");
    }
}
