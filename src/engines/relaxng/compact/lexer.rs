//! From the text of a compact schema to tokens.

use std::fmt;

use super::SyntaxError;
use crate::base::phrase::quoted;
use crate::engines::xsd_regex::names;
use crate::xml::chars;

/// Stands for the end of a line, which an escaped line feed is not. No schema can hold this character.
const LINE_END: char = '\0';

const SYMBOLS: [&str; 18] =
    ["|=", "&=", ">>", "=", "{", "}", "(", ")", "[", "]", ",", "|", "&", "?", "*", "+", "-", "~"];

#[rustfmt::skip]
const KEYWORDS: [&str; 19] = [
    "attribute", "default", "datatypes", "div", "element", "empty", "external", "grammar", "include", "inherit", "list",
    "mixed", "namespace", "notAllowed", "parent", "start", "string", "text", "token",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token<'t> {
    Keyword(&'t str),
    Identifier(&'t str),
    /// `prefix:local`
    Qualified(&'t str, &'t str),
    /// `prefix:*`
    Namespace(&'t str),
    Literal(&'t str),
    /// One line that starts with `##`, less the marks.
    Documentation(&'t str),
    Symbol(&'t str),
    End,
}

impl fmt::Display for Token<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&match self {
            Self::Keyword(text) | Self::Identifier(text) | Self::Symbol(text) => quoted(text),
            Self::Qualified(prefix, local) => quoted(&format!("{prefix}:{local}")),
            Self::Namespace(prefix) => quoted(&format!("{prefix}:*")),
            Self::Literal(_) => "a string".into(),
            Self::Documentation(_) => "a documentation comment".into(),
            Self::End => "the end of the file".into(),
        })
    }
}

/// Replaces each `\x{…}` by its character, and each line end by [`LINE_END`].
pub fn unescape(text: &str) -> Result<String, SyntaxError> {
    let (mut result, mut line) = (String::with_capacity(text.len()), 1);
    let mut rest = text;
    // Every character that needs a look starts with one of these bytes.
    while let Some(offset) = rest.bytes().position(|byte| byte < b' ' || byte == b'\\' || byte == 0xef) {
        result.push_str(&rest[..offset]);
        let mut characters = rest[offset..].chars();
        let mut character = characters.next();
        rest = characters.as_str();
        if matches!(character, Some('\n' | '\r')) {
            rest = rest.strip_prefix('\n').filter(|_| character == Some('\r')).unwrap_or(rest);
            result.push(LINE_END);
            line += 1;
            continue;
        }
        if character == Some('\\')
            && let Some(escape) = rest.strip_prefix('x').and_then(|rest| rest.trim_start_matches('x').strip_prefix('{'))
        {
            let (digits, after) = escape.split_once('}').unwrap_or_default();
            let code = u32::from_str_radix(digits, 16).ok().filter(|_| !digits.starts_with('+'));
            (character, rest) = (code.and_then(char::from_u32), after);
        }
        match character {
            Some(character) if chars::is_char(character) => result.push(character),
            _ => return Err((line, "a character or escape that XML does not allow".into())),
        }
    }
    result.push_str(rest);
    Ok(result)
}

/// The tokens of an unescaped text, each with its line. The last is [`Token::End`].
pub fn tokens(text: &str) -> Result<Vec<(Token<'_>, u32)>, SyntaxError> {
    let (mut tokens, mut line) = (Vec::new(), 1);
    let mut rest = text;
    while let Some(first) = rest.bytes().next() {
        if matches!(first, b' ' | b'\t' | b'\n' | b'\0') {
            line += u32::from(first == b'\0');
            rest = &rest[1..];
        } else if first == b'#' {
            let comment;
            (comment, rest) = rest.split_at(memchr::memchr2(b'\0', b'\n', rest.as_bytes()).unwrap_or(rest.len()));
            if comment.starts_with("##") {
                let text = comment.trim_start_matches('#');
                tokens.push((Token::Documentation(text.strip_prefix(' ').unwrap_or(text)), line));
            }
        } else {
            let (token, after) = token(rest).map_err(|message| (line, message))?;
            tokens.push((token, line));
            if let Token::Literal(text) = token {
                line += text.matches(LINE_END).count() as u32;
            }
            rest = after;
        }
    }
    tokens.push((Token::End, line));
    Ok(tokens)
}

/// The token at the start of `text`, and what follows it.
fn token(text: &str) -> Result<(Token<'_>, &str), String> {
    if let Some((name, rest)) = name(text) {
        return Ok(if let Some(rest) = rest.strip_prefix(":*") {
            (Token::Namespace(name), rest)
        } else if let Some((local, rest)) = rest.strip_prefix(':').and_then(self::name) {
            (Token::Qualified(name, local), rest)
        } else if KEYWORDS.contains(&name) {
            (Token::Keyword(name), rest)
        } else {
            (Token::Identifier(name), rest)
        });
    }
    if let Some((name, rest)) = text.strip_prefix('\\').and_then(name) {
        return Ok((Token::Identifier(name), rest));
    }
    for quote in ["\"\"\"", "'''", "\"", "'"] {
        if let Some(inside) = text.strip_prefix(quote) {
            let closed = inside.split_once(quote).filter(|(content, _)| quote.len() > 1 || !content.contains(LINE_END));
            return closed
                .map(|(content, rest)| (Token::Literal(content), rest))
                .ok_or("a string is not closed".into());
        }
    }
    let symbol = SYMBOLS.iter().find_map(|symbol| Some((Token::Symbol(symbol), text.strip_prefix(symbol)?)));
    symbol.ok_or_else(|| match text.chars().next() {
        Some('<') => "found markup where the compact syntax was expected".into(),
        other => format!("unexpected character {:?}", other.unwrap_or_default()),
    })
}

fn name(text: &str) -> Option<(&str, &str)> {
    let end = text.find(|character| character == ':' || !names::is_char(character)).unwrap_or(text.len());
    Some(text.split_at(end)).filter(|(name, _)| name.starts_with(names::is_start))
}
