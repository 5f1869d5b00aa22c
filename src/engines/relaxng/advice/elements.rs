//! Faults in the children of an element.

use super::{Adviser, Question, element_label, names_in, namespace_label, place, tag};
use crate::base::phrase::{clipped, nearest, quoted};
use crate::engines::relaxng::automaton::Automaton;
use crate::engines::relaxng::derive::{Op, Reach, Sought};
use crate::engines::relaxng::name_class::NameClass;
use crate::engines::relaxng::pattern::{Holds, Id};
use crate::engines::relaxng::rules::{ELEMENT_ORDER, MISPLACED_ELEMENT, MISSING_ELEMENT, STRAY_TEXT, UNKNOWN_ELEMENT};
use crate::xml::{Fault, Name, Node, Site, chars};

/// How many sibling nodes are looked at to find where an element belongs.
const MOST_SIBLINGS: usize = 200;

impl<'d> Adviser<'d> {
    pub fn nothing_allowed(&self) -> Fault {
        Fault::new(&MISPLACED_ELEMENT, self.document.root_element(), "the schema allows no document at all")
            .help("Its start pattern can match nothing. Mend the schema, or choose another.".to_owned())
    }

    /// An element that would be right if something came before it.
    pub fn too_early(&mut self, automaton: &mut Automaton<'_>, element: Node<'d>, state: Id) -> Fault {
        let (name, place) = (tag(element), place(element));
        let fits = |automaton: &mut Automaton<'_>, state| automaton.element(state, element.name()).leaves.is_allowed();
        let missing = self.missing(automaton, state, element, Op::NeededElements, fits);
        let needed = automaton.derive(state, Op::NeededElements);
        let mut later = std::iter::successors(element.next_sibling(), |node| node.next_sibling()).take(MOST_SIBLINGS);
        let help = match later.find(|node| node.is_element() && may_hold(automaton, needed, node.name())) {
            Some(late) => {
                self.late.insert(late.id(), element.into());
                Some(format!("The {} on line {} is out of order. Move it before {name}.", tag(late), late.line()))
            }
            None => missing.names.as_ref().map(|names| format!("Add {names} before {name}.")),
        };
        let subject = missing.in_brief("a required element");
        Fault::new(&MISSING_ELEMENT, element, format!("missing {subject} before {name} {place}"))
            .help(help)
            .subject(missing.in_brief(""))
            .follows(self.misspelt(element.parent(), &missing))
    }

    /// An element that ends while its content is in `state`.
    pub fn incomplete(&mut self, automaton: &mut Automaton<'_>, element: Node<'d>, state: Id) -> Fault {
        let missing = self.endings.get(&state).cloned().unwrap_or_else(|| {
            let missing = self.missing(automaton, state, element, Op::NeededElements, |_, _| false);
            self.endings.insert(state, missing.clone());
            missing
        });
        let (name, object) = (tag(element), missing.in_brief("a required element"));
        let help = missing.names.as_ref().map(|names| format!("Add {names} before {name} ends."));
        let slip = self.misspelt(Some(element), &missing);
        Fault::new(&MISSING_ELEMENT, Site::end_tag(element), format!("{name} lacks {object}"))
            .help(help)
            .subject(missing.in_brief(""))
            .follows(slip)
    }

    /// An element that fits neither `state` nor any later one, in a parent whose content began in `initial`.
    pub fn unexpected(&mut self, automaton: &mut Automaton<'_>, element: Node<'d>, state: Id, initial: Id) -> Fault {
        let (name, place) = (tag(element), place(element));
        if may_hold(automaton, initial, element.name()) {
            return self
                .out_of_order(automaton, element, state, initial)
                .follows(self.late.get(&element.id()).copied());
        }
        let definitions = automaton.element(automaton.leaves.any_element, element.name()).leaves;
        if names_in(automaton, definitions).is_empty() {
            return self.unknown(automaton, element, state, definitions.is_allowed());
        }
        let wrappers = self.answer(Question::Wrappers(state, element.name()), |adviser| {
            adviser
                .wrappers(automaton, element, state, |automaton, content| may_hold(automaton, content, element.name()))
        });
        let help = wrappers
            .map(|wrappers| format!("Move it, or wrap it in {wrappers}."))
            .or_else(|| self.allowed(automaton, element, state));
        Fault::new(&MISPLACED_ELEMENT, element, format!("{name} is not allowed {place}")).help(help)
    }

    /// An element that the schema does not name, though it may be `foreign`: allowed elsewhere by a wildcard.
    fn unknown(&mut self, automaton: &mut Automaton<'_>, element: Node<'d>, state: Id, foreign: bool) -> Fault {
        let (name, place, own) = (tag(element), place(element), element.name());
        let here = automaton.find(state, Sought::Element(None), Reach::Skipping);
        let anywhere = automaton.leaves.any_element;
        let known = if foreign { here } else { anywhere };
        let namesake =
            self.answer(Question::Namesake(known, own), |_| namesake(automaton, known, own).map(String::from));
        if let Some(namespace) = namesake {
            let (actual, wanted) = (namespace_label(own.namespace()), clipped(&namespace, 100));
            let help = match element.prefix() {
                "" => format!("It is in {actual}. Declare xmlns=\"{wanted}\" on it or on an ancestor."),
                _ => {
                    format!("It is in {actual}, but the schema's <{}> is in {}.", own.local(), namespace_label(&wanted))
                }
            };
            return Fault::new(&UNKNOWN_ELEMENT, element, format!("{name} {place} has the wrong namespace")).help(help);
        }
        if foreign {
            let help =
                format!("It is in {}, which the schema admits only elsewhere.", namespace_label(own.namespace()));
            return Fault::new(&MISPLACED_ELEMENT, element, format!("{name} is not allowed {place}")).help(help);
        }
        let suggestion = self.answer(Question::NearestElement(here, own), |_| {
            [here, anywhere].into_iter().find_map(|leaves| {
                let names = names_in(automaton, leaves);
                let local = nearest(own.local(), names.iter().map(|name| name.local()))?;
                names.iter().find(|name| name.local() == local).map(|name| element_label(*name, element))
            })
        });
        if let Some((parent, meant)) = element.parent().zip(suggestion.as_deref()) {
            self.note_meant(parent, meant, element.into());
        }
        let message = format!("unknown element {name} {place}");
        match suggestion {
            Some(meant) => Fault::new(&UNKNOWN_ELEMENT, element, format!("{message}; did you mean {meant}?"))
                .help(format!("Rename it to {meant}, the nearest name in the schema.")),
            None => Fault::new(&UNKNOWN_ELEMENT, element, message).help(self.allowed(automaton, element, state)),
        }
    }

