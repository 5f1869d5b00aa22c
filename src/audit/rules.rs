//! The list of every rule, for `explain`, reports and the checking of `--select`.

use std::ops::Deref;
use std::sync::{Arc, OnceLock};

use anyhow::bail;

use super::{across, auditor, clashes, corpora, near_miss};
use crate::base::phrase::nearest;
use crate::base::rule::{Explanation, Mends, Rule, Severity, covers};
use crate::checks::{odd, schema};
use crate::engines::relaxng;
use crate::engines::schematron;
use crate::settings::Policy;
use crate::tei;
use crate::xml;

const RULES: &[&Rule] = &[
    &auditor::NOT_READ,
    &auditor::INTERNAL_ERROR,
    &clashes::ID_CLASH,
    &clashes::MEMBER_REPEATED,
    &corpora::NOT_EXPANDED,
    &across::DUPLICATE_ROOT_ID,
    &across::LEFT_OUT,
    &near_miss::NEAR_MISS,
];

/// The rules written in Rust and those of the profiles of some policies, sorted by id. They are listed when first
/// needed, since to read the built-in profiles takes a fifth of the time of a search.
#[derive(Default)]
pub struct Explanations {
    policies: Vec<Arc<Policy>>,
    listed: OnceLock<Vec<Explanation>>,
}

impl Explanations {
    pub fn of<'a>(policies: impl Iterator<Item = &'a Arc<Policy>>) -> Self {
        Self { policies: policies.cloned().collect(), listed: OnceLock::new() }
    }
}

impl From<Vec<Explanation>> for Explanations {
    fn from(listed: Vec<Explanation>) -> Self {
        Self { policies: Vec::new(), listed: listed.into() }
    }
}

impl Deref for Explanations {
    type Target = [Explanation];

    fn deref(&self) -> &[Explanation] {
        self.listed.get_or_init(|| {
            let coded = [xml::RULES, tei::RULES, relaxng::RULES, schematron::RULES, schema::RULES, odd::RULES, RULES];
            let mut all: Vec<Explanation> = coded.concat().into_iter().map(Explanation::from).collect();
            all.extend(self.policies.iter().flat_map(|policy| policy.profiles.explanations()));
            all.sort_by(|first, second| first.id.cmp(&second.id));
            all.dedup_by(|first, second| first.id == second.id);
            all
        })
    }
}

/// A mistyped `--select` would check nothing and pass everything, so it is refused.
pub fn check_selectors<'a>(selectors: impl Iterator<Item = &'a String>, known: &Explanations) -> anyhow::Result<()> {
    for selector in selectors {
        // Schematron's rules are named by schemas that are not yet loaded.
        if covers("schematron", selector) || known.iter().any(|rule| covers(selector, &rule.id)) {
            continue;
        }
        let ids = || known.iter().map(|rule| rule.id.as_str());
        let families = ids().filter_map(|id| id.split('/').next());
        let without_family = ids().find(|id| id.split_once('/').is_some_and(|(_, name)| name == selector));
        match without_family.or_else(|| nearest(selector, ids().chain(families))) {
            Some(meant) => bail!("there is no rule or family `{selector}`; did you mean `{meant}`?"),
            None => bail!("there is no rule or family `{selector}`; `teiscope explain` lists them"),
        }
    }
    Ok(())
}

/// What can be said of a rule that a Schematron schema defines.
pub fn schematron_explanation(id: &str) -> Explanation {
    Explanation {
        id: id.into(),
        severity: Severity::Error,
        mends: Mends::None,
        summary: "A rule of a Schematron schema, named after its pattern.".into(),
        text: format!(
            "The schema's authors wrote its test and its message, and its role sets the severity. To learn more, look \
             for the pattern in the schema that the document declares; `teiscope show FILE` names that.\n\n\
             To leave the rule out:\n\n    teiscope check --ignore {id}"
        ),
    }
}
