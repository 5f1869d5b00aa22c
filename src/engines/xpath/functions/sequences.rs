//! Functions on sequences.

use std::cmp::Ordering;
use std::ops::RangeBounds;

use rustc_hash::FxHashSet;

use super::strings::index_range;
use super::{BOOLEAN, Call, Function, ITEM, ITEMS, Implicit, NUMBERS, function};
use crate::engines::xpath::error::Result;
use crate::engines::xpath::eval::NodeView;
use crate::engines::xpath::value::{Atomic, Item, Key, Table, Value, compare};
use crate::xml::{Node, NodeKind};

pub const FUNCTIONS: &[Function] = &[
    function("data", 0, 1, ITEMS, data).or(Implicit::Item),
    function("distinct-values", 1, 2, ITEMS, distinct_values),
    function("index-of", 2, 3, NUMBERS, index_of),
    function("insert-before", 3, 3, ITEMS, insert_before),
    function("remove", 2, 2, ITEMS, remove),
    function("reverse", 1, 1, ITEMS, |call| call.collect(call.items(0).iter().rev().cloned())),
    function("tail", 1, 1, ITEMS, |call| call.collect(call.items(0).iter().skip(1).cloned())),
    function("subsequence", 2, 3, ITEMS, subsequence),
    function("sort", 1, 2, ITEMS, sort),
    function("unordered", 1, 1, ITEMS, |call| counted(call, .., "")),
    function("trace", 1, 2, ITEMS, |call| counted(call, .., "")),
    function("zero-or-one", 1, 1, ITEM, |call| counted(call, ..=1, "one item at most")),
    function("one-or-more", 1, 1, ITEMS, |call| counted(call, 1.., "one item at least")),
    function("exactly-one", 1, 1, ITEM, |call| counted(call, 1..=1, "one item")),
    function("deep-equal", 2, 3, BOOLEAN, deep_equal),
    function("error", 0, 3, ITEM, error),
];

fn data<'d>(call: &Call<'_, 'd>) -> Result<Value<'d>> {
    let mut values = call.session.budget.collector();
    call.atoms(0).try_for_each(|value| values.push(value?))?;
    Ok(values.finish())
}

fn distinct_values<'d>(call: &Call<'_, 'd>) -> Result<Value<'d>> {
    call.collation(1)?;
    let budget = &call.session.budget;
    let (mut seen, mut charge, mut values) = (FxHashSet::default(), budget.charge(), budget.collector());
    for value in call.atoms(0) {
        let value = value?;
        if seen.insert(Key::from(&value)) {
            budget.hold(&mut charge, Table::ENTRY_WEIGHT)?;
            values.push(value)?;
        }
    }
    Ok(values.finish())
}

fn index_of<'d>(call: &Call<'_, 'd>) -> Result<Value<'d>> {
    call.collation(2)?;
    let wanted = call.required(1, call.atom(1)?)?;
    let table = call.arguments.first().map_or(Ok(None), |items| call.session.table_of(items))?;
    if let Some(places) = table.as_ref().and_then(|table| table.find(&wanted)) {
        return call.collect(places.iter().map(|place| *place as usize + 1));
    }
    let mut positions = call.session.budget.collector();
    for (value, position) in call.atoms(0).zip(1_usize..) {
        if compare::same(&value?, &wanted) {
            positions.push(position)?;
        }
    }
    Ok(positions.finish())
}

fn insert_before<'d>(call: &Call<'_, 'd>) -> Result<Value<'d>> {
    let items = call.items(0);
    let (before, after) = items.split_at(call.integer(1)?.clamp(1, items.len() as i128 + 1) as usize - 1);
    call.collect(before.iter().chain(call.items(2)).chain(after).cloned())
}

fn remove<'d>(call: &Call<'_, 'd>) -> Result<Value<'d>> {
    let unwanted = call.integer(1)?;
    call.collect(
        call.items(0).iter().zip(1..).filter(|(_, position)| *position != unwanted).map(|(item, _)| item.clone()),
    )
}

fn subsequence<'d>(call: &Call<'_, 'd>) -> Result<Value<'d>> {
    let index_range = index_range(call)?;
    call.collect(call.items(0).iter().skip(index_range.start).take(index_range.len()).cloned())
}

