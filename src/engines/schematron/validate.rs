//! Applies all rules to a document in one walk.

use super::dispatch::Candidate;
use super::message::WrittenMessage;
use super::plan::{AssertionNeeds, Plan};
use super::rules::{Assertion, Origin};
use super::{Mode, Pass, Schema};
use crate::base::rule::{Defect, Layer, Mends, Rule, Selection, Severity};
use crate::engines::xpath::{self, Needs, NodeRef, Places, Session};
use crate::xml::reference::percent_decoded;
use crate::xml::{Document, Fault, Loader, Node, NodeId, Site};

pub const NOT_EVALUATED: Rule = Rule {
    id: "schematron/not-evaluated",
    layer: Layer::Schematron,
    defect: Defect::Unchecked,
    severity: Severity::Warning,
    mends: Mends::None,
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
    /// Applies every selected rule, and adds the faults. With a `scope`, only the nodes at or under that element are
    /// contexts.
    pub fn validate(
        &self,
        document: &Document,
        scope: Option<NodeId>,
        selection: &Selection,
        loader: &dyn Loader,
        faults: &mut Vec<Fault>,
    ) {
        self.run(None, document, scope, selection, loader, faults);
    }

    /// Makes one pass over a collection, in a partial tree or in the whole.
    ///
    /// A local pass tells what the rules that it left out here would need. If that is nothing, a non-local pass finds nothing
    /// in this scope. Only a non-local pass leaves out the rules that did not compile.
    pub fn validate_pass(
        &self,
        pass: Pass<'_>,
        document: &Document,
        scope: Option<NodeId>,
        selection: &Selection,
        loader: &dyn Loader,
        faults: &mut Vec<Fault>,
    ) -> Needs {
        self.run(Some((pass, &self.plan(pass.boundary))), document, scope, selection, loader, faults)
    }

    fn run(
        &self,
        pass_and_plan: Option<(Pass<'_>, &Plan)>,
        document: &Document,
        scope: Option<NodeId>,
        selection: &Selection,
        loader: &dyn Loader,
        faults: &mut Vec<Fault>,
    ) -> Needs {
        let is_admitted =
            |rule| pass_and_plan.is_none_or(|(pass, plan)| pass.standalone.admits(plan.is_standalone(rule)));
        let is_wanted = |number: usize| selection.wants(&self.patterns[number].id);
        let top = scope.map_or(document.root(), |scope| document.node(scope));
        let mut run = Run {
            schema: self,
            session: Session::new(document).with_loader(loader).with_declarations(&self.declarations),
            wanted: self.rules.iter().map(|rule| is_wanted(rule.pattern) && is_admitted(rule)).collect(),
            mode: pass_and_plan.map_or(Mode::All, |(pass, _)| pass.mode),
            pass_and_plan,
            needs: Needs::Nothing,
            whole: if scope.is_some() { top } else { document.root_element() }.into(),
            failed: vec![false; self.rules.len()],
            faults,
        };
        for (number, rule) in self.rules.iter().enumerate() {
            if let Some((origin, error)) =
                rule.broken.as_ref().filter(|_| run.wanted[number] && run.mode != Mode::NonLocal)
            {
                run.not_evaluated(number, origin, run.whole, error);
            }
        }
        let mut candidates = Vec::new();
        for node in top.descendants_and_self().filter(|node| !node.is_stand_in()) {
            self.dispatch.for_node(node, &mut candidates);
            // Most nodes have no candidate, and are not worth a call.
            if !candidates.is_empty() {
                run.apply_rules(node, None, &mut candidates);
            }
            for (index, attribute) in node.attributes().enumerate() {
                self.dispatch.for_attribute(attribute, &mut candidates);
                if !candidates.is_empty() {
                    run.apply_rules(node, Some(index), &mut candidates);
                }
            }
        }
        for (number, pattern) in self.patterns.iter().enumerate() {
            if let Some(nodes) = pattern.subordinate.as_ref().filter(|_| run.mode != Mode::NonLocal) {
                run.apply_to_subordinate(number, nodes);
            }
        }
        run.needs
    }
}

struct Run<'a> {
    schema: &'a Schema,
    session: Session<'a>,
    /// For each rule, whether it is applied.
    wanted: Vec<bool>,
    mode: Mode,
    pass_and_plan: Option<(Pass<'a>, &'a Plan)>,
    /// What the parts that a local pass has left out would need.
    needs: Needs,
    /// Where a finding on the whole document points.
    whole: Site,
    /// For each rule, whether it has been reported as not evaluated.
    failed: Vec<bool>,
    faults: &'a mut Vec<Fault>,
}

