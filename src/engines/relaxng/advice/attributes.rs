//! Attributes that are not allowed, and attributes that are missing.

use super::{Adviser, Question, attribute_label, namespace_label, nearest_name, prefixed, tag};
use crate::base::phrase::clipped;
use crate::engines::relaxng::automaton::Automaton;
use crate::engines::relaxng::operation::{LeafTest, Lookahead, Op};
use crate::engines::relaxng::pattern::PatternId;
use crate::engines::relaxng::rules::{MISSING_ATTRIBUTE, UNKNOWN_ATTRIBUTE};
use crate::xml::{Attribute, Fault, Mend, Name, Node};

impl<'d> Adviser<'d> {
    /// An attribute that does not fit `state`, in a start tag that began in `initial`.
    pub fn unexpected_attribute(
        &mut self,
        automaton: &mut Automaton<'_>,
        attribute: Attribute<'d>,
        state: PatternId,
        initial: PatternId,
    ) -> Fault {
        let (element, own) = (attribute.owner(), attribute.name());
        let message = format!("@{} is not allowed on {}", clipped(&attribute.written_name(), 60), tag(element));
        if automaton.attribute(initial, own).leaves.is_allowed() {
            let other = conflicting(automaton, attribute, initial)
                .map_or("the attributes before it".into(), |conflicting| format!("@{}", conflicting.written_name()));
            return Fault::new(&UNKNOWN_ATTRIBUTE, attribute, format!("{message} together with {other}"))
                .help(format!("Remove it, or else change or remove {other}."));
        }
        let allowed = automaton.find(state, LeafTest::Attribute(None), Lookahead::Anywhere);
        let meant = self.suggestion(Question::NearestAttribute(allowed, own), || nearest_name(automaton, allowed, own));
        let meant = meant.filter(|meant| element.attribute_named(*meant).is_none());
        let written = meant.map(|meant| (prefixed(meant, element), meant.namespace()));
        let written = written.filter(|(written, namespace)| namespace.is_empty() || written.contains(':'));
        let help = match meant {
            Some(meant) => {
                self.note_meant(element, meant, attribute.into());
                Some(renaming(automaton, attribute, meant, state))
            }
            None => self.answer(Question::AllowedAttributes(allowed, element.name()), |adviser| {
                Some(match adviser.list_some(automaton, allowed, element) {
                    Some(names) => format!("Remove it. Here the schema allows {names}."),
                    None => "Remove it. The schema allows no further attribute here.".into(),
                })
            }),
        };
        Fault::new(&UNKNOWN_ATTRIBUTE, attribute, message)
            .help(help)
            .mend(written.map(|(name, _)| Mend::attribute(attribute, &name)))
    }

    pub fn missing_attributes(&mut self, automaton: &mut Automaton<'_>, element: Node<'d>, state: PatternId) -> Fault {
        let missing = self.missing(automaton, state, element, Op::NeededAttributes, |_, _| false);
        let message = format!("{} lacks {}", tag(element), missing.in_brief("a required attribute"));
        Fault::new(&MISSING_ATTRIBUTE, element, message)
            .help(missing.words.as_ref().map(|names| format!("Add {names} to the start tag.")))
            .subject(missing.subject())
            .follows(self.misspelt(element, &missing))
    }
}

/// Suggests another name for an attribute, and warns if that name would not take its value.
fn renaming(automaton: &mut Automaton<'_>, attribute: Attribute<'_>, meant: Name, state: PatternId) -> String {
    let element = attribute.owner();
    let label = attribute_label(meant, element);
    let is_undeclared = !meant.namespace().is_empty() && !label.contains(':');
    let namespace = is_undeclared.then(|| format!(" in {}", namespace_label(meant.namespace())));
    let transition = automaton.attribute(state, meant);
    let matched = automaton
        .matching(transition, transition.content, |automaton, value| automaton.accepts_attribute(value, attribute));
    let caveat = if matched.is_allowed() { "" } else { " That would need another value as well." };
    format!("Did you mean {label}{}?{caveat}", namespace.unwrap_or_default())
}

/// An earlier attribute whose mere presence rules this one out.
fn conflicting<'d>(
    automaton: &mut Automaton<'_>,
    attribute: Attribute<'d>,
    initial: PatternId,
) -> Option<Attribute<'d>> {
    attribute.owner().attributes().take_while(|other| *other != attribute).find(|other| {
        let after = automaton.attribute(initial, other.name()).next;
        after.is_allowed() && !automaton.attribute(after, attribute.name()).leaves.is_allowed()
    })
}
