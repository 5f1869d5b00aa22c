//! Functions on nodes.

use super::{BOOLEAN, Call, Function, ITEMS, Implicit, NODE, NODES, TEXT, function};
use crate::engines::xpath::error::Result;
use crate::engines::xpath::eval::NodeView;
use crate::engines::xpath::scope::FUNCTION_NAMESPACE;
use crate::engines::xpath::syntax::NodeKind;
use crate::engines::xpath::value::{Atomic, Item, NodeRef, Part, Text, Type, Value};
use crate::xml::{Node, chars};

pub const FUNCTIONS: &[Function] = &[
    function("name", 0, 1, TEXT, |call| named(call, Type::String, |node| node.written_name().into()))
        .or(Implicit::Item),
    function("local-name", 0, 1, TEXT, |call| named(call, Type::String, |node| node.name().local().into()))
        .or(Implicit::Item),
    function("namespace-uri", 0, 1, TEXT, |call| named(call, Type::Uri, |node| node.name().namespace().into()))
        .or(Implicit::Item),
    function("root", 0, 1, NODE, |call| Ok(call.node(0)?.map(NodeRef::root).into())).or(Implicit::Item),
    function("nilled", 0, 1, BOOLEAN, nilled).or(Implicit::Item),
    function("has-children", 0, 1, BOOLEAN, has_children).or(Implicit::Item),
    function("lang", 1, 2, BOOLEAN, lang).or(Implicit::Item),
    function("path", 0, 1, TEXT, path).or(Implicit::Item),
    function("generate-id", 0, 1, TEXT, generate_id).or(Implicit::Item),
    function("id", 1, 2, NODES, id).or(Implicit::Root),
    function("element-with-id", 1, 2, NODES, id).or(Implicit::Root),
    function("idref", 1, 2, NODES, idref).or(Implicit::Root),
    function("accumulator-before", 1, 2, ITEMS, |call| accumulated(call, false)).or(Implicit::Item),
    function("accumulator-after", 1, 2, ITEMS, |call| accumulated(call, true)).or(Implicit::Item),
    function("key", 2, 3, NODES, key).or(Implicit::Root),
    function("outermost", 1, 1, NODES, outermost),
    function("innermost", 1, 1, NODES, innermost),
];

fn view<'c>(call: &Call<'c, '_>) -> Result<Option<NodeView<'c>>> {
    Ok(call.node(0)?.map(|node| call.session.view(node)))
}

fn named<'d>(call: &Call<'_, 'd>, of: Type, name: fn(NodeView<'_>) -> Text<'static>) -> Result<Value<'d>> {
    Ok(Atomic::Text(of, view(call)?.map_or(Text::EMPTY, name)).into())
}

fn nilled<'d>(call: &Call<'_, 'd>) -> Result<Value<'d>> {
    Ok(view(call)?.filter(|node| node.kind() == NodeKind::Element).map(|_| false).into())
}

fn has_children<'d>(call: &Call<'_, 'd>) -> Result<Value<'d>> {
    Ok(matches!(view(call)?, Some(NodeView::Node(node)) if node.first_child().is_some()).into())
}

fn lang<'d>(call: &Call<'_, 'd>) -> Result<Value<'d>> {
    let (wanted, node) = (call.text(0)?.to_lowercase(), call.session.documents.node(call.required(1, call.node(1)?)?));
    call.session.budget.spend(node.ancestors().count())?;
    let language = std::iter::once(node).chain(node.ancestors()).find_map(|element| element.value("xml:lang"));
    let is_wanted =
        |tag: String| tag.strip_prefix(&wanted).is_some_and(|rest| rest.is_empty() || rest.starts_with('-'));
    Ok(language.map(str::to_lowercase).is_some_and(is_wanted).into())
}

fn path<'d>(call: &Call<'_, 'd>) -> Result<Value<'d>> {
    let Some(last) = call.node(0)? else { return Ok(Value::Empty) };
    let mut steps = Vec::new();
    for node in std::iter::successors(Some(last), |node| call.session.parent(*node)) {
        let view = call.session.view(node);
        let (namespace, local) = (view.name().namespace(), view.name().local());
        call.session.budget.spend(namespace.len() + local.len())?;
        let position = || call.session.sibling_position(node);
        steps.push(match view.kind() {
            NodeKind::Document => String::new(),
            NodeKind::Element => format!("Q{{{namespace}}}{local}[{}]", position()?),
            NodeKind::Text => format!("text()[{}]", position()?),
            NodeKind::Comment => format!("comment()[{}]", position()?),
            NodeKind::Instruction => format!("processing-instruction({local})[{}]", position()?),
            NodeKind::Attribute if namespace.is_empty() => format!("@{local}"),
            NodeKind::Attribute => format!("@Q{{{namespace}}}{local}"),
            NodeKind::Namespace if local.is_empty() => {
                format!("namespace::*[Q{{{FUNCTION_NAMESPACE}}}local-name()=\"\"]")
            }
            NodeKind::Namespace => format!("namespace::{local}"),
        });
    }
    steps.reverse();
    Ok(if steps.len() == 1 { "/".into() } else { steps.join("/") }.into())
}