impl Run<'_> {
    /// Fires the first rule of each pattern that matches, and leaves no candidates.
    fn apply_rules(&mut self, owner: Node<'_>, attribute: Option<usize>, candidates: &mut Vec<Candidate>) {
        candidates.sort_unstable();
        let node = attribute.map_or(owner.into(), |index| NodeRef::from(owner).attribute(index));
        let divided = self.pass_and_plan.filter(|_| self.mode != Mode::All);
        let plan = divided.map(|(pass, plan)| plan.needs_at(Places::of(owner, attribute.is_some(), pass.boundary)));
        // From a non-local context on, only the whole tree can tell which rule of the group fires.
        let (schema, mut decided, mut deferred) = (self.schema, None, None);
        for (number, alternative) in candidates.drain(..) {
            let (rule, needs) = (&schema.rules[number], plan.map(|plan| &plan[number]));
            if decided == Some(rule.exclusion_group) || !self.wanted[number] {
                continue;
            }
            if needs.is_some_and(|needs| needs.contexts[alternative].is_non_local()) {
                deferred = Some(rule.exclusion_group);
            }
            let is_deferred = deferred == Some(rule.exclusion_group);
            if let Some(needs) = needs.filter(|_| is_deferred && self.mode == Mode::Local) {
                self.needs.include(&needs.contexts[alternative]);
                needs.assertions.iter().for_each(|assertion| self.needs.include(&assertion.finding));
                continue;
            }
            match self.session.matches(&rule.contexts[alternative], node) {
                Ok(false) => continue,
                Ok(true) => {
                    for (index, assertion) in rule.assertions.iter().enumerate() {
                        if is_deferred
                            || needs.is_none_or(|it| self.is_for_this_pass(assertion, &it.assertions[index], node))
                        {
                            self.check((number, alternative), assertion, node);
                        }
                    }
                }
                Err(_) if self.mode == Mode::NonLocal && !is_deferred => {}
                Err(error) => self.not_evaluated(number, &rule.origin, self.site(node), &error),
            }
            decided = Some(rule.exclusion_group);
        }
    }

    /// Applies a pattern with `@documents` to the nodes of those documents.
    fn apply_to_subordinate(&mut self, pattern: usize, nodes: &Result<xpath::Expression, xpath::Error>) {
        let is_own = |(number, rule): &(usize, &super::rules::Rule)| rule.pattern == pattern && self.wanted[*number];
        let schema = self.schema;
        let rules: Vec<_> = schema.rules.iter().enumerate().filter(is_own).collect();
        let Some(&(first, first_rule)) = rules.first() else { return };
        let nodes = match nodes {
            _ if self.mode == Mode::Local => Err(xpath::Error::unable("@documents is not supported across a corpus")),
            Ok(nodes) => self.session.select_anywhere(nodes),
            Err(error) => Err(error.clone()),
        };
        let nodes = match nodes {
            Ok(nodes) => nodes,
            Err(error) => return self.not_evaluated(first, &first_rule.origin, self.whole, &error),
        };
        for node in nodes {
            let mut decided = None;
            for &(number, rule) in &rules {
                for (alternative, context) in rule.contexts.iter().enumerate() {
                    if decided == Some(rule.exclusion_group) {
                        break;
                    }
                    match self.session.matches(context, node) {
                        Ok(false) => continue,
                        Ok(true) => rule.assertions.iter().for_each(|it| self.check((number, alternative), it, node)),
                        Err(error) => self.not_evaluated(number, &rule.origin, self.whole, &error),
                    }
                    decided = Some(rule.exclusion_group);
                }
            }
        }
    }

    /// Whether an assertion falls to this pass. A local pass notes what it needs if it does not.
    fn is_for_this_pass(&mut self, assertion: &Assertion, needs: &AssertionNeeds, node: NodeRef) -> bool {
        if self.mode == Mode::Local && needs.finding.is_non_local() {
            // A non-local message is no reason to build the whole tree unless it is to be written.
            let holds = || self.session.test(&assertion.test, node).is_ok_and(|it| it != assertion.fires_when);
            if needs.test.is_non_local() || !holds() {
                self.needs.include(&needs.finding);
            }
        }
        needs.finding.is_non_local() == (self.mode == Mode::NonLocal)
    }

    fn check(&mut self, matched: Candidate, assertion: &Assertion, node: NodeRef) {
        let mut failure = None;
        match self.session.test(&assertion.test, node) {
            Ok(outcome) if outcome != assertion.fires_when => {}
            Ok(_) => self.faults.push(self.fault(matched, assertion, node, &mut |error| failure = Some(error))),
            Err(error) => failure = Some(error),
        }
        if let Some(error) = failure {
            self.not_evaluated(matched.0, &assertion.origin, self.site(node), &error);
        }
    }

    fn fault(
        &self,
        (rule, alternative): Candidate,
        assertion: &Assertion,
        node: NodeRef,
        on_error: &mut dyn FnMut(xpath::Error),
    ) -> Fault {
        let WrittenMessage { text: mut message, values } = assertion.message.write(&self.session, node, on_error);
        if message.is_empty() {
            message = format!("the test {} is {}", assertion.origin.quotation, assertion.fires_when);
        }
        let diagnostics = assertion.diagnostics.iter().map(|it| it.write(&self.session, node, &mut drop).text);
        let elsewhere = self.session.site(node).is_none().then(|| {
            let (uri, line) = self.session.address(node);
            format!("That is on line {line} of {}.", percent_decoded(uri.rsplit('/').next().unwrap_or_default()))
        });
        let help: Vec<String> = elsewhere
            .into_iter()
            .chain(diagnostics)
            .chain(assertion.see.iter().map(|url| format!("See {url}")))
            .collect();
        let help = Some(help.join(" ")).filter(|help| !help.is_empty());
        let kind = (Layer::Schematron, Defect::FailedTest);
        let fault = Fault::of(self.id(rule).to_owned(), kind, assertion.severity, self.site(node), message);
        let context = &self.schema.rules[rule].contexts[alternative];
        let reads = self.schema.declarations.attributes_read(context, &assertion.test);
        Fault { reads, ..fault.subject(assertion.subject(&values)).help(help) }
    }

    fn not_evaluated(&mut self, rule: usize, origin: &Origin, site: Site, error: &xpath::Error) {
        if std::mem::replace(&mut self.failed[rule], true) {
            return;
        }
        let (id, Origin { place, quotation }) = (self.id(rule), origin);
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
