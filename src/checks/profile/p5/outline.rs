//! The skeleton of the header: which parts are required, and in what order.

use super::advice::is_words;
use super::{Checker, application};
use crate::base::rule::{Defect, Layer, Mends, Rule, Severity};
use crate::checks::profile::vocabulary::{Element, VOCABULARY};
use crate::checks::profile::wording::{some_of, tag};
use crate::tei::NAMESPACE;
use crate::xml::{Fault, Mend, Node, Site};

pub const HEADER_MISSING: Rule = Rule {
    id: "tei/header-missing",
    layer: Layer::Vocabulary,
    defect: Defect::MissingElement,
    severity: Severity::Error,
    mends: Mends::None,
    summary: "The header lacks a required part.",
    explanation: "The smallest header has a title, a statement on publication and one on the source. An optional \
        part such as <encodingDesc> or <revisionDesc> may be left out, but not left empty.\n\n    \
        <teiHeader><fileDesc>\n      <titleStmt><title>…</title></titleStmt>\n      \
        <publicationStmt><p>…</p></publicationStmt>\n      <sourceDesc><p>…</p></sourceDesc>\n    \
        </fileDesc></teiHeader>",
};

pub const HEADER_ORDER: Rule = Rule {
    id: "tei/header-order",
    layer: Layer::Vocabulary,
    defect: Defect::MisplacedElement,
    severity: Severity::Error,
    mends: Mends::Guess,
    summary: "Parts of the header are out of order, or mix two ways of saying the same.",
    explanation: "<fileDesc> comes first in the header and <revisionDesc> last, and the parts of <fileDesc> have a \
        fixed order. A <publicationStmt> either is all paragraphs, or names a <publisher>, <distributor> or \
        <authority> before any date, identifier or licence. The finding gives the order for its element.",
};

pub const HEADER_REPEATED: Rule = Rule {
    id: "tei/header-repeated",
    layer: Layer::Vocabulary,
    defect: Defect::MisplacedElement,
    severity: Severity::Error,
    mends: Mends::None,
    summary: "A part of the header that may occur once occurs again.",
    explanation: "There is one <teiHeader>, with one <fileDesc> and at most one <revisionDesc>. In <fileDesc>, only \
        <seriesStmt> and <sourceDesc> may be repeated. Merge the two parts.",
};

pub const TEXT_MISSING: Rule = Rule {
    id: "tei/text-missing",
    layer: Layer::Vocabulary,
    defect: Defect::MissingElement,
    severity: Severity::Error,
    mends: Mends::None,
    summary: "A document has a header and nothing else.",
    explanation: "After its header, <TEI> needs a <text>, <facsimile>, <sourceDoc> or <standOff>, and <teiCorpus> \
        needs members. A record that is only a header can end in this:\n\n    <text><body><p/></body></text>",
};

/// One place in a sequence of children.
#[derive(Clone, Copy)]
struct Slot {
    /// Parted by spaces. Empty for whatever else the vocabulary allows in the parent.
    names: &'static str,
    required: bool,
    repeats: bool,
    /// Slots of different branches exclude each other. Branch 0 goes with all.
    branch: u8,
}

const fn slot(names: &'static str, required: bool, repeats: bool) -> Slot {
    Slot { names, required, repeats, branch: 0 }
}

const fn one(names: &'static str) -> Slot {
    slot(names, true, false)
}

const fn optional(names: &'static str) -> Slot {
    slot(names, false, false)
}

const fn some(names: &'static str) -> Slot {
    slot(names, true, true)
}

const fn any(names: &'static str) -> Slot {
    slot(names, false, true)
}

const fn branch(branch: u8, slot: Slot) -> Slot {
    Slot { branch, ..slot }
}

/// As many as [`Progress`] has bits for.
const MOST_SLOTS: usize = 8;

