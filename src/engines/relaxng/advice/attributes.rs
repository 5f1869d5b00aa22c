//! Attributes that are not allowed, and attributes that are missing.

use super::{Adviser, Question, attribute_label, names_in, namespace_label, tag};
use crate::base::phrase::{clipped, nearest};
use crate::engines::relaxng::automaton::Automaton;
use crate::engines::relaxng::derive::{Op, Reach, Sought};
use crate::engines::relaxng::pattern::Id;
use crate::engines::relaxng::rules::{MISSING_ATTRIBUTE, UNKNOWN_ATTRIBUTE};
use crate::xml::{Attribute, Fault, Node};

const SUGGESTION: &str = "Did you mean ";

impl<'d> Adviser<'d> {
    /// An attribute that does not fit `state`, in a start tag that began in `initial`.
    pub fn unexpected_attribute(
        &mut self,
        automaton: &mut Automaton<'_>,
        attribute: Attribute<'d>,
        state: Id,
        initial: Id,
    ) -> Fault {
        let (element, own) = (attribute.owner(), attribute.name());
        let message = format!("@{} is not allowed on {}", clipped(&attribute.written_name(), 60), tag(element));
        if automaton.attribute(initial, own).leaves.is_allowed() {
            let other = rival(automaton, attribute, initial)
                .map_or("the attributes before it".into(), |rival| format!("@{}", rival.written_name()));
            return Fault::new(&UNKNOWN_ATTRIBUTE, attribute, format!("{message} together with {other}"))
                .help(format!("Remove it, or else change or remove {other}."));
        }
        let help = self.answer(Question::Attribute(state, element.name(), own), |adviser| {
            let allowed = automaton.find(state, Sought::Attribute(None), Reach::Anywhere);
            let names = names_in(automaton, allowed);
            let called = |local: &str| names.iter().find(|name| name.local() == local);
            let near = || nearest(own.local(), names.iter().map(|name| name.local())).and_then(called);
            if let Some(meant) = called(own.local()).or_else(near) {
                let label = attribute_label(*meant, element);
                let is_undeclared = !meant.namespace().is_empty() && !label.contains(':');
                let namespace = is_undeclared.then(|| format!(" in {}", namespace_label(meant.namespace())));
                return Some(format!("{SUGGESTION}{label}{}?", namespace.unwrap_or_default()));
            }
            Some(match adviser.some_of(automaton, allowed, element) {
                Some(names) => format!("Remove it. Here the schema allows {names}."),
                None => "Remove it. The schema allows no further attribute here.".into(),
            })
        });
        if let Some(meant) = help.as_deref().and_then(|help| help.strip_prefix(SUGGESTION)?.strip_suffix('?')) {
            self.note_meant(element, meant, attribute.into());
        }
        Fault::new(&UNKNOWN_ATTRIBUTE, attribute, message).help(help)
    }

    pub fn missing_attributes(&mut self, automaton: &mut Automaton<'_>, element: Node<'d>, state: Id) -> Fault {
        let missing = self.missing(automaton, state, element, Op::NeededAttributes, |_, _| false);
        let message = format!("{} lacks {}", tag(element), missing.in_brief("a required attribute"));
        let slip = self.misspelt(Some(element), &missing);
        let subject = missing.in_brief("").to_owned();
        let help = missing.names.map(|names| format!("Add {names} to the start tag."));
        Fault::new(&MISSING_ATTRIBUTE, element, message).help(help).subject(subject).follows(slip)
    }
}

/// An earlier attribute whose mere presence rules this one out.
fn rival<'d>(automaton: &mut Automaton<'_>, attribute: Attribute<'d>, initial: Id) -> Option<Attribute<'d>> {
    attribute.owner().attributes().take_while(|other| *other != attribute).find(|other| {
        let after = automaton.attribute(initial, other.name()).next;
        after.is_allowed() && !automaton.attribute(after, attribute.name()).leaves.is_allowed()
    })
}
