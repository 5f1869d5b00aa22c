//! Which files a document may lead us to read.

use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use url::Url;

use super::locator::FilesWithCopies;
use super::{Identifier, Locator, reference, remote_url};
use crate::files::{self, FileSystem, Kind, Lookalike, Lookalikes, links_from, links_on, stored_spelling};

/// The extensions of XML, DTD and schema files.
const FOLLOWED: &[&str] =
    &["xml", "tei", "odd", "svg", "mml", "dtd", "ent", "mod", "rng", "rnc", "sch", "isosch", "xsd"];

/// Resolves every reference that a document makes (includes, entities, schemas, `document()`), and refuses those that
/// lead to files which are not trusted.
#[derive(Clone, Debug)]
pub struct Access {
    files: Arc<dyn FileSystem>,
    /// The project's folder and those of `--allow-path`, with symbolic links resolved.
    trusted: Vec<PathBuf>,
    lookalikes: Arc<Lookalikes>,
    /// The files that have been read through it, if it serves one run only.
    pub(super) shared: Option<Arc<super::shared::Shared>>,
    /// The mappings, the catalogs and the store, if references go by them.
    routes: Option<Arc<FilesWithCopies>>,
    /// Without this, no `xpointer()` expression is evaluated.
    pub(super) evaluator: Option<super::PointerEvaluator>,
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
    /// Whoever receives the archive will not have the file, so it counts as missing even if it is there.
    #[error("it lies outside the archive")]
    OutsideArchive(PathBuf),
}

impl Refusal {
    /// The file that was looked for, if the result depends on a local one.
    pub fn path(&self) -> Option<&Path> {
        match self {
            Self::Remote(_) | Self::OutsideArchive(_) => None,
            Self::Missing(path) | Self::NotAFile(path) | Self::Untrusted(path) => Some(path),
        }
    }
}

/// The disk, with no folder trusted.
impl Default for Access {
    fn default() -> Self {
        Self::new(files::disk(), [])
    }
}

impl Access {
    /// Access to these files, in which any file within the `trusted` folders may be read.
    pub fn new(files: Arc<dyn FileSystem>, trusted: impl IntoIterator<Item = PathBuf>) -> Self {
        let trusted = trusted.into_iter().map(|path| files.resolve(&path).unwrap_or(path)).collect();
        Self { trusted, lookalikes: Arc::default(), files, shared: None, routes: None, evaluator: None }
    }

    pub fn files(&self) -> &dyn FileSystem {
        &*self.files
    }

    /// The same, with the means to follow `xpointer()` into the files that it leads to.
    pub fn with_evaluator(mut self, evaluator: super::PointerEvaluator) -> Self {
        self.evaluator = Some(evaluator);
        self
    }

    /// The same, with mappings, catalogs and a store for references to go by.
    pub fn with_locator(self, locator: Arc<dyn Locator>) -> Self {
        Self { routes: Some(Arc::new(FilesWithCopies::new(locator, self.files.clone()))), ..self }
    }

    /// The user's files, and under their URLs the stored copies that [`Access::locate`] has led to.
    pub(super) fn files_and_copies(&self) -> &dyn FileSystem {
        self.routes.as_ref().map_or(self.files(), |routes| routes.files())
    }

    /// The catalogs on which every look-up depends.
    pub fn routing_files(&self) -> &[PathBuf] {
        self.routes.as_ref().and_then(|routes| routes.locator.routing_files()).unwrap_or_default()
    }

    /// The URL that a mapping or a catalog gives for a reference, which is passed as it is written and as an absolute
    /// URL.
    pub fn mapped_url(&self, identifier: Identifier<'_>, written: &str, absolute: &Url) -> Option<Url> {
        self.routes.as_ref()?.locator.mapped_url(identifier, written, absolute)
    }

    /// Like [`Access::resolve_with_links`], but by the mappings and catalogs first, and to the store for what is remote.
    pub(super) fn locate(
        &self,
        identifier: Identifier<'_>,
        base: &Path,
        href: &str,
        consulted: &mut Vec<PathBuf>,
    ) -> Result<PathBuf, Refusal> {
        let Some(routes) = &self.routes else { return self.resolve_with_links(base, href, consulted) };
        let (remote_base, routing_files) = (remote_url(base), routes.locator.routing_files());
        if remote_base.is_none() && routing_files.is_none() && reference::scheme(href).is_none() {
            return self.resolve_with_links(base, href, consulted);
        }
        consulted.extend_from_slice(routing_files.unwrap_or_default());
        let base_url = remote_base.or_else(|| Url::from_file_path(std::path::absolute(base).ok()?).ok());
        let Some(absolute) = base_url.and_then(|base| base.join(href).ok()) else {
            return self.resolve_with_links(base, href, consulted);
        };
        let mapped = routes.locator.mapped_url(identifier, href, &absolute);
        let mut url = mapped.clone().unwrap_or(absolute);
        url.set_fragment(None);
        match (url.scheme(), mapped) {
            ("http" | "https", _) => routes.stored(&url, consulted).ok_or_else(|| Refusal::Remote(url.into())),
            (_, Some(_)) => self.resolve_mapped(&url, consulted),
            (_, None) => self.resolve_with_links(base, href, consulted),
        }
    }

