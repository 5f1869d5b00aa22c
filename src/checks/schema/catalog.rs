//! Maps references to local files, by the `schema-map` of `teiscope.toml` and by OASIS XML Catalogs 1.1.

use std::cmp::Reverse;
use std::path::{Path, PathBuf};

use anyhow::{Context, anyhow, bail};
use rustc_hash::{FxHashMap, FxHashSet};
use url::Url;

use super::names;
use super::problem::unreadable;
use crate::files::links_on;
use crate::xml::reference::percent_decoded;
use crate::xml::{Document, Identifier, Node, Reader, chars};

const NAMESPACE: &str = "urn:oasis:names:tc:entity:xmlns:xml:catalog";
const MAX_CATALOGS: usize = 200;

/// What an entry is matched against.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Key {
    Uri,
    System,
    Public,
}

/// Ordered from the weakest match to the strongest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Match {
    /// It matches the start of the reference, and its target is another catalog, which then decides alone.
    Delegate,
    Suffix,
    Prefix,
    Whole,
}

struct Entry {
    key: Key,
    by: Match,
    pattern: String,
    target: Url,
    /// It is for a public identifier, and `prefer="system"` is in force.
    yields_to_system: bool,
}

/// One catalog file.
#[derive(Default)]
struct Table {
    entries: Vec<Entry>,
    next: Vec<Url>,
}

