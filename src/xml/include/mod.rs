//! XInclude: one tree from several files, in which every node still knows where it is written.

mod files;
mod members;
mod pointer;
mod record;
mod schemes;
#[cfg(test)]
mod tests;
mod view;

use std::path::PathBuf;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use self::files::{Failure, Files, Part};
use self::pointer::{Target, is_include};
pub use self::record::{Include, IncludedElement};
use self::view::{SelectedNode, View, ViewNotes};
use super::builder::Builder;
use super::limits::{self, ExpansionBudget};
use super::read_state::{self, ReadState};
use super::{Document, Fault, Malformed, Name, Node, NodeId, NodeKind, Site, Span, XINCLUDE_NAMESPACE, chars};
use crate::base::phrase::{quoted, thousands};
use crate::base::rule::{Defect, Layer, Mends, Rule, Severity};

pub const FAILED_INCLUDE: Rule = Rule {
    id: "xml/failed-include",
    layer: Layer::Xml,
    defect: Defect::FailedInclude,
    severity: Severity::Error,
    mends: Mends::Safe,
    summary: "An xi:include cannot be carried out.",
    explanation: "Its file is missing, its pointer selects nothing, or the element itself is \
        wrong. @href is relative to the file in which it is written, and to any xml:base. The rest of the document \
        is checked without the missing part.\n\nWhere a part may rightly be absent, say what to use instead:\n\n    \
        <xi:include href=\"persons.xml\"><xi:fallback><p/></xi:fallback></xi:include>",
};

pub const INCLUDE_CYCLE: Rule = Rule {
    id: "xml/include-cycle",
    layer: Layer::Xml,
    defect: Defect::IncludeCycle,
    severity: Severity::Error,
    mends: Mends::None,
    summary: "A file includes itself, directly or through others.",
    explanation: "Expanding the includes would never end. Remove one of them, or use @xpointer to include only the \
        part that is needed.",
};

/// An error here is a limit that was exceeded, and ends the reading.
type Result<T = (), E = Box<Fault>> = std::result::Result<T, E>;

/// What takes the place of an include that names a member of a corpus.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Members {
    /// An empty element, since the member is checked as a document of its own.
    StandIns,
    /// The whole member.
    Expanded,
}

/// Expands the includes of a tree, and lists the XML files that they bring in.
pub fn expand(
    written: Document,
    members: Members,
    state: &mut ReadState<'_>,
    includes: &mut Vec<Include>,
) -> Result<Document, Malformed> {
    if !has_xinclude(&written) {
        return Ok(written);
    }
    let source = written.source(0).clone();
    let file = state.files().resolve(source.path()).unwrap_or_else(|_| source.path().into());
    let own = Rc::new(Part { document: written.into(), source: 0, file });
    let mut expander = Expander {
        builder: Builder::new(source.clone()),
        budget: ExpansionBudget::new(source.text().len()),
        files: Files::new(state, own.clone()),
        members,
        open: vec![OpenInclude { file: own.file.clone(), pointer: None, site: Span::default() }],
        reported: FxHashSet::default(),
        views: FxHashMap::default(),
        notes: None,
        steps: 0,
        count: 0,
        site: Span::default(),
    };
    let copied = own.document.root().children().try_for_each(|node| expander.copy(&own, node, 0));
    let Expander { builder, files, .. } = expander;
    *includes = files.into_includes();
    copied.map_err(|fault| Malformed { source, fault })?;
    let mut document = builder.finish();
    document.doctype = own.document.doctype.clone();
    document.written = Rc::into_inner(own).and_then(|own| std::sync::Arc::into_inner(own.document)).map(Box::new);
    Ok(document)
}

fn has_xinclude(document: &Document) -> bool {
    let names = ["include", "fallback"].map(|local| Name::new(XINCLUDE_NAMESPACE, local));
    document.binds(XINCLUDE_NAMESPACE) && document.nodes.iter().any(|node| names.contains(&node.name))
}

