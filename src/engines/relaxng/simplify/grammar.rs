//! Reads grammars: their definitions, how those are combined and overridden, and the references to them.

use rustc_hash::FxHashMap;

use super::syntax::children;
use super::{Combinator, Inherited, Reader, Term};
use crate::base::phrase::{nearest, quoted};
use crate::engines::relaxng::{Error, Syntax};
use crate::xml::{Node, chars};

/// The name under which the start is kept among the definitions.
const START: &str = "";

/// All the `define` or `start` elements of one name in one grammar.
pub struct Definition<'s> {
    pub name: &'s str,
    /// Where it is first defined, or else first mentioned.
    pub node: Node<'s>,
    pub bodies: Vec<Term>,
    pub combine: Option<Combinator>,
    /// One of them lacks `@combine`, which no second one may.
    has_plain_body: bool,
}

/// The names of one `grammar` element.
pub struct Scope<'s> {
    parent: Option<usize>,
    definitions: FxHashMap<&'s str, usize>,
    /// For each `include` being read, the names that it overrides and whether each has been met.
    overrides: Vec<FxHashMap<&'s str, bool>>,
}

/// How a message names a definition.
pub fn title(name: &str) -> String {
    if name == START { "the start".into() } else { quoted(name) }
}

impl<'s> Reader<'s> {
    pub fn grammar(&mut self, node: Node<'s>, outer: Inherited<'s>) -> Result<Term, Error> {
        let scope = self.schema.scopes.len();
        let (definitions, overrides) = Default::default();
        self.schema.scopes.push(Scope { parent: outer.scope, definitions, overrides });
        self.components(node, Inherited { scope: Some(scope), ..outer }, scope, true)?;
        Ok(self.refer(scope, START, node, outer))
    }

    pub fn reference(&mut self, node: Node<'s>, inherited: Inherited<'s>) -> Result<Term, Error> {
        let name = self.name_in(node, "name")?;
        let scope = match node.name().local() {
            "parentRef" => inherited.scope.and_then(|scope| self.schema.scopes[scope].parent),
            _ => inherited.scope,
        };
        match scope {
            Some(scope) => Ok(self.refer(scope, name, node, inherited)),
            None => self.refuse(node, format!("there is no grammar in which to find {}", quoted(name))),
        }
    }

    /// Refuses a grammar without a start, and a reference without a definition.
    pub fn check_references(&self) -> Result<(), Error> {
        let all = &self.schema.definitions;
        let Some(missing) = all.iter().find(|definition| definition.bodies.is_empty()) else { return Ok(()) };
        let defined = all.iter().filter(|definition| !definition.bodies.is_empty()).map(|definition| definition.name);
        let hint = nearest(missing.name, defined).map(|name| format!("; did you mean {}?", quoted(name)));
        self.refuse(missing.node, format!("{} is not defined{}", title(missing.name), hint.unwrap_or_default()))
    }

    fn refer(&mut self, scope: usize, name: &'s str, node: Node<'s>, inherited: Inherited<'s>) -> Term {
        if inherited.is_overridden {
            return Term::Joined(Combinator::Choice, Vec::new());
        }
        Term::Reference(self.definition(scope, name, node))
    }

    /// The index of the definition of a name, which is added empty if this is its first mention.
    fn definition(&mut self, scope: usize, name: &'s str, node: Node<'s>) -> usize {
        let all = &mut self.schema.definitions;
        *self.schema.scopes[scope].definitions.entry(name).or_insert_with(|| {
            all.push(Definition { name, node, bodies: Vec::new(), combine: None, has_plain_body: false });
            all.len() - 1
        })
    }

    /// Reads the `start`, `define`, `div` and `include` elements within `parent`.
    fn components(
        &mut self,
        parent: Node<'s>,
        outer: Inherited<'s>,
        scope: usize,
        may_include: bool,
    ) -> Result<(), Error> {
        self.nested(parent, |reader| {
            children(parent).try_for_each(|node| {
                let inherited = reader.enter(node, outer)?;
                match node.name().local() {
                    "start" => {
                        reader.no_more(children(node).skip(1))?;
                        reader.define(node, START, inherited, scope)
                    }
                    "define" => reader.define(node, reader.name_in(node, "name")?, inherited, scope),
                    "div" => reader.components(node, inherited, scope, may_include),
                    "include" if may_include => {
                        reader.include(node, inherited, scope)?;
                        // In the compact syntax, `inherit =` is for the included file alone.
                        let is_compact = reader.parts.syntax() == Syntax::Compact;
                        reader.components(node, if is_compact { outer } else { inherited }, scope, false)
                    }
                    _ => reader.misplaced(node),
                }
            })
        })
    }

    fn define(&mut self, node: Node<'s>, name: &'s str, inherited: Inherited<'s>, scope: usize) -> Result<(), Error> {
        let combine = match node.value("combine").map(chars::trim) {
            None => None,
            Some("choice") => Some(Combinator::Choice),
            Some("interleave") => Some(Combinator::Interleave),
            Some(other) => return self.refuse(node, format!("there is no way to combine by {}", quoted(other))),
        };
        let overriding_name =
            self.schema.scopes[scope].overrides.iter_mut().rev().find_map(|names| names.get_mut(name));
        let is_overridden = overriding_name.map(|met| *met = true).is_some() || inherited.is_overridden;
        let body = self.joined(Combinator::Group, node, children(node), Inherited { is_overridden, ..inherited })?;
        if is_overridden {
            return Ok(());
        }
        let index = self.definition(scope, name, node);
        let definition = &mut self.schema.definitions[index];
        if combine.is_none() && std::mem::replace(&mut definition.has_plain_body, true) {
            return self.refuse(node, format!("{} is defined twice, with no way to combine the two", title(name)));
        }
        if combine.is_some_and(|join| definition.combine.replace(join).is_some_and(|before| before != join)) {
            return self.refuse(node, format!("{} is combined both by choice and by interleave", title(name)));
        }
        if definition.bodies.is_empty() {
            definition.node = node;
        }
        definition.bodies.push(body);
        Ok(())
    }

    /// Reads the included grammar, without the definitions that the `include` overrides.
    fn include(&mut self, node: Node<'s>, inherited: Inherited<'s>, scope: usize) -> Result<(), Error> {
        let overriding = overriding(node);
        self.schema.scopes[scope].overrides.push(overriding.iter().map(|(name, _)| (*name, false)).collect());
        self.linked(node, |reader, root| {
            if root.name().local() != "grammar" {
                return reader.refuse(node, "only a grammar can be included");
            }
            reader.components(root, reader.enter(root, Inherited { library: "", ..inherited })?, scope, true)
        })?;
        let met = self.schema.scopes[scope].overrides.pop().unwrap_or_default();
        overriding.iter().find(|(name, _)| met.get(name) == Some(&false)).map_or(Ok(()), |(name, node)| {
            self.refuse(*node, format!("{} cannot be replaced: the included grammar does not define it", title(name)))
        })
    }
}

/// The definitions within an `include`.
fn overriding(include: Node<'_>) -> Vec<(&str, Node<'_>)> {
    let (mut found, mut containers) = (Vec::new(), vec![include]);
    while let Some(container) = containers.pop() {
        for node in children(container) {
            match node.name().local() {
                "div" => containers.push(node),
                "start" => found.push((START, node)),
                _ => found.extend(node.value("name").map(|name| (chars::trim(name), node))),
            }
        }
    }
    found
}