    /// The local file that a mapping or a catalog leads to.
    pub fn resolve_mapped(&self, url: &Url, links: &mut Vec<PathBuf>) -> Result<PathBuf, Refusal> {
        // On Windows, even looking at a file of another machine opens a connection. The project may lie on one, though.
        let is_near = |path: &PathBuf| url.host().is_none() || self.trusted.iter().any(|it| path.starts_with(it));
        let path = url.to_file_path().ok().filter(|path| url.scheme() == "file" && is_near(path));
        self.resolve_file(&path.ok_or_else(|| Refusal::Remote(url.to_string()))?, links)
    }

    /// Resolves a file that the settings name. Those may be a stranger's, so it is trusted only as far as a relative
    /// reference is.
    pub fn resolve_file(&self, file: &Path, links: &mut Vec<PathBuf>) -> Result<PathBuf, Refusal> {
        let name = file.file_name().unwrap_or_default().to_string_lossy();
        self.resolve_with_links(file, &name.replace('%', "%25").replace(':', "%3A"), links)
    }

    /// The file that `href` (a path, percent-encoded or not, or a `file:` URL) names from the file `base`:
    /// absolute, with `.`, `..` and symbolic links resolved.
    pub fn resolve(&self, base: &Path, href: &str) -> Result<PathBuf, Refusal> {
        self.resolve_with_links(base, href, &mut Vec::new())
    }

    /// Like [`Access::resolve`], and adds the symbolic links on the way to `links`. Whatever keeps the answer must
    /// depend on those.
    pub fn resolve_with_links(&self, base: &Path, href: &str, links: &mut Vec<PathBuf>) -> Result<PathBuf, Refusal> {
        let spellings = reference::local_paths(href)
            .filter(|_| remote_url(base).is_none())
            .ok_or_else(|| Refusal::Remote(href.into()))?;
        let folder = base.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let real_folder = self.files.resolve(folder).ok();
        if real_folder.as_deref() != Some(folder) {
            links.extend(links_on(self.files(), folder));
        }
        let folder = real_folder.unwrap_or_else(|| folder.into());
        let mut missing = None;
        for written in spellings {
            let mut named = normalized(&folder.join(&written));
            if self.files.archive_of(&folder).is_some_and(|archive| !named.starts_with(archive)) {
                return Err(Refusal::OutsideArchive(named));
            }
            if !written.as_os_str().is_ascii() {
                let stored = stored_spelling(self.files(), &named, links);
                if stored != named {
                    links.push(std::mem::replace(&mut named, stored));
                }
            }
            // Resolving asks about every folder from the root, which a missing file is spared.
            let kind = self.files.metadata(&named).ok().map(|it| it.kind);
            let real = kind.and_then(|_| self.files.resolve(&named).ok());
            if real.as_ref() != Some(&named) {
                links.extend(links_from(self.files(), &folder, &named));
            }
            let Some(real) = real else {
                missing.get_or_insert(named);
                continue;
            };
            let is_plain = !written.has_root() && is_same_but_for_case(&named, &real) && has_followed_extension(&real);
            return if !is_plain && !self.trusted.iter().any(|folder| real.starts_with(folder)) {
                Err(Refusal::Untrusted(real))
            } else if kind == Some(Kind::File) {
                Ok(real)
            } else {
                Err(Refusal::NotAFile(real))
            };
        }
        Err(Refusal::Missing(missing.unwrap_or(folder)))
    }

    /// Advice that names the file which Windows would take for a missing one. That file is added to `consulted`.
    /// It is not followed, since no other tool on this system would find it.
    pub fn lookalike(&self, missing: &Path, consulted: &mut Vec<PathBuf>) -> Option<Lookalike> {
        let is_trusted = |folder: &Path| self.trusted.iter().any(|trusted| folder.starts_with(trusted));
        let lookalike =
            self.lookalikes.of(self.files(), missing, is_trusted).filter(|_| !self.files.exists(missing))?;
        consulted.push(lookalike.file.clone());
        Some(lookalike)
    }

    /// Advice for a missing file that the project has further up, as when a document has been moved into a subfolder.
    /// The places that are looked at are added to `consulted`.
    pub fn further_up(&self, reference: &str, missing: &Path, consulted: &mut Vec<PathBuf>) -> Option<String> {
        let rest = Path::new(reference.trim_start_matches("./").trim_start_matches("../"));
        let is_plain = rest.is_relative() && missing.ends_with(rest);
        let start = missing.ancestors().nth(rest.components().count()).filter(|_| is_plain)?;
        let above = start.ancestors().skip(1).take_while(|it| self.trusted.iter().any(|top| it.starts_with(top)));
        let mut places = above.map(|folder| folder.join(rest)).inspect(|place| consulted.push(place.clone()));
        let steps = "../".repeat(places.position(|place| self.files.is_file(&place))? + 1);
        Some(format!("The project has that file further up. Put \"{steps}\" before the reference."))
    }
}

/// Resolves `.` and `..` as in a URL, without asking the file system.
fn normalized(path: &Path) -> PathBuf {
    let mut normal = PathBuf::new();
    for component in path.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir => drop(normal.pop()),
            other => normal.push(other),
        }
    }
    normal
}

/// Whether no link was followed. Where the file system ignores case, the real path has the case on disk.
fn is_same_but_for_case(named: &Path, real: &Path) -> bool {
    named == real || (cfg!(any(windows, target_os = "macos")) && named.as_os_str().eq_ignore_ascii_case(real))
}

/// Whether it is named as XML, DTD and schema files are.
pub fn has_followed_extension(path: &Path) -> bool {
    path.extension().is_some_and(|extension| FOLLOWED.iter().any(|followed| extension.eq_ignore_ascii_case(followed)))
}
