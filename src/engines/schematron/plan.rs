//! Which parts of a schema need more of a collection than one member's partial tree.

use rustc_hash::FxHashSet;

use super::Schema;
use super::rules::{Assertion, Rule};
use crate::engines::xpath::{Boundary, Needs, Places, Reach, Survey};

pub struct Plan {
    /// By the place of the context node, and then by rule.
    needs: Vec<Vec<RuleNeeds>>,
    /// The numbers of the rivals among which one rule assumes a lone document.
    lone: FxHashSet<usize>,
}

pub struct RuleNeeds {
    /// By alternative.
    pub contexts: Vec<Needs>,
    pub assertions: Vec<AssertionNeeds>,
}

pub struct AssertionNeeds {
    pub test: Needs,
    /// That of the test, the message and the diagnostics together.
    pub finding: Needs,
}

impl Plan {
    pub fn new(schema: &Schema, boundary: &Boundary) -> Self {
        let survey = Survey { boundary, declarations: &schema.declarations };
        let needs_at = |place| schema.rules.iter().map(|rule| RuleNeeds::new(rule, place, survey)).collect();
        let lone = schema.rules.iter().filter(|rule| reach(rule, survey).assumes_lone_document());
        Self { needs: Places::each().map(needs_at).collect(), lone: lone.map(|rule| rule.rivals).collect() }
    }

    /// By rule, for a context node in this one place.
    pub fn needs_at(&self, place: Places) -> &[RuleNeeds] {
        &self.needs[place.index()]
    }

    pub fn is_lone(&self, rule: &Rule) -> bool {
        self.lone.contains(&rule.rivals)
    }
}

impl RuleNeeds {
    fn new(rule: &Rule, place: Places, survey: Survey<'_>) -> Self {
        let needs = |assertion: &Assertion| AssertionNeeds {
            test: survey.test(&assertion.test, place).needs,
            finding: reach_of_finding(assertion, place, survey).needs,
        };
        Self {
            contexts: rule.contexts.iter().map(|context| survey.pattern(context, place).0.needs).collect(),
            assertions: rule.assertions.iter().map(needs).collect(),
        }
    }
}

/// The reach of a whole rule, wherever it may match.
fn reach(rule: &Rule, survey: Survey<'_>) -> Reach {
    let (mut reach, mut matched) = (Reach::default(), Places::NONE);
    for (own, places) in rule.contexts.iter().map(|context| survey.pattern(context, Places::ALL)) {
        reach.include(&own);
        matched |= places;
    }
    rule.assertions.iter().for_each(|assertion| reach.include(&reach_of_finding(assertion, matched, survey)));
    reach
}

fn reach_of_finding(assertion: &Assertion, at: Places, survey: Survey<'_>) -> Reach {
    let mut reach = survey.test(&assertion.test, at);
    let messages = std::iter::once(&assertion.message).chain(&assertion.diagnostics);
    messages.flat_map(|message| message.values()).for_each(|value| reach.include(&survey.text(value, at)));
    reach
}
