//! Infers the tightest plain ODD that a corpus satisfies.
//!
//! A first draft takes from P5 only what the corpus uses. The corpus is then checked against it, and wherever it
//! departs from P5 the next draft is loosened, with a comment that says so.

mod draft;
mod lists;

use std::collections::BTreeSet;
use std::sync::Arc;

use anyhow::{anyhow, ensure};
use rustc_hash::FxHashSet;

use self::draft::Draft;
use super::census::{Census, Documents};
use super::lower::{Constraint, Lowerer};
use super::merge::Merged;
use super::open_files::OpenFiles;
use super::slip::Slips;
use super::spec::{Kind, Spec};
use super::syntax::descendants;
use super::{Odd, SingleFile, Slip};
use crate::base::rule::{Defect, Selection, Severity};
use crate::engines::schematron;
use crate::tei::NAMESPACE;
use crate::xml::{Document, EXAMPLES_NAMESPACE, Fault, Loader, Name, Node, Resource};

/// Loosening one place can reveal a fault in another, but seldom twice.
const MOST_DRAFTS: usize = 5;

/// An inferred ODD, with counts of what its reader should review.
pub struct Inferred {
    pub text: String,
    /// How many of its declarations allow what P5 does not.
    pub departures: usize,
    /// How many values are marked as probable slips.
    pub slips: usize,
    /// How many documents it still refuses, for a fault that no ODD could allow, such as an id that is used twice.
    pub refused: usize,
}

/// Where the corpus is not what P5 demands.
#[derive(Default)]
struct Departures {
    contents: FxHashSet<Name>,
    /// Elements, and their attributes.
    values: FxHashSet<(Name, Name)>,
    constraints: BTreeSet<Constraint>,
}

impl Departures {
    fn count(&self) -> usize {
        self.contents.len() + self.values.len() + self.constraints.len()
    }

    fn note(&mut self, document: &Document, fault: &Fault) {
        let Some(node) = fault.site.node.map(|node| document.node(node)) else { return };
        let parent = node.parent_element().map(Node::name);
        match (fault.defect, fault.site.attribute) {
            (Defect::InvalidValue, Some(attribute)) => drop(self.values.insert((node.name(), attribute))),
            (Defect::InvalidValue | Defect::MisplacedText, None) if node.is_element() => {
                self.contents.extend([node.name()])
            }
            (Defect::MissingElement, _) if fault.site.span == node.end_tag() => {
                // The only tag of an empty element is also where a gap before it is reported.
                let is_filled = self.contents.contains(&node.name()) && node.first_child().is_none();
                self.contents.extend(if is_filled { parent } else { Some(node.name()) });
            }
            (Defect::UnknownElement | Defect::MisplacedElement | Defect::MissingElement | Defect::MisplacedText, _) => {
                self.contents.extend(parent);
            }
            _ => {}
        }
    }
}

/// Infers an ODD named `ident`. `source` holds the specifications of P5, and must be what the loader gives an ODD that
/// names no source.
pub fn infer(
    ident: &str,
    source: &Resource<Document>,
    loader: &dyn Loader,
    documents: &impl Documents,
) -> anyhow::Result<Inferred> {
    let failed = |slip: Slip| anyhow!("cannot make an ODD from these specifications: {slip}");
    let (open_files, slips, p5) = (OpenFiles::new(loader), Slips::default(), Merged::library(&source.content));
    ensure!(p5.specs.of_kind(Kind::Element).next().is_some(), "the source specifies no element");
    let lowerer = Lowerer::new(&open_files, source.content.root_element(), &p5, &slips, None).map_err(failed)?;
    let takes_any = |spec: &&Spec<'_>| spec.content().is_some_and(|it| descendants(it, "anyElement").next().is_some());
    let open: FxHashSet<Name> =
        p5.specs.of_kind(Kind::Element).filter(takes_any).map(|it| lowerer.element_name(it)).collect();
    let is_any = |node: Node<'_>| {
        let is_foreign = node.name().namespace() != NAMESPACE && !node.name().is(EXAMPLES_NAMESPACE, "egXML");
        is_foreign && node.parent().is_some_and(|parent| open.contains(&parent.name()))
    };
    let census = Census::of_all(documents, |document| Census::of(document, is_any))?;
    ensure!(census.documents > 0, "there is no well-formed TEI P5 document to learn from");

    let (mut departures, mut drafts) = (Departures::default(), 0);
    loop {
        let draft = Draft::new(&lowerer, &census, &departures).write(ident);
        let content = Document::parse(ident, draft.text.as_str()).map_err(|malformed| anyhow!("{malformed}"))?;
        let file = Resource { uri: "inferred:odd".into(), content: Arc::new(content) };
        let before = departures.count();
        let refused = try_out(&Odd::compile(&file, None, None, loader).map_err(failed)?, documents, &mut departures)?;
        drafts += 1;
        if departures.count() == before || drafts == MOST_DRAFTS {
            return Ok(Inferred { refused, ..draft });
        }
    }
}

/// Notes where the documents break the ODD, and tells how many do.
fn try_out(odd: &Odd, documents: &impl Documents, departures: &mut Departures) -> anyhow::Result<usize> {
    let grammar = odd.grammar().map_err(|slip| anyhow!("the inferred ODD does not compile: {slip}"))?;
    let (parts, selection, mut refused) = (odd.parts.documents(), Selection::default(), 0);
    let Some(loader) = parts.first().cloned().map(SingleFile) else { return Ok(0) };
    let rules = schematron::Schema::embedded(parts, None, &loader)?;
    let loosened = departures.contents.clone();
    let check = |document: &Document| {
        let (mut faults, mut broken) = (Vec::new(), Vec::new());
        let mut found = Departures { contents: loosened.clone(), ..Departures::default() };
        grammar.validate(document, false, &mut faults);
        faults.iter().for_each(|fault| found.note(document, fault));
        rules.iter().for_each(|rules| rules.validate(document, None, &selection, &loader, &mut broken));
        broken.retain(|fault| fault.severity == Severity::Error);
        let raised =
            |it: &&Constraint| broken.iter().any(|fault| fault.rule.strip_prefix("schematron/") == Some(&it.id));
        found.constraints.extend(odd.constraints.iter().filter(raised).cloned());
        (found, !broken.is_empty() || faults.iter().any(|fault| fault.severity == Severity::Error))
    };
    documents.each(check, |(found, is_refused)| {
        departures.contents.extend(found.contents);
        departures.values.extend(found.values);
        departures.constraints.extend(found.constraints);
        refused += usize::from(is_refused);
    })?;
    Ok(refused)
}