/// An element, its slots, and the same in words.
const OUTLINES: [(&str, &[Slot], &str); 12] = [
    ("TEI", &[one("teiHeader"), some("")], "one <teiHeader>, then a <text> or another resource"),
    ("teiCorpus", &[one("teiHeader"), some("")], "one <teiHeader>, then its members"),
    (
        "teiHeader",
        &[one("fileDesc"), any(""), optional("revisionDesc")],
        "one <fileDesc>, then any <encodingDesc>, <profileDesc> and <xenoData>, then at most one <revisionDesc>",
    ),
    (
        "fileDesc",
        &[
            one("titleStmt"),
            optional("editionStmt"),
            optional("extent"),
            one("publicationStmt"),
            any("seriesStmt"),
            optional("notesStmt"),
            some("sourceDesc"),
        ],
        "<titleStmt>, <editionStmt>, <extent>, <publicationStmt>, <seriesStmt>, <notesStmt> and <sourceDesc> in that \
         order, of which the first, the fourth and the last are required",
    ),
    ("titleStmt", &[some("title"), any("")], "one <title> or more, then the authors, editors and others responsible"),
    (
        "publicationStmt",
        &[branch(1, one("publisher distributor authority")), branch(1, any("")), branch(2, some("p ab"))],
        "either a <publisher>, <distributor> or <authority> followed by details such as <date>, or only paragraphs",
    ),
    (
        "sourceDesc",
        &[branch(1, some("")), branch(2, some("p ab"))],
        "either descriptions such as <bibl> and <msDesc>, or only paragraphs",
    ),
    ("encodingDesc", &[some("")], "at least one paragraph, or a declaration such as <projectDesc> or <appInfo>"),
    ("appInfo", &[some("application")], "one <application> or more"),
    (
        "application",
        &[some("label desc"), branch(1, any("")), branch(2, any("p ab"))],
        "one <label> or <desc> or more, then either pointers or paragraphs",
    ),
    (
        "revisionDesc",
        &[branch(1, some("change")), branch(2, some("listChange")), branch(3, some("list"))],
        "<change>, <listChange> or <list> elements: at least one, and all of one kind",
    ),
    ("listChange", &[any("desc"), some("change listChange")], "any <desc>, then at least one <change> or <listChange>"),
];

/// How many children are searched for the place to which one is to be moved.
const MOST_SIBLINGS: usize = 200;

