//! Rules that are XPath tests.

use super::{Interest, View, Walk, Wording};
use crate::base::phrase::quoted;
use crate::base::rule::{Defect, Severity};
use crate::checks::profile::definition::Demand;
use crate::engines::xpath::{Error, Expression, Focus, NodeRef, Session};
use crate::xml::{Fault, Node, Site, chars};

impl<'a> Walk<'a> {
    pub(super) fn xpath_tests(&mut self) {
        let (subject, mut session) = (self.run.subject, None);
        let root = match self.run.view {
            View::Joined(_, scope) => subject.document.node(scope),
            _ => subject.document.root_element(),
        };
        for position in 0..self.interests.len() {
            let Demand::Test { test, context, of_root } = &self.rule(position).demand else { continue };
            if self.interests[position] == Interest::None {
                continue;
            }
            // It has no loader, so a stranger's profile reads no file through it.
            let session = session.get_or_insert_with(|| Session::new(subject.document));
            let matched = self.tested.iter().filter(|(rule, _)| *rule == position).map(|(_, element)| *element);
            let matched: Vec<Node<'a>> = matched.chain(self.roots(root).into_iter().filter(|_| *of_root)).collect();
            let focus = match (context, matched.first()) {
                (Some(context), _) => Focus::Selected(context),
                (None, None) => continue,
                (None, Some(first)) if matched.iter().all(|it| it.name() == first.name()) => {
                    Focus::Element(first.name())
                }
                (None, Some(_)) => Focus::AnyElement,
            };
            if !self.decides(test, focus, &matched) {
                continue;
            }
            let matched = matched.into_iter().map(NodeRef::from);
            let nodes = context.as_ref().map_or_else(|| Ok(matched.collect()), |context| session.select(context));

            // One finding says that the rule was not wholly checked; the other nodes are tested all the same.
            let mut failure = nodes.as_ref().err().map(|error| (Site::from(root), error.clone()));
            for node in nodes.unwrap_or_default() {
                if !session.site(node).and_then(|site| site.node).is_none_or(|node| self.is_in_scope(node)) {
                    continue;
                }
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

    /// The elements that a test with no context is made of: the root of each document.
    fn roots(&self, root: Node<'a>) -> Vec<Node<'a>> {
        let is_file = |node: &Node<'_>| node.parent().is_some_and(|it| it.span().source != node.span().source);
        match self.run.view {
            View::Expanded(boundary) => {
                let members = root.descendant_elements().filter(|it| boundary.members.contains(&it.name()));
                [root].into_iter().chain(members.filter(is_file)).collect()
            }
            _ => Vec::from_iter(self.run.subject.is_whole().then_some(root)),
        }
    }

    /// Whether this view is the one in which a test is evaluated. It also notes if the test must wait for the expanded
    /// corpus.
    fn decides(&mut self, test: &Expression, focus: Focus<'_>, matched: &[Node<'a>]) -> bool {
        let (View::Root(boundary) | View::Member(boundary) | View::Joined(boundary, _) | View::Expanded(boundary)) =
            self.run.view
        else {
            return true;
        };
        let reach = test.reach(focus, boundary);
        match self.run.view {
            // A path from `/TEI` finds nothing in a corpus, so it is meant for each member by itself.
            view if reach.assumes_standalone_document() => matches!(view, View::Root(_) | View::Member(_)),
            View::Member(_) => false,
            View::Expanded(_) => reach.needs.is_non_local(),
            _ if reach.needs.is_non_local() => {
                let has_nodes = matched.is_empty() || matched.iter().any(|node| self.is_in_scope(node.id()));
                self.outcome.wants_expanded |= has_nodes;
                false
            }
            _ => true,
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
            Wording { value, site: own.parent().map(|_| site), ..Wording::new(message, rule.statement.clone()) }
        });
        Ok(())
    }
}
