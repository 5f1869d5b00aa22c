//! Functions that take a regular expression.

use std::cell::{Cell, RefCell};
use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{BOOLEAN, Call, Function, TEXT, TEXTS, function};
use crate::base::phrase::quoted;
use crate::engines::xpath::error::{Error, Result};
use crate::engines::xpath::value::{Text, Value};
use crate::engines::xsd_regex::{Matcher, RegexError};
use crate::xml::chars;

pub const FUNCTIONS: &[Function] = &[
    function("matches", 2, 3, BOOLEAN, matches),
    function("replace", 3, 4, TEXT, replace),
    function("tokenize", 1, 3, TEXTS, tokenize),
];

/// A cache is emptied once its expressions have cost this many steps to compile, which is a measure of their size.
const MOST_KEPT: usize = 10_000_000;

/// Compiled expressions by their patterns, and then by their flags.
#[derive(Default)]
pub struct Regexes {
    kept: RefCell<FxHashMap<Box<str>, ByFlags>>,
    cost: Cell<usize>,
}

type ByFlags = Vec<(Box<str>, Rc<Matcher>)>;

thread_local! {
    /// Outlasts a session, and keeps workers from contending for one expression's scratch space.
    static COMPILED: Regexes = Regexes::default();
}

impl Regexes {
    fn get_or_add(
        &self,
        pattern: &str,
        flags: &str,
        make: impl FnOnce() -> Result<Rc<Matcher>>,
    ) -> Result<Rc<Matcher>> {
        let mut kept = self.kept.borrow_mut();
        if let Some((_, regex)) = kept.get(pattern).into_iter().flatten().find(|(known, _)| **known == *flags) {
            return Ok(regex.clone());
        }
        let regex = make()?;
        if self.cost.get() > MOST_KEPT {
            kept.clear();
            self.cost.set(0);
        }
        self.cost.set(self.cost.get() + cost(pattern));
        kept.entry(pattern.into()).or_default().push((flags.into(), regex.clone()));
        Ok(regex)
    }
}

/// About the steps that compiling takes: Unicode classes are large, and counted repetitions are written out.
fn cost(pattern: &str) -> usize {
    let classes = pattern.split('\\').skip(1).filter(|rest| rest.starts_with(['w', 'W', 'p', 'P'])).count();
    let count = |rest: &str| rest.split(['}', ',']).take(2).filter_map(|bound| bound.parse::<usize>().ok()).max();
    let repeats = pattern.split('{').skip(1).filter_map(count).fold(1, |all: usize, it| all.saturating_mul(it.max(1)));
    1000 + 20 * pattern.len() + (50 + 8000 * classes).saturating_mul(repeats).min(3_000_000)
}

/// Compiles the second argument. `flags` is the index of the argument that holds the flags.
fn regex(call: &Call<'_, '_>, flags: usize) -> Result<Rc<Matcher>> {
    let (pattern, flags) = (call.required_text(1)?, call.required_text(flags)?);
    // Each session pays, so that the budget does not depend on what the thread did before.
    call.session.regexes.get_or_add(&pattern, &flags, || {
        call.session.budget.spend(cost(&pattern))?;
        let compile = || match Matcher::new(&pattern, &flags) {
            Ok(regex) => Ok(Rc::new(regex)),
            Err(error) => Err(Error::unable(format!("in the regular expression {}, {error}", quoted(&pattern)))),
        };
        COMPILED.with(|compiled| compiled.get_or_add(&pattern, &flags, compile))
    })
}

/// Runs a search, and spends the steps of its backtracking.
fn search<T>(call: &Call<'_, '_>, run: impl FnOnce(&mut usize) -> std::result::Result<T, RegexError>) -> Result<T> {
    let mut work = 0;
    let found = run(&mut work);
    call.session.budget.spend(work)?;
    found.map_err(|error| Error::unable(format!("in {}(), {error}", call.function.name)))
}

fn matches<'d>(call: &Call<'_, 'd>) -> Result<Value<'d>> {
    let (regex, text) = (regex(call, 2)?, call.text(0)?);
    search(call, |work| regex.is_match(&text, work)).map(Value::from)
}