/// How far the children read so far have come through the slots.
#[derive(Default)]
struct Progress {
    /// One bit for each slot that has a child.
    filled: u8,
    /// The same, for children that are not misspelt.
    filled_rightly: u8,
    /// For each slot, the first child that was misspelt.
    slips: [Option<Site>; MOST_SLOTS],
    /// For the gap before each slot and after the last, the first thing in it that has no place in the parent.
    intruders: [Option<Site>; MOST_SLOTS + 1],
    /// The slot and name of the previous child.
    previous: Option<(usize, &'static str)>,
    /// The branch taken, and the child that took it.
    taken: Option<(u8, &'static str)>,
    mixed: bool,
    /// A child was met that may stand for anything.
    open: bool,
}

impl Progress {
    fn is_filled(&self, position: usize) -> bool {
        self.filled & 1 << position != 0
    }

    /// The slot that names the child. The slot for all others takes the rest, and later ones of its branch.
    fn slot_for(&self, slots: &[Slot], name: &str) -> Option<usize> {
        let rest = slots.iter().position(|slot| slot.names.is_empty());
        let Some(named) = slots.iter().position(|slot| slot.names.split(' ').any(|listed| listed == name)) else {
            return rest;
        };
        let Slot { branch, repeats, .. } = slots[named];
        let overflows = branch > 0 && !repeats && (self.open || self.is_filled(named));
        if overflows { rest } else { Some(named) }
    }

    /// Takes in a child, which may be a `slip` for `name`, and gives the rule, the kind and the message of its fault.
    fn advance(
        &mut self,
        slots: &[Slot],
        name: &'static str,
        slip: Option<Site>,
        parent: &str,
    ) -> Option<(&'static Rule, &'static str, String)> {
        let position = self.slot_for(slots, name)?;
        let slot = slots[position];
        if slot.branch > 0 {
            let (taken, by) = *self.taken.get_or_insert((slot.branch, name));
            if taken != slot.branch {
                let message = format!("<{name}> cannot be mixed with <{by}> in <{parent}>");
                return (!std::mem::replace(&mut self.mixed, true)).then_some((&HEADER_ORDER, "rival", message));
            }
        }
        self.filled_rightly |= u8::from(slip.is_none()) << position;
        self.slips[position] = self.slips[position].or(slip);
        if self.is_filled(position) && !slot.repeats {
            return Some((&HEADER_REPEATED, "repeat", format!("<{parent}> has more than one <{name}>")));
        }
        self.filled |= 1 << position;
        let (_, before) = self.previous.replace((position, name)).filter(|(previous, _)| *previous > position)?;
        Some((&HEADER_ORDER, "order", format!("<{name}> must come before <{before}> in <{parent}>")))
    }

    /// The positions of the required slots that have no child, or only a misspelt one.
    fn missing(&self, slots: &[Slot]) -> impl Iterator<Item = usize> {
        let taken = self.taken.map_or(1, |(branch, _)| branch);
        let is_needed = move |slot: Slot| slot.required && (slot.branch == 0 || slot.branch == taken);
        let is_empty = |position: usize| !self.open && self.filled_rightly & 1 << position == 0;
        (0..slots.len()).filter(move |position| is_empty(*position) && is_needed(slots[*position]))
    }

    /// The fault that explains an empty slot: its child misspelt, or something else in its place.
    fn cause(&self, position: usize) -> Option<Site> {
        let gap = (0..position).rfind(|earlier| self.is_filled(*earlier)).map_or(0, |earlier| earlier + 1);
        self.slips[position].or(self.intruders[gap])
    }

    fn note_intruder(&mut self, node: Node<'_>) {
        self.intruders[self.previous.map_or(0, |(position, _)| position + 1)].get_or_insert(node.into());
    }
}

impl<'a> Checker<'a> {
    pub(super) fn outline(&mut self, node: Node<'a>, element: &Element) {
        let name = element.name.local();
        let Some(&(_, slots, in_words)) = OUTLINES.iter().find(|(outlined, ..)| *outlined == name) else { return };
        let own_rule = application::content_rule(name);
        let fault =
            |rule, at: Node<'a>, message| Fault::new(rule, at, message).help(format!("<{name}> holds {in_words}."));

        let mut progress = Progress::default();
        for child in node.children() {
            if !child.is_element() {
                if is_words(child) {
                    progress.note_intruder(child);
                }
                continue;
            }
            let known = VOCABULARY.element(child.name());
            let may_be_slip = known.is_none() && child.name().namespace() == NAMESPACE && !self.has_grammar;
            let meant = if may_be_slip { self.meant_element(child) } else { known };
            let Some(part) = meant.filter(|part| element.allows(part) && !child.is_unread()) else {
                // What a customisation adds may take the place of what TEI requires.
                progress.open |= child.is_unread() || self.has_grammar;
                if known.is_some() {
                    progress.note_intruder(child);
                }
                continue;
            };
            let slip = may_be_slip.then(|| child.into());
            if let Some((rule, kind, message)) = progress.advance(slots, part.name.local(), slip, name) {
                self.report(own_rule.unwrap_or(rule), |_, rule| {
                    let slot = |node: Node<'_>| progress.slot_for(slots, node.name().local());
                    let mut earlier =
                        node.child_elements().take(MOST_SIBLINGS).take_while(|it| kind == "order" && *it != child);
                    let mend = earlier.find(|it| slot(*it) > slot(child)).and_then(|it| Mend::order(child, it));
                    fault(rule, child, message)
                        .defect(Defect::MisplacedElement)
                        .subject(format!("{name} {kind}"))
                        .mend(mend)
                });
            }
        }
        for position in progress.missing(slots) {
            let names = slots[position].names;
            let (rule, message) = match names {
                "" if matches!(name, "TEI" | "teiCorpus") => {
                    (&TEXT_MISSING, format!("<{name}> lacks TEI content after its header"))
                }
                "" => (&HEADER_MISSING, format!("<{name}> lacks its content")),
                names => (&HEADER_MISSING, format!("<{name}> lacks {}", some_of(names.split(' ').map(tag)))),
            };
            self.report(own_rule.unwrap_or(rule), |_, rule| {
                fault(rule, node, message)
                    .defect(Defect::MissingElement)
                    .subject(names)
                    .follows(progress.cause(position))
            });
        }
    }
}
