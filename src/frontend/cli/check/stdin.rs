//! `teiscope check - --stdin-name PATH`, which checks standard input as a document.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, anyhow, bail};

use super::Arguments;
use crate::files::{FileSystem, Overlay, read_within};
use crate::xml::FILE_SIZE;

/// Standard input, and the name that it goes by.
pub struct Input {
    name: PathBuf,
    bytes: Vec<u8>,
}

impl Input {
    /// The files as they would be if it were saved.
    pub fn lay_over(self, files: Arc<dyn FileSystem>) -> anyhow::Result<Arc<dyn FileSystem>> {
        let overlay = Overlay::new(files);
        overlay.write(&self.name, self.bytes).with_context(|| format!("--stdin-name {}", self.name.display()))?;
        Ok(Arc::new(overlay))
    }
}

/// Reads standard input if `-` is among the paths, and puts its name in that place.
pub fn take(arguments: &mut Arguments) -> anyhow::Result<Option<Input>> {
    let is_stdin = |path: &Path| path.as_os_str() == "-";
    if !arguments.paths.iter().any(|path| is_stdin(path)) {
        if arguments.stdin_name.is_some() {
            bail!("--stdin-name names standard input, which is read only if `-` is given as a PATH");
        }
        return Ok(None);
    }
    if arguments.watch {
        bail!("`-` cannot be used with --watch: standard input is read only once");
    }
    if arguments.changed_since.is_some() {
        bail!("`-` cannot be used with --changed-since: git knows nothing of standard input");
    }
    if arguments.files_from.as_deref().is_some_and(is_stdin) {
        bail!("`-` cannot be used with `--files-from -`: standard input holds either a document or a list");
    }
    let name = arguments.stdin_name.clone().context(
        "`-` is standard input, which needs --stdin-name PATH\n\
         The name says which settings apply, and where relative references start. The file need not exist.",
    )?;
    let bytes = read_within(std::io::stdin().lock(), 0, FILE_SIZE).map_err(|error| match error.kind() {
        ErrorKind::FileTooLarge => anyhow!("standard input is past the size limit of {} MB", FILE_SIZE >> 20),
        _ => anyhow!("cannot read standard input: {error}"),
    })?;
    arguments.paths.iter_mut().filter(|path| is_stdin(path)).for_each(|path| path.clone_from(&name));
    arguments.reading.no_cache = true;
    Ok(Some(Input { name, bytes }))
}
