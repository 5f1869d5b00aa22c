//! Do pointers lead anywhere?

mod attributes;
mod causes;
mod findings;
mod ids;
mod lists;
mod obstacle;
mod people;
mod prefixes;
mod problem;
mod referents;
mod registers;
mod renaming;
mod resolver;
pub mod rules;
mod shorthands;
mod targets;
#[cfg(test)]
mod tests;
mod unread;

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use rustc_hash::{FxHashMap, FxHashSet};

pub use self::attributes::{is_pointer, takes_key, tokens};
use self::attributes::{key_attribute, pointer_attributes};
use self::causes::{CauseKey, Failure};
use self::findings::Wording;
use self::ids::Ids;
pub use self::lists::register_ids;
use self::prefixes::Patterns;
use self::problem::Problem;
pub use self::referents::{Referent, Referents};
use self::registers::Registers;
pub use self::registers::shared_steps;
pub use self::renaming::{Holder, IdUse, Rewriting};
use self::resolver::{Resolution, Resolver};
pub use self::shorthands::Shorthand;
use self::targets::Targets;
use self::unread::Unread;
use crate::base::memo::Memo;
use crate::files::Lookalike;
use crate::xml::{Attribute, Document, Fault, Name, Node, Position, Reader, chars};

/// Follows pointers, remembering the ids of the files that they lead to. Shared by the workers of one run: after
/// files have changed, a new one is needed.
pub struct Pointers {
    reader: Reader,
    targets: Targets,
    patterns: Patterns,
    register_files: Vec<PathBuf>,
    registers: OnceLock<Registers>,
    /// By the file and the size of a corpus's tree, so that it is not searched again for each member.
    unread: Memo<(PathBuf, usize), Unread>,
    corpus_ids: Memo<(PathBuf, usize), Arc<Ids>>,
    people: Memo<PathBuf, people::People>,
}

/// What the audit knows beyond the tree. It is asked before pointers are gathered into causes and counted.
#[derive(Clone, Copy)]
pub struct Scope<'a> {
    /// Whether the pointers of this element are to be judged here.
    pub judges: &'a dyn Fn(Node<'_>) -> bool,
    /// Whether another member of the corpus has this id.
    pub has_elsewhere: &'a dyn Fn(&str) -> bool,
}

#[cfg(test)]
impl Scope<'_> {
    /// Every pointer is judged, and no other member is known.
    pub const WHOLE: Self = Self { judges: &|_| true, has_elsewhere: &|_| false };
}

/// What following the pointers of one document has found.
#[derive(Default)]
pub struct Checked {
    /// One for each cause.
    pub faults: Vec<Fault>,
    /// The ids that were sought in the document and are not there, whether or not another member has them.
    pub wanted_ids: FxHashSet<String>,
    pub dead_ids: Vec<DeadId>,
    /// For each fault that is about one missing file, its number and the last step of the path.
    pub missing_files: Vec<(usize, String)>,
    pub dependencies: Vec<PathBuf>,
}

/// An id that a register might supply.
pub struct DeadId {
    pub id: String,
    /// The index of its fault in [`Checked::faults`].
    pub fault: usize,
    pub uses: usize,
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
    /// The pointer leads nowhere, for this reason.
    Dead(String),
}

impl Pointers {
    pub fn new(reader: Reader) -> Self {
        // An id that a file brings in is one of its ids, even in a run that checks files as they are written.
        let reader = Reader { xinclude: true, ..reader };
        let (targets, patterns, register_files, registers, unread, corpus_ids) = Default::default();
        Self { reader, targets, patterns, register_files, registers, unread, corpus_ids, people: Memo::default() }
    }

    /// A `#id` or `@key` that its own document lacks is then looked up in these files.
    pub fn with_registers(self, register_files: Vec<PathBuf>) -> Self {
        Self { register_files, ..self }
    }

    /// Follows every pointer of a document. `corpus` is the document that includes this one as a member, whose ids and
    /// prefixes it inherits.
    pub fn check(&self, document: &Document, corpus: Option<&Document>, scope: Scope<'_>) -> Checked {
        let mut resolver = Resolver::new(self, document, corpus);
        let (mut failures, mut keys) = (Vec::new(), Vec::new());
        for element in document.root().descendant_elements().filter(|element| (scope.judges)(*element)) {
            for attribute in pointer_attributes(element) {
                resolver.each(attribute, |resolver, token, resolution| {
                    if let Resolution::Dead(problem) = resolution {
                        let lacks_hash = matches!(*problem, Problem::NoFile(_)) && resolver.knows(token);
                        failures.push(Failure { attribute, token, problem, lacks_hash });
                    }
                });
            }
            keys.extend(self.key_of(element));
        }
        failures.extend(self.failing_keys(&mut resolver, &keys));

        let mut checked = Checked { dependencies: resolver.dependencies, ..Checked::default() };
        checked.dependencies.sort_unstable();
        checked.dependencies.dedup();
        failures.retain(|failure| match &*failure.problem {
            Problem::NoId(id) | Problem::NoKey(id) | Problem::Unknown(_, Some(id)) => {
                checked.wanted_ids.insert(id.clone());
                !(scope.has_elsewhere)(id)
            }
            _ => true,
        });
        let mut wording = Wording::new(document, corpus.filter(|_| !failures.is_empty()).map(|it| self.ids_in(it)));
        for (fault, cause) in causes::gather(document, failures).iter().enumerate() {
            if let CauseKey::Keys(_) = cause.key {
                checked.dead_ids.extend(cause.names.iter().map(|id| DeadId { id: id.clone(), fault, uses: 1 }));
            } else if let Problem::NoId(id) | Problem::NoKey(id) = &*cause.first.problem {
                checked.dead_ids.push(DeadId { id: id.clone(), fault, uses: cause.failures.len() });
            }
            if let CauseKey::File(path) = &cause.key {
                checked.missing_files.push((fault, path.rsplit('/').next().unwrap_or(path).into()));
            }
            let lookalike = self.lookalike(document, &cause.first, &mut checked.dependencies);
            let respelt =
                |it: &Failure<'_>| self.lookalike(document, it, &mut checked.dependencies)?.corrected(it.token);
            // A label that is also the name of a file is no path for that.
            let is_path = matches!(cause.key, CauseKey::File(_) | CauseKey::Files(..) | CauseKey::Images);
            let mend = (is_path && lookalike.is_some()).then(|| cause.mend(true, respelt)).flatten();
            let fault = wording.fault(cause, lookalike.map(|it| it.advice));
            checked.faults.push(if mend.is_some() { fault.mend(mend) } else { fault });
        }
        checked
    }

