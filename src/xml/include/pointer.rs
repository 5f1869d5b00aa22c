//! The pointers of `@xpointer`: an id, or parts in the `element()` scheme.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::files::{Failure, Part};
use super::{Expander, href, is_text};
use crate::base::phrase::quoted;
use crate::xml::{Node, NodeId, XINCLUDE_NAMESPACE, chars, markup};

/// An element, and the file in which it is written.
type Found = (Rc<Part>, NodeId);

impl Expander<'_, '_> {
    pub(super) fn select(&mut self, target: &Rc<Part>, pointer: &str) -> Result<Found, Failure> {
        let pointer = chars::trim(pointer);
        let parts = if chars::is_ncname(pointer) { Some(vec![("element", pointer)]) } else { parts(pointer) };
        let malformed = || Failure::Faulty(format!("{} is not a valid pointer", quoted(pointer)), None);
        let mut failure = Failure::Unavailable(format!("the pointer {} selects nothing there", quoted(pointer)));
        for (scheme, data) in parts.ok_or_else(malformed)? {
            let found = match (scheme, id_call(data)) {
                ("element", _) => self.element(target, data),
                ("xpointer", Some(id)) => self.element(target, id),
                ("xmlns", _) => None,
                _ => {
                    failure = Failure::Unsupported;
                    None
                }
            };
            if let Some(found) = found {
                return Ok(found);
            }
        }
        Err(failure)
    }

    /// Follows `id`, `id/2/1` or `/1/3`.
    fn element(&mut self, target: &Rc<Part>, path: &str) -> Option<Found> {
        let mut steps = path.split('/');
        let (holder, start) = match steps.next()? {
            "" => (target.clone(), NodeId(0)),
            id => self.with_id(target, id)?,
        };
        let child = |parent: NodeId, step: &str| {
            let before = step.parse::<usize>().ok()?.checked_sub(1)?;
            let may_walk = self.allowance.spend(before.min(holder.document.node_count()));
            may_walk.then(|| holder.document.node(parent).child_elements().nth(before))?.map(Node::id)
        };
        let element = steps.try_fold(start, child).filter(|found| *found != NodeId(0))?;
        Some((holder, element))
    }

    /// The element with an id, in a file or in those that it includes whole.
    fn with_id(&mut self, target: &Rc<Part>, id: &str) -> Option<Found> {
        let mut pending = vec![target.clone()];
        let mut seen = FxHashSet::from_iter([target.source]);
        while let Some(part) = pending.pop() {
            if let Some(element) = part.document.element_by_id(id) {
                return Some((part.clone(), element.id()));
            }
            if !self.allowance.spend(part.document.node_count()) {
                break;
            }
            for include in part.document.root().descendants().filter(|node| is_whole_include(*node)) {
                let file = self.files.resolve(&part, &include.rebase(href(include)));
                let inner = file.and_then(|file| self.files.part(&file, &mut self.builder, &mut self.allowance));
                pending.extend(inner.ok().filter(|inner| seen.insert(inner.source)));
            }
        }
        None
    }
}

pub(super) fn is_whole_include(node: Node<'_>) -> bool {
    node.name().is(XINCLUDE_NAMESPACE, "include") && !is_text(node) && node.attribute("xpointer").is_none()
}

/// Splits `scheme(data) scheme(data)`.
fn parts(mut rest: &str) -> Option<Vec<(&str, &str)>> {
    let mut parts = Vec::new();
    while !rest.is_empty() || parts.is_empty() {
        let (scheme, data) = markup::split_name(rest);
        let data = data.strip_prefix('(')?;
        let (mut depth, mut is_escaped) = (1_usize, false);
        let end = data.bytes().position(|byte| {
            match byte {
                b'(' if !is_escaped => depth += 1,
                b')' if !is_escaped => depth -= 1,
                _ => {}
            }
            is_escaped = byte == b'^' && !is_escaped;
            depth == 0
        })?;
        parts.push((scheme, &data[..end]));
        rest = data[end + 1..].trim_ascii_start();
    }
    Some(parts)
}

/// The id in `id('x')`, the one common use of the `xpointer()` scheme.
fn id_call(expression: &str) -> Option<&str> {
    let (id, rest) = markup::split_literal(expression.strip_prefix("id(")?)?;
    (rest == ")" && chars::is_ncname(id)).then_some(id)
}
