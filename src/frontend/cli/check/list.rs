//! The list of `--files-from`, as git, `find`, a shell or an editor wrote it.

use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::Context;

use crate::base::saved_text::without_wide_encoding;
use crate::corpus::path_of;
use crate::files::{Disk, FileSystem, existing_spelling};

/// Reads the paths in a list, which is standard input if it is `-`.
pub fn listed_paths(list: &Path) -> anyhow::Result<Vec<PathBuf>> {
    let mut bytes = Vec::new();
    let read = if list == Path::new("-") {
        std::io::stdin().read_to_end(&mut bytes)
    } else {
        Disk.open(list).and_then(|mut it| it.read_to_end(&mut bytes))
    };
    read.with_context(|| format!("cannot read the list {}", list.display()))?;
    let bytes = without_wide_encoding(&bytes);
    let separators: &[u8] = if bytes.contains(&0) { b"\0" } else { b"\r\n" };
    let names = bytes.split(|byte| separators.contains(byte)).filter(|name| !name.trim_ascii().is_empty());
    Ok(names.map(path_on_line).collect())
}

/// The path on a line, which may be quoted, padded or in Windows-1252. A reading that names a file is preferred.
fn path_on_line(line: &[u8]) -> PathBuf {
    let trimmed = line.trim_ascii();
    let within_quotes = trimmed.strip_prefix(b"\"").and_then(|rest| rest.strip_suffix(b"\""));
    let from_git = within_quotes.and_then(unescaped);
    let from_windows = encoding_rs::WINDOWS_1252.decode_without_bom_handling(trimmed).0;
    let readings = [Some(line), from_git.as_deref(), within_quotes, Some(trimmed), Some(from_windows.as_bytes())];
    let mut paths = readings.into_iter().flatten().map(|name| existing_spelling(&Disk, &path_of(name)));
    paths
        .find(|path| Disk.own_metadata(path).is_ok())
        .unwrap_or_else(|| path_of(from_git.as_deref().unwrap_or(trimmed)))
}

/// Undoes the escapes of C, in which git writes unusual names.
fn unescaped(text: &[u8]) -> Option<Vec<u8>> {
    let (mut rest, mut name) = (text, Vec::new());
    loop {
        let (byte, after) = match rest {
            [] => return Some(name),
            [b'\\', high @ b'0'..=b'3', middle @ b'0'..=b'7', low @ b'0'..=b'7', after @ ..] => {
                ((high - b'0') << 6 | (middle - b'0') << 3 | (low - b'0'), after)
            }
            [b'\\', letter, after @ ..] => {
                (b"\x07\x08\t\n\x0b\x0c\r\"\\"[b"abtnvfr\"\\".iter().position(|it| it == letter)?], after)
            }
            [byte, after @ ..] => (*byte, after),
        };
        name.push(byte);
        rest = after;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_quoting_of_git_is_undone() {
        assert_eq!(unescaped(br#"M\303\274ller \"a\"\t\\.xml"#).unwrap(), "Müller \"a\"\t\\.xml".as_bytes());
        assert_eq!(unescaped(br"letters\1.xml"), None);
    }
}
