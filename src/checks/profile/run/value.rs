//! Rules that limit the value of an attribute or the text of an element.

use std::borrow::Cow;

use super::{View, Walk, Wording};
use crate::base::phrase::quoted;
use crate::base::rule::Defect;
use crate::checks::profile::definition::Demand;
use crate::checks::profile::limit::{Breach, Candidate, Limit};
use crate::checks::profile::vocabulary::VOCABULARY;
use crate::tei::NAMESPACE;
use crate::xml::{Mend, Node, chars};

/// The nearest of a long list of values is sought only for the first faults of a document.
const SHORT_LIST: usize = 32;
const FAULTS_WITH_SUGGESTIONS: usize = 500;

impl<'a> Walk<'a> {
    pub(super) fn limit(&mut self, position: usize, limit: &Limit, element: Node<'a>) {
        let rule = self.rule(position);
        let (text, is_list) = match &rule.attribute {
            None => (text_without_notes(element), false),
            Some((name, written)) => match element.attribute_named(*name) {
                Some(attribute) => {
                    self.pointers.extend(limit.points_to.is_some().then_some((position, attribute)));
                    (Cow::Borrowed(attribute.value()), VOCABULARY.is_list(element.name(), *name))
                }
                None if limit.required => {
                    let message = || format!("<{}> lacks @{written}", element.written_name());
                    let cause = || Some((Defect::MissingAttribute, format!("@{written}")));
                    let wording = || Wording {
                        value: "no value".into(),
                        cause: cause(),
                        ..Wording::new(message(), rule.statement.clone())
                    };
                    return self.breach(position, element, wording);
                }
                None => return,
            },
        };
        let is_short = limit.values.as_ref().is_none_or(|values| values.len() <= SHORT_LIST);
        let candidate = Candidate {
            value: &chars::collapse(&text),
            is_list,
            suggest: is_short || (self.outcome.breaches[position].count as usize) < FAULTS_WITH_SUGGESTIONS,
            written_in: element.document().source(element.span().source).path(),
            files: self.run.files,
        };
        if let Some(breach) = limit.breach(&candidate, &mut self.outcome.dependencies) {
            self.faulty_value(position, element, breach);
        }
    }

    pub(super) fn follow_pointers(&mut self) {
        let document = self.run.subject.document;
        for (position, attribute) in std::mem::take(&mut self.pointers) {
            let Demand::Limit(Limit { points_to: Some(wanted), .. }) = &self.rule(position).demand else {
                continue;
            };
            if matches!(self.run.view, View::Member(_)) || !self.is_in_scope(attribute.owner().id()) {
                continue;
            }
            for pointer in chars::tokens(attribute.value()) {
                let is_sound = pointer.strip_prefix('#').is_some_and(|id| match document.element_by_id(id) {
                    Some(target) => self.accepts(position, target),
                    None if matches!(self.run.view, View::Root(_) | View::Joined(..)) => {
                        self.outcome.wants_expanded = true;
                        true
                    }
                    // What is not here may be in what was not read, or in the document that includes a fragment.
                    None => self.has_unread || !self.run.subject.is_whole(),
                });
                if !is_sound {
                    let help = Some(format!("Write # and then the xml:id of {wanted} in this document."));
                    let breach = Breach { help, ..Breach::new(pointer, format!("does not point to {wanted}")) };
                    self.faulty_value(position, attribute.owner(), breach);
                }
            }
        }
    }

    fn faulty_value(&mut self, position: usize, element: Node<'a>, breach: Breach) {
        let attribute = &self.rule(position).attribute;
        self.breach(position, element, || {
            let Breach { value, complaint, suggestion, meant, help, severity } = breach;
            let mend = meant.and_then(|(meant, is_safe)| match attribute {
                Some((name, _)) => Mend::value(is_safe, element.attribute_named(*name)?, &value, &meant),
                None => Mend::text(is_safe, element, &value, &meant),
            });
            let cause = Some((Defect::InvalidValue, value.clone()));
            let (value, of) = (quoted(&value), attribute.as_ref().map(|(_, written)| format!("@{written} of ")));
            let message = format!("{value} in {}<{}> {complaint}", of.unwrap_or_default(), element.written_name());
            Wording {
                message,
                help,
                value,
                suggestion,
                severity,
                cause,
                mend,
                site: attribute.is_none().then(|| element.into()),
            }
        });
    }
}

/// A footnote on a title is no part of the title.
fn text_without_notes(element: Node<'_>) -> Cow<'_, str> {
    let is_note = |node: Node<'_>| node.is_element() && node.name().is(NAMESPACE, "note");
    if !element.descendants().any(is_note) {
        return Cow::Borrowed(element.text());
    }
    let (mut text, mut resume) = (String::new(), element.id());
    for node in element.descendants() {
        if node.id() >= resume && is_note(node) {
            resume = node.end();
        } else if node.id() >= resume && node.is_text() {
            text += node.text();
        }
    }
    Cow::Owned(text)
}
