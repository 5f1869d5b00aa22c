//! Writes a file whole or not at all. Documents need more care than this, and get it in `mend`.

use std::fs::File;
use std::io;
use std::path::Path;
use std::time::Duration;

/// In milliseconds, before each further try.
const PAUSES: [u64; 10] = [1, 3, 7, 15, 30, 50, 80, 130, 210, 340];

/// Lets `write` fill a temporary file, which then takes the place of whatever is at `path`, even a symbolic link.
pub fn write_atomically<E: From<io::Error>>(
    path: &Path,
    write: impl FnOnce(&mut File) -> Result<(), E>,
) -> Result<(), E> {
    // Created as any file is, since a temporary file's own permissions would shut out everyone else.
    let mut file = tempfile::Builder::new().make_in(super::folder_of(path), |name| File::create_new(name))?;
    write(file.as_file_mut())?;
    let mut temporary = file.into_temp_path();
    replace(&temporary, path)?;
    temporary.disable_cleanup(true);
    Ok(())
}

/// Renames a file over another. Unlike tempfile's `persist`, this can replace one that another process is reading on
/// Windows. Where the file system cannot do that, or a virus scanner holds the file, it waits a little.
fn replace(new: &Path, old: &Path) -> io::Result<()> {
    let mut pauses = PAUSES.into_iter().filter(|_| cfg!(windows));
    loop {
        match (std::fs::rename(new, old), pauses.next()) {
            (Err(error), Some(pause)) if error.kind() == io::ErrorKind::PermissionDenied => {
                std::thread::sleep(Duration::from_millis(pause));
            }
            (outcome, _) => return outcome,
        }
    }
}