fn generate_id<'d>(call: &Call<'_, 'd>) -> Result<Value<'d>> {
    let id = call.node(0)?.map(|NodeRef { document, id, part }| match part {
        Part::Whole => format!("d{document}e{id}"),
        Part::Attribute(index) => format!("d{document}e{id}a{index}"),
        Part::Namespace(index) => format!("d{document}e{id}n{index}"),
    });
    Ok(id.unwrap_or_default().into())
}

fn id<'d>(call: &Call<'_, 'd>) -> Result<Value<'d>> {
    let within = call.required(1, call.node(1)?)?;
    let document = call.session.documents.of(within);
    let mut elements = std::collections::BTreeSet::new();
    for ids in call.texts(0) {
        let ids = ids?;
        elements.extend(chars::tokens(&ids).filter_map(|id| document.element_by_id(id)).map(Node::id));
    }
    call.collect(elements.into_iter().map(|element| within.to(element)))
}

fn idref<'d>(call: &Call<'_, 'd>) -> Result<Value<'d>> {
    let within = call.required(1, call.node(1)?)?;
    let document = call.session.documents.of(within);
    let texts = call.texts(0).collect::<Result<Vec<_>>>()?;
    let ids: rustc_hash::FxHashSet<&str> = texts.iter().map(|id| chars::trim(id)).collect();
    let mut found = call.session.budget.collector();
    call.session.budget.spend(document.node_count())?;
    for element in document.root().descendant_elements() {
        for (index, attribute) in element.attributes().enumerate().filter(|(_, it)| it.is_declared_idref()) {
            call.session.budget.spend_on(attribute.value())?;
            if chars::tokens(attribute.value()).any(|id| ids.contains(id)) {
                found.push(within.to(element.id()).attribute(index))?;
            }
        }
    }
    Ok(found.finish())
}

fn accumulated<'d>(call: &Call<'_, 'd>, is_after: bool) -> Result<Value<'d>> {
    let node = call.required(1, call.node(1)?)?;
    if !node.is_whole() {
        return Err(call.error("an attribute has no accumulated value"));
    }
    let written = call.required_text(0)?;
    call.session.accumulated(declared_name(call, &written)?, node, is_after)
}

/// The namespace and local part of the name of a key or an accumulator.
fn declared_name<'a>(call: &Call<'a, '_>, written: &'a str) -> Result<(&'a str, &'a str)> {
    match written.split_once(':') {
        Some((prefix, local)) => Ok((call.statics.namespaces.resolve(prefix)?, local)),
        None => Ok(("", written)),
    }
}

fn key<'d>(call: &Call<'_, 'd>) -> Result<Value<'d>> {
    let written = call.required_text(0)?;
    let name = declared_name(call, &written)?;
    call.session.keyed(name, call.items(1), call.required(2, call.node(2)?)?, call.statics.xpath1)
}

fn sorted_nodes(call: &Call<'_, '_>) -> Result<Vec<NodeRef>> {
    call.session.budget.spend(call.items(0).len())?;
    let mut nodes = call.items(0).iter().map(Item::node).collect::<Result<Vec<_>>>()?;
    nodes.sort();
    nodes.dedup();
    Ok(nodes)
}

/// Whether `later`, which follows `earlier`, lies within it.
fn holds(call: &Call<'_, '_>, earlier: NodeRef, later: NodeRef) -> bool {
    earlier.is_whole() && earlier.document == later.document && later.id < call.session.documents.node(earlier).end().0
}

fn outermost<'d>(call: &Call<'_, 'd>) -> Result<Value<'d>> {
    let mut nodes = sorted_nodes(call)?;
    nodes.dedup_by(|later, earlier| holds(call, *earlier, *later));
    call.collect(nodes)
}

fn innermost<'d>(call: &Call<'_, 'd>) -> Result<Value<'d>> {
    let nodes = sorted_nodes(call)?;
    let outer = nodes.windows(2).filter(|pair| !holds(call, pair[0], pair[1])).map(|pair| pair[0]);
    call.collect(outer.chain(nodes.last().copied()))
}
