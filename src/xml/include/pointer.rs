//! What the pointer of an include selects.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::files::{Failure, Part};
use super::schemes::{self, PointerPart};
use super::view::{SelectedNode, View};
use super::{Expander, Result, href, is_text};
use crate::base::phrase::quoted;
use crate::xml::{Node, NodeId, PointerError, XINCLUDE_NAMESPACE, chars, limits};

/// The nodes that a pointer selects, of which there may be none.
type Selection = Result<Vec<SelectedNode>, Failure>;

/// The file that a pointer selects from.
#[derive(Clone, Copy)]
pub(super) struct Target<'p> {
    pub part: &'p Rc<Part>,
    /// The include is in that very file, so the file is taken as it is written.
    pub is_own: bool,
    /// The number of includes that lead here.
    pub nesting: usize,
}

impl Expander<'_, '_> {
    /// The nodes of the first part of the pointer that selects any.
    pub(super) fn select(&mut self, target: Target<'_>, pointer: &str) -> Result<Selection> {
        let pointer = chars::trim(pointer);
        let Some(parts) = schemes::parts(pointer) else {
            return Ok(Err(Failure::FatalError(format!("{} is not a valid pointer", quoted(pointer)), None)));
        };
        let (mut bindings, mut failure) = (Vec::new(), None);
        for PointerPart { scheme, data } in parts {
            let selection = match (scheme, schemes::id_call(&data)) {
                ("element", _) => self.element(target, &data)?,
                ("xpointer", Some(id)) => self.element(target, id)?,
                ("xpointer", None) => self.evaluate(target, &data, &bindings)?,
                ("xmlns", _) => {
                    bindings.extend(schemes::binding(&data));
                    continue;
                }
                _ if schemes::is_known_elsewhere(scheme) => {
                    let help = "Use an id, element() or xpointer() in @xpointer.";
                    Err(Failure::Unsupported(format!("the scheme {scheme}() is not supported"), help))
                }
                _ => Err(Failure::ResourceError(format!("there is no pointer scheme {}", quoted(scheme)))),
            };
            match selection {
                Ok(nodes) if nodes.is_empty() => {}
                Ok(nodes) => return Ok(Ok(nodes)),
                Err(fault @ Failure::FatalError(..)) => return Ok(Err(fault)),
                Err(other) => failure = failure.filter(|first: &Failure| !first.allows_fallback()).or(Some(other)),
            }
        }
        let nothing = || Failure::ResourceError(format!("the pointer {} selects nothing there", quoted(pointer)));
        Ok(Err(failure.unwrap_or_else(nothing)))
    }

    fn view_of(&mut self, target: Target<'_>) -> Result<Rc<View>> {
        if target.is_own { Ok(View::as_written(target.part)) } else { self.view(target.part, target.nesting) }
    }

    /// Follows `id`, `id/2/1` or `/1/3`. Most such paths meet no include, and so need no view.
    fn element(&mut self, target: Target<'_>, path: &str) -> Result<Selection> {
        let mut steps = path.split('/');
        let id = steps.next().unwrap_or_default();
        let before = |step: &str| step.parse::<usize>().ok()?.checked_sub(1);
        let Some(steps) = steps.map(before).collect::<Option<Vec<_>>>().filter(|_| !path.is_empty()) else {
            return Ok(Ok(Vec::new()));
        };
        let start =
            if id.is_empty() { Some((target.part.clone(), NodeId(0))) } else { self.find_by_id(target.part, id) };
        if let Some((holder, start)) = start
            && let Some(found) = self.descend(holder.document.node(start), &steps, |passed| !is_include(passed))
        {
            return Ok(Ok(vec![SelectedNode::Node(holder.clone(), found.id())]));
        }
        let view = self.view_of(target)?;
        let start = if id.is_empty() { Some(view.tree().root()) } else { view.tree().element_by_id(id) };
        let found = start.and_then(|start| self.descend(start, &steps, |_| true));
        if !self.budget.spend(0) {
            return Err(self.size_exceeded());
        }
        Ok(match found {
            Some(found) => Ok(vec![view.trace_back(found)]),
            None => view.first_failure().map_or(Ok(Vec::new()), Err),
        })
    }

    /// Follows a child sequence, whose steps count from 0. It gives up at a child that `admits` refuses.
    fn descend<'d>(&mut self, start: Node<'d>, steps: &[usize], admits: fn(Node<'_>) -> bool) -> Option<Node<'d>> {
        steps.iter().try_fold(start, |parent, &before| {
            let may_walk = self.budget.spend(before.min(parent.document().node_count()));
            may_walk.then(|| parent.child_elements().take_while(|child| admits(*child)).nth(before))?
        })
    }

    /// Finds the element with an id, in a file or in the files that it includes whole. One within a fallback does not
    /// count, since it may never be used.
    fn find_by_id(&mut self, target: &Rc<Part>, id: &str) -> Option<(Rc<Part>, NodeId)> {
        let is_certain = |node: &Node<'_>| !node.ancestors().any(is_include);
        let mut pending = vec![target.clone()];
        let mut seen = FxHashSet::from_iter([target.source]);
        while let Some(part) = pending.pop() {
            if let Some(element) = part.document.element_by_id(id) {
                return is_certain(&element).then(|| (part.clone(), element.id()));
            }
            if !self.budget.spend(part.document.node_count()) {
                break;
            }
            for include in part.document.root().descendants().filter(|node| is_whole_include(*node)).filter(is_certain)
            {
                let file = self.files.resolve(&part, &include.rebase(href(include)));
                let inner = file.and_then(|file| self.files.part(&file, &mut self.builder, &mut self.budget));
                pending.extend(inner.ok().filter(|inner| seen.insert(inner.source)));
            }
        }
        None
    }

    /// Evaluates the XPath expression of an `xpointer()` part.
    fn evaluate(&mut self, target: Target<'_>, expression: &str, bindings: &[(String, String)]) -> Result<Selection> {
        let not_evaluated = |reason: &str| {
            let help = "xpointer() takes XPath without points and ranges. Bind a prefix before it, as in \
                xmlns(t=http://www.tei-c.org/ns/1.0) xpointer(//t:person).";
            Ok(Err(Failure::Unsupported(format!("its pointer was not evaluated: {reason}"), help)))
        };
        let Some(evaluator) = self.files.state.evaluator() else { return not_evaluated("XPath is not at hand here") };
        if self.steps > limits::POINTER_STEPS {
            return not_evaluated("the pointers of this document have taken too many steps");
        }
        let view = self.view_of(target)?;
        if let Some(first_failure) = view.first_failure() {
            return Ok(Err(first_failure));
        }
        let selected = evaluator(view.tree(), expression, bindings);
        self.steps += selected.steps;
        match selected.nodes {
            Ok(nodes) => Ok(Ok(nodes.into_iter().map(|node| view.trace_back(view.tree().node(node))).collect())),
            Err(PointerError::Attribute) => {
                Ok(Err(Failure::FatalError("its pointer selects an attribute".into(), None)))
            }
            Err(PointerError::NotEvaluated(reason)) => not_evaluated(&reason),
        }
    }
}

pub(super) fn is_include(node: Node<'_>) -> bool {
    node.name().is(XINCLUDE_NAMESPACE, "include")
}

/// Whether a node is an include of a whole XML file.
pub(super) fn is_whole_include(node: Node<'_>) -> bool {
    is_include(node) && !is_text(node) && node.attribute("xpointer").is_none()
}
