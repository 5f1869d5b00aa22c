//! Which of two findings about one fault is reported. That one is the speaker, and the other its echo, which is kept and
//! marked as superseded.

use super::{Finding, NodeKey};
use crate::base::rule::Defect::{self, *};
use crate::base::rule::Layer::{self, *};

/// The layers and the defects of the findings that a row is about. An empty list stands for all.
#[derive(Clone, Copy)]
struct Kinds(&'static [Layer], &'static [Defect]);

/// How the two findings of a row must be related.
#[derive(Clone, Copy)]
enum Relation {
    /// The echo names the speaker's node as its cause.
    Cause,
    SameNode,
    /// At one node, and about one token of its value.
    SameSubject,
    /// At one node, and raised by one schema.
    SameSchema,
    /// The same, and the echo is a test that reads no attribute.
    TestOfContent,
    /// The speaker is at the echo's element, at a child of it or at a sibling.
    SameContent,
    /// The speaker is a test at the echo's element that reads the echo's attribute.
    TestOfAttribute,
    /// Two checks found the same defect with the same subject at one node.
    Repeated,
}

const ANY: Kinds = Kinds(&[], &[]);
const CONTENT: &[Defect] = &[UnknownElement, MisplacedElement, MissingElement, MisplacedText];
const PROFILES: &[Layer] = &[OpenEdition, House];

/// Each row has the finding that is reported, the one that it supersedes, and how the two must be related. Where two
/// rows point opposite ways, the earlier one holds.
const TABLE: [(Kinds, Kinds, Relation); 16] = [
    (ANY, ANY, Relation::Cause),
    // What P5 does not have at all is not worth measuring against a profile as well.
    (
        Kinds(&[Vocabulary], &[UnknownElement, UnknownAttribute, MisplacedElement]),
        Kinds(&[OpenEdition], &[]),
        Relation::SameNode,
    ),
    (Kinds(&[Grammar, Vocabulary], &[UnknownElement]), Kinds(&[House], &[]), Relation::SameNode),
    // OpenEdition's rules name the profiles that would allow a construct, which its grammar cannot.
    (Kinds(&[OpenEdition], &[]), Kinds(&[Grammar], &[]), Relation::SameNode),
    // Built-in rules know how to mend a date or an id, where a pattern can only say that it does not match.
    (Kinds(&[Xml, Tei], &[InvalidValue]), Kinds(&[Grammar, OpenEdition, House], &[InvalidValue]), Relation::SameNode),
    (Kinds(&[Xml], &[DuplicateId]), Kinds(&[Grammar], &[DuplicateId, InvalidValue]), Relation::SameNode),
    // A profile's list of values is the narrower one, so following it satisfies both.
    (
        Kinds(PROFILES, &[InvalidValue]),
        Kinds(&[Grammar, Vocabulary, Tei], &[InvalidValue, DoubtfulValue]),
        Relation::SameNode,
    ),
    (Kinds(&[House], &[Forbidden]), Kinds(&[Grammar], &[UnknownAttribute, InvalidValue]), Relation::SameNode),
    (Kinds(PROFILES, &[InvalidValue]), Kinds(&[Corpus], &[DeadPointer, MissingFile]), Relation::SameSubject),
    // A value that is not even allowed need not be doubted as well.
    (
        Kinds(&[Grammar], &[InvalidValue, UnknownAttribute]),
        Kinds(&[], &[DoubtfulValue, DeadPointer, ConflictingAttributes]),
        Relation::SameNode,
    ),
    // On content a grammar is the more exact. It reports a gap at the next child, and a built-in rule at the parent.
    (Kinds(&[Grammar], CONTENT), Kinds(&[Tei], CONTENT), Relation::SameContent),
    (Kinds(&[Grammar], &[MissingAttribute]), Kinds(&[Tei], &[MissingAttribute]), Relation::SameNode),
    // A grammar's own rules restate its content models, as TEI's do for a paragraph within a paragraph.
    (Kinds(&[Grammar], &[UnknownElement, MisplacedElement]), Kinds(&[Schematron], &[]), Relation::SameSchema),
    (Kinds(&[Grammar], &[MissingElement]), Kinds(&[Schematron], &[]), Relation::TestOfContent),
    (Kinds(&[Schematron], &[]), Kinds(&[Tei], &[ConflictingAttributes]), Relation::TestOfAttribute),
    (ANY, ANY, Relation::Repeated),
];

/// How many findings at one element are tried as speakers. Trying too few only shows an echo.
const CANDIDATES: usize = 32;

impl Kinds {
    fn cover(self, finding: &Finding) -> bool {
        (self.0.is_empty() || self.0.contains(&finding.layer))
            && (self.1.is_empty() || self.1.contains(&finding.defect))
    }
}

impl Relation {
    fn holds(self, speaker: &Finding, echo: &Finding) -> bool {
        let (Some(at), Some(node)) = (speaker.node, echo.node) else { return false };
        let is_at =
            |node: NodeKey| (at.offset, at.element, at.attribute) == (node.offset, node.element, node.attribute);
        match self {
            Self::Cause => speaker.check == echo.check && cause(echo).is_some_and(is_at),
            Self::SameNode => is_at(node),
            Self::SameSubject => is_at(node) && speaker.subject == echo.subject,
            Self::SameSchema => is_at(node) && speaker.schema == echo.schema,
            Self::TestOfContent => {
                Self::SameSchema.holds(speaker, echo) && echo.links.as_ref().is_none_or(|it| it.reads.is_empty())
            }
            Self::SameContent => {
                is_at(node) || at.parent.is_some_and(|it| it == node.offset || Some(it) == node.parent)
            }
            Self::TestOfAttribute => {
                let mut read = speaker.links.iter().flat_map(|links| &links.reads);
                at.offset == node.offset && read.any(|name| Some(*name) == node.attribute)
            }
            Self::Repeated => {
                speaker.check != echo.check && speaker.defect == echo.defect && Self::SameSubject.holds(speaker, echo)
            }
        }
    }
}

