//! Where the pointers of one document lead.

use std::cell::OnceCell;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Pointers;
use super::attributes::tokens;
use super::obstacle::{Obstacle, SEARCHED_MEMBERS};
use super::prefixes::{self, Expansion, Prefixes};
use super::problem::Problem;
use super::targets::Target;
use super::unread::{Gap, Unread};
use crate::tei::Kind;
use crate::xml::reference::{percent_decoded, scheme};
use crate::xml::{Attribute, Document, Node, NodeId, Refusal, chars};

/// How many prefixes may expand to one another.
const EXPANSIONS: usize = 4;

/// Where one pointer leads.
#[derive(Clone)]
pub enum Resolution<'d> {
    /// In the document or in its corpus.
    Element(Node<'d>),
    /// Another XML file, or an element with this id in it.
    File(Rc<Path>, Option<String>),
    /// A URL, a file that is not XML, or a kind of pointer that is not evaluated.
    Outside(String),
    Dead(Rc<Problem>),
}

impl From<Problem> for Resolution<'_> {
    fn from(problem: Problem) -> Self {
        Self::Dead(problem.into())
    }
}

/// Resolves the pointers of one document, and notes the files that it consults.
pub struct Resolver<'d> {
    shared: &'d Pointers,
    document: &'d Document,
    corpus: Option<&'d Document>,
    prefixes: OnceCell<Prefixes<'d>>,
    /// Prefixed pointers that led to an element, by the scope of their prefix.
    expanded: FxHashMap<(Option<NodeId>, &'d str), Node<'d>>,
    /// By the source that refers to them, and the path as written.
    files: FxHashMap<(u32, String), Result<Rc<Path>, Refusal>>,
    consulted: FxHashSet<PathBuf>,
    /// An id was sought in vain in the registers, so a change in any of them matters.
    depends_on_all_registers: bool,
    /// What the document lacks, and what its corpus does.
    unread: OnceCell<(Unread, Unread)>,
    pub dependencies: Vec<PathBuf>,
}

impl<'d> Resolver<'d> {
    pub fn new(shared: &'d Pointers, document: &'d Document, corpus: Option<&'d Document>) -> Self {
        Self {
            shared,
            document,
            corpus,
            prefixes: OnceCell::new(),
            expanded: Default::default(),
            files: Default::default(),
            consulted: Default::default(),
            depends_on_all_registers: false,
            unread: OnceCell::new(),
            dependencies: Vec::new(),
        }
    }

    /// Calls `visit` with each pointer of an attribute and where it leads.
    pub fn each(&mut self, attribute: Attribute<'d>, mut visit: impl FnMut(&mut Self, &'d str, Resolution<'d>)) {
        let (element, value) = (attribute.owner(), chars::trim(attribute.value()));
        if !value.starts_with('#') && value.contains(' ') && self.is_one_pointer(attribute, value) {
            let resolution = self.resolve(element, value);
            return visit(self, value, resolution);
        }
        for token in tokens(value) {
            let resolution = self.resolve(element, token);
            visit(self, token, resolution);
        }
    }

    /// A space makes two pointers of one, but some attributes take one only, and people write paths with spaces.
    fn is_one_pointer(&mut self, attribute: Attribute<'d>, value: &str) -> bool {
        let (path, id) = value.split_once('#').unwrap_or((value, ""));
        let element = attribute.owner();
        let exists = |found: Result<_, _>| matches!(found, Ok(_) | Err(Refusal::Untrusted(_) | Refusal::NotAFile(_)));
        matches!(attribute.name().local(), "url" | "uri")
            || (!id.contains(' ') && !path.ends_with(' ') && exists(self.file(element, &element.rebase(path))))
    }

    /// Whether `#id` would lead anywhere.
    pub fn knows(&mut self, id: &str) -> bool {
        self.element(id).is_some() || self.in_register(id).is_some()
    }

