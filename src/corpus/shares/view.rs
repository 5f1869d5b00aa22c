//! What reports take from a file itself, and not from its record.

use std::collections::BTreeMap;
use std::ffi::OsString;

use serde::{Deserialize, Serialize};

use crate::audit::Record;
use crate::tei::Usage;
use crate::xml::{Position, Reader, Source};

/// A baseline knows a finding by this many characters below its line too, white space apart.
const CHARACTERS_BELOW: usize = 30;

/// By number, each with its own line end.
pub type Lines = BTreeMap<u32, String>;

/// The lines and counts of one file that a report may need.
#[derive(Serialize, Deserialize)]
pub struct View {
    pub file: OsString,
    /// Those on which a finding may come to stand. There are none if the file cannot be read.
    pub lines: Lines,
    /// How often it uses each element.
    pub elements: Vec<(String, u32)>,
}

impl View {
    pub fn of(reader: &Reader, record: &Record, places: impl Iterator<Item = Position>) -> Self {
        let document = record.is_tei().then(|| reader.read(&record.file).document.ok()).flatten();
        let lines = match &document {
            Some(document) => lines(document.source(0), places),
            None => Source::read_lossy(reader.files(), &record.file).map(|it| lines(&it, places)).unwrap_or_default(),
        };
        Self { file: record.file.clone().into(), lines, elements: document.iter().flat_map(Usage::elements).collect() }
    }
}

fn lines(source: &Source, places: impl Iterator<Item = Position>) -> Lines {
    let start = |line: u32| source.offset(Position { line, column: 1 });
    let whole = |line: u32| source.text().get(start(line)..start(line + 1)).unwrap_or_default();
    let (mut numbers, mut lines): (Vec<u32>, _) = (places.map(|place| place.line).collect(), Lines::new());
    numbers.sort_unstable();
    numbers.dedup();
    for first in numbers {
        let mut wanted = CHARACTERS_BELOW;
        for line in first..=source.line_count() {
            lines.entry(line).or_insert_with(|| whole(line).into());
            if line > first {
                wanted -= whole(line).chars().filter(|it| !it.is_whitespace()).take(wanted).count();
            }
            if wanted == 0 {
                break;
            }
        }
    }
    lines
}

/// A file that has these lines in their places, and is blank elsewhere.
pub fn file_of(lines: &Lines) -> Vec<u8> {
    let (mut text, mut next) = (String::from('\u{feff}'), 1);
    for (number, line) in lines {
        // The space keeps a carriage return before it from joining the line feed.
        text.extend((next..*number).map(|_| " \n").chain([line.as_str()]));
        next = number + 1;
    }
    // In UTF-16 it is read rightly, whatever encoding its first line declares.
    text.encode_utf16().flat_map(u16::to_be_bytes).collect()
}
