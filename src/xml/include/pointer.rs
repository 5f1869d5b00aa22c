//! What the pointer of an include selects.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::files::{Failure, Part};
use super::schemes::{self, SchemePart};
use super::view::{Chosen, View};
use super::{Expander, Outcome, href, is_text};
use crate::base::phrase::quoted;
use crate::xml::{Node, NodeId, Unselected, XINCLUDE_NAMESPACE, chars, limits};

/// Empty if nothing is selected.
type Selection = Result<Vec<Chosen>, Failure>;

/// The file that a pointer selects from.
#[derive(Clone, Copy)]
pub(super) struct Target<'p> {
    pub part: &'p Rc<Part>,
    /// The include is in that very file, which is therefore taken as it is written.
    pub is_own: bool,
    pub nesting: usize,
}

impl Expander<'_, '_> {
    /// The nodes of the first part of the pointer that selects any.
    pub(super) fn select(&mut self, target: Target<'_>, pointer: &str) -> Outcome<Selection> {
        let pointer = chars::trim(pointer);
        let Some(parts) = schemes::parts(pointer) else {
            return Ok(Err(Failure::Faulty(format!("{} is not a valid pointer", quoted(pointer)), None)));
        };
        let (mut bindings, mut failure) = (Vec::new(), None);
        for SchemePart { scheme, data } in parts {
            let selection = match (scheme, schemes::id_call(&data)) {
                ("element", _) => self.element(target, &data)?,
                ("xpointer", Some(id)) => self.element(target, id)?,
                ("xpointer", None) => self.evaluate(target, &data, &bindings)?,
                ("xmlns", _) => {
                    bindings.extend(schemes::binding(&data));
                    continue;
                }
                _ if schemes::is_in_use(scheme) => {
                    let help = "Use an id, element() or xpointer() in @xpointer.";
                    Err(Failure::Unsupported(format!("the scheme {scheme}() is not supported"), help))
                }
                _ => Err(Failure::Unavailable(format!("there is no pointer scheme {}", quoted(scheme)))),
            };
            match selection {
                Ok(nodes) if nodes.is_empty() => {}
                Ok(nodes) => return Ok(Ok(nodes)),
                Err(fault @ Failure::Faulty(..)) => return Ok(Err(fault)),
                Err(other) => failure = failure.filter(|first: &Failure| !first.allows_fallback()).or(Some(other)),
            }
        }
        let nothing = || Failure::Unavailable(format!("the pointer {} selects nothing there", quoted(pointer)));
        Ok(Err(failure.unwrap_or_else(nothing)))
    }

    fn view_of(&mut self, target: Target<'_>) -> Outcome<Rc<View>> {
        if target.is_own { Ok(View::as_written(target.part)) } else { self.view(target.part, target.nesting) }
    }

    /// Follows `id`, `id/2/1` or `/1/3`. Most such paths meet no include, and so need no view.
    fn element(&mut self, target: Target<'_>, path: &str) -> Outcome<Selection> {
        let mut steps = path.split('/');
        let id = steps.next().unwrap_or_default();
        let before = |step: &str| step.parse::<usize>().ok()?.checked_sub(1);
        let Some(steps) = steps.map(before).collect::<Option<Vec<_>>>().filter(|_| !path.is_empty()) else {
            return Ok(Ok(Vec::new()));
        };
        let start = if id.is_empty() { Some((target.part.clone(), NodeId(0))) } else { self.with_id(target.part, id) };
        if let Some((holder, start)) = start
            && let Some(found) = self.descend(holder.document.node(start), &steps, |passed| !is_include(passed))
        {
            return Ok(Ok(vec![Chosen::Node(holder.clone(), found.id())]));
        }
        let view = self.view_of(target)?;
        let start = if id.is_empty() { Some(view.tree().root()) } else { view.tree().element_by_id(id) };
        let found = start.and_then(|start| self.descend(start, &steps, |_| true));
        if !self.allowance.spend(0) {
            return Err(self.too_much());
        }
        Ok(match found {
            Some(found) => Ok(vec![view.chosen(found)]),
            None => view.gap().map_or(Ok(Vec::new()), Err),
        })
    }

    /// Goes down to children, each given by the number of those before it, as long as all that are met are admitted.
    fn descend<'d>(&mut self, start: Node<'d>, steps: &[usize], admits: fn(Node<'_>) -> bool) -> Option<Node<'d>> {
        steps.iter().try_fold(start, |parent, &before| {
            let may_walk = self.allowance.spend(before.min(parent.document().node_count()));
            may_walk.then(|| parent.child_elements().take_while(|child| admits(*child)).nth(before))?
        })
    }

    /// The element with an id, in a file or in those that it includes whole. One in a fallback may never be used.
    fn with_id(&mut self, target: &Rc<Part>, id: &str) -> Option<(Rc<Part>, NodeId)> {
        let is_certain = |node: &Node<'_>| !node.ancestors().any(is_include);
        let mut pending = vec![target.clone()];
        let mut seen = FxHashSet::from_iter([target.source]);
        while let Some(part) = pending.pop() {
            if let Some(element) = part.document.element_by_id(id) {
                return is_certain(&element).then(|| (part.clone(), element.id()));
            }
            if !self.allowance.spend(part.document.node_count()) {
                break;
            }
            for include in part.document.root().descendants().filter(|node| is_whole_include(*node)).filter(is_certain)
            {
                let file = self.files.resolve(&part, &include.rebase(href(include)));
                let inner = file.and_then(|file| self.files.part(&file, &mut self.builder, &mut self.allowance));
                pending.extend(inner.ok().filter(|inner| seen.insert(inner.source)));
            }
        }
        None
    }

    fn evaluate(&mut self, target: Target<'_>, expression: &str, bindings: &[(String, String)]) -> Outcome<Selection> {
        let not_evaluated = |reason: &str| {
            let help = "xpointer() takes XPath without points and ranges. Bind a prefix before it, as in \
                xmlns(t=http://www.tei-c.org/ns/1.0) xpointer(//t:person).";
            Ok(Err(Failure::Unsupported(format!("its pointer was not evaluated: {reason}"), help)))
        };
        let Some(selector) = self.files.trail.selector() else { return not_evaluated("XPath is not at hand here") };
        if self.steps > limits::POINTER_STEPS {
            return not_evaluated("the pointers of this document have taken too many steps");
        }
        let view = self.view_of(target)?;
        if let Some(gap) = view.gap() {
            return Ok(Err(gap));
        }
        let selected = selector(view.tree(), expression, bindings);
        self.steps += selected.steps;
        match selected.nodes {
            Ok(nodes) => Ok(Ok(nodes.into_iter().map(|node| view.chosen(view.tree().node(node))).collect())),
            Err(Unselected::Attribute) => Ok(Err(Failure::Faulty("its pointer selects an attribute".into(), None))),
            Err(Unselected::NotEvaluated(reason)) => not_evaluated(&reason),
        }
    }
}

pub(super) fn is_include(node: Node<'_>) -> bool {
    node.name().is(XINCLUDE_NAMESPACE, "include")
}

pub(super) fn is_whole_include(node: Node<'_>) -> bool {
    is_include(node) && !is_text(node) && node.attribute("xpointer").is_none()
}