    /// Where a `@key` leads, taken as an id.
    pub fn key(&mut self, key: &str) -> Resolution<'d> {
        self.element(key).map_or_else(|| self.beyond_document(key.into(), Problem::NoKey), Resolution::Element)
    }

    /// Where an id that the document lacks leads. It is dead only if all that might hold it was read.
    fn beyond_document(&mut self, id: String, dead: fn(String) -> Problem) -> Resolution<'d> {
        if let Some(file) = self.in_register(&id) {
            return Resolution::File(file.into(), Some(id));
        }
        match self.gap(|unread| unread.ids).or_else(|| self.shared.registers().obstacle.clone()) {
            Some(obstacle) if !id.is_empty() => Problem::Unknown(obstacle, Some(id)).into(),
            _ => dead(id).into(),
        }
    }

    fn in_register(&mut self, id: &str) -> Option<&'d Path> {
        let registers = self.shared.registers();
        if let Some((file, target)) = registers.holder(id, self.document.path()) {
            self.consult(file, target);
            return Some(file);
        }
        if !std::mem::replace(&mut self.depends_on_all_registers, true) {
            for (file, target) in registers.files() {
                self.consult(file, target);
                self.dependencies.extend_from_slice(&target.members);
            }
        }
        None
    }

    fn gap(&self, that_may_hold: fn(&Unread) -> Option<Gap>) -> Option<Obstacle> {
        let (own, corpus) = self.unread.get_or_init(|| {
            (Unread::of(self.document), self.corpus.map(|corpus| self.shared.unread_in(corpus)).unwrap_or_default())
        });
        that_may_hold(own).map(Obstacle::Gap).or_else(|| that_may_hold(corpus).map(Obstacle::GapInCorpus))
    }

    /// A prefix is at fault only if every declaration that might apply was read.
    fn of_prefix(&self, problem: Problem) -> Problem {
        let obstacle = match problem {
            Problem::UndeclaredPrefix { .. } if Kind::of(self.document) == Kind::Fragment => Some(Obstacle::NoHeader),
            Problem::UndeclaredPrefix { .. } | Problem::Mismatch { .. } => self.gap(|unread| unread.prefixes),
            _ => None,
        };
        obstacle.map_or(problem, |obstacle| Problem::Unknown(obstacle, None))
    }

    fn element(&self, id: &str) -> Option<Node<'d>> {
        self.document.element_by_id(id).or_else(|| self.corpus?.element_by_id(id))
    }

    fn resolve(&mut self, element: Node<'d>, token: &'d str) -> Resolution<'d> {
        if let Some(found) = token.strip_prefix('#').and_then(|id| self.element(id)) {
            return Resolution::Element(found);
        }
        if scheme(token).is_none() {
            return self.unprefixed(element, token);
        }
        let scope = self.prefixes().scope(element);
        let key = (scope.map(Node::id), token);
        if let Some(found) = self.expanded.get(&key) {
            return Resolution::Element(*found);
        }
        let resolution = match expand(self.prefixes(), scope, token) {
            Ok(reference) => self.unprefixed(element, &reference),
            Err(problem) => self.of_prefix(problem).into(),
        };
        if let Resolution::Element(found) = resolution {
            self.expanded.insert(key, found);
        }
        resolution
    }

    /// A pointer with its private prefixes replaced, if they can be.
    pub fn expansion(&self, element: Node<'d>, token: &str) -> Option<String> {
        expand(self.prefixes(), self.prefixes().scope(element), token).ok()
    }

    fn prefixes(&self) -> &Prefixes<'d> {
        self.prefixes.get_or_init(|| Prefixes::new(&self.shared.patterns, self.document, self.corpus))
    }

    /// Where a reference leads whose private prefixes have been replaced.
    pub fn unprefixed(&mut self, element: Node<'d>, reference: &str) -> Resolution<'d> {
        if let Some(found) = reference.strip_prefix('#').and_then(|id| self.element(&percent_decoded(id))) {
            return Resolution::Element(found);
        }
        let rebased = element.rebase(reference);
        let (address, fragment) = rebased.split_once('#').map_or((&*rebased, None), |(path, id)| (path, Some(id)));
        let path = address.split('?').next().unwrap_or(address);
        // A fragment in a scheme such as `xpath()` is not evaluated.
        let id = fragment.filter(|fragment| !fragment.contains('(')).map(|id| percent_decoded(id).into_owned());
        let outside = || Resolution::Outside(rebased.to_string());
        let file = (!path.is_empty()).then(|| self.file(element, path));
        match (file, id) {
            (Some(Ok(file)), id) if is_xml(&file) => self.within(file, path, id),
            // Under a base that is no document, such as a folder or a web site, `#id` still means this document.
            (_, Some(id)) if reference.starts_with('#') => self.beyond_document(id, Problem::NoId),
            (Some(Ok(file)), _) => Resolution::Outside(file.display().to_string()),
            // A path from the root is most often one on a web site.
            (Some(Err(Refusal::Missing(_) | Refusal::OutsideArchive(_))), _) if !path.starts_with('/') => {
                Problem::NoFile(path.into()).into()
            }
            (Some(Err(Refusal::Untrusted(file))), Some(_)) if is_xml(&file) => {
                Problem::Unknown(Obstacle::Untrusted(path.into()), None).into()
            }
            _ => outside(),
        }
    }

    fn file(&mut self, element: Node<'d>, path: &str) -> Result<Rc<Path>, Refusal> {
        if scheme(path).is_some_and(|scheme| !scheme.eq_ignore_ascii_case("file")) {
            return Err(Refusal::Remote(String::new()));
        }
        let source = element.span().source;
        let resolve = || {
            let base = self.document.source(source).path();
            let found = self.shared.reader.access.resolve_with_links(base, path, &mut self.dependencies);
            self.dependencies.extend(found.as_deref().map_or_else(|refusal| refusal.path(), Some).map(Into::into));
            found.map(Rc::from)
        };
        self.files.entry((source, path.into())).or_insert_with(resolve).clone()
    }

    /// Looks for an id in another file, and in its members if it is a corpus.
    fn within(&mut self, file: Rc<Path>, path: &str, id: Option<String>) -> Resolution<'d> {
        let Some(id) = id.filter(|id| !id.is_empty()) else { return Resolution::File(file, None) };
        let target = self.target(&file);
        let mut obstacle = None;
        let (mut pending, mut members) = (vec![file], 0);
        while let Some(file) = pending.pop() {
            let searched = self.target(&file);
            if searched.ids.as_ref().is_some_and(|ids| ids.contains(&id)) {
                return Resolution::File(file, Some(id));
            }
            let name = if members == 0 { path.into() } else { file.file_name().unwrap_or_default().to_string_lossy() };
            obstacle = obstacle.or_else(|| searched.obstacle(&name));
            members += searched.members.len();
            if members > SEARCHED_MEMBERS {
                return Problem::Unknown(Obstacle::TooManyMembers(path.into()), None).into();
            }
            pending.extend(searched.members.iter().rev().map(|member| Rc::from(member.as_path())));
        }
        match obstacle {
            Some(obstacle) => Problem::Unknown(obstacle, None).into(),
            None => Problem::NoIdThere { id, path: path.into(), target }.into(),
        }
    }

    fn target(&mut self, file: &Path) -> Arc<Target> {
        let target = self.shared.targets.get(&self.shared.reader, file);
        self.consult(file, &target);
        target
    }

    fn consult(&mut self, file: &Path, target: &Target) {
        if !self.consulted.contains(file) {
            self.consulted.insert(file.into());
            self.dependencies.extend(target.dependencies.iter().cloned().chain([file.into()]));
        }
    }
}

