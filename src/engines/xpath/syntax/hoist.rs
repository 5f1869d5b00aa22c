//! Marks the parts that may come out the same when the rest does not, so that they are computed once.

use super::tree::Role;
use super::{Expr, Input, Kind, fresh_id};

pub fn hoist(expr: &mut Expr) {
    hoist_parts(expr, false);
    remember(expr, false);
}

/// For a pattern, whose own steps are followed backwards and never evaluated.
pub fn hoist_predicates(pattern: &mut Expr) {
    match &mut pattern.kind {
        Kind::Path(left, right) => [left, right].into_iter().for_each(|part| hoist_predicates(part)),
        Kind::Set(_, parts) => parts.iter_mut().for_each(hoist_predicates),
        Kind::Filter(base, predicate) => {
            hoist_predicates(base);
            hoist(&mut predicate.test);
        }
        _ => hoist_parts(pattern, false),
    }
}

fn hoist_parts(expr: &mut Expr, in_loop: bool) {
    let has_source = expr.source().is_some();
    let whole = &expr.facts.needs;
    for (role, part) in expr.kind.parts() {
        let in_loop = in_loop || role != Role::Operand;
        hoist_parts(part, in_loop);
        let needs = &part.facts.needs;
        let outlasts_whole = match role {
            Role::Operand => needs != whole || (!has_source && part.source().is_some()),
            Role::Focused => true,
            Role::Body(slot) => !needs.inputs.contains(&Input::Local(slot)),
        };
        if outlasts_whole {
            remember(part, in_loop);
        }
    }
}

fn remember(expr: &mut Expr, in_loop: bool) {
    // current() is another node each time, so it stays the same only within a loop.
    let may_recur = in_loop || !expr.facts.needs.inputs.contains(&Input::Current);
    if may_recur && expr.facts.heavy && expr.facts.needs.only_inputs() {
        let body = Expr { kind: std::mem::replace(&mut expr.kind, Kind::ContextItem), facts: expr.facts.clone() };
        expr.kind = Kind::Memo(fresh_id(), Box::new(body));
    }
}
