//! Writes a file whole or not at all. Documents need more care than this, and get it in `mend`.

use std::fs::File;
use std::io;
use std::path::Path;

/// Lets `write` fill a temporary file, which then takes the place of whatever is at `path`, even a symbolic link.
pub fn write_atomically<E: From<io::Error>>(
    path: &Path,
    write: impl FnOnce(&mut File) -> Result<(), E>,
) -> Result<(), E> {
    // Created as any file is, since a temporary file's own permissions would shut out everyone else.
    let mut file = tempfile::Builder::new().make_in(super::folder_of(path), |name| File::create_new(name))?;
    write(file.as_file_mut())?;
    let mut temporary = file.into_temp_path();
    // Unlike tempfile's `persist`, this can replace a file that another process is reading on Windows.
    std::fs::rename(&temporary, path)?;
    temporary.disable_cleanup(true);
    Ok(())
}