/// A pointer with its private prefixes replaced.
fn expand<'d>(prefixes: &Prefixes<'d>, scope: Option<Node<'d>>, token: &str) -> Result<String, Problem> {
    let mut reference = token.to_owned();
    for _ in 0..=EXPANSIONS {
        let Some(prefix) = scheme(&reference) else { return Ok(reference) };
        let rest = &reference[prefix.len() + 1..];
        reference = match prefixes.expand(scope, prefix, rest) {
            Expansion::Expanded(expanded) => expanded,
            Expansion::Undeclared if prefixes::is_public(prefix) || rest.starts_with("//") => return Ok(reference),
            Expansion::Undeclared => {
                let nearest = crate::base::phrase::nearest(prefix, prefixes.declared(scope).take(100)).map(Into::into);
                return Err(Problem::UndeclaredPrefix { prefix: prefix.into(), nearest });
            }
            Expansion::Mismatch(patterns) => return Err(Problem::Mismatch { prefix: prefix.into(), patterns }),
            Expansion::BadPattern(pattern) => return Err(Problem::BadPattern(pattern)),
        };
    }
    Err(Problem::EndlessPrefix(scheme(token).unwrap_or(token).into()))
}

fn is_xml(file: &Path) -> bool {
    file.extension()
        .is_some_and(|extension| ["xml", "tei", "odd"].iter().any(|xml| extension.eq_ignore_ascii_case(xml)))
}