    fn out_of_order(&mut self, automaton: &mut Automaton<'_>, element: Node<'d>, state: Id, initial: Id) -> Fault {
        let (name, place) = (tag(element), place(element));
        let fault = |what: &str| Fault::new(&ELEMENT_ORDER, element, format!("{name} {what} {place}"));
        let Some((obstacle, before)) = obstacle(automaton, element, initial) else {
            return fault("is out of order").help(self.allowed(automaton, element, state));
        };
        let other = format!("the {} on line {}", tag(obstacle), obstacle.line());
        let moved = automaton.step(before, Sought::Element(Some(element.name())), Reach::Skipping).next;
        if obstacle.name() == element.name() {
            fault("occurs too often").help(format!("No more may follow {other}. Merge the two, or remove one."))
        } else if may_hold(automaton, moved, obstacle.name()) {
            fault("is out of order").help(format!("It may not follow {other}. Move it before that."))
        } else {
            fault(&format!("may not stand with {}", tag(obstacle)))
                .help(format!("The schema allows either this or {other}. Remove or move one of them."))
        }
    }

    pub fn stray_text(&mut self, automaton: &mut Automaton<'_>, text: Node<'d>, state: Id) -> Fault {
        let wrappers = self.answer(Question::TextWrappers(state), |adviser| {
            adviser
                .wrappers(automaton, text, state, |automaton, content| automaton.patterns().holds(content, Holds::TEXT))
        });
        let written = chars::trim(text.text());
        let subject = match written.chars().next().filter(|_| written.trim().is_empty()) {
            Some(space) => format!("the character U+{:04X}, which is not white space in XML", u32::from(space)),
            None => quoted(&chars::collapse(&written[..written.floor_char_boundary(400)])),
        };
        let help = match wrappers {
            Some(wrappers) => format!("Remove {subject}, or wrap it in {wrappers}."),
            None => format!("Move or remove {subject}."),
        };
        let here = if automaton.patterns().holds(state, Holds::TEXT) { "at this point " } else { "" };
        Fault::new(&STRAY_TEXT, text, format!("text is not allowed {here}{}", place(text))).help(help)
    }

    /// The elements that may stand where `node` does, and whose content `suits` it.
    fn wrappers(
        &mut self,
        automaton: &mut Automaton<'_>,
        node: Node<'_>,
        state: Id,
        suits: impl Fn(&mut Automaton<'_>, Id) -> bool,
    ) -> Option<String> {
        let next = automaton.find(state, Sought::Element(None), Reach::Next);
        let wrappers = automaton.map_branches(next, |automaton, element| {
            let content = automaton.leaves.content(automaton.patterns().get(element));
            if suits(automaton, content) { element } else { Id::NOT_ALLOWED }
        });
        self.some_of(automaton, wrappers, node)
    }

    /// A sentence on what may stand where `node` does.
    fn allowed(&mut self, automaton: &mut Automaton<'_>, node: Node<'_>, state: Id) -> Option<String> {
        self.answer(Question::Allowed(state), |adviser| {
            let next = automaton.find(state, Sought::Element(None), Reach::Next);
            Some(match adviser.some_of(automaton, next, node) {
                Some(names) => format!("Here the schema allows {names}."),
                None if automaton.patterns().holds(state, Holds::TEXT | Holds::TYPED) => {
                    "Here the schema allows only text.".into()
                }
                None => "Here the schema allows nothing more.".into(),
            })
        })
    }
}

/// Whether an element of this name may stand anywhere in what `state` has left.
fn may_hold(automaton: &mut Automaton<'_>, state: Id, name: Name) -> bool {
    automaton.find(state, Sought::Element(Some(name)), Reach::Skipping).is_allowed()
}

/// The namespace of an element among the `leaves` that has the same local name.
fn namesake(automaton: &Automaton<'_>, leaves: Id, name: Name) -> Option<&'static str> {
    let mut found = None;
    automaton.for_each_name(leaves, |class| match class {
        NameClass::Name(other) if other.local() == name.local() && *other != name => {
            found = found.or(Some(other.namespace()));
        }
        _ => {}
    });
    found
}

/// The earlier sibling after which the element had no place any more, and the state before that sibling.
fn obstacle<'d>(automaton: &mut Automaton<'_>, element: Node<'d>, initial: Id) -> Option<(Node<'d>, Id)> {
    let siblings = element.parent()?.children().take(MOST_SIBLINGS).filter(|node| node.is_element());
    let mut state = initial;
    for sibling in siblings.take_while(|sibling| *sibling != element && !sibling.is_unread()) {
        let mut next = automaton.element(state, sibling.name()).next;
        if !next.is_allowed() {
            next = automaton.step(state, Sought::Element(Some(sibling.name())), Reach::Skipping).next;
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
