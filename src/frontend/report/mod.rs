//! Turns results into output: one small renderer for each format, and the baselines that hide known findings.
//!
//! Renderers write ANSI styles freely; the caller's stream strips them when colour is off.

mod baseline;
mod causes;
mod changes;
mod concise;
mod csv;
pub mod dates;
mod diagnostic;
pub mod diff;
mod excerpt;
#[cfg(test)]
mod fixture;
mod format;
mod gate;
mod github;
mod gitlab;
pub mod glance;
mod html;
mod json;
mod junit;
mod listing;
mod markdown;
mod markup;
pub mod meaning;
pub mod names;
mod pairing;
pub mod patch;
pub mod profile;
pub mod reading;
pub mod rules;
mod sarif;
pub mod search;
pub mod show;
pub mod stats;
mod style;
mod summary;
mod table;
mod text;

use std::path::Path;

use clap::builder::PossibleValue;

pub use baseline::Baseline;
pub use changes::{Change, changes, write_changes};
pub use excerpt::Excerpt;
pub use format::Format;
pub use gate::Gate;
pub use json::json_line;
pub use listing::related_place;
pub use summary::write_summary;
pub use table::{Table, TableFormat};

use crate::audit::entry::{Entry, UsageRow};
use crate::base::rule::Explanation;
use crate::corpus::tally::NameRow;
use crate::files::FileSystem;

/// Every report format, in the order of `--help`.
const FORMATS: &[Format] = &[
    text::FORMAT,
    concise::FORMAT,
    json::FORMAT,
    json::LINES_FORMAT,
    csv::FORMAT,
    sarif::FORMAT,
    github::FORMAT,
    gitlab::FORMAT,
    junit::FORMAT,
    markdown::FORMAT,
    html::FORMAT,
];

impl Format {
    // The formats that some command treats specially.
    pub const TEXT: Self = text::FORMAT;
    pub const JSON: Self = json::FORMAT;
    pub const JSONL: Self = json::LINES_FORMAT;

    /// The format that was asked for, or else the one that the extension of the output file implies, or else text.
    pub fn choose(asked: Option<Self>, output: Option<&Path>) -> Self {
        let implied = || {
            let extension = output?.extension()?.to_str()?.to_lowercase();
            FORMATS.iter().find(|it| it.name == extension || it.extension == Some(&extension)).copied()
        };
        asked.or_else(implied).unwrap_or(Self::TEXT)
    }
}

impl clap::ValueEnum for Format {
    fn value_variants<'a>() -> &'a [Self] {
        FORMATS
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(PossibleValue::new(self.name).help(self.help))
    }
}

/// All that a format has to report on.
#[derive(Clone, Copy, Debug)]
pub struct Report<'a> {
    /// Where excerpts come from.
    pub files: &'a dyn FileSystem,
    pub entries: &'a [&'a Entry],
    /// The use of elements. Only the HTML report shows it.
    pub usage: &'a [UsageRow],
    /// Who and what is mentioned. Only the HTML report shows it.
    pub names: &'a [NameRow],
    pub explanations: &'a [Explanation],
    /// The options and PATH arguments, quoted for a shell, for suggested commands; empty for the current folder.
    pub paths: &'a str,
    /// Whether to show everything, with nothing folded or left out.
    pub all: bool,
    /// The number of findings that a baseline hid.
    pub baselined: usize,
    /// The columns of the terminal.
    pub width: usize,
    /// What fails the run.
    pub gate: Gate,
}

impl Report<'_> {
    fn explanation(&self, rule: &str) -> Option<&Explanation> {
        self.explanations.iter().find(|explanation| explanation.id == rule)
    }

    fn shown(&self, count: usize, most: usize) -> usize {
        shown(self.all, count, most)
    }

    /// How many things each of `takers` may show if they divide `total` evenly. It is at least one.
    fn share(&self, total: usize, takers: usize) -> usize {
        self.shown(usize::MAX, (total / takers.max(1)).max(1))
    }

    /// `teiscope` with these arguments, on the same paths.
    fn command(&self, arguments: &str) -> String {
        let words = ["teiscope", arguments, self.paths].into_iter().filter(|word| !word.is_empty());
        crate::base::phrase::printable(&words.collect::<Vec<_>>().join(" ")).into_owned()
    }
}

/// How many of `count` things to show: all of them with `--all`, and otherwise at most `most`.
fn shown(all: bool, count: usize, most: usize) -> usize {
    if all { count } else { count.min(most) }
}

#[cfg(test)]
mod tests {
    use super::fixture::*;
    use super::*;

    #[test]
    fn no_format_passes_on_a_control_character() {
        let folder = tempfile::tempdir().unwrap();
        for &format in FORMATS {
            let mut bytes = Vec::new();
            (format.write)(&report(&all(&hostile(folder.path()))), &mut bytes).unwrap();
            let text = String::from_utf8(bytes).unwrap();
            assert!(!text.contains("\x1b[2J") && !text.contains(['\u{7}', '\u{9b}', '\u{202e}', '\x7f']), "{format:?}");
        }
    }

    #[test]
    fn every_format_reports_on_no_documents() {
        for &format in FORMATS {
            let has_no_frame = ["concise", "jsonl", "github"].contains(&format.name);
            assert_eq!(rendered(format, &[]).is_empty(), has_no_frame, "{format:?}");
        }
    }
}
