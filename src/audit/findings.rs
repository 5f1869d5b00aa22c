//! From the faults of each check to findings and the ledger.

use std::path::Path;
use std::sync::Arc;

use rustc_hash::FxHashSet;
use xxhash_rust::xxh3::xxh3_64;

use super::entry::{CheckId, Finding, Ledger, Links, NodeKey, NotDone, POINTERS, READING, Related, Tree, subject_hash};
use super::record::Foreign;
use super::unknown;
use crate::base::rule::{Defect, Layer, Severity};
use crate::settings::Policy;
use crate::xml::{Document, Fault, Name, Node, Position, Site, Source, chars};

pub fn schema_check(href: &str) -> String {
    format!("schema {href}")
}

pub fn profile_check(name: &str) -> String {
    format!("profile {name}")
}

/// The line of the ledger to which a fault belongs.
fn check_of(fault: &Fault) -> String {
    let origin = fault.origin.as_deref().unwrap_or_default();
    match fault.layer {
        Layer::Xml => READING.into(),
        Layer::Grammar | Layer::Schematron => schema_check(origin),
        Layer::Vocabulary | Layer::Tei => profile_check(crate::checks::profile::TEI),
        Layer::OpenEdition | Layer::House => profile_check(origin),
        Layer::Corpus => POINTERS.into(),
    }
}

/// What the checks of one document have come to so far.
pub struct Results<'a> {
    policy: &'a Policy,
    file: &'a Path,
    pub ledger: Ledger,
    /// Those written in the document's own file.
    pub own: Vec<Finding>,
    pub foreign: Vec<Foreign>,
    /// A grammar that the document is owed could not be read.
    pub lacks_grammar: bool,
    texts: Texts,
}

impl<'a> Results<'a> {
    pub fn new(policy: &'a Policy, file: &'a Path) -> Self {
        let mut ledger = Ledger { tree: Tree::Tei, ..Ledger::default() };
        ledger.enter(READING, None);
        let (own, foreign, texts) = Default::default();
        Self { policy, file, ledger, own, foreign, lacks_grammar: false, texts }
    }

    /// Takes in faults that were found in this tree. What stopped a check goes into the ledger before the user's
    /// selection and severities are applied, so that neither can turn a partial document into a conformant one.
    pub fn add(&mut self, document: &Document, faults: Vec<Fault>) {
        for mut fault in faults {
            if fault.unchecked {
                let remedy = fault.help.as_deref().map(|help| self.texts.shared(help));
                self.ledger
                    .enter(&check_of(&fault), Some(NotDone { reason: self.texts.shared(&fault.message), remedy }));
            }
            if self.policy.selection.wants(&fault.rule) {
                fault.severity = self.policy.severity(&fault.rule, fault.severity);
            } else if fault.unchecked {
                // It stays as the reason for the verdict.
                fault.severity = fault.severity.min(Severity::Warning);
            } else {
                continue;
            }
            if unknown::rests_on_unread_entity(document, &fault) {
                continue;
            }
            if self.lacks_grammar && fault.layer == Layer::Vocabulary {
                unknown::leave_to_grammar(&mut fault);
            }
            let (file, finding) =
                (document.source(fault.site.span.source).path(), self.texts.located(document, &fault));
            if file == self.file {
                self.own.push(finding);
            } else {
                self.foreign.push(Foreign { file: file.into(), finding });
            }
        }
    }
}

/// The one finding of a file that gave no tree.
pub fn of_malformed(fault: &Fault, source: &Source, file: &Path) -> Finding {
    let subject = subject_hash(&[&fault.subject]);
    let finding = Finding { severity: Severity::Error, subject, ..Texts::default().finding(fault, source) };
    if source.path() == file {
        return finding;
    }
    reported_by_including_file(&Foreign { file: source.path().into(), finding }, (Position::START, Position::START))
}

/// A finding that counts against the file that brings another in, moved to this place in it.
pub fn reported_by_including_file(Foreign { file, finding }: &Foreign, (start, end): (Position, Position)) -> Finding {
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

fn name_hash(name: Name) -> u32 {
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

/// A million findings are mostly repeats of a few texts.
#[derive(Default)]
struct Texts(FxHashSet<Arc<str>>);

impl Texts {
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
        let links = Links {
            related: related.collect(),
            follows: fault.follows.and_then(|cause| key_of(document, cause)),
            reads: fault.reads.iter().copied().map(name_hash).collect(),
            replaces: Vec::new(),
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
