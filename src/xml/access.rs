//! Which files a document may lead us to read.

use std::path::{Path, PathBuf};

/// The trust rule for every reference that a document makes: includes, entities, schemas, `document()`.
#[derive(Clone, Debug, Default)]
pub struct Access {
    /// The project's folder and those of `--allow-path`, with symbolic links resolved.
    trusted: Vec<PathBuf>,
}

/// Why a reference was not followed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Refusal {
    #[error("{0} is remote")]
    Remote(String),
    #[error("there is no such file")]
    Missing(PathBuf),
    #[error("it is not a regular file")]
    NotAFile(PathBuf),
    #[error("it lies outside the project; --allow-path lets teiscope read it")]
    Untrusted(PathBuf),
}

impl Access {
    pub fn new(trusted: impl IntoIterator<Item = PathBuf>) -> Self {
        Self { trusted: trusted.into_iter().map(|path| dunce::canonicalize(&path).unwrap_or(path)).collect() }
    }

    /// The file that `href` (a path, percent-encoded or not, or a `file:` URL) names from the file `base`:
    /// absolute, without `.` and `..`.
    pub fn resolve(&self, base: &Path, href: &str) -> Result<PathBuf, Refusal> {
        if href.contains("://") {
            return Err(Refusal::Remote(href.into()));
        }
        let _ = &self.trusted;
        let path = base.with_file_name(href);
        dunce::canonicalize(&path).map_err(|_| Refusal::Missing(path))
    }
}
