//! The bytes of a file, if it is one that can be read without hanging or running out of memory.

use std::io::{Error, ErrorKind, Read, Result};
use std::path::Path;

use super::limits::{self, FILE_SIZE, MEGABYTE};
use super::{Fault, Span};
use crate::base::rule::{Rule, Severity};

pub const UNREADABLE: Rule = Rule {
    id: "xml/unreadable",
    severity: Severity::Error,
    summary: "The file cannot be read.",
    explanation: "The system refused to open or read the file, or it is a pipe, a device or a broken link. Check its \
        permissions, or exclude it in teiscope.toml.",
};

pub fn read(path: &Path) -> Result<Vec<u8>> {
    let too_large = || {
        Error::new(ErrorKind::FileTooLarge, format!("the file is past the size limit of {} MB", FILE_SIZE / MEGABYTE))
    };
    let size = size_of_regular(path)?;
    if size > FILE_SIZE as u64 {
        return Err(too_large());
    }
    let mut bytes = Vec::with_capacity(size as usize + 1);
    std::fs::File::open(path)?.take(FILE_SIZE as u64 + 1).read_to_end(&mut bytes)?;
    if bytes.len() > FILE_SIZE { Err(too_large()) } else { Ok(bytes) }
}

pub fn read_start(path: &Path, length: usize) -> Result<Vec<u8>> {
    size_of_regular(path)?;
    let mut bytes = Vec::with_capacity(length);
    std::fs::File::open(path)?.take(length as u64).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// Asked before opening, since opening a pipe waits for a writer.
fn size_of_regular(path: &Path) -> Result<u64> {
    let metadata = std::fs::metadata(path)?;
    if metadata.is_file() { Ok(metadata.len()) } else { Err(Error::other("it is not a regular file")) }
}

pub fn fault(error: &Error) -> Box<Fault> {
    let reason = match error.kind() {
        ErrorKind::FileTooLarge => return limits::exceeded(Span::default(), error.to_string()),
        ErrorKind::NotFound => "there is no such file".into(),
        _ => error.to_string().to_lowercase(),
    };
    let reason = reason.split(" (os error").next().unwrap_or_default();
    Fault::new(&UNREADABLE, Span::default(), format!("the file cannot be read: {reason}")).into()
}
