//! The regular expressions of XML Schema and XPath, translated for the `regex` crate.

mod blocks;
mod matcher;
pub mod names;
#[cfg(test)]
mod tests;
mod translate;

use std::sync::OnceLock;

use regex::{Regex, RegexBuilder};

pub use matcher::Matcher;
use translate::{Dialect, Translation, translate};

/// The most bytes that a compiled pattern may take. Counted repetitions are written out, and a Unicode class takes tens
/// of kilobytes each time.
const SIZE_LIMIT: usize = 64 << 20;

/// A pattern that costs no more than this stays well within the size limit.
const SURELY_SMALL: u64 = 20_000;

/// The most that one pattern, or all the patterns of one schema, may cost: a few seconds of compiling.
pub const MOST_COST: u64 = 2_000_000;

const TOO_LARGE: &str = "the expression is too large";

/// Why a pattern is invalid or cannot be used.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct RegexError(String);

/// Compiles a `pattern` facet, which must match the whole of a value.
pub fn schema(pattern: &str) -> Result<Regex, RegexError> {
    build(&translate(pattern, Dialect::default())?.regex)
}

/// Compiles a pattern of XPath that has no back-reference. [`Matcher`] takes those too.
pub fn xpath(pattern: &str, flags: &str) -> Result<Regex, RegexError> {
    match Matcher::new(pattern, flags)? {
        Matcher::Linear(regex) => Ok(regex),
        Matcher::Backtracking(_) => Err(RegexError("back-references are not supported here".into())),
    }
}

/// Translates a pattern of XPath with its flags, which are any of `s`, `m`, `i`, `x` and `q`.
fn translate_xpath(pattern: &str, flags: &str) -> Result<Translation, RegexError> {
    if let Some(flag) = flags.chars().find(|flag| !"smixq".contains(*flag)) {
        return Err(RegexError(format!("there is no flag \"{flag}\"")));
    }
    let case = if flags.contains('i') { "(?i)" } else { "" };
    if flags.contains('q') {
        let regex = format!("{case}{}", regex::escape(pattern));
        return Ok(Translation { regex, cost: pattern.len() as u64, has_back_reference: false });
    }
    let dialect = Dialect {
        xpath: true,
        dot_all: flags.contains('s'),
        multi_line: flags.contains('m'),
        ignores_spaces: flags.contains('x'),
    };
    translate(pattern, dialect).map(|it| Translation { regex: format!("{case}{}", it.regex), ..it })
}

fn build(regex: &str) -> Result<Regex, RegexError> {
    RegexBuilder::new(regex).size_limit(SIZE_LIMIT).build().map_err(|_| RegexError(TOO_LARGE.into()))
}

/// A `pattern` facet whose syntax is checked at once, but which is compiled only if a value comes to need it.
#[derive(Debug)]
pub struct Lazy {
    pattern: Box<str>,
    cost: u64,
    compiled: OnceLock<Option<Regex>>,
}

impl Lazy {
    pub fn new(pattern: &str) -> Result<Self, RegexError> {
        let translation = translate(pattern, Dialect::default())?;
        let compiled =
            if translation.cost > SURELY_SMALL { Some(build(&translation.regex)?).into() } else { OnceLock::new() };
        Ok(Self { pattern: pattern.into(), cost: translation.cost, compiled })
    }

    /// The rough size of the compiled pattern, to be counted against [`MOST_COST`].
    pub fn cost(&self) -> u64 {
        self.cost
    }

    pub fn as_str(&self) -> &str {
        &self.pattern
    }

    pub fn is_match(&self, value: &str) -> bool {
        self.compiled.get_or_init(|| schema(&self.pattern).ok()).as_ref().is_some_and(|regex| regex.is_match(value))
    }
}
