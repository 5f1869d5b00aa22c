//! Corpus text inside XML and HTML.

use std::fmt::{self, Display, Write};

use crate::base::phrase::visible;

/// Safe in content and in a quoted attribute. Characters that XML forbids become visible signs.
pub fn escaped(text: &str) -> impl Display {
    fmt::from_fn(move |formatter| {
        let mut copied = 0;
        for (at, character) in text.char_indices() {
            let shown = if matches!(character, '\u{fffe}' | '\u{ffff}') { '\u{fffd}' } else { visible(character) };
            if shown == character && !matches!(character, '&' | '<' | '>' | '"' | '\'') {
                continue;
            }
            formatter.write_str(&text[copied..at])?;
            copied = at + character.len_utf8();
            match character {
                '&' => formatter.write_str("&amp;"),
                '<' => formatter.write_str("&lt;"),
                '>' => formatter.write_str("&gt;"),
                '"' => formatter.write_str("&quot;"),
                '\'' => formatter.write_str("&#39;"),
                '\n' => formatter.write_str("&#10;"),
                _ => formatter.write_char(shown),
            }?;
        }
        formatter.write_str(&text[copied..])
    })
}
