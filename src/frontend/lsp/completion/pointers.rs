//! The ids that a pointer could lead to, each written as it must be from here.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use lsp_types::CompletionItemKind as Kind;
use rustc_hash::FxHashSet;

use super::Completion;
use super::attribute::{AttributeAtCaret, MOST};
use crate::base::phrase::clipped;
use crate::base::words::folded;
use crate::frontend::lsp::cache::{Anchor, Search};
use crate::frontend::lsp::context::RequestContext;
use crate::frontend::lsp::uri;
use crate::tei::names::{NameKind, kind_of_name};
use crate::tei::pointers::{Shorthand, takes_key};
use crate::xml::reference::scheme;

/// Only so many of the files that a document points into are read for their ids.
const MOST_FILES: usize = 20;

/// Where an id is found, from the likeliest place on.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Reach {
    /// In the document, its corpus or a register that is set.
    Near,
    /// In a file that the document names.
    Named,
    /// In any other file that looks like a register.
    Far,
}

struct Candidate {
    pointer: String,
    label: Option<Arc<str>>,
    element: Option<&'static str>,
    /// How often the attribute has it.
    count: u32,
    /// It is not of the kind that the element names.
    is_unfit: bool,
    reach: Reach,
}

/// Collects the candidates that answer to what is typed.
struct Collector<'a> {
    place: &'a AttributeAtCaret<'a>,
    /// What is typed up to its `#` or prefix, which a pointer must start with.
    start: &'a str,
    search: Search,
    wanted: Option<NameKind>,
    candidates: Vec<Candidate>,
}

/// Whether the attribute holds ids without a `#`: a `@key` where registers are set, or a DTD's `IDREF`.
pub fn takes_bare_ids(context: &RequestContext<'_>, place: &AttributeAtCaret<'_>) -> bool {
    let has_registers = !context.cache.policy.project.registers.files.is_empty();
    has_registers && place.attribute.is("", "key") && takes_key(place.element.name())
        || place.element.attribute_named(place.attribute).is_some_and(|it| it.is_declared_idref())
}

/// The ids that the attribute could name: as pointers if `is_pointer`, and otherwise bare.
pub fn completions(context: &RequestContext<'_>, place: &AttributeAtCaret<'_>, is_pointer: bool) -> Vec<Completion> {
    let (document, file) = (place.element.document(), &context.buffer.file);
    let (start, sought) = place.typed.split_at(place.typed.rfind(['#', ':']).map_or(0, |at| at + 1));
    let is_speaker = matches!(place.attribute.local(), "who" | "toWhom" | "resp");
    let wanted = if is_speaker { Some(NameKind::Person) } else { kind_of_name(place.element) };
    let wanted = wanted.filter(|kind| *kind != NameKind::Other);
    let mut found = Collector { place, start, search: Search::new(sought), wanted, candidates: Vec::new() };

    let shorthands = if is_pointer { Shorthand::all_at(place.element, context.includers().tree()) } else { Vec::new() };
    let registers = &context.cache.policy.project.registers.files;
    let cached: Vec<_> =
        registers.iter().filter(|it| *it != file).filter_map(|it| context.cache.document(it)).collect();
    let own = Anchor::all_in(document);
    for anchors in [&*own].into_iter().chain(context.includers().files().iter().chain(&cached).map(|it| it.anchors())) {
        found.add_after(if is_pointer { "#" } else { "" }, anchors, Reach::Near);
        shorthands
            .iter()
            .filter(|it| it.path.is_empty())
            .for_each(|it| found.add(anchors, Reach::Near, |id| it.pointer_to(id)));
    }
    if is_pointer {
        let mut known: FxHashSet<PathBuf> = registers.iter().chain([file]).cloned().collect();
        let mut read = |path: &str| {
            let target = context.resolve(&place.element.rebase(path))?;
            known.insert(target.clone());
            context.cache.document(&target)
        };
        for (shorthand, target) in shorthands.iter().filter_map(|it| Some((it, read(&it.path)?))) {
            found.add(target.anchors(), Reach::Near, |id| shorthand.pointer_to(id));
        }
        for (path, target) in named_paths(place).into_iter().filter_map(|path| Some((path, read(path)?))) {
            found.add_after(&format!("{path}#"), target.anchors(), Reach::Named);
        }
        found.add_other_registers(context, |other| !known.contains(other));
    }
    found.add_used(is_pointer);
    found.into_offers()
}

