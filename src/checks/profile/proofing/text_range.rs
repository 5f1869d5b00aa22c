//! Faults in a few characters of a text.

use std::ops::Range;

use crate::base::phrase::{listed, thousands};
use crate::xml::{Fault, MappedText, Node, Site, Splice};

/// A slip that a file has more often than this has one cause, and is one finding.
const REPORTED_APART: usize = 5;

/// A range of bytes in a text node.
#[derive(Clone)]
pub struct TextRange<'d> {
    pub node: Node<'d>,
    pub range: Range<usize>,
}

impl<'d> TextRange<'d> {
    pub fn text(&self) -> &'d str {
        &self.node.text()[self.range.clone()]
    }

    /// Where it is written. For text that comes from an entity, that is the whole text node.
    pub fn site(&self) -> Site {
        let span = MappedText::text(self.node).replace(self.range.clone(), "").map(|splice| splice.span);
        Site { span: span.unwrap_or(self.node.start_tag()), node: self.node.parent().map(Node::id), attribute: None }
    }
}

/// Puts a new text in place of each stretch. They come in the order of the document.
pub fn splices<'a, 'd: 'a>(changes: impl IntoIterator<Item = (&'a TextRange<'d>, String)>) -> Vec<Option<Splice>> {
    let mut current: Option<(Node<'d>, MappedText<'d>)> = None;
    let splice = |(stretch, new): (&TextRange<'d>, String)| {
        current.take_if(|(node, _)| *node != stretch.node);
        let (_, written) = current.get_or_insert_with(|| (stretch.node, MappedText::text(stretch.node)));
        written.replace(stretch.range.clone(), &new)
    };
    changes.into_iter().map(splice).collect()
}

/// One fault for each of a few slips of one kind, or one for all of many. `fault` is given the slips that it stands for.
pub fn separate_or_grouped<T>(slips: &[T], line: impl Fn(&T) -> u32, fault: impl Fn(&T, &[T]) -> Fault) -> Vec<Fault> {
    if slips.len() <= REPORTED_APART {
        return slips.chunks(1).map(|one| fault(&one[0], one)).collect();
    }
    let mut lines: Vec<u32> = slips.iter().take(REPORTED_APART).map(line).collect();
    lines.dedup();
    let fault = fault(&slips[0], slips);
    let help = format!(
        "{} The file has {} of this kind, the first on line{} {}.",
        fault.help.as_deref().unwrap_or_default(),
        thousands(slips.len()),
        if lines.len() > 1 { "s" } else { "" },
        listed(lines.iter().map(u32::to_string), "and")
    );
    vec![fault.help(help)]
}

/// The line on which a stretch starts.
pub fn line_of(stretch: &TextRange<'_>) -> u32 {
    stretch.node.document().locate(stretch.site().span).0.line
}

/// `U+0065 U+0301`.
pub fn code_points(text: &str) -> String {
    text.chars().map(|character| format!("U+{:04X}", u32::from(character))).collect::<Vec<_>>().join(" ")
}

/// The characters of a text whose UTF-8 starts with this byte or a higher one, each with its offset.
pub fn characters_from(text: &str, least: u8) -> impl Iterator<Item = (usize, char)> {
    const HIGH_BITS: u64 = 0x8080_8080_8080_8080;
    let mut at = 0;
    std::iter::from_fn(move || {
        loop {
            // ASCII is passed over eight bytes at a time.
            while let Some(word) = text.as_bytes().get(at..).and_then(<[u8]>::first_chunk) {
                let ascii = (u64::from_le_bytes(*word) & HIGH_BITS).trailing_zeros() as usize / 8;
                at += ascii;
                if ascii < 8 {
                    break;
                }
            }
            let (start, character) = (at, text.get(at..)?.chars().next()?);
            at += character.len_utf8();
            if text.as_bytes()[start] >= least {
                return Some((start, character));
            }
        }
    })
}

/// The lowest byte with which a combining mark, or a Greek or Cyrillic letter, starts in UTF-8.
pub const BEYOND_LATIN: u8 = 0xcc;
