//! Ids that stand twice in a corpus whose members are in files of their own.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::entry::Related;
use super::findings::Results;
use super::{Context, Record, id_hash};
use crate::base::memo::Memo;
use crate::base::phrase::quoted;
use crate::base::rule::{Defect, Layer, Mends, Rule, Severity};
use crate::xml::{Document, Fault, Position, Reader, StandIn, chars};

pub const ID_CLASH: Rule = Rule {
    id: "corpus/id-clash",
    layer: Layer::Corpus,
    defect: Defect::DuplicateId,
    severity: Severity::Error,
    mends: Mends::None,
    summary: "Two files of one teiCorpus use the same xml:id.",
    explanation: "Once its includes are expanded a corpus is one document, in which every xml:id must be unique. \
        Files that no corpus includes together may share ids freely.\n\n\
        Rename the id, and what points to it. Starting each id with that of its document avoids clashes for good. \
        What every member declares alike, such as an <application>, can move to the corpus header.",
};

pub const MEMBER_REPEATED: Rule = Rule {
    id: "corpus/member-repeated",
    layer: Layer::Corpus,
    defect: Defect::DuplicateId,
    severity: Severity::Error,
    mends: Mends::None,
    summary: "A corpus includes the same member twice.",
    explanation: "Once the includes are expanded, each xml:id of that member stands twice in the corpus. Take out \
        the xi:include that repeats.",
};

/// Where each id of a file is written.
type IdPlaces = FxHashMap<u64, (Arc<Path>, Position)>;

/// Remembers where the ids are in the files that others clash with, since a corpus tends to repeat a few.
#[derive(Default)]
pub struct Clashes(Memo<PathBuf, Arc<IdPlaces>>);

impl Clashes {
    /// Gives the other files that were read.
    pub fn check(
        &self,
        reader: &Reader,
        document: &Document,
        record: &Record,
        results: &mut Results<'_>,
    ) -> Vec<PathBuf> {
        let (Context { clashes, .. }, mut consulted) = (&record.context, Vec::new());
        results.add(document, repeated_members(document, record));
        for id in document.ids().filter(|_| !clashes.is_empty()) {
            let Ok(index) = clashes.binary_search_by_key(&id_hash(id), |clash| clash.id) else { continue };
            let Some(attribute) = document.element_by_id(id).and_then(|node| node.attribute("xml:id")) else {
                continue;
            };
            let other = &clashes[index].file;
            let places = self.0.get(other.clone(), || Arc::new(id_places(reader, other)));
            let first = places.get(&id_hash(id)).map(|(file, position)| Related {
                file: file.to_path_buf(),
                position: *position,
                message: "the first use of this id".into(),
            });
            consulted.extend(first.iter().map(|first| first.file.clone()).chain([other.clone()]));
            let (id, other) = (quoted(chars::trim(attribute.value())), other.file_name().unwrap_or_default().display());
            let fault = Fault::new(&ID_CLASH, attribute, format!("the id {id} is already used in {other}"))
                .help("The same corpus includes both files, so their ids must differ.".to_owned());
            results.add_with(document, fault, first);
        }
        consulted
    }
}

fn id_places(reader: &Reader, file: &Path) -> IdPlaces {
    let Ok(document) = reader.read(file).document else { return IdPlaces::default() };
    let mut files: FxHashMap<u32, Arc<Path>> = FxHashMap::default();
    let place = |id| {
        let span = document.element_by_id(id)?.attribute("xml:id")?.span();
        let file = files.entry(span.source).or_insert_with(|| document.source(span.source).path().into());
        Some((id_hash(id), (file.clone(), document.locate(span).0)))
    };
    document.ids().filter_map(place).collect()
}

fn repeated_members(document: &Document, record: &Record) -> Vec<Fault> {
    let Some(members) = record.context.members.as_ref().filter(|it| !it.repeats.is_empty()) else { return Vec::new() };
    let stand_ins = document.root().descendant_elements().filter(|node| node.stand_in() == Some(StandIn::Member));
    let includes: Vec<_> = stand_ins.zip(record.includes.iter().filter(|include| include.member)).collect();
    let repeated = members.repeats.iter().filter_map(|number| includes.get(*number)).map(|(stand_in, include)| {
        let name = include.file.file_name().unwrap_or_default().to_string_lossy();
        let message = format!("the corpus includes {name} more than once, and so has each of its ids twice");
        Fault::new(&MEMBER_REPEATED, *stand_in, message).subject(name)
    });
    repeated.collect()
}
