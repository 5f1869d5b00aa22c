//! Where each part of a text node is written, though references and line ends change its length.

use super::Node;

/// How much of what follows an entity reference is looked for in the text, and how far ahead.
const ANCHOR: usize = 16;
const WINDOW: usize = 4096;

impl Node<'_> {
    /// Ascending pairs of an offset in this text node and one in its source. Between pairs the two run in step.
    pub fn alignment(self) -> Vec<(u32, u32)> {
        let (text, written, start) = (self.text().as_bytes(), self.written(), self.span().start);
        let mut pairs = vec![(0, start)];
        let (mut in_text, mut in_written, mut in_cdata) = (0, 0, false);
        while let Some(rest) = written.get(in_written..).filter(|_| text != written)
            && let Some(run) = memchr::memchr3(if in_cdata { b']' } else { b'&' }, b'\r', b'<', rest)
        {
            let (rest, text_left) = (&rest[run..], text.get(in_text + run..).unwrap_or_default());
            let (skipped, produced) = match rest {
                [b'\r', b'\n', ..] => (2, 1),
                [b']', b']', b'>', ..] => (3, 0),
                [b'<', b'!', b'[', ..] if !in_cdata => ("<![CDATA[".len(), 0),
                [b'&', ..] => reference(rest, text_left),
                _ => (1, 1),
            };
            in_cdata ^= produced == 0 && !rest.starts_with(b"&");
            in_text += run + produced;
            in_written += run + skipped;
            pairs.push((in_text as u32, start + in_written as u32));
        }
        pairs
    }
}

/// The lengths of the reference that `written` starts with, and of what stands for it at the start of `text`.
fn reference(written: &[u8], text: &[u8]) -> (usize, usize) {
    let (reference, after) = written.split_at(memchr::memchr(b';', written).map_or(1, |end| end + 1));
    let one_character = 1 + text.iter().skip(1).take_while(|&&byte| byte & 0xc0 == 0x80).count();
    let anchor = &after[..after.iter().take(ANCHOR).take_while(|byte| !b"&<\r".contains(byte)).count()];
    if anchor.is_empty() || text.get(one_character..).is_some_and(|rest| rest.starts_with(anchor)) {
        return (reference.len(), one_character);
    }
    (reference.len(), memchr::memmem::find(&text[..text.len().min(WINDOW)], anchor).unwrap_or(one_character))
}
