//! The bytes of a file, if it is one that can be read without hanging or running out of memory.

use std::io::{Error, ErrorKind, Result};
use std::path::{Path, PathBuf};

use super::limits::{self, FILE_SIZE};
use super::{Fault, Span};
use crate::base::rule::{Defect, Layer, Mends, Rule, Severity};
use crate::files::{FileSystem, Kind};

pub const UNREADABLE: Rule = Rule {
    id: "xml/unreadable",
    layer: Layer::Xml,
    defect: Defect::Unreadable,
    severity: Severity::Error,
    mends: Mends::None,
    summary: "The file cannot be read.",
    explanation: "The system refused to open or read the file, or it is a pipe, a device or a broken link. Check its \
        permissions, or exclude it in teiscope.toml.",
};

/// The bytes of a regular file that is within the size limit.
pub fn read(files: &dyn FileSystem, path: &Path) -> Result<Vec<u8>> {
    files.read(path, FILE_SIZE)
}

/// The same, with where the path leads if it is a symbolic link. That costs no further system call for any other file.
pub fn read_with_target(files: &dyn FileSystem, path: &Path) -> Result<(Vec<u8>, Option<PathBuf>)> {
    match files.own_metadata(path)? {
        link if link.kind == Kind::Link => Ok((read(files, path)?, files.resolve(path).ok())),
        metadata => Ok((files.read_known(path, &metadata, FILE_SIZE)?, None)),
    }
}

/// The fault of a file that could not be read.
pub fn fault(error: &Error) -> Box<Fault> {
    let reason = match error.kind() {
        ErrorKind::FileTooLarge => return limits::exceeded(Span::default(), error.to_string()),
        ErrorKind::NotFound => "there is no such file".into(),
        _ => error.to_string().to_lowercase(),
    };
    let reason = reason.split(" (os error").next().unwrap_or_default();
    Fault::new(&UNREADABLE, Span::default(), format!("the file cannot be read: {reason}")).into()
}
