//! Combining marks that have no letter to stand on.

use std::collections::BTreeMap;

use unicode_normalization::char::is_combining_mark;

use super::is_any;
use super::text_range::{BEYOND_LATIN, TextRange, characters_from, code_points, line_of, separate_or_grouped};
use crate::base::rule::{Defect, Layer, Mends, Rule, Severity};
use crate::tei::Flow;
use crate::xml::{Fault, Node, chars};

pub const STRAY_MARK: Rule = Rule {
    id: "proofing/stray-mark",
    layer: Layer::Proofing,
    defect: Defect::OddCharacter,
    severity: Severity::Warning,
    mends: Mends::None,
    summary: "A combining mark has no letter to stand on.",
    explanation: "A combining accent belongs to the character before it. After a space, or at the start of a \
        paragraph, it floats or falls on the wrong letter, and its word is not found.\n\n\
        Put the mark straight after its letter. For an apostrophe or a breathing that stands by itself, use the \
        spacing character. To show a mark alone, put it on a dotted circle (U+25CC) or in an element of its own. \
        Inline markup may stand between a letter and its mark.",
};

/// How many nodes are searched for the base of a mark. Past that, it is taken to have one.
const SEARCHED: usize = 32;

/// `texts` are the text nodes that have anything beyond ASCII.
pub fn check(texts: &[Node<'_>]) -> Vec<Fault> {
    let mut strays: BTreeMap<char, Vec<TextRange<'_>>> = BTreeMap::new();
    for &node in texts {
        for (at, mark) in characters_from(node.text(), BEYOND_LATIN) {
            let follows_space = node.text()[..at].chars().next_back().is_none_or(chars::is_space);
            if follows_space && is_mark(mark) && is_stray(node, at) {
                strays.entry(mark).or_default().push(TextRange { node, range: at..at + mark.len_utf8() });
            }
        }
    }
    let fault = |first: &TextRange<'_>, _: &[TextRange<'_>]| {
        let (mark, code) = (first.text(), code_points(first.text()));
        Fault::new(&STRAY_MARK, first.site(), format!("the combining mark \u{25cc}{mark} ({code}) stands on no letter"))
            .subject(code)
            .help("Put it straight after its letter, or use a character that can stand alone.".to_owned())
    };
    strays.values().flat_map(|strays| separate_or_grouped(strays, line_of, fault)).collect()
}

/// Whether it is a visible combining mark. Variation selectors count as marks in Unicode, but show nothing.
fn is_mark(character: char) -> bool {
    is_combining_mark(character)
        && !matches!(character, '\u{180b}'..='\u{180f}' | '\u{fe00}'..='\u{fe0f}' | '\u{e0100}'..)
}

/// Whether the mark at this offset, which is first in its node or follows white space, has no letter to stand on.
fn is_stray(node: Node<'_>, at: usize) -> bool {
    let (before, rest) = node.text().split_at(at);
    let after = rest.trim_start_matches(is_combining_mark);
    // Marks in a row of their own, as in a metrical scheme, belong to no word.
    let is_by_word = after.starts_with(char::is_alphabetic) || before.trim_ascii_end().ends_with(char::is_alphabetic);
    is_by_word && !(chars::is_blank(before) && may_have_base(node, before.is_empty()))
}

/// Whether something before this node may bear a mark. Unless the mark `is_adjacent`, white space has come between.
fn may_have_base(mut node: Node<'_>, mut is_adjacent: bool) -> bool {
    for _ in 0..SEARCHED {
        let Some(previous) = node.previous_sibling() else {
            let is_inline = |parent: &Node<'_>| matches!(Flow::of(*parent), Flow::Inline | Flow::Alternatives);
            let Some(parent) = node.parent_element().filter(is_inline) else { return false };
            node = parent;
            continue;
        };
        // White space means nothing between readings, and each of them follows what stands before them all.
        if let Some(readings) = node.parent().filter(|parent| is_any(*parent, &["choice", "app", "subst", "rdgGrp"])) {
            node = readings;
            continue;
        }
        node = previous;
        if node.is_text() && !chars::is_blank(node.text()) {
            return is_adjacent && !node.text().ends_with(chars::is_space);
        } else if node.is_text() {
            is_adjacent = false;
        } else if node.is_element() {
            let is_joined = node.value("break") == Some("no");
            return is_joined || node.is_stand_in() || is_adjacent && Flow::of(node) != Flow::Block;
        }
    }
    true
}
