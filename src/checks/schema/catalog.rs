//! Local stand-ins for references: the mappings of `teiscope.toml`, and OASIS XML catalogs.

use std::path::{Path, PathBuf};

use anyhow::{Context, anyhow, bail};
use url::Url;

use super::names;
use super::problem::unreadable;
use crate::files::links_on;
use crate::xml::reference::percent_decoded;
use crate::xml::{Document, Node, Reader};

const NAMESPACE: &str = "urn:oasis:names:tc:entity:xmlns:xml:catalog";
const MAX_CATALOGS: usize = 200;

/// Ordered from the weakest match to the strongest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Match {
    Suffix,
    Prefix,
    Whole,
}

struct Redirect {
    by: Match,
    pattern: String,
    target: Url,
}

/// The entries of one catalog file.
struct Table {
    /// A delegate answers only for references that start so.
    scope: String,
    redirects: Vec<Redirect>,
}

#[derive(Default)]
pub struct Catalogs {
    mappings: Vec<(String, PathBuf)>,
    /// In the order in which they are consulted.
    tables: Vec<Table>,
    /// The catalogs read or looked for, and the links on the way to them.
    pub files: Vec<PathBuf>,
}

impl Catalogs {
    pub fn load(mappings: &[(String, PathBuf)], catalogs: &[PathBuf], reader: &Reader) -> anyhow::Result<Self> {
        let pattern = |start: &str| comparable(names::remote(start).as_ref().map_or(start, Url::as_str));
        let mappings = mappings.iter().map(|(start, path)| Ok((pattern(start), std::path::absolute(path)?)));
        let mut loaded = Self { mappings: mappings.collect::<std::io::Result<_>>()?, ..Self::default() };
        for path in catalogs {
            loaded.read(&std::path::absolute(path)?, "", reader)?;
        }
        let links: Vec<PathBuf> = loaded.files.iter().flat_map(|file| links_on(reader.files(), file)).collect();
        loaded.files.extend(links);
        Ok(loaded)
    }

    fn read(&mut self, path: &Path, scope: &str, reader: &Reader) -> anyhow::Result<()> {
        let context = || format!("cannot use the catalog {}", path.display());
        let document = parse(path, reader).with_context(context)?;
        if self.tables.len() >= MAX_CATALOGS {
            bail!("{}: there are more than {MAX_CATALOGS} catalogs", context());
        }
        self.files.push(path.into());
        let base = Url::from_file_path(path).ok().with_context(context)?;
        let entries = || document.root().descendant_elements().filter(|entry| entry.name().namespace() == NAMESPACE);
        let redirects = entries().filter_map(|entry| redirect(entry, &base)).collect();
        self.tables.push(Table { scope: scope.into(), redirects });

        let mut further: Vec<(String, PathBuf)> = entries().filter_map(|entry| further(entry, &base)).collect();
        further.sort_by_key(|(start, _)| std::cmp::Reverse(start.len()));
        for (start, next) in further {
            let is_new = !start.is_empty() && start != scope || !self.files.contains(&next);
            if !reader.files().is_file(&next) {
                // The standard has a missing catalog passed over.
                self.files.push(next);
            } else if is_new {
                self.read(&next, if start.is_empty() { scope } else { &start }, reader)?;
            }
        }
        Ok(())
    }

    /// What stands for a reference, if anything does.
    pub fn lookup(&self, reference: &str) -> Option<Url> {
        if self.mappings.is_empty() && self.tables.is_empty() {
            return None;
        }
        let reference = comparable(reference);
        let mut tables = self.tables.iter().filter(|table| reference.starts_with(&table.scope));
        self.mapped(&reference).or_else(|| tables.find_map(|table| table.lookup(&reference)))
    }

    fn mapped(&self, reference: &str) -> Option<Url> {
        let matches = self.mappings.iter().filter_map(|(start, path)| {
            let rest = reference.strip_prefix(start)?;
            (start.ends_with('/') || rest.is_empty() || rest.starts_with(['/', '?'])).then_some((rest, path))
        });
        let (rest, path) = matches.min_by_key(|(rest, _)| rest.len())?;
        let steps = rest.split('?').next()?.split('/').filter(|step| !step.is_empty());
        Url::from_file_path(steps.fold(path.clone(), |path, step| path.join(step))).ok()
    }
}

impl Table {
    fn lookup(&self, reference: &str) -> Option<Url> {
        let matches = self.redirects.iter().filter_map(|redirect| {
            let rest = match redirect.by {
                Match::Whole => (reference == redirect.pattern).then_some(""),
                Match::Prefix => reference.strip_prefix(&redirect.pattern),
                Match::Suffix => reference.ends_with(&redirect.pattern).then_some(""),
            };
            Some((redirect, rest?))
        });
        // Reversed, so that the first of equals wins.
        let (redirect, rest) = matches.rev().max_by_key(|(redirect, _)| (redirect.by, redirect.pattern.len()))?;
        Url::parse(&format!("{}{}", redirect.target, rest.replace('%', "%25"))).ok()
    }
}

fn parse(path: &Path, reader: &Reader) -> anyhow::Result<Document> {
    let document = reader.read(path).document.map_err(|malformed| anyhow!("it {}", unreadable(malformed)))?;
    if !document.root_element().name().is(NAMESPACE, "catalog") {
        bail!("its root is not <catalog xmlns=\"{NAMESPACE}\">");
    }
    Ok(document)
}

fn redirect(entry: Node<'_>, base: &Url) -> Option<Redirect> {
    let (by, pattern, target) = match entry.name().local() {
        "uri" => (Match::Whole, "name", "uri"),
        "system" => (Match::Whole, "systemId", "uri"),
        "rewriteURI" => (Match::Prefix, "uriStartString", "rewritePrefix"),
        "rewriteSystem" => (Match::Prefix, "systemIdStartString", "rewritePrefix"),
        "uriSuffix" => (Match::Suffix, "uriSuffix", "uri"),
        "systemSuffix" => (Match::Suffix, "systemIdSuffix", "uri"),
        _ => return None,
    };
    Some(Redirect { by, pattern: comparable(entry.value(pattern)?), target: absolute(entry, target, base)? })
}

/// The local catalog that an entry leads on to, after the start of the references that it is for.
fn further(entry: Node<'_>, base: &Url) -> Option<(String, PathBuf)> {
    let start = match entry.name().local() {
        "nextCatalog" => "",
        "delegateURI" => entry.value("uriStartString")?,
        "delegateSystem" => entry.value("systemIdStartString")?,
        _ => return None,
    };
    let url = absolute(entry, "catalog", base).filter(|url| url.scheme() == "file")?;
    Some((comparable(start), url.to_file_path().ok()?))
}

fn absolute(entry: Node<'_>, attribute: &str, base: &Url) -> Option<Url> {
    let bases = std::iter::once(entry).chain(entry.ancestors()).filter_map(|node| node.value("xml:base"));
    let steps: Vec<&str> = std::iter::once(entry.value(attribute)?).chain(bases).collect();
    steps.into_iter().rev().try_fold(base.clone(), |url, step| url.join(step).ok())
}

/// Spellings that mean the same compare equal: `http` and `https`, encoded and not.
fn comparable(reference: &str) -> String {
    let decoded = percent_decoded(reference);
    decoded.strip_prefix("http://").map_or_else(|| decoded.to_string(), |rest| format!("https://{rest}"))
}
