//! From the faults of each check to findings and the ledger.

use std::path::Path;
use std::sync::Arc;

use rustc_hash::FxHashSet;
use xxhash_rust::xxh3::xxh3_64;

use super::check_names::{profile_check, schema_check};
use super::entry::{CheckId, Finding, Ledger, Links, NodeKey, NotDone, POINTERS, READING, Related, Tree, subject_hash};
use super::entry::{WHOLE_CORPUS, speakers_and_echoes};
use super::record::{ForeignFinding, StoredPath};
use super::{Record, supplied, unknown};
use crate::base::rule::{Defect, Layer, Severity};
use crate::settings::Policy;
use crate::xml::{Document, Fault, Name, Node, Position, Site, Source, chars};

/// The line of the ledger to which a fault belongs.
fn check_of(fault: &Fault) -> String {
    let origin = fault.origin.as_deref().unwrap_or_default();
    match fault.layer {
        Layer::Xml => READING.into(),
        Layer::Grammar | Layer::Schematron => schema_check(origin),
        Layer::Vocabulary | Layer::Tei => profile_check(crate::checks::profile::TEI),
        Layer::OpenEdition | Layer::Proofing | Layer::House => profile_check(origin),
        Layer::Corpus => fault.origin.as_deref().unwrap_or(POINTERS).into(),
    }
}

/// What the checks of one document have come to so far.
pub struct Results<'a> {
    policy: &'a Policy,
    file: &'a Path,
    pub ledger: Ledger,
    /// Those written in the document's own file.
    own: Vec<Finding>,
    foreign: Vec<ForeignFinding>,
    against_corpus: Vec<(StoredPath, ForeignFinding)>,
    /// A grammar that the document is owed could not be read.
    pub lacks_grammar: bool,
    texts: Interner,
}

impl<'a> Results<'a> {
    pub fn new(policy: &'a Policy, file: &'a Path) -> Self {
        let mut ledger = Ledger { tree: Tree::Tei, ..Ledger::default() };
        ledger.enter(READING, None);
        let (own, foreign, against_corpus, texts) = Default::default();
        Self { policy, file, ledger, own, foreign, against_corpus, lacks_grammar: false, texts }
    }

    /// Adds faults that were found in this tree.
    pub fn add(&mut self, tree: &Document, faults: Vec<Fault>) {
        faults.into_iter().for_each(|fault| self.add_with(tree, fault, None));
    }

    /// The same for one fault, with a related place in a file that is not part of the tree.
    pub fn add_with(&mut self, tree: &Document, fault: Fault, related: Option<Related>) {
        let Some((file, mut finding, is_about_placement)) = self.finding_of(tree, fault) else { return };
        if let Some(related) = related {
            finding.links.get_or_insert_default().related.push(related);
        }
        if file == self.file {
            self.own.push(finding);
        } else {
            self.foreign.push(ForeignFinding { file: file.into(), finding, is_about_placement });
        }
    }

    /// Adds a fault that counts against a corpus around the document.
    pub fn add_against(&mut self, corpus: &Path, tree: &Document, fault: Fault) {
        if let Some((file, finding, is_about_placement)) = self.finding_of(tree, fault) {
            self.against_corpus
                .push((StoredPath(corpus.into()), ForeignFinding { file: file.into(), finding, is_about_placement }));
        }
    }

    /// Gives the file in which a fault is written, its finding, and whether it [is_about_placement]; or nothing if it is not
    /// to be reported. What stopped a check goes into the ledger before the user's selection and severities are
    /// applied, so that neither can turn a partial document into a conformant one.
    fn finding_of<'d>(&mut self, tree: &'d Document, mut fault: Fault) -> Option<(&'d Path, Finding, bool)> {
        if fault.unchecked {
            let remedy = fault.help.as_deref().map(|help| self.texts.shared(help));
            self.ledger.enter(&check_of(&fault), Some(NotDone { reason: self.texts.shared(&fault.message), remedy }));
        }
        let is_wanted = self.policy.selection.wants(&fault.rule);
        if fault.defect == Defect::ReportedElsewhere
            || !(is_wanted || fault.unchecked)
            || unknown::rests_on_unread_entity(tree, &fault)
            || !supplied::keeps(tree, &mut fault)
        {
            return None;
        }
        // One that is not wanted stays only as the reason for the verdict.
        fault.severity = if is_wanted {
            self.policy.severity(&fault.rule, fault.severity)
        } else {
            fault.severity.min(Severity::Warning)
        };
        if self.lacks_grammar && fault.layer == Layer::Vocabulary {
            unknown::leave_to_grammar(&mut fault);
        }
        Some((
            tree.source(fault.site.span.source).path(),
            self.texts.located(tree, &fault),
            is_about_placement(tree, &fault),
        ))
    }

    /// Moves the findings and the ledger into the record.
    pub fn finish(mut self, record: &mut Record) {
        // Two corpora, or two passes over one, may find the very same.
        if record.is_in_corpus() {
            let mut seen = FxHashSet::default();
            self.own.retain(|it| seen.insert((it.rule.clone(), it.check, it.start, it.subject, it.message.clone())));
        }
        let whole = CheckId::named(WHOLE_CORPUS);
        record.not_expanded = self.own.iter().find(|finding| finding.check == whole).cloned().map(Box::new);
        (record.findings, record.echoes) = speakers_and_echoes(self.own);
        (record.ledger, record.foreign, record.against_corpus) =
            (self.ledger.into(), self.foreign, self.against_corpus);
    }
}

