//! What a plan would change, as a unified diff: exact for `git apply`, or readable for people.

use std::io::{self, Write};
use std::ops::Range;
use std::path::Path;

use anstyle::{AnsiColor, Style};
use serde_json::json;

use super::json;
use super::style::{ACCENT, GOOD, PLAIN, STRONG, paint};
use crate::base::patch::{Hunk, Patch};
use crate::base::phrase::printable;
use crate::files::FileSystem;
use crate::mend::{Change, Plan, Unchanged, relative_path};
use crate::xml::Encoded;

const CONTEXT: usize = 3;
/// How many characters of a long line are shown on each side of a change.
const MARGIN: usize = 60;

/// Which of the two files has a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Both,
    Old,
    New,
}

/// One line of a diff.
pub struct Line {
    pub side: Side,
    /// In the old file, or for a new line in the new.
    pub number: usize,
    /// With its line feed, if it has one.
    bytes: Vec<u8>,
    /// The parts that change.
    marks: Vec<Range<usize>>,
}

impl Line {
    pub fn sign(&self) -> char {
        match self.side {
            Side::Both => ' ',
            Side::Old => '-',
            Side::New => '+',
        }
    }

    /// Its text in parts, each with whether it changes. Of a long stretch that does not, only `margin` characters are
    /// kept beside each change.
    pub fn parts(&self, margin: usize) -> Vec<(String, bool)> {
        let text = |range: Range<usize>| String::from_utf8_lossy(&self.bytes[range]).trim_end_matches('\n').to_owned();
        let shortened = |text: String, head: usize, tail: usize| {
            let length = text.chars().count();
            if length <= head + tail + margin {
                return text;
            }
            text.chars().take(head).chain(['…']).chain(text.chars().skip(length - tail)).collect()
        };
        let (mut parts, mut shown) = (Vec::new(), 0);
        for mark in &self.marks {
            let head = if parts.is_empty() { 0 } else { margin };
            parts.extend([(shortened(text(shown..mark.start), head, margin), false), (text(mark.clone()), true)]);
            shown = mark.end;
        }
        parts.push((shortened(text(shown..self.bytes.len()), margin, 0), false));
        parts
    }
}

/// Lines that follow one another, as one `@@` heads them.
pub struct Block {
    /// The numbers of its first line in the old and in the new file.
    starts: [usize; 2],
    pub lines: Vec<Line>,
}

impl Block {
    fn heading(&self) -> String {
        let count = |other: Side| self.lines.iter().filter(|line| line.side != other).count();
        format!("@@ -{},{} +{},{} @@", self.starts[0], count(Side::New), self.starts[1], count(Side::Old))
    }

    /// Adds the lines of some bytes, in which `marks` are the ranges that change. `numbers` are those of the next lines.
    fn add(&mut self, side: Side, bytes: &[u8], marks: &[Range<usize>], numbers: &mut [usize; 2]) {
        let mut start = 0;
        for line in lines(bytes) {
            let end = start + line.len();
            let reaching =
                marks[marks.partition_point(|mark| mark.end < start)..].iter().take_while(|it| it.start < end);
            let marks = reaching.map(|mark| mark.start.max(start) - start..mark.end.min(end) - start).collect();
            self.lines.push(Line { side, number: numbers[usize::from(side == Side::New)], bytes: line.into(), marks });
            numbers[0] += usize::from(side != Side::New);
            numbers[1] += usize::from(side != Side::Old);
            start = end;
        }
    }

    /// Adds the whole lines of the old file that start at `offset`, and what these hunks make of them.
    fn change(&mut self, old: &[u8], offset: usize, hunks: &[Hunk], numbers: &mut [usize; 2]) {
        let patch = Patch(hunks.iter().map(|hunk| Hunk { at: hunk.at - offset, ..hunk.clone() }).collect());
        let marks = |patch: &Patch| patch.0.iter().map(|hunk| hunk.at..hunk.end()).collect::<Vec<_>>();
        self.add(Side::Old, old, &marks(&patch), numbers);
        self.add(Side::New, &patch.apply(old).unwrap_or_default(), &marks(&patch.reversed()), numbers);
    }
}

fn lines(bytes: &[u8]) -> impl DoubleEndedIterator<Item = &[u8]> {
    bytes.split_inclusive(|byte| *byte == b'\n')
}

/// The blocks of a diff, with `context` unchanged lines around each change. The patch says where the files differ, so
/// no search is needed.
fn blocks(old: &[u8], patch: &Patch, context: usize) -> Vec<Block> {
    let line_end = |at: usize| memchr::memchr(b'\n', &old[at..]).map_or(old.len(), |length| at + length + 1);
    let (mut blocks, mut numbers, mut done) = (Vec::<Block>::new(), [1, 1], 0);
    let mut rest = &patch.0[..];
    while let Some(first) = rest.first() {
        let start = memchr::memrchr(b'\n', &old[done..first.at]).map_or(done, |at| done + at + 1);
        let (mut end, mut count) = (line_end(first.end()), 1);
        while let Some(next) = rest.get(count).filter(|next| next.at < end || end == old.len()) {
            (end, count) = (if next.end() < end { end } else { line_end(next.end()) }, count + 1);
        }
        let mut between = &old[done..start];
        if let Some(block) = blocks.last_mut() {
            let length = lines(between).take(context).map(<[u8]>::len).sum();
            block.add(Side::Both, &between[..length], &[], &mut numbers);
            between = &between[length..];
        }
        let skipped = between.len() - lines(between).rev().take(context).map(<[u8]>::len).sum::<usize>();
        numbers = numbers.map(|number| number + memchr::memchr_iter(b'\n', &between[..skipped]).count());
        let block = blocks.pop_if(|_| skipped == 0);
        let mut block = block.unwrap_or(Block { starts: numbers, lines: Vec::new() });
        block.add(Side::Both, &between[skipped..], &[], &mut numbers);
        block.change(&old[start..end], start, &rest[..count], &mut numbers);
        blocks.push(block);
        (rest, done) = (&rest[count..], end);
    }
    let length: usize = lines(&old[done..]).take(context).map(<[u8]>::len).sum();
    blocks.last_mut().into_iter().for_each(|block| block.add(Side::Both, &old[done..done + length], &[], &mut numbers));
    blocks
}

