//! What each element does to the words around it.

use super::lookup::{is, is_any, is_native};
use crate::xml::{Node, XINCLUDE_NAMESPACE};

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

/// Whether a child of an element with [`Flow::Alternatives`] is the reading that the running text follows.
pub fn main_reading<'d>(parent: Node<'d>) -> impl Fn(Node<'d>) -> bool {
    let preferred = parent.child_elements().find(|child| is_any(*child, &["corr", "reg", "expan", "lem"]));
    let main = preferred.or_else(|| parent.child_elements().next());
    let is_substitution = is(parent, "subst");
    move |child| if is_substitution { !is(child, "del") } else { Some(child) == main }
}
