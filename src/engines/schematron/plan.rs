//! Which parts of a schema need more of a collection than one member's partial tree.

use rustc_hash::FxHashSet;

use super::Schema;
use super::rules::{Assertion, Rule};
use crate::engines::xpath::{Boundary, Needs, Places, Reach, ReachAnalyser};

/// What each rule of a schema needs from outside a partial tree, for one shape of collection.
pub struct Plan {
    /// It is indexed by the place of the context node, and then by rule.
    needs: Vec<Vec<RuleNeeds>>,
    /// The exclusion groups in which some rule assumes a standalone document.
    standalone: FxHashSet<usize>,
}

pub struct RuleNeeds {
    /// What each alternative of the context needs.
    pub contexts: Vec<Needs>,
    pub assertions: Vec<AssertionNeeds>,
}

pub struct AssertionNeeds {
    pub test: Needs,
    /// What the test, the message and the diagnostics need together.
    pub finding: Needs,
}

impl Plan {
    pub fn new(schema: &Schema, boundary: &Boundary) -> Self {
        let analyser = ReachAnalyser { boundary, declarations: &schema.declarations };
        let needs_at = |place| schema.rules.iter().map(|rule| RuleNeeds::new(rule, place, analyser)).collect();
        let standalone = schema.rules.iter().filter(|rule| reach(rule, analyser).assumes_standalone_document());
        Self {
            needs: Places::each().map(needs_at).collect(),
            standalone: standalone.map(|rule| rule.exclusion_group).collect(),
        }
    }

    /// What each rule needs, for a context node in this one place.
    pub fn needs_at(&self, place: Places) -> &[RuleNeeds] {
        &self.needs[place.index()]
    }

    pub fn is_standalone(&self, rule: &Rule) -> bool {
        self.standalone.contains(&rule.exclusion_group)
    }
}

impl RuleNeeds {
    fn new(rule: &Rule, place: Places, analyser: ReachAnalyser<'_>) -> Self {
        let needs = |assertion: &Assertion| AssertionNeeds {
            test: analyser.test(&assertion.test, place).needs,
            finding: reach_of_finding(assertion, place, analyser).needs,
        };
        Self {
            contexts: rule.contexts.iter().map(|context| analyser.pattern(context, place).0.needs).collect(),
            assertions: rule.assertions.iter().map(needs).collect(),
        }
    }
}

/// The reach of a whole rule, wherever it may match.
fn reach(rule: &Rule, analyser: ReachAnalyser<'_>) -> Reach {
    let (mut reach, mut matched) = (Reach::default(), Places::NONE);
    for (own, places) in rule.contexts.iter().map(|context| analyser.pattern(context, Places::ALL)) {
        reach.include(&own);
        matched |= places;
    }
    rule.assertions.iter().for_each(|assertion| reach.include(&reach_of_finding(assertion, matched, analyser)));
    reach
}

fn reach_of_finding(assertion: &Assertion, at: Places, analyser: ReachAnalyser<'_>) -> Reach {
    let mut reach = analyser.test(&assertion.test, at);
    let messages = std::iter::once(&assertion.message).chain(&assertion.diagnostics);
    messages.flat_map(|message| message.values()).for_each(|value| reach.include(&analyser.text(value, at)));
    reach
}
