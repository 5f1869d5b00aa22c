//! Faults in the children of an element.

use super::{
    Adviser, MOST_SIBLINGS, Missing, Question, element_label, later_siblings, may_hold, namespace_label, nearest_name,
    place, tag,
};
use crate::base::phrase::{clipped, quoted};
use crate::engines::relaxng::automaton::Automaton;
use crate::engines::relaxng::operation::{LeafTest, Lookahead, Op};
use crate::engines::relaxng::pattern::{PatternId, PatternKinds};
use crate::engines::relaxng::rules::{ELEMENT_ORDER, MISPLACED_ELEMENT, MISSING_ELEMENT, STRAY_TEXT, UNKNOWN_ELEMENT};
use crate::xml::{Fault, Mend, Name, Node, NodeKind, Site, chars};

impl<'d> Adviser<'d> {
    pub fn nothing_allowed(&self) -> Fault {
        Fault::new(&MISPLACED_ELEMENT, self.document.root_element(), "the schema allows no document at all")
            .help("Its start pattern can match nothing. Mend the schema, or choose another.".to_owned())
    }

    /// An element that would be right if something came before it.
    pub fn too_early(&mut self, automaton: &mut Automaton<'_>, element: Node<'d>, state: PatternId) -> Fault {
        let (name, place) = (tag(element), place(element));
        let fits = |automaton: &mut Automaton<'_>, state| automaton.element(state, element.name()).leaves.is_allowed();
        let missing = self.missing(automaton, state, element, Op::NeededElements, fits);
        let needed = automaton.derive(state, Op::NeededElements);
        let late = later_siblings(element).find(|node| node.is_element() && may_hold(automaton, needed, node.name()));
        let help = match late {
            Some(late) => {
                self.late.insert(late.id(), element.into());
                Some(format!("The {} on line {} is out of order. Move it before {name}.", tag(late), late.line()))
            }
            None => missing.words.as_ref().map(|names| format!("Add {names} before {name}.")),
        };
        // What only comes too late is a fault of its own, whatever stands in its place.
        let cause = element.parent().filter(|_| late.is_none()).and_then(|parent| self.cause(parent, needed, &missing));
        let object = missing.in_brief("a required element");
        Fault::new(&MISSING_ELEMENT, element, format!("missing {object} before {name} {place}"))
            .help(help)
            .subject(format!("{} {}", parent_name(element), missing.subject()))
            .follows(cause)
            .mend(late.and_then(|late| Mend::order(late, element)))
    }

    /// An element that ends while its content is in `state`.
    pub fn incomplete(&mut self, automaton: &mut Automaton<'_>, element: Node<'d>, state: PatternId) -> Fault {
        let missing = self.endings.get(&state).cloned().unwrap_or_else(|| {
            let missing = self.missing(automaton, state, element, Op::NeededElements, |_, _| false);
            self.endings.insert(state, missing.clone());
            missing
        });
        let (name, object) = (tag(element), missing.in_brief("a required element"));
        Fault::new(&MISSING_ELEMENT, Site::end_tag(element), format!("{name} lacks {object}"))
            .help(missing.words.as_ref().map(|names| format!("Add {names} before {name} ends.")))
            .subject(missing.subject())
            .follows(self.cause(element, automaton.derive(state, Op::NeededElements), &missing))
    }

    /// The fault that explains a gap: the missing element misspelt, or a misplaced element or text in its place.
    fn cause(&self, parent: Node<'_>, needed: PatternId, missing: &Missing) -> Option<Site> {
        self.misspelt(parent, missing).or_else(|| self.misplaced.get(&(parent.id(), needed)).copied())
    }

    fn note_misplaced(&mut self, automaton: &mut Automaton<'_>, node: Node<'_>, state: PatternId) {
        if let Some(parent) = node.parent().filter(|_| !automaton.patterns().is_nullable(state)) {
            self.misplaced.entry((parent.id(), automaton.derive(state, Op::NeededElements))).or_insert(node.into());
        }
    }