/// Builds the tree of one document, and carries out its includes on the way.
struct Expander<'t, 'a> {
    builder: Builder,
    files: Files<'t, 'a>,
    budget: ExpansionBudget,
    members: Members,
    /// The document itself, and then the includes that are being carried out.
    open: Vec<OpenInclude>,
    /// The includes that have failed. One that is reached twice is reported once.
    reported: FxHashSet<Span>,
    /// The expanded tree of each file that a pointer has looked into, by the number of its source.
    views: FxHashMap<u32, Rc<View>>,
    /// This is present while `builder` builds the tree for a pointer, and not that of the document.
    notes: Option<ViewNotes>,
    /// The steps that the `xpointer()` expressions have taken so far.
    steps: u64,
    /// The number of includes so far, less the members of a corpus.
    count: usize,
    /// The last include met in the document's own file, where a limit is reported.
    site: Span,
}

/// An include that is being carried out. To meet the same file and pointer again is a cycle.
struct OpenInclude {
    file: PathBuf,
    pointer: Option<String>,
    /// Where the include names the file.
    site: Span,
}

impl Expander<'_, '_> {
    /// Copies a node with its content. `nesting` counts the includes that lead here.
    fn copy(&mut self, part: &Rc<Part>, top: Node<'_>, nesting: usize) -> Result {
        if nesting > 0 && !self.budget.spend(top.least_size()) {
            return Err(self.size_exceeded());
        }
        let mut open_until = Vec::new();
        let mut next = top.id();
        while next < top.end() {
            let node = part.document.node(next);
            while open_until.pop_if(|end| *end <= next).is_some() {
                self.builder.close();
            }
            if is_include(node) || is_fallback(node) {
                if is_include(node) {
                    self.include(part, node, nesting)?;
                } else {
                    self.fail(part, node, &Failure::StrayFallback);
                }
                next = node.end();
                continue;
            }
            self.note_origin(part, node);
            self.builder.copy(node, part.source, node == top);
            open_until.extend(node.is_element().then(|| node.end()));
            next.0 += 1;
            if self.builder.depth() > limits::DEPTH {
                return Err(limits::too_deep(self.site));
            }
        }
        open_until.iter().for_each(|_| self.builder.close());
        Ok(())
    }

    fn size_exceeded(&self) -> Box<Fault> {
        limits::exceeded(self.site, "includes expand past the limit")
    }

    /// Carries out an include. If that fails, it uses the fallback or reports the failure.
    fn include(&mut self, part: &Rc<Part>, include: Node<'_>, nesting: usize) -> Result {
        if nesting == 0 {
            self.site = include.start_tag();
        }
        if nesting == limits::NESTING {
            let message = format!("includes are nested past the depth limit of {}", limits::NESTING);
            return Err(limits::exceeded(self.site, message));
        }
        let Err(failure) = self.try_include(part, include, nesting)? else { return Ok(()) };
        self.count_include()?;
        let fallback = include.children().find(|child| is_fallback(*child));
        let is_in_place = !self.is_root(include);
        match fallback.filter(|_| failure.allows_fallback()) {
            Some(fallback) if is_in_place || fallback.child_elements().count() == 1 => {
                let mut content = fallback.children().filter(|node| is_in_place || !node.is_text());
                content.try_for_each(|node| self.copy(part, node, nesting + 1))
            }
            _ => {
                self.fail(part, include, &failure);
                Ok(())
            }
        }
    }

    /// Whether an include stands for the root element of the document, or of its own file.
    fn is_root(&self, include: Node<'_>) -> bool {
        self.builder.depth() == 0 || include.parent_element().is_none()
    }

    fn count_include(&mut self) -> Result {
        self.count += 1;
        if self.count > limits::INCLUDES {
            let message = format!("the document is past the limit of {} includes", thousands(limits::INCLUDES));
            return Err(limits::exceeded(self.site, message));
        }
        Ok(())
    }

