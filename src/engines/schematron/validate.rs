//! Applies all rules to a document in one walk.

use super::Schema;
use super::dispatch::Candidate;
use super::rules::{Assertion, Written};
use crate::base::rule::{Defect, Layer, Rule, Selection, Severity};
use crate::engines::xpath::{self, NodeRef, Session};
use crate::xml::{Document, Fault, Loader, NodeId, Site};

pub const NOT_EVALUATED: Rule = Rule {
    id: "schematron/not-evaluated",
    layer: Layer::Schematron,
    defect: Defect::Unchecked,
    severity: Severity::Warning,
    summary: "A Schematron rule could not be evaluated.",
    explanation: "The rule may be broken by this document or not, so the document is at best partial. The schema's \
                  other rules were applied.\n\n\
                  Often a value in the document is not of the type that the rule takes for granted, such as a date \
                  that is none; the finding then points at it. Otherwise the rule has a mistake, reads a file that is \
                  not there, uses something that teiscope lacks, or takes more steps than a document of this size is \
                  allowed.\n\n\
                  To do without the rule, pass the id that the finding names to --ignore.",
};

impl Schema {
    /// With a `scope`, only nodes at or under that element are contexts.
    pub fn validate(
        &self,
        document: &Document,
        scope: Option<NodeId>,
        selection: &Selection,
        loader: &dyn Loader,
        faults: &mut Vec<Fault>,
    ) {
        let top = scope.map_or(document.root(), |scope| document.node(scope));
        let mut run = Run {
            schema: self,
            session: Session::new(document).with_loader(loader).with_declarations(&self.declarations),
            wanted: self.patterns.iter().map(|pattern| selection.wants(&pattern.id)).collect(),
            whole: if scope.is_some() { top } else { document.root_element() }.into(),
            failed: vec![false; self.rules.len()],
            faults,
        };
        for (number, rule) in self.rules.iter().enumerate() {
            if let Some((written, error)) = rule.broken.as_ref().filter(|_| run.wanted[rule.pattern]) {
                run.not_evaluated(number, written, run.whole, error);
            }
        }
        let mut candidates = Vec::new();
        for node in top.descendants_and_self().filter(|node| !node.is_stand_in()) {
            self.dispatch.for_node(node, &mut candidates);
            run.offer(node.into(), &mut candidates);
            for (index, attribute) in node.attributes().enumerate() {
                self.dispatch.for_attribute(attribute, &mut candidates);
                run.offer(NodeRef::from(node).attribute(index), &mut candidates);
            }
        }
    }
}

struct Run<'a> {
    schema: &'a Schema,
    session: Session<'a>,
    /// By pattern.
    wanted: Vec<bool>,
    /// Where a finding on the whole document points.
    whole: Site,
    /// By rule: it has been reported as not evaluated.
    failed: Vec<bool>,
    faults: &'a mut Vec<Fault>,
}

impl Run<'_> {
    /// Fires the first rule of each pattern that matches, and leaves no candidates.
    #[inline]
    fn offer(&mut self, node: NodeRef, candidates: &mut Vec<Candidate>) {
        if candidates.is_empty() {
            return;
        }
        candidates.sort_unstable();
        let (schema, mut decided) = (self.schema, None);
        for (number, alternative) in candidates.drain(..) {
            let rule = &schema.rules[number];
            if decided == Some(rule.rivals) || !self.wanted[rule.pattern] {
                continue;
            }
            match self.session.matches(&rule.contexts[alternative], node) {
                Ok(false) => continue,
                Ok(true) => rule.assertions.iter().for_each(|assertion| self.check(number, assertion, node)),
                Err(error) => self.not_evaluated(number, &rule.written, self.site(node), &error),
            }
            decided = Some(rule.rivals);
        }
    }

    fn check(&mut self, rule: usize, assertion: &Assertion, node: NodeRef) {
        let mut failure = None;
        match self.session.test(&assertion.test, node) {
            Ok(outcome) if outcome != assertion.fires_when => {}
            Ok(_) => self.faults.push(self.fault(rule, assertion, node, &mut |error| failure = Some(error))),
            Err(error) => failure = Some(error),
        }
        if let Some(error) = failure {
            self.not_evaluated(rule, &assertion.written, self.site(node), &error);
        }
    }

    fn fault(
        &self,
        rule: usize,
        assertion: &Assertion,
        node: NodeRef,
        on_error: &mut dyn FnMut(xpath::Error),
    ) -> Fault {
        let mut message = assertion.message.write(&self.session, node, on_error);
        if message.is_empty() {
            message = format!("the test {} is {}", assertion.written.quotation, assertion.fires_when);
        }
        let diagnostics = assertion.diagnostics.iter().map(|it| it.write(&self.session, node, &mut drop));
        let help: Vec<String> = diagnostics.chain(assertion.see.iter().map(|url| format!("See {url}"))).collect();
        let help = Some(help.join(" ")).filter(|help| !help.is_empty());
        let (kind, subject) = ((Layer::Schematron, Defect::FailedTest), assertion.written.quotation.clone());
        Fault::of(self.id(rule).to_owned(), kind, assertion.severity, self.site(node), message)
            .subject(subject)
            .help(help)
    }

    fn not_evaluated(&mut self, rule: usize, written: &Written, site: Site, error: &xpath::Error) {
        if std::mem::replace(&mut self.failed[rule], true) {
            return;
        }
        let (id, Written { place, quotation }) = (self.id(rule), written);
        let help = format!("The expression is {quotation}, at {place}. To do without the rule, pass --ignore {id}.");
        let fault = Fault::new(&NOT_EVALUATED, site, format!("{id} could not be evaluated: {error}"));
        self.faults.push(fault.subject(format!("{id} {quotation}")).help(help).unchecked());
    }

    fn id(&self, rule: usize) -> &str {
        &self.schema.patterns[self.schema.rules[rule].pattern].id
    }

    fn site(&self, node: NodeRef) -> Site {
        self.session.site(node).filter(|site| site.node != Some(NodeId(0))).unwrap_or(self.whole)
    }
}
