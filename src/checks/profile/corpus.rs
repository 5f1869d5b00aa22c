//! House rules in a corpus whose members are in files of their own.

use std::path::PathBuf;

use rustc_hash::FxHashSet;

use super::Subject;
use super::run::{Outcome, Run, View};
use crate::checks::enclosure::{Joined, boundary};

/// Runs a profile on a document, and a user's profile also within the corpora around it. It adds to `wants_expanded`
/// the corpora that must be expanded for the rules that could not be decided.
pub fn outcome(run: Run<'_>, wants_expanded: &mut Vec<PathBuf>) -> Outcome {
    let Subject { document, enclosures, .. } = *run.subject;
    let outermost: Vec<_> = enclosures.iter().filter(|enclosure| enclosure.corpus.is_outermost).collect();
    if run.profile.file.is_none() || outermost.is_empty() && !document.has_members() {
        return run.outcome();
    }
    let Some(first) = outermost.first() else {
        let outcome = Run { view: View::Root(&boundary(document)), ..run }.outcome();
        wants_expanded.extend(outcome.wants_expanded.then(|| document.path().into()));
        return outcome;
    };
    let mut outcome = Run { view: View::Member(&first.joined().boundary), ..run }.outcome();
    for enclosure in outermost {
        let Joined { tree, scope, boundary } = enclosure.joined();
        let subject = &Subject { document: tree, ..*run.subject };
        let within = Run { subject, view: View::Joined(boundary, *scope), ..run }.outcome();
        wants_expanded.extend(within.wants_expanded.then(|| enclosure.corpus.document.path().into()));
        outcome.dependencies.extend(within.dependencies);
        // Most rules find the same in both trees. Those whose paths name the corpus find something only here.
        let known: FxHashSet<_> =
            outcome.faults.iter().map(|it| (it.rule.clone(), it.site, it.subject.clone())).collect();
        let is_inside = |node| (*scope..tree.node(*scope).end()).contains(&node);
        let found = within.faults.into_iter().filter(|fault| fault.unchecked || fault.site.node.is_some_and(is_inside));
        let found = found.map(|fault| enclosure.in_member(fault));
        outcome.faults.extend(found.filter(|it| !known.contains(&(it.rule.clone(), it.site, it.subject.clone()))));
    }
    outcome
}
