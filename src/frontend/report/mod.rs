//! How is it told? One small renderer for each format, and the baselines that decide what is news.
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
mod overview;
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
mod table;
mod text;
pub mod words;

use std::io::{self, Write};

pub use baseline::Baseline;
pub use changes::{Change, changes, write_changes};
pub use excerpt::Excerpt;
pub use gate::Gate;
pub use json::json_line;
pub use listing::related_place;
pub use overview::summary;
pub use table::{Table, TableFormat};

use crate::audit::entry::{Entry, UsageRow};
use crate::base::rule::Explanation;
use crate::corpus::tally::NameRow;
use crate::files::FileSystem;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    /// For people: excerpts, with repeats folded
    #[default]
    Text,
    /// For editors: path:line:column: and the finding
    Concise,
    /// Every document with all its findings
    Json,
    /// JSON, one document a line
    Jsonl,
    /// For spreadsheets: one finding a row
    Csv,
    /// SARIF 2.1.0, for code scanning
    Sarif,
    /// GitHub Actions annotations
    Github,
    /// GitLab Code Quality
    Gitlab,
    /// JUnit XML: one test for each document
    Junit,
    /// A job summary
    Markdown,
    /// One page with charts, to send to colleagues
    Html,
}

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
    /// Fold and leave out nothing.
    pub all: bool,
    /// The number of findings that a baseline hid.
    pub baselined: usize,
    pub width: usize,
    /// What fails the run.
    pub gate: Gate,
}

pub fn write(format: Format, report: &Report<'_>, out: &mut dyn Write) -> io::Result<()> {
    let render = match format {
        Format::Text => text::write,
        Format::Concise => concise::write,
        Format::Json => json::write,
        Format::Jsonl => json::write_lines,
        Format::Csv => csv::write,
        Format::Sarif => sarif::write,
        Format::Github => github::write,
        Format::Gitlab => gitlab::write,
        Format::Junit => junit::write,
        Format::Markdown => markdown::write,
        Format::Html => html::write,
    };
    render(report, out)
}

impl Report<'_> {
    fn explanation(&self, rule: &str) -> Option<&Explanation> {
        self.explanations.iter().find(|explanation| explanation.id == rule)
    }

    /// How many of `count` things to show, where `most` is as many as the format can bear.
    fn shown(&self, count: usize, most: usize) -> usize {
        if self.all { count } else { count.min(most) }
    }

    /// An even share of `total` for each of `takers`, and one at the least.
    fn share(&self, total: usize, takers: usize) -> usize {
        self.shown(usize::MAX, (total / takers.max(1)).max(1))
    }

    /// `teiscope` with these arguments, on the same paths.
    fn command(&self, arguments: &str) -> String {
        let words = ["teiscope", arguments, self.paths].into_iter().filter(|word| !word.is_empty());
        crate::base::phrase::printable(&words.collect::<Vec<_>>().join(" ")).into_owned()
    }
}

/// A word that a shell leaves as it is. Rule ids come from profiles and schemas, which may be a stranger's.
fn shell_word(word: &str) -> String {
    let word = crate::base::phrase::printable(word);
    shlex::try_quote(&word).map_or_else(|_| String::new(), std::borrow::Cow::into_owned)
}

#[cfg(test)]
mod tests {
    use clap::ValueEnum;

    use super::fixture::*;
    use super::*;

    #[test]
    fn no_format_passes_on_a_control_character() {
        let folder = tempfile::tempdir().unwrap();
        for &format in Format::value_variants() {
            let mut bytes = Vec::new();
            write(format, &report(&all(&hostile(folder.path()))), &mut bytes).unwrap();
            let text = String::from_utf8(bytes).unwrap();
            assert!(!text.contains("\x1b[2J") && !text.contains(['\u{7}', '\u{9b}', '\u{202e}', '\x7f']), "{format:?}");
        }
    }

    #[test]
    fn every_format_reports_on_no_documents() {
        for &format in Format::value_variants() {
            let has_no_frame = matches!(format, Format::Concise | Format::Jsonl | Format::Github);
            assert_eq!(rendered(format, &[]).is_empty(), has_no_frame, "{format:?}");
        }
    }
}