fn cause(finding: &Finding) -> Option<NodeKey> {
    finding.links.as_ref()?.follows
}

/// Marks the echoes among the findings of one file.
///
/// It must come after selection, severities and baselines, so that what those remove hides nothing. A finding gives
/// way only to one that is at least as grave and still speaks, so no verdict rests on this. What could not be checked
/// never gives way.
pub fn mark(findings: &mut [Finding]) {
    findings.iter_mut().for_each(|finding| finding.superseded = false);
    if findings.len() < 2 {
        return;
    }
    let index = |key: fn(NodeKey) -> Option<u32>| {
        let keyed = findings.iter().enumerate().filter_map(|(number, it)| Some((key(it.node?)?, number)));
        let mut keyed: Vec<(u32, usize)> = keyed.collect();
        keyed.sort_unstable();
        Index(keyed)
    };
    let (at, below) = (index(|node| Some(node.offset)), index(|node| node.parent));
    // Of two that are equal, the earlier speaks.
    for number in (0..findings.len()).rev() {
        let echo = &findings[number];
        let Some(node) = echo.node.filter(|_| !echo.unchecked) else { continue };
        let own = at.get(Some(node.offset));
        findings[number].superseded =
            TABLE.iter().filter(|(_, echoes, _)| echoes.cover(echo)).any(|(speaks, _, relation)| {
                let others = match relation {
                    Relation::Cause => [at.get(cause(echo).map(|cause| cause.offset)), &[], &[]],
                    Relation::SameContent => [own, below.get(Some(node.offset)), below.get(node.parent)],
                    _ => [own, &[], &[]],
                };
                others.into_iter().flatten().filter(|(_, other)| *other != number).any(|(_, other)| {
                    let speaker = &findings[*other];
                    let may_speak = !speaker.superseded && !speaker.unchecked && speaker.severity >= echo.severity;
                    may_speak && speaks.cover(speaker) && relation.holds(speaker, echo) && !is_overruled(speaker, echo)
                })
            });
    }
}

/// Whether the first row that is about both findings has them the other way round.
fn is_overruled(speaker: &Finding, echo: &Finding) -> bool {
    let first_row = |speaker, echo| {
        TABLE.iter().position(|(speaks, echoes, relation)| {
            speaks.cover(speaker) && echoes.cover(echo) && relation.holds(speaker, echo)
        })
    };
    echo.severity >= speaker.severity
        && first_row(echo, speaker).is_some_and(|reverse| Some(reverse) < first_row(speaker, echo))
}

/// The numbers of findings, sorted by an offset.
struct Index(Vec<(u32, usize)>);

impl Index {
    fn get(&self, key: Option<u32>) -> &[(u32, usize)] {
        let Some(key) = key else { return &[] };
        let rest = &self.0[self.0.partition_point(|(other, _)| *other < key)..];
        &rest[..rest.iter().take(CANDIDATES).take_while(|(other, _)| *other == key).count()]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::audit::entry::CheckId;
    use crate::base::rule::Severity;
    use crate::corpus::tally::fixture::error;

    fn at(offset: u32, layer: Layer, defect: Defect) -> Finding {
        let node = Some(NodeKey { offset, element: 1, attribute: None, parent: Some(offset / 10) });
        Finding {
            layer,
            defect,
            node,
            check: CheckId::named(&format!("{layer:?}")),
            ..error("any/rule", 1, "any words")
        }
    }

    fn speakers(mut findings: Vec<Finding>) -> Vec<Layer> {
        mark(&mut findings);
        findings.iter().filter(|finding| !finding.superseded).map(|finding| finding.layer).collect()
    }

    #[test]
    fn a_built_in_rule_tells_a_bad_value_best_in_any_order() {
        let mut findings = [Grammar, House, Tei].map(|layer| at(1, layer, InvalidValue)).to_vec();
        for _ in 0..3 {
            findings.rotate_left(1);
            assert_eq!(speakers(findings.clone()), [Tei]);
        }
    }

    #[test]
    fn an_error_never_gives_way_to_a_warning() {
        let softened = Finding { severity: Severity::Warning, ..at(1, Tei, InvalidValue) };
        assert_eq!(speakers(vec![at(1, Grammar, InvalidValue), softened]), [Grammar]);
    }

    #[test]
    fn a_missing_child_is_told_once_though_at_different_places() {
        assert_eq!(speakers(vec![at(1, Tei, MissingElement), at(12, Grammar, MissingElement)]), [Grammar]);
    }

    #[test]
    fn different_faults_at_one_node_all_speak() {
        let links = Some(Box::new(crate::audit::entry::Links { reads: vec![7], ..Default::default() }));
        let findings = vec![
            at(1, Grammar, MissingElement),
            Finding { links, ..at(1, Schematron, FailedTest) },
            at(1, Corpus, DeadPointer),
        ];
        assert_eq!(speakers(findings).len(), 3);
    }
}
