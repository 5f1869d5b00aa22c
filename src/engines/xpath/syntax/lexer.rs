//! Splits an expression into tokens. Whether a name is a keyword is for the parser to say.

use crate::base::phrase::quoted;
use crate::engines::xpath::error::{Error, Result};
use crate::xml::chars;

/// Of two symbols that begin alike, the longer comes first.
const SYMBOLS: [&str; 34] = [
    "!=", "<=", ">=", "<<", ">>", "//", "::", ":=", "..", "||", "=>", "(", ")", "[", "]", "{", "}", ",", "/", "@", ".",
    "|", "!", "=", "<", ">", "+", "-", "*", "$", "?", "#", ":", "&",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token<'a> {
    /// A name or a wildcard. The local part may be `*`.
    Name(Qualifier<'a>, &'a str),
    Number(&'a str),
    /// A string literal as it is written, with its quotes.
    String(&'a str),
    Symbol(&'static str),
    End,
}

/// What stands before the local part of a name: nothing, `prefix:`, `Q{uri}` or `*:`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Qualifier<'a> {
    None,
    Prefix(&'a str),
    Uri(&'a str),
    Any,
}

/// A token with its byte offset and its text.
pub struct Lexeme<'a> {
    pub token: Token<'a>,
    pub offset: usize,
    pub written: &'a str,
}

/// Splits a text into tokens, of which the last is [`Token::End`]. Only XPath 1.0 lets a name follow a number at once.
pub fn lexemes(text: &str, xpath1: bool) -> Result<Vec<Lexeme<'_>>> {
    let mut all = Vec::new();
    let mut rest = text;
    loop {
        rest = rest.trim_start_matches(chars::is_space);
        let offset = text.len() - rest.len();
        if rest.starts_with("(:") {
            rest = after_comment(rest).ok_or_else(|| Error::invalid("this comment is not closed").at(offset))?;
            continue;
        }
        let (token, length) = token(rest).map_err(|error| error.at(offset))?;
        let (written, after) = rest.split_at(length);
        if matches!(token, Token::Number(_)) && !xpath1 && ncname(after).is_some() {
            return Err(Error::invalid("a space must follow this number").at(offset));
        }
        all.push(Lexeme { token, offset, written });
        if token == Token::End {
            return Ok(all);
        }
        rest = after;
    }
}

fn after_comment(mut rest: &str) -> Option<&str> {
    let mut depth = 0_usize;
    loop {
        if let Some(after) = rest.strip_prefix("(:") {
            (depth, rest) = (depth + 1, after);
        } else if let Some(after) = rest.strip_prefix(":)") {
            (depth, rest) = (depth - 1, after);
        } else {
            rest = &rest[rest.chars().next()?.len_utf8()..];
        }
        if depth == 0 {
            return Some(rest);
        }
    }
}

/// The token at the start of `rest`, and its length.
fn token(rest: &str) -> Result<(Token<'_>, usize)> {
    let Some(first) = rest.chars().next() else { return Ok((Token::End, 0)) };
    if first == '"' || first == '\'' {
        let length = string_length(rest, first).ok_or_else(|| Error::invalid("this string is not closed"))?;
        return Ok((Token::String(&rest[..length]), length));
    }
    if rest.strip_prefix('.').unwrap_or(rest).starts_with(|next: char| next.is_ascii_digit()) {
        let length = number_length(rest);
        return Ok((Token::Number(&rest[..length]), length));
    }
    if let Some(braced) = rest.strip_prefix("Q{") {
        let name = braced.split_once('}').and_then(|(uri, after)| Some((uri, local_part(after)?)));
        let (uri, local) = name.ok_or_else(|| Error::invalid("expected a name such as Q{namespace}local"))?;
        return Ok((Token::Name(Qualifier::Uri(chars::trim(uri)), local), "Q{}".len() + uri.len() + local.len()));
    }
    if let Some(local) = rest.strip_prefix("*:").and_then(ncname) {
        return Ok((Token::Name(Qualifier::Any, local), "*:".len() + local.len()));
    }
    if let Some(name) = ncname(rest) {
        return Ok(match rest[name.len()..].strip_prefix(':').and_then(local_part) {
            Some(local) => (Token::Name(Qualifier::Prefix(name), local), name.len() + 1 + local.len()),
            None => (Token::Name(Qualifier::None, name), name.len()),
        });
    }
    match SYMBOLS.into_iter().find(|symbol| rest.starts_with(symbol)) {
        Some(symbol) => Ok((Token::Symbol(symbol), symbol.len())),
        None => Err(Error::invalid(format!("{} has no meaning here", quoted(&first.to_string())))),
    }
}

fn ncname(text: &str) -> Option<&str> {
    let end = text.find(|next| next == ':' || !chars::is_name_char(next)).unwrap_or(text.len());
    Some(&text[..end]).filter(|name| name.starts_with(chars::is_name_start))
}

fn local_part(text: &str) -> Option<&str> {
    if text.starts_with('*') { Some("*") } else { ncname(text) }
}

fn string_length(text: &str, quote: char) -> Option<usize> {
    let mut length = 0;
    // A doubled quote reads as one string that ends where the next begins.
    while text[length..].starts_with(quote) {
        length += text[length + 1..].find(quote)? + 2;
    }
    Some(length)
}

fn number_length(text: &str) -> usize {
    let after_digits = |from: usize| from + text.bytes().skip(from).take_while(u8::is_ascii_digit).count();
    let mut length = after_digits(0);
    if text[length..].starts_with('.') {
        length = after_digits(length + 1);
    }
    if let Some(exponent) = text[length..].strip_prefix(['e', 'E']) {
        let start = length + 1 + usize::from(exponent.starts_with(['+', '-']));
        if after_digits(start) > start {
            length = after_digits(start);
        }
    }
    length
}
