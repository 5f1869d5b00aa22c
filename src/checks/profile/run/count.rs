//! Rules that require or count a construct within each of their scopes.

use super::{View, Walk, Wording};
use crate::base::phrase::counted;
use crate::base::rule::Defect;
use crate::checks::profile::definition::Demand;
use crate::checks::profile::wording::times;
use crate::xml::{Node, NodeId};

/// An element within which a rule is counting, and whose end the walk has not reached.
pub struct OpenScope<'a> {
    /// An element, or the document.
    node: Node<'a>,
    count: u32,
    last: Option<Node<'a>>,
    /// It holds a stand-in, which may stand for what is required.
    excused: bool,
}

impl<'a> Walk<'a> {
    pub(super) fn open_scope(&mut self, rule: usize, node: Node<'a>) {
        self.close_before(rule, node.id());
        self.scopes[rule].push(OpenScope { node, count: 0, last: None, excused: false });
    }

    /// Counts in the innermost scope only; a scope hands its count outward when it closes.
    pub(super) fn count(&mut self, rule: usize, element: Node<'a>, scope: NodeId) {
        self.close_before(rule, element.id());
        let open = &mut self.scopes[rule];
        if let Ok(position) = open.binary_search_by_key(&scope, |open| open.node.id()) {
            open[position].count += 1;
            open[position].last = Some(element);
        }
    }

    pub(super) fn excuse_scopes(&mut self, stand_in: Node<'a>) {
        for rule in 0..self.scopes.len() {
            self.close_before(rule, stand_in.id());
            if let Some(innermost) = self.scopes[rule].last_mut() {
                innermost.excused = true;
            }
        }
    }

    pub(super) fn close_scopes(&mut self) {
        (0..self.scopes.len()).for_each(|rule| self.close_before(rule, NodeId(u32::MAX)));
    }

    fn holds_members(&self, element: Node<'a>) -> bool {
        match self.run.view {
            View::Alone => false,
            View::Root(boundary) | View::Member(boundary) | View::Joined(boundary, _) | View::Expanded(boundary) => {
                let is_member = |child: Node<'_>| boundary.members.contains(&child.name());
                boundary.containers.contains(&element.name()) && element.child_elements().any(is_member)
            }
        }
    }

    fn close_before(&mut self, position: usize, next: NodeId) {
        let rule = self.rule(position);
        let Demand::Count { allowed, direct } = &rule.demand else { return };
        while let Some(scope) = self.scopes[position].pop_if(|scope| scope.node.end() <= next) {
            if let Some(outer) = self.scopes[position].last_mut().filter(|_| !direct) {
                outer.count += scope.count;
                outer.last = scope.last.into_iter().chain(outer.last).max_by_key(|node| node.id());
                outer.excused |= scope.excused;
            }
            let is_document = !scope.node.is_element();
            let element = if is_document { scope.node.document().root_element() } else { scope.node };
            // What is asked of a document is asked of each member, and what is asked of a <teiCorpus> needs them all.
            let is_corpus = !is_document && self.holds_members(element);
            match self.run.view {
                View::Root(_) | View::Joined(..) if is_corpus => {
                    let is_settled = scope.count >= *allowed.start() && *allowed.end() == u32::MAX;
                    self.outcome.wants_expanded |= !is_settled && self.is_in_scope(element.id());
                    continue;
                }
                View::Member(_) if is_corpus => continue,
                View::Joined(..) if is_document => continue,
                View::Expanded(_) if !is_corpus => continue,
                _ => {}
            }
            let is_excused = scope.excused || is_document && !self.run.subject.is_whole();
            let at = match scope.last {
                Some(surplus) if scope.count > *allowed.end() => surplus,
                _ if scope.count < *allowed.start() && !is_excused => element,
                _ => continue,
            };
            self.breach(position, at, || {
                let owner = if is_document { "the document".into() } else { format!("<{}>", element.written_name()) };
                let message = match (scope.count, allowed.start()) {
                    (0, 1) => format!("{owner} lacks {}", rule.construct),
                    (count, _) => {
                        format!("{owner} has {} {}, not {}", rule.construct, counted(count, "time"), times(allowed))
                    }
                };
                let lacking = if rule.attribute.is_some() { Defect::MissingAttribute } else { Defect::MissingElement };
                Wording {
                    cause: (scope.count < *allowed.start()).then(|| (lacking, rule.construct.clone())),
                    site: Some(at.into()),
                    value: scope.count.to_string(),
                    ..Wording::new(message, rule.statement.clone())
                }
            });
        }
    }
}
