//! A `--select` that checks nothing would pass everything, so it is refused.

use anyhow::bail;

use super::entry::{Entry, READING, Status};
use crate::base::phrase::{listed, nearest};
use crate::base::rule::Selection;

/// Fails if the selections have left nothing to check in these documents, or if `typed`, the rules selected on the
/// command line, name a Schematron rule that none of their schemas has.
pub fn require_some_check<'a>(
    documents: impl Iterator<Item = (&'a Entry, &'a Selection)> + Clone,
    typed: &[String],
) -> anyhow::Result<()> {
    let documents = documents.filter(|(entry, _)| entry.status != Status::Skipped);
    // Such a run does not pass, and what could not be read may well have the rule.
    if documents.clone().any(|(entry, _)| entry.ledger.checks.iter().any(|check| check.not_done.is_some())) {
        return Ok(());
    }
    let is_checked = |(entry, selection): (&Entry, &Selection)| {
        selection.wants_any_of("xml")
            || entry.ledger.checks.iter().any(|check| *check.name != *READING && !check.is_for_host())
    };
    let is_any_checked = documents.clone().any(is_checked);
    let Some((_, selection)) = documents.clone().next() else { return Ok(()) };
    let known = || documents.clone().flat_map(|(entry, _)| entry.facts.patterns()).map(String::as_str);
    let built_in = || crate::engines::schematron::RULES.iter().map(|rule| rule.id);
    for wanted in selection.patterns().filter(|id| !is_any_checked || typed.iter().any(|typed| typed == id)) {
        if !known().chain(built_in()).any(|id| id == wanted) {
            let meant = nearest(wanted, known()).map(|meant| format!("; did you mean `{meant}`?"));
            bail!("the schemas of these documents have no rule `{wanted}`{}", meant.unwrap_or_default());
        }
    }
    if is_any_checked {
        return Ok(());
    }
    let selected = listed(selection.select.iter().map(|selector| format!("`{selector}`")), "or");
    if selected.is_empty() {
        bail!("nothing was checked: every rule that applies to these documents is ignored");
    }
    bail!(
        "nothing was checked: no rule of {selected} applies to these documents\n\
         Select more, name a schema with --schema or --default-schema, or a profile with --profile."
    )
}
