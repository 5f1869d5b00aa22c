//! Syntax highlighting for XML, which can start anywhere in a file without reading all that comes before.

/// The state is noted at every so many bytes.
const STRIDE: usize = 1024;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token {
    Text,
    Punctuation,
    Element,
    Attribute,
    Value,
    Entity,
    /// Also an instruction or a declaration.
    Comment,
}

#[derive(Clone, Copy)]
enum State {
    Text,
    Entity,
    Name,
    Tag,
    Quoted(u8),
    Comment,
    Data,
    Instruction,
    Declaration,
}

/// The state of the highlighter at every [`STRIDE`] bytes of a text.
pub struct Syntax(Vec<State>);

impl Syntax {
    pub fn of(text: &str) -> Self {
        let (bytes, mut state) = (text.as_bytes(), State::Text);
        let states = (0..bytes.len()).step_by(STRIDE).map(|start| {
            let after = (start..bytes.len().min(start + STRIDE)).fold(state, |state, at| step(state, bytes, at).1);
            std::mem::replace(&mut state, after)
        });
        Self(states.collect())
    }

    /// A token for each byte from `start` on. `text` must be the one that this was made of.
    pub fn tokens<'a>(&self, text: &'a str, start: usize) -> impl Iterator<Item = Token> + 'a {
        let mut state = self.0.get(start / STRIDE).copied().unwrap_or(State::Text);
        let tokens = (start - start % STRIDE..text.len()).map(move |at| {
            let token;
            (token, state) = step(state, text.as_bytes(), at);
            token
        });
        tokens.skip(start % STRIDE)
    }
}

/// The token of one byte, and the state after it. It accepts any input, since a malformed file needs highlighting most.
#[inline]
fn step(state: State, bytes: &[u8], at: usize) -> (Token, State) {
    let ends = |mark: &[u8]| bytes[..=at].ends_with(mark);
    match (state, bytes[at]) {
        (State::Comment, b'>') if ends(b"-->") => (Token::Comment, State::Text),
        (State::Instruction, b'>') if ends(b"?>") => (Token::Comment, State::Text),
        (State::Data, b'>') if ends(b"]]>") => (Token::Value, State::Text),
        (State::Declaration, b'>' | b'[') => (Token::Comment, State::Text),
        (State::Comment | State::Instruction | State::Declaration, _) => (Token::Comment, state),
        (State::Data, _) => (Token::Value, state),
        (_, b'<') => match &bytes[at + 1..] {
            [b'!', b'-', b'-', ..] => (Token::Comment, State::Comment),
            [b'!', b'[', ..] => (Token::Value, State::Data),
            [b'!', ..] => (Token::Comment, State::Declaration),
            [b'?', ..] => (Token::Comment, State::Instruction),
            _ => (Token::Punctuation, State::Name),
        },
        (State::Text, b'&') | (State::Entity, b'#' | b'-' | b'.' | b'0'..=b'9' | b'A'..=b'Z' | b'_' | b'a'..=b'z') => {
            (Token::Entity, State::Entity)
        }
        (State::Entity, b';') => (Token::Entity, State::Text),
        (State::Text | State::Entity, _) => (Token::Text, State::Text),
        (State::Quoted(quote), byte) => (Token::Value, if byte == quote { State::Tag } else { state }),
        (_, b'>') => (Token::Punctuation, State::Text),
        (_, b'/' | b'=') => (Token::Punctuation, state),
        (_, quote @ (b'"' | b'\'')) => (Token::Value, State::Quoted(quote)),
        (_, b' ' | b'\t' | b'\r' | b'\n') => (Token::Text, State::Tag),
        (State::Name, _) => (Token::Element, state),
        (State::Tag, _) => (Token::Attribute, state),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn initials(text: &str, start: usize) -> String {
        Syntax::of(text).tokens(text, start).map(|token| format!("{token:?}").remove(0)).collect()
    }

    #[test]
    fn tells_markup_from_text() {
        assert_eq!(initials("<p n='>'>a&lt;</p><!--<b>-->", 0), "PETAPVVVPTEEEEPPEPCCCCCCCCCC");
    }

    #[test]
    fn knows_of_a_comment_that_began_long_before() {
        let text = format!("<!--{}<b>-->a", " ".repeat(3 * STRIDE));
        assert_eq!(initials(&text, text.len() - 7), "CCCCCCT");
    }
}