    /// An element that fits neither `state` nor any later one, in a parent whose content began in `initial`.
    pub fn unexpected(
        &mut self,
        automaton: &mut Automaton<'_>,
        element: Node<'d>,
        state: PatternId,
        initial: PatternId,
    ) -> Fault {
        let (name, place) = (tag(element), place(element));
        if may_hold(automaton, initial, element.name()) {
            return self
                .out_of_order(automaton, element, state, initial)
                .follows(self.late.get(&element.id()).copied());
        }
        let definitions = automaton.element(automaton.leaves.any_element, element.name()).leaves;
        if automaton.names_in(definitions).is_empty() {
            return self.unknown(automaton, element, state, definitions.is_allowed());
        }
        self.note_misplaced(automaton, element, state);
        let help = self
            .wrappers(automaton, element, state)
            .map(|wrappers| format!("Move it, or wrap it in {wrappers}."))
            .or_else(|| self.allowed(automaton, element, state));
        Fault::new(&MISPLACED_ELEMENT, element, format!("{name} is not allowed {place}")).help(help)
    }

    /// An element that the schema does not name, though it may be `foreign`: allowed elsewhere by a wildcard.
    fn unknown(&mut self, automaton: &mut Automaton<'_>, element: Node<'d>, state: PatternId, foreign: bool) -> Fault {
        let (name, place, own) = (tag(element), place(element), element.name());
        let here = automaton.find(state, LeafTest::Element(None), Lookahead::Skipping);
        let anywhere = automaton.leaves.any_element;
        let known = if foreign { here } else { anywhere };
        let namesake = self.suggestion(Question::Namesake(known, own), || {
            automaton.names_in(known).iter().copied().find(|other| other.local() == own.local() && *other != own)
        });
        if let Some(namespace) = namesake.map(Name::namespace) {
            element
                .parent()
                .zip(namesake)
                .into_iter()
                .for_each(|(parent, meant)| self.note_meant(parent, meant, element.into()));
            let (actual, wanted) = (namespace_label(own.namespace()), clipped(namespace, 100));
            let help = match element.prefix() {
                "" => format!("It is in {actual}. Declare xmlns=\"{wanted}\" on it or on an ancestor."),
                _ => {
                    format!("It is in {actual}, but the schema's <{}> is in {}.", own.local(), namespace_label(&wanted))
                }
            };
            return Fault::new(&UNKNOWN_ELEMENT, element, format!("{name} {place} has the wrong namespace"))
                .help(help)
                .mend(element.prefix().is_empty().then(|| Mend::namespace(false, element, namespace)));
        }
        if foreign {
            let help =
                format!("It is in {}, which the schema admits only elsewhere.", namespace_label(own.namespace()));
            return Fault::new(&MISPLACED_ELEMENT, element, format!("{name} is not allowed {place}")).help(help);
        }
        let mut nearest =
            |among| self.suggestion(Question::NearestElement(among, own), || nearest_name(automaton, among, own));
        let (nearest_here, nearest_of_all) = (nearest(here), nearest(anywhere));
        let is_same_word = |other: &Name| other.local().eq_ignore_ascii_case(own.local());
        let meant =
            nearest_here.filter(|meant| is_same_word(meant) || takes_content(automaton, state, *meant, element));
        let message = format!("unknown element {name} {place}");
        if let Some(meant) = meant {
            element.parent().into_iter().for_each(|parent| self.note_meant(parent, meant, element.into()));
            let mend = (meant.namespace() == own.namespace()).then(|| Mend::element(element, meant.local()));
            let meant = element_label(meant, element);
            return Fault::new(&UNKNOWN_ELEMENT, element, format!("{message}; did you mean {meant}?"))
                .help(format!("Rename it to {meant}, the nearest name in the schema."))
                .mend(mend);
        }
        let elsewhere = nearest_of_all.filter(|_| nearest_here.is_none());
        let elsewhere =
            elsewhere.map(|other| format!("The schema has {}, but not here. ", element_label(other, element)));
        let help = self.allowed(automaton, element, state).map(|allowed| elsewhere.unwrap_or_default() + &allowed);
        Fault::new(&UNKNOWN_ELEMENT, element, message).help(help)
    }

