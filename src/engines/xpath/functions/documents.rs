//! Functions on URIs, and those that read other files.

use url::Url;

use super::{BOOLEAN, Call, Function, Implicit, NODE, NODES, TEXT, TEXTS, function};
use crate::base::phrase::quoted;
use crate::engines::xpath::error::{Error, Result, ok_unless_limit};
use crate::engines::xpath::value::{Atomic, Item, NodeRef, Text, Type, Value};

pub const FUNCTIONS: &[Function] = &[
    function("doc", 1, 1, NODE, |call| Ok(doc(call)?.into())),
    function("doc-available", 1, 1, BOOLEAN, |call| call.optional_text(0).and_then(|_| available(doc(call)))),
    function("document", 1, 2, NODES, document),
    function("unparsed-text", 1, 2, TEXT, |call| Ok(unparsed_text(call)?.into())),
    function("unparsed-text-available", 1, 2, BOOLEAN, |call| available(unparsed_text(call))),
    function("unparsed-text-lines", 1, 2, TEXTS, |call| {
        call.collect(unparsed_text(call)?.unwrap_or_default().lines().map(Text::copied))
    }),
    function("collection", 0, 1, NODES, |_| Err(Error::unable("collection() is not supported"))),
    function("base-uri", 0, 1, TEXT, |call| {
        Ok(call.node(0)?.map(|it| call.session.base_uri(it)).transpose()?.map(uri).into())
    })
    .or(Implicit::Item),
    function("document-uri", 0, 1, TEXT, |call| {
        Ok(call
            .node(0)?
            .filter(|node| *node == node.root())
            .map(|root| uri(call.session.documents.uri(root).into()))
            .into())
    })
    .or(Implicit::Item),
    function("static-base-uri", 0, 0, TEXT, |call| Ok(uri(static_base(call).into()).into())),
    function("resolve-uri", 1, 2, TEXT, resolve_uri),
];

fn uri<'d>(text: String) -> Atomic<'d> {
    Atomic::Text(Type::Uri, text.into())
}

fn static_base<'c>(call: &Call<'c, '_>) -> &'c str {
    call.statics.base.as_deref().unwrap_or_else(|| call.session.documents.uri(NodeRef::root_of(0)))
}

/// The document node, or the element that a fragment identifier names.
fn load(call: &Call<'_, '_>, base: &str, href: &str) -> Result<Option<NodeRef>> {
    let (file, fragment) = href.split_once('#').unwrap_or((href, ""));
    let root = call.session.load(base, if file.is_empty() { base } else { file })?;
    if fragment.is_empty() {
        return Ok(Some(root));
    }
    Ok(call.session.documents.of(root).element_by_id(fragment).map(|element| root.to(element.id())))
}

fn doc(call: &Call<'_, '_>) -> Result<Option<NodeRef>> {
    call.optional_text(0)?.map_or(Ok(None), |href| load(call, static_base(call), &href))
}

fn available<'d, T>(loaded: Result<Option<T>>) -> Result<Value<'d>> {
    Ok(ok_unless_limit(loaded)?.flatten().is_some().into())
}

fn document<'d>(call: &Call<'_, 'd>) -> Result<Value<'d>> {
    let mut nodes = std::collections::BTreeSet::new();
    for item in call.items(0) {
        let written_in = call.node(1)?.or(if let Item::Node(node) = item { Some(*node) } else { None });
        let base = written_in.map(|node| call.session.base_uri(node)).transpose()?;
        let href = call.session.atomize(item)?.to_text();
        nodes.extend(load(call, base.as_deref().unwrap_or_else(|| static_base(call)), &href)?);
    }
    call.collect(nodes)
}

fn unparsed_text(call: &Call<'_, '_>) -> Result<Option<String>> {
    let Some(href) = call.optional_text(0)? else { return Ok(None) };
    Ok(Some(call.session.load_text(static_base(call), &href)?.text().into()))
}

fn resolve_uri<'d>(call: &Call<'_, 'd>) -> Result<Value<'d>> {
    let Some(href) = call.optional_text(0)? else { return Ok(Value::Empty) };
    if Url::parse(&href).is_ok() {
        return Ok(Atomic::Text(Type::Uri, href).into());
    }
    let base = if call.has(1) { call.required_text(1)? } else { Text::copied(static_base(call)) };
    match Url::parse(&base).and_then(|base| base.join(&href)) {
        Ok(resolved) => Ok(uri(resolved.into()).into()),
        Err(_) => Err(call.error(format!("{} does not resolve against {}", quoted(&href), quoted(&base)))),
    }
}
