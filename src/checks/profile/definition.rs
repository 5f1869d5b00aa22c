//! A profile as its file defines it.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use rustc_hash::FxHashSet;

use super::limit::Limit;
use super::matcher::Matcher;
use super::proofing;
use super::table::Table;
use crate::base::rule::{Explanation, Mends, Severity};
use crate::engines::xpath::Expression;
use crate::tei::Field;
use crate::xml::Name;

/// A profile that has been read, with its paths compiled into one matcher.
#[derive(Default)]
pub struct Profile {
    pub name: String,
    pub description: String,
    /// `None` for a built-in profile.
    pub file: Option<PathBuf>,
    /// Each name or file, with the line that gives it.
    pub extends: Vec<(String, usize)>,
    pub rules: Vec<ProfileRule>,
    pub table: Table,
    pub(super) matcher: Matcher,
    /// What to do with an element, for each mark of the matcher.
    pub(super) actions: Vec<Vec<Action>>,
}

/// What to do with an element that a path has matched. Each holds the index of a rule, or of a row in the table.
#[derive(Clone, Copy)]
pub(super) enum Action {
    /// The element is what the rule speaks of.
    Check(usize),
    /// The element is one within which the rule counts.
    OpenScope(usize),
    /// The element is one to which the rule lets pointers lead.
    Accept(usize),
    UseRow(usize),
}

/// One `[[rule]]`.
pub struct ProfileRule {
    /// Its whole id, which starts with the name of the profile.
    pub id: String,
    pub severity: Severity,
    /// What it demands, put into words from its keys.
    pub statement: String,
    pub(super) summary: Option<String>,
    pub(super) explanation: Option<String>,
    pub(super) message: Option<String>,
    pub(super) help: Option<String>,
    /// The columns of the table for which it holds; empty for all.
    pub(super) columns: Vec<usize>,
    /// What it is about, as messages name it.
    pub(super) construct: String,
    /// Empty, or such as ` in <head>`.
    pub(super) place: String,
    /// The attribute at which its findings point, where the element has it.
    pub(super) reported_attribute: Option<Name>,
    /// The attribute that it speaks of, with its name as written.
    pub(super) attribute: Option<(Name, String)>,
    pub(super) demand: Demand,
}

/// What a rule demands, by the key that makes its kind.
pub(super) enum Demand {
    Forbid,
    Count {
        allowed: RangeInclusive<u32>,
        /// Only among the children of the scope.
        direct: bool,
    },
    Elements(FxHashSet<Name>),
    Limit(Limit),
    Fields(Vec<Field>),
    Application {
        /// Any one will do.
        idents: Vec<String>,
        earliest: Option<String>,
    },
    Test {
        test: Expression,
        /// Selects the nodes to test, in place of a path.
        context: Option<Expression>,
        /// Whether it is tested on the root, because it has neither a context nor a path.
        of_root: bool,
    },
}

impl ProfileRule {
    pub fn summary(&self) -> &str {
        self.summary.as_deref().unwrap_or(&self.statement)
    }

    fn mends(&self) -> Mends {
        match &self.demand {
            Demand::Limit(limit) if limit.can_mend() => Mends::Safe,
            _ => Mends::None,
        }
    }
}

impl Profile {
    /// The built-in `proofing`, whose rules are written in Rust.
    pub(super) fn proofing() -> Self {
        Self { name: proofing::NAME.into(), description: proofing::DESCRIPTION.into(), ..Self::default() }
    }

    /// Whether it is the built-in `proofing`. A user's profile may have that name too, since it was free in earlier
    /// releases.
    pub(super) fn is_proofing(&self) -> bool {
        self.file.is_none() && self.name == proofing::NAME
    }

    /// One explanation for each id, however many rules share it.
    pub fn explanations(&self) -> Vec<Explanation> {
        if self.is_proofing() {
            return proofing::RULES.map(Explanation::from).into();
        }
        let mut explanations = self.table.explanations(&self.name);
        let mut seen = FxHashSet::default();
        for first in self.rules.iter().filter(|rule| seen.insert(&rule.id)) {
            let sharing = || self.rules.iter().filter(|rule| rule.id == first.id);
            let prose = sharing().find_map(|rule| rule.explanation.as_ref().or(rule.help.as_ref()));
            // A lone rule without a summary of its own has its statement for one.
            let statements = sharing().filter(|_| first.summary.is_some() || sharing().count() > 1);
            let statements: String = statements.map(|rule| format!("\n    {}", rule.statement)).collect();
            let source = match &*statements {
                "" => format!("The profile {} demands this.", self.name),
                statements => format!("The profile {} demands:\n{statements}", self.name),
            };
            let text = prose.map_or_else(|| source.clone(), |prose| format!("{}\n\n{source}", prose.trim()));
            let (id, summary) = (first.id.clone(), first.summary().into());
            let mends = sharing().map(ProfileRule::mends).max().unwrap_or(Mends::None);
            explanations.push(Explanation { id, severity: first.severity, mends, summary, text });
        }
        explanations
    }
}
