//! The checks that a document was owed, what became of each, and the verdict that follows.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::check_id::{AS_PART, CheckId, READING};
use super::{Finding, Status};
use crate::base::rule::Severity;

/// The checks of one document.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Ledger {
    pub tree: Tree,
    /// Every check that the document was owed. One that the user has left out was not owed.
    pub checks: Vec<Check>,
    /// A whole grammar was applied to it, here or in the file that includes it.
    pub has_grammar: bool,
    /// The user has left out some or all of the rules of grammars, so declaring one would not change that.
    pub is_grammar_left_out: bool,
}

/// What came of parsing the file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Tree {
    Tei,
    #[default]
    OtherXml,
    None,
}

/// One line of a ledger.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Check {
    /// [`READING`], `schema HREF`, `profile NAME`, `pointers`, `as part of FILE` or `whole corpus`.
    pub name: Arc<str>,
    /// `None` if it was done in full.
    pub not_done: Option<Box<NotDone>>,
}

/// Why a check was not done in full.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct NotDone {
    /// A clause without a final stop.
    pub reason: Arc<str>,
    /// One or more sentences.
    pub remedy: Option<Arc<str>>,
}

impl Check {
    /// Whether it stands for what including files check of this one.
    pub fn is_for_host(&self) -> bool {
        self.name.starts_with(AS_PART)
    }
}

impl Ledger {
    /// The ledger of a file that gave no tree, for the reason that this finding gives.
    pub fn unread(cause: &Finding) -> Self {
        let mut ledger = Self { tree: Tree::None, ..Self::default() };
        ledger.enter(READING, Some(NotDone { reason: cause.message.clone(), remedy: cause.help.clone() }));
        ledger
    }

    /// Enters a check, or a further part of one. It is done only if every part is, and keeps its first reason.
    pub fn enter(&mut self, name: &str, not_done: Option<NotDone>) {
        match self.checks.iter_mut().find(|check| *check.name == *name) {
            Some(check) => check.not_done = check.not_done.take().or(not_done.map(Box::new)),
            None => self.checks.push(Check { name: name.into(), not_done: not_done.map(Box::new) }),
        }
    }

    /// Enters as not done the check that this finding stopped, which another file has found.
    pub fn enter_stopped(&mut self, finding: &Finding) {
        let known = self.checks.iter().find(|check| CheckId::named(&check.name) == finding.check);
        let name = known.map_or(READING.into(), |check| check.name.clone());
        self.enter(&name, Some(NotDone { reason: finding.message.clone(), remedy: finding.help.clone() }));
    }

    /// The one place where a verdict is made.
    pub fn status(&self, findings: &[Finding]) -> Status {
        let has_error = findings.iter().any(|finding| finding.severity == Severity::Error);
        match self.tree {
            Tree::None if has_error => Status::Malformed,
            _ if has_error => Status::Nonconformant,
            Tree::OtherXml => Status::Skipped,
            _ if self.checks.iter().any(|check| check.not_done.is_some()) => Status::Partial,
            _ => Status::Conformant,
        }
    }
}
