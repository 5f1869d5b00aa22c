//! Terms, `OR`, `-` and parentheses.

use super::term::Term;
use super::{Node, Problem};

const DEPTH_LIMIT: usize = 64;

pub(super) fn parse(text: &str) -> Result<Option<Node>, Problem> {
    let mut parser = Parser { text, at: 0 };
    parser.skip_space();
    if parser.rest().is_empty() {
        return Ok(None);
    }
    let root = parser.alternatives(0)?;
    if parser.rest().is_empty() { Ok(Some(root)) } else { Err(parser.problem(1, "this parenthesis closes nothing")) }
}

struct Parser<'a> {
    text: &'a str,
    at: usize,
}

impl<'a> Parser<'a> {
    fn rest(&self) -> &'a str {
        self.text.get(self.at..).unwrap_or_default()
    }

    fn problem(&self, length: usize, message: &str) -> Problem {
        Problem::new(self.at..self.at + length, message)
    }

    fn skip_space(&mut self) {
        self.at = self.text.len() - self.rest().trim_start().len();
    }

    fn is_at(&self, keyword: &str) -> bool {
        let after = self.rest().strip_prefix(keyword);
        after.is_some_and(|after| after.chars().next().is_none_or(|next| next.is_whitespace() || "()".contains(next)))
    }

    fn take(&mut self, keyword: &str) -> bool {
        let found = self.is_at(keyword);
        if found {
            self.at += keyword.len();
            self.skip_space();
        }
        found
    }

    fn ends_terms(&self) -> bool {
        self.rest().is_empty() || self.rest().starts_with(')') || self.is_at("OR")
    }

    fn alternatives(&mut self, depth: usize) -> Result<Node, Problem> {
        let mut any = vec![self.side_by_side(depth)?];
        while self.take("OR") {
            any.push(self.side_by_side(depth)?);
        }
        Ok(Node::Any(any))
    }

    fn side_by_side(&mut self, depth: usize) -> Result<Node, Problem> {
        let mut all = vec![self.one(depth)?];
        while !self.ends_terms() {
            self.take("AND");
            all.push(self.one(depth)?);
        }
        Ok(Node::All(all))
    }

    fn one(&mut self, depth: usize) -> Result<Node, Problem> {
        if depth > DEPTH_LIMIT {
            return Err(self.problem(1, "the query is nested more than 64 deep"));
        }
        if self.ends_terms() {
            let help = "Write a word or a term such as el:persName here.".to_owned();
            return Err(self.problem(0, "a term is missing").help(help));
        }
        let start = self.at;
        let node = if self.take("NOT") {
            Node::Not(Box::new(self.one(depth + 1)?))
        } else if self.rest().starts_with('-') {
            self.at += 1;
            if self.rest().starts_with(char::is_whitespace) {
                let help = "Write it directly before the term, as in -el:note.".to_owned();
                return Err(Problem::new(start..self.at, "this minus stands alone").help(help));
            }
            Node::Not(Box::new(self.one(depth + 1)?))
        } else if self.rest().starts_with('(') {
            self.at += 1;
            self.skip_space();
            let inner = self.alternatives(depth + 1)?;
            if !self.rest().starts_with(')') {
                let help = "Add a ) after the terms that it groups.".to_owned();
                return Err(Problem::new(start..start + 1, "this parenthesis is never closed").help(help));
            }
            self.at += 1;
            inner
        } else {
            self.at += term_length(self.rest()).map_err(|(offset, what)| {
                let problem = Problem::new(start + offset..start + offset + 1, format!("this {what} is never closed"));
                problem.help(format!("Add the closing {what}."))
            })?;
            let (term, value_at) = Term::parse(self.text.get(start..self.at).unwrap_or_default(), start)?;
            Node::Term(term, value_at..self.at)
        };
        self.skip_space();
        Ok(node)
    }
}

/// A term ends at a space or a parenthesis outside quotes and brackets. Else: what is left open, and where.
pub(super) fn term_length(text: &str) -> Result<usize, (usize, &'static str)> {
    let (mut quote, mut bracket, mut escaped) = (None, None, false);
    for (offset, character) in text.char_indices() {
        match character {
            _ if escaped => escaped = false,
            '\\' if quote.is_some() => escaped = true,
            '"' => quote = quote.xor(Some(offset)),
            _ if quote.is_some() => {}
            '[' if text.starts_with("el:") => bracket = Some(offset),
            ']' => bracket = None,
            _ if bracket.is_none() && (character.is_whitespace() || "()".contains(character)) => return Ok(offset),
            _ => {}
        }
    }
    match (quote, bracket) {
        (Some(offset), _) => Err((offset, "quote")),
        (None, Some(offset)) => Err((offset, "bracket")),
        (None, None) => Ok(text.len()),
    }
}

/// A value less its double quotes, within which a backslash protects a quote or another backslash.
pub(super) fn unquoted(text: &str) -> String {
    let (mut value, mut quoted) = (String::new(), false);
    let mut characters = text.chars().peekable();
    while let Some(character) = characters.next() {
        match character {
            '"' => quoted = !quoted,
            '\\' if quoted => value.push(characters.next_if(|next| "\"\\".contains(*next)).unwrap_or('\\')),
            _ => value.push(character),
        }
    }
    value
}

/// Splits before the first of these signs that stands outside quotes.
pub(super) fn split_at_sign<'a>(text: &'a str, signs: &str) -> (&'a str, &'a str) {
    let (mut quoted, mut escaped) = (false, false);
    let found = text.char_indices().find(|(_, character)| {
        let was_escaped = std::mem::take(&mut escaped);
        escaped = quoted && !was_escaped && *character == '\\';
        quoted ^= !was_escaped && *character == '"';
        !quoted && signs.contains(*character)
    });
    text.split_at(found.map_or(text.len(), |(offset, _)| offset))
}
