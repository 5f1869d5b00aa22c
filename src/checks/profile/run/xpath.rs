//! Rules that are XPath tests.

use super::{Interest, Walk, Words};
use crate::base::phrase::quoted;
use crate::base::rule::{Defect, Severity};
use crate::checks::profile::definition::Demand;
use crate::engines::xpath::{Error, Expression, NodeRef, Session};
use crate::xml::{Fault, Node, Site, chars};

impl<'a> Walk<'a> {
    pub(super) fn xpath_tests(&mut self) {
        let (subject, mut session) = (self.run.subject, None);
        let root = subject.document.root_element();
        for position in 0..self.interests.len() {
            let Demand::Test { test, context, of_root } = &self.rule(position).demand else { continue };
            if self.interests[position] == Interest::None {
                continue;
            }
            // It has no loader, so a stranger's profile reads no file through it.
            let session = session.get_or_insert_with(|| Session::new(subject.document));
            let matched = self.tested.iter().filter(|(rule, _)| *rule == position).map(|(_, element)| *element);
            let matched = matched.chain((*of_root && subject.is_whole()).then_some(root)).map(NodeRef::from);
            let nodes = context.as_ref().map_or_else(|| Ok(matched.collect()), |context| session.select(context));

            // One finding says that the rule was not wholly checked; the other nodes are tested all the same.
            let mut failure = nodes.as_ref().err().map(|error| (Site::from(root), error.clone()));
            for node in nodes.unwrap_or_default() {
                if let Err(error) = self.xpath_test(position, test, session, node) {
                    failure.get_or_insert_with(|| (session.site(node).unwrap_or(root.into()), error));
                }
            }
            if let Some((site, error)) = failure {
                let fault = Fault::of(
                    self.rule(position).id.clone(),
                    (self.run.layer(), Defect::Unchecked),
                    Severity::Warning,
                    site,
                    format!("the test could not be evaluated: {error}"),
                );
                let help = "Mend the XPath in the profile, or the value that it could not use.".to_string();
                self.outcome.faults.push(fault.subject(&self.rule(position).construct).help(help).unchecked());
            }
        }
    }

    fn xpath_test(
        &mut self,
        position: usize,
        test: &Expression,
        session: &Session<'a>,
        node: NodeRef,
    ) -> Result<(), Error> {
        if session.test(test, node)? {
            return Ok(());
        }
        let (document, rule) = (self.run.subject.document, self.rule(position));
        let site = session.site(node).unwrap_or_default();
        let own = site.node.map_or(document.root(), |id| document.node(id));
        let element = std::iter::once(own).chain(own.ancestors()).find(|node| Node::is_element(*node));
        let element = element.unwrap_or(document.root_element());
        self.breach(position, element, || {
            let attribute = site.attribute.and_then(|name| element.attribute_named(name));
            let of = attribute.map(|attribute| format!("@{} of ", attribute.written_name())).unwrap_or_default();
            let message = format!("{of}<{}> fails the test {}", element.written_name(), rule.construct);
            let value = quoted(chars::trim(attribute.map_or(own.text(), |attribute| attribute.value())));
            Words { value, site: own.parent().map(|_| site), ..Words::new(message, rule.statement.clone()) }
        });
        Ok(())
    }
}
