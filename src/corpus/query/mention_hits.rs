//! Where in a document the names of a query are mentioned, with the text around them.

use rustc_hash::FxHashSet;

use super::mentions::Wanted;
use super::term::Term;
use super::{Collection, Hit, Query};
use crate::tei::names::{Site, sites};
use crate::xml::{Document, Node, chars};

/// The bytes of context that are looked at on each side.
const CONTEXT: usize = 1500;
/// How many elements up the context may be sought.
const REACH: usize = 3;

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