    fn out_of_order(
        &mut self,
        automaton: &mut Automaton<'_>,
        element: Node<'d>,
        state: PatternId,
        initial: PatternId,
    ) -> Fault {
        let (name, place) = (tag(element), place(element));
        let fault = |kind: &str, what: &str| {
            Fault::new(&ELEMENT_ORDER, element, format!("{name} {what} {place}"))
                .subject(format!("{} {kind}", parent_name(element)))
        };
        let Some((obstacle, before)) = obstacle(automaton, element, initial) else {
            return fault("order", "is out of order").help(self.allowed(automaton, element, state));
        };
        let other = format!("the {} on line {}", tag(obstacle), obstacle.line());
        let moved = automaton.transition(before, LeafTest::Element(Some(element.name())), Lookahead::Skipping).next;
        if obstacle.name() == element.name() {
            fault("repeat", "occurs too often")
                .help(format!("No more may follow {other}. Merge the two, or remove one."))
        } else if may_hold(automaton, moved, obstacle.name()) {
            fault("order", "is out of order")
                .help(format!("It may not follow {other}. Move it before that."))
                .mend(Mend::order(element, obstacle))
        } else {
            fault("rival", &format!("may not stand with {}", tag(obstacle)))
                .help(format!("The schema allows either this or {other}. Remove or move one of them."))
        }
    }

    pub fn stray_text(&mut self, automaton: &mut Automaton<'_>, text: Node<'d>, state: PatternId) -> Fault {
        self.note_misplaced(automaton, text, state);
        let wrappers = self.wrappers(automaton, text, state);
        let written = chars::trim(text.text());
        let subject = match written.chars().next().filter(|_| written.trim().is_empty()) {
            Some(space) => format!("the character U+{:04X}, which is not white space in XML", u32::from(space)),
            None => quoted(&chars::collapse(&written[..written.floor_char_boundary(400)])),
        };
        let help = match wrappers {
            Some(wrappers) => format!("Remove {subject}, or wrap it in {wrappers}."),
            None => format!("Move or remove {subject}."),
        };
        let here = if automaton.patterns().holds(state, PatternKinds::TEXT) { "at this point " } else { "" };
        Fault::new(&STRAY_TEXT, text, format!("text is not allowed {here}{}", place(text))).help(help)
    }

    /// A sentence on what may stand where `node` does.
    fn allowed(&mut self, automaton: &mut Automaton<'_>, node: Node<'_>, state: PatternId) -> Option<String> {
        self.answer(Question::Allowed(state), |adviser| {
            let next = automaton.find(state, LeafTest::Element(None), Lookahead::Next);
            Some(match adviser.list_some(automaton, next, node) {
                Some(names) => format!("Here the schema allows {names}."),
                None if automaton.patterns().holds(state, PatternKinds::TEXT | PatternKinds::TYPED) => {
                    "Here the schema allows only text.".into()
                }
                None => "Here the schema allows nothing more.".into(),
            })
        })
    }
}

fn parent_name(node: Node<'_>) -> &'static str {
    node.parent_element().map_or("", |parent| parent.name().local())
}

/// Whether an element called `name` could hold the text and the known children that `element` has.
fn takes_content(automaton: &mut Automaton<'_>, state: PatternId, name: Name, element: Node<'_>) -> bool {
    let content = automaton.transition(state, LeafTest::Element(Some(name)), Lookahead::Skipping).content;
    element.children().take(MOST_SIBLINGS).all(|child| match child.kind() {
        NodeKind::Text => {
            chars::is_blank(child.text())
                || automaton.patterns().holds(content, PatternKinds::TEXT | PatternKinds::TYPED)
        }
        NodeKind::Element if !child.is_unread() => {
            let definitions = automaton.element(automaton.leaves.any_element, child.name()).leaves;
            !definitions.is_allowed() || may_hold(automaton, content, child.name())
        }
        _ => true,
    })
}

/// The earlier sibling after which the element had no place any more, and the state before that sibling.
fn obstacle<'d>(automaton: &mut Automaton<'_>, element: Node<'d>, initial: PatternId) -> Option<(Node<'d>, PatternId)> {
    let siblings = element.parent()?.children().take(MOST_SIBLINGS).filter(|node| node.is_element());
    let mut state = initial;
    for sibling in siblings.take_while(|sibling| *sibling != element && !sibling.is_unread()) {
        let mut next = automaton.element(state, sibling.name()).next;
        if !next.is_allowed() {
            next = automaton.transition(state, LeafTest::Element(Some(sibling.name())), Lookahead::Skipping).next;
        }
        if next.is_allowed() && next != state {
            if !may_hold(automaton, next, element.name()) {
                return Some((sibling, state));
            }
            state = next;
        }
    }
    None
}
