//! Against which file a finding counts, when one file's checks find it in another.

use std::path::Path;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Record;
use super::audited::Audited;
use super::check_names::part_check;
use super::entry::{CheckId, Finding, Related};
use super::findings::reported_by_including_file;
use super::record::ForeignFinding;
use crate::base::rule::{Defect, Layer, Severity};
use crate::tei::Kind;
use crate::xml::{Include, Position};

/// What makes two findings in one file the same fault, whichever tree each was found in.
type Identity = (Position, Defect, u64);

fn identity(finding: &Finding) -> Identity {
    (finding.start, finding.defect, finding.subject)
}

/// Which file a finding counts against.
enum Blame {
    /// The file in which it is written.
    Part,
    /// The file that includes that one.
    Host,
    Neither,
}

/// Assigns each finding in an included file to one file, and to that one only once.
pub struct Attribution<'a, F> {
    files: &'a [Option<Audited<'a>>],
    /// Gives the place of a file in `files`.
    find: F,
    added: &'a mut FxHashMap<usize, Vec<Finding>>,
    /// The faults that each file has found in itself, with their gravest severity.
    own: FxHashMap<usize, FxHashMap<Identity, Severity>>,
    includes: FxHashMap<usize, FxHashMap<&'a Path, &'a Include>>,
    /// By the file that it counts against and the file in which it is written. Many documents may share one part.
    reported: FxHashSet<(usize, usize, &'a str, Identity)>,
}

impl<'a, F: Fn(&Path) -> Option<usize>> Attribution<'a, F> {
    pub fn new(files: &'a [Option<Audited<'a>>], find: F, added: &'a mut FxHashMap<usize, Vec<Finding>>) -> Self {
        let (own, includes, reported) = Default::default();
        Self { files, find, added, own, includes, reported }
    }

    fn audited(&self, file: &Path) -> Option<(usize, Audited<'a>)> {
        (self.find)(file).and_then(|place| Some((place, self.files[place]?)))
    }

    /// Assigns what the checks of one file found in other files, or against a corpus around it.
    pub fn assign(&mut self, place: usize, file: Audited<'a>) {
        for foreign in &file.record.foreign {
            match self.audited(&foreign.file) {
                Some(part) => self.assign_one((place, file), part, foreign),
                // A DTD or an entity file has no verdict of its own.
                None => self.report_against((place, file), foreign),
            }
        }
        for (corpus, foreign) in &file.record.against_corpus {
            let Some((corpus, (part, _))) = self.audited(&corpus.0).zip(self.audited(&foreign.file)) else { continue };
            if self.is_unreported(corpus.0, part, &foreign.finding) {
                self.report_against(corpus, foreign);
            }
        }
        // A member whose rules waited for the expanded corpus shares the fate of that.
        for corpus in file.record.wants_expanded.iter().filter(|corpus| corpus.0 != file.record.file) {
            let Some((_, corpus)) = self.audited(&corpus.0) else { continue };
            let Some(cause) = &corpus.record.not_expanded else { continue };
            let start = Position::START;
            let cause = Finding { start, end: start, xpath: None, node: None, ..Finding::clone(cause) };
            self.added.entry(place).or_default().push(cause);
        }
    }

    fn assign_one(
        &mut self,
        host: (usize, Audited<'a>),
        (place, part): (usize, Audited<'a>),
        foreign: &'a ForeignFinding,
    ) {
        let (finding, include) = (&foreign.finding, self.include(host, &foreign.file));
        match blame(host.1.record, part.record, include, foreign) {
            Blame::Host if self.is_unreported(host.0, place, finding) => self.report_against(host, foreign),
            Blame::Part if self.is_unreported(place, place, finding) => {
                let Some(mut finding) = part.under_policy(finding.clone()) else { return };
                if let Some(include) = include.filter(|include| !include.member) {
                    let (file, position) = (host.1.record.file.clone(), site(Some(include), &finding).0);
                    let related = Related { file, position, message: "it is included here".into() };
                    finding.links.get_or_insert_default().related.push(related);
                    if let Some(hosts) = &part.record.context.hosts {
                        finding.check = CheckId::named(&part_check(&hosts.name));
                    }
                }
                self.added.entry(place).or_default().push(finding);
            }
            _ => {}
        }
    }

    /// Whether neither the part itself nor an earlier file has reported it.
    fn is_unreported(&mut self, against: usize, part: usize, finding: &'a Finding) -> bool {
        let own = self.own.entry(part).or_insert_with(|| {
            let mut own = FxHashMap::default();
            let record = self.files[part].map(|part| part.record);
            for finding in record.into_iter().flat_map(|record| record.findings.iter().chain(&*record.echoes)) {
                let gravest = own.entry(identity(finding)).or_insert(finding.severity);
                *gravest = finding.severity.max(*gravest);
            }
            own
        });
        own.get(&identity(finding)).is_none_or(|severity| *severity < finding.severity)
            && self.reported.insert((against, part, &finding.rule, identity(finding)))
    }

    fn report_against(&mut self, host: (usize, Audited<'a>), foreign: &ForeignFinding) {
        let site = site(self.include(host, &foreign.file), &foreign.finding);
        self.added.entry(host.0).or_default().extend(host.1.under_policy(reported_by_including_file(foreign, site)));
    }

    fn include(&mut self, (place, host): (usize, Audited<'a>), file: &Path) -> Option<&'a Include> {
        let index = || host.record.includes.iter().rev().map(|include| (&*include.file, include)).collect();
        self.includes.entry(place).or_insert_with(index).get(file).copied()
    }
}

/// A document is judged by its own declarations, and one that declares nothing inherits from what includes it.
fn blame(host: &Record, part: &Record, include: Option<&Include>, foreign: &ForeignFinding) -> Blame {
    let (finding, own) = (&foreign.finding, &part.hosting);
    let is_member = include.is_none_or(|include| include.member);
    let is_document = part.facts.kind() == Kind::Whole && !is_member;
    let declares_it_too = || {
        let schema = host.hosting.schemas.iter().find(|schema| Some(&schema.href) == finding.schema.as_ref());
        schema.is_some_and(|schema| own.schemas.iter().any(|it| it.is_declared && it.identity == schema.identity))
    };
    match (finding.layer, finding.defect) {
        _ if part.is_malformed() => Blame::Neither,
        // The part is sound, and is included in the wrong place.
        _ if foreign.is_about_placement && !is_member => Blame::Host,
        (Layer::Grammar | Layer::Schematron, _) if own.declares && !declares_it_too() => Blame::Host,
        (Layer::Grammar | Layer::Schematron, _) => Blame::Part,
        (Layer::Vocabulary, _) if own.declares && (own.has_grammar || own.lacks_grammar) => Blame::Neither,
        (Layer::Vocabulary, _) => Blame::Part,
        // The part has no such fault by itself, so it comes of joining the two, or of leaving some of the part behind.
        (Layer::Xml, Defect::DuplicateId) => Blame::Host,
        (Layer::Xml, _) => Blame::Part,
        (Layer::Corpus, _) if include.is_some_and(|include| !include.whole) => Blame::Host,
        _ if is_document => Blame::Host,
        _ => Blame::Part,
    }
}

/// Where the include that brings in a finding's node is written.
fn site(include: Option<&Include>, finding: &Finding) -> (Position, Position) {
    let elements = include.map_or(&[][..], |include| &include.elements);
    let holder = finding.node.and_then(|node| elements.iter().find(|element| element.bytes.contains(&node.offset)));
    holder.or(elements.first()).map_or((Position::START, Position::START), |element| element.include)
}
