//! What each element does to the words around it.

use super::lookup::{is, is_any, is_native, outermost, value};
use crate::xml::{Node, XINCLUDE_NAMESPACE};

/// How an element stands among the words around it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flow {
    /// May stand within a word.
    Inline,
    /// Is a word or several, even with no space around it.
    Word,
    /// Parts words, unless it says `break="no"`.
    Break,
    Block,
    /// Interrupts the text, which goes on after it.
    Aside,
    /// Holds alternative readings of one place.
    Alternatives,
    /// Holds no running text.
    Silent,
}

impl Flow {
    pub fn of(element: Node<'_>) -> Self {
        if !is_native(element) {
            return match (element.name().namespace(), element.name().local()) {
                (XINCLUDE_NAMESPACE, _) => Self::Silent,
                (_, "p" | "div" | "li" | "td" | "th" | "l" | "line" | "head" | "item" | "egXML" | "math") => {
                    Self::Block
                }
                (_, "br") => Self::Break,
                _ => Self::Inline,
            };
        }
        match element.name().local() {
            "teiHeader" | "teiheader" | "binaryObject" => Self::Silent,
            "lb" | "pb" | "cb" | "gb" | "space" | "gap" | "caesura" | "pause" => Self::Break,
            "note" | "noteGrp" | "fw" | "rt" | "figDesc" | "witDetail" | "index" | "metamark" | "certainty" => {
                Self::Aside
            }
            "choice" | "app" | "subst" => Self::Alternatives,
            "w" | "forename" | "surname" | "nameLink" | "genName" | "addName" | "roleName" | "settlement"
            | "region" | "country" | "district" | "bloc" | "s" | "role" | "roleDesc" | "actor" | "author"
            | "editor" | "publisher" | "pubPlace" | "biblScope" | "idno" | "orth" | "pron" | "pos" | "def" => {
                Self::Word
            }
            "hi" | "emph" | "foreign" | "distinct" | "term" | "gloss" | "mentioned" | "soCalled" | "title" | "q"
            | "said" | "quote" | "name" | "rs" | "persName" | "placeName" | "orgName" | "geogName" | "objectName"
            | "date" | "time" | "num" | "measure" | "unit" | "origDate" | "origPlace" | "ref" | "ptr" | "xref"
            | "anchor" | "milestone" | "seg" | "c" | "m" | "pc" | "g" | "cl" | "phr" | "abbr" | "expan" | "ex"
            | "am" | "sic" | "corr" | "orig" | "reg" | "add" | "del" | "mod" | "unclear" | "supplied" | "surplus"
            | "secl" | "damage" | "restore" | "retrace" | "redo" | "undo" | "handShift" | "addSpan" | "delSpan"
            | "damageSpan" | "lem" | "rdg" | "rdgGrp" | "ruby" | "rb" | "rhyme" | "code" | "ident" | "gi" | "att"
            | "val" | "tag" | "email" | "material" | "objectType" | "locus" | "oRef" | "pRef" | "shift" | "lang"
            | "witStart" | "witEnd" | "lacunaStart" | "lacunaEnd" | "geogFeat" | "offset" | "persname"
            | "placename" => Self::Inline,
            _ => Self::Block,
        }
    }
}

/// Whether a break stands within a word, so that it joins what is on both sides.
pub fn joins(element: Node<'_>) -> bool {
    value(element, "break") == Some("no")
}

/// Whether this is a letter or a digit of a script that parts its words with spaces.
pub fn is_spaced_letter(character: char) -> bool {
    character.is_alphanumeric() && !('\u{2e80}'..'\u{a000}').contains(&character)
}

/// The readings in a `choice` or an `app`. The first is the one that the running text follows.
pub fn readings(parent: Node<'_>) -> Vec<Node<'_>> {
    let all = outermost(parent, |node| node != parent && node.is_element() && !is(node, "rdgGrp"));
    let is_reading = |node: &Node<'_>| !matches!(Flow::of(*node), Flow::Aside) && !is_any(*node, &["lb", "wit"]);
    let mut readings: Vec<Node<'_>> = all.filter(is_reading).collect();
    if let Some(main) = readings.iter().position(|it| is_any(*it, &["corr", "reg", "expan", "ex", "lem"])) {
        readings[..=main].rotate_right(1);
    }
    readings
}

/// Which readings of the text have the content of an inline element.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Inclusion {
    Both,
    /// The running text has it, and the words are also found without it.
    Optional,
    /// The running text lacks it, and the words are also found with it.
    Rejected,
    Neither,
}

impl Inclusion {
    /// Whether an element of this one's name can have another inclusion than [`Inclusion::Both`].
    pub fn may_vary(element: Node<'_>) -> bool {
        is_any(element, &["add", "del", "surplus", "am", "pc"])
    }

    pub fn of(element: Node<'_>) -> Self {
        let within = |name| element.ancestors().take(4).any(|ancestor| is(ancestor, name));
        let beside = |name| element.next_sibling().is_some_and(|next| is(next, name));
        match element.name().local() {
            "del" if !within("restore") => Self::Rejected,
            "surplus" => Self::Rejected,
            "pc" if value(element, "force") == Some("weak") => Self::Rejected,
            // The mark of an abbreviation never stood beside the letters that replace it.
            "am" if within("expan") || beside("ex") => Self::Neither,
            "am" | "add" => Self::Optional,
            _ => Self::Both,
        }
    }
}
