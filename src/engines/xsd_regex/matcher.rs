//! A pattern of XPath, searched in linear time unless it has a back-reference.

use std::ops::Range;

use super::{RegexError, SIZE_LIMIT, TOO_LARGE, build, translate_xpath};

/// A search is tried with each of these bounds on backtracking in turn, which tells roughly how much work it was.
const BOUNDS: [usize; 4] = [100, 3_000, 100_000, 3_000_000];

/// The expression of `matches`, `replace` or `tokenize`. Each search adds its backtracking, if any, to `work`.
pub enum Matcher {
    Linear(regex::Regex),
    /// The same expression, compiled once for each of the [`BOUNDS`].
    Backtracking(Vec<fancy_regex::Regex>),
}

/// Where each group has matched. The first is the whole match.
pub type Groups = Vec<Option<Range<usize>>>;

impl Matcher {
    pub fn new(pattern: &str, flags: &str) -> Result<Self, RegexError> {
        let translation = translate_xpath(pattern, flags)?;
        if !translation.has_back_reference {
            return build(&translation.regex).map(Self::Linear);
        }
        let bounded = |bound| {
            let mut builder = fancy_regex::RegexBuilder::new(&translation.regex);
            builder.backtrack_limit(bound).delegate_size_limit(SIZE_LIMIT);
            builder.build().map_err(|_| RegexError(TOO_LARGE.into()))
        };
        BOUNDS.into_iter().map(bounded).collect::<Result<_, _>>().map(Self::Backtracking)
    }

    /// The number of capturing groups, with the whole match as one of them.
    pub fn group_count(&self) -> usize {
        match self {
            Self::Linear(regex) => regex.captures_len(),
            Self::Backtracking(regexes) => regexes.first().map_or(1, fancy_regex::Regex::captures_len),
        }
    }

    pub fn is_match(&self, text: &str, work: &mut usize) -> Result<bool, RegexError> {
        match self {
            Self::Linear(regex) => Ok(regex.is_match(text)),
            Self::Backtracking(_) => Ok(self.groups(text, 0, work)?.is_some()),
        }
    }

    /// The first match from a byte offset on.
    pub fn find(&self, text: &str, from: usize, work: &mut usize) -> Result<Option<Range<usize>>, RegexError> {
        match self {
            Self::Linear(regex) => Ok(regex.find_at(text, from).map(|found| found.range())),
            Self::Backtracking(_) => Ok(self.groups(text, from, work)?.and_then(|all| all.into_iter().next()?)),
        }
    }

    /// The groups of the first match from a byte offset on.
    pub fn groups(&self, text: &str, from: usize, work: &mut usize) -> Result<Option<Groups>, RegexError> {
        match self {
            Self::Linear(regex) => {
                Ok(regex.captures_at(text, from).map(|all| all.iter().map(|it| Some(it?.range())).collect()))
            }
            Self::Backtracking(regexes) => {
                for (regex, bound) in regexes.iter().zip(BOUNDS) {
                    if let Ok(found) = regex.captures_from_pos(text, from) {
                        return Ok(found.map(|all| all.iter().map(|it| Some(it?.range())).collect()));
                    }
                    // The next try may take many times as long as this one.
                    *work += 10 * bound;
                }
                Err(RegexError("a back-reference makes the search too long".into()))
            }
        }
    }
}