/// The lines that a change touches, decoded.
pub fn readable(files: &dyn FileSystem, change: &Change, context: usize) -> io::Result<Vec<Block>> {
    let (text, patch) = Encoded::new(&change.file, &read(files, change)?).readable(&change.patch);
    Ok(blocks(&text, &patch, context))
}

fn read(files: &dyn FileSystem, change: &Change) -> io::Result<Vec<u8>> {
    change.read(files).map_err(|error| io::Error::other(format!("{}: {error}", change.path)))
}

/// Writes a diff for `git apply`, with the bytes of the files as they are, whatever their encoding.
pub fn write_exact(files: &dyn FileSystem, plan: &Plan, out: &mut dyn Write) -> io::Result<()> {
    for change in &plan.changes {
        let (old, path) = (read(files, change)?, relative_path(files, &change.file));
        writeln!(out, "--- {}\n+++ {}", header_name("a", &path), header_name("b", &path))?;
        for block in blocks(&old, &change.patch, CONTEXT) {
            writeln!(out, "{}", block.heading())?;
            for line in &block.lines {
                write!(out, "{}", line.sign())?;
                out.write_all(&line.bytes)?;
                if !line.bytes.ends_with(b"\n") {
                    writeln!(out, "\n\\ No newline at end of file")?;
                }
            }
        }
    }
    Ok(())
}

/// Writes a diff for a terminal: decoded, coloured, and with long lines shortened.
pub fn write_readable(files: &dyn FileSystem, plan: &Plan, out: &mut dyn Write) -> io::Result<()> {
    const REMOVED: Style = AnsiColor::Red.on_default();
    for change in &plan.changes {
        let path = printable(&change.path);
        writeln!(out, "{}\n{}", paint(STRONG, format!("--- a/{path}")), paint(STRONG, format!("+++ b/{path}")))?;
        for block in readable(files, change, CONTEXT)? {
            writeln!(out, "{}", paint(ACCENT, block.heading()))?;
            for line in &block.lines {
                let style = match line.side {
                    Side::Both => PLAIN,
                    Side::Old => REMOVED,
                    Side::New => GOOD,
                };
                write!(out, "{}", paint(style, line.sign()))?;
                for (text, changes) in line.parts(MARGIN) {
                    write!(out, "{}", paint(if changes { style.invert() } else { style }, printable(&text)))?;
                }
                writeln!(out)?;
            }
        }
    }
    Ok(())
}

/// A path as git writes it: in quotes if it has an odd byte, and followed by a tab if it has a space.
fn header_name(side: &str, path: &Path) -> String {
    let mut name = format!("{side}/");
    for byte in path.as_os_str().as_encoded_bytes() {
        match byte {
            b'\\' if cfg!(windows) => name.push('/'),
            b'"' | b'\\' => name.extend(['\\', char::from(*byte)]),
            b' '..=b'~' => name.push(char::from(*byte)),
            _ => name.push_str(&format!("\\{byte:03o}")),
        }
    }
    match name {
        _ if name.contains('\\') => format!("\"{name}\""),
        _ if name.contains(' ') => format!("{name}\t"),
        _ => name,
    }
}

pub fn write_json(plan: &Plan, is_written: bool, out: &mut dyn Write) -> io::Result<()> {
    write!(out, "{{\"version\":{},\"written\":{is_written},\"documents\":", json::VERSION)?;
    json::write_array(plan.changes.iter().map(|change| json!({"path": change.path, "count": change.count})), out)?;
    write!(out, ",\"left\":")?;
    let left = plan.left.iter().map(|Unchanged { path, position, reason }| {
        json!({"path": path, "line": position.map(|it| it.line), "column": position.map(|it| it.column), "reason": reason})
    });
    json::write_array(left, out)?;
    writeln!(out, "}}")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shown(old: &str, hunks: &[(usize, &str, &str)], context: usize) -> Vec<String> {
        let hunks = hunks.iter().map(|&(at, old, new)| Hunk { at, old: old.into(), new: new.into() });
        let text =
            |line: &Line| format!("{}{}", line.sign(), String::from_iter(line.parts(2).into_iter().map(|it| it.0)));
        let blocks = blocks(old.as_bytes(), &Patch(hunks.collect()), context);
        blocks.iter().flat_map(|block| [block.heading()].into_iter().chain(block.lines.iter().map(text))).collect()
    }

    #[test]
    fn near_changes_share_a_block_and_later_ones_are_renumbered() {
        let lines = shown("a\nb\nc\nd\ne\nf\ng\nh", &[(0, "a", "1\n2"), (6, "d", "3"), (14, "h", "")], 1);
        assert_eq!(lines.join("|"), "@@ -1,5 +1,6 @@|-a|+1|+2| b| c|-d|+3| e|@@ -7,2 +8,1 @@| g|-h");
    }

    #[test]
    fn a_long_line_is_shown_around_its_changes() {
        assert_eq!(shown("0123456789x0123456789\n", &[(10, "x", "y")], 0)[1..], ["-…89x01…", "+…89y01…"]);
    }
}
