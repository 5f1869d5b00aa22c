//! `mentions:`, which finds documents by whom or what they name.

use rustc_hash::FxHashSet;

use super::quotes::unquoted;
use super::term::Term;
use super::{Collection, Hit, Query};
use crate::base::words::{fold_into, folded};
use crate::corpus::tally::{Directory, Identity, Name};
use crate::tei::names::{Site, sites};
use crate::xml::{Document, Node, chars};

/// The bytes of context that are looked at on each side.
const CONTEXT: usize = 1500;
/// How many elements up the context may be sought.
const REACH: usize = 3;

/// The names that a term asks for.
#[derive(Clone, Debug)]
pub(super) struct Wanted {
    text: String,
    /// The words that a label must have, folded. `None` if the text is to be all of a label or a pointer.
    words: Option<Vec<String>>,
}

impl Wanted {
    pub fn of(written: &str) -> Self {
        match written.strip_prefix('=') {
            Some(exact) => Self { text: unquoted(exact), words: None },
            None => {
                let (text, is_gap) = (unquoted(written), |it: char| it.is_whitespace() || matches!(it, ',' | '*'));
                Self {
                    words: Some(folded(&text).split(is_gap).filter(|it| !it.is_empty()).map(Into::into).collect()),
                    text,
                }
            }
        }
    }

    /// Whether each document mentions one of them.
    pub fn documents(&self, directory: &Directory) -> Vec<bool> {
        let mut label = String::new();
        let meant: Vec<bool> = directory.names.iter().map(|name| self.means(name, &mut label)).collect();
        directory.mentions.iter().map(|mentions| mentions.iter().any(|it| meant[it.name as usize])).collect()
    }

    /// `label` is a buffer.
    fn means(&self, name: &Name, label: &mut String) -> bool {
        let (text, bare) = (self.text.as_str(), self.text.trim_start_matches('#'));
        let is_pointer = match &name.identity {
            Identity::Entry(home) => match text.rsplit_once('#') {
                Some((path, id)) if self.words.is_none() => *home.id == *id && (path.is_empty() || *home.path == *path),
                Some((path, id)) => *home.id == *id && home.path.ends_with(path.trim_start_matches(['.', '/'])),
                None => *home.id == *text || home.id.is_empty() && *home.path == *text,
            },
            Identity::Pointer(pointer) => {
                let last = || pointer.trim_end_matches('/').rsplit(['#', '/', ':']).next();
                pointer.trim_start_matches('#') == bare || self.words.is_some() && last() == Some(bare)
            }
            Identity::Unlinked => text.split_once(':') == Some((name.kind.name(), &name.label)),
        };
        is_pointer
            || self.words.as_ref().map_or(*name.label == *text, |words| {
                fold_into(&name.label, label);
                // A label that is only a pointer has no words: `p1` is not a part of `p12`.
                let is_spelt = !matches!(&name.identity, Identity::Pointer(pointer) if *pointer == name.label);
                words.iter().all(|word| is_spelt && label.contains(word))
            })
    }
}

impl<'a> Collection<'a> {
    pub fn directory(self) -> &'a Directory {
        self.names.get_or_init(|| Directory::of(self.entries))
    }
}

impl Query {
    /// Whether it asks for names, other than to exclude them.
    pub fn has_mentions(&self) -> bool {
        !self.names().is_empty()
    }

    /// Like [`Query::hits`] for the document with this number, but where it asks for names and not for words, their
    /// mentions.
    pub fn places(&self, all: Collection<'_>, number: usize, document: &Document, limit: usize) -> (Vec<Hit>, usize) {
        let wanted = self.names();
        let Some(entry) = all.entries.get(number).filter(|_| !wanted.is_empty() && !self.has_words()) else {
            return self.hits(document, limit);
        };
        let (directory, mut label) = (all.directory(), String::new());
        let names = entry.facts.names();
        let mentions = names.mentions.iter().zip(directory.mentions.of(number));
        let mut is_wanted = |name: u32| wanted.iter().any(|it| it.means(&directory.names[name as usize], &mut label));
        let keys: FxHashSet<u64> = mentions.filter(|(_, it)| is_wanted(it.name)).map(|(it, _)| it.key).collect();
        let mut sites = sites(document).filter(|site| keys.contains(&site.key));
        let hits: Vec<Hit> = sites.by_ref().take(limit).map(|site| hit(&site)).collect();
        let count = hits.len() + sites.count();
        (hits, count)
    }

    fn names(&self) -> Vec<&Wanted> {
        let names = self.wanted().into_iter();
        names.filter_map(|term| if let Term::Mentions(wanted) = term { Some(wanted) } else { None }).collect()
    }
}

/// The context is the text of the nearest element that has much more than the name.
fn hit(site: &Site<'_>) -> Hit {
    let shown = site.shown.unwrap_or(site.element);
    let mut around = std::iter::once(site.element).chain(site.element.ancestors()).take(REACH + 1).peekable();
    let mut frame = site.element;
    while let Some(next) = around.next_if(|_| chars::trim(frame.text()).len() < shown.text().len() + 40) {
        frame = next;
    }
    let (text, start) = (frame.text(), offset_within(frame, shown));
    let end = start + site.shown.map_or(0, |shown| shown.text().len());
    let spaced = |text: &str| chars::collapse(&format!("|{text}|")).trim_matches('|').to_owned();
    let pointer = || site.pointer.map(|pointer| chars::collapse(pointer.value()).into_owned()).unwrap_or_default();
    let is_speech = site.shown != Some(site.element);
    let after = &text[end..text.floor_char_boundary(end + CONTEXT)];
    Hit {
        start: site.element.document().locate(site.element.span()).0,
        before: spaced(&text[text.floor_char_boundary(start.saturating_sub(CONTEXT))..start]),
        matched: if site.spelling.is_empty() { pointer() } else { site.spelling.clone() },
        after: if is_speech { spaced(&format!(" {after}")) } else { spaced(after) },
    }
}

/// The string value of an element is a slice of that of each element around it.
fn offset_within(outer: Node<'_>, inner: Node<'_>) -> usize {
    inner.text().as_ptr().addr() - outer.text().as_ptr().addr()
}
