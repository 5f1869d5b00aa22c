//! The values of declared variables, keys and functions.

use std::cell::RefCell;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Session;
use super::context::DynamicContext;
use crate::engines::xpath::declarations::{self, Definition};
use crate::engines::xpath::error::{Error, Result};
use crate::engines::xpath::syntax::Expr;
use crate::engines::xpath::value::{Atomic, Item, Key, MemoryCharge, NodeRef, Table, Value};
use crate::engines::xpath::{Declarations, Expression, Trigger, Variable};
use crate::xml::Name;

/// The declarations of a session, and the values that have been computed from them.
#[derive(Default)]
pub(super) struct Declared<'d> {
    pub declarations: Option<&'d Declarations>,
    /// The last value of each variable, with the node for which it was computed.
    variables: RefCell<FxHashMap<Variable, (NodeRef, Result<Value<'d>>)>>,
    /// The index of each key in each document.
    keys: RefCell<FxHashMap<(Name, u32), Indexed<'d>>>,
    pub walks: super::accumulators::Walks<'d>,
}

type Indexed<'d> = Result<Arc<KeyIndex<'d>>>;

/// The nodes for each value of a key. They may bear the number that their document had in another session.
type KeyIndex<'d> = FxHashMap<Key<'d>, Vec<NodeRef>>;

/// The hash key of a value. In XPath 1.0, the values of keys are strings.
fn key_of(value: Atomic<'_>, xpath1: bool) -> Key<'_> {
    if xpath1 { Key::Text(value.to_text()) } else { Key::from(&value) }
}

impl<'d> Session<'d> {
    pub(super) fn declarations(&self) -> Result<&'d Declarations> {
        self.declared.declarations.ok_or_else(|| Error::invalid("no keys are declared here"))
    }

    pub(super) fn variable(&self, variable: Variable, context: &DynamicContext<'_, 'd>) -> Result<Value<'d>> {
        let node = if variable.global { NodeRef::root_of(0) } else { context.current()? };
        if let Some((_, value)) = self.declared.variables.borrow().get(&variable).filter(|(known, _)| *known == node) {
            return value.clone();
        }
        let value = match self.declarations()?.definition(variable)? {
            Definition::Computed(expression) => self.value_at(expression, node),
            Definition::Content(schema, element) => Ok(self.adopt(schema).to(*element).into()),
        };
        self.declared.variables.borrow_mut().insert(variable, (node, value.clone()));
        value
    }

    pub(super) fn value_at(&self, expression: &Expression, node: NodeRef) -> Result<Value<'d>> {
        let (item, body) = (Item::Node(node), &expression.body);
        self.budget
            .deeper(body.properties.depth, || self.value(body, &DynamicContext::starting(&item, &expression.statics)))
    }

    pub(super) fn call_declared(&self, index: usize, arguments: &[Value<'d>]) -> Result<Value<'d>> {
        self.call(self.declarations()?.function(index)?, arguments)
    }

    pub(super) fn call(&self, function: &Expression, arguments: &[Value<'d>]) -> Result<Value<'d>> {
        let Expression { body, statics, .. } = function;
        let depth = body.properties.depth + arguments.len();
        self.budget.deeper(depth, || self.apply(body, arguments, &DynamicContext::new(statics)))
    }

    fn apply(&self, body: &Expr, arguments: &[Value<'d>], context: &DynamicContext<'_, 'd>) -> Result<Value<'d>> {
        match arguments.split_last() {
            Some((last, before)) => context.bound(before.len(), last.clone(), |inner| self.apply(body, before, inner)),
            None => self.value(body, context),
        }
    }

    /// The nodes at or under `top` for which a key has any of these values.
    pub(in crate::engines::xpath) fn keyed(
        &self,
        (namespace, local): (&str, &str),
        values: &[Item<'d>],
        top: NodeRef,
        xpath1: bool,
    ) -> Result<Value<'d>> {
        let found = self.declarations()?.keys(namespace, local);
        let (name, keys) = found.ok_or_else(|| Error::unable(format!("there is no key {local}")))?;
        let index = self.key_index(name, keys, top.root())?;
        let within = top.id..self.documents.node(top).end().0;
        let mut nodes = Vec::new();
        for value in values {
            let found = index.get(&key_of(self.atomize(value)?, xpath1)).map_or(&[][..], Vec::as_slice);
            self.budget.spend(found.len())?;
            self.budget.make_room((nodes.len() + found.len()) * size_of::<NodeRef>())?;
            nodes.extend(
                found
                    .iter()
                    .filter(|node| within.contains(&node.id))
                    .map(|node| NodeRef { document: top.document, ..*node }),
            );
        }
        nodes.sort();
        nodes.dedup();
        self.budget.collect(nodes)
    }

    fn key_index(&self, name: Name, keys: &[Result<declarations::Key>], root: NodeRef) -> Indexed<'d> {
        let (id, indexes) = ((name, root.document), &self.declared.keys);
        if let Some(index) = indexes.borrow().get(&id) {
            return index.clone();
        }
        indexes.borrow_mut().insert(id, Err(Error::unable(format!("the key {} refers to itself", name.local()))));
        let index = self.build_key_index(keys, root);
        indexes.borrow_mut().insert(id, index.clone());
        index
    }

    fn build_key_index(&self, keys: &[Result<declarations::Key>], root: NodeRef) -> Indexed<'d> {
        let keys = keys.iter().map(|key| key.as_ref().map_err(Clone::clone)).collect::<Result<Vec<_>>>()?;
        let build = || {
            let (mut index, mut charge) = (KeyIndex::default(), self.budget.charge());
            for node in self.documents.node(root).descendants_and_self() {
                keys.iter().try_for_each(|key| self.index_node(key, root.to(node.id()), &mut index, &mut charge))?;
            }
            self.budget.keep(charge);
            Ok(index)
        };
        let detached =
            || Ok(build()?.into_iter().map(|(key, nodes)| (key.detached(), nodes)).collect::<KeyIndex<'static>>());
        let mut parts = keys.iter().flat_map(|key| key.patterns.iter().map(|it| &it.expression).chain([&key.value]));
        if let Some(first) = keys.first()
            && !parts.any(|part| part.body.properties.uses_session)
            && let Some(index) = self.shared(first.value.id, root, detached)?
        {
            return Ok(index);
        }
        build().map(Arc::new)
    }

    /// Adds a node and its attributes to the index of a key, if they match it.
    fn index_node(
        &self,
        key: &declarations::Key,
        node: NodeRef,
        index: &mut KeyIndex<'d>,
        charge: &mut MemoryCharge,
    ) -> Result<()> {
        for pattern in &key.patterns {
            let is_for_attributes =
                |trigger: &Trigger| matches!(trigger, Trigger::Attribute(_) | Trigger::AnyAttribute);
            let attributes = self.documents.node(node).attributes().len();
            let places = (0..attributes).take_while(|_| pattern.triggers().iter().any(is_for_attributes));
            for candidate in std::iter::once(node).chain(places.map(|place| node.attribute(place))) {
                if !self
                    .budget
                    .deeper(pattern.expression.body.properties.depth, || self.is_match(pattern, candidate))?
                {
                    continue;
                }
                for item in self.value_at(&key.value, candidate)?.iter() {
                    let value = self.atomize(item)?;
                    self.budget.hold(charge, Table::ENTRY_WEIGHT + value.weight())?;
                    index.entry(key_of(value, key.value.statics.xpath1)).or_default().push(candidate);
                }
            }
        }
        Ok(())
    }
}