/// Whether a fault is about where an included element stands. A grammar reports a gap at the element that follows it.
fn is_about_placement(tree: &Document, fault: &Fault) -> bool {
    let Some(node) = fault.site.node.map(|node| tree.node(node)) else { return false };
    let is_about_place = fault.defect == Defect::MisplacedElement
        || (fault.layer, fault.defect) == (Layer::Grammar, Defect::MissingElement) && fault.site.span != node.end_tag();
    is_about_place && node.parent().is_some_and(|parent| parent.span().source != node.span().source)
}

/// The one finding of a file that gave no tree.
pub fn of_malformed(fault: &Fault, source: &Source, file: &Path) -> Finding {
    let subject = subject_hash(&[&fault.subject]);
    let finding = Finding { severity: Severity::Error, subject, ..Interner::default().finding(fault, source) };
    if source.path() == file {
        return finding;
    }
    reported_by_including_file(
        &ForeignFinding { file: source.path().into(), finding, is_about_placement: false },
        (Position::START, Position::START),
    )
}

/// A finding that counts against the file that brings another in, moved to this place in it.
pub fn reported_by_including_file(
    ForeignFinding { file, finding, .. }: &ForeignFinding,
    (start, end): (Position, Position),
) -> Finding {
    let name = file.file_name().unwrap_or_default().to_string_lossy();
    let place = format!("It is written in {name}, on line {}.", finding.start.line);
    let written = Related { file: file.clone(), position: finding.start, message: "it is written here".into() };
    let related = [written].into_iter().chain(finding.related().iter().cloned()).collect();
    Finding {
        start,
        end,
        message: format!("in {name}: {}", finding.message).into(),
        help: Some(finding.help.as_ref().map_or_else(|| place.clone(), |help| format!("{place} {help}")).into()),
        subject: finding.subject ^ subject_hash(&[&name]),
        node: None,
        links: Some(Box::new(Links { related, ..Links::default() })),
        ..finding.clone()
    }
}

/// Stands for an element's or attribute's local name in a record.
pub fn name_hash(name: Name) -> u32 {
    xxh3_64(name.local().as_bytes()) as u32
}

fn key_of(document: &Document, site: Site) -> Option<NodeKey> {
    let node = document.node(site.node?);
    let parent = node.parent_element().map(Node::span).filter(|parent| parent.source == node.span().source);
    Some(NodeKey {
        offset: node.span().start,
        element: name_hash(node.name()),
        attribute: site.attribute.map(name_hash),
        parent: parent.map(|parent| parent.start),
    })
}

/// See [`Finding::subject`].
pub fn subject_of(document: &Document, fault: &Fault) -> u64 {
    let Some(node) = fault.site.node.map(|node| document.node(node)) else {
        let span = fault.site.span;
        let written = document.source(span.source).text().get(span.start as usize..span.end as usize);
        return subject_hash(&[if fault.subject.is_empty() { written.unwrap_or_default() } else { &fault.subject }]);
    };
    let attribute = fault.site.attribute.and_then(|name| node.attribute_named(name));
    let detail = match (fault.defect, attribute) {
        _ if !fault.subject.is_empty() => &fault.subject,
        (Defect::MisplacedElement | Defect::MisplacedText, _) => node.parent().map_or("", |it| it.name().local()),
        (Defect::UnknownAttribute | Defect::ConflictingAttributes, _) | (_, None) => "",
        (_, Some(attribute)) => chars::trim(attribute.value()),
    };
    subject_hash(&[node.name().local(), attribute.map_or("", |attribute| attribute.name().local()), detail])
}

/// Keeps each text once, since a million findings are mostly repeats of a few.
#[derive(Default)]
struct Interner(FxHashSet<Arc<str>>);

impl Interner {
    fn shared(&mut self, text: &str) -> Arc<str> {
        self.0.get(text).cloned().unwrap_or_else(|| {
            let text: Arc<str> = text.into();
            self.0.insert(text.clone());
            text
        })
    }

    fn located(&mut self, document: &Document, fault: &Fault) -> Finding {
        let xpath = fault.site.node.map(|node| {
            let node = document.node(node);
            match fault.site.attribute.and_then(|name| node.attribute_named(name)) {
                Some(attribute) => format!("{}/@{}", node.xpath(), attribute.written_name()).into(),
                None => node.xpath().into(),
            }
        });
        let related = fault.related.iter().map(|(span, message)| {
            let source = document.source(span.source);
            Related { file: source.path().into(), position: source.position(span.start), message: self.shared(message) }
        });
        let fix = fault.mend.as_ref().and_then(|mend| mend.located(document, fault.site.span.source));
        let links = Links {
            related: related.collect(),
            follows: fault.follows.and_then(|cause| key_of(document, cause)),
            reads: fault.reads.iter().copied().map(name_hash).collect(),
            replaces: Vec::new(),
            out_of_reach: fault.mend.as_ref().filter(|_| fix.is_none()).map(|mend| mend.safe),
            fix,
        };
        Finding {
            xpath,
            subject: subject_of(document, fault),
            node: key_of(document, fault.site),
            links: (links != Links::default()).then(|| links.into()),
            ..self.finding(fault, document.source(fault.site.span.source))
        }
    }

    fn finding(&mut self, fault: &Fault, source: &Source) -> Finding {
        Finding {
            rule: self.shared(&fault.rule),
            severity: fault.severity,
            start: source.position(fault.site.span.start),
            end: source.position(fault.site.span.end),
            message: self.shared(&fault.message),
            help: fault.help.as_deref().map(|help| self.shared(help)),
            xpath: None,
            unchecked: fault.unchecked,
            superseded: false,
            layer: fault.layer,
            defect: fault.defect,
            check: CheckId::named(&check_of(fault)),
            schema: fault.origin.clone().filter(|_| matches!(fault.layer, Layer::Grammar | Layer::Schematron)),
            subject: 0,
            node: None,
            links: None,
        }
    }
}
