//! Terms, `OR`, `-` and parentheses.

use super::quotes::{MINUS, Role, scan, within_shell_quotes};
use super::term::Term;
use super::{Node, Problem, Query, slips};
use crate::tei::Field;

const DEPTH_LIMIT: usize = 64;

pub(super) fn parse(text: &str, fields: Option<&[Field]>) -> Result<Query, Problem> {
    let mut parser = Parser { text, fields, at: 0, doubts: Vec::new() };
    parser.skip_space();
    parser.leave_shell_quotes();
    if parser.rest().is_empty() {
        return Ok(Query::default());
    }
    let root = parser.alternatives(0)?;
    if !parser.rest().is_empty() {
        return Err(parser.problem(1, "this parenthesis closes nothing"));
    }
    Ok(Query { root: Some(root), doubts: parser.doubts })
}

struct Parser<'a> {
    text: &'a str,
    /// `None` admits any field.
    fields: Option<&'a [Field]>,
    at: usize,
    doubts: Vec<Problem>,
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

    fn leave_shell_quotes(&mut self) {
        let whole = self.rest().trim_end();
        if let Some(inner) = within_shell_quotes(whole) {
            self.at += whole.chars().next().map_or(0, char::len_utf8);
            self.text = self.text.get(..self.at + inner.len()).unwrap_or_default();
        }
    }

    /// `or`, `and` and `not` are words too. Among other words they are searched for, with a warning; beside anything
    /// else they are refused. `previous` is the term before, if there is one.
    fn doubt_operator(&mut self, previous: Option<&str>) -> Result<(), Problem> {
        let Some((word, following)) = self.rest().split_once(char::is_whitespace) else { return Ok(()) };
        let operators: &[&str] = if previous.is_some() { &["OR", "AND", "NOT"] } else { &["NOT"] };
        let meant = operators.iter().find(|operator| word != **operator && word.eq_ignore_ascii_case(operator));
        let following = following.trim_start();
        let Some(meant) = meant.filter(|_| !following.is_empty() && !following.starts_with(')')) else { return Ok(()) };
        let problem = self
            .problem(word.len(), &format!("{word} is a word, and not the operator {meant}"))
            .help(format!("Write {meant} in capitals, or \"{word}\" in quotes for the word."));
        let is_word = |text: &str| text.starts_with(char::is_alphanumeric) && !slips::starts_with_field(text);
        if !is_word(following) || !previous.is_none_or(is_word) {
            return Err(problem);
        }
        self.doubts.push(problem);
        Ok(())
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

    /// Other query languages negate with it.
    fn after_exclamation_mark(&self) -> Option<&'a str> {
        self.rest().strip_prefix('!').filter(|rest| !rest.is_empty() && !rest.starts_with(['=', ' ', '!']))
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
        let (mut all, mut previous) = (Vec::new(), None);
        loop {
            self.doubt_operator(previous)?;
            previous = Some(self.rest());
            all.push(self.one(depth)?);
            if self.ends_terms() {
                return Ok(Node::All(all));
            }
            if self.take("AND") {
                previous = None;
            }
        }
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
        } else if self.rest().starts_with(['—', '―']) || self.rest().starts_with("--") {
            let length = self.rest().len() - self.rest().trim_start_matches(['—', '―', '-']).len();
            let help = "Write one - directly before a term to exclude it, as in -el:note, or leave the dash out.";
            return Err(self.problem(length, "this dash is not a minus").help(help.to_owned()));
        } else if let Some(rest) = self.rest().strip_prefix(MINUS).or_else(|| self.after_exclamation_mark()) {
            self.at = self.text.len() - rest.len();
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
                let at = start + offset..self.text.ceil_char_boundary(start + offset + 1);
                let problem = Problem::new(at, format!("this {what} is never closed"));
                problem.help(format!("Add the closing {what}."))
            })?;
            let written = self.text.get(start..self.at).unwrap_or_default();
            if let Some((message, help)) = slips::in_spacing(written, self.rest().trim_start()) {
                return Err(Problem::new(start..self.at, message).help(help));
            }
            let (term, value_at) = Term::parse(written, start, self.fields)?;
            Node::Term(term, value_at..self.at)
        };
        self.skip_space();
        Ok(node)
    }
}

/// A term ends at a space or a parenthesis outside quotes and brackets. The error says where a quote or a bracket is
/// left open, and which.
pub(super) fn term_length(text: &str) -> Result<usize, (usize, &'static str)> {
    let (mut quote, mut bracket) = (None, None);
    let takes_brackets = text.get(..3).is_some_and(|field| field.eq_ignore_ascii_case("el:"));
    for (offset, character, role) in scan(text) {
        match (role, character) {
            (Role::Opens, _) => quote = Some(offset),
            (Role::Closes, _) => quote = None,
            (Role::Quoted | Role::Protects, _) => {}
            (Role::Bare, '[') if takes_brackets => bracket = Some(offset),
            (Role::Bare, ']') => bracket = None,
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
