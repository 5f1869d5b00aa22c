//! Do pointers lead anywhere?

mod attributes;
mod findings;
mod ids;
mod prefixes;
mod resolver;
pub mod rules;
mod targets;
#[cfg(test)]
mod tests;

use std::path::{Path, PathBuf};

use self::attributes::pointer_attributes;
use self::findings::Findings;
use self::prefixes::Patterns;
use self::resolver::{Lead, Resolver};
use self::targets::Targets;
use crate::xml::{Document, Fault, Node, Position, Reader};

/// Follows pointers, remembering the ids of the files that they lead to. Shared by the workers of one run: after
/// files have changed, a new one is needed.
pub struct Pointers {
    reader: Reader,
    targets: Targets,
    patterns: Patterns,
}

#[derive(Default)]
pub struct Checked {
    /// Each fault, and for a dead pointer into the document itself, the id that was not found.
    pub faults: Vec<(Fault, Option<String>)>,
    pub dependencies: Vec<PathBuf>,
}

/// Where one pointer leads.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Destination {
    Place {
        file: PathBuf,
        position: Position,
    },
    /// A URL, or a file that is not XML.
    Outside(String),
    /// With the reason.
    Dead(String),
}

impl Pointers {
    pub fn new(reader: Reader) -> Self {
        // An id that a file brings in is one of its ids, even in a run that checks files as they are written.
        Self { reader: Reader { xinclude: true, ..reader }, targets: Targets::default(), patterns: Patterns::default() }
    }

    /// `corpus` is the document that includes this one as a member, whose ids and prefixes it inherits.
    pub fn check(&self, document: &Document, corpus: Option<&Document>) -> Checked {
        let mut resolver = Resolver::new(self, document, corpus);
        let mut findings = Findings::default();
        for element in document.root().descendant_elements() {
            for attribute in pointer_attributes(element) {
                resolver.each(attribute, |resolver, token, lead| {
                    if let Lead::Dead(problem) = lead {
                        findings.add(resolver, attribute, token, &problem);
                    }
                });
            }
        }
        let mut dependencies = resolver.dependencies;
        dependencies.sort_unstable();
        dependencies.dedup();
        Checked { faults: findings.finish(document), dependencies }
    }

    /// The tokens of an element's pointer attributes, each with the byte offset of its attribute and its destination.
    pub fn follow(&self, element: Node<'_>, corpus: Option<&Document>) -> Vec<(String, u32, Destination)> {
        let mut resolver = Resolver::new(self, element.document(), corpus);
        let mut leads = Vec::new();
        for attribute in pointer_attributes(element) {
            resolver.each(attribute, |_, token, lead| leads.push((token, attribute.span().start, lead)));
        }
        // A file is read once for a run of pointers into it.
        let mut last: Option<Document> = None;
        let mut destination = |lead| match lead {
            Lead::Element(element) => place_of(element),
            Lead::File(file, id) => id
                .and_then(|id| {
                    last = last.take().filter(|last| *last.path() == *file).or_else(|| self.read(&file));
                    last.as_ref()?.element_by_id(&id).map(place_of)
                })
                .unwrap_or_else(|| Destination::Place { file: file.to_path_buf(), position: Position::START }),
            Lead::Outside(address) => Destination::Outside(address),
            Lead::Dead(problem) => Destination::Dead(problem.reason()),
        };
        leads.into_iter().map(|(token, offset, lead)| (token.into(), offset, destination(lead))).collect()
    }

    fn read(&self, file: &Path) -> Option<Document> {
        self.reader.read(file).document.ok()
    }
}

fn place_of(element: Node<'_>) -> Destination {
    let span = element.span();
    let source = element.document().source(span.source);
    Destination::Place { file: source.path().into(), position: source.position(span.start) }
}
