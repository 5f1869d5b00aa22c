//! What a profile may demand of one value: an attribute's, or the text of an element.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use percent_encoding::percent_decode_str;
use regex::Regex;

use super::calendar::{self, W3cDate};
use super::language;
use super::wording::{did_you_mean, meant_value, some_of};
use crate::base::phrase::{differs_in_case_only, listed, nearest, quoted};
use crate::base::rule::Severity;
use crate::files::FileSystem;
use crate::xml::chars;

/// The demands of a `limit` rule. A value must meet all that are set.
#[derive(Default)]
pub struct Limit {
    pub required: bool,
    pub values: Option<BTreeSet<String>>,
    /// The severity for a value that resembles a listed one.
    pub near_miss: Option<Severity>,
    /// The regular expression, anchored at both ends, and its text as it was written.
    pub pattern: Option<(Regex, String)>,
    pub kind: Option<ValueKind>,
    /// What its pointers must lead to, as messages name it.
    pub points_to: Option<String>,
}

#[derive(Clone, Copy)]
pub enum ValueKind {
    Date,
    Language,
    File,
    /// A file in the folder of the document, or below it.
    FileWithin,
}

impl ValueKind {
    pub const NAMED: [(&str, Self); 4] =
        [("date", Self::Date), ("iso-639-1", Self::Language), ("file", Self::File), ("file-within", Self::FileWithin)];

    fn in_words(self) -> &'static str {
        match self {
            Self::Date => "a W3C date",
            Self::Language => "an ISO 639-1 code",
            Self::File => "the relative path of a file that exists",
            Self::FileWithin => "the relative path of a file in or below the document's folder",
        }
    }
}

/// A value with what is known of its surroundings.
pub struct Candidate<'a> {
    pub value: &'a str,
    /// Whether TEI makes it a list, so that each item is checked alone.
    pub is_list: bool,
    /// Whether to search for the value that was meant, which is slow in a long list.
    pub suggest: bool,
    /// The file in which it is written.
    pub written_in: &'a Path,
    pub files: &'a dyn FileSystem,
}

/// How a value fails a limit.
pub struct Breach {
    /// The value, or the item of a list that is at fault.
    pub value: String,
    /// What is wrong, as it follows the value in a sentence.
    pub complaint: String,
    /// The end of a message; may be empty.
    pub suggestion: String,
    /// What was meant, and whether nothing else can have been.
    pub meant: Option<(String, bool)>,
    pub help: Option<String>,
    pub severity: Option<Severity>,
}

impl Breach {
    pub fn new(value: &str, complaint: String) -> Self {
        Self { value: value.into(), complaint, suggestion: String::new(), meant: None, help: None, severity: None }
    }
}

impl Limit {
    /// What follows "must" in a sentence.
    pub fn in_words(&self) -> String {
        let parts = [
            self.required.then(|| "be present".into()),
            self.values.as_ref().map(|values| format!("be {}", some_of(values.iter().map(|value| quoted(value))))),
            self.pattern.as_ref().map(|(_, written)| format!("match {written}")),
            self.kind.map(|kind| format!("be {}", kind.in_words())),
            self.points_to.as_ref().map(|target| format!("point to {target}")),
        ];
        listed(parts.into_iter().flatten(), "and")
    }

    /// Whether [`Limit::breach`] can tell what was meant by a wrong value.
    pub fn can_mend(&self) -> bool {
        self.values.is_some() || matches!(self.kind, Some(ValueKind::Date | ValueKind::Language))
    }

    /// The first demand that the value fails. Files that are looked for are added to `files`.
    pub fn breach(&self, candidate: &Candidate<'_>, files: &mut Vec<PathBuf>) -> Option<Breach> {
        let value = candidate.value;
        if let Some(breach) = self.values.as_ref().and_then(|values| self.unlisted(values, candidate)) {
            return Some(breach);
        }
        if let Some((_, written)) = self.pattern.as_ref().filter(|(pattern, _)| !pattern.is_match(value)) {
            let help = Some(format!("The whole value must match the regular expression {written}"));
            return Some(Breach { help, ..Breach::new(value, "does not have the required form".into()) });
        }
        let kind = self.kind?;
        let (code, help) = match kind {
            ValueKind::Date => (None, W3cDate::parse(value).err()?.help(value)),
            ValueKind::Language if language::is_iso_639_1(value) => return None,
            ValueKind::Language => (
                language::iso_639_1_for(value),
                "Write the language's two lower-case letters, such as fr or en, with no region.".into(),
            ),
            ValueKind::FileWithin if leaves_folder(value) => (None, "Move the file there, and mend the path.".into()),
            ValueKind::File | ValueKind::FileWithin if is_file(candidate, files) => return None,
            ValueKind::File | ValueKind::FileWithin => {
                (None, "The path starts from the document's folder. Mend it, or add the file.".into())
            }
        };
        let breach = Breach::new(value, format!("is not {}", kind.in_words()));
        let meant = match kind {
            ValueKind::Date => calendar::mended(value),
            _ => code.map(|code| (code.into(), code.eq_ignore_ascii_case(value))),
        };
        Some(Breach { suggestion: did_you_mean(code.map(quoted)), meant, help: Some(help), ..breach })
    }

    fn unlisted(&self, values: &BTreeSet<String>, candidate: &Candidate<'_>) -> Option<Breach> {
        let value = match candidate.value {
            whole if values.contains(whole) => return None,
            list if candidate.is_list && !list.is_empty() => {
                chars::tokens(list).find(|item| !values.contains(*item))?
            }
            whole => whole,
        };
        let values = || values.iter().map(String::as_str);
        let meant = candidate.suggest.then(|| meant_value(value, values())).flatten();
        Some(Breach {
            severity: self.near_miss.filter(|_| meant.is_some() && nearest(value, values()).is_some()),
            suggestion: did_you_mean(meant.map(quoted)),
            meant: meant.map(|meant| (meant.into(), differs_in_case_only(value, values()))),
            help: Some(format!("Use {}.", some_of(values().map(quoted)))),
            ..Breach::new(value, "is not a listed value".into())
        })
    }
}

/// Whether a relative path climbs above the folder in which it starts, if only to come back.
fn leaves_folder(path: &str) -> bool {
    let descend = |depth: usize, step: &str| match step {
        ".." => depth.checked_sub(1),
        "." | "" => Some(depth),
        _ => Some(depth + 1),
    };
    percent_decode_str(path).decode_utf8_lossy().split(['/', '\\']).try_fold(0, descend).is_none()
}

/// Only a relative path is tried: on Windows, merely looking at `//host/share` would open a connection.
fn is_file(candidate: &Candidate<'_>, files: &mut Vec<PathBuf>) -> bool {
    let decoded = percent_decode_str(candidate.value).decode_utf8_lossy();
    let relative = [&*decoded, candidate.value].into_iter();
    relative.filter(|path| !path.is_empty() && !path.starts_with(['/', '\\']) && !path.contains(':')).any(|path| {
        let file = candidate.written_in.parent().unwrap_or(Path::new("")).join(path);
        let found = candidate.files.is_file(&file);
        files.push(file);
        found
    })
}