/// The identifiers of one look-up, in the order in which each catalog is asked for them.
type Query<'a> = &'a [(Key, &'a str)];

/// The mappings and the catalogs of one project.
#[derive(Default)]
pub struct Catalogs {
    mappings: Vec<(String, PathBuf)>,
    /// Those that the user named.
    first: Vec<Url>,
    tables: FxHashMap<Url, Table>,
    /// The catalogs read or looked for, and the links on the way to them.
    pub files: Vec<PathBuf>,
}

impl Catalogs {
    /// Fails if a catalog that the user named is missing, or if any that is there cannot be read.
    pub fn load(mappings: &[(String, PathBuf)], catalogs: &[PathBuf], reader: &Reader) -> anyhow::Result<Self> {
        let pattern = |start: &str| comparable(names::remote(start).as_ref().map_or(start, Url::as_str));
        let mappings = mappings.iter().map(|(start, path)| Ok((pattern(start), std::path::absolute(path)?)));
        let mut loaded = Self { mappings: mappings.collect::<std::io::Result<_>>()?, ..Self::default() };
        for path in catalogs {
            let path = std::path::absolute(path)?;
            let url = Url::from_file_path(&path).ok().with_context(|| unusable(&path))?;
            loaded.read(&path, &url, reader)?;
            loaded.first.push(url);
        }
        let links: Vec<PathBuf> = loaded.files.iter().flat_map(|file| links_on(reader.files(), file)).collect();
        loaded.files.extend(links);
        Ok(loaded)
    }

    fn read(&mut self, path: &Path, url: &Url, reader: &Reader) -> anyhow::Result<()> {
        let table = Table::of(&parse(path, reader).with_context(|| unusable(path))?, url);
        if self.tables.len() >= MAX_CATALOGS {
            bail!("{}: there are more than {MAX_CATALOGS} catalogs", unusable(path));
        }
        self.files.push(path.into());
        let delegates = table.entries.iter().filter(|entry| entry.by == Match::Delegate).map(|entry| &entry.target);
        let further: Vec<Url> = delegates.chain(&table.next).cloned().collect();
        self.tables.insert(url.clone(), table);
        // The standard says to skip a catalog that cannot be reached.
        let is_near = |other: &&Url| other.scheme() == "file" && (other.host().is_none() || other.host() == url.host());
        for url in further.iter().filter(is_near) {
            match url.to_file_path() {
                Ok(path) if !reader.files().is_file(&path) => self.files.push(path),
                Ok(path) if !self.tables.contains_key(url) => self.read(&path, url, reader)?,
                _ => {}
            }
        }
        Ok(())
    }

    pub fn is_empty(&self) -> bool {
        self.mappings.is_empty() && self.first.is_empty()
    }

    /// The URL that a reference is mapped to, in any of its spellings.
    ///
    /// Entries for URIs are also tried for external identifiers, and the other way round, if the right kind finds
    /// nothing. Most resolvers do that, and catalogs are written to suit them.
    pub fn lookup(&self, identifier: Identifier<'_>, spellings: &[&str]) -> Option<Url> {
        if self.is_empty() {
            return None;
        }
        let public = if let Identifier::External(public) = identifier { public } else { None };
        let public = public.map(|public| unwrapped(public).unwrap_or_else(|| chars::collapse(public).into()));
        if let Some(wrapped) = spellings.first().and_then(|reference| unwrapped(reference)) {
            return self.resolve(&self.first, &[(Key::Public, &public.unwrap_or(wrapped))]);
        }
        let spellings: Vec<String> = spellings.iter().map(|reference| comparable(reference)).collect();
        let under = |key| spellings.iter().map(move |reference| (key, reference.as_str()));
        let uri: Vec<_> = under(Key::Uri).collect();
        let external: Vec<_> = under(Key::System).chain(public.as_deref().map(|it| (Key::Public, it))).collect();
        let queries = if matches!(identifier, Identifier::Uri) { [uri, external] } else { [external, uri] };
        let mapped = spellings.iter().find_map(|reference| self.mapped(reference));
        mapped.or_else(|| queries.iter().find_map(|query| self.resolve(&self.first, query)))
    }

    /// Follows sections 7.1.2 and 7.2.2 of the standard. No catalog is asked the same twice, so a cycle ends.
    fn resolve<'a>(&'a self, catalogs: &'a [Url], query: Query<'_>) -> Option<Url> {
        let (mut pending, mut query) = (Vec::from_iter(catalogs.iter().rev()), query.to_vec());
        let mut asked = FxHashSet::default();
        while let Some(url) = pending.pop() {
            let Some(table) = self.tables.get(url).filter(|_| asked.insert((url, query.len()))) else { continue };
            pending.extend(table.next.iter().rev());
            let has_system = query.iter().any(|(key, _)| *key == Key::System);
            for (key, reference) in query.clone() {
                let matches = table.matches(key, reference, has_system);
                match matches.first() {
                    None => continue,
                    Some((entry, rest)) if entry.by != Match::Delegate => {
                        return Url::parse(&format!("{}{}", entry.target, rest.replace('%', "%25"))).ok();
                    }
                    Some(_) => {
                        pending = matches.iter().rev().map(|(entry, _)| &entry.target).collect();
                        query = vec![(key, reference)];
                        break;
                    }
                }
            }
        }
        None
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
    fn of(document: &Document, base: &Url) -> Self {
        let is_ours = |node: Node<'_>| node.name().namespace() == NAMESPACE;
        let mut table = Self::default();
        // What a foreign element holds is ignored with it.
        let counts = |node: &Node<'_>| is_ours(*node) && node.ancestors().filter(|it| it.is_element()).all(is_ours);
        for element in document.root().descendant_elements().filter(counts) {
            match element.name().local() {
                "nextCatalog" => table.next.extend(absolute(element, "catalog", base)),
                _ => table.entries.extend(Entry::of(element, base)),
            }
        }
        table
    }

    /// The entries that match, each with what is to be added to its target: the strongest first, then the longest.
    fn matches<'r>(&self, key: Key, reference: &'r str, has_system: bool) -> Vec<(&Entry, &'r str)> {
        let entries = self.entries.iter().filter(|entry| entry.key == key && !(has_system && entry.yields_to_system));
        let matching = entries.filter_map(|entry| {
            let rest = match entry.by {
                Match::Whole => (reference == entry.pattern).then_some(""),
                Match::Prefix | Match::Delegate => reference.strip_prefix(&entry.pattern),
                Match::Suffix => reference.ends_with(&entry.pattern).then_some(""),
            };
            Some((entry, rest?))
        });
        let mut matches: Vec<_> = matching.collect();
        matches.sort_by_key(|(entry, _)| Reverse((entry.by, entry.pattern.len())));
        matches
    }
}

impl Entry {
    fn of(element: Node<'_>, base: &Url) -> Option<Self> {
        let (key, by, pattern, target) = match element.name().local() {
            "uri" => (Key::Uri, Match::Whole, "name", "uri"),
            "rewriteURI" => (Key::Uri, Match::Prefix, "uriStartString", "rewritePrefix"),
            "uriSuffix" => (Key::Uri, Match::Suffix, "uriSuffix", "uri"),
            "delegateURI" => (Key::Uri, Match::Delegate, "uriStartString", "catalog"),
            "system" => (Key::System, Match::Whole, "systemId", "uri"),
            "rewriteSystem" => (Key::System, Match::Prefix, "systemIdStartString", "rewritePrefix"),
            "systemSuffix" => (Key::System, Match::Suffix, "systemIdSuffix", "uri"),
            "delegateSystem" => (Key::System, Match::Delegate, "systemIdStartString", "catalog"),
            "public" => (Key::Public, Match::Whole, "publicId", "uri"),
            "delegatePublic" => (Key::Public, Match::Delegate, "publicIdStartString", "catalog"),
            _ => return None,
        };
        let pattern = element.value(pattern)?;
        let prefers_system = element.ancestors().find_map(|node| node.value("prefer")) == Some("system");
        Some(Self {
            key,
            by,
            pattern: if key == Key::Public { chars::collapse(pattern).into() } else { comparable(pattern) },
            target: absolute(element, target, base)?,
            yields_to_system: key == Key::Public && prefers_system,
        })
    }
}

fn unusable(path: &Path) -> String {
    format!("cannot use the catalog {}", path.display())
}

fn parse(path: &Path, reader: &Reader) -> anyhow::Result<Document> {
    let document = reader.read(path).document.map_err(|malformed| anyhow!("it {}", unreadable(malformed)))?;
    if !document.root_element().name().is(NAMESPACE, "catalog") {
        bail!("its root is not <catalog xmlns=\"{NAMESPACE}\">");
    }
    Ok(document)
}

fn absolute(entry: Node<'_>, attribute: &str, base: &Url) -> Option<Url> {
    let bases = std::iter::once(entry).chain(entry.ancestors()).filter_map(|node| node.value("xml:base"));
    let steps: Vec<&str> = std::iter::once(entry.value(attribute)?).chain(bases).collect();
    steps.into_iter().rev().try_fold(base.clone(), |url, step| url.join(step).ok())
}

/// The public identifier that a `urn:publicid:` stands for, by section 6.4.
fn unwrapped(urn: &str) -> Option<String> {
    const START: &str = "urn:publicid:";
    let rest = urn.get(START.len()..).filter(|_| urn[..START.len()].eq_ignore_ascii_case(START))?;
    Some(percent_decoded(&rest.replace('+', " ").replace(':', "//").replace(';', "::")).into())
}

/// Spellings that mean the same compare equal: `http` and `https`, encoded and not.
fn comparable(reference: &str) -> String {
    let decoded = percent_decoded(reference);
    decoded.strip_prefix("http://").map_or_else(|| decoded.to_string(), |rest| format!("https://{rest}"))
}