    fn lookalike(&self, document: &Document, failure: &Failure<'_>, consulted: &mut Vec<PathBuf>) -> Option<Lookalike> {
        let Problem::NoFile(path) = &*failure.problem else { return None };
        let base = document.source(failure.attribute.owner().span().source).path();
        self.reader.access.lookalike(self.reader.access.resolve(base, path).err()?.path()?, consulted)
    }

    /// Without registers a `@key` is any code at all.
    fn key_of<'d>(&self, element: Node<'d>) -> Option<Attribute<'d>> {
        if self.register_files.is_empty() { None } else { key_attribute(element) }
    }

    /// The keys that lead nowhere though they are evidently meant as ids: they are numbered as a register's ids are,
    /// or at least half the keys of their element are ids.
    fn failing_keys<'d>(&self, resolver: &mut Resolver<'d>, keys: &[Attribute<'d>]) -> Vec<Failure<'d>> {
        let mut failures = Vec::new();
        let mut balance: FxHashMap<Name, isize> = FxHashMap::default();
        for &attribute in keys {
            let token = chars::trim(attribute.value());
            let balance = balance.entry(attribute.owner().name()).or_default();
            if let Resolution::Dead(problem) = resolver.key(token) {
                failures.push(Failure { attribute, token, problem, lacks_hash: false });
                *balance -= 1;
            } else {
                *balance += 1;
            }
        }
        failures.retain(|it| balance[&it.attribute.owner().name()] >= 0 || self.registers().has_series_of(it.token));
        failures
    }

    /// Whether the ids that it knows of the registers depend on this file.
    pub fn has_read_for_registers(&self, file: &Path) -> bool {
        let mut registers = self.registers.get().into_iter().flat_map(Registers::files);
        registers.any(|(register, target)| register == file || target.dependencies.iter().any(|it| it == file))
    }

    fn registers(&self) -> &Registers {
        self.registers.get_or_init(|| Registers::read(&self.register_files, &self.reader, &self.targets))
    }

    fn unread_in(&self, corpus: &Document) -> Unread {
        self.unread.get((corpus.path().into(), corpus.node_count()), || Unread::of(corpus))
    }

    fn ids_in(&self, corpus: &Document) -> Arc<Ids> {
        self.corpus_ids.get((corpus.path().into(), corpus.node_count()), || Arc::new(Ids::new(corpus.ids())))
    }

    /// The tokens of an element's pointer attributes, each with the byte offset of its attribute and its destination.
    pub fn follow(&self, element: Node<'_>, corpus: Option<&Document>) -> Vec<(String, u32, Destination)> {
        let mut resolver = Resolver::new(self, element.document(), corpus);
        let mut resolutions = Vec::new();
        for attribute in pointer_attributes(element) {
            resolver
                .each(attribute, |_, token, resolution| resolutions.push((token, attribute.span().start, resolution)));
        }
        if let Some(key) = self.key_of(element) {
            let token = chars::trim(key.value());
            let resolution = Some(resolver.key(token)).filter(|resolution| !matches!(resolution, Resolution::Dead(_)));
            resolutions.extend(resolution.map(|resolution| (token, key.span().start, resolution)));
        }
        // A file is read once for a run of pointers into it.
        let mut last: Option<Document> = None;
        let mut destination = |resolution| match resolution {
            Resolution::Element(element) => place_of(element),
            Resolution::File(file, id) => id
                .and_then(|id| {
                    last = last.take().filter(|last| *last.path() == *file).or_else(|| self.read(&file));
                    last.as_ref()?.element_by_id(&id).map(place_of)
                })
                .unwrap_or_else(|| Destination::Place { file: file.to_path_buf(), position: Position::START }),
            Resolution::Outside(address) => Destination::Outside(address),
            Resolution::Dead(problem) => Destination::Dead(problem.reason()),
        };
        resolutions
            .into_iter()
            .map(|(token, offset, resolution)| (token.into(), offset, destination(resolution)))
            .collect()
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