/// Visits each range of a text between matches, with the start of the match that follows it, if one does.
fn for_each_between_matches(
    call: &Call<'_, '_>,
    regex: &Matcher,
    text: &str,
    mut visit: impl FnMut(Range<usize>, Option<usize>) -> Result<()>,
) -> Result<()> {
    let mut done = 0;
    while let Some(found) = search(call, |work| regex.find(text, done, work))?.filter(|found| found.end > done) {
        visit(done..found.start, Some(found.start))?;
        done = found.end;
    }
    visit(done..text.len(), None)
}

/// The regular expression of `replace` or `tokenize`, which may not match the empty string.
fn nonempty_regex(call: &Call<'_, '_>, flags: usize) -> Result<Rc<Matcher>> {
    let regex = regex(call, flags)?;
    if search(call, |work| regex.is_match("", work))? {
        Err(call.error("the regular expression matches the empty string"))
    } else {
        Ok(regex)
    }
}

/// A part of the replacement string of `replace`.
enum Piece<'a> {
    Text(&'a str),
    Group(usize),
}

/// Parses a replacement string. It gives `None` if a `\` or a `$` is out of place.
fn pieces(mut rest: &str, groups: usize) -> Option<Vec<Piece<'_>>> {
    let mut pieces = Vec::new();
    while let Some(at) = rest.find(['\\', '$']) {
        let (before, after) = (&rest[..at], &rest[at + 1..]);
        let (piece, length) = if rest[at..].starts_with('\\') {
            (Piece::Text(after.get(..1).filter(|escaped| matches!(*escaped, "\\" | "$"))?), 1)
        } else {
            // As many digits as still name a group, but one at least.
            let digits = after.bytes().take(9).take_while(u8::is_ascii_digit).count();
            let mut numbers = (1..=digits).rev().filter_map(|length| Some((after[..length].parse().ok()?, length)));
            numbers
                .find(|(group, length)| *group < groups || *length == 1)
                .map(|(group, length)| (Piece::Group(group), length))?
        };
        pieces.extend([Piece::Text(before), piece]);
        rest = &after[length..];
    }
    pieces.push(Piece::Text(rest));
    Some(pieces)
}

fn replace<'d>(call: &Call<'_, 'd>) -> Result<Value<'d>> {
    let (text, regex, replacement) = (call.text(0)?, nonempty_regex(call, 3)?, call.required_text(2)?);
    let pieces = match call.text(3)?.contains('q') {
        true => Some(vec![Piece::Text(&replacement)]),
        false => pieces(&replacement, regex.group_count()),
    };
    let pieces = pieces.ok_or_else(|| call.error(format!("{} has a stray \\ or $", quoted(&replacement))))?;
    let mut result = String::new();
    let mut append = |more: &str| call.session.budget.append(&mut result, more);
    for_each_between_matches(call, &regex, &text, |before, found| {
        append(&text[before])?;
        let Some(start) = found else { return Ok(()) };
        let groups = if pieces.len() > 1 { search(call, |work| regex.groups(&text, start, work))? } else { None };
        let group = |number: usize| groups.as_ref().and_then(|all| all.get(number)?.clone());
        pieces.iter().try_for_each(|piece| match piece {
            Piece::Text(fixed) => append(fixed),
            Piece::Group(number) => append(group(*number).map_or("", |range| &text[range])),
        })
    })?;
    Ok(result.into())
}

fn tokenize<'d>(call: &Call<'_, 'd>) -> Result<Value<'d>> {
    let regex = call.has(1).then(|| nonempty_regex(call, 2)).transpose()?;
    match (call.text(0)?, regex) {
        (text, _) if text.is_empty() => Ok(Value::Empty),
        (Text::Borrowed(text), None) => call.collect(chars::tokens(text).map(Text::Borrowed)),
        (text, None) => call.collect(chars::tokens(&text).map(Text::copied)),
        (text, Some(regex)) => {
            let mut tokens = call.session.budget.collector();
            for_each_between_matches(call, &regex, &text, |token, _| match text {
                Text::Borrowed(text) => tokens.push(Text::Borrowed(&text[token])),
                _ => tokens.push(Text::copied(&text[token])),
            })?;
            Ok(tokens.finish())
        }
    }
}