    /// Adds what an include names to the tree. The outer error is a limit, which ends the reading; the inner one
    /// concerns this include only.
    fn try_include(&mut self, part: &Rc<Part>, include: Node<'_>, nesting: usize) -> Result<Result<(), Failure>> {
        let (href, pointer) = (href(include), include.value("xpointer"));
        let span = Span { source: part.source, ..include.span() };
        let file = match markup_error(include, self.is_root(include)) {
            Some(problem) => return Ok(Err(Failure::FatalError(problem.into(), None))),
            None if href.is_empty() => part.file.clone(),
            None => match self.files.resolve(part, &include.rebase(href)) {
                Ok(file) => file,
                Err(failure) => return Ok(Err(failure)),
            },
        };
        if is_text(include) {
            self.count_include()?;
            let text = self.files.text(&file, include.value("encoding"), &mut self.budget);
            if !self.budget.spend(text.as_ref().map_or(0, |text| text.len())) {
                return Err(self.size_exceeded());
            }
            return Ok(text.map(|text| self.builder.text(&text, span)));
        }
        let site = href_span(part, include);
        if let Some(first) = self.open.iter().position(|open| open.file == file && open.pointer.as_deref() == pointer) {
            // Each file of a cycle meets it at another include, and all must name the same one.
            let includes = self.open.iter().skip(first + 1).map(|open| open.site).chain([site]);
            let place = |span: &Span| (self.builder.document.source(span.source).path(), span.start);
            return Ok(Err(Failure::Cycle(includes.min_by_key(place))));
        }
        if pointer.is_none()
            && self.members == Members::StandIns
            && let Some(member) = self.member(&file, site)
        {
            return Ok(member.map(|name| self.stand_in_for_member(name, file, span)));
        }
        self.count_include()?;
        let target = match self.files.part(&file, &mut self.builder, &mut self.budget) {
            Ok(target) => target,
            Err(failure) => return Ok(Err(failure)),
        };
        if self.members == Members::Expanded && self.files.size > limits::EXPANDED_SIZE {
            return Err(self.size_exceeded());
        }
        let selected = match pointer {
            None => vec![SelectedNode::Node(target, NodeId(0))],
            Some(pointer) => {
                match self.select(Target { part: &target, is_own: file == part.file, nesting }, pointer)? {
                    Ok(selected) => selected,
                    Err(failure) => return Ok(Err(failure)),
                }
            }
        };
        if self.is_root(include) && !is_one_element(&selected) {
            let problem = "it is the root of its file, and so its pointer must select one element and no text";
            return Ok(Err(Failure::FatalError(problem.into(), None)));
        }
        self.open.push(OpenInclude { file, pointer: pointer.map(str::to_owned), site });
        selected.iter().try_for_each(|selected| self.copy_selected(selected, nesting + 1))?;
        self.open.pop();
        Ok(Ok(()))
    }

    fn copy_selected(&mut self, selected: &SelectedNode, nesting: usize) -> Result {
        let (part, node) = match selected {
            SelectedNode::Node(part, node) => (part, part.document.node(*node)),
            SelectedNode::Text(text, _) if !self.budget.spend(text.len()) => return Err(self.size_exceeded()),
            SelectedNode::Text(text, span) => {
                self.builder.text(text, *span);
                return Ok(());
            }
        };
        let is_whole = node == part.document.root();
        if self.notes.is_none() {
            let top = if is_whole { part.document.root_element() } else { node };
            self.files.note_included(part, top, self.builder.document.locate(self.site));
        }
        if is_whole {
            node.children().try_for_each(|child| self.copy(part, child, nesting))
        } else {
            self.copy(part, node, nesting)
        }
    }

