//! Functions on qualified names and namespaces.

use super::{Call, Function, Implicit, TEXT, TEXTS, function};
use crate::engines::xpath::error::Result;
use crate::engines::xpath::eval::{NodeView, namespaces};
use crate::engines::xpath::value::{Atomic, QName, Text, Type, Value};
use crate::xml::Node;

pub const FUNCTIONS: &[Function] = &[
    function("QName", 2, 2, TEXT, qname),
    function("resolve-QName", 2, 2, TEXT, resolve),
    function("node-name", 0, 1, TEXT, node_name).or(Implicit::Item),
    function("prefix-from-QName", 1, 1, TEXT, |call| part(call, Type::NcName, |name| &name.prefix)),
    function("local-name-from-QName", 1, 1, TEXT, |call| part(call, Type::NcName, |name| &name.local)),
    function("namespace-uri-from-QName", 1, 1, TEXT, |call| part(call, Type::Uri, |name| &name.namespace)),
    function("namespace-uri-for-prefix", 2, 2, TEXT, |call| {
        let uri = element(call, 1)?.namespace_of(&call.text(0)?);
        Ok(uri.map(|uri| Atomic::Text(Type::Uri, Text::copied(uri))).into())
    }),
    function("in-scope-prefixes", 1, 1, TEXTS, |call| {
        call.collect(namespaces(element(call, 0)?).map(|(prefix, _)| Text::copied(prefix)))
    }),
];

fn element<'c>(call: &Call<'c, '_>, index: usize) -> Result<Node<'c>> {
    match call.node(index)?.map(|node| call.session.view(node)) {
        Some(NodeView::Node(node)) if node.is_element() => Ok(node),
        _ => Err(call.error("an element is needed")),
    }
}

fn qname<'d>(call: &Call<'_, 'd>) -> Result<Value<'d>> {
    let namespace = call.text(0)?;
    let resolve = |prefix: &str| match namespace.is_empty() && !prefix.is_empty() {
        true => Err(call.error("a name with a prefix needs a namespace")),
        false => Ok(namespace.to_string()),
    };
    Atomic::qname(&call.required_text(1)?, resolve).map(Value::from)
}

fn resolve<'d>(call: &Call<'_, 'd>) -> Result<Value<'d>> {
    let Some(written) = call.optional_text(0)? else { return Ok(Value::Empty) };
    let resolve = |prefix: &str| {
        let uri = element(call, 1)?.namespace_of(prefix).or(prefix.is_empty().then_some(""));
        uri.map(String::from).ok_or_else(|| call.error(format!("the prefix {prefix} is not bound to a namespace")))
    };
    Atomic::qname(&written, resolve).map(Value::from)
}

fn node_name<'d>(call: &Call<'_, 'd>) -> Result<Value<'d>> {
    let node = call.node(0)?.map(|node| call.session.view(node)).filter(|node| !node.name().local().is_empty());
    let name = node.map(|node| Atomic::qname(&node.written_name(), |_| Ok(node.name().namespace().into())));
    Ok(name.transpose()?.into())
}

fn part<'d>(call: &Call<'_, 'd>, of: Type, pick: fn(&QName) -> &String) -> Result<Value<'d>> {
    let Some(Atomic::QName(name)) = call.typed(0, Type::QName)? else { return Ok(Value::Empty) };
    let part = Some(pick(&name)).filter(|part| of == Type::Uri || !part.is_empty());
    Ok(part.map(|part| Atomic::Text(of, Text::copied(part))).into())
}
