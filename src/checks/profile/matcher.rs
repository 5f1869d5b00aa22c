//! Matches all the paths of a profile in one pass from the top down, trying each step at most once on each element.

use rustc_hash::FxHashMap;

use super::pattern::{Chain, Pattern, Step};
use crate::xml::{Node, NodeId};

/// Stands for the elements that a path, or the start of one, has matched.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Mark(pub usize);

/// Where paths are looked for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Scope {
    pub mark: Mark,
    /// Among the children only.
    pub direct: bool,
}

impl Scope {
    pub const DOCUMENT: Self = Self { mark: Mark(0), direct: false };
}

struct Transition {
    step: Step,
    from: Mark,
    to: Mark,
    /// `from` is the scope of the path.
    is_first: bool,
    needs_attribute: bool,
}

/// An automaton over the paths of a profile. Its states are marks, and its transitions are the steps of the paths.
#[derive(Default)]
pub struct Matcher {
    /// By [`crate::xml::Name::index`].
    named: Vec<Vec<Transition>>,
    wildcards: Vec<Transition>,
    last_mark: usize,
    scopes: FxHashMap<Vec<String>, Mark>,
}

impl Matcher {
    pub fn mark_count(&self) -> usize {
        self.last_mark + 1
    }

    pub fn new_mark(&mut self) -> Mark {
        self.last_mark += 1;
        Mark(self.last_mark)
    }

    /// The mark of a pattern anywhere in the document, shared by all that ask for the same one.
    pub fn anywhere(&mut self, pattern: &Pattern) -> Mark {
        let key: Vec<String> = pattern.chains.iter().map(|chain| chain.text.clone()).collect();
        if let Some(mark) = self.scopes.get(&key) {
            return *mark;
        }
        let mark = self.new_mark();
        pattern.chains.iter().for_each(|chain| self.add(chain, Scope::DOCUMENT, mark));
        self.scopes.insert(key, mark);
        mark
    }

    /// Gives the mark `to` to what the chain matches in the scope. A chain without steps matches any element.
    pub fn add(&mut self, chain: &Chain, scope: Scope, to: Mark) {
        let any = [Step::default()];
        let steps = if chain.steps.is_empty() { &any[..] } else { &chain.steps };
        let mut from = scope.mark;
        for (position, step) in steps.iter().enumerate() {
            let is_first = position == 0;
            let to = if position + 1 == steps.len() { to } else { self.new_mark() };
            let step = Step { direct: step.direct || is_first && scope.direct, ..step.clone() };
            let needs_attribute = step.conditions.iter().any(|condition| condition.needed_attribute().is_some());
            let list = step.name.map_or(&mut self.wildcards, |name| {
                self.named.resize_with(self.named.len().max(name.index() + 1), Vec::new);
                &mut self.named[name.index()]
            });
            list.push(Transition { step, from, to, is_first, needs_attribute });
            from = to;
        }
    }

    /// Begins a walk through a document.
    pub fn start(&self) -> Pass<'_> {
        let mut innermost = vec![None; self.mark_count()];
        innermost[0] = Some(Open { node: NodeId(0), scope: NodeId(0) });
        Pass {
            matcher: self,
            innermost,
            latest: vec![NodeId(0); self.mark_count()],
            trail: Vec::new(),
            found: Vec::new(),
        }
    }
}

#[derive(Clone, Copy)]
struct Open {
    node: NodeId,
    scope: NodeId,
}

/// The state of one walk through a document.
pub struct Pass<'m> {
    matcher: &'m Matcher,
    /// For each mark, the nearest ancestor that has it.
    innermost: Vec<Option<Open>>,
    /// For each mark, the last element that got it, which must not get it again by another alternative.
    latest: Vec<NodeId>,
    /// What to restore in `innermost` when the walk reaches each node.
    trail: Vec<(NodeId, Mark, Option<Open>)>,
    found: Vec<(Mark, NodeId)>,
}

impl Pass<'_> {
    /// The marks of the next element in document order, each with the innermost scope in which its path matched.
    pub fn visit(&mut self, element: Node<'_>) -> &[(Mark, NodeId)] {
        while let Some((_, mark, outer)) = self.trail.pop_if(|(end, ..)| *end <= element.id()) {
            self.innermost[mark.0] = outer;
        }
        self.found.clear();
        let named = self.matcher.named.get(element.name().index()).map_or(&[][..], Vec::as_slice);
        let (parent, is_bare) = (element.parent().map(Node::id), element.attributes().len() == 0);
        for Transition { step, from, to, is_first, needs_attribute } in named.iter().chain(&self.matcher.wildcards) {
            if !(is_bare && *needs_attribute)
                && let Some(open) = self.innermost[from.0]
                && (!step.direct || parent == Some(open.node))
                && step.conditions.iter().all(|condition| condition.holds(element))
                && std::mem::replace(&mut self.latest[to.0], element.id()) != element.id()
            {
                self.found.push((*to, if *is_first { open.node } else { open.scope }));
            }
        }
        for &(mark, scope) in &self.found {
            let outer = self.innermost[mark.0].replace(Open { node: element.id(), scope });
            self.trail.push((element.end(), mark, outer));
        }
        &self.found
    }
}