fn sort<'d>(call: &Call<'_, 'd>) -> Result<Value<'d>> {
    if !call.items(1).is_empty() {
        call.collation(1)?;
    }
    let (items, keys) = (call.items(0), data(call)?);
    let keys = keys.iter().filter_map(|key| if let Item::Atomic(key) = key { Some(key) } else { None });
    let mut pairs: Vec<(&Atomic<'d>, &Item<'d>)> = keys.zip(items).collect();
    if let [(first, _), others @ ..] = pairs.as_slice() {
        others.iter().try_for_each(|(key, _)| compare::order(first, key).map(drop))?;
        call.session.budget.spend(pairs.len() * pairs.len().ilog2() as usize)?;
    }
    // Numbers of mixed types are all compared as doubles, which keeps the order total.
    let is_mixed = pairs.windows(2).any(|pair| std::mem::discriminant(pair[0].0) != std::mem::discriminant(pair[1].0));
    pairs.sort_by(|(a, _), (b, _)| {
        let order: Option<Ordering> =
            if is_mixed { a.to_number().partial_cmp(&b.to_number()) } else { compare::order(a, b).ok().flatten() };
        order.unwrap_or_else(|| b.is_nan().cmp(&a.is_nan()))
    });
    call.collect(pairs.into_iter().map(|(_, item)| item.clone()))
}

/// The first argument itself, if it has an allowed number of items.
fn counted<'d>(call: &Call<'_, 'd>, allowed: impl RangeBounds<usize>, described: &str) -> Result<Value<'d>> {
    match call.items(0).len() {
        count if allowed.contains(&count) => Ok(call.arguments.first().cloned().unwrap_or_default()),
        count => Err(call.error(format!("{described} is needed, not {count}"))),
    }
}

fn error<'d>(call: &Call<'_, 'd>) -> Result<Value<'d>> {
    let reason = call.atom(usize::from(call.has(1)))?.map(|reason| crate::base::phrase::quoted(&reason.to_text()));
    Err(call.error(reason.unwrap_or_else(|| "no reason is given".into())))
}

fn deep_equal<'d>(call: &Call<'_, 'd>) -> Result<Value<'d>> {
    call.collation(2)?;
    if call.items(0).len() != call.items(1).len() {
        return Ok(false.into());
    }
    for pair in call.items(0).iter().zip(call.items(1)) {
        let is_equal = match pair {
            (Item::Node(a), Item::Node(b)) => equal_nodes(call, call.session.view(*a), call.session.view(*b))?,
            (Item::Node(_), _) | (_, Item::Node(_)) => false,
            (a, b) => {
                let (a, b) = (call.session.atomize(a)?, call.session.atomize(b)?);
                compare::same(&a, &b) || (a.is_nan() && b.is_nan())
            }
        };
        if !is_equal {
            return Ok(false.into());
        }
    }
    Ok(true.into())
}

fn equal_nodes<'a>(call: &Call<'_, '_>, a: NodeView<'a>, b: NodeView<'a>) -> Result<bool> {
    let budget = &call.session.budget;
    let is_content = |node: &Node<'_>| matches!(node.kind(), NodeKind::Element | NodeKind::Text);
    let mut pending = vec![(a, b)];
    while let Some((a, b)) = pending.pop() {
        budget.spend_on(a.text())?;
        if a.kind() != b.kind() || a.name() != b.name() || a.text() != b.text() {
            return Ok(false);
        }
        let (NodeView::Node(a), NodeView::Node(b)) = (a, b) else { continue };
        budget.spend(a.attributes().len().pow(2) + a.children().count() + b.children().count())?;
        let (ours, theirs) = (a.children().filter(is_content), b.children().filter(is_content));
        let is_shared = |name, value| b.attribute_named(name).is_some_and(|other| other.value() == value);
        if a.attributes().len() != b.attributes().len()
            || !a.attributes().all(|attribute| is_shared(attribute.name(), attribute.value()))
            || ours.clone().count() != theirs.clone().count()
        {
            return Ok(false);
        }
        pending.extend(ours.map(NodeView::Node).zip(theirs.map(NodeView::Node)));
    }
    Ok(true)
}