/// The path that is being typed, and those that the same attribute has elsewhere in the document.
fn named_paths<'a>(place: &'a AttributeAtCaret<'_>) -> Vec<&'a str> {
    let path = |pointer: &'a str| Some(pointer.split_once('#')?.0).filter(|it| !it.is_empty() && scheme(it).is_none());
    let used: BTreeSet<&str> = place.own.keys().filter_map(|pointer| path(pointer)).collect();
    path(place.typed).map_or_else(|| used.into_iter().take(MOST_FILES).collect(), |typed| vec![typed])
}

impl Collector<'_> {
    /// Adds the anchors whose pointers are their ids after this beginning, which may itself be what is sought.
    fn add_after(&mut self, beginning: &str, anchors: &[Anchor], reach: Reach) {
        if beginning.starts_with(self.start) {
            self.add(anchors, reach, |id| Some([beginning, id].concat()));
        }
    }

    fn add(&mut self, anchors: &[Anchor], reach: Reach, pointer_to: impl Fn(&str) -> Option<String>) {
        // What is typed may be the start of a path or a prefix, which all these pointers share.
        let sample = anchors.iter().find_map(|anchor| pointer_to(&anchor.id));
        let beginning = sample.as_deref().and_then(|sample| sample.split_inclusive(['#', ':']).next());
        let takes_all = beginning.is_some_and(|it| it.ends_with(['#', ':']) && it.starts_with(self.place.typed));
        for anchor in anchors.iter().filter(|it| !it.id.is_empty() && (takes_all || self.search.finds(&it.folded))) {
            let Some(pointer) = pointer_to(&anchor.id).filter(|it| it.starts_with(self.start)) else { continue };
            let (count, is_unfit) = (self.place.count(&pointer), self.wanted.is_some_and(|it| it != anchor.kind));
            let label = Some(anchor.label.clone()).filter(|label| **label != *anchor.id);
            self.candidates.push(Candidate { pointer, label, element: Some(anchor.element), count, is_unfit, reach });
        }
    }

    fn add_other_registers(&mut self, context: &RequestContext<'_>, is_new: impl Fn(&Path) -> bool) {
        let survey = context.corpus.surveyor.survey();
        for (file, surveyed) in survey.files.iter().filter(|(file, it)| it.is_register && is_new(file)) {
            let Some(path) = uri::reference(&context.buffer.file, file) else { continue };
            self.add_after(&format!("{path}#"), &surveyed.names, Reach::Far);
            // A project that writes `#id` for these has only failed to set its registers.
            let is_used = |pointer: &String| self.place.count(pointer) > 0;
            self.add(&surveyed.names, Reach::Far, |id| Some(format!("#{id}")).filter(is_used));
        }
    }

    /// Adds what the corpus uses and no file here explains, such as the addresses of an authority. An id or a relative
    /// path that another file uses may lead nowhere from this one.
    fn add_used(&mut self, is_pointer: bool) {
        for (pointer, used) in self.place.used().filter(|(pointer, _)| pointer.starts_with(self.start)) {
            let is_own_path = self.place.own.contains_key(pointer) && !pointer.contains('#');
            let is_sought =
                || self.search.finds(&folded(&format!("{pointer} {}", used.label.as_deref().unwrap_or_default())));
            if (!is_pointer || is_own_path || scheme(pointer).is_some()) && is_sought() {
                // Any but an address may also be an id's, whose kind is then known.
                let (count, is_unfit) = (self.place.count(pointer), !pointer.contains("//"));
                let (pointer, label) = (pointer.into(), used.label.clone());
                self.candidates.push(Candidate { pointer, label, element: None, count, is_unfit, reach: Reach::Far });
            }
        }
    }

    fn into_offers(mut self) -> Vec<Completion> {
        self.candidates.sort_by_key(|it| (it.count == 0, it.is_unfit, Reverse(it.count), it.reach));
        let mut seen = FxHashSet::default();
        let completion = |Candidate { pointer, label, element, .. }: &Candidate| Completion {
            label: label.as_ref().map_or_else(|| pointer.clone(), |label| format!("{pointer} {}", clipped(label, 60))),
            detail: element.map(|element| format!("<{element}>")),
            ..Completion::new(pointer.clone(), Kind::REFERENCE)
        };
        self.candidates.iter().filter(|it| seen.insert(&it.pointer)).take(MOST).map(completion).collect()
    }
}