    /// Puts a stand-in in the place of an include that has failed, and reports why.
    fn fail(&mut self, part: &Rc<Part>, include: Node<'_>, failure: &Failure) {
        self.note_origin(part, include);
        let node = NodeId(self.builder.document.nodes.len() as u32);
        let span = Span { source: part.source, ..include.span() };
        self.builder.stand_in(super::StandIn::FailedInclude, include.name(), include.prefix(), span);
        let site = Site { span: href_span(part, include), node: Some(node), attribute: None };
        let target = Some(href(include)).filter(|href| !href.is_empty()).or(include.value("xpointer")).unwrap_or("");
        let failed =
            |reason: &str| Fault::new(&FAILED_INCLUDE, site, format!("cannot include {}: {reason}", quoted(target)));
        let fault = match failure {
            Failure::Refused(refusal) => {
                read_state::not_followed(refusal, &include.rebase(target), site).unwrap_or_else(|| {
                    let lookalike = self.files.state.lookalike(refusal);
                    let meant = lookalike.as_ref().and_then(|it| it.corrected(target)).zip(include.attribute("href"));
                    // The include is a node of its own file's tree, where that file is source 0.
                    let mend = meant
                        .filter(|_| part.source == 0)
                        .and_then(|(meant, href)| super::Mend::value(true, href, target, &meant));
                    failed(&refusal.to_string()).help(lookalike.map(|it| it.advice)).mend(mend)
                })
            }
            Failure::ResourceError(reason) => failed(reason),
            Failure::FatalError(reason, help) => failed(reason).help(help.clone()),
            Failure::Unsupported(reason, help) => {
                let message = format!("{} was not included: {reason}", quoted(target));
                Fault::new(&read_state::NOT_FOLLOWED, site, message).help((*help).to_owned())
            }
            Failure::StrayFallback => {
                Fault::new(&FAILED_INCLUDE, site, "a fallback may stand only directly in an include")
                    .help("Move it into its <xi:include>, which may have been closed too early.".to_owned())
            }
            Failure::Malformed(reason) => {
                failed("it is malformed").help(format!("Mend that file: {reason}.")).defect(Defect::ReportedElsewhere)
            }
            Failure::Cycle(Some(first)) => {
                let help = "Remove this include or another of the cycle, or select less with @xpointer.";
                Fault::new(&INCLUDE_CYCLE, *first, "this include makes a cycle: its file leads back to it")
                    .help(help.to_owned())
            }
            Failure::Cycle(None) => failed("it is part of a cycle of includes").defect(Defect::ReportedElsewhere),
        };
        if let Some(notes) = &mut self.notes {
            // A part may point into the file that includes it, and does not want itself from there.
            if notes.first_failure.is_none() && !matches!(failure, Failure::Cycle(_)) {
                let reason = format!("its pointer depends on another include, and {}", fault.message);
                notes.first_failure = Some(match fault.severity {
                    Severity::Error => Failure::FatalError(reason, fault.help),
                    _ => Failure::Unsupported(reason, "Mend that include, or point at the file that it names."),
                });
            }
        } else if self.reported.insert(fault.site.span) {
            // Whatever becomes of this fault, what the include should have brought in has not been checked.
            let subject = if fault.defect == Defect::IncludeCycle { "" } else { target };
            self.files.state.faults.push(fault.subject(subject).unchecked());
        }
    }
}

/// Whether these may be the content of a document: one element, with only comments and instructions beside it.
fn is_one_element(selected: &[SelectedNode]) -> bool {
    let is_aside = |selected: &&SelectedNode| matches!(selected.kind(), NodeKind::Comment | NodeKind::Instruction);
    let mut others = selected.iter().filter(|selected| !is_aside(selected));
    others.next().is_some_and(|first| first.kind() != NodeKind::Text) && others.next().is_none()
}

fn is_fallback(node: Node<'_>) -> bool {
    node.name().is(XINCLUDE_NAMESPACE, "fallback")
}

/// Where an include names its file.
fn href_span(part: &Part, include: Node<'_>) -> Span {
    Span { source: part.source, ..include.attribute("href").map_or_else(|| include.start_tag(), |href| href.span()) }
}

fn href(include: Node<'_>) -> &str {
    include.value("href").map_or("", chars::trim)
}

fn is_text(include: Node<'_>) -> bool {
    matches!(include.value("parse"), Some("text" | "text/plain"))
}

/// What is wrong with the attributes or children of an include, whatever file it names.
fn markup_error(include: Node<'_>, is_root: bool) -> Option<&'static str> {
    let (has_pointer, is_text) = (include.attribute("xpointer").is_some(), is_text(include));
    let mut children = include.child_elements().filter(|child| child.name().namespace() == XINCLUDE_NAMESPACE);
    let is_header = |name| include.value(name).is_none_or(|value| value.bytes().all(|it| matches!(it, b' '..=b'~')));
    Some(match include.value("parse") {
        Some(parse) if !is_text && !matches!(parse, "xml" | "application/xml") => "@parse must be \"xml\" or \"text\"",
        _ if href(include).contains('#') => "a fragment belongs in @xpointer, not in @href",
        _ if href(include).is_empty() && !has_pointer && !is_text => "it has neither @href nor @xpointer",
        _ if is_text && has_pointer => "@xpointer cannot select from text",
        _ if !is_header("accept") || !is_header("accept-language") => {
            "@accept and @accept-language must be plain ASCII"
        }
        _ if is_text && is_root => "text cannot be the root of a document",
        _ if children.next().is_some_and(|first| first.name().local() != "fallback") || children.next().is_some() => {
            "it may hold one <xi:fallback> and no other XInclude element"
        }
        _ => return None,
    })
}
